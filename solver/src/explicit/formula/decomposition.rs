//! Builds a monadic formula that is equivalent to a given one, and follows its structure where it can.
//!
//! The parts of a conjunction are decomposed one by one if that is possible. The numbers of their boxes
//! then add up, whereas they would multiply in a cover of the whole. A conjunction that has a decision diagram gets that,
//! unless boxes are quickly found and shorter.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::answer::Separator;
use sepcert_formats::model::nodes::{Lit, Node};
use sepcert_formats::model::proof::Step;

use super::boxes::conjunction;
use super::diagram::{Diagram, diagram, implication};
use super::hull::{Hull, faces, hull};
use super::structure::{conjuncts, literals_below, shared_variables};
use super::workspace::{Interpolants, Workspace};
use crate::integer::partition::Partition;
use crate::limits::Error;
use crate::queries::oracle::{Oracle, Reply};
use crate::queries::simplify::length;

/// How many levels of parts are tried by themselves.
const MAX_DEPTH: usize = 8;
/// How many parts may turn out not to be decomposable before no more are tried.
const MAX_FAILURES: usize = 1_000;
/// The ticks of work in which a formula may show itself to be constant.
const CONSTANT_WORK: u64 = 1_000_000;
/// The ticks of work for the boxes of a part.
const PART_WORK: u64 = 100_000_000;
/// The ticks of work for boxes that are to beat a diagram: for each unit of its length, and at most.
const RIVAL_WORK: u64 = 30_000;
const MAX_RIVAL_WORK: u64 = 8_000_000;
/// A longer formula with diagrams is not simplified, since the proof of each rests on its shape.
const LONGEST_SIMPLIFIED: usize = 400;

impl Workspace {
    /// The decomposition of `formula`, which `separator` separates from its negation.
    pub(super) fn decomposition(&mut self, formula: Lit, separator: &Separator) -> Result<Interpolants, Error> {
        let mut found = Decomposition { uses_diagrams: true, ..Decomposition::default() };
        let root = match self.constant(formula)? {
            Some(constant) => constant,
            None if self.are_monadic(&[formula], |_| true)[0] => formula,
            None => found.whole(self, formula, separator, 0)?,
        };
        let root = self.short_with_diagrams(root, !found.diagrams.is_empty())?;
        let lemmas = [formula, !formula].map(|side| {
            // A side needs each equivalence only in the direction in which it has the source.
            let below = literals_below(&self.table, side);
            let mut lemmas = Vec::new();
            for diagram in &found.diagrams {
                let sources = conjuncts(&self.table, diagram.source);
                let occurs = |negated: &bool| sources.iter().any(|source| below.contains(&source.negated_if(*negated)));
                let directions = [false, true].into_iter().filter(occurs);
                lemmas.extend(directions.map(|negated| implication(diagram, negated, &mut self.table.nodes)));
            }
            lemmas
        });
        self.proved_with([formula, !formula], root, lemmas)
    }

    /// A monadic interpolant of two `sides`, if the `relational` one has a diagram wherever their monadic conjuncts hold.
    pub(super) fn by_diagram(&mut self, sides: [Lit; 2], relational: Lit) -> Result<Option<Interpolants>, Error> {
        // The proof for each side speaks of the relational formula, and may use no quotient that the side lacks.
        let [needed, left, right] = [relational, sides[0], sides[1]].map(|formula| self.table.support(&[formula]).vars);
        if !needed.iter().all(|var| left.contains(var) && right.contains(var)) {
            return Ok(None);
        }
        let vars = shared_variables(&self.table, &[relational]);
        let [mut required, mut excluded] = sides.map(|side| self.monadic_conjuncts(side, &vars));
        let context = self.table.nodes.and([&required[..], &excluded].concat());
        let Some(diagram) = diagram(&mut self.table, &self.parameters, [context, relational], &self.budget)? else {
            return Ok(None);
        };
        let common = Vec::from_iter(required.extract_if(.., |conjunct| excluded.contains(conjunct)));
        excluded.retain(|conjunct| !common.contains(conjunct));
        let cases = excluded.into_iter().map(|conjunct| !conjunct).chain([diagram.root()]).collect();
        required.push(self.table.nodes.or(cases));
        let root = self.table.nodes.and(required);
        let root = self.short_with_diagrams(root, true)?;
        let lemmas = [false, true].map(|negated| {
            let follows = Step::Assume(vec![!sides[usize::from(negated)], relational.negated_if(negated)]);
            vec![vec![follows], implication(&diagram, negated, &mut self.table.nodes)]
        });
        self.proved_with(sides, root, lemmas).map(Some)
    }

    fn short_with_diagrams(&mut self, root: Lit, has_diagrams: bool) -> Result<Lit, Error> {
        if has_diagrams && length(&self.table, root) > LONGEST_SIMPLIFIED { Ok(root) } else { self.short(root) }
    }

    fn constant(&self, formula: Lit) -> Result<Option<Lit>, Error> {
        for constant in [Lit::FALSE, Lit::TRUE] {
            let mut exceptions = Oracle::new(&self.table, formula.negated_if(constant == Lit::TRUE), &self.budget);
            if let Reply::Unsat(_) = exceptions.ask(&self.table, &[], CONSTANT_WORK)? {
                return Ok(Some(constant));
            }
        }
        Ok(None)
    }

    /// A diagram of the conjuncts of `formula` that are not monadic, in a monadic context that follows from the formula.
    /// That is its other conjuncts and, if those do not bound the sums, its hull.
    fn diagram_of_conjunction(&mut self, formula: Lit) -> Result<Option<Diagram>, Error> {
        let vars = shared_variables(&self.table, &[formula]);
        let stated = self.monadic_conjuncts(formula, &vars);
        let others = conjuncts(&self.table, formula).into_iter().filter(|part| !stated.contains(part)).collect();
        let Workspace { table, parameters, budget } = self;
        let [context, source] = [stated, others].map(|parts| table.nodes.and(parts));
        if let Some(diagram) = diagram(table, parameters, [context, source], budget)? {
            return Ok(Some(diagram));
        }
        let integers = Vec::from_iter(vars.into_iter().filter(|&var| !table.variables[var].is_flag()));
        let Hull::Box(ranges) = hull(table, formula, &integers, budget)? else { return Ok(None) };
        let implied = conjunction(table, &faces(&[], &ranges, &Int::ONE));
        let narrower = table.nodes.and(vec![context, implied]);
        if narrower == context { Ok(None) } else { diagram(table, parameters, [narrower, source], budget) }
    }
}

#[derive(Default)]
struct Decomposition {
    uses_diagrams: bool,
    diagrams: Vec<Diagram>,
    /// The parts that were tried, with their decompositions.
    known: FxHashMap<Lit, Option<Lit>>,
    failures: usize,
}

impl Decomposition {
    /// Decomposes a formula that is not monadic.
    fn whole(
        &mut self,
        workspace: &mut Workspace,
        formula: Lit,
        separator: &Separator,
        depth: usize,
    ) -> Result<Lit, Error> {
        if formula.is_negated() && matches!(workspace.table.nodes[formula], Node::And(_)) {
            return Ok(!self.whole(workspace, !formula, separator, depth)?);
        }
        let diagram = if self.uses_diagrams { workspace.diagram_of_conjunction(formula)? } else { None };
        let Some(diagram) = diagram else { return self.by_parts(workspace, formula, separator, depth) };
        let whole = workspace.table.nodes.and(vec![diagram.context, diagram.root()]);
        let root = workspace.table.nodes.and(conjuncts(&workspace.table, whole));
        let longest = length(&workspace.table, root);
        let rival = |workspace: &mut Workspace| Decomposition::default().by_parts(workspace, formula, separator, depth);
        let boxes = workspace.attempt(MAX_RIVAL_WORK.min(RIVAL_WORK * longest as u64), rival)?;
        if let Some(boxes) = boxes.filter(|&boxes| length(&workspace.table, boxes) <= longest) {
            return Ok(boxes);
        }
        self.diagrams.push(diagram);
        Ok(root)
    }

    fn by_parts(
        &mut self,
        workspace: &mut Workspace,
        formula: Lit,
        separator: &Separator,
        depth: usize,
    ) -> Result<Lit, Error> {
        let parts = parts(workspace, formula);
        if let [only] = parts[..] {
            return match workspace.table.nodes[only] {
                Node::And(_) if depth < MAX_DEPTH => self.whole(workspace, only, separator, depth + 1),
                _ => workspace.interpolant(only, &[!only], separator),
            };
        }
        let mut done = Vec::new();
        let mut rest = Vec::new();
        for (&part, is_monadic) in parts.iter().zip(workspace.are_monadic(&parts, |_| true)) {
            match if is_monadic { Some(part) } else { self.part(workspace, part, depth + 1)? } {
                Some(decomposition) => done.push(decomposition),
                None => rest.push(part),
            }
        }
        if !rest.is_empty() {
            let nodes = &mut workspace.table.nodes;
            let [context, rest] = [done.clone(), rest].map(|parts| nodes.and(parts));
            let [left, right] = [rest, !rest].map(|lit| nodes.and(vec![context, lit]));
            done.push(workspace.interpolant(left, &[right], separator)?);
        }
        Ok(workspace.table.nodes.and(done))
    }

    /// The decomposition of a part, if it has a small one by itself.
    fn part(&mut self, workspace: &mut Workspace, part: Lit, depth: usize) -> Result<Option<Lit>, Error> {
        if let Some(known) = self.known.get(&part) {
            return Ok(*known);
        }
        if depth > MAX_DEPTH || self.failures >= MAX_FAILURES {
            return Ok(None);
        }
        let Some(separator) = workspace.separator(vec![part, !part])? else {
            self.failures += 1;
            self.known.insert(part, None);
            return Ok(None);
        };
        let decomposition = workspace.attempt(PART_WORK, |workspace| self.whole(workspace, part, &separator, depth))?;
        if decomposition.is_none() {
            // The part may be small in its context, which gets the work that is left.
            self.failures = MAX_FAILURES;
        }
        self.known.insert(part, decomposition);
        Ok(decomposition)
    }
}

/// Groups the conjuncts so that no two groups have a variable in common. If that leaves just one group,
/// each conjunct is a part.
fn parts(Workspace { table, .. }: &mut Workspace, formula: Lit) -> Vec<Lit> {
    let parts = conjuncts(table, formula);
    let mut linked = Partition::new(parts.len());
    let mut first = FxHashMap::default();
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
