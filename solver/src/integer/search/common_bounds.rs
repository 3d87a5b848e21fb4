//! Finds the bounds that hold in every case of an input clause, such as `1 <= x <= 5` for `x = 1 or x = 5`, and in both
//! cases of an `ite` term, such as `m >= x` and `m >= y` where `m` is the maximum of `x` and `y`.
//!
//! Without this, the search would find each of them by a conflict, and start over from the root to learn it. Through
//! a maximum of many terms, it would try every path.

use sepcert_formats::Int;
use sepcert_formats::model::linear::{Var, content};
use sepcert_formats::model::nodes::{Lit, Node};
use sepcert_formats::model::proof::StepId;

use super::engine::Engine;
use crate::integer::ite::halves;
use crate::integer::linear::derivations::denied_sum;

/// How many conjuncts of a case are looked at. Each is compared with those of all other cases.
const MAX_CONJUNCTS: usize = 16;

impl Engine {
    /// The weakest bound of each form that all `cases`, the clause of `step`, bound at one end. Each comes with its step.
    pub fn bounds_of_clause(&mut self, cases: &[Lit], step: StepId) -> Vec<(Lit, StepId)> {
        let mut found = Vec::new();
        let Some(&shortest) = cases.iter().min_by_key(|case| self.conjuncts(case).len()) else { return found };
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
            let Engine { lemmas, log, .. } = self;
            let mut premises = Vec::new();
            for (&case, &(_, atom)) in cases.iter().zip(bounds.iter().flatten()) {
                premises.extend([
                    lemmas.add_up([atom, Lit::TRUE], weakest, Int::ONE, log),
                    lemmas.project(case, atom, log),
                ]);
            }
            premises.push(lemmas.adopt(cases, step));
            let lemma = lemmas.derive(vec![weakest], premises, log);
            found.extend(lemmas.step(lemma).map(|step| (weakest, step)));
        }
        found
    }

    /// If `var` is an `ite` term whose condition orders its branches: its bound by each branch, with the step for that.
    pub fn bounds_of_extremum(&mut self, var: Var) -> Vec<(Lit, StepId)> {
        let Engine { ites, lemmas, log, .. } = self;
        let mut found = Vec::new();
        let Some([then, otherwise]) = ites.definitions.get(var).map(|definition| &definition.branches) else {
            return found;
        };
        let is_atom = matches!(log.nodes[then.condition], Node::AtMost(..));
        for [own, other] in [[then, otherwise], [otherwise, then]].into_iter().filter(|_| is_atom) {
            let [Some(bounds), Some(others)] = [own, other].map(|branch| halves(branch.equation, &log.nodes)) else {
                break;
            };
            let factor = content(&(&own.value - &other.value).terms);
            for (bound, half) in bounds.into_iter().flat_map(|bound| others.map(|half| (bound, half))) {
                // In the other case, the condition and a half of that equation must add up to the bound.
                let clause = [bound, !half, !other.condition];
                let (terms, constant) = denied_sum(&clause, &[Int::ONE, Int::ONE, factor.clone()], &log.nodes);
                if factor.is_zero() || !terms.is_empty() || !constant.is_negative() {
                    continue;
                }
                let premises = vec![
                    lemmas.project(own.equation, bound, log),
                    lemmas.assume(vec![!own.condition, own.equation], log),
                    lemmas.assume(vec![!other.condition, other.equation], log),
                    lemmas.project(other.equation, half, log),
                    lemmas.add_up([half, !bound], !other.condition, factor.clone(), log),
                ];
                let lemma = lemmas.derive(vec![bound], premises, log);
                found.extend(lemmas.step(lemma).map(|step| (bound, step)));
            }
        }
        found
    }

    fn conjuncts<'a>(&'a self, case: &'a Lit) -> &'a [Lit] {
        match &self.log.nodes[*case] {
            Node::And(children) if !case.is_negated() => &children[..children.len().min(MAX_CONJUNCTS)],
            _ => std::slice::from_ref(case),
        }
    }
}
