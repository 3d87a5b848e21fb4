//! Decomposes a constraint on one long sum into a decision diagram.
//!
//! `x + 2*y + 3*z + 4*w <= 100` over N, a congruence of such a sum, and a count of Booleans all need
//! very many boxes. But what the later summands must satisfy depends only on the sum of the earlier
//! ones. So the diagram has one node for each position and partial sum, and its paths share them.
//!
//! A solver would try every path to prove the diagram right. So each node comes with a lemma that says
//! what it means, such as `3*z + 4*w <= 95`, and the lemmas are proved from the last summand up.

use std::collections::{BTreeMap, BTreeSet};

use sepcert_formats::Int;
use sepcert_formats::model::formulas::{Formulas, Variable};
use sepcert_formats::model::linear::{Sum, Terms, Var};
use sepcert_formats::model::nodes::{Lit, Node};

use super::structure::{is_flag_literal, is_natural, literals_below};
use super::widening::SMALL_MODULUS;
use super::workspace::{Diagram, Lemma, Workspace};
use crate::budget::Limit;
use crate::oracle::{Oracle, Refutation};
use crate::slicing::Slices;

/// A shorter sum is left to boxes, which are easier to read.
const SHORTEST_SUM: usize = 4;
/// The most steps from a partial sum to the next that the lemmas of one diagram speak of.
const MAX_STEPS: usize = 60_000;

/// A term on one variable, with its values in ascending order.
struct Summand {
    term: Sum,
    values: Vec<Value>,
}

/// A value of a summand, and the monadic formulas that say that the summand is at least and at most that.
/// The last value of an unbounded summand stands for all larger ones.
struct Value {
    amount: Int,
    at_least: Lit,
    at_most: Lit,
}

/// What the sum of the summands must satisfy.
enum Goal {
    AtMost(Int),
    /// It has this residue, which is the second number, modulo the first.
    Congruent(Int, Int),
}

impl Workspace<'_> {
    /// A monadic formula that is equivalent to `formula`, if that is a bound on a long sum or a
    /// congruence of one, and the diagram is small. Its lemmas are added to the workspace.
    pub(super) fn diagram(&mut self, formula: Lit) -> Option<Lit> {
        let table = &mut self.table;
        let (summands, goal) = bounded_sum(table, formula).or_else(|| congruence(table, formula))?;
        let sums = partial_sums(&summands, &goal)?;
        // A node is named by what the rest of the sum may at most be, or by the residue that it must have.
        let need = |before: &Int| match &goal {
            Goal::AtMost(bound) => bound - before,
            Goal::Congruent(modulus, residue) => (residue - before).modulo(modulus),
        };
        let (mut below, mut rest) = (BTreeMap::<Int, Lit>::new(), Sum::default());
        let (mut totals, mut lemmas) = (BTreeSet::from([Int::ZERO]), Vec::new());
        for (position, sums) in sums.iter().enumerate().rev() {
            let summand = summands.get(position);
            if let Some(Summand { term, values }) = summand {
                rest = &rest + term;
                if let Goal::Congruent(..) = goal {
                    totals =
                        totals.iter().flat_map(|total| values.iter().map(move |value| total + &value.amount)).collect();
                }
            }
            let cases = Vec::from_iter(summand.iter().flat_map(|summand| &summand.values).map(|value| value.at_most));
            let mut level = BTreeMap::new();
            for needed in BTreeSet::from_iter(sums.iter().map(need)) {
                let child = |value: &Value| {
                    let next = &needed - &value.amount;
                    let next = if let Goal::Congruent(modulus, _) = &goal { next.modulo(modulus) } else { next };
                    below.get(&next).copied().unwrap_or(Lit::FALSE)
                };
                let meaning = match &goal {
                    Goal::AtMost(_) => table.nodes.le(&rest, &needed.clone().into()),
                    Goal::Congruent(modulus, _) => {
                        let fitting = totals.iter().filter(|total| total.modulo(modulus) == needed);
                        let cases = fitting.map(|total| table.nodes.equal(&rest, &total.clone().into())).collect();
                        table.nodes.or(cases)
                    }
                };
                let node = summand.map_or(meaning, |summand| branch(table, &summand.values, child, &goal));
                lemmas.push(Lemma { node, meaning, cases: cases.clone() });
                level.insert(needed, node);
            }
            below = level;
        }
        let root = below.into_values().next()?;
        lemmas.push(Lemma { node: root, meaning: formula.negated_if(formula.is_negated()), cases: Vec::new() });
        self.diagrams.push(Diagram { root, lemmas });
        Some(root.negated_if(formula.is_negated()))
    }

    /// Refutes `claim` with the help of the lemmas of the diagrams, if there are any.
    pub(super) fn refute_by_lemmas(&self, claim: Lit) -> Result<Option<Refutation>, Limit> {
        if self.diagrams.is_empty() {
            return Ok(None);
        }
        let mut oracle = Oracle::new(&self.table, Lit::TRUE, self.budget);
        let occurring = literals_below(&self.table, claim);
        for Diagram { root, lemmas } in &self.diagrams {
            // The claim needs each lemma only in the direction in which it has the root.
            for negated in [false, true].into_iter().filter(|&negated| occurring.contains(&root.negated_if(negated))) {
                for Lemma { node, meaning, cases } in lemmas.iter().filter(|lemma| lemma.node != lemma.meaning) {
                    oracle.learn(&self.table, &[node.negated_if(negated), meaning.negated_if(!negated)], cases)?;
                }
            }
        }
        oracle.assert(&self.table, claim);
        oracle.into_refutation(&self.table, claim, &Slices::default())
    }
}

/// The node that leads to `child(value)` for each value. Neighbours with one child share a branch.
fn branch(table: &mut Formulas, values: &[Value], child: impl Fn(&Value) -> Lit, goal: &Goal) -> Lit {
    // Under a bound, whatever may follow a large value may follow a smaller one too.
    let at_least = |value: &Value| if let Goal::AtMost(_) = goal { Lit::TRUE } else { value.at_least };
    let runs = values.chunk_by(|a, b| child(a) == child(b));
    let branches = runs.map(|run| table.nodes.and(vec![at_least(&run[0]), run[run.len() - 1].at_most, child(&run[0])]));
    let branches = branches.collect();
    table.nodes.or(branches)
}

/// For each position, and for the end, the sums of the earlier summands with which the goal is still in reach.
fn partial_sums(summands: &[Summand], goal: &Goal) -> Option<Vec<BTreeSet<Int>>> {
    let (mut sums, mut steps) = (vec![BTreeSet::from([Int::ZERO])], 0);
    let mut least_rest: Int = summands.iter().map(|summand| summand.values[0].amount.clone()).sum();
    for Summand { values, .. } in summands {
        let before = &sums[sums.len() - 1];
        steps += before.len() * values.len();
        if steps > MAX_STEPS {
            return None;
        }
        least_rest -= values[0].amount.clone();
        let after = before.iter().flat_map(|sum| values.iter().map(move |value| sum + &value.amount));
        sums.push(after.filter(|sum| !matches!(goal, Goal::AtMost(bound) if sum + &least_rest > *bound)).collect());
    }
    Some(sums)
}

/// Reads the node of `formula` as a bound on positive multiples of naturals, and on choices between two
/// constants by a Boolean.
fn bounded_sum(table: &mut Formulas, formula: Lit) -> Option<(Vec<Summand>, Goal)> {
    let Node::AtMost(terms, bound) = table.nodes[formula].clone() else { return None };
    let (mut summands, mut naturals, mut room) = (Vec::new(), Terms::new(), bound.clone());
    for (var, factor) in long(&terms)? {
        match &table.variables[*var] {
            _ if is_natural(table, *var) && factor.is_positive() => naturals.push((*var, factor.clone())),
            Variable::Choice(flag, then, otherwise)
                if is_flag_literal(table, *flag) && then.terms.is_empty() && otherwise.terms.is_empty() =>
            {
                let mut cases = [(factor * &then.constant, *flag), (factor * &otherwise.constant, !*flag)];
                cases.sort_unstable();
                let [(low, is_low), (high, is_high)] = cases;
                room -= low.clone();
                let low = Value { amount: low, at_least: Lit::TRUE, at_most: is_low };
                let values = vec![low, Value { amount: high, at_least: is_high, at_most: Lit::TRUE }];
                summands.push(Summand { term: Sum::from(*var).scaled(factor), values });
            }
            _ => return None,
        }
    }
    let mut values_left = MAX_STEPS as i64;
    for (var, factor) in naturals {
        let too_much = (room.div_floor(&factor).word()?.max(0)).checked_add(1).filter(|count| *count < values_left)?;
        values_left -= too_much;
        summands.push(stepping(table, &var.into(), &factor, too_much));
    }
    Some((summands, Goal::AtMost(bound)))
}

/// Reads the node of `formula` as `sum % modulus = residue`, where the sum is of shared variables.
fn congruence(table: &mut Formulas, formula: Lit) -> Option<(Vec<Summand>, Goal)> {
    let Node::And(halves) = &table.nodes[formula] else { return None };
    let Node::AtMost(terms, _) = &table.nodes[*halves.first()?] else { return None };
    let Variable::Quotient(dividend, modulus) = table.variables[terms.last()?.0].clone() else { return None };
    let size = modulus.word().filter(|size| *size <= SMALL_MODULUS)?;
    if !long(&dividend.terms)?.iter().all(|(var, _)| table.variables[*var].is_shared()) {
        return None;
    }
    let remainder = table.remainder(&dividend, &modulus);
    let residue = (0..size)
        .map(Int::from)
        .find(|r| table.nodes.equal(&remainder, &r.clone().into()).index() == formula.index())?;
    let summand = |(var, factor): &(Var, Int)| {
        let own = table.remainder(&Sum::from(*var).scaled(&factor.modulo(&modulus)), &modulus);
        stepping(table, &own, &Int::ONE, size - 1)
    };
    let summands = dividend.terms.iter().map(summand).collect();
    Some((summands, Goal::Congruent(modulus.clone(), (residue - dividend.constant).modulo(&modulus))))
}

/// Whether `lit` is an inequality that is long enough for a diagram.
pub fn is_long_atom(table: &Formulas, lit: Lit) -> bool {
    matches!(&table.nodes[lit], Node::AtMost(terms, _) if long(terms).is_some())
}

fn long(terms: &Terms) -> Option<&Terms> {
    (terms.len() >= SHORTEST_SUM).then_some(terms)
}

/// The summand `factor * base`, where `base` takes the values from 0 to `last`.
fn stepping(table: &mut Formulas, base: &Sum, factor: &Int, last: i64) -> Summand {
    let mut at_most = |count: i64| match count {
        ..0 => Lit::FALSE,
        _ if count == last => Lit::TRUE,
        _ => table.nodes.le(base, &Int::from(count).into()),
    };
    let value = |count: i64| Value {
        amount: factor * Int::from(count),
        at_least: !at_most(count - 1),
        at_most: at_most(count),
    };
    Summand { term: base.scaled(factor), values: (0..=last).map(value).collect() }
}
