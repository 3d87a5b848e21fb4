//! Replaces a comparison on a defined variable by the disjunction of the cases in which it holds.

use sepcert_formats::Int;
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::{Lit, Node, Nodes};

use super::cases::Cases;
use super::claim::Claim;
use super::definitions::{equality, upper_bound};
use super::regions::RegionId;
use super::store::Ites;
use crate::integer::linear::sparse::End;
use crate::integer::recursion::deeper;
use crate::integer::table::slot;

/// Lifting stops once it has looked at this many cases for each definition, and at `FREE_CASES` more.
const CASES_PER_DEFINITION: usize = 12;
const FREE_CASES: usize = 100_000;

/// The formula `low <= var <= high`. It is an equality, or has just one end.
pub struct Comparison {
    pub var: Var,
    pub low: Option<Int>,
    pub high: Option<Int>,
}

impl Comparison {
    /// What the node of `lit` says, if it compares one variable with a constant.
    pub fn of(lit: Lit, nodes: &Nodes) -> Option<Comparison> {
        let is_atom = matches!(nodes[lit], Node::AtMost(..));
        let (var, constant) = if is_atom { upper_bound(lit, nodes) } else { equality(lit, nodes) }?;
        Some(Comparison { var, low: (!is_atom).then(|| constant.clone()), high: Some(constant.clone()) })
    }

    /// Its upper and its lower end, with `value` in place of the variable.
    pub fn ends(&self, value: &Sum, nodes: &mut Nodes) -> [Lit; 2] {
        let mut at_most = |bound: Int| nodes.at_most(value.terms.clone(), bound - &value.constant);
        let upper = self.high.clone().map_or(Lit::TRUE, &mut at_most);
        [upper, self.low.as_ref().map_or(Lit::TRUE, |low| !at_most(low - Int::ONE))]
    }

    /// The comparison with `value` in place of the variable.
    pub fn at(&self, value: &Sum, nodes: &mut Nodes) -> Lit {
        let ends = self.ends(value, nodes);
        nodes.and(ends.to_vec())
    }
}

/// A leaf at which a comparison can hold, and the part of its region in which it does.
#[derive(Clone, Copy)]
pub struct Disjunct {
    pub leaf: usize,
    pub region: RegionId,
}

/// The clause `guard → atom`.
pub struct GuardedBound {
    pub guard: Lit,
    pub atom: Lit,
    pub claim: Claim,
}

impl Ites {
    /// Lifts the first `conjuncts` that have `ite` terms, on trial. If that takes too long, it is undone, because
    /// a formula that is lifted halfway is harder than one that is not lifted at all.
    pub fn try_lifting(&mut self, conjuncts: &[Lit], nodes: &mut Nodes) {
        if !self.replacements.is_empty() {
            return;
        }
        conjuncts.iter().for_each(|conjunct| _ = self.replacement(*conjunct, nodes));
        if self.is_exhausted() {
            self.definitions.make_arithmetic();
            *self = Ites { definitions: std::mem::take(&mut self.definitions), lifted: self.lifted, ..Ites::default() };
        }
    }

    fn is_exhausted(&self) -> bool {
        self.lifted > FREE_CASES + CASES_PER_DEFINITION * self.definitions.count()
    }

    /// An equivalent of `lit` without its defined variable, or a constant, or else `lit` itself.
    pub fn replacement(&mut self, lit: Lit, nodes: &mut Nodes) -> Lit {
        if self.definitions.count() == 0 {
            return lit;
        }
        let known = *slot(&mut self.replacements, lit.index());
        let replacement = known.unwrap_or_else(|| deeper(|| self.replace(Lit::new(lit.index()), nodes)));
        self.replacements[lit.index()].insert(replacement).negated_if(lit.is_negated())
    }

    /// The constant that `lit` is equivalent to, if one is found, or else `lit` itself.
    pub(super) fn folded(&mut self, lit: Lit, nodes: &mut Nodes) -> Lit {
        Some(self.replacement(lit, nodes)).filter(|other| other.index() == Lit::TRUE.index()).unwrap_or(lit)
    }

    /// The comparison of the node of `lit`, if it is one that may be lifted.
    pub fn liftable(&self, lit: Lit, nodes: &Nodes) -> Option<Comparison> {
        let is_lifted = |var| self.definitions.get(var).is_some_and(|definition| !definition.is_arithmetic);
        Comparison::of(lit, nodes).filter(|comparison| is_lifted(comparison.var))
    }

    fn replace(&mut self, node: Lit, nodes: &mut Nodes) -> Lit {
        if let Some(comparison) = self.liftable(node, nodes) {
            if self.is_exhausted() {
                return node;
            }
            let cases = self.cases(comparison.var, nodes);
            let disjuncts = self.disjuncts(&comparison, &cases, nodes);
            if covers(&disjuncts, &cases) {
                return Lit::TRUE;
            }
            let guards = disjuncts.iter().map(|disjunct| self.regions.guard(disjunct.region, nodes)).collect();
            return nodes.or(guards);
        }
        let Node::And(children) = &nodes[node] else { return node };
        let mut all_true = true;
        for child in children.clone() {
            match self.folded(child, nodes) {
                Lit::FALSE => return Lit::FALSE,
                folded => all_true &= folded == Lit::TRUE,
            }
        }
        if all_true { Lit::TRUE } else { node }
    }

    pub(super) fn disjuncts(&mut self, comparison: &Comparison, cases: &Cases, nodes: &mut Nodes) -> Vec<Disjunct> {
        let whole = |&leaf: &usize| Disjunct { leaf, region: cases.places[leaf].region };
        let inside = cases.between(comparison.low.as_ref(), comparison.high.as_ref());
        let mut disjuncts: Vec<Disjunct> = cases.constant[inside].iter().map(whole).collect();
        self.lifted += disjuncts.len() + cases.symbolic.len();
        for leaf in &cases.symbolic {
            let (disjunct, there) = (whole(&leaf.place), comparison.at(&cases.places[leaf.place].value, nodes));
            if leaf.ruled_out.contains(&!there) {
                continue;
            }
            match self.folded(there, nodes) {
                Lit::FALSE => {}
                Lit::TRUE => disjuncts.push(disjunct),
                _ => {
                    disjuncts.push(Disjunct { region: self.regions.narrow(disjunct.region, there, nodes), ..disjunct })
                }
            }
        }
        disjuncts
    }

    /// The bounds that define `var` for the arithmetic, if it is a defined variable that still lacks them.
    pub fn encode(&mut self, var: Var, nodes: &mut Nodes) -> Vec<GuardedBound> {
        let Some(definition) = self.definitions.get_mut(var).filter(|definition| !definition.is_encoded) else {
            return Vec::new();
        };
        definition.is_encoded = true;
        let (cases, root, mut bounds) = (self.cases(var, nodes), Sum::from(var), Vec::new());
        for leaf in cases.leaves() {
            let place = &cases.places[leaf];
            let guard = self.regions.guard(place.region, nodes);
            for end in End::BOTH.into_iter().filter(|_| guard != Lit::FALSE) {
                let atom = bounded(&root, end, &place.value, nodes);
                bounds.push(GuardedBound { guard, atom, claim: Claim::Case(var, leaf, end) });
            }
        }
        for end in End::BOTH {
            if let Some(extreme) = self.definitions.extreme(&root, end) {
                let atom = bounded(&root, end, &extreme.into(), nodes);
                bounds.push(GuardedBound { guard: Lit::TRUE, atom, claim: Claim::Range(var, end) });
            }
        }
        bounds
    }
}

/// The atom that `limit` bounds `sum` at `end`.
pub fn bounded(sum: &Sum, end: End, limit: &Sum, nodes: &mut Nodes) -> Lit {
    if end == End::Upper { nodes.le(sum, limit) } else { nodes.le(limit, sum) }
}

/// Whether the disjuncts are all of the cases, each with its whole region.
pub fn covers(disjuncts: &[Disjunct], cases: &Cases) -> bool {
    disjuncts.len() == cases.constant.len() + cases.symbolic.len()
        && disjuncts.iter().all(|disjunct| disjunct.region == cases.places[disjunct.leaf].region)
}
