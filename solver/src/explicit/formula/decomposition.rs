//! Builds a monadic formula that is equivalent to a given one, and follows its structure where it can.
//!
//! The parts of a conjunction are decomposed one by one if that is possible. The numbers of their boxes
//! then add up, whereas they would multiply in a cover of the whole.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use sepcert_formats::model::answer::Separator;
use sepcert_formats::model::nodes::{Lit, Node};

use super::structure::{conjuncts, shared_variables};
use super::workspace::Workspace;
use crate::integer::partition::Partition;
use crate::limits::{Error, unless_limited};
use crate::queries::oracle::{Oracle, Reply};

/// How many levels of parts are tried by themselves.
const MAX_DEPTH: usize = 8;
/// How many parts may turn out not to be decomposable before no more are tried.
const MAX_FAILURES: usize = 1_000;
/// The ticks of work in which a formula may show itself to be constant.
const CONSTANT_WORK: u64 = 100_000_000;

impl Workspace<'_> {
    /// The decomposition of `formula`, which `separator` separates from its negation.
    pub(super) fn decomposition(&mut self, formula: Lit, separator: &Separator) -> Result<Lit, Error> {
        if self.are_monadic(&[formula], |_| true)[0] {
            return Ok(formula);
        }
        for constant in [Lit::FALSE, Lit::TRUE] {
            let mut exceptions = Oracle::new(&self.table, formula.negated_if(constant == Lit::TRUE), self.budget);
            if let Reply::Unsat(_) = exceptions.ask(&self.table, &[], CONSTANT_WORK)? {
                return Ok(constant);
            }
        }
        Decomposer { workspace: self, known: FxHashMap::default(), failures: 0 }.whole(formula, separator, 0)
    }
}

struct Decomposer<'a, 'b> {
    workspace: &'a mut Workspace<'b>,
    /// The parts that were tried, with their decompositions.
    known: FxHashMap<Lit, Option<Lit>>,
    failures: usize,
}

impl Decomposer<'_, '_> {
    /// Decomposes a formula that is not monadic.
    fn whole(&mut self, formula: Lit, separator: &Separator, depth: usize) -> Result<Lit, Error> {
        if let Some(diagram) = self.workspace.diagram(formula) {
            return Ok(diagram);
        }
        if formula.is_negated() && matches!(self.workspace.table.nodes[formula], Node::And(_)) {
            return Ok(!self.whole(!formula, separator, depth)?);
        }
        let parts = self.parts(formula);
        if let [only] = parts[..] {
            return match self.workspace.table.nodes[only] {
                Node::And(_) if depth < MAX_DEPTH => self.whole(only, separator, depth + 1),
                _ => self.workspace.interpolant(only, &[!only], separator),
            };
        }
        let (mut done, mut rest) = (Vec::new(), Vec::new());
        for (&part, is_monadic) in parts.iter().zip(self.workspace.are_monadic(&parts, |_| true)) {
            match if is_monadic { Some(part) } else { self.part(part, depth + 1)? } {
                Some(decomposition) => done.push(decomposition),
                None => rest.push(part),
            }
        }
        if !rest.is_empty() {
            let nodes = &mut self.workspace.table.nodes;
            let (context, rest) = (nodes.and(done.clone()), nodes.and(rest));
            let [left, right] = [rest, !rest].map(|lit| nodes.and(vec![context, lit]));
            done.push(self.workspace.interpolant(left, &[right], separator)?);
        }
        Ok(self.workspace.table.nodes.and(done))
    }

    /// The decomposition of a part, if it has a small one by itself.
    fn part(&mut self, part: Lit, depth: usize) -> Result<Option<Lit>, Error> {
        if let Some(known) = self.known.get(&part) {
            return Ok(*known);
        }
        if depth > MAX_DEPTH || self.failures >= MAX_FAILURES {
            return Ok(None);
        }
        let Some(separator) = self.workspace.separator(vec![part, !part])? else {
            self.failures += 1;
            self.known.insert(part, None);
            return Ok(None);
        };
        let earlier = self.workspace.work;
        let decomposition = unless_limited(self.whole(part, &separator, depth))?;
        if decomposition.is_none() {
            // The part may be small in its context, which gets the work that is left for it.
            (self.failures, self.workspace.work) = (MAX_FAILURES, earlier);
        }
        self.known.insert(part, decomposition);
        Ok(decomposition)
    }

    /// Groups the conjuncts so that no two groups have a variable in common. If that leaves just one group,
    /// each conjunct is a part.
    fn parts(&mut self, formula: Lit) -> Vec<Lit> {
        let table = &mut self.workspace.table;
        let parts = conjuncts(table, formula);
        let (mut linked, mut first) = (Partition::new(parts.len()), FxHashMap::default());
        for (position, &part) in parts.iter().enumerate() {
            for var in shared_variables(table, &[part]) {
                linked.join(position, *first.entry(var).or_insert(position));
            }
        }
        let mut groups = BTreeMap::<usize, Vec<Lit>>::new();
        for (position, &part) in parts.iter().enumerate() {
            groups.entry(linked.find(position)).or_default().push(part);
        }
        if groups.len() == 1 { parts } else { groups.into_values().map(|group| table.nodes.and(group)).collect() }
    }
}
