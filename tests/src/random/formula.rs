//! Quantifier-free formulas of linear integer arithmetic, written as SMT-LIB terms.

use std::fmt::{self, Display, Formatter};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use sepcert_formats::Int;

use super::joined;

/// The largest divisor in a random term.
pub const MAX_DIVISOR: i64 = 6;

/// Values of the integers `x0`, `x1`, ... and of the Booleans `b0`, `b1`, ...
#[derive(Clone, Debug)]
pub struct Point {
    pub integers: Vec<Int>,
    pub flags: Vec<bool>,
}

#[derive(Clone, Debug)]
pub enum Term {
    Constant(Int),
    /// A coefficient for each integer, and a constant.
    Linear(Vec<Int>, Int),
    Add(Box<Term>, Box<Term>),
    Div(Box<Term>, i64),
    Mod(Box<Term>, i64),
    Ite(Box<Formula>, Box<Term>, Box<Term>),
}

#[derive(Clone, Debug)]
pub enum Formula {
    Flag(usize),
    AtMost(Term, Term),
    Equal(Term, Term),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Xor(Box<Formula>, Box<Formula>),
}

impl Term {
    pub fn variable(index: usize) -> Term {
        Term::Linear((0..=index).map(|other| i64::from(other == index).into()).collect(), Int::ZERO)
    }

    pub fn value(&self, point: &Point) -> Int {
        match self {
            Term::Constant(constant) => constant.clone(),
            Term::Linear(form, constant) => {
                form.iter().zip(&point.integers).map(|(a, x)| a * x).sum::<Int>() + constant
            }
            Term::Add(left, right) => left.value(point) + right.value(point),
            Term::Div(term, divisor) => {
                term.value(point).div_floor(&divisor.abs().into()) * Int::from(divisor.signum())
            }
            Term::Mod(term, divisor) => term.value(point).modulo(&divisor.abs().into()),
            Term::Ite(condition, then, otherwise) => if condition.holds(point) { then } else { otherwise }.value(point),
        }
    }
}

impl Formula {
    pub fn holds(&self, point: &Point) -> bool {
        match self {
            Formula::Flag(index) => point.flags[*index],
            Formula::AtMost(left, right) => left.value(point) <= right.value(point),
            Formula::Equal(left, right) => left.value(point) == right.value(point),
            Formula::Not(formula) => !formula.holds(point),
            Formula::And(parts) => parts.iter().all(|part| part.holds(point)),
            Formula::Or(parts) => parts.iter().any(|part| part.holds(point)),
            Formula::Xor(left, right) => left.holds(point) != right.holds(point),
        }
    }

    pub fn negated(self) -> Formula {
        Formula::Not(self.into())
    }

    /// This formula or its negation, whichever holds at `point`.
    pub fn made_true(self, point: &Point) -> Formula {
        if self.holds(point) { self } else { self.negated() }
    }
}

fn numeral(value: &Int) -> String {
    if value.is_negative() { format!("(- {})", value.abs()) } else { value.to_string() }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Term::Linear(form, constant) if form.iter().any(|a| !a.is_zero()) => {
                let used = form.iter().enumerate().filter(|(_, a)| !a.is_zero());
                let products = used.map(|(index, a)| format!("(* {} x{index})", numeral(a)));
                write!(f, "(+ {} {})", joined(products, " "), numeral(constant))
            }
            Term::Constant(constant) | Term::Linear(_, constant) => f.write_str(&numeral(constant)),
            Term::Add(left, right) => write!(f, "(+ {left} {right})"),
            Term::Div(term, divisor) => write!(f, "(div {term} {})", numeral(&(*divisor).into())),
            Term::Mod(term, divisor) => write!(f, "(mod {term} {})", numeral(&(*divisor).into())),
            Term::Ite(condition, then, otherwise) => write!(f, "(ite {condition} {then} {otherwise})"),
        }
    }
}

impl Display for Formula {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Formula::Flag(index) => write!(f, "b{index}"),
            Formula::AtMost(left, right) => write!(f, "(<= {left} {right})"),
            Formula::Equal(left, right) => write!(f, "(= {left} {right})"),
            Formula::Not(formula) => write!(f, "(not {formula})"),
            Formula::And(parts) => write!(f, "(and true {})", joined(parts, " ")),
            Formula::Or(parts) => write!(f, "(or false {})", joined(parts, " ")),
            Formula::Xor(left, right) => write!(f, "(xor {left} {right})"),
        }
    }
}

/// Numbers of at most this size, with many zeros.
pub fn small(size: i64) -> BoxedStrategy<Int> {
    prop_oneof![1 => Just(0), 2 => -size..=size].prop_map(Int::from).boxed()
}

/// Small numbers, and some near the multiples of sizes at which machine words overflow.
pub fn wide() -> BoxedStrategy<Int> {
    let large = (select(vec![31, 32, 62, 63, 64, 127, 130]), -2..=2_i64, small(3))
        .prop_map(|(bits, times, offset)| (0..bits).fold(Int::from(times), |number, _| &number + &number) + offset);
    prop_oneof![small(4), large].boxed()
}

/// What random formulas are made of.
#[derive(Clone)]
pub struct Vocabulary {
    pub integers: usize,
    pub flags: usize,
    pub coefficients: BoxedStrategy<Int>,
    pub constants: BoxedStrategy<Int>,
}

impl Vocabulary {
    /// Small numbers, with which sides often touch or run in parallel.
    pub fn small(integers: usize, flags: usize) -> Vocabulary {
        Vocabulary { integers, flags, coefficients: small(3), constants: small(8) }
    }

    pub fn linear(&self) -> BoxedStrategy<Term> {
        let parts = (vec(self.coefficients.clone(), self.integers), self.constants.clone());
        parts.prop_map(|(form, constant)| Term::Linear(form, constant)).boxed()
    }

    /// Mostly linear terms, and some with up to two levels of `div`, `mod` and `ite`.
    pub fn term(&self) -> BoxedStrategy<Term> {
        let condition = self.atom(self.linear());
        let compound = self.linear().prop_recursive(2, 4, 2, move |term| {
            let term = term.prop_map(Box::new);
            let divisor = prop_oneof![3 => 2..=MAX_DIVISOR, 1 => -MAX_DIVISOR..0];
            prop_oneof![
                (term.clone(), divisor.clone()).prop_map(|(term, divisor)| Term::Div(term, divisor)),
                (term.clone(), divisor).prop_map(|(term, divisor)| Term::Mod(term, divisor)),
                (term.clone(), term.clone()).prop_map(|(left, right)| Term::Add(left, right)),
                (condition.clone(), term.clone(), term).prop_map(|(test, a, b)| Term::Ite(test.into(), a, b)),
            ]
        });
        prop_oneof![2 => self.linear(), 1 => compound].boxed()
    }

    fn atom(&self, term: BoxedStrategy<Term>) -> BoxedStrategy<Formula> {
        let compared = (term, self.constants.clone().prop_map(Term::Constant), any::<bool>());
        let comparison =
            compared.prop_map(|(a, b, equal)| if equal { Formula::Equal(a, b) } else { Formula::AtMost(a, b) });
        match self.flags {
            0 => comparison.boxed(),
            flags => prop_oneof![5 => comparison, 1 => (0..flags).prop_map(Formula::Flag)].boxed(),
        }
    }

    pub fn formula(&self) -> BoxedStrategy<Formula> {
        combinations(self.atom(self.term()))
    }

    /// A formula whose atoms each have one variable.
    pub fn monadic(&self) -> BoxedStrategy<Formula> {
        let variable = (0..self.integers).prop_map(Term::variable);
        let residue = (variable.clone(), 2..=MAX_DIVISOR).prop_map(|(term, modulus)| Term::Mod(term.into(), modulus));
        combinations(self.atom(prop_oneof![variable, residue].boxed()))
    }

    /// A conjunction of up to `most` formulas, many of them equations.
    pub fn conjunction(&self, most: usize) -> BoxedStrategy<Formula> {
        vec(prop_oneof![self.atom(self.linear()), self.formula()], 1..=most).prop_map(Formula::And).boxed()
    }
}

fn combinations(atom: BoxedStrategy<Formula>) -> BoxedStrategy<Formula> {
    let compound = atom.prop_recursive(3, 6, 2, |formula| {
        prop_oneof![
            2 => formula.clone().prop_map(Formula::negated),
            3 => vec(formula.clone(), 2..=3).prop_map(Formula::And),
            3 => vec(formula.clone(), 2..=3).prop_map(Formula::Or),
            1 => (formula.clone(), formula).prop_map(|(left, right)| Formula::Xor(left.into(), right.into())),
        ]
    });
    compound.boxed()
}
