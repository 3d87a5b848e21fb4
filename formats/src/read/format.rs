//! Tells which language a problem file is written in.

use std::path::Path;

use crate::read::catra::ITEMS;
use crate::read::tokens::skip_blanks;
use crate::source::Source;

/// The languages that problems are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Ron,
    SmtLib,
    Catra,
    /// A regular expression by itself.
    Pattern,
}

impl Format {
    /// The format by the extension, else by the first thing that is not a comment of C.
    pub(crate) fn of(source: &Source) -> Format {
        if source.is_pattern {
            return Format::Pattern;
        }
        let extension = Path::new(source.name()).extension().map(|extension| extension.to_ascii_lowercase());
        match extension.as_ref().and_then(|extension| extension.to_str()) {
            Some("ron") => return Format::Ron,
            Some("smt2" | "smt") => return Format::SmtLib,
            Some("par") => return Format::Catra,
            _ => {}
        }
        let start = skip_blanks(source.text(), 0).map_or("", |at| &source.text()[at..]);
        if start.starts_with(['(', ';']) {
            Format::SmtLib
        } else if ITEMS.iter().any(|item| start.starts_with(item)) {
            Format::Catra
        } else {
            Format::Ron
        }
    }
}
