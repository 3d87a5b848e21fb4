//! Monadic formulas between two sides, and along a tree of sides.
//!
//! The sides are done in order, children first. The interpolant of a side goes into the premise of
//! its parent, and the invariant is that the premises that remain have no collision. So it must miss
//! all that is alike to a collision of the others, which its own premise does.

use rustc_hash::FxHashSet;
use sepcert_formats::model::answer::Separator;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::problem::Set;

use super::Workspace;
use super::cover::Target;
use super::probe::{Probe, Region};
use super::structure::{Basis, conjuncts, monadic, shared_variables};
use super::widening::needed;
use crate::error::Error;

impl Workspace<'_> {
    pub(super) fn interpolants(&mut self, sets: &[Set], separator: &Separator) -> Result<Vec<Lit>, Error> {
        let (root, mut interpolants) = (sets.len() - 1, Vec::new());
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
        let (mut vars, outside) = (shared_variables(&self.table, &[left]), shared_variables(&self.table, others));
        vars.retain(|var| outside.binary_search(var).is_ok());
        let right = if let [right] = *others { Some(right) } else { None };
        let regions = match right {
            Some(right) => [self.region(left)?, self.region(right)?],
            None => [self.region(left)?, self.collisions(left, others, separator)?],
        };
        // Where a monadic conjunct of one side fails, that tells the sides apart.
        let formulas = [Some(left), right];
        let mut known =
            formulas.map(|formula| formula.map_or(Vec::new(), |formula| self.monadic_conjuncts(formula, &vars)));
        let common = &FxHashSet::from_iter(known[0].clone()) & &FxHashSet::from_iter(known[1].clone());
        known.iter_mut().for_each(|conjuncts| conjuncts.retain(|conjunct| !common.contains(conjunct)));
        let targets = [0, 1].map(|side| {
            let (mut region, context) = (regions[side].clone(), self.table.nodes.and(known[1 - side].clone()));
            region.restrict(&self.table, context);
            Target { region, formula: formulas[side] }
        });
        let boxes = self.cover(&targets, &vars, separator)?;
        let excluded = self.needed_conjunction(&known[1], &regions[0], !boxes)?;
        let rest = self.table.nodes.or(vec![!excluded, boxes]);
        let required = self.needed_conjunction(&known[0], &regions[1], rest)?;
        Ok(self.table.nodes.and(vec![required, rest]))
    }

    fn monadic_conjuncts(&self, formula: Lit, vars: &[Var]) -> Vec<Lit> {
        let parts = conjuncts(&self.table, formula);
        let is_monadic = self.are_monadic(&parts, |var| vars.binary_search(&var).is_ok());
        parts.into_iter().zip(is_monadic).filter_map(|(part, is_monadic)| is_monadic.then_some(part)).collect()
    }

    /// Which of `formulas` are monadic, and mention only variables that are `allowed`.
    pub(super) fn are_monadic(&self, formulas: &[Lit], allowed: impl Fn(Var) -> bool) -> Vec<bool> {
        monadic(&self.table, formulas, |var| match var {
            _ if !allowed(var) => Basis::Forbidden,
            _ if self.is_parameter(var) => Basis::Parameters,
            _ => Basis::One(var),
        })
    }

    /// Enough of `parts` to miss the points of `region` that satisfy `formula`.
    fn needed_conjunction(&mut self, parts: &[Lit], region: &Region, formula: Lit) -> Result<Lit, Error> {
        if parts.is_empty() {
            return Ok(Lit::TRUE);
        }
        let mut probe = Probe::new(region, self.budget);
        probe.exclude(&self.table, !formula);
        let kept = needed(parts, &mut probe, &mut self.table)?;
        Ok(self.table.nodes.and(kept))
    }
}
