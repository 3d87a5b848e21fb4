//! The tokens of infix formulas and of Catra.

use crate::Int;
use crate::source::diagnostic::{Fault, LINE_ENDS, Outcome, cite, legible};

/// The signs, longer ones first. A few are no operators, and are known only for the sake of the message.
const SIGNS: [&str; 31] = [
    "<->", "<=>", "=>", "<>", "->", "<=", ">=", "==", "!=", "&&", "||", "+=", "-=", "<", ">", "=", "!", "+", "-", "*",
    "/", "%", "(", ")", "[", "]", "{", "}", ",", ";", ".",
];

/// Mathematical signs, and what they are read as.
const UNICODE_SIGNS: [(&str, &str); 15] = [
    ("≤⩽≦", "<="),
    ("≥⩾≧", ">="),
    ("≠", "!="),
    ("∧", "&&"),
    ("∨", "||"),
    ("¬", "!"),
    ("−–", "-"),
    ("×·⋅∗", "*"),
    ("÷", "/"),
    ("→⇒⟶⟹", "->"),
    ("↔⇔⟷⟺", "<->"),
    ("∃", "exists"),
    ("∀", "forall"),
    ("⊤", "true"),
    ("⊥", "false"),
];

/// Operators of other languages, and how to write them here.
const FOREIGN_OPERATORS: [(&str, &str); 10] = [
    ("and or & | \\", "a conjunction is written `&&`, and a disjunction `||`"),
    ("not ~", "a negation is written `!`"),
    ("implies =>", "an implication is written `->`, and \"at least\" is `>=`"),
    ("iff <=>", "an equivalence is written `<->`"),
    ("xor ^ ⊕", "an exclusive or is written `!(a <-> b)`, and there are no powers"),
    ("<>", "\"not equal\" is written `!=`"),
    ("div", "a quotient is written `x / 2`"),
    ("mod", "a remainder is written `x % 2`, and a congruence `(x - y) % 2 = 0`"),
    ("≡", "a congruence is written `(x - y) % 2 = 0`, and an equivalence `<->`"),
    ("true false", "`true` and `false` are written in lower case, where a formula can stand"),
];

/// How to write what `token` means in other languages, if it is a known operator there.
pub(crate) fn spelling_of(token: &str) -> Option<&'static str> {
    let is_listed = |list: &str| list.split(' ').any(|foreign| foreign.eq_ignore_ascii_case(token));
    FOREIGN_OPERATORS.iter().find(|(list, _)| is_listed(list)).map(|(_, help)| *help)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Word,
    /// A name in backticks, in which a backtick is doubled.
    Quoted,
    Numeral,
    /// `#` and the character after it.
    Character,
    Sign,
    End,
}

/// A text and the token that is next in it.
#[derive(Clone)]
pub(crate) struct Tokens<'a> {
    pub source: &'a str,
    pub kind: Kind,
    /// The token, with a mathematical sign spelt in ASCII.
    pub text: &'a str,
    pub at: usize,
    /// Where the token before this one ends.
    pub previous_end: usize,
    end: usize,
}

/// The offset of the first thing from `at` on that is neither white space nor a comment of C.
pub(crate) fn skip_blanks(text: &str, at: usize) -> Outcome<usize> {
    let mut rest = text[at..].trim_start();
    loop {
        let at = text.len() - rest.len();
        rest = if rest.starts_with("//") {
            rest.split_once(LINE_ENDS).map_or("", |(_, after)| after)
        } else if let Some(comment) = rest.strip_prefix("/*") {
            let unclosed = || Fault::new(at, "this comment is never closed", "end it with `*/`");
            comment.split_once("*/").ok_or_else(unclosed)?.1
        } else {
            return Ok(at);
        }
        .trim_start();
    }
}

pub(crate) fn starts_word(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

pub(crate) fn continues_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '\''
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a str) -> Outcome<Tokens<'a>> {
        let mut tokens = Tokens { source, kind: Kind::End, text: "", at: 0, previous_end: 0, end: 0 };
        tokens.advance()?;
        Ok(tokens)
    }

    pub fn advance(&mut self) -> Outcome<()> {
        self.previous_end = self.end;
        self.at = skip_blanks(self.source, self.end)?;
        let rest = &self.source[self.at..];
        let run = |within: fn(char) -> bool| rest.find(|c| !within(c)).unwrap_or(rest.len());
        let mut spelling = None;
        let (kind, length) = match rest.chars().next() {
            None => (Kind::End, 0),
            Some('0'..='9') => (Kind::Numeral, run(|c| c.is_ascii_digit())),
            Some(c) if starts_word(c) => (Kind::Word, run(continues_word)),
            Some('`') => (Kind::Quoted, self.quoted_length(rest)?),
            Some('#') if rest.len() > 1 => (Kind::Character, rest.chars().take(2).map(char::len_utf8).sum::<usize>()),
            Some(c) => {
                let begins = |sign: &&&str| sign.as_bytes()[0] == rest.as_bytes()[0] && rest.starts_with(**sign);
                if let Some(sign) = SIGNS.iter().find(begins) {
                    (Kind::Sign, sign.len())
                } else if let Some((_, sign)) = UNICODE_SIGNS.iter().find(|(signs, _)| signs.contains(c)) {
                    spelling = Some(*sign);
                    (Kind::Sign, c.len_utf8())
                } else {
                    let stray = &rest[..c.len_utf8()];
                    legible(stray, self.at)?;
                    let help = spelling_of(stray).unwrap_or_default();
                    return Err(Fault::new(self.at, format!("unexpected character {}", cite(stray)), help));
                }
            }
        };
        (self.kind, self.text, self.end) = (kind, spelling.unwrap_or(&rest[..length]), self.at + length);
        legible(self.text, self.at)
    }

    fn quoted_length(&self, rest: &str) -> Outcome<usize> {
        let mut length = 0;
        while rest[length..].starts_with('`') {
            let unclosed = || Fault::new(self.at, "this name in backticks is never closed", "");
            length += rest[length + 1..].find('`').ok_or_else(unclosed)? + 2;
        }
        Ok(length)
    }

    /// Takes the next token if it is `text`.
    pub fn eat(&mut self, text: &str) -> Outcome<bool> {
        let found = self.text == text;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn expect(&mut self, text: &str) -> Outcome<()> {
        if self.eat(text)? { Ok(()) } else { Err(self.unexpected(&cite(text))) }
    }

    pub fn numeral(&mut self) -> Outcome<Int> {
        if self.kind != Kind::Numeral {
            return Err(self.unexpected("a number"));
        }
        let number = self.text.parse::<Int>().map_err(|bad| Fault::new(self.at, bad.to_string(), ""))?;
        self.advance()?;
        Ok(number)
    }

    pub fn unexpected(&self, expected: &str) -> Fault {
        let found = if self.kind == Kind::End { "the end".to_owned() } else { cite(self.text) };
        Fault::new(self.at, format!("expected {expected}, found {found}"), spelling_of(self.text).unwrap_or_default())
    }
}
