//! Covers one of two separable sets with boxes that miss the other.
//!
//! The class of an uncovered point misses the other set, and is widened to a box. There are finitely
//! many classes, so that ends. One set may need exponentially more boxes than the other, so both are
//! covered in turns, and the first to be done gives the formula.
//!
//! `x = y` against `x < y <= x + 1000000000` needs a box for each of a billion residues. The boxes come in no useful
//! order, so after a few, points of the set are drawn at random. If the boxes hold none, that set is given up.

use std::rc::Rc;

use sepcert_formats::Int;
use sepcert_formats::model::answer::{Observation, Separator};
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;

use super::boxes::{Face, class, conjunction, factors, union};
use super::structure::conjuncts;
use super::widening::{SMALL_MODULUS, TRIAL, widen};
use super::workspace::Workspace;
use crate::limits::{Error, Limit, too_large};
use crate::queries::cover::{Cover, Progress};
use crate::queries::oracle::{Oracle, Point, Region, Reply, selected};
use crate::queries::substitution::replaced;

/// The most boxes around both sets together, and the most ticks of work on them.
const MAX_BOXES: usize = 3_000;
const MAX_WORK: u64 = 200_000_000;
/// The most boxes without congruences that are tried before those with large moduli, and the most work on them.
const MAX_PLAIN_BOXES: usize = 64;
const MAX_PLAIN_WORK: u64 = 10_000_000;
/// The most boxes among which the redundant ones are sought.
const MAX_PRUNED: usize = 64;
/// A set is sampled when it has this many boxes, or they have taken this many ticks.
const SAMPLED_BOXES: usize = 12;
const SAMPLED_WORK: u64 = 4_000_000;

/// A set to cover, or to miss.
pub struct Target {
    pub region: Rc<Region>,
    /// A formula that contains the region, and whose classes miss the other set. The first set has one.
    pub formula: Option<Lit>,
}

/// The boxes so far around one set.
struct Side<'a> {
    target: &'a Target,
    is_second: bool,
    cover: Cover,
    opposite: Oracle,
    boxes: Vec<Vec<Face>>,
    is_sampled: bool,
}

impl Side<'_> {
    fn work(&self) -> u64 {
        self.cover.work() + self.opposite.work()
    }
}

impl Workspace {
    /// A monadic formula on `vars` that holds on the first set and not on the second.
    pub(super) fn cover(&mut self, targets: &[Target; 2], vars: &[Var], separator: &Separator) -> Result<Lit, Error> {
        // A large modulus is often an accident of the search, where a few bounds would do.
        if separator.values().any(|observation| observation.modulus > SMALL_MODULUS.into())
            && let Some(formula) = self.attempt(MAX_PLAIN_WORK, |this| this.race(targets, vars, separator, true))?
        {
            return Ok(formula);
        }
        self.race(targets, vars, separator, false)
    }

    /// Covers both sets in turns. A box starts as the class of a point or, if the boxes `are_plain`, as the point alone.
    fn race(
        &mut self,
        targets: &[Target; 2],
        vars: &[Var],
        separator: &Separator,
        are_plain: bool,
    ) -> Result<Lit, Error> {
        let Workspace { table, parameters, budget } = self;
        let budget = budget.limited_to(MAX_WORK);
        let parameters = Vec::from_iter(vars.iter().copied().filter(|var| parameters.contains(var)));
        let side = |side: usize| Side {
            target: &targets[side],
            is_second: side == 1,
            cover: Cover::within(Rc::clone(&targets[side].region), &budget),
            opposite: Oracle::within(Rc::clone(&targets[1 - side].region), &budget),
            boxes: Vec::new(),
            // A sample says nothing of conditions, and plain boxes are given up soon anyway.
            is_sampled: are_plain || !parameters.is_empty(),
        };
        // Conditions on parameters come from a set's formula.
        let mut sides =
            Vec::from_iter((0..2).filter(|&own| parameters.is_empty() || targets[own].formula.is_some()).map(side));
        for _ in 0..if are_plain { MAX_PLAIN_BOXES } else { MAX_BOXES } {
            let Some(turn) = (0..sides.len()).min_by_key(|&turn| sides[turn].work()) else {
                let reason = format!("the limit of {MAX_BOXES} boxes or {MAX_WORK} steps of search");
                return Err(too_large(format!("by a sample, a monadic formula would need more than {reason}")));
            };
            let Side { target, is_second, cover, opposite, boxes, .. } = &mut sides[turn];
            let progress = cover.step(table, |table, point| {
                let observed = if are_plain { &pinning(point, separator) } else { separator };
                let mut faces = class(table, vars, |var| point.value(var).clone(), observed);
                faces.extend(conditions(table, target, &parameters, point));
                boxes.push(widen(faces, opposite, table)?);
                Ok(boxes.last().map(|faces| conjunction(table, faces)))
            })?;
            if progress == Progress::Complete {
                if boxes.len() <= MAX_PRUNED {
                    *boxes = selected(boxes, &cover.needed(table, TRIAL)?);
                }
                let boxes = boxes.iter().map(|faces| factors(table, faces)).collect();
                return Ok(union(table, boxes).negated_if(*is_second));
            }
            let side = &mut sides[turn];
            if !side.is_sampled && (side.boxes.len() == SAMPLED_BOXES || side.work() >= SAMPLED_WORK) {
                side.is_sampled = true;
                let mut points = Oracle::within(Rc::clone(&side.target.region), &budget);
                if is_hopeless(&sides[turn], &mut points, vars, separator, table)? {
                    sides.remove(turn);
                }
            }
        }
        let remark = if parameters.is_empty() { "" } else { "; with parameters it may take quantifier elimination" };
        Err(too_large(format!("no monadic formula was found within the limit of {MAX_BOXES} boxes{remark}")))
    }
}

/// A separator under which `point` is alone in its class, as far as `separator` observes it.
fn pinning(point: &Point, separator: &Separator) -> Separator {
    let around =
        |value: &Int| Observation { modulus: Int::ONE, thresholds: Some((value - Int::ONE, value + Int::ONE)) };
    separator.keys().map(|&var| (var, around(point.value(var)))).collect()
}

/// The class of `point` misses the other set for all `parameters` with which the point stays in `target`. These faces say so.
fn conditions(table: &mut Formulas, target: &Target, parameters: &[Var], point: &Point) -> Vec<Face> {
    let Some(formula) = target.formula.filter(|_| !parameters.is_empty()) else { return Vec::new() };
    let mut fixed = table.support(&[formula]).vars;
    fixed.retain(|var| table.variables[*var].declaration().is_some() && !parameters.contains(var));
    let section = replaced(table, formula, |var| fixed.contains(&var).then(|| point.value(var).clone().into()));
    conjuncts(table, section).into_iter().map(Face::Condition).collect()
}

/// Whether the boxes of `side` hold so small a share of its `points` that the limits are out of reach. The points are drawn
/// from random classes of the variable with the largest modulus, so this needs a set that meets most of those.
fn is_hopeless(
    side: &Side,
    points: &mut Oracle,
    vars: &[Var],
    separator: &Separator,
    table: &mut Formulas,
) -> Result<bool, Limit> {
    let moduli = vars.iter().filter_map(|var| Some((&separator.get(var)?.modulus, *var)));
    let Some((modulus, var)) = moduli.max() else { return Ok(false) };
    // If the limits allow `n` times what has been done, and that is enough, then `3 * n` points all but surely have a hit.
    let samples = 3 * ((MAX_BOXES / side.boxes.len()) as u64).min(MAX_WORK / side.work().max(1) + 1);
    let mut state = 1_u64;
    let mut misses = 0;
    for drawn in 0..samples {
        // This is Knuth's linear congruential generator. Its high bits give a fraction of the modulus.
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let residue = (modulus * Int::from((state >> 24) as i64)).div_floor(&(1_i64 << 40).into());
        let class = Face::congruence(var, &residue, modulus.clone()).formula(table);
        points.refresh();
        match points.ask(table, &[class], TRIAL)? {
            Reply::Sat(point) if side.boxes.iter().any(|faces| faces.iter().all(|face| face.admits(&point))) => {
                return Ok(false);
            }
            Reply::Sat(_) => {}
            _ if 2 * misses > drawn => return Ok(false),
            _ => misses += 1,
        }
    }
    Ok(*modulus > Int::from(samples as i64))
}
