//! Builds interpolants, and monadic formulas that are equivalent to a given one.
//!
//! Sets come in, and a formula for each but the last goes out, not yet proved. A monadic formula is
//! built as a union of *boxes*, which constrain each variable by itself. For example, `x = y` and
//! `x + 1 = y` are told apart by the boxes `x % 2 = 0 and y % 2 = 0` and `x % 2 = 1 and y % 2 = 1`.
//!
//! Read `boxes`, `tree` and `workspace` first. Then there are these ways to find interpolants:
//!
//! | File | Idea | Best for |
//! |---|---|---|
//! | `propagation` | push a `hull` from part to part | long traces of small loops |
//! | `cores` | cover one side with unsatisfiable cores of the other | most problems, and relational interpolants |
//! | `exchange` | pass hulls back and forth between two sides | long chains of constraints |
//! | `diagram` | make a relational formula monadic, one summand at a time | long sums and their remainders |
//! | `classes` | cover one side with the classes of a separator | everything else, since it is complete |
//! | `resolution` | read relational interpolants off the proof of a `check-sat` | problems on which the others take too long |
//!
//! `classes` rests on `covering`, which grows a box around each point by `widening`, unless `estimate` shows that to
//! be hopeless. `relaxation` may simplify the sides first. `decomposition` chooses between diagrams and classes for each
//! part of a formula. `structure` serves all.

mod boxes;
mod classes;
mod cores;
mod covering;
mod decomposition;
mod diagram;
mod estimate;
mod exchange;
mod hull;
mod propagation;
mod relaxation;
mod resolution;
mod structure;
mod tree;
mod widening;
mod workspace;

use std::rc::Rc;

use sepcert_formats::Problem;
use sepcert_formats::model::answer::{Separator, Vector};
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::problem::Set;

pub use self::cores::{Atoms, Cores};
use self::covering::Target;
pub use self::exchange::Exchange;
use self::tree::Tree;
pub use self::tree::is_trace;
pub use self::workspace::Interpolants;
use self::workspace::Workspace;
use crate::limits::{Budget, Error, Limit};
use crate::queries::joint_proof::JointProof;
use crate::queries::oracle::Region;
use crate::queries::slicing::Slices;
pub use crate::queries::substitution::extract;

/// The `sets` of a `problem` between which interpolants are to lie.
#[derive(Clone, Copy)]
pub struct Parts<'a> {
    pub problem: &'a Problem,
    pub sets: &'a [Set],
}

impl Parts<'_> {
    /// A workspace that starts from the table of `proof`, or else from that of the problem, and the parts in it.
    fn start(self, proof: Option<&JointProof>, budget: &Budget) -> (Workspace, Tree) {
        let table = proof.map_or(&*self.problem.formulas, |proof| &proof.table);
        let mut workspace = Workspace::new(table, &self.problem.parameters, budget);
        let tree = Tree::new(&self.problem.formulas, self.sets, &mut workspace.table);
        (workspace, tree)
    }

    /// Monadic interpolants, if intervals and congruences alone show that the parts are contradictory.
    pub fn by_propagation(self, budget: &Budget) -> Result<Option<Interpolants>, Error> {
        let (mut workspace, tree) = self.start(None, budget);
        Ok(workspace.by_propagation(&tree)?.map(|roots| workspace.interpolants(&roots, Vec::new())))
    }

    /// The search for interpolants from unsatisfiable cores. With a `proof`, it looks only at what that has used.
    pub fn cores(self, atoms: Atoms, proof: Option<&JointProof>, budget: &Budget) -> Cores {
        let (mut workspace, tree) = self.start(proof, budget);
        let slices = slices(proof, &tree, &mut workspace);
        Cores::new(workspace, tree, slices, atoms)
    }

    /// The exchange of facts between two parts, or between what a `proof` has used of them.
    pub fn exchange(self, proof: Option<&JointProof>, budget: &Budget) -> Exchange {
        let (mut workspace, tree) = self.start(proof, budget);
        let slices = slices(proof, &tree, &mut workspace);
        Exchange::new(workspace, [0, 1].map(|side| slices.of(tree.parts[side])))
    }

    /// A monadic interpolant of two parts, if a relational one has a decision diagram.
    pub fn by_diagram(self, budget: &Budget) -> Result<Option<Interpolants>, Error> {
        let Some(relational) = self.cores(Atoms::Relational, None, budget).resume()? else { return Ok(None) };
        let (mut workspace, tree) = self.start(None, budget);
        let relational = workspace.table.import(&relational.formulas).lit(relational.roots[0]);
        workspace.by_diagram([tree.parts[0], tree.parts[1]], relational)
    }

    /// Interpolants from the `proof`, unless that has an atom with variables of distant parts.
    pub fn by_resolution(self, proof: &JointProof, budget: &Budget) -> Result<Option<Interpolants>, Error> {
        let (mut workspace, tree) = self.start(Some(proof), budget);
        Ok(workspace.by_resolution(&self.problem.formulas, self.sets, &tree, &proof.steps)?)
    }

    /// Monadic interpolants of parts that `separator` separates. Only a limit can make this fail.
    pub fn by_classes(self, separator: &Separator, budget: &Budget) -> Result<Interpolants, Error> {
        let Parts { problem, sets } = self;
        let mut workspace = Workspace::new(&problem.formulas, &problem.parameters, budget);
        if let [left, right] = sets
            && let Some(Some(found)) =
                workspace.attempt(u64::MAX, |this| this.by_relaxation([left.holds, right.holds], separator))?
        {
            return Ok(found);
        }
        let roots = match workspace.by_classes(sets, separator) {
            Err(error @ Error::Unknown(Limit::Size(_))) if !problem.parameters.is_empty() => {
                // There may be no end to the boxes with conditions on parameters, but the classes of all
                // variables are finitely many.
                workspace = Workspace::new(&problem.formulas, &[], budget);
                let separator = workspace.separator(sets.iter().map(|set| set.holds).collect())?.ok_or(error)?;
                workspace.by_classes(sets, &separator)?
            }
            roots => roots?,
        };
        Ok(workspace.interpolants(&roots, Vec::new()))
    }
}

fn slices(proof: Option<&JointProof>, tree: &Tree, workspace: &mut Workspace) -> Slices {
    proof.map_or_else(Slices::default, |proof| Slices::new(&proof.steps, &tree.parts, &mut workspace.table.nodes))
}

/// A monadic formula that is equivalent to `formula`, which `separator` separates from its negation.
pub fn decomposition(
    problem: &Problem,
    formula: Lit,
    separator: &Separator,
    budget: &Budget,
) -> Result<Interpolants, Error> {
    Workspace::new(&problem.formulas, &problem.parameters, budget).decomposition(formula, separator)
}

/// The formula of the vectors that are alike to `vector`.
pub fn class_formula(table: &mut Formulas, vector: &Vector, separator: &Separator) -> Lit {
    let vars = Vec::from_iter(separator.keys().copied());
    let faces = boxes::class(table, &vars, |var| vector.get(&var).cloned().unwrap_or_default(), separator);
    boxes::conjunction(table, &faces)
}

/// A monadic formula that holds on the first of two disjoint unions of classes, and not on the second.
pub fn between(table: &mut Formulas, sets: [Lit; 2], separator: &Separator, budget: &Budget) -> Result<Lit, Error> {
    let mut workspace = Workspace::new(table, &[], budget);
    let targets = sets.map(|set| Target { region: Rc::new(Region::of(table, set)), formula: Some(set) });
    let formula = workspace.cover(&targets, &structure::shared_variables(table, &sets), separator)?;
    let formula = workspace.short(formula)?;
    *table = workspace.table;
    Ok(formula)
}
