//! Errors and warnings for people: the cause, the place and the way out.

use std::fmt;

use super::terminal::printable;

/// The characters that end a line.
pub(crate) const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// How many warnings are given about one file.
pub(crate) const MAX_WARNINGS: usize = 20;

/// Why an input is refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct InputError(pub Box<Diagnostic>);

/// Something legal that is probably not what was meant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(pub Box<Diagnostic>);

/// What an [`InputError`] or a [`Warning`] says.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// What is wrong.
    pub cause: String,
    /// Empty if the cause lies in no file.
    pub file: String,
    /// The line and the column, in characters and from 1, unless the whole file is meant.
    pub position: Option<(usize, usize)>,
    /// The way out. It may be empty.
    pub help: String,
}

impl InputError {
    /// The place, the cause and the way out, on one line.
    pub fn summary(&self) -> String {
        let Diagnostic { cause, file, position, help } = &*self.0;
        let position = position.map(|(line, column)| format!(":{line}:{column}")).unwrap_or_default();
        let place = if file.is_empty() { String::new() } else { format!(" (at {file}{position})") };
        format!("{cause}{}{help}{place}", if help.is_empty() { "" } else { "; " })
    }

    /// An error about all of `file`.
    pub(crate) fn about(file: &str, cause: impl Into<String>, help: impl Into<String>) -> InputError {
        let (cause, help) = (cause.into(), help.into());
        InputError(Box::new(Diagnostic { cause, file: file.to_owned(), position: None, help }))
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        // The name of a file may have a line break, which must not start a line here.
        f.write_str(&printable(&self.cause))?;
        if !self.file.is_empty() {
            write!(f, "\n  --> {}", printable(&self.file))?;
        }
        if let Some((line, column)) = self.position {
            write!(f, ":{line}:{column}")?;
        }
        if !self.help.is_empty() {
            write!(f, "\n   = {}", self.help)?;
        }
        Ok(())
    }
}

/// A diagnostic at a byte offset of the text being read. It is boxed to keep results small.
#[derive(Debug)]
pub(crate) struct Fault(Box<(usize, String, String)>);

pub(crate) type Outcome<T> = Result<T, Fault>;

impl Fault {
    #[cold]
    pub fn new(at: usize, cause: impl Into<String>, help: impl Into<String>) -> Fault {
        Fault(Box::new((at, cause.into(), help.into())))
    }

    pub fn moved(mut self, to: impl FnOnce(usize) -> usize) -> Fault {
        self.0.0 = to(self.0.0);
        self
    }
}

/// Turns offsets into lines and columns. It goes on from the furthest one so far, so a dialogue full of
/// errors still takes linear time.
#[derive(Clone, Copy, Default)]
pub(crate) struct Locator {
    at: usize,
    lines_before: usize,
    columns_before: usize,
}

impl Locator {
    pub fn locate(&mut self, fault: Fault, file: &str, text: &str) -> Box<Diagnostic> {
        let (at, cause, help) = *fault.0;
        let mut here = if at < self.at { Locator::default() } else { *self };
        for (offset, c) in text.get(here.at..at).unwrap_or_default().char_indices() {
            here.lines_before += usize::from(starts_line_end(text, here.at + offset));
            here.columns_before = if LINE_ENDS.contains(&c) { 0 } else { here.columns_before + 1 };
        }
        if at > self.at {
            *self = Locator { at, ..here };
        }
        let position = Some((here.lines_before + 1, here.columns_before + 1));
        Box::new(Diagnostic { cause, file: file.to_owned(), position, help })
    }
}

/// Whether an LF, a CR or a CRLF starts at `at`.
fn starts_line_end(text: &str, at: usize) -> bool {
    matches!(text.as_bytes()[..=at], [.., b'\r' | b'\n']) && !text.as_bytes()[..=at].ends_with(b"\r\n")
}

/// The line of the offset `at`, from 1.
pub(crate) fn line_of(text: &str, at: usize) -> usize {
    1 + (0..at).filter(|&offset| starts_line_end(text, offset)).count()
}

/// A piece of the input for a message: in backticks, short, on one line and safe for a terminal.
pub(crate) fn cite(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut cited = String::from("`");
    for (count, c) in text.chars().enumerate() {
        match c {
            _ if count == LONGEST => return cited + "...`",
            '\n' | '\r' | '\t' => cited.push(' '),
            '\\' | '"' | '\'' => cited.push(c),
            _ => cited.extend(c.escape_debug()),
        }
    }
    cited + "`"
}

/// Refuses a name or letter in which decoding had to replace a byte.
pub(crate) fn legible(name: &str, at: usize) -> Outcome<()> {
    if name.is_ascii() || !name.contains(char::REPLACEMENT_CHARACTER) {
        return Ok(());
    }
    Err(Fault::new(at, format!("{} has a byte that is not UTF-8", cite(name)), "save the file as UTF-8"))
}
