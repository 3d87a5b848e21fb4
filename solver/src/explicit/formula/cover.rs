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

use super::boxes::{Face, class, factors, union};
use super::estimate::{SAMPLE_BOXES, contains, samples};
use super::structure::conjuncts;
use super::uncovered::Uncovered;
use super::widening::{SMALL_MODULUS, TRIAL, widen};
use super::workspace::Workspace;
use crate::limits::{Error, too_large, unless_limited};
use crate::queries::oracle::{Oracle, Point, Region, Reply};
use crate::queries::substitution::Substitution;

/// The most boxes around both sets together.
const MAX_BOXES: usize = 3_000;
/// The most boxes around both sets together, if one of them is hopeless.
const MAX_HOPELESS_BOXES: usize = 32;
/// The most boxes without congruences that are tried before those with large moduli.
const MAX_PLAIN_BOXES: usize = 64;
/// The most ticks of work on all the covers of a problem.
const MAX_WORK: u64 = 200_000_000;
/// The most boxes among which the redundant ones are sought.
const MAX_PRUNED: usize = 64;

/// A set to cover, or to miss.
pub struct Target {
    pub region: Rc<Region>,
    /// A formula that contains the region, and whose classes miss the other set. The first set has one.
    pub formula: Option<Lit>,
}

/// A function that gives the first box around a point. That box must lie within the class of the point.
type Seed<'a> = &'a dyn Fn(&mut Formulas, &dyn Fn(Var) -> Int) -> Vec<Face>;

/// The boxes so far around one set.
struct Cover<'a> {
    target: &'a Target,
    uncovered: Uncovered<'a>,
    opposite: Oracle,
    /// Each box is kept as the list of its factors.
    boxes: Vec<Vec<Lit>>,
}

impl Cover<'_> {
    fn work(&self) -> u64 {
        self.uncovered.work() + self.opposite.work()
    }
}

impl Workspace<'_> {
    /// A monadic formula on `vars` that holds on the first set and not on the second.
    pub(super) fn cover(&mut self, targets: &[Target; 2], vars: &[Var], separator: &Separator) -> Result<Lit, Error> {
        // A large modulus is often an accident of the search, where a few bounds would do.
        if separator.values().any(|observation| observation.modulus > SMALL_MODULUS.into()) {
            let single = |table: &mut Formulas, value: &dyn Fn(Var) -> Int| {
                let around = |value: Int| Some((&value - Int::ONE, &value + Int::ONE));
                let pinned = |&var| (var, Observation { modulus: Int::ONE, thresholds: around(value(var)) });
                class(table, vars, value, &vars.iter().filter(|var| separator.contains_key(var)).map(pinned).collect())
            };
            if let Some(formula) = unless_limited(self.cover_from(targets, vars, &single, MAX_PLAIN_BOXES))? {
                return Ok(formula);
            }
        }
        let class_of: Seed = &|table, value| class(table, vars, value, separator);
        if !self.is_hopeless(targets, vars, separator)? {
            return self.cover_from(targets, vars, class_of, MAX_BOXES);
        }
        // The other side may still need only a few boxes.
        unless_limited(self.cover_from(targets, vars, class_of, MAX_HOPELESS_BOXES))?.ok_or_else(|| {
            too_large(format!("by a sample, a monadic formula would need more than the limit of {MAX_BOXES} boxes"))
        })
    }

    /// Whether, on some side, the boxes around a few random points have none of many others.
    fn is_hopeless(&mut self, targets: &[Target; 2], vars: &[Var], separator: &Separator) -> Result<bool, Error> {
        if vars.iter().any(|&var| self.is_parameter(var)) {
            return Ok(false);
        }
        'sides: for side in 0..2 {
            let [mut own, mut opposite] =
                [side, 1 - side].map(|side| Oracle::within(Rc::clone(&targets[side].region), self.budget));
            let points = samples(&mut own, vars, separator, &mut self.table)?;
            let Some((centres, others)) = points.split_at_checked(SAMPLE_BOXES) else { continue };
            for centre in centres {
                let faces = class(&mut self.table, vars, |var| centre.value(var).clone(), separator);
                let faces = widen(faces, &mut opposite, &mut self.table)?;
                if others.iter().any(|point| contains(&faces, point)) {
                    continue 'sides;
                }
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn cover_from(&mut self, targets: &[Target; 2], vars: &[Var], seed: Seed, most: usize) -> Result<Lit, Error> {
        let mut covers = [0, 1].map(|side| Cover {
            target: &targets[side],
            uncovered: Uncovered::new(Rc::clone(&targets[side].region), self.budget),
            opposite: Oracle::within(Rc::clone(&targets[1 - side].region), self.budget),
            boxes: Vec::new(),
        });
        let has_parameters = vars.iter().any(|&var| self.is_parameter(var));
        // Conditions on parameters come from a set's formula.
        let turns = if has_parameters && targets[1].formula.is_none() { 1 } else { 2 };
        for _ in 0..most {
            let side = (0..turns).min_by_key(|&side| covers[side].work()).unwrap_or(0);
            let cover = &mut covers[side];
            let earlier = cover.work();
            match cover.uncovered.find(&mut self.table, MAX_WORK.saturating_sub(self.work))? {
                Reply::Sat(point) if self.work < MAX_WORK => self.add_box(cover, &point, vars, seed)?,
                Reply::Unsat(_) => return Ok(self.pruned_union(cover)?.negated_if(side == 1)),
                _ => return Err(exceeded(&format!("{MAX_WORK} steps of search"), has_parameters)),
            }
            self.work += cover.work() - earlier;
        }
        Err(exceeded(&format!("{most} boxes"), has_parameters))
    }

    fn add_box(&mut self, cover: &mut Cover, point: &Point, vars: &[Var], seed: Seed) -> Result<(), Error> {
        let value = |var| point.value(var).clone();
        let mut faces = seed(&mut self.table, &value);
        if let Some(formula) = cover.target.formula.filter(|_| vars.iter().any(|&var| self.is_parameter(var))) {
            // The class misses the other set for all parameters with which the point stays in this one.
            let mut section = Formulas::default();
            let fixed = |var| (!self.is_parameter(var) || vars.binary_search(&var).is_err()).then(|| value(var).into());
            let condition = Substitution::of(&self.table, &[formula], fixed, &mut section).lit(formula);
            let condition = self.table.import(&section).lit(condition);
            faces.extend(conjuncts(&self.table, condition).into_iter().map(Face::Condition));
        }
        let faces = widen(faces, &mut cover.opposite, &mut self.table)?;
        let factors = factors(&mut self.table, &faces);
        let formula = self.table.nodes.and(factors.clone());
        cover.uncovered.add(&self.table, faces, formula);
        cover.boxes.push(factors);
        Ok(())
    }

    /// The union of the boxes of a finished cover, without those that later ones made redundant.
    fn pruned_union(&mut self, cover: &mut Cover) -> Result<Lit, Error> {
        let mut boxes = std::mem::take(&mut cover.boxes);
        if (2..=MAX_PRUNED).contains(&boxes.len()) {
            let outside = Vec::from_iter(boxes.iter().rev().map(|factors| !self.table.nodes.and(factors.clone())));
            let kept = Oracle::within(Rc::clone(&cover.target.region), self.budget).minimize(
                &self.table,
                &[],
                outside,
                TRIAL,
            )?;
            boxes.retain(|factors| kept.contains(&!self.table.nodes.and(factors.clone())));
        }
        Ok(union(&mut self.table, boxes))
    }
}

fn exceeded(limit: &str, has_parameters: bool) -> Error {
    let remark = if has_parameters { "; with parameters it may take quantifier elimination" } else { "" };
    too_large(format!("no monadic formula was found within the limit of {limit}{remark}"))
}
