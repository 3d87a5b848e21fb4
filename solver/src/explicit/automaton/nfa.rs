//! Automata without counters over classes of letters, which stand in for a side.
//!
//! One may have more words than its side, if it comes from cells, or fewer, if it has only the short runs.

use rustc_hash::FxHashMap;
use sepcert_formats::model::automaton::{Automaton, Label};
use sepcert_formats::model::nodes::Lit;

use super::dfa::{Letters, Symbol, Transitions};
use super::minimization::minimized;
use crate::limits::{Budget, Error, too_large};

/// The most states of a DFA.
pub const MOST_STATES: usize = 500_000;
/// The ticks for following one move.
pub const MOVE: u64 = 10;

/// It starts in state 0, and every other state leads to an accepting one.
pub struct Nfa {
    /// For each state, its moves: the symbol unless it is silent, and the next state.
    pub moves: Vec<Vec<(Option<Symbol>, usize)>>,
    /// For each accepting state, the class of its vector. That is `true` for a word without one.
    pub classes: Vec<Option<Lit>>,
}

impl Nfa {
    /// `moves` has for each state some transitions of `automaton`, by position, each with the state that it leads to.
    pub fn new(
        moves: Vec<Vec<(usize, usize)>>,
        classes: Vec<Option<Lit>>,
        automaton: &Automaton,
        letters: &Letters,
    ) -> Nfa {
        let mut sources = vec![Vec::new(); moves.len()];
        for (from, moves) in moves.iter().enumerate() {
            moves.iter().for_each(|&(_, to)| sources[to].push(from));
        }
        let mut is_live = vec![false; moves.len()];
        let mut open = Vec::from_iter((0..moves.len()).filter(|&state| classes[state].is_some()));
        while let Some(state) = open.pop() {
            is_live[state] = true;
            open.append(&mut sources[state]);
        }
        let mut symbols = FxHashMap::<&Label, Vec<Option<Symbol>>>::default();
        let mut spelt = vec![Vec::new(); moves.len()];
        for (own, moves) in spelt.iter_mut().zip(moves) {
            for (position, to) in moves.into_iter().filter(|&(_, to)| is_live[to]) {
                let label = &automaton.transitions[position].label;
                let read = symbols.entry(label).or_insert_with(|| match label.is_silent() {
                    true => vec![None],
                    false => letters.symbols(label).into_iter().map(Some).collect(),
                });
                own.extend(read.iter().map(|&symbol| (symbol, to)));
            }
        }
        Nfa { moves: spelt, classes }
    }

    /// The transitions of the smallest DFA that knows which classes the word so far is accepted with.
    pub fn determinized(&self, symbols: usize, budget: &Budget) -> Result<Transitions, Error> {
        let mut seen = vec![0; self.moves.len()];
        let mut closures = 0;
        let mut closure = |mut open: Vec<usize>| {
            closures += 1;
            let mut states = Vec::new();
            while let Some(state) = open.pop() {
                if seen[state] != closures {
                    seen[state] = closures;
                    states.push(state);
                    open.extend(self.moves[state].iter().filter(|(symbol, _)| symbol.is_none()).map(|&(_, to)| to));
                }
            }
            states.sort_unstable();
            states
        };
        let mut subsets = indexmap::IndexSet::<_, rustc_hash::FxBuildHasher>::from_iter([closure(vec![0])]);
        let mut next = Transitions::new();
        let mut labels = Vec::new();
        while let Some(subset) = subsets.get_index(next.len()) {
            let mut successors = vec![Vec::new(); symbols];
            for &(symbol, to) in subset.iter().flat_map(|&state| &self.moves[state]) {
                symbol.into_iter().for_each(|symbol| successors[symbol].push(to));
            }
            budget.spend(MOVE * successors.iter().map(|states| 4 + 2 * states.len() as u64).sum::<u64>())?;
            labels.push(std::collections::BTreeSet::from_iter(subset.iter().filter_map(|&state| self.classes[state])));
            next.push(successors.into_iter().map(|states| subsets.insert_full(closure(states)).0).collect());
            if subsets.len() > MOST_STATES {
                return Err(too_large(format!("its DFA has more than {MOST_STATES} states")));
            }
        }
        Ok(minimized(&next, &labels).0)
    }
}
