//! Builds the separator as an object: formulas for sets, or a DFA for languages.
//!
//! A problem without quantifiers comes in, often with the modulus and thresholds that separate its
//! sides. An [`Explicit`] that the certifier has accepted goes out. The object can be exponentially larger
//! than a modulus and thresholds, so every construction has a fixed limit on size and work. No
//! construction is trusted, since each side gets a refutation of its own.
//!
//! This file proves the claims of the constructions. `formula` has those for sets, among which `interpolation`
//! chooses, and `automaton` has those for languages.

mod automaton;
mod formula;
mod interpolation;

use sepcert_check::{check_explicit, explicit_claims};
use sepcert_formats::model::answer::{Explicit, GroupPlan, Separator, Shape};
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::{Problem, Question};

use self::formula::Interpolants;
pub use self::interpolation::Request;
use crate::budget::Budget;
use crate::error::{Error, if_small, too_large};
use crate::oracle::refute;

/// The most ticks of work for building a monadic separator and refuting its claims.
const MAX_WORK: u64 = 300_000_000;
/// The ticks of work after which the search on a trace makes way for interpolants between its steps.
pub const TRACE_SEARCH: u64 = 3_000_000;

/// The DFA for languages that `separator` separates under `plan`.
pub fn dfa(
    question: Question,
    problem: &Problem,
    separator: &Separator,
    plan: &[GroupPlan],
    budget: &Budget,
) -> Result<Explicit, Error> {
    let explicit = automaton::separating(question, problem, separator, plan, &budget.limited_to(MAX_WORK))?;
    check_explicit(&explicit, question, problem)?;
    Ok(explicit)
}

/// A monadic formula that is equivalent to `formula`, which `separator` separates from its negation.
pub fn decomposition(
    problem: &Problem,
    formula: Lit,
    separator: &Separator,
    budget: &Budget,
) -> Result<Explicit, Error> {
    let budget = &budget.limited_to(MAX_WORK);
    certified(Question::Decompose, problem, formula::decomposition(problem, formula, separator, budget)?, budget)
}

/// Whether the problem is a long row of parts that share few variables, like the steps of a loop. For
/// [`Question::Empty`], the parts are the conjuncts of the set.
pub fn is_trace(question: Question, problem: &Problem) -> bool {
    problem.parts(question).is_some_and(|parts| formula::is_trace(&problem.formulas, &parts))
}

/// Monadic interpolants between the parts of a trace, if intervals and congruences are enough.
pub fn along_trace(question: Question, problem: &Problem, budget: &Budget) -> Result<Option<Explicit>, Error> {
    let Some(parts) = problem.parts(question) else { return Ok(None) };
    let build = || {
        let found = formula::by_propagation(problem, &parts, budget)?;
        found.map(|found| certified(question, problem, found, budget)).transpose()
    };
    Ok(if_small(build())?.flatten())
}

/// Refutes the claims of some interpolants, and has the certifier check the result.
fn certified(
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
