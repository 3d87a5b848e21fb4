//! Horn clauses, and the evidence that `false` can or cannot be derived from them.
//!
//! The loop `x := 0; while true { x += 2; assert x != 7 }` has one predicate and three clauses:
//!
//! ```text
//! x = 0 -> state(x)        state(x) -> state(x + 2)        state(x) and x = 7 -> false
//! ```
//!
//! Each clause holds for all values of its variables, so two clauses may use one variable of the table.

use serde::{Deserialize, Serialize};

use crate::Int;
use crate::model::formulas::{Formulas, Support};
use crate::model::linear::{Sum, Var};
use crate::model::nodes::Lit;
use crate::model::proof::Proof;

/// A system of clauses. It is *safe* if `false` cannot be derived.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Clauses {
    pub predicates: Vec<Predicate>,
    pub clauses: Vec<Clause>,
}

/// An unknown relation.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Predicate {
    pub name: String,
    /// Distinct shared variables. They give the sorts of the arguments, and an invariant is a formula on them.
    pub parameters: Vec<Var>,
}

/// Wherever the body and the constraint hold, so does the head.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Clause {
    pub body: Vec<Application>,
    pub constraint: Lit,
    /// `None` stands for `false`.
    pub head: Option<Application>,
}

/// A predicate, by its position, with a term for each parameter.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Application {
    pub predicate: usize,
    /// That of a Boolean parameter is 0 or 1: a constant, a Boolean variable, or a choice between the two numbers.
    pub arguments: Vec<Sum>,
}

impl Clause {
    /// The body, and then the head.
    pub fn applications(&self) -> impl Iterator<Item = &Application> {
        self.body.iter().chain(&self.head)
    }

    /// All that the constraint and the arguments mention.
    pub fn support(&self, formulas: &Formulas) -> Support {
        let arguments = self.applications().flat_map(|application| &application.arguments);
        formulas.support_with(&[self.constraint], arguments)
    }

    /// The same clause over another table.
    pub fn renamed(&self, lit: impl Fn(Lit) -> Lit, sum: impl Fn(&Sum) -> Sum) -> Clause {
        let application = |Application { predicate, arguments }: &Application| Application {
            predicate: *predicate,
            arguments: arguments.iter().map(&sum).collect(),
        };
        Clause {
            body: self.body.iter().map(application).collect(),
            constraint: lit(self.constraint),
            head: self.head.as_ref().map(application),
        }
    }
}

/// A formula for each predicate, with which every clause is true.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Invariant {
    /// The table of the literals in `holds`. Its variables are the problem's by name.
    pub formulas: Formulas,
    /// One for each predicate, on its parameters.
    pub holds: Vec<Lit>,
    /// Whether each atom has one variable, which is then checked too.
    pub monadic: bool,
    /// For each clause, that its body and its constraint contradict the negation of its head.
    pub proofs: Vec<Proof>,
}

/// One step of a derivation: a clause with values for its variables. It derives the fact that the head then states.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Inference {
    pub clause: usize,
    /// For each application of the body, the earlier inference that has derived its fact.
    pub premises: Vec<usize>,
    /// One for each named variable that the clause mentions, in the order of the table.
    pub values: Vec<Int>,
}
