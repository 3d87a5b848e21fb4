//! Finds the prefix lemmas that some counts violate.
//!
//! A path passes through the strongly connected components of the edges that it takes, one after the
//! other. Up to each, it has read a prefix of the word, whose letters the counts give by class. The
//! prefixes of all blocks must form one chain. Say one block has read `{a: 2}` when it moves on, and another
//! `{b: 3}`: no word starts with both, and the lemma for this pair and the class `a` excludes these counts.

use sepcert_check::collision::Query;
use sepcert_check::graph::{Block, Graph};
use sepcert_check::lemmas::prefix_order;
use sepcert_formats::Int;
use sepcert_formats::model::automaton::StateId;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Nodes;
use sepcert_formats::model::proof::{Prefix, Step};

use crate::sets::connectivity::components;

/// The lemmas on the `split` blocks that `point` violates, for every side. `point` has a value for each
/// variable of `query`, and its counts are those of connected paths.
pub fn violated(query: &Query, graph: &Graph, split: &[bool], point: &[Int], nodes: &mut Nodes) -> Vec<Step> {
    let mut found = Vec::new();
    for copy in &query.copies {
        let value = |var: Var| &point[copy[&var].index()];
        for (group, totals) in graph.totals.iter().enumerate().filter(|(_, totals)| totals.len() > 1) {
            let blocks = graph.blocks_of(group).filter(|&block| split[block]);
            let mut chain = Vec::from_iter(blocks.flat_map(|block| along(&graph.blocks[block], totals.len(), value)));
            chain.sort_by(|a, b| a.length.cmp(&b.length));
            for pair in chain.windows(2) {
                let classes = (0..totals.len()).filter(|&class| pair[0].letters[class] > pair[1].letters[class]);
                found.extend(classes.map(|class| ([pair[0].prefix.clone(), pair[1].prefix.clone()], class)));
            }
        }
    }
    let mut lemmas = Vec::new();
    for (prefixes, class) in found {
        for (side, copy) in query.copies.iter().enumerate() {
            let clause = prefix_order(graph, &prefixes, class, |var| copy[&var], nodes);
            let clause = clause.expect("the prefixes are of one group, and each holds a start");
            lemmas.push(Step::Prefix(clause, side, Box::new(prefixes.clone()), class));
        }
    }
    lemmas
}

/// A prefix, and what some counts make of it.
struct Measured {
    prefix: Prefix,
    length: Int,
    /// By class.
    letters: Vec<Int>,
}

/// The prefixes of the block's path before and after each move to another component.
fn along<'a>(block: &Block, classes: usize, value: impl Fn(Var) -> &'a Int) -> Vec<Measured> {
    let (all, visited) = (components(block, |_| true), components(block, |arc| value(arc.count).is_positive()));
    let (first, mut rank) = (block.states.start, vec![0; block.states.len()]);
    for (position, states) in all.iter().enumerate() {
        states.iter().for_each(|state| rank[state.index() - first] = position);
    }
    let rank = |states: &[StateId]| rank[states[0].index() - first];
    let mut measured = Vec::new();
    for (position, pair) in visited.windows(2).enumerate() {
        // A cut that all paths respect makes a lemma that holds of all. Only inside a cycle is there none.
        let (here, next) = (rank(&pair[0]), rank(&pair[1]));
        let mut states = all[..here + usize::from(here < next)].concat();
        states.extend(visited[..=position].iter().flatten());
        states.sort_unstable();
        states.dedup();
        let is_inside = |state: StateId| states.binary_search(&state).is_ok();
        for leaving in [false, true] {
            let mut letters = vec![Int::ZERO; classes];
            for arc in block.arcs.iter().filter(|arc| is_inside(arc.from) && (leaving || arc.to.is_some_and(is_inside)))
            {
                arc.shares.iter().for_each(|&(class, share)| letters[class] += value(share).clone());
            }
            let length = letters.iter().cloned().sum();
            measured.push(Measured { prefix: Prefix { states: states.clone(), leaving }, length, letters });
        }
    }
    measured
}
