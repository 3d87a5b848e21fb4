//! Builds the separator as an object: formulas for sets, or a DFA for languages.
//!
//! A problem without quantifiers comes in, often with the modulus and thresholds that separate its
//! sides. An [`Explicit`] that the certifier has accepted goes out. The object can be exponentially larger
//! than a modulus and thresholds, so every construction has a fixed limit on size and work. No
//! construction is trusted, since each side gets a refutation of its own.
//!
//! `formula` has the constructions for sets, `interpolation` chooses among them, and `claims` proves what they find.
//! `automaton` has the constructions for languages.

mod automaton;
mod claims;
mod formula;
mod interpolation;
#[cfg(test)]
mod tests;

use sepcert_check::check_explicit;
use sepcert_formats::model::answer::{Explicit, GroupPlan, Separator};
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::{Problem, Question};

use self::claims::{MAX_WORK, certified};
pub use self::formula::Parts;
pub use self::interpolation::{Request, TURN, along_trace};
use crate::limits::{Budget, Error};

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

/// A shorter formula that is equivalent to `formula`, if one is found. A limit costs only that.
pub fn shortened(problem: &Problem, formula: Lit, budget: &Budget) -> Result<Option<Explicit>, Error> {
    match claims::shortened(Question::Eliminate, problem, (&problem.formulas, &[formula]), false, budget) {
        Err(Error::Unknown(_)) => Ok(None),
        outcome => outcome,
    }
}
