//! Small Parikh automata, Z-VASS and DFAs, with a simulator, written as RON.

use std::collections::BTreeMap;
use std::fmt::{self, Debug, Formatter};

use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::select;

use super::condition::{Condition, condition};
use super::{joined, names};

/// The number of counters of a random automaton.
pub const COUNTERS: usize = 2;
/// The largest size of an update in a random automaton.
pub const MAX_UPDATE: i64 = 2;
/// The most states of a random DFA.
pub const MAX_DFA_STATES: usize = 4;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Transition {
    pub from: usize,
    /// `None` is silent.
    pub letter: Option<char>,
    pub update: Vec<i64>,
    pub to: usize,
}

/// An automaton that starts in state 0.
#[derive(Clone)]
pub struct Parikh {
    pub counters: usize,
    pub transitions: Vec<Transition>,
    pub accept: BTreeMap<usize, Condition>,
}

/// An automaton that accepts in `target` with all counters 0.
#[derive(Clone)]
pub struct Vass {
    pub transitions: Vec<Transition>,
    pub target: usize,
}

/// Two problems in one file.
#[derive(Clone)]
pub struct Pair<L, R>(pub L, pub R);

/// A complete automaton over `a` and `b` that starts in state 0. Each state has the two
/// successors, and whether it accepts.
#[derive(Clone, Debug)]
pub struct Dfa(pub Vec<([usize; 2], bool)>);

impl Dfa {
    pub fn step(&self, state: usize, letter: char) -> usize {
        self.0[state].0[usize::from(letter == 'b')]
    }
}

impl Parikh {
    /// Whether the transitions at these positions are a run, and one that accepts.
    pub fn accepts(&self, run: impl IntoIterator<Item = usize>) -> bool {
        let (mut state, mut counters) = (0, vec![0; self.counters]);
        for Transition { from, update, to, .. } in run.into_iter().map(|position| &self.transitions[position]) {
            if std::mem::replace(&mut state, *to) != *from {
                return false;
            }
            counters.iter_mut().zip(update).for_each(|(counter, amount)| *counter += amount);
        }
        self.accept.get(&state).is_some_and(|target| target.holds(&counters))
    }

    /// The words on which `dfa` answers `answer`. The answer is kept in a further counter, so
    /// that the graph does not give it away.
    fn restricted(&self, dfa: &Dfa, answer: bool) -> Parikh {
        let pair = |mine: usize, theirs: usize| mine * dfa.0.len() + theirs;
        let level = |state: usize| i64::from(dfa.0[state].1);
        let mut product = Parikh { counters: self.counters + 1, transitions: Vec::new(), accept: BTreeMap::new() };
        for state in 0..dfa.0.len() {
            for &Transition { from, letter, ref update, to } in &self.transitions {
                let next = letter.map_or(state, |letter| dfa.step(state, letter));
                let update = [&update[..], &[level(next) - level(state)]].concat();
                product.transitions.push(Transition { from: pair(from, state), letter, update, to: pair(to, next) });
            }
            for (&mine, target) in &self.accept {
                let target = target.clone().and_equal(self.counters, i64::from(answer) - level(0));
                product.accept.insert(pair(mine, state), target);
            }
        }
        product
    }

    /// The deterministic automaton of the words `a^x0 b^x1 ...` whose exponents satisfy `target`.
    pub fn blocks(counters: usize, target: &Condition) -> Parikh {
        let mut transitions = Vec::new();
        for (to, letter) in (0..counters).zip('a'..) {
            let update = Vec::from_iter((0..counters).map(|counter| i64::from(counter == to)));
            transitions.extend((0..=to).map(|from| Transition {
                from,
                letter: Some(letter),
                update: update.clone(),
                to,
            }));
        }
        Parikh { counters, transitions, accept: (0..counters).map(|state| (state, target.clone())).collect() }
    }
}

impl From<Vass> for Parikh {
    fn from(Vass { transitions, target }: Vass) -> Parikh {
        Parikh { counters: COUNTERS, transitions, accept: [(target, Condition::zero(COUNTERS))].into() }
    }
}

impl Debug for Transition {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Transition { from, letter, update, to } = self;
        write!(f, r#"("s{from}", "{}", {update:?}, "s{to}")"#, String::from_iter(letter.iter()))
    }
}

impl Debug for Parikh {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let (counters, transitions) = (names(self.counters), &self.transitions);
        let accept = joined(self.accept.iter().map(|(state, target)| format!(r#""s{state}": "{target}""#)), ", ");
        write!(
            f,
            r#"Parikh(counters: {counters:?}, initial: "s0", transitions: {transitions:?}, accept: {{{accept}}})"#
        )
    }
}

impl Debug for Vass {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Vass { transitions, target } = self;
        write!(f, r#"Vass(initial: "s0", target: "s{target}", transitions: {transitions:?})"#)
    }
}

impl<L: Debug, R: Debug> Debug for Pair<L, R> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        writeln!(f, "\nPair(\n    left: {:?},\n    right: {:?},\n)", self.0, self.1)
    }
}

/// Distinct transitions, some silent, that reach all of `states` states.
fn transitions(states: usize) -> impl Strategy<Value = Vec<Transition>> {
    let letter = select(vec![Some('a'), Some('a'), Some('a'), Some('b'), Some('b'), None]);
    let parts = (0..states, letter, vec(-MAX_UPDATE..=MAX_UPDATE, COUNTERS), 0..states);
    let transition = parts.prop_map(|(from, letter, update, to)| Transition { from, letter, update, to });
    vec(transition, states + 1..=2 * states + 2).prop_map(move |mut transitions| {
        for (transition, to) in transitions.iter_mut().zip(1..states) {
            (transition.from, transition.to) = (transition.from % to, to);
        }
        transitions.sort();
        transitions.dedup();
        transitions
    })
}

pub fn parikh() -> impl Strategy<Value = Parikh> {
    let parts = |states| (transitions(states), btree_map(0..states, condition(COUNTERS), 1..=states.min(2)));
    (1..=3_usize).prop_flat_map(parts).prop_map(|(transitions, accept)| Parikh {
        counters: COUNTERS,
        transitions,
        accept,
    })
}

pub fn parikh_pair() -> impl Strategy<Value = Pair<Parikh, Parikh>> {
    // Unrelated languages seldom come close. Those of one graph often do.
    (parikh(), parikh(), any::<bool>(), condition(COUNTERS)).prop_map(|(left, unrelated, related, target)| {
        let accept = left.accept.keys().map(|&state| (state, target.clone())).collect();
        let right = if related { Parikh { accept, ..left.clone() } } else { unrelated };
        Pair(left, right)
    })
}

pub fn vass() -> impl Strategy<Value = Vass> {
    let parts = |states| (transitions(states), 0..states);
    (1..=3_usize).prop_flat_map(parts).prop_map(|(transitions, target)| Vass { transitions, target })
}

pub fn dfa() -> impl Strategy<Value = Dfa> {
    (2..=MAX_DFA_STATES).prop_flat_map(|states| vec(([0..states, 0..states], any::<bool>()), states)).prop_map(Dfa)
}

/// Two languages, one within that of a DFA and one outside it.
pub fn hidden_dfa() -> impl Strategy<Value = Pair<Parikh, Parikh>> {
    let split = |(Pair(left, right), dfa): (Pair<Parikh, Parikh>, Dfa)| {
        Pair(left.restricted(&dfa, true), right.restricted(&dfa, false))
    };
    (parikh_pair(), dfa()).prop_map(split)
}
