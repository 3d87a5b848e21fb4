//! Classes of letters, which let blocks compare their words without one variable per letter.
//!
//! With the labels `[a-z]`, `[a-m]` and `[0-9]`, the classes `a` and `0` are enough. Every edge that
//! reads `n` also reads `a`, so a path that reads `n` may be counted as if it had read `a`.

use std::collections::BTreeSet;

use foldhash::HashMap;
use sepcert_formats::model::automaton::Label;

use crate::flaw::{Cause, Flaw, ensure};
use crate::limits::Meter;

/// For each of the `labels`, the classes that it has a letter of, ascending. Rejects unless some class
/// stands in for each letter: all labels that have the letter read that class.
pub fn read_by<'a>(
    labels: impl Iterator<Item = &'a Label>,
    classes: &[Label],
    work: &mut Meter,
) -> Result<HashMap<Label, Vec<usize>>, Flaw> {
    ensure!(classes.iter().all(Label::is_well_formed), Cause::Malformed("the ranges of a class do not ascend"));
    let class_ranges: usize = classes.iter().map(|class| class.0.len()).sum();
    let mut read = HashMap::default();
    for label in labels {
        if !read.contains_key(label) {
            work.spend((label.0.len() * classes.len() + class_ranges) as u64)?;
            let met = (0..classes.len()).filter(|&class| label.meet(&classes[class]).is_some());
            read.insert(label.clone(), Vec::from_iter(met));
        }
    }
    // Of the ranges that have a letter, take the one that begins last. Its first letter is in all of
    // them, so what stands in for that stands in for the other too.
    for letter in BTreeSet::from_iter(read.keys().flat_map(|label| &label.0).map(|&(first, _)| first)) {
        work.spend(read.len() as u64 * (1 + classes.len() as u64))?;
        let mut candidates = Vec::from_iter(0..classes.len());
        for (_, met) in read.iter().filter(|(label, _)| label.contains(letter)) {
            candidates.retain(|class| met.binary_search(class).is_ok());
        }
        ensure!(!candidates.is_empty(), Cause::NoClass(letter));
    }
    Ok(read)
}
