//! Makes a blocked cube larger, and so its lemma stronger.
//!
//! First, literals are dropped. Then two inequalities are replaced by a weighted sum of them: if `x >= 5 && y <= 4` is
//! blocked because `x <= y` holds, then so is their sum `x - y >= 1`. That is the interpolant that Farkas' lemma gives.
//! Its weights are found by trial, and each step that enters the larger cube rules out a range of them.

use sepcert_formats::Int;
use sepcert_formats::model::linear::Sum;

use super::lemmas::{Blocked, Frames, Witness};
use crate::invariants::rewriting::excess;
use crate::invariants::rules::System;
use crate::limits::Limit;
use crate::queries::evaluation::Evaluation;

/// After so many literals in a row that are needed, the rest are taken to be needed too.
const MOST_FAILURES: usize = 12;
/// Sums are tried only in a cube with at most so many inequalities.
const MOST_INEQUALITIES: usize = 6;
/// How many weights are tried for one pair, and how large they may be.
const MOST_TRIALS: usize = 4;
const HEAVIEST: i64 = 12;

/// The cube without the literals that it does not need at `level`.
pub fn shortened(
    frames: &mut Frames,
    system: &mut System,
    predicate: usize,
    mut blocked: Blocked,
    level: usize,
) -> Result<Blocked, Limit> {
    let mut failures = 0;
    let mut last_rule = None;
    for lit in blocked.cube.clone().into_iter().rev() {
        if failures == MOST_FAILURES || !blocked.cube.contains(&lit) {
            continue;
        }
        let others = Vec::from_iter(blocked.cube.iter().copied().filter(|&other| other != lit));
        match frames.block(system, predicate, &others, level, last_rule)? {
            Ok(larger) => {
                blocked = larger;
                failures = 0;
            }
            Err(witness) => {
                last_rule = Some(witness.rule);
                failures += 1;
            }
        }
    }
    Ok(blocked)
}

/// The cube with sums in the place of some of its inequalities, if any such is blocked at `level`.
pub fn summed(
    frames: &mut Frames,
    system: &mut System,
    predicate: usize,
    blocked: &Blocked,
    level: usize,
) -> Result<Option<Blocked>, Limit> {
    let mut best: Option<Blocked> = None;
    'merging: loop {
        let cube = best.as_ref().unwrap_or(blocked).cube.clone();
        let sums = Vec::from_iter(cube.iter().filter_map(|&lit| Some((lit, excess(&system.table, lit)?))));
        if sums.len() > MOST_INEQUALITIES {
            return Ok(best);
        }
        for (position, (first, one)) in sums.iter().enumerate() {
            for (second, other) in &sums[..position] {
                let rest = cube.iter().copied().filter(|lit| lit != first && lit != second).collect();
                if let Some(larger) = sum_of(frames, system, predicate, rest, [one, other], level)? {
                    best = Some(larger);
                    continue 'merging;
                }
            }
        }
        return Ok(best);
    }
}

/// A blocked cube that has `rest`, and a weighted sum of the two sums that are at most 0.
fn sum_of(
    frames: &mut Frames,
    system: &mut System,
    predicate: usize,
    rest: Vec<sepcert_formats::model::nodes::Lit>,
    sums: [&Sum; 2],
    level: usize,
) -> Result<Option<Blocked>, Limit> {
    let pairs = (1..=HEAVIEST).flat_map(|most| (1..=most).flat_map(move |other| [[most, other], [other, most]]));
    let mut candidates = Vec::from_iter(pairs.map(|pair| pair.map(Int::from)));
    let mut last_rule = None;
    for _ in 0..MOST_TRIALS {
        let Some([a, b]) = candidates.first().cloned() else { break };
        let total = &sums[0].scaled(&a) + &sums[1].scaled(&b);
        let cube = [&rest[..], &[system.table.nodes.le(&total, &Sum::default())]].concat();
        let Witness { rule, step } = match frames.block(system, predicate, &cube, level, last_rule)? {
            Ok(larger) => return Ok(Some(larger)),
            Err(witness) => witness,
        };
        last_rule = Some(rule);
        let [x, y] = sums.map(|sum| {
            let after = frames.transition(rule).definitions.sum(&mut system.table, sum);
            Evaluation::at(&step).sum(&system.table, &after)
        });
        candidates.retain(|[c, d]| (c * &x + d * &y).is_positive() && c * &b != d * &a);
    }
    Ok(None)
}
