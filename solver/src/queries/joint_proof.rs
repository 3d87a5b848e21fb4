//! The proof of a `check-sat`, restated in the table of a request for interpolants.
//!
//! A model checker asks for interpolants right after `check-sat` has refuted the same assertions. That proof
//! says which parts of them matter (`slicing`), and interpolants can be read off it (`explicit`). It has a table
//! of its own, so its variables are matched to the request's by name, and its nodes by structure.

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_formats::Answer;
use sepcert_formats::model::answer::Certificate;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::problem::Subject;
use sepcert_formats::model::proof::{Proof, Step, StepId};

use super::substitution::Substitution;
use crate::integer::log::Log;
use crate::integer::log::transfer::{Images, excerpt, restate};

/// A refutation of all parts together. Nothing rests on it: a request may be about other formulas, after all.
pub struct JointProof {
    /// The request's table, with the nodes of the proof added.
    pub table: Formulas,
    /// The last step has the empty clause, and needs all the others.
    pub steps: Vec<Step>,
}

impl JointProof {
    /// The proof that a set is empty, if `answer` has one.
    pub fn of_emptiness(answer: &Answer, request: &Formulas) -> Option<JointProof> {
        let problem = answer.reduced_problem();
        let (Certificate::Refutation { proof, .. }, Subject::Sets(sets)) = (&answer.certificate, &problem.subject)
        else {
            return None;
        };
        // The query has a copy of each variable that the set mentions, in their order.
        let originals = problem.formulas.support(&[sets[0].holds]).vars;
        let conclusion = StepId::new(proof.steps.iter().position(|step| step.clause().is_empty())?);
        let copies = originals.into_iter().enumerate().map(|(copy, original)| (Var::new(copy), original));
        JointProof::new(proof, conclusion, copies, (&problem.formulas, &[sets[0].holds]), request)
    }

    /// The step `conclusion` of `proof` refutes the formulas `roots` of `source`: its clause is empty, or denies some
    /// of them. `copies` pairs each variable of the proof with the one of `source` that it stands for.
    pub fn new(
        proof: &Proof,
        conclusion: StepId,
        copies: impl Iterator<Item = (Var, Var)>,
        (source, roots): (&Formulas, &[Lit]),
        request: &Formulas,
    ) -> Option<JointProof> {
        let named = request.variables.iter().filter_map(|(var, variable)| Some((variable.declaration()?, var)));
        let named = FxHashMap::from_iter(named);
        let mut table = request.clone();
        let namesake = |var: Var| Some((*named.get(&source.variables[var].declaration()?)?).into());
        let substitution = Substitution::of(source, roots, namesake, &mut table);
        let vars = FxHashMap::from_iter(copies.filter_map(|(copy, var)| Some((copy, substitution.var(var)?))));
        if FxHashSet::from_iter(vars.values()).len() < vars.len() {
            return None;
        }
        let mut log = Log::default();
        log.steps = excerpt(&proof.steps, conclusion);
        let last = StepId::new(log.steps.len() - 1);
        if let denied @ [_, ..] = proof.steps[conclusion.index()].clause() {
            let hints = denied.iter().map(|lit| log.push(Step::Assume(vec![!*lit]))).chain([last]).collect();
            log.push(Step::Resolve(Vec::new(), hints));
        }
        let images = Images::new(&log.steps, &proof.nodes, |var| vars.get(&var).copied(), &mut table.nodes);
        for step in &mut log.steps {
            restate(step, images.clause(step.clause())?);
        }
        Some(JointProof { table, steps: log.steps })
    }
}
