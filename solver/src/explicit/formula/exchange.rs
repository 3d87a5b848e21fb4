//! A monadic interpolant of two sets from facts that they pass back and forth.
//!
//! The left side implies `x <= 5`. With that, `y = x + 1 or y = x + 3` on the right gives `y <= 8`, and then `z = y + 1` on
//! the left gives `z <= 9`. If the right side denies that, the interpolant is `x <= 5 and (y > 8 or z <= 9)`. It has one
//! atom for each fact, whereas a cover by boxes would have to guess each constant. The facts are the faces of hulls.

use std::collections::{BTreeMap, VecDeque};
use std::mem::{Discriminant, discriminant};

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;

use super::boxes::Face;
use super::hull::{Hull, faces, hull};
use super::structure::{conjuncts, is_natural};
use super::widening::TRIAL;
use super::workspace::{Interpolants, Workspace};
use crate::limits::Error;
use crate::queries::oracle::Oracle;

/// How often one face of a variable may be tightened. Without a limit, `x < y < x` would count forever.
const MAX_TIGHTENINGS: usize = 4;

/// The conjuncts of one side that have the same named variables.
struct Constraint {
    is_left: bool,
    formula: Lit,
    vars: Vec<Var>,
    is_queued: bool,
}

/// A formula on one variable. It follows from the constraint `source` and the earlier facts `premises`.
struct Fact {
    formula: Lit,
    source: usize,
    premises: Vec<usize>,
}

pub struct Exchange {
    workspace: Workspace,
    constraints: Vec<Constraint>,
    /// The constraints that mention each variable, and those that have a new fact to look at.
    readers: FxHashMap<Var, Vec<usize>>,
    queue: VecDeque<usize>,
    facts: Vec<Fact>,
    /// For each variable and kind of face, its facts from the oldest to the tightest.
    known: FxHashMap<Var, FxHashMap<Discriminant<Face>, Vec<usize>>>,
}

impl Exchange {
    /// The `sides` have no local in common.
    pub fn new(mut workspace: Workspace, sides: [Lit; 2]) -> Exchange {
        let table = &mut workspace.table;
        let mut groups = BTreeMap::<_, Vec<Lit>>::new();
        for (side, is_left) in sides.into_iter().zip([true, false]) {
            for conjunct in conjuncts(table, side) {
                let mut vars = table.support(&[conjunct]).vars;
                vars.retain(|&var| table.variables[var].declaration().is_some());
                groups.entry((vars.len(), vars, is_left)).or_default().push(conjunct);
            }
        }
        let constraint = |((_, vars, is_left), group)| Constraint {
            is_left,
            formula: table.nodes.and(group),
            vars,
            is_queued: true,
        };
        let constraints = Vec::from_iter(groups.into_iter().map(constraint));
        let mut readers = FxHashMap::<Var, Vec<usize>>::default();
        for (position, constraint) in constraints.iter().enumerate() {
            constraint.vars.iter().for_each(|var| readers.entry(*var).or_default().push(position));
        }
        let queue = (0..constraints.len()).collect();
        Exchange { workspace, constraints, readers, queue, facts: Vec::new(), known: FxHashMap::default() }
    }

    /// Goes on until the facts contradict a constraint, or no new one follows. After an error, the call can be repeated.
    pub fn resume(&mut self) -> Result<Option<Interpolants>, Error> {
        while let Some(&source) = self.queue.front() {
            let Constraint { formula, vars, .. } = &self.constraints[source];
            let Workspace { table, budget, .. } = &mut self.workspace;
            let histories = vars.iter().filter_map(|var| self.known.get(var)).flat_map(FxHashMap::values);
            let mut premises = Vec::from_iter(histories.filter_map(|history| history.last().copied()));
            premises.sort_unstable();
            let set =
                table.nodes.and(premises.iter().map(|&fact| self.facts[fact].formula).chain([*formula]).collect());
            match hull(table, set, vars, budget)? {
                Hull::Empty => {
                    let root = self.interpolant(Fact { formula: Lit::FALSE, source, premises })?;
                    return Ok(Some(self.workspace.interpolants(&[root], Vec::new())));
                }
                Hull::Box(ranges) => {
                    faces(&[], &ranges, &Int::ONE).iter().for_each(|face| self.note(face, source, &premises))
                }
                Hull::Unknown => {}
            }
            self.constraints[source].is_queued = false;
            self.queue.pop_front();
        }
        Ok(None)
    }

    /// Makes `face` a fact if it is news, and has the constraints on its variable look at it.
    fn note(&mut self, face: &Face, source: usize, premises: &[usize]) {
        let table = &mut self.workspace.table;
        let Some(var) = face.var().filter(|&var| *face != Face::AtLeast(var, Int::ZERO) || !is_natural(table, var))
        else {
            return;
        };
        let formula = face.formula(table);
        let history = self.known.entry(var).or_default().entry(discriminant(face)).or_default();
        if history.len() == MAX_TIGHTENINGS || history.iter().any(|&fact| self.facts[fact].formula == formula) {
            return;
        }
        history.push(self.facts.len());
        self.facts.push(Fact { formula, source, premises: premises.to_vec() });
        for &reader in &self.readers[&var] {
            if !self.constraints[reader].is_queued {
                self.constraints[reader].is_queued = true;
                self.queue.push_back(reader);
            }
        }
    }

    /// The formula of the facts that a side needs from the other on the way to the `contradiction`.
    fn interpolant(&mut self, contradiction: Fact) -> Result<Lit, Error> {
        let Workspace { table, budget, .. } = &mut self.workspace;
        let mut formula = Lit::TRUE.negated_if(self.constraints[contradiction.source].is_left);
        // By fact: whether the right and the left side need it.
        let mut needed_by = vec![[false; 2]; self.facts.len()];
        for (position, fact) in
            self.facts.iter().chain([&contradiction]).enumerate().collect::<Vec<_>>().into_iter().rev()
        {
            let Constraint { is_left, formula: source, .. } = self.constraints[fact.source];
            let needs = needed_by.get(position).copied().unwrap_or([!is_left, is_left]);
            if needs[usize::from(!is_left)] {
                formula = match is_left {
                    true => table.nodes.and(vec![fact.formula, formula]),
                    false => table.nodes.or(vec![!fact.formula, formula]),
                };
            }
            if needs.contains(&true) && !fact.premises.is_empty() {
                let premises = fact.premises.iter().map(|&premise| self.facts[premise].formula).collect();
                let core = Oracle::new(table, source, budget).minimize(table, &[!fact.formula], premises, TRIAL)?;
                for &premise in fact.premises.iter().filter(|&&premise| core.contains(&self.facts[premise].formula)) {
                    needed_by[premise][usize::from(is_left)] = true;
                }
            }
        }
        self.workspace.short(formula)
    }
}
