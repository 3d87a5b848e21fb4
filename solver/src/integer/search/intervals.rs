//! Interval propagation: what the bounds on the other columns of a form imply for each one.
//!
//! It is cheap, it finds atoms that are decided already, and it rounds, which the simplex cannot.

use std::collections::VecDeque;

use sepcert_formats::Int;
use sepcert_formats::nodes::Lit;

use super::assignment::slot;
use crate::integer::linear::facts::{FactId, Facts};
use crate::integer::linear::sparse::{Bound, Col, End, Interval, Sparse};

/// Longer forms are left to the simplex: each bound that they imply has as long a reason.
const MAX_LENGTH: usize = 32;
/// How often one round may tighten a column. Without a limit, `x < y < x` would count forever.
const MAX_TIGHTENINGS: u32 = 4;

/// Wider bounds are seldom of use, and chains of sums would double them without end.
const MAX_BITS: u64 = 48;

/// A bound that follows from others.
pub struct Inference {
    pub col: Col,
    pub end: End,
    pub value: Int,
    pub reason: FactId,
    /// It does not follow over the rationals.
    pub rounded: bool,
}

#[derive(Default)]
struct Column {
    interval: Interval<FactId>,
    /// The equations that have the column.
    equations: Vec<usize>,
    /// The last round that tightened it, and how often.
    tightened: (u64, u32),
}

/// The definition of a form as `sum = 0`, with the form's own column last.
struct Equation {
    entries: Sparse,
    queued: bool,
}

#[derive(Default)]
pub struct Intervals {
    columns: Vec<Column>,
    equations: Vec<Equation>,
    queue: VecDeque<usize>,
    trail: Vec<(Col, End, Option<Bound<FactId>>)>,
    round: u64,
}

impl Intervals {
    /// Makes known a new column, which is a variable if its definition is empty.
    pub fn declare(&mut self, col: Col, definition: &[(Col, Int)]) {
        slot(&mut self.columns, col.index());
        if (1..=MAX_LENGTH).contains(&definition.len()) {
            let entries = [definition, &[(col, Int::MINUS_ONE)]].concat();
            entries.iter().for_each(|(col, _)| self.columns[col.index()].equations.push(self.equations.len()));
            self.queue.push_back(self.equations.len());
            self.equations.push(Equation { entries, queued: true });
        }
    }

    #[inline]
    pub fn of(&self, col: Col) -> &Interval<FactId> {
        &self.columns[col.index()].interval
    }

    /// Sets a bound, and returns the value of the one before.
    pub fn set(&mut self, col: Col, end: End, bound: Bound<FactId>) -> Option<Int> {
        let replaced = self.columns[col.index()].interval[end].replace(bound);
        let before = replaced.as_ref().map(|bound| bound.value.clone());
        self.trail.push((col, end, replaced));
        before
    }

    /// Queues the equations of a column whose interval shrank.
    pub fn wake(&mut self, col: Col) {
        for &equation in &self.columns[col.index()].equations {
            if !std::mem::replace(&mut self.equations[equation].queued, true) {
                self.queue.push_back(equation);
            }
        }
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn retract(&mut self, mark: usize) {
        for (col, end, bound) in self.trail.drain(mark..).rev() {
            self.columns[col.index()].interval[end] = bound;
        }
        for equation in self.queue.drain(..) {
            self.equations[equation].queued = false;
        }
    }

    pub fn start_round(&mut self) {
        self.round += 1;
    }

    /// Adds the tighter bounds that the next queued equation implies to `found`; a bound on the
    /// form itself only if it is `useful`. Returns the work done, or nothing if none is queued.
    pub fn infer(
        &mut self,
        facts: &mut Facts<Lit>,
        useful: impl Fn(Col, End, &Int) -> bool,
        found: &mut Vec<Inference>,
    ) -> Option<usize> {
        let equation = self.queue.pop_front()?;
        self.equations[equation].queued = false;
        let entries = &self.equations[equation].entries;
        'ends: for end in End::BOTH {
            // The extreme of the sum at `end`, without the one term that may be unbounded there.
            let (mut extreme, mut unbounded) = (Int::ZERO, None);
            for (position, (col, factor)) in entries.iter().enumerate() {
                match &self.columns[col.index()].interval[end.times(factor)] {
                    Some(bound) => extreme += factor * &bound.value,
                    None if unbounded.is_none() => unbounded = Some(position),
                    None => continue 'ends,
                }
            }
            for position in unbounded.map_or(0..entries.len(), |position| position..position + 1) {
                let (col, factor) = &entries[position];
                let column = &self.columns[col.index()];
                let own = column.interval[end.times(factor)].as_ref().map_or(Int::ZERO, |bound| factor * &bound.value);
                let scaled = if factor.is_negative() { &extreme - own } else { own - &extreme };
                let (col, implied_end, divisor) = (*col, end.opposite().times(factor), factor.abs());
                let value = implied_end.round(&scaled, &divisor);
                let times = if column.tightened.0 == self.round { column.tightened.1 } else { 0 };
                if !column.interval.is_tightened_by(implied_end, &value)
                    || times >= MAX_TIGHTENINGS
                    || value.bits() > MAX_BITS
                    || position + 1 == entries.len() && !useful(col, implied_end, &value)
                {
                    continue;
                }
                let others = entries.iter().filter(|entry| entry.0 != col).filter_map(|(other, factor)| {
                    Some((self.columns[other.index()].interval[end.times(factor)].as_ref()?.reason, factor.abs()))
                });
                let rounded = &value * &divisor != scaled;
                found.push(Inference {
                    col,
                    end: implied_end,
                    value,
                    reason: facts.derive(others, divisor, rounded),
                    rounded,
                });
                self.columns[col.index()].tightened = (self.round, times + 1);
            }
        }
        Some(entries.len() * (2 + found.len()))
    }
}
