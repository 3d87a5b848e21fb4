//! A small DFA that is consistent with the samples, by merging their prefixes greedily.
//!
//! Prefixes are visited breadth first. Each is merged with the earlier state that it agrees with on
//! the most samples, or else becomes a state. That reaches sizes at which the smallest is out of reach.

use sepcert_formats::model::nodes::Lit;

use super::MAX_STATES;
use super::dfa::Symbol;
use super::samples::{Prefix, Samples};
use crate::limits::{Budget, Error};

/// The most prefixes of the samples.
const MAX_PREFIXES: usize = 30_000;

/// The transitions of a consistent DFA, unless it or the samples are too large.
pub fn consistent(samples: &Samples, budget: &Budget) -> Result<Option<Vec<Vec<usize>>>, Error> {
    if samples.prefixes.len() > MAX_PREFIXES {
        return Ok(None);
    }
    let mut graph = Graph { nodes: samples.prefixes.clone(), changes: Vec::new() };
    // The prefixes that are states. Below each of their other children is a tree.
    let (mut states, mut numbers, mut visited) = (vec![0], vec![None; graph.nodes.len()], 0);
    numbers[0] = Some(0);
    while let Some(&state) = states.get(visited) {
        budget.check()?;
        let pending = graph.nodes[state].children.iter().find(|(_, child)| numbers[**child].is_none());
        let Some((&symbol, &child)) = pending else {
            visited += 1;
            continue;
        };
        let scores = states.iter().rev().filter_map(|&other| {
            let score = graph.merge(state, symbol, other);
            graph.undo();
            Some((score?, other))
        });
        if let Some((_, other)) = scores.max_by_key(|(score, _)| *score) {
            graph.merge(state, symbol, other);
            graph.changes.clear();
            // The merge may have hung a tree on an earlier state.
            visited = 0;
        } else if states.len() == MAX_STATES {
            return Ok(None);
        } else {
            numbers[child] = Some(states.len());
            states.push(child);
        }
    }
    let successors = |&state: &usize| {
        let next = |symbol| graph.nodes[state].children.get(&symbol).map_or(state, |child| *child);
        (0..samples.symbols).filter_map(|symbol| numbers[next(symbol)]).collect()
    };
    Ok(Some(states.iter().map(successors).collect()))
}

/// What to undo at a node.
enum Change {
    /// The child that the symbol had, if any.
    Child(Symbol, Option<usize>),
    Class(Lit),
}

struct Graph {
    nodes: Vec<Prefix>,
    changes: Vec<(usize, Change)>,
}

impl Graph {
    /// Leads a transition of `from` to `into`, and folds the tree that it led to onto that. Gives
    /// the number of samples that fall together, unless two of them clash.
    fn merge(&mut self, from: usize, symbol: Symbol, into: usize) -> Option<usize> {
        let (mut open, mut agreements) = (vec![(self.nodes[from].children[&symbol], into)], 0);
        self.link(from, symbol, into);
        while let Some((tree, into)) = open.pop() {
            let Prefix { children, sides } = self.nodes[tree].clone();
            for (class, side) in sides {
                match self.nodes[into].sides.get(&class) {
                    Some(&other) if other != side => return None,
                    Some(_) => agreements += 1,
                    None => {
                        self.nodes[into].sides.insert(class, side);
                        self.changes.push((into, Change::Class(class)));
                    }
                }
            }
            for (symbol, child) in children {
                match self.nodes[into].children.get(&symbol) {
                    Some(&next) => open.push((child, next)),
                    None => self.link(into, symbol, child),
                }
            }
        }
        Some(agreements)
    }

    fn link(&mut self, from: usize, symbol: Symbol, to: usize) {
        let old = self.nodes[from].children.insert(symbol, to);
        self.changes.push((from, Change::Child(symbol, old)));
    }

    fn undo(&mut self) {
        while let Some((node, change)) = self.changes.pop() {
            let Prefix { children, sides } = &mut self.nodes[node];
            match change {
                Change::Child(symbol, Some(old)) => children.insert(symbol, old),
                Change::Child(symbol, None) => children.remove(&symbol),
                Change::Class(class) => sides.remove(&class),
            };
        }
    }
}
