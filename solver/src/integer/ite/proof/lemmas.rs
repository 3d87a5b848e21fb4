//! Builds proof steps from a list of premises that suffice, so that the caller need not order them, skip
//! those that are not needed, or mind that a formula may have collapsed to a constant.

use std::ops::Range;

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::nodes::{Lit, Node};
use sepcert_formats::model::proof::{Step, StepId};

use crate::integer::log::Log;
use crate::integer::table::slot;

/// A proved clause, or one that is true on its face and has no step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct LemmaId(u32);

impl LemmaId {
    pub const TRIVIAL: LemmaId = LemmaId(u32::MAX);
}

#[derive(Default)]
pub struct Lemmas {
    /// The step of each lemma, and where its clause is in `literals`.
    entries: Vec<(StepId, Range<u32>)>,
    literals: Vec<Lit>,
    /// The `gate` steps, by their first two literals.
    gates: FxHashMap<(Lit, Lit), LemmaId>,
    /// By node, during a derivation: its literal that is true, and whether the conflict rests on it.
    values: Vec<Option<(Lit, bool)>>,
}

impl Lemmas {
    pub fn step(&self, lemma: LemmaId) -> Option<StepId> {
        self.entries.get(lemma.0 as usize).map(|entry| entry.0)
    }

    fn span(&self, lemma: LemmaId) -> Range<usize> {
        let span = &self.entries[lemma.0 as usize].1;
        span.start as usize..span.end as usize
    }

    pub fn push(&mut self, step: Step, log: &mut Log) -> LemmaId {
        let start = self.literals.len() as u32;
        self.literals.extend(step.clause());
        self.entries.push((log.push(step), start..self.literals.len() as u32));
        LemmaId(self.entries.len() as u32 - 1)
    }

    /// The lemma that the conjunction `gate` implies `child`, which is one of its children or itself.
    pub fn project(&mut self, gate: Lit, child: Lit, log: &mut Log) -> LemmaId {
        if gate == child || gate.index() == Lit::TRUE.index() || child == Lit::TRUE {
            return LemmaId::TRIVIAL;
        }
        self.gate((!gate, child), |_| vec![!gate, child], log)
    }

    /// The lemmas that `gate` implies each of its children, if it is a conjunction.
    pub fn eliminate(&mut self, gate: Lit, log: &mut Log) -> Vec<LemmaId> {
        let children = children(gate, log).to_vec();
        children.into_iter().map(|child| self.project(gate, child, log)).collect()
    }

    /// The lemma that the children of `gate` imply it, if it is a conjunction.
    pub fn introduce(&mut self, gate: Lit, log: &mut Log) -> LemmaId {
        let Some(&first) = children(gate, log).first() else { return LemmaId::TRIVIAL };
        let clause = |log: &Log| [gate].into_iter().chain(children(gate, log).iter().map(|child| !*child)).collect();
        self.gate((gate, !first), clause, log)
    }

    /// The `gate` step whose `clause` starts with these two literals.
    fn gate(&mut self, start: (Lit, Lit), clause: impl FnOnce(&Log) -> Vec<Lit>, log: &mut Log) -> LemmaId {
        let next = LemmaId(self.entries.len() as u32);
        match *self.gates.entry(start).or_insert(next) {
            known if known != next => known,
            _ => self.push(Step::Gate(clause(log)), log),
        }
    }

    /// The lemma that two inequalities add up to `conclusion` times `factor`. Any of them may be a constant.
    pub fn add_up(&mut self, premises: [Lit; 2], conclusion: Lit, factor: Int, log: &mut Log) -> LemmaId {
        if premises.contains(&conclusion) || premises.contains(&Lit::FALSE) || conclusion == Lit::TRUE {
            return LemmaId::TRIVIAL;
        }
        let summands = [(!premises[0], Int::ONE), (!premises[1], Int::ONE), (conclusion, factor)];
        let (clause, multipliers) = summands.into_iter().filter(|(lit, _)| *lit != Lit::FALSE).unzip();
        self.push(Step::Farkas(clause, multipliers), log)
    }

    /// Proves `clause` by unit propagation through `premises`. This is quickest if they come in the order
    /// in which they propagate. Should they not suffice, the step is one that the certifier rejects.
    pub fn derive(&mut self, mut clause: Vec<Lit>, mut premises: Vec<LemmaId>, log: &mut Log) -> LemmaId {
        clause.retain(|lit| *lit != Lit::FALSE);
        clause.sort_unstable_by_key(|lit| (lit.index(), lit.is_negated()));
        clause.dedup();
        if clause.contains(&Lit::TRUE) || clause.windows(2).any(|pair| pair[0] == !pair[1]) {
            return LemmaId::TRIVIAL;
        }
        slot(&mut self.values, log.nodes.count());
        clause.iter().for_each(|lit| self.values[lit.index()] = Some((!*lit, false)));
        premises.retain(|premise| *premise != LemmaId::TRIVIAL);
        let trail = self.propagate(premises);
        let mut hints = Vec::new();
        for &(premise, unit) in trail.iter().rev() {
            if unit.is_none_or(|unit| self.values[unit.index()] == Some((unit, true))) {
                hints.push(premise);
                for position in self.span(premise) {
                    self.values[self.literals[position].index()].iter_mut().for_each(|value| value.1 = true);
                }
            }
        }
        let assigned = trail.iter().filter_map(|entry| entry.1).chain(clause.iter().copied());
        assigned.for_each(|lit| self.values[lit.index()] = None);
        match hints[..] {
            [same] if self.span(same).len() == clause.len() => same,
            _ => {
                self.push(Step::Resolve(clause, hints.iter().rev().filter_map(|hint| self.step(*hint)).collect()), log)
            }
        }
    }

    /// The premises that became units, each with its literal, and last the one that became false.
    fn propagate(&mut self, mut premises: Vec<LemmaId>) -> Vec<(LemmaId, Option<Lit>)> {
        let mut trail = Vec::new();
        loop {
            let (before, mut waiting) = (trail.len(), Vec::new());
            for premise in premises {
                let value = |lit: &Lit| self.values[lit.index()].map(|value| value.0);
                let mut open = self.literals[self.span(premise)].iter().filter(|lit| value(lit) != Some(!**lit));
                match (open.next().copied(), open.next()) {
                    (None, _) => {
                        trail.push((premise, None));
                        return trail;
                    }
                    (Some(first), _) if value(&first).is_some() => {}
                    (Some(unit), None) => {
                        self.values[unit.index()] = Some((unit, false));
                        trail.push((premise, Some(unit)));
                    }
                    _ => waiting.push(premise),
                }
            }
            if trail.len() == before {
                return trail;
            }
            premises = waiting;
        }
    }
}

/// The children of `gate`, if it is a conjunction that is not negated.
fn children(gate: Lit, log: &Log) -> &[Lit] {
    match &log.nodes[gate] {
        Node::And(children) if !gate.is_negated() => children,
        _ => &[],
    }
}
