//! Reads a formula as a constraint on a sum of terms that each have one variable and few values.

use sepcert_formats::Int;
use sepcert_formats::model::formulas::{Formulas, Variable};
use sepcert_formats::model::linear::{Sum, Terms, Var};
use sepcert_formats::model::nodes::{Lit, Node};

use crate::explicit::formula::structure::{is_flag_literal, is_natural};
use crate::explicit::formula::widening::SMALL_MODULUS;

/// A shorter sum is left to boxes, which are easier to read.
const SHORTEST_SUM: usize = 4;
/// The most values of all summands together.
const MAX_VALUES: i64 = 60_000;

pub struct Constraint {
    pub summands: Vec<Summand>,
    pub goal: Goal,
}

/// A term on one variable, with its values in ascending order.
pub struct Summand {
    pub term: Sum,
    pub values: Vec<Value>,
}

/// A value of a summand, and the monadic formulas that say that the summand is at least and at most that.
/// The last value of an unbounded summand stands for all larger ones.
pub struct Value {
    pub amount: Int,
    pub at_least: Lit,
    pub at_most: Lit,
}

/// What the sum of the summands must satisfy.
pub enum Goal {
    AtMost(Int),
    /// With `offset` added, it has this `residue`. The formula says so of its own term `remainder`.
    Congruent {
        remainder: Sum,
        modulus: Int,
        offset: Int,
        residue: Int,
    },
}

impl Constraint {
    /// What the node of `formula` says, if that is a bound on a long sum or a congruence of one.
    pub fn of(table: &mut Formulas, formula: Lit) -> Option<Constraint> {
        bounded_sum(table, formula).or_else(|| congruence(table, formula))
    }
}

/// Reads the node of `formula` as a bound on positive multiples of naturals, and on choices between two
/// constants by a Boolean.
fn bounded_sum(table: &mut Formulas, formula: Lit) -> Option<Constraint> {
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
    let mut values_left = MAX_VALUES;
    for (var, factor) in naturals {
        let too_much = (room.div_floor(&factor).word()?.max(0)).checked_add(1).filter(|count| *count < values_left)?;
        values_left -= too_much;
        summands.push(stepping(table, &var.into(), &factor, too_much));
    }
    Some(Constraint { summands, goal: Goal::AtMost(bound) })
}

/// Reads the node of `formula` as `sum % modulus = residue`, where the sum is of shared variables.
fn congruence(table: &mut Formulas, formula: Lit) -> Option<Constraint> {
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
    Some(Constraint { summands, goal: Goal::Congruent { remainder, modulus, offset: dividend.constant, residue } })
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
