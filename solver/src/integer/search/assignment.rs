//! The engine's copy of CaDiCaL's trail: the literals that are true, in the order in which they were assigned.

use sepcert_formats::model::nodes::Lit;

use crate::integer::table::slot;

#[derive(Default)]
pub struct Assignment {
    /// By node: 1 if it is true and -1 if it is false. If it is unassigned, twice its last value, or 0.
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
        self.values.get(lit.index()).is_none_or(|value| *value % 2 == 0)
    }

    /// The literal of the node of `lit` that was true last.
    pub fn phase(&self, lit: Lit) -> Option<Lit> {
        let value = self.values.get(lit.index()).filter(|value| **value != 0)?;
        Some(Lit::new(lit.index()).negated_if(*value < 0))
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
            self.values[lit.index()] *= 2;
        }
    }
}
