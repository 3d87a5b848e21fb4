//! The table in which formulas are built, with what all constructions need to know about it.

use std::sync::Arc;

use sepcert_check::collision::Query;
use sepcert_check::sides::Sides;
use sepcert_formats::model::answer::Separator;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;

use super::diagram::Diagram;
use super::structure::{Dependence, is_shared_flag, monadic};
use crate::limits::{Budget, Error};
use crate::queries::oracle::Refutation;
use crate::sets::{Decision, decide};

/// The interpolant of each part but the root and, for some parts, the refutation of their claim.
pub type Found = (Vec<Lit>, Vec<Option<Refutation>>);

pub struct Workspace<'a> {
    /// This is the problem's table, and it grows by nodes and quotients.
    pub table: Formulas,
    /// The variables that one atom may combine, ascending.
    pub parameters: &'a [Var],
    pub budget: &'a Budget,
    /// The ticks of work that have gone into covers so far.
    pub work: u64,
    /// The decision diagrams that have been built.
    pub diagrams: Vec<Diagram>,
}

impl<'a> Workspace<'a> {
    pub fn new(table: &Formulas, parameters: &'a [Var], budget: &'a Budget) -> Workspace<'a> {
        Workspace { table: table.clone(), parameters, budget, work: 0, diagrams: Vec::new() }
    }

    pub fn is_parameter(&self, var: Var) -> bool {
        self.parameters.binary_search(&var).is_ok()
    }

    /// A monadic formula that is equivalent to `formula`, if that has a decision diagram.
    pub fn diagram(&mut self, formula: Lit) -> Option<Lit> {
        self.diagrams.push(Diagram::new(&mut self.table, formula)?);
        self.diagrams.last().map(|diagram| diagram.root().negated_if(formula.is_negated()))
    }

    /// For each of `formulas`, whether it is monadic and mentions only variables that are `allowed`.
    pub fn are_monadic(&self, formulas: &[Lit], allowed: impl Fn(Var) -> bool) -> Vec<bool> {
        monadic(&self.table, formulas, |var| match var {
            _ if !allowed(var) => Dependence::Forbidden,
            _ if self.is_parameter(var) => Dependence::Parameters,
            _ => Dependence::One(var),
        })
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
        let budget = self.budget;
        self.with_sides(holds, |sides| match decide(&Query::unobserved(sides)?, budget)? {
            Decision::Separable(separator, _) => Ok(Some(separator)),
            Decision::Inseparable(_) => Ok(None),
        })
    }
}
