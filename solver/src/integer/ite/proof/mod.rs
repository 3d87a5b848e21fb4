//! Proves the claims about `ite` terms from their definitions.
//!
//! The proofs speak of the *path* of a region: the conjunction of its parent's path and its own literal.
//! For `x = ite(c, 1, ite(d, 2, 3))` they first show `c → x = 1`, `¬c ∧ d → x = 2` and `¬c ∧ ¬d → x = 3`,
//! and that one of the three paths holds. Every claim about `x` follows from those lemmas. Each lemma is
//! proved once, when it is first needed.
//!
//! `paths` and `leaves` prove those lemmas, and `replacements` puts them together. `lemmas` writes the steps.

mod leaves;
mod lemmas;
mod paths;
mod replacements;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::proof::StepId;

use self::leaves::{Exclusion, PlaceLemmas};
use self::lemmas::{LemmaId, Lemmas};
use super::cases::Cases;
use super::regions::RegionId;
use super::{Ites, deeper};
use crate::integer::linear::sparse::End;
use crate::integer::log::Log;

/// A clause that follows from the definitions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Claim {
    /// The literal implies its replacement.
    Replacement(Lit),
    /// The guard of the leaf at this place implies that its value bounds the variable at this end.
    Case(Var, usize, End),
    /// The variable stays within its range at this end.
    Range(Var, End),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Statement {
    Claim(Claim),
    /// The path of some leaf of the variable holds.
    Exhaustive(Var),
    /// The guard of the region implies its path.
    GuardImpliesPath(RegionId),
    PathImpliesGuard(RegionId),
    /// One atom implies another on the same variable.
    Weakening(Lit, Lit),
}

/// What has been proved so far.
#[derive(Default)]
pub struct Proofs {
    lemmas: Lemmas,
    proved: FxHashMap<Statement, LemmaId>,
    /// By region.
    paths: Vec<Option<Lit>>,
    /// By place, counted through all trees.
    places: Vec<PlaceLemmas>,
    /// For a variable and an end: an exclusion for each constant leaf, in the order in which they lie towards it.
    exclusions: FxHashMap<(Var, End), Rc<[Exclusion]>>,
}

impl Proofs {
    /// Logs a proof of `claim`, and returns the step that has its clause.
    pub fn prove(&mut self, claim: Claim, ites: &mut Ites, log: &mut Log) -> Option<StepId> {
        let lemma = Prover { ites, proofs: self, log }.prove(Statement::Claim(claim));
        self.lemmas.step(lemma)
    }
}

struct Prover<'a> {
    ites: &'a mut Ites,
    proofs: &'a mut Proofs,
    log: &'a mut Log,
}

impl Prover<'_> {
    fn prove(&mut self, statement: Statement) -> LemmaId {
        if let Some(&lemma) = self.proofs.proved.get(&statement) {
            return lemma;
        }
        let lemma = deeper(|| match statement {
            Statement::Claim(Claim::Replacement(lit)) => self.replacement(lit),
            Statement::Claim(Claim::Case(var, leaf, end)) => self.case(var, leaf, end),
            Statement::Claim(Claim::Range(var, end)) => self.range(var, end),
            Statement::Exhaustive(var) => self.exhaustive(var),
            Statement::GuardImpliesPath(region) => self.guard_implies_path(region),
            Statement::PathImpliesGuard(region) => self.path_implies_guard(region),
            Statement::Weakening(strong, weak) => self.add_up([strong, Lit::TRUE], weak, Int::ONE),
        });
        self.proofs.proved.insert(statement, lemma);
        lemma
    }

    fn derive(&mut self, clause: Vec<Lit>, premises: Vec<LemmaId>) -> LemmaId {
        self.proofs.lemmas.derive(clause, premises, self.log)
    }

    fn add_up(&mut self, premises: [Lit; 2], conclusion: Lit, factor: Int) -> LemmaId {
        self.proofs.lemmas.add_up(premises, conclusion, factor, self.log)
    }

    fn project(&mut self, gate: Lit, child: Lit) -> LemmaId {
        self.proofs.lemmas.project(gate, child, self.log)
    }

    fn eliminate(&mut self, gate: Lit) -> Vec<LemmaId> {
        self.proofs.lemmas.eliminate(gate, self.log)
    }

    fn introduce(&mut self, gate: Lit) -> LemmaId {
        self.proofs.lemmas.introduce(gate, self.log)
    }

    fn cases(&mut self, var: Var) -> Rc<Cases> {
        self.ites.cases(var, &mut self.log.nodes)
    }

    fn guard(&mut self, region: RegionId) -> Lit {
        self.ites.regions.guard(region, &mut self.log.nodes)
    }
}
