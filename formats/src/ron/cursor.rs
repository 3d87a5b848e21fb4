//! The tokens and lists of RON.

use std::borrow::Cow;

use num_bigint::BigInt;

use crate::model::int::{BadNumeral, Int};
use crate::source::diagnostic::{Fault, Outcome, cite, legible};

/// A position in a text, always at a token or at the end.
#[derive(Clone)]
pub(crate) struct Cursor<'a> {
    text: &'a str,
    pub at: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Outcome<Cursor<'a>> {
        let mut cursor = Cursor { text, at: 0 };
        cursor.advance(0)?;
        // Attributes switch on shorthands for types that these files do not have.
        while cursor.rest().starts_with("#!") {
            cursor.advance(cursor.rest().find(']').ok_or_else(|| cursor.unexpected("an attribute"))? + 1)?;
        }
        Ok(cursor)
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    #[inline]
    pub fn peek(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    /// Skips `length` bytes, and then white space and comments.
    #[inline(always)]
    fn advance(&mut self, length: usize) -> Outcome<()> {
        self.at += length;
        if matches!(self.peek(), Some(..=b' ' | b'/' | 128..)) { self.skip_blanks() } else { Ok(()) }
    }

    fn skip_blanks(&mut self) -> Outcome<()> {
        loop {
            match self.peek() {
                Some(b' ' | b'\t'..=b'\r') => self.at += 1,
                Some(b'/' | 128..) if self.skip_comment()? => {}
                _ => return Ok(()),
            }
        }
    }

    /// Skips a comment, or white space outside ASCII, and tells whether there was any.
    #[cold]
    fn skip_comment(&mut self) -> Outcome<bool> {
        let rest = self.rest();
        let mut length = rest.len() - rest.trim_start().len();
        if rest.starts_with("//") {
            length = rest.find('\n').unwrap_or(rest.len());
        } else if rest.starts_with("/*") {
            let mut depth = 0_usize;
            while length == 0 || depth > 0 {
                (depth, length) = match rest.as_bytes()[length..] {
                    [b'/', b'*', ..] => (depth + 1, length + 2),
                    [b'*', b'/', ..] => (depth - 1, length + 2),
                    [_, ..] => (depth, length + 1),
                    [] => return Err(Fault::new(self.at, "this comment is never closed", "end it with `*/`")),
                };
            }
        }
        self.at += length;
        Ok(length > 0)
    }

    #[inline(always)]
    pub fn eat(&mut self, sign: u8) -> Outcome<bool> {
        let found = self.peek() == Some(sign);
        if found {
            self.advance(1)?;
        }
        Ok(found)
    }

    #[inline(always)]
    pub fn expect(&mut self, sign: u8) -> Outcome<()> {
        if self.eat(sign)? { Ok(()) } else { Err(self.missing(&[sign])) }
    }

    pub fn expect_end(&self) -> Outcome<()> {
        self.peek().map_or(Ok(()), |_| Err(self.unexpected("the end of the file")))
    }

    #[cold]
    fn missing(&self, signs: &[u8]) -> Fault {
        self.unexpected(&Vec::from_iter(signs.iter().map(|sign| format!("`{}`", char::from(*sign)))).join(" or "))
    }

    #[cold]
    pub fn unexpected(&self, expected: &str) -> Fault {
        let Some(first) = self.rest().chars().next() else {
            return self.cut_short(&format!("where {expected} should follow"));
        };
        let found = &self.rest()[..self.word().len().max(first.len_utf8())];
        Fault::new(self.at, format!("expected {expected}, found {}", cite(found)), "")
    }

    pub fn cut_short(&self, place: &str) -> Fault {
        Fault::new(self.at, format!("the file ends {place}"), "it is truncated, or something is never closed")
    }

    /// After an item of a list, skips the comma, which the last item may lack.
    #[inline(always)]
    pub fn separator(&mut self, close: u8) -> Outcome<()> {
        if self.eat(b',')? || self.peek() == Some(close) {
            return Ok(());
        }
        Err(self.missing(&[b',', close]))
    }

    /// Reads the items between a pair of brackets.
    pub fn list<T>(
        &mut self,
        &[open, close]: &[u8; 2],
        mut item: impl FnMut(&mut Self) -> Outcome<T>,
    ) -> Outcome<Vec<T>> {
        self.expect(open)?;
        let mut items = Vec::new();
        while !self.eat(close)? {
            items.push(item(self)?);
            self.separator(close)?;
        }
        Ok(items)
    }

    /// The letters, digits and underscores that come next.
    #[inline]
    pub fn word(&self) -> &'a str {
        let rest = self.rest();
        &rest[..rest.bytes().take_while(|byte| byte.is_ascii_alphanumeric() || *byte == b'_').count()]
    }

    #[inline]
    pub fn name(&mut self, expected: &str) -> Outcome<&'a str> {
        let name = self.word();
        if name.is_empty() {
            return Err(self.unexpected(expected));
        }
        self.advance(name.len())?;
        // No file ends with a name, and half a name should not be reported as an unknown one.
        if self.peek().is_none() && self.at > name.len() {
            return Err(self.cut_short(&format!("after {}", cite(name))));
        }
        Ok(name)
    }

    /// An integer, bare or quoted.
    #[inline]
    pub fn integer(&mut self) -> Outcome<Int> {
        self.short_integer()?.map_or_else(|| self.any_integer(), |word| Ok(word.into()))
    }

    /// Reads an integer if it has the common form: bare, decimal and of at most 18 digits.
    #[inline]
    pub fn short_integer(&mut self) -> Outcome<Option<i64>> {
        let bytes = &self.text.as_bytes()[self.at..];
        let sign = usize::from(bytes.first() == Some(&b'-'));
        let (mut length, mut value) = (sign, 0);
        while let Some(digit @ b'0'..=b'9') = bytes.get(length)
            && length < 18
        {
            (length, value) = (length + 1, 10 * value + i64::from(digit - b'0'));
        }
        if length == sign || !matches!(bytes.get(length), Some(b',' | b']' | b')' | b':')) {
            return Ok(None);
        }
        self.at += length;
        Ok(Some(if sign == 1 { -value } else { value }))
    }

    fn any_integer(&mut self) -> Outcome<Int> {
        let at = self.at;
        let refuse = |cause: String| Fault::new(at, cause, "");
        if self.peek() == Some(b'"') {
            return self.string()?.parse::<Int>().map_err(|bad| refuse(bad.to_string()));
        }
        let negative = self.eat(b'-')?;
        if !negative {
            self.eat(b'+')?;
        }
        let word = self.word();
        let (radix, digits) = match word.as_bytes() {
            [b'0', b'x', ..] => (16, &word[2..]),
            [b'0', b'o', ..] => (8, &word[2..]),
            [b'0', b'b', ..] => (2, &word[2..]),
            _ => (10, word),
        };
        if digits.len() > Int::MAX_DIGITS {
            return Err(refuse(BadNumeral::TooLong.to_string()));
        }
        let size = BigInt::parse_bytes(digits.as_bytes(), radix).ok_or_else(|| self.unexpected("an integer"))?;
        self.advance(word.len())?;
        if self.peek() == Some(b'.') {
            return Err(refuse("expected an integer, found a number with a fraction".to_owned()));
        }
        Ok(Int::from(if negative { -size } else { size }))
    }

    /// A string, ordinary or raw.
    pub fn string(&mut self) -> Outcome<Cow<'a, str>> {
        let (start, rest) = (self.at, self.rest());
        let (opening, closing) = self.quotes()?;
        let body = &rest[opening..];
        let unclosed = || self.cut_short("inside this string");
        let (value, length) = if opening > 1 {
            let length = body.find(&closing).ok_or_else(unclosed)?;
            (Cow::Borrowed(&body[..length]), length)
        } else {
            let mut length = body.find(['"', '\\']).ok_or_else(unclosed)?;
            let mut value = Cow::Borrowed(&body[..length]);
            while !body[length..].starts_with('"') {
                let (c, width) = self.character(start + opening + length)?.ok_or_else(unclosed)?;
                value.to_mut().push(c);
                length += width;
            }
            (value, length)
        };
        legible(&body[..length], start)?;
        self.advance(opening + length + closing.len())?;
        Ok(value)
    }

    /// The length of the opening quotes of the string that is next, and its closing quotes.
    fn quotes(&self) -> Outcome<(usize, String)> {
        let hashes = self.rest().strip_prefix('r').map(|raw| raw.bytes().take_while(|&b| b == b'#').count());
        let before = hashes.map_or(0, |hashes| hashes + 1);
        if !self.rest()[before..].starts_with('"') {
            return Err(self.unexpected("a string in double quotes"));
        }
        Ok((before + 1, "\"".to_owned() + &"#".repeat(hashes.unwrap_or(0))))
    }

    /// The character at `at` in an ordinary string, and the length of its spelling, unless the text ends.
    fn character(&self, at: usize) -> Outcome<Option<(char, usize)>> {
        let rest = &self.text[at..];
        let code = |digits: &str| char::from_u32(u32::from_str_radix(digits, 16).ok()?);
        let escaped = match rest.as_bytes() {
            [b'\\', b'n', ..] => Some(('\n', 2)),
            [b'\\', b'r', ..] => Some(('\r', 2)),
            [b'\\', b't', ..] => Some(('\t', 2)),
            [b'\\', b'0', ..] => Some(('\0', 2)),
            [b'\\', sign @ (b'\\' | b'"' | b'\''), ..] => Some((char::from(*sign), 2)),
            [b'\\', b'x', ..] => rest.get(2..4).and_then(code).filter(char::is_ascii).map(|c| (c, 4)),
            [b'\\', b'u', b'{', ..] => rest.find('}').and_then(|end| Some((code(&rest[3..end])?, end + 1))),
            [b'\\', _, ..] => None,
            _ => return Ok(rest.chars().next().map(|c| (c, c.len_utf8()))),
        };
        if escaped.is_none() && !rest.contains('"') {
            return Ok(None);
        }
        let help = r#"the escapes are \" \' \\ \n \r \t \0 \x7f and \u{e9}"#;
        escaped.map(Some).ok_or_else(|| Fault::new(at, "this is not an escape", help))
    }

    /// Where in the file the byte `offset` of the value of the string at `start` is.
    pub fn inside_string(&self, start: usize, offset: usize) -> usize {
        let opening = Cursor { text: self.text, at: start }.quotes().map_or(1, |(opening, _)| opening);
        if opening > 1 {
            return start + opening + offset;
        }
        let (mut at, mut decoded) = (start + 1, 0);
        while decoded < offset
            && let Ok(Some((c, width))) = self.character(at)
        {
            (at, decoded) = (at + width, decoded + c.len_utf8());
        }
        at
    }
}
