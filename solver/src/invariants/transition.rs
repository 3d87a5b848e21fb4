//! A rule with a solver that is asked about it.
//!
//! Most rules compute the arguments of their head, as `x' = x + 1` does. Those definitions are not given to the solver.
//! A question about `x' >= 5` becomes one about `x >= 4`, and arguments that no question mentions cost nothing.

use sepcert_formats::Int;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;

use super::rewriting::{Rewriter, eliminate};
use super::rules::{RuleId, System};
use crate::limits::{Budget, Limit};
use crate::projection::{FreeParts, Projector};
use crate::queries::evaluation::{Evaluation, point_of};
use crate::queries::oracle::{Oracle, Point, Reply};

/// After so many questions a solver is replaced, since the atoms of earlier ones slow it down.
const MOST_QUESTIONS: usize = 200;
/// The ticks that projection takes for each node of its formula.
const PROJECTION: u64 = 30;

pub struct Transition {
    pub rule: RuleId,
    pub head: usize,
    pub body: Vec<usize>,
    /// What is left of the rule's formula without the definitions.
    pub guard: Lit,
    /// Turns a formula on the head into one on the body and the locals.
    pub definitions: Rewriter,
    oracle: Option<Oracle>,
    questions: usize,
}

impl Transition {
    pub fn new(system: &mut System, rule: RuleId) -> Transition {
        let (head, body, formula) = (system[rule].head, system[rule].body.clone(), system[rule].formula);
        let mut arguments = system.arguments(head, 0);
        arguments.sort_unstable();
        let (guard, definitions) = eliminate(&mut system.table, formula, |var| arguments.binary_search(&var).is_ok());
        Transition { rule, head, body, guard, definitions, oracle: None, questions: 0 }
    }

    /// Starts a solver if there is none, or if it is due. Says whether it did, since the new one knows only the guard.
    pub fn renew(&mut self, table: &Formulas, budget: &Budget) -> bool {
        let is_due = self.oracle.is_none() || self.questions >= MOST_QUESTIONS;
        if is_due {
            self.oracle = Some(Oracle::new(table, self.guard, budget));
            self.questions = 0;
        }
        is_due
    }

    fn oracle(&mut self) -> &mut Oracle {
        self.oracle.as_mut().expect("`renew` comes first")
    }

    pub fn assert(&mut self, table: &Formulas, formula: Lit) {
        self.oracle().assert(table, formula);
    }

    /// A step that satisfies the `assumptions` or else, for each of them, whether it is needed to rule one out.
    pub fn solve(&mut self, table: &Formulas, assumptions: &[Lit]) -> Result<Result<Point, Vec<bool>>, Limit> {
        self.questions += 1;
        Ok(match self.oracle().ask(table, assumptions, u64::MAX)? {
            Reply::Sat(point) => Ok(point),
            Reply::Unsat(needed) => Err(needed),
            Reply::Unknown => unreachable!("an endless allowance is never used up"),
        })
    }

    /// A step that satisfies `conjuncts`, from a solver of its own. That is faster if they are large and asked about once.
    pub fn solve_once(&self, table: &Formulas, conjuncts: &[Lit], budget: &Budget) -> Result<Option<Point>, Limit> {
        let mut oracle = Oracle::new(table, self.guard, budget);
        conjuncts.iter().for_each(|&conjunct| oracle.assert(table, conjunct));
        oracle.point(table)
    }

    /// The formula that `lit` holds of the head.
    pub fn after(&mut self, table: &mut Formulas, lit: Lit) -> Lit {
        self.definitions.lit(table, lit)
    }

    /// The values of the head in `step`.
    pub fn head_values(&mut self, system: &mut System, step: &Point) -> Vec<Int> {
        let mut step = Evaluation::at(step);
        let arguments = system.arguments(self.head, 0);
        arguments.into_iter().map(|var| self.definitions.value(&mut system.table, var, &mut step)).collect()
    }

    /// The arguments of application `at` of the body in `step`, as a point of copy 0.
    pub fn premise(&self, system: &mut System, at: usize, step: &Point) -> Point {
        let own = system.arguments(self.body[at], at + 1);
        let values = Evaluation::at(step).values(&system.table, &own);
        point_of(&system.arguments(self.body[at], 0), &values)
    }
}

/// Literals on one copy that hold at `point`, and under which the other variables can satisfy `formula`.
pub fn project(system: &mut System, formula: Lit, point: &Point, copy: usize, budget: &Budget) -> Vec<Lit> {
    let support = system.table.support(&[formula]);
    budget.charge(PROJECTION * support.nodes.len() as u64);
    let values = Evaluation::at(point).values(&system.table, &support.vars);
    let is_bound = |var: Var| system.place(var).is_none_or(|(own, _)| own != copy);
    let projector = Projector::new(&system.table, formula, is_bound, FreeParts::Atoms);
    let (cube, _) = projector.project(&mut system.table, &point_of(&support.vars, &values));
    let literals = cube.literals(&mut system.table);
    literals.into_iter().map(|lit| system.moved(lit, copy, 0)).filter(|lit| *lit != Lit::TRUE).collect()
}
