//! The literals that CaDiCaL has made true, in order.

use sepcert_formats::model::nodes::Lit;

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

/// The entry at `index` of a table that grows on demand.
#[inline]
pub fn slot<T: Default>(table: &mut Vec<T>, index: usize) -> &mut T {
    if index >= table.len() {
        table.resize_with(index + 1, T::default);
    }
    &mut table[index]
}

/// The position of a literal in a table with two entries per node.
#[inline]
pub fn code(lit: Lit) -> usize {
    2 * lit.index() + usize::from(lit.is_negated())
}
