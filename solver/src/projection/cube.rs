//! What a projection leaves: a conjunction of intervals and congruences on linear forms.

use std::collections::{BTreeMap, BTreeSet};

use sepcert_formats::Int;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::{Sum, Terms, content};
use sepcert_formats::model::nodes::Lit;

use crate::queries::interval::Interval;

pub struct Cube {
    /// The range of each form. A form has coprime coefficients, and the first is positive.
    pub intervals: BTreeMap<Terms, Interval>,
    pub congruences: BTreeSet<Congruence>,
    /// Parts of the projected formula that had nothing to eliminate.
    pub formulas: Vec<Lit>,
}

impl Cube {
    /// The conjuncts, with the two ends of an interval apart so that a core can leave out either.
    pub fn literals(&self, table: &mut Formulas) -> Vec<Lit> {
        let mut literals = self.formulas.clone();
        for (terms, interval) in &self.intervals {
            literals.extend(interval.literals(terms, &mut table.nodes));
        }
        for Congruence { terms, modulus, residue } in &self.congruences {
            let remainder = table.remainder(&Sum::new(terms.clone(), Int::ZERO), modulus);
            literals.push(table.nodes.equal(&remainder, &residue.clone().into()));
        }
        literals
    }
}

/// The constraint `terms % modulus = residue`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Congruence {
    pub terms: Terms,
    pub modulus: Int,
    pub residue: Int,
}

impl Congruence {
    /// The constraint that `modulus` divides `sum`, which must have a solution. Nothing is returned if
    /// it always holds. The first coefficient is made 1 where that is possible, so that constraints on
    /// one form share their quotient.
    pub fn new(sum: &Sum, modulus: &Int) -> Option<Congruence> {
        let common = content(&sum.terms).gcd(modulus);
        let modulus = modulus.div_floor(&common);
        let reduced = |number: &Int, factor: &Int| (number.div_floor(&common) * factor).modulo(&modulus);
        let first = sum.terms.iter().map(|(_, number)| reduced(number, &Int::ONE)).find(|first| !first.is_zero())?;
        let factor = inverse(&first, &modulus).unwrap_or(Int::ONE);
        let terms = sum.terms.iter().map(|(var, coefficient)| {
            let coefficient = reduced(coefficient, &factor);
            (*var, if &coefficient + &coefficient > modulus { coefficient - &modulus } else { coefficient })
        });
        let terms = terms.filter(|(_, coefficient)| !coefficient.is_zero()).collect();
        Some(Congruence { terms, residue: reduced(&-&sum.constant, &factor), modulus })
    }
}

/// The inverse of `number` modulo `modulus`, if it has one.
fn inverse(number: &Int, modulus: &Int) -> Option<Int> {
    Some(number.big().modinv(&modulus.big())?.into())
}
