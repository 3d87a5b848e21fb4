//! Finds the bounds that hold in every case of an input clause, such as `1 <= x <= 5` for `x = 1 or x = 5`.
//!
//! Without this, the search would find each of them by a conflict, and start over from the root to learn it.

use sepcert_formats::model::nodes::{Lit, Node};
use sepcert_formats::model::proof::{Step, StepId};

use super::engine::Engine;

/// How many conjuncts of a case are looked at. Each is compared with those of all other cases.
const MAX_CONJUNCTS: usize = 16;

impl Engine {
    /// Adds the weakest bound of each form that all cases of the clause of `step` bound at one end.
    pub fn add_common_bounds(&mut self, cases: &[Lit], step: StepId) {
        let Some(&shortest) = cases.iter().min_by_key(|case| self.conjuncts(case).len()) else { return };
        for first in self.conjuncts(&shortest).to_vec() {
            let Some((col, end, _)) = self.theory.bound_of(first) else { continue };
            // A bound, turned so that the larger is the weaker, and its atom.
            let reach = |atom: &Lit| {
                let (_, _, value) = self.theory.bound_of(*atom).filter(|bound| (bound.0, bound.1) == (col, end))?;
                Some((end.outwards(value), *atom))
            };
            let bounds: Option<Vec<_>> =
                cases.iter().map(|case| self.conjuncts(case).iter().filter_map(reach).min()).collect();
            let Some(&(_, weakest)) = bounds.iter().flatten().max() else { continue };
            let mut hints = Vec::new();
            for (&case, &(_, atom)) in cases.iter().zip(bounds.iter().flatten()) {
                let weakening = (atom != weakest).then(|| Step::Farkas(vec![!atom, weakest], vec![1.into(); 2]));
                let gate = (case != atom).then(|| Step::Gate(vec![!case, atom]));
                hints.extend([weakening, gate].into_iter().flatten().map(|step| self.log.push(step)));
            }
            hints.push(step);
            self.add_input(Step::Resolve(vec![weakest], hints));
        }
    }

    fn conjuncts<'a>(&'a self, case: &'a Lit) -> &'a [Lit] {
        match &self.log.nodes[*case] {
            Node::And(children) if !case.is_negated() => &children[..children.len().min(MAX_CONJUNCTS)],
            _ => std::slice::from_ref(case),
        }
    }
}
