//! Unsatisfiable cores, and making them smaller.
//!
//! A core has named assertions and assumptions, which together contradict the assertions without a name. A member is
//! dropped only when the certifier has accepted that the others do so without it. The assertions go first, while all
//! assumptions are still there, so a minimal core has no assertion that any of those could stand in for.

use sepcert_formats::read::smtlib::{Assumption, Script};
use sepcert_formats::{Problem, Question, Verdict};

use super::incremental::{Checked, Incremental};
use crate::limits::{Budget, Error};
use crate::solve::{Options, checked_answer};

/// The ticks of work for making a core smaller where nobody has asked for a minimal one.
const TIDYING: u64 = 20_000_000;
/// The ticks that a query is charged for each node of its problem, for reading it and checking the answer.
const NODE: u64 = 200;

/// The positions of some assertions and assumptions, ascending. The assertions without a name count in any case.
#[derive(Clone)]
pub struct Core {
    pub assertions: Vec<usize>,
    pub assumptions: Vec<usize>,
}

/// How much has been done to make a core small.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// The core is the whole query.
    None,
    /// It is what a proof has used, or what some trials have left.
    Some,
    Minimal,
}

/// A `check-sat` that has answered `unsat`.
pub struct Refuted {
    pub assumptions: Vec<Assumption>,
    pub core: Core,
    pub effort: Effort,
}

impl Refuted {
    /// Makes the core smaller until it has had the `effort`. Its assertions stay unless they `are_tracked`. The `solver`
    /// has refuted the query, if there is one.
    pub fn shrink(
        &mut self,
        effort: Effort,
        are_tracked: bool,
        mut solver: Option<&mut Incremental>,
        script: &mut Script,
        options: &Options,
    ) -> Result<(), Error> {
        if self.effort >= effort {
            return Ok(());
        }
        let Refuted { assumptions: given, core, .. } = self;
        core.assumptions = (0..given.len()).collect();
        if !are_tracked {
            core.assertions = (0..script.assertion_count()).collect();
        }
        core.assertions.retain(|&position| script.assertion(position).name.is_some());
        let budget = options.budget().limited_to(if effort == Effort::Minimal { u64::MAX } else { TIDYING });
        let mut trial = |assertions: &[usize], assumptions: &[usize]| {
            let part = Core { assertions: assertions.to_vec(), assumptions: assumptions.to_vec() };
            match solver.as_deref_mut() {
                Some(solver) => part.refuted_again(given, solver, script, options, &budget),
                None => Ok(part.is_refuted(given, script, options, &budget)?.then_some(part)),
            }
        };
        let mut trials = || {
            let Core { assertions, assumptions } = core;
            if are_tracked {
                shrink(assertions, |kept| Ok(trial(kept, assumptions)?.map(|smaller| smaller.assertions)))?;
            }
            shrink(assumptions, |kept| Ok(trial(assertions, kept)?.map(|smaller| smaller.assumptions)))
        };
        match trials() {
            Err(Error::Unknown(_)) if effort < Effort::Minimal => {}
            outcome => outcome?,
        }
        self.effort = effort;
        Ok(())
    }
}

impl Core {
    /// The whole query.
    pub fn everything(script: &Script, given: &[Assumption]) -> Core {
        Core { assertions: (0..script.assertion_count()).collect(), assumptions: (0..given.len()).collect() }
    }

    /// Its formulas, as a problem for [`Question::Empty`]. The query was `given` these assumptions.
    pub fn problem(&self, given: &[Assumption], script: &mut Script) -> Problem {
        let assertions = (0..script.assertion_count()).filter(|&position| self.has(position, script));
        let assertions = assertions.map(|position| script.assertion(position).formula);
        script.problem_of(assertions.chain(self.assumptions.iter().map(|&position| given[position].formula)).collect())
    }

    fn has(&self, assertion: usize, script: &Script) -> bool {
        script.assertion(assertion).name.is_none() || self.assertions.binary_search(&assertion).is_ok()
    }

    fn is_refuted(
        &self,
        given: &[Assumption],
        script: &mut Script,
        options: &Options,
        budget: &Budget,
    ) -> Result<bool, Error> {
        let problem = self.problem(given, script);
        budget.spend(NODE * problem.formulas.nodes.count() as u64)?;
        Ok(checked_answer(Question::Empty, problem, options, budget)?.answer.verdict == Verdict::Empty)
    }

    /// The members that `solver` needs to refute these, if it can.
    fn refuted_again(
        &self,
        given: &[Assumption],
        solver: &mut Incremental,
        script: &Script,
        options: &Options,
        budget: &Budget,
    ) -> Result<Option<Core>, Error> {
        let assumed = Vec::from_iter(self.assumptions.iter().map(|&position| given[position].formula));
        let checked =
            solver.check_part(script, |position| self.has(position, script), &assumed, budget, &options.monitor)?;
        let Some(Checked::Unsat { mut assertions, assumptions }) = checked else { return Ok(None) };
        assertions.retain(|position| self.assertions.binary_search(position).is_ok());
        Ok(Some(Core {
            assertions,
            assumptions: assumptions.into_iter().map(|position| self.assumptions[position]).collect(),
        }))
    }
}

/// Drops runs of members from `core`, first long ones and at last single ones. `trial` gives a core among some members, if
/// they have one. After an error, `core` is still a core.
fn shrink(
    core: &mut Vec<usize>,
    mut trial: impl FnMut(&[usize]) -> Result<Option<Vec<usize>>, Error>,
) -> Result<(), Error> {
    let mut run = core.len();
    while run > 0 {
        let mut start = 0;
        while let Some(&first) = core.get(start) {
            let end = core.len().min(start + run);
            start = match trial(&[&core[..start], &core[end..]].concat())? {
                Some(smaller) => {
                    *core = smaller;
                    core.partition_point(|&member| member < first)
                }
                None => end,
            };
        }
        run = if run == 1 { 0 } else { run.div_ceil(4) };
    }
    Ok(())
}
