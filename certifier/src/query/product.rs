//! The product of two automata, cut down to the paths on which both can accept.
//!
//! The order of states and edges is part of the format: certificates refer to them by position.

use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};
use sepcert_formats::model::automaton::{Automaton, Label, StateId};
use sepcert_formats::model::nodes::Lit;

use crate::flaw::{Cause, Flaw, ensure};
use crate::limits::{ENTRY, Meter, terms_size};

/// The most edges that a product may have before it is cut down.
pub const MAX_EDGES: usize = 1_000_000;

/// The limits of products that are built one from another.
pub struct Meters {
    pub(crate) size: Meter,
    pub(crate) comparisons: Meter,
}

impl Default for Meters {
    fn default() -> Meters {
        let comparisons = Meter::new("the work on products", 200_000_000);
        Meters { size: Meter::size("the size of all products"), comparisons }
    }
}

/// A graph on pairs of states. State 0 is the start.
#[derive(Clone)]
pub struct Product {
    pub states: Vec<[StateId; 2]>,
    pub edges: Vec<Edge>,
}

/// All pairs of transitions that have the same ends and updates, and in which the same sides move.
#[derive(Clone)]
pub struct Edge {
    pub from: StateId,
    pub to: StateId,
    pub label: Label,
    /// The first such pair. Beside a silent transition, the other automaton has none.
    pub transitions: [Option<usize>; 2],
}

impl Product {
    pub fn new(factors: [&Automaton; 2], meters: &mut Meters) -> Result<Product, Flaw> {
        Ok(Product::reachable(factors, meters)?.trimmed(|pair| Product::can_accept(factors, pair)))
    }

    /// Whether neither target is the constant `false`.
    pub fn can_accept(factors: [&Automaton; 2], pair: &[StateId; 2]) -> bool {
        (0..2).all(|side| factors[side].target(pair[side]) != Lit::FALSE)
    }

    /// Explores the pairs of states breadth first.
    fn reachable(factors: [&Automaton; 2], meters: &mut Meters) -> Result<Product, Flaw> {
        let outgoing = factors.map(Automaton::outgoing);
        let mut states = IndexSet::<_, RandomState>::from_iter([factors.map(|factor| factor.initial)]);
        let (mut edges, mut from) = (Vec::new(), 0);
        while let Some(&pair) = states.get_index(from) {
            // Each side may stay, which goes with a silent transition of the other.
            let options = |side: usize| outgoing[side][pair[side].index()].iter().copied().map(Some).chain([None]);
            let mut merged = IndexMap::<_, Edge, RandomState>::default();
            for transitions in options(0).flat_map(|left| options(1).map(move |right| [left, right])) {
                let taken = [0, 1].map(|side| transitions[side].map(|position| &factors[side].transitions[position]));
                let ranges = taken.iter().flatten().map(|taken| taken.label.0.len().max(1) as u64);
                meters.comparisons.spend(ranges.sum())?;
                let label = match taken {
                    [Some(left), Some(right)] => left.label.meet(&right.label),
                    [Some(alone), None] | [None, Some(alone)] => alone.label.is_silent().then(Label::default),
                    [None, None] => None,
                };
                let Some(label) = label else { continue };
                let next = [0, 1].map(|side| taken[side].map_or(pair[side], |taken| taken.to));
                let (from, to) = (StateId::new(from), StateId::new(states.insert_full(next).0));
                let updates = taken.map(|taken| taken.map(|taken| &taken.update));
                meters.comparisons.spend(updates.into_iter().flatten().map(terms_size).sum())?;
                meters.size.spend(ENTRY + label.0.len() as u64)?;
                let edge =
                    merged.entry((to, updates)).or_insert(Edge { from, to, label: Label::default(), transitions });
                edge.label.0.extend(label.0);
                let fits = edges.len() + merged.len() <= MAX_EDGES;
                ensure!(fits, Cause::TooLarge("the size of a product", MAX_EDGES as u64));
            }
            edges.extend(merged.into_values().map(|edge| Edge { label: Label::union(edge.label.0), ..edge }));
            from += 1;
        }
        Ok(Product { states: Vec::from_iter(states), edges })
    }

    /// Keeps the start, and the states and edges from which a pair that `accepts` is reachable.
    fn trimmed(mut self, accepts: impl Fn(&[StateId; 2]) -> bool) -> Product {
        let mut sources = vec![Vec::new(); self.states.len()];
        for edge in &self.edges {
            sources[edge.to.index()].push(edge.from.index());
        }
        let mut live = vec![false; self.states.len()];
        let mut open: Vec<usize> = (0..live.len()).filter(|&state| accepts(&self.states[state])).collect();
        while let Some(state) = open.pop() {
            if !std::mem::replace(&mut live[state], true) {
                open.extend(&sources[state]);
            }
        }
        let (mut states, mut renamed) = (Vec::new(), Vec::new());
        for (state, pair) in self.states.into_iter().enumerate() {
            renamed.push(StateId::new(states.len()));
            if live[state] || state == 0 {
                states.push(pair);
            }
        }
        self.edges.retain(|edge| live[edge.to.index()]);
        for edge in &mut self.edges {
            (edge.from, edge.to) = (renamed[edge.from.index()], renamed[edge.to.index()]);
        }
        Product { states, edges: self.edges }
    }
}
