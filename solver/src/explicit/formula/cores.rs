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

use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::{Lit, Node};

use super::boxes::{Face, conjunction, factors, union};
use super::structure::{is_flag_literal, monadic, shared_variables};
use super::tree::Tree;
use super::widening::{TRIAL, widen};
use super::workspace::{Interpolants, Workspace};
use crate::limits::{Error, Limit};
use crate::projection::{FreeParts, Projector};
use crate::queries::cover::Cover;
use crate::queries::oracle::{Oracle, Point, Refutation, pinned};
use crate::queries::simplify::simplified;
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
/// The same for making their union short, on top of an eighth.
const SHORTENING: u64 = 25_000;

/// Which atoms an interpolant may have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Atoms {
    Monadic,
    Relational,
}

/// The search for the interpolants of a tree.
pub struct Cores {
    workspace: Workspace,
    tree: Tree,
    slices: Slices,
    atoms: Atoms,
    /// For each part: its slice with the interpolants around it so far. In the end, that is its claim.
    premises: Vec<Lit>,
    interpolants: Vec<Lit>,
    refutations: Vec<Option<Refutation>>,
    /// The connected sets of parts that are still to be cut, and the search at the cut of the last.
    components: Vec<Vec<usize>>,
    cut: Option<(Cover, Ladder)>,
}

/// Generalises the points of the left side of one cut.
struct Ladder {
    atoms: Atoms,
    projector: Projector,
    /// This oracle has the right side.
    opposite: Oracle,
    cores: Vec<Vec<Face>>,
    /// How many of the cores have needed values in place of a relation.
    pinned: usize,
    /// The ticks of work that have gone into making cores smaller.
    polishing: u64,
    /// Whether that work has ended early for some core.
    is_rough: bool,
}

impl Cores {
    pub fn new(workspace: Workspace, tree: Tree, slices: Slices, atoms: Atoms) -> Cores {
        Cores {
            premises: tree.parts.iter().map(|&part| slices.of(part)).collect(),
            interpolants: vec![Lit::TRUE; tree.parents.len()],
            refutations: tree.parts.iter().map(|_| None).collect(),
            components: vec![Vec::from_iter(0..tree.parts.len())],
            cut: None,
            workspace,
            tree,
            slices,
            atoms,
        }
    }

    /// There are no interpolants if the parts have a common point, or if the search for monadic ones gives up.
    /// After an error, the call can be repeated.
    pub fn resume(&mut self) -> Result<Option<Interpolants>, Error> {
        while let Some(component) = self.components.last() {
            let Some((part, lower, upper)) = self.tree.halves(component) else {
                self.components.pop();
                continue;
            };
            let Some(interpolant) = self.interpolant(part, &lower, &upper)? else { return Ok(None) };
            self.interpolants[part] = interpolant;
            for (end, premise) in [(part, !interpolant), (self.tree.parents[part], interpolant)] {
                self.premises[end] = self.workspace.table.nodes.and(vec![self.premises[end], premise]);
            }
            self.components.pop();
            self.components.extend([upper, lower]);
        }
        let Workspace { table, budget, .. } = &self.workspace;
        for ((refutation, &part), &claim) in self.refutations.iter_mut().zip(&self.tree.parts).zip(&self.premises) {
            if refutation.is_none() && self.slices.of(part) != part && claim != Lit::FALSE {
                *refutation = Oracle::new(table, claim, budget).into_refutation(table, part, &self.slices)?;
            }
        }
        Ok(Some(self.workspace.interpolants(&self.interpolants, std::mem::take(&mut self.refutations))))
    }

    /// The interpolant at the cut of `part`, between the `lower` and the `upper` parts.
    fn interpolant(&mut self, part: usize, lower: &[usize], upper: &[usize]) -> Result<Option<Lit>, Limit> {
        let Workspace { table, parameters, budget } = &mut self.workspace;
        let [left, right] =
            [lower, upper].map(|half| table.nodes.and(half.iter().map(|&part| self.premises[part]).collect()));
        if left == Lit::FALSE || right == Lit::FALSE {
            return Ok(Some(Lit::TRUE.negated_if(left == Lit::FALSE)));
        }
        let (cover, ladder) = self.cut.get_or_insert_with(|| {
            let opposite = Oracle::new(table, right, budget);
            let is_local = |var| self.tree.crossing[part].binary_search(&var).is_err() || !opposite.knows(var);
            let free_parts = if self.atoms == Atoms::Monadic { FreeParts::Atoms } else { FreeParts::Whole };
            let projector = Projector::new(table, left, is_local, free_parts);
            let ladder = Ladder {
                atoms: self.atoms,
                projector,
                opposite,
                cores: Vec::new(),
                pinned: 0,
                polishing: 0,
                is_rough: false,
            };
            (Cover::new(table, left, budget), ladder)
        });
        if !cover.complete(table, |table, point| ladder.core(table, parameters, point))? {
            return Ok(None);
        }
        let boxes = ladder.cores.iter().map(|core| factors(table, core)).collect();
        let mut interpolant = union(table, boxes);
        // A single core of atoms that was polished to the end has nothing to spare.
        let has_gate = |face: &Face| matches!(face, Face::Condition(lit) if matches!(table.nodes[*lit], Node::And(_)));
        if ladder.cores.len() > 1 || ladder.is_rough || ladder.cores.iter().flatten().any(has_gate) {
            let allowance = SHORTENING + (cover.work() + ladder.opposite.work()) / 8;
            interpolant = simplified(table, interpolant, Lit::TRUE, allowance, budget)?;
        }
        if let (Some((_, Ladder { mut opposite, .. })), &[only]) = (self.cut.take(), upper) {
            // The solver has learned nearly all that the claim of this part needs.
            opposite.assert(table, interpolant);
            self.refutations[only] = opposite.into_refutation(table, self.tree.parts[only], &self.slices)?;
        }
        Ok(Some(interpolant))
    }
}

impl Ladder {
    /// A conjunction that holds at `point` and contradicts the right side. There is none if the two sides meet, or if
    /// monadic cores are getting too many.
    fn core(&mut self, table: &mut Formulas, parameters: &[Var], point: &Point) -> Result<Option<Lit>, Limit> {
        if self.atoms == Atoms::Monadic && (self.cores.len() == MAX_MONADIC_CORES || self.pinned == MAX_PINNED_CORES) {
            return Ok(None);
        } else if self.cores.len() == MAX_RELATIONAL_CORES {
            return Err(Limit::Size(format!("an interpolant has more than {MAX_RELATIONAL_CORES} cases")));
        }
        let [plain, rest] = self.rungs(table, parameters, point);
        let Err(core) = self.opposite.solve(table, &[&plain[..], &rest].concat())? else { return Ok(None) };
        let uses_rest = |core: &[Lit]| core.iter().any(|lit| rest.contains(lit));
        // The first few cores usually suffice as they are, so polishing them gets only a share of the work.
        let before = self.opposite.work();
        let is_urgent = self.cores.len() >= FEW_CORES || uses_rest(&core) && !self.cores.is_empty();
        let share = ((before - self.polishing) / 4 + POLISHING).saturating_sub(self.polishing);
        let core = self.opposite.minimize_within(table, &[], core, TRIAL, if is_urgent { u64::MAX } else { share })?;
        self.is_rough |= !is_urgent && self.opposite.work() - before >= share;
        let mut faces = Vec::from_iter(core.iter().map(|&lit| Face::of(table, lit)));
        if self.atoms == Atoms::Monadic && uses_rest(&core) {
            if is_urgent {
                faces = widen(faces, &mut self.opposite, table)?;
            }
            self.pinned += 1;
        }
        self.polishing += self.opposite.work() - before;
        self.cores.push(faces);
        Ok(self.cores.last().map(|faces| conjunction(table, faces)))
    }

    /// The literals of the cube around `point`, in the order in which a core should use them. First come the monadic ones.
    /// Then come the others or, for a monadic interpolant, the values of their variables.
    fn rungs(&self, table: &mut Formulas, parameters: &[Var], point: &Point) -> [Vec<Lit>; 2] {
        let literals = self.projector.project(table, point).0.literals(table);
        let mut rungs = [Vec::new(), Vec::new()];
        for (&lit, is_monadic) in literals.iter().zip(monadic(table, &literals, parameters, |_| true)) {
            rungs[usize::from(!is_monadic)].push(lit);
        }
        let [mut plain, mut rest] = rungs;
        plain.sort_by_key(|&lit| !is_flag_literal(table, lit));
        if self.atoms == Atoms::Monadic {
            rest = pinned(table, &shared_variables(table, &rest), point);
            rest.retain(|lit| !plain.contains(lit));
        }
        [plain, rest]
    }
}
