//! Eliminates variables from a conjunction of linear constraints, guided by one of its solutions.
//!
//! Cooper's method makes a case for every bound and every remainder. Here only the case of the given
//! solution is followed. The constraints that remain hold at that solution, and they imply that the
//! eliminated variables have values. For example, eliminating `k` from `x = 2*k and k >= 1` leaves
//! `2 divides x and x >= 2`, with the value `x / 2`.
//!
//! Equations go first, since solving them over the integers needs no cases at all.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_formats::Int;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::{Sum, Terms, Var, content};

use super::cube::{Congruence, Cube};
use super::witnesses::{Bound, Value, Witnesses};
use crate::queries::interval::Interval;
use crate::queries::oracle::Point;

/// How many more constraints than it removes the elimination of one variable may add.
const GROWTH: usize = 2;

pub struct System<'a> {
    table: &'a mut Formulas,
    /// A solution of the rows. It changes as the variables do.
    point: Point,
    eliminated: &'a FxHashSet<Var>,
    /// The range of each linear form. A form has coprime coefficients, and the first is positive.
    rows: BTreeMap<Terms, Interval>,
    /// Sums without eliminated variables, each with a number that must divide it.
    multiples: Vec<(Sum, Int)>,
    /// The quotients that were introduced, in order.
    quotients: Vec<Quotient>,
    witnesses: Witnesses,
}

struct Quotient {
    var: Var,
    dividend: Sum,
    divisor: Int,
    /// Whether the division is known to leave no remainder.
    is_exact: bool,
}

/// The lower bounds of a variable, and its upper bounds as lower bounds of its negation.
type Bounds = [Vec<Bound>; 2];

impl<'a> System<'a> {
    pub fn new(table: &'a mut Formulas, point: Point, eliminated: &'a FxHashSet<Var>) -> System<'a> {
        let (rows, multiples, quotients, witnesses) = Default::default();
        System { table, point, eliminated, rows, multiples, quotients, witnesses }
    }

    /// Adds the constraint `sum <= 0`, which must hold at the point.
    pub fn add(&mut self, Sum { mut terms, constant }: Sum) {
        let Some((_, first)) = terms.first() else { return };
        let (is_lower, size) = (first.is_negative(), content(&terms));
        let (bound, divisor) = ((-constant).div_floor(&size), if is_lower { -size } else { size });
        terms.iter_mut().for_each(|(_, coefficient)| *coefficient = coefficient.div_floor(&divisor));
        let interval = self.rows.entry(terms).or_default();
        if is_lower { interval.raise(-bound) } else { interval.lower(bound) }
    }

    /// Adds the constraint `sum = 0`, which must hold at the point.
    pub fn add_equation(&mut self, sum: Sum) {
        self.add(sum.scaled(&Int::MINUS_ONE));
        self.add(sum);
    }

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
        std::mem::take(&mut self.quotients).iter().rev().for_each(|quotient| self.multiply_out(quotient));
        let congruences = self.multiples.iter().filter_map(|(sum, divisor)| Congruence::new(sum, divisor));
        (Cube { intervals: self.rows, congruences: congruences.collect(), formulas: Vec::new() }, self.witnesses)
    }

    /// Solves, in one pass, the equations in which an eliminated variable has the coefficient 1 or -1. The
    /// general steps would go through all rows for each of them, and a large formula has hundreds.
    fn solve_unit_equations(&mut self) {
        let (mut solved, mut others) = (FxHashMap::<Var, Sum>::default(), Vec::new());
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

    /// Eliminates, in one pass, the variables that only have constant bounds, such as Booleans.
    fn solve_lone_bounds(&mut self) {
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

    fn unknowns<'t>(&self, terms: &'t Terms) -> impl Iterator<Item = &'t (Var, Int)> + use<'t, 'a> {
        let eliminated = self.eliminated;
        terms.iter().filter(move |(var, _)| eliminated.contains(var))
    }

    /// The eliminated variable that has the smallest coefficient in any equation, and that equation.
    fn easiest_equation(&self) -> Option<(Var, Sum)> {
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

    fn solve_equation(&mut self, var: Var, equation: Sum) {
        // The equation is `divisor * var = dividend`.
        let (coefficient, rest) = split(&equation, var);
        let (divisor, dividend) = (coefficient.abs(), rest.scaled(&(-coefficient.signum()).into()));
        let shift = self.unknowns(&dividend.terms).map(|(other, factor)| (*other, factor.div_floor(&divisor)));
        let shift = Sum::new(shift.collect(), Int::ZERO);
        let value = if divisor.is_one() {
            dividend
        } else if shift.terms.is_empty() {
            self.multiples.push((dividend.clone(), divisor.clone()));
            self.quotient(dividend, divisor, true)
        } else {
            // This is a step of Euclid's algorithm. From now on, the variable stands for itself less
            // the shift, which leaves the other unknowns smaller coefficients than it has.
            self.point.set(var, self.point.value(var) - self.point.sum(&shift));
            &shift + &var.into()
        };
        self.substitute(var, value);
    }

    /// The eliminated variable whose bounds make the fewest pairs, among those with small coefficients.
    fn easiest_variable(&self) -> Option<(Var, Bounds)> {
        // For its lower and its upper bounds: how many there are, and their largest coefficient.
        let mut uses = BTreeMap::<Var, [(usize, Int); 2]>::new();
        for (terms, interval) in &self.rows {
            for (var, coefficient) in self.unknowns(terms) {
                for (end, _) in [&interval.low, &interval.high].iter().enumerate().filter(|(_, end)| end.is_some()) {
                    let (count, largest) =
                        &mut uses.entry(*var).or_default()[end ^ usize::from(coefficient.is_negative())];
                    (*count, *largest) = (*count + 1, coefficient.abs().max(largest.clone()));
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

    /// Eliminates a variable that is in no equation, in the first way that applies.
    fn solve_bounds(&mut self, var: Var, bounds: Bounds) {
        let shadow = self.dark_shadow(&bounds);
        if let Some((constraints, true)) = shadow {
            return self.replace_bounds(var, bounds, constraints);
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
        if lower.len() * upper.len() > lower.len() + upper.len() + GROWTH {
            return None;
        }
        let (mut constraints, mut is_exact) = (Vec::new(), true);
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

    /// `dividend / divisor`, rounded down. Unless the divisor is 1, the dividend has no eliminated variable.
    fn quotient(&mut self, dividend: Sum, divisor: Int, is_exact: bool) -> Sum {
        if divisor.is_one() {
            return dividend;
        }
        let quotient = self.table.quotient(&dividend, &divisor);
        if self.unknowns(&quotient.terms).next().is_some() {
            // The formula has this very quotient, and it is being eliminated. Its successor is a new variable.
            return &self.quotient(&dividend + &divisor.clone().into(), divisor, is_exact) - &Int::ONE.into();
        }
        if let [(var, _)] = &quotient.terms[..] {
            self.point.set(*var, self.point.sum(&dividend).div_floor(&divisor));
            self.quotients.push(Quotient { var: *var, dividend, divisor, is_exact });
        }
        quotient
    }

    fn substitute(&mut self, var: Var, value: Sum) {
        for constraint in self.take_constraints(var) {
            let (coefficient, rest) = split(&constraint, var);
            self.add(&rest + &value.scaled(&coefficient));
        }
        self.witnesses.record(var, Value::Sum(value));
    }

    /// Rewrites the constraints on a quotient as constraints on its dividend, where that is equivalent.
    fn multiply_out(&mut self, Quotient { var, dividend, divisor, is_exact }: &Quotient) {
        let multiplied = |sum: &Sum| {
            let (coefficient, rest) = split(sum, *var);
            &rest.scaled(divisor) + &dividend.scaled(&coefficient)
        };
        for constraint in self.take_constraints(*var) {
            self.add(match split(&constraint, *var).0.word() {
                _ if *is_exact => multiplied(&constraint),
                Some(-1) => multiplied(&constraint),
                Some(1) => &multiplied(&constraint) - &(divisor - Int::ONE).into(),
                _ => constraint,
            });
        }
        for (sum, modulus) in self.multiples.iter_mut().filter(|(sum, _)| *is_exact && mentions(&sum.terms, *var)) {
            (*sum, *modulus) = (multiplied(sum), &*modulus * divisor);
        }
    }

    /// Removes the rows that mention `var`, and returns them as sums that are at most 0.
    fn take_constraints(&mut self, var: Var) -> Vec<Sum> {
        let mut taken = Vec::new();
        self.rows.retain(|terms, interval| {
            let is_taken = mentions(terms, var);
            if is_taken {
                taken.extend(constraints((terms, interval)));
            }
            !is_taken
        });
        taken
    }
}

/// The ends of a row, as sums that are at most 0.
pub fn constraints((terms, interval): (&Terms, &Interval)) -> impl Iterator<Item = Sum> + use<> {
    let excess = |end: &Int| Sum { terms: terms.clone(), constant: -end };
    let low = interval.low.as_ref().map(|low| excess(low).scaled(&Int::MINUS_ONE));
    low.into_iter().chain(interval.high.as_ref().map(excess))
}

fn mentions(terms: &Terms, var: Var) -> bool {
    terms.iter().any(|(other, _)| *other == var)
}

/// The coefficient of `var` in `sum`, and the rest of the sum.
fn split(sum: &Sum, var: Var) -> (Int, Sum) {
    let mut rest = sum.clone();
    let position = rest.terms.iter().position(|(other, _)| *other == var);
    (position.map_or(Int::ZERO, |position| rest.terms.remove(position).1), rest)
}
