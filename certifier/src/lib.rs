//! The certifier: it accepts a result of sepcert only if the evidence proves the verdict.
//!
//! It rebuilds every query from the stored problem, and it searches for nothing.
//!
//! ```no_run
//! use sepcert_formats::{Answer, Source};
//!
//! let answer = Answer::from_ron(&Source::open("result.ron".as_ref())?)?;
//! sepcert_check::check(&answer)?;
//! println!("accepted: {}", answer.verdict);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod checks;
mod flaw;
mod limits;
mod query;
mod sources;
#[doc(hidden)]
pub mod supervisor;

// The statements of the queries. The solver works from them, but they are no part of the API.
#[doc(hidden)]
pub use crate::query::{collision, graph, language, lemmas, product, sides};

use sepcert_formats::model::answer::{Certificate, Explicit, Shape, VERSION};
use sepcert_formats::{Answer, Question, Verdict};

use crate::checks::{cycle_word, explicit, projection, rays, refutation};
use crate::flaw::{Cause, ensure};
use crate::limits::{MAX_WORK, Meter};
use crate::query::collision::Query;
use crate::query::language::Automata;
use crate::query::sides::Sides;

#[doc(hidden)]
pub use crate::checks::cycle_word::targets_alone as cycle_word_targets;
#[doc(hidden)]
pub use crate::checks::explicit::{check_alone as check_explicit, claims as explicit_claims};
#[doc(hidden)]
pub use crate::checks::projection::{claims as projection_claims, occurrences, witness_failure};
pub use crate::checks::same_problem::check_same_problem;
#[doc(hidden)]
pub use crate::checks::session::Session;
#[doc(hidden)]
pub use crate::checks::well_formed::check_problem;
pub use crate::flaw::Flaw;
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
    let problem = &*projection::check(answer, work)?;
    match certificate {
        Certificate::Refutation { separator, plan, proof } => {
            let sides = Sides::new(*question, problem, plan.as_deref())?;
            refutation::check(proof, Query::new(&sides, separator)?, work)?;
        }
        Certificate::Rays(rays) => rays::check(rays, &Sides::of_sets(*question, problem)?, work)?,
        Certificate::CycleWord(word) => cycle_word::check(word, Automata::new(*question, problem)?, work)?,
        Certificate::Interpolants => {
            ensure!(matches!(explicit, Some(Explicit { shape: Shape::Interpolants(_), .. })), Cause::NoInterpolants);
        }
        // The reduced problem is well-formed for this question only if it has no quantifier left.
        Certificate::Eliminated => {}
    }
    explicit.as_ref().map_or(Ok(()), |explicit| explicit::check(explicit, *question, problem, work))
}
