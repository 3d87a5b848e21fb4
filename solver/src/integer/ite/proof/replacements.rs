//! Proves that a literal implies its replacement.

use rustc_hash::FxHashMap;
use sepcert_formats::model::linear::content;
use sepcert_formats::model::nodes::{Lit, Node};

use super::prover::{Prover, Statement};
use crate::integer::ite::claim::Claim;
use crate::integer::ite::lifting::{Comparison, Disjunct, covers};
use crate::integer::ite::regions::RegionId;
use crate::integer::lemmas::LemmaId;
use crate::integer::linear::sparse::End;

impl Prover<'_> {
    /// Proves that `lit` implies its replacement.
    pub(super) fn replacement(&mut self, lit: Lit) -> LemmaId {
        let (node, replacement) = (Lit::new(lit.index()), self.ites.replacement(lit, &mut self.log.nodes));
        let premises = match self.ites.liftable(lit, &self.log.nodes) {
            Some(comparison) if lit.is_negated() => self.sufficient(node, &comparison),
            Some(comparison) => self.necessary(node, &comparison),
            None => self.folding(lit),
        };
        let mut gates = self.eliminate(!replacement);
        gates.push(self.introduce(replacement));
        self.derive(vec![!lit, replacement], [gates, premises].concat())
    }

    /// The unit clause of `lit` or of its negation, if `lit` has been folded to a constant.
    pub(super) fn constant(&mut self, lit: Lit) -> LemmaId {
        match self.ites.folded(lit, &mut self.log.nodes) {
            folded if folded == lit => LemmaId::TRIVIAL,
            folded => self.prove(Statement::Claim(Claim::Replacement(lit.negated_if(folded == Lit::TRUE)))),
        }
    }

    /// Lemmas that refute `lit`, a gate whose children have folded it to false.
    fn folding(&mut self, lit: Lit) -> Vec<LemmaId> {
        let Node::And(mut children) = self.log.nodes[lit].clone() else { return Vec::new() };
        if lit.is_negated() {
            return [self.introduce(!lit)].into_iter().chain(children.into_iter().map(|c| self.constant(c))).collect();
        }
        let culprit = children.drain(..).find(|child| self.ites.folded(*child, &mut self.log.nodes) == Lit::FALSE);
        culprit.map_or(Vec::new(), |child| vec![self.project(lit, child), self.constant(child)])
    }

    /// Lemmas by which each disjunct of the comparison `node` implies it.
    fn sufficient(&mut self, node: Lit, comparison: &Comparison) -> Vec<LemmaId> {
        let (cases, mut lemmas) = (self.cases(comparison.var), Vec::new());
        let disjuncts = self.ites.disjuncts(comparison, &cases, &mut self.log.nodes);
        let is_true = covers(&disjuncts, &cases);
        for Disjunct { leaf, region } in disjuncts {
            let mut premises = self.unfold(region).to_vec();
            premises.extend(self.transfer(comparison, leaf, true));
            let clause = vec![!self.path(region), node];
            lemmas.push(self.derive(clause, premises));
            lemmas.extend((!is_true).then(|| self.prove(Statement::GuardImpliesPath(region))));
        }
        lemmas.extend(is_true.then(|| self.prove(Statement::Exhaustive(comparison.var))));
        lemmas
    }

    /// Lemmas by which the comparison `node` implies one of its disjuncts.
    fn necessary(&mut self, node: Lit, comparison: &Comparison) -> Vec<LemmaId> {
        let (cases, mut lemmas) = (self.cases(comparison.var), self.eliminate(node));
        let disjuncts = self.ites.disjuncts(comparison, &cases, &mut self.log.nodes);
        lemmas.extend(disjuncts.iter().map(|disjunct| self.prove(Statement::PathImpliesGuard(disjunct.region))));
        let parts: FxHashMap<usize, RegionId> = disjuncts.iter().map(|part| (part.leaf, part.region)).collect();
        for leaf in &cases.symbolic {
            let place = &cases.places[leaf.place];
            let part = parts.get(&leaf.place).map_or(Lit::FALSE, |region| self.path(*region));
            let mut premises = self.transfer(comparison, leaf.place, false);
            let there = comparison.at(&place.value, &mut self.log.nodes);
            if leaf.ruled_out.contains(&!there) {
                let guard = self.guard(place.region);
                premises.extend([self.prove(Statement::PathImpliesGuard(place.region)), self.project(guard, !there)]);
            } else {
                premises.extend([self.constant(there), self.introduce(part)]);
            }
            let clause = vec![!self.path(place.region), !node, part];
            lemmas.push(self.derive(clause, premises));
        }
        lemmas.extend(self.outside(comparison));
        lemmas.push(self.prove(Statement::Exhaustive(comparison.var)));
        lemmas
    }

    /// Lemmas by which, on the path of `leaf`, the comparison on the variable implies that on the leaf's
    /// value, or the other way round if `upwards`.
    fn transfer(&mut self, comparison: &Comparison, leaf: usize, upwards: bool) -> Vec<LemmaId> {
        let cases = self.cases(comparison.var);
        let (root, value) = (&cases.places[0].value, &cases.places[leaf].value);
        let [(from, from_ends), (to, to_ends)] = if upwards { [value, root] } else { [root, value] }.map(|sum| {
            let ends = comparison.ends(sum, &mut self.log.nodes);
            (self.log.nodes.and(ends.to_vec()), ends)
        });
        let mut lemmas = Vec::from_iter(upwards.then(|| self.constant(from)));
        for (position, end) in
            [(0, End::Upper), (1, End::Lower)].into_iter().filter(|side| to_ends[side.0] != Lit::TRUE)
        {
            let (premise, conclusion) = (from_ends[position], to_ends[position]);
            let end = if upwards { end } else { end.opposite() };
            let (bound, lemma) = self.bound(&cases, leaf, end);
            // The atom on the value has been divided by the common factor of its coefficients.
            let (on_root, on_value) = if upwards { (!conclusion, !premise) } else { (premise, conclusion) };
            lemmas.extend([self.project(from, premise), lemma]);
            lemmas.push(self.add_up([bound, on_root], on_value, content(&value.terms)));
        }
        lemmas.push(self.introduce(to));
        lemmas
    }
}
