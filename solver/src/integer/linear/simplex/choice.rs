//! Which step the simplex takes next.
//!
//! Every step here is sound, and Bland's rule takes over if they are too many, so floating point
//! may choose. On small numbers the aim is to keep the tableau sparse, on wide ones to pivot seldom.

use std::cmp::Reverse;

use sepcert_formats::Int;

use super::Simplex;
use crate::integer::linear::sparse::{Col, End, approximate, coefficient};
use crate::integer::linear::tableau::Row;

/// A pivot on a row with more entries is avoided where a shorter step will do.
const LONG_ROW: usize = 16;
/// A pivot that would write more entries is avoided where a shift will do.
const LARGE_FILL: usize = 10_000;
/// A row whose denominator has more bits is taken for part of a dense system.
const WIDE_BITS: u64 = 6;

/// A bound that `col` meets after a step of `room / rate`, which is negative if it is past it.
struct Obstacle<'a> {
    col: Col,
    bound: &'a Int,
    room: Int,
    rate: Int,
    /// Of its row, if it has one.
    length: usize,
}

fn factor(row: &Row, col: Col) -> &Int {
    coefficient(&row.entries, col).expect("a dependent row has the column")
}

impl<R: Clone> Simplex<R> {
    /// In a dense system, the violated bound that is furthest from the present values, as the columns
    /// that can move see it. This is the rule of the steepest edge. `first` is the usual choice.
    pub(super) fn furthest(&self, first: Col) -> Option<(Col, End, Int)> {
        let is_dense = |row: &&Row| row.scale.bits() > WIDE_BITS && self.suspects.len() <= 8 * row.entries.len();
        self.tableau.row(first).filter(is_dense).filter(|_| !self.bland)?;
        let distances = self.suspects.iter().filter_map(|&Reverse((_, col))| {
            let ((end, value), row) = (self.violation(col)?, self.tableau.row(col)?);
            let scale = approximate(&row.scale);
            let slope: f64 = self.movable(row, end).map(|(_, factor)| approximate(factor) / scale).map(|x| x * x).sum();
            let gap = approximate(&row.total) / scale - approximate(&value);
            Some((gap * gap / slope, col, end, value)).filter(|(distance, ..)| !distance.is_nan())
        });
        distances.max_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1))).map(|(_, col, end, value)| (col, end, value))
    }

    /// The column that is to bring the basic one of `row` back from beyond `end`, if any can.
    pub(super) fn entering(&self, row: &Row, end: End) -> Option<Col> {
        let entry = match self.bland {
            true => self.movable(row, end).next(),
            // The largest coefficient makes the shortest step, which upsets the fewest other rows.
            false => self
                .movable(row, end)
                .min_by_key(|(col, factor)| (self.tableau.height(*col), Reverse(factor.bits()), self.is_bounded(*col))),
        };
        entry.map(|(col, _)| *col)
    }

    /// The column to give a value, and that value, as `entering` moves to take `leaving` to `value`. If the
    /// column is `entering` itself, there is no pivot. A pivot on a long row makes other rows long.
    pub(super) fn step(&mut self, leaving: Col, value: Int, entering: Col) -> (Col, Int) {
        if self.bland || self.tableau.row(leaving).is_none_or(|row| row.entries.len() <= LONG_ROW) {
            return (leaving, value);
        }
        self.tableau.dependents(entering, &mut self.dependents);
        let row = self.tableau.row(leaving).expect("the column is basic");
        let (gap, factor) = (&value * &row.scale - &row.total, factor(row, entering));
        let end = End::Upper.times(&gap).times(factor);
        if row.entries.len() * self.dependents.len() > LARGE_FILL {
            let distance = End::Lower.round(&gap.abs(), &factor.abs());
            if self.obstacles(entering, end).all(|obstacle| &distance * &obstacle.rate <= obstacle.room) {
                return (entering, self.tableau.value(entering).0 + end.outwards(distance));
            }
        }
        // The pivot would only pass the violation on to the first obstacle. That can leave the basis at once.
        let short = self.obstacles(entering, end).filter(|obstacle| obstacle.length <= row.entries.len() / 4);
        let ahead = short.map(|obstacle| (approximate(&obstacle.room) / approximate(&obstacle.rate), obstacle));
        let distance = (approximate(&gap) / approximate(factor)).abs();
        let first = ahead
            .filter(|(reach, _)| (0.0..distance).contains(reach))
            .min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.length.cmp(&b.1.length)));
        first.map_or((leaving, value), |(_, obstacle)| (obstacle.col, obstacle.bound.clone()))
    }

    /// The bounds that something approaches as `entering`, whose dependents are listed, moves towards `end`.
    fn obstacles(&self, entering: Col, end: End) -> impl Iterator<Item = Obstacle<'_>> {
        [entering].into_iter().chain(self.dependents.iter().copied()).filter_map(move |col| {
            let (rate, length) =
                self.tableau.row(col).map_or((Int::ONE, 0), |row| (factor(row, entering).clone(), row.entries.len()));
            let (end, (total, scale)) = (end.times(&rate), self.tableau.value(col));
            let bound = &self.bounds(col)[end].as_ref()?.value;
            Some(Obstacle { col, bound, room: end.outwards(bound * scale - total), rate: rate.abs(), length })
        })
    }

    /// The entries of `row` whose columns have room to move its basic one away from `end`.
    #[inline]
    fn movable<'a>(&'a self, row: &'a Row, end: End) -> impl Iterator<Item = &'a (Col, Int)> {
        row.entries.iter().filter(move |(col, factor)| {
            let bound = &self.bounds(*col)[end.opposite().times(factor)];
            bound.as_ref().is_none_or(|bound| bound.value != *self.tableau.value(*col).0)
        })
    }
}
