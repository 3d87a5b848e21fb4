//! Notices early that a cover would need far too many boxes.
//!
//! `x = y` against `x < y <= x + 1000000000` needs a box for each of a billion residues. The boxes of a cover come in no
//! useful order, so this file draws points of the set at random, and counts how many of them the first few boxes hold.

use sepcert_formats::Int;
use sepcert_formats::model::answer::Separator;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;

use super::boxes::Face;
use super::widening::TRIAL;
use crate::limits::Limit;
use crate::queries::oracle::{Oracle, Point, Reply};

/// A set is sampled only if some variable has this many classes.
const MANY_CLASSES: i64 = 3_000;
/// So many points are drawn that boxes of the least useful size would hold this many.
const HITS: u64 = 6;
/// Boxes overlap, so a cover takes at least this many times as many as would tile the set.
const OVERLAP: u64 = 3;
/// The most ticks of work on one sample.
const MAX_WORK: u64 = 10_000_000;

/// Whether `boxes` hold so few of the `points` that `room` times as many would not cover them. The answer is no unless
/// the set meets most classes of the variable with the largest modulus.
pub fn hold_too_little(
    boxes: &[Vec<Face>],
    room: u64,
    mut points: Oracle,
    vars: &[Var],
    separator: &Separator,
    table: &mut Formulas,
) -> Result<bool, Limit> {
    let mut moduli = Vec::from_iter(vars.iter().filter_map(|var| Some((&separator.get(var)?.modulus, *var))));
    moduli.sort_unstable_by(|a, b| b.cmp(a));
    if moduli.first().is_none_or(|(largest, _)| **largest < MANY_CLASSES.into()) {
        return Ok(false);
    }
    let mut state = 1_u64;
    let mut random_class = |&(modulus, var): &(&Int, Var)| {
        // This is Knuth's linear congruential generator. Its high bits give a fraction of the modulus.
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let residue = (modulus * Int::from((state >> 24) as i64)).div_floor(&(1_i64 << 40).into());
        Face::congruence(var, &residue, modulus.clone())
    };
    let mut hits = 0;
    let mut misses = 0;
    for drawn in 0..HITS * room.div_ceil(OVERLAP) {
        let classes = moduli.iter().map(|observed| random_class(observed).formula(table)).collect();
        match point_in(classes, &mut points, table)? {
            Some(point) => hits += u64::from(boxes.iter().any(|faces| faces.iter().all(|face| face.admits(&point)))),
            None => misses += 1,
        }
        if hits == HITS || 2 * misses > drawn + HITS || points.work() > MAX_WORK {
            return Ok(false);
        }
    }
    Ok(true)
}

/// A point in the first of the `classes`, and in as many of the others as the set allows.
fn point_in(mut classes: Vec<Lit>, points: &mut Oracle, table: &Formulas) -> Result<Option<Point>, Limit> {
    points.refresh();
    loop {
        match points.ask(table, &classes, TRIAL)? {
            Reply::Sat(point) => return Ok(Some(point)),
            Reply::Unsat(core) => match core.iter().rposition(|needed| *needed) {
                Some(last @ 1..) => _ = classes.remove(last),
                _ => return Ok(None),
            },
            Reply::Unknown => return Ok(None),
        }
    }
}
