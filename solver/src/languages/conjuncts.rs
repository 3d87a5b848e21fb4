//! The conjuncts of a query, sorted by whether a search needs them from the start.
//!
//! Most variables of a query are shares, which say how often an edge is taken on each class of letters.
//! A block that reads whatever the others do needs none. So the conditions on a block's shares are held
//! back until it is *split* by class.

use rustc_hash::FxHashSet;
use sepcert_check::collision::Query;
use sepcert_check::graph::Graph;
use sepcert_formats::model::linear::Sum;
use sepcert_formats::model::nodes::{Lit, Node};

pub struct Conjuncts {
    pub always: Vec<Lit>,
    /// By block, what splitting it adds.
    pub on_shares: Vec<Vec<Lit>>,
}

impl Conjuncts {
    /// None of them is itself a conjunction, apart from the equations on shares.
    pub fn of(query: &mut Query, graph: &Graph) -> Conjuncts {
        let (mut on_shares, nodes) = (vec![Vec::new(); graph.blocks.len()], &mut query.nodes);
        // A side that is `false` mentions no variable.
        for copy in query.copies.iter().filter(|copy| !copy.is_empty()) {
            for (block, held) in graph.blocks.iter().zip(&mut on_shares) {
                let totals = &graph.totals[block.group];
                if totals.len() > 1 {
                    held.extend(block.class_conditions(totals, |var| copy[&var], nodes));
                    let shares = block.arcs.iter().filter(|arc| arc.shares.len() > 1).flat_map(|arc| &arc.shares);
                    held.extend(shares.map(|(_, share)| nodes.le(&Sum::default(), &copy[share].into())));
                }
            }
        }
        let mut seen = FxHashSet::from_iter(on_shares.iter().flatten().copied());
        let (mut always, mut open) = (Vec::new(), Vec::from_iter(query.conjuncts.iter().rev().copied()));
        while let Some(lit) = open.pop() {
            match &nodes[lit] {
                _ if !seen.insert(lit) => {}
                Node::And(children) if !lit.is_negated() => open.extend(children.iter().rev()),
                _ => always.push(lit),
            }
        }
        Conjuncts { always, on_shares }
    }
}
