//! The atoms that make a formula true at a point, or along a ray.

use rustc_hash::FxHashSet;
use sepcert_formats::Int;
use sepcert_formats::model::linear::{Terms, Var};
use sepcert_formats::model::nodes::{Lit, Node, Nodes};

pub fn apply<'a>(terms: &Terms, value: impl Fn(Var) -> &'a Int) -> Int {
    terms.iter().map(|(var, coefficient)| coefficient * value(*var)).sum()
}

/// The truth of some nodes.
pub struct Truth<'a> {
    nodes: &'a Nodes,
    values: Vec<bool>,
}

impl<'a> Truth<'a> {
    /// Evaluates the nodes in `order`, which has children first, given which atoms `hold`.
    pub fn new(nodes: &'a Nodes, order: impl Iterator<Item = Lit>, holds: impl Fn(&Terms, &Int) -> bool) -> Truth<'a> {
        let mut truth = Truth { nodes, values: vec![false; nodes.count()] };
        for node in order {
            truth.values[node.index()] = match &nodes[node] {
                Node::AtMost(terms, bound) => holds(terms, bound),
                Node::And(children) => children.iter().all(|child| truth.of(*child)),
            };
        }
        truth
    }

    /// Evaluates all nodes at a point.
    pub fn at<'b>(nodes: &'a Nodes, value: impl Fn(Var) -> &'b Int) -> Truth<'a> {
        Truth::new(nodes, (0..nodes.count()).map(Lit::new), |terms, bound| apply(terms, &value) <= *bound)
    }

    pub fn of(&self, lit: Lit) -> bool {
        self.values[lit.index()] != lit.is_negated()
    }

    /// True literals of atoms that imply `roots`, which are true. They ascend by node.
    pub fn implicant(&self, roots: &[Lit]) -> Vec<Lit> {
        let (mut seen, mut open, mut atoms) = (FxHashSet::default(), roots.to_vec(), Vec::new());
        while let Some(lit) = open.pop() {
            match &self.nodes[lit] {
                _ if !seen.insert(lit) => {}
                Node::AtMost(..) => atoms.push(lit),
                Node::And(children) if lit.is_negated() => {
                    let witnesses = children.iter().map(|child| !*child).filter(|child| self.of(*child));
                    open.extend(witnesses.min_by_key(|child| !seen.contains(child)));
                }
                Node::And(children) => open.extend(children),
            }
        }
        atoms.sort_unstable_by_key(|lit| lit.index());
        atoms
    }
}
