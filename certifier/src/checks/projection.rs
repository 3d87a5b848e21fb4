//! The elimination of quantifiers: each replacement says the same as its quantifier, or errs only
//! on the side that cannot change the verdict.

use std::borrow::Cow;
use std::sync::Arc;

use foldhash::HashSet;
use sepcert_formats::model::formulas::{Formulas, Sort, Variable};
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::{Lit, Node};
use sepcert_formats::model::problem::Subject;
use sepcert_formats::model::projection::{Elimination, Projection, Reduced};
use sepcert_formats::{Answer, Problem, Question, Verdict};

use crate::checks::refutation;
use crate::checks::well_formed::{check_evidence_table, check_problem};
use crate::flaw::{Cause, Flaw, count, ensure, exists, node_exists};
use crate::limits::Meter;
use crate::query::collision::Query;
use crate::query::sides::Sides;

/// Checks the projection of `answer`, whose problem is well-formed. Returns the problem without
/// quantifiers that the rest of the evidence is about.
pub fn check<'a>(answer: &'a Answer, work: &mut Meter) -> Result<Cow<'a, Problem>, Flaw> {
    let Some(projection) = &answer.projection else {
        count("eliminations", answer.problem.formulas.quantifiers().count(), 0)?;
        return Ok(Cow::Borrowed(&answer.problem));
    };
    let (reduced, claims) = claims(projection, &answer.problem)?;
    check_problem(answer.question, &reduced)?;
    check_one_sided(projection, answer)?;
    for (quantifier, (elimination, claims)) in projection.eliminations.iter().zip(&claims).enumerate() {
        for (claim, (proof, sides)) in elimination.proofs().zip(claims).enumerate() {
            let located = |cause| Cause::Elimination { quantifier, cause: Cause::Claim { claim, cause }.into() };
            refutation::check(proof, Query::unobserved(sides)?, work).map_err(located)?;
        }
    }
    Ok(Cow::Owned(reduced))
}

/// The reduced problem of a well-formed problem and, for each proof of each elimination, the set
/// that the proof must show to be empty.
pub fn claims(projection: &Projection, problem: &Problem) -> Result<(Problem, Vec<Vec<Sides>>), Flaw> {
    check_references(projection, problem)?;
    let reduced = projection.apply(problem);
    let mut table = Formulas::clone(&reduced.problem.formulas);
    let (mut claims, size) = (Vec::new(), &mut Meter::size("the size of the claims of a projection"));
    for (quantifier, (_, bound, body)) in problem.formulas.quantifiers().enumerate() {
        let bound = Vec::from_iter(bound.iter().map(|&var| reduced.original.var(var)));
        let subject =
            Quantifier { bound, body: reduced.original.lit(body), replacement: reduced.replacements[quantifier] };
        let own = subject.claims(&projection.eliminations[quantifier], &reduced, &mut table, size);
        claims.push(own.map_err(|cause| Cause::Elimination { quantifier, cause })?);
    }
    let table = Arc::new(table);
    let sides = |own: Vec<Lit>| own.into_iter().map(|claim| Sides::plain(Arc::clone(&table), vec![claim])).collect();
    Ok((reduced.problem, claims.into_iter().map(sides).collect()))
}

fn check_references(projection: &Projection, problem: &Problem) -> Result<(), Flaw> {
    let Projection { formulas, eliminations } = projection;
    check_evidence_table(formulas, problem)?;
    count("eliminations", problem.formulas.quantifiers().count(), eliminations.len())?;
    for elimination in eliminations {
        elimination.disjuncts().into_iter().try_for_each(|lit| node_exists(lit, formulas.nodes.count()))?;
        let mut terms = elimination.cases().iter().flat_map(|case| &case.witnesses).flat_map(|sum| &sum.terms);
        terms.try_for_each(|(var, _)| exists("variable", var.index(), formulas.variables.count()))?;
    }
    Ok(())
}

/// A quantifier in the table of the reduced problem.
struct Quantifier {
    bound: Vec<Var>,
    body: Lit,
    replacement: Lit,
}

impl Quantifier {
    fn claims(
        &self,
        elimination: &Elimination,
        reduced: &Reduced,
        table: &mut Formulas,
        size: &mut Meter,
    ) -> Result<Vec<Lit>, Flaw> {
        let mut claims = Vec::new();
        // These must not depend on the bound variables.
        let mut independent = Vec::from_iter(elimination.disjuncts().into_iter().map(|lit| reduced.evidence.lit(lit)));
        for case in elimination.cases() {
            count("witnesses", self.bound.len(), case.witnesses.len())?;
            let witnesses = Vec::from_iter(case.witnesses.iter().map(|sum| reduced.evidence.sum(sum)));
            independent.extend(witnesses.iter().map(|sum| table.nodes.le(sum, &Sum::default())));
            let failure = witness_failure(&self.bound, &witnesses, self.body, table);
            claims.push(table.nodes.and(vec![reduced.evidence.lit(case.guard), failure]));
        }
        if !matches!(elimination, Elimination::Lower(_)) {
            claims.push(table.nodes.and(vec![self.body, !self.replacement]));
        }
        let mentioned = size.support(table, &[self.body])?.vars;
        let free = &HashSet::from_iter(mentioned) - &HashSet::from_iter(self.bound.iter().copied());
        for var in size.support(table, &independent)?.vars {
            if let Some((name, _)) = table.variables[var].declaration() {
                ensure!(free.contains(&var), Cause::NotFree(name.to_owned()));
            }
        }
        claims.iter().try_for_each(|&claim| size.support(table, &[claim]).map(drop))?;
        Ok(claims)
    }
}

/// The formula that a witness is outside the sort of its variable, or that the witnesses do not satisfy `body`.
pub fn witness_failure(bound: &[Var], witnesses: &[Sum], body: Lit, table: &mut Formulas) -> Lit {
    let (mut falsified, mut failures) = (vec![!body], Vec::new());
    for (&var, witness) in bound.iter().zip(witnesses) {
        falsified.push(table.nodes.equal(&var.into(), witness));
        if matches!(table.variables[var], Variable::Local(_, Sort::Nat)) {
            failures.push(!table.nodes.le(&Sum::default(), witness));
        }
    }
    failures.push(table.nodes.and(falsified));
    table.nodes.or(failures)
}

/// Accepts the eliminations that are not exact if they can only enlarge a set that is shown to be
/// empty, or only shrink a set that is shown to have a point.
fn check_one_sided(projection: &Projection, answer: &Answer) -> Result<(), Flaw> {
    let formulas = &answer.problem.formulas;
    let occurring = match &answer.problem.subject {
        Subject::Sets(sets) if answer.question == Question::Empty => Some(occurrences(formulas, sets[0].holds)),
        _ => None,
    };
    let refuted = answer.verdict == Verdict::Empty;
    for (quantifier, ((var, ..), elimination)) in formulas.quantifiers().zip(&projection.eliminations).enumerate() {
        let forbidden_sign = match elimination {
            Elimination::Exact(..) => continue,
            Elimination::Lower(_) => refuted,
            Elimination::Upper(..) => !refuted,
        };
        let allowed = occurring.as_ref().is_some_and(|occurring| !occurring.contains(&(var, forbidden_sign)));
        ensure!(allowed, Cause::Elimination { quantifier, cause: Cause::OneSided.into() });
    }
    Ok(())
}

/// The quantifiers that occur in `root`: each with `true` if it is positive there, and with `false`
/// if it is negative.
pub fn occurrences(formulas: &Formulas, root: Lit) -> HashSet<(Var, bool)> {
    let mut open = vec![root];
    for var in formulas.support(&[root]).vars {
        if let Variable::Choice(condition, ..) = formulas.variables[var] {
            open.extend([condition, !condition]);
        }
    }
    let (mut seen, mut found) = (HashSet::default(), HashSet::default());
    while let Some(lit) = open.pop() {
        match &formulas.nodes[lit] {
            _ if !seen.insert(lit) => {}
            Node::And(children) => open.extend(children.iter().map(|child| child.negated_if(lit.is_negated()))),
            Node::AtMost(terms, _) => {
                // The atom `q <= 0` says that the quantifier is false.
                if let [(var, _)] = terms[..]
                    && let Variable::Exists(_, body) = formulas.variables[var]
                {
                    found.insert((var, lit.is_negated()));
                    open.push(body.negated_if(!lit.is_negated()));
                }
            }
        }
    }
    found
}
