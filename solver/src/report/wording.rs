//! What all reports call the sides, and how they keep a long list or name short.

use std::collections::HashMap;
use std::hash::Hash;

use sepcert_formats::model::problem::Subject;
use sepcert_formats::{Answer, Question};

/// The most characters of a line that repeats a part of the problem.
pub const LONGEST_LINE: usize = 400;

/// What to call each side in a sentence.
pub fn side_names(answer: &Answer) -> Vec<String> {
    let names: &[&str] = match (&answer.problem.subject, answer.question) {
        (Subject::Sets(sets), Question::Separate) => return sets.iter().map(|set| set.name.clone()).collect(),
        (Subject::Clauses(_), _) => &[],
        (Subject::Sets(_), Question::Decompose) => &["the formula", "its negation"],
        (Subject::Sets(_), _) => &["the set"],
        (Subject::Languages(..) | Subject::Patterns(..), Question::Separate) => &["left", "right"],
        (Subject::Languages(..) | Subject::Patterns(..), Question::Regular) => &["the language", "its complement"],
        (Subject::Languages(..) | Subject::Patterns(..), _) => &["the language"],
    };
    names.iter().map(|&name| name.to_owned()).collect()
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Joins at most `most` items, and counts the rest.
pub fn elided(items: &[impl AsRef<str>], most: usize, joint: &str) -> String {
    let shown = if items.len() <= most + 1 { items.len() } else { most };
    let text = Vec::from_iter(items[..shown].iter().map(AsRef::as_ref)).join(joint);
    if shown == items.len() { text } else { format!("{text}{joint}... ({} more)", items.len() - shown) }
}

/// The items of each key, with the keys in the order in which they first come.
pub fn grouped<K: Clone + Eq + Hash, T>(items: impl IntoIterator<Item = (K, T)>) -> Vec<(K, Vec<T>)> {
    let (mut groups, mut positions) = (Vec::<(K, Vec<T>)>::new(), HashMap::new());
    for (key, item) in items {
        let position = *positions.entry(key.clone()).or_insert(groups.len());
        if position == groups.len() {
            groups.push((key, Vec::new()));
        }
        groups[position].1.push(item);
    }
    groups
}

/// The first `most` characters of `text`, with an ellipsis if there are more.
pub fn shortened(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
