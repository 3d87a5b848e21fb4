//! Terms in C that cannot overflow.
//!
//! Each number carries the range of its values over all 64-bit inputs, and each operation is done in a type that
//! holds its range. A comparison that the ranges decide is replaced by its truth value, so a huge constant is no
//! obstacle. C rounds a quotient towards zero and the formulas round it down, which is made up for.

use sepcert_formats::Int;
use sepcert_formats::model::formulas::Sort;
use sepcert_formats::write::outline::Operator;

use super::block::{Level, Syntax, Term, sign};

/// The name that the code gives to `__int128`.
pub const WIDE: &str = "wide_t";

/// The type that an expression is sure to have at least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Width {
    /// That of a numeral, which may be no more than `int`.
    Numeral,
    Word,
    Wide,
    /// No type of C is enough, for this value or for one that it depends on.
    Beyond,
}

#[derive(Clone)]
pub struct Value {
    pub width: Width,
    /// The least and the greatest value, unless it is a truth value.
    range: Option<[Int; 2]>,
}

impl Value {
    pub fn type_name(&self) -> &'static str {
        if self.range.is_some() { self.width.name() } else { "bool" }
    }

    fn range(&self) -> [Int; 2] {
        self.range.clone().unwrap_or([Int::ZERO, Int::ONE])
    }
}

impl Width {
    fn holding(range: &[Int; 2]) -> Width {
        match range {
            _ if range.iter().all(|end| end.word().is_some()) => Width::Word,
            _ if range.iter().all(|end| i128::try_from(&*end.big()).is_ok()) => Width::Wide,
            _ => Width::Beyond,
        }
    }

    fn name(self) -> &'static str {
        if self <= Width::Word { "int64_t" } else { WIDE }
    }
}

type C = Term<Value>;

impl Syntax for Value {
    fn truth(value: bool) -> C {
        Term::atom(value.to_string(), Value { width: Width::Numeral, range: None })
    }

    fn variable(sort: Sort) -> Value {
        Value { width: Width::Word, range: (sort != Sort::Bool).then(|| [i64::MIN, i64::MAX].map(Int::from)) }
    }

    fn numeral(number: &Int) -> C {
        let range = [number.clone(), number.clone()];
        match Width::holding(&range) {
            // C has no numerals of this type.
            Width::Wide => {
                let base = Int::from(10_i64.pow(18));
                let high =
                    arithmetic(Operator::Multiply, &Self::numeral(&number.div_floor(&base)), &Self::numeral(&base));
                arithmetic(Operator::Add, &high, &Self::numeral(&number.modulo(&base)))
            }
            Width::Beyond => Term::atom(number.to_string(), Value { width: Width::Beyond, range: Some(range) }),
            _ => Term::atom(number.to_string(), Value { width: Width::Numeral, range: Some(range) }),
        }
    }

    fn apply(operator: Operator, operands: &[C]) -> C {
        let width = operands.iter().map(|operand| operand.of.width).fold(Width::Numeral, Width::max);
        let truth = Value { width, range: None };
        match (operator, operands) {
            (Operator::Not, [only]) => {
                Term { text: format!("!{}", only.at(Level::Atom)), level: Level::Comparison, of: truth }
            }
            (_, [only]) => negated(only),
            (Operator::And, [left, right]) => left.infix(operator, "&&", right, truth),
            (Operator::Or, [left, right]) => left.infix(operator, "||", right, truth),
            (Operator::Add | Operator::Subtract | Operator::Multiply, [left, right]) => {
                arithmetic(operator, left, right)
            }
            (Operator::Div, [left, right]) => quotient(left, right),
            (Operator::Mod, [left, right]) => remainder(left, right),
            (_, [left, right]) => match decided(operator, left.of.range(), right.of.range()) {
                Some(value) => Self::truth(value),
                None => left.infix(operator, sign(operator), right, truth),
            },
            _ => choice(&operands[0], &operands[1], &operands[2]),
        }
    }
}

/// The truth value of a comparison, if it is the same for all values in the two ranges.
fn decided(operator: Operator, [low, high]: [Int; 2], [other_low, other_high]: [Int; 2]) -> Option<bool> {
    let least = (low - other_high).signum();
    let greatest = (high - other_low).signum();
    let holds = |difference: i64| match operator {
        Operator::Equal => difference == 0,
        Operator::Distinct => difference != 0,
        Operator::AtMost => difference <= 0,
        Operator::Less => difference < 0,
        Operator::AtLeast => difference >= 0,
        _ => difference > 0,
    };
    (least..=greatest).all(|difference| holds(difference) == holds(least)).then(|| holds(least))
}

fn widened(term: &C, width: Width) -> C {
    if term.of.width >= width {
        return term.clone();
    }
    Term::atom(format!("({}){}", width.name(), term.at(Level::Atom)), Value { width, range: term.of.range.clone() })
}

fn negated(term: &C) -> C {
    let [low, high] = term.of.range();
    let range = [-high, -low];
    // No numeral is the least value of its type.
    let term = if term.of.width == Width::Numeral { term.clone() } else { widened(term, Width::holding(&range)) };
    let of = Value { width: term.of.width, range: Some(range) };
    Term { text: format!("-{}", term.at(Level::Atom)), level: Level::Sum, of }
}

fn arithmetic(operator: Operator, left: &C, right: &C) -> C {
    let [low, high] = left.of.range();
    let [other_low, other_high] = right.of.range();
    let range = match operator {
        Operator::Add => [low + other_low, high + other_high],
        Operator::Subtract => [low - other_high, high - other_low],
        _ => hull([&low * &other_low, &low * &other_high, &high * &other_low, &high * &other_high]),
    };
    let width = Width::holding(&range).max(left.of.width).max(right.of.width);
    let left = if right.of.width < width { widened(left, width) } else { left.clone() };
    left.infix(operator, sign(operator), right, Value { width, range: Some(range) })
}

fn hull(mut values: [Int; 4]) -> [Int; 2] {
    values.sort();
    let [least, _, _, greatest] = values;
    [least, greatest]
}

/// C's own remainder, which has the sign of the dividend.
fn signed_remainder(dividend: &C, divisor: &C) -> C {
    let [_, modulus] = divisor.of.range();
    let greatest = modulus - Int::ONE;
    let least = if dividend.of.range()[0].is_negative() { -&greatest } else { Int::ZERO };
    let of = Value { width: dividend.of.width.max(divisor.of.width), range: Some([least, greatest]) };
    dividend.infix(Operator::Mod, "%", divisor, of)
}

fn remainder(dividend: &C, divisor: &C) -> C {
    let signed = signed_remainder(dividend, divisor);
    if !signed.of.range()[0].is_negative() {
        return signed;
    }
    signed_remainder(&arithmetic(Operator::Add, &signed, divisor), divisor)
}

fn quotient(dividend: &C, divisor: &C) -> C {
    let [_, modulus] = divisor.of.range();
    let range = dividend.of.range().map(|end| end.div_floor(&modulus));
    let of = Value { width: dividend.of.width.max(divisor.of.width).max(Width::Word), range: Some(range) };
    let truncated = widened(dividend, Width::Word).infix(Operator::Div, "/", divisor, of);
    if !dividend.of.range()[0].is_negative() {
        return truncated;
    }
    let text = format!("{} - ({} < 0)", truncated.text, signed_remainder(dividend, divisor).text);
    Term { text, level: Level::Sum, of: truncated.of }
}

fn choice(condition: &C, then: &C, otherwise: &C) -> C {
    let [low, high] = then.of.range();
    let [other_low, other_high] = otherwise.of.range();
    let width = if condition.of.width == Width::Beyond { Width::Beyond } else { then.of.width.max(otherwise.of.width) };
    let [condition, then, otherwise] = [condition, then, otherwise].map(|term| term.at(Level::Comparison));
    let of = Value { width, range: Some(hull([low, high, other_low, other_high])) };
    Term { text: format!("{condition} ? {then} : {otherwise}"), level: Level::Conditional, of }
}
