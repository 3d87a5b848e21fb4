//! Pairs of semilinear sets of natural vectors, written as RON.

use std::fmt::{self, Debug, Formatter};

use proptest::collection::vec;
use proptest::prelude::*;

use super::{dot, joined, names};

/// Any one base plus any sum of periods.
#[derive(Clone, Debug)]
pub struct Hyperlinear {
    pub bases: Vec<Vec<i64>>,
    pub periods: Vec<Vec<i64>>,
}

/// Two unions of hyperlinear sets.
#[derive(Clone)]
pub struct Unions {
    pub dimension: usize,
    pub sides: [Vec<Hyperlinear>; 2],
}

impl Debug for Unions {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let [left, right] = self.sides.each_ref().map(|union| {
            let parts = union.iter().map(|set| format!("(bases: {:?}, periods: {:?})", set.bases, set.periods));
            format!("Semilinear(variables: {:?}, union: [{}])", names(self.dimension), joined(parts, ", "))
        });
        writeln!(f, "\nPair(\n    left: {left},\n    right: {right},\n)")
    }
}

/// Unions of up to `most` sets each.
pub fn unions(most: usize) -> impl Strategy<Value = Unions> {
    (1..=4_usize).prop_flat_map(move |dimension| {
        let vector = |largest: i64| vec(prop_oneof![2 => Just(0), 3 => 1..=largest], dimension);
        let set = (vec(vector(6), 1..=2), vec(vector(4), 0..=4));
        let union = vec(set.prop_map(|(bases, periods)| Hyperlinear { bases, periods }), 1..=most);
        [union.clone(), union].prop_map(move |sides| Unions { dimension, sides })
    })
}

/// Unions on which a linear form has the residue 0 and the residue 1.
pub fn hidden_congruence() -> impl Strategy<Value = Unions> {
    (unions(3), vec(0..12_i64, 3), 2..12_i64).prop_map(|(mut unions, form, modulus)| {
        // The form has the coefficient 1 in the first coordinate, which is set to suit it.
        let adjust =
            |vector: &mut Vec<i64>, residue: i64| vector[0] = (residue - dot(&form, &vector[1..])).rem_euclid(modulus);
        for (union, residue) in unions.sides.iter_mut().zip([0, 1]) {
            for set in union {
                set.bases.iter_mut().for_each(|base| adjust(base, residue));
                set.periods.iter_mut().for_each(|period| adjust(period, 0));
            }
        }
        unions
    })
}
