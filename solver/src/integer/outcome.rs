//! What the solver answers.

use sepcert_formats::Int;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Node;
use sepcert_formats::model::proof::{Step, StepId};

/// Integers that satisfy all that was asserted.
pub struct Solution(pub(super) Vec<Int>);

impl Solution {
    pub fn value(&self, var: Var) -> &Int {
        const ZERO: &Int = &Int::ZERO;
        self.0.get(var.index()).unwrap_or(ZERO)
    }
}

pub enum Outcome {
    Solved(Solution),
    Refuted,
    /// The allowance of work was too small.
    Undecided,
}

impl Outcome {
    /// The solution of an attempt whose allowance had no end.
    pub fn decided(self) -> Option<Solution> {
        match self {
            Outcome::Solved(solution) => Some(solution),
            Outcome::Refuted => None,
            Outcome::Undecided => unreachable!("an endless allowance is never used up"),
        }
    }
}

/// The next piece of a proof that grows from query to query.
///
/// Its nodes and steps are numbered as if appended to those of all earlier increments of the same solver.
pub struct Increment {
    pub nodes: Vec<Node>,
    pub steps: Vec<Step>,
    /// The step whose clause has the negations of the assumptions that were needed, in this increment or an earlier
    /// one. There is none if those are a literal and its negation.
    pub conclusion: Option<StepId>,
}
