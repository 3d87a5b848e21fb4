//! Cuts a formula down to the parts that an earlier refutation has used.
//!
//! A model checker asks for interpolants right after `check-sat` has refuted the same assertions. That
//! proof often uses a tenth of them. In `p or (x = 1 and y = 2)` it may need only `x <= 1`, and then the
//! *slice* `p or x <= 1` will do. A slice follows from its formula, so interpolants of the slices are
//! interpolants of the formulas, and they are found much sooner.
//!
//! The proof and the formula are in different tables, so their literals are matched by a hash of
//! their structure and names. A wrong match can only make a slice too weak to be refuted.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use sepcert_formats::model::answer::Certificate;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::{Lit, Node, Nodes};
use sepcert_formats::model::problem::Subject;
use sepcert_formats::model::proof::{Proof, Step, StepId};
use sepcert_formats::{Answer, Int};

use crate::integer::log::Log;

/// The hashes of the literals that a proof takes from its input.
pub struct Footprint(FxHashSet<u64>);

/// The hashes of the two literals of each node of a table.
struct Hashes(Vec<[u64; 2]>);

impl Hashes {
    /// Variables count by their `name`, so that their order does not matter.
    fn new<'a, 'n>(nodes: impl Iterator<Item = &'a Node>, name: impl Fn(Var) -> &'n str) -> Hashes {
        let mut hashes = Hashes(Vec::new());
        for node in nodes {
            hashes.0.push(match node {
                Node::AtMost(terms, bound) => {
                    [(Int::ONE, bound.clone()), (Int::MINUS_ONE, -bound - Int::ONE)].map(|(sign, bound)| {
                        let terms = terms.iter().map(|(var, coefficient)| mixed((name(*var), coefficient * &sign)));
                        mixed((terms.fold(0, u64::wrapping_add), bound))
                    })
                }
                Node::And(children) => {
                    let hash = hashes.conjunction(children.iter().copied());
                    [hash, !hash]
                }
            });
        }
        hashes
    }

    fn of(&self, lit: Lit) -> u64 {
        self.0[lit.index()][usize::from(lit.is_negated())]
    }

    fn conjunction(&self, lits: impl Iterator<Item = Lit>) -> u64 {
        mixed(lits.map(|lit| self.of(lit)).fold(0, u64::wrapping_add))
    }
}

/// A hash that is not linear in its input, so that hashes can be added up.
fn mixed(value: impl std::hash::Hash) -> u64 {
    let hash = FxBuildHasher.hash_one(value);
    FxBuildHasher.hash_one(hash ^ (hash >> 29))
}

impl Footprint {
    /// The footprint of a proof. `name` gives the name of a variable, or the empty text for a defined one.
    pub fn new<'n>(Proof { nodes, steps }: &Proof, name: impl Fn(Var) -> &'n str) -> Footprint {
        let (hashes, mut used) = (Hashes::new(nodes.iter(), name), FxHashSet::default());
        for step in steps {
            match step {
                Step::Assume(clause) => {
                    used.insert(!hashes.conjunction(clause.iter().map(|lit| !*lit)));
                    used.extend(clause.iter().map(|lit| hashes.of(*lit)));
                }
                Step::Gate(clause) => used.extend(clause.iter().skip(1).map(|lit| hashes.of(*lit))),
                _ => {}
            }
        }
        Footprint(used)
    }

    /// The footprint of the proof that a set is empty, if `answer` has such a proof.
    pub fn of_emptiness(answer: &Answer) -> Option<Footprint> {
        let problem = answer.reduced_problem();
        let (Certificate::Refutation { proof, .. }, Subject::Sets(sets)) = (&answer.certificate, &problem.subject)
        else {
            return None;
        };
        // The query has a copy of each variable that the set mentions, in their order.
        let originals = problem.formulas.support(&[sets[0].holds]).vars;
        Some(Footprint::new(proof, |copy| problem.formulas.variables.name(originals[copy.index()])))
    }

    /// Slices each of `roots`, and adds the slices to `table`.
    pub fn slice(&self, table: &mut Formulas, roots: &[Lit]) -> Slices {
        let hashes = Hashes::new(table.nodes.iter(), |var| table.variables.name(var));
        // Asserted conjunctions are taken apart before they reach a proof, so they are not in the footprint.
        let asserted = roots.iter().flat_map(|&root| conjuncts(&table.nodes, root)).map(|(lit, _)| lit);
        let asserted =
            FxHashSet::from_iter(asserted.filter(|&lit| !lit.is_negated() && matches!(table.nodes[lit], Node::And(_))));
        let is_used = |lit: &Lit| asserted.contains(lit) || self.0.contains(&hashes.of(*lit));
        let (mut slices, mut open) = (Slices::default(), Vec::from_iter(roots.iter().map(|&root| (root, false))));
        while let Some((lit, is_ready)) = open.pop() {
            if !matches!(table.nodes[lit], Node::And(_)) || slices.0.contains_key(&lit) {
                continue;
            }
            let mut kept = parts(&table.nodes, lit);
            kept.retain(|part| lit.is_negated() || is_used(part));
            if !is_ready {
                open.push((lit, true));
                open.extend(kept.into_iter().map(|part| (part, false)));
                continue;
            }
            let sliced = kept.iter().map(|&part| slices.of(part)).collect();
            let slice = if lit.is_negated() { table.nodes.or(sliced) } else { table.nodes.and(sliced) };
            // A contradiction among the parts is left for the solver to find, and to prove.
            slices.0.insert(lit, (if slice == Lit::FALSE { lit } else { slice }, kept));
        }
        slices
    }
}

/// The slice of each gate that was reached, and the parts of the gate that it is made of.
#[derive(Default)]
pub struct Slices(FxHashMap<Lit, (Lit, Vec<Lit>)>);

impl Slices {
    pub fn of(&self, lit: Lit) -> Lit {
        self.0.get(&lit).map_or(lit, |(slice, _)| *slice)
    }

    /// Turns `log`, a refutation that assumes the slice of `root`, into one that assumes `root` itself.
    /// `image` gives the literal in the log's table for each one that the two mention.
    pub fn lift(&self, root: Lit, image: impl Fn(Lit) -> Lit, log: &mut Log) {
        if self.of(root) == root || self.of(root) == Lit::TRUE {
            return;
        }
        let (units, first) = log.prepend(|log| {
            let (slice, implication) = (image(self.of(root)), self.implication(root, &image, log));
            let hints = vec![log.push(Step::Assume(vec![image(root)])), implication];
            let mut units = FxHashMap::from_iter([(slice, log.push(Step::Resolve(vec![slice], hints)))]);
            for (conjunct, gate) in conjuncts(&log.nodes, slice) {
                let Some(gate) = gate else { continue };
                let hints = vec![units[&gate], log.push(Step::Gate(vec![!gate, conjunct]))];
                units.insert(conjunct, log.push(Step::Resolve(vec![conjunct], hints)));
            }
            (units, log.next())
        });
        log.rewrite(|log, step| {
            let Step::Assume(clause) = &step else { return Some(log.push(step)) };
            let whole = log.nodes.or(clause.clone());
            let Some(&unit) = units.get(&whole).filter(|_| log.next() >= first) else { return Some(log.push(step)) };
            let mut hints = vec![unit];
            hints.extend(
                (clause[..] != [whole])
                    .then(|| log.push(Step::Gate([vec![!whole], parts(&log.nodes, whole)].concat()))),
            );
            Some(log.push(Step::Resolve(clause.clone(), hints)))
        });
        log.trim(StepId::new(log.steps.len() - 1));
    }

    /// Logs the clause that `root` implies its slice, after those for the gates below it.
    fn implication(&self, root: Lit, image: impl Fn(Lit) -> Lit, log: &mut Log) -> StepId {
        let is_changed = |lit: &Lit| self.of(*lit) != *lit && self.of(*lit) != Lit::TRUE;
        let (mut steps, mut open) = (FxHashMap::default(), vec![(root, false)]);
        while let Some((lit, is_ready)) = open.pop() {
            let (slice, kept) = &self.0[&lit];
            if steps.contains_key(&lit) {
                continue;
            } else if !is_ready {
                open.push((lit, true));
                open.extend(kept.iter().copied().filter(is_changed).map(|part| (part, false)));
                continue;
            }
            let (whole, slice) = (image(lit), image(*slice));
            // If just one part is left, the slice is that part's, and has no gate of its own.
            let has_gate = kept.iter().all(|&part| image(self.of(part)) != slice);
            let own = if has_gate { parts(&log.nodes, slice) } else { Vec::new() };
            let below = kept.iter().filter_map(|part| steps.get(part).copied());
            let mut hints = Vec::new();
            if lit.is_negated() {
                hints.extend(own.iter().map(|&part| log.push(Step::Gate(vec![slice, !part]))));
                hints.extend(below);
                hints.push(log.push(Step::Gate([vec![!whole], parts(&log.nodes, whole)].concat())));
            } else {
                hints.extend(kept.iter().map(|&part| log.push(Step::Gate(vec![!whole, image(part)]))));
                hints.extend(below);
                hints.extend(
                    has_gate.then(|| {
                        log.push(Step::Gate([slice].into_iter().chain(own.iter().map(|part| !*part)).collect()))
                    }),
                );
            }
            steps.insert(lit, log.push(Step::Resolve(vec![!whole, slice], hints)));
        }
        steps[&root]
    }
}

/// The conjuncts of a gate, or the disjuncts of a negated one. An atom has none.
fn parts(nodes: &Nodes, lit: Lit) -> Vec<Lit> {
    let Node::And(children) = &nodes[lit] else { return Vec::new() };
    children.iter().map(|child| child.negated_if(lit.is_negated())).collect()
}

/// `root` and the conjuncts below it, at any depth. Each comes after a gate that has it, and with that gate.
fn conjuncts(nodes: &Nodes, root: Lit) -> Vec<(Lit, Option<Lit>)> {
    let (mut found, mut seen, mut next) = (vec![(root, None)], FxHashSet::default(), 0);
    while let Some(&(lit, _)) = found.get(next) {
        next += 1;
        if !lit.is_negated() {
            found.extend(parts(nodes, lit).into_iter().filter(|part| seen.insert(*part)).map(|part| (part, Some(lit))));
        }
    }
    found
}
