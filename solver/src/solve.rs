//! From a problem to an answer that the certifier has accepted.

use std::time::Duration;

use sepcert_check::collision::Query;
use sepcert_check::language::Automata;
use sepcert_check::sides::Sides;
use sepcert_check::{check, check_explicit, check_problem};
use sepcert_formats::model::answer::{Certificate, Explicit, VERSION};
use sepcert_formats::model::problem::Subject;
use sepcert_formats::write::smtlib;
use sepcert_formats::{Answer, Problem, Question, Verdict};

use crate::budget::{Budget, Limit, Monitor};
use crate::error::Error;
use crate::projection::project;
use crate::sets::{Decision, decide};
use crate::{explicit, languages};

/// How to solve. Start from the default and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Give up after this long.
    pub timeout: Option<Duration>,
    /// Also build the separator as a formula or an automaton.
    pub explicit: bool,
    pub monitor: Monitor,
}

/// A certified answer.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    pub answer: Answer,
    /// Why there is no explicit separator, although one exists and was asked for.
    pub explicit_missing: Option<Limit>,
}

impl Solution {
    /// The explicit separator of sets, as terms of SMT-LIB: one for each side but the last. There are
    /// none if it was not built, or if the sides are languages. For [`Question::Eliminate`], the one
    /// term is the quantifier-free formula.
    pub fn formulas(&self) -> Vec<String> {
        if let Some((formulas, lit)) = self.answer.eliminated() {
            return vec![smtlib(&formulas, lit)];
        }
        let Some(Explicit { formulas, shape, .. }) = &self.answer.explicit else { return Vec::new() };
        shape.interpolants().unwrap_or_default().iter().map(|&lit| smtlib(formulas, lit)).collect()
    }
}

/// Answers `question` about `problem`. The same arguments give the same answer, limits apart.
pub fn solve(question: Question, problem: Problem, options: &Options) -> Result<Solution, Error> {
    let budget = Budget::new(options.timeout, options.monitor.clone());
    well_formed(question, &problem)?;
    let projection = project(question, &problem, &budget)?;
    let reduced = projection.as_ref().map(|projection| projection.apply(&problem).problem);
    reduced.iter().try_for_each(|reduced| well_formed(question, reduced))?;
    let decided = reduced.as_ref().unwrap_or(&problem);
    let certificate = match decided.subject {
        _ if question == Question::Eliminate => Certificate::Eliminated,
        Subject::Sets(_) => decide_sets(&Sides::of_sets(question, decided)?, &budget)?,
        Subject::Languages(..) => languages::decide(&Automata::new(question, decided)?, &budget)?,
    };
    let verdict = Verdict::of(question, &certificate);
    let answer = Answer { version: VERSION, question, problem, verdict, projection, certificate, explicit: None };
    check(&answer)?;
    if options.explicit { with_explicit(answer, &budget) } else { Ok(Solution { answer, explicit_missing: None }) }
}

fn well_formed(question: Question, problem: &Problem) -> Result<(), Error> {
    check_problem(question, problem).map_err(|flaw| if flaw.is_limit() { flaw.into() } else { Error::Problem(flaw) })
}

/// Adds the explicit separator to a checked answer that has one. A limit costs only that addition.
fn with_explicit(answer: Answer, budget: &Budget) -> Result<Solution, Error> {
    let (separator, plan) = match &answer.certificate {
        Certificate::Refutation { separator, plan, .. } if answer.question != Question::Empty => {
            (separator, plan.as_deref().unwrap_or_default())
        }
        _ => return Ok(Solution { answer, explicit_missing: None }),
    };
    let problem = answer.reduced_problem();
    let checked = explicit::build(answer.question, &problem, separator, plan, budget)
        .and_then(|explicit| Ok(check_explicit(&explicit, answer.question, &problem).map(|()| explicit)?));
    match checked {
        Ok(explicit) => Ok(Solution { answer: Answer { explicit: Some(explicit), ..answer }, explicit_missing: None }),
        Err(Error::Unknown(limit)) => Ok(Solution { answer, explicit_missing: Some(limit) }),
        Err(fault) => Err(fault),
    }
}

/// The certificate for sets, not yet checked.
fn decide_sets(sides: &Sides, budget: &Budget) -> Result<Certificate, Error> {
    let query = Query::unobserved(sides)?;
    Ok(match decide(&query, budget)? {
        Decision::Separable(separator, proof) => Certificate::Refutation { separator, plan: None, proof },
        Decision::Inseparable(ray) => Certificate::Rays(ray.certificate(&sides.formulas, &query.copies, &sides.holds)),
    })
}
