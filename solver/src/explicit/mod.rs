//! Builds the separator as an object: formulas for sets, or a DFA for languages.
//!
//! A problem without quantifiers comes in, often with the modulus and thresholds that separate its
//! sides. An [`Explicit`] that the certifier has accepted goes out. The object can be exponentially larger
//! than a modulus and thresholds, so every construction has a fixed limit on size and work. No
//! construction is trusted, since each side gets a refutation of its own.
//!
//! This file chooses among the constructions and proves their claims. `formula` has those for sets,
//! and `automaton` those for languages.

mod automaton;
mod formula;

use sepcert_check::{check_explicit, explicit_claims};
use sepcert_formats::model::answer::{Explicit, GroupPlan, Separator, Shape};
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::problem::Set;
use sepcert_formats::{Problem, Question};

use self::formula::{Atoms, Interpolants};
use crate::budget::{Budget, Limit};
use crate::error::{Error, if_small, too_large};
use crate::oracle::refute;
use crate::slicing::Footprint;

/// The most ticks of work for building a monadic separator and refuting its claims.
const MAX_WORK: u64 = 300_000_000;
/// The most ticks of work for a modulus and thresholds, and again for a monadic separator made of them,
/// when relational interpolants would do instead.
pub const PATIENCE: u64 = 20_000_000;
/// The ticks of work after which the search on a trace makes way for interpolants between its steps.
pub const TRACE_SEARCH: u64 = 3_000_000;
/// Up to this many nodes, a problem can afford the slow construction, whose formulas are the shortest.
const SMALL_PROBLEM: usize = 150;

/// The DFA for languages that `separator` separates under `plan`.
pub fn dfa(
    question: Question,
    problem: &Problem,
    separator: &Separator,
    plan: &[GroupPlan],
    budget: &Budget,
) -> Result<Explicit, Error> {
    let explicit = automaton::separating(question, problem, separator, plan, &budget.limited_to(MAX_WORK))?;
    check_explicit(&explicit, question, problem)?;
    Ok(explicit)
}

/// A monadic formula that is equivalent to `formula`, which `separator` separates from its negation.
pub fn decomposition(
    problem: &Problem,
    formula: Lit,
    separator: &Separator,
    budget: &Budget,
) -> Result<Explicit, Error> {
    let budget = &budget.limited_to(MAX_WORK);
    certified(Question::Decompose, problem, formula::decomposition(problem, formula, separator, budget)?, budget)
}

/// Interpolants of `sets`, which are those of `problem`. They are monadic if such ones are found, and
/// otherwise relational if that is allowed. There are none if none of the allowed kind exist.
///
/// `separator` gives a modulus and thresholds, if the sets have any. It is called only if the methods that
/// need none have failed. `footprint` is that of a refutation of the sets together, if there is one.
pub fn interpolants(
    problem: &Problem,
    sets: &[Set],
    footprint: Option<&Footprint>,
    separator: impl FnOnce() -> Result<Option<Separator>, Error>,
    allow_relational: bool,
    budget: &Budget,
) -> Result<Option<Explicit>, Error> {
    if is_trace(Question::Separate, problem)
        && let Some(explicit) = along_trace(Question::Separate, problem, budget)?
    {
        return Ok(Some(explicit));
    }
    if let Some(Some(explicit)) = if_small(by_diagram(problem, sets, &budget.limited_to(MAX_WORK)))? {
        return Ok(Some(explicit));
    }
    let limited = |most: u64| budget.limited_to(if allow_relational { most } else { MAX_WORK });
    let from_cores = |footprint, budget: &Budget| match problem.formulas.nodes.count() {
        ..=SMALL_PROBLEM => Ok(None),
        _ => if_small(by_cores(problem, sets, Atoms::Monadic, footprint, budget)).map(Option::flatten),
    };
    if let Some(explicit) = from_cores(footprint, &limited(MAX_WORK))? {
        return Ok(Some(explicit));
    }
    let monadic = separator().and_then(|separator| {
        let Some(separator) = separator else { return Ok(None) };
        // The refutation may have had relational reasons, although there are monadic ones too.
        if footprint.is_some()
            && let Some(explicit) = from_cores(None, &limited(PATIENCE))?
        {
            return Ok(Some(explicit));
        }
        let budget = &limited(PATIENCE);
        certified(Question::Separate, problem, formula::by_classes(problem, sets, &separator, budget)?, budget)
            .map(Some)
    });
    match monadic {
        Ok(None) | Err(Error::Unknown(Limit::Size(_))) if allow_relational => {
            relational(problem, sets, footprint, budget)
        }
        monadic => monadic,
    }
}

/// Ordinary Craig interpolants of `sets`. There are none if the sets have a common point.
pub fn relational(
    problem: &Problem,
    sets: &[Set],
    footprint: Option<&Footprint>,
    budget: &Budget,
) -> Result<Option<Explicit>, Error> {
    match by_cores(problem, sets, Atoms::Relational, footprint, budget)? {
        None if footprint.is_some() => by_cores(problem, sets, Atoms::Relational, None, budget),
        found => Ok(found),
    }
}

/// Whether the problem is a long row of parts that share few variables, like the steps of a loop. For
/// [`Question::Empty`], the parts are the conjuncts of the set.
pub fn is_trace(question: Question, problem: &Problem) -> bool {
    problem.parts(question).is_some_and(|parts| formula::is_trace(&problem.formulas, &parts))
}

/// Monadic interpolants between the parts of a trace, if intervals and congruences are enough.
pub fn along_trace(question: Question, problem: &Problem, budget: &Budget) -> Result<Option<Explicit>, Error> {
    let Some(parts) = problem.parts(question) else { return Ok(None) };
    let build = || {
        let found = formula::by_propagation(problem, &parts, budget)?;
        found.map(|found| certified(question, problem, found, budget)).transpose()
    };
    Ok(if_small(build())?.flatten())
}

fn by_diagram(problem: &Problem, sets: &[Set], budget: &Budget) -> Result<Option<Explicit>, Error> {
    let found = formula::by_diagram(problem, sets, budget)?;
    found.map(|found| certified(Question::Separate, problem, found, budget)).transpose()
}

fn by_cores(
    problem: &Problem,
    sets: &[Set],
    atoms: Atoms,
    footprint: Option<&Footprint>,
    budget: &Budget,
) -> Result<Option<Explicit>, Error> {
    let found = formula::by_cores(problem, sets, atoms, footprint, budget)?;
    found.map(|found| certified(Question::Separate, problem, found, budget)).transpose()
}

/// Refutes the claims of some interpolants, and has the certifier check the result.
fn certified(
    question: Question,
    problem: &Problem,
    Interpolants { formulas, roots, are_monadic, refutations }: Interpolants,
    budget: &Budget,
) -> Result<Explicit, Error> {
    let shape = if are_monadic { Shape::Interpolants(roots) } else { Shape::Relational(roots) };
    let claims = explicit_claims(&formulas, &shape, &[], question, problem)?;
    let (mut refutations, mut proofs, mut reused) = (refutations.into_iter(), Vec::new(), Vec::new());
    for (side, claim) in claims.iter().enumerate() {
        let known = refutations.next().flatten().and_then(|refutation| refutation.proof_of(claim, &problem.formulas));
        reused.extend(known.is_some().then_some(side));
        proofs.push(known.map_or_else(|| refute(claim, budget), Ok)?);
    }
    let mut explicit = Explicit { formulas, shape, omitted: Vec::new(), proofs };
    if let Err(flaw) = check_explicit(&explicit, question, problem) {
        // The certifier may simplify a claim further than the search did, and then a reused proof assumes
        // clauses that are no longer there.
        if reused.is_empty() {
            return Err(flaw.into());
        }
        for side in reused {
            explicit.proofs[side] = refute(&claims[side], budget)?;
        }
        check_explicit(&explicit, question, problem)?;
    }
    Ok(explicit)
}
