//! The general simplex method: are there rationals within the bounds of all columns?
//!
//! Non-basic columns stay within their bounds, and `check` takes steps until the basic ones do too.
//! Bounds can be retracted at no cost, as that violates nothing. The row of a form without bounds
//! is dropped when a pivot would touch it, and rebuilt when the form gets a bound.

mod choice;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use sepcert_formats::Int;

use super::sparse::{Bound, Col, End, Interval, Sparse, approximate, lcm};
use super::tableau::{Row, Tableau};
use crate::integer::meter::{Exhausted, Meter};

/// Bounds that, scaled by positive multipliers, add up to `0 <= -excess`, given the pinned columns.
pub struct Conflict {
    pub bounds: Vec<(Col, End, Int)>,
    pub excess: Int,
}

#[derive(Clone)]
struct Column<R> {
    bounds: Interval<R>,
    /// The form over variables that the column stands for. Empty for a variable.
    definition: Sparse,
    /// The column is a form that is not in the tableau.
    dormant: bool,
    suspect: bool,
}

/// A linear system whose bounds have reasons of type `R`.
#[derive(Clone)]
pub struct Simplex<R> {
    columns: Vec<Column<R>>,
    tableau: Tableau,
    /// Holds every column that is not within its bounds.
    suspects: BinaryHeap<Reverse<(u32, Col)>>,
    /// Whether pivots follow Bland's rule. Short rows and columns keep the tableau sparse, but only
    /// that rule is sure to end.
    bland: bool,
    /// Columns that were not basic when they got a bound, which has yet to take effect.
    unsettled: Vec<Col>,
    /// Pinned columns that may still be basic, by the length of their rows.
    pinned: BinaryHeap<Reverse<(usize, Col)>>,
    /// The bounds that were replaced.
    trail: Vec<(Col, End, Option<Bound<R>>)>,
    dependents: Vec<Col>,
}

impl<R: Clone> Simplex<R> {
    /// A system with the given number of variables, which are its first columns.
    pub fn new(variables: usize) -> Simplex<R> {
        let (columns, tableau, suspects) = (Vec::new(), Tableau::default(), BinaryHeap::new());
        let mut simplex = Simplex {
            columns,
            tableau,
            suspects,
            bland: false,
            unsettled: Vec::new(),
            pinned: BinaryHeap::new(),
            trail: Vec::new(),
            dependents: Vec::new(),
        };
        for _ in 0..variables {
            simplex.add_variable();
        }
        simplex
    }

    pub fn add_variable(&mut self) -> Col {
        self.add_column(Vec::new())
    }

    /// A column for a form over variables. The form `1 * x` is the column of `x`.
    pub fn add_form(&mut self, form: &[(Col, Int)]) -> Col {
        match form {
            [(variable, coefficient)] if coefficient.is_one() => *variable,
            _ => self.add_column(form.to_vec()),
        }
    }

    fn add_column(&mut self, definition: Sparse) -> Col {
        let dormant = !definition.is_empty();
        self.columns.push(Column { bounds: Interval::default(), definition, dormant, suspect: false });
        self.tableau.add_column()
    }

    pub fn column_count(&self) -> usize {
        self.columns.len()
    }

    #[inline]
    pub fn bounds(&self, col: Col) -> &Interval<R> {
        &self.columns[col.index()].bounds
    }

    #[inline]
    pub fn definition(&self, col: Col) -> &[(Col, Int)] {
        &self.columns[col.index()].definition
    }

    /// The value of a variable, as a numerator and a positive denominator.
    #[inline]
    pub fn value(&self, variable: Col) -> (&Int, &Int) {
        self.tableau.value(variable)
    }

    pub fn is_integral(&self, variable: Col) -> bool {
        let (numerator, denominator) = self.value(variable);
        denominator.is_one() || numerator.modulo(denominator).is_zero()
    }

    /// The value of a variable, rounded down.
    pub fn floor(&self, variable: Col) -> Int {
        let (numerator, denominator) = self.value(variable);
        End::Upper.round(numerator, denominator)
    }

    /// The least positive multiple of the first `variables` values that is integral.
    pub fn ray(&self, variables: usize) -> Vec<Int> {
        let values = || (0..variables).map(|index| self.value(Col::new(index)));
        let scale = values().fold(Int::ONE, |scale, (top, bottom)| lcm(&scale, &bottom.div_floor(&top.gcd(bottom))));
        values().map(|(top, bottom)| (top * &scale).div_floor(bottom)).collect()
    }

    /// Roughly the value of any column.
    pub fn estimate(&self, col: Col) -> f64 {
        let column = &self.columns[col.index()];
        if column.dormant {
            return column.definition.iter().map(|(col, factor)| approximate(factor) * self.estimate(*col)).sum();
        }
        let (numerator, denominator) = self.tableau.value(col);
        approximate(numerator) / approximate(denominator)
    }

    /// Sets a bound until it is [`Simplex::retract`]ed. It must not pass the one at the other end.
    pub fn set_bound(&mut self, col: Col, end: End, value: Int, reason: R) {
        let replaced = self.columns[col.index()].bounds[end].replace(Bound { value, reason });
        self.trail.push((col, end, replaced));
        if self.tableau.row(col).is_some() { self.suspect(col) } else { self.unsettled.push(col) }
    }

    /// Promises that `col`, which is fixed, stays so. Conflicts may leave it out from now on.
    pub fn pin(&mut self, col: Col) {
        self.dependents.clear();
        if self.tableau.row(col).is_none() && !self.columns[col.index()].dormant {
            self.move_into_bounds(col);
            self.tableau.dependents(col, &mut self.dependents);
        }
        self.tableau.drop_column(col, &self.dependents);
        self.pinned.push(Reverse((0, col)));
    }

    /// A point to retract to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Restores the bounds of `mark`, which must be no tighter than the present ones.
    pub fn retract(&mut self, mark: usize) {
        for (col, end, bound) in self.trail.drain(mark..).rev() {
            self.columns[col.index()].bounds[end] = bound;
        }
    }

    /// The reason of a bound that is set.
    pub fn reason(&self, col: Col, end: End) -> &R {
        &self.bounds(col)[end].as_ref().expect("the bound is set").reason
    }

    /// Finds values within all bounds, or says why there are none.
    pub fn check(&mut self, meter: &mut Meter) -> Result<Option<Conflict>, Exhausted> {
        meter.spend(self.settle())?;
        self.eliminate_pinned(meter)?;
        self.bland = false;
        let mut patience = 200 + 4 * self.columns.len() as i64;
        while let Some(&Reverse((rank, leaving))) = self.suspects.peek() {
            let Some((end, value)) = self.violation(leaving) else {
                self.suspects.pop();
                self.columns[leaving.index()].suspect = false;
                continue;
            };
            if self.rank(leaving) > rank {
                self.suspects.pop();
                self.suspects.push(Reverse((self.rank(leaving), leaving)));
                continue;
            }
            let (leaving, end, value) = self.furthest(leaving).unwrap_or((leaving, end, value));
            let row = self.tableau.row(leaving).expect("only basic columns violate bounds");
            let Some(entering) = self.entering(row, end) else {
                let blocked =
                    row.entries.iter().map(|(col, factor)| (*col, end.opposite().times(factor), factor.abs()));
                let bounds = blocked.chain([(leaving, end, row.scale.clone())]).collect();
                return Ok(Some(Conflict { bounds, excess: (&row.total - value * &row.scale).abs() }));
            };
            patience -= 1;
            if patience == 0 {
                self.bland = true;
                self.suspects = self.suspects.drain().map(|Reverse((_, col))| Reverse((0, col))).collect();
            }
            let (leaving, value) = self.step(leaving, value, entering);
            if leaving == entering {
                meter.spend(16 + self.shift(entering, value))?;
            } else {
                self.pivot(leaving, value, entering, meter)?;
            }
        }
        Ok(None)
    }

    /// Takes the pinned columns out of the basis, shortest row first. This is Gaussian elimination
    /// in a sparse order. Left in, their rows would fill up under the other pivots.
    fn eliminate_pinned(&mut self, meter: &mut Meter) -> Result<(), Exhausted> {
        while let Some(Reverse((length, leaving))) = self.pinned.pop() {
            let Some(row) = self.tableau.row(leaving) else { continue };
            if row.entries.len() > length {
                self.pinned.push(Reverse((row.entries.len(), leaving)));
                continue;
            }
            let cost = |(col, factor): &&(Col, Int)| (self.is_bounded(*col), self.tableau.height(*col), factor.bits());
            if let (Some(&(entering, _)), Some(value)) =
                (row.entries.iter().min_by_key(cost), self.bounds(leaving).fixed())
            {
                self.pivot(leaving, value.clone(), entering, meter)?;
            }
        }
        Ok(())
    }

    fn pivot(&mut self, leaving: Col, value: Int, entering: Col, meter: &mut Meter) -> Result<(), Exhausted> {
        self.suspect_dependents(entering);
        let work = self.tableau.pivot(leaving, value, entering, &self.dependents);
        self.suspect(entering);
        meter.budget.count_pivot();
        meter.spend(work)
    }

    /// Moves non-basic columns into their bounds, and wakes the forms that have one.
    fn settle(&mut self) -> usize {
        let mut work = 0;
        let mut unsettled = std::mem::take(&mut self.unsettled);
        for col in unsettled.drain(..) {
            if self.columns[col.index()].dormant {
                if self.is_bounded(col) {
                    self.columns[col.index()].dormant = false;
                    self.tableau.add_row(col, &self.columns[col.index()].definition);
                    work += self.tableau.row(col).map_or(0, Row::cost);
                    self.suspect(col);
                }
            } else if self.tableau.row(col).is_none() {
                work += self.move_into_bounds(col);
            }
        }
        self.unsettled = unsettled;
        work
    }

    /// Moves the non-basic `col` to the bound that it violates, if any. Returns the work done.
    fn move_into_bounds(&mut self, col: Col) -> usize {
        self.violation(col).map_or(0, |(_, value)| self.shift(col, value))
    }

    /// Gives the non-basic `col` a new value. Returns the work done.
    fn shift(&mut self, col: Col, value: Int) -> usize {
        self.suspect_dependents(col);
        self.tableau.assign(col, value, &self.dependents);
        4 * self.dependents.len()
    }

    /// Prepares for a change to the non-basic `col`: lists the rows that it affects.
    fn suspect_dependents(&mut self, col: Col) {
        let mut dependents = std::mem::take(&mut self.dependents);
        self.tableau.dependents(col, &mut dependents);
        for &basic in &dependents {
            if self.is_bounded(basic) {
                self.suspect(basic);
            } else if !self.definition(basic).is_empty() {
                self.tableau.remove_row(basic);
                self.columns[basic.index()].dormant = true;
            }
        }
        self.dependents = dependents;
    }

    #[inline]
    fn suspect(&mut self, col: Col) {
        if !std::mem::replace(&mut self.columns[col.index()].suspect, true) {
            self.suspects.push(Reverse((self.rank(col), col)));
        }
    }

    /// The suspect of least rank is repaired first.
    #[inline]
    fn rank(&self, col: Col) -> u32 {
        self.tableau.row(col).filter(|_| !self.bland).map_or(0, |row| row.entries.len() as u32)
    }

    #[inline]
    pub fn is_bounded(&self, col: Col) -> bool {
        self.bounds(col).0.iter().any(Option::is_some)
    }

    /// The bound that `col` violates.
    #[inline]
    fn violation(&self, col: Col) -> Option<(End, Int)> {
        let (numerator, denominator) = self.tableau.value(col);
        End::BOTH.into_iter().find_map(|end| {
            let bound = &self.bounds(col)[end].as_ref()?.value;
            end.beyond(numerator, &(bound * denominator)).then(|| (end, bound.clone()))
        })
    }
}
