//! Proves that some formulas are interpolants, with one refutation for each side.

use sepcert_check::{check_explicit, explicit_claims};
use sepcert_formats::model::answer::{Explicit, Shape};
use sepcert_formats::{Problem, Question};

use super::formula::Interpolants;
use crate::limits::{Budget, Error};
use crate::queries::oracle::refute;

/// The most ticks of work for building a monadic separator and refuting its claims.
pub const MAX_WORK: u64 = 300_000_000;

/// Refutes the claims of some interpolants, and has the certifier check the result.
pub fn certified(
    question: Question,
    problem: &Problem,
    Interpolants { formulas, roots, are_monadic, refutations }: Interpolants,
    budget: &Budget,
) -> Result<Explicit, Error> {
    let shape = if are_monadic { Shape::Interpolants(roots) } else { Shape::Relational(roots) };
    let claims = explicit_claims(&formulas, &shape, &[], question, problem)?;
    let (mut refutations, mut proofs, mut reused) = (refutations.into_iter(), Vec::new(), Vec::new());
    for (side, claim) in claims.iter().enumerate() {
        let known = refutations.next().flatten().and_then(|refutation| refutation.proof_of(claim, &problem.formulas));
        reused.extend(known.is_some().then_some(side));
        proofs.push(known.map_or_else(|| refute(claim, budget), Ok)?);
    }
    let mut explicit = Explicit { formulas, shape, omitted: Vec::new(), proofs };
    if let Err(flaw) = check_explicit(&explicit, question, problem) {
        // The certifier may simplify a claim further than the search did, and then a reused proof assumes
        // clauses that are no longer there.
        if reused.is_empty() {
            return Err(flaw.into());
        }
        for side in reused {
            explicit.proofs[side] = refute(&claims[side], budget)?;
        }
        check_explicit(&explicit, question, problem)?;
    }
    Ok(explicit)
}
