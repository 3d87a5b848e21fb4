//! The answers of an SMT-LIB dialogue, checked query by query. No stored result depends on this file.
//!
//! Some formulas are asserted for good, and each query adds assumptions. One proof grows across all queries, and
//! each step is checked once. Its steps assume only what is asserted for good, so its clauses stay true. A query is
//! refuted by a clause that has nothing but negations of its assumptions.

use foldhash::{HashMap, HashSet};
use sepcert_formats::Int;
use sepcert_formats::model::formulas::{Formulas, Variable};
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::{Lit, Node, Nodes};
use sepcert_formats::model::proof::{Proof, Step, StepId};

use crate::checks::refutation::Checker;
use crate::flaw::{Cause, Flaw, ensure, exists};
use crate::limits::{MAX_WORK, Meter};

/// What has been asserted and proved so far.
#[derive(Default)]
pub struct Session {
    checker: Checker<'static>,
    proof: Proof,
    /// For the variables and nodes of the script so far, their copies in the session's table.
    copies: HashMap<Var, Var>,
    images: HashMap<usize, Lit>,
    /// The formulas that hold for good, with the definitions of all variables.
    asserted: Vec<Lit>,
}

impl Session {
    /// The session's table. All literals below are its own, unless they come with `formulas`.
    pub fn nodes(&self) -> &Nodes {
        &self.checker.table
    }

    /// The formulas that hold for good, in the order in which they came.
    pub fn asserted(&self) -> &[Lit] {
        &self.asserted
    }

    /// The proof so far.
    pub fn proof(&self) -> &Proof {
        &self.proof
    }

    /// The session's variable for one of the script's, if a formula has mentioned it.
    pub fn copy(&self, var: Var) -> Option<Var> {
        self.copies.get(&var).copied()
    }

    /// Copies `formula`, and asserts the definitions of its new variables. Those are total functions, so they constrain
    /// nothing. `formulas` must be one well-formed table that only grows. A formula with a quantifier is not copied.
    pub fn import(&mut self, formulas: &Formulas, formula: Lit) -> Option<Lit> {
        let (copies, images) = (&mut self.copies, &mut self.images);
        let new = formulas.support_beyond(
            &[formula],
            |var| copies.contains_key(&var),
            |lit| images.contains_key(&lit.index()),
        );
        if new.vars.iter().any(|&var| matches!(formulas.variables[var], Variable::Exists(..))) {
            return None;
        }
        copies.extend(new.vars.iter().copied().zip((copies.len()..).map(Var::new)));
        let mut parts =
            formulas.instance_parts_with(formula, &new, |var| copies[&var], images, &mut self.checker.table);
        parts.split_off(1).into_iter().for_each(|definition| self.assert(definition));
        parts.pop()
    }

    pub fn assert(&mut self, formula: Lit) {
        self.asserted.push(formula);
        self.checker.assume_conjunct(formula);
    }

    /// Appends to the proof, and accepts it if its step `conclusion` refutes `assumptions`. Without a conclusion, they
    /// must have a literal and its negation. Returns the assumptions that are needed. After a rejection the session is of no use.
    pub fn check_refutation(
        &mut self,
        (nodes, steps): (Vec<Node>, Vec<Step>),
        conclusion: Option<StepId>,
        assumptions: &[Lit],
    ) -> Result<HashSet<Lit>, Flaw> {
        self.proof.nodes.extend(nodes);
        self.proof.steps.extend(steps);
        self.checker.catch_up(&self.proof, self.copies.len(), &mut Meter::new("the work of checking", MAX_WORK))?;
        let assumed = HashSet::from_iter(assumptions.iter().copied());
        let Some(conclusion) = conclusion else {
            let clash = assumptions.iter().find(|&&lit| assumed.contains(&!lit)).ok_or(Cause::NotRefuted)?;
            return Ok(HashSet::from_iter([*clash, !*clash]));
        };
        exists("step", conclusion.index(), self.proof.steps.len())?;
        let clause = self.proof.steps[conclusion.index()].clause().iter();
        let needed =
            HashSet::from_iter(clause.map(|lit| !lit.mapped(&self.checker.images)).filter(|lit| *lit != Lit::TRUE));
        ensure!(needed.is_subset(&assumed), Cause::NotRefuted);
        Ok(needed)
    }

    /// Accepts the `value`s of the session's variables if they satisfy all that is asserted, and the `assumptions`.
    pub fn check_model<'a>(&self, value: impl Fn(Var) -> &'a Int, assumptions: &[Lit]) -> Result<(), Flaw> {
        let (nodes, roots) = (self.nodes(), || self.asserted.iter().chain(assumptions));
        // Most of the table may belong to the proof, so only what the formulas mention is evaluated.
        let (mut mentioned, mut open) = (vec![false; nodes.count()], Vec::from_iter(roots().copied()));
        while let Some(lit) = open.pop() {
            if let (false, Node::And(children)) = (std::mem::replace(&mut mentioned[lit.index()], true), &nodes[lit]) {
                open.extend(children);
            }
        }
        let mut truth = vec![false; nodes.count()];
        for index in (0..nodes.count()).filter(|&index| mentioned[index]) {
            truth[index] = match &nodes[Lit::new(index)] {
                Node::AtMost(terms, bound) => {
                    terms.iter().map(|(var, factor)| factor * value(*var)).sum::<Int>() <= *bound
                }
                Node::And(children) => children.iter().all(|child| truth[child.index()] != child.is_negated()),
            };
        }
        ensure!(roots().all(|lit| truth[lit.index()] != lit.is_negated()), Cause::NotModel);
        Ok(())
    }
}
