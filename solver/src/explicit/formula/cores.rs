//! Interpolants from unsatisfiable cores. This is the fast method for large problems.
//!
//! At one cut, a point of the left side is projected to a cube on the shared variables. That cube
//! contradicts the right side, and so does its unsatisfiable core, which has far more points. The
//! interpolant is the union of such cores, once they cover the left side. For a monadic interpolant, a
//! literal such as `x <= y` is first replaced by the values of `x` and `y` at the point. That may go on
//! for ever, so the method gives up after some rounds. For a relational interpolant it always ends.
//!
//! A tree is cut in the middle. Each half then gets the interpolant, or its negation, as one more
//! premise, and is cut in the same way. So each of `n` parts is given to a solver about `log n` times.

use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;

use super::boxes::{Face, conjunction, factors, is_within, union};
use super::structure::{is_flag_literal, shared_variables};
use super::tree::Tree;
use super::widening::{TRIAL, widen};
use super::workspace::{Found, Workspace};
use crate::limits::Limit;
use crate::projection::{FreeParts, Projector};
use crate::queries::oracle::{Oracle, Point, pinned, selected};
use crate::queries::slicing::Slices;

/// The most cores in one monadic interpolant, and in one relational interpolant.
const MAX_MONADIC_CORES: usize = 300;
const MAX_RELATIONAL_CORES: usize = 10_000;
/// The most cores of one interpolant that have values in place of a relation.
const MAX_PINNED_CORES: usize = 20;
/// After this many cores, each further one is made as small as possible.
const FEW_CORES: usize = 8;
/// The ticks of work for making the first few cores smaller, on top of a quarter of the other work.
const POLISHING: u64 = 30_000;

/// Which atoms an interpolant may have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Atoms {
    Monadic,
    Relational,
}

/// The search for the interpolant of one cut.
struct Cut {
    atoms: Atoms,
    projector: Projector,
    /// This oracle has the points of the left side that no core covers yet.
    uncovered: Oracle,
    /// This oracle has the right side.
    opposite: Oracle,
    cores: Vec<Vec<Face>>,
    /// How many of the cores have needed values in place of a relation.
    pinned: usize,
    /// The ticks of work that have gone into making cores smaller.
    polishing: u64,
}

impl Workspace<'_> {
    /// There are no interpolants if the parts have a common point, or if the search for monadic ones gives up.
    pub(super) fn by_cores(&mut self, tree: &Tree, slices: &Slices, atoms: Atoms) -> Result<Option<Found>, Limit> {
        let (mut premises, mut interpolants) =
            (Vec::from_iter(tree.parts.iter().map(|&part| slices.of(part))), vec![Lit::TRUE; tree.parents.len()]);
        let mut refutations = Vec::from_iter(premises.iter().map(|_| None));
        let mut components = vec![Vec::from_iter(0..tree.parts.len())];
        while let Some(component) = components.pop() {
            let Some((part, lower, upper)) = tree.halves(&component) else { continue };
            let [left, right] =
                [&lower, &upper].map(|half| self.table.nodes.and(half.iter().map(|&part| premises[part]).collect()));
            interpolants[part] = if left == Lit::FALSE || right == Lit::FALSE {
                Lit::TRUE.negated_if(left == Lit::FALSE)
            } else {
                let mut cut = self.cut(left, right, &tree.crossing[part], atoms);
                let Some(interpolant) = self.cover_with_cores(&mut cut)? else { return Ok(None) };
                if let [only] = upper[..] {
                    // The solver has learned nearly all that the claim of this part needs.
                    cut.opposite.assert(&self.table, interpolant);
                    refutations[only] = cut.opposite.into_refutation(&self.table, tree.parts[only], slices)?;
                }
                interpolant
            };
            for (end, premise) in [(part, !interpolants[part]), (tree.parents[part], interpolants[part])] {
                premises[end] = self.table.nodes.and(vec![premises[end], premise]);
            }
            components.extend([upper, lower]);
        }
        // By now, each premise is the claim of its part.
        for ((refutation, &part), claim) in refutations.iter_mut().zip(&tree.parts).zip(premises) {
            if refutation.is_none() && slices.of(part) != part && claim != Lit::FALSE {
                *refutation =
                    Oracle::new(&self.table, claim, self.budget).into_refutation(&self.table, part, slices)?;
            }
        }
        Ok(Some((interpolants, refutations)))
    }

    fn cut(&self, left: Lit, right: Lit, crossing: &[Var], atoms: Atoms) -> Cut {
        let [uncovered, opposite] = [left, right].map(|side| Oracle::new(&self.table, side, self.budget));
        let is_local = |var| crossing.binary_search(&var).is_err() || !opposite.knows(var);
        let free_parts = if atoms == Atoms::Monadic { FreeParts::Atoms } else { FreeParts::Whole };
        let projector = Projector::new(&self.table, left, is_local, free_parts);
        Cut { atoms, projector, uncovered, opposite, cores: Vec::new(), pinned: 0, polishing: 0 }
    }

    fn cover_with_cores(&mut self, cut: &mut Cut) -> Result<Option<Lit>, Limit> {
        while let Some(point) = cut.uncovered.point(&self.table)? {
            match cut.atoms {
                Atoms::Monadic if cut.cores.len() == MAX_MONADIC_CORES || cut.pinned == MAX_PINNED_CORES => {
                    return Ok(None);
                }
                Atoms::Relational if cut.cores.len() == MAX_RELATIONAL_CORES => {
                    return Err(Limit::Size(format!("an interpolant has more than {MAX_RELATIONAL_CORES} cases")));
                }
                _ => {}
            }
            let Some(core) = self.core_around(&point, cut)? else { return Ok(None) };
            let covered = conjunction(&mut self.table, &core);
            cut.uncovered.assert(&self.table, !covered);
            cut.cores.push(core);
        }
        // A core has a point that the earlier ones lack, so only a later one can contain it.
        let is_needed =
            |position: &usize| !cut.cores[position + 1..].iter().any(|later| is_within(&cut.cores[*position], later));
        let boxes =
            (0..cut.cores.len()).filter(is_needed).map(|position| factors(&mut self.table, &cut.cores[position]));
        let boxes = boxes.collect();
        Ok(Some(union(&mut self.table, boxes)))
    }

    /// A conjunction that holds at `point` and contradicts the right side, unless the two sides meet.
    fn core_around(&mut self, point: &Point, cut: &mut Cut) -> Result<Option<Vec<Face>>, Limit> {
        let literals = cut.projector.project(&mut self.table, point).0.literals(&mut self.table);
        let is_monadic = self.are_monadic(&literals, |_| true);
        let (table, mut assumptions) = (&mut self.table, selected(&literals, &is_monadic));
        assumptions.sort_by_key(|&lit| !is_flag_literal(table, lit));
        let mut rest = selected(&literals, &Vec::from_iter(is_monadic.iter().map(|is_monadic| !is_monadic)));
        if cut.atoms == Atoms::Monadic {
            rest = pinned(table, &shared_variables(table, &rest), point);
            rest.retain(|lit| !assumptions.contains(lit));
        }
        assumptions.extend(&rest);
        let Err(mut core) = cut.opposite.solve(table, &assumptions)? else { return Ok(None) };
        let uses_rest = |core: &[Lit]| core.iter().any(|lit| rest.contains(lit));
        // The first few cores usually suffice as they are, so polishing them gets only a share of the work.
        let before = cut.opposite.work();
        let is_urgent = cut.cores.len() >= FEW_CORES || uses_rest(&core) && !cut.cores.is_empty();
        let allowance =
            if is_urgent { u64::MAX } else { ((before - cut.polishing) / 4 + POLISHING).saturating_sub(cut.polishing) };
        core = cut.opposite.minimize_within(table, &[], core, TRIAL, allowance)?;
        let mut faces = Vec::from_iter(core.iter().map(|&lit| Face::of(table, lit)));
        if cut.atoms == Atoms::Monadic && uses_rest(&core) {
            cut.pinned += 1;
            if is_urgent {
                faces = widen(faces, &mut cut.opposite, table)?;
            }
        }
        cut.polishing += cut.opposite.work() - before;
        Ok(Some(faces))
    }
}
