//! Tries the constructions of interpolants in turn, from the shortest formulas to the surest success.

use sepcert_formats::model::answer::{Explicit, Separator};
use sepcert_formats::model::problem::Set;
use sepcert_formats::{Problem, Question};

use super::claims::{MAX_WORK, certified};
use super::formula::{self, Atoms, Interpolants};
use crate::limits::{Budget, Error, unless_limited};
use crate::queries::joint_proof::JointProof;

/// When relational interpolants would do: the ticks of work for all attempts with cores that a proof can stand in for.
const CORES_WORK: u64 = 30_000_000;
/// Cores repeat much of the search for the proof. Past this many resolutions in it, they are all but sure to run out of that work.
const LONG_PROOF: usize = 1_000_000;
/// When relational interpolants would do: the ticks of work for a modulus and thresholds and all that rests on them.
const CLASSES_WORK: u64 = 20_000_000;
/// The ticks of work after which the search on a trace makes way for interpolants between its steps.
pub const TRACE_SEARCH: u64 = 3_000_000;
/// Up to this many nodes, a problem can afford the slow construction, whose formulas are the shortest.
const SMALL_PROBLEM: usize = 150;

/// A request for the interpolants of `sets`, which are those of `problem`.
pub struct Request<'a> {
    pub problem: &'a Problem,
    pub sets: &'a [Set],
    /// It refutes the sets together, if a `check-sat` has done that.
    pub proof: Option<&'a JointProof>,
    pub allows_relational: bool,
    pub budget: &'a Budget,
}

impl Request<'_> {
    /// Monadic interpolants if such ones are found, and otherwise relational ones if that is allowed. There are
    /// none if none of the allowed kind exist.
    ///
    /// `separator` gives a modulus and thresholds, if the sets have any. It is called only if the constructions
    /// that need none have failed.
    pub fn interpolants(
        &self,
        separator: impl FnOnce(&Budget) -> Result<Option<Separator>, Error>,
    ) -> Result<Option<Explicit>, Error> {
        let Request { problem, sets, proof, allows_relational, budget } = *self;
        if is_trace(Question::Separate, problem)
            && let Some(explicit) = along_trace(Question::Separate, problem, budget)?
        {
            return Ok(Some(explicit));
        }
        if let Some(explicit) =
            self.attempt(&budget.limited_to(MAX_WORK), |budget| formula::by_diagram(problem, sets, budget))?
        {
            return Ok(Some(explicit));
        }
        if let Some(proof) = proof.filter(|proof| allows_relational && proof.resolutions() > LONG_PROOF)
            && let Some(explicit) =
                self.attempt(budget, |budget| formula::by_resolution(problem, sets, proof, budget))?
        {
            return Ok(Some(explicit));
        }
        let for_cores = budget.limited_to(if allows_relational && proof.is_some() { CORES_WORK } else { MAX_WORK });
        if let Some(explicit) = self.monadic_cores(proof, &for_cores)? {
            return Ok(Some(explicit));
        }
        if self.is_large()
            && let Some(explicit) = self.attempt(budget, |budget| Ok(formula::by_bounds(problem, sets, budget)))?
        {
            return Ok(Some(explicit));
        }
        // What is read off the proof may happen to be monadic, and may be short enough to stop here.
        let mut read_off = match proof {
            Some(proof) if self.is_large() || allows_relational => {
                formula::by_resolution(problem, sets, proof, budget)?
            }
            _ => None,
        };
        let is_fine = |found: &mut Interpolants| {
            self.is_large() && found.are_monadic && found.formulas.nodes.count() <= problem.formulas.nodes.count()
        };
        if let Some(explicit) = self.attempt(budget, |_| Ok(read_off.take_if(is_fine)))? {
            return Ok(Some(explicit));
        }
        if !allows_relational {
            return self.with_separator(separator(budget)?, || budget.limited_to(MAX_WORK));
        }
        // Where the cores have run out of work, so would these searches.
        if read_off.is_none() || for_cores.check().is_ok() {
            let limited = budget.limited_to(CLASSES_WORK);
            let monadic = separator(&limited).and_then(|separator| self.with_separator(separator, || limited.clone()));
            if let Some(Some(explicit)) = unless_limited(monadic)? {
                return Ok(Some(explicit));
            }
        }
        // Cores give far smaller formulas than the proof does, but their search can take far longer.
        if proof.is_some()
            && let Some(explicit) = self.attempt(&for_cores, |budget| self.cores(Atoms::Relational, proof, budget))?
        {
            return Ok(Some(explicit));
        }
        self.attempt(budget, |_| Ok(read_off))?.map_or_else(|| self.relational(), |explicit| Ok(Some(explicit)))
    }

    /// Ordinary Craig interpolants. There are none if the sets have a common point.
    pub fn relational(&self) -> Result<Option<Explicit>, Error> {
        let found = self.cores(Atoms::Relational, None, self.budget)?;
        found.map(|found| certified(Question::Separate, self.problem, found, self.budget)).transpose()
    }

    /// Monadic interpolants, if there is a `separator`. Each construction works under a budget from `limited`.
    fn with_separator(
        &self,
        separator: Option<Separator>,
        limited: impl Fn() -> Budget,
    ) -> Result<Option<Explicit>, Error> {
        let Some(separator) = separator else { return Ok(None) };
        // The proof may have had relational reasons, although there are monadic ones too.
        if self.proof.is_some()
            && let Some(explicit) = self.monadic_cores(None, &limited())?
        {
            return Ok(Some(explicit));
        }
        let budget = &limited();
        let found = formula::by_classes(self.problem, self.sets, &separator, budget)?;
        certified(Question::Separate, self.problem, found, budget).map(Some)
    }

    fn monadic_cores(&self, proof: Option<&JointProof>, budget: &Budget) -> Result<Option<Explicit>, Error> {
        if !self.is_large() {
            return Ok(None);
        }
        self.attempt(budget, |budget| self.cores(Atoms::Monadic, proof, budget))
    }

    fn cores(&self, atoms: Atoms, proof: Option<&JointProof>, budget: &Budget) -> Result<Option<Interpolants>, Error> {
        formula::by_cores(self.problem, self.sets, atoms, proof, budget)
    }

    /// What `construction` finds, with its claims refuted and checked. There is nothing if that meets a limit on size or work.
    fn attempt(
        &self,
        budget: &Budget,
        construction: impl FnOnce(&Budget) -> Result<Option<Interpolants>, Error>,
    ) -> Result<Option<Explicit>, Error> {
        let Some(Some(found)) = unless_limited(construction(budget))? else { return Ok(None) };
        unless_limited(certified(Question::Separate, self.problem, found, budget))
    }

    fn is_large(&self) -> bool {
        self.problem.formulas.nodes.count() > SMALL_PROBLEM
    }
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
    Ok(unless_limited(build())?.flatten())
}
