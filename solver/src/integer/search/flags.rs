//! Keeps Boolean variables out of the arithmetic.
//!
//! A Boolean variable `b` arrives as the atom `b <= 0`. As long as no other atom has the variable, any truth
//! value of the atom can be met, so the simplex need not know of it.

use sepcert_formats::Int;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;

use super::assignment::Assignment;
use crate::integer::table::slot;

#[derive(Default)]
pub struct Flags {
    /// By variable: the atom that it is at most 0, if that is its only one.
    atoms: Vec<Option<Lit>>,
}

impl Flags {
    pub fn insert(&mut self, var: Var, atom: Lit) {
        *slot(&mut self.atoms, var.index()) = Some(atom);
    }

    pub fn contains(&self, var: Var) -> bool {
        self.atoms.get(var.index()).is_some_and(Option::is_some)
    }

    /// The atom of `var`, if it has been a flag until now.
    pub fn remove(&mut self, var: Var) -> Option<Lit> {
        self.atoms.get_mut(var.index())?.take()
    }

    /// Sets each flag whose atom is false to 1. The others stay 0.
    pub fn evaluate(&self, values: &mut Vec<Int>, assignment: &Assignment) {
        for (index, atom) in self.atoms.iter().enumerate() {
            if atom.is_some_and(|atom| assignment.is_true(!atom)) {
                *slot(values, index) = Int::ONE;
            }
        }
    }
}
