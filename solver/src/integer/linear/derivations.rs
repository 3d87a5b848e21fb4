//! Remembers how each inequality was derived, so that only those in a conflict have to be proved.
//!
//! For example, `x <= 3` may be recorded as "half the sum of the given `2x - y <= 1` and `y <= 6`, rounded
//! down". The record does not hold the form `x` itself. That lets a caller work in any basis of the integer
//! lattice, because the same combination of the given inequalities yields it in the original variables.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_formats::Int;
use sepcert_formats::model::linear::{Terms, collect, content};
use sepcert_formats::model::nodes::{Lit, Node, Nodes};
use sepcert_formats::model::proof::{Step, StepId};

use super::simplex::{Conflict, Simplex};
use crate::integer::log::{Lemma, Log};

/// Why an inequality holds: the position of its derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Reason(u32);

/// Inequalities with positive multipliers.
pub type Combination = Vec<(Reason, Int)>;

enum Derivation<T> {
    Given(T),
    /// The sum of the premises, divided by `divisor`. If it is `rounded`, its form is divided by
    /// all that it can be, and its bound is then rounded down.
    Derived {
        premises: Range<usize>,
        divisor: Int,
        rounded: bool,
        proved: Option<Box<Proved>>,
    },
}

/// A rounded inequality as an atom, with the step that derives it from given and rounded inequalities.
struct Proved {
    atom: Lit,
    step: StepId,
    premises: Vec<Reason>,
}

/// A stack of derivations. The given ones are labelled with a `T`.
pub struct Derivations<T> {
    entries: Vec<Derivation<T>>,
    premises: Combination,
    /// For the newer half of an equation, the older one.
    halves: FxHashMap<Reason, Reason>,
    /// The inequalities before this position hold outright. Each is proved once, not inside every lemma.
    pub settled: usize,
    /// The derived inequalities that the last refutation went through.
    pub traversed: Vec<Reason>,
}

impl<T> Default for Derivations<T> {
    fn default() -> Derivations<T> {
        Derivations {
            entries: Vec::new(),
            premises: Vec::new(),
            halves: FxHashMap::default(),
            settled: 0,
            traversed: Vec::new(),
        }
    }
}

impl<T: Copy> Derivations<T> {
    pub fn given(&mut self, label: T) -> Reason {
        self.push(Derivation::Given(label))
    }

    pub fn derive(&mut self, premises: impl IntoIterator<Item = (Reason, Int)>, divisor: Int, rounded: bool) -> Reason {
        let start = self.premises.len();
        self.premises.extend(premises);
        self.push(Derivation::Derived { premises: start..self.premises.len(), divisor, rounded, proved: None })
    }

    /// Notes that two inequalities, which are never retracted, are the halves of an equation. Where a
    /// combination has both, they cancel, and the lemma may need neither.
    pub fn pair(&mut self, halves: [Reason; 2]) {
        self.halves.insert(halves[0].max(halves[1]), halves[0].min(halves[1]));
    }

    fn push(&mut self, reason: Derivation<T>) -> Reason {
        self.entries.push(reason);
        Reason(self.entries.len() as u32 - 1)
    }

    /// The label of `reason`, if it is given.
    pub fn label(&self, reason: Reason) -> Option<T> {
        if let Derivation::Given(label) = self.entries[reason.0 as usize] { Some(label) } else { None }
    }

    /// A point to retract to.
    pub fn mark(&self) -> (usize, usize) {
        (self.entries.len(), self.premises.len())
    }

    pub fn retract(&mut self, mark: (usize, usize)) {
        self.entries.truncate(mark.0);
        self.premises.truncate(mark.1);
    }

    /// Writes a positive multiple of `combination` in given inequalities and, unless `through_rounding`,
    /// rounded ones. Returns that, and the factor.
    pub fn flatten(&mut self, combination: Combination, through_rounding: bool) -> (Combination, Int) {
        let opened = |reason: Reason| match &self.entries[reason.0 as usize] {
            Derivation::Derived { premises, divisor, rounded, .. }
                if through_rounding || !rounded && reason.0 as usize >= self.settled =>
            {
                Some((&self.premises[premises.clone()], divisor))
            }
            _ => None,
        };
        if combination.iter().all(|(reason, _)| opened(*reason).is_none()) {
            return (combination, Int::ONE);
        }
        let (mut pending, mut leaves, mut factor) = (BTreeMap::<Reason, Int>::new(), Vec::new(), Int::ONE);
        for (reason, multiplier) in combination {
            *pending.entry(reason).or_default() += multiplier;
        }
        // Premises are older than what they yield, so the newest inequality has its whole multiplier.
        while let Some((reason, mut multiplier)) = pending.pop_last() {
            if let Some(other) = self.halves.get(&reason).and_then(|other| pending.get_mut(other)) {
                let both = multiplier.clone().min(other.clone());
                (multiplier, *other) = (multiplier - &both, &*other - &both);
            }
            if multiplier.is_zero() {
                continue;
            }
            let Some((premises, divisor)) = opened(reason) else {
                leaves.push((reason, multiplier));
                continue;
            };
            self.traversed.push(reason);
            if !divisor.is_one() {
                let common = multiplier.gcd(divisor);
                let missing = divisor.div_floor(&common);
                multiplier = multiplier.div_floor(&common);
                let others = pending.values_mut().chain(leaves.iter_mut().map(|leaf| &mut leaf.1));
                others.chain([&mut factor]).for_each(|other| *other = &*other * &missing);
            }
            for (premise, weight) in premises {
                *pending.entry(*premise).or_default() += weight * &multiplier;
            }
        }
        (leaves, factor)
    }
}

impl Derivations<Lit> {
    /// Proves that the given literals behind an absurd combination cannot all hold.
    pub fn refute(&mut self, absurd: Combination, log: &mut Log) -> Lemma {
        self.refute_weakly(absurd, &Int::ZERO, log, |_, _, _| {})
    }

    /// Like [`Derivations::refute`] for a combination that sums to `0 <= -excess`. `weaken` gets each given
    /// literal of the sum, its multiplier, and by how much the sum may yet be loosened.
    pub fn refute_weakly(
        &mut self,
        absurd: Combination,
        excess: &Int,
        log: &mut Log,
        mut weaken: impl FnMut(&mut Lit, &Int, &mut Int),
    ) -> Lemma {
        self.traversed.clear();
        let (mut leaves, factor) = self.flatten(absurd, false);
        leaves.sort_by_key(|(reason, _)| self.label(*reason).is_none());
        let given = leaves.partition_point(|(reason, _)| self.label(*reason).is_some());
        let (mut clause, mut hints) = self.prove_rounded(leaves[given..].iter().map(|leaf| leaf.0).collect(), log);
        let (mut lits, multipliers): (Vec<Lit>, Vec<Int>) =
            leaves.into_iter().map(|(reason, multiplier)| (self.atom(reason), multiplier)).unzip();
        let mut spare = excess * factor - Int::ONE;
        for (lit, multiplier) in lits.iter_mut().zip(&multipliers).take(given) {
            if spare >= *multiplier {
                weaken(lit, multiplier, &mut spare);
            }
        }
        lits.iter_mut().for_each(|lit| *lit = !*lit);
        clause.extend(&lits[..given]);
        clause.sort_unstable();
        clause.dedup();
        let mut step = log.push(Step::Farkas(lits, multipliers));
        if !hints.is_empty() {
            hints.push(step);
            step = log.push(Step::Resolve(clause.clone(), hints));
        }
        Lemma { clause, step }
    }

    /// Logs the derivations of rounded inequalities. Returns the negations of the given literals that
    /// they rest on, and their steps in an order in which each follows from those before.
    fn prove_rounded(&mut self, mut open: Vec<Reason>, log: &mut Log) -> (Vec<Lit>, Vec<StepId>) {
        let (mut seen, mut clause, mut rounded) = (FxHashSet::default(), Vec::new(), Vec::new());
        while let Some(reason) = open.pop() {
            match &self.entries[reason.0 as usize] {
                _ if !seen.insert(reason) => {}
                Derivation::Given(lit) => clause.push(!*lit),
                Derivation::Derived { proved: Some(proved), .. } => {
                    open.extend(&proved.premises);
                    rounded.push((reason, Vec::new()));
                }
                Derivation::Derived { premises, .. } => {
                    let (leaves, _) = self.flatten(self.premises[premises.clone()].to_vec(), false);
                    open.extend(leaves.iter().map(|leaf| leaf.0));
                    rounded.push((reason, leaves));
                }
            }
        }
        rounded.sort_unstable_by_key(|(reason, _)| *reason);
        self.traversed
            .extend(rounded.iter().map(|(reason, _)| *reason).filter(|reason| reason.0 as usize >= self.settled));
        (clause, rounded.into_iter().map(|(reason, leaves)| self.prove(reason, leaves, log)).collect())
    }

    /// The step that derives a rounded inequality from `leaves`, which are given or proved already.
    fn prove(&mut self, reason: Reason, leaves: Combination, log: &mut Log) -> StepId {
        if let Derivation::Derived { proved: Some(proved), .. } = &self.entries[reason.0 as usize] {
            return proved.step;
        }
        let mut premises: Vec<Reason> = leaves.iter().map(|leaf| leaf.0).collect();
        let units: Option<Vec<StepId>> =
            premises.iter().map(|leaf| log.units.get(&self.atom(*leaf)).copied()).collect();
        let (mut clause, mut multipliers): (Vec<Lit>, Vec<Int>) =
            leaves.into_iter().map(|(leaf, multiplier)| (!self.atom(leaf), multiplier)).unzip();
        let (form, bound) = denied_sum(&clause, &multipliers, &log.nodes);
        multipliers.push(content(&form));
        let atom = log.nodes.at_most(form, bound);
        clause.push(atom);
        let mut step = log.push(Step::Farkas(clause, multipliers));
        if let Some(units) = units {
            step = log.push(Step::Resolve(vec![atom], [units, vec![step]].concat()));
            log.units.insert(atom, step);
            premises.clear();
        }
        if let Derivation::Derived { proved, .. } = &mut self.entries[reason.0 as usize] {
            *proved = Some(Box::new(Proved { atom, step, premises }));
        }
        step
    }

    fn atom(&self, reason: Reason) -> Lit {
        match &self.entries[reason.0 as usize] {
            Derivation::Given(lit) => *lit,
            Derivation::Derived { proved, .. } => {
                proved.as_ref().expect("rounded derivations are proved oldest first").atom
            }
        }
    }
}

/// The form `t` of an atom, and `c` such that `lit` says `t <= c` or, if negated, `-t <= c`.
pub fn inequality(nodes: &Nodes, lit: Lit) -> (&Terms, Int) {
    let Node::AtMost(terms, bound) = &nodes[lit] else { unreachable!("a gate is not an inequality") };
    (terms, if lit.is_negated() { -bound - Int::ONE } else { bound.clone() })
}

/// The sum `form <= bound` of the negations of the atoms in `clause`, each times its multiplier.
pub fn denied_sum(clause: &[Lit], multipliers: &[Int], nodes: &Nodes) -> (Terms, Int) {
    let (mut form, mut sum) = (Terms::new(), Int::ZERO);
    for (&lit, multiplier) in clause.iter().zip(multipliers) {
        let (terms, bound) = inequality(nodes, !lit);
        let factor = if lit.is_negated() { multiplier.clone() } else { -multiplier };
        form.extend(terms.iter().map(|(var, value)| (*var, value * &factor)));
        sum += bound * multiplier;
    }
    (collect(form), sum)
}

impl Simplex<Reason> {
    /// The inequalities behind the bounds of a conflict.
    pub fn combination(&self, conflict: &Conflict) -> Combination {
        conflict.bounds.iter().map(|(col, end, multiplier)| (*self.reason(*col, *end), multiplier.clone())).collect()
    }
}
