//! Small quantifier-free conditions on counters, written as infix formulas.

use std::fmt::{self, Display, Formatter};

use proptest::collection::vec;
use proptest::prelude::*;

use super::{dot, joined};

/// The largest size of a coefficient in a random condition.
pub const MAX_COEFFICIENT: i64 = 2;
/// The largest size of a constant in a random condition.
pub const MAX_CONSTANT: i64 = 3;

/// What an atom says about a linear form.
#[derive(Clone, Copy, Debug)]
pub enum Test {
    AtMost(i64),
    Equal(i64),
    Unequal(i64),
    Multiple(i64),
}

/// A disjunction of conjunctions of tests on forms in `x0`, `x1`, ...
#[derive(Clone, Debug)]
pub struct Condition(pub Vec<Vec<(Vec<i64>, Test)>>);

impl Condition {
    /// All of `counters` counters are 0.
    pub fn zero(counters: usize) -> Condition {
        (0..counters).fold(Condition(vec![vec![]]), |condition, counter| condition.and_equal(counter, 0))
    }

    /// This condition, and that `counter` has `value`.
    pub fn and_equal(mut self, counter: usize, value: i64) -> Condition {
        let unit = Vec::from_iter((0..=counter).map(|other| i64::from(other == counter)));
        self.0.iter_mut().for_each(|conjunction| conjunction.push((unit.clone(), Test::Equal(value))));
        self
    }

    pub fn holds(&self, counters: &[i64]) -> bool {
        let passes = |(form, test): &(Vec<i64>, Test)| match *test {
            Test::AtMost(bound) => dot(form, counters) <= bound,
            Test::Equal(value) => dot(form, counters) == value,
            Test::Unequal(value) => dot(form, counters) != value,
            Test::Multiple(modulus) => dot(form, counters) % modulus == 0,
        };
        self.0.iter().any(|conjunction| conjunction.iter().all(passes))
    }
}

impl Display for Condition {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let atom = |(form, test): &(Vec<i64>, Test)| {
            let sum = joined(form.iter().enumerate().map(|(index, a)| format!("({a})*x{index}")), " + ");
            match test {
                Test::AtMost(bound) => format!("{sum} <= {bound}"),
                Test::Equal(value) => format!("{sum} = {value}"),
                Test::Unequal(value) => format!("{sum} != {value}"),
                Test::Multiple(modulus) => format!("({sum}) % {modulus} = 0"),
            }
        };
        f.write_str(&joined(self.0.iter().map(|conjunction| joined(conjunction.iter().map(atom), " && ")), " || "))
    }
}

pub fn condition(counters: usize) -> impl Strategy<Value = Condition> + Clone {
    let constant = -MAX_CONSTANT..=MAX_CONSTANT;
    let test = prop_oneof![
        3 => constant.clone().prop_map(Test::AtMost),
        3 => constant.clone().prop_map(Test::Equal),
        1 => constant.prop_map(Test::Unequal),
        1 => (2..=MAX_CONSTANT).prop_map(Test::Multiple),
    ];
    vec(vec((vec(-MAX_COEFFICIENT..=MAX_COEFFICIENT, counters), test), 1..=2), 1..=2).prop_map(Condition)
}
