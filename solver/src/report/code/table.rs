//! A DFA as arrays of integers. Letters that no transition tells apart are of one *kind*, and a state has one
//! entry for each run of kinds that lead to the same state.

use std::collections::{BTreeMap, HashMap};

use sepcert_formats::model::automaton::{Alphabet, Label, Letter, StateId};
use sepcert_formats::model::nodes::Lit;

use crate::languages::letters::partition;
use crate::report::dfa::ExplicitDfa;

/// The code that stands for the joint. The joint's own is that of a character.
pub const JOINT: Letter = 0x11_0000;
/// The kind of the letters that no transition reads.
const UNREAD: usize = 0;
/// The state after a missing transition.
const REJECT: i64 = -1;

/// What a word is given as.
pub enum Input {
    Text,
    /// Several strings, between which the DFA reads the joint.
    Texts,
    /// Some of these names. They are sorted, and the first is the empty one, which is no letter.
    Names(Vec<String>),
}

pub struct Array {
    pub name: &'static str,
    pub comment: &'static str,
    /// There is at least one.
    pub entries: Vec<i64>,
}

pub struct Table {
    pub input: Input,
    pub initial: usize,
    pub arrays: Vec<Array>,
}

impl Table {
    /// The states of each of the `products` accept under its number, which counts from 1.
    pub fn new(explicit: &ExplicitDfa, products: &[(Lit, Vec<StateId>)]) -> Table {
        let arrows = explicit.arrows();
        let kinds = Kinds::of(arrows.iter().map(|arrow| &arrow.label));
        let mut runs = vec![Vec::new(); explicit.dfa.states.len()];
        let mut known = HashMap::new();
        for arrow in &arrows {
            let read = known.entry(&arrow.label).or_insert_with(|| kinds.within(&arrow.label));
            runs[arrow.from].extend(read.0.iter().map(|&(first, last)| (first.into(), last.into(), arrow.to as i64)));
        }
        let mut accepts = vec![0; runs.len()];
        for (number, (_, states)) in (1..).zip(products) {
            states.iter().for_each(|state| accepts[state.index()] = number);
        }
        let comment = match explicit.has_vectors {
            true => "The formula that each state puts to the variables, or 0 if it rejects.",
            false => "Whether each state accepts.",
        };
        let (input, mut arrays) = kinds.lookup(explicit);
        arrays.extend(moves(runs, kinds.last as i64));
        arrays.push(Array { name: "accepts", comment, entries: accepts });
        Table { input, initial: explicit.dfa.initial.index(), arrays }
    }
}

/// The arrays for the transitions, given for each state as a first kind, a last kind and a target.
fn moves(runs: Vec<Vec<(i64, i64, i64)>>, last_kind: i64) -> [Array; 3] {
    let mut rows = Vec::new();
    let mut moves = Vec::new();
    for mut row in runs {
        rows.push(moves.len() as i64);
        row.sort_unstable();
        let mut next = 0;
        for (first, last, target) in row {
            moves.extend((next < first).then_some((first - 1, REJECT)));
            moves.push((last, target));
            next = last + 1;
        }
        moves.extend((next <= last_kind).then_some((last_kind, REJECT)));
    }
    let (lasts, targets) = moves.into_iter().unzip();
    [
        Array { name: "rows", comment: "The first move of each state.", entries: rows },
        Array {
            name: "lasts",
            comment: "A state takes its first move whose last kind is high enough.",
            entries: lasts,
        },
        Array { name: "targets", comment: "The state after each move, or -1 to reject.", entries: targets },
    ]
}

struct Kinds {
    /// The kind of the letters from each key up to the next. The first key is 0.
    starts: BTreeMap<Letter, usize>,
    last: usize,
}

impl Kinds {
    fn of<'a>(labels: impl Iterator<Item = &'a Label>) -> Kinds {
        let classes = partition(labels);
        let mut starts = BTreeMap::from([(0, UNREAD)]);
        for (kind, class) in (1..).zip(&classes) {
            for &(first, last) in &class.letters.0 {
                starts.insert(first, kind);
                starts.entry(last + 1).or_insert(UNREAD);
            }
        }
        Kinds { starts, last: classes.len() }
    }

    fn kind(&self, letter: Letter) -> usize {
        self.starts.range(..=letter).next_back().map_or(UNREAD, |(_, &kind)| kind)
    }

    /// The kinds of the letters in `label`, which is one of those that the kinds were made for.
    fn within(&self, label: &Label) -> Label {
        let kinds = label.0.iter().flat_map(|&(first, last)| self.starts.range(first..=last));
        Label::union(kinds.map(|(_, &kind)| (kind as Letter, kind as Letter)).collect())
    }

    /// The input, and the arrays that give each of its letters a kind.
    fn lookup(&self, explicit: &ExplicitDfa) -> (Input, Vec<Array>) {
        let kinds = |comment, entries| Array { name: "kinds", comment, entries };
        if let Alphabet::Named(names) = explicit.alphabet {
            let mut named = BTreeMap::from([(String::new(), UNREAD as i64)]);
            named.extend((0..).zip(names).map(|(letter, name)| (name.clone(), self.kind(letter) as i64)));
            let (names, entries) = named.into_iter().unzip();
            return (Input::Names(names), vec![kinds("The kind of each name. Any other is of kind 0.", entries)]);
        }
        let mut starts = self.starts.clone();
        if explicit.has_joints {
            starts.insert(Alphabet::JOINT, UNREAD);
            starts.insert(JOINT, self.kind(Alphabet::JOINT));
        }
        let (entries, of_ranges) = starts.into_iter().map(|(start, kind)| (i64::from(start), kind as i64)).unzip();
        let starts = Array { name: "starts", comment: "The first code point of each range of characters.", entries };
        let input = if explicit.has_joints { Input::Texts } else { Input::Text };
        (input, vec![starts, kinds("The kind of the characters in each range.", of_ranges)])
    }
}
