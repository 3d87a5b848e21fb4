//! Closed sets: states of a product that hold its start, that no letter leaves, and of which none accepts.
//!
//! By induction on the word, no such state has a word. So the automata and tests have none in common, whatever their counters.

use foldhash::{HashMap, HashSet};
use sepcert_formats::model::automaton::Automaton;
use sepcert_formats::model::derivatives::Derivatives;
use sepcert_formats::model::expression::{ClosedSet, DerivativeId};
use sepcert_formats::model::problem::Subject;
use sepcert_formats::model::tuples::{covers, key, successors};
use sepcert_formats::{Problem, Question};

use crate::flaw::{Cause, Flaw, ensure};
use crate::limits::Meter;
use crate::query::closure::Closure;

/// Accepts `set` if it shows that the one language is empty, or that the two have no common word even without counting.
pub fn check(set: &ClosedSet, question: Question, problem: &Problem, work: &mut Meter) -> Result<(), Flaw> {
    let Closure { mut derivatives, start, states } = Closure::new(set, question, problem)?;
    let derivatives = &mut derivatives;
    let listed = HashSet::from_iter(states.iter().map(Vec::as_slice));
    let mut alike = HashMap::<_, Vec<_>>::default();
    states.iter().for_each(|state| alike.entry(key(derivatives, state)).or_default().push(state));
    let mut is_covered = |derivatives: &Derivatives, state: &[DerivativeId]| {
        work.spend(16 * (1 + state.len() as u64))?;
        if listed.contains(state) {
            return Ok::<_, Flaw>(true);
        }
        for larger in alike.get(&key(derivatives, state)).into_iter().flatten() {
            work.spend(64 * state.len() as u64)?;
            if covers(derivatives, larger, state) {
                return Ok(true);
            }
        }
        Ok(false)
    };
    ensure!(is_covered(derivatives, &start)?, Cause::LacksStart);
    for (position, state) in states.iter().enumerate() {
        ensure!(!state.iter().all(|&part| derivatives.accepts(part)), Cause::Accepts(position));
        let steps = state.iter().map(|&part| derivatives.steps(part)).collect::<Result<Vec<_>, _>>()?;
        for (class, letters) in (0..).zip(derivatives.classes()) {
            successors(&steps, class, |next| {
                ensure!(is_covered(derivatives, next)?, Cause::Leaves { state: position, letter: letters.0[0].0 });
                Ok::<_, Flaw>(())
            })?;
        }
    }
    Ok(())
}

/// Accepts a language as regular if it is one group of automata that count nothing.
pub fn check_finite(question: Question, problem: &Problem) -> Result<(), Flaw> {
    let (Question::Regular, Subject::Languages(_, languages)) = (question, &problem.subject) else {
        return Err(Cause::Kind.into());
    };
    ensure!(languages[0].groups.len() == 1, Cause::Kind);
    ensure!(!languages[0].automata().any(Automaton::has_updates), Cause::Counts);
    Ok(())
}
