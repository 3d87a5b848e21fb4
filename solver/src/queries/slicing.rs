//! Cuts a formula down to the parts that an earlier refutation has used.
//!
//! The proof of a `check-sat` often uses a tenth of the assertions. In `p or (x = 1 and y = 2)` it may need only
//! `x <= 1`, and then the *slice* `p or x <= 1` will do. A slice follows from its formula, so interpolants of the
//! slices are interpolants of the formulas, and they are found much sooner.

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_formats::model::nodes::{Lit, Node, Nodes};
use sepcert_formats::model::proof::{Step, StepId};

use crate::integer::lemmas::{LemmaId, Lemmas};
use crate::integer::log::Log;

/// The slice of each gate that was reached, and the parts of the gate that it is made of.
#[derive(Default)]
pub struct Slices(FxHashMap<Lit, (Lit, Vec<Lit>)>);

impl Slices {
    /// Slices each of `roots` down to what the `steps` of a proof take from them, and adds the slices to `nodes`.
    pub fn new(steps: &[Step], roots: &[Lit], nodes: &mut Nodes) -> Slices {
        // Asserted conjunctions are taken apart before they reach a proof, so no step has them.
        let asserted = roots.iter().flat_map(|&root| conjuncts(nodes, root)).map(|(lit, _)| lit);
        let mut used =
            FxHashSet::from_iter(asserted.filter(|&lit| !lit.is_negated() && matches!(nodes[lit], Node::And(_))));
        for step in steps {
            match step {
                Step::Assume(clause) => used.extend(clause.iter().copied().chain([nodes.or(clause.clone())])),
                Step::Gate(clause) => used.extend(&clause[1..]),
                _ => {}
            }
        }
        let mut slices = Slices::default();
        let mut open = Vec::from_iter(roots.iter().map(|&root| (root, false)));
        while let Some((lit, is_ready)) = open.pop() {
            // The proof may resolve a gate against its own negation without looking inside, so such a gate stays whole.
            if !matches!(nodes[lit], Node::And(_)) || used.contains(&!lit) || slices.0.contains_key(&lit) {
                continue;
            }
            let mut kept = parts(nodes, lit);
            kept.retain(|part| lit.is_negated() || used.contains(part));
            if !is_ready {
                open.push((lit, true));
                open.extend(kept.into_iter().map(|part| (part, false)));
                continue;
            }
            let sliced = kept.iter().map(|&part| slices.of(part)).collect();
            let slice = if lit.is_negated() { nodes.or(sliced) } else { nodes.and(sliced) };
            // A contradiction among the parts is left for the solver to find, and to prove.
            slices.0.insert(lit, (if slice == Lit::FALSE { lit } else { slice }, kept));
        }
        slices
    }

    pub fn of(&self, lit: Lit) -> Lit {
        self.0.get(&lit).map_or(lit, |(slice, _)| *slice)
    }

    /// Turns `log`, a refutation that assumes the slice of `root`, into one that assumes `root` itself.
    /// `image` gives the literal in the log's table for each one that the two mention.
    pub fn lift(&self, root: Lit, image: impl Fn(Lit) -> Lit, log: &mut Log) {
        if self.of(root) == root || self.of(root) == Lit::TRUE {
            return;
        }
        let mut lemmas = Lemmas::default();
        let (units, first) = log.prepend(|log| {
            let slice = image(self.of(root));
            let premises =
                vec![lemmas.assume(vec![image(root)], log), self.implication(root, &image, &mut lemmas, log)];
            let mut units = FxHashMap::from_iter([(slice, lemmas.derive(vec![slice], premises, log))]);
            for (conjunct, gate) in conjuncts(&log.nodes, slice) {
                let Some(gate) = gate else { continue };
                let premises = vec![units[&gate], lemmas.project(gate, conjunct, log)];
                units.insert(conjunct, lemmas.derive(vec![conjunct], premises, log));
            }
            (units, log.next())
        });
        let mut last = StepId::new(0);
        log.rewrite(|log, step| {
            let assumed = if let Step::Assume(clause) = &step { Some(log.nodes.or(clause.clone())) } else { None };
            let derived = assumed.filter(|_| log.next() >= first).and_then(|whole| {
                let mut premises = vec![*units.get(&whole)?];
                premises.extend(lemmas.meaning(whole, log));
                let lemma = lemmas.derive(step.clause().to_vec(), premises, log);
                lemmas.step(lemma)
            });
            last = derived.unwrap_or_else(|| log.push(step));
            Some(last)
        });
        log.trim(last);
    }

    /// The lemma that `root` implies its slice, after those for the gates below it.
    fn implication(&self, root: Lit, image: impl Fn(Lit) -> Lit, lemmas: &mut Lemmas, log: &mut Log) -> LemmaId {
        let is_changed = |lit: &Lit| self.of(*lit) != *lit && self.of(*lit) != Lit::TRUE;
        let mut proved = FxHashMap::default();
        let mut open = vec![(root, false)];
        while let Some((lit, is_ready)) = open.pop() {
            let (slice, kept) = &self.0[&lit];
            if proved.contains_key(&lit) {
                continue;
            } else if !is_ready {
                open.push((lit, true));
                open.extend(kept.iter().copied().filter(is_changed).map(|part| (part, false)));
                continue;
            }
            let [whole, slice] = [lit, *slice].map(&image);
            let mut premises = [whole, !slice].map(|lit| lemmas.meaning(lit, log)).concat();
            premises.extend(kept.iter().filter_map(|part| proved.get(part)));
            proved.insert(lit, lemmas.derive(vec![!whole, slice], premises, log));
        }
        proved[&root]
    }
}

/// The conjuncts of a gate, or the disjuncts of a negated one. An atom has none.
fn parts(nodes: &Nodes, lit: Lit) -> Vec<Lit> {
    let Node::And(children) = &nodes[lit] else { return Vec::new() };
    children.iter().map(|child| child.negated_if(lit.is_negated())).collect()
}

/// `root` and the conjuncts below it, at any depth. Each comes after a gate that has it, and with that gate.
pub fn conjuncts(nodes: &Nodes, root: Lit) -> Vec<(Lit, Option<Lit>)> {
    let mut found = vec![(root, None)];
    let mut seen = FxHashSet::default();
    let mut next = 0;
    while let Some(&(lit, _)) = found.get(next) {
        next += 1;
        for part in if lit.is_negated() { Vec::new() } else { parts(nodes, lit) } {
            let is_new = seen.insert(part);
            found.extend(is_new.then_some((part, Some(lit))));
        }
    }
    found
}
