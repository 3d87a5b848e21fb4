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
/// A row whose denominator has more bits is taken for part of a dense system.
const WIDE_BITS: u64 = 6;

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

    /// The column that first meets a bound as `entering` moves `leaving` towards `value`, and that
    /// bound; but only `entering` itself, or one with a much shorter row. A pivot on a long row
    /// makes other rows long, and would only pass the violation on to that column.
    pub(super) fn shorter_step(&mut self, leaving: Col, value: &Int, entering: Col) -> Option<(Col, Int)> {
        let row = self.tableau.row(leaving).filter(|row| row.entries.len() > LONG_ROW && !self.bland)?;
        let distance = |row: &Row, value: &Int| {
            let factor = coefficient(&row.entries, entering).expect("the row has the column");
            approximate(&(value * &row.scale - &row.total)) / approximate(factor)
        };
        let (step, longest) = (distance(row, value), row.entries.len() / 4);
        let end = if step < 0.0 { End::Lower } else { End::Upper };
        let mut dependents = std::mem::take(&mut self.dependents);
        self.tableau.dependents(entering, &mut dependents);
        let own = self.bounds(entering)[end].as_ref().map(|bound| {
            (approximate(&(&bound.value - self.tableau.value(entering).0)).abs(), 0, entering, &bound.value)
        });
        let others = dependents.iter().filter_map(|&basic| {
            let row = self.tableau.row(basic).filter(|row| row.entries.len() <= longest)?;
            let bound = self.bounds(basic)[end.times(coefficient(&row.entries, entering)?)].as_ref()?;
            let room = distance(row, &bound.value) * step.signum();
            (room >= 0.0).then_some((room, row.entries.len(), basic, &bound.value))
        });
        let nearest = own.into_iter().chain(others).min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let found = nearest.filter(|(room, ..)| *room < step.abs()).map(|(.., col, value)| (col, value.clone()));
        self.dependents = dependents;
        found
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
