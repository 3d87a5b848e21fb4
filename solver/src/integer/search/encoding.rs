//! Nodes as CaDiCaL's variables, and formulas as its clauses.

use sepcert_formats::model::nodes::{Lit, Node};
use sepcert_formats::model::proof::{Step, StepId};

use super::assignment::{code, slot};
use super::engine::Engine;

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
    /// Steps whose clauses CaDiCaL has yet to get.
    pub unsent: Vec<StepId>,
}

impl Encoding {
    pub fn variable_count(&self) -> usize {
        self.nodes.len()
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

    fn bind(&mut self, node: Lit, searching: bool) {
        let variable = if searching { self.spare.pop() } else { None }.unwrap_or(self.nodes.len() as i32 + 1);
        *slot(&mut self.nodes, variable as usize - 1) = Some(node);
        *slot(&mut self.variables, node.index()) = variable;
    }
}

impl Engine {
    /// Assumes `formula`, one clause for each of its conjuncts.
    pub fn assert(&mut self, formula: Lit) {
        let mut open = vec![formula];
        while let Some(lit) = open.pop() {
            match &self.log.nodes[lit] {
                _ if std::mem::replace(slot(&mut self.encoding.asserted, code(lit)), true) => {}
                Node::And(children) if !lit.is_negated() => open.extend(children.iter().rev()),
                Node::And(children) => {
                    let step = self.add_input(Step::Assume(children.iter().map(|child| !*child).collect()));
                    self.add_hull(step);
                }
                Node::AtMost(..) => {
                    self.add_input(Step::Assume(vec![lit]));
                    self.unpinned.push(lit);
                }
            }
        }
    }

    /// Adds the clause of a step, as one that solutions must satisfy.
    pub fn add_input(&mut self, step: Step) -> StepId {
        step.clause().iter().for_each(|lit| self.rely_on(*lit, false));
        self.justification.require_clause(step.clause().to_vec());
        let step = self.log.push(step);
        self.encoding.unsent.push(step);
        step
    }

    /// Encodes `root` and all below it. During a search, it must be an atom.
    pub fn rely_on(&mut self, root: Lit, searching: bool) {
        let mut open = vec![root];
        while let Some(lit) = open.pop() {
            if std::mem::replace(slot(&mut self.encoding.relied_on, code(lit)), true) {
                continue;
            }
            if self.assignment.is_true(lit) {
                self.overlooked.push(lit);
            }
            if !self.encoding.has(lit) {
                self.encoding.bind(Lit::new(lit.index()), searching);
                self.theory.declare(Lit::new(lit.index()), &self.log.nodes);
            }
            let Node::And(children) = &self.log.nodes[lit] else { continue };
            let children: Vec<Lit> = children.iter().map(|child| child.negated_if(lit.is_negated())).collect();
            open.extend(children.iter().rev());
            // A gate need only imply its meaning, in the polarities that are relied on.
            if lit.is_negated() {
                self.encoding.unsent.push(self.log.push(Step::Gate([&[!lit], &children[..]].concat())));
                self.justification.declare(lit, children);
            } else {
                self.encoding
                    .unsent
                    .extend(children.into_iter().map(|child| self.log.push(Step::Gate(vec![!lit, child]))));
            }
        }
    }
}
