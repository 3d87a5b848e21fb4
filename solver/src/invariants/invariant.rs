//! Turns the lemmas that a search has found into an invariant of the clauses as they are written, with its proofs.

use sepcert_check::clause_claims::{imported, query};
use sepcert_formats::Problem;
use sepcert_formats::model::clauses::{Clauses, Invariant};
use sepcert_formats::model::formulas::{Formulas, Variable};
use sepcert_formats::model::linear::Sum;
use sepcert_formats::model::nodes::Lit;

use super::frames::{Search, Style};
use super::reduction::{derivable, relevant};
use super::rewriting::is_monadic;
use super::rules::{Finding, Lemmas, Origin, Rule, RuleId, System};
use crate::limits::{Budget, Error};
use crate::queries::oracle::refutation;
use crate::queries::simplify::simplified;
use crate::queries::substitution::Substitution;

/// The ticks for making all formulas shorter.
const SIMPLIFYING: u64 = 4_000_000;

/// Lemmas for all `rules`, given those for the `reduced` ones. A predicate that was inlined lies between others that
/// have their formulas, so finding its own is a problem without loops.
pub fn completed(
    system: &mut System,
    rules: &[RuleId],
    reduced: &[RuleId],
    mut lemmas: Lemmas,
    budget: &Budget,
) -> Result<Lemmas, Error> {
    let goal = system.goal();
    let mut is_fixed = vec![false; lemmas.len()];
    for (predicate, is_derivable) in derivable(system, rules).into_iter().enumerate() {
        is_fixed[predicate] = !is_derivable;
        lemmas[predicate].extend((!is_derivable).then_some(Lit::FALSE));
    }
    reduced.iter().for_each(|&rule| is_fixed[system[rule].head] = true);
    is_fixed[goal] = true;

    let formulas = Vec::from_iter(lemmas.iter().map(|own| system.table.nodes.and(own.clone())));
    let mut between = Vec::new();
    for head in (0..goal).filter(|&predicate| is_fixed[predicate]) {
        between.push(system.add(Rule { head, body: Vec::new(), formula: formulas[head], origin: Origin::Assumed }));
    }
    for &id in rules {
        let Rule { head, body, formula, .. } = system[id].clone();
        if !is_fixed[head] {
            between.push(id);
        } else if body.iter().any(|&premise| !is_fixed[premise]) {
            let leaves = system.table.nodes.and(vec![formula, !formulas[head]]);
            // The arguments of the head become locals.
            let formula = system.renamed(leaves, |system, var| match system.place(var) {
                Some((0, _)) => system.fresh_like(var),
                _ => var,
            });
            let formula = system.simplified(formula);
            between.push(system.add(Rule { head: goal, body, formula, origin: Origin::Assumed }));
        }
    }
    let mut search = Search::new(system, &relevant(system, &between), Style::Summed, budget);
    search.assume(system, &[&lemmas[..goal], &[Vec::new()]].concat());
    let Finding::Safe(found) = search.run(system)? else {
        return Err(Error::Internal("the invariant does not extend to the inlined predicates".to_owned()));
    };
    // What cannot be derived once the fixed formulas are assumed was no part of that search.
    let is_derivable = derivable(system, &between);
    for (predicate, own) in found.into_iter().enumerate().filter(|(predicate, _)| !is_fixed[*predicate]) {
        lemmas[predicate] = if is_derivable[predicate] { own } else { vec![Lit::FALSE] };
    }
    Ok(lemmas)
}

/// The certificate of `lemmas`, which the clauses preserve.
pub fn proved(
    system: &mut System,
    lemmas: Lemmas,
    clauses: &Clauses,
    problem: &Problem,
    budget: &Budget,
) -> Result<Invariant, Error> {
    let mut invariant =
        Invariant { formulas: Formulas::default(), holds: Vec::new(), monadic: true, proofs: Vec::new() };
    let total = lemmas.iter().map(Vec::len).sum::<usize>().max(1) as u64;
    for (predicate, own) in clauses.predicates.iter().zip(lemmas) {
        let allowance = SIMPLIFYING * own.len() as u64 / total;
        let formula = system.table.nodes.and(own);
        let formula = simplified(&mut system.table, formula, Lit::TRUE, allowance, budget)?;
        invariant.monadic &= is_monadic(&system.table, formula);
        let parameter = |&var| invariant.formulas.variables.intern(Variable::clone(&problem.formulas.variables[var]));
        let parameters = Vec::from_iter(predicate.parameters.iter().map(parameter));
        let replacement = |var| system.place(var).map(|(_, position)| Sum::from(parameters[position]));
        invariant
            .holds
            .push(Substitution::of(&system.table, &[formula], replacement, &mut invariant.formulas).lit(formula));
    }
    let formulas = imported(&invariant, clauses, problem)?;
    let prove = |clause: &_, budget: &Budget| refutation(query(clause, &clauses.predicates, &formulas)?, budget);
    invariant.proofs = budget.side_by_side(&clauses.clauses, prove)?;
    Ok(invariant)
}
