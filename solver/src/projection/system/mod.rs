//! Eliminates variables from a conjunction of linear constraints, guided by one of its solutions.
//!
//! Cooper's method makes a case for every bound and every remainder. Here only the case of the given
//! solution is followed. The constraints that remain hold at that solution, and they imply that the
//! eliminated variables have values. For example, eliminating `k` from `x = 2*k and k >= 1` leaves
//! `2 divides x and x >= 2`, with the value `x / 2`.
//!
//! What needs no case goes first. `rows` holds the constraints. `equations` solves those that have one value, `digits`
//! those that leave a variable just one value, and `bounds` the rest.

mod bounds;
mod digits;
mod equations;
mod rows;

pub use self::rows::{Pairs, System, constraints};
use super::cube::{Congruence, Cube};
use super::witnesses::Witnesses;

impl System<'_> {
    /// Eliminates all the variables. Returns what remains, and how to find their values.
    pub fn solve(mut self) -> (Cube, Witnesses) {
        self.solve_unit_equations();
        self.solve_lone_bounds();
        loop {
            if let Some((var, equation)) = self.easiest_equation() {
                self.solve_equation(var, equation);
            } else if let Some((var, bounds)) = self.easiest_variable() {
                self.solve_bounds(var, bounds);
            } else {
                break;
            }
        }
        self.multiply_out_quotients();
        let congruences = self.multiples.iter().filter_map(|(sum, divisor)| Congruence::new(sum, divisor));
        (Cube { intervals: self.rows, congruences: congruences.collect(), formulas: Vec::new() }, self.witnesses)
    }
}
