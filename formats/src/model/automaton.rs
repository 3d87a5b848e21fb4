//! Automata with counters, and the languages made of them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::model::linear::{Terms, Var};
use crate::model::nodes::Lit;

/// A letter: a position in an [`Alphabet`].
pub type Letter = u32;

/// The letters of a problem.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Alphabet {
    /// Letters with names, sorted.
    Named(Vec<String>),
    /// The character codes up to 65535, and [`Alphabet::JOINT`].
    Codes,
    /// The code points of Unicode.
    Text,
}

impl Alphabet {
    /// The letter between two words of a [`Language`] over [`Alphabet::Codes`].
    pub const JOINT: Letter = 65536;

    /// The letter of [`Alphabet::Text`] between the strings of a script. No string of SMT-LIB has it.
    pub const SEPARATOR: Letter = char::MAX as Letter;

    /// The letters of [`Alphabet::Text`] that a Rust string may have: all but the surrogates.
    pub fn characters() -> Label {
        Label(vec![(0, 0xD7FF), (0xE000, char::MAX.into())])
    }

    /// The number of letters.
    pub fn size(&self) -> usize {
        match self {
            Alphabet::Named(names) => names.len(),
            Alphabet::Codes => Alphabet::JOINT as usize + 1,
            Alphabet::Text => char::MAX as usize + 1,
        }
    }

    /// The label of all letters. It is silent if there are none.
    pub fn all(&self) -> Label {
        Label(self.size().checked_sub(1).map(|last| (0, last as Letter)).into_iter().collect())
    }

    /// The label of all letters that an automaton of a problem may read.
    pub fn all_but_joint(&self) -> Label {
        match self {
            Alphabet::Named(_) | Alphabet::Text => self.all(),
            Alphabet::Codes => Label(vec![(0, Alphabet::JOINT - 1)]),
        }
    }
}

/// A set of letters, as inclusive ranges that ascend and do not overlap. The empty one marks a
/// silent move.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Label(pub Vec<(Letter, Letter)>);

impl Label {
    pub fn letter(letter: Letter) -> Label {
        Label(vec![(letter, letter)])
    }

    /// The union of inclusive ranges.
    pub fn union(mut ranges: Vec<(Letter, Letter)>) -> Label {
        ranges.sort_unstable();
        ranges.dedup_by(|later, kept| {
            let touch = later.0 <= kept.1.saturating_add(1);
            if touch {
                kept.1 = kept.1.max(later.1);
            }
            touch
        });
        Label(ranges)
    }

    /// Whether no range is empty, and each lies wholly below the next.
    pub fn is_well_formed(&self) -> bool {
        self.0.iter().all(|(first, last)| first <= last) && self.0.is_sorted_by(|a, b| a.1 < b.0)
    }

    pub fn is_silent(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, letter: Letter) -> bool {
        let position = self.0.partition_point(|&(_, last)| last < letter);
        self.0.get(position).is_some_and(|&(first, _)| first <= letter)
    }

    /// The letters of both labels, if there are any.
    pub fn meet(&self, other: &Label) -> Option<Label> {
        let (mut mine, mut theirs, mut common) = (&self.0[..], &other.0[..], Vec::new());
        while let (Some(a), Some(b)) = (mine.first(), theirs.first()) {
            if a.0.max(b.0) <= a.1.min(b.1) {
                common.push((a.0.max(b.0), a.1.min(b.1)));
            }
            if a.1 < b.1 { mine = &mine[1..] } else { theirs = &theirs[1..] }
        }
        (!common.is_empty()).then_some(Label(common))
    }

    /// The letters of `alphabet` outside this label, if there are any.
    pub fn complement(&self, alphabet: &Alphabet) -> Option<Label> {
        let (mut gaps, mut next) = (Vec::new(), 0);
        for &(first, last) in &self.0 {
            if next < first {
                gaps.push((next, first - 1));
            }
            next = last + 1;
        }
        gaps.push((next, Letter::MAX));
        Label(gaps).meet(&alphabet.all())
    }
}

/// A state: a position in [`Automaton::states`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct StateId(pub u32);

impl StateId {
    pub fn new(index: usize) -> StateId {
        StateId(u32::try_from(index).expect("a table of states fits in memory"))
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A move that reads one letter of its label, or none, and adds to counters.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Transition {
    pub from: StateId,
    pub label: Label,
    pub update: Terms,
    pub to: StateId,
}

/// A graph that accepts a run if the counters, from 0, end in the target of its last state.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Automaton {
    /// The names of the states.
    pub states: Vec<String>,
    pub initial: StateId,
    pub transitions: Vec<Transition>,
    /// The targets. A state without one rejects.
    pub accept: BTreeMap<StateId, Lit>,
}

impl Automaton {
    pub fn target(&self, state: StateId) -> Lit {
        self.accept.get(&state).copied().unwrap_or(Lit::FALSE)
    }

    /// For each state, the positions of the transitions that leave it.
    pub fn outgoing(&self) -> Vec<Vec<usize>> {
        let mut outgoing = vec![Vec::new(); self.states.len()];
        for (position, transition) in self.transitions.iter().enumerate() {
            outgoing[transition.from.index()].push(position);
        }
        outgoing
    }

    pub fn has_updates(&self) -> bool {
        self.transitions.iter().any(|transition| !transition.update.is_empty())
    }

    /// For each state, whether silent moves lead from it to one that has a target, whatever that says.
    pub fn accepts_silently(&self) -> Vec<bool> {
        let mut sources = vec![Vec::new(); self.states.len()];
        for transition in self.transitions.iter().filter(|transition| transition.label.is_silent()) {
            sources[transition.to.index()].push(transition.from);
        }
        let mut accepts = vec![false; self.states.len()];
        let mut pending = Vec::from_iter(self.accept.keys().copied());
        while let Some(state) = pending.pop() {
            accepts[state.index()] = true;
            pending.append(&mut sources[state.index()]);
        }
        accepts
    }

    /// The first reason why the automaton is not deterministic, if there is one.
    pub fn nondeterminism(&self) -> Option<Nondeterminism> {
        let mut ranges = Vec::new();
        for (position, transition) in self.transitions.iter().enumerate() {
            if transition.label.is_silent() {
                return Some(Nondeterminism::Silent(position));
            }
            ranges.extend(transition.label.0.iter().map(|&range| (transition.from, range, position)));
        }
        ranges.sort_unstable();
        let clash = ranges.windows(2).find(|pair| pair[0].0 == pair[1].0 && pair[1].1.0 <= pair[0].1.1)?;
        Some(Nondeterminism::Clash(clash[0].2, clash[1].2))
    }
}

/// Transitions, by position, that make an automaton nondeterministic.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Nondeterminism {
    #[error("transition {0} is silent")]
    Silent(usize),
    #[error("transitions {0} and {1} leave one state on one letter")]
    Clash(usize, usize),
}

/// A set of words, or of words with vectors if its counters are shared variables.
///
/// A word is one part per group, joined by [`Alphabet::JOINT`]. All automata of a group accept
/// its part, their updates add up, and the totals satisfy `constraint`. A Parikh automaton is one
/// group of one automaton.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Language {
    pub counters: Vec<Var>,
    /// No group is empty, and every target outside the last group is `true`.
    pub groups: Vec<Vec<Automaton>>,
    pub constraint: Lit,
    /// What reports call the automata, group by group, unless they have no names.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<String>,
}

impl Language {
    /// The language of one automaton.
    pub fn of(counters: Vec<Var>, automaton: Automaton) -> Language {
        Language { counters, groups: vec![vec![automaton]], constraint: Lit::TRUE, names: Vec::new() }
    }

    pub fn automata(&self) -> impl Iterator<Item = &Automaton> {
        self.groups.iter().flatten()
    }

    /// The constraint and every target.
    pub fn formulas(&self) -> Vec<Lit> {
        let targets = self.automata().flat_map(|automaton| automaton.accept.values().copied());
        targets.chain([self.constraint]).collect()
    }
}
