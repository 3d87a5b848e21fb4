//! Linear terms and formulas, with Rust's operators.

use std::fmt;
use std::ops::{Add, BitAnd, BitOr, Div, Mul, Neg, Not, Rem, Sub};

use num_bigint::BigInt;

use super::expression::Expression;

/// An integer term, such as `2 * &x + &y % 3 - 1`.
///
/// `+` and `-` take terms or numbers. `*`, `/` and `%` take a number, so every term is linear.
/// Division is that of SMT-LIB: a remainder is never negative. Cloning a term is cheap.
#[derive(Clone)]
pub struct Term(Expression);

/// A formula on integer variables. `&`, `|` and `!` combine formulas, and cloning one is cheap.
#[derive(Clone)]
pub struct Formula(pub(super) Expression);

impl Term {
    /// The variable or counter of this name. Any text is a name.
    pub fn variable(name: impl Into<String>) -> Term {
        Term(Expression::variable(name.into()))
    }

    /// `self = other`.
    pub fn equals(&self, other: impl Into<Term>) -> Formula {
        self.compare(&["", " = "], other)
    }

    /// `self != other`.
    pub fn differs_from(&self, other: impl Into<Term>) -> Formula {
        self.compare(&["", " != "], other)
    }

    /// `self <= other`.
    pub fn at_most(&self, other: impl Into<Term>) -> Formula {
        self.compare(&["", " <= "], other)
    }

    /// `self < other`.
    pub fn less_than(&self, other: impl Into<Term>) -> Formula {
        self.compare(&["", " < "], other)
    }

    /// `self >= other`.
    pub fn at_least(&self, other: impl Into<Term>) -> Formula {
        self.compare(&["", " >= "], other)
    }

    /// `self > other`.
    pub fn greater_than(&self, other: impl Into<Term>) -> Formula {
        self.compare(&["", " > "], other)
    }

    fn compare(&self, spelling: &'static [&'static str], other: impl Into<Term>) -> Formula {
        Formula(Expression::apply(spelling, [self.0.clone(), other.into().0]))
    }
}

impl Formula {
    /// The conjunction. It is true if there are no formulas.
    pub fn all(formulas: impl IntoIterator<Item = impl Into<Formula>>) -> Formula {
        Formula(fold(&["", " && "], formulas.into_iter().map(|formula| formula.into().0), true))
    }

    /// The disjunction. It is false if there are no formulas.
    pub fn any(formulas: impl IntoIterator<Item = impl Into<Formula>>) -> Formula {
        Formula(fold(&["", " || "], formulas.into_iter().map(|formula| formula.into().0), false))
    }

    /// `body` holds for some values of the variables with these names. They range over the
    /// [`Domain`](super::Domain) of the side, and in the target of an automaton over the naturals.
    pub fn exists(names: impl IntoIterator<Item = impl Into<String>>, body: impl Into<Formula>) -> Formula {
        Formula(body.into().0.quantified("exists", names.into_iter().map(Into::into).collect()))
    }

    /// `body` holds for all values of the variables with these names, which range as for [`Formula::exists`].
    pub fn forall(names: impl IntoIterator<Item = impl Into<String>>, body: impl Into<Formula>) -> Formula {
        Formula(body.into().0.quantified("forall", names.into_iter().map(Into::into).collect()))
    }

    /// `self -> other`.
    pub fn implies(&self, other: impl Into<Formula>) -> Formula {
        Formula(Expression::apply(&["", " -> "], [self.0.clone(), other.into().0]))
    }

    /// `self <-> other`.
    pub fn iff(&self, other: impl Into<Formula>) -> Formula {
        Formula(Expression::apply(&["", " <-> "], [self.0.clone(), other.into().0]))
    }

    /// The term that is `then` where this formula holds, and `otherwise` elsewhere.
    pub fn choose(&self, then: impl Into<Term>, otherwise: impl Into<Term>) -> Term {
        Term(Expression::apply(&["if ", " then ", " else "], [self.0.clone(), then.into().0, otherwise.into().0]))
    }
}

/// The operator on all of `operands`, or `neutral` if there are none.
fn fold(
    spelling: &'static [&'static str],
    operands: impl Iterator<Item = Expression>,
    neutral: impl ToString,
) -> Expression {
    let operands = Vec::from_iter(operands);
    if operands.is_empty() { Expression::constant(neutral) } else { Expression::apply(spelling, operands) }
}

impl From<bool> for Formula {
    fn from(truth: bool) -> Formula {
        Formula(Expression::constant(truth))
    }
}

impl<T: Into<Term>> std::iter::Sum<T> for Term {
    fn sum<I: Iterator<Item = T>>(summands: I) -> Term {
        Term(fold(&["", " + "], summands.map(|summand| summand.into().0), 0))
    }
}

/// A number is a term.
macro_rules! numbers {
    ($($number:ty),*) => {$(
        impl From<$number> for Term {
            fn from(number: $number) -> Term {
                Term(Expression::constant(number))
            }
        }
    )*};
}
numbers!(i32, i64, i128, u32, u64, usize, BigInt);

/// A number may stand to the left of `*`. With a second primitive type, `(2 * x).equals(y)` would need an annotation.
macro_rules! factors {
    ($($number:ty),*) => {$(
        impl Mul<Term> for $number {
            type Output = Term;

            fn mul(self, term: Term) -> Term {
                Term(Expression::apply(&["", "*"], [Expression::constant(self), term.0]))
            }
        }

        impl Mul<&Term> for $number {
            type Output = Term;

            fn mul(self, term: &Term) -> Term {
                self * term.clone()
            }
        }
    )*};
}
factors!(i64, BigInt);

/// An operator on a value and on a reference to it. `$left` is the expression of that value.
macro_rules! operator {
    ($type:ident, $trait:ident, $method:ident, |$left:ident $(, $right:ident: $operand:ty)?| $expression:expr) => {
        operator!(@on $type, $type, $trait, $method, $left $(, $right: $operand)?; $expression);
        operator!(@on &$type, $type, $trait, $method, $left $(, $right: $operand)?; $expression);
    };
    (@on $self:ty, $type:ident, $trait:ident, $method:ident, $left:ident; $expression:expr) => {
        impl $trait for $self {
            type Output = $type;

            fn $method(self) -> $type {
                let $left = self.0.clone();
                $type($expression)
            }
        }
    };
    (@on $self:ty, $type:ident, $trait:ident, $method:ident, $left:ident, $right:ident: $operand:ty; $expression:expr) => {
        impl<T: Into<$operand>> $trait<T> for $self {
            type Output = $type;

            fn $method(self, right: T) -> $type {
                let ($left, $right): (_, $operand) = (self.0.clone(), right.into());
                $type($expression)
            }
        }
    };
}
operator!(Term, Add, add, |a, b: Term| Expression::apply(&["", " + "], [a, b.0]));
operator!(Term, Sub, sub, |a, b: Term| Expression::apply(&["", " - "], [a, b.0]));
operator!(Term, Mul, mul, |a, b: BigInt| Expression::apply(&["", "*"], [Expression::constant(b), a]));
operator!(Term, Div, div, |a, b: BigInt| a.divide(&["", " / "], b));
operator!(Term, Rem, rem, |a, b: BigInt| a.divide(&["", " % "], b));
operator!(Term, Neg, neg, |a| Expression::apply(&["-"], [a]));
operator!(Formula, BitAnd, bitand, |a, b: Formula| Expression::apply(&["", " && "], [a, b.0]));
operator!(Formula, BitOr, bitor, |a, b: Formula| Expression::apply(&["", " || "], [a, b.0]));
operator!(Formula, Not, not, |a| Expression::apply(&["!"], [a]));

/// Both types are made from a reference to one, and print as infix formulas.
macro_rules! handle {
    ($($type:ident),*) => {$(
        impl From<&$type> for $type {
            fn from(borrowed: &$type) -> $type {
                borrowed.clone()
            }
        }

        impl fmt::Display for $type {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str(&self.0.write().text)
            }
        }

        impl fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )*};
}
handle!(Term, Formula);
