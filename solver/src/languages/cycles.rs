//! Splits flows on the edges of a route into paths and simple cycles.

use std::collections::VecDeque;

use sepcert_formats::Int;
use sepcert_formats::model::answer::Move;

use super::route::Route;

/// For each state, the edges that leave it and are `used`.
fn outgoing(route: &Route<Move>, used: impl Fn(usize) -> bool) -> Vec<Vec<usize>> {
    let mut outgoing = vec![Vec::new(); route.states];
    for (position, edge) in route.edges.iter().enumerate().filter(|(position, _)| used(*position)) {
        outgoing[edge.from].push(position);
    }
    outgoing
}

/// A shortest path of `used` edges from the start to the end. There must be one.
pub fn shortest_path(route: &Route<Move>, used: impl Fn(usize) -> bool) -> Vec<usize> {
    let (outgoing, mut entered_by) = (outgoing(route, used), vec![None; route.states]);
    let mut queue = VecDeque::from([0]);
    while let Some(state) = queue.pop_front() {
        for &edge in &outgoing[state] {
            let to = route.edges[edge].to;
            if to != 0 && entered_by[to].is_none() {
                entered_by[to] = Some(edge);
                queue.push_back(to);
            }
        }
    }
    let back = std::iter::successors(entered_by[route.end], |&edge| entered_by[route.edges[edge].from]);
    let mut path: Vec<usize> = back.collect();
    path.reverse();
    path
}

/// Splits a non-negative circulation into simple cycles with multiplicities, at most one per
/// edge. Each cycle starts at its least edge, so that equal cycles are equal lists.
pub fn peel(route: &Route<Move>, mut flow: Vec<Int>) -> Vec<(Vec<usize>, Int)> {
    let mut outgoing = outgoing(route, |edge| flow[edge].is_positive());
    // A walk without repeats, and for each state on it the position of the edge that leaves it.
    let (mut cycles, mut walk, mut left_at) = (Vec::new(), Vec::<usize>::new(), vec![None; route.states]);
    for start in 0..outgoing.len() {
        let mut state = start;
        loop {
            while outgoing[state].pop_if(|edge| flow[*edge].is_zero()).is_some() {}
            let Some(&edge) = outgoing[state].last() else { break };
            left_at[state] = Some(walk.len());
            walk.push(edge);
            state = route.edges[edge].to;
            let Some(position) = left_at[state] else { continue };
            let mut cycle = walk.split_off(position);
            let times = cycle.iter().map(|edge| flow[*edge].clone()).min().unwrap_or_default();
            for &edge in &cycle {
                flow[edge] -= times.clone();
                left_at[route.edges[edge].from] = None;
            }
            let least = (0..cycle.len()).min_by_key(|&position| cycle[position]).unwrap_or(0);
            cycle.rotate_left(least);
            cycles.push((cycle, times));
        }
    }
    cycles
}
