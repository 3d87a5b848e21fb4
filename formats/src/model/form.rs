//! The two forms in which nodes are built: as a person wrote them, and normal.
//!
//! The normal form of `3x + 6y = 4` is `false`. A reader must not do that reasoning, since nothing is proved
//! about readers. So a problem is stored as written, and the checkers bring it into normal form.

use crate::model::linear::{Sum, Var, collect, content};
use crate::model::nodes::{Lit, Node, Nodes};

/// How much is simplified while a formula is built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    /// Terms are collected and constants evaluated, and `-t <= c` is the negation of `t <= -c - 1`.
    #[default]
    Written,
    /// Also, an atom is divided by the common divisor of its coefficients, and a conjunction with a
    /// literal and its negation is `false`.
    Normal,
}

impl Form {
    /// The form of the problem in a result of this format version.
    pub fn of_version(version: u32) -> Form {
        if version < 3 { Form::Normal } else { Form::Written }
    }

    /// `left <= right`.
    pub fn le(self, nodes: &mut Nodes, left: &Sum, right: &Sum) -> Lit {
        let difference = left - right;
        match self {
            Form::Written => nodes.inequality(difference.terms, -difference.constant),
            Form::Normal => nodes.at_most(difference.terms, -difference.constant),
        }
    }

    pub fn and(self, nodes: &mut Nodes, lits: Vec<Lit>) -> Lit {
        match self {
            Form::Written => nodes.conjunction(lits),
            Form::Normal => nodes.and(lits),
        }
    }

    /// Adds `node` of another table, given the images of its variables and children.
    pub fn translate(self, nodes: &mut Nodes, node: &Node, var: impl Fn(Var) -> Var, lit: impl Fn(Lit) -> Lit) -> Lit {
        match (self, node) {
            (Form::Normal, _) => nodes.translate(node, var, lit),
            (Form::Written, Node::AtMost(terms, bound)) => {
                let terms = terms.iter().map(|(v, coefficient)| (var(*v), coefficient.clone()));
                nodes.inequality(collect(terms.collect()), bound.clone())
            }
            (Form::Written, Node::And(children)) => {
                nodes.conjunction(children.iter().map(|child| lit(*child)).collect())
            }
        }
    }
}

impl Nodes {
    /// Whether the nodes, which are in one of the two forms, are all in the normal one.
    pub fn is_normal(&self) -> bool {
        self.iter().all(|node| match node {
            Node::AtMost(terms, _) => content(terms).is_one(),
            Node::And(children) => children.windows(2).all(|pair| pair[0] != !pair[1]),
        })
    }
}
