//! Reads a suite, and refuses one that cannot be carried out.

use std::path::{Path, PathBuf};

use foldhash::{HashMap, HashSet};
use serde::Deserialize;

use super::entry::Entry;
use super::paths::{beside, resolved};
use crate::source::Source;
use crate::source::diagnostic::{Fault, InputError, Outcome, cite, line_of};
use crate::source::ron::{Document, Part};

/// The entries of a suite as they are written, each with its offset.
pub(super) struct Listing {
    pub entries: Vec<(usize, Entry)>,
    /// The offset of the bracket that closes the list.
    pub end: usize,
    /// The offset after the last entry, unless a comma follows that.
    pub lacks_comma: Option<usize>,
}

/// The entries of the suite in the file `path`, with paths that can be opened from the working folder.
pub fn read(path: &Path) -> Result<Vec<Entry>, InputError> {
    let source = Source::open_problem(path)?;
    let listing = parse(source.written()).map_err(|fault| source.error(fault))?;
    validate(path, source.written(), &listing.entries).map_err(|fault| source.error(fault))?;
    let placed = |(_, entry): (usize, Entry)| Entry {
        sources: entry.sources.iter().map(|source| beside(path, source)).collect(),
        result: beside(path, &entry.result),
        ..entry
    };
    Ok(listing.entries.into_iter().map(placed).collect())
}

pub(super) fn parse(text: &str) -> Outcome<Listing> {
    #[derive(Deserialize)]
    #[serde(bound(deserialize = "'de: 'a"))]
    enum File<'a> {
        Suite(Part<'a>),
    }
    let document = Document::new(text)?;
    let File::Suite(list) = document.parse(document.body())?;
    let mut entries = Vec::new();
    document.items(list, |at, entry| {
        entries.push((at, entry));
        Ok(())
    })?;
    let written = list.get_ron().trim_end();
    let (items, bracket) = written.split_at(written.len() - 1);
    let items = items.trim_end();
    let lacks_comma = items.ends_with(')').then(|| document.offset(&items[items.len() - 1..]) + 1);
    Ok(Listing { entries, end: document.offset(bracket), lacks_comma })
}

/// Accepts the `entries` of the suite with this `path` and `text`, if each has its sources and a file of its own.
pub(super) fn validate(path: &Path, text: &str, entries: &[(usize, Entry)]) -> Outcome<()> {
    let named = |file: &Path| cite(&file.to_string_lossy());
    let mut inputs = HashSet::from_iter([resolved(path)]);
    for (at, entry) in entries {
        if let Some((cause, help)) = entry.flaw() {
            return Err(Fault::new(*at, cause, help));
        }
        for source in &entry.sources {
            let file = beside(path, source);
            if !file.is_file() {
                let cause = file.metadata().map_or_else(|error| error.to_string(), |_| "it is not a file".to_owned());
                let help = "paths are relative to the suite's file";
                return Err(Fault::new(*at, format!("the source {} cannot be read: {cause}", named(source)), help));
            }
            inputs.insert(resolved(&file));
        }
    }
    let mut results: HashMap<PathBuf, usize> = HashMap::default();
    for (at, Entry { result, .. }) in entries {
        let file = resolved(&beside(path, result));
        let cause = if inputs.contains(&file) {
            "would replace a source or the suite".to_owned()
        } else if file.exists() && !file.is_file() {
            "is not a file".to_owned()
        } else if let Some(other) = results.insert(file, *at) {
            format!("is also that of the entry on line {}", line_of(text, other))
        } else {
            continue;
        };
        return Err(Fault::new(
            *at,
            format!("the result {} {cause}", named(result)),
            "give each entry a file of its own",
        ));
    }
    Ok(())
}
