//! Monadic interpolants from the classes of a separator. This method is complete.
//!
//! The parts are done in order, children first, and the interpolant of a part joins the premise of its
//! parent. The invariant is that the remaining premises have no collision. To keep it, an interpolant
//! must miss every point that is alike to a collision of the other premises. Its own premise misses
//! those points, so a cover of that premise by classes does too.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use sepcert_check::collision::Query;
use sepcert_formats::model::answer::Separator;
use sepcert_formats::model::linear::Sum;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::problem::Set;

use super::covering::Target;
use super::structure::{is_natural, shared_variables};
use super::widening::TRIAL;
use super::workspace::Workspace;
use crate::limits::Error;
use crate::queries::oracle::{Oracle, Region};

impl Workspace {
    pub(super) fn by_classes(&mut self, sets: &[Set], separator: &Separator) -> Result<Vec<Lit>, Error> {
        let root = sets.len() - 1;
        let mut interpolants = Vec::new();
        let mut premises = Vec::from_iter(sets.iter().map(|set| set.holds));
        for side in 0..root {
            let interpolant = self.interpolant(premises[side], &premises[side + 1..], separator)?;
            let parent = sets[side].parent.unwrap_or(root);
            premises[parent] = self.table.nodes.and(vec![premises[parent], interpolant]);
            interpolants.push(interpolant);
        }
        Ok(interpolants)
    }

    /// A monadic formula that follows from `left` and has no collision with the `others`.
    pub(super) fn interpolant(&mut self, left: Lit, others: &[Lit], separator: &Separator) -> Result<Lit, Error> {
        let vars = self.common_variables(left, others);
        let right = if let [right] = *others { Some(right) } else { None };
        let opposite = match right {
            Some(right) => Region::of(&self.table, right),
            None => self.collisions(left, others, separator)?,
        };
        let regions = [Region::of(&self.table, left), opposite];
        let formulas = [Some(left), right];
        // Where a monadic conjunct of one side fails, that conjunct already tells the sides apart. So
        // boxes are needed only where the monadic conjuncts of both sides hold.
        let mut known =
            formulas.map(|formula| formula.map_or(Vec::new(), |formula| self.monadic_conjuncts(formula, &vars)));
        let common = &FxHashSet::from_iter(known[0].clone()) & &FxHashSet::from_iter(known[1].clone());
        known.iter_mut().for_each(|conjuncts| conjuncts.retain(|conjunct| !common.contains(conjunct)));
        let targets = [0, 1].map(|side| {
            let context = self.table.nodes.and(known[1 - side].clone());
            Target { region: Rc::new(regions[side].clone().restricted(&self.table, context)), formula: formulas[side] }
        });
        let boxes = self.cover(&targets, &vars, separator)?;
        let [own, opposite] = regions;
        let excluded = self.needed_conjunction(&known[1], own, !boxes)?;
        let rest = self.table.nodes.or(vec![!excluded, boxes]);
        let required = self.needed_conjunction(&known[0], opposite, rest)?;
        let interpolant = self.table.nodes.and(vec![required, rest]);
        self.short(interpolant)
    }

    /// The values of the variables of `formula` that are alike to a collision of the `others`.
    fn collisions(&mut self, formula: Lit, others: &[Lit], separator: &Separator) -> Result<Region, Error> {
        let holds = [&[formula], others].concat();
        let region = self.with_sides(holds, |sides| Query::new(sides, separator).map(Region::beside_first_side))?;
        let mut naturals = shared_variables(&self.table, &[formula]);
        naturals.retain(|&var| is_natural(&self.table, var));
        let sorts = naturals.into_iter().map(|var| self.table.nodes.le(&Sum::default(), &var.into())).collect();
        let sorts = self.table.nodes.and(sorts);
        Ok(region.restricted(&self.table, sorts))
    }

    /// The conjunction of as few of `parts` as it takes to miss the points of `region` that satisfy `formula`.
    fn needed_conjunction(&mut self, parts: &[Lit], region: Region, formula: Lit) -> Result<Lit, Error> {
        if parts.is_empty() {
            return Ok(Lit::TRUE);
        }
        let mut oracle = Oracle::within(Rc::new(region.restricted(&self.table, formula)), &self.budget);
        let kept = oracle.minimize(&self.table, &[], parts.to_vec(), TRIAL)?;
        Ok(self.table.nodes.and(kept))
    }
}
