//! RON text on its way through the `ron` crate, for problems and results alike.
//!
//! A [`Document`] parses a text, or a part of it, into any type that serde can fill. A field of type
//! [`Part`] is left unparsed and knows its place, so that a later complaint can point at it.
//! `adapter` first rewrites the few spellings that sepcert reads and that crate does not, and
//! `errors` puts the crate's errors into sepcert's words. `lists` reads the long lists of a problem.

mod adapter;
mod errors;
mod lists;

use ron::value::RawValue;
use serde::Deserialize;

use self::adapter::{Adapted, is_word, skip_blanks, skip_string};
use crate::source::diagnostic::{Fault, LINE_ENDS, Outcome};

/// A value of a [`Document`] that is well formed, but has not been given a type yet.
pub(crate) type Part<'a> = &'a RawValue;

/// A text in RON. All offsets that it gives out are those of the text as it was written.
pub(crate) struct Document<'a> {
    written: &'a str,
    adapted: Adapted<'a>,
    /// The adapted text without its long lists, if they are hidden.
    outer: Option<String>,
}

impl<'a> Document<'a> {
    pub fn new(written: &'a str) -> Outcome<Document<'a>> {
        Ok(Document { written, adapted: Adapted::new(written)?, outer: None })
    }

    /// A document in which the values of these `fields` must be parsed as a [`Part`], and read with [`Document::items`].
    pub fn with_long_lists(written: &'a str, fields: &[&str]) -> Outcome<Document<'a>> {
        let adapted = Adapted::new(written)?;
        let outer = Some(lists::hide(&adapted.text, fields)?);
        Ok(Document { written, adapted, outer })
    }

    /// The one value of the document, without the comments and the white space around it.
    pub fn body(&self) -> &str {
        // Trimming the start first leaves an empty body at the end of the text.
        let text = self.outer.as_deref().unwrap_or(&self.adapted.text).trim_start();
        text.trim_end()
    }

    /// Where `piece` begins. It must be a slice of [`Document::body`], such as the text of a [`Part`].
    pub fn offset(&self, piece: &str) -> usize {
        self.adapted.origin(self.position(piece))
    }

    /// Where `piece` begins in the adapted text. It is a slice of that, or of the text without the long lists.
    fn position(&self, piece: &str) -> usize {
        let start = piece.trim_start().as_ptr().addr();
        let within = |text: &str| start.checked_sub(text.as_ptr().addr()).filter(|at| *at <= text.len());
        within(&self.adapted.text).or_else(|| within(self.outer.as_ref()?)).expect("the piece is of this document")
    }

    /// Gives `each` the items of `list` in order, with their offsets.
    pub fn items<'d, T: Deserialize<'d>>(
        &'d self,
        list: Part,
        each: impl FnMut(usize, T) -> Outcome<()>,
    ) -> Outcome<()> {
        lists::read(&self.adapted.text, self.position(list.get_ron()), |at| self.adapted.origin(at), each)
    }

    /// Parses all of `piece`, which is [`Document::body`] or the text of a [`Part`].
    pub fn parse<'d, T: Deserialize<'d>>(&self, piece: &'d str) -> Outcome<T> {
        let locate = |fault: Fault| fault.moved(|at| self.offset(&piece[at..]));
        let mut parser = ron::Deserializer::from_str(piece).map_err(|e| locate(errors::explain(e.code, piece, 0)))?;
        let outcome = T::deserialize(&mut parser).and_then(|value| parser.end().map(|()| value));
        outcome.map_err(|error| {
            let reached = piece.len() - parser.remainder().len();
            let truncation = (piece.len() == self.body().len()).then(|| errors::truncation(&error, piece, reached));
            locate(truncation.flatten().unwrap_or_else(|| errors::explain(error, piece, reached)))
        })
    }

    /// The value of `part`, after its offset.
    pub fn located<'d, T: Deserialize<'d>>(&self, part: Part<'d>) -> Outcome<(usize, T)> {
        Ok((self.offset(part.get_ron()), self.parse(part.get_ron())?))
    }

    /// The offset of the first list in the well-formed value at the offset `start`. That is cheaper to find than a [`Part`].
    pub fn first_list(&self, start: usize) -> Outcome<usize> {
        let mut at = start;
        while let Some(c) = self.written[at..].chars().next().filter(|c| *c != '[') {
            if !skip_string(self.written, &mut at)? {
                at += c.len_utf8();
            }
            at = skip_blanks(self.written, at)?;
        }
        Ok(at)
    }

    /// Where the byte `offset` of `value` is written, given that the string starts at `start`.
    pub fn inside_string(&self, start: usize, value: &str, offset: usize) -> usize {
        let opening = self.written[start..].find('"').unwrap_or(0) + 1;
        if opening > 1 {
            // A raw string has no escapes.
            return start + opening + offset;
        }
        let mut rest = &self.written[start + 1..];
        for character in value[..offset].chars() {
            while let Some(next_line) = rest.strip_prefix('\\').filter(|after| after.starts_with(LINE_ENDS)) {
                rest = next_line.trim_start_matches([' ', '\t', '\n', '\r']);
            }
            let spelling = match rest.as_bytes() {
                [b'\\', b'u', ..] => rest.find('}').unwrap_or(0) + 1,
                [b'\\', b'x', ..] => 4 * character.len_utf8(),
                [b'\\', ..] => 2,
                _ => character.len_utf8(),
            };
            rest = &rest[spelling..];
        }
        self.written.len() - rest.len()
    }
}

/// The name that the value in a whole file starts with, after any comments.
pub(crate) fn kind_of(written: &str) -> &str {
    skip_blanks(written, 0).map_or("", |start| leading_name(&written[start..]))
}

/// The name that `text` starts with, such as `Pair`. It is empty if there is none.
pub(crate) fn leading_name(text: &str) -> &str {
    let text = text.strip_prefix("r#").unwrap_or(text);
    &text[..text.find(|c| !is_word(c)).unwrap_or(text.len())]
}
