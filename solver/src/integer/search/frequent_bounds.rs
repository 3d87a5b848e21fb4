//! Gives an atom to each derived bound that many explanations pass through.
//!
//! Without one, a lemma names the whole chain of reasons behind the bound, and the search learns
//! the same thing again for every other chain that leads there.

use rustc_hash::FxHashMap;
use sepcert_formats::Int;

use super::intervals::Inference;
use crate::integer::linear::derivations::Reason;
use crate::integer::linear::sparse::{Col, End};

/// How many explanations earn a bound its atom.
const USES: u32 = 16;

/// The atom `variable <= bound`.
pub type UpperBound = (Col, Int);

#[derive(Default)]
pub struct FrequentBounds {
    /// The derived bounds on variables that are in force, each as its atom or the negation of that.
    derived: Vec<(Reason, UpperBound)>,
    uses: FxHashMap<UpperBound, u32>,
    /// Those that have been used often enough, and have yet to get their atom.
    pub earned: Vec<UpperBound>,
}

impl FrequentBounds {
    pub fn note(&mut self, Inference { col, end, value, reason, .. }: &Inference) {
        let bound = if *end == End::Upper { value.clone() } else { value - Int::ONE };
        self.derived.insert(self.derived.partition_point(|entry| entry.0 < *reason), (*reason, (*col, bound)));
    }

    /// Counts one use of each of these inequalities.
    pub fn count(&mut self, derivations: &[Reason]) {
        for position in
            derivations.iter().filter_map(|reason| self.derived.binary_search_by_key(reason, |entry| entry.0).ok())
        {
            let bound = &self.derived[position].1;
            let uses = self.uses.entry(bound.clone()).or_default();
            *uses += 1;
            if *uses == USES {
                self.earned.push(bound.clone());
            }
        }
    }

    pub fn mark(&self) -> usize {
        self.derived.len()
    }

    pub fn retract(&mut self, mark: usize) {
        self.derived.truncate(mark);
    }
}
