//! Monadic separability of sides, by refining a separator on its collisions.
//!
//! The separator starts out observing nothing. Each collision is either turned into rays, which
//! show that no separator exists, or into demands that exclude it and all like it. One incremental
//! solver serves every round, and its last refutation becomes the certificate.

mod analysis;
mod collisions;
pub mod cycle_word;
mod cycles;
mod demand;
mod origin;
pub mod rays;
mod separator;
mod twins;

use sepcert_check::collision::Query;
use sepcert_formats::Int;
use sepcert_formats::answer::Separator;
use sepcert_formats::nodes::Node;
use sepcert_formats::proof::Proof;

use self::analysis::{Finding, analyse};
use self::collisions::Collisions;
use self::demand::{Demand, LinkId, Scale};
use self::rays::JointRay;
use self::separator::Refutation;
use crate::budget::{Budget, Limit};
use crate::integer::Outcome;

/// Separators that took more work than this to find are not worth tightening.
const TIGHTENING_WORK: u64 = 50_000;

pub enum Decision {
    Separable(Separator, Proof),
    /// With one side, the ray is a point.
    Inseparable(JointRay),
}

/// Decides the sides of `query`, which observes nothing.
pub fn decide(query: &Query, budget: &Budget) -> Result<Decision, Limit> {
    let mut collisions = Collisions::new(query, first_scale(query), budget);
    let mut too_small = Scale(0);
    // Thresholds come one collision at a time, until that has cost more than having them all would.
    let is_selective = query.sides.graph.is_none() && !query.links.is_empty();
    let mut patience = is_selective.then(|| crate::knob("PAT", 100) * query.nodes.count() as u64 + 5_000);
    let mut threshold_rounds = 0;
    loop {
        let allowance = patience.map_or(u64::MAX, |patience| patience.saturating_sub(collisions.work()));
        let collision = match collisions.attempt(if threshold_rounds >= crate::knob("TR", 2) && patience.is_some() {
            0
        } else {
            allowance
        })? {
            Outcome::Refuted => break,
            Outcome::Solved(collision) => collision,
            Outcome::Undecided => {
                patience = None;
                if threshold_rounds > 0 || twins::applies(query) {
                    collisions.demand(
                        (0..query.links.len()).map(LinkId).map(Demand::Thresholds).collect(),
                        collisions.scale(),
                    );
                }
                continue;
            }
        };
        let demands = match analyse(query, &collision, budget)? {
            Finding::Ray(ray) => return Ok(Decision::Inseparable(ray)),
            Finding::Demands(demands) => demands,
        };
        threshold_rounds += u64::from(matches!(demands[0], Demand::Thresholds(_)));
        budget.count_round();
        let mut scale = collisions.scale();
        while demands.iter().all(|demand| demand.admits(&collision, scale, query)) {
            (too_small, scale) = (scale, scale.grown());
        }
        if crate::knob("TRACE", 0) > 0 {
            eprintln!(
                "round work {} scale {} demands {} {:.150}",
                collisions.work(),
                scale.0,
                demands.len(),
                format!("{:?}", demands)
            );
        }
        collisions.demand(demands, scale);
    }
    let work = collisions.work();
    if crate::knob("TRACE", 0) > 0 {
        eprintln!("refuted work {work}");
    }
    let mut refutation = collisions.into_refutation();
    if work <= TIGHTENING_WORK {
        refutation = tighten(refutation, too_small, query, budget)?;
    }
    let (separator, proof) = refutation.certify(query);
    Ok(Decision::Separable(separator, proof))
}

/// A scale above every constant of the sides. One near the least that works would make the
/// collisions hard to find and to refute.
fn first_scale(query: &Query) -> Scale {
    let bits = query.nodes.iter().map(|node| match node {
        // The negation of `t <= c` has the constant `c + 1`.
        Node::AtMost(_, bound) if bound.is_negative() => (bound + Int::ONE).bits(),
        Node::AtMost(_, bound) => bound.bits(),
        Node::And(_) => 1,
    });
    Scale(bits.max().unwrap_or(1))
}

/// Lowers the scale by bisection, keeping only the demands that were used, for as long as that is cheap.
fn tighten(mut best: Refutation, mut too_small: Scale, query: &Query, budget: &Budget) -> Result<Refutation, Limit> {
    let (mut allowance, mut first) = (4 * TIGHTENING_WORK, true);
    while let Some(scale) = best.scale().filter(|scale| scale.0 > too_small.0 + 1) {
        // The scale is often right already, so the first try is next to it.
        let lower = Scale(if std::mem::take(&mut first) { scale.0 - 1 } else { too_small.0.midpoint(scale.0) });
        let mut collisions = Collisions::new(query, lower, budget);
        collisions.demand(best.demands().cloned().collect::<Vec<Demand>>(), lower);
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
