//! The separator as an object: monadic formulas, or a DFA.
//!
//! It can be exponentially larger than a modulus and thresholds, so every construction here has a
//! fixed limit on size and work. None is trusted: what it yields has refutations of its own.

mod automaton;
mod formula;

use sepcert_check::collision::Query;
use sepcert_check::explicit_claims;
use sepcert_formats::model::answer::{Explicit, GroupPlan, Separator, Shape};
use sepcert_formats::model::problem::Subject;
use sepcert_formats::{Problem, Question};

use crate::budget::{Budget, Limit};
use crate::error::Error;
use crate::sets::{Decision, decide};

/// The most ticks of work for building a separator and refuting its claims.
const MAX_WORK: u64 = 300_000_000;

/// The explicit form of `separator`, which separates the sides of `problem`, for languages under `plan`.
/// It is not yet checked.
pub fn build(
    question: Question,
    problem: &Problem,
    separator: &Separator,
    plan: &[GroupPlan],
    budget: &Budget,
) -> Result<Explicit, Error> {
    let budget = &budget.limited_to(MAX_WORK);
    let Subject::Sets(sets) = &problem.subject else {
        return automaton::separating(question, problem, separator, plan, budget);
    };
    let (formulas, interpolants) = formula::interpolants(question, problem, sets, separator, budget)?;
    let (shape, mut proofs) = (Shape::Interpolants(interpolants), Vec::new());
    for claim in explicit_claims(&formulas, &shape, &[], question, problem)? {
        match decide(&Query::unobserved(&claim)?, budget)? {
            Decision::Separable(_, proof) => proofs.push(proof),
            Decision::Inseparable(_) => return Err(Error::Internal("the monadic formula does not separate".into())),
        }
    }
    Ok(Explicit { formulas, shape, omitted: Vec::new(), proofs })
}

fn too_large(reason: String) -> Error {
    Limit::Size(reason).into()
}

/// Takes a limit on size as a reason to try something else, unlike the end of the run's budget.
fn if_small<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(Error::Unknown(Limit::Size(_))) => Ok(None),
        other => other.map(Some),
    }
}
