//! Flows on the edges of a product as paths and simple cycles.

use std::collections::VecDeque;

use sepcert_check::product::Product;
use sepcert_formats::Int;
use sepcert_formats::model::automaton::StateId;

/// For each state, the edges that leave it and are `used`.
fn outgoing(product: &Product, used: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
    let mut outgoing = vec![Vec::new(); product.states.len()];
    for (position, edge) in product.edges.iter().enumerate().filter(|(position, _)| used(*position)) {
        outgoing[edge.from.index()].push(position);
    }
    outgoing
}

/// A shortest path of `used` edges from the start to `end`. There must be one.
pub fn shortest_path(product: &Product, end: StateId, used: impl Fn(usize) -> bool) -> Vec<usize> {
    let (outgoing, mut entered_by) = (outgoing(product, used), vec![None; product.states.len()]);
    let mut queue = VecDeque::from([0]);
    while let Some(state) = queue.pop_front() {
        for &edge in &outgoing[state] {
            let to = product.edges[edge].to.index();
            if to != 0 && entered_by[to].is_none() {
                entered_by[to] = Some(edge);
                queue.push_back(to);
            }
        }
    }
    let back = std::iter::successors(entered_by[end.index()], |&edge| entered_by[product.edges[edge].from.index()]);
    let mut path: Vec<usize> = back.collect();
    path.reverse();
    path
}

/// Splits a non-negative circulation into simple cycles with multiplicities, at most one per
/// edge. Each cycle starts at its least edge, so that equal cycles are equal lists.
pub fn peel(product: &Product, mut flow: Vec<Int>) -> Vec<(Vec<usize>, Int)> {
    let mut outgoing = outgoing(product, |edge| flow[edge].is_positive());
    // A walk without repeats, and for each state on it the position of the edge that leaves it.
    let (mut cycles, mut walk, mut left_at) = (Vec::new(), Vec::<usize>::new(), vec![None; product.states.len()]);
    for start in 0..outgoing.len() {
        let mut state = start;
        loop {
            while outgoing[state].pop_if(|edge| flow[*edge].is_zero()).is_some() {}
            let Some(&edge) = outgoing[state].last() else { break };
            left_at[state] = Some(walk.len());
            walk.push(edge);
            state = product.edges[edge].to.index();
            let Some(position) = left_at[state] else { continue };
            let mut cycle = walk.split_off(position);
            let times = cycle.iter().map(|edge| flow[*edge].clone()).min().unwrap_or_default();
            for &edge in &cycle {
                flow[edge] -= times.clone();
                left_at[product.edges[edge].from.index()] = None;
            }
            let least = (0..cycle.len()).min_by_key(|&position| cycle[position]).unwrap_or(0);
            cycle.rotate_left(least);
            cycles.push((cycle, times));
        }
    }
    cycles
}
