//! Puts the input's equations back into the `farkas` steps that a refutation uses.
//!
//! The simplex leaves the columns of those equations out of its rows, which keeps the rows short. Given `x = y`,
//! it may thus refute `x <= 0` and `y >= 1` by adding just these two, which leaves `x - y <= -1`. This file finds
//! the combination of equations that cancels such a remainder, by Gaussian elimination.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::linear::{Terms, Var, collect, content};
use sepcert_formats::model::nodes::{Lit, Nodes};
use sepcert_formats::model::proof::{Step, StepId};

use super::linear::derivations::{Combination, Derivations, Reason, denied_sum, inequality};
use super::linear::sparse::{End, Ends};
use super::log::Log;

/// Stands for the number 1 in a form, so that `t = c` is the form `t - c`.
const UNIT: Var = Var(u32::MAX);

/// A combination of equations whose `pivot` no later row has.
struct Row {
    pivot: (Var, Int),
    form: Terms,
    origin: Reason,
}

/// The forms of equations in echelon form. The given inequalities are labelled with their positions.
#[derive(Default)]
struct Echelon {
    rows: Vec<Row>,
    row_of: FxHashMap<Var, usize>,
    derivations: Derivations<usize>,
    /// A combination of the equations that is a positive constant, if there is one.
    contradiction: Option<Combination>,
}

impl Echelon {
    fn new(equations: &[Ends<Lit>], nodes: &Nodes) -> Echelon {
        let form = |position: usize| inequality(nodes, equations[position][End::Upper]).0;
        let mut occurrences = FxHashMap::<Var, usize>::default();
        (0..equations.len()).flat_map(form).for_each(|(var, _)| *occurrences.entry(*var).or_default() += 1);
        let (mut echelon, mut order) = (Echelon::default(), Vec::from_iter(0..equations.len()));
        order.sort_by_key(|&position| form(position).len());
        for position in order {
            form(position).iter().for_each(|(var, _)| *occurrences.entry(*var).or_default() -= 1);
            let constant = (UNIT, -inequality(nodes, equations[position][End::Upper]).1);
            let (mut form, mut added, scale) = echelon.reduce([&form(position)[..], &[constant]].concat());
            added.push((echelon.derivations.given(position), scale));
            let divisor = content(&form);
            form.iter_mut().for_each(|(_, value)| *value = value.div_floor(&divisor));
            // A pivot that few of the remaining equations have causes little fill.
            let candidates = form.iter().filter(|(var, _)| *var != UNIT);
            let Some(pivot) = candidates.min_by_key(|(var, value)| (value.bits(), occurrences[var])).cloned() else {
                if let [(_, sign)] = &form[..] {
                    echelon.contradiction =
                        Some(added.into_iter().map(|(reason, weight)| (reason, weight * sign)).collect());
                }
                continue;
            };
            echelon.row_of.insert(pivot.0, echelon.rows.len());
            echelon.rows.push(Row { pivot, form, origin: echelon.derivations.derive(added, divisor, false) });
        }
        echelon
    }

    /// Returns `scale * form + added`, which has no pivot, then `added` and the positive `scale`.
    fn reduce(&self, form: Terms) -> (Terms, Combination, Int) {
        let mut queue: BinaryHeap<_> = form.iter().filter_map(|(var, _)| self.row_of.get(var)).map(Reverse).collect();
        let (mut sum, mut added, mut scale) = (FxHashMap::from_iter(form), Combination::new(), Int::ONE);
        while let Some(Reverse(&next)) = queue.pop() {
            let Row { pivot: (pivot, weight), form, origin } = &self.rows[next];
            let Some(value) = sum.get(pivot).filter(|value| !value.is_zero()) else { continue };
            let common = value.gcd(weight) * Int::from(weight.signum());
            let (stretch, times) = (weight.div_floor(&common), -value.div_floor(&common));
            if !stretch.is_one() {
                let all = sum.values_mut().chain(added.iter_mut().map(|entry| &mut entry.1)).chain([&mut scale]);
                all.for_each(|value| *value = &*value * &stretch);
            }
            for (var, value) in form {
                let entry = sum.entry(*var).or_default();
                queue.extend(self.row_of.get(var).filter(|_| entry.is_zero()).map(Reverse));
                *entry += value * &times;
            }
            added.push((*origin, times));
        }
        (collect(Vec::from_iter(sum)), added, scale)
    }
}

/// The input's equations, as far as steps have needed them.
#[derive(Default)]
pub struct Equations {
    echelon: Echelon,
    /// How many equations are in the echelon form.
    count: usize,
    assumed: FxHashMap<Lit, StepId>,
}

impl Equations {
    /// Logs `step`, with the `equations` that it lacks if it is a `farkas` step. Both halves of each equation
    /// must be conjuncts of the input.
    pub fn restore(&mut self, step: Step, equations: &[Ends<Lit>], log: &mut Log) -> StepId {
        let (clause, multipliers) = match step {
            Step::Farkas(clause, multipliers) if !equations.is_empty() => (clause, multipliers),
            complete => return log.push(complete),
        };
        let (residue, _) = denied_sum(&clause, &multipliers, &log.nodes);
        if residue.is_empty() {
            return log.push(Step::Farkas(clause, multipliers));
        }
        if self.count < equations.len() {
            (self.echelon, self.count) = (Echelon::new(equations, &log.nodes), equations.len());
        }
        let Equations { echelon, assumed, .. } = self;
        // If the equations contradict each other, they prove the clause by themselves.
        let (_, added, scale) = match &echelon.contradiction {
            Some(absurd) => (Terms::new(), absurd.clone(), Int::ZERO),
            None => echelon.reduce(residue),
        };
        let (weights, factor) = echelon.derivations.flatten(added, false);
        let scale = scale * factor;
        let (mut lits, mut hints) = (clause.clone(), Vec::new());
        let mut multipliers: Vec<Int> = multipliers.into_iter().map(|multiplier| multiplier * &scale).collect();
        for (reason, weight) in weights {
            let Some(position) = echelon.derivations.label(reason) else { continue };
            let half = equations[position][End::Upper.times(&weight)];
            hints.push(*assumed.entry(half).or_insert_with(|| log.push(Step::Assume(vec![half]))));
            lits.push(!half);
            multipliers.push(weight.abs());
        }
        hints.push(log.push(Step::Farkas(lits, multipliers)));
        log.push(Step::Resolve(clause, hints))
    }
}
