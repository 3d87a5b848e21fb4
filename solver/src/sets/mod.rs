//! Decides whether monadic formulas can separate sets of integer vectors.
//!
//! A query with one formula per side comes in. Out goes a separator with its refutation, or rays that show that
//! there is none. The separator starts out observing nothing, and a *collision* is one point of each side that it
//! cannot tell apart. Each collision either extends to rays or yields a *refinement*, which is a constraint that some
//! separator implies and that excludes this collision and all like it. One incremental solver serves every round.
//!
//! For `x = y` against `x + 1 = y`, the collision (0, 0) and (0, 1) has the differences `dx = 0` and `dy = -1`. On these
//! lines `dx - dy` is always 1, so the refinement asks it to be 0 or large, and then no collision is left. The modulus 2 implies that.
//!
//! Read [`decide`] first, then `refinement` and `collisions`. `analysis` studies one collision, with `origin` and `sparse_ray`.
//! `separator` and `rays` write the two kinds of certificate. `negation` and `single_use` write proofs that a search would find
//! only slowly, and `connectivity` keeps the counts of an automaton a path.

mod analysis;
mod collisions;
pub mod connectivity;
mod negation;
mod origin;
pub mod rays;
mod refinement;
mod separator;
mod single_use;
mod sparse_ray;

use sepcert_check::collision::Query;
use sepcert_formats::model::answer::Separator;
use sepcert_formats::model::proof::Proof;

use self::analysis::{Finding, analyse};
use self::collisions::Collisions;
use self::rays::JointRay;
use self::refinement::{Refinement, Scale};
use self::separator::Refutation;
use self::single_use::SingleUse;
use crate::integer::{Outcome, Solution};
use crate::limits::{Budget, Limit};

/// Separators that took more work than this to find are not worth tightening.
const TIGHTENING_WORK: u64 = 50_000;

/// After so many rounds that asked for thresholds, the variables of sets all get them.
const THRESHOLD_ROUNDS: u64 = 2;

pub enum Decision {
    Separable(Separator, Proof),
    /// With one side, the ray is a point.
    Inseparable(JointRay),
}

/// Decides the sides of `query`, which observes nothing.
pub fn decide(query: &Query, budget: &Budget) -> Result<Decision, Limit> {
    let (mut collisions, mut found) = first_collision(query, budget)?;
    let (mut too_small, mut threshold_rounds) = (Scale(0), 0);
    let mut single_use = None;
    while let Some(collision) = found {
        let mut refinements = match analyse(query, &collision, budget)? {
            Finding::Ray(ray) => return Ok(Decision::Inseparable(ray)),
            Finding::Refinements(refinements) => refinements,
        };
        let asks_thresholds = matches!(refinements[0], Refinement::Thresholds(_));
        threshold_rounds += u64::from(asks_thresholds);
        budget.count_round();
        for refinement in &mut refinements {
            if let Refinement::Thresholds(link) = *refinement
                && let Some(graph) = &query.sides.graph
                && single_use.get_or_insert_with(|| SingleUse::new(graph)).has(query.links[link.0].shared)
            {
                *refinement = Refinement::Equal(link);
            }
        }
        let mut scale = collisions.scale();
        while refinements.iter().all(|refinement| refinement.admits(&collision, scale, query)) {
            (too_small, scale) = (scale, scale.grown());
        }
        collisions.refine(refinements, scale);
        if asks_thresholds && threshold_rounds == THRESHOLD_ROUNDS && query.sides.graph.is_none() {
            collisions.add_all_thresholds();
        }
        found = collisions.attempt(u64::MAX)?.decided();
    }
    let work = collisions.work();
    let mut refutation = collisions.into_refutation();
    if work <= TIGHTENING_WORK {
        refutation = tighten(refutation, too_small, query, budget)?;
    }
    let (separator, proof) = refutation.certify(query, &single_use.unwrap_or_default());
    Ok(Decision::Separable(separator, proof))
}

/// Searches until it has found a first collision, or shown that there is none, and returns that search.
///
/// For a formula and its negation, thresholds on everything can make that far easier, if the
/// variables are bounded, or far harder. So both searches take turns, with growing allowances.
fn first_collision<'a>(query: &'a Query, budget: &Budget) -> Result<(Collisions<'a>, Option<Solution>), Limit> {
    let is_negation = negation::applies(query) && !query.links.is_empty();
    let mut allowance = if is_negation { 20_000 + 10 * query.nodes.count() as u64 } else { u64::MAX };
    let mut searches = vec![Collisions::new(query, first_scale(query), budget)];
    for turn in [0, 1].into_iter().cycle() {
        if turn == searches.len() {
            searches.push(Collisions::new(query, first_scale(query), budget));
            searches[turn].add_all_thresholds();
        }
        match searches[turn].attempt(allowance)? {
            Outcome::Undecided => allowance = allowance.saturating_add(allowance / 2),
            outcome => return Ok((searches.swap_remove(turn), outcome.decided())),
        }
    }
    unreachable!("the turns do not end")
}

/// The first scale lies above every constant of the sides. One near the least that works would make the
/// collisions hard to find and to refute.
fn first_scale(query: &Query) -> Scale {
    Scale::above(query.nodes.iter())
}

/// Lowers the scale by bisection, keeping only the refinements that were used, for as long as that is cheap.
fn tighten(mut best: Refutation, mut too_small: Scale, query: &Query, budget: &Budget) -> Result<Refutation, Limit> {
    let mut allowance = 4 * TIGHTENING_WORK;
    if too_small == Scale(0) {
        // The first scale worked. It is too generous only if the proof has no constant near it.
        too_small = Scale(best.constants(query).0 - 1);
    }
    while let Some(scale) = best.scale().filter(|scale| scale.0 > too_small.0 + 1) {
        let lower = Scale(too_small.0.midpoint(scale.0));
        let mut collisions = Collisions::new(query, lower, budget);
        collisions.refine(best.refinements().cloned().collect::<Vec<Refinement>>(), lower);
        let outcome = collisions.attempt(allowance)?;
        allowance = allowance.saturating_sub(collisions.work());
        match outcome {
            Outcome::Refuted => best = collisions.into_refutation(),
            Outcome::Solved(_) => too_small = lower,
            Outcome::Undecided => break,
        }
    }
    Ok(best)
}
