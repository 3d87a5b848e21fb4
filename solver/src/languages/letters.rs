//! The letters that some labels do not tell apart, and which of them are worth reading.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_formats::model::automaton::{Label, Letter};

/// Letters that lie in the same labels.
pub struct Class {
    pub letters: Label,
    /// The positions of those labels among the distinct ones, ascending.
    labels: Vec<usize>,
}

/// The coarsest partition of the letters in `labels` of which every label is a union, by first letter.
pub fn partition<'a>(labels: impl Iterator<Item = &'a Label>) -> Vec<Class> {
    // At each letter, the labels that begin there or have just ended.
    let (mut seen, mut changes) = (FxHashSet::default(), BTreeMap::<Letter, Vec<usize>>::new());
    for (position, label) in labels.filter(|label| seen.insert(*label)).enumerate() {
        for letter in label.0.iter().flat_map(|&(first, last)| [first, last + 1]) {
            changes.entry(letter).or_default().push(position);
        }
    }
    let (mut active, mut known, mut classes) = (BTreeSet::new(), FxHashMap::default(), Vec::new());
    for ((&first, toggled), &end) in changes.iter().zip(changes.keys().skip(1)) {
        for &label in toggled {
            if !active.remove(&label) {
                active.insert(label);
            }
        }
        if !active.is_empty() {
            let class = *known.entry(Vec::from_iter(active.iter().copied())).or_insert_with_key(|labels| {
                classes.push(Class { letters: Label::default(), labels: labels.clone() });
                classes.len() - 1
            });
            classes[class].letters.0.push((first, end - 1));
        }
    }
    classes
}

/// One letter of each class that no other can replace. A word stays accepted when a letter is replaced
/// by one that lies in all its labels, so no other letters are needed.
pub fn representatives<'a>(labels: impl Iterator<Item = &'a Label>) -> Vec<Letter> {
    let classes = partition(labels);
    let replaces = |better: &Class, class: &Class| {
        better.labels.len() > class.labels.len()
            && class.labels.iter().all(|label| better.labels.binary_search(label).is_ok())
    };
    let kept = classes.iter().filter(|class| !classes.iter().any(|better| replaces(better, class)));
    kept.filter_map(|class| readable(&class.letters)).collect()
}

/// A letter of `label` unless it is silent: one that prints well, if there is one.
pub fn readable(label: &Label) -> Option<Letter> {
    let preferred = [('a' as Letter, 'z' as Letter), ('!' as Letter, '~' as Letter), (0, Letter::MAX)];
    preferred.into_iter().find_map(|range| Some(label.meet(&Label(vec![range]))?.0[0].0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_letter_that_another_can_replace_is_dropped() {
        let range = |first: char, last: char| Label(vec![(first as Letter, last as Letter)]);
        let labels = [range('a', 'z'), range('f', 'm'), range('0', '9'), Label::default()];
        assert_eq!(partition(labels.iter()).len(), 3);
        assert_eq!(representatives(labels.iter()), ['0' as Letter, 'f' as Letter]);
    }
}
