//! State elimination. At every step, the words of the paths from the source to the sink are those of the DFA.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use super::expression::Expression;

/// The most characters of a pattern. Linux takes a little more in one argument of a command.
pub const LONGEST: usize = 100_000;
/// The `regex` crate refuses a pattern that nests more than 250 deep.
const DEEPEST: usize = 200;
/// The most work, as [`Expression::cost`] counts it. It bounds the memory too.
const MOST_WORK: usize = 20_000_000;

/// Which state goes next. Neither order always gives the shorter pattern.
#[derive(Clone, Copy)]
pub enum Order {
    /// The one that adds the least text, and of those the deepest.
    Cheapest,
    /// The one with the highest number.
    Deepest,
}

/// The pattern of an automaton that starts in state 0, unless it is past the limits.
pub fn eliminate(
    states: usize,
    edges: &[(usize, Expression, usize)],
    accepting: &[usize],
    order: Order,
) -> Option<Expression> {
    let [source, sink] = [states, states + 1];
    let mut graph = Graph { vertices: vec![Vertex::default(); states + 2], work: 0 };
    graph.add(source, Expression::empty(), 0)?;
    for (from, expression, to) in edges {
        graph.add(*from, expression.clone(), *to)?;
    }
    for &state in accepting {
        graph.add(state, Expression::empty(), sink)?;
    }
    let entry = |graph: &Graph, state: usize| match order {
        Order::Cheapest => (Reverse(graph.vertices[state].growth()), state),
        Order::Deepest => (Reverse(0), state),
    };
    let mut queue = BinaryHeap::from_iter((0..states).map(|state| entry(&graph, state)));
    while let Some(queued @ (_, state)) = queue.pop() {
        // A state that is gone has no arrows. One whose arrows have changed is in the queue again.
        if !graph.vertices[state].sources.is_empty() && queued == entry(&graph, state) {
            let neighbours = graph.bypass(state)?;
            queue.extend(neighbours.into_iter().filter(|&other| other < states).map(|other| entry(&graph, other)));
        }
    }
    graph.remove(source, sink)
}

#[derive(Clone, Default)]
struct Vertex {
    own_loop: Option<Expression>,
    /// The arrows to other states, and the states with an arrow to this one.
    leaving: BTreeMap<usize, Expression>,
    sources: BTreeSet<usize>,
    /// The total lengths of those arrows.
    length_out: usize,
    length_in: usize,
}

impl Vertex {
    /// How much text is copied if this state is taken out.
    fn growth(&self) -> usize {
        let [entries, exits] = [self.sources.len(), self.leaving.len()];
        let own = self.own_loop.as_ref().map_or(0, length);
        let copies = [(self.length_in, exits), (self.length_out, entries), (own, entries.saturating_mul(exits))];
        let added = copies.map(|(length, times)| length.saturating_mul(times.saturating_sub(1)));
        added.into_iter().fold(0, usize::saturating_add)
    }
}

/// Even the empty word takes a sign once it is an alternative.
fn length(expression: &Expression) -> usize {
    expression.text().len() + 1
}

struct Graph {
    vertices: Vec<Vertex>,
    work: usize,
}

impl Graph {
    /// Adds an alternative to the arrow between two states, unless that goes past a limit.
    fn add(&mut self, from: usize, expression: Expression, to: usize) -> Option<()> {
        let known = if from == to { self.vertices[from].own_loop.take() } else { self.remove(from, to) };
        let expression = known.map_or_else(|| expression.clone(), |known| known.or(&expression));
        self.work += expression.cost();
        if self.work > MOST_WORK || expression.text().len() > LONGEST || expression.depth() > DEEPEST {
            return None;
        }
        if from == to {
            self.vertices[from].own_loop = Some(expression);
        } else {
            self.vertices[to].sources.insert(from);
            self.vertices[to].length_in += length(&expression);
            self.vertices[from].length_out += length(&expression);
            self.vertices[from].leaving.insert(to, expression);
        }
        Some(())
    }

    fn remove(&mut self, from: usize, to: usize) -> Option<Expression> {
        let expression = self.vertices[from].leaving.remove(&to)?;
        self.vertices[from].length_out -= length(&expression);
        self.vertices[to].length_in -= length(&expression);
        self.vertices[to].sources.remove(&from);
        Some(expression)
    }

    /// Replaces the paths through `state` by arrows, and returns the states at their ends.
    fn bypass(&mut self, state: usize) -> Option<Vec<usize>> {
        let sources = Vec::from_iter(self.vertices[state].sources.iter().copied());
        let targets = Vec::from_iter(self.vertices[state].leaving.keys().copied());
        let own_loop = self.vertices[state].own_loop.take();
        let repeated = own_loop.map_or_else(Expression::empty, |own| own.repeated(0, None));
        let exits = targets.iter().map(|&to| self.remove(state, to)).collect::<Option<Vec<_>>>()?;
        for &from in &sources {
            let entry = self.remove(from, state)?.then(&repeated);
            for (exit, &to) in exits.iter().zip(&targets) {
                self.add(from, entry.then(exit), to)?;
            }
        }
        Some([sources, targets].concat())
    }
}
