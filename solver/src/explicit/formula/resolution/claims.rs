//! Refutes the claim of one part, step by step along the proof.
//!
//! The *premises* of a part are the interpolants of its children and the negation of its own. Each step of the proof
//! gets a *lemma*: if the premises hold in their partial form, then so does one of the step's literals that the part owns.
//! The lemma of a `resolve` step follows from those of its hints, in their order, with the clauses of the new gates
//! between them. The lemma of the empty clause denies the premises.

use std::ops::Range;

use rustc_hash::FxHashMap;
use sepcert_formats::model::nodes::{Lit, Node, Nodes};
use sepcert_formats::model::proof::{Proof, Step, StepId};

use super::owners::Owners;
use super::partial::{Partials, Run};
use crate::budget::{Budget, Limit};
use crate::integer::log::{Log, Numbering};
use crate::integer::table::code;

/// The partial interpolants of a cut, and whether they are negated.
pub type Premise<'a> = (&'a Partials, bool);

/// The refutation of `holds`, which is the formula of `part`, with the `premises`. There is none if their conjunction
/// is `false` on its face.
pub fn refute(
    part: usize,
    holds: Lit,
    premises: &[Premise],
    steps: &[Step],
    owners: &Owners,
    nodes: &mut Nodes,
    budget: &Budget,
) -> Result<Option<Proof>, Limit> {
    let whole = Vec::from_iter(premises.iter().map(|(cut, negated)| cut.interpolant.negated_if(*negated)));
    if nodes.and([&whole[..], &[holds]].concat()) == Lit::FALSE {
        return Ok(None);
    }
    let (gates, lemmas, marks) = (FxHashMap::default(), Vec::new(), vec![0; 2 * nodes.count()]);
    let mut prover = Prover { nodes, log: Log::default(), gates, lemmas, marks, round: 0 };
    for (position, step) in steps.iter().enumerate() {
        budget.check()?;
        let denied = premises.iter().map(|(cut, negated)| cut.formulas[position].negated_if(!negated));
        let mut clause =
            Vec::from_iter(step.clause().iter().copied().filter(|lit| owners.of(*lit) == part).chain(denied));
        clause.retain(|lit| *lit != Lit::FALSE);
        let lemma = match step {
            _ if clause.contains(&Lit::TRUE) => None,
            Step::Farkas(lits, multipliers) => {
                let own = lits.iter().zip(multipliers).filter(|(lit, _)| owners.of(**lit) == part);
                let sums = premises.iter().filter_map(|(cut, _)| cut.divisors.get(&position));
                Some(
                    prover.log.push(Step::Farkas(clause, own.map(|(_, factor)| factor).chain(sums).cloned().collect())),
                )
            }
            Step::Resolve(_, hints) => {
                let lemmas = hints.iter().map(|hint| prover.lemmas[hint.index()]).collect();
                prover.derive(clause, lemmas, premises, position)
            }
            input => {
                let stated = (owners.origins[position] == Some(part)).then(|| prover.log.push(input.clone()));
                prover.derive(clause, vec![stated], premises, position)
            }
        };
        prover.lemmas.push(lemma);
    }
    let mut hints = Vec::from_iter(premises.iter().filter_map(|premise| prover.assume(*premise)));
    hints.extend(prover.lemmas[steps.len() - 1]);
    let Some(last) = prover.propagate(Vec::new(), hints) else { return Ok(None) };
    prover.log.trim(last);
    let mut steps = prover.log.steps;
    Ok(Some(Proof { nodes: Numbering::default().renumber(&mut steps, nodes), steps }))
}

struct Prover<'a> {
    nodes: &'a Nodes,
    log: Log,
    /// The clauses by which a gate implies its meaning, once they are logged.
    gates: FxHashMap<Lit, Range<usize>>,
    /// By step of the proof. A lemma that is true on its face needs no step.
    lemmas: Vec<Option<StepId>>,
    /// By literal, for `propagate`: `round` if it is false, and one more if the conflict rests on that.
    marks: Vec<usize>,
    round: usize,
}

impl Prover<'_> {
    /// Logs `clause`, which is the lemma of the step at `position`, from the `lemmas` of its hints.
    fn derive(
        &mut self,
        clause: Vec<Lit>,
        lemmas: Vec<Option<StepId>>,
        premises: &[Premise],
        position: usize,
    ) -> Option<StepId> {
        // A conjunction gives its operands before the hints of its run. A disjunction gives the rest after them.
        let mut timed = Vec::from_iter(lemmas.into_iter().enumerate().filter_map(|(at, id)| Some((3 * at + 1, id?))));
        for (cut, negated) in premises {
            for &Run { gate, first, last } in &cut.runs[position] {
                let gate = gate.negated_if(*negated);
                let time = if gate.is_negated() { 3 * last + 2 } else { 3 * first };
                timed.extend(self.gate(gate).map(|id| (time, id)));
            }
        }
        timed.sort_by_key(|(time, _)| *time);
        self.propagate(clause, timed.into_iter().map(|(_, id)| id).collect())
    }

    /// Assumes a premise, and derives from it the form that it had before its gates were merged.
    fn assume(&mut self, (cut, negated): Premise) -> Option<StepId> {
        let [flat, nested] = [cut.interpolant, *cut.formulas.last()?].map(|lit| lit.negated_if(negated));
        let assumed = (flat != Lit::TRUE).then(|| self.log.push(Step::Assume(vec![flat])));
        let mut candidates = Vec::from_iter(assumed);
        if nested.is_negated() {
            cut.merged.iter().rev().chain([&flat]).for_each(|&gate| candidates.extend(self.gate(gate)));
        } else {
            [flat]
                .into_iter()
                .chain(cut.merged.iter().map(|&gate| !gate))
                .for_each(|gate| candidates.extend(self.gate(gate)));
        }
        self.propagate(vec![nested], candidates)
    }

    /// The clauses by which `gate` implies its meaning.
    fn gate(&mut self, gate: Lit) -> impl Iterator<Item = StepId> + use<> {
        let log = &mut self.log;
        let steps = self.gates.entry(gate).or_insert_with(|| {
            let first = log.steps.len();
            match &self.nodes[gate] {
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
    /// There is none for a clause with a literal and its negation.
    fn propagate(&mut self, clause: Vec<Lit>, candidates: Vec<StepId>) -> Option<StepId> {
        self.round += 2;
        let (marks, is_false, is_needed) = (&mut self.marks, self.round, self.round + 1);
        clause.iter().for_each(|&lit| marks[code(lit)] = is_false);
        if clause.iter().any(|&lit| marks[code(!lit)] == is_false) {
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
