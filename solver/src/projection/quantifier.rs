//! The cases of one quantifier, found one point at a time.

use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::projection::{Case, Elimination};
use sepcert_formats::model::proof::Proof;

use super::projector::{FreeParts, Projector};
use crate::limits::{Budget, Limit};
use crate::queries::oracle::{Oracle, Point, Reply, selected};

/// The most cases of one quantifier.
const MAX_CASES: usize = 10_000;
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
    /// The cases so far. Their proofs are still empty.
    pub cases: Vec<Case>,
    budget: &'a Budget,
}

impl<'a> Quantifier<'a> {
    /// The formula `exists bound. body`, where `bound` ascends and the body has no quantifier.
    pub fn new(table: &Formulas, bound: Vec<Var>, body: Lit, budget: &'a Budget) -> Quantifier<'a> {
        let projector = Projector::new(table, body, |var| bound.binary_search(&var).is_ok(), FreeParts::Whole);
        Quantifier {
            bound,
            body,
            projector,
            failures: Oracle::new(table, Lit::TRUE, budget),
            cases: Vec::new(),
            budget,
        }
    }

    /// The named variables that the truth of the quantifier depends on.
    pub fn free_variables(&self, table: &Formulas) -> Vec<Var> {
        let is_free = |var: &Var| table.variables[*var].declaration().is_some() && !self.bound.contains(var);
        table.support(&[self.body]).vars.into_iter().filter(is_free).collect()
    }

    /// Adds cases until their guards cover the body.
    pub fn eliminate(mut self, table: &mut Formulas) -> Result<Elimination, Limit> {
        let mut uncovered = Oracle::new(table, self.body, self.budget);
        while let Some(point) = uncovered.point(table)? {
            let guard = self.add_case(table, &point)?;
            uncovered.assert(table, !guard);
        }
        self.prune(table)?;
        self.merge_if_valid(table)?;
        Ok(Elimination::Exact(self.cases, Proof::default()))
    }

    /// Adds a case whose guard holds at `point`, which satisfies the body. Returns the guard.
    pub fn add_case(&mut self, table: &mut Formulas, point: &Point) -> Result<Lit, Limit> {
        if self.cases.len() == MAX_CASES {
            return Err(Limit::Size(format!("the cases of a quantifier are past the limit of {MAX_CASES}")));
        }
        self.budget.count_round();
        let (cube, values) = self.projector.project(table, point);
        let eliminated = self.projector.eliminated.iter().chain(&self.bound).copied().collect();
        let witnesses = values.terms(&self.bound, &eliminated, table);
        let literals = cube.literals(table);
        let literals = self.shrink(table, literals, &witnesses)?;
        let guard = table.nodes.and(literals);
        self.cases.push(Case { guard, witnesses, proof: Proof::default() });
        Ok(guard)
    }

    /// Drops the literals of a guard without which its witnesses still satisfy the body.
    fn shrink(&mut self, table: &mut Formulas, literals: Vec<Lit>, witnesses: &[Sum]) -> Result<Vec<Lit>, Limit> {
        let failure = sepcert_check::witness_failure(&self.bound, witnesses, self.body, table);
        self.failures.refresh();
        let Reply::Unsat(core) = self.failures.ask(table, &[&[failure], &literals[..]].concat(), 10 * TRIAL)? else {
            return Ok(literals);
        };
        self.failures.minimize(table, &[failure], selected(&literals, &core[1..]), TRIAL)
    }

    /// If some guard holds at every point, makes one case with the guard `true`. Its witnesses choose
    /// among those of the others.
    fn merge_if_valid(&mut self, table: &mut Formulas) -> Result<(), Limit> {
        if !(2..=MAX_MERGED).contains(&self.cases.len()) {
            return Ok(());
        }
        let outside = table.nodes.and(self.cases.iter().map(|case| !case.guard).collect());
        if let Reply::Unsat(_) = Oracle::new(table, outside, self.budget).ask(table, &[], TRIAL)? {
            let merged = self.cases.drain(..).reduce(|others, case| {
                let pairs = case.witnesses.into_iter().zip(others.witnesses);
                let witnesses = pairs.map(|(own, other)| table.choice(case.guard, own, other)).collect();
                Case { guard: Lit::TRUE, witnesses, proof: Proof::default() }
            });
            self.cases.extend(merged);
        }
        Ok(())
    }

    /// Drops the cases whose guards the others cover.
    fn prune(&mut self, table: &Formulas) -> Result<(), Limit> {
        if (2..=MAX_PRUNED).contains(&self.cases.len()) {
            let outside = self.cases.iter().rev().map(|case| !case.guard).collect();
            let needed = Oracle::new(table, self.body, self.budget).minimize(table, &[], outside, TRIAL)?;
            self.cases.retain(|case| needed.contains(&!case.guard));
        }
        Ok(())
    }
}
