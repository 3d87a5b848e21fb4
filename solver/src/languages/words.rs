//! Finds a word of one language, or a cycle word of two, by refining the plan until counts turn into one.

use rustc_hash::FxHashMap;
use sepcert_check::collision::Query;
use sepcert_check::graph::Graph;
use sepcert_check::language::Automata;
use sepcert_check::sides::Sides;
use sepcert_formats::model::answer::{CycleWord, Move};
use sepcert_formats::model::nodes::Node;
use sepcert_formats::model::proof::Proof;

use super::conjuncts::Conjuncts;
use super::cycle_word::{Counts, cycle_word};
use super::plan::{Members, Plan, Planner, members_of, merge, tell_letters_apart};
use super::ray_query::Pumping;
use super::route::Route;
use super::search::{Found, Search};
use super::unfolding::unfold;
use crate::limits::{Budget, Error, Limit, check_size};
use crate::sets::rays::JointRay;

pub enum Outcome<W = CycleWord> {
    Word(W),
    /// There is none, and the `core` of automata shows it. With two sides the proof is no evidence.
    Refuted {
        plan: Plan,
        proof: Proof,
        core: Members,
    },
}

/// What was found under one plan.
pub struct Witness {
    /// One for each group.
    pub routes: Vec<Route<Move>>,
    pub counts: Counts,
}

impl Witness {
    pub fn new(routes: Vec<Route>, ray: JointRay, query: &Query, automata: &Automata) -> Result<Witness, Error> {
        let graph = query.sides.graph.as_ref().expect("the sides of languages have a graph");
        let unfolded = routes.into_iter().enumerate().map(|(group, route)| unfold(route, group, graph, automata));
        Ok(Witness {
            routes: unfolded.collect::<Result<_, _>>()?,
            counts: Counts { ray, copies: query.copies.clone() },
        })
    }
}

/// Searches with all automata that matter. A large group on which nothing else depends is taken by
/// itself, so that it is not solved again and again, and cannot hide that another has no word.
pub fn find(planner: &Planner, pumping: Pumping, budget: &Budget) -> Result<Outcome, Error> {
    let (needed, independent) = (planner.needed(), planner.independent_groups());
    let plan = planner.plan(&needed);
    let apart = Vec::from_iter((0..plan.len()).filter(|&group| independent[group] && plan[group].blocks.len() > 1));
    let part_of = |group: usize| apart.contains(&group).then_some(group);
    let (mut witnesses, mut limit) = (Vec::new(), None);
    for part in [None].into_iter().chain(apart.iter().copied().map(Some)) {
        let plan = planner.plan(&needed.iter().copied().filter(|(group, _)| part_of(*group) == part).collect());
        let pumping = if part.is_none() { pumping } else { Pumping::No };
        match refine(plan, planner.automata, pumping, budget) {
            Ok(Outcome::Word(witness)) => witnesses.push(witness),
            Ok(Outcome::Refuted { plan, proof, core }) => return Ok(Outcome::Refuted { plan, proof, core }),
            Err(Error::Unknown(Limit::Size(reason))) => limit = Some(Limit::Size(reason)),
            Err(error) => return Err(error),
        }
    }
    limit.map_or(Ok(()), Err)?;
    let mut whole = witnesses.remove(0);
    for (group, mut own) in apart.into_iter().zip(witnesses) {
        whole.routes[group] = own.routes.swap_remove(group);
    }
    Ok(Outcome::Word(cycle_word(whole.routes, whole.counts, planner.automata)))
}

fn refine(mut plan: Plan, automata: &Automata, pumping: Pumping, budget: &Budget) -> Result<Outcome<Witness>, Error> {
    let mut to_split = Members::new();
    loop {
        let sides = sides_under(&plan, automata, budget)?;
        let (graph, mut query) = (sides.graph.as_ref().expect("languages have a graph"), Query::unobserved(&sides)?);
        let conjuncts = Conjuncts::of(&mut query, graph);
        match Search::new(&query, conjuncts, pumping, budget).run(&plan, &mut to_split)? {
            Found::Routes(ray, routes) => return Ok(Outcome::Word(Witness::new(routes, ray, &query, automata)?)),
            Found::Refuted(proof) => return Ok(Outcome::Refuted { core: core(&proof, &query, graph), plan, proof }),
            Found::Stuck(at_fault) => {
                budget.count_round();
                if !tell_letters_apart(&mut plan, graph.blocks[at_fault[0]].group, graph, automata) {
                    merge(&mut plan, &at_fault, graph);
                }
            }
        }
    }
}

/// The sides of `automata` under `plan`, unless they are too large to take on.
pub fn sides_under(plan: &Plan, automata: &Automata, budget: &Budget) -> Result<Sides, Error> {
    budget.check()?;
    let sides = Sides::of_automata(automata.clone(), Some(plan))?;
    check_size(&sides)?;
    Ok(sides)
}

/// The automata whose counts or shares `proof` mentions, as an origin or as a direction.
fn core(proof: &Proof, query: &Query, graph: &Graph) -> Members {
    let mut owners = FxHashMap::default();
    for (position, block) in graph.blocks.iter().enumerate() {
        let vars = block.arcs.iter().flat_map(|arc| arc.shares.iter().map(|(_, share)| share).chain([&arc.count]));
        let copies = vars.flat_map(|var| query.copies.iter().filter_map(|copies| copies.get(var)));
        owners.extend(copies.map(|copy| (copy.index(), position)));
    }
    let mut mentioned = vec![false; graph.blocks.len()];
    for node in &proof.nodes {
        let Node::AtMost(terms, _) = node else { continue };
        let blocks = terms.iter().filter_map(|(var, _)| owners.get(&(var.index() % query.variables)));
        blocks.for_each(|&block| mentioned[block] = true);
    }
    graph
        .blocks
        .iter()
        .zip(mentioned)
        .filter(|(_, mentioned)| *mentioned)
        .flat_map(|(block, _)| members_of(block))
        .collect()
}
