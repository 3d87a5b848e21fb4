//! A pattern for a DFA, for Python's `re` and Rust's `regex` alike.
//!
//! States are taken out one by one, and the paths through each are written onto the arrows that remain. A word has
//! one path in a DFA, so it matches in one way, and a matcher that backtracks has no exponential search to make.
//!
//! Read `expression` first: it builds patterns and keeps them short. `elimination` takes out the states.

mod elimination;
mod expression;

use std::collections::HashMap;

use sepcert_formats::model::automaton::{Alphabet, Label, Letter};

use self::elimination::{LONGEST, Order, eliminate};
use self::expression::Expression;
use crate::report::dfa::{Arrow, ExplicitDfa, accepting};
use crate::report::error::ReportError;

const WAY_OUT: &str = "export the separator as `python` or `c`";

pub fn write(explicit: &ExplicitDfa) -> Result<String, ReportError> {
    if explicit.has_joints {
        let cause = "this DFA reads several strings, and a pattern matches one".to_owned();
        return Err(ReportError::Unavailable { cause, help: WAY_OUT });
    }
    let mut arrows = Vec::new();
    for arrow in explicit.arrows() {
        arrows.extend(characters(&arrow.label, explicit.alphabet)?.map(|label| Arrow { label, ..arrow }));
    }
    let accepting = Vec::from_iter(accepting(explicit.dfa).into_iter().map(|state| state.index()));
    let numbers = useful(explicit, &arrows, &accepting);
    if numbers.is_empty() {
        return Ok(r"[^\s\S]".to_owned());
    }
    let mut classes = HashMap::new();
    let mut edges = Vec::new();
    for Arrow { from, label, to } in &arrows {
        if let (Some(&from), Some(&to)) = (numbers.get(from), numbers.get(to)) {
            edges.push((from, classes.entry(label).or_insert_with(|| Expression::class(label.clone())).clone(), to));
        }
    }
    let accepting = Vec::from_iter(accepting.iter().filter_map(|state| numbers.get(state).copied()));
    let found = [Order::Cheapest, Order::Deepest].map(|order| eliminate(numbers.len(), &edges, &accepting, order));
    match found.iter().flatten().map(Expression::text).min_by_key(|text| text.len()) {
        Some("") => Ok("(?:)".to_owned()),
        Some(text) => Ok(text.to_owned()),
        None => Err(ReportError::Unavailable {
            cause: format!("a pattern for this DFA would nest too deeply, or have over {LONGEST} characters"),
            help: WAY_OUT,
        }),
    }
}

/// The characters that `label` stands for, if any. No pattern of Rust can name a surrogate.
fn characters(label: &Label, alphabet: &Alphabet) -> Result<Option<Label>, ReportError> {
    let Alphabet::Named(names) = alphabet else { return Ok(label.meet(&Alphabet::characters())) };
    let character = |letter: Letter| match names[letter as usize].parse::<char>() {
        Ok(character) => Ok((character.into(), character.into())),
        Err(_) => Err(ReportError::Unavailable {
            cause: format!("the letter {:?} is not one character, so no pattern can match it", names[letter as usize]),
            help: WAY_OUT,
        }),
    };
    let ranges = label.0.iter().flat_map(|&(first, last)| first..=last).map(character);
    Ok(Some(Label::union(ranges.collect::<Result<_, _>>()?)))
}

/// The states that lie on an accepting run, numbered by their distance from the initial one.
fn useful(explicit: &ExplicitDfa, arrows: &[Arrow], accepting: &[usize]) -> HashMap<usize, usize> {
    let count = explicit.dfa.states.len();
    let mut is_live = vec![false; count];
    let backwards = arrows.iter().map(|arrow| (arrow.to, arrow.from));
    reached(count, backwards, accepting.to_vec()).into_iter().for_each(|state| is_live[state] = true);
    let forwards = arrows.iter().map(|arrow| (arrow.from, arrow.to));
    let order = reached(count, forwards, vec![explicit.dfa.initial.index()]);
    order.into_iter().filter(|&state| is_live[state]).zip(0..).collect()
}

/// `states` and all that `edges` lead to from there, breadth first.
fn reached(count: usize, edges: impl Iterator<Item = (usize, usize)>, mut states: Vec<usize>) -> Vec<usize> {
    let mut successors = vec![Vec::new(); count];
    edges.for_each(|(from, to)| successors[from].push(to));
    let mut is_seen = vec![false; count];
    states.iter().for_each(|&state| is_seen[state] = true);
    let mut done = 0;
    while let Some(&state) = states.get(done) {
        for &next in &successors[state] {
            states.extend((!is_seen[next]).then_some(next));
            is_seen[next] = true;
        }
        done += 1;
    }
    states
}
