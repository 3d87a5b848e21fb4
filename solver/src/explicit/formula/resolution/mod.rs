//! Reads relational interpolants off a refutation of all parts together, by McMillan's method.
//!
//! A proof comes in. Out go the interpolants and the refutation of each part's claim, in time linear in the proof
//! for each part, and with no search. The formulas are as large as the proof, so this is the last resort.
//!
//! Each node of the proof gets an *owner*, which is the last part that has all its variables in reach. At a cut,
//! each clause of the proof then gets a *partial interpolant*: a formula that follows from the parts below the cut and
//! contradicts those above, if the clause is false. For the empty clause, that is an interpolant. For example,
//! `x <= y` and `y <= z` below a cut, and `z < x` above it, sum to `0 < 0`. The sum of the first two is `x <= z`.
//!
//! Read `owners`, then `partial`, and then `claims`, which proves the formulas right.

mod claims;
mod owners;
mod partial;

use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::problem::Set;
use sepcert_formats::model::proof::Step;

use self::owners::Owners;
use self::partial::Partials;
use super::tree::Tree;
use super::workspace::{Interpolants, Workspace};
use crate::limits::Limit;
use crate::queries::oracle::Refutation;

impl Workspace {
    /// The interpolants of `sets`, which belong to `source`, from the `steps` that refute them together. There are
    /// none if those are about other formulas, or have an atom that no part can state.
    pub(super) fn by_resolution(
        &mut self,
        source: &Formulas,
        sets: &[Set],
        tree: &Tree,
        steps: &[Step],
    ) -> Result<Option<Interpolants>, Limit> {
        let Workspace { table, budget, .. } = self;
        let Some(owners) = Owners::new(source, sets, tree, steps, table) else { return Ok(None) };
        let mut cuts = Vec::new();
        for cut in 0..tree.parents.len() {
            cuts.push(Partials::new(steps, &owners, &tree.subtree(cut), &mut table.nodes, budget)?);
        }
        let mut refutations = Vec::new();
        for (part, children) in tree.children().into_iter().enumerate() {
            let premises = children.into_iter().map(|child| (&cuts[child], false));
            let premises = Vec::from_iter(premises.chain(cuts.get(part).map(|own| (own, true))));
            let proof = claims::refute(part, sets[part].holds, &premises, steps, &owners, &mut table.nodes, budget)?;
            refutations.push(proof.map(|proof| Refutation::over(table, proof)));
        }
        let roots = Vec::from_iter(cuts.iter().map(|cut| cut.interpolant));
        Ok(Some(Interpolants { are_short: false, ..self.interpolants(&roots, refutations) }))
    }
}
