//! Notices early that a cover would need far too many boxes.
//!
//! `x = y` against `x < y <= x + 1000000000` needs a box for each of a billion residues. The boxes of a
//! cover come in no useful order, so this file draws points at random instead. If the boxes around a
//! few such points hold none of many others, then a box holds a tiny share of the set.

use sepcert_formats::Int;
use sepcert_formats::model::answer::{Observation, Separator};
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::Var;

use super::boxes::Face;
use super::widening::TRIAL;
use crate::limits::Limit;
use crate::queries::oracle::{Oracle, Point, Reply};

/// How many points are drawn, and around how many of them a box is grown.
const SAMPLES: usize = 600;
pub const SAMPLE_BOXES: usize = 10;
/// A variable with fewer classes than this is not sampled.
const MANY_CLASSES: i64 = 100_000;

/// Points of the oracle's set in random classes of one variable. There are none unless that variable has
/// very many classes, and the set meets nearly all that were tried.
pub fn samples(
    oracle: &mut Oracle,
    vars: &[Var],
    separator: &Separator,
    table: &mut Formulas,
) -> Result<Vec<Point>, Limit> {
    let observed = vars.iter().filter_map(|var| Some((*var, separator.get(var)?)));
    let widest = observed.max_by_key(|(_, observation)| &observation.modulus);
    let Some((var, Observation { modulus, .. })) = widest.filter(|(_, seen)| seen.modulus >= MANY_CLASSES.into())
    else {
        return Ok(Vec::new());
    };
    let (mut points, mut state, mut misses) = (Vec::new(), 1_u64, 0);
    while points.len() < SAMPLES {
        // This is Knuth's linear congruential generator. Its high bits give a fraction of the modulus.
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let residue = (modulus * Int::from((state >> 24) as i64)).div_floor(&(1_i64 << 40).into());
        let class = Face::congruence(var, &residue, modulus.clone()).formula(table);
        oracle.refresh();
        match oracle.ask(table, &[class], TRIAL)? {
            Reply::Sat(point) => points.push(point),
            _ if misses > points.len() => return Ok(Vec::new()),
            _ => misses += 1,
        }
    }
    Ok(points)
}

/// Whether `point` is in the box. Conditions on parameters count as true.
pub fn contains(faces: &[Face], point: &Point) -> bool {
    faces.iter().all(|face| match face {
        Face::AtLeast(var, low) => point.value(*var) >= low,
        Face::AtMost(var, high) => point.value(*var) <= high,
        Face::Residue { var, modulus, low, high } => (low..=high).contains(&&point.value(*var).modulo(modulus)),
        Face::Condition(_) => true,
    })
}
