//! The literals that CaDiCaL has made true, in order.

use sepcert_formats::model::nodes::Lit;

use crate::integer::table::slot;

#[derive(Default)]
pub struct Assignment {
    /// By node: 1 if it is true, -1 if it is false. Nodes past the end are unassigned.
    values: Vec<i8>,
    pub trail: Vec<Lit>,
}

impl Assignment {
    #[inline]
    fn sign(lit: Lit) -> i8 {
        if lit.is_negated() { -1 } else { 1 }
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.values.get(lit.index()) == Some(&Assignment::sign(lit))
    }

    #[inline]
    pub fn is_open(&self, lit: Lit) -> bool {
        self.values.get(lit.index()).is_none_or(|value| *value == 0)
    }

    /// Makes `lit` true. CaDiCaL may tell of an assignment twice.
    #[inline]
    pub fn assign(&mut self, lit: Lit) {
        if self.is_open(lit) {
            *slot(&mut self.values, lit.index()) = Assignment::sign(lit);
            self.trail.push(lit);
        }
    }

    pub fn retract(&mut self, length: usize) {
        for lit in self.trail.drain(length..) {
            self.values[lit.index()] = 0;
        }
    }
}
