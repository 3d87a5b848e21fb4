//! Depth-first branch and bound that logs a proof. It ends because the caller gives it a bounded polytope.

use sepcert_formats::Int;
use sepcert_formats::model::nodes::{Lit, Nodes};
use sepcert_formats::model::proof::Step;

use super::derivations::{Derivations, Reason};
use super::simplex::Simplex;
use super::sparse::{Col, End, div_nearest};
use crate::integer::log::{Lemma, Log};
use crate::integer::meter::{Exhausted, Meter};

/// A split of `col` into `<= floor` and `>= floor + 1`, of which the half at `end` is in force.
struct Branch {
    col: Col,
    floor: Int,
    /// The atom `col <= floor`, in the original variables.
    atom: Lit,
    end: End,
    mark: usize,
    /// The refutation of the other half, if that came first.
    other: Option<Lemma>,
}

impl Branch {
    fn hypothesis(&self) -> Lit {
        self.atom.negated_if(self.end == End::Lower)
    }

    fn enter(&self, simplex: &mut Simplex<Reason>, derivations: &mut Derivations<Lit>) {
        let value = if self.end == End::Lower { &self.floor + Int::ONE } else { self.floor.clone() };
        simplex.set_bound(self.col, self.end, value, derivations.given(self.hypothesis()));
    }
}

/// Leaves `simplex` with integers for the variables in `order`, where it prefers to branch on the
/// earlier ones, or returns a refutation. `atom` states `variable <= bound` in the log's terms.
pub fn branch_and_bound(
    simplex: &mut Simplex<Reason>,
    order: &[Col],
    mut atom: impl FnMut(&mut Nodes, Col, Int) -> Lit,
    derivations: &mut Derivations<Lit>,
    log: &mut Log,
    meter: &mut Meter,
) -> Result<Option<Lemma>, Exhausted> {
    let mut path: Vec<Branch> = Vec::new();
    loop {
        meter.spend(100 + 4 * order.len())?;
        let Some(conflict) = simplex.check(meter)? else {
            let Some(&col) = order.iter().find(|&&col| !simplex.is_integral(col)) else { return Ok(None) };
            let ((top, bottom), floor) = (simplex.value(col), simplex.floor(col));
            let end = if div_nearest(top, bottom) == floor { End::Upper } else { End::Lower };
            let atom = atom(&mut log.nodes, col, floor.clone());
            let branch = Branch { col, floor, atom, end, mark: simplex.mark(), other: None };
            branch.enter(simplex, derivations);
            path.push(branch);
            continue;
        };
        let mut lemma = derivations.refute(simplex.combination(&conflict), log);
        loop {
            let Some(mut branch) = path.pop() else { return Ok(Some(lemma)) };
            simplex.retract(branch.mark);
            if !lemma.clause.contains(&!branch.hypothesis()) {
                // The refutation holds for both halves.
                continue;
            }
            let Some(other) = branch.other.take() else {
                (branch.end, branch.other) = (branch.end.opposite(), Some(lemma));
                branch.enter(simplex, derivations);
                path.push(branch);
                break;
            };
            let mut clause = [lemma.clause, other.clause].concat();
            clause.retain(|lit| lit.index() != branch.atom.index());
            clause.sort_unstable();
            clause.dedup();
            lemma = log.lemma(Step::Resolve(clause, vec![other.step, lemma.step]));
        }
    }
}
