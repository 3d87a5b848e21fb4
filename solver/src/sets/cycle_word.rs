//! From rays over edge counts to a cycle word.
//!
//! The two directions are circulations `f` and `g` on the same edges, but they need not split into
//! the same cycles. For `M` large enough, `M * f - g` and `M * g - f` are circulations too. A cycle
//! that the first has `n` times is pumped at the rates `(M * n, n)`, one of the second at
//! `(n, M * n)`. The totals are `f` and `g` times `M * M - 1`, and no rate is 0.

use std::collections::{BTreeMap, VecDeque};

use sepcert_check::collision::Query;
use sepcert_check::language::Automata;
use sepcert_check::product::{Edge, Product};
use sepcert_formats::Int;
use sepcert_formats::model::answer::{Cycle, CycleWord, Move};
use sepcert_formats::model::automaton::{Label, Letter};
use sepcert_formats::model::linear::Var;

use super::cycles::{peel, shortest_path};
use super::rays::JointRay;
use crate::integer::linear::sparse::End;

/// Cycles, as lists of edges, each with its exponent and its rate on each side.
type Pool = BTreeMap<Vec<usize>, (Int, [Int; 2])>;

/// The certificate for `ray`, whose query is that of the sides of `automata`.
pub fn cycle_word(mut ray: JointRay, query: &Query, automata: &Automata) -> CycleWord {
    let graph = query.sides.graph.as_ref().expect("the sides of automata have a graph");
    let (product, sides) = (&graph.product, automata.sides.len());
    let (edge_counts, exit_counts) = graph.counts.split_at(product.edges.len());
    let on_side = |values: &[Int], side: usize, counts: &[Var]| -> Vec<Int> {
        counts.iter().map(|count| values[query.copies[side][count].index()].clone()).collect()
    };
    let flows = [0, sides - 1].map(|side| on_side(&ray.direction, side, edge_counts));
    let mut pool = pumped_cycles(product, &flows, &mut ray.direction);
    let flows: Vec<_> = (0..sides).map(|side| on_side(&ray.direction, side, edge_counts)).collect();

    let exit = on_side(&ray.origin, 0, exit_counts).iter().position(Int::is_positive).expect("a run has an exit");
    let (end, mut rest) = (graph.exits[exit], on_side(&ray.origin, 0, edge_counts));
    let mut skeleton = shortest_path(product, end, |edge| rest[edge].is_positive() || flows[0][edge].is_positive());
    skeleton.iter().for_each(|edge| rest[*edge] -= Int::ONE);
    add_fixed_cycles(product, rest, &flows[0], &mut pool);
    unroll(product, &mut skeleton, &mut pool);
    let mut cycles = hang(product, &skeleton, pool, sides);

    let mut edges: Vec<usize> = cycles.iter().flat_map(|cycle| &cycle.moves).chain(&skeleton).copied().collect();
    edges.sort_unstable();
    edges.dedup();
    for edge in cycles.iter_mut().flat_map(|cycle| &mut cycle.moves).chain(&mut skeleton) {
        *edge = edges.partition_point(|other| other < edge);
    }
    let bi_cancelable: Vec<usize> = (0..edges.len()).filter(|&step| flows[0][edges[step]].is_positive()).collect();
    let targets =
        automata.sides.iter().zip(product.states[end.index()]).map(|(side, state)| side.automaton.target(state));
    let counters: Vec<&[Var]> = automata.sides.iter().map(|side| &side.counters[..]).collect();
    CycleWord {
        moves: edges.iter().map(|edge| as_move(&product.edges[*edge], automata)).collect(),
        skeleton,
        cycles,
        flows: flows.iter().map(|flow| bi_cancelable.iter().map(|step| flow[edges[*step]].clone()).collect()).collect(),
        bi_cancelable,
        targets: ray.certificate(query, &targets.collect::<Vec<_>>(), &counters),
    }
}

/// Cycles whose rates add up to a multiple of `flows`. Scales `direction` by that multiple.
fn pumped_cycles(product: &Product, flows: &[Vec<Int>; 2], direction: &mut [Int]) -> Pool {
    if let Some(pool) = (0..2).find_map(|first| common_cycles(product, flows, first)) {
        return pool;
    }
    let pairs = || flows[0].iter().zip(&flows[1]).filter(|(f, _)| f.is_positive());
    let ratios = pairs().map(|(f, g)| End::Lower.round(f.max(g), f.min(g)));
    let factor = ratios.fold(Int::from(2), Int::max);
    let mut pool = Pool::new();
    for (own, other) in [(0, 1), (1, 0)] {
        let surplus = flows[own].iter().zip(&flows[other]).map(|(own, other)| &factor * own - other);
        for (cycle, times) in peel(product, surplus.collect()) {
            let (_, rates) = pool.entry(cycle).or_default();
            rates[own] += &factor * &times;
            rates[other] += times;
        }
    }
    let multiple = &factor * &factor - Int::ONE;
    direction.iter_mut().for_each(|step| *step = &*step * &multiple);
    let mut numbers: Vec<&mut Int> = pool.values_mut().flat_map(|(_, rates)| rates).chain(direction).collect();
    let common = numbers.iter().fold(Int::ZERO, |common, number| common.gcd(number)).max(Int::ONE);
    numbers.iter_mut().for_each(|number| **number = number.div_floor(&common));
    pool
}

/// The cycles of the flow `first`, if the other flow is a positive combination of them too.
fn common_cycles(product: &Product, flows: &[Vec<Int>; 2], first: usize) -> Option<Pool> {
    let (mut rest, mut pool) = (flows.clone(), Pool::new());
    for (cycle, times) in peel(product, flows[first].clone()) {
        // No later cycle has the edge that this one uses up, so that edge fixes both rates.
        let used_up = *cycle.iter().find(|edge| rest[first][**edge] == times)?;
        let rates = [0, 1].map(|side| rest[side][used_up].clone());
        for (flow, rate) in rest.iter_mut().zip(&rates) {
            cycle.iter().for_each(|edge| flow[*edge] -= rate.clone());
        }
        pool.insert(cycle, (Int::ZERO, Some(rates).filter(|rates| rates.iter().all(Int::is_positive))?));
    }
    rest.iter().flatten().all(Int::is_zero).then_some(pool)
}

/// Adds exponents that sum to the circulation `rest`, which is negative only where `flow`, the sum
/// of the first side's rates, is positive. A pumped cycle may get a negative exponent.
fn add_fixed_cycles(product: &Product, rest: Vec<Int>, flow: &[Int], pool: &mut Pool) {
    let deficits = rest.iter().zip(flow).filter(|(rest, _)| rest.is_negative());
    let borrowed = deficits.map(|(rest, flow)| End::Lower.round(&-rest, flow)).max().unwrap_or_default();
    pool.values_mut().for_each(|(exponent, rates)| *exponent -= &borrowed * &rates[0]);
    for (cycle, times) in peel(product, rest.iter().zip(flow).map(|(rest, flow)| rest + &borrowed * flow).collect()) {
        pool.entry(cycle).or_default().0 += times;
    }
}

/// Moves one turn of some cycles into the skeleton, until that touches every cycle.
fn unroll(product: &Product, skeleton: &mut Vec<usize>, pool: &mut Pool) {
    let source = |edge: &usize| product.edges[*edge].from.index();
    let mut cycles: Vec<_> = pool.iter_mut().collect();
    // For each state off the skeleton, the cycles through it.
    let mut through = vec![Vec::new(); product.states.len()];
    for (position, (cycle, _)) in cycles.iter().enumerate() {
        cycle.iter().for_each(|edge| through[source(edge)].push(position));
    }
    let (mut touched, mut queue) = (vec![false; cycles.len()], VecDeque::new());
    let mut reached: Vec<usize> = states_along(product, skeleton).collect();
    loop {
        for state in reached.drain(..) {
            let untouched = through[state].drain(..).filter(|cycle| !std::mem::replace(&mut touched[*cycle], true));
            queue.extend(untouched.map(|cycle| (cycle, state)));
        }
        let Some((position, state)) = queue.pop_front() else { return };
        let (cycle, (exponent, _)) = &mut cycles[position];
        if cycle.iter().flat_map(|edge| &through[source(edge)]).any(|other| !touched[*other]) {
            *exponent -= Int::ONE;
            let at =
                states_along(product, skeleton).position(|other| other == state).expect("the state is on the skeleton");
            skeleton.splice(at..at, starting_at(product, cycle, state));
            reached.extend(cycle.iter().map(source));
        }
    }
}

/// The cycles that are taken at all, each at the first of its states along the skeleton.
fn hang(product: &Product, skeleton: &[usize], pool: Pool, sides: usize) -> Vec<Cycle> {
    let mut first_visit = vec![usize::MAX; product.states.len()];
    states_along(product, skeleton)
        .enumerate()
        .for_each(|(after, state)| first_visit[state] = first_visit[state].min(after));
    let taken = pool.into_iter().filter(|(_, (exponent, rates))| exponent.is_positive() || rates[0].is_positive());
    let hung = taken.map(|(cycle, (exponent, rates))| {
        let states = cycle.iter().map(|edge| product.edges[*edge].from.index());
        let state = states.min_by_key(|state| first_visit[*state]).expect("a cycle has an edge");
        Cycle {
            after: first_visit[state],
            moves: starting_at(product, &cycle, state),
            exponent,
            rates: rates[..sides].to_vec(),
        }
    });
    let mut cycles: Vec<Cycle> = hung.collect();
    cycles.sort_by_key(|cycle| cycle.after);
    cycles
}

fn states_along(product: &Product, path: &[usize]) -> impl Iterator<Item = usize> {
    [0].into_iter().chain(path.iter().map(|edge| product.edges[*edge].to.index()))
}

fn starting_at(product: &Product, cycle: &[usize], state: usize) -> Vec<usize> {
    let start =
        cycle.iter().position(|edge| product.edges[*edge].from.index() == state).expect("the cycle has the state");
    [&cycle[start..], &cycle[..start]].concat()
}

/// The edge's transitions with a letter that they all read: one that prints well, if there is one.
fn as_move(edge: &Edge, automata: &Automata) -> Move {
    let mut labels = automata
        .sides
        .iter()
        .zip(edge.transitions)
        .filter_map(|(side, position)| Some(&side.automaton.transitions[position?].label));
    let common = labels.try_fold(edge.label.clone(), |common, label| common.meet(label));
    let letter = common.and_then(|common| {
        let preferred = [('a' as Letter, 'z' as Letter), ('!' as Letter, '~' as Letter), (0, Letter::MAX)];
        preferred.into_iter().find_map(|range| Some(common.meet(&Label(vec![range]))?.0[0].0))
    });
    Move { letter, transitions: edge.transitions[..automata.sides.len()].to_vec() }
}
