//! Splits a sum into summands, and finds the values that they can take.
//!
//! In `3*x + 6*(x / 2) + (y + z) % 5`, the summands are `3` times `x + 2*(x / 2)`, which has one variable, and the
//! remainder. Their ranges are what the context implies, however it says that.

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::formulas::{Formulas, Sort, Variable};
use sepcert_formats::model::linear::{Sum, Terms, Var, content};
use sepcert_formats::model::nodes::Lit;

use crate::explicit::formula::hull::{Hull, Range, hull};
use crate::explicit::formula::structure::{Dependence, shared_variables};
use crate::integer::recursion::deeper;
use crate::limits::{Budget, Error};
use crate::queries::interval::Interval;
use crate::queries::substitution::fresh_local;

/// A sum, times `scale`, as `factor * base + rest`.
#[derive(Clone)]
pub struct Split {
    pub scale: Int,
    pub factor: Int,
    pub base: Sum,
    pub kind: Kind,
    pub rest: Sum,
}

/// What the base of a summand is.
#[derive(Clone)]
pub enum Kind {
    /// All terms on one variable, or on the parameters.
    Unary,
    /// The remainder of a sum with several variables, by this modulus.
    Remainder(Sum, Int),
    /// A quotient or an `ite` term with several variables.
    Compound(Var),
}

pub struct Summands<'a> {
    pub table: &'a mut Formulas,
    pub budget: &'a Budget,
    parameters: &'a [Var],
    context: Lit,
    dependences: FxHashMap<Var, Dependence>,
    /// The range of each base, and the interval of each form in normal form.
    ranges: FxHashMap<Sum, Range>,
    intervals: FxHashMap<Terms, Interval>,
}

impl<'a> Summands<'a> {
    pub fn new(table: &'a mut Formulas, parameters: &'a [Var], context: Lit, budget: &'a Budget) -> Summands<'a> {
        Summands {
            table,
            budget,
            parameters,
            context,
            dependences: FxHashMap::default(),
            ranges: FxHashMap::default(),
            intervals: FxHashMap::default(),
        }
    }

    /// Takes one summand from `sum`, which has terms. That is the last term with several variables if there is one, so
    /// that splitting again and again comes to an end. Otherwise it is the one with the largest factor and so the
    /// fewest values that matter.
    pub fn split(&mut self, sum: &Sum) -> Split {
        let mut groups = Vec::<(Dependence, Terms)>::new();
        for (var, factor) in sum.terms.iter().rev() {
            let dependence = self.dependence(*var);
            match groups.iter_mut().find(|(own, _)| *own == dependence) {
                _ if dependence == Dependence::Forbidden => return self.split_compound(sum, *var, factor),
                Some((_, terms)) => terms.insert(0, (*var, factor.clone())),
                None => groups.push((dependence, vec![(*var, factor.clone())])),
            }
        }
        let (_, terms) = groups.into_iter().max_by_key(|(_, terms)| content(terms)).expect("the sum has terms");
        let (factor, base) = normalised(&terms);
        let rest = sum - &Sum::new(terms, Int::ZERO);
        Split { scale: Int::ONE, factor, base: Sum::new(base, Int::ZERO), kind: Kind::Unary, rest }
    }

    /// A table has no remainders, only dividends less multiples of their quotients. This finds them again.
    fn split_compound(&mut self, sum: &Sum, var: Var, factor: &Int) -> Split {
        if let Variable::Quotient(dividend, modulus) = &self.table.variables[var] {
            let scale = modulus.div_floor(&modulus.gcd(factor));
            let base = dividend - &Sum::from(var).scaled(modulus);
            let factor = -(factor * &scale).div_floor(modulus);
            let rest = &sum.scaled(&scale) - &base.scaled(&factor);
            // In `(s + 3) / 7 - s / 7`, the dividends cancel only once both quotients are gone.
            let is_twin = |(other, _): &(Var, Int)| matches!(&self.table.variables[*other], Variable::Quotient(same, _) if same.terms == dividend.terms);
            if scale.is_one() || rest.terms.len() + 1 < sum.terms.len() || rest.terms.iter().any(is_twin) {
                return Split { scale, factor, base, kind: Kind::Remainder(dividend.clone(), modulus.clone()), rest };
            }
        }
        let rest = sum - &Sum::from(var).scaled(factor);
        Split { scale: Int::ONE, factor: factor.clone(), base: var.into(), kind: Kind::Compound(var), rest }
    }

    fn dependence(&mut self, var: Var) -> Dependence {
        *self.dependences.entry(var).or_insert_with(|| {
            let mention = self.table.nodes.flag(var);
            match shared_variables(self.table, &[mention])[..] {
                ref named if named.iter().all(|var| self.parameters.contains(var)) => Dependence::Parameters,
                [only] => Dependence::One(only),
                _ => Dependence::Forbidden,
            }
        })
    }

    /// The values of the summand of `split`, with its factor.
    pub fn values(&mut self, split: &Split) -> Result<Range, Error> {
        let range = match &split.kind {
            Kind::Remainder(_, modulus) => {
                Range::of_interval(Interval { low: Some(Int::ZERO), high: Some(modulus - Int::ONE) })
            }
            Kind::Unary | Kind::Compound(_) => self.range(&split.base)?,
        };
        Ok(range.scaled(&split.factor))
    }

    /// The values that the context allows `term`.
    pub fn range(&mut self, term: &Sum) -> Result<Range, Error> {
        if let Some(range) = self.ranges.get(term) {
            return Ok(range.clone());
        }
        let name = fresh_local(self.table, Sort::Int);
        let named = self.table.nodes.equal(&name.into(), term);
        let premise = self.table.nodes.and(vec![self.context, named]);
        let range = match hull(self.table, premise, &[name], self.budget)? {
            Hull::Box(mut ranges) => ranges.remove(0).1,
            Hull::Empty | Hull::Unknown => Range::of_interval(Interval::default()),
        };
        Ok(self.ranges.entry(term.clone()).or_insert(range).clone())
    }

    /// The interval of `sum`, if its summands are taken to be independent.
    pub fn interval(&mut self, sum: &Sum) -> Result<Interval, Error> {
        let constant = Interval::point(sum.constant.clone());
        if sum.terms.is_empty() {
            return Ok(constant);
        }
        let (factor, form) = normalised(&sum.terms);
        if !self.intervals.contains_key(&form) {
            let split = self.split(&Sum::new(form.clone(), Int::ZERO));
            let Interval { low, high } =
                deeper(|| self.interval(&split.rest))?.plus(&Int::ONE, &self.values(&split)?.interval);
            let low = low.map(|low| -(-low).div_floor(&split.scale));
            let high = high.map(|high| high.div_floor(&split.scale));
            self.intervals.insert(form.clone(), Interval { low, high });
        }
        Ok(constant.plus(&factor, &self.intervals[&form]))
    }
}

/// `terms` as a factor times a form whose coefficients are coprime, with a positive first one.
fn normalised(terms: &Terms) -> (Int, Terms) {
    let factor = content(terms) * Int::from(terms[0].1.signum());
    let form = terms.iter().map(|(var, coefficient)| (*var, exact_quotient(coefficient, &factor))).collect();
    (factor, form)
}

fn exact_quotient(number: &Int, divisor: &Int) -> Int {
    number.div_floor(&divisor.abs()) * Int::from(divisor.signum())
}
