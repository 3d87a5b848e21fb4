//! Proves that a diagram says what its constraint does.
//!
//! A solver would try every path. This proof has one lemma for each position and partial sum instead: if the earlier
//! summands add up to that, and the node there holds, then so does the constraint. The lemmas are proved from the last
//! summand up. The same with both negated gives the other direction.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::linear::Sum;
use sepcert_formats::model::nodes::{Lit, Nodes};
use sepcert_formats::model::proof::{Step, StepId};

use super::constraint::{Goal, Summand};
use super::{Branch, Diagram};
use crate::explicit::formula::prover::Prover;
use crate::limits::{Budget, Limit};

/// Steps whose last says that the root of `diagram` implies its formula, with both `negated` or neither. There are
/// none if that is so on its face. The `assume` steps are small facts, which are left to a solver.
pub fn implication(diagram: &Diagram, negated: bool, nodes: &mut Nodes, budget: &Budget) -> Result<Vec<Step>, Limit> {
    let mut induction = Induction { diagram, negated, prover: Prover::new(nodes), facts: FxHashMap::default() };
    let summands = &diagram.constraint.summands;
    let mut prefix = summands.iter().fold(Sum::default(), |sum, summand| &sum + &summand.term);
    let mut lemmas = BTreeMap::new();
    for (position, level) in diagram.levels.iter().enumerate().rev() {
        let summand = summands.get(position);
        prefix = summand.map_or(prefix.clone(), |summand| &prefix - &summand.term);
        let below = std::mem::take(&mut lemmas);
        for (total, state) in level {
            budget.check()?;
            let lemma = match summand.filter(|_| !state.branches.is_empty()) {
                Some(summand) => induction.inner(&prefix, total, (state.node, &state.branches), summand, &below),
                None => induction.leaf(&prefix, total, state.node),
            };
            lemmas.insert(total.clone(), lemma);
        }
    }
    let Some(Some(last)) = lemmas.into_values().next() else { return Ok(Vec::new()) };
    induction.prover.log.trim(last);
    Ok(induction.prover.log.steps)
}

struct Induction<'a> {
    diagram: &'a Diagram,
    negated: bool,
    prover: Prover<'a>,
    facts: FxHashMap<Vec<Lit>, Option<StepId>>,
}

impl Induction<'_> {
    /// What a lemma needs of `sum = total`: an upper end, a lower end or both, each with the sign that makes it an upper one.
    fn ends(&self, sum: &Sum, total: &Int) -> Vec<(Int, Sum)> {
        let signs = match (&self.diagram.constraint.goal, self.negated) {
            (Goal::AtMost(_), false) => vec![Int::ONE],
            (Goal::AtMost(_), true) => vec![Int::MINUS_ONE],
            (Goal::Congruent { .. }, _) => vec![Int::ONE, Int::MINUS_ONE],
        };
        signs.into_iter().map(|sign| (sign.clone(), (sum - &total.clone().into()).scaled(&sign))).collect()
    }

    /// The clause that the `ends` and the `premises` imply the formula.
    fn clause(&mut self, ends: &[(Int, Sum)], premises: &[Lit]) -> Vec<Lit> {
        let known = ends.iter().map(|(_, end)| self.prover.atom(end)).chain(premises.iter().copied());
        known.map(|lit| !lit).chain([self.diagram.formula.negated_if(self.negated)]).collect()
    }

    fn fact(&mut self, clause: Vec<Lit>) -> Option<StepId> {
        *self.facts.entry(clause.clone()).or_insert_with(|| self.prover.assume(clause))
    }

    /// The lemma of a node with branches. `below` has those of the next position.
    fn inner(
        &mut self,
        prefix: &Sum,
        total: &Int,
        (node, branches): (Lit, &[Branch]),
        Summand { term, values }: &Summand,
        below: &BTreeMap<Int, Option<StepId>>,
    ) -> Option<StepId> {
        let (ends, next, node) = (self.ends(prefix, total), prefix + term, node.negated_if(self.negated));
        let mut cases = Vec::new();
        for Branch { formula, ends: [first, last] } in branches {
            let (value, reached) = if self.negated { first } else { last };
            let range = [values[first.0].at_least, values[last.0].at_most];
            // A negated node denies each branch, so the case is that the summand is in the range of this one.
            let mut steps = Vec::from_iter(self.prover.gate(node).filter(|_| self.negated));
            steps.extend(self.prover.gate(formula.negated_if(self.negated)));
            let owns = self.ends(term, &values[*value].amount);
            for (((sign, before), (_, own)), (_, after)) in ends.iter().zip(owns).zip(self.ends(&next, reached)) {
                let bound = self.prover.atom(&own);
                steps.extend(self.fact(vec![!range[usize::from(sign.is_positive())], bound]));
                steps.push(self.prover.add_up([before, &own], &after));
            }
            steps.extend(below[reached]);
            let premises = if self.negated { vec![node, range[0], range[1]] } else { vec![*formula] };
            let clause = self.clause(&ends, &premises);
            cases.extend(self.prover.propagate(clause, steps));
        }
        cases.extend(self.prover.gate(node).filter(|_| !self.negated));
        let clause = self.clause(&ends, &[node]);
        self.prover.propagate(clause, cases)
    }

    /// The lemma of a node that is `true` or `false`.
    fn leaf(&mut self, prefix: &Sum, total: &Int, node: Lit) -> Option<StepId> {
        let ends = self.ends(prefix, total);
        let clause = self.clause(&ends, &[node.negated_if(self.negated)]);
        let Goal::Congruent { remainder, modulus, offset, .. } = &self.diagram.constraint.goal else {
            return self.fact(clause);
        };
        // The remainder of the whole differs from the sum of the summands by a multiple of the modulus. So the atoms on
        // their difference are rounded, and the range of the remainder shrinks to one value.
        let (residue, mut steps) = ((total + offset).modulo(modulus), Vec::new());
        let exact = self.ends(remainder, &residue);
        for (position, (sign, end)) in exact.iter().enumerate() {
            let extreme = if sign.is_positive() { modulus - Int::ONE } else { Int::ZERO };
            let (range, difference) = (&self.ends(remainder, &extreme)[position].1, end - &ends[position].1);
            let bound = self.prover.atom(range);
            steps.extend(self.fact(vec![bound]));
            steps.push(self.prover.add_up([range, &ends[1 - position].1], &difference));
            steps.push(self.prover.add_up([&difference, &ends[position].1], end));
        }
        let conclusion = self.clause(&exact, &[node.negated_if(self.negated)]);
        steps.extend(self.fact(conclusion));
        self.prover.propagate(clause, steps)
    }
}
