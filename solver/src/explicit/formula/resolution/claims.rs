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
use crate::integer::lemmas::{LemmaId, Lemmas};
use crate::integer::log::{Log, Numbering};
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
    let mut log = Log::continuing(std::mem::take(nodes), 0);
    let last = refutation(part, premises, steps, owners, &mut log, budget);
    *nodes = std::mem::take(&mut log.nodes);
    let Some(last) = last? else { return Ok(None) };
    log.trim(last);
    Ok(Some(Proof { nodes: Numbering::default().renumber(&mut log.steps, nodes), steps: log.steps }))
}

/// Logs the lemma of each of the `steps`, and returns the step of the empty clause.
fn refutation(
    part: usize,
    premises: &[Premise],
    steps: &[Step],
    owners: &Owners,
    log: &mut Log,
    budget: &Budget,
) -> Result<Option<StepId>, Limit> {
    let mut lemmas = Lemmas::default();
    let mut proved = Vec::new();
    for (position, step) in steps.iter().enumerate() {
        budget.check()?;
        let denied = premises.iter().map(|(cut, negated)| cut.formulas[position].negated_if(!negated));
        let mut clause =
            Vec::from_iter(step.clause().iter().copied().filter(|lit| owners.of(*lit) == part).chain(denied));
        clause.retain(|lit| *lit != Lit::FALSE);
        let lemma = match step {
            _ if clause.contains(&Lit::TRUE) => LemmaId::TRIVIAL,
            Step::Farkas(lits, multipliers) => {
                let own = lits.iter().zip(multipliers).filter(|(lit, _)| owners.of(**lit) == part);
                let sums = premises.iter().filter_map(|(cut, _)| cut.divisors.get(&position));
                lemmas.push(Step::Farkas(clause, own.map(|(_, factor)| factor).chain(sums).cloned().collect()), log)
            }
            _ => {
                let given = match step {
                    Step::Resolve(_, hints) => hints.iter().map(|hint| proved[hint.index()]).collect(),
                    input if owners.origins[position] == Some(part) => vec![lemmas.push(input.clone(), log)],
                    _ => Vec::new(),
                };
                let given = with_gates(given, premises, position, &mut lemmas, log);
                lemmas.derive(clause, given, log)
            }
        };
        proved.push(lemma);
    }
    let mut given = Vec::from_iter(premises.iter().map(|premise| unmerged(*premise, &mut lemmas, log)));
    given.extend(proved.last());
    let last = lemmas.derive(Vec::new(), given, log);
    Ok(lemmas.step(last))
}

/// The lemmas of the `hints` of the step at `position`, with the clauses of that step's gates between them. In this
/// order they propagate in one pass.
fn with_gates(
    hints: Vec<LemmaId>,
    premises: &[Premise],
    position: usize,
    lemmas: &mut Lemmas,
    log: &mut Log,
) -> Vec<LemmaId> {
    // A conjunction gives its operands before the hints of its run. A disjunction gives the rest after them.
    let mut timed = Vec::from_iter(hints.into_iter().enumerate().map(|(at, id)| (3 * at + 1, id)));
    for (cut, negated) in premises {
        for &Run { gate, first, last } in &cut.runs[position] {
            let gate = gate.negated_if(*negated);
            let time = if gate.is_negated() { 3 * last + 2 } else { 3 * first };
            timed.extend(lemmas.meaning(gate, log).into_iter().map(|id| (time, id)));
        }
    }
    timed.sort_by_key(|(time, _)| *time);
    timed.into_iter().map(|(_, id)| id).collect()
}

/// Assumes a premise, and derives from it the form that it had before its gates were merged.
fn unmerged((cut, negated): Premise, lemmas: &mut Lemmas, log: &mut Log) -> LemmaId {
    let [flat, nested] = [cut.interpolant, cut.formulas[cut.formulas.len() - 1]].map(|lit| lit.negated_if(negated));
    let mut given = vec![lemmas.assume(vec![flat], log)];
    let gates: Vec<Lit> = if nested.is_negated() {
        cut.merged.iter().rev().copied().chain([flat]).collect()
    } else {
        [flat].into_iter().chain(cut.merged.iter().map(|&gate| !gate)).collect()
    };
    given.extend(gates.into_iter().flat_map(|gate| lemmas.meaning(gate, log)));
    lemmas.derive(vec![nested], given, log)
}
