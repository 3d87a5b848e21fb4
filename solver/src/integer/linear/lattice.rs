//! Solves the equations of a system over the integers, and tightens the rest by what they imply.
//!
//! Shears, the steps of Euclid's algorithm on an equation's coefficients, bring one of them to 1;
//! then its variable is eliminated. Each constraint is kept without a common factor, its bounds
//! rounded inwards, which is where an equation without integer solutions shows.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::linear::content;

use super::basis::Basis;
use super::derivations::{Combination, Derivations, Reason};
use super::sparse::{Bound, Col, End, Ends, Interval, Sparse, coefficient, combine, div_nearest};
use crate::integer::meter::{Exhausted, Meter};

/// A form within bounds.
#[derive(Clone, Default)]
pub struct Constraint {
    pub form: Sparse,
    pub bounds: Interval<Reason>,
}

/// Constraints on integer variables, in a basis that changes as equations are solved.
pub struct Lattice {
    /// Those that were dealt with are left without a form or bounds.
    constraints: Vec<Constraint>,
    /// For each variable, the constraints that have it, among stale and repeated ones.
    occurrences: Vec<Vec<usize>>,
    /// The constraints to look at, the cheapest equation first.
    agenda: BinaryHeap<Reverse<(Priority, usize)>>,
    /// By constraint: whether one of its bounds has been rounded.
    rounded: Vec<bool>,
    pub basis: Basis,
    scratch: Sparse,
}

/// Whether an equation just fixes a variable, whether it lacks a unit coefficient, and its length.
/// Variables are fixed last: a divisibility that holds without them makes a more general lemma.
type Priority = (bool, bool, usize);

impl Constraint {
    fn priority(&self) -> Priority {
        (self.form.len() == 1, self.form.iter().all(|(_, value)| value.bits() > 1), self.form.len())
    }

    /// Divides by the common factor, and makes the first coefficient positive. Fails if no
    /// integer is left: with one inequality if the form is 0, else with the two rounded bounds. Otherwise
    /// tells whether it rounded a bound.
    fn tighten<T: Copy>(&mut self, derivations: &mut Derivations<T>) -> Result<bool, Combination> {
        let Some((_, first)) = self.form.first() else {
            let bounds = std::mem::take(&mut self.bounds);
            let violated = |end: End| bounds[end].as_ref().filter(|bound| end.beyond(&Int::ZERO, &bound.value));
            return End::BOTH
                .into_iter()
                .find_map(violated)
                .map_or(Ok(false), |bound| Err(vec![(bound.reason, Int::ONE)]));
        };
        if first.is_negative() {
            self.bounds.0.swap(0, 1);
            let bounds = self.bounds.0.iter_mut().flatten().map(|bound| &mut bound.value);
            self.form.iter_mut().map(|entry| &mut entry.1).chain(bounds).for_each(|value| *value = -&*value);
        }
        let (divisor, mut has_rounded) = (content(&self.form), false);
        if !divisor.is_one() {
            self.form.iter_mut().for_each(|(_, value)| *value = value.div_floor(&divisor));
            for end in End::BOTH {
                let Some(Bound { value, reason }) = &mut self.bounds[end] else { continue };
                let rounded = !value.modulo(&divisor).is_zero();
                *reason = derivations.derive([(*reason, Int::ONE)], divisor.clone(), rounded);
                has_rounded |= rounded;
                *value = end.round(value, &divisor);
            }
        }
        if self.bounds.width().is_some_and(|width| width.is_negative()) {
            return Err(std::mem::take(self)
                .bounds
                .0
                .into_iter()
                .flatten()
                .map(|bound| (bound.reason, Int::ONE))
                .collect());
        }
        Ok(has_rounded)
    }
}

impl Lattice {
    pub fn new(variables: usize, constraints: Vec<Constraint>) -> Lattice {
        let mut occurrences = vec![Vec::new(); variables];
        for (position, constraint) in constraints.iter().enumerate() {
            constraint.form.iter().for_each(|(col, _)| occurrences[col.index()].push(position));
        }
        let agenda = (0..constraints.len()).map(|position| Reverse((Priority::default(), position))).collect();
        let rounded = vec![false; constraints.len()];
        Lattice { constraints, occurrences, agenda, rounded, basis: Basis::default(), scratch: Vec::new() }
    }

    /// Solves equations until none is left or a constraint has no integer solution. That one is
    /// then dropped, so that another call finds a further reason.
    pub fn solve<T: Copy>(
        &mut self,
        derivations: &mut Derivations<T>,
        meter: &mut Meter,
    ) -> Result<Option<Combination>, Exhausted> {
        self.solve_while(|_| true, derivations, meter)
    }

    /// Like [`Lattice::solve`], but stops before the equations that just fix a variable.
    pub fn solve_relations<T: Copy>(
        &mut self,
        derivations: &mut Derivations<T>,
        meter: &mut Meter,
    ) -> Result<Option<Combination>, Exhausted> {
        self.solve_while(|(fixes_variable, ..)| !fixes_variable, derivations, meter)
    }

    /// Each constraint in the present basis, and whether it has been rounded. The solved ones are empty.
    pub fn constraints(&self) -> impl Iterator<Item = (&Constraint, bool)> {
        self.constraints.iter().zip(self.rounded.iter().copied())
    }

    fn solve_while<T: Copy>(
        &mut self,
        is_due: impl Fn(Priority) -> bool,
        derivations: &mut Derivations<T>,
        meter: &mut Meter,
    ) -> Result<Option<Combination>, Exhausted> {
        while let Some(&Reverse((queued, position))) = self.agenda.peek().filter(|next| is_due(next.0.0)) {
            self.agenda.pop();
            let constraint = &mut self.constraints[position];
            match constraint.tighten(derivations) {
                Ok(rounded) => self.rounded[position] |= rounded,
                Err(absurd) => return Ok(Some(absurd)),
            }
            if constraint.bounds.fixed().is_some() {
                match constraint.priority() {
                    priority if priority > queued => self.agenda.push(Reverse((priority, position))),
                    _ => self.eliminate(position, derivations, meter)?,
                }
            }
            if self.agenda.is_empty() {
                self.merge_parallel();
            }
        }
        Ok(None)
    }

    /// The constraints that are left, and the way back from their variables.
    pub fn finish(mut self) -> (Vec<Constraint>, Basis) {
        self.constraints.retain(|constraint| !constraint.form.is_empty());
        (self.constraints, self.basis)
    }

    fn eliminate<T: Copy>(
        &mut self,
        position: usize,
        derivations: &mut Derivations<T>,
        meter: &mut Meter,
    ) -> Result<(), Exhausted> {
        let (col, unit) = loop {
            let form = &self.constraints[position].form;
            let least = form.iter().min_by_key(|(col, value)| (value.abs(), self.occurrences[col.index()].len()));
            let (col, least) = least.expect("an equation has a variable").clone();
            if least.bits() == 1 {
                break (col, least);
            }
            let others = form.iter().filter(|entry| entry.0 != col);
            let added = others.map(|(other, value)| (*other, div_nearest(value, &least))).collect::<Sparse>();
            meter.spend(self.subtract_multiples(col, &added, |_, _| {}))?;
            self.basis.shear(col, added);
        };
        let Constraint { mut form, mut bounds } = std::mem::take(&mut self.constraints[position]);
        if unit.is_negative() {
            form.iter_mut().for_each(|(_, value)| *value = -&*value);
            bounds.0.swap(0, 1);
        }
        let constant = bounds.fixed().expect("it is an equation") * &unit;
        let halves = Ends(bounds.0.map(|half| half.expect("it is an equation").reason));
        derivations.pair(halves.0);
        let mut touched = Vec::new();
        let work = self.subtract_multiples(col, &form, |position, factor| touched.push((position, factor.clone())));
        for (position, factor) in touched {
            for end in End::BOTH {
                let Some(Bound { value, reason }) = &mut self.constraints[position].bounds[end] else { continue };
                let half = halves[end.opposite().times(&factor)];
                *reason = derivations.derive([(*reason, Int::ONE), (half, factor.abs())], Int::ONE, false);
                *value -= &factor * &constant;
            }
            self.agenda.push(Reverse((Priority::default(), position)));
        }
        let rest = form.into_iter().filter(|entry| entry.0 != col).map(|(other, value)| (other, -value));
        self.basis.solved(col, rest.collect(), constant);
        meter.spend(work)
    }

    /// From each constraint that has `col`, subtracts `form` times that coefficient, and reports
    /// both to `touched`. Returns the work done.
    fn subtract_multiples(&mut self, col: Col, form: &[(Col, Int)], mut touched: impl FnMut(usize, &Int)) -> usize {
        let mut positions = std::mem::take(&mut self.occurrences[col.index()]);
        positions.sort_unstable();
        positions.dedup();
        let mut work = 0;
        positions.retain(|&position| {
            let target = &mut self.constraints[position].form;
            let Some(factor) = coefficient(target, col).cloned() else { return false };
            let note = |other: Col, appears: bool| self.occurrences[other.index()].extend(appears.then_some(position));
            combine(target, &Int::ONE, form, &-&factor, &mut self.scratch, note);
            touched(position, &factor);
            work += (target.len() + 16) * (1 + factor.bits() as usize / 8).min(16);
            true
        });
        self.occurrences[col.index()] = positions;
        work
    }

    /// Keeps one constraint per form, with the tightest bounds, which may make it an equation.
    fn merge_parallel(&mut self) {
        let (mut first, mut pairs) = (FxHashMap::default(), Vec::new());
        for (position, constraint) in self.constraints.iter().enumerate().filter(|entry| !entry.1.form.is_empty()) {
            match first.entry(&constraint.form) {
                Entry::Occupied(kept) => pairs.push((*kept.get(), position)),
                Entry::Vacant(slot) => _ = slot.insert(position),
            }
        }
        for (kept, merged) in pairs {
            let Constraint { bounds, .. } = std::mem::take(&mut self.constraints[merged]);
            self.rounded[kept] |= self.rounded[merged];
            let kept_bounds = &mut self.constraints[kept].bounds;
            for (end, bound) in End::BOTH.into_iter().zip(bounds.0) {
                if bound.as_ref().is_some_and(|bound| kept_bounds.is_tightened_by(end, &bound.value)) {
                    kept_bounds[end] = bound;
                }
            }
            self.agenda.push(Reverse((Priority::default(), kept)));
        }
    }
}
