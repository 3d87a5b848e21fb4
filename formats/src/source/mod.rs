//! Turns a file into text, and a place in that text into a message for a person.
//!
//! A [`Source`] is a named text; all decoding happens there, once. The readers blame a byte offset,
//! which `diagnostic` turns into a line and a column. `ron` parses RON for problems and results alike.
//! `terminal` and `names` keep a name from a file from passing for something else when it is printed.

pub(crate) mod diagnostic;
pub(crate) mod names;
pub(crate) mod ron;
pub mod terminal;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::source::diagnostic::{Fault, InputError, Locator, Warning};

/// A named text, with U+FFFD for what could not be decoded.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    written: String,
    /// The text with `\n` for its line ends, if it has others.
    uniform: Option<String>,
    /// Whether the text is a bare pattern, and no file.
    pub(crate) is_pattern: bool,
}

impl Source {
    /// The size of the largest input.
    pub const MAX_BYTES: usize = 1 << 30;

    /// The size of the largest problem, as UTF-8.
    pub const MAX_PROBLEM_BYTES: usize = 64 << 20;

    /// Reads a file, or standard input if the path is `-`.
    pub fn open(path: &Path) -> Result<Source, InputError> {
        Source::open_within(path, Source::MAX_BYTES, 1)
    }

    /// Like [`Source::open`], but a file that is too large to be a problem is refused before it is read.
    pub fn open_problem(path: &Path) -> Result<Source, InputError> {
        // A line end in UTF-16 shrinks from four bytes to one when it is decoded.
        Source::open_within(path, Source::MAX_PROBLEM_BYTES, 4)
    }

    fn open_within(path: &Path, limit: usize, shrinkage: usize) -> Result<Source, InputError> {
        let piped = path == Path::new("-");
        let name = if piped { "<stdin>".to_owned() } else { path.display().to_string() };
        let bytes = if piped {
            read_within(io::stdin().lock(), 0, limit, shrinkage)
        } else {
            File::open(path).and_then(|file| read_within(&file, file.metadata()?.len(), limit, shrinkage))
        };
        let unreadable = |error| InputError::about(&name, format!("cannot read the file: {error}"), "");
        Source::decode(&name, bytes.map_err(unreadable)?)
    }

    /// Decodes `bytes`. The extension of `name`, if it is a known one, gives the format.
    pub fn new(name: &str, bytes: &[u8]) -> Result<Source, InputError> {
        let unreadable = |error| InputError::about(name, format!("cannot read the text: {error}"), "");
        Source::decode(name, read_within(bytes, bytes.len() as u64, Source::MAX_BYTES, 1).map_err(unreadable)?)
    }

    /// The language of a pattern, as in `Regex(pattern: ...)`. Messages call it `name`, and point into it.
    pub fn pattern(name: &str, pattern: &str) -> Source {
        Source { name: name.to_owned(), written: pattern.to_owned(), uniform: None, is_pattern: true }
    }

    /// What messages call the text.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The decoded text, with `\n` for line ends.
    pub fn text(&self) -> &str {
        self.uniform.as_ref().unwrap_or(&self.written)
    }

    /// The decoded text with its own line ends. The readers take this one, since a name may have a line end in it.
    #[doc(hidden)]
    pub fn written(&self) -> &str {
        &self.written
    }

    fn decode(name: &str, bytes: Vec<u8>) -> Result<Source, InputError> {
        let mut text = match bytes[..] {
            [0xFF, 0xFE, ..] | [1..=127, 0, _, 0, ..] => utf16(&bytes, u16::from_le_bytes),
            [0xFE, 0xFF, ..] | [0, 1..=127, 0, _, ..] => utf16(&bytes, u16::from_be_bytes),
            _ => String::from_utf8(bytes).unwrap_or_else(|e| String::from_utf8_lossy(e.as_bytes()).into()),
        };
        if text.starts_with('\u{FEFF}') {
            text.remove(0);
        }
        let uniform = text.contains('\r').then(|| text.replace("\r\n", "\n").replace('\r', "\n"));
        let source = Source { name: name.to_owned(), written: text, uniform, is_pattern: false };
        let help = "inputs are UTF-8 or UTF-16 text; unpack the file if it is compressed";
        match source.written.find('\0') {
            Some(at) => Err(source.error(Fault::new(at, "the file is not text: it has a zero byte", help))),
            None => Ok(source),
        }
    }

    pub(crate) fn error(&self, fault: Fault) -> InputError {
        InputError(Locator::default().locate(fault, &self.name, &self.written))
    }

    pub(crate) fn warning(&self, fault: Fault) -> Warning {
        Warning(Locator::default().locate(fault, &self.name, &self.written))
    }
}

/// All of `input`, whose size is `expected` where that is known. It is refused if it exceeds `limit`
/// even though decoding may divide its size by `shrinkage`.
fn read_within(input: impl Read, expected: u64, limit: usize, shrinkage: usize) -> io::Result<Vec<u8>> {
    let most = (limit * shrinkage) as u64;
    if expected <= most {
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(expected as usize).or(Err(io::ErrorKind::OutOfMemory))?;
        if input.take(most + 1).read_to_end(&mut bytes)? as u64 <= most {
            return Ok(bytes);
        }
    }
    Err(io::Error::other(format!("it is larger than the limit of {} MiB", limit >> 20)))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.chunks(2).map(|pair| pair.try_into().map_or(0xFFFD, unit));
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}
