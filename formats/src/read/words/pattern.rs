//! Patterns in the syntax of the `regex` crate, as expressions. `regex-syntax` parses them and knows Unicode.

use regex_syntax::ast::{self, AssertionKind, Ast, RepetitionKind};
use regex_syntax::hir::{Class, Hir, HirKind, translate::Translator};

use super::expressions::Expressions;
use crate::model::automaton::{Alphabet, Label, Letter};
use crate::model::expression::{Expression, ExpressionId};
use crate::source::diagnostic::{Fault, Outcome, cite};

/// The strings that match `pattern` as a whole. A fault has its offset in the pattern.
pub(crate) fn read(pattern: &str, expressions: &mut Expressions) -> Outcome<ExpressionId> {
    let syntax = ast::parse::Parser::new().parse(pattern).map_err(|error| {
        let help = match error.kind() {
            ast::ErrorKind::UnsupportedLookAround => {
                "write each condition as a `Regex`, and join them with `Intersection` and `Complement`"
            }
            ast::ErrorKind::UnsupportedBackreference => {
                "what it matches is not regular: list the cases with `|`, or repeat the group to match more"
            }
            _ => "the syntax is that of Rust's `regex` crate",
        };
        Fault::new(error.span().start.offset, format!("in this pattern, {}", error.kind()), help)
    })?;
    check_assertions(&syntax, pattern, true, true)?;
    let meaning = Translator::new()
        .translate(pattern, &syntax)
        .map_err(|error| Fault::new(error.span().start.offset, format!("in this pattern, {}", error.kind()), ""))?;
    Ok(translate(&meaning, expressions))
}

/// The characters of a `pattern` that matches just one.
pub(crate) fn class(pattern: &str) -> Outcome<Label> {
    let expressions = &mut Expressions::default();
    let whole = read(pattern, expressions)?;
    match expressions.get(whole) {
        Expression::Letters(label) => Ok(label.clone()),
        _ => Err(Fault::new(0, format!("{} is not a class of characters", cite(pattern)), "write one like `[0-9]`")),
    }
}

/// Accepts `^` where nothing can come before it and `$` where nothing can follow, since there they always hold.
fn check_assertions(syntax: &Ast, pattern: &str, at_start: bool, at_end: bool) -> Outcome<()> {
    match syntax {
        Ast::Assertion(assertion) => {
            let (start, end) = (assertion.span.start.offset, assertion.span.end.offset);
            let inside = "a pattern matches the whole string: leave it out, or move it there";
            let (cause, help) = match assertion.kind {
                AssertionKind::StartLine | AssertionKind::StartText if at_start => return Ok(()),
                AssertionKind::EndLine | AssertionKind::EndText if at_end => return Ok(()),
                AssertionKind::StartLine | AssertionKind::StartText => ("is not at the start of the pattern", inside),
                AssertionKind::EndLine | AssertionKind::EndText => ("is not at the end of the pattern", inside),
                _ => (
                    "is a word boundary, which is not supported",
                    r"match the character beside it instead, as in `(.*\W)?word(\W.*)?`",
                ),
            };
            Err(Fault::new(start, format!("{} {cause}", cite(&pattern[start..end])), help))
        }
        Ast::Group(group) => check_assertions(&group.ast, pattern, at_start, at_end),
        Ast::Repetition(repetition) => {
            let once = repetition.op.kind == RepetitionKind::ZeroOrOne;
            check_assertions(&repetition.ast, pattern, at_start && once, at_end && once)
        }
        Ast::Alternation(cases) => {
            cases.asts.iter().try_for_each(|case| check_assertions(case, pattern, at_start, at_end))
        }
        Ast::Concat(factors) => {
            let first = factors.asts.iter().position(reads).unwrap_or(usize::MAX);
            let last = factors.asts.iter().rposition(reads).unwrap_or(0);
            factors.asts.iter().enumerate().try_for_each(|(position, factor)| {
                check_assertions(factor, pattern, at_start && position <= first, at_end && position >= last)
            })
        }
        _ => Ok(()),
    }
}

/// Whether `syntax` may read a character.
fn reads(syntax: &Ast) -> bool {
    match syntax {
        Ast::Empty(_) | Ast::Flags(_) | Ast::Assertion(_) => false,
        Ast::Group(group) => reads(&group.ast),
        _ => true,
    }
}

/// The parser limits the depth of `meaning`.
fn translate(meaning: &Hir, expressions: &mut Expressions) -> ExpressionId {
    let mut all = |parts: &[Hir]| Vec::from_iter(parts.iter().map(|part| translate(part, expressions)));
    match meaning.kind() {
        HirKind::Empty | HirKind::Look(_) => expressions.word(&[]),
        HirKind::Literal(bytes) => {
            expressions.word(&Vec::from_iter(String::from_utf8_lossy(&bytes.0).chars().map(Letter::from)))
        }
        HirKind::Class(class) => expressions.letters(characters(class)),
        HirKind::Capture(group) => translate(&group.sub, expressions),
        HirKind::Repetition(repetition) => {
            let part = translate(&repetition.sub, expressions);
            expressions.repeat(part, repetition.min.into(), repetition.max.map(u64::from), &Alphabet::characters())
        }
        HirKind::Concat(parts) => {
            let parts = all(parts);
            expressions.concat(&parts)
        }
        HirKind::Alternation(parts) => {
            let parts = all(parts);
            expressions.union(&parts)
        }
    }
}

/// A range of characters may span the surrogates, which are none. A class of bytes is within ASCII.
fn characters(class: &Class) -> Label {
    let ranges = match class {
        Class::Unicode(class) => Vec::from_iter(class.iter().map(|range| (range.start().into(), range.end().into()))),
        Class::Bytes(class) => Vec::from_iter(class.iter().map(|range| (range.start().into(), range.end().into()))),
    };
    Label::union(ranges).meet(&Alphabet::characters()).unwrap_or_default()
}
