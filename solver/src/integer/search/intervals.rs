//! Interval propagation: the bounds on all but one column of a form imply a bound on that one.
//!
//! For example, `x + 2y <= 7` and `x >= 2` imply `y <= 2`. This is cheap, it finds atoms that are decided already,
//! and it rounds, which the simplex cannot. It works in machine words, and ignores wider coefficients and bounds.

use std::collections::VecDeque;

use sepcert_formats::Int;
use sepcert_formats::model::nodes::Lit;

use crate::integer::linear::derivations::{Derivations, Reason};
use crate::integer::linear::sparse::{Bound, Col, End, Ends, Interval};
use crate::integer::table::slot;

/// Longer forms are left to the simplex: each bound that they imply has as long a reason.
const MAX_LENGTH: usize = 32;
/// How often one round may tighten a column. Without a limit, `x < y < x` would count forever.
const MAX_TIGHTENINGS: u32 = 4;

/// Wider bounds are seldom of use, and chains of sums would double them without end.
const MAX_BITS: u32 = 48;
/// With coefficients up to this width, no sum overflows 128 bits.
const MAX_FACTOR_BITS: u64 = 56;

/// A bound that follows from others.
pub struct Inference {
    pub col: Col,
    pub end: End,
    pub value: Int,
    pub reason: Reason,
    /// It does not follow over the rationals.
    pub rounded: bool,
}

#[derive(Default)]
struct Column {
    interval: Interval<Reason>,
    /// The equations that have the column.
    equations: Vec<usize>,
    /// The last round that tightened it, and how often.
    tightened: (u64, u32),
}

/// The definition of a form as `sum = 0`, with the form's own column last.
struct Equation {
    entries: Vec<(Col, i64)>,
    queued: bool,
}

#[derive(Default)]
pub struct Intervals {
    columns: Vec<Column>,
    /// By column: the bounds of its interval that are words.
    words: Vec<Ends<Option<i64>>>,
    equations: Vec<Equation>,
    queue: VecDeque<usize>,
    trail: Vec<(Col, End, Option<Bound<Reason>>)>,
    round: u64,
}

impl Intervals {
    /// Makes known a new column, which is a variable if its definition is empty.
    pub fn declare(&mut self, col: Col, definition: &[(Col, Int)]) {
        slot(&mut self.columns, col.index());
        slot(&mut self.words, col.index());
        let is_narrow = definition.iter().all(|(_, factor)| factor.bits() <= MAX_FACTOR_BITS);
        if is_narrow && (1..=MAX_LENGTH).contains(&definition.len()) {
            let terms = definition.iter().filter_map(|(col, factor)| Some((*col, factor.word()?)));
            let entries: Vec<_> = terms.chain([(col, -1)]).collect();
            entries.iter().for_each(|(col, _)| self.columns[col.index()].equations.push(self.equations.len()));
            self.queue.push_back(self.equations.len());
            self.equations.push(Equation { entries, queued: true });
        }
    }

    #[inline]
    pub fn of(&self, col: Col) -> &Interval<Reason> {
        &self.columns[col.index()].interval
    }

    /// Sets a bound, and returns the value of the one before.
    pub fn set(&mut self, col: Col, end: End, bound: Bound<Reason>) -> Option<Int> {
        self.words[col.index()][end] = bound.value.word();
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
            self.words[col.index()][end] = bound.as_ref().and_then(|bound| bound.value.word());
            self.columns[col.index()].interval[end] = bound;
        }
        self.skip_round();
    }

    /// Forgets the equations that are queued.
    pub fn skip_round(&mut self) {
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
        derivations: &mut Derivations<Lit>,
        useful: impl Fn(Col, End, &Int) -> bool,
        found: &mut Vec<Inference>,
    ) -> Option<usize> {
        let equation = self.queue.pop_front()?;
        self.equations[equation].queued = false;
        let entries = &self.equations[equation].entries;
        'ends: for end in End::BOTH {
            // The end of a column at which its term is extreme, and the term at an end.
            let own_end = |factor: i64| if factor < 0 { end.opposite() } else { end };
            let term =
                |col: Col, factor: i64, end| Some(i128::from(self.words[col.index()][end]?) * i128::from(factor));
            // The extreme of the sum at `end`, without the one term that may be unbounded there.
            let (mut extreme, mut unbounded) = (0, None);
            for (position, &(col, factor)) in entries.iter().enumerate() {
                match term(col, factor, own_end(factor)) {
                    Some(term) => extreme += term,
                    None if unbounded.is_none() => unbounded = Some(position),
                    None => continue 'ends,
                }
            }
            for position in unbounded.map_or(0..entries.len(), |position| position..position + 1) {
                let (col, factor) = entries[position];
                // As the sum is 0, the term goes no further than this towards the other end.
                let (reach, implied_end) =
                    (term(col, factor, own_end(factor)).unwrap_or(0) - extreme, own_end(factor).opposite());
                if term(col, factor, implied_end).is_some_and(|known| !end.beyond(&reach, &known)) {
                    continue;
                }
                let (scaled, divisor) = (reach * i128::from(factor.signum()), i128::from(factor.abs()));
                let (floor, rest) =
                    if divisor == 1 { (scaled, 0) } else { (scaled.div_euclid(divisor), scaled.rem_euclid(divisor)) };
                let (column, rounded) = (&self.columns[col.index()], rest != 0);
                let times = if column.tightened.0 == self.round { column.tightened.1 } else { 0 };
                if times >= MAX_TIGHTENINGS || floor.unsigned_abs() >> MAX_BITS != 0 {
                    continue;
                }
                let value = Int::from(floor as i64 + i64::from(rounded && implied_end == End::Lower));
                if !column.interval.is_tightened_by(implied_end, &value)
                    || position + 1 == entries.len() && !useful(col, implied_end, &value)
                {
                    continue;
                }
                let others = entries.iter().filter(|entry| entry.0 != col).filter_map(|&(other, factor)| {
                    Some((self.columns[other.index()].interval[own_end(factor)].as_ref()?.reason, factor.abs().into()))
                });
                let reason = derivations.derive(others, factor.abs().into(), rounded);
                found.push(Inference { col, end: implied_end, value, reason, rounded });
                self.columns[col.index()].tightened = (self.round, times + 1);
            }
        }
        Some(entries.len() * (2 + found.len()))
    }
}
