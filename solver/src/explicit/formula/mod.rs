//! Builds interpolants, and monadic formulas that are equivalent to a given one.
//!
//! Sets come in, and a formula for each but the last goes out, not yet proved. A monadic formula is
//! built as a union of *boxes*, which constrain each variable by itself. For example, `x = y` and
//! `x + 1 = y` are told apart by the boxes `x % 2 = 0 and y % 2 = 0` and `x % 2 = 1 and y % 2 = 1`.
//!
//! Read `boxes` and `tree` first. Then there are five ways to find interpolants:
//!
//! | File | Idea | Best for |
//! |---|---|---|
//! | `propagation` | push intervals and congruences from part to part | long traces of small loops |
//! | `bounds` | pass bounds back and forth between two sides | long chains of inequalities |
//! | `cores` | cover one side with unsatisfiable cores of the other | large problems, and relational interpolants |
//! | `classes` | cover one side with the classes of a separator | everything else, since it is complete |
//! | `resolution` | read relational interpolants off the proof of a `check-sat` | problems on which the others take too long |
//!
//! `classes` and `decomposition` rest on `cover`, which takes points from `uncovered` and grows a box
//! around each by `widening`, unless `estimate` shows that to be hopeless. `relaxation` may simplify the sides first.
//! `diagram` decomposes a constraint on one long sum without boxes. `prover` writes proofs without a search, and
//! `structure` and `workspace` serve all.

mod bounds;
mod boxes;
mod classes;
mod cores;
mod cover;
mod decomposition;
mod diagram;
mod estimate;
mod propagation;
mod prover;
mod relaxation;
mod resolution;
mod structure;
mod tree;
mod uncovered;
mod widening;
mod workspace;

use std::rc::Rc;

use sepcert_formats::Problem;
use sepcert_formats::model::answer::{Separator, Vector};
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::problem::Set;

pub use self::cores::Atoms;
use self::cover::Target;
use self::tree::Tree;
pub use self::tree::is_trace;
use self::workspace::{Found, Workspace};
use crate::limits::{Budget, Error, Limit, unless_limited};
use crate::queries::joint_proof::JointProof;
use crate::queries::oracle::{Oracle, Refutation, Region, Reply};
use crate::queries::slicing::Slices;
pub use crate::queries::substitution::extract;

/// How many conjuncts of a side are tried as decision diagrams.
const DIAGRAM_TRIES: usize = 2;

/// A formula for each side but the last, in a table of their own.
pub struct Interpolants {
    pub formulas: Formulas,
    pub roots: Vec<Lit>,
    pub are_monadic: bool,
    /// For each side, the refutation of its claim if the search has left one. The list may be short.
    pub refutations: Vec<Option<Refutation>>,
}

impl Interpolants {
    fn new(workspace: &Workspace, roots: &[Lit]) -> Interpolants {
        let are_monadic = !workspace.are_monadic(roots, |_| true).contains(&false);
        let (formulas, roots) = extract(&workspace.table, roots);
        Interpolants { formulas, roots, are_monadic, refutations: Vec::new() }
    }

    fn with_refutations(workspace: &Workspace, (roots, refutations): Found) -> Interpolants {
        Interpolants { refutations, ..Interpolants::new(workspace, &roots) }
    }
}

/// Monadic interpolants of `sets`, if intervals and congruences alone show that they are contradictory.
pub fn by_propagation(problem: &Problem, sets: &[Set], budget: &Budget) -> Result<Option<Interpolants>, Error> {
    let mut workspace = Workspace::new(&problem.formulas, &problem.parameters, budget);
    let tree = Tree::new(&problem.formulas, sets, &mut workspace.table);
    Ok(workspace.by_propagation(&tree)?.map(|roots| Interpolants::new(&workspace, &roots)))
}

/// A monadic interpolant of two sets, if bounds alone show that they are contradictory.
pub fn by_bounds(problem: &Problem, sets: &[Set], budget: &Budget) -> Option<Interpolants> {
    let [left, right] = sets else { return None };
    let mut workspace = Workspace::new(&problem.formulas, &problem.parameters, budget);
    let root = bounds::interpolant(&mut workspace.table, [left.holds, right.holds])?;
    Some(Interpolants::new(&workspace, &[root]))
}

/// Interpolants of `sets` from unsatisfiable cores. There are none if the sets have a common point, and
/// monadic ones may be missed. With a `proof`, only what that has used of the sets is looked at.
pub fn by_cores(
    problem: &Problem,
    sets: &[Set],
    atoms: Atoms,
    proof: Option<&JointProof>,
    budget: &Budget,
) -> Result<Option<Interpolants>, Error> {
    let table = proof.map_or(&*problem.formulas, |proof| &proof.table);
    let mut workspace = Workspace::new(table, &problem.parameters, budget);
    let tree = Tree::new(&problem.formulas, sets, &mut workspace.table);
    let slices = proof.map(|proof| Slices::new(&proof.steps, &tree.parts, &mut workspace.table.nodes));
    let slices = slices.unwrap_or_default();
    Ok(workspace.by_cores(&tree, &slices, atoms)?.map(|found| Interpolants::with_refutations(&workspace, found)))
}

/// Interpolants of `sets` from their `proof`, unless that has an atom with variables of distant parts.
pub fn by_resolution(
    problem: &Problem,
    sets: &[Set],
    proof: &JointProof,
    budget: &Budget,
) -> Result<Option<Interpolants>, Error> {
    let mut workspace = Workspace::new(&proof.table, &problem.parameters, budget);
    Ok(workspace
        .by_resolution(&problem.formulas, sets, &proof.steps)?
        .map(|found| Interpolants::with_refutations(&workspace, found)))
}

/// Monadic interpolants of `sets`, which `separator` separates. Only a limit can make this fail.
pub fn by_classes(
    problem: &Problem,
    sets: &[Set],
    separator: &Separator,
    budget: &Budget,
) -> Result<Interpolants, Error> {
    let mut workspace = Workspace::new(&problem.formulas, &problem.parameters, budget);
    if let [left, right] = sets
        && let Some(Some(found)) = unless_limited(workspace.by_relaxation([left.holds, right.holds], separator))?
    {
        return Ok(Interpolants::with_refutations(&workspace, found));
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
    Ok(Interpolants::new(&workspace, &roots))
}

/// A monadic formula that is equivalent to `formula`, which `separator` separates from its negation.
pub fn decomposition(
    problem: &Problem,
    formula: Lit,
    separator: &Separator,
    budget: &Budget,
) -> Result<Interpolants, Error> {
    let mut workspace = Workspace::new(&problem.formulas, &problem.parameters, budget);
    let root = workspace.decomposition(formula, separator)?;
    with_diagrams(&mut workspace, [formula, !formula], root)
}

/// A monadic interpolant of two sets, if a conjunct of one has a decision diagram and contradicts the other.
pub fn by_diagram(problem: &Problem, sets: &[Set], budget: &Budget) -> Result<Option<Interpolants>, Error> {
    let [left, right] = sets else { return Ok(None) };
    let (sides, table) = ([left.holds, right.holds], &*problem.formulas);
    for (own, other, is_right) in [(sides[0], sides[1], false), (sides[1], sides[0], true)] {
        let mut candidates = structure::conjuncts(table, own);
        candidates.retain(|&lit| diagram::is_long_atom(table, lit));
        for conjunct in candidates.into_iter().take(DIAGRAM_TRIES) {
            let outside = structure::shared_variables(table, &[other]);
            if !structure::shared_variables(table, &[conjunct]).iter().all(|var| outside.binary_search(var).is_ok()) {
                continue;
            }
            let workspace = &mut Workspace::new(table, &problem.parameters, budget);
            if let Some(root) = workspace.diagram(conjunct)
                && let Reply::Unsat(_) = Oracle::new(table, other, budget).ask(table, &[conjunct], widening::TRIAL)?
            {
                return with_diagrams(workspace, sides, root.negated_if(is_right)).map(Some);
            }
        }
    }
    Ok(None)
}

/// The interpolant `root` of two sides, with the refutations that the diagrams of the workspace lead to.
fn with_diagrams(workspace: &mut Workspace, [left, right]: [Lit; 2], root: Lit) -> Result<Interpolants, Error> {
    let claims = [[left, !root], [right, root]].map(|claim| workspace.table.nodes.and(claim.to_vec()));
    let refute = |claim| diagram::refute(claim, &workspace.diagrams, &mut workspace.table, workspace.budget);
    let refutations = claims.into_iter().map(refute).collect::<Result<_, _>>()?;
    Ok(Interpolants::with_refutations(workspace, (vec![root], refutations)))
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
    *table = workspace.table;
    Ok(formula)
}
