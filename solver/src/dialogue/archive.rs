//! A whole result for each answer of a dialogue.
//!
//! The proofs of a dialogue build on each other, and interpolants are found without a verdict. A result
//! file must stand alone, so what it lacks is proved again here. The responses do not depend on that.

use sepcert_formats::model::answer::{Certificate, Explicit, Shape, VERSION};
use sepcert_formats::{Answer, Problem, Question, Verdict};

use crate::limits::Error;
use crate::projection::project;
use crate::solution::Solution;
use crate::solve::{Interpolation, Options, solve};

/// The result that the set of `problem` is empty or not, which the dialogue has found as `verdict`.
pub fn emptiness(problem: Problem, verdict: Verdict, options: &Options) -> Result<Solution, Error> {
    let solution = solve(Question::Empty, problem, options)?;
    if solution.answer.verdict != verdict {
        return Err(Error::Internal(format!("a query that was {verdict} is {} by itself", solution.answer.verdict)));
    }
    Ok(solution)
}

/// The result with the interpolants that were found for `problem`, or with the reason why there are none.
pub fn interpolants(problem: Problem, found: &Interpolation, options: &Options) -> Result<Solution, Error> {
    let question = Question::Separate;
    let explicit = match found {
        Interpolation::Found(explicit) => Some(Explicit::clone(explicit)),
        Interpolation::Missing(_) => None,
    };
    let answer = if matches!(explicit, Some(Explicit { shape: Shape::Interpolants(_), .. })) {
        // Monadic interpolants are evidence enough for the verdict.
        let projection = project(question, &problem, &options.budget())?;
        let certificate = Certificate::Interpolants;
        Answer { version: VERSION, question, verdict: Verdict::Separable, problem, projection, certificate, explicit }
    } else {
        Answer { explicit, ..solve(question, problem, options)?.answer }
    };
    Ok(Solution::check(answer)?)
}
