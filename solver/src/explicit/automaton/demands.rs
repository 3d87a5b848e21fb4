//! What the sides demand of a DFA: the transitions that their words take, and the side that ends in each state.
//!
//! A DFA is *consistent* if no state is reached by members of both sides whose vectors are alike. Words without vectors
//! are the case of a single class. The demands of some samples are a tree of their prefixes. Those of a whole side on a
//! consistent DFA are a part of that DFA, and whatever is outside that part is free.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_formats::model::nodes::Lit;

use super::dfa::{Symbol, Transitions};
use super::nfa::{MOVE, Nfa};
use crate::limits::{Budget, Limit};

/// A member of a side, with the class of its vector.
pub struct Example {
    pub side: usize,
    pub word: Vec<Symbol>,
    pub class: Lit,
}

#[derive(Clone, Default)]
pub struct Demand {
    /// The next state for each symbol that is read here.
    pub children: BTreeMap<Symbol, usize>,
    /// For each class of vectors with which a word ends here, its side.
    pub sides: BTreeMap<Lit, usize>,
}

/// The demand on each state. The first is the start.
pub struct Demands(pub Vec<Demand>);

impl Default for Demands {
    fn default() -> Demands {
        Demands(vec![Demand::default()])
    }
}

impl Demands {
    /// Adds a sample to a tree, in which each prefix comes before its extensions.
    pub fn add(&mut self, Example { side, word, class }: &Example) {
        let mut position = 0;
        for &symbol in word {
            let fresh = self.0.len();
            position = *self.0[position].children.entry(symbol).or_insert(fresh);
            self.0.resize_with(fresh.max(position + 1), Demand::default);
        }
        self.0[position].sides.insert(*class, *side);
    }

    /// The demands of `sides` on the DFA with the transitions `next`, or two short members that it does not tell apart.
    pub fn on(next: &Transitions, sides: &[Nfa], budget: &Budget) -> Result<Result<Demands, [Example; 2]>, Limit> {
        let mut demands = vec![Demand::default(); next.len()];
        // Each side with one of its states and one of the DFA's, the position of the entry before, and the symbol between.
        let mut entries = vec![((0, 0, 0), None, None), ((1, 0, 0), None, None)];
        let mut seen = FxHashSet::from_iter(entries.iter().map(|(entry, ..)| *entry));
        let mut ends = FxHashMap::default();
        for position in 0.. {
            let Some(&((side, own, state), ..)) = entries.get(position) else { break };
            budget.spend(MOVE * (1 + 2 * sides[side].moves[own].len() as u64))?;
            if let Some(class) = sides[side].classes[own] {
                let first = *ends.entry((state, class)).or_insert(position);
                if *demands[state].sides.entry(class).or_insert(side) != side {
                    let example = |end: usize| {
                        let path = std::iter::successors(Some(end), |&at| entries[at].1);
                        let mut word = Vec::from_iter(path.filter_map(|at| entries[at].2));
                        word.reverse();
                        Example { side: entries[end].0.0, word, class }
                    };
                    return Ok(Err([example(first), example(position)]));
                }
            }
            for &(symbol, to) in &sides[side].moves[own] {
                let entry = (side, to, symbol.map_or(state, |symbol| next[state][symbol]));
                demands[state].children.extend(symbol.map(|symbol| (symbol, entry.2)));
                if seen.insert(entry) {
                    entries.push((entry, Some(position), symbol));
                }
            }
        }
        Ok(Ok(Demands(demands)))
    }

    /// The DFA on which these are the demands, with each free transition led to where most others of its state go.
    /// That leaves fewer and shorter labels.
    pub fn plainest(&self, next: &Transitions) -> Transitions {
        let successors = |(state, Demand { children, .. }): (usize, &Demand)| {
            let mut targets = Vec::from_iter(children.values().copied());
            targets.sort_unstable();
            let usual = targets.chunk_by(PartialEq::eq).max_by_key(|run| run.len()).map_or(state, |run| run[0]);
            (0..next[state].len()).map(|symbol| children.get(&symbol).copied().unwrap_or(usual)).collect()
        };
        self.0.iter().enumerate().map(successors).collect()
    }

    /// For each state of a DFA that meets these demands, the classes of each side that end there.
    pub fn ends(&self, next: &Transitions) -> Vec<[Vec<Lit>; 2]> {
        let mut ends = vec![[Vec::new(), Vec::new()]; next.len()];
        let mut seen = FxHashSet::from_iter([(0, 0)]);
        let mut open = vec![(0, 0)];
        while let Some((own, state)) = open.pop() {
            self.0[own].sides.iter().for_each(|(&class, &side)| ends[state][side].push(class));
            for (&symbol, &child) in &self.0[own].children {
                if seen.insert((child, next[state][symbol])) {
                    open.push((child, next[state][symbol]));
                }
            }
        }
        ends
    }
}
