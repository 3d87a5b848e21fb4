//! Proves each statement about `ite` terms once, and remembers its lemma.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::proof::StepId;

use crate::integer::ite::cases::Cases;
use crate::integer::ite::claim::Claim;
use crate::integer::ite::regions::RegionId;
use crate::integer::ite::store::Ites;
use crate::integer::lemmas::{LemmaId, Lemmas};
use crate::integer::linear::sparse::{End, Ends};
use crate::integer::log::Log;
use crate::integer::recursion::deeper;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Statement {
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
    pub(super) lemmas: Lemmas,
    proved: FxHashMap<Statement, LemmaId>,
    /// By region.
    pub(super) paths: Vec<Option<Lit>>,
    /// By place, counted through all trees.
    pub(super) places: Vec<PlaceLemmas>,
    /// For a variable and an end: an exclusion for each constant leaf, in the order in which they lie towards it.
    pub(super) exclusions: FxHashMap<(Var, End), Rc<[Exclusion]>>,
}

/// What has been proved about a place in a tree.
#[derive(Default)]
pub struct PlaceLemmas {
    /// The clause of the definition that leads to it.
    pub(super) definition: Option<LemmaId>,
    pub(super) bounds: Ends<Option<(Lit, LemmaId)>>,
}

/// What refutes a constant leaf that lies beyond a bound.
pub struct Exclusion {
    /// The atom that the variable stops short of the leaf's value.
    pub(super) short: Lit,
    /// The same atom of the nearer leaf implies this one, which then contradicts the leaf's path.
    pub(super) lemmas: [LemmaId; 2],
}

impl Proofs {
    /// Logs a proof of `claim`, and returns the step that has its clause.
    pub fn prove(&mut self, claim: Claim, ites: &mut Ites, log: &mut Log) -> Option<StepId> {
        let lemma = Prover { ites, proofs: self, log }.prove(Statement::Claim(claim));
        self.lemmas.step(lemma)
    }
}

pub struct Prover<'a> {
    pub(super) ites: &'a mut Ites,
    pub(super) proofs: &'a mut Proofs,
    pub(super) log: &'a mut Log,
}

impl Prover<'_> {
    pub fn prove(&mut self, statement: Statement) -> LemmaId {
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

    pub fn derive(&mut self, clause: Vec<Lit>, premises: Vec<LemmaId>) -> LemmaId {
        self.proofs.lemmas.derive(clause, premises, self.log)
    }

    pub fn add_up(&mut self, premises: [Lit; 2], conclusion: Lit, factor: Int) -> LemmaId {
        self.proofs.lemmas.add_up(premises, conclusion, factor, self.log)
    }

    pub fn project(&mut self, gate: Lit, child: Lit) -> LemmaId {
        self.proofs.lemmas.project(gate, child, self.log)
    }

    pub fn eliminate(&mut self, gate: Lit) -> Vec<LemmaId> {
        self.proofs.lemmas.eliminate(gate, self.log)
    }

    pub fn introduce(&mut self, gate: Lit) -> LemmaId {
        self.proofs.lemmas.introduce(gate, self.log)
    }

    pub fn cases(&mut self, var: Var) -> Rc<Cases> {
        self.ites.cases(var, &mut self.log.nodes)
    }

    pub fn guard(&mut self, region: RegionId) -> Lit {
        self.ites.regions.guard(region, &mut self.log.nodes)
    }
}
