//! Finds the directions in which a polyhedron is unbounded. The result is a ray in the relative interior of its
//! recession cone, together with the forms that vanish on the whole cone.
//!
//! Every form is asked to move strictly away from its bound. Where the simplex finds a conflict, none of the
//! forms in it can do so. They are then fixed at 0, and the search goes on from where it was.

use sepcert_formats::Int;

use super::simplex::{Conflict, Simplex};
use super::sparse::{Col, End};
use crate::integer::meter::{Exhausted, Meter};

#[derive(Clone)]
pub struct Cone {
    simplex: Simplex<()>,
    variables: usize,
    /// Whether conflicts may leave out the columns that were frozen before, which is faster.
    terse: bool,
}

impl Cone {
    /// The whole space. Its first columns are the variables.
    pub fn new(variables: usize, terse: bool) -> Cone {
        Cone { simplex: Simplex::new(variables), variables, terse }
    }

    /// A column for a form. Equal forms should share one.
    pub fn add_form(&mut self, form: &[(Col, Int)]) -> Col {
        self.simplex.add_form(form)
    }

    /// Rules out that `col` moves towards `end`.
    pub fn restrict(&mut self, col: Col, end: End) {
        if self.simplex.bounds(col)[end.opposite()].is_some() {
            self.freeze(col);
        } else {
            self.simplex.set_bound(col, end, end.outwards(Int::MINUS_ONE), ());
        }
    }

    /// Rules out that `col` moves.
    pub fn freeze(&mut self, col: Col) {
        if !self.is_frozen(col) {
            End::BOTH.into_iter().for_each(|end| self.simplex.set_bound(col, end, Int::ZERO, ()));
            if self.terse {
                self.simplex.pin(col);
            }
        }
    }

    pub fn is_restricted(&self, col: Col) -> bool {
        self.simplex.is_bounded(col)
    }

    /// Whether a restricted column is known to vanish on the cone.
    pub fn is_frozen(&self, col: Col) -> bool {
        self.simplex.bounds(col).fixed().is_some()
    }

    /// Freezes more columns, and returns the conflict that shows why. If it returns none, then
    /// [`Cone::ray`] moves every restricted column that is not frozen.
    pub fn narrow(&mut self, meter: &mut Meter) -> Result<Option<Conflict>, Exhausted> {
        let conflict = self.simplex.check(meter)?;
        conflict.iter().flat_map(|conflict| &conflict.bounds).for_each(|(col, ..)| self.freeze(*col));
        Ok(conflict)
    }

    /// An integer ray, by variable.
    pub fn ray(&self) -> Vec<Int> {
        self.simplex.ray(self.variables)
    }
}
