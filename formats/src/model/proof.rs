//! Refutations: lists of clauses, each justified by one of six rules, that end in the empty one.

use serde::{Deserialize, Serialize};

use crate::Int;
use crate::model::automaton::StateId;
use crate::model::nodes::{Lit, Node};

/// A step: a position in [`Proof::steps`], from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct StepId(pub u32);

impl StepId {
    #[inline]
    pub fn new(index: usize) -> StepId {
        StepId(u32::try_from(index).expect("a proof fits in memory"))
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A clause, the first field, and why it holds.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Step {
    /// The clause is a conjunct of the query.
    Assume(Vec<Lit>),
    /// The clause is part of the definition of its first literal's node.
    Gate(Vec<Lit>),
    /// The negated literals, each scaled by its multiplier, sum to `0 <= c` with `c < 0`.
    Farkas(Vec<Lit>, Vec<Int>),
    /// On the given side, no run leaves one of these states or some run enters them.
    Connect(Vec<Lit>, usize, Vec<StateId>),
    /// On the given side, the first prefix is longer than the second or has no more letters of the given class.
    Prefix(Vec<Lit>, usize, Box<[Prefix; 2]>, usize),
    /// Unit propagation through these earlier steps refutes the negation of the clause.
    Resolve(Vec<Lit>, Vec<StepId>),
}

/// The part of the word that a path reads before it leaves some states for good.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Prefix {
    /// States of one block, its start among them.
    pub states: Vec<StateId>,
    /// Whether the letter on which the path leaves them counts too.
    pub leaving: bool,
}

impl Step {
    #[inline]
    pub fn clause(&self) -> &[Lit] {
        match self {
            Step::Assume(clause)
            | Step::Gate(clause)
            | Step::Farkas(clause, _)
            | Step::Connect(clause, ..)
            | Step::Prefix(clause, ..)
            | Step::Resolve(clause, _) => clause,
        }
    }

    pub fn clause_mut(&mut self) -> &mut Vec<Lit> {
        match self {
            Step::Assume(clause)
            | Step::Gate(clause)
            | Step::Farkas(clause, _)
            | Step::Connect(clause, ..)
            | Step::Prefix(clause, ..)
            | Step::Resolve(clause, _) => clause,
        }
    }

    /// The name of the rule.
    pub fn rule(&self) -> &'static str {
        match self {
            Step::Assume(..) => "assume",
            Step::Gate(..) => "gate",
            Step::Farkas(..) => "farkas",
            Step::Connect(..) => "connect",
            Step::Prefix(..) => "prefix",
            Step::Resolve(..) => "resolve",
        }
    }
}

/// A refutation of a query, over the query's variables and nodes of its own.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Proof {
    pub nodes: Vec<Node>,
    pub steps: Vec<Step>,
}
