//! A walk through the product of all automata, given by how often it takes each edge.
//!
//! Only the part of the product that the walk touches is ever built.

use std::cmp::Ordering;

use sepcert_formats::Int;
use sepcert_formats::model::automaton::Letter;
use sepcert_formats::model::linear::{Terms, collect};

/// How often something is taken: `origin + k * rate` times, at the rate of each side.
#[derive(Clone, Debug, Default)]
pub struct Amount {
    pub origin: Int,
    pub rates: [Int; 2],
    /// The combination of counts that has these rates.
    pub form: Terms,
}

impl Amount {
    pub fn fixed(origin: Int) -> Amount {
        Amount { origin, ..Amount::default() }
    }

    pub fn is_pumped(&self) -> bool {
        self.rates.iter().any(|rate| !rate.is_zero())
    }

    pub fn is_zero(&self) -> bool {
        self.origin.is_zero() && !self.is_pumped()
    }

    /// Adds `factor` times `other`.
    pub fn add(&mut self, factor: &Int, other: &Amount) {
        self.origin += factor * &other.origin;
        if other.is_pumped() {
            self.rates.iter_mut().zip(&other.rates).for_each(|(rate, more)| *rate += factor * more);
            self.form.extend(other.form.iter().map(|(var, coefficient)| (*var, coefficient * factor)));
            self.form = if self.is_pumped() { collect(std::mem::take(&mut self.form)) } else { Terms::new() };
        }
    }

    /// The order for large `k`. If the sides disagree about it, the form of the difference.
    pub fn compare(&self, other: &Amount) -> Result<Ordering, Terms> {
        let [left, right] = [0, 1].map(|side| self.rates[side].cmp(&other.rates[side]));
        if left == right {
            return Ok(left.then_with(|| self.origin.cmp(&other.origin)));
        }
        let mut difference = self.clone();
        difference.add(&Int::MINUS_ONE, other);
        Err(difference.form)
    }
}

/// A step of some blocks together.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct JointArc {
    pub letter: Option<Letter>,
    /// For each block of the group, the position of its arc, unless it stays in its state.
    pub arcs: Vec<Option<usize>>,
}

pub struct Edge<T> {
    pub from: usize,
    pub to: usize,
    pub step: T,
    pub times: Amount,
}

/// A flow from state 0 to `end`, on edges that hang together.
pub struct Route<T = JointArc> {
    pub states: usize,
    pub edges: Vec<Edge<T>>,
    pub end: usize,
}

impl<T> Route<T> {
    pub fn map<U>(self, mut convert: impl FnMut(T) -> U) -> Route<U> {
        let edge = |Edge { from, to, step, times }| Edge { from, to, step: convert(step), times };
        Route { states: self.states, edges: self.edges.into_iter().map(edge).collect(), end: self.end }
    }

    /// This route, then `joint` once, and then `next`.
    pub fn then(mut self, joint: T, next: Route<T>) -> Route<T> {
        let offset = self.states;
        self.edges.push(Edge { from: self.end, to: offset, step: joint, times: Amount::fixed(Int::ONE) });
        let shifted = |edge: Edge<T>| Edge { from: offset + edge.from, to: offset + edge.to, ..edge };
        self.edges.extend(next.edges.into_iter().map(shifted));
        Route { states: offset + next.states, edges: self.edges, end: offset + next.end }
    }
}
