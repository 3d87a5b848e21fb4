//! Writes proof steps without a search, for a caller who knows why something holds.
//!
//! The caller lists premises that suffice for unit propagation. It need not order them, skip those that are not
//! needed, or mind that a formula may have collapsed to a constant. To show that `a and b` implies `a or c`, it
//! derives that clause from the `meaning` of `a and b` and the `meaning` of the negation of `a or c`.

use std::ops::Range;

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::linear::{Sum, content};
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
        let lemma = self.adopt(step.clause(), log.next());
        log.push(step);
        lemma
    }

    /// The lemma of a `step` that the log has, and whose clause this is.
    pub fn adopt(&mut self, clause: &[Lit], step: StepId) -> LemmaId {
        let start = self.literals.len() as u32;
        self.literals.extend(clause);
        self.entries.push((step, start..self.literals.len() as u32));
        LemmaId(self.entries.len() as u32 - 1)
    }

    /// The lemma of an `assume` step.
    pub fn assume(&mut self, clause: Vec<Lit>, log: &mut Log) -> LemmaId {
        tidy(clause).map_or(LemmaId::TRIVIAL, |clause| self.push(Step::Assume(clause), log))
    }

    /// The lemmas by which `lit` implies all its conjuncts, or one of its disjuncts. An atom has none.
    pub fn meaning(&mut self, lit: Lit, log: &mut Log) -> Vec<LemmaId> {
        if lit.is_negated() { vec![self.introduce(!lit, log)] } else { self.eliminate(lit, log) }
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
        self.farkas(vec![(!premises[0], Int::ONE), (!premises[1], Int::ONE), (conclusion, factor)], log)
    }

    /// The lemma that `conclusion` is at most 0 if the `premises` are. Their terms add up to its own.
    pub fn add_sums(&mut self, premises: [&Sum; 2], conclusion: &Sum, log: &mut Log) -> LemmaId {
        let signed = premises.map(|sum| (sum, true)).into_iter().chain([(conclusion, false)]);
        let atom =
            |(sum, denied): (&Sum, bool)| (log.nodes.le(sum, &Sum::default()).negated_if(denied), content(&sum.terms));
        self.farkas(signed.map(atom).collect(), log)
    }

    /// The lemma of a `farkas` step, given the literals of its clause with their multipliers.
    fn farkas(&mut self, mut literals: Vec<(Lit, Int)>, log: &mut Log) -> LemmaId {
        literals.retain(|(lit, _)| *lit != Lit::FALSE);
        let (clause, multipliers): (Vec<Lit>, _) = literals.into_iter().unzip();
        if clause.iter().any(|&lit| lit == Lit::TRUE || clause.contains(&!lit)) {
            return LemmaId::TRIVIAL;
        }
        self.push(Step::Farkas(clause, multipliers), log)
    }

    /// Proves `clause` by unit propagation through `premises`. This is quickest if they come in the order
    /// in which they propagate. Should they not suffice, the step is one that the certifier rejects.
    pub fn derive(&mut self, clause: Vec<Lit>, mut premises: Vec<LemmaId>, log: &mut Log) -> LemmaId {
        let Some(clause) = tidy(clause) else { return LemmaId::TRIVIAL };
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
            let before = trail.len();
            let mut waiting = Vec::new();
            for premise in premises {
                let value = |lit: &Lit| self.values[lit.index()].map(|value| value.0);
                let mut open = self.literals[self.span(premise)].iter().filter(|lit| value(lit) != Some(!**lit));
                let first = open.next().copied();
                let second = open.find(|lit| Some(**lit) != first);
                match (first, second) {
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

/// `clause` without repeats and without `false`, unless it is true on its face.
fn tidy(mut clause: Vec<Lit>) -> Option<Vec<Lit>> {
    clause.retain(|lit| *lit != Lit::FALSE);
    clause.sort_unstable_by_key(|lit| (lit.index(), lit.is_negated()));
    clause.dedup();
    let is_true = clause.contains(&Lit::TRUE) || clause.windows(2).any(|pair| pair[0] == !pair[1]);
    (!is_true).then_some(clause)
}

/// The children of `gate`, if it is a conjunction that is not negated.
fn children(gate: Lit, log: &Log) -> &[Lit] {
    match &log.nodes[gate] {
        Node::And(children) if !gate.is_negated() => children,
        _ => &[],
    }
}
