//! Random changes to the text of a result, most of which keep it a well-formed file.

use std::ops::Range;

use proptest::prelude::*;
use proptest::sample::{Index, select};

/// Names that can stand for each other.
const KIN: [&[&str]; 7] = [
    &["Int", "Nat", "Bool"],
    &["Shared", "Local"],
    &["Assume", "Gate"],
    &["Separate", "Decompose", "Regular", "Empty"],
    &["Separable", "Decomposable", "Regular", "Empty"],
    &["Inseparable", "NotDecomposable", "NotRegular", "Nonempty"],
    &["Some(0)", "Some(1)", "None"],
];

/// The edges of the types that indices and integers are kept in.
const EXTREMES: [i128; 9] =
    [0, 65_536, (1 << 31) - 1, 1 - (1 << 31), (1 << 32) - 1, (1 << 63) - 1, -(1 << 63), (1 << 64) - 1, 1 << 100];

#[derive(Clone, Debug)]
pub enum Change {
    Add(i128),
    Negate,
    Set(i128),
    Rename(Index),
    /// These four are on an item of a list or a map.
    Drop,
    Repeat,
    Overwrite(Index),
    Insert(Index),
    /// Puts a byte anywhere.
    Noise(u8),
}

#[derive(Clone, Debug)]
pub struct Mutation {
    change: Change,
    place: Index,
    /// The place is before the certificate.
    in_problem: bool,
    /// The innermost item around the place changes wherever it occurs, so that a proof may follow
    /// its problem.
    everywhere: bool,
}

/// Changes that keep numbers small.
pub fn gentle() -> impl Strategy<Value = Change> {
    prop_oneof![
        4 => select(&[-2, -1, 1, 2][..]).prop_map(Change::Add),
        2 => Just(Change::Negate),
        1 => any::<Index>().prop_map(Change::Rename),
        2 => Just(Change::Drop),
        1 => Just(Change::Repeat),
        1 => any::<Index>().prop_map(Change::Overwrite),
        1 => any::<Index>().prop_map(Change::Insert),
    ]
}

pub fn rough() -> impl Strategy<Value = Change> {
    prop_oneof![4 => gentle(), 4 => select(&EXTREMES[..]).prop_map(Change::Set), 1 => any::<u8>().prop_map(Change::Noise)]
}

/// One to three mutations, which make one mutant.
pub fn mutations(change: impl Strategy<Value = Change>) -> impl Strategy<Value = Vec<Mutation>> {
    let parts = (change, any::<Index>(), any::<bool>(), prop::bool::weighted(0.2));
    let mutation =
        parts.prop_map(|(change, place, in_problem, everywhere)| Mutation { change, place, in_problem, everywhere });
    prop::collection::vec(mutation, 1..=3)
}

pub fn mutant(text: &str, mutations: &[Mutation]) -> String {
    mutations.iter().fold(text.to_owned(), |text, mutation| mutation.applied(&text).unwrap_or(text))
}

impl Mutation {
    /// The changed text, unless it has no place for this change.
    fn applied(&self, text: &str) -> Option<String> {
        let end = text.find("certificate").filter(|_| self.in_problem).unwrap_or(text.len());
        let pick = |mut spans: Vec<Range<usize>>| {
            spans.retain(|span| span.end <= end);
            (!spans.is_empty()).then(|| self.place.get(&spans).clone())
        };
        let number = |change: &dyn Fn(i128) -> i128| {
            let span = pick(numbers(text))?;
            Some((span.clone(), change(text[span].parse().ok()?).to_string()))
        };
        let items = items(text);
        let item =
            |change: &dyn Fn(&str) -> String| pick(items.clone()).map(|span| (span.clone(), change(&text[span])));
        // Items that begin alike are likely to have one type.
        let alike = |old: &str, other: &Index| {
            let head = |item: &str| String::from_iter(item.chars().take(2).filter(|c| !"-0123456789,".contains(*c)));
            let others = items.iter().map(|span| &text[span.clone()]).filter(|item| head(item) == head(old));
            other.get(&Vec::from_iter(others)).to_string()
        };
        let (span, new) = match &self.change {
            Change::Add(amount) => number(&|value| value + amount)?,
            Change::Negate => number(&|value| -value)?,
            Change::Set(value) => number(&|_| *value)?,
            Change::Rename(other) => {
                let found = KIN.concat().into_iter().flat_map(|name| text.match_indices(name));
                let span = pick(found.map(|(at, name)| at..at + name.len()).collect())?;
                let kin = KIN.iter().find(|kin| kin.contains(&&text[span.clone()]))?;
                (span, other.get(kin).to_string())
            }
            Change::Drop => {
                let span = pick(items.clone())?;
                (span.start..span.end + usize::from(text[span.end..].starts_with(',')), String::new())
            }
            Change::Repeat => item(&|old| format!("{old},{old}"))?,
            Change::Overwrite(other) => item(&|old| alike(old, other))?,
            Change::Insert(other) => item(&|old| format!("{old},{}", alike(old, other)))?,
            Change::Noise(byte) => {
                (pick(text.char_indices().map(|(at, c)| at..at + c.len_utf8()).collect())?, char::from(*byte).into())
            }
        };
        let around = items.iter().find(|item| self.everywhere && item.start < span.start && span.end < item.end);
        let changed =
            |whole: &Range<usize>| [&text[whole.start..span.start], &new, &text[span.end..whole.end]].concat();
        Some(around.map_or_else(|| changed(&(0..text.len())), |item| text.replace(&text[item.clone()], &changed(item))))
    }
}

fn numbers(text: &str) -> Vec<Range<usize>> {
    let (mut spans, mut at) = (Vec::new(), 0);
    let numeric = |byte: &u8| byte.is_ascii_digit() || *byte == b'-';
    for run in text.as_bytes().chunk_by(|a, b| numeric(a) == numeric(b)) {
        spans.extend(numeric(&run[0]).then_some(at..at + run.len()));
        at += run.len();
    }
    spans
}

/// The items of all lists and maps, inner ones first.
fn items(text: &str) -> Vec<Range<usize>> {
    let (mut spans, mut open) = (Vec::new(), Vec::new());
    for (at, byte) in text.bytes().enumerate() {
        if b"([{".contains(&byte) {
            open.push((byte, at + 1));
        } else if b",)]}".contains(&byte)
            && let Some((bracket, start)) = open.pop()
        {
            let item = text[start..at].trim_start();
            spans.extend((bracket != b'(' && !item.is_empty()).then_some(at - item.len()..at));
            open.extend((byte == b',').then_some((bracket, at + 1)));
        }
    }
    spans
}
