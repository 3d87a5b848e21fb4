//! Eliminates a variable that a row leaves only one value, as a digit has in a numeral.
//!
//! In `x = 100*r + 7*g + b` with `0 <= g <= 10` and `0 <= b <= 3`, all but `100*r` lies between 0 and 73. So `r` is
//! `x / 100`, with no cases. A quotient by 2^32 is such a variable too, wherever the rest of its dividend has few values.

use sepcert_formats::Int;
use sepcert_formats::model::linear::{Sum, Terms, Var, content};

use super::rows::System;
use crate::queries::interval::Interval;

/// A row, or what is left of it without its small unknowns: `known + unknowns` lies between `low` and `high`. That
/// is less than the greatest common divisor of the unknowns' coefficients.
struct NarrowRow {
    known: Terms,
    unknowns: Terms,
    low: Int,
    high: Int,
}

impl System<'_> {
    /// Eliminates a digit if there is one, and says whether the system has changed.
    pub(super) fn solve_digit(&mut self) -> bool {
        if let Some(row) = self.rows.iter().find_map(|(terms, interval)| self.narrowed(terms, interval)) {
            self.solve_narrow_row(row);
        } else if let Some((var, shift)) = self.rows.iter().find_map(|(terms, interval)| self.unnamed(terms, interval))
        {
            self.shift(var, &shift);
        } else {
            return false;
        }
        true
    }

    /// The bounds of a variable by itself, if it has both.
    fn range(&self, var: Var) -> Option<&Interval> {
        self.rows.get(&vec![(var, Int::ONE)]).filter(|range| range.width().is_some())
    }

    /// For a form of unknowns that has two bounds, such as the remainder `k - 256*q`: a shift of one of them that
    /// makes it the whole form, so that it has a range.
    fn unnamed(&self, terms: &Terms, interval: &Interval) -> Option<(Var, Sum)> {
        interval.width().filter(|_| terms.len() > 1 && self.unknowns(terms).count() == terms.len())?;
        let (var, sign) = terms.iter().find(|(var, factor)| factor.abs().is_one() && self.range(*var).is_none())?;
        let others = terms.iter().filter(|(other, _)| other != var).cloned().collect();
        Some((*var, Sum::new(others, Int::ZERO).scaled(&-sign)))
    }

    /// Moves the unknowns that have ranges into the interval, from the smallest up, until the row is narrow.
    fn narrowed(&self, terms: &Terms, interval: &Interval) -> Option<NarrowRow> {
        let (mut unknowns, known): (Terms, Terms) =
            terms.iter().cloned().partition(|(var, _)| self.eliminated.contains(var));
        unknowns.sort_by_cached_key(|(var, factor)| std::cmp::Reverse((self.range(*var).is_none(), factor.abs())));
        let mut interval = interval.clone();
        while interval.width()? >= content(&unknowns) {
            let (var, factor) = unknowns.pop()?;
            interval = interval.plus(&-factor, self.range(var)?);
        }
        Some(NarrowRow { known, unknowns, low: interval.low?, high: interval.high? })
    }

    fn solve_narrow_row(&mut self, NarrowRow { known, unknowns, low, high }: NarrowRow) {
        let (var, factor) = self.merged(unknowns);
        // The row is `low <= known + factor * var <= high`. It is turned so that the dividend starts with a plus.
        let is_turned = known.first().is_some_and(|(_, first)| first.is_negative());
        let turn = if is_turned { Int::MINUS_ONE } else { Int::ONE };
        let [low, high] = if is_turned { [-high, -low] } else { [low, high] };
        let divisor = factor.abs();
        // A row that lies between two multiples of the divisor needs no offset in the dividend.
        let is_aligned = low.div_floor(&divisor) == high.div_floor(&divisor);
        let offset = if is_aligned { low.modulo(&divisor) - low } else { -low };
        let (whole, rest): (Terms, Terms) = known.into_iter().partition(|(_, own)| own.modulo(&divisor).is_zero());
        let whole = whole.into_iter().map(|(var, own)| (var, own.div_floor(&divisor) * &turn)).collect();
        let whole = Sum::new(whole, offset.div_floor(&divisor));
        let dividend = &Sum::new(rest, Int::ZERO).scaled(&turn) + &offset.modulo(&divisor).into();
        let quotient = &whole + &self.quotient(dividend, divisor, false);
        self.substitute(var, quotient.scaled(&(-turn * Int::from(factor.signum()))));
    }

    /// Shifts the variables of `form` by Euclid's algorithm, until it is a multiple of just one. Returns that term.
    fn merged(&mut self, mut form: Terms) -> (Var, Int) {
        loop {
            form.sort_by_key(|(_, factor)| std::cmp::Reverse(factor.abs()));
            let (var, least) = form.pop().expect("a narrow row has an unknown");
            if form.is_empty() {
                return (var, least);
            }
            let shift = form.iter().map(|(other, factor)| (*other, -factor.div_floor(&least.abs())));
            let shift = Sum::new(shift.collect(), Int::ZERO).scaled(&least.signum().into());
            self.shift(var, &shift);
            form.iter_mut().for_each(|(_, factor)| *factor = factor.modulo(&least.abs()));
            form.retain(|(_, factor)| !factor.is_zero());
            form.push((var, least));
        }
    }
}
