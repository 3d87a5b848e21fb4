//! The query for a witness of two sides: rays from one origin, as one formula.
//!
//! Each variable gets an origin `a` and a direction `p`, and linked copies share their origin. Far along the
//! ray, `t <= c` holds if `t(p) < 0`, or if `t(p) = 0` and `t(a) <= c`. That keeps the Boolean structure, so any
//! formula over the sides translates atom by atom. Without directions, the formula says that the sides meet.

use rustc_hash::FxHashMap;
use sepcert_check::collision::Query;
use sepcert_check::graph::Graph;
use sepcert_formats::Int;
use sepcert_formats::model::linear::{Terms, Var};
use sepcert_formats::model::nodes::{Lit, Node, Nodes};

use crate::integer::Solution;
use crate::sets::rays::JointRay;

/// Whether a witness may have cycles that the sides repeat at different rates.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pumping {
    No,
    Yes,
}

pub struct RayQuery {
    /// For each variable of the query, the variable of its origin.
    origins: Vec<Var>,
    /// Likewise for its direction, unless that is 0.
    directions: Vec<Option<Var>>,
    /// The translation of each node so far.
    images: FxHashMap<usize, Lit>,
}

impl RayQuery {
    /// The two sides of `query` must not be `false`. In a group of several blocks, only loops are pumped.
    pub fn new(query: &Query, graph: &Graph, pumping: Pumping) -> RayQuery {
        let mut origins = Vec::from_iter((0..query.variables).map(Var::new));
        let direction = |index| (pumping == Pumping::Yes).then(|| Var::new(query.variables + index));
        let mut directions = Vec::from_iter((0..query.variables).map(direction));
        let copies = |var: Var| [0, 1].map(|side| query.copies[side][&var]);
        // One word has one share of each class, although a separator does not observe them.
        let shares = graph.arcs().flat_map(|arc| &arc.shares).map(|(_, share)| share);
        let of_the_word = shares.chain(graph.totals.iter().flatten()).map(|&var| copies(var));
        for [first, second] in query.links.iter().map(|link| link.copies).chain(of_the_word) {
            origins[second.index()] = first;
        }
        for block in graph.blocks.iter().filter(|block| graph.blocks_of(block.group).len() > 1) {
            for arc in block.arcs.iter().filter(|arc| arc.to != Some(arc.from)) {
                let fixed = arc.shares.iter().map(|(_, share)| *share).chain([arc.count]);
                fixed.flat_map(copies).for_each(|copy| directions[copy.index()] = None);
            }
        }
        RayQuery { origins, directions, images: FxHashMap::default() }
    }

    /// The formula that `lit`, which is over the variables of the query, holds far along the rays.
    pub fn eventually(&mut self, lit: Lit, nodes: &mut Nodes) -> Lit {
        let mut open = vec![lit];
        while let Some(&next) = open.last() {
            let image = match nodes[next].clone() {
                _ if self.images.contains_key(&next.index()) => self.images[&next.index()],
                Node::AtMost(terms, bound) => self.atom(&terms, bound, nodes),
                Node::And(children) => {
                    let waiting = open.len();
                    open.extend(children.iter().filter(|child| !self.images.contains_key(&child.index())));
                    if open.len() > waiting {
                        continue;
                    }
                    nodes.and(children.iter().map(|child| self.image(*child)).collect())
                }
            };
            self.images.insert(next.index(), image);
            open.pop();
        }
        self.image(lit)
    }

    fn image(&self, lit: Lit) -> Lit {
        self.images[&lit.index()].negated_if(lit.is_negated())
    }

    fn atom(&self, terms: &Terms, bound: Int, nodes: &mut Nodes) -> Lit {
        let start = terms.iter().map(|(var, coefficient)| (self.origins[var.index()], coefficient.clone()));
        let starts_within = nodes.at_most(start.collect(), bound);
        let [falls, never_rises] = self.slope(terms, nodes);
        let ends_within = nodes.or(vec![falls, starts_within]);
        nodes.and(vec![never_rises, ends_within])
    }

    /// The atoms that the slope of `terms` along the rays is below 0, and that it is at most 0.
    fn slope(&self, terms: &Terms, nodes: &mut Nodes) -> [Lit; 2] {
        let slope = terms.iter().filter_map(|(var, factor)| Some((self.directions[var.index()]?, factor.clone())));
        let slope = Terms::from_iter(slope);
        [Int::MINUS_ONE, Int::ZERO].map(|bound| nodes.at_most(slope.clone(), bound))
    }

    /// The formula that `form`, which is over the variables of the sides, moves the same way on both.
    pub fn same_sign(&self, form: &Terms, query: &Query, nodes: &mut Nodes) -> Lit {
        let [left, right] = [0, 1].map(|side| {
            self.slope(&form.iter().map(|(var, factor)| (query.copies[side][var], factor.clone())).collect(), nodes)
        });
        let agreements = (0..2).map(|atom| nodes.branch(left[atom], right[atom], !right[atom])).collect();
        nodes.and(agreements)
    }

    pub fn ray(&self, solution: &Solution) -> JointRay {
        let value = |var: &Var| solution.value(*var).clone();
        let direction = self.directions.iter().map(|var| var.as_ref().map_or(Int::ZERO, value)).collect();
        JointRay { origin: self.origins.iter().map(value).collect(), direction }
    }
}
