//! Regular expressions, the languages that are described with them, and what is left of them after some letters.

use serde::{Deserialize, Serialize};

use crate::model::automaton::{Automaton, Label, Language, StateId};
use crate::model::linear::Var;
use crate::model::nodes::Lit;

/// An expression: a position in the list of a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct ExpressionId(pub usize);

/// A regular expression. Its parts come before it in the list.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Expression {
    EmptyWord,
    /// One letter of the label.
    Letters(Label),
    Concat(ExpressionId, ExpressionId),
    /// With no part, it matches nothing.
    Union(Vec<ExpressionId>),
    /// With no part, it matches everything.
    Intersection(Vec<ExpressionId>),
    Complement(ExpressionId),
    /// The part, at least and at most so many times.
    Repeat(ExpressionId, u64, Option<u64>),
    /// The words of an automaton that has no updates, and whose targets are `true`.
    Automaton(Automaton),
}

impl Expression {
    pub fn parts(&self) -> Vec<ExpressionId> {
        match self {
            Expression::Concat(first, second) => vec![*first, *second],
            Expression::Union(parts) | Expression::Intersection(parts) => parts.clone(),
            Expression::Complement(part) | Expression::Repeat(part, ..) => vec![*part],
            Expression::EmptyWord | Expression::Letters(_) | Expression::Automaton(_) => Vec::new(),
        }
    }

    /// The same expression, with the `image` of each part.
    pub fn renamed(&self, image: impl Fn(ExpressionId) -> ExpressionId) -> Expression {
        let all = |parts: &[ExpressionId]| parts.iter().copied().map(&image).collect();
        match self {
            Expression::Concat(first, second) => Expression::Concat(image(*first), image(*second)),
            Expression::Union(parts) => Expression::Union(all(parts)),
            Expression::Intersection(parts) => Expression::Intersection(all(parts)),
            Expression::Complement(part) => Expression::Complement(image(*part)),
            Expression::Repeat(part, least, most) => Expression::Repeat(image(*part), *least, *most),
            Expression::EmptyWord | Expression::Letters(_) | Expression::Automaton(_) => self.clone(),
        }
    }

    /// Whether it matches the empty word, given whether each `part` does.
    pub fn matches_empty(&self, part: impl Fn(ExpressionId) -> bool) -> bool {
        match self {
            Expression::EmptyWord => true,
            Expression::Letters(_) => false,
            Expression::Concat(first, second) => part(*first) && part(*second),
            Expression::Union(parts) => parts.iter().copied().any(part),
            Expression::Intersection(parts) => parts.iter().copied().all(part),
            Expression::Complement(inner) => !part(*inner),
            Expression::Repeat(inner, least, most) => {
                (*least == 0 || part(*inner)) && most.is_none_or(|most| *least <= most)
            }
            Expression::Automaton(automaton) => automaton.accepts_silently()[automaton.initial.index()],
        }
    }
}

/// For each expression of a well-formed list, whether it matches the empty word.
pub fn match_empty(expressions: &[Expression]) -> Vec<bool> {
    let mut known = Vec::with_capacity(expressions.len());
    for expression in expressions {
        known.push(expression.matches_empty(|part| known[part.0]));
    }
    known
}

/// An expression that is tried on the whole word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Test {
    pub expression: ExpressionId,
    /// Without a counter, the word must match. With one, a match adds 1 to it, and the empty word is no match.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub counter: Option<Var>,
}

/// A language in which automata and tests read the same word, and the counters then satisfy `constraint`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Description {
    pub counters: Vec<Var>,
    pub automata: Vec<Automaton>,
    /// There is at least one.
    pub tests: Vec<Test>,
    pub constraint: Lit,
    /// What reports call the pieces of a text between its [separators](crate::model::automaton::Alphabet::SEPARATOR):
    /// the `String` constants of a script. It has no bearing on a verdict.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub strings: Vec<String>,
}

impl Description {
    /// The language that has `more` automata in the place of the tests.
    pub fn language(&self, more: Vec<Automaton>) -> Language {
        let automata = (1..=self.automata.len()).map(|number| format!("automaton {number}"));
        let names = automata.chain((1..=more.len()).map(|number| format!("pattern {number}"))).collect();
        let group = self.automata.iter().cloned().chain(more).collect();
        Language { counters: self.counters.clone(), groups: vec![group], constraint: self.constraint, names }
    }
}

/// A derivative: a position in a list of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct DerivativeId(pub u32);

impl DerivativeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// What may be left to match of an expression or an automaton. Its parts come before it in the list.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Derivative {
    /// The empty word.
    Done,
    /// Every word.
    All,
    Expression(ExpressionId),
    Repeat(ExpressionId, u64, Option<u64>),
    /// The words that an automaton accepts from a state. That of expression `n` has the number `n`, and the automata
    /// of the group follow the last expression.
    State(usize, StateId),
    Concat(DerivativeId, DerivativeId),
    Both(DerivativeId, DerivativeId),
    AnyOf(Vec<DerivativeId>),
    NoneOf(Vec<DerivativeId>),
}

impl Derivative {
    pub fn parts(&self) -> Vec<DerivativeId> {
        match self {
            Derivative::Concat(first, second) | Derivative::Both(first, second) => vec![*first, *second],
            Derivative::AnyOf(parts) | Derivative::NoneOf(parts) => parts.clone(),
            _ => Vec::new(),
        }
    }

    /// The same derivative, with the `image` of each part.
    pub fn renamed(&self, image: impl Fn(DerivativeId) -> DerivativeId) -> Derivative {
        let all = |parts: &[DerivativeId]| parts.iter().copied().map(&image).collect();
        match self {
            Derivative::Concat(first, second) => Derivative::Concat(image(*first), image(*second)),
            Derivative::Both(first, second) => Derivative::Both(image(*first), image(*second)),
            Derivative::AnyOf(parts) => Derivative::AnyOf(all(parts)),
            Derivative::NoneOf(parts) => Derivative::NoneOf(all(parts)),
            leaf => leaf.clone(),
        }
    }
}

/// States of a product that hold its start, that no letter leaves, and of which none accepts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ClosedSet {
    pub group: usize,
    /// The factors of the product, by their positions among the automata of the group and then its tests.
    pub members: Vec<usize>,
    pub derivatives: Vec<Derivative>,
    /// Each has one derivative for each member, and stands for the words that all of those match.
    pub states: Vec<Vec<DerivativeId>>,
}
