//! One set in an incremental solver, to ask which formulas of the table it meets.

use rustc_hash::FxHashMap;
use sepcert_check::collision::Query;
use sepcert_formats::Int;
use sepcert_formats::model::answer::Separator;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::{Lit, Nodes};

use super::Workspace;
use super::structure::is_natural;
use crate::budget::{Budget, Limit};
use crate::error::Error;
use crate::integer::{Outcome, Solution, Solver};

/// How many nodes past twice its own a probe gathers before it starts afresh.
const SLACK: usize = 200;
/// The ticks that a call of the solver costs before it searches, and as many per assumption.
const CALL: u64 = 200;

/// A set of points, as a conjunction over copies of the table's variables.
#[derive(Clone)]
pub struct Region {
    nodes: Nodes,
    conjuncts: Vec<Lit>,
    copies: FxHashMap<Var, Var>,
    variables: usize,
}

impl Region {
    fn new(Query { nodes, conjuncts, mut copies, variables, .. }: Query) -> Region {
        Region { nodes, conjuncts, copies: copies.swap_remove(0).into_iter().collect(), variables }
    }

    /// Narrows the region to `formula`.
    pub fn restrict(&mut self, table: &Formulas, formula: Lit) {
        let conjunct = import(table, formula, &mut self.copies, &mut self.variables, &mut self.nodes);
        self.conjuncts.push(conjunct);
    }
}

/// Adds `formula` to `nodes`, with the sorts and definitions of its variables.
fn import(
    table: &Formulas,
    formula: Lit,
    copies: &mut FxHashMap<Var, Var>,
    variables: &mut usize,
    nodes: &mut Nodes,
) -> Lit {
    let support = table.support(&[formula]);
    for &var in &support.vars {
        copies.entry(var).or_insert_with(|| Var::new(std::mem::replace(variables, *variables + 1)));
    }
    table.instantiate(formula, &support, |var| copies[&var], nodes)
}

impl Workspace<'_> {
    /// The points of `formula`.
    pub(super) fn region(&mut self, formula: Lit) -> Result<Region, Error> {
        self.with_sides(vec![formula], |sides| Ok(Region::new(Query::unobserved(sides)?)))
    }

    /// The values of the variables of `formula` that are alike to a collision of the `others`.
    pub(super) fn collisions(&mut self, formula: Lit, others: &[Lit], separator: &Separator) -> Result<Region, Error> {
        self.with_sides([&[formula], others].concat(), |sides| {
            let mut region = Region::new(Query::new(sides, separator)?);
            let natural =
                sides.formulas.support(&[formula]).vars.into_iter().filter(|&var| is_natural(&sides.formulas, var));
            let sorts = natural.map(|var| region.nodes.le(&Sum::default(), &region.copies[&var].into())).collect();
            region.conjuncts[0] = region.nodes.and(sorts);
            Ok(region)
        })
    }
}

/// What a probe finds among some formulas.
pub enum Contact {
    /// A point of the set satisfies them all.
    Met(Solution),
    /// None does. For each formula, whether it is needed for that.
    Missed(Vec<bool>),
    /// The allowance of work was too small.
    Undecided,
}

pub struct Probe<'a> {
    region: &'a Region,
    budget: &'a Budget,
    solver: Solver,
    copies: FxHashMap<Var, Var>,
    variables: usize,
    /// The work that the solver's own count leaves out.
    overhead: u64,
}

impl<'a> Probe<'a> {
    pub fn new(region: &'a Region, budget: &'a Budget) -> Probe<'a> {
        let mut solver = Solver::new(region.nodes.clone(), budget);
        region.conjuncts.iter().for_each(|conjunct| solver.assert(*conjunct));
        Probe { region, budget, solver, copies: region.copies.clone(), variables: region.variables, overhead: 0 }
    }

    /// The ticks of work so far.
    pub fn work(&self) -> u64 {
        self.overhead + self.solver.work()
    }

    /// Takes the points of `formula` out of the set.
    pub fn exclude(&mut self, table: &Formulas, formula: Lit) {
        let outside = self.import(table, !formula);
        self.solver.assert(outside);
    }

    /// Starts again from the whole region if many atoms have piled up: each slows every later call.
    pub fn refresh(&mut self) {
        if self.solver.nodes().count() > 2 * self.region.nodes.count() + SLACK {
            *self = Probe { overhead: self.work(), ..Probe::new(self.region, self.budget) };
        }
    }

    pub fn meet(&mut self, table: &Formulas, formulas: &[Lit], allowance: u64) -> Result<Contact, Limit> {
        self.budget.check()?;
        self.overhead += CALL * (1 + formulas.len() as u64);
        let assumptions = Vec::from_iter(formulas.iter().map(|formula| self.import(table, *formula)));
        Ok(match self.solver.attempt(&assumptions, allowance)? {
            Outcome::Solved(point) => Contact::Met(point),
            Outcome::Refuted => Contact::Missed(assumptions.iter().map(|lit| self.solver.needed(*lit)).collect()),
            Outcome::Undecided => Contact::Undecided,
        })
    }

    /// The value of a variable of the table at a point that was met. One that is free is 0.
    pub fn value(&self, point: &Solution, var: Var) -> Int {
        self.copies.get(&var).map_or(Int::ZERO, |copy| point.value(*copy).clone())
    }

    fn import(&mut self, table: &Formulas, formula: Lit) -> Lit {
        import(table, formula, &mut self.copies, &mut self.variables, &mut self.solver.nodes())
    }
}
