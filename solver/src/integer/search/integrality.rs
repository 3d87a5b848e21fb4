//! The last check of the search. It gets from a rational solution of the goals to an integer one, or to a lemma.
//!
//! Two methods take turns. Branching on a variable inside CaDiCaL learns across Boolean cases, but it need not
//! end. The complete procedure of `linear::feasibility` decides one case at a time, under an allowance of work
//! that doubles whenever it falls short. Each method gets about as much work as the other.

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;

use super::theory::Theory;
use crate::integer::linear::derivations::Derivations;
use crate::integer::linear::feasibility::{Feasibility, decide};
use crate::integer::linear::lattice::Constraint;
use crate::integer::linear::sparse::{Bound, Col, div_nearest};
use crate::integer::log::{Lemma, Log};
use crate::integer::meter::{Exhausted, Meter};
use crate::integer::partition::Partition;
use crate::integer::table::slot;

/// After a turn that took less, the complete procedure has the next one too.
const NEGLIGIBLE_WORK: u64 = 20_000;

pub enum Progress {
    /// Integers, by variable, that satisfy the goals.
    Solved(Vec<Int>),
    Refuted(Lemma),
    /// A literal that cuts off the rational solution, as its negation does.
    Split(Lit),
}

pub struct Integrality {
    /// The work that the complete procedure may do in its next turn.
    allowance: u64,
    /// The reading of the meter before which it has no turn.
    next_turn: u64,
}

impl Default for Integrality {
    fn default() -> Integrality {
        Integrality { allowance: 1_000_000, next_turn: 0 }
    }
}

impl Integrality {
    /// The simplex must be feasible, and hold the atoms among `goals`.
    pub fn check(
        &mut self,
        theory: &Theory,
        goals: &[Lit],
        log: &mut Log,
        meter: &mut Meter,
    ) -> Result<Progress, Exhausted> {
        meter.spend(theory.variables.len())?;
        let fractional: Vec<(Col, Var)> =
            theory.variables.iter().copied().filter(|(col, _)| !theory.simplex.is_integral(*col)).collect();
        let narrowest = fractional.iter().min_by_key(|(col, _)| {
            let width = theory.interval_width(*col);
            (width.is_none(), width)
        });
        let Some(&(col, var)) = narrowest else { return Ok(Progress::Solved(floors(theory))) };
        if meter.spent() >= self.next_turn {
            let start = meter.spent();
            let decided = meter
                .within(self.allowance.max(start / 2), |meter| decide_goals(theory, goals, &fractional, log, meter));
            let work = meter.spent() - start;

            self.next_turn = if work > NEGLIGIBLE_WORK { meter.spent() + work } else { 0 };
            if decided.is_ok() {
                return decided;
            }
            // The whole search may be out of work, and not just this turn.
            meter.check()?;
            self.allowance = self.allowance.saturating_mul(2);
        }
        let ((top, bottom), floor) = (theory.simplex.value(col), theory.simplex.floor(col));
        let upwards = div_nearest(top, bottom) != floor;
        Ok(Progress::Split(log.nodes.at_most(vec![(var, Int::ONE)], floor).negated_if(upwards)))
    }
}

fn floors(theory: &Theory) -> Vec<Int> {
    let mut values = Vec::new();
    for (col, var) in &theory.variables {
        *slot(&mut values, var.index()) = theory.simplex.floor(*col);
    }
    values
}

/// Runs the complete procedure on each group of goals that hangs together with a fractional variable.
fn decide_goals(
    theory: &Theory,
    goals: &[Lit],
    fractional: &[(Col, Var)],
    log: &mut Log,
    meter: &mut Meter,
) -> Result<Progress, Exhausted> {
    let simplex = &theory.simplex;
    let bounds: Vec<_> = goals.iter().filter_map(|&goal| Some((goal, theory.bound_of(goal)?))).collect();
    let mut groups = Partition::new(simplex.column_count());
    for (_, (col, ..)) in &bounds {
        simplex.definition(*col).iter().for_each(|(variable, _)| groups.join(col.index(), variable.index()));
    }
    let mut pending: Vec<usize> = fractional.iter().map(|(col, _)| groups.find(col.index())).collect();
    pending.sort_unstable();
    pending.dedup();
    let mut values = floors(theory);
    for group in pending {
        meter.spend(4 * bounds.len() + theory.variables.len())?;
        let members = theory.variables.iter().filter(|(col, _)| groups.find(col.index()) == group);
        let (cols, variables): (Vec<Col>, Vec<Var>) = members.copied().unzip();
        let local = |col: &Col| Col::new(cols.partition_point(|other| other < col));
        let (mut derivations, mut constraints, mut positions) =
            (Derivations::default(), Vec::new(), FxHashMap::default());
        for (goal, (col, end, value)) in bounds.iter().filter(|(_, bound)| groups.find(bound.0.index()) == group) {
            let position = *positions.entry(*col).or_insert_with(|| {
                let form = match simplex.definition(*col) {
                    [] => vec![(local(col), Int::ONE)],
                    form => form.iter().map(|(col, factor)| (local(col), factor.clone())).collect(),
                };
                constraints.push(Constraint { form, ..Constraint::default() });
                constraints.len() - 1
            });
            if constraints[position].bounds.is_tightened_by(*end, value) {
                constraints[position].bounds[*end] =
                    Some(Bound { value: value.clone(), reason: derivations.given(*goal) });
            }
        }
        meter.spend(2_000 + 100 * constraints.len())?;
        match decide(&variables, constraints, &mut derivations, log, meter)? {
            Feasibility::Refuted(lemma) => return Ok(Progress::Refuted(lemma)),
            Feasibility::Point(point) => {
                variables.iter().zip(point).for_each(|(var, value)| values[var.index()] = value)
            }
        }
    }
    Ok(Progress::Solved(values))
}
