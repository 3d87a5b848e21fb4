//! Interpolants by pushing intervals and congruences through the parts, one part at a time.
//!
//! This is abstract interpretation. For the trace `x0 = 0`, then `x' = x + 2 or x' = x - 4`, the
//! forward pass finds `-4 <= x1 <= 2 and x1 % 6 = 2`, and so on for each cut. If the last part says that
//! `x` is odd, it contradicts the last of these boxes. The backward pass then keeps of each box only
//! what the next cut needs, which is `x % 2 = 0` everywhere.
//!
//! No question to a solver involves more than one part, so the time is linear in the number of parts.
//! The method is incomplete, and it gives up if the boxes reach the root without a contradiction.

use sepcert_formats::Int;
use sepcert_formats::model::formulas::{Formulas, Variable};
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;

use super::boxes::{conjunction, factors, union};
use super::hull::{Boxes, Hull, enclose, faces, hull};
use super::tree::Tree;
use super::widening::{SMALL_MODULUS, loosen};
use super::workspace::Workspace;
use crate::limits::Error;
use crate::queries::oracle::Oracle;

impl Workspace {
    /// Monadic interpolants, if intervals and congruences show the contradiction.
    pub(super) fn by_propagation(&mut self, tree: &Tree) -> Result<Option<Vec<Lit>>, Error> {
        // One box for all residues forgets, for example, that two variables have the same parity.
        for modulus in [Int::ONE, moduli_of(&self.table, &tree.parts, 2.into())] {
            if let Some(boxes) = self.forward(tree, &modulus)? {
                return self.backward(tree, boxes).map(Some);
            }
        }
        Ok(None)
    }

    /// The boxes of each cut and their union, if the root contradicts them.
    fn forward(&mut self, tree: &Tree, modulus: &Int) -> Result<Option<Vec<(Boxes, Lit)>>, Error> {
        let Workspace { table, budget, .. } = self;
        let mut premises = Vec::from_iter(tree.parts.iter().map(|&part| vec![part]));
        let mut cuts = Vec::new();
        for (part, (&parent, vars)) in tree.parents.iter().zip(&tree.crossing).enumerate() {
            let premise = table.nodes.and(std::mem::take(&mut premises[part]));
            let (flags, integers): (Vec<Var>, Vec<Var>) = vars.iter().partition(|&&var| table.variables[var].is_flag());
            let Some(boxes) = enclose(table, premise, &flags, &integers, modulus, budget)? else { return Ok(None) };
            let formulas =
                boxes.iter().map(|((flags, _), ranges)| conjunction(table, &faces(flags, ranges, &Int::ONE)));
            let formulas = formulas.collect();
            let formula = table.nodes.or(formulas);
            premises[parent].push(formula);
            cuts.push((boxes, formula));
        }
        let root = table.nodes.and(premises.swap_remove(cuts.len()));
        Ok(matches!(hull(table, root, &[], budget)?, Hull::Empty).then_some(cuts))
    }

    /// Weakens the boxes from the root down, each as far as the interpolant of its parent allows.
    fn backward(&mut self, tree: &Tree, cuts: Vec<(Boxes, Lit)>) -> Result<Vec<Lit>, Error> {
        let children = tree.children();
        let mut interpolants = Vec::from_iter(cuts.iter().map(|(_, formula)| *formula));
        for (part, (boxes, _)) in cuts.iter().enumerate().rev().filter(|(_, (boxes, _))| !boxes.is_empty()) {
            let table = &mut self.table;
            let parent = tree.parents[part];
            let siblings = children[parent].iter().filter(|&&child| child != part).map(|&child| interpolants[child]);
            let failure = interpolants.get(parent).map(|&interpolant| !interpolant);
            let violation = table.nodes.and(siblings.chain(failure).chain([tree.parts[parent]]).collect());
            let mut violations = Oracle::new(table, violation, &self.budget);
            let period = moduli_of(table, &[violation], Int::ONE);
            let mut weakened = Vec::new();
            for ((flags, _), ranges) in boxes {
                let faces = loosen(faces(flags, ranges, &period), &mut violations, table)?;
                weakened.push(factors(table, &faces));
            }
            let formula = union(table, weakened);
            interpolants[part] = if boxes.len() > 1 { self.short(formula)? } else { formula };
        }
        Ok(interpolants)
    }
}

/// A small common multiple of `least` and of as many divisors in `formulas` as fit.
fn moduli_of(table: &Formulas, formulas: &[Lit], least: Int) -> Int {
    table.support(formulas).vars.into_iter().fold(least, |common, var| match &table.variables[var] {
        Variable::Quotient(_, divisor) if common.lcm(divisor) <= SMALL_MODULUS.into() => common.lcm(divisor),
        _ => common,
    })
}
