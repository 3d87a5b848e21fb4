//! Variables and linear sums.

use std::ops::{Add, Sub};

use serde::{Deserialize, Serialize};

use crate::Int;

/// An integer variable: a position in a table of variables, from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Var(pub u32);

impl Var {
    #[inline]
    pub fn new(index: usize) -> Var {
        Var(u32::try_from(index).expect("a table of variables fits in memory"))
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A linear form: variables with their coefficients.
pub type Terms = Vec<(Var, Int)>;

/// Sorts `terms` by variable, adds up those of one variable and drops the zeros.
pub fn collect<V: Copy + Ord>(mut terms: Vec<(V, Int)>) -> Vec<(V, Int)> {
    if terms.is_sorted_by(|a, b| a.0 < b.0) && terms.iter().all(|(_, coefficient)| !coefficient.is_zero()) {
        return terms;
    }
    terms.sort_by_key(|(var, _)| *var);
    terms.dedup_by(|later, kept| {
        let same = later.0 == kept.0;
        if same {
            kept.1 += std::mem::take(&mut later.1);
        }
        same
    });
    terms.retain(|(_, coefficient)| !coefficient.is_zero());
    terms
}

/// The greatest common divisor of the coefficients: 0 if there are none.
pub fn content<V>(terms: &[(V, Int)]) -> Int {
    let mut divisor = Int::ZERO;
    for (_, coefficient) in terms {
        if divisor.is_one() {
            break;
        }
        divisor = divisor.gcd(coefficient);
    }
    divisor
}

/// A linear form plus a constant. The operations here keep the terms [`collect`]ed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Sum {
    pub terms: Terms,
    pub constant: Int,
}

impl Sum {
    pub fn new(terms: Terms, constant: Int) -> Sum {
        Sum { terms: collect(terms), constant }
    }

    /// The variable that the sum consists of, if it is just that.
    pub fn variable(&self) -> Option<Var> {
        if let ([(var, Int::ONE)], true) = (&self.terms[..], self.constant.is_zero()) { Some(*var) } else { None }
    }

    pub fn renamed(&self, rename: impl Fn(Var) -> Var) -> Sum {
        let terms = self.terms.iter().map(|(var, coefficient)| (rename(*var), coefficient.clone()));
        Sum::new(terms.collect(), self.constant.clone())
    }

    pub fn scaled(&self, factor: &Int) -> Sum {
        let terms = self.terms.iter().map(|(var, coefficient)| (*var, coefficient * factor));
        Sum::new(terms.collect(), &self.constant * factor)
    }
}

impl From<Var> for Sum {
    fn from(var: Var) -> Sum {
        Sum { terms: vec![(var, Int::ONE)], constant: Int::ZERO }
    }
}

impl From<Int> for Sum {
    fn from(constant: Int) -> Sum {
        Sum { terms: Vec::new(), constant }
    }
}

impl Add for &Sum {
    type Output = Sum;

    fn add(self, other: &Sum) -> Sum {
        Sum::new([&self.terms[..], &other.terms].concat(), &self.constant + &other.constant)
    }
}

impl Sub for &Sum {
    type Output = Sum;

    fn sub(self, other: &Sum) -> Sum {
        let negated = other.terms.iter().map(|(var, coefficient)| (*var, -coefficient));
        let terms = self.terms.iter().cloned().chain(negated);
        Sum::new(terms.collect(), &self.constant - &other.constant)
    }
}
