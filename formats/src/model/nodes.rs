//! Quantifier-free formulas as a table of shared nodes: inequalities and conjunctions.
//!
//! Every constructor returns a literal that is equivalent, over the integers, to what it was
//! asked for, and equal requests get equal literals. The normal form is part of the format:
//! stored proofs are matched against it.

use std::ops::{Index, Not};

use foldhash::fast::RandomState;
use indexmap::IndexSet;
use serde::{Deserialize, Serialize, Serializer};

use crate::Int;
use crate::model::linear::{Sum, Terms, Var, collect, content};

/// A node, counted from 1, or its negation, written with a minus sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "i32", into = "i32")]
pub struct Lit(i32);

impl Lit {
    /// The first node of every [`Nodes`], the empty conjunction.
    pub const TRUE: Lit = Lit(1);
    pub const FALSE: Lit = Lit(-1);

    /// The positive literal of the node at `index`, counted from 0.
    #[inline]
    pub fn new(index: usize) -> Lit {
        Lit(i32::try_from(index + 1).expect("a table of nodes fits in memory"))
    }

    /// The position of the node, counted from 0.
    #[inline]
    pub fn index(self) -> usize {
        self.0.unsigned_abs() as usize - 1
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 < 0
    }

    #[inline]
    pub fn negated_if(self, negate: bool) -> Lit {
        if negate { !self } else { self }
    }

    /// This literal in another table, given the image of each node.
    #[inline]
    pub fn mapped(self, images: &[Lit]) -> Lit {
        images[self.index()].negated_if(self.is_negated())
    }
}

impl Not for Lit {
    type Output = Lit;

    #[inline]
    fn not(self) -> Lit {
        Lit(-self.0)
    }
}

impl From<Lit> for i32 {
    #[inline]
    fn from(lit: Lit) -> i32 {
        lit.0
    }
}

impl TryFrom<i32> for Lit {
    type Error = &'static str;

    #[inline]
    fn try_from(code: i32) -> Result<Lit, Self::Error> {
        match code {
            0 | i32::MIN => Err("a literal is a node's number, from 1, or its negative"),
            _ => Ok(Lit(code)),
        }
    }
}

impl std::fmt::Display for Lit {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

/// An atom or a gate.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Node {
    /// The form is at most the bound.
    AtMost(Terms, Int),
    /// All of these literals of earlier nodes hold.
    And(Vec<Lit>),
}

/// A table of distinct nodes.
#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "Vec<Node>")]
pub struct Nodes(IndexSet<Node, RandomState>);

impl Nodes {
    /// The number of nodes, at least 1.
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The nodes in order, so children before parents.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Node> {
        self.0.iter()
    }

    /// `terms <= bound`, with coprime coefficients of which the first is positive.
    pub fn at_most(&mut self, terms: Terms, mut bound: Int) -> Lit {
        let mut terms = collect(terms);
        let divisor = content(&terms);
        if divisor > Int::ONE {
            bound = bound.div_floor(&divisor);
            terms.iter_mut().for_each(|(_, coefficient)| *coefficient = coefficient.div_floor(&divisor));
        }
        self.inequality(terms, bound)
    }

    /// `terms <= bound`, whose terms are collected, with a positive first coefficient.
    pub(super) fn inequality(&mut self, mut terms: Terms, bound: Int) -> Lit {
        let Some((_, first)) = terms.first() else {
            return Lit::TRUE.negated_if(bound.is_negative());
        };
        if first.is_positive() {
            return self.intern(Node::AtMost(terms, bound));
        }
        // `-t <= c` is the negation of `t <= -c - 1`.
        terms.iter_mut().for_each(|(_, coefficient)| *coefficient = -&*coefficient);
        !self.intern(Node::AtMost(terms, -bound - Int::ONE))
    }

    /// `left <= right`.
    pub fn le(&mut self, left: &Sum, right: &Sum) -> Lit {
        let difference = left - right;
        self.at_most(difference.terms, -difference.constant)
    }

    /// `left = right`.
    pub fn equal(&mut self, left: &Sum, right: &Sum) -> Lit {
        let halves = vec![self.le(left, right), self.le(right, left)];
        self.and(halves)
    }

    /// The Boolean variable `var` is true: as an integer it is at least 1.
    pub fn flag(&mut self, var: Var) -> Lit {
        !self.at_most(vec![(var, Int::ONE)], Int::ZERO)
    }

    /// The conjunction, sorted by node and without repeats or constants.
    pub fn and(&mut self, lits: Vec<Lit>) -> Lit {
        let lits = sorted(lits);
        if lits.windows(2).any(|pair| pair[0] == !pair[1]) { Lit::FALSE } else { self.gate(lits) }
    }

    /// Like [`Nodes::and`], but a literal may stand beside its negation.
    pub(super) fn conjunction(&mut self, lits: Vec<Lit>) -> Lit {
        self.gate(sorted(lits))
    }

    fn gate(&mut self, sorted: Vec<Lit>) -> Lit {
        match sorted[..] {
            [Lit::FALSE, ..] => Lit::FALSE,
            [only] => only,
            _ => self.intern(Node::And(sorted)),
        }
    }

    pub fn or(&mut self, lits: Vec<Lit>) -> Lit {
        !self.and(lits.into_iter().map(Not::not).collect())
    }

    /// `then` where `condition` holds, else `otherwise`.
    pub fn branch(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        let cases = vec![self.or(vec![!condition, then]), self.or(vec![condition, otherwise])];
        self.and(cases)
    }

    /// Adds `node` of another table, given the images of its variables and children.
    pub fn translate(&mut self, node: &Node, var: impl Fn(Var) -> Var, lit: impl Fn(Lit) -> Lit) -> Lit {
        match node {
            Node::AtMost(terms, bound) => {
                let terms = terms.iter().map(|(v, coefficient)| (var(*v), coefficient.clone()));
                self.at_most(terms.collect(), bound.clone())
            }
            Node::And(children) => self.and(children.iter().map(|child| lit(*child)).collect()),
        }
    }

    fn intern(&mut self, node: Node) -> Lit {
        Lit::new(self.0.insert_full(node).0)
    }
}

/// `lits` in the order of their nodes, without repeats and without `true`.
fn sorted(mut lits: Vec<Lit>) -> Vec<Lit> {
    lits.retain(|lit| *lit != Lit::TRUE);
    lits.sort_unstable_by_key(|lit| (lit.index(), lit.is_negated()));
    lits.dedup();
    lits
}

impl Default for Nodes {
    fn default() -> Nodes {
        Nodes(IndexSet::from_iter([Node::And(Vec::new())]))
    }
}

/// The node of a literal, whatever its sign.
impl Index<Lit> for Nodes {
    type Output = Node;

    #[inline]
    fn index(&self, lit: Lit) -> &Node {
        &self.0[lit.index()]
    }
}

impl PartialEq for Nodes {
    fn eq(&self, other: &Nodes) -> bool {
        self.iter().eq(other.iter())
    }
}

impl TryFrom<Vec<Node>> for Nodes {
    type Error = &'static str;

    fn try_from(list: Vec<Node>) -> Result<Nodes, Self::Error> {
        if list.first() != Some(&Node::And(Vec::new())) {
            return Err("the first node is `And([])`");
        }
        let listed = list.len();
        let nodes = Nodes(IndexSet::from_iter(list));
        if nodes.count() == listed { Ok(nodes) } else { Err("a node is listed twice") }
    }
}

impl Serialize for Nodes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}
