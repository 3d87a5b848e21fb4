//! Rewrites what sepcert reads, but the `ron` crate would refuse or misread.
//!
//! That crate turns a bare integer of more than 128 bits into a float, so such an integer is put in
//! quotes. Comments, attributes and white space outside ASCII become spaces, and a sign moves up to
//! its digits. No string changes its value. A result as sepcert writes it needs none of this, and is
//! not copied.

use std::borrow::Cow;
use std::ops::Range;

use num_bigint::BigInt;

use crate::model::int::{BadNumeral, Int};
use crate::source::diagnostic::{Fault, LINE_ENDS, Outcome, legible};

/// What to say of a file that stops in the middle.
pub(super) const TRUNCATED: &str = "it is truncated, or something is never closed";

/// A text that the `ron` crate reads as we mean it.
pub(super) struct Adapted<'a> {
    pub text: Cow<'a, str>,
    /// After each replacement that changed the length, the offset in `text` and in the original.
    anchors: Vec<(usize, usize)>,
}

pub(super) fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

impl<'a> Adapted<'a> {
    pub fn new(written: &'a str) -> Outcome<Adapted<'a>> {
        let (mut text, mut anchors, mut copied) = (String::new(), Vec::new(), 0);
        let mut replace = |Range { start, end }, replacement: &str| {
            text.push_str(&written[copied..start]);
            text.extend(std::iter::repeat_n(' ', (end - start).saturating_sub(replacement.len())));
            text.push_str(replacement);
            if replacement.len() > end - start {
                anchors.push((text.len(), end));
            }
            copied = end;
        };
        let mut at = skip_blanks(written, 0)?;
        while written[at..].starts_with("#!") {
            let length = written[at..].find(']').ok_or_else(|| cut_short(at, "inside this attribute"))? + 1;
            at = skip_blanks(written, at + length)?;
        }
        if at > 0 {
            replace(0..at, "");
        }
        while let Some(&byte) = written.as_bytes().get(at) {
            let start = at;
            match byte {
                b'"' | b'r' if skip_string(written, &mut at)? => {
                    for cr in continuations(&written[start..at]) {
                        replace(start + cr..start + cr + 1, "\n");
                    }
                }
                b'\'' => return Err(Fault::new(at, "expected a string in double quotes, found `'`", "")),
                b'/' | 128.. if skip_blanks(written, at)? > at => {
                    at = skip_blanks(written, at)?;
                    replace(start..at, "");
                }
                b'+' | b'-' | b'0'..=b'9' => {
                    let digits = if byte.is_ascii_digit() { at } else { skip_blanks(written, at + 1)? };
                    at = end_of_word(written, digits);
                    let (sign, word) = (if byte == b'-' { "-" } else { "" }, &written[digits..at]);
                    match wide_integer(word).map_err(|bad| Fault::new(start, bad.to_string(), ""))? {
                        Some(size) => replace(start..at, &format!("\"{sign}{size}\"")),
                        None if digits > start + 1 => replace(start..at, &format!("{}{word}", char::from(byte))),
                        None => {}
                    }
                }
                128.. => at += written[at..].chars().next().map_or(1, char::len_utf8),
                _ => at = end_of_word(written, at).max(at + 1),
            }
        }
        let text = if copied == 0 { Cow::Borrowed(written) } else { Cow::Owned(text + &written[copied..]) };
        Ok(Adapted { text, anchors })
    }

    /// The offset in the original text that corresponds to the offset `at` in the adapted one.
    pub fn origin(&self, at: usize) -> usize {
        let passed = &self.anchors[..self.anchors.partition_point(|&(adapted, _)| adapted <= at)];
        passed.last().map_or(at, |&(adapted, original)| original + (at - adapted))
    }
}

fn cut_short(at: usize, place: &str) -> Fault {
    Fault::new(at, format!("the file ends {place}"), TRUNCATED)
}

pub(super) fn end_of_word(text: &str, at: usize) -> usize {
    at + text.as_bytes()[at..].iter().take_while(|&&byte| is_word(byte.into())).count()
}

/// The offset of the first thing from `at` on that is neither white space nor a comment. Comments nest.
pub(super) fn skip_blanks(text: &str, at: usize) -> Outcome<usize> {
    let mut rest = text[at..].trim_start();
    while rest.starts_with("//") || rest.starts_with("/*") {
        let (mut length, mut depth) = if rest.starts_with("/*") { (2, 1_usize) } else { (line_length(rest), 0) };
        while depth > 0 {
            (depth, length) = match rest.as_bytes()[length..] {
                [b'/', b'*', ..] => (depth + 1, length + 2),
                [b'*', b'/', ..] => (depth - 1, length + 2),
                [_, ..] => (depth, length + 1),
                [] => {
                    return Err(Fault::new(
                        text.len() - rest.len(),
                        "this comment is never closed",
                        "end it with `*/`",
                    ));
                }
            };
        }
        rest = rest[length..].trim_start();
    }
    Ok(text.len() - rest.len())
}

fn line_length(text: &str) -> usize {
    text.find(LINE_ENDS).unwrap_or(text.len())
}

/// If a string starts at `at`, ordinary or raw, moves past it and returns true.
pub(super) fn skip_string(text: &str, at: &mut usize) -> Outcome<bool> {
    let rest = &text[*at..];
    let hashes = rest.strip_prefix('r').map(|raw| &raw[..raw.len() - raw.trim_start_matches('#').len()]);
    let Some(body) = rest[hashes.map_or(0, |hashes| hashes.len() + 1)..].strip_prefix('"') else { return Ok(false) };
    let mut escaped = false;
    let closes = |byte| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    };
    let length = hashes.map_or_else(|| body.bytes().position(closes), |hashes| body.find(&format!("\"{hashes}")));
    let length = length.ok_or_else(|| cut_short(*at, "inside this string"))?;
    legible(&body[..length], *at)?;
    *at = text.len() - body.len() + length + 1 + hashes.map_or(0, str::len);
    Ok(true)
}

/// The offsets of each CR with which a backslash continues `string` on the next line.
fn continuations(string: &str) -> impl Iterator<Item = usize> {
    let is_escaped = |at: &usize| (at - string[..*at].trim_end_matches('\\').len()) % 2 == 1;
    string.match_indices('\r').map(|(at, _)| at).filter(move |at| string.starts_with('"') && is_escaped(at))
}

/// The value of `word`, if it is a numeral that does not fit in an `i128`.
fn wide_integer(word: &str) -> Result<Option<BigInt>, BadNumeral> {
    let (radix, digits) = match word.as_bytes() {
        // Even in hexadecimal, 128 bits take 32 digits.
        short if short.len() < 32 => return Ok(None),
        [b'0', b'x', ..] => (16, &word[2..]),
        [b'0', b'o', ..] => (8, &word[2..]),
        [b'0', b'b', ..] => (2, &word[2..]),
        _ => (10, word),
    };
    if digits.len() > Int::MAX_DIGITS {
        return Err(BadNumeral::TooLong);
    }
    Ok(BigInt::parse_bytes(digits.as_bytes(), radix).filter(|size| size.bits() >= 128))
}
