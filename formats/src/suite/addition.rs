//! Adds entries to the text of a suite, and keeps its comments and its layout.

use std::path::{Path, PathBuf};

use foldhash::HashSet;

use super::entry::Entry;
use super::file::{Listing, parse, validate};
use super::paths::{beside, relative, resolved};
use crate::source::Source;
use crate::source::diagnostic::InputError;

/// The text of the suite at `path`, or of a new one, with one more entry for each of `sources`, and the number of those.
/// The entries have the question and the options of `model`. A source that has such an entry already gets none.
pub fn add(path: &Path, model: &Entry, sources: &[PathBuf]) -> Result<(String, usize), InputError> {
    let name = path.display().to_string();
    if let Some((cause, help)) = (Entry { sources: vec![PathBuf::new()], ..model.clone() }).flaw() {
        return Err(InputError::about("", cause, help));
    }
    let suite = if path.exists() { Source::open_problem(path)? } else { Source::new(&name, b"Suite([\n])\n")? };
    let text = suite.written();
    if text.contains(char::REPLACEMENT_CHARACTER) {
        return Err(InputError::about(&name, "the suite has a byte that is not UTF-8", "save the file as UTF-8"));
    }
    let listing = parse(text).map_err(|fault| suite.error(fault))?;
    validate(path, text, &listing.entries).map_err(|fault| suite.error(fault))?;

    let place = |file: &PathBuf| resolved(&beside(path, file));
    let old = || listing.entries.iter().map(|(_, entry)| entry);
    let asks_the_same =
        |entry: &&Entry| (entry.question, &entry.only, entry.over) == (model.question, &model.only, model.over);
    let mut listed: HashSet<Vec<PathBuf>> =
        old().filter(asks_the_same).map(|entry| entry.sources.iter().map(place).collect()).collect();
    let mut taken: HashSet<PathBuf> = old().map(|entry| place(&entry.result)).collect();
    let mut added = Vec::new();
    for source in sources {
        let written = relative(path, source);
        if !source.is_file() || written.to_str().is_none() {
            return Err(InputError::about(&source.to_string_lossy(), "there is no such file with a name in UTF-8", ""));
        }
        // A pattern such as `*.ron` matches the suite too.
        if resolved(source) == resolved(path) || !listed.insert(vec![resolved(source)]) {
            continue;
        }
        let is_free = |result: &PathBuf| !taken.contains(&place(result)) && !place(result).exists();
        let result = result_names(source).find(is_free).expect("the names have no end");
        taken.insert(place(&result));
        added.push(Entry { sources: vec![written], result, ..model.clone() });
    }
    Ok((inserted(text, &listing, &added), added.len()))
}

/// For `a.smt2`, these are `results/a.ron`, `results/a.2.ron` and so on.
fn result_names(source: &Path) -> impl Iterator<Item = PathBuf> {
    let stem = source.file_stem().unwrap_or_default().to_string_lossy();
    (1_u64..).map(move |number| match number {
        1 => format!("results/{stem}.ron").into(),
        _ => format!("results/{stem}.{number}.ron").into(),
    })
}

fn inserted(text: &str, listing: &Listing, entries: &[Entry]) -> String {
    if entries.is_empty() {
        return text.to_owned();
    }
    let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let mut before = text[..listing.end].trim_end_matches([' ', '\t']).to_owned();
    if let Some(at) = listing.lacks_comma {
        before.insert(at, ',');
    }
    if !before.ends_with(['\n', '\r']) {
        before += line_end;
    }
    before.extend(entries.iter().map(|entry| format!("    {entry},{line_end}")));
    before + &text[listing.end..]
}
