//! From routes to a cycle word: a short path, with cycles hung on it.
//!
//! The two directions are circulations `f` and `g` on the same edges, but they need not split into
//! the same cycles. For `M` large enough, `M * f - g` and `M * g - f` are circulations too. A cycle
//! that the first has `n` times is pumped at the rates `(M * n, n)`, one of the second at
//! `(n, M * n)`. The totals are `f` and `g` times `M * M - 1`, and no rate is 0.

use std::collections::{BTreeMap, VecDeque};

use sepcert_check::collision::Copies;
use sepcert_check::language::Automata;
use sepcert_formats::Int;
use sepcert_formats::model::answer::{Cycle, CycleWord, Move, Rays, Runs, Vector};
use sepcert_formats::model::automaton::Alphabet;

use super::cycles::{peel, shortest_path};
use super::route::{Edge, Route};
use crate::integer::linear::sparse::End;
use crate::sets::rays::JointRay;

/// Cycles, as lists of edges, each with its exponent and its rate on each side.
type Pool = BTreeMap<Vec<usize>, (Int, [Int; 2])>;

/// The rays of a query's variables, and which of those are the copies of each side.
pub struct Counts {
    pub ray: JointRay,
    pub copies: Vec<Copies>,
}

/// The certificate for `routes`, one for each group, whose counters satisfy the targets along `counts`.
pub fn cycle_word(routes: Vec<Route<Move>>, mut counts: Counts, automata: &Automata) -> CycleWord {
    let joint = |group| Move { group, letter: Some(Alphabet::JOINT), transitions: Vec::new() };
    let joined =
        routes.into_iter().enumerate().reduce(|(group, all), (next, route)| (next, all.then(joint(group), route)));
    let ((_, route), sides) = (joined.expect("a language has a group"), counts.copies.len());
    let rates = [0, 1].map(|side| Vec::from_iter(route.edges.iter().map(|edge| edge.times.rates[side].clone())));
    let mut pool = pumped_cycles(&route, &rates, &mut counts.ray.direction);
    let mut flows = vec![vec![Int::ZERO; route.edges.len()]; sides];
    for (cycle, (_, rates)) in &pool {
        for (flow, rate) in flows.iter_mut().zip(rates) {
            cycle.iter().for_each(|edge| flow[*edge] += rate.clone());
        }
    }
    let mut rest = Vec::from_iter(route.edges.iter().map(|edge| edge.times.origin.clone()));
    let mut skeleton = shortest_path(&route, |edge| rest[edge].is_positive() || flows[0][edge].is_positive());
    skeleton.iter().for_each(|edge| rest[*edge] -= Int::ONE);
    add_fixed_cycles(&route, rest, &flows[0], &mut pool);
    unroll(&route, &mut skeleton, &mut pool);
    let cycles = hang(&route, &skeleton, pool, sides);

    let targets = targets(&route, &skeleton, &flows, &counts, automata);
    let bi_cancelable = Vec::from_iter((0..route.edges.len()).filter(|&edge| flows[0][edge].is_positive()));
    let flows = flows.iter().map(|flow| bi_cancelable.iter().map(|edge| flow[*edge].clone()).collect()).collect();
    let moves = route.edges.into_iter().map(|edge| edge.step).collect();
    CycleWord { runs: Runs::Each, moves, skeleton, cycles, bi_cancelable, flows, targets }
}

/// The rays of the counters in the constraints, and in the targets where the `skeleton` ends.
fn targets(route: &Route<Move>, skeleton: &[usize], flows: &[Vec<Int>], counts: &Counts, automata: &Automata) -> Rays {
    let groups = Vec::from_iter((0..automata.languages[0].groups.len()).map(|group| automata.group(group)));
    let mut ends = Vec::from_iter(groups.iter().map(|group| Vec::from_iter(group.iter().map(|(_, own)| own.initial))));
    for step in skeleton.iter().map(|&edge| &route.edges[edge].step) {
        for ((end, position), (_, automaton)) in
            ends[step.group].iter_mut().zip(&step.transitions).zip(&groups[step.group])
        {
            *end = position.map_or(*end, |position| automaton.transitions[position].to);
        }
    }
    let (mut formulas, mut holds) = (automata.formulas.clone(), Vec::new());
    for (language, negated) in automata.sides() {
        let members = groups.iter().flatten().zip(ends.iter().flatten()).filter(|((owner, _), _)| *owner == language);
        let accepted = members.map(|((_, automaton), end)| automaton.target(*end));
        let accepted = accepted.chain([automata.languages[language].constraint]).collect();
        holds.push(formulas.nodes.and(accepted).negated_if(negated));
    }
    let mut rays = counts.ray.certificate(&formulas, &counts.copies, &holds);
    // The counters are read off the word, since the query may have left some of them out.
    for (side, (language, _)) in automata.sides().into_iter().enumerate() {
        let (mut origin, mut direction) = (Vector::new(), Vector::new());
        for (Edge { step, times, .. }, flow) in route.edges.iter().zip(&flows[side]) {
            let own = step.transitions.iter().zip(&groups[step.group]).filter(|(_, (owner, _))| *owner == language);
            let taken = own.filter_map(|(&position, (_, automaton))| Some(&automaton.transitions[position?]));
            for (counter, amount) in taken.flat_map(|transition| &transition.update) {
                *origin.entry(*counter).or_default() += amount * &times.origin;
                *direction.entry(*counter).or_default() += amount * flow;
            }
        }
        for (counter, start) in origin.into_iter().filter(|(_, start)| !start.is_zero()) {
            let is_shared = formulas.variables[counter].is_shared();
            if is_shared { &mut rays.origin } else { &mut rays.sides[side].locals }.insert(counter, start);
        }
        rays.sides[side].direction.extend(direction.into_iter().filter(|(_, step)| !step.is_zero()));
    }
    rays
}

/// Cycles whose rates add up to a multiple of `flows`. Scales `direction` by that multiple.
fn pumped_cycles(route: &Route<Move>, flows: &[Vec<Int>; 2], direction: &mut [Int]) -> Pool {
    if let Some(pool) = (0..2).find_map(|first| common_cycles(route, flows, first)) {
        return pool;
    }
    let pairs = || flows[0].iter().zip(&flows[1]).filter(|(f, _)| f.is_positive());
    let ratios = pairs().map(|(f, g)| End::Lower.round(f.max(g), f.min(g)));
    let factor = ratios.fold(Int::from(2), Int::max);
    let mut pool = Pool::new();
    for (own, other) in [(0, 1), (1, 0)] {
        let surplus = flows[own].iter().zip(&flows[other]).map(|(own, other)| &factor * own - other);
        for (cycle, times) in peel(route, surplus.collect()) {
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
fn common_cycles(route: &Route<Move>, flows: &[Vec<Int>; 2], first: usize) -> Option<Pool> {
    let (mut rest, mut pool) = (flows.clone(), Pool::new());
    for (cycle, times) in peel(route, flows[first].clone()) {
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
fn add_fixed_cycles(route: &Route<Move>, rest: Vec<Int>, flow: &[Int], pool: &mut Pool) {
    let deficits = rest.iter().zip(flow).filter(|(rest, _)| rest.is_negative());
    let borrowed = deficits.map(|(rest, flow)| End::Lower.round(&-rest, flow)).max().unwrap_or_default();
    pool.values_mut().for_each(|(exponent, rates)| *exponent -= &borrowed * &rates[0]);
    for (cycle, times) in peel(route, rest.iter().zip(flow).map(|(rest, flow)| rest + &borrowed * flow).collect()) {
        pool.entry(cycle).or_default().0 += times;
    }
}

/// Moves one turn of some cycles into the skeleton, until that touches every cycle.
fn unroll(route: &Route<Move>, skeleton: &mut Vec<usize>, pool: &mut Pool) {
    let source = |edge: &usize| route.edges[*edge].from;
    let mut cycles: Vec<_> = pool.iter_mut().collect();
    // For each state off the skeleton, the cycles through it.
    let mut through = vec![Vec::new(); route.states];
    for (position, (cycle, _)) in cycles.iter().enumerate() {
        cycle.iter().for_each(|edge| through[source(edge)].push(position));
    }
    let (mut touched, mut queue) = (vec![false; cycles.len()], VecDeque::new());
    let mut reached: Vec<usize> = states_along(route, skeleton).collect();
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
                states_along(route, skeleton).position(|other| other == state).expect("the state is on the skeleton");
            skeleton.splice(at..at, starting_at(route, cycle, state));
            reached.extend(cycle.iter().map(source));
        }
    }
}

/// The cycles that are taken at all, each at the first of its states along the skeleton.
fn hang(route: &Route<Move>, skeleton: &[usize], pool: Pool, sides: usize) -> Vec<Cycle> {
    let mut first_visit = vec![usize::MAX; route.states];
    states_along(route, skeleton)
        .enumerate()
        .for_each(|(after, state)| first_visit[state] = first_visit[state].min(after));
    let taken = pool.into_iter().filter(|(_, (exponent, rates))| exponent.is_positive() || rates[0].is_positive());
    let hung = taken.map(|(cycle, (exponent, rates))| {
        let states = cycle.iter().map(|edge| route.edges[*edge].from);
        let state = states.min_by_key(|state| first_visit[*state]).expect("a cycle has an edge");
        Cycle {
            after: first_visit[state],
            moves: starting_at(route, &cycle, state),
            exponent,
            rates: rates[..sides].to_vec(),
        }
    });
    let mut cycles: Vec<Cycle> = hung.collect();
    cycles.sort_by_key(|cycle| cycle.after);
    cycles
}

fn states_along(route: &Route<Move>, path: &[usize]) -> impl Iterator<Item = usize> {
    [0].into_iter().chain(path.iter().map(|edge| route.edges[*edge].to))
}

fn starting_at(route: &Route<Move>, cycle: &[usize], state: usize) -> Vec<usize> {
    let start = cycle.iter().position(|edge| route.edges[*edge].from == state).expect("the cycle has the state");
    [&cycle[start..], &cycle[..start]].concat()
}
