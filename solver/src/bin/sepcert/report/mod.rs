//! A verdict and its evidence, in the user's own names.

pub mod dfa;
mod json;
pub mod rays;
pub mod separator;
pub mod text;
pub mod word;

use std::collections::HashMap;
use std::hash::Hash;

use sepcert::{Answer, Question, Solution};
use sepcert_formats::model::problem::Subject;

use crate::failure::Failure;

#[derive(Clone, Copy)]
pub enum Format {
    Text,
    Json,
}

pub fn solution(solution: &Solution, format: Format) -> Result<String, Failure> {
    let Solution { answer, explicit_missing, .. } = solution;
    let missing = explicit_missing.as_ref().map(ToString::to_string);
    Ok(match format {
        Format::Text => {
            let mut lines = vec![answer.verdict.to_string()];
            lines.extend(text::evidence(answer)?);
            lines.extend(text::explicit(answer));
            lines.extend(missing.map(|reason| format!("No explicit separator: {reason}.")));
            sepcert_formats::source::terminal::page(&lines)
        }
        Format::Json => format!("{}\n", json::answer(answer, missing)?),
    })
}

pub fn unknown(reason: &str, format: Format) -> String {
    match format {
        Format::Text => format!("unknown\n{reason}\n"),
        Format::Json => format!("{}\n", serde_json::json!({"verdict": "unknown", "reason": reason})),
    }
}

/// What to call each side in a sentence.
pub fn side_names(answer: &Answer) -> Vec<String> {
    let names: &[&str] = match (&answer.problem.subject, answer.question) {
        (Subject::Sets(sets), Question::Separate) => return sets.iter().map(|set| set.name.clone()).collect(),
        (Subject::Sets(_), Question::Decompose) => &["the formula", "its negation"],
        (Subject::Sets(_), _) => &["the set"],
        (Subject::Languages(..), Question::Separate) => &["left", "right"],
        (Subject::Languages(..), Question::Regular) => &["the language", "its complement"],
        (Subject::Languages(..), _) => &["the language"],
    };
    names.iter().map(|&name| name.to_owned()).collect()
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
