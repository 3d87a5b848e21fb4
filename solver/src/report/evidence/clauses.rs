//! The evidence about Horn clauses: a formula for each predicate, or the facts that lead to `false`.

use std::sync::Arc;

use num_bigint::BigInt;
use sepcert_check::Flaw;
use sepcert_check::clause_claims::facts;
use sepcert_formats::model::clauses::{Clauses, Inference, Invariant, Predicate};
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::write;

use super::Formula;

/// The formula that an invariant gives to one predicate. It holds of every fact that can be derived.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Definition {
    /// The name of the predicate. That of a `System` is `state`.
    pub predicate: String,
    /// The names of its arguments in the formula.
    pub parameters: Vec<String>,
    /// The formula.
    pub formula: Formula,
    smtlib: String,
}

impl Definition {
    /// The `define-fun` of SMT-LIB that gives the predicate this formula.
    pub fn smtlib(&self) -> &str {
        &self.smtlib
    }

    pub(crate) fn all(invariant: &Invariant, system: &Clauses, problem: &Formulas) -> Vec<Definition> {
        let table = Arc::new(invariant.formulas.clone());
        let definition = |(Predicate { name, parameters }, &holds): (&Predicate, _)| {
            let sorted = parameters.iter().map(|&var| {
                let sort = if problem.variables[var].is_flag() { "Bool" } else { "Int" };
                format!("({} {sort})", write::variable_symbol(problem, var))
            });
            let spell = |var| {
                let own =
                    problem.variables.find(&table.variables[var]).expect("an invariant has the problem's variables");
                write::variable_symbol(problem, own)
            };
            let body = write::smtlib_with(&table, holds, spell);
            Definition {
                predicate: name.clone(),
                parameters: parameters.iter().map(|&var| problem.variables.name(var).to_owned()).collect(),
                formula: Formula::new(Arc::clone(&table), holds),
                smtlib: format!(
                    "(define-fun {} ({}) Bool {body})",
                    write::symbol(name),
                    Vec::from_iter(sorted).join(" ")
                ),
            }
        };
        system.predicates.iter().zip(&invariant.holds).map(definition).collect()
    }
}

/// One step of a derivation of `false`. For a loop, that is one state of the failing run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fact {
    /// The name of the predicate. The last step derives `false`, and has none.
    pub predicate: Option<String>,
    /// The name and the value of each argument. A Boolean is 0 or 1.
    pub values: Vec<(String, BigInt)>,
    /// The clause that derives the fact, counted from 1 as `sepcert-check --statement` lists them.
    pub clause: usize,
    /// The positions of the earlier facts that the body of the clause needs.
    pub premises: Vec<usize>,
}

impl Fact {
    pub(crate) fn all(derivation: &[Inference], system: &Clauses, problem: &Formulas) -> Result<Vec<Fact>, Flaw> {
        let step = |(inference, fact): (&Inference, Option<(usize, Vec<sepcert_formats::Int>)>)| {
            let predicate = fact.as_ref().map(|(predicate, _)| &system.predicates[*predicate]);
            let names =
                predicate.iter().flat_map(|own| &own.parameters).map(|&var| problem.variables.name(var).to_owned());
            let values = fact.iter().flat_map(|(_, values)| values).map(|value| value.big().into_owned());
            Fact {
                predicate: predicate.map(|predicate| predicate.name.clone()),
                values: names.zip(values).collect(),
                clause: inference.clause + 1,
                premises: inference.premises.clone(),
            }
        };
        Ok(derivation.iter().zip(facts(derivation, system, problem)?).map(step).collect())
    }
}
