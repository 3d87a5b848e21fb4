//! Proves the claims about `ite` terms from their definitions.
//!
//! The proofs speak of the *path* of a region: the conjunction of its parent's path and its own literal.
//! For `x = ite(c, 1, ite(d, 2, 3))` they first show `c → x = 1`, `¬c ∧ d → x = 2` and `¬c ∧ ¬d → x = 3`,
//! and that one of the three paths holds. Every claim about `x` follows from those lemmas. Each lemma is
//! proved once, when it is first needed.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::linear::{Var, content};
use sepcert_formats::model::nodes::{Lit, Node};
use sepcert_formats::model::proof::StepId;

use super::cases::Cases;
use super::definitions::{equality, halves};
use super::lemmas::{LemmaId, Lemmas};
use super::lifting::{Comparison, Disjunct, bounded, covers};
use super::regions::{Region, RegionId};
use super::{Ites, deeper};
use crate::integer::linear::sparse::End;
use crate::integer::log::Log;

/// A clause that follows from the definitions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Claim {
    /// The literal implies its replacement.
    Replacement(Lit),
    /// The guard of the leaf at this place implies that its value bounds the variable at this end.
    Case(Var, usize, End),
    /// This bound holds, as all leaves of its variable are constants within it.
    Range(Lit),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Statement {
    Claim(Claim),
    /// The path of the place implies that the place's value bounds the variable at this end.
    Bound(Var, usize, End),
    /// The path of some leaf of the variable holds.
    Exhaustive(Var),
    /// The guard of the region implies its path.
    GuardImpliesPath(RegionId),
    PathImpliesGuard(RegionId),
    /// One atom implies another on the same variable.
    Weakening(Lit, Lit),
}

/// What has been proved so far.
#[derive(Default)]
pub struct Proofs {
    lemmas: Lemmas,
    proved: FxHashMap<Statement, LemmaId>,
    paths: FxHashMap<RegionId, Lit>,
    /// For a variable and an end: the refutations of its constant leaves, as [`Prover::exclusions`] has them.
    exclusions: FxHashMap<(Var, End), Rc<[Exclusion]>>,
}

/// What refutes a constant leaf that lies beyond a bound.
struct Exclusion {
    /// The atom that the variable stops short of the leaf's value.
    short: Lit,
    /// The same atom of the nearer leaf implies this one, which then contradicts the leaf's path.
    lemmas: [LemmaId; 2],
}

impl Proofs {
    /// Logs a proof of `claim`, and returns the step that has its clause.
    pub fn prove(&mut self, claim: Claim, ites: &mut Ites, log: &mut Log) -> Option<StepId> {
        let lemma = Prover { ites, proofs: self, log }.prove(Statement::Claim(claim));
        self.lemmas.step(lemma)
    }
}

struct Prover<'a> {
    ites: &'a mut Ites,
    proofs: &'a mut Proofs,
    log: &'a mut Log,
}

impl Prover<'_> {
    fn prove(&mut self, statement: Statement) -> LemmaId {
        if let Some(&lemma) = self.proofs.proved.get(&statement) {
            return lemma;
        }
        let lemma = deeper(|| match statement {
            Statement::Claim(Claim::Replacement(lit)) => self.replacement(lit),
            Statement::Claim(Claim::Case(var, leaf, end)) => self.case(var, leaf, end),
            Statement::Claim(Claim::Range(bound)) => self.range(bound),
            Statement::Bound(var, place, end) => self.bound(var, place, end),
            Statement::Exhaustive(var) => self.exhaustive(var),
            Statement::GuardImpliesPath(region) => self.guard_implies_path(region),
            Statement::PathImpliesGuard(region) => self.path_implies_guard(region),
            Statement::Weakening(strong, weak) => self.add_up([strong, Lit::TRUE], weak, Int::ONE),
        });
        self.proofs.proved.insert(statement, lemma);
        lemma
    }

    fn derive(&mut self, clause: Vec<Lit>, premises: Vec<LemmaId>) -> LemmaId {
        self.proofs.lemmas.derive(clause, premises, self.log)
    }

    fn add_up(&mut self, premises: [Lit; 2], conclusion: Lit, factor: Int) -> LemmaId {
        self.proofs.lemmas.add_up(premises, conclusion, factor, self.log)
    }

    fn project(&mut self, gate: Lit, child: Lit) -> LemmaId {
        self.proofs.lemmas.project(gate, child, self.log)
    }

    fn eliminate(&mut self, gate: Lit) -> Vec<LemmaId> {
        self.proofs.lemmas.eliminate(gate, self.log)
    }

    fn introduce(&mut self, gate: Lit) -> LemmaId {
        self.proofs.lemmas.introduce(gate, self.log)
    }

    fn cases(&mut self, var: Var) -> Rc<Cases> {
        self.ites.cases(var, &mut self.log.nodes)
    }

    fn guard(&mut self, region: RegionId) -> Lit {
        self.ites.regions.guard(region, &mut self.log.nodes)
    }

    fn path(&mut self, region: RegionId) -> Lit {
        if region == RegionId::EVERYWHERE {
            return Lit::TRUE;
        }
        self.proofs.paths.get(&region).copied().unwrap_or_else(|| {
            let Region { parent, literal, .. } = self.ites.regions[region];
            let conjuncts = vec![deeper(|| self.path(parent)), literal];
            *self.proofs.paths.entry(region).or_insert(self.log.nodes.and(conjuncts))
        })
    }

    /// The unit clause of `lit` or of its negation, if `lit` has been folded to a constant.
    fn constant(&mut self, lit: Lit) -> LemmaId {
        match self.ites.folded(lit, &mut self.log.nodes) {
            folded if folded == lit => LemmaId::TRIVIAL,
            folded => self.prove(Statement::Claim(Claim::Replacement(lit.negated_if(folded == Lit::TRUE)))),
        }
    }

    /// The lemmas that the path of `region` implies its parent's path and its own literal.
    fn unfold(&mut self, region: RegionId) -> [LemmaId; 2] {
        let Region { parent, literal, .. } = self.ites.regions[region];
        let (path, above) = (self.path(region), self.path(parent));
        [above, literal].map(|conjunct| self.project(path, conjunct))
    }

    /// Lemmas by which the path of `region` implies `condition`, which is constant or one of its literals.
    fn reach(&mut self, mut region: RegionId, condition: Lit) -> Vec<LemmaId> {
        let mut lemmas = vec![self.constant(condition)];
        while lemmas[0] == LemmaId::TRIVIAL && region != RegionId::EVERYWHERE {
            lemmas.extend(self.unfold(region));
            let Region { parent, literal, .. } = self.ites.regions[region];
            region = if literal == condition { RegionId::EVERYWHERE } else { parent };
        }
        lemmas
    }

    fn bound(&mut self, var: Var, place: usize, end: End) -> LemmaId {
        if place == 0 {
            return LemmaId::TRIVIAL;
        }
        let cases = self.cases(var);
        let (here, root) = (&cases.places[place], &cases.places[0].value);
        let above = &cases.places[here.parent].value;
        let [inherited, half, conclusion] = [(root, above), (above, &here.value), (root, &here.value)]
            .map(|(inner, outer)| bounded(inner, end, outer, &mut self.log.nodes));
        let mut premises = self.reach(here.region, here.condition);
        premises.push(self.prove(Statement::Bound(var, here.parent, end)));
        if here.condition != here.equation {
            premises.push(self.proofs.lemmas.assume([!here.condition, here.equation], self.log));
        }
        premises.extend([self.project(here.equation, half), self.add_up([inherited, half], conclusion, Int::ONE)]);
        let clause = vec![!self.path(here.region), conclusion];
        self.derive(clause, premises)
    }

    fn exhaustive(&mut self, var: Var) -> LemmaId {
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

    fn path_implies_guard(&mut self, region: RegionId) -> LemmaId {
        let (path, guard) = (self.path(region), self.guard(region));
        if path == guard {
            return LemmaId::TRIVIAL;
        }
        let switch = Vec::from_iter(self.ites.regions.since_base(region));
        let mut premises: Vec<LemmaId> = switch.into_iter().flat_map(|region| self.unfold(region)).collect();
        premises
            .extend([self.prove(Statement::PathImpliesGuard(self.ites.regions[region].base)), self.introduce(guard)]);
        self.derive(vec![!path, guard], premises)
    }

    fn guard_implies_path(&mut self, region: RegionId) -> LemmaId {
        let (path, guard) = (self.path(region), self.guard(region));
        if path == guard {
            return LemmaId::TRIVIAL;
        }
        let Region { literal, base, switch, .. } = self.ites.regions[region];
        let regions = Vec::from_iter(self.ites.regions.since_base(region));
        let mut premises = self.eliminate(guard);
        premises.push(self.prove(Statement::GuardImpliesPath(base)));
        if switch.is_none() {
            let others = regions[1..].iter().map(|region| !self.ites.regions[*region].literal).collect();
            premises.extend(self.distinct(literal, others));
        }
        for region in regions.into_iter().rev() {
            let path = self.path(region);
            premises.push(self.introduce(path));
        }
        self.derive(vec![!guard, path], premises)
    }

    /// Lemmas by which the equality `y = k` refutes the `others`, which give `y` other values.
    fn distinct(&mut self, chosen: Lit, mut others: Vec<Lit>) -> Vec<LemmaId> {
        let nodes = &self.log.nodes;
        others.push(chosen);
        others.sort_by_cached_key(|lit| equality(*lit, nodes).map(|(_, constant)| constant.clone()));
        let ladder: Vec<_> = others.iter().filter_map(|&lit| Some((lit, halves(lit, nodes)?))).collect();
        let Some(middle) = ladder.iter().position(|rung| rung.0 == chosen) else { return Vec::new() };
        let (mut lemmas, [upper, lower]) = (self.eliminate(chosen), ladder[middle].1);
        let above = ladder[middle + 1..].iter().map(|&(other, [_, lower])| (other, lower)).collect();
        let below = ladder[..middle].iter().rev().map(|&(other, [upper, _])| (other, upper)).collect();
        for (mut known, others) in [(upper, above), (lower, below)] as [(Lit, Vec<(Lit, Lit)>); 2] {
            for (other, violated) in others {
                lemmas.extend([self.prove(Statement::Weakening(known, !violated)), self.project(other, violated)]);
                known = !violated;
            }
        }
        lemmas
    }

    fn case(&mut self, var: Var, leaf: usize, end: End) -> LemmaId {
        let place = &self.cases(var).places[leaf];
        let clause = vec![!self.guard(place.region), bounded(&var.into(), end, &place.value, &mut self.log.nodes)];
        let premises = [Statement::GuardImpliesPath(place.region), Statement::Bound(var, leaf, end)];
        let premises = premises.map(|statement| self.prove(statement));
        self.derive(clause, premises.to_vec())
    }

    fn range(&mut self, bound: Lit) -> LemmaId {
        let Some(mut outside) = Comparison::of(bound, &self.log.nodes) else { return LemmaId::TRIVIAL };
        if !bound.is_negated() {
            outside.low = outside.high.take().map(|high| high + Int::ONE);
        }
        let mut premises = self.outside(&outside);
        premises.push(self.prove(Statement::Exhaustive(outside.var)));
        self.derive(vec![bound], premises)
    }

    /// Proves that `lit` implies its replacement.
    fn replacement(&mut self, lit: Lit) -> LemmaId {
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
            let bound = bounded(root, end, value, &mut self.log.nodes);
            // The atom on the value has been divided by the common factor of its coefficients.
            let (on_root, on_value) = if upwards { (!conclusion, !premise) } else { (premise, conclusion) };
            lemmas.extend([self.project(from, premise), self.prove(Statement::Bound(comparison.var, leaf, end))]);
            lemmas.push(self.add_up([bound, on_root], on_value, content(&value.terms)));
        }
        lemmas.push(self.introduce(to));
        lemmas
    }

    /// Lemmas by which the ends of `comparison` refute the path of each constant leaf outside it.
    fn outside(&mut self, comparison: &Comparison) -> Vec<LemmaId> {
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
            let short = !bounded(&var.into(), end.opposite(), &cases.places[leaf].value, &mut self.log.nodes);
            let nearer = exclusions.last().map_or(short, |nearer| nearer.short);
            let statements = [Statement::Weakening(nearer, short), Statement::Bound(var, leaf, end.opposite())];
            exclusions.push(Exclusion { short, lemmas: statements.map(|statement| self.prove(statement)) });
        }
        self.proofs.exclusions.entry((var, end)).or_insert(exclusions.into()).clone()
    }
}
