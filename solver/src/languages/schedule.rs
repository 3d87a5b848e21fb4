//! From the counts of each block to one walk of all blocks of a group.
//!
//! The blocks advance together. Each offers the arcs that it still has to take and can take now, and any
//! letter that all of them offer is read, as often as it can be at once. If no block goes round a cycle, and
//! those that care about letters are split and violate no prefix lemma, no choice leads to a dead end: the
//! block that moves on first has no more of any letter left than the others. Cycles may lead to one.

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_check::collision::Query;
use sepcert_check::graph::{Block, Graph};
use sepcert_formats::Int;
use sepcert_formats::model::automaton::{Letter, StateId};
use sepcert_formats::model::linear::{Terms, Var};

use super::letters::readable;
use super::plan::{Plan, group_letters};
use super::route::{Amount, Edge, JointArc, Route};
use crate::sets::rays::JointRay;

/// How many steps a walk may take for each arc that its blocks use, before their cycles count as at fault.
const STEPS_PER_ARC: usize = 200;

/// Why some counts gave no walk.
pub enum Obstacle {
    /// This combination of counts grows on one side only, so the sides disagree on what comes first.
    Uneven(Terms),
    /// These blocks of one group have no letter to go on with.
    Stuck(Vec<usize>),
}

/// A route for each group, with the counts of `ray`. Only the blocks that are `split` go by their shares.
pub fn schedule(query: &Query, plan: &Plan, split: &[bool], ray: &JointRay) -> Result<Vec<Route>, Obstacle> {
    let graph = query.sides.graph.as_ref().expect("the sides of languages have a graph");
    let amount = |var: Var| {
        let copies = [0, query.copies.len() - 1].map(|side| query.copies[side][&var].index());
        let mut amount = Amount::fixed(ray.origin[copies[0]].clone());
        amount.rates = copies.map(|copy| ray.direction[copy].clone());
        amount.form.extend(amount.is_pumped().then_some((var, Int::ONE)));
        amount
    };
    let route = |group: usize| match &graph.blocks[graph.blocks_of(group)] {
        [only] => Ok(route_of(only, amount)),
        _ => Walk::new(graph, group, plan, split, amount).finish(),
    };
    (0..plan.len()).map(route).collect()
}

/// The counts of a block that is alone in its group are a route already.
fn route_of(block: &Block, amount: impl Fn(Var) -> Amount) -> Route {
    let local = |state: StateId| state.index() - block.states.start;
    let mut route = Route { states: block.states.len(), edges: Vec::new(), end: 0 };
    for (position, arc) in block.arcs.iter().enumerate() {
        let (from, times) = (local(arc.from), amount(arc.count));
        match arc.to {
            _ if times.is_zero() => {}
            None => route.end = from,
            Some(to) => {
                let step = JointArc { letter: readable(&arc.label), arcs: vec![Some(position)] };
                route.edges.push(Edge { from, to: local(to), step, times });
            }
        }
    }
    route
}

/// One block on its way.
struct Runner<'a> {
    position: usize,
    block: &'a Block,
    is_split: bool,
    state: StateId,
    /// The positions of the arcs that the counts use.
    used: Vec<usize>,
}

/// An arc, and the variables that taking it draws on: its count, and perhaps a share.
type Offer = (usize, Vec<Var>);

struct Walk<'a> {
    runners: Vec<Runner<'a>>,
    /// If any block is split, the position of a letter here is its class.
    letters: Vec<Letter>,
    /// What is left of each count and share that was not 0.
    left: FxHashMap<Var, Amount>,
    route: Route,
    /// The states of the route, by those of the blocks, and its edges.
    states: FxHashMap<Vec<StateId>, usize>,
    edges: FxHashMap<(usize, JointArc), usize>,
    /// The single steps since the last repeated one: each edge, and the variables that it drew on.
    trail: Vec<(usize, Vec<Var>)>,
}

impl<'a> Walk<'a> {
    fn new(graph: &'a Graph, group: usize, plan: &Plan, split: &[bool], amount: impl Fn(Var) -> Amount) -> Walk<'a> {
        let (mut runners, mut left) = (Vec::new(), FxHashMap::default());
        for position in graph.blocks_of(group) {
            let (block, is_split) = (&graph.blocks[position], split[position]);
            let used = Vec::from_iter((0..block.arcs.len()).filter(|&arc| !amount(block.arcs[arc].count).is_zero()));
            for arc in used.iter().map(|&arc| &block.arcs[arc]) {
                let shares = arc.shares.iter().filter(|_| is_split).map(|&(_, share)| share);
                left.extend(shares.chain([arc.count]).map(|var| (var, amount(var))));
            }
            runners.push(Runner { position, block, is_split, state: StateId::new(block.states.start), used });
        }
        let letters = match &plan[group].classes[..] {
            [] | [_] => group_letters(graph, group),
            classes => classes.iter().filter_map(readable).collect(),
        };
        let states = FxHashMap::from_iter([(runners.iter().map(|runner| runner.state).collect(), 0)]);
        let route = Route { states: 1, edges: Vec::new(), end: 0 };
        Walk { runners, letters, left, route, states, edges: FxHashMap::default(), trail: Vec::new() }
    }

    fn finish(mut self) -> Result<Route, Obstacle> {
        for _ in 0..=STEPS_PER_ARC * self.left.len() {
            let ready = Vec::from_iter(self.runners.iter().map(|runner| self.ready(runner)));
            if ready.iter().all(Vec::is_empty) {
                return Ok(self.route);
            }
            let (letter, offers) = self.choose(&ready)?;
            self.take(letter, offers)?;
        }
        Err(Obstacle::Stuck(self.most_travelled()))
    }

    fn is_left(&self, var: Var) -> bool {
        !self.left[&var].is_zero()
    }

    /// The edges that `runner` can take now, after which it can still reach all that is left.
    fn ready(&self, runner: &Runner) -> Vec<usize> {
        let arcs = &runner.block.arcs;
        let open = Vec::from_iter(runner.used.iter().copied().filter(|&arc| self.is_left(arcs[arc].count)));
        let keeps_connected = |taken: usize, to: StateId| {
            let Amount { origin, rates, .. } = &self.left[&arcs[taken].count];
            let is_last = origin.is_one() && rates[0].is_zero();
            let mut unreached = Vec::from_iter(open.iter().copied().filter(|&arc| arc != taken || !is_last));
            let (mut frontier, mut seen) = (vec![to], FxHashSet::from_iter([to]));
            while let Some(state) = frontier.pop() {
                let leaving = unreached.extract_if(.., |arc| arcs[*arc].from == state);
                frontier.extend(leaving.filter_map(|arc| arcs[arc].to).filter(|next| seen.insert(*next)));
            }
            unreached.is_empty()
        };
        let can_take = |arc: usize| arcs[arc].to.is_some_and(|to| to == runner.state || keeps_connected(arc, to));
        open.iter().copied().filter(|&arc| arcs[arc].from == runner.state && can_take(arc)).collect()
    }

    /// How `runner` reads the letter at `class` with one of its `ready` arcs, if it can.
    fn offer(&self, runner: &Runner, ready: &[usize], class: usize) -> Option<Offer> {
        ready.iter().find_map(|&position| {
            let arc = &runner.block.arcs[position];
            if !runner.is_split || arc.shares.len() < 2 {
                return arc.label.contains(self.letters[class]).then(|| (position, vec![arc.count]));
            }
            let (_, share) = arc.shares.iter().find(|&&(read, share)| read == class && self.is_left(share))?;
            Some((position, vec![arc.count, *share]))
        })
    }

    /// A silent step of one block if there is one, and else a letter that all of them read.
    fn choose(&self, ready: &[Vec<usize>]) -> Result<(Option<Letter>, Vec<Option<Offer>>), Obstacle> {
        for (position, (runner, ready)) in self.runners.iter().zip(ready).enumerate() {
            if let Some(&arc) = ready.iter().find(|&&arc| runner.block.arcs[arc].label.is_silent()) {
                let mut offers = vec![None; self.runners.len()];
                offers[position] = Some((arc, vec![runner.block.arcs[arc].count]));
                return Ok((None, offers));
            }
        }
        let offer = |runner: usize, class| self.offer(&self.runners[runner], &ready[runner], class);
        let common = |runners: &[usize]| {
            (0..self.letters.len()).find(|&class| runners.iter().all(|&runner| offer(runner, class).is_some()))
        };
        let mut at_fault = Vec::from_iter(0..self.runners.len());
        if let Some(class) = common(&at_fault) {
            return Ok((Some(self.letters[class]), at_fault.iter().map(|&runner| offer(runner, class)).collect()));
        }
        for runner in (0..self.runners.len()).rev() {
            let others = Vec::from_iter(at_fault.iter().copied().filter(|&other| other != runner));
            if !others.is_empty() && common(&others).is_none() {
                at_fault = others;
            }
        }
        Err(Obstacle::Stuck(at_fault.into_iter().map(|runner| self.runners[runner].position).collect()))
    }

    /// Takes the offers once or, if they are all loops, until one of them is used up.
    fn take(&mut self, letter: Option<Letter>, offers: Vec<Option<Offer>>) -> Result<(), Obstacle> {
        let (mut arcs, mut drawn) = (Vec::new(), Vec::new());
        for (runner, offer) in self.runners.iter_mut().zip(offers) {
            arcs.push(offer.as_ref().map(|(arc, _)| *arc));
            let Some((arc, vars)) = offer else { continue };
            let arc = &runner.block.arcs[arc];
            if arc.to != Some(arc.from) && self.left[&arc.count].is_pumped() {
                return Err(Obstacle::Stuck(vec![runner.position]));
            }
            runner.state = arc.to.expect("an exit is never offered");
            drawn.extend(vars);
        }
        let (from, fresh) = (self.route.end, self.states.len());
        let to = *self.states.entry(self.runners.iter().map(|runner| runner.state).collect()).or_insert(fresh);
        (self.route.states, self.route.end) = (self.states.len(), to);
        let edge = *self.edges.entry((from, JointArc { letter, arcs })).or_insert_with_key(|(_, step)| {
            self.route.edges.push(Edge { from, to, step: step.clone(), times: Amount::default() });
            self.route.edges.len() - 1
        });
        if from != to {
            self.draw(edge, &drawn, &Amount::fixed(Int::ONE));
            self.trail.push((edge, drawn));
            self.repeat_cycle();
            return Ok(());
        }
        let mut least = &self.left[&drawn[0]];
        for amount in drawn.iter().map(|var| &self.left[var]) {
            if amount.compare(least).map_err(Obstacle::Uneven)?.is_lt() {
                least = amount;
            }
        }
        self.draw(edge, &drawn, &least.clone());
        Ok(())
    }

    fn draw(&mut self, edge: usize, vars: &[Var], times: &Amount) {
        self.route.edges[edge].times.add(&Int::ONE, times);
        vars.iter().for_each(|var| self.left.entry(*var).or_default().add(&Int::MINUS_ONE, times));
    }

    /// If the trail has come back to a state, goes round that cycle as often as leaves something of every count.
    fn repeat_cycle(&mut self) {
        let is_start = |(edge, _): &(usize, Vec<Var>)| self.route.edges[*edge].from == self.route.end;
        let Some(start) = self.trail.iter().rposition(is_start) else { return };
        let (cycle, mut uses) = (self.trail.split_off(start), FxHashMap::<Var, Int>::default());
        cycle.iter().flat_map(|(_, vars)| vars).for_each(|var| *uses.entry(*var).or_default() += Int::ONE);
        let bounded = uses.iter().filter(|(var, _)| !self.left[var].is_pumped());
        let turns = bounded.map(|(var, uses)| (&self.left[var].origin - Int::ONE).div_floor(uses)).min();
        if let Some(turns) = turns.filter(Int::is_positive).map(Amount::fixed) {
            cycle.iter().for_each(|(edge, vars)| self.draw(*edge, vars, &turns));
        }
    }

    /// The two blocks that have changed state on the most edges.
    fn most_travelled(&self) -> Vec<usize> {
        let changes = |runner: usize| {
            let arcs = self.route.edges.iter().filter_map(|edge| edge.step.arcs[runner]);
            arcs.map(|arc| &self.runners[runner].block.arcs[arc]).filter(|arc| arc.to != Some(arc.from)).count()
        };
        let mut runners = Vec::from_iter(0..self.runners.len());
        runners.sort_by_cached_key(|&runner| std::cmp::Reverse(changes(runner)));
        runners.into_iter().take(2).map(|runner| self.runners[runner].position).collect()
    }
}
