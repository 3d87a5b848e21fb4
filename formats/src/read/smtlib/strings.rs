//! The theory of strings, as far as it speaks of one word at a time: membership, length, and comparison with constants.

use std::sync::Arc;

use super::context::Context;
use super::literals::{self, LAST_CHARACTER, characters};
use super::syntax::{Expr, Kind, Syntax};
use crate::model::automaton::{Label, Letter};
use crate::model::expression::{Expression, ExpressionId};
use crate::model::int::Int;
use crate::model::nodes::Lit;
use crate::read::builder::{Flaw, Formula, Operator, Text, Value};
use crate::read::words::Observation;
use crate::source::diagnostic::{Fault, Outcome};

const FRAGMENT: &str = "a string may be tested with `str.in_re`, measured with `str.len`, and compared with constants";

/// Whether `head` is a function of the theory, supported or not.
pub(super) fn is_function(syntax: &Syntax, head: Expr) -> bool {
    let name = name(syntax, head);
    name.starts_with("str.") || name.starts_with("re.") || name == "int.to.str"
}

/// The name of a function, which may have indices.
fn name(syntax: &Syntax, head: Expr) -> &str {
    let symbol = if syntax.head(head) == "_" { syntax.parts(head).nth(1).unwrap_or(head) } else { head };
    if let Kind::Symbol(symbol) = syntax.kind(symbol) { syntax.name(symbol) } else { "" }
}

/// A string literal, or `(_ char #x41)`.
pub(super) fn constant(syntax: &Syntax, term: Expr) -> Outcome<Value> {
    let letters = if syntax.kind(term) == Kind::String {
        literals::decode(syntax.text(term))
    } else {
        let [_, _, index] = syntax.tuple(term, "`(_ char #x41)`")?;
        let code = syntax.text(index).strip_prefix("#x").and_then(literals::code);
        vec![code.ok_or_else(|| syntax.unexpected(index, "a hexadecimal code up to `#x2FFFF`"))?]
    };
    if letters.iter().any(|&letter| letter > LAST_CHARACTER) {
        return Err(syntax.blame(term, "has a character outside the theory", "the last one is `\\u{2FFFF}`"));
    }
    Ok(Value::Text(Text::Constant(letters.into())))
}

/// An application whose operands are translated.
pub(super) struct Application<'a> {
    pub syntax: &'a Syntax,
    pub context: &'a mut Context,
    pub term: Expr,
    pub operands: &'a [Value],
}

impl Context {
    /// The value of `re.all` and its kin.
    pub fn regular_constant(&mut self, name: &str) -> Option<Value> {
        let expressions = &mut self.words.expressions;
        Some(Value::Text(Text::Pattern(match name {
            "re.all" => expressions.everything(),
            "re.allchar" => expressions.letters(characters()),
            "re.none" | "re.nostr" => expressions.union(&[]),
            _ => return None,
        })))
    }
}

impl Application<'_> {
    /// Applies the function `head` of the theory.
    pub fn function(mut self, head: Expr) -> Outcome<Value> {
        let (name, count) = (name(self.syntax, head), self.operands.len());
        let (least, most) = match name {
            "str.len" | "str.to_re" | "str.to.re" | "re.*" | "re.+" | "re.opt" | "re.comp" | "re.^" => (1, 1),
            "str.in_re" | "str.in.re" | "str.prefixof" | "str.suffixof" | "str.contains" | "re.range" => (2, 2),
            "str.++" | "re.++" | "re.union" | "re.inter" | "re.diff" => (1, usize::MAX),
            "re.loop" => (1, 3),
            _ => return Err(self.syntax.blame(head, "is outside the fragment of strings that is decided", FRAGMENT)),
        };
        if !(least..=most).contains(&count) {
            return Err(self.syntax.blame(self.term, "has the wrong number of operands", ""));
        }
        self.spend(4 * count)?;
        Ok(match name {
            "str.++" => {
                let parts = (0..count).map(|position| self.constant(position)).collect::<Outcome<Vec<_>>>()?;
                self.spend(parts.iter().map(|part| part.len() / 8).sum())?;
                Value::Text(Text::Constant(parts.concat().into()))
            }
            "str.len" => Value::Number(match self.string(0)? {
                Text::Word(word) => {
                    self.context.words.length(&mut self.context.builder, word).map_err(|flaw| self.blame(flaw))?.into()
                }
                _ => Int::from(self.constant(0)?.len() as i64).into(),
            }),
            "str.in_re" | "str.in.re" => {
                let expression = self.pattern(1)?;
                Value::Formula(self.matches(0, expression)?)
            }
            "str.prefixof" => Value::Formula(self.within([0, 1], [false, true])?),
            "str.suffixof" => Value::Formula(self.within([0, 1], [true, false])?),
            "str.contains" => Value::Formula(self.within([1, 0], [true, true])?),
            _ => Value::Text(Text::Pattern(self.regular(name, head)?)),
        })
    }

    /// Applies `=` or `distinct`. An equation that is asserted gives a `RegLan` constant its value.
    pub fn comparison(mut self, operator: Operator) -> Outcome<Value> {
        let unset = |value: &Value| match value {
            Value::Text(Text::Named(name)) if self.context.regular_value(*name).is_none() => Some(*name),
            _ => None,
        };
        let defined = self.operands.iter().enumerate().find_map(|(position, value)| Some((position, unset(value)?)));
        if let (Operator::Equal, 2, Some((position, name))) = (operator, self.operands.len(), defined)
            && self.context.conjuncts.contains(&self.term)
        {
            let expression = self.pattern(1 - position)?;
            self.context.regular_values.push((name, expression));
            return Ok(Value::Formula(Lit::TRUE.into()));
        }
        if self.operands.iter().any(|value| matches!(value, Value::Text(Text::Named(_) | Text::Pattern(_)))) {
            let help =
                "assert `(= name expression)` to define a constant; to compare two, ask for a string in just one";
            return Err(self.syntax.blame(self.term, "compares regular expressions", help));
        }
        if self.operands.len() < 2 {
            return Err(self.blame(Flaw::Arity("it takes at least two")));
        }
        let mut links = Vec::new();
        for second in 1..self.operands.len() {
            for first in if operator == Operator::Distinct { 0 } else { second - 1 }..second {
                let equal = self.within([first, second], [false, false])?;
                links.push(if operator == Operator::Distinct { !equal } else { equal });
            }
        }
        Ok(Value::Formula(self.context.builder.and(&links)))
    }

    /// The formula that one operand occurs in another, with more allowed before it and after it as `open` says.
    fn within(&mut self, [part, whole]: [usize; 2], open: [bool; 2]) -> Outcome<Formula> {
        match (self.string(part)?, self.string(whole)?) {
            (Text::Constant(part), Text::Constant(whole)) if open == [false; 2] => {
                self.spend(1 + part.len() / 8)?;
                Ok(Lit::TRUE.negated_if(part != whole).into())
            }
            (Text::Constant(_), _) => {
                let literal = self.literal(part)?;
                let expressions = &mut self.context.words.expressions;
                let [before, after] =
                    open.map(|open| if open { expressions.everything() } else { expressions.word(&[]) });
                let expression = expressions.concat(&[before, literal, after]);
                self.matches(whole, expression)
            }
            (_, Text::Constant(letters)) => {
                self.spend(16 * letters.len())?;
                let expressions = &mut self.context.words.expressions;
                // From the end: the pieces that begin at each position.
                let mut pieces = vec![expressions.word(&[])];
                for &letter in letters.iter().rev() {
                    let factors = [expressions.word(&[letter]), pieces[pieces.len() - 1]];
                    let piece = expressions.concat(&factors);
                    pieces.push(if open[1] { expressions.add(Expression::Repeat(piece, 0, Some(1))) } else { piece });
                }
                let expression = expressions.union(&pieces[if open[0] { 0 } else { letters.len() }..]);
                self.matches(part, expression)
            }
            (Text::Word(first), Text::Word(second)) if first == second => Ok(Lit::TRUE.into()),
            _ => Err(self.word_equation()),
        }
    }

    fn regular(&mut self, name: &str, head: Expr) -> Outcome<ExpressionId> {
        let bounds = match name {
            "str.to_re" | "str.to.re" => return self.literal(0),
            "re.range" => {
                let range = match (&*self.constant(0)?, &*self.constant(1)?) {
                    (&[first], &[last]) if first <= last => vec![(first, last)],
                    _ => Vec::new(),
                };
                return Ok(self.context.words.expressions.letters(Label(range)));
            }
            "re.*" => Some((0, None)),
            "re.+" => Some((1, None)),
            "re.opt" => Some((0, Some(1))),
            "re.^" | "re.loop" => Some(self.bounds(name, head)?),
            _ => None,
        };
        if let Some((least, most)) = bounds {
            let part = self.pattern(0)?;
            return Ok(self.context.words.expressions.repeat(part, least, most, &characters()));
        }
        let mut parts = (0..self.operands.len()).map(|position| self.pattern(position)).collect::<Outcome<Vec<_>>>()?;
        let expressions = &mut self.context.words.expressions;
        Ok(match name {
            "re.++" => expressions.concat(&parts),
            "re.union" => expressions.union(&parts),
            "re.comp" => expressions.complement(parts[0]),
            "re.diff" => {
                parts[1..].iter_mut().for_each(|part| *part = expressions.complement(*part));
                expressions.intersection(&parts)
            }
            _ => expressions.intersection(&parts),
        })
    }

    /// The bounds of a repeat: its indices or, as older scripts have them, its further operands.
    fn bounds(&self, name: &str, head: Expr) -> Outcome<(u64, Option<u64>)> {
        let written = self.syntax.parts(head).skip(2).chain(self.syntax.parts(self.term).skip(2));
        let number = |numeral: Expr| {
            let number = self.syntax.text(numeral).parse().ok().filter(|_| self.syntax.kind(numeral) == Kind::Numeral);
            number.ok_or_else(|| self.syntax.unexpected(numeral, "a numeral below 2^64"))
        };
        match (name, &written.map(number).collect::<Outcome<Vec<u64>>>()?[..]) {
            ("re.^", &[times]) => Ok((times, Some(times))),
            ("re.loop", &[least]) => Ok((least, None)),
            ("re.loop", &[least, most]) => Ok((least, Some(most))),
            _ => Err(self.syntax.unexpected(head, "`(_ re.^ times)` or `(_ re.loop least most)`")),
        }
    }

    /// The formula that the operand at `position` matches. A constant becomes a word of its own, so that the checkers
    /// do the matching, unless the question leaves no room for a second word.
    fn matches(&mut self, position: usize, expression: ExpressionId) -> Outcome<Formula> {
        let word = match self.string(position)? {
            Text::Word(word) => word,
            Text::Constant(letters) if self.context.has_one_word => {
                let matched = self.context.words.observe(&Observation::Match(expression), &letters);
                let matched =
                    matched.map_err(|limit| self.syntax.blame(self.term, &format!("is too large: {limit}"), ""))?;
                return Ok(Lit::TRUE.negated_if(matched.is_zero()).into());
            }
            _ => {
                let constant = (self.constant(position)?, self.literal(position)?);
                let word = self.context.words.declare("constant");
                self.context.words.constants.insert(word, constant);
                word
            }
        };
        self.context.words.matches(&mut self.context.builder, word, expression).map_err(|flaw| self.blame(flaw))
    }

    /// The expression that matches just the operand at `position`.
    fn literal(&mut self, position: usize) -> Outcome<ExpressionId> {
        let letters = self.constant(position)?;
        self.spend(8 * letters.len())?;
        Ok(self.context.words.expressions.word(&letters))
    }

    fn string(&self, position: usize) -> Outcome<Text> {
        match &self.operands[position] {
            Value::Text(text @ (Text::Constant(_) | Text::Word(_))) => Ok(text.clone()),
            _ => Err(self.syntax.unexpected(self.operand(position), "a string")),
        }
    }

    fn constant(&self, position: usize) -> Outcome<Arc<[Letter]>> {
        if let Text::Constant(letters) = self.string(position)? { Ok(letters) } else { Err(self.word_equation()) }
    }

    fn pattern(&self, position: usize) -> Outcome<ExpressionId> {
        match self.operands[position] {
            Value::Text(Text::Pattern(expression)) => Ok(expression),
            Value::Text(Text::Named(name)) => self.context.regular_value(name).ok_or_else(|| {
                let help = "give it one before this, with `(assert (= name expression))`";
                self.syntax.blame(self.operand(position), "has no value", help)
            }),
            _ => Err(self.syntax.unexpected(self.operand(position), "a regular expression")),
        }
    }

    fn operand(&self, position: usize) -> Expr {
        self.syntax.parts(self.term).nth(position + 1).unwrap_or(self.term)
    }

    fn word_equation(&self) -> Fault {
        self.syntax.blame(self.term, "needs a word equation, and those are not decided", FRAGMENT)
    }

    fn spend(&mut self, work: usize) -> Outcome<()> {
        self.context.builder.spend(work as u64).map_err(|flaw| self.blame(flaw))
    }

    fn blame(&self, flaw: Flaw) -> Fault {
        flaw.of(self.syntax.text(self.term), self.syntax.at(self.term))
    }
}
