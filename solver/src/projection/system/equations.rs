//! Solves equations over the integers, by Euclid's algorithm. That leaves congruences, and needs no cases.

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::linear::{Sum, Terms, Var};

use super::rows::{System, constraints, split};
use crate::projection::witnesses::Value;

impl System<'_> {
    /// Solves, in one pass, the equations in which an eliminated variable has the coefficient 1 or -1. The
    /// general steps would go through all rows for each of them, and a large formula has hundreds.
    pub(super) fn solve_unit_equations(&mut self) {
        let mut solved = FxHashMap::<Var, Sum>::default();
        let mut others = Vec::new();
        let resolved = |mut sum: Sum, solved: &FxHashMap<Var, Sum>| {
            while let Some((var, value)) = sum.terms.iter().find_map(|(var, _)| solved.get_key_value(var)) {
                let (coefficient, rest) = split(&sum, *var);
                sum = &rest + &value.scaled(&coefficient);
            }
            sum
        };
        for (terms, interval) in std::mem::take(&mut self.rows) {
            let equation =
                interval.single().map(|value| resolved(Sum { terms: terms.clone(), constant: -value }, &solved));
            let is_unit = |(_, coefficient): &&(Var, Int)| coefficient.abs().is_one();
            match equation.as_ref().and_then(|sum| Some((self.unknowns(&sum.terms).filter(is_unit).last()?.0, sum))) {
                Some((var, equation)) => {
                    let (coefficient, rest) = split(equation, var);
                    solved.insert(var, rest.scaled(&-coefficient));
                    self.witnesses.record(var, Value::Sum(solved[&var].clone()));
                }
                None => others.extend(constraints((&terms, &interval))),
            }
        }
        others.into_iter().for_each(|constraint| self.add(resolved(constraint, &solved)));
    }

    /// The eliminated variable that has the smallest coefficient in any equation, and that equation.
    pub(super) fn easiest_equation(&self) -> Option<(Var, Sum)> {
        let mut best: Option<(Int, Var, &Terms, &Int)> = None;
        for (terms, interval) in &self.rows {
            let Some(value) = interval.single() else { continue };
            for (var, coefficient) in self.unknowns(terms) {
                if best.as_ref().is_none_or(|(least, ..)| coefficient.abs() < *least) {
                    best = Some((coefficient.abs(), *var, terms, value));
                }
            }
            if best.as_ref().is_some_and(|(least, ..)| least.is_one()) {
                break;
            }
        }
        best.map(|(_, var, terms, value)| (var, Sum { terms: terms.clone(), constant: -value }))
    }

    pub(super) fn solve_equation(&mut self, var: Var, equation: Sum) {
        // The equation is `divisor * var = dividend`.
        let (coefficient, rest) = split(&equation, var);
        let divisor = coefficient.abs();
        let dividend = rest.scaled(&(-coefficient.signum()).into());
        let shift = self.unknowns(&dividend.terms).map(|(other, factor)| (*other, factor.div_floor(&divisor)));
        let shift = Sum::new(shift.collect(), Int::ZERO);
        let value = if divisor.is_one() {
            dividend
        } else if shift.terms.is_empty() {
            self.multiples.push((dividend.clone(), divisor.clone()));
            self.quotient(dividend, divisor, true)
        } else {
            // This is a step of Euclid's algorithm, which leaves the other unknowns smaller coefficients.
            return self.shift(var, &shift);
        };
        self.substitute(var, value);
    }
}
