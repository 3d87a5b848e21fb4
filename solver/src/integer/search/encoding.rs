//! The correspondence between our nodes and CaDiCaL's variables.

use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::proof::StepId;

use crate::integer::table::{code, slot};

/// Which variable of CaDiCaL stands for which node.
#[derive(Default)]
pub struct Encoding {
    /// By node: its variable, or 0.
    variables: Vec<i32>,
    /// By variable, from 1: its node, unless it is a spare one.
    nodes: Vec<Option<Lit>>,
    /// Variables for the atoms that a search makes up: it cannot declare any itself.
    spare: Vec<i32>,
    /// By literal: whether the formula may rely on it. Others are not worth telling the theory.
    relied_on: Vec<bool>,
    /// By literal: whether it was asserted.
    asserted: Vec<bool>,
    /// The clauses that CaDiCaL has yet to get, each ended by a 0, and their steps.
    pub unsent: (Vec<i32>, Vec<StepId>),
}

impl Encoding {
    pub fn variable_count(&self) -> usize {
        self.nodes.len()
    }

    /// How many variables stand for a node.
    pub fn bound_count(&self) -> usize {
        self.nodes.len() - self.spare.len()
    }

    pub fn has(&self, lit: Lit) -> bool {
        self.variables.get(lit.index()).is_some_and(|variable| *variable != 0)
    }

    #[inline]
    pub fn external(&self, lit: Lit) -> i32 {
        if lit.is_negated() { -self.variables[lit.index()] } else { self.variables[lit.index()] }
    }

    #[inline]
    pub fn internal(&self, external: i32) -> Option<Lit> {
        Some(self.nodes[external.unsigned_abs() as usize - 1]?.negated_if(external < 0))
    }

    #[inline]
    pub fn is_relied_on(&self, lit: Lit) -> bool {
        self.relied_on.get(code(lit)) == Some(&true)
    }

    pub fn is_asserted(&self, lit: Lit) -> bool {
        self.asserted.get(code(lit)) == Some(&true)
    }

    /// Notes that the formula relies on `lit`, and tells whether that is news.
    pub fn note_relied_on(&mut self, lit: Lit) -> bool {
        !std::mem::replace(slot(&mut self.relied_on, code(lit)), true)
    }

    /// Notes that `lit` is asserted, and tells whether that is news.
    pub fn note_asserted(&mut self, lit: Lit) -> bool {
        !std::mem::replace(slot(&mut self.asserted, code(lit)), true)
    }

    /// Makes sure of `count` spare variables.
    pub fn stock(&mut self, count: usize) {
        while self.spare.len() < count {
            self.nodes.push(None);
            self.spare.push(self.nodes.len() as i32);
        }
    }

    /// Whether an atom can be made up. The last spare variable stays unassigned, so that CaDiCaL
    /// never takes an assignment for complete.
    pub fn has_spare(&self) -> bool {
        self.spare.len() > 1
    }

    /// Gives the node of `lit` a variable if it has none. That must be a spare one while CaDiCaL is `searching`.
    pub fn bind(&mut self, lit: Lit, searching: bool) {
        if !self.has(lit) {
            let variable = if searching { self.spare.pop() } else { None }.unwrap_or(self.nodes.len() as i32 + 1);
            *slot(&mut self.nodes, variable as usize - 1) = Some(Lit::new(lit.index()));
            *slot(&mut self.variables, lit.index()) = variable;
        }
    }

    /// Queues the clause of `step` for CaDiCaL.
    pub fn queue(&mut self, clause: &[Lit], step: StepId) {
        for &lit in clause {
            self.unsent.0.push(self.external(lit));
        }
        self.unsent.0.push(0);
        self.unsent.1.push(step);
    }
}
