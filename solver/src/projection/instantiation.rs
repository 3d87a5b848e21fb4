//! Decides emptiness with only as many cases of the universal quantifiers as the answer needs.
//!
//! This is counterexample-guided instantiation. A quantifier that the set needs to be false starts out
//! as a free flag. At a point of the set, each such quantifier is put to the test. If its body has a
//! solution there, the case of that solution rules out the point and all like it. If none has, the
//! point is in the set.

use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::projection::Elimination;
use sepcert_formats::model::proof::Proof;

use super::quantifier::Quantifier;
use crate::limits::{Budget, Limit};
use crate::queries::oracle::{Oracle, pinned};

/// A quantifier that occurs only negated, and in no other quantifier.
pub struct Universal<'a> {
    /// The Boolean that stands for the quantifier in the set.
    pub flag: Var,
    pub quantifier: Quantifier<'a>,
    /// This oracle has the solutions of the body.
    pub solutions: Oracle,
}

/// One-sided eliminations of the `universals`, with which `set` is empty exactly if it is with the
/// quantifiers themselves.
pub fn instantiate(
    table: &mut Formulas,
    set: Lit,
    mut universals: Vec<Universal>,
    budget: &Budget,
) -> Result<Vec<Elimination>, Limit> {
    let free = Vec::from_iter(universals.iter().map(|universal| universal.quantifier.free_variables(table)));
    let mut candidates = Oracle::new(table, set, budget);
    while let Some(candidate) = candidates.point(table)? {
        let mut confirmed = Vec::new();
        for (Universal { flag, quantifier, solutions }, free) in universals.iter_mut().zip(&free) {
            if candidate.value(*flag).is_positive() {
                confirmed.push(Elimination::Upper(Lit::TRUE, Proof::default()));
                continue;
            }
            let here = pinned(table, free, &candidate);
            solutions.refresh();
            match solutions.solve(table, &here)? {
                Err(core) => confirmed.push(Elimination::Upper(!table.nodes.and(core), Proof::default())),
                Ok(solution) => {
                    let guards = quantifier.instantiate(table, &solution)?;
                    let clause = vec![!table.nodes.or(guards), table.nodes.flag(*flag)];
                    let lemma = table.nodes.or(clause);
                    candidates.assert(table, lemma);
                }
            }
        }
        if confirmed.len() == universals.len() {
            return Ok(confirmed);
        }
    }
    Ok(universals.into_iter().map(|universal| Elimination::Lower(universal.quantifier.cases)).collect())
}
