//! Eliminates quantifiers, with evidence, by model-based projection.
//!
//! A problem with quantifiers comes in, and a [`Projection`] goes out: for each quantifier, innermost
//! first, a list of cases. A case has a guard on the free variables and a witness term for each bound
//! one. `exists k. x = 2*k or x = 3*k + 1` has two: where `x % 2 = 0` take `x / 2` for `k`, and where
//! `x % 3 = 1` take `(x - 1) / 3`. Each case comes from one solution that no earlier guard covers.
//!
//! Read `projector` first, which turns a solution into linear constraints, and then `system`, which
//! eliminates variables from them and leaves a `cube` and `witnesses`. `quantifier` repeats that until
//! the body is covered, and `instantiation` stops earlier when the question is only emptiness.
//! Interpolation uses the projector too.

mod cube;
mod instantiation;
mod projector;
mod quantifier;
mod system;
mod witnesses;

use rustc_hash::FxHashSet;
use sepcert_check::{occurrences, projection_claims};
use sepcert_formats::model::formulas::{Formulas, Sort, Support, Variable};
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::problem::Subject;
use sepcert_formats::model::projection::{Elimination, Projection};
use sepcert_formats::{Problem, Question};

pub use self::cube::Cube;
use self::instantiation::{Universal, instantiate};
pub use self::projector::{FreeParts, Projector};
use self::quantifier::Quantifier;
use crate::limits::{Budget, Error};
use crate::queries::oracle::{Oracle, refute};
use crate::queries::substitution::{Entry, Substitution, entries, fresh_local};

/// Eliminates the quantifiers of `problem`, if it has any, as far as `question` needs that. The
/// projection is not yet checked. A problem without any gets an empty one if it is not written in normal
/// form, so that the evidence is always about a problem that is.
pub fn project(question: Question, problem: &Problem, budget: &Budget) -> Result<Option<Projection>, Error> {
    if problem.formulas.quantifiers().next().is_none() {
        return Ok(normalising(problem));
    }
    let mut table = named_variables(&problem.formulas);
    let eliminations = eliminations(question, problem, &mut table, budget)?;
    let mut projection = compacted(named_variables(&problem.formulas), &mut table, eliminations);
    let (_, claims) = projection_claims(&projection, problem)?;
    for (elimination, claims) in projection.eliminations.iter_mut().zip(claims) {
        let (cases, last) = match elimination {
            Elimination::Exact(cases, proof) => (&mut cases[..], Some(proof)),
            Elimination::Lower(cases) => (&mut cases[..], None),
            Elimination::Upper(_, proof) => (&mut [][..], Some(proof)),
        };
        let found = budget.side_by_side(&claims, refute)?;
        for (proof, found) in cases.iter_mut().map(|case| &mut case.proof).chain(last).zip(found) {
            *proof = found;
        }
    }
    Ok(Some(projection))
}

fn normalising(problem: &Problem) -> Option<Projection> {
    let empty = || Projection { formulas: Formulas::default(), eliminations: Vec::new() };
    (!problem.formulas.nodes.is_normal()).then(empty)
}

/// `problem` in normal form, unless it has quantifiers, whose projection will do that.
pub fn normalised(problem: Problem) -> Problem {
    match normalising(&problem) {
        Some(projection) if problem.formulas.quantifiers().next().is_none() => projection.apply(&problem).problem,
        _ => problem,
    }
}

/// A table with the named variables of `source`. They keep their order, which reports follow.
fn named_variables(source: &Formulas) -> Formulas {
    let mut table = Formulas::default();
    for (_, variable) in source.variables.iter().filter(|(_, variable)| variable.declaration().is_some()) {
        table.variables.intern(variable.clone());
    }
    table
}

/// Copies the problem to `table`, and eliminates each quantifier when its turn comes.
fn eliminations(
    question: Question,
    problem: &Problem,
    table: &mut Formulas,
    budget: &Budget,
) -> Result<Vec<Elimination>, Error> {
    let source = &*problem.formulas;
    let set = match &problem.subject {
        Subject::Sets(sets) if question == Question::Empty => Some(sets[0].holds),
        _ => None,
    };
    let postponed = set.map(|set| outermost_universals(source, set)).unwrap_or_default();
    let everything = Support {
        vars: (0..source.variables.count()).map(Var::new).collect(),
        nodes: (0..source.nodes.count()).map(Lit::new).collect(),
    };
    let (mut images, mut exact, mut universals) = (Substitution::default(), Vec::new(), Vec::new());
    for entry in entries(source, everything) {
        let Entry::Variable(var) = entry else {
            images.copy(entry, source, table);
            continue;
        };
        let Variable::Exists(bound, body) = &source.variables[var] else {
            images.copy(entry, source, table);
            continue;
        };
        let bound = bound.iter().map(|&local| table.variables.intern(source.variables[local].clone())).collect();
        let body = images.lit(*body);
        let quantifier = Quantifier::new(table, bound, body, budget);
        let replacement = if postponed.contains(&var) {
            let flag = fresh_local(table, Sort::Bool);
            universals.push(Universal { flag, quantifier, solutions: Oracle::new(table, body, budget) });
            exact.push(None);
            table.nodes.flag(flag)
        } else {
            let elimination = quantifier.eliminate(table)?;
            let guards = elimination.disjuncts();
            exact.push(Some(elimination));
            table.nodes.or(guards)
        };
        images.replace_quantifier(var, replacement);
    }
    let mut one_sided = match set {
        Some(set) if !universals.is_empty() => instantiate(table, images.lit(set), universals, budget)?.into_iter(),
        _ => Default::default(),
    };
    Ok(exact.into_iter().filter_map(|elimination| elimination.or_else(|| one_sided.next())).collect())
}

/// The quantifiers that occur in `set` only negated, and that no quantifier has in its body.
fn outermost_universals(table: &Formulas, set: Lit) -> FxHashSet<Var> {
    let signs = occurrences(table, set);
    let inner = table.support(&Vec::from_iter(table.quantifiers().map(|(.., body)| body))).vars;
    let is_outermost = |var: &Var| !signs.contains(&(*var, true)) && inner.binary_search(var).is_err();
    table.quantifiers().map(|(var, ..)| var).filter(is_outermost).collect()
}

/// The `eliminations`, moved from the working table to `formulas`, which gets only what they mention.
fn compacted(mut formulas: Formulas, table: &mut Formulas, mut eliminations: Vec<Elimination>) -> Projection {
    let mut roots = Vec::from_iter(eliminations.iter().flat_map(Elimination::disjuncts));
    let witnesses = eliminations.iter().flat_map(Elimination::cases).flat_map(|case| &case.witnesses);
    roots.extend(witnesses.map(|witness| table.nodes.le(witness, &Sum::default())));
    let images = Substitution::of(table, &roots, |_| None, &mut formulas);
    for elimination in &mut eliminations {
        match elimination {
            Elimination::Upper(formula, _) => *formula = images.lit(*formula),
            Elimination::Exact(cases, _) | Elimination::Lower(cases) => {
                for case in cases {
                    case.guard = images.lit(case.guard);
                    case.witnesses.iter_mut().for_each(|witness| *witness = images.sum(witness));
                }
            }
        }
    }
    Projection { formulas, eliminations }
}
