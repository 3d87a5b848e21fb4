//! An explicit separator of languages: a DFA, or a union of products of a DFA and a formula.

use sepcert_formats::Answer;
use sepcert_formats::model::answer::{Explicit, Shape};
use sepcert_formats::model::automaton::{Alphabet, Automaton, Label, StateId};
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::problem::Subject;

use super::letters::apart;
use super::wording::grouped;

/// The DFA of an answer, with what it takes to read it.
pub struct ExplicitDfa<'a> {
    pub dfa: &'a Automaton,
    pub alphabet: &'a Alphabet,
    /// The table of its targets.
    pub formulas: &'a Formulas,
    pub has_vectors: bool,
    /// Whether a word has several parts, with the joint between them.
    pub has_joints: bool,
    /// The solver's remark that no DFA with fewer states would do. It is not certified.
    pub is_smallest: bool,
}

/// A transition of a DFA on the joint, or on other letters.
pub struct Arrow {
    pub from: usize,
    pub label: Label,
    pub to: usize,
}

impl<'a> ExplicitDfa<'a> {
    /// `answer` must be reduced.
    pub fn of(answer: &'a Answer) -> Option<ExplicitDfa<'a>> {
        let (Explicit { formulas, shape: Shape::Dfa(dfa), smallest, .. }, Subject::Languages(alphabet, languages)) =
            (answer.separator()?, &answer.problem.subject)
        else {
            return None;
        };
        let has_joints = languages.iter().any(|language| language.groups.len() > 1);
        Some(ExplicitDfa {
            dfa,
            alphabet,
            formulas,
            has_vectors: has_vectors(answer),
            has_joints,
            is_smallest: *smallest,
        })
    }

    /// The transitions by state and letter, with parallel ones merged. The joint has arrows of its own, and none
    /// if no word of the problem has it.
    pub fn arrows(&self) -> Vec<Arrow> {
        let mut arrows = Vec::new();
        for ((from, to), labels) in grouped(self.dfa.transitions.iter().map(|step| ((step.from, step.to), &step.label)))
        {
            let merged = Label::union(labels.iter().flat_map(|label| &label.0).copied().collect());
            let [letters, joint] = apart(&merged, self.alphabet);
            let labels = letters.into_iter().chain(joint.filter(|_| self.has_joints));
            arrows.extend(labels.map(|label| Arrow { from: from.index(), label, to: to.index() }));
        }
        arrows.sort_by_key(|arrow| (arrow.from, arrow.label.0[0]));
        arrows
    }
}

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
