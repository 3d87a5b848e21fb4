//! Proves that the product of a side and a DFA accepts nothing, from the cells that its runs reach.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use sepcert_formats::model::automaton::StateId;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::induction::{Cell, Induction};
use sepcert_formats::model::nodes::Lit;

use super::cells::{Cells, Refuter, holds_at, hull};
use super::flattened::CounterAutomaton;
use super::gauges::{Precision, Tests};
use crate::limits::{Budget, Error, Limit};

/// An induction about `product`, if this precision is enough for one.
pub fn find(
    product: &CounterAutomaton,
    formulas: &Formulas,
    tests: &Tests,
    precision: &Precision,
    budget: &Budget,
) -> Result<Option<Induction>, Error> {
    let graph = Cells::explore(product, tests.scales(&product.automaton, precision), budget)?;
    if graph.vertices.iter().any(|vertex| holds_at(formulas, product.automaton.target(vertex.state), &vertex.counters))
    {
        return Ok(None);
    }
    let mut held = vec![Vec::new(); product.automaton.states.len()];
    graph.vertices.iter().for_each(|vertex| held[vertex.state.index()].push(graph.cells[vertex.cell].clone()));
    // A transition leads the hull of some cells into the hull of their successors, so hulls are an induction too.
    let residues = |cell: &Cell| {
        let periodic = graph.gauges.iter().zip(cell).filter(|(gauge, _)| !gauge.modulus.is_zero());
        Vec::from_iter(periodic.map(|(_, range)| range.clone()))
    };
    let hulls = |cells: &Vec<Cell>| {
        let mut groups = BTreeMap::<Cell, Vec<&Cell>>::new();
        cells.iter().for_each(|cell| groups.entry(residues(cell)).or_default().push(cell));
        groups.into_values().map(|group| hull(group.into_iter())).collect()
    };
    let coarse = Vec::from_iter(held.iter().map(hulls));
    let is_coarser = coarse != held;
    match refuted(coarse, &graph, product, formulas, budget)? {
        None if is_coarser => Ok(refuted(held, &graph, product, formulas, budget)?),
        found => Ok(found),
    }
}

/// The induction in which each state has these cells, unless one has a point of the state's target.
fn refuted(
    held: Vec<Vec<Cell>>,
    graph: &Cells,
    product: &CounterAutomaton,
    formulas: &Formulas,
    budget: &Budget,
) -> Result<Option<Induction>, Limit> {
    let mut by_target = BTreeMap::<Lit, Vec<(usize, &Cell)>>::new();
    for (state, cells) in held.iter().enumerate() {
        by_target
            .entry(product.automaton.target(StateId::new(state)))
            .or_default()
            .extend(cells.iter().map(|cell| (state, cell)));
    }
    by_target.remove(&Lit::FALSE);
    let mut cells = IndexSet::<Cell, FxBuildHasher>::default();
    let mut states = vec![(Vec::new(), Vec::new()); held.len()];
    let mut refuter = Refuter::new(formulas, &graph.gauges, budget);
    for (target, entries) in by_target {
        let (owners, inner): (Vec<usize>, Vec<&Cell>) = entries.into_iter().unzip();
        for (state, around) in owners.into_iter().zip(refuter.around(target, &inner)?) {
            let Some(around) = around else { return Ok(None) };
            let around = cells.insert_full(refuter.refuted[around].clone()).0;
            if !states[state].1.contains(&around) {
                states[state].1.push(around);
            }
        }
    }
    for ((positions, _), own) in states.iter_mut().zip(held) {
        positions.extend(own.into_iter().map(|cell| cells.insert_full(cell).0));
    }
    Ok(Some(Induction { gauges: graph.gauges.clone(), cells: cells.into_iter().collect(), states }))
}
