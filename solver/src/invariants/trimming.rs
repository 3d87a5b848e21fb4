//! Keeps only those lemmas of an invariant that rule out the goal, with monadic ones preferred.

use rustc_hash::FxHashSet;
use sepcert_formats::model::nodes::Lit;

use super::rewriting::is_monadic;
use super::rules::{Lemmas, RuleId, System};
use super::transition::Transition;
use crate::limits::{Budget, Error, Limit, unless_limited};
use crate::queries::evaluation::{Evaluation, point_of};
use crate::queries::oracle::selected;

/// Lemmas are tried one by one only if there are at most so many.
const MOST_TRIED: usize = 40;

/// A part of `lemmas` that is an invariant too. It is as small as it gets within `budget`.
pub fn trimmed(system: &mut System, rules: &[RuleId], lemmas: Lemmas, budget: &Budget) -> Result<Lemmas, Error> {
    let transitions = rules.iter().map(|&rule| Transition::new(system, rule)).collect();
    let mut trimmer = Trimmer { by_head: system.by_head(rules), system, transitions, budget, best: lemmas };
    unless_limited(trimmer.trim().map_err(Error::from))?;
    Ok(trimmer.best)
}

struct Trimmer<'a> {
    system: &'a mut System,
    transitions: Vec<Transition>,
    by_head: Vec<Vec<usize>>,
    budget: &'a Budget,
    /// The smallest invariant so far.
    best: Lemmas,
}

impl Trimmer<'_> {
    fn trim(&mut self) -> Result<(), Limit> {
        let table = &self.system.table;
        let cost = |&lemma: &Lit| (!is_monadic(table, lemma), table.support(&[lemma]).nodes.len());
        self.best.iter_mut().for_each(|lemmas| lemmas.sort_by_cached_key(cost));
        let mut monadic = self.best.clone();
        monadic.iter_mut().for_each(|lemmas| lemmas.retain(|&lemma| is_monadic(table, lemma)));
        self.keep_needed()?;
        if self.best.iter().flatten().any(|&lemma| !is_monadic(&self.system.table, lemma))
            && self.try_within(monadic)?
        {
            self.keep_needed()?;
        }
        let goal = self.system.goal();
        let all =
            self.best[..goal].iter().enumerate().flat_map(|(at, lemmas)| lemmas.iter().map(move |&lemma| (at, lemma)));
        let all = Vec::from_iter(all);
        for &(predicate, lemma) in all.iter().rev().filter(|_| all.len() <= MOST_TRIED) {
            let mut others = self.best.clone();
            others[predicate].retain(|&other| other != lemma);
            if others != self.best {
                self.try_within(others)?;
            }
        }
        Ok(())
    }

    /// The lemmas of the body of a rule, each with its predicate, and the assumptions that they hold.
    fn premises(&mut self, rule: usize, lemmas: &Lemmas) -> (Vec<(usize, Lit)>, Vec<Lit>) {
        let transition = &mut self.transitions[rule];
        transition.renew(&self.system.table, self.budget);
        let body = (1..).zip(&transition.body);
        let all = body.flat_map(|(copy, &premise)| lemmas[premise].iter().map(move |&lemma| (copy, premise, lemma)));
        all.map(|(copy, premise, lemma)| ((premise, lemma), self.system.moved(lemma, 0, copy))).unzip()
    }

    /// Follows the unsatisfiable cores from the goal.
    fn keep_needed(&mut self) -> Result<(), Limit> {
        let mut lemmas = self.best.clone();
        let mut needed = FxHashSet::from_iter([(self.system.goal(), Lit::FALSE)]);
        let mut open = Vec::from_iter(needed.iter().copied());
        while !open.is_empty() {
            let predicate = open[0].0;
            let (own, others): (Vec<_>, _) = open.into_iter().partition(|(owner, _)| *owner == predicate);
            open = others;
            let all = self.system.table.nodes.and(own.into_iter().map(|(_, lemma)| lemma).collect());
            for rule in self.by_head[predicate].clone() {
                let (premises, assumptions) = self.premises(rule, &lemmas);
                let fails = self.transitions[rule].after(&mut self.system.table, !all);
                let Err(core) =
                    self.transitions[rule].solve(&self.system.table, &[&[fails], &assumptions[..]].concat())?
                else {
                    unreachable!("the lemmas are an invariant")
                };
                for (owner, lemma) in selected(&premises, &core[1..]) {
                    if needed.insert((owner, lemma)) {
                        open.push((owner, lemma));
                    }
                }
                // A core tends to use the earlier assumptions, so those that are needed anyway come first.
                for &premise in &self.transitions[rule].body {
                    lemmas[premise].sort_by_key(|&lemma| !needed.contains(&(premise, lemma)));
                }
            }
        }
        for (predicate, lemmas) in self.best.iter_mut().enumerate() {
            lemmas.retain(|&lemma| needed.contains(&(predicate, lemma)));
        }
        Ok(())
    }

    /// Takes the largest part of `lemmas` that the rules preserve (Houdini), and says so, if that rules out the goal.
    fn try_within(&mut self, mut lemmas: Lemmas) -> Result<bool, Limit> {
        let goal = self.system.goal();
        let mut unchecked = Vec::from_iter(0..self.transitions.len());
        unchecked.sort_by_key(|&rule| self.transitions[rule].head == goal);
        while let Some(&rule) = unchecked.last() {
            let (_, mut assumptions) = self.premises(rule, &lemmas);
            let transition = &mut self.transitions[rule];
            let head = transition.head;
            let all = self.system.table.nodes.and(lemmas[head].clone());
            assumptions.push(transition.after(&mut self.system.table, !all));
            let Ok(step) = transition.solve(&self.system.table, &assumptions)? else {
                unchecked.pop();
                continue;
            };
            if head == goal {
                return Ok(false);
            }
            let fact = point_of(&self.system.arguments(head, 0), &transition.head_values(self.system, &step));
            lemmas[head].retain(|&lemma| Evaluation::at(&fact).holds(&self.system.table, lemma));
            for (other, transition) in self.transitions.iter().enumerate() {
                if transition.body.contains(&head) && !unchecked.contains(&other) {
                    unchecked.push(other);
                }
            }
        }
        self.best = lemmas;
        Ok(true)
    }
}
