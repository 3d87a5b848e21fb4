//! The cases of one quantifier, found one point at a time.
//!
//! Projection splits by the order of the bounds, so `exists k. 0 <= k < 3 and k != a and k != b ...` would take
//! exponentially many cases. Trying `k` at its three values takes three. Which way is shorter is hard to foresee, so
//! once projection has needed a few cases, both ways take turns.

use sepcert_formats::model::evaluate::Valuation;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::projection::{Case, Elimination};
use sepcert_formats::model::proof::Proof;

use super::projector::{FreeParts, Projector};
use crate::limits::{Budget, Limit};
use crate::queries::cover::{Cover, Progress};
use crate::queries::oracle::{Oracle, Point, Reply, pinned, selected};
use crate::queries::substitution::replaced;

/// The most cases of one quantifier.
const MAX_CASES: usize = 10_000;
/// After this many cases, variables with few values are tried at those.
const FEW_CASES: usize = 4;
/// The most combinations of values that are tried.
const MAX_VALUES: usize = 64;
/// The most cases among which the redundant ones are sought.
const MAX_PRUNED: usize = 500;
/// The most cases that are merged into one.
const MAX_MERGED: usize = 12;
/// The ticks of work that one attempt to drop a literal or a case may take.
const TRIAL: u64 = 300_000;

pub struct Quantifier<'a> {
    bound: Vec<Var>,
    body: Lit,
    projector: Projector,
    /// This oracle looks for points of a guard at which its witnesses fail.
    failures: Oracle,
    /// The bound variables that have few values, once they have been sought.
    few_valued: Option<Vec<Var>>,
    /// The cases that `instantiate` has found. Their proofs are still empty.
    pub cases: Vec<Case>,
    budget: &'a Budget,
}

/// One way to cover the body.
struct Attempt {
    /// The bound variables that each case gives a value.
    fixed: Vec<Var>,
    cover: Cover,
    cases: Vec<Case>,
}

impl<'a> Quantifier<'a> {
    /// The formula `exists bound. body`, where `bound` ascends and the body has no quantifier.
    pub fn new(table: &Formulas, bound: Vec<Var>, body: Lit, budget: &'a Budget) -> Quantifier<'a> {
        Quantifier {
            projector: projector(table, &bound, body),
            bound,
            body,
            failures: Oracle::new(table, Lit::TRUE, budget),
            few_valued: None,
            cases: Vec::new(),
            budget,
        }
    }

    /// The named variables that the truth of the quantifier depends on.
    pub fn free_variables(&self, table: &Formulas) -> Vec<Var> {
        let is_free = |var: &Var| table.variables[*var].declaration().is_some() && !self.bound.contains(var);
        table.support(&[self.body]).vars.into_iter().filter(is_free).collect()
    }

    /// Finds cases whose guards cover the body.
    pub fn eliminate(mut self, table: &mut Formulas) -> Result<Elimination, Limit> {
        let mut attempts = vec![self.attempt(table, Vec::new())];
        loop {
            if attempts[0].cases.len() == FEW_CASES && self.few_valued.is_none() {
                let fixed = self.few_valued(table)?;
                attempts.extend((!fixed.is_empty()).then(|| self.attempt(table, fixed)));
            }
            let shortest = attempts.iter_mut().min_by_key(|attempt| attempt.cases.len());
            let Attempt { fixed, cover, cases } = shortest.expect("there is an attempt");
            let progress = cover.step(table, |table, point| {
                check_count(cases)?;
                cases.push(self.case(table, point, fixed)?);
                Ok(cases.last().map(|case| case.guard))
            })?;
            if progress == Progress::Complete {
                if cases.len() <= MAX_PRUNED {
                    *cases = selected(cases, &cover.needed(table, TRIAL)?);
                }
                let cases = self.merged_if_valid(table, std::mem::take(cases))?;
                return Ok(Elimination::Exact(cases, Proof::default()));
            }
        }
    }

    /// Adds cases whose guards hold at `point`, which satisfies the body. Returns those guards.
    pub fn instantiate(&mut self, table: &mut Formulas, point: &Point) -> Result<Vec<Lit>, Limit> {
        check_count(&self.cases)?;
        let mut new = vec![self.case(table, point, &[])?];
        let fixed = if self.cases.len() < FEW_CASES { Vec::new() } else { self.few_valued(table)? };
        if !fixed.is_empty() {
            new.push(self.case(table, point, &fixed)?);
        }
        let guards = new.iter().map(|case| case.guard).collect();
        self.cases.extend(new);
        Ok(guards)
    }

    fn attempt(&self, table: &Formulas, fixed: Vec<Var>) -> Attempt {
        Attempt { fixed, cover: Cover::new(table, self.body, self.budget), cases: Vec::new() }
    }

    /// Bound variables that have few values together.
    fn few_valued(&mut self, table: &mut Formulas) -> Result<Vec<Var>, Limit> {
        if let Some(known) = &self.few_valued {
            return Ok(known.clone());
        }
        let mut solutions = Oracle::new(table, self.body, self.budget);
        let mut counts = Vec::new();
        for &var in &self.bound {
            counts.extend(count_values(var, &mut solutions, table)?.map(|count| (count, var)));
        }
        counts.sort_unstable();
        let products = counts.into_iter().scan(1, |product, (count, var)| {
            *product *= count;
            (*product <= MAX_VALUES).then_some(var)
        });
        Ok(self.few_valued.insert(products.collect()).clone())
    }

    /// A case whose guard holds at `point`, which satisfies the body. The `fixed` variables keep their values there.
    fn case(&mut self, table: &mut Formulas, point: &Point, fixed: &[Var]) -> Result<Case, Limit> {
        self.budget.count_round();
        let value = |var: Var| fixed.contains(&var).then(|| Sum::from(point.value(var).clone()));
        let (literals, terms) = if fixed.is_empty() {
            projection(&self.projector, &self.bound, table, point)
        } else {
            let instance = replaced(table, self.body, value);
            let point = with_definitions(point, table, instance);
            projection(&projector(table, &self.bound, instance), &self.bound, table, &point)
        };
        let witnesses = Vec::from_iter(self.bound.iter().zip(terms).map(|(&var, term)| value(var).unwrap_or(term)));
        let literals = self.shrink(table, literals, &witnesses)?;
        Ok(Case { guard: table.nodes.and(literals), witnesses, proof: Proof::default() })
    }

    /// Drops the literals of a guard without which its witnesses still satisfy the body.
    fn shrink(&mut self, table: &mut Formulas, literals: Vec<Lit>, witnesses: &[Sum]) -> Result<Vec<Lit>, Limit> {
        let failure = sepcert_check::witness_failure(&self.bound, witnesses, self.body, table);
        self.failures.refresh();
        let Reply::Unsat(core) = self.failures.ask(table, &[&[failure], &literals[..]].concat(), 10 * TRIAL)? else {
            return Ok(literals);
        };
        self.failures.minimize_within(table, &[failure], selected(&literals, &core[1..]), TRIAL, 20 * TRIAL)
    }

    /// If some guard holds at every point, makes one case with the guard `true`. Its witnesses choose
    /// among those of the others.
    fn merged_if_valid(&self, table: &mut Formulas, cases: Vec<Case>) -> Result<Vec<Case>, Limit> {
        if !(2..=MAX_MERGED).contains(&cases.len()) {
            return Ok(cases);
        }
        let outside = table.nodes.and(cases.iter().map(|case| !case.guard).collect());
        let Reply::Unsat(_) = Oracle::new(table, outside, self.budget).ask(table, &[], TRIAL)? else {
            return Ok(cases);
        };
        let merged = cases.into_iter().reduce(|others, case| {
            let pairs = case.witnesses.into_iter().zip(others.witnesses);
            let witnesses = pairs.map(|(own, other)| table.choice(case.guard, own, other)).collect();
            Case { guard: Lit::TRUE, witnesses, proof: Proof::default() }
        });
        Ok(Vec::from_iter(merged))
    }
}

fn check_count(cases: &[Case]) -> Result<(), Limit> {
    if cases.len() >= MAX_CASES {
        return Err(Limit::Size(format!("the cases of a quantifier are past the limit of {MAX_CASES}")));
    }
    Ok(())
}

fn projector(table: &Formulas, bound: &[Var], body: Lit) -> Projector {
    Projector::new(table, body, |var| bound.binary_search(&var).is_ok(), FreeParts::Whole).pairing_all_bounds()
}

/// The literals of the cube around `point`, and a witness for each of the `bound` variables.
fn projection(projector: &Projector, bound: &[Var], table: &mut Formulas, point: &Point) -> (Vec<Lit>, Vec<Sum>) {
    let (cube, values) = projector.project(table, point);
    let eliminated = projector.eliminated.iter().chain(bound).copied().collect();
    let witnesses = values.terms(bound, &eliminated, table);
    (cube.literals(table), witnesses)
}

/// `point`, with values for the defined variables of `formula`.
fn with_definitions(point: &Point, table: &Formulas, formula: Lit) -> Point {
    let valuation = Valuation::new(table, |var| point.value(var).clone());
    let mut point = point.clone();
    for var in table.support(&[formula]).vars {
        point.set(var, valuation.sum(&var.into()));
    }
    point
}

/// The number of values that `var` has in the `solutions`, if those are few and easy to list.
fn count_values(var: Var, solutions: &mut Oracle, table: &mut Formulas) -> Result<Option<usize>, Limit> {
    let mut seen = Vec::new();
    solutions.refresh();
    while seen.len() <= MAX_VALUES {
        match solutions.ask(table, &seen, TRIAL)? {
            Reply::Sat(point) => {
                let here = pinned(table, &[var], &point);
                seen.push(!table.nodes.and(here));
            }
            Reply::Unsat(_) => return Ok(Some(seen.len())),
            Reply::Unknown => break,
        }
    }
    Ok(None)
}
