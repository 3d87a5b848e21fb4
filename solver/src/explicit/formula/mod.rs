//! Monadic formulas that separate sets.
//!
//! What is monadic in the problem is kept as it is written. The rest is covered by boxes: products
//! of intervals and congruences, each grown from one class of the separator.

mod boxes;
mod cover;
mod decomposition;
mod interpolation;
mod probe;
mod structure;
mod uncovered;
mod widening;

use sepcert_check::collision::Query;
use sepcert_check::sides::Sides;
use sepcert_formats::model::answer::{Separator, Vector};
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::problem::Set;
use sepcert_formats::{Problem, Question};

use self::cover::Target;
use crate::budget::{Budget, Limit};
use crate::error::Error;
use crate::sets::{Decision, decide};
pub use crate::substitution::extract;

/// Where formulas are built.
struct Workspace<'a> {
    /// The problem's table, with more nodes and quotients.
    table: Formulas,
    /// The variables that an atom may combine, ascending.
    parameters: &'a [Var],
    budget: &'a Budget,
    /// The ticks of work that went into boxes so far.
    work: u64,
}

impl<'a> Workspace<'a> {
    fn new(table: &Formulas, parameters: &'a [Var], budget: &'a Budget) -> Workspace<'a> {
        Workspace { table: table.clone(), parameters, budget, work: 0 }
    }

    fn is_parameter(&self, var: Var) -> bool {
        self.parameters.binary_search(&var).is_ok()
    }

    /// Calls `user` with `holds` as sides. They borrow the table, which is too large to copy each time.
    fn with_sides<T>(&mut self, holds: Vec<Lit>, user: impl FnOnce(&Sides) -> T) -> T {
        let vars = self.table.support(&holds).vars.into_iter();
        let exact = vars.filter(|&var| self.is_parameter(var) || structure::is_shared_flag(&self.table, var)).collect();
        let mut sides = Sides::plain(std::mem::take(&mut self.table), holds);
        sides.exact = exact;
        let result = user(&sides);
        self.table = std::sync::Arc::unwrap_or_clone(sides.formulas);
        result
    }

    /// A modulus and thresholds that separate `holds`, if there are any.
    fn separator(&mut self, holds: Vec<Lit>) -> Result<Option<Separator>, Error> {
        let budget = self.budget;
        self.with_sides(holds, |sides| match decide(&Query::unobserved(sides)?, budget)? {
            Decision::Separable(separator, _) => Ok(Some(separator)),
            Decision::Inseparable(_) => Ok(None),
        })
    }
}

/// A formula for each side but the last, in a table of their own.
pub fn interpolants(
    question: Question,
    problem: &Problem,
    sets: &[Set],
    separator: &Separator,
    budget: &Budget,
) -> Result<(Formulas, Vec<Lit>), Error> {
    let mut workspace = Workspace::new(&problem.formulas, &problem.parameters, budget);
    let roots = if question == Question::Decompose {
        vec![workspace.decomposition(sets[0].holds, separator)?]
    } else {
        match workspace.interpolants(sets, separator) {
            Err(error @ Error::Unknown(Limit::Size(_))) if !problem.parameters.is_empty() => {
                // Boxes with conditions on parameters need not run out, but classes of all variables do.
                workspace = Workspace::new(&problem.formulas, &[], budget);
                let separator = workspace.separator(sets.iter().map(|set| set.holds).collect())?.ok_or(error)?;
                workspace.interpolants(sets, &separator)?
            }
            roots => roots?,
        }
    };
    Ok(extract(&workspace.table, &roots))
}

/// The formula of the vectors that are alike to `vector`.
pub fn class_formula(table: &mut Formulas, vector: &Vector, separator: &Separator) -> Lit {
    let vars = Vec::from_iter(separator.keys().copied());
    let faces = boxes::class(table, &vars, |var| vector.get(&var).cloned().unwrap_or_default(), separator);
    let factors = boxes::factors(table, &faces);
    table.nodes.and(factors)
}

/// A union of wide boxes, or its negation, that holds on the first of two disjoint unions of classes
/// and not on the second.
pub fn between(table: &mut Formulas, sets: [Lit; 2], separator: &Separator, budget: &Budget) -> Result<Lit, Error> {
    let mut workspace = Workspace::new(table, &[], budget);
    let [left, right] = sets.map(|set| workspace.region(set).map(|region| Target { region, formula: Some(set) }));
    let formula = workspace.cover(&[left?, right?], &structure::shared_variables(table, &sets), separator)?;
    *table = workspace.table;
    Ok(formula)
}
