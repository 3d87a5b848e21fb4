//! The constraints of a system, and the changes of variables that all ways to eliminate one are made of.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use sepcert_formats::Int;
use sepcert_formats::model::formulas::{Formulas, Variable};
use sepcert_formats::model::linear::{Sum, Terms, Var, content};

use crate::projection::witnesses::{Value, Witnesses};
use crate::queries::interval::Interval;
use crate::queries::oracle::Point;

/// How many pairs of a lower and an upper bound may take the place of a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pairs {
    /// About as many as there are bounds, which keeps each cube short.
    Few,
    /// All of them, which keeps the cubes few.
    All,
}

pub struct System<'a> {
    pub(super) table: &'a mut Formulas,
    /// A solution of the rows. It changes as the variables do.
    pub(super) point: Point,
    pub(super) eliminated: &'a FxHashSet<Var>,
    pub(super) pairs: Pairs,
    /// The range of each linear form. A form has coprime coefficients, and the first is positive.
    pub(super) rows: BTreeMap<Terms, Interval>,
    /// Sums without eliminated variables, each with a number that must divide it.
    pub(super) multiples: Vec<(Sum, Int)>,
    /// The quotients that were introduced, in order.
    quotients: Vec<Quotient>,
    pub(super) witnesses: Witnesses,
}

struct Quotient {
    var: Var,
    dividend: Sum,
    divisor: Int,
    /// Whether the division is known to leave no remainder.
    is_exact: bool,
}

impl<'a> System<'a> {
    pub fn new(table: &'a mut Formulas, point: Point, eliminated: &'a FxHashSet<Var>, pairs: Pairs) -> System<'a> {
        System {
            table,
            point,
            eliminated,
            pairs,
            rows: BTreeMap::new(),
            multiples: Vec::new(),
            quotients: Vec::new(),
            witnesses: Witnesses::default(),
        }
    }

    /// Adds the constraint `sum <= 0`, which must hold at the point.
    pub fn add(&mut self, Sum { mut terms, constant }: Sum) {
        let Some((_, first)) = terms.first() else { return };
        let is_lower = first.is_negative();
        let size = content(&terms);
        let bound = (-constant).div_floor(&size);
        let divisor = if is_lower { -size } else { size };
        terms.iter_mut().for_each(|(_, coefficient)| *coefficient = coefficient.div_floor(&divisor));
        let interval = self.rows.entry(terms).or_default();
        if is_lower { interval.raise(-bound) } else { interval.lower(bound) }
    }

    /// Adds the constraint `sum = 0`, which must hold at the point.
    pub fn add_equation(&mut self, sum: Sum) {
        self.add(sum.scaled(&Int::MINUS_ONE));
        self.add(sum);
    }

    pub(super) fn unknowns<'t>(&self, terms: &'t Terms) -> impl Iterator<Item = &'t (Var, Int)> + use<'t, 'a> {
        let eliminated = self.eliminated;
        terms.iter().filter(move |(var, _)| eliminated.contains(var))
    }

    /// `dividend / divisor`, rounded down. Unless the divisor is 1, the dividend has no eliminated variable.
    pub(super) fn quotient(&mut self, dividend: Sum, divisor: Int, is_exact: bool) -> Sum {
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

    pub(super) fn substitute(&mut self, var: Var, value: Sum) {
        for constraint in self.take_constraints(var) {
            let (coefficient, rest) = split(&constraint, var);
            self.add(&rest + &value.scaled(&coefficient));
        }
        self.witnesses.record(var, Value::Sum(value));
    }

    /// From now on, `var` stands for its old value less `shift`, which does not mention it.
    pub(super) fn shift(&mut self, var: Var, shift: &Sum) {
        self.point.set(var, self.point.value(var) - self.point.sum(shift));
        self.substitute(var, shift + &var.into());
    }

    pub(super) fn multiply_out_quotients(&mut self) {
        while let Some(quotient) = self.quotients.pop() {
            self.multiply_out(&quotient);
        }
    }

    /// Rewrites the constraints on a quotient as constraints on its dividend, where that is equivalent.
    fn multiply_out(&mut self, Quotient { var, dividend, divisor, is_exact }: &Quotient) {
        let multiplied = |sum: &Sum| {
            let (coefficient, rest) = split(sum, *var);
            &rest.scaled(divisor) + &dividend.scaled(&coefficient)
        };
        for constraint in self.take_constraints(*var) {
            // A remainder of the quotient, such as `t / 60 % 24`, reads best as it is.
            let divides_it = |(other, _): &(Var, Int)| matches!(&self.table.variables[*other], Variable::Quotient(inner, _) if mentions(&inner.terms, *var));
            let has_remainder = constraint.terms.iter().any(divides_it);
            self.add(match split(&constraint, *var).0.word() {
                _ if has_remainder => constraint,
                _ if *is_exact => multiplied(&constraint),
                Some(-1) => multiplied(&constraint),
                Some(1) => &multiplied(&constraint) - &(divisor - Int::ONE).into(),
                _ => constraint,
            });
        }
        for (sum, modulus) in self.multiples.iter_mut().filter(|(sum, _)| *is_exact && mentions(&sum.terms, *var)) {
            *sum = multiplied(sum);
            *modulus = &*modulus * divisor;
        }
    }

    /// Removes the rows that mention `var`, and returns them as sums that are at most 0.
    pub(super) fn take_constraints(&mut self, var: Var) -> Vec<Sum> {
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

pub fn mentions(terms: &Terms, var: Var) -> bool {
    terms.iter().any(|(other, _)| *other == var)
}

/// The coefficient of `var` in `sum`, and the rest of the sum.
pub fn split(sum: &Sum, var: Var) -> (Int, Sum) {
    let mut rest = sum.clone();
    let position = rest.terms.iter().position(|(other, _)| *other == var);
    (position.map_or(Int::ZERO, |position| rest.terms.remove(position).1), rest)
}
