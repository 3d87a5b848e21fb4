//! An induction shows that the counters of each run lie in a cell of its last state. What is left to refute is that some
//! state has a point of its target in one of the cells around those.

use foldhash::HashSet;
use sepcert_formats::Int;
use sepcert_formats::model::automaton::{Language, StateId};
use sepcert_formats::model::formulas::{Sort, Variable};
use sepcert_formats::model::induction::{Cell, Gauge, Induction};
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::{Lit, Nodes};

use crate::flaw::{Cause, Flaw, count, ensure, exists};
use crate::limits::{ENTRY, MAX_WORK, Meter, number_size, terms_size, words};
use crate::query::graph::fresh;
use crate::query::language::Automata;
use crate::query::sides::Sides;

/// [`claim`] with a limit of its own on the work.
pub fn claim_alone(induction: &Induction, automata: Automata) -> Result<Sides, Flaw> {
    claim(induction, automata, &mut Meter::new("the work of checking", MAX_WORK))
}

/// Accepts `induction` about the one automaton of `automata`. Returns the set that must be empty for it to accept nothing.
pub fn claim(induction: &Induction, automata: Automata, work: &mut Meter) -> Result<Sides, Flaw> {
    let Induction { gauges, cells, states } = induction;
    let Automata { mut formulas, languages, .. } = automata;
    let Language { counters, groups, .. } = &languages[0];
    let automaton = &groups[0][0];
    check_form(induction, counters, automaton.states.len())?;

    let unchanged = vec![Int::ZERO; gauges.len()];
    let origin = vec![(Some(Int::ZERO), Some(Int::ZERO)); gauges.len()];
    ensure!(leads(induction, &origin, &unchanged, &states[automaton.initial.index()].0, work)?, Cause::NoFirstCell);
    for (position, transition) in automaton.transitions.iter().enumerate() {
        work.spend(gauges.iter().map(|gauge| 1 + terms_size(&gauge.terms) * terms_size(&transition.update)).sum())?;
        let changes = Vec::from_iter(gauges.iter().map(|gauge| gauge.change(&transition.update)));
        for &cell in &states[transition.from.index()].0 {
            let is_closed = leads(induction, &cells[cell], &changes, &states[transition.to.index()].0, work)?;
            ensure!(is_closed, Cause::LeavesCells { transition: position, cell });
        }
    }

    let multiples = Vec::from_iter(gauges.iter().map(|_| fresh(Variable::Local, Sort::Int, &mut formulas.variables)));
    let readings = Vec::from_iter(gauges.iter().zip(multiples).map(|(gauge, multiple)| reading(gauge, multiple)));
    let mut size = Meter::size("the size of the claim of an induction");
    let mut seen = HashSet::default();
    let mut points = Vec::new();
    let mut mentioned =
        Vec::from_iter(readings.iter().flat_map(|sum| &sum.terms).map(|(var, _)| formulas.nodes.flag(*var)));
    for (state, (held, around)) in states.iter().enumerate() {
        let target = automaton.target(StateId::new(state));
        if target == Lit::FALSE {
            continue;
        }
        for &cell in held {
            ensure!(leads(induction, &cells[cell], &unchanged, around, work)?, Cause::Unrefuted { state, cell });
        }
        for &cell in around {
            if seen.insert((target, cell)) {
                size.spend(
                    readings.iter().map(|sum| 2 * ENTRY + terms_size(&sum.terms)).sum::<u64>()
                        + cell_size(&cells[cell]),
                )?;
                let inside = bounds(&cells[cell], &readings, &mut formulas.nodes);
                let inside = formulas.nodes.and(inside);
                points.push(formulas.nodes.and(vec![target, inside]));
                mentioned.push(target);
            }
        }
    }
    let holds = formulas.nodes.or(points);
    Ok(Sides { mentioned, ..Sides::plain(formulas, vec![holds]) })
}

fn check_form(
    Induction { gauges, cells, states }: &Induction,
    counters: &[Var],
    state_count: usize,
) -> Result<(), Flaw> {
    let counters = HashSet::from_iter(counters);
    for Gauge { terms, modulus } in gauges {
        ensure!(terms.iter().all(|(var, _)| counters.contains(var)), Cause::NoGauge);
        ensure!(!modulus.is_negative(), Cause::NoGauge);
    }
    cells.iter().try_for_each(|cell| count("ranges of a cell", gauges.len(), cell.len()))?;
    count("states of the induction", state_count, states.len())?;
    let mut listed = states.iter().flat_map(|(held, around)| held.iter().chain(around));
    listed.try_for_each(|&cell| exists("cell", cell, cells.len()))
}

/// Whether the `changes` of the gauges lead from all of `cell` into one of the cells at `targets`.
fn leads(
    induction: &Induction,
    cell: &Cell,
    changes: &[Int],
    targets: &[usize],
    work: &mut Meter,
) -> Result<bool, Flaw> {
    let moduli = induction.gauges.iter().map(|gauge| &gauge.modulus);
    let own = 16 + cell_size(cell) + changes.iter().chain(moduli).map(words).sum::<u64>();
    for target in targets.iter().map(|&target| &induction.cells[target]) {
        work.spend(own * (1 + cell_size(target) / (1 + 2 * target.len() as u64)))?;
        let mut ranges = induction.gauges.iter().zip(changes).zip(cell.iter().zip(target));
        if ranges.all(|((gauge, change), (from, to))| gauge.leads(from, change, to)) {
            return Ok(true);
        }
    }
    Ok(false)
}

fn cell_size(cell: &Cell) -> u64 {
    cell.iter().flat_map(|(low, high)| [low, high]).flatten().map(number_size).sum()
}

/// The value of a gauge, where `multiple` says how often the modulus is taken off. Its terms are not collected.
pub fn reading(Gauge { terms, modulus }: &Gauge, multiple: Var) -> Sum {
    let taken_off = (!modulus.is_zero()).then(|| (multiple, -modulus));
    Sum { terms: terms.iter().cloned().chain(taken_off).collect(), constant: Int::ZERO }
}

/// The lower and the upper bound on each of the `readings`. A missing one is `true`.
pub fn bounds(cell: &Cell, readings: &[Sum], nodes: &mut Nodes) -> Vec<Lit> {
    let mut bounds = Vec::new();
    for ((low, high), reading) in cell.iter().zip(readings) {
        bounds.push(low.clone().map_or(Lit::TRUE, |low| nodes.le(&low.into(), reading)));
        bounds.push(high.clone().map_or(Lit::TRUE, |high| nodes.le(reading, &high.into())));
    }
    bounds
}
