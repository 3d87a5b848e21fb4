//! Automata with counters inside a `Union` or a `Complement`.
//!
//! Such an automaton is made to accept every word, and a further counter says how it did. The formula of the side then
//! speaks of that counter.

use std::collections::BTreeMap;

use crate::Int;
use crate::model::automaton::{Alphabet, Automaton, Label, StateId, Transition};
use crate::model::derivatives::{Derivatives, TooLarge};
use crate::model::expression::{Expression, ExpressionId};
use crate::model::linear::{Terms, Var, collect};
use crate::model::nodes::Lit;
use crate::model::unfolding::automaton_of;

/// What a side makes of one of its automata.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    /// It must accept.
    #[default]
    Required,
    /// It may stay out. The counter is 1 if it has accepted, and else 0.
    Optional(Var),
    /// It has one run on every word, and its targets are in the formula. The counter is the [`level`] of the last state
    /// less that of the first.
    Total(Var),
}

/// A number that tells the states with a target apart. The others have the level 0.
pub(crate) fn level(state: StateId) -> i64 {
    i64::from(state.0) + 1
}

/// `automaton` beside a state that accepts anything. Its own runs add `taken`.
pub(crate) fn optional(mut automaton: Automaton, taken: Terms, alphabet: &Alphabet) -> Automaton {
    let skipping = add_state(&mut automaton, "skip");
    automaton.accept.insert(skipping, Lit::TRUE);
    let looping = Transition { from: skipping, label: alphabet.all(), update: Vec::new(), to: skipping };
    automaton.transitions.extend(Some(looping).filter(|looping| !looping.label.is_silent()));
    let starts = [(automaton.initial, taken), (skipping, Vec::new())];
    fork(automaton, starts)
}

/// The unambiguous `automaton`, whose targets are `true`, with a run for each word that had none.
pub(crate) fn total(
    mut automaton: Automaton,
    counter: Option<Var>,
    alphabet: &Alphabet,
) -> Result<Automaton, TooLarge> {
    let levels = BTreeMap::from_iter(automaton.accept.keys().map(|&state| (state, level(state))));
    let change = |from: StateId, to: StateId| {
        let [from, to] = [from, to].map(|state| levels.get(&state).copied().unwrap_or(0));
        Vec::from_iter(counter.filter(|_| from != to).map(|counter| (counter, Int::from(to - from))))
    };
    let initial = automaton.initial;
    if automaton.nondeterminism().is_none() {
        complete(&mut automaton, alphabet);
    } else {
        let rejecting = add_complement(&mut automaton, alphabet)?;
        automaton = fork(automaton, [(initial, Vec::new()), (rejecting, Vec::new())]);
    }
    for step in &mut automaton.transitions {
        // A new initial state stands for the old one.
        step.update.extend(change(if step.from == automaton.initial { initial } else { step.from }, step.to));
        step.update = collect(std::mem::take(&mut step.update));
    }
    Ok(automaton)
}

/// Gives a deterministic automaton a state for the words that leave it, and makes every state accept.
fn complete(automaton: &mut Automaton, alphabet: &Alphabet) {
    let outside = add_state(automaton, "outside");
    for (from, leaving) in (0..).map(StateId::new).zip(automaton.outgoing()) {
        let read = leaving.iter().flat_map(|&position| automaton.transitions[position].label.0.clone());
        let unread = Label::union(read.collect()).complement(alphabet);
        automaton.transitions.extend(unread.map(|label| Transition { from, label, update: Vec::new(), to: outside }));
        automaton.accept.insert(from, Lit::TRUE);
    }
}

/// Adds the deterministic automaton of the words that have no run to a target, and returns its initial state.
fn add_complement(automaton: &mut Automaton, alphabet: &Alphabet) -> Result<StateId, TooLarge> {
    let expressions = [Expression::Automaton(automaton.clone()), Expression::Complement(ExpressionId(0))];
    let others = automaton_of(&mut Derivatives::new(alphabet, &expressions, &[])?, ExpressionId(1), false)?;
    let (offset, prefix) = (automaton.states.len(), unused_prefix(automaton, "outside"));
    let shifted = |state: StateId| StateId::new(offset + state.index());
    automaton.states.extend(others.states.iter().map(|name| format!("{prefix}{name}")));
    automaton.accept.extend(others.accept.into_iter().map(|(state, target)| (shifted(state), target)));
    let moved = |step: Transition| Transition { from: shifted(step.from), to: shifted(step.to), ..step };
    automaton.transitions.extend(others.transitions.into_iter().map(moved));
    Ok(shifted(others.initial))
}

/// `automaton` with a new initial state, from which a silent move leads to each of `starts`.
fn fork(mut automaton: Automaton, starts: [(StateId, Terms); 2]) -> Automaton {
    let from = add_state(&mut automaton, "start");
    automaton.transitions.extend(starts.map(|(to, update)| Transition { from, label: Label::default(), update, to }));
    Automaton { initial: from, ..automaton }
}

fn add_state(automaton: &mut Automaton, name: &str) -> StateId {
    automaton.states.push(unused_prefix(automaton, name));
    StateId::new(automaton.states.len() - 1)
}

/// `name` with so many primes that the name of no state begins with it.
fn unused_prefix(automaton: &Automaton, name: &str) -> String {
    let primes = |rest: &str| rest.len() - rest.trim_start_matches('\'').len() + 1;
    let needed = automaton.states.iter().filter_map(|state| state.strip_prefix(name)).map(primes).max();
    format!("{name}{}", "'".repeat(needed.unwrap_or(0)))
}
