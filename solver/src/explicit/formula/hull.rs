//! The smallest intervals and congruences around a set, whatever its formula looks like.
//!
//! For `x = 2 or x = 8 or x = 14` that is `2 <= x <= 14 and x % 6 = 2`. Each point that is still outside brings in its
//! whole cube, so an unbounded set takes few steps too.

use std::collections::BTreeMap;

use sepcert_formats::Int;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::Lit;

use super::boxes::{Face, conjunction};
use super::structure::is_natural;
use crate::limits::{Budget, Error};
use crate::projection::{Cube, FreeParts, Projector};
use crate::queries::cover::Cover;
use crate::queries::interval::Interval;
use crate::queries::oracle::Point;

/// The most boxes around one set.
const MAX_BOXES: usize = 64;
/// The most ticks of work on one set.
const MAX_WORK: u64 = 3_000_000;
/// The ticks of work for one constraint of a cube, each time that the cube is projected to a variable.
const CONSTRAINT: u64 = 30;

/// The integers in an interval that are congruent to `value`. The ends of the interval are among them.
#[derive(Clone)]
pub struct Range {
    pub interval: Interval,
    /// This is 0 if there is just the one value.
    modulus: Int,
    value: Int,
}

/// A range for each of some variables.
pub type Ranges = Vec<(Var, Range)>;

/// The points that have these Booleans and these residues get a box of their own.
pub type Boxes = BTreeMap<(Vec<Lit>, Vec<Int>), Ranges>;

pub enum Hull {
    Empty,
    Box(Ranges),
    /// It would take too much work.
    Unknown,
}

/// One box on `vars` around the points of `set`.
pub fn hull(table: &mut Formulas, set: Lit, vars: &[Var], budget: &Budget) -> Result<Hull, Error> {
    let naturals = Vec::from_iter(vars.iter().filter(|&&var| is_natural(table, var)));
    let sorts = naturals.into_iter().map(|&var| table.nodes.le(&Sum::default(), &var.into()));
    let conjuncts = sorts.chain([set]).collect();
    let set = table.nodes.and(conjuncts);
    let boxes = enclose(table, set, &[], vars, &Int::ONE, budget)?;
    Ok(boxes.map_or(Hull::Unknown, |boxes| boxes.into_values().next().map_or(Hull::Empty, Hull::Box)))
}

/// Boxes on `integers` around the points of `set`, one for each choice of `flags` and of residues by `modulus`. There are
/// none if that takes too much work.
pub fn enclose(
    table: &mut Formulas,
    set: Lit,
    flags: &[Var],
    integers: &[Var],
    modulus: &Int,
    budget: &Budget,
) -> Result<Option<Boxes>, Error> {
    let mut boxes = Boxes::new();
    if set == Lit::FALSE {
        return Ok(Some(boxes));
    }
    let is_other = |var| !flags.contains(&var) && !integers.contains(&var);
    let projector = Projector::new(table, set, is_other, FreeParts::Atoms);
    let is_complete = budget.attempt(MAX_WORK, |budget| {
        Cover::new(table, set, budget).complete(table, |table, point| {
            let (cube, _) = projector.project(table, point);
            budget.spend(CONSTRAINT * (cube.intervals.len() * integers.len()) as u64)?;
            let fixed = flags.iter().filter(|&&flag| cube.intervals.contains_key(&vec![(flag, Int::ONE)]));
            let fixed = fixed.map(|&flag| table.nodes.flag(flag).negated_if(!point.value(flag).is_positive()));
            let key = (fixed.collect(), integers.iter().map(|&var| point.value(var).modulo(modulus)).collect());
            let mut ranges =
                Vec::from_iter(integers.iter().map(|&var| (var, Range::of(&cube, var, point, modulus, table))));
            for ((_, range), (_, known)) in ranges.iter_mut().zip(boxes.get(&key).into_iter().flatten()) {
                range.join(known);
            }
            let inside = conjunction(table, &faces(&key.0, &ranges, &Int::ONE));
            boxes.insert(key, ranges);
            Ok((boxes.len() <= MAX_BOXES).then_some(inside))
        })
    })?;
    Ok((is_complete == Some(true)).then_some(boxes))
}

/// The faces of a box. A variable with just one value gets its residue modulo `period` too, so that
/// this can remain when its bounds are dropped.
pub fn faces(flags: &[Lit], ranges: &Ranges, period: &Int) -> Vec<Face> {
    let mut faces = Vec::from_iter(flags.iter().copied().map(Face::Condition));
    for (var, Range { interval, modulus, value }) in ranges {
        faces.extend(interval.low.clone().map(|low| Face::AtLeast(*var, low)));
        faces.extend(interval.high.clone().map(|high| Face::AtMost(*var, high)));
        let modulus = if modulus.is_zero() { period } else { modulus };
        faces.extend((!modulus.is_one()).then(|| Face::congruence(*var, value, modulus.clone())));
    }
    faces
}

impl Range {
    pub fn of_interval(interval: Interval) -> Range {
        Range { interval, modulus: Int::ONE, value: Int::ZERO }
    }

    /// The values of `var` in `cube` that are congruent to its value at `point`, modulo `modulus`.
    fn of(cube: &Cube, var: Var, point: &Point, modulus: &Int, table: &mut Formulas) -> Range {
        let (Interval { low, high }, period) = cube.range_of(var, point, table);
        let all =
            Range { interval: Interval::default(), modulus: period.lcm(modulus), value: point.value(var).clone() };
        let interval =
            Interval { low: low.map(|low| all.round_up(&low)), high: high.map(|high| all.round_down(&high)) };
        Range { modulus: if interval.single().is_some() { Int::ZERO } else { all.modulus }, interval, ..all }
    }

    /// Grows the range to the smallest one that also contains `other`.
    fn join(&mut self, other: &Range) {
        self.interval = self.interval.hull(&other.interval);
        self.modulus = self.modulus.gcd(&other.modulus).gcd(&(&self.value - &other.value));
    }

    pub fn scaled(&self, factor: &Int) -> Range {
        let interval = Interval::point(Int::ZERO).plus(factor, &self.interval);
        Range { interval, modulus: &self.modulus * factor.abs(), value: &self.value * factor }
    }

    fn step(&self) -> Int {
        self.modulus.clone().max(Int::ONE)
    }

    /// The nearest number from `number` up that has the residue.
    pub fn round_up(&self, number: &Int) -> Int {
        number + (&self.value - number).modulo(&self.step())
    }

    pub fn round_down(&self, number: &Int) -> Int {
        number - (number - &self.value).modulo(&self.step())
    }

    /// The number of values, if that fits a word.
    pub fn count(&self) -> Option<u64> {
        (self.interval.width()?.div_floor(&self.step()) + Int::ONE).word()?.try_into().ok()
    }

    /// The values from the lower end up.
    pub fn values(&self) -> impl Iterator<Item = Int> {
        let all = std::iter::successors(self.interval.low.clone(), |value| Some(value + self.step()));
        all.take_while(|value| self.interval.high.as_ref().is_none_or(|high| value <= high))
    }
}
