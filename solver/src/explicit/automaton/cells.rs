//! The runs of an automaton with counters, as a finite graph: each vertex is a state with a cell of the counters.
//!
//! Every run has a path in it. A path need not be a run, where a threshold has hidden the value of a counter.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use sepcert_check::induction::{bounds, reading};
use sepcert_formats::Int;
use sepcert_formats::model::automaton::StateId;
use sepcert_formats::model::formulas::{Formulas, Sort};
use sepcert_formats::model::induction::{Cell, Gauge};
use sepcert_formats::model::linear::{Sum, Terms, collect};
use sepcert_formats::model::nodes::Lit;

use super::flattened::CounterAutomaton;
use super::gauges::Scale;
use crate::limits::{Budget, Error, Limit, too_large};
use crate::queries::evaluation::Evaluation;
use crate::queries::oracle::{Oracle, Point, Reply};
use crate::queries::substitution::fresh_local;

/// The most vertices.
const MOST_VERTICES: usize = 1_000_000;
/// The ticks for one transition and one gauge.
const MOVE: u64 = 25;

pub struct Vertex {
    pub state: StateId,
    /// A position in [`Cells::cells`].
    pub cell: usize,
    /// The counters of one run that leads here.
    pub counters: Terms,
    /// The position of each transition that leaves the state, and the vertex that it leads to.
    pub moves: Vec<(usize, usize)>,
}

pub struct Cells {
    pub gauges: Vec<Gauge>,
    pub cells: IndexSet<Cell, FxBuildHasher>,
    /// The first is the start.
    pub vertices: Vec<Vertex>,
    /// Whether a longer reach would have told more.
    pub is_cut: bool,
}

impl Cells {
    pub fn explore(side: &CounterAutomaton, scales: Vec<Scale>, budget: &Budget) -> Result<Cells, Error> {
        let automaton = &side.automaton;
        let outgoing = automaton.outgoing();
        let mut graph = Cells { gauges: Vec::new(), cells: IndexSet::default(), vertices: Vec::new(), is_cut: false };
        let mut numbers = FxHashMap::default();
        let origin = vec![(Some(Int::ZERO), Some(Int::ZERO)); scales.len()];
        let start = graph.next(&scales, &origin, None, automaton.initial);
        numbers.insert((automaton.initial, start), 0);
        graph.vertices.push(Vertex {
            state: automaton.initial,
            cell: start,
            counters: Terms::new(),
            moves: Vec::new(),
        });
        let mut explored = 0;
        while let Some(&Vertex { state, cell, .. }) = graph.vertices.get(explored) {
            let leaving = &outgoing[state.index()];
            budget.spend(MOVE * (leaving.len() * (2 + scales.len())) as u64)?;
            let cell = graph.cells[cell].clone();
            for &position in leaving {
                let transition = &automaton.transitions[position];
                let cell = graph.next(&scales, &cell, Some(position), transition.to);
                let next = *numbers.entry((transition.to, cell)).or_insert(graph.vertices.len());
                if next == graph.vertices.len() {
                    let counters = collect([&graph.vertices[explored].counters[..], &transition.update].concat());
                    graph.vertices.push(Vertex { state: transition.to, cell, counters, moves: Vec::new() });
                }
                graph.vertices[explored].moves.push((position, next));
            }
            if graph.vertices.len() > MOST_VERTICES {
                return Err(too_large(format!("its counters fall into more than {MOST_VERTICES} cases")));
            }
            explored += 1;
        }
        Ok(Cells { gauges: scales.into_iter().map(|scale| scale.gauge).collect(), ..graph })
    }

    fn next(&mut self, scales: &[Scale], cell: &Cell, transition: Option<usize>, state: StateId) -> usize {
        let range = |(scale, range): (&Scale, _)| {
            let (next, is_cut) = scale.next(range, transition, state.index());
            self.is_cut |= is_cut;
            next
        };
        let next = scales.iter().zip(cell).map(range).collect();
        self.cells.insert_full(next).0
    }

    /// For each vertex, whether its cell has a point of the target of its state.
    pub fn accepting(&self, side: &CounterAutomaton, formulas: &Formulas, budget: &Budget) -> Result<Vec<bool>, Limit> {
        let mut accepting = vec![false; self.vertices.len()];
        let mut doubtful = BTreeMap::<Lit, Vec<usize>>::new();
        for (position, vertex) in self.vertices.iter().enumerate() {
            match side.automaton.target(vertex.state) {
                Lit::FALSE => {}
                target if holds_at(formulas, target, &vertex.counters) => accepting[position] = true,
                target => doubtful.entry(target).or_default().push(position),
            }
        }
        let mut refuter = Refuter::new(formulas, &self.gauges, budget);
        for (target, vertices) in doubtful {
            let cells = Vec::from_iter(vertices.iter().map(|&vertex| &self.cells[self.vertices[vertex].cell]));
            for (vertex, around) in vertices.into_iter().zip(refuter.around(target, &cells)?) {
                accepting[vertex] = around.is_none();
            }
        }
        Ok(accepting)
    }
}

/// Whether `formula` holds of `counters`, with 0 for all other variables.
pub fn holds_at(formulas: &Formulas, formula: Lit, counters: &Terms) -> bool {
    let mut point = Point::default();
    counters.iter().for_each(|(var, value)| point.set(*var, value.clone()));
    Evaluation::at(&point).holds(formulas, formula)
}

/// The least cell that has all `cells`, of which there must be one.
pub fn hull<'a>(mut cells: impl Iterator<Item = &'a Cell>) -> Cell {
    let mut hull = cells.next().cloned().unwrap_or_default();
    for cell in cells {
        for ((least, most), (low, high)) in hull.iter_mut().zip(cell) {
            *least = least.take().min(low.clone());
            *most = most.take().zip(high.clone()).map(|(most, high)| most.max(high));
        }
    }
    hull
}

/// Finds large cells in which a target is false, so that one refutation serves many small ones.
pub struct Refuter<'a> {
    table: Formulas,
    gauges: &'a [Gauge],
    readings: Vec<Sum>,
    budget: &'a Budget,
    pub refuted: Vec<Cell>,
}

impl<'a> Refuter<'a> {
    pub fn new(formulas: &Formulas, gauges: &'a [Gauge], budget: &'a Budget) -> Refuter<'a> {
        let mut table = formulas.clone();
        let readings = gauges.iter().map(|gauge| reading(gauge, fresh_local(&mut table, Sort::Int))).collect();
        Refuter { table, gauges, readings, budget, refuted: Vec::new() }
    }

    /// For each of the `cells` that has no point of `target`, the position of such a large one around it.
    pub fn around(&mut self, target: Lit, cells: &[&Cell]) -> Result<Vec<Option<usize>>, Limit> {
        let mut oracle = Oracle::new(&self.table, target, self.budget);
        let first = self.refuted.len();
        let mut found = vec![None; cells.len()];
        let mut open = vec![Vec::from_iter(0..cells.len())];
        while let Some(mut group) = open.pop() {
            self.budget.spend((group.len() * (1 + self.gauges.len()) * (4 + self.refuted.len() - first)) as u64)?;
            group.retain(|&at| {
                found[at] = (first..self.refuted.len()).rfind(|&outer| self.is_within(cells[at], &self.refuted[outer]));
                found[at].is_none()
            });
            let Some(&one) = group.first() else { continue };
            let whole = hull(group.iter().map(|&at| cells[at]));
            let is_single = whole == *cells[one] && group.iter().all(|&at| cells[at] == cells[one]);
            if self.refute(&mut oracle, whole)? {
                group.iter().for_each(|&at| found[at] = Some(self.refuted.len() - 1));
            } else if !is_single {
                group.sort_by_key(|&at| cells[at]);
                open.push(group.split_off(group.len() / 2));
                open.push(group);
            }
        }
        Ok(found)
    }

    fn is_within(&self, cell: &Cell, outer: &Cell) -> bool {
        self.gauges.iter().zip(cell.iter().zip(outer)).all(|(gauge, (own, other))| gauge.leads(own, &Int::ZERO, other))
    }

    /// Keeps `cell` without the bounds that do not matter, and says so, if the oracle has no point in it.
    fn refute(&mut self, oracle: &mut Oracle, mut cell: Cell) -> Result<bool, Limit> {
        oracle.refresh();
        let bounds = bounds(&cell, &self.readings, &mut self.table.nodes);
        let Reply::Unsat(needed) = oracle.ask(&self.table, &bounds, u64::MAX)? else { return Ok(false) };
        for (end, needed) in cell.iter_mut().flat_map(|(low, high)| [low, high]).zip(needed) {
            end.take_if(|_| !needed);
        }
        self.refuted.push(cell);
        Ok(true)
    }
}
