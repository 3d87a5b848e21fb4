//! Turns formulas into clauses for CaDiCaL, by the encoding of Plaisted and Greenbaum.
//!
//! A gate gets clauses only for the polarities in which the formula relies on it. A comparison on an `ite`
//! term gets a clause that ties it to its replacement, and the arithmetic never hears of it.

use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::{Lit, Node};
use sepcert_formats::model::proof::{Step, StepId};

use super::engine::Engine;
use crate::integer::ite::{Claim, GuardedBound, halves};

impl Engine {
    /// Assumes `formula`, one clause for each of its conjuncts.
    pub fn assert(&mut self, formula: Lit) {
        for lit in self.adopt_definitions(formula) {
            self.assert_conjunct(lit);
        }
    }

    /// Hands the definitions of `ite` terms in `formula` to `self.ites`, and returns its other new conjuncts.
    fn adopt_definitions(&mut self, formula: Lit) -> Vec<Lit> {
        let (mut open, mut conjuncts, mut adopted) = (vec![formula], Vec::new(), Vec::new());
        let (nodes, definitions) = (&self.log.nodes, &mut self.ites.definitions);
        while let Some(lit) = open.pop() {
            if !self.encoding.note_asserted(lit) {
                continue;
            }
            let defined =
                definitions.adopt(lit, nodes, |var| !self.theory.has_variable(var) && !self.flags.contains(var));
            match &nodes[lit] {
                _ if defined.is_some() => adopted.extend(defined),
                Node::And(children) if !lit.is_negated() && halves(lit, nodes).is_none() => {
                    open.extend(children.iter().rev());
                }
                _ => conjuncts.push(lit),
            }
        }
        if !adopted.is_empty() {
            definitions.survey(adopted, &conjuncts, nodes);
            self.ites.try_lifting(&conjuncts, &mut self.log.nodes);
        }
        conjuncts
    }

    /// Assumes an atom, an equation or a disjunction.
    fn assert_conjunct(&mut self, lit: Lit) {
        let is_replaced = self.ites.replacement(lit, &mut self.log.nodes) != lit;
        match self.log.nodes[lit].clone() {
            _ if is_replaced && lit != Lit::FALSE => _ = self.add_input(Step::Assume(vec![lit])),
            Node::And(children) if lit.is_negated() => {
                let clause: Vec<Lit> = children.into_iter().map(|child| !child).collect();
                let step = self.add_input(Step::Assume(clause.clone()));
                for (bound, step) in self.bounds_of_clause(&clause, step) {
                    self.rely_on(bound);
                    self.add_bound(bound, step);
                }
            }
            Node::And(halves) => {
                for half in halves {
                    if self.encoding.note_asserted(half) {
                        self.assert_conjunct(half);
                    }
                }
            }
            Node::AtMost(..) => {
                self.add_input(Step::Assume(vec![lit]));
                self.unpinned.push(lit);
            }
        }
    }

    /// Adds the clause of a step, as one that solutions must satisfy.
    pub fn add_input(&mut self, step: Step) -> StepId {
        step.clause().iter().for_each(|lit| self.rely_on(*lit));
        self.justification.require_clause(step.clause().to_vec());
        self.add_clause(step)
    }

    /// Adds an atom that `step` proves, as one that solutions must satisfy.
    fn add_bound(&mut self, atom: Lit, step: StepId) {
        self.encoding.bind(atom, false);
        self.justification.require_clause(vec![atom]);
        self.encoding.queue(&[atom], step);
    }

    /// Logs a step and queues its clause, whose nodes must have variables.
    fn add_clause(&mut self, step: Step) -> StepId {
        self.encoding.queue(step.clause(), self.log.next());
        self.log.push(step)
    }

    /// Adds a clause whose proof is put off until a refutation needs it.
    fn add_claim(&mut self, mut clause: Vec<Lit>, claim: Claim) {
        clause.retain(|lit| *lit != Lit::FALSE);
        clause.iter().for_each(|lit| self.encoding.bind(*lit, false));
        let step = self.add_clause(Step::Resolve(clause, Vec::new()));
        self.claims.insert(step, claim);
    }

    /// Encodes `root` and all below it. CaDiCaL must not be searching.
    pub fn rely_on(&mut self, root: Lit) {
        let mut open = vec![root];
        while let Some(lit) = open.pop() {
            if !self.encoding.note_relied_on(lit) {
                continue;
            }
            self.encoding.bind(lit, false);
            match self.ites.replacement(lit, &mut self.log.nodes) {
                // The literal is true whatever else holds, so it is its own justification.
                Lit::TRUE if lit != Lit::TRUE => {
                    self.add_claim(vec![lit], Claim::Replacement(!lit));
                    self.justification.declare(lit, vec![lit]);
                }
                Lit::FALSE if lit != Lit::FALSE => self.add_claim(vec![!lit], Claim::Replacement(lit)),
                replacement if replacement != lit => {
                    self.add_claim(vec![!lit, replacement], Claim::Replacement(lit));
                    self.justification.declare(lit, vec![replacement]);
                    open.push(replacement);
                }
                _ if matches!(self.log.nodes[lit], Node::And(_)) => self.encode_gate(lit, &mut open),
                _ => self.encode_atom(lit, &mut open),
            }
        }
    }

    /// Adds the clauses by which the gate `lit` implies its meaning. Their other literals go to `open`.
    fn encode_gate(&mut self, lit: Lit, open: &mut Vec<Lit>) {
        let Node::And(children) = &self.log.nodes[lit] else { return };
        let children: Vec<Lit> = children.iter().map(|child| child.negated_if(lit.is_negated())).collect();
        children.iter().for_each(|child| self.encoding.bind(*child, false));
        open.extend(children.iter().rev());
        if lit.is_negated() {
            self.add_clause(Step::Gate([&[!lit], &children[..]].concat()));
            self.justification.declare(lit, children);
        } else {
            children.into_iter().for_each(|child| _ = self.add_clause(Step::Gate(vec![!lit, child])));
        }
    }

    /// Gives the arithmetic an atom, and the definitions of its variables. Their literals go to `open`.
    fn encode_atom(&mut self, lit: Lit, open: &mut Vec<Lit>) {
        let mut atoms = vec![lit];
        while let Some(atom) = atoms.pop() {
            for var in self.declare_atom(atom) {
                for GuardedBound { guard, atom, claim } in self.ites.encode(var, &mut self.log.nodes) {
                    // The arithmetic needs this atom itself, even if it has a replacement.
                    self.encoding.note_relied_on(atom);
                    atoms.push(atom);
                    let clause = if guard == Lit::TRUE { vec![atom] } else { vec![!guard, atom] };
                    open.extend(clause.iter().filter(|lit| **lit != atom));
                    self.justification.require_clause(clause.clone());
                    self.add_claim(clause, claim);
                }
                for (atom, step) in self.bounds_of_extremum(var) {
                    self.encoding.note_relied_on(atom);
                    atoms.push(atom);
                    self.add_bound(atom, step);
                }
            }
        }
    }

    /// Adds an atom during the search, over variables that the arithmetic has. It takes a spare variable.
    pub fn make_up(&mut self, atom: Lit) {
        self.encoding.bind(atom, true);
        for lit in [atom, !atom] {
            self.encoding.note_relied_on(lit);
            self.declare_atom(lit);
        }
    }

    /// Makes `lit` a bound of the arithmetic, and returns the variables that are new to it.
    fn declare_atom(&mut self, lit: Lit) -> Vec<Var> {
        let (atom, known) = (Lit::new(lit.index()), self.theory.variables.len());
        let Node::AtMost(terms, bound) = &self.log.nodes[lit] else { return Vec::new() };
        if let ([(var, _)], true) = (&terms[..], bound.is_zero())
            && !self.theory.has_variable(*var)
            && self.ites.definitions.get(*var).is_none()
        {
            self.flags.insert(*var, atom);
            return Vec::new();
        }
        let former_flags = terms.iter().filter_map(|(var, _)| self.flags.remove(*var));
        for lit in former_flags.flat_map(|atom| [atom, !atom]).chain([lit]) {
            self.theory.declare(Lit::new(lit.index()), &self.log.nodes);
            if self.assignment.is_true(lit) && self.encoding.is_relied_on(lit) {
                self.overlooked.push(lit);
            }
        }
        self.theory.variables[known..].iter().map(|(_, var)| *var).collect()
    }
}
