//! Writes proof steps by hand, where a construction knows why its formulas are right and a search would be slow.
//!
//! The caller lists steps that may be of use, in an order in which unit propagation gets through them. Those that
//! turn out not to be needed are left out, so it does not matter if a gate has been simplified away.

use std::ops::Range;

use rustc_hash::FxHashMap;
use sepcert_formats::model::linear::{Sum, content};
use sepcert_formats::model::nodes::{Lit, Node, Nodes};
use sepcert_formats::model::proof::{Step, StepId};

use crate::integer::log::Log;
use crate::integer::table::{code, slot};

pub struct Prover<'a> {
    nodes: &'a mut Nodes,
    pub log: Log,
    /// The steps by which a gate implies its meaning, once they are logged.
    gates: FxHashMap<Lit, Range<usize>>,
    /// By literal, for `propagate`: `round` if it is false, and one more if the conflict rests on that.
    marks: Vec<usize>,
    round: usize,
}

impl<'a> Prover<'a> {
    pub fn new(nodes: &'a mut Nodes) -> Prover<'a> {
        Prover { nodes, log: Log::default(), gates: FxHashMap::default(), marks: Vec::new(), round: 0 }
    }

    /// An `assume` step, unless the clause is true on its face.
    pub fn assume(&mut self, mut clause: Vec<Lit>) -> Option<StepId> {
        clause.retain(|lit| *lit != Lit::FALSE);
        let is_true = clause.iter().any(|&lit| lit == Lit::TRUE || clause.contains(&!lit));
        (!is_true).then(|| self.log.push(Step::Assume(clause)))
    }

    /// The atom that `sum` is at most 0.
    pub fn atom(&mut self, sum: &Sum) -> Lit {
        self.nodes.le(sum, &Sum::default())
    }

    /// The step that the atom of `conclusion` follows from those of the `premises`, whose terms add up to its own.
    pub fn add_up(&mut self, premises: [&Sum; 2], conclusion: &Sum) -> StepId {
        let signed = premises.map(|sum| (sum, true)).into_iter().chain([(conclusion, false)]);
        let atoms = signed.filter(|(sum, _)| !sum.terms.is_empty());
        let (clause, multipliers) =
            atoms.map(|(sum, negated)| (self.atom(sum).negated_if(negated), content(&sum.terms))).unzip();
        self.log.push(Step::Farkas(clause, multipliers))
    }

    /// The clauses by which `gate` implies its meaning.
    pub fn gate(&mut self, gate: Lit) -> impl Iterator<Item = StepId> + use<> {
        let log = &mut self.log;
        let steps = self.gates.entry(gate).or_insert_with(|| {
            let first = log.steps.len();
            match &self.nodes[gate] {
                _ if gate == Lit::FALSE => {}
                Node::And(children) if gate.is_negated() => {
                    log.push(Step::Gate([!gate].into_iter().chain(children.iter().map(|&child| !child)).collect()));
                }
                Node::And(children) => children.iter().for_each(|&child| _ = log.push(Step::Gate(vec![!gate, child]))),
                Node::AtMost(..) => {}
            }
            first..log.steps.len()
        });
        steps.clone().map(StepId::new)
    }

    /// A step that implies `clause`, by unit propagation through those of the `candidates` that take part in it.
    /// There is none for a clause that is true on its face.
    pub fn propagate(&mut self, mut clause: Vec<Lit>, candidates: Vec<StepId>) -> Option<StepId> {
        self.round += 2;
        slot(&mut self.marks, 2 * self.nodes.count());
        clause.retain(|lit| *lit != Lit::FALSE);
        let (marks, is_false, is_needed) = (&mut self.marks, self.round, self.round + 1);
        clause.iter().for_each(|&lit| marks[code(lit)] = is_false);
        if clause.iter().any(|&lit| lit == Lit::TRUE || marks[code(!lit)] == is_false) {
            return None;
        }
        let (mut units, clause_of) = (Vec::new(), |id: StepId| self.log.steps[id.index()].clause());
        let conflict = candidates.into_iter().find(|&id| {
            let mut open = clause_of(id).iter().filter(|&&lit| marks[code(lit)] != is_false);
            let Some(&unit) = open.next() else { return true };
            if open.all(|&lit| lit == unit) && std::mem::replace(&mut marks[code(!unit)], is_false) != is_false {
                units.push((Some(unit), id));
            }
            false
        })?;
        let mut hints = Vec::new();
        for (unit, id) in units.into_iter().chain([(None, conflict)]).rev() {
            if unit.is_none_or(|unit| marks[code(!unit)] == is_needed) {
                clause_of(id).iter().for_each(|&lit| marks[code(lit)] = is_needed);
                hints.push(id);
            }
        }
        hints.reverse();
        Some(if hints.len() == 1 { conflict } else { self.log.push(Step::Resolve(clause, hints)) })
    }
}
