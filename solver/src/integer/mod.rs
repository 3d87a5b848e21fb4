//! An incremental SMT solver for quantifier-free linear integer arithmetic that proves its refutations.
//! It knows nothing of separability.
//!
//! Formulas come in as literals of a table of `Nodes`, in which every node is an inequality or a
//! conjunction. Out comes either a [`Solution`], or a list of proof steps that ends in the empty clause.
//!
//! Read [`Solver`] below first, then `search`, which is the CDCL(T) loop, and then `linear`, which is
//! the arithmetic under it. `ite` simplifies if-then-else terms on their way into the search. `log` holds
//! the proof while it grows, and `extraction` finishes the part that is needed, with `equations`.
//! `lemmas` writes proofs for all who know why something holds, and need no search.
//! `meter` counts work, so that a search can be cut short reproducibly.

mod equations;
mod extraction;
mod ite;
pub mod lemmas;
pub mod linear;
pub mod log;
pub mod meter;
mod outcome;
pub mod partition;
pub mod recursion;
pub mod sat;
mod search;
pub mod table;
#[cfg(test)]
mod tests;

use std::cell::RefMut;

use cadical_sys::{CaDiCal, Status};
use rustc_hash::FxHashSet;
use sepcert_formats::model::nodes::{Lit, Nodes};
use sepcert_formats::model::proof::{Step, StepId};

use self::extraction::Extraction;
use self::log::{Log, Numbering};
pub use self::outcome::{Increment, Outcome, Solution};
use self::search::cadical::Shared;
use self::search::engine::{Engine, Halt};
use crate::limits::{Budget, Limit};

pub struct Solver {
    /// CaDiCaL is started by the first attempt.
    sat: Option<CaDiCal>,
    state: Shared,
    /// How many variables CaDiCaL knows.
    observed: usize,
    /// How many spare variables a search starts with.
    spare: usize,
    /// What increments have handed out.
    extraction: Extraction,
    numbering: Numbering,
}

impl Solver {
    /// A solver for formulas in the table `nodes`.
    pub fn new(nodes: Nodes, budget: &Budget) -> Solver {
        let (extraction, numbering) = Default::default();
        Solver {
            sat: None,
            state: Shared::new(Engine::new(nodes, budget)),
            observed: 0,
            spare: 16,
            extraction,
            numbering,
        }
    }

    fn engine(&self) -> RefMut<'_, Engine> {
        RefMut::map(self.state.0.borrow_mut(), |state| &mut state.engine)
    }

    /// The table, to which formulas may be added at any time.
    pub fn nodes(&mut self) -> RefMut<'_, Nodes> {
        RefMut::map(self.engine(), |engine| &mut engine.log.nodes)
    }

    /// Replaces the limits of the searches from now on.
    pub fn set_budget(&mut self, budget: &Budget) {
        self.engine().meter.budget = budget.clone();
    }

    /// The work done so far, in the ticks of an allowance.
    pub fn work(&self) -> u64 {
        self.engine().meter.spent()
    }

    /// Adds a conjunct. The proof assumes its clauses.
    pub fn assert(&mut self, formula: Lit) {
        self.engine().assert(formula);
    }

    /// Makes every search try these literals first, one after the other.
    pub fn prefer(&mut self, cases: Vec<Lit>) {
        let mut engine = self.engine();
        cases.iter().for_each(|lit| engine.rely_on(*lit));
        engine.preferred = cases;
    }

    /// Logs a step for later ones to name as a hint. The search does not get its clause.
    pub fn log(&mut self, step: Step) -> StepId {
        self.engine().log.push(step)
    }

    /// Adds the clause of a step. The proof has that step.
    pub fn add_lemma(&mut self, step: Step) {
        self.engine().add_input(step);
    }

    /// Looks for a solution in which the `assumptions` hold too, but gives up after `allowance` ticks
    /// of work.
    pub fn attempt(&mut self, assumptions: &[Lit], allowance: u64) -> Result<Outcome, Limit> {
        let mut sat = self.sat.take().map_or_else(|| self.state.connect(), Ok)?;

        let outcome = self.search(&mut sat, assumptions, allowance);
        self.sat = Some(sat);
        self.engine().meter.settle();
        outcome
    }

    fn search(&mut self, sat: &mut CaDiCal, assumptions: &[Lit], allowance: u64) -> Result<Outcome, Limit> {
        // CaDiCaL drops a repeated assumption, and the engine must know how many levels they take.
        let mut seen = FxHashSet::default();
        let assumptions = Vec::from_iter(assumptions.iter().copied().filter(|lit| seen.insert(*lit)));
        {
            let mut engine = self.engine();
            engine.meter.allow(allowance);
            assumptions.iter().for_each(|lit| engine.rely_on(*lit));
            engine.assumptions = assumptions.to_vec();
        }
        self.state.0.borrow_mut().failure = None;
        loop {
            self.send(sat);
            for &lit in &assumptions {
                let external = self.engine().encoding.external(lit);
                sat.assume(external);
            }
            let status = sat.solve();
            let halt = self.engine().halt.take();
            match halt {
                _ if status == Status::UNSATISFIABLE => return Ok(Outcome::Refuted),
                Some(Halt::Solved(solution)) => return Ok(Outcome::Solved(solution)),
                Some(Halt::Exhausted) => return self.engine().meter.budget.check().map(|()| Outcome::Undecided),
                Some(Halt::Restart) => {}
                Some(Halt::Restock) | None => self.spare = self.observed.min(4 * self.spare).max(self.spare),
            }
        }
    }

    /// After a refutation under `assumption`: whether it was needed.
    pub fn needed(&mut self, assumption: Lit) -> bool {
        let external = self.engine().encoding.external(assumption);
        self.sat.as_mut().is_some_and(|sat| sat.failed(external))
    }

    /// Right after a refutation under assumptions: the step that denies those that were needed. There is none if two of
    /// them are each other's negation.
    pub fn failure(&mut self) -> Option<StepId> {
        // CaDiCaL derives that clause only when it is asked to.
        self.sat.iter_mut().for_each(CaDiCal::conclude);
        let state = self.state.0.borrow();
        state.empty_clause.or(state.failure)
    }

    /// Gives CaDiCaL the variables and clauses that are new.
    fn send(&mut self, sat: &mut CaDiCal) {
        self.engine().encoding.stock(self.spare);
        let variables = self.engine().encoding.variable_count();
        if variables > self.observed {
            sat.resize(variables as i32);
        }
        (self.observed + 1..=variables).for_each(|variable| sat.add_observed_var(variable as i32));
        self.observed = variables;
        let (literals, steps) = std::mem::take(&mut self.engine().encoding.unsent);
        for (clause, step) in literals.split_inclusive(|lit| *lit == 0).zip(steps) {
            self.state.0.borrow_mut().sending = Some(step);
            clause.iter().for_each(|lit| sat.add(*lit));
        }
    }

    /// Right after a refutation: what its proof adds to the earlier increments. The solver stays usable.
    pub fn increment(&mut self) -> Result<Increment, Limit> {
        let Some(last) = self.failure() else {
            return Ok(Increment { nodes: Vec::new(), steps: Vec::new(), conclusion: None });
        };
        let state = &mut *self.state.0.borrow_mut();
        let (Log { nodes: table, mut steps, .. }, conclusion) = self.extraction.extract(last, &mut state.engine)?;
        let nodes = self.numbering.renumber(&mut steps, &table);
        state.engine.log.nodes = table;
        Ok(Increment { nodes, steps, conclusion: Some(conclusion) })
    }

    /// After a refutation without assumptions: its steps, trimmed. Should the temporary file of a long proof
    /// have become unreadable, there are none, which the certifier does not accept.
    pub fn into_refutation(self) -> Log {
        let state = &mut *self.state.0.borrow_mut();
        let last = state.empty_clause.expect("the formula is refuted");
        let Ok((mut log, last)) = Extraction::default().extract(last, &mut state.engine) else { return Log::default() };
        log.trim(last);

        log
    }
}
