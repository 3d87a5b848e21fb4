//! Regular expressions that are simplified as they are built.
//!
//! Neighbours with the same base become a counted repeat, and alternatives give up their common ends. So a chain
//! of 200 accepting states on one class comes out as `[a-z]{0,199}`. Each expression keeps its text, and two are
//! equal if their texts are.

use std::rc::Rc;

use sepcert_formats::model::automaton::{Alphabet, Label};

use crate::report::letters::{character, class};

/// The most factors of a sequence whose repetition is noticed.
const LONGEST_PERIOD: usize = 12;

#[derive(Clone)]
pub struct Expression(Rc<Node>);

struct Node {
    shape: Shape,
    text: String,
    /// An upper bound on how deep a parser finds it to nest.
    depth: usize,
}

enum Shape {
    Class(Label),
    /// No factor is a sequence. Without factors it is the empty word.
    Sequence(Vec<Expression>),
    /// No alternative is a union or the empty word.
    Union(Vec<Expression>),
    Repeat(Counted),
}

/// `base`, from `least` to `most` times.
#[derive(Clone)]
struct Counted {
    base: Expression,
    least: u64,
    most: Option<u64>,
}

impl PartialEq for Expression {
    fn eq(&self, other: &Expression) -> bool {
        self.text() == other.text()
    }
}

impl Expression {
    pub fn empty() -> Expression {
        Expression::sequence(&[])
    }

    /// One of some characters.
    pub fn class(label: Label) -> Expression {
        let text = match label.0[..] {
            [(only, last)] if only == last => character(only),
            _ => class(&label, &Alphabet::Text),
        };
        Expression(Rc::new(Node { shape: Shape::Class(label), text, depth: 2 }))
    }

    pub fn text(&self) -> &str {
        &self.0.text
    }

    pub fn depth(&self) -> usize {
        self.0.depth
    }

    /// Roughly the machine words that it took to build this from its parts.
    pub fn cost(&self) -> usize {
        16 + self.factors().len() + self.alternatives().len() + self.text().len() / 8
    }

    pub fn then(&self, next: &Expression) -> Expression {
        // Only the factors near the seam can merge.
        let (near, far) = next.factors().split_at(next.factors().len().min(2 * LONGEST_PERIOD));
        let mut factors = self.factors().to_vec();
        for factor in near {
            append(&mut factors, factor);
            fold_period(&mut factors);
        }
        factors.extend_from_slice(far);
        Expression::sequence(&factors)
    }

    pub fn or(&self, other: &Expression) -> Expression {
        if let Some(merged) = self.merged(other) {
            return merged;
        }
        for (one, another) in [(self, other), (other, self)] {
            match one.counted() {
                _ if one.factors().is_empty() => return another.repeated(0, Some(1)),
                Counted { base, least: 0, most: Some(1) } => return base.or(another).repeated(0, Some(1)),
                _ => {}
            }
        }
        let mut alternatives = self.alternatives().to_vec();
        for new in other.alternatives() {
            match alternatives.iter().enumerate().find_map(|(position, old)| Some((position, old.merged(new)?))) {
                Some((position, merged)) => alternatives[position] = merged,
                None => alternatives.push(new.clone()),
            }
        }
        if let [only] = &alternatives[..] {
            return only.clone();
        }
        let text = Vec::from_iter(alternatives.iter().map(Expression::text)).join("|");
        Expression::compound(text, deepest(&alternatives), Shape::Union(alternatives))
    }

    pub fn repeated(&self, least: u64, most: Option<u64>) -> Expression {
        if self.factors().is_empty() || (least, most) == (1, Some(1)) {
            return self.clone();
        }
        if let Shape::Repeat(inner) = &self.0.shape {
            // The counts that two repeats allow have their widest gap after the fewest rounds of the outer one.
            let reach = if least == 0 { Some(0) } else { inner.most.map(|inner| inner * least) };
            if most == Some(least) || reach.is_none_or(|reach| (least + 1) * inner.least <= reach + 1) {
                return inner.base.repeated(least * inner.least, most.zip(inner.most).map(|(a, b)| a * b));
            }
        }
        let is_class = matches!(self.0.shape, Shape::Class(_));
        let base = if is_class { self.text().to_owned() } else { format!("(?:{})", self.text()) };
        let text = match (least, most) {
            (0, None) => base + "*",
            (1, None) => base + "+",
            (0, Some(1)) => base + "?",
            (_, None) => format!("{base}{{{least},}}"),
            (2, Some(2)) if self.as_factor().len() <= 3 => self.as_factor().repeat(2),
            (_, Some(most)) if most == least => format!("{base}{{{least}}}"),
            (_, Some(most)) => format!("{base}{{{least},{most}}}"),
        };
        Expression::compound(text, self.depth(), Shape::Repeat(Counted { base: self.clone(), least, most }))
    }

    /// The union of the two, if it can be written without a bar between them.
    fn merged(&self, other: &Expression) -> Option<Expression> {
        if let (Shape::Class(one), Shape::Class(another)) = (&self.0.shape, &other.0.shape) {
            return Some(Expression::class(Label::union([&one.0[..], &another.0[..]].concat())));
        }
        let [one, another] = [self, other].map(Expression::counted);
        let touches = |low: &Counted, high: &Counted| low.most.is_none_or(|most| high.least <= most + 1);
        if one.base == another.base && touches(&one, &another) && touches(&another, &one) {
            let most = one.most.zip(another.most).map(|(a, b)| a.max(b));
            return Some(one.base.repeated(one.least.min(another.least), most));
        }
        let [one, another] = [self, other].map(Expression::factors);
        let before = one.iter().zip(another).take_while(|(a, b)| a == b).count();
        let after = one[before..].iter().rev().zip(another[before..].iter().rev()).take_while(|(a, b)| a == b).count();
        if before + after == 0 {
            return None;
        }
        let [left, right] = [one, another].map(|all| Expression::sequence(&all[before..all.len() - after]));
        let [start, end] = [&one[..before], &one[one.len() - after..]].map(Expression::sequence);
        Some(start.then(&left.or(&right)).then(&end))
    }

    fn sequence(factors: &[Expression]) -> Expression {
        if let [only] = factors {
            return only.clone();
        }
        let text = factors.iter().map(Expression::as_factor).collect();
        Expression::compound(text, deepest(factors), Shape::Sequence(factors.to_vec()))
    }

    /// It nests one deeper than its parts, and a group may come around it.
    fn compound(text: String, depth_of_parts: usize, shape: Shape) -> Expression {
        Expression(Rc::new(Node { shape, text, depth: depth_of_parts + 2 }))
    }

    fn as_factor(&self) -> std::borrow::Cow<'_, str> {
        if let Shape::Union(_) = self.0.shape { format!("(?:{})", self.text()).into() } else { self.text().into() }
    }

    fn factors(&self) -> &[Expression] {
        if let Shape::Sequence(factors) = &self.0.shape { factors } else { std::slice::from_ref(self) }
    }

    fn alternatives(&self) -> &[Expression] {
        if let Shape::Union(alternatives) = &self.0.shape { alternatives } else { std::slice::from_ref(self) }
    }

    fn counted(&self) -> Counted {
        match &self.0.shape {
            Shape::Repeat(counted) => counted.clone(),
            _ => Counted { base: self.clone(), least: 1, most: Some(1) },
        }
    }
}

impl Counted {
    /// This repeat followed by another of the same base.
    fn plus(&self, other: &Counted) -> Expression {
        self.base.repeated(self.least + other.least, self.most.zip(other.most).map(|(a, b)| a + b))
    }
}

fn deepest(parts: &[Expression]) -> usize {
    parts.iter().map(Expression::depth).max().unwrap_or(0)
}

/// Adds a factor, which takes in the copies and repeats of its base that come before it.
fn append(factors: &mut Vec<Expression>, factor: &Expression) {
    let mut factor = factor.clone();
    loop {
        let counted = factor.counted();
        let (taken, before) = match factors.last().map(Expression::counted) {
            Some(last) if last.base == counted.base => (1, last),
            _ if factors.ends_with(counted.base.factors()) => {
                (counted.base.factors().len(), Counted { base: counted.base.clone(), least: 1, most: Some(1) })
            }
            _ => return factors.push(factor),
        };
        factors.truncate(factors.len() - taken);
        factor = counted.plus(&before);
    }
}

/// Makes a repeat of the last few factors, if a copy or a repeat of them comes before them.
fn fold_period(factors: &mut Vec<Expression>) {
    for period in 2..=LONGEST_PERIOD.min(factors.len() - 1) {
        let (before, tail) = factors.split_at(factors.len() - period);
        let last = before[before.len() - 1].counted();
        let once = || Counted { base: Expression::sequence(tail), least: 1, most: Some(1) };
        let (taken, repeat) = match before {
            _ if last.base.factors() == tail => (1, last.plus(&once())),
            _ if before.ends_with(tail) => (period, once().plus(&once())),
            _ => continue,
        };
        factors.truncate(factors.len() - period - taken);
        return factors.push(repeat);
    }
}
