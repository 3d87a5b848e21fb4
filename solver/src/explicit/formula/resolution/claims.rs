//! Refutes the claim of one part, step by step along the proof.
//!
//! The *premises* of a part are the interpolants of its children and the negation of its own. Each step of the proof
//! gets a *lemma*: if the premises hold in their partial form, then so does one of the step's literals that the part owns.
//! The lemma of a `resolve` step follows from those of its hints, in their order, with the clauses of the new gates
//! between them. The lemma of the empty clause denies the premises.

use sepcert_formats::model::nodes::{Lit, Nodes};
use sepcert_formats::model::proof::{Proof, Step, StepId};

use super::owners::Owners;
use super::partial::{Partials, Run};
use crate::explicit::formula::prover::Prover;
use crate::integer::log::Numbering;
use crate::limits::{Budget, Limit};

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
    // A lemma that is true on its face needs no step.
    let (mut prover, mut lemmas) = (Prover::new(nodes), Vec::<Option<StepId>>::new());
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
                let steps = with_gates(hints.iter().map(|hint| lemmas[hint.index()]), premises, position, &mut prover);
                prover.propagate(clause, steps)
            }
            input => {
                let stated = (owners.origins[position] == Some(part)).then(|| prover.log.push(input.clone()));
                let steps = with_gates([stated].into_iter(), premises, position, &mut prover);
                prover.propagate(clause, steps)
            }
        };
        lemmas.push(lemma);
    }
    let mut hints = Vec::from_iter(premises.iter().filter_map(|premise| unmerged(*premise, &mut prover)));
    hints.extend(lemmas[steps.len() - 1]);
    let Some(last) = prover.propagate(Vec::new(), hints) else { return Ok(None) };
    prover.log.trim(last);
    let mut steps = prover.log.steps;
    Ok(Some(Proof { nodes: Numbering::default().renumber(&mut steps, nodes), steps }))
}

/// The `lemmas` of the hints of the step at `position`, with the clauses of that step's gates between them.
fn with_gates(
    lemmas: impl Iterator<Item = Option<StepId>>,
    premises: &[Premise],
    position: usize,
    prover: &mut Prover,
) -> Vec<StepId> {
    // A conjunction gives its operands before the hints of its run. A disjunction gives the rest after them.
    let mut timed = Vec::from_iter(lemmas.enumerate().filter_map(|(at, id)| Some((3 * at + 1, id?))));
    for (cut, negated) in premises {
        for &Run { gate, first, last } in &cut.runs[position] {
            let gate = gate.negated_if(*negated);
            let time = if gate.is_negated() { 3 * last + 2 } else { 3 * first };
            timed.extend(prover.gate(gate).map(|id| (time, id)));
        }
    }
    timed.sort_by_key(|(time, _)| *time);
    timed.into_iter().map(|(_, id)| id).collect()
}

/// Assumes a premise, and derives from it the form that it had before its gates were merged.
fn unmerged((cut, negated): Premise, prover: &mut Prover) -> Option<StepId> {
    let [flat, nested] = [cut.interpolant, *cut.formulas.last()?].map(|lit| lit.negated_if(negated));
    let mut steps = Vec::from_iter(prover.assume(vec![flat]));
    let gates: Vec<Lit> = if nested.is_negated() {
        cut.merged.iter().rev().copied().chain([flat]).collect()
    } else {
        [flat].into_iter().chain(cut.merged.iter().map(|&gate| !gate)).collect()
    };
    gates.into_iter().for_each(|gate| steps.extend(prover.gate(gate)));
    prover.propagate(vec![nested], steps)
}
