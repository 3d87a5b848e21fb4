//! Lemmas about the leaves of a variable: on the path of each it has that leaf's value, and some path holds.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::{Lit, Node, Nodes};
use sepcert_formats::model::proof::Step;

use super::prover::{Exclusion, Prover, Statement};
use crate::integer::ite::cases::Cases;
use crate::integer::ite::claim::Claim;
use crate::integer::ite::definitions::{Branch, halves, shifted_variable};
use crate::integer::ite::lifting::{Comparison, bounded};
use crate::integer::lemmas::LemmaId;
use crate::integer::linear::sparse::{End, Ends};
use crate::integer::recursion::deeper;
use crate::integer::table::slot;

/// The root bounds itself.
const AT_ROOT: (Lit, LemmaId) = (Lit::TRUE, LemmaId::TRIVIAL);

impl Prover<'_> {
    /// The atom that the value of `place` bounds the root at `end`, and the lemma that its path implies that.
    pub(super) fn bound(&mut self, cases: &Cases, place: usize, end: End) -> (Lit, LemmaId) {
        let (here, number) = (&cases.places[place], cases.first_place + place);
        if let Some(known) = slot(&mut self.proofs.places, number).bounds[end].or((place == 0).then_some(AT_ROOT)) {
            return known;
        }
        let (inherited, above) = deeper(|| self.bound(cases, here.parent, end));
        let mut premises = self.reach(here.region, here.condition);
        if here.condition != here.equation {
            let assume = || self.proofs.lemmas.push(Step::Assume(vec![!here.condition, here.equation]), self.log);
            premises.push(*self.proofs.places[number].definition.get_or_insert_with(assume));
        }
        let half = half_of(here.equation, end, &self.log.nodes);
        let atom = bounded(&cases.places[0].value, end, &here.value, &mut self.log.nodes);
        let gate = self.proofs.lemmas.push(Step::Gate(vec![!here.equation, half]), self.log);
        premises.extend([above, gate, self.add_up([inherited, half], atom, Int::ONE)]);
        let clause = vec![!self.path(here.region), atom];
        let lemma = self.derive(clause, premises);
        *self.proofs.places[number].bounds[end].insert((atom, lemma))
    }

    pub(super) fn exhaustive(&mut self, var: Var) -> LemmaId {
        let (cases, mut premises) = (self.cases(var), Vec::new());
        // For a place that has been split: the path of its later half.
        let mut halves = FxHashMap::default();
        for place in cases.places.iter().rev().filter(|place| place.region != cases.places[place.parent].region) {
            let path = self.path(place.region);
            if let Some(other) = halves.insert(place.parent, path) {
                let gates = vec![self.introduce(path), self.introduce(other)];
                let clause = vec![!self.path(cases.places[place.parent].region), path, other];
                premises.push(self.derive(clause, gates));
            }
        }
        let clause = cases.leaves().map(|leaf| self.path(cases.places[leaf].region)).collect();
        self.derive(clause, premises)
    }

    pub(super) fn case(&mut self, var: Var, leaf: usize, end: End) -> LemmaId {
        let cases = self.cases(var);
        let (region, (atom, bound)) = (cases.places[leaf].region, self.bound(&cases, leaf, end));
        let (clause, entered) = (vec![!self.guard(region), atom], self.prove(Statement::GuardImpliesPath(region)));
        self.derive(clause, vec![entered, bound])
    }

    /// Proves that `var` stays within its range at `end`, branch by branch.
    pub(super) fn range(&mut self, var: Var, end: End) -> LemmaId {
        let within = |this: &mut Self, sum: &Sum| {
            let extreme = this.ites.definitions.extreme(sum, end).expect("a range rests on the ranges of the branches");
            bounded(sum, end, &extreme.into(), &mut this.log.nodes)
        };
        let (conclusion, mut premises) = (within(self, &var.into()), Vec::new());
        let branches = self.ites.definitions.get(var).map(|definition| definition.branches.clone());
        for Branch { condition, equation, value } in branches.into_iter().flatten() {
            let (half, premise) = (half_of(equation, end, &self.log.nodes), within(self, &value));
            premises.extend(shifted_variable(&value).map(|var| self.prove(Statement::Claim(Claim::Range(var, end)))));
            premises.extend([self.add_up([half, premise], conclusion, Int::ONE), self.project(equation, half)]);
            premises.push(self.proofs.lemmas.push(Step::Assume(vec![!condition, equation]), self.log));
        }
        self.derive(vec![conclusion], premises)
    }

    /// Lemmas by which the ends of `comparison` refute the path of each constant leaf outside it.
    pub(super) fn outside(&mut self, comparison: &Comparison) -> Vec<LemmaId> {
        let (cases, mut lemmas) = (self.cases(comparison.var), Vec::new());
        let inside = cases.between(comparison.low.as_ref(), comparison.high.as_ref());
        let [upper, lower] = comparison.ends(&comparison.var.into(), &mut self.log.nodes);
        for (end, known, nearer) in
            [(End::Upper, upper, inside.end), (End::Lower, lower, cases.constant.len() - inside.start)]
        {
            if nearer < cases.constant.len() {
                let exclusions = self.exclusions(comparison.var, end);
                lemmas.push(self.prove(Statement::Weakening(known, exclusions[nearer].short)));
                lemmas.extend(exclusions[nearer..].iter().flat_map(|exclusion| exclusion.lemmas).skip(1));
            }
        }
        lemmas
    }

    /// An exclusion for each constant leaf of `var`, in the order in which they lie towards `end`.
    fn exclusions(&mut self, var: Var, end: End) -> Rc<[Exclusion]> {
        if let Some(known) = self.proofs.exclusions.get(&(var, end)) {
            return known.clone();
        }
        let (cases, mut exclusions) = (self.cases(var), Vec::<Exclusion>::new());
        let mut leaves = cases.constant.clone();
        if end == End::Lower {
            leaves.reverse();
        }
        for leaf in leaves {
            let (reached, bound) = self.bound(&cases, leaf, end.opposite());
            let nearer = exclusions.last().map_or(!reached, |nearer| nearer.short);
            let weakening = self.add_up([nearer, Lit::TRUE], !reached, Int::ONE);
            exclusions.push(Exclusion { short: !reached, lemmas: [weakening, bound] });
        }
        self.proofs.exclusions.entry((var, end)).or_insert(exclusions.into()).clone()
    }
}

/// The half of `equation` that bounds its last variable at `end`.
fn half_of(equation: Lit, end: End, nodes: &Nodes) -> Lit {
    let [upper, lower] = halves(equation, nodes).expect("a place is reached by an equation");
    let Node::AtMost(terms, _) = &nodes[upper] else { unreachable!("the halves of an equation are atoms") };
    Ends([lower, upper])[end.times(&terms[terms.len() - 1].1)]
}
