//! The table in which formulas are built, with what all constructions need to know about it.

use std::sync::Arc;

use sepcert_check::collision::Query;
use sepcert_check::sides::Sides;
use sepcert_formats::model::answer::Separator;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::proof::Step;

use super::structure::{conjuncts, is_shared_flag, monadic, shared_variables};
use crate::limits::{Budget, Error};
use crate::queries::oracle::{Oracle, Refutation, selected};
use crate::queries::simplify::simplified;
use crate::queries::slicing::Slices;
use crate::queries::substitution::extract;
use crate::sets::{Decision, decide};

/// The ticks of work for making one formula short.
const SHORTENING: u64 = 1_000_000;

/// A formula for each side but the last, in a table of their own.
pub struct Interpolants {
    pub formulas: Formulas,
    pub roots: Vec<Lit>,
    pub are_monadic: bool,
    /// Whether their construction has made them short.
    pub are_short: bool,
    /// For each side, the refutation of its claim if the search has left one. The list may be short.
    pub refutations: Vec<Option<Refutation>>,
}

pub struct Workspace {
    /// This is the problem's table, and it grows by nodes and quotients.
    pub table: Formulas,
    /// The variables that one atom may combine, ascending.
    pub parameters: Vec<Var>,
    pub budget: Budget,
}

impl Workspace {
    pub fn new(table: &Formulas, parameters: &[Var], budget: &Budget) -> Workspace {
        Workspace { table: table.clone(), parameters: parameters.to_vec(), budget: budget.clone() }
    }

    /// What `construction` finds within `ticks`, unless it needs more or meets a limit on size.
    pub fn attempt<T>(
        &mut self,
        ticks: u64,
        construction: impl FnOnce(&mut Workspace) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        let whole = self.budget.clone();
        let found = whole.attempt(ticks, |part| {
            self.budget = part.clone();
            construction(self)
        });
        self.budget = whole;
        found
    }

    pub fn interpolants(&self, roots: &[Lit], refutations: Vec<Option<Refutation>>) -> Interpolants {
        let are_monadic = !self.are_monadic(roots, |_| true).contains(&false);
        let (formulas, roots) = extract(&self.table, roots);
        Interpolants { formulas, roots, are_monadic, are_short: true, refutations }
    }

    /// The interpolant `root` of two `sides`. The refutation of each side's claim starts from its `lemmas`, which are
    /// lists of steps for [`Oracle::learn`].
    pub fn proved_with(
        &mut self,
        sides: [Lit; 2],
        root: Lit,
        lemmas: [Vec<Vec<Step>>; 2],
    ) -> Result<Interpolants, Error> {
        let mut refutations = Vec::new();
        for ((side, failure), lemmas) in sides.into_iter().zip([!root, root]).zip(lemmas) {
            if lemmas.is_empty() {
                refutations.push(None);
                continue;
            }
            // The claim is asserted last, so that it burdens no search for a lemma.
            let mut oracle = Oracle::new(&self.table, Lit::TRUE, &self.budget);
            lemmas.into_iter().try_for_each(|steps| oracle.learn(&self.table, steps))?;
            let claim = self.table.nodes.and(vec![side, failure]);
            oracle.assert(&self.table, claim);
            refutations.push(oracle.into_refutation(&self.table, claim, &Slices::default())?);
        }
        Ok(self.interpolants(&[root], refutations))
    }

    /// A short formula that is equivalent to `formula`.
    pub fn short(&mut self, formula: Lit) -> Result<Lit, Error> {
        Ok(simplified(&mut self.table, formula, Lit::TRUE, SHORTENING, &self.budget)?)
    }

    pub fn is_parameter(&self, var: Var) -> bool {
        self.parameters.binary_search(&var).is_ok()
    }

    /// For each of `formulas`, whether it is monadic and mentions only variables that are `allowed`.
    pub fn are_monadic(&self, formulas: &[Lit], allowed: impl Fn(Var) -> bool) -> Vec<bool> {
        monadic(&self.table, formulas, &self.parameters, allowed)
    }

    /// The shared variables that both `formula` and the `others` mention.
    pub fn common_variables(&self, formula: Lit, others: &[Lit]) -> Vec<Var> {
        let outside = shared_variables(&self.table, others);
        let mut vars = shared_variables(&self.table, &[formula]);
        vars.retain(|var| outside.binary_search(var).is_ok());
        vars
    }

    /// The conjuncts of `formula` that are monadic formulas on `vars`.
    pub fn monadic_conjuncts(&self, formula: Lit, vars: &[Var]) -> Vec<Lit> {
        let parts = conjuncts(&self.table, formula);
        selected(&parts, &self.are_monadic(&parts, |var| vars.binary_search(&var).is_ok()))
    }

    /// Calls `user` with `holds` as sides. They borrow the table, which is too large to copy each time.
    pub fn with_sides<T>(&mut self, holds: Vec<Lit>, user: impl FnOnce(&Sides) -> T) -> T {
        let vars = self.table.support(&holds).vars.into_iter();
        let exact = vars.filter(|&var| self.is_parameter(var) || is_shared_flag(&self.table, var)).collect();
        let mut sides = Sides::plain(std::mem::take(&mut self.table), holds);
        sides.exact = exact;
        let result = user(&sides);
        self.table = Arc::unwrap_or_clone(sides.formulas);
        result
    }

    /// A modulus and thresholds that separate `holds`, if there are any.
    pub fn separator(&mut self, holds: Vec<Lit>) -> Result<Option<Separator>, Error> {
        let budget = self.budget.clone();
        self.with_sides(holds, |sides| match decide(&Query::unobserved(sides)?, &budget)? {
            Decision::Separable(separator, _) => Ok(Some(separator)),
            Decision::Inseparable(_) => Ok(None),
        })
    }
}
