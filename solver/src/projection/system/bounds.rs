//! Eliminates a variable that has only lower and upper bounds.
//!
//! Pairing each lower bound with each upper one loses no solution where one of the two has the coefficient 1. Otherwise
//! the variable moves to the bound that is tightest at the point, which makes one case among several.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use sepcert_formats::Int;
use sepcert_formats::model::linear::{Sum, Var};

use super::rows::{Pairs, System, constraints, mentions, split};
use crate::projection::witnesses::{Bound, Value};
use crate::queries::interval::Interval;

/// How many more constraints than it removes the elimination of one variable may add.
const GROWTH: usize = 2;

/// The lower bounds of a variable, and its upper bounds as lower bounds of its negation.
type Bounds = [Vec<Bound>; 2];

impl System<'_> {
    /// Eliminates, in one pass, the variables that only have constant bounds, such as Booleans.
    pub(super) fn solve_lone_bounds(&mut self) {
        let related =
            FxHashSet::from_iter(self.rows.keys().filter(|terms| terms.len() > 1).flatten().map(|(var, _)| *var));
        self.rows.retain(|terms, Interval { low, high }| match terms[..] {
            [(var, _)] if self.eliminated.contains(&var) && !related.contains(&var) => {
                self.witnesses.record(var, Value::Sum(low.take().or(high.take()).unwrap_or_default().into()));
                false
            }
            _ => true,
        });
    }

    /// The eliminated variable whose bounds make the fewest pairs, among those with small coefficients.
    pub(super) fn easiest_variable(&self) -> Option<(Var, Bounds)> {
        // For its lower and its upper bounds: how many there are, and their largest coefficient.
        let mut uses = BTreeMap::<Var, [(usize, Int); 2]>::new();
        for (terms, interval) in &self.rows {
            for (var, coefficient) in self.unknowns(terms) {
                for (end, _) in [&interval.low, &interval.high].iter().enumerate().filter(|(_, end)| end.is_some()) {
                    let (count, largest) =
                        &mut uses.entry(*var).or_default()[end ^ usize::from(coefficient.is_negative())];
                    *count += 1;
                    *largest = coefficient.abs().max(largest.clone());
                }
            }
        }
        let (var, _) =
            uses.into_iter().min_by_key(|(_, [(lower, a), (upper, b)])| (a.min(b).clone(), lower * upper))?;
        let mut bounds = Bounds::default();
        for constraint in self.rows.iter().filter(|(terms, _)| mentions(terms, var)).flat_map(constraints) {
            let (coefficient, least) = split(&constraint, var);
            bounds[usize::from(coefficient.is_positive())].push(Bound { factor: coefficient.abs(), least });
        }
        Some((var, bounds))
    }

    /// Makes progress on a variable that is in no equation, in the first way that applies. A digit goes before any case.
    pub(super) fn solve_bounds(&mut self, var: Var, bounds: Bounds) {
        let shadow = self.dark_shadow(&bounds);
        if let Some((constraints, true)) = shadow {
            return self.replace_bounds(var, bounds, constraints);
        }
        if self.solve_digit() {
            return;
        }
        // The variable can move to its tightest bound at either end, and all the rows still hold.
        let tightest = |end: usize| {
            let bound = bounds[end].iter().max_by_key(|bound| (bound.at(&self.point), bound.factor.is_one()))?;
            Some((end, bound.clone(), !bound.factor.is_one() && self.unknowns(&bound.least.terms).next().is_some()))
        };
        let (end, bound, needs_remainder) = (0..2)
            .filter_map(tightest)
            .min_by_key(|(end, bound, needs_remainder)| (*needs_remainder, bound.factor.clone(), bounds[*end].len()))
            .expect("the variable has a bound");
        let sign = if end == 0 { Int::ONE } else { Int::MINUS_ONE };
        if !needs_remainder {
            let value = self.quotient(bound.rounded_dividend(), bound.factor, false);
            self.substitute(var, value.scaled(&sign));
        } else if let Some((constraints, _)) = shadow {
            self.replace_bounds(var, bounds, constraints);
        } else {
            // The distance to the bound is fixed at what it is at the point, which gives an equation.
            self.point.set(var, bound.at(&self.point) * &sign);
            let distance = &Sum::from(var).scaled(&(bound.factor * sign)) - &bound.least;
            self.add_equation(&distance - &self.point.sum(&distance).into());
        }
    }

    /// The dark shadow of the Omega test: constraints that leave room for an integer between every lower
    /// and every upper bound. There is none if it is large or fails at the point. The flag says that it
    /// loses no solution.
    fn dark_shadow(&self, [lower, upper]: &Bounds) -> Option<(Vec<Sum>, bool)> {
        let is_small = lower.len() * upper.len() <= lower.len() + upper.len() + GROWTH;
        // Pairs that have no other unknown are not paired again, so their number stays quadratic.
        let are_final = lower.iter().chain(upper).all(|bound| self.unknowns(&bound.least.terms).next().is_none());
        let is_wanted = is_small || are_final && self.pairs == Pairs::All;
        if !is_wanted {
            return None;
        }
        let mut constraints = Vec::new();
        let mut is_exact = true;
        for (low, high) in lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high))) {
            let room = (&low.factor - Int::ONE) * (&high.factor - Int::ONE);
            let overlap = &low.least.scaled(&high.factor) + &high.least.scaled(&low.factor);
            is_exact &= room.is_zero() || overlap.terms.is_empty();
            constraints.push(&overlap + &room.into());
        }
        constraints.iter().all(|sum| !self.point.sum(sum).is_positive()).then_some((constraints, is_exact))
    }

    fn replace_bounds(&mut self, var: Var, [lower, upper]: Bounds, shadow: Vec<Sum>) {
        self.take_constraints(var);
        shadow.into_iter().for_each(|constraint| self.add(constraint));
        let from_above = lower.is_empty() || !upper.is_empty() && upper.len() < lower.len();
        self.witnesses.record(var, if from_above { Value::Greatest(upper) } else { Value::Least(lower) });
    }
}
