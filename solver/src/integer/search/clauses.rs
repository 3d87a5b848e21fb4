//! Turns formulas into clauses for CaDiCaL, by the encoding of Plaisted and Greenbaum.

use sepcert_formats::model::nodes::{Lit, Node};
use sepcert_formats::model::proof::{Step, StepId};

use super::engine::Engine;

impl Engine {
    /// Assumes `formula`, one clause for each of its conjuncts.
    pub fn assert(&mut self, formula: Lit) {
        let mut open = vec![formula];
        while let Some(lit) = open.pop() {
            match &self.log.nodes[lit] {
                _ if !self.encoding.note_asserted(lit) => {}
                Node::And(children) if !lit.is_negated() => open.extend(children.iter().rev()),
                Node::And(children) => {
                    let step = self.add_input(Step::Assume(children.iter().map(|child| !*child).collect()));
                    self.add_common_bounds(step);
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
            if !self.encoding.note_relied_on(lit) {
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
