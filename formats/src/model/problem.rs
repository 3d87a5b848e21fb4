//! What is asked, and about what.

use std::borrow::Cow;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::model::automaton::{Alphabet, Language};
use crate::model::clauses::Clauses;
use crate::model::expression::{Description, Expression};
use crate::model::formulas::{Formulas, Sort, Variable};
use crate::model::linear::Var;
use crate::model::nodes::{Lit, Node};

/// A question about a [`Problem`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Question {
    /// Can a monadic formula, a regular language or a recognizable set tell the sides apart?
    Separate,
    /// Is the set defined by a monadic formula?
    Decompose,
    /// Is the language regular? Its automata with counters must be unambiguous.
    Regular,
    /// Is the set or language empty?
    Empty,
    /// Which formula without quantifiers defines the set?
    Eliminate,
    /// Do Horn clauses have an invariant, so that `false` cannot be derived from them?
    Invariant,
}

/// Sets, languages or Horn clauses, as a reader understood them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Problem {
    #[doc(hidden)]
    pub formulas: Arc<Formulas>,
    /// Shared variables that a separator may use freely, ascending.
    #[doc(hidden)]
    pub parameters: Vec<Var>,
    #[doc(hidden)]
    pub subject: Subject,
}

impl Problem {
    /// Whether `var` has one value on all sides: it is a parameter or a shared Boolean.
    #[doc(hidden)]
    pub fn is_exact(&self, var: Var) -> bool {
        matches!(self.formulas.variables[var], Variable::Shared(_, Sort::Bool))
            || self.parameters.binary_search(&var).is_ok()
    }

    /// The sets between which interpolants lie. For [`Question::Empty`] they are the conjuncts of the one
    /// set, in a row, if it has at least two.
    #[doc(hidden)]
    pub fn parts(&self, question: Question) -> Option<Cow<'_, [Set]>> {
        let Subject::Sets(sets) = &self.subject else { return None };
        match (question, &self.formulas.nodes[sets[0].holds]) {
            (Question::Separate, _) => Some(Cow::Borrowed(sets)),
            (Question::Empty, Node::And(conjuncts)) if conjuncts.len() > 1 && !sets[0].holds.is_negated() => {
                let named = conjuncts.iter().zip(1..).map(|(&lit, number)| (format!("conjunct {number}"), lit));
                Some(Cow::Owned(Set::sequence(named)))
            }
            _ => None,
        }
    }
}

/// The sets or languages of a problem: at least two to separate, else one. Or its Horn clauses.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Subject {
    Sets(Vec<Set>),
    Languages(Alphabet, Vec<Language>),
    /// Languages with regular expressions, which are listed once for all of them.
    Patterns(Alphabet, Vec<Expression>, Vec<Description>),
    Clauses(Clauses),
}

/// The values of the shared variables for which some values of the locals satisfy `holds`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Set {
    /// What reports call the set. It has no bearing on a verdict.
    pub name: String,
    pub holds: Lit,
    /// A later set, the parent in the tree of interpolants. The last set alone has none.
    pub parent: Option<usize>,
}

impl Set {
    /// Sets in a row, each the child of the next.
    pub fn sequence(parts: impl IntoIterator<Item = (String, Lit)>) -> Vec<Set> {
        let set = |(position, (name, holds))| Set { name, holds, parent: Some(position + 1) };
        let mut sets: Vec<Set> = parts.into_iter().enumerate().map(set).collect();
        if let Some(root) = sets.last_mut() {
            root.parent = None;
        }
        sets
    }
}
