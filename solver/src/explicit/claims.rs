//! Proves that some formulas are interpolants, with one refutation for each side.

use sepcert_check::{check_explicit, explicit_claims};
use sepcert_formats::model::answer::{Explicit, Shape};
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::{Problem, Question};

use super::formula::{Interpolants, extract};
use crate::limits::{Budget, Error};
use crate::queries::oracle::refute;
use crate::queries::simplify::simplified;

/// The most ticks of work for building a monadic separator, and for refuting its claims.
pub const MAX_WORK: u64 = 300_000_000;
/// The ticks of work for making formulas short after their construction. Their new claims get five times as many.
const SHORTENING: u64 = 4_000_000;

/// Refutes the claims of some interpolants, and has the certifier check the result. If it rejects a refutation that the
/// construction has left, that is a fault.
pub fn certified(
    question: Question,
    problem: &Problem,
    found: Interpolants,
    budget: &Budget,
) -> Result<Explicit, Error> {
    let Interpolants { formulas, roots, are_monadic, are_short, refutations } = found;
    if !are_short && let Some(explicit) = shortened(question, problem, (&formulas, &roots), are_monadic, budget)? {
        return Ok(explicit);
    }
    let shape = if are_monadic { Shape::Interpolants(roots) } else { Shape::Relational(roots) };
    let mut explicit = Explicit::unproved(formulas, shape);
    let claims = explicit_claims(&explicit, question, problem)?;
    let mut refutations = refutations.into_iter();
    let known = Vec::from_iter(claims.iter().map(|claim| refutations.next()??.proof_of(claim, &problem.formulas)));
    let open = Vec::from_iter(claims.iter().zip(&known).filter(|(_, known)| known.is_none()).map(|(claim, _)| claim));
    let mut found = budget.side_by_side(&open, |claim, budget| refute(claim, budget))?.into_iter();
    explicit.proofs = known.into_iter().filter_map(|known| known.or_else(|| found.next())).collect();
    check_explicit(&explicit, question, problem)?;
    Ok(explicit)
}

/// Shorter formulas in place of the `roots` of `table`, with their claims refuted, if that takes little work.
pub fn shortened(
    question: Question,
    problem: &Problem,
    (table, roots): (&Formulas, &[Lit]),
    are_monadic: bool,
    budget: &Budget,
) -> Result<Option<Explicit>, Error> {
    let search = |budget: &Budget| {
        let mut table = table.clone();
        let allowance = SHORTENING / roots.len() as u64;
        let short = roots.iter().map(|&root| simplified(&mut table, root, Lit::TRUE, allowance, budget));
        let short = short.collect::<Result<Vec<_>, _>>()?;
        if short == roots {
            return Ok(None);
        }
        let (formulas, roots) = extract(&table, &short);
        let found = Interpolants { formulas, roots, are_monadic, are_short: true, refutations: Vec::new() };
        certified(question, problem, found, budget).map(Some)
    };
    Ok(budget.attempt(6 * SHORTENING, search)?.flatten())
}
