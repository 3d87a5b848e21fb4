//! From a problem to an answer that the certifier has accepted.

use std::time::Duration;

use sepcert_check::collision::Query;
use sepcert_check::language::Automata;
use sepcert_check::sides::Sides;
use sepcert_check::{check_explicit, check_problem};
use sepcert_formats::model::answer::{Certificate, VERSION};
use sepcert_formats::model::problem::Subject;
use sepcert_formats::{Answer, Problem, Question, Verdict};

use crate::budget::Budget;
use crate::error::Error;
use crate::monitor::{Count, Monitor, Phase};
use crate::projection::project;
use crate::sets::{Decision, decide};
use crate::solution::Solution;
use crate::{explicit, languages};

/// How to solve. Start from the default and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Give up after this long.
    pub timeout: Option<Duration>,
    /// Also build the separator as a formula or an automaton.
    pub explicit: bool,
    /// Follows the run from another thread, or cancels it.
    pub monitor: Monitor,
}

/// Answers `question` about `problem`. The same arguments give the same answer, limits apart.
pub fn solve(question: Question, problem: Problem, options: &Options) -> Result<Solution, Error> {
    let (monitor, budget) = (&options.monitor, Budget::new(options.timeout, options.monitor.clone()));
    let answer = monitor.timed(Phase::Solving, || find_answer(question, problem, &budget))?;
    let mut solution = monitor.timed(Phase::Checking, || Solution::check(answer))?;
    if options.explicit {
        monitor.timed(Phase::Explicit, || add_explicit(&mut solution, &budget))?;
    }
    monitor.count(Count::ProofSteps, solution.proof_steps());
    Ok(solution)
}

/// The verdict and its certificate, not yet checked.
fn find_answer(question: Question, problem: Problem, budget: &Budget) -> Result<Answer, Error> {
    well_formed(question, &problem)?;
    let projection = project(question, &problem, budget)?;
    let reduced = projection.as_ref().map(|projection| projection.apply(&problem).problem);
    reduced.iter().try_for_each(|reduced| well_formed(question, reduced))?;
    let decided = reduced.as_ref().unwrap_or(&problem);
    let certificate = match decided.subject {
        _ if question == Question::Eliminate => Certificate::Eliminated,
        Subject::Sets(_) => decide_sets(&Sides::of_sets(question, decided)?, budget)?,
        Subject::Languages(..) => languages::decide(&Automata::new(question, decided)?, budget)?,
    };
    let verdict = Verdict::of(question, &certificate);
    Ok(Answer { version: VERSION, question, problem, verdict, projection, certificate, explicit: None })
}

fn well_formed(question: Question, problem: &Problem) -> Result<(), Error> {
    check_problem(question, problem).map_err(|flaw| if flaw.is_limit() { flaw.into() } else { Error::Problem(flaw) })
}

/// Adds the explicit separator to a checked answer that has one. A limit costs only that addition.
fn add_explicit(solution: &mut Solution, budget: &Budget) -> Result<(), Error> {
    let answer = &solution.answer;
    let (separator, plan) = match &answer.certificate {
        Certificate::Refutation { separator, plan, .. } if answer.question != Question::Empty => {
            (separator, plan.as_deref().unwrap_or_default())
        }
        _ => return Ok(()),
    };
    let problem = answer.reduced_problem();
    let checked = explicit::build(answer.question, &problem, separator, plan, budget)
        .and_then(|explicit| Ok(check_explicit(&explicit, answer.question, &problem).map(|()| explicit)?));
    match checked {
        Ok(explicit) => solution.answer.explicit = Some(explicit),
        Err(Error::Unknown(limit)) => solution.explicit_missing = Some(limit),
        Err(fault) => return Err(fault),
    }
    Ok(())
}

/// The certificate for sets, not yet checked.
fn decide_sets(sides: &Sides, budget: &Budget) -> Result<Certificate, Error> {
    let query = Query::unobserved(sides)?;
    Ok(match decide(&query, budget)? {
        Decision::Separable(separator, proof) => Certificate::Refutation { separator, plan: None, proof },
        Decision::Inseparable(ray) => Certificate::Rays(ray.certificate(&sides.formulas, &query.copies, &sides.holds)),
    })
}
