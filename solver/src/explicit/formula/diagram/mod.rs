//! Decomposes a constraint on one long sum into a decision diagram.
//!
//! `x + 2*y + 3*z + 4*w <= 100` over N, a congruence of such a sum, and a count of Booleans all need
//! very many boxes. But what the later summands must satisfy depends only on the sum of the earlier
//! ones. So the diagram has one node for each position and partial sum, and its paths share them.
//!
//! Read `constraint` first, which recognises such a formula, then this file, and then `proof`.

mod constraint;
mod proof;

use std::collections::{BTreeMap, BTreeSet};

use sepcert_formats::Int;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::nodes::{Lit, Nodes};

pub use self::constraint::is_long_atom;
use self::constraint::{Constraint, Goal, Value};
use super::structure::literals_below;
use crate::limits::{Budget, Limit};
use crate::queries::oracle::{Oracle, Refutation};
use crate::queries::slicing::Slices;

/// The most steps from a partial sum to the next in one diagram.
const MAX_STEPS: usize = 60_000;

pub struct Diagram {
    /// The formula, which is not negated, and what it says.
    formula: Lit,
    constraint: Constraint,
    /// For each position, and for the end: the state at each sum of the earlier summands.
    levels: Vec<BTreeMap<Int, State>>,
}

/// The disjunction of some branches, or `true` or `false` with none.
struct State {
    node: Lit,
    branches: Vec<Branch>,
}

/// A run of values of one summand, and what must hold after them.
struct Branch {
    formula: Lit,
    /// For the first and the last value: its position, and the sum that it leads to.
    ends: [(usize, Int); 2],
}

impl Diagram {
    /// The diagram of the node of `formula`, if that is a bound on a long sum or a congruence of one, and the diagram is small.
    pub fn new(table: &mut Formulas, formula: Lit) -> Option<Diagram> {
        let constraint = Constraint::of(table, formula)?;
        let (hopeless, mut levels) = (hopeless_sums(&constraint), Vec::<BTreeMap<Int, State>>::new());
        for (position, sums) in partial_sums(&constraint, &hopeless)?.into_iter().enumerate().rev() {
            let state = |sum: &Int, nodes: &mut Nodes| {
                let holds = match (&constraint.goal, levels.last()) {
                    _ if hopeless[position].as_ref().is_some_and(|hopeless| sum >= hopeless) => false,
                    (goal, Some(below)) => {
                        let reached = |value: &Value| capped(sum + &value.amount, &hopeless[position + 1]);
                        return State::new(&constraint.summands[position].values, reached, below, goal, nodes);
                    }
                    (Goal::AtMost(_), None) => true,
                    (Goal::Congruent { modulus, offset, residue, .. }, None) => {
                        (sum + offset).modulo(modulus) == *residue
                    }
                };
                State { node: Lit::TRUE.negated_if(!holds), branches: Vec::new() }
            };
            let level = sums.into_iter().map(|sum| (sum.clone(), state(&sum, &mut table.nodes))).collect();
            levels.push(level);
        }
        levels.reverse();
        Some(Diagram { formula: Lit::new(formula.index()), constraint, levels })
    }

    /// The monadic formula.
    pub fn root(&self) -> Lit {
        self.levels[0][&Int::ZERO].node
    }
}

impl State {
    /// The state from which each of `values` leads to the state of `below` at the sum `reached`.
    fn new(
        values: &[Value],
        reached: impl Fn(&Value) -> Int,
        below: &BTreeMap<Int, State>,
        goal: &Goal,
        nodes: &mut Nodes,
    ) -> State {
        // Under a bound, whatever may follow a large value may follow a smaller one too. So a branch needs
        // no lower end, and neighbours with one child can share it.
        let is_bound = matches!(goal, Goal::AtMost(_));
        let ends = Vec::from_iter(values.iter().map(reached).enumerate());
        let branch = |run: &[(usize, Int)]| {
            let [first, last] = [run[0].clone(), run[run.len() - 1].clone()];
            let at_least = if is_bound { Lit::TRUE } else { values[first.0].at_least };
            Branch {
                formula: nodes.and(vec![at_least, values[last.0].at_most, below[&first.1].node]),
                ends: [first, last],
            }
        };
        let branches =
            Vec::from_iter(ends.chunk_by(|a, b| is_bound && below[&a.1].node == below[&b.1].node).map(branch));
        State { node: nodes.or(branches.iter().map(|branch| branch.formula).collect()), branches }
    }
}

/// Refutes `claim` with the help of the proofs of the `diagrams` in it, if there are any.
pub fn refute(
    claim: Lit,
    diagrams: &[Diagram],
    table: &mut Formulas,
    budget: &Budget,
) -> Result<Option<Refutation>, Limit> {
    if diagrams.is_empty() {
        return Ok(None);
    }
    let mut oracle = Oracle::new(table, Lit::TRUE, budget);
    let occurring = literals_below(table, claim);
    for diagram in diagrams {
        // The claim needs the equivalence only in the direction in which it has the root.
        for negated in
            [false, true].into_iter().filter(|&negated| occurring.contains(&diagram.root().negated_if(negated)))
        {
            let steps = proof::implication(diagram, negated, &mut table.nodes, budget)?;
            oracle.learn(table, steps)?;
        }
    }
    oracle.assert(table, claim);
    oracle.into_refutation(table, claim, &Slices::default())
}

/// For each position, and for the end: the least sum of the earlier summands with which a bound is out of reach.
fn hopeless_sums(Constraint { summands, goal }: &Constraint) -> Vec<Option<Int>> {
    let mut sums = vec![if let Goal::AtMost(bound) = goal { Some(bound + Int::ONE) } else { None }];
    for summand in summands.iter().rev() {
        sums.push(sums[sums.len() - 1].as_ref().map(|later| later - &summand.values[0].amount));
    }
    sums.reverse();
    sums
}

/// One state stands for all hopeless sums.
fn capped(sum: Int, hopeless: &Option<Int>) -> Int {
    hopeless.clone().filter(|hopeless| *hopeless < sum).unwrap_or(sum)
}

/// For each position, and for the end, the sums of the earlier summands.
fn partial_sums(constraint: &Constraint, hopeless: &[Option<Int>]) -> Option<Vec<BTreeSet<Int>>> {
    let (mut sums, mut steps) = (vec![BTreeSet::from([Int::ZERO])], 0);
    for (summand, hopeless) in constraint.summands.iter().zip(&hopeless[1..]) {
        let before = &sums[sums.len() - 1];
        steps += before.len() * summand.values.len();
        if steps > MAX_STEPS {
            return None;
        }
        let after = before.iter().flat_map(|sum| summand.values.iter().map(move |value| sum + &value.amount));
        sums.push(after.map(|sum| capped(sum, hopeless)).collect());
    }
    Some(sums)
}
