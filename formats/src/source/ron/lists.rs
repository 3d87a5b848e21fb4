//! Lists that may be most of a file, such as the transitions of an automaton.
//!
//! The `ron` crate goes over a [`Part`](super::Part) twice just to find its end, and again for each part
//! around it. So these lists are hidden from it at first, and then read once, item by item.

use ron::Error;
use serde::Deserialize;

use super::adapter::{end_of_word, skip_string};
use super::errors;
use crate::source::diagnostic::Outcome;

/// A text of the same length, with a `0` and spaces for each list that is the value of one of the `fields`.
/// `text` has no comments.
pub(super) fn hide(text: &str, fields: &[&str]) -> Outcome<String> {
    let mut outer = String::with_capacity(text.len());
    let mut at = 0;
    while at < text.len() {
        if skip_string(text, &mut at)? {
            continue;
        }
        let word = &text[at..end_of_word(text, at)];
        at += word.len().max(text[at..].chars().next().map_or(1, char::len_utf8));
        let Some(value) = fields.contains(&word).then(|| text[at..].trim_start().strip_prefix(':')).flatten() else {
            continue;
        };
        let start = text.len() - value.trim_start().len();
        if let Some(end) = end_of_list(text, start)? {
            outer.push_str(&text[outer.len()..start]);
            outer.push('0');
            outer.extend(std::iter::repeat_n(' ', end - start - 1));
            at = end;
        }
    }
    outer.push_str(&text[outer.len()..]);
    Ok(outer)
}

/// The offset after the list at `at`, if there is one whose square brackets match.
fn end_of_list(text: &str, mut at: usize) -> Outcome<Option<usize>> {
    if !text[at..].starts_with('[') {
        return Ok(None);
    }
    let mut depth = 0_usize;
    while let Some(&byte) = text.as_bytes().get(at) {
        match byte {
            b'"' | b'r' if skip_string(text, &mut at)? => continue,
            b'[' => depth += 1,
            b']' => depth -= 1,
            _ => {}
        }
        at += 1;
        if depth == 0 {
            return Ok(Some(at));
        }
    }
    Ok(None)
}

/// Gives `each` the items of the list at `start`, with their offsets. A fault of `each` is passed on as it is,
/// and one of the list with its offset moved by `origin`.
pub(super) fn read<'a, T: Deserialize<'a>>(
    text: &'a str,
    start: usize,
    origin: impl Fn(usize) -> usize,
    mut each: impl FnMut(usize, T) -> Outcome<()>,
) -> Outcome<()> {
    let offset = |rest: &str| text.len() - rest.len();
    let refuse = |error, rest: &str| errors::explain(error, text, offset(rest)).moved(&origin);
    let mut rest = text[start..].strip_prefix('[').ok_or_else(|| refuse(Error::ExpectedArray, &text[start..]))?;
    loop {
        rest = rest.trim_start();
        if rest.starts_with(']') {
            return Ok(());
        }
        let mut parser = ron::Deserializer::from_str(rest).map_err(|error| refuse(error.code, rest))?;
        let item = T::deserialize(&mut parser).map_err(|error| refuse(error, parser.remainder()))?;
        each(origin(offset(rest)), item)?;
        rest = text[offset(parser.remainder())..].trim_start();
        if !rest.starts_with(']') {
            rest = rest.strip_prefix(',').ok_or_else(|| refuse(Error::ExpectedComma, rest))?;
        }
    }
}
