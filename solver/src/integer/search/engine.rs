//! One turn of the engine, which CaDiCaL calls whenever its unit propagation is complete.
//!
//! The engine tells the theory what has been assigned, and returns the literals that the theory implies. Then it
//! runs the simplex. If that finds no conflict, the engine plans the next decision. If the formula needs no more
//! decisions, it checks whether the rational solution leads to an integer one.

use rustc_hash::FxHashMap;
use sepcert_formats::model::nodes::{Lit, Nodes};
use sepcert_formats::model::proof::StepId;

use super::assignment::Assignment;
use super::encoding::Encoding;
use super::flags::Flags;
use super::integrality::{Integrality, Progress};
use super::justification::{self, Justification};
use super::steering::Steering;
use super::theory::{self, Absurd, Theory};
use crate::integer::ite::{Claim, Ites};
use crate::integer::lemmas::Lemmas;
use crate::integer::linear::derivations::Reason;
use crate::integer::log::{Lemma, Log};
use crate::integer::meter::{Exhausted, Meter};
use crate::integer::outcome::Solution;
use crate::integer::table::slot;
use crate::limits::Budget;

/// Why CaDiCaL should stop.
pub enum Halt {
    Solved(Solution),
    Exhausted,
    /// The search needs more spare variables.
    Restock,
    /// The search is to begin again at the root.
    Restart,
}

/// The state when a decision level began.
struct Level {
    trail: usize,
    told: usize,
    theory: theory::Mark,
    justification: justification::Mark,
}

pub struct Engine {
    pub log: Log,
    pub lemmas: Lemmas,
    pub ites: Ites,
    /// The steps of the log whose proofs are put off.
    pub claims: FxHashMap<StepId, Claim>,
    pub meter: Meter,
    pub encoding: Encoding,
    pub assignment: Assignment,
    pub justification: Justification,
    pub theory: Theory,
    pub flags: Flags,
    pub steering: Steering,
    integrality: Integrality,
    levels: Vec<Level>,
    /// How much of the trail the theory has been told.
    told: usize,
    /// True literals that the formula came to rely on after they were assigned.
    pub overlooked: Vec<Lit>,
    /// Asserted atoms that may be halves of equations.
    pub unpinned: Vec<Lit>,
    /// The first of these that is not false is decided before all else.
    pub preferred: Vec<Lit>,
    /// By node: the inequality that implied it, when the theory last propagated it.
    reasons: Vec<Option<Reason>>,
    pub assumptions: Vec<Lit>,
    /// What CaDiCaL is to take next: a clause that is false, or else a decision.
    pub conflict: Option<Lemma>,
    pub decision: Option<Lit>,
    pub halt: Option<Halt>,
}

impl Engine {
    pub fn new(nodes: Nodes, budget: &Budget) -> Engine {
        Engine {
            log: Log::archiving(nodes),
            lemmas: Lemmas::default(),
            ites: Ites::default(),
            claims: FxHashMap::default(),
            meter: Meter::new(budget),
            encoding: Encoding::default(),
            assignment: Assignment::default(),
            justification: Justification::default(),
            theory: Theory::default(),
            flags: Flags::default(),
            steering: Steering::default(),
            integrality: Integrality::default(),
            levels: Vec::new(),
            told: 0,
            overlooked: Vec::new(),
            unpinned: Vec::new(),
            preferred: Vec::new(),
            reasons: Vec::new(),
            assumptions: Vec::new(),
            conflict: None,
            decision: None,
            halt: None,
        }
    }

    pub fn open_level(&mut self) {
        if self.levels.is_empty() {
            self.theory.derivations.settled = self.theory.derivations.mark().0;
        }
        let (theory, justification) = (self.theory.mark(), self.justification.mark());
        self.levels.push(Level { trail: self.assignment.trail.len(), told: self.told, theory, justification });
    }

    pub fn backtrack(&mut self, level: usize) {
        let Some(Level { trail, told, theory, justification }) =
            self.levels.drain(level.min(self.levels.len())..).next()
        else {
            return;
        };
        self.assignment.retract(trail);
        self.theory.retract(theory);
        self.justification.retract(justification);
        (self.told, self.conflict, self.decision) = (told, None, None);
    }

    /// The next literal that the theory implies. If there is none, this leaves a conflict, a
    /// decision or a reason to halt. Unit propagation must be complete.
    pub fn propagate(&mut self) -> Option<Lit> {
        if self.halt.is_some() || self.conflict.is_some() {
            return None;
        }
        self.advance().unwrap_or_else(|Exhausted| {
            self.halt = Some(Halt::Exhausted);
            None
        })
    }

    fn advance(&mut self) -> Result<Option<Lit>, Exhausted> {
        if self.levels.is_empty() {
            self.theory.derivations.settled = usize::MAX;
        }
        // This charge covers CaDiCaL's own work on the new assignments too.
        self.meter.spend(12 * (2 + self.assignment.trail.len() - self.told))?;
        let mut absurd = self.tell_theory().err();
        while absurd.is_none() {
            while let Some((lit, reason)) = self.theory.implied.pop_front() {
                if self.assignment.is_open(lit) {
                    *slot(&mut self.reasons, lit.index()) = Some(reason);
                    return Ok(Some(lit));
                } else if self.assignment.is_true(!lit) {
                    self.conflict = Some(self.theory.explain(lit, reason, &mut self.log));
                    return Ok(None);
                }
            }
            if !self.levels.is_empty() && !self.steering.propagates_intervals() {
                self.theory.skip_intervals();
            }
            absurd = self.theory.propagate(&self.assignment, &mut self.meter)?;
            if absurd.is_none() && self.theory.implied.is_empty() {
                absurd = self.theory.check(&mut self.meter)?;
                break;
            }
        }
        match absurd {
            Some(absurd) => self.conflict = Some(self.theory.refute(absurd, &self.assignment, &mut self.log)),
            None => self.plan()?,
        }
        Ok(None)
    }

    fn tell_theory(&mut self) -> Result<(), Absurd> {
        while let Some(lit) = self.overlooked.pop() {
            if self.assignment.is_true(lit) {
                self.theory.assert(lit, true, &self.assignment)?;
            }
        }
        while let Some(&lit) = self.assignment.trail.get(self.told) {
            self.theory.assert(lit, self.encoding.is_relied_on(lit), &self.assignment)?;
            self.told += 1;
        }
        while let Some(lit) = self.unpinned.pop() {
            self.theory.pin_equation(lit, |other| self.encoding.is_asserted(other));
        }
        Ok(())
    }

    /// The clause that made the theory propagate `lit`.
    pub fn explain(&mut self, lit: Lit) -> Lemma {
        let reason = self.reasons[lit.index()].expect("the theory propagated the literal");
        self.theory.explain(lit, reason, &mut self.log)
    }

    /// With the rational relaxation satisfied: chooses a decision or, if none is needed, turns to
    /// the integers.
    fn plan(&mut self) -> Result<(), Exhausted> {
        // CaDiCaL gives each assumption a level of its own, before all decisions.
        let depth = self.levels.len().checked_sub(self.assumptions.len());
        if depth == Some(0) {
            self.assumptions.iter().for_each(|lit| self.justification.require(*lit));
        }
        if depth.is_none_or(|depth| depth == 0) {
            self.justification.update(&self.assignment, &self.log.nodes);
        }
        if depth.is_none() {
            return Ok(());
        }
        if self.steering.review() {
            // CaDiCaL may have decided spare variables, which the engine will need unassigned.
            self.halt = Some(Halt::Restart);
            return Ok(());
        }
        if self.steering.cadical_decides() {
            if self.assignment.trail.len() < self.encoding.bound_count() {
                return Ok(());
            }
            self.justification.update(&self.assignment, &self.log.nodes);
        } else {
            self.justification.update(&self.assignment, &self.log.nodes);
            self.add_earned_atoms();
            if !self.encoding.has_spare() {
                self.halt = Some(Halt::Restock);
                return Ok(());
            }
            self.decision = self.choose();
            if self.decision.is_some() {
                return Ok(());
            }
        }
        let goals = &self.justification.goals;
        match self.integrality.check(&self.theory, goals, &mut self.log, &mut self.meter)? {
            Progress::Solved(mut values) => {
                self.flags.evaluate(&mut values, &self.assignment);
                self.ites.definitions.evaluate(&mut values, &self.log.nodes);
                self.halt = Some(Halt::Solved(Solution(values)));
            }
            Progress::Refuted(lemma) => self.conflict = Some(lemma),
            Progress::Split(lit) => self.split(lit),
        }
        Ok(())
    }

    /// Gives atoms to the frequent bounds, as far as the spare variables go.
    fn add_earned_atoms(&mut self) {
        while self.encoding.has_spare()
            && let Some(atom) = self.theory.earned_atom(&mut self.log.nodes)
        {
            if !self.encoding.has(atom) {
                self.make_up(atom);
            }
        }
    }

    /// Branches on a new atom. Only the engine can do that, as CaDiCaL uses up the spare variables.
    fn split(&mut self, lit: Lit) {
        if self.steering.cadical_decides() {
            self.steering.take_back();
            self.halt = Some(Halt::Restart);
            return;
        }
        self.make_up(lit);
        if self.assignment.is_open(lit) {
            self.decision = Some(lit);
        } else {
            // The atom has a value that the theory was not told. Starting over tells it in order.
            self.halt = Some(Halt::Restart);
        }
    }
}
