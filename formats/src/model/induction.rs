//! Evidence that an automaton with counters accepts nothing, by induction over its runs.
//!
//! Take a ring of two states that adds 1 to `n` with each move, and whose first state has the target `n = 7`. One
//! *gauge* reads `n` modulo 2. The first state holds the *cell* in which that is 0, and the second the one in which it
//! is 1. Each move leads from one cell into the other, and a refutation shows that the first has no point of the target.

use serde::{Deserialize, Serialize};

use crate::Int;
use crate::model::linear::Terms;

/// Cells that hold the counters of every run, state by state.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Induction {
    pub gauges: Vec<Gauge>,
    pub cells: Vec<Cell>,
    /// For each state, the positions of the cells that it holds, and of cells around those in which its target is false.
    pub states: Vec<(Vec<usize>, Vec<usize>)>,
}

/// A sum of counters, less any multiple of the modulus. With the modulus 0, that is the sum itself.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Gauge {
    pub terms: Terms,
    pub modulus: Int,
}

/// The least and the greatest value. A missing end is infinite.
pub type Range = (Option<Int>, Option<Int>);

/// The counters at which each gauge can read a value in its range.
pub type Cell = Vec<Range>;

impl Gauge {
    /// What `update` adds to the sum.
    pub fn change(&self, update: &Terms) -> Int {
        let products = self.terms.iter().flat_map(|(var, factor)| {
            update.iter().filter(move |(counter, _)| counter == var).map(move |(_, amount)| factor * amount)
        });
        products.sum()
    }

    /// Whether adding `change` to the sum leads from all of one range into the other.
    pub fn leads(&self, (low, high): &Range, change: &Int, (least, most): &Range) -> bool {
        let shift = match (low, least) {
            (Some(low), Some(least)) if !self.modulus.is_zero() => {
                (low + change - least).modulo(&self.modulus) + least - low
            }
            _ => change.clone(),
        };
        least.as_ref().is_none_or(|least| low.as_ref().is_some_and(|low| *least <= low + &shift))
            && most.as_ref().is_none_or(|most| high.as_ref().is_some_and(|high| high + &shift <= *most))
    }
}
