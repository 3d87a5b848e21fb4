//! An explicit separator of languages: a DFA, or a union of products of a DFA and a formula.

use sepcert_formats::Answer;
use sepcert_formats::model::automaton::{Automaton, StateId};
use sepcert_formats::model::nodes::Lit;

use super::wording::grouped;

/// Whether the words come with vectors, as in a rational subset.
pub fn has_vectors(answer: &Answer) -> bool {
    answer.problem.formulas.variables.iter().any(|(_, variable)| variable.is_shared())
}

/// The states that accept some vector.
pub fn accepting(dfa: &Automaton) -> Vec<StateId> {
    dfa.accept.iter().filter(|(_, target)| **target != Lit::FALSE).map(|(state, _)| *state).collect()
}

/// Each target, with the states that have it: the words that end there, times the target's vectors.
pub fn products(dfa: &Automaton) -> Vec<(Lit, Vec<StateId>)> {
    grouped(accepting(dfa).into_iter().map(|state| (dfa.target(state), state)))
}
