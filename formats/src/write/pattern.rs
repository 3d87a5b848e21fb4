//! Expressions as patterns, and words as quoted strings.
//!
//! The syntax is that of the `regex` crate, with `&` for an intersection, `~(...)` for a complement, and `(?&e7)` for
//! expression 7. An expression gets such a name if it is an automaton, if it is very long, or if it is long and shared.

use crate::model::automaton::{Alphabet, Label, Letter};
use crate::model::expression::{Expression, ExpressionId};
use crate::source::terminal::is_printable;

/// The longest text that is repeated, and the longest that is part of another.
const LONGEST_SHARED: usize = 80;
const LONGEST: usize = 2_000;

const NOTHING: &str = r"[^\s\S]";

/// How tightly a text binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Union,
    Intersection,
    Concat,
    Repeat,
    Atom,
}

/// A character as a pattern, in printable ASCII.
pub fn character(letter: Letter) -> String {
    match char::from_u32(letter) {
        Some('\t') => r"\t".to_owned(),
        Some('\n') => r"\n".to_owned(),
        Some('\r') => r"\r".to_owned(),
        Some(special) if r"\.+*?()|[]{}^$&~".contains(special) => format!(r"\{special}"),
        Some(plain @ ' '..='~') => plain.to_string(),
        _ => format!(r"\x{{{letter:X}}}"),
    }
}

/// A label of [`Alphabet::Text`] as a class, such as `[0-9a-f]` or `[^\n]`. A negated class has no surrogate.
pub fn class(label: &Label) -> String {
    let member = |letter| if letter == Letter::from('-') { r"\-".to_owned() } else { character(letter) };
    let range = |&(first, last): &(Letter, Letter)| match last - first {
        0 => member(first),
        1 => member(first) + &member(last),
        _ => format!("{}-{}", member(first), member(last)),
    };
    let characters = Alphabet::characters();
    let is_negated = label.contains(char::MAX.into()) && label.meet(&characters).as_ref() == Some(label);
    match label.0[..] {
        [] => NOTHING.to_owned(),
        [(first, last)] if first == last => character(first),
        _ if is_negated => match label.complement(&Alphabet::Text).and_then(|others| others.meet(&characters)) {
            Some(others) => format!("[^{}]", String::from_iter(others.0.iter().map(range))),
            None => "(?s:.)".to_owned(),
        },
        _ => format!("[{}]", String::from_iter(label.0.iter().map(range))),
    }
}

/// A word of characters in quotes, with the escapes of Rust for those that a terminal would not show.
pub fn quoted(word: &[Letter]) -> String {
    let spell = |&letter: &Letter| match char::from_u32(letter) {
        Some('\'') => "'".to_owned(),
        Some(character) if is_printable(character) || character.is_ascii() => character.escape_debug().to_string(),
        _ => format!(r"\u{{{letter:x}}}"),
    };
    format!("\"{}\"", String::from_iter(word.iter().map(spell)))
}

/// The texts of a list of expressions.
pub struct Patterns {
    texts: Vec<(String, Level)>,
    /// The expressions that have names, each with its text unless it is an automaton.
    pub named: Vec<(ExpressionId, String)>,
}

impl Patterns {
    /// The texts of well-formed `expressions`, of which the `roots` are used outside. `letters` writes a class.
    pub fn new(expressions: &[Expression], roots: &[ExpressionId], letters: impl Fn(&Label) -> String) -> Patterns {
        let mut uses = vec![0; expressions.len()];
        expressions.iter().flat_map(Expression::parts).chain(roots.iter().copied()).for_each(|id| uses[id.0] += 1);
        let mut patterns = Patterns { texts: Vec::new(), named: Vec::new() };
        for (number, expression) in expressions.iter().enumerate() {
            let (text, level) = patterns.write(expression, &letters);
            let longest = if uses[number] > 1 { LONGEST_SHARED } else { LONGEST };
            if text.len() > longest || matches!(expression, Expression::Automaton(_)) {
                patterns.named.push((ExpressionId(number), text));
                patterns.texts.push((format!("(?&e{number})"), Level::Atom));
            } else {
                patterns.texts.push((text, level));
            }
        }
        patterns
    }

    pub fn text(&self, id: ExpressionId) -> &str {
        &self.texts[id.0].0
    }

    fn at(&self, id: ExpressionId, needed: Level) -> String {
        let (text, level) = &self.texts[id.0];
        if *level < needed { format!("({text})") } else { text.clone() }
    }

    fn write(&self, expression: &Expression, letters: impl Fn(&Label) -> String) -> (String, Level) {
        let joined = |parts: &[ExpressionId], sign, level| {
            (Vec::from_iter(parts.iter().map(|&part| self.at(part, level))).join(sign), level)
        };
        match expression {
            Expression::EmptyWord => ("()".to_owned(), Level::Atom),
            Expression::Letters(label) => (letters(label), Level::Atom),
            Expression::Concat(first, second) => joined(&[*first, *second], "", Level::Concat),
            Expression::Union(parts) if parts.is_empty() => (NOTHING.to_owned(), Level::Atom),
            Expression::Union(parts) => joined(parts, "|", Level::Union),
            Expression::Intersection(parts) if parts.is_empty() => ("(?s:.*)".to_owned(), Level::Atom),
            Expression::Intersection(parts) => joined(parts, "&", Level::Intersection),
            Expression::Complement(part) => (format!("~({})", self.text(*part)), Level::Repeat),
            Expression::Repeat(part, least, most) => {
                let times = match (least, most) {
                    (0, None) => "*".to_owned(),
                    (1, None) => "+".to_owned(),
                    (0, Some(1)) => "?".to_owned(),
                    (_, None) => format!("{{{least},}}"),
                    (_, Some(most)) if most == least => format!("{{{least}}}"),
                    (_, Some(most)) => format!("{{{least},{most}}}"),
                };
                (self.at(*part, Level::Atom) + &times, Level::Repeat)
            }
            Expression::Automaton(_) => (String::new(), Level::Atom),
        }
    }
}
