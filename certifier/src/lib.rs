//! The certifier: it accepts a result of sepcert only if the evidence proves the verdict.
//!
//! It rebuilds every query from the stored problem, and it searches for nothing.
//!
//! This result says that no integer `x` has both `x <= 0` and `x >= 5`:
//!
//! ```
//! use sepcert_formats::{Answer, Source};
//!
//! let text = r#"(
//!     version: 1, question: Empty, verdict: Empty,
//!     problem: (
//!         formulas: (
//!             variables: [Shared("x", Int)],
//!             nodes: [And([]), AtMost([(0, 1)], 0), AtMost([(0, 1)], 4), And([2, -3])],
//!         ),
//!         parameters: [],
//!         subject: Sets([(name: "set", holds: 4, parent: None)]),
//!     ),
//!     certificate: Refutation(separator: {}, proof: (
//!         nodes: [AtMost([(0, 1)], 0), AtMost([(0, 1)], 4)],
//!         steps: [Assume([1]), Assume([-2]), Farkas([-1, 2], [1, 1]), Resolve([], [0, 1, 2])],
//!     )),
//!     explicit: None,
//! )"#;
//! let answer = Answer::from_ron(&Source::new("result.ron", text.as_bytes())?)?;
//! sepcert_check::check(&answer)?;
//!
//! // It is about this source.
//! let source = Source::new("gap.smt2", b"(declare-const x Int) (assert (and (<= x 0) (>= x 5)))")?;
//! sepcert_check::check_sources(&answer, &[source], None)?;
//!
//! // With another multiplier, the inequalities no longer add up to a contradiction.
//! let forged = Answer::from_ron(&Source::new("forged.ron", text.replace("[1, 1]", "[1, 2]").as_bytes())?)?;
//! assert!(sepcert_check::check(&forged).unwrap_err().to_string().starts_with("step 2 (farkas)"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To read the code, start with [`check`] below, then `query` and `checks`.

#![warn(missing_docs)]

#[doc(hidden)]
pub mod batch;
#[allow(missing_docs, reason = "what it exports is hidden, but for one function")]
mod checks;
mod flaw;
mod limits;
#[allow(missing_docs, reason = "what it exports is hidden")]
mod query;
mod sources;
#[doc(hidden)]
pub mod supervisor;

// The statements of the queries. The solver works from them, but they are no part of the API.
#[doc(hidden)]
pub use crate::query::{closure, collision, graph, language, lemmas, product, sides};

/// What the evidence about Horn clauses comes down to.
#[doc(hidden)]
pub mod clause_claims {
    pub use crate::checks::clauses::{Fact, facts, imported};
    pub use crate::query::clause::query;
}

/// What the induction about a DFA comes down to.
#[doc(hidden)]
pub mod induction {
    pub use crate::checks::induction::{bounds, claim_alone, reading};
}

use sepcert_formats::model::answer::{Certificate, Explicit, Shape, VERSION};
use sepcert_formats::model::problem::Subject;
use sepcert_formats::{Answer, Question, Verdict};

use crate::checks::{clauses, closed_set, cycle_word, explicit, patterns, projection, rays, refutation};
use crate::flaw::{Cause, ensure};
use crate::limits::{MAX_WORK, Meter};
use crate::query::collision::Query;
use crate::query::language::Automata;
use crate::query::sides::Sides;

#[doc(hidden)]
pub use crate::checks::cycle_word::targets_alone as cycle_word_targets;
#[doc(hidden)]
pub use crate::checks::explicit::{
    check_alone as check_explicit, claims_alone as explicit_claims, violations as dfa_violations,
};
#[doc(hidden)]
pub use crate::checks::projection::{claims as projection_claims, occurrences, witness_failure};
pub use crate::checks::same_problem::check_same_problem;
#[doc(hidden)]
pub use crate::checks::session::Session;
#[doc(hidden)]
pub use crate::checks::well_formed::check_problem;
pub use crate::flaw::Flaw;
#[doc(hidden)]
pub use crate::sources::check_sources_warning;
pub use crate::sources::{Mismatch, check_sources};

/// Accepts `answer` if its certificate proves its verdict about its problem, and its explicit
/// separator, if it has one, is one.
pub fn check(answer: &Answer) -> Result<(), Flaw> {
    check_within(answer, MAX_WORK)
}

/// [`check`] with another limit on the work.
#[doc(hidden)]
pub fn check_within(answer: &Answer, limit: u64) -> Result<(), Flaw> {
    let work = &mut Meter::new("the work of checking", limit);
    let Answer { version, question, problem, verdict, certificate, explicit, .. } = answer;
    ensure!((1..=VERSION).contains(version), Cause::Version(*version));
    let supported = Verdict::of(*question, certificate);
    ensure!(*verdict == supported, Cause::Verdict { claimed: *verdict, supported });
    ensure!((*question == Question::Eliminate) == matches!(certificate, Certificate::Eliminated), Cause::Kind);
    check_problem(*question, problem)?;
    if let Subject::Clauses(system) = &problem.subject {
        ensure!(answer.projection.is_none() && explicit.is_none(), Cause::Kind);
        return match certificate {
            Certificate::Invariant(invariant) => clauses::check_invariant(invariant, system, problem, work),
            Certificate::Derivation(steps) => {
                clauses::check_derivation(steps, system, &problem.formulas, work).map(drop)
            }
            _ => Err(Cause::Kind.into()),
        };
    }
    let problem = &*patterns::check(projection::check(answer, work)?, *question, certificate)?;
    match certificate {
        Certificate::Refutation { separator, plan, proof } => {
            let sides = Sides::new(*question, problem, plan.as_deref())?;
            refutation::check(proof, Query::new(&sides, separator)?, work)?;
        }
        Certificate::Rays(rays) => rays::check(rays, &Sides::of_sets(*question, problem)?, work)?,
        Certificate::CycleWord(word) | Certificate::Word(word) => {
            cycle_word::check(word, Automata::new(*question, problem)?, work)?;
        }
        Certificate::Closed(set) => closed_set::check(set, *question, problem, work)?,
        Certificate::Finite => closed_set::check_finite(*question, problem)?,
        Certificate::Interpolants => {
            ensure!(matches!(explicit, Some(Explicit { shape: Shape::Interpolants(_), .. })), Cause::NoInterpolants);
        }
        // The reduced problem is well-formed for this question only if it has no quantifier left.
        Certificate::Eliminated => {}
        Certificate::Invariant(_) | Certificate::Derivation(_) => return Err(Cause::Kind.into()),
    }
    explicit.as_ref().map_or(Ok(()), |explicit| explicit::check(explicit, *question, problem, work))
}
