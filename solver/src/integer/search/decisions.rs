//! Chooses the engine's next decision.
//!
//! `justification` says which disjunction is to be satisfied. Among its literals, one that the simplex's
//! values satisfy already is best, since deciding it costs no pivot.

use sepcert_formats::model::nodes::{Lit, Node};

use super::engine::Engine;

/// How many literals of a disjunction are tried against the simplex's values.
const CANDIDATES: usize = 8;
/// How deep below a literal, and how far along a disjunction there, the look at its atoms goes.
const DEPTH: u32 = 2;
const BREADTH: usize = 16;

impl Engine {
    /// A literal to decide, unless the goals imply the formula already.
    pub(super) fn choose(&mut self) -> Option<Lit> {
        let mut preferred = self.preferred.iter().copied().filter(|lit| !self.assignment.is_true(!*lit));
        if let Some(lit) = preferred.next().filter(|lit| self.assignment.is_open(*lit)) {
            return Some(lit);
        }
        let (lit, disjunction) = self.justification.wanted(&self.assignment)?;
        let siblings = self.justification.children(disjunction).iter().copied();
        let mut candidates =
            [lit].into_iter().chain(siblings.filter(|lit| self.assignment.is_open(*lit)).take(CANDIDATES));
        // The last value of a node that has been in a conflict is the best guess that is left.
        let phase = self.assignment.phase(lit).filter(|_| self.justification.activity.was_bumped(lit.index()));
        Some(candidates.find(|lit| self.holds_now(*lit, DEPTH)).or(phase).unwrap_or(lit))
    }

    /// Whether `lit` is true, or would be under the simplex's values, looking `depth` gates deep.
    fn holds_now(&self, lit: Lit, depth: u32) -> bool {
        if !self.assignment.is_open(lit) {
            return self.assignment.is_true(lit);
        }
        if let Some(holds) = self.theory.holds_now(lit) {
            return holds;
        }
        match &self.log.nodes[lit] {
            // An atom that the arithmetic lacks keeps its last value.
            Node::AtMost(..) => self.assignment.phase(lit).map_or(!lit.is_negated(), |phase| phase == lit),
            Node::And(_) if depth == 0 => false,
            Node::And(children) => {
                let holds = |child: &Lit| self.holds_now(child.negated_if(lit.is_negated()), depth - 1);
                if lit.is_negated() { children.iter().take(BREADTH).any(holds) } else { children.iter().all(holds) }
            }
        }
    }
}
