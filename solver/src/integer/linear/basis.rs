//! A record of changes of variables that map the integer points onto each other.

use sepcert_formats::Int;

use super::sparse::{Col, Sparse, dot};

enum Change {
    /// The new variable of the column is the old one plus this form of others.
    Shear(Col, Sparse),
    /// The column was eliminated: it is this form of others plus this constant.
    Solved(Col, Sparse, Int),
}

/// The changes that lead from the old variables to the present ones.
#[derive(Default)]
pub struct Basis(Vec<Change>);

impl Basis {
    pub fn shear(&mut self, col: Col, added: Sparse) {
        self.0.push(Change::Shear(col, added));
    }

    pub fn solved(&mut self, col: Col, form: Sparse, constant: Int) {
        self.0.push(Change::Solved(col, form, constant));
    }

    /// Rewrites a point from the present variables to the old ones.
    pub fn restore_point(&self, values: &mut [Int]) {
        for change in self.0.iter().rev() {
            match change {
                Change::Shear(col, added) => values[col.index()] = &values[col.index()] - dot(added, values),
                Change::Solved(col, form, constant) => values[col.index()] = dot(form, values) + constant,
            }
        }
    }

    /// Rewrites the coefficients of a form from the present variables to the old ones.
    pub fn restore_form(&self, coefficients: &mut [Int]) {
        for change in self.0.iter().rev() {
            if let Change::Shear(col, added) = change
                && !coefficients[col.index()].is_zero()
            {
                let factor = coefficients[col.index()].clone();
                added.iter().for_each(|(other, value)| coefficients[other.index()] += value * &factor);
            }
        }
    }
}
