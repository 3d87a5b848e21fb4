//! From a problem to an answer that the certifier has accepted.

use std::num::NonZeroUsize;
use std::time::Duration;

use sepcert_check::check_problem;
use sepcert_check::collision::Query;
use sepcert_check::sides::Sides;
use sepcert_formats::model::answer::{Certificate, Explicit, GroupPlan, Separator, VERSION};
use sepcert_formats::model::problem::Subject;
use sepcert_formats::{Answer, Problem, Question, Verdict};

use crate::explicit::{Parts, Request, TURN};
use crate::limits::{Budget, Count, Error, Monitor, Phase, Strategy, first_success};
use crate::projection::project;
use crate::queries::joint_proof::JointProof;
use crate::sets::{Decision, decide};
use crate::solution::Solution;
use crate::{explicit, invariants, languages};

/// How to solve. Start from the default and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// Give up after this long.
    pub timeout: Option<Duration>,
    /// Also build the separator as a formula or an automaton.
    pub explicit: bool,
    /// With `explicit`: where sets have no monadic separator, or it is too large, build ordinary Craig
    /// interpolants instead. The verdict stays the same.
    pub relational: bool,
    /// For Horn clauses: accept only an invariant that has one variable in each atom.
    pub monadic: bool,
    /// How many threads may prove independent claims, if more than one. The answer is the same for any number.
    pub jobs: Option<NonZeroUsize>,
    /// Follows the run from another thread, or cancels it.
    pub monitor: Monitor,
    /// Give up after so many ticks of work.
    pub(crate) work: Option<u64>,
}

impl Options {
    /// The limits of a run that starts now.
    pub(crate) fn budget(&self) -> Budget {
        let budget = Budget::new(self.timeout, self.monitor.clone()).with_jobs(self.jobs.unwrap_or(NonZeroUsize::MIN));
        self.work.map_or_else(|| budget.clone(), |ticks| budget.limited_to(ticks))
    }
}

/// Answers `question` about `problem`. The same arguments give the same answer, limits apart.
pub fn solve(question: Question, problem: Problem, options: &Options) -> Result<Solution, Error> {
    let (monitor, budget) = (&options.monitor, options.budget());
    let mut solution = checked_answer(question, problem, options, &budget)?;
    if options.explicit {
        monitor.timed(Phase::Explicit, || add_explicit(&mut solution, options.relational, &budget))?;
    }
    monitor.count(Count::ProofSteps, solution.proof_steps());
    Ok(solution)
}

/// The verdict alone, under a budget that the caller may share among several.
pub(crate) fn checked_answer(
    question: Question,
    problem: Problem,
    options: &Options,
    budget: &Budget,
) -> Result<Solution, Error> {
    let monitor = &options.monitor;
    let answer = monitor.timed(Phase::Solving, || find_answer(question, problem, options, budget))?;
    Ok(monitor.timed(Phase::Checking, || Solution::check(answer))?)
}

/// The verdict and its certificate, not yet checked.
fn find_answer(question: Question, problem: Problem, options: &Options, budget: &Budget) -> Result<Answer, Error> {
    well_formed(question, &problem)?;
    let projection = if question == Question::Invariant { None } else { project(question, &problem, budget)? };
    let reduced = projection.as_ref().map(|projection| projection.apply(&problem).problem);
    reduced.iter().try_for_each(|reduced| well_formed(question, reduced))?;
    let decided = reduced.as_ref().unwrap_or(&problem);
    let (certificate, explicit) = match &decided.subject {
        Subject::Clauses(system) => (invariants::decide(decided, system, options.monadic, budget)?, None),
        Subject::Sets(sets) if question == Question::Eliminate => {
            (Certificate::Eliminated, explicit::shortened(decided, sets[0].holds, budget)?)
        }
        Subject::Sets(_) => decide_sets(question, decided, budget)?,
        Subject::Languages(..) | Subject::Patterns(..) => (languages::decide(question, decided, budget)?, None),
    };
    let verdict = Verdict::of(question, &certificate);
    Ok(Answer { version: VERSION, question, problem, verdict, projection, certificate, explicit })
}

fn well_formed(question: Question, problem: &Problem) -> Result<(), Error> {
    check_problem(question, problem).map_err(|flaw| if flaw.is_limit() { flaw.into() } else { Error::Problem(flaw) })
}

/// Adds the explicit separator to a checked answer that has one. A limit costs only that addition.
fn add_explicit(solution: &mut Solution, relational: bool, budget: &Budget) -> Result<(), Error> {
    let Answer { question, certificate, explicit: None, .. } = &solution.answer else { return Ok(()) };
    let problem = &*solution.answer.reduced_problem();
    let request = |sets| Request { parts: Parts { problem, sets }, proof: None, allows_relational: relational, budget };
    let built = match (question, certificate, &problem.subject) {
        (Question::Empty, ..) => return Ok(()),
        (_, Certificate::Refutation { separator, plan, .. }, Subject::Languages(..)) => {
            explicit::dfa(*question, problem, separator, plan.as_deref().unwrap_or_default(), budget).map(Some)
        }
        (_, Certificate::Closed(_) | Certificate::Finite, Subject::Languages(_, languages)) => {
            let all = || (0..languages.iter().flat_map(|language| language.automata()).count()).collect();
            let members = if let Certificate::Closed(set) = certificate { set.members.clone() } else { all() };
            let plan = [GroupPlan { blocks: vec![members], classes: Vec::new() }];
            explicit::dfa(*question, problem, &Separator::new(), &plan, budget).map(Some)
        }
        (Question::Decompose, Certificate::Refutation { separator, .. }, Subject::Sets(sets)) => {
            explicit::decomposition(problem, sets[0].holds, separator, budget).map(Some)
        }
        (_, Certificate::Refutation { separator, .. }, Subject::Sets(sets)) => {
            request(sets).interpolants(|_| Ok(Some(separator.clone())))
        }
        (Question::Separate, _, Subject::Sets(sets)) if relational => request(sets).relational(),
        _ => return Ok(()),
    };
    match built {
        Ok(Some(explicit)) => solution.attach(explicit),
        Ok(None) if matches!(certificate, Certificate::Rays(_)) => {
            // The sets meet. The result shows that, so that nobody takes it for one whose interpolants met a limit.
            match common_point(problem, budget) {
                Ok(certificate) => *solution = Solution::check(Answer { certificate, ..solution.answer.clone() })?,
                Err(Error::Unknown(_)) => {}
                Err(fault) => return Err(fault),
            }
        }
        Ok(None) => {}
        Err(Error::Unknown(limit)) => solution.explicit_missing = Some(limit),
        Err(fault) => return Err(fault),
    }
    Ok(())
}

/// Rays that are the same in all sets of `problem`, which have a common point.
fn common_point(problem: &Problem, budget: &Budget) -> Result<Certificate, Error> {
    let shared = problem.formulas.variables.iter().filter(|(_, variable)| variable.is_shared());
    let exact = Problem { parameters: shared.map(|(var, _)| var).collect(), ..problem.clone() };
    Ok(decide_sets(Question::Separate, &exact, budget)?.0)
}

/// The certificate for sets, and the interpolants that it may rest on.
fn decide_sets(
    question: Question,
    problem: &Problem,
    budget: &Budget,
) -> Result<(Certificate, Option<Explicit>), Error> {
    let sides = Sides::of_sets(question, problem)?;
    let query = Query::unobserved(&sides)?;
    let search = |budget: &Budget| {
        let certificate = match decide(&query, budget)? {
            Decision::Separable(separator, proof) => Certificate::Refutation { separator, plan: None, proof },
            Decision::Inseparable(ray) => {
                Certificate::Rays(ray.certificate(&sides.formulas, &query.copies, &sides.holds))
            }
        };
        Ok(Some((certificate, None)))
    };
    // A search cannot say that `x` is even after each step of a trace, and may have to try every path.
    let along_trace = explicit::along_trace(question, problem).map(|search| {
        Strategy::restarting(u64::MAX, move |budget| {
            Ok(search(budget)?.map(|found| (Certificate::Interpolants, Some(found))))
        })
    });
    let table = [Strategy::restarting(TURN, search)].into_iter().chain(along_trace).collect();
    Ok(first_success(table, budget)?.expect("the search ends with a verdict or a limit"))
}

/// The response to a request for interpolants.
pub(crate) enum Interpolation {
    /// The certifier has accepted these interpolants.
    Found(Box<Explicit>),
    /// This solution says why there are none.
    Missing(Box<Solution>),
}

/// Interpolants of the sets of `problem`. Unlike [`solve`], this finds the verdict only if it is needed.
/// `proof` shows that the sets have no common point, if a `check-sat` has done that.
pub(crate) fn interpolate(
    problem: Problem,
    proof: Option<&JointProof>,
    options: &Options,
) -> Result<Interpolation, Error> {
    let (monitor, budget) = (&options.monitor, &options.budget());
    let verdict = |budget: &Budget| checked_answer(Question::Separate, problem.clone(), options, budget);
    let (Subject::Sets(sets), None) = (&problem.subject, problem.formulas.quantifiers().next()) else {
        let mut solution = verdict(budget)?;
        monitor.timed(Phase::Explicit, || add_explicit(&mut solution, options.relational, budget))?;
        return Ok(solution
            .answer
            .explicit
            .take()
            .map(Box::new)
            .map_or(Interpolation::Missing(solution.into()), Interpolation::Found));
    };
    well_formed(Question::Separate, &problem)?;
    let mut known = None;
    let separator = |budget: &Budget| {
        let solution = known.take().map_or_else(|| verdict(budget), Ok)?;
        Ok(match &known.insert(solution).answer.certificate {
            Certificate::Refutation { separator, .. } => Some(separator.clone()),
            _ => None,
        })
    };
    let parts = Parts { problem: &problem, sets };
    let request = Request { parts, proof, allows_relational: options.relational, budget };
    let built = monitor.timed(Phase::Explicit, || request.interpolants(separator));
    let missing = match (built, known) {
        (Ok(Some(explicit)), _) => return Ok(Interpolation::Found(explicit.into())),
        (Ok(None), known) => known.map_or_else(|| verdict(budget), Ok)?,
        (Err(Error::Unknown(limit)), Some(mut solution)) if !options.relational => {
            solution.explicit_missing = Some(limit);
            solution
        }
        (Err(error), _) => return Err(error),
    };
    Ok(Interpolation::Missing(missing.into()))
}
