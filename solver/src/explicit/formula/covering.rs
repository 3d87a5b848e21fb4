//! Covers one of two separable sets with boxes that miss the other.
//!
//! The class of an uncovered point misses the other set, and is widened to a box. There are finitely
//! many classes, so that ends. One set may need exponentially more boxes than the other, so both are
//! covered in turns, and the first to be done gives the formula.

use std::rc::Rc;

use sepcert_formats::Int;
use sepcert_formats::model::answer::{Observation, Separator};
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;

use super::boxes::{Face, class, conjunction, factors, union};
use super::estimate::hold_too_little;
use super::structure::conjuncts;
use super::widening::{SMALL_MODULUS, TRIAL, widen};
use super::workspace::Workspace;
use crate::limits::{Error, too_large};
use crate::queries::cover::{Cover, Progress};
use crate::queries::oracle::{Oracle, Point, Region, selected};
use crate::queries::substitution::replaced;

/// The most boxes around both sets together, and the most ticks of work on them.
const MAX_BOXES: usize = 3_000;
const MAX_WORK: u64 = 200_000_000;
/// The most boxes without congruences that are tried before those with large moduli, and the most work on them.
const MAX_PLAIN_BOXES: usize = 64;
const MAX_PLAIN_WORK: u64 = 4_000_000;
/// The most boxes among which the redundant ones are sought.
const MAX_PRUNED: usize = 64;
/// A set is sampled when it has this many boxes, or they have taken this many ticks.
const SAMPLED_BOXES: usize = 12;
const SAMPLED_WORK: u64 = 3_000_000;
/// The most boxes around both sets together, if one of them is hopeless.
const MAX_HOPELESS_BOXES: usize = 32;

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
        let mut is_hopeless = false;
        for count in 0..if are_plain { MAX_PLAIN_BOXES } else { MAX_BOXES } {
            let turn = (0..sides.len()).min_by_key(|&turn| sides[turn].work()).expect("the first set has a formula");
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
            if !is_hopeless && !side.is_sampled && (side.boxes.len() == SAMPLED_BOXES || side.work() >= SAMPLED_WORK) {
                side.is_sampled = true;
                // The limits allow this many times what has been done so far.
                let room = ((MAX_BOXES / side.boxes.len()) as u64).min(MAX_WORK / side.work().max(1) + 1);
                let points = Oracle::within(Rc::clone(&side.target.region), &budget);
                is_hopeless = hold_too_little(&side.boxes, room, points, vars, separator, table)?;
            }
            // The other set may still need only a few boxes.
            if is_hopeless && count >= MAX_HOPELESS_BOXES {
                let limits = format!("the limit of {MAX_BOXES} boxes or {MAX_WORK} steps of search");
                return Err(too_large(format!("by a sample, a monadic formula would need more than {limits}")));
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
