//! Proves that a diagram says what its formula does.
//!
//! Each literal that has an image gets one lemma: in the context, it implies that image. The lemma of its negation gives
//! the other direction. A node of a counter gets the lemma that the sum so far has one of the totals with its residue.

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::linear::Sum;
use sepcert_formats::model::nodes::{Lit, Node, Nodes};
use sepcert_formats::model::proof::Step;

use super::plan::{Branch, Counter, Diagram, Level, Reason, residue};
use crate::integer::lemmas::{LemmaId, Lemmas};
use crate::integer::log::Log;
use crate::integer::recursion::deeper;

/// Steps whose last says that, in its context, the source of `diagram` implies its image, with both `negated` or neither.
/// There are none if that is so on its face. The `assume` steps are small facts, which are left to a solver.
pub fn implication(diagram: &Diagram, negated: bool, nodes: &mut Nodes) -> Vec<Step> {
    let mut prover = Prover {
        diagram,
        log: Log::continuing(std::mem::take(nodes), 0),
        lemmas: Lemmas::default(),
        proved: FxHashMap::default(),
        facts: FxHashMap::default(),
        counters: FxHashMap::default(),
    };
    let lemma = prover.lemma(diagram.source.negated_if(negated));
    *nodes = std::mem::take(&mut prover.log.nodes);
    let Some(last) = prover.lemmas.step(lemma) else { return Vec::new() };
    prover.log.trim(last);
    prover.log.steps
}

struct Prover<'a> {
    diagram: &'a Diagram,
    log: Log,
    lemmas: Lemmas,
    proved: FxHashMap<Lit, LemmaId>,
    facts: FxHashMap<Vec<Lit>, LemmaId>,
    /// By counter: the lemmas that each of its last nodes fixes the remainder, and that one of them holds.
    counters: FxHashMap<usize, Vec<LemmaId>>,
}

impl Prover<'_> {
    /// The atom `sum <= 0`.
    fn atom(&mut self, sum: &Sum) -> Lit {
        self.log.nodes.le(sum, &Sum::default())
    }

    fn equation(&mut self, sum: &Sum, value: &Int) -> Lit {
        self.log.nodes.equal(sum, &value.clone().into())
    }

    fn meaning(&mut self, lit: Lit) -> Vec<LemmaId> {
        self.lemmas.meaning(lit, &mut self.log)
    }

    fn add_sums(&mut self, premises: [&Sum; 2], conclusion: &Sum) -> LemmaId {
        self.lemmas.add_sums(premises, conclusion, &mut self.log)
    }

    /// Assumes that `clause` holds in the context.
    fn fact(&mut self, mut clause: Vec<Lit>) -> LemmaId {
        clause.push(!self.diagram.context);
        *self.facts.entry(clause).or_insert_with_key(|clause| self.lemmas.assume(clause.clone(), &mut self.log))
    }

    /// Proves that `clause` holds in the context.
    fn derive(&mut self, mut clause: Vec<Lit>, premises: Vec<LemmaId>) -> LemmaId {
        clause.push(!self.diagram.context);
        self.lemmas.derive(clause, premises, &mut self.log)
    }

    /// The lemma that `lit` implies its image.
    fn lemma(&mut self, lit: Lit) -> LemmaId {
        let Some(image) = self.diagram.image(lit).filter(|image| ![lit, Lit::TRUE].contains(image)) else {
            return LemmaId::TRIVIAL;
        };
        if let Some(&lemma) = self.proved.get(&lit) {
            return lemma;
        }
        let premises = deeper(|| self.premises(lit, image));
        let lemma = self.derive(vec![!lit, image], premises);
        self.proved.insert(lit, lemma);
        lemma
    }

    /// The lemma that the atom `sum <= 0` implies its image or, if it is `denied`, the same for its negation.
    fn lemma_of_sum(&mut self, sum: &Sum, denied: bool) -> LemmaId {
        let atom = self.atom(sum);
        self.lemma(atom.negated_if(denied))
    }

    fn premises(&mut self, lit: Lit, image: Lit) -> Vec<LemmaId> {
        match &self.diagram.images[&lit.index()].1 {
            Reason::Fact => vec![self.fact(vec![!lit, image])],
            Reason::Restated(other) => {
                let other = other.negated_if(lit.is_negated());
                vec![self.fact(vec![!lit, other]), self.lemma(other)]
            }
            Reason::Gate => {
                let Node::And(children) = self.log.nodes[lit].clone() else { unreachable!("the node is a gate") };
                let mut premises = [self.meaning(lit), self.meaning(!image)].concat();
                premises.extend(children.into_iter().map(|child| self.lemma(child.negated_if(lit.is_negated()))));
                premises
            }
            Reason::Decided([first, second, truth]) => {
                vec![
                    self.lemma_of_sum(first, true),
                    self.lemma_of_sum(second, true),
                    self.add_sums([first, second], truth),
                ]
            }
            Reason::Branches { summand, rest, branches } => {
                let mut premises = self.meaning(!image);
                premises.extend(match lit.is_negated() {
                    false => self.some_branch(summand, rest, branches),
                    true => branches.iter().map(|branch| self.branch_suffices(summand, rest, branch)).collect(),
                });
                premises
            }
            Reason::Residues(position, allowed) => {
                let mut premises = self.meaning(!image);
                let counter = &self.diagram.counters[*position];
                for residue in (0..allowed.len()).filter(|&residue| allowed[residue] == lit.is_negated()) {
                    let has_residue = self.equation(&counter.remainder, &remainder_at(counter, residue));
                    premises.push(self.fact(vec![!lit, !has_residue]));
                }
                premises.extend(self.counter(*position));
                premises
            }
        }
    }

    /// Lemmas by which `summand + rest <= 0` makes some branch true. While they are false, the summand climbs.
    fn some_branch(&mut self, summand: &Sum, rest: &Sum, branches: &[Branch]) -> Vec<LemmaId> {
        let mut premises = Vec::new();
        let mut passed = None;
        for Branch { first, last, formula } in branches {
            let at_least = &Sum::from(first.clone()) - summand;
            let at_most = summand - &last.clone().into();
            let child = rest + &first.clone().into();
            let reached = self.atom(&at_least);
            premises.push(match passed {
                Some(earlier) => self.fact(vec![earlier, reached]),
                None => self.lemma(!reached),
            });
            premises.push(self.add_sums([&(summand + rest), &at_least], &child));
            premises.push(self.lemma_of_sum(&child, false));
            premises.extend(self.meaning(!*formula));
            premises.push(self.lemma_of_sum(&at_most, false));
            passed = Some(self.atom(&at_most));
        }
        premises
    }

    /// The lemma that `branch` implies `summand + rest <= 0`.
    fn branch_suffices(&mut self, summand: &Sum, rest: &Sum, branch: &Branch) -> LemmaId {
        let last = Sum::from(branch.last.clone());
        let parts = [summand - &last, rest + &last];
        let whole = summand + rest;
        let mut premises = self.meaning(branch.formula);
        premises.extend(parts.iter().map(|part| self.lemma_of_sum(part, true)));
        premises.push(self.add_sums(parts.each_ref(), &whole));
        let clause = vec![!branch.formula, self.atom(&whole)];
        self.derive(clause, premises)
    }

    /// The lemmas that each last node of a counter fixes the remainder, and that one of those nodes holds.
    fn counter(&mut self, position: usize) -> Vec<LemmaId> {
        if let Some(known) = self.counters.get(&position) {
            return known.clone();
        }
        let counter = &self.diagram.counters[position];
        let mut sum = Sum::default();
        let mut has_total = vec![LemmaId::TRIVIAL; counter.levels[0].nodes.len()];
        let mut some_node = LemmaId::TRIVIAL;
        for [below, level] in counter.levels.windows(2).map(|pair| [&pair[0], &pair[1]]) {
            let residues = 0..has_total.len();
            has_total = residues.map(|residue| self.has_total(level, residue, below, &sum, &has_total)).collect();
            some_node = self.some_node(level, some_node);
            sum = &sum + &level.summand;
        }
        let last = &counter.levels[counter.levels.len() - 1];
        let mut lemmas = Vec::new();
        for (residue, has_total) in has_total.into_iter().enumerate() {
            let value = remainder_at(counter, residue);
            let totals = last.totals[residue].iter();
            let mut premises = Vec::from_iter(totals.map(|total| self.fixes_remainder(counter, &sum, total, &value)));
            premises.push(has_total);
            let clause = vec![!last.nodes[residue], self.equation(&counter.remainder, &value)];
            lemmas.push(self.derive(clause, premises));
        }
        lemmas.push(some_node);
        self.counters.entry(position).or_insert(lemmas).clone()
    }

    /// The lemma that a node of `level` gives its sum one of the totals with that residue. The `earlier` lemmas say the
    /// same of the level `below` and its `sum`.
    fn has_total(&mut self, level: &Level, wanted: usize, below: &Level, sum: &Sum, earlier: &[LemmaId]) -> LemmaId {
        let longer = sum + &level.summand;
        let goals = Vec::from_iter(level.totals[wanted].iter().map(|total| self.equation(&longer, total)));
        let mut cases = Vec::new();
        for (value, &branch) in level.values.iter().zip(&level.branches[wanted]) {
            let before = residue(&(Int::from(wanted as i64) - value), earlier.len());
            let has_value = self.equation(&level.summand, value);
            let mut premises = self.meaning(branch);
            premises.push(self.lemma(!has_value));
            for total in &below.totals[before] {
                premises.push(
                    self.add_equations([&(sum - &total.clone().into()), &(&level.summand - &value.clone().into())]),
                );
            }
            premises.push(earlier[before]);
            cases.push(self.derive([&[!branch], &goals[..]].concat(), premises));
        }
        cases.extend(self.meaning(level.nodes[wanted]));
        self.derive([vec![!level.nodes[wanted]], goals].concat(), cases)
    }

    /// The lemma that the sum of two terms is 0 if each is.
    fn add_equations(&mut self, [first, second]: [&Sum; 2]) -> LemmaId {
        let sums = [first.clone(), second.clone(), first + second];
        let [a, b, both] = sums.each_ref().map(|sum| self.equation(sum, &Int::ZERO));
        let mut premises = [self.meaning(a), self.meaning(b)].concat();
        for sign in [Int::ONE, Int::MINUS_ONE] {
            let [first, second, total] = sums.each_ref().map(|sum| sum.scaled(&sign));
            premises.push(self.add_sums([&first, &second], &total));
        }
        premises.extend(self.meaning(!both));
        self.lemmas.derive(vec![!a, !b, both], premises, &mut self.log)
    }

    /// The lemma that some node of `level` holds. The `earlier` lemma says that of the level below.
    fn some_node(&mut self, level: &Level, earlier: LemmaId) -> LemmaId {
        let mut cases = Vec::new();
        let mut values = Vec::new();
        for (position, value) in level.values.iter().enumerate() {
            let has_value = self.equation(&level.summand, value);
            let mut premises = vec![self.lemma(has_value)];
            for (&node, branches) in level.nodes.iter().zip(&level.branches) {
                premises.push(self.lemmas.project(!node, !branches[position], &mut self.log));
                premises.extend(self.meaning(!branches[position]));
            }
            premises.push(earlier);
            cases.push(self.derive([&[!has_value], &level.nodes[..]].concat(), premises));
            values.push(has_value);
        }
        cases.push(self.fact(values));
        self.derive(level.nodes.clone(), cases)
    }

    /// The lemma that the remainder of `counter` is `value` if the `sum` of its summands is `total`. The two differ by a
    /// multiple of the modulus. So the atoms on their difference are rounded, and the range of the remainder shrinks.
    fn fixes_remainder(&mut self, counter: &Counter, sum: &Sum, total: &Int, value: &Int) -> LemmaId {
        let [given, goal] = [(sum, total), (&counter.remainder, value)].map(|(sum, value)| sum - &value.clone().into());
        let [premise, conclusion] = [&given, &goal].map(|sum| self.equation(sum, &Int::ZERO));
        let mut premises = self.meaning(premise);
        let largest = Int::from(counter.levels[0].nodes.len() as i64 - 1);
        for (sign, end) in [(Int::ONE, largest), (Int::MINUS_ONE, Int::ZERO)] {
            let [given, goal, in_range] =
                [&given, &goal, &(&counter.remainder - &end.into())].map(|sum| sum.scaled(&sign));
            let difference = &goal - &given;
            let bound = self.atom(&in_range);
            premises.push(self.fact(vec![bound]));
            premises.push(self.add_sums([&in_range, &given.scaled(&Int::MINUS_ONE)], &difference));
            premises.push(self.add_sums([&difference, &given], &goal));
        }
        premises.extend(self.meaning(!conclusion));
        self.derive(vec![!premise, conclusion], premises)
    }
}

/// The remainder of `counter` where the sum of its summands has this residue.
fn remainder_at(counter: &Counter, own: usize) -> Int {
    let shifted = Int::from(own as i64) + &counter.offset;
    Int::from(residue(&shifted, counter.levels[0].nodes.len()) as i64)
}
