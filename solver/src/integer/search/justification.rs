//! Finds the disjunctions that the formula still needs satisfied, so that no other literal is decided.
//!
//! A *goal* is a true literal that the formula relies on. The children of a conjunction that is a
//! goal are goals; a disjunction that is a goal is *open* until a true child becomes one. Decisions
//! go to the children of open disjunctions alone. When none is open, the atoms among the goals
//! imply the formula, and no other atom has burdened the arithmetic by mere choice.

use sepcert_formats::model::nodes::{Lit, Node, Nodes};

use super::activity::Activity;
use super::assignment::Assignment;
use crate::integer::table::{code, slot};

struct Disjunction {
    children: Vec<Lit>,
    open: bool,
}

#[derive(Default)]
struct Literal {
    is_goal: bool,
    /// The disjunction that this literal is, if it is a negated gate.
    disjunction: Option<usize>,
    /// The disjunctions that it is a child of.
    parents: Vec<usize>,
}

enum Undo {
    /// The disjunction was opened or closed.
    Toggled(usize),
    /// The node was taken off the queue.
    Dequeued(usize),
}

/// A point to retract to.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    goals: usize,
    undo: usize,
    seen: usize,
}

#[derive(Default)]
pub struct Justification {
    disjunctions: Vec<Disjunction>,
    literals: Vec<Literal>,
    /// Input clauses that have yet to be opened, which happens at the root level.
    unopened: Vec<usize>,
    pub goals: Vec<Lit>,
    /// How many goals have been looked into, and how much of the trail.
    expanded: usize,
    seen: usize,
    undo: Vec<Undo>,
    /// Holds the unassigned children of all open disjunctions.
    pub activity: Activity,
    /// Whether the last clause learned was a unit. The formula then tends to have many small cases, and in the
    /// order of activity all the others would be decided again before each. So the search stays near the last one.
    pub stays_near: bool,
    /// While the search stays near: the disjunctions that have lost a child since the last conflict.
    narrowed: Vec<usize>,
}

impl Justification {
    /// Makes known that `lit`, a negated gate, is the disjunction of `children`.
    pub fn declare(&mut self, lit: Lit, children: Vec<Lit>) {
        slot(&mut self.literals, code(lit)).disjunction = Some(self.add(children));
    }

    /// Makes an input clause a goal for good.
    pub fn require_clause(&mut self, clause: Vec<Lit>) {
        let disjunction = self.add(clause);
        self.unopened.push(disjunction);
    }

    fn add(&mut self, children: Vec<Lit>) -> usize {
        for &child in &children {
            slot(&mut self.literals, code(child) | 1);
            self.literals[code(child)].parents.push(self.disjunctions.len());
        }
        self.disjunctions.push(Disjunction { children, open: false });
        self.disjunctions.len() - 1
    }

    /// Makes the true literal `lit` a goal.
    pub fn require(&mut self, lit: Lit) {
        if !std::mem::replace(&mut slot(&mut self.literals, code(lit)).is_goal, true) {
            self.goals.push(lit);
        }
    }

    /// Catches up with the assignment, which must be closed under unit propagation.
    pub fn update(&mut self, assignment: &Assignment, nodes: &Nodes) {
        for &lit in &assignment.trail[self.seen..] {
            if self.stays_near {
                self.narrowed.extend(self.literals.get(code(!lit)).into_iter().flat_map(|literal| &literal.parents));
            }
            for position in 0..self.literals.get(code(lit)).map_or(0, |literal| literal.parents.len()) {
                let parent = self.literals[code(lit)].parents[position];
                if self.disjunctions[parent].open {
                    self.toggle(parent);
                    self.require(lit);
                }
            }
        }
        self.seen = assignment.trail.len();
        for clause in std::mem::take(&mut self.unopened) {
            self.open(clause, assignment);
        }
        while let Some(&goal) = self.goals.get(self.expanded) {
            self.expanded += 1;
            if let Some(disjunction) = self.literals[code(goal)].disjunction {
                self.open(disjunction, assignment);
            } else if let Node::And(children) = &nodes[goal] {
                children.iter().for_each(|child| self.require(*child));
            }
        }
    }

    fn open(&mut self, disjunction: usize, assignment: &Assignment) {
        let children = &self.disjunctions[disjunction].children;
        let satisfied = children.iter().filter(|child| assignment.is_true(**child));
        if let Some(&child) = satisfied.min_by_key(|child| !self.literals[code(**child)].is_goal) {
            self.require(child);
        } else {
            children
                .iter()
                .filter(|child| assignment.is_open(**child))
                .for_each(|child| self.activity.insert(child.index()));
            self.toggle(disjunction);
        }
    }

    fn toggle(&mut self, disjunction: usize) {
        self.disjunctions[disjunction].open ^= true;
        self.undo.push(Undo::Toggled(disjunction));
    }

    pub fn children(&self, disjunction: usize) -> &[Lit] {
        &self.disjunctions[disjunction].children
    }

    /// The most active unassigned child of an open disjunction, and that disjunction. Narrowed ones come first.
    pub fn wanted(&mut self, assignment: &Assignment) -> Option<(Lit, usize)> {
        while let Some(narrowed) = self.narrowed.pop() {
            let Disjunction { children, open: true } = &self.disjunctions[narrowed] else { continue };
            let open = children.iter().copied().filter(|child| assignment.is_open(*child));
            if let Some(lit) = open.reduce(|a, b| if self.activity.precedes(b.index(), a.index()) { b } else { a }) {
                return Some((lit, narrowed));
            }
        }
        while let Some(node) = self.activity.first() {
            let lit = Lit::new(node);
            for lit in [lit, !lit].into_iter().filter(|lit| assignment.is_open(*lit)) {
                let parents = &self.literals[code(lit)].parents;
                if let Some(&parent) = parents.iter().find(|&&parent| self.disjunctions[parent].open) {
                    return Some((lit, parent));
                }
            }
            self.activity.remove_first();
            self.undo.push(Undo::Dequeued(node));
        }
        None
    }

    /// A point to retract to. Whatever has been looked at since is then looked at again.
    pub fn mark(&self) -> Mark {
        Mark { goals: self.goals.len(), undo: self.undo.len(), seen: self.seen }
    }

    pub fn retract(&mut self, mark: Mark) {
        for goal in self.goals.drain(mark.goals..) {
            self.literals[code(goal)].is_goal = false;
        }
        for undo in self.undo.drain(mark.undo..) {
            match undo {
                Undo::Toggled(disjunction) => self.disjunctions[disjunction].open ^= true,
                Undo::Dequeued(node) => self.activity.insert(node),
            }
        }
        self.narrowed.clear();
        (self.expanded, self.seen) = (self.expanded.min(mark.goals), mark.seen);
    }
}
