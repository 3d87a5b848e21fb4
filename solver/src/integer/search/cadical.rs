//! The callbacks through which CaDiCaL consults the engine and reports its derivations.
//!
//! CaDiCaL never nests two callbacks, so each borrows the shared state for itself.

use std::cell::RefCell;
use std::rc::Rc;

use cadical_sys::{CaDiCal, ExternalPropagator, ProofTracer, Terminator};
use rustc_hash::FxHashMap;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::proof::{Step, StepId};

use super::engine::Engine;
use crate::integer::log::Lemma;
use crate::integer::sat::cadical;
use crate::limits::Limit;

const OPTIONS: &[(&str, i32)] = &[
    // The proof has no rule for new variables, and every variable is observed, so none is eliminated.
    ("factor", 0),
    ("elim", 0),
    ("compact", 0),
    // These assign variables without the engine's knowledge, or out of order.
    ("lucky", 0),
    ("walk", 0),
    ("chrono", 0),
    ("ilb", 0),
    // These rest on CaDiCaL's own order of decisions, which the engine often overrules.
    ("rephase", 0),
    ("restartreusetrail", 0),
    // Strengthening on the fly would log a clause for every resolution step.
    ("otfs", 0),
    ("terminateint", 0),
];

/// A clause that CaDiCaL has.
struct Clause {
    step: StepId,
    literals: Box<[Lit]>,
}

/// The engine, and what it takes to talk to CaDiCaL about it.
pub struct State {
    pub engine: Engine,
    /// By CaDiCaL's identifier.
    clauses: FxHashMap<i64, Clause>,
    /// The step of the clause that CaDiCaL is being given, and its literals still to go.
    pub sending: Option<StepId>,
    literals: Vec<i32>,
    pub empty_clause: Option<StepId>,
    /// After a refutation under assumptions: the step that denies those that were needed.
    pub failure: Option<StepId>,
}

#[derive(Clone)]
pub struct Shared(pub Rc<RefCell<State>>);

impl Shared {
    pub fn new(engine: Engine) -> Shared {
        let (clauses, sending, literals, empty_clause, failure) = Default::default();
        let state = State { engine, clauses, sending, literals, empty_clause, failure };
        Shared(Rc::new(RefCell::new(state)))
    }

    /// Starts a CaDiCaL that is connected to the engine.
    pub fn connect(&self) -> Result<CaDiCal, Limit> {
        let mut sat = cadical()?;
        for &(option, value) in OPTIONS {
            sat.set(option, value);
        }

        sat.connect_proof_tracer1(self.clone(), true, false);
        sat.connect_external_propagator(self.clone());
        sat.connect_terminator(self.clone());
        Ok(sat)
    }
}

impl State {
    fn start_sending(&mut self, lemma: Lemma) {
        self.literals.push(0);
        self.literals.extend(lemma.clause.iter().map(|lit| self.engine.encoding.external(*lit)));
        self.sending = Some(lemma.step);
    }

    fn internal(&self, clause: &[i32]) -> Vec<Lit> {
        clause.iter().filter_map(|lit| self.engine.encoding.internal(*lit)).collect()
    }

    fn record(&mut self, id: i64, literals: Vec<Lit>, step: StepId) {
        match literals[..] {
            [] => _ = self.empty_clause.get_or_insert(step),
            [unit] => _ = self.engine.log.units.entry(unit).or_insert(step),
            _ => {}
        }
        self.clauses.insert(id, Clause { step, literals: literals.into() });
    }
}

impl Terminator for Shared {
    fn terminated(&mut self) -> bool {
        self.0.borrow().engine.halt.is_some()
    }
}

impl ExternalPropagator for Shared {
    fn are_reasons_forgettable(&mut self) -> bool {
        true
    }

    fn notify_assignment(&mut self, lits: &[i32]) {
        let engine = &mut self.0.borrow_mut().engine;
        lits.iter().filter_map(|lit| engine.encoding.internal(*lit)).for_each(|lit| engine.assignment.assign(lit));
    }

    fn notify_new_decision_level(&mut self) {
        self.0.borrow_mut().engine.open_level();
    }

    fn notify_backtrack(&mut self, level: usize) {
        self.0.borrow_mut().engine.backtrack(level);
    }

    /// Reached only while CaDiCaL is halting, as a spare variable is unassigned until then.
    fn cb_check_found_model(&mut self, _: &[i32]) -> bool {
        true
    }

    fn cb_decide(&mut self) -> i32 {
        let engine = &mut self.0.borrow_mut().engine;
        let decision = engine.decision.take().filter(|lit| engine.assignment.is_open(*lit));
        decision.map_or(0, |lit| engine.encoding.external(lit))
    }

    fn cb_propagate(&mut self) -> i32 {
        let engine = &mut self.0.borrow_mut().engine;
        engine.propagate().map_or(0, |lit| engine.encoding.external(lit))
    }

    fn cb_add_reason_clause_lit(&mut self, propagated: i32) -> i32 {
        let state = &mut *self.0.borrow_mut();
        if state.literals.is_empty() {
            let lit = state.engine.encoding.internal(propagated).expect("the engine propagated the literal");
            let lemma = state.engine.explain(lit);

            state.start_sending(lemma);
        }
        state.literals.pop().unwrap_or(0)
    }

    fn cb_has_external_clause(&mut self, is_forgettable: &mut bool) -> bool {
        let state = &mut *self.0.borrow_mut();
        let Some(lemma) = state.engine.conflict.take() else { return false };
        state.start_sending(lemma);
        state.engine.steering.count_arithmetic_conflict();
        *is_forgettable = true;

        true
    }

    fn cb_add_external_clause_lit(&mut self) -> i32 {
        self.0.borrow_mut().literals.pop().unwrap_or(0)
    }
}

impl ProofTracer for Shared {
    fn add_original_clause(&mut self, id: i64, _: bool, clause: &[i32], restored: bool) {
        let state = &mut *self.0.borrow_mut();
        if !restored && let Some(step) = state.sending.take() {
            state.record(id, state.internal(clause), step);
        }
    }

    fn add_derived_clause(&mut self, id: i64, redundant: bool, _: i32, clause: &[i32], antecedents: &[i64]) {
        let state = &mut *self.0.borrow_mut();
        let lits = state.internal(clause);
        let Engine { log, justification, steering, meter, .. } = &mut state.engine;
        let antecedents: Vec<&Clause> = antecedents.iter().filter_map(|id| state.clauses.get(id)).collect();
        if redundant || lits.len() == 1 {
            justification.stays_near = lits.len() == 1;
        }
        if redundant {
            // The antecedents of a learned clause are the reasons that conflict analysis passed through.
            let resolved = antecedents.iter().map(|clause| &clause.literals).filter(|literals| literals.len() > 1);
            if !steering.cadical_decides() {
                justification.activity.bump(resolved.flatten().map(|lit| lit.index()));
            }
            steering.count_conflict();
            meter.budget.count_conflict();
        }
        let step = log.push(Step::Resolve(lits.clone(), antecedents.iter().map(|clause| clause.step).collect()));
        state.record(id, lits, step);
    }

    fn add_assumption_clause(&mut self, _: i64, clause: &[i32], antecedents: &[i64]) {
        let state = &mut *self.0.borrow_mut();
        let lits = state.internal(clause);
        let hints: Vec<StepId> = antecedents.iter().filter_map(|id| Some(state.clauses.get(id)?.step)).collect();
        state.failure = (!hints.is_empty()).then(|| state.engine.log.push(Step::Resolve(lits, hints)));
    }

    fn delete_clause(&mut self, id: i64, _: bool, _: &[i32]) {
        self.0.borrow_mut().clauses.remove(&id);
    }

    fn weaken_minus(&mut self, _: i64, _: &[i32]) {}
    fn strengthen(&mut self, _: i64) {}
    fn finalize_clause(&mut self, _: i64, _: &[i32]) {}
    fn add_assumption(&mut self, _: i32) {}
    fn add_constraint(&mut self, _: &[i32]) {}
    fn reset_assumptions(&mut self) {}
    fn conclude_sat(&mut self, _: i32, _: &[i32]) {}
    fn conclude_unsat(&mut self, _: i32, _: &[i64]) {}
    fn conclude_unknown(&mut self, _: &[i32]) {}
}
