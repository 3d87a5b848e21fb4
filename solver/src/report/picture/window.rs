//! The points of the sides in a small window of the plane of two variables.
//!
//! The other variables are projected away, so each point is a question for the solver. It asks
//! about whole rectangles, and splits one only around a point that it has found there.

use std::ops::Range;
use std::time::{Duration, Instant};

use sepcert_formats::model::answer::{Certificate, Vector};
use sepcert_formats::model::formulas::{Formulas, Sort, Variable};
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::problem::{Set, Subject};
use sepcert_formats::{Int, Problem, Question};

use crate::solve::{Options, solve};

/// The number of values along an axis.
pub const SIZE: i64 = 17;
/// The time for all the plots of a page.
const PATIENCE: Duration = Duration::from_secs(5);

/// The values `first..first + SIZE` of a variable.
#[derive(Clone)]
pub struct Axis {
    pub var: Var,
    pub first: Int,
}

impl Axis {
    /// Has `before` values below `value`, but none below 0 for a natural number.
    pub fn around(var: Var, value: &Int, before: i64, formulas: &Formulas) -> Axis {
        let first = value - Int::from(before);
        let is_natural = matches!(formulas.variables[var], Variable::Shared(_, Sort::Nat));
        Axis { var, first: if is_natural { first.max(value.clone().min(Int::ZERO)) } else { first } }
    }

    pub fn value(&self, offset: i64) -> Int {
        &self.first + Int::from(offset)
    }

    /// The offset of `value`, if it is anywhere near.
    pub fn offset(&self, value: &Int) -> Option<i64> {
        (value - &self.first).word().filter(|offset| offset.unsigned_abs() < 1 << 20)
    }
}

/// The solver gave up.
pub struct Undecided;

/// Finds points of sides, until its time is spent.
pub struct Sampler<'a> {
    formulas: &'a Formulas,
    began: Instant,
}

impl<'a> Sampler<'a> {
    pub fn new(formulas: &'a Formulas) -> Sampler<'a> {
        Sampler { formulas, began: Instant::now() }
    }

    pub fn is_spent(&self) -> bool {
        self.began.elapsed() >= PATIENCE
    }

    /// A point of `side` whose offset on each of `axes` is in that axis's range.
    pub fn point(&self, side: Lit, axes: &[Axis], ranges: &[Range<i64>]) -> Result<Option<Vector>, Undecided> {
        let (mut formulas, mut conjuncts) = (self.formulas.clone(), vec![side]);
        for (axis, range) in axes.iter().zip(ranges) {
            let var = Sum::from(axis.var);
            conjuncts.push(formulas.nodes.le(&axis.value(range.start).into(), &var));
            conjuncts.push(formulas.nodes.le(&var, &axis.value(range.end - 1).into()));
        }
        let subject = Subject::Sets(Set::sequence([(String::new(), formulas.nodes.and(conjuncts))]));
        let timeout = Some(PATIENCE.checked_sub(self.began.elapsed()).ok_or(Undecided)?);
        let options = Options { timeout, ..Options::default() };
        let problem = Problem { formulas: formulas.into(), parameters: Vec::new(), subject };
        match solve(Question::Empty, problem, &options).map_err(|_| Undecided)?.answer.certificate {
            Certificate::Rays(rays) => Ok(Some(rays.origin)),
            _ => Ok(None),
        }
    }

    /// The offsets of all points of `side` in the window of one or two `axes`, ascending.
    pub fn cells(&self, side: Lit, axes: &[Axis]) -> Result<Vec<[i64; 2]>, Undecided> {
        let (mut cells, mut open) = (Vec::new(), vec![[0..SIZE, 0..if axes.len() == 2 { SIZE } else { 1 }]]);
        while let Some(rectangle) = open.pop() {
            let Some(point) = self.point(side, axes, &rectangle)? else { continue };
            let offset = |axis: &Axis| axis.offset(point.get(&axis.var).unwrap_or(&Int::ZERO));
            let [x, y] = [0, 1].map(|position| axes.get(position).and_then(offset).unwrap_or(0));
            cells.push([x, y]);
            let [columns, rows] = rectangle;
            let rest = [
                [columns.start..x, rows.clone()],
                [x + 1..columns.end, rows.clone()],
                [x..x + 1, rows.start..y],
                [x..x + 1, y + 1..rows.end],
            ];
            open.extend(rest.into_iter().filter(|ranges| !ranges.iter().any(Range::is_empty)));
        }
        cells.sort_unstable();
        Ok(cells)
    }
}
