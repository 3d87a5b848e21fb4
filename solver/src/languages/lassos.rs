//! A cycle word within a few short cycles of the product.
//!
//! Most inseparable languages are so for a simple reason, which a search over all edges may be slow to find and will then
//! state with large exponents. A cycle word of some edges is one of all, so this tries a few, and then twice as many.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_check::collision::Query;
use sepcert_check::graph::Block;
use sepcert_check::language::Automata;
use sepcert_formats::Int;
use sepcert_formats::model::answer::CycleWord;
use sepcert_formats::model::automaton::StateId;

use super::cycle_word::cycle_word;
use super::plan::Plan;
use super::schedule::schedule;
use super::words::{Witness, sides_under};
use crate::limits::{Budget, Error};
use crate::sets::{Decision, decide};

/// About how many edges of each block are tried.
const SIZES: [usize; 4] = [8, 16, 32, 64];
/// How many edges, from the start on, are asked for their shortest cycle.
const CANDIDATES: usize = 200;

/// A cycle word under `plan`, which has at most one block in each group, if one is found.
pub fn find(plan: &Plan, automata: &Automata, budget: &Budget) -> Result<Option<CycleWord>, Error> {
    let sides = sides_under(plan, automata, budget)?;
    let blocks = &sides.graph.as_ref().expect("languages have a graph").blocks;
    let ranked = Vec::from_iter(blocks.iter().map(lassos));
    for size in SIZES {
        let mut query = Query::unobserved(&sides)?;
        for (block, lassos) in blocks.iter().zip(&ranked) {
            let mut kept = FxHashSet::<usize>::default();
            for lasso in lassos {
                if kept.len() < size {
                    kept.extend(lasso);
                }
            }
            let dropped = block.arcs.iter().enumerate().filter(|(at, arc)| arc.to.is_some() && !kept.contains(at));
            for copy in dropped.flat_map(|(_, arc)| query.copies.iter().filter_map(|copies| copies.get(&arc.count))) {
                query.conjuncts.push(query.nodes.at_most(vec![(*copy, Int::ONE)], Int::ZERO));
            }
        }
        if let Decision::Inseparable(ray) = decide(&query, budget)?
            && let Ok(routes) = schedule(&query, plan, &vec![false; blocks.len()], &ray)
        {
            let Witness { routes, counts } = Witness::new(routes, ray, &query, automata)?;
            return Ok(Some(cycle_word(routes, counts, automata)));
        }
    }
    Ok(None)
}

/// Walks from the start to an exit, by the positions of their arcs. All but the first go round a cycle, and the short ones come first.
fn lassos(block: &Block) -> Vec<Vec<usize>> {
    let mut leaving = FxHashMap::<StateId, Vec<usize>>::default();
    block.arcs.iter().enumerate().for_each(|(position, arc)| leaving.entry(arc.from).or_default().push(position));
    let path = |from: StateId, to: Option<StateId>| {
        let mut entered_by = FxHashMap::from_iter([(Some(from), None)]);
        let mut pending = VecDeque::from([from]);
        while !entered_by.contains_key(&to) {
            for &position in leaving.get(&pending.pop_front()?).into_iter().flatten() {
                entered_by.entry(block.arcs[position].to).or_insert_with(|| {
                    pending.extend(block.arcs[position].to);
                    Some(position)
                });
            }
        }
        Some(Vec::from_iter(std::iter::successors(entered_by[&to], |&last| entered_by[&Some(block.arcs[last].from)])))
    };
    let start = StateId::new(block.states.start);
    let through = |position: usize| {
        let arc = &block.arcs[position];
        Some(
            [vec![position], path(arc.to?, Some(arc.from))?, path(start, Some(arc.from))?, path(arc.from, None)?]
                .concat(),
        )
    };
    let mut lassos =
        Vec::from_iter(path(start, None).into_iter().chain((0..block.arcs.len().min(CANDIDATES)).filter_map(through)));
    lassos.sort_by_key(Vec::len);
    lassos
}
