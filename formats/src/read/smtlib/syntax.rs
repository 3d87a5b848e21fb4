//! S-expressions, read as their text arrives into one flat list and so at any depth.

use foldhash::fast::RandomState;
use indexmap::IndexSet;

use crate::source::diagnostic::{Fault, Outcome, cite, legible};

/// How many lists and tokens a command may have, together with all function definitions.
const MAX_ENTRIES: usize = 8_000_000;

/// An S-expression: a position in the list. The parts of a list follow it directly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Expr(usize);

/// A symbol, whether or not it was quoted: a position in the table of symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Symbol(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    List,
    Symbol(Symbol),
    Numeral,
    Keyword,
    String,
    /// A decimal or a bit vector.
    OtherConstant,
}

struct Entry {
    kind: Kind,
    start: usize,
    end: usize,
    /// The position after the last part.
    next: usize,
}

#[derive(Default)]
pub(super) struct Syntax {
    pub text: String,
    /// Whether all of the text has arrived.
    pub complete: bool,
    /// Whether a command that could not be read was an `assert`, until that is taken note of.
    pub lost_assertion: bool,
    pub symbols: IndexSet<Box<str>, RandomState>,
    entries: Vec<Entry>,
    /// Where the next token starts, and how far the search for its end has come.
    at: usize,
    searched: usize,
    /// The lists that are not closed yet.
    open: Vec<usize>,
    /// The first bad token of the command that is being read.
    fault: Option<Fault>,
}

/// Whether `byte` may be part of a symbol without bars.
pub(crate) fn is_symbolic(byte: u8) -> bool {
    const TABLE: [bool; 256] = {
        let symbolic = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789~!@$%^&*_-+=<>.?/";
        let (mut table, mut position) = ([false; 256], 0);
        while position < symbolic.len() {
            table[symbolic[position] as usize] = true;
            position += 1;
        }
        table
    };
    TABLE[usize::from(byte)]
}

impl Syntax {
    /// The next command, once all of it has arrived. After an error, reading goes on behind the command.
    pub fn command(&mut self) -> Option<Outcome<Expr>> {
        while let Some(&byte) = self.text.as_bytes().get(self.at) {
            let start = self.at;
            if byte.is_ascii_whitespace() {
                self.at += 1;
                continue;
            }
            self.at = if matches!(byte, b'(' | b')') { start + 1 } else { self.token_end(byte)? };
            let (end, next) = (self.at, self.entries.len() + 1);
            match byte {
                b';' => {}
                b'(' => {
                    self.add(Entry { kind: Kind::List, start, end, next });
                    self.open.push(self.entries.len() - 1);
                }
                b')' => {
                    let Some(list) = self.open.pop() else {
                        return Some(Err(Fault::new(start, "this `)` closes nothing", "")));
                    };
                    (self.entries[list].end, self.entries[list].next) = (end, next - 1);
                    if self.open.is_empty() {
                        let outcome = self.fault.take().map_or(Ok(Expr(list)), Err);
                        self.lost_assertion |= outcome.is_err() && self.head(Expr(list)) == "assert";
                        return Some(outcome.inspect_err(|_| self.forget(Expr(list))));
                    }
                }
                _ if self.text[start..end].trim_start().is_empty() => {}
                _ if self.open.is_empty() => {
                    let cause = format!("expected a command, found {}", cite(&self.text[start..end]));
                    return Some(Err(Fault::new(start, cause, "a command starts with `(`")));
                }
                _ => match self.classify(start, end) {
                    Ok(kind) => self.add(Entry { kind, start, end, next }),
                    Err(fault) => self.fault = self.fault.take().or(Some(fault)),
                },
            }
        }
        let start = self.entries[*self.open.first().filter(|_| self.complete)?].start;
        self.open.clear();
        let unclosed = || Fault::new(start, "this `(` is never closed", "a `)` is missing in this command");
        Some(Err(self.fault.take().unwrap_or_else(unclosed)))
    }

    fn add(&mut self, entry: Entry) {
        if self.entries.len() < MAX_ENTRIES || self.open.is_empty() {
            self.entries.push(entry);
        } else if self.fault.is_none() {
            let cause = format!("this command exceeds the limit of {MAX_ENTRIES} tokens");
            self.fault = Some(Fault::new(entry.start, cause, "split it into several"));
        }
    }

    /// The end of the token or comment that is next, unless more text could change it.
    fn token_end(&mut self, first: u8) -> Option<usize> {
        let bytes = self.text.as_bytes();
        let find = |from: usize, stop: fn(u8) -> bool| Some(from + bytes[from..].iter().position(|b| stop(*b))?);
        let mut from = self.searched.max(self.at + 1);
        let end = match first {
            b';' => find(from, |byte| byte == b'\n' || byte == b'\r'),
            b'|' => find(from, |byte| byte == b'|').map(|bar| bar + 1),
            b'"' => loop {
                let Some(quote) = find(from, |byte| byte == b'"') else { break None };
                match bytes.get(quote + 1) {
                    Some(b'"') => from = quote + 2,
                    None if !self.complete => {
                        self.searched = quote;
                        return None;
                    }
                    _ => break Some(quote + 1),
                }
            },
            _ if is_symbolic(first) || matches!(first, b':' | b'#') => find(from, |byte| !is_symbolic(byte)),
            _ => self.text[self.at..].chars().next().map(|c| self.at + c.len_utf8()),
        };
        if end.is_none() {
            self.searched = bytes.len();
        }
        end.or(self.complete.then_some(bytes.len()))
    }

    fn classify(&mut self, start: usize, end: usize) -> Outcome<Kind> {
        let token = &self.text[start..end];
        let digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let refuse = |cause: &str, help| Err(Fault::new(start, format!("{} {cause}", cite(token)), help));
        let name = match token.as_bytes() {
            [b'|', .., b'|'] => &token[1..token.len() - 1],
            [b'"', ..] if token.matches('"').count().is_multiple_of(2) => return Ok(Kind::String),
            [b'|' | b'"', ..] => return refuse("is never closed", ""),
            [b':', _, ..] => return Ok(Kind::Keyword),
            [b'#', b'x' | b'b', _, ..] => return Ok(Kind::OtherConstant),
            [b'0'..=b'9', ..] if digits(token) => return Ok(Kind::Numeral),
            [b'0'..=b'9', ..] if token.split('.').all(digits) => return Ok(Kind::OtherConstant),
            [b'0'..=b'9', ..] => return refuse("is neither a numeral nor a symbol", "a product is `(* 2 x)`"),
            [first, ..] if is_symbolic(*first) => token,
            _ => {
                legible(token, start)?;
                return refuse("is a stray character", "a symbol with such characters needs bars: `|a'|`");
            }
        };
        let known = self.symbols.get_index_of(name);
        Ok(Kind::Symbol(Symbol(known.unwrap_or_else(|| self.symbols.insert_full(name.into()).0))))
    }

    /// Frees the command that was read last.
    pub fn forget(&mut self, command: Expr) {
        self.entries.truncate(command.0);
    }

    pub fn kind(&self, expr: Expr) -> Kind {
        self.entries[expr.0].kind
    }

    pub fn at(&self, expr: Expr) -> usize {
        self.entries[expr.0].start
    }

    /// The expression as it is written.
    pub fn text(&self, expr: Expr) -> &str {
        &self.text[self.entries[expr.0].start..self.entries[expr.0].end]
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.symbols[symbol.0]
    }

    /// The parts of a list. Anything else has none.
    pub fn parts(&self, expr: Expr) -> impl Iterator<Item = Expr> {
        let (mut next, end) = (expr.0 + 1, self.entries[expr.0].next);
        std::iter::from_fn(move || {
            let part = (next < end).then_some(next)?;
            next = self.entries[part].next;
            Some(Expr(part))
        })
    }

    /// Whether `symbol` occurs anywhere in `expr`.
    pub fn has_symbol(&self, expr: Expr, symbol: Symbol) -> bool {
        self.entries[expr.0..self.entries[expr.0].next].iter().any(|entry| entry.kind == Kind::Symbol(symbol))
    }

    /// The first part of a list as it is written, or else nothing.
    pub fn head(&self, expr: Expr) -> &str {
        self.parts(expr).next().map_or("", |head| self.text(head))
    }

    /// The parts of what must be a list.
    pub fn list(&self, expr: Expr, expected: &str) -> Outcome<Vec<Expr>> {
        if self.kind(expr) != Kind::List {
            return Err(self.unexpected(expr, expected));
        }
        Ok(self.parts(expr).collect())
    }

    /// The parts of what must be a list of `N`.
    pub fn tuple<const N: usize>(&self, expr: Expr, expected: &str) -> Outcome<[Expr; N]> {
        let mut parts = self.parts(expr);
        let tuple = std::array::from_fn(|_| parts.next().unwrap_or(expr));
        if tuple.contains(&expr) || parts.next().is_some() {
            return Err(self.unexpected(expr, expected));
        }
        Ok(tuple)
    }

    pub fn symbol(&self, expr: Expr) -> Outcome<Symbol> {
        let Kind::Symbol(symbol) = self.kind(expr) else { return Err(self.unexpected(expr, "a symbol")) };
        legible(self.name(symbol), self.at(expr))?;
        Ok(symbol)
    }

    pub fn unexpected(&self, expr: Expr, expected: &str) -> Fault {
        Fault::new(self.at(expr), format!("expected {expected}, found {}", cite(self.text(expr))), "")
    }

    /// A fault whose cause is a sentence with `expr` for its subject.
    pub fn blame(&self, expr: Expr, predicate: &str, help: &str) -> Fault {
        Fault::new(self.at(expr), format!("{} {predicate}", cite(self.text(expr))), help)
    }
}
