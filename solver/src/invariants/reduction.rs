//! Makes a system smaller before it is searched.
//!
//! Verifiers emit a predicate for each line of a program, and only those at the heads of loops need a search. The others
//! are inlined, smallest first. Rules that cannot be part of a derivation of the goal are dropped.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use rustc_hash::FxHashMap;
use sepcert_formats::model::nodes::Lit;

use super::rules::{Origin, Rule, RuleId, System};
use crate::limits::{Budget, Limit};

/// How many nodes inlining one predicate may add by making copies.
const MOST_GROWTH: usize = 400;
/// Copies may not make a body longer than this.
const LONGEST_BODY: usize = 4;

/// For each predicate, whether `rules` could derive it if their formulas allowed everything.
pub fn derivable(system: &System, rules: &[RuleId]) -> Vec<bool> {
    let mut found = vec![false; system.goal() + 1];
    let mut waiting = vec![Vec::new(); found.len()];
    let mut open = Vec::from_iter(rules.iter().copied().filter(|&rule| system[rule].formula != Lit::FALSE));
    while let Some(id) = open.pop() {
        let rule = &system[id];
        match rule.body.iter().find(|&&predicate| !found[predicate]) {
            Some(&missing) => waiting[missing].push(id),
            None => {
                found[rule.head] = true;
                open.append(&mut waiting[rule.head]);
            }
        }
    }
    found
}

/// The `rules` that can be part of a derivation of the goal.
pub fn relevant(system: &System, rules: &[RuleId]) -> Vec<RuleId> {
    let derivable = derivable(system, rules);
    let mut by_head = system.by_head(rules);
    let mut kept = Vec::new();
    let mut open = vec![system.goal()];
    while let Some(predicate) = open.pop() {
        for id in std::mem::take(&mut by_head[predicate]).into_iter().map(|position| rules[position]) {
            let rule = &system[id];
            if rule.formula != Lit::FALSE && rule.body.iter().all(|&premise| derivable[premise]) {
                open.extend(&rule.body);
                kept.push(id);
            }
        }
    }
    kept.sort_unstable();
    kept
}

/// Rules on fewer predicates, which derive the same facts about those.
pub fn inlined(system: &mut System, rules: &[RuleId], budget: &Budget) -> Result<Vec<RuleId>, Limit> {
    let lists = vec![BTreeSet::new(); system.goal() + 1];
    let mut inliner = Inliner { definitions: lists.clone(), uses: lists, sizes: FxHashMap::default(), system };
    rules.iter().for_each(|&rule| inliner.insert(rule));
    let goal = inliner.system.goal();
    let mut queue = BinaryHeap::from_iter((0..goal).map(|predicate| Reverse((inliner.cost(predicate), predicate))));
    while let Some(Reverse((cost, predicate))) = queue.pop() {
        budget.check()?;
        // Each change to a predicate's rules queues it again.
        if cost == inliner.cost(predicate) {
            let neighbours = inliner.remove(predicate).into_iter().filter(|&other| other != goal);
            queue.extend(neighbours.map(|other| Reverse((inliner.cost(other), other))));
        }
    }
    Ok(relevant(inliner.system, &Vec::from_iter(inliner.definitions.into_iter().flatten())))
}

struct Inliner<'a> {
    system: &'a mut System,
    /// For each predicate, the rules that have it as their head, and those that have it in their body.
    definitions: Vec<BTreeSet<RuleId>>,
    uses: Vec<BTreeSet<RuleId>>,
    /// The number of nodes of each rule.
    sizes: FxHashMap<RuleId, usize>,
}

impl Inliner<'_> {
    fn insert(&mut self, id: RuleId) {
        let rule = &self.system[id];
        if rule.formula != Lit::FALSE {
            self.sizes.insert(id, self.system.table.support(&[rule.formula]).nodes.len());
            self.definitions[rule.head].insert(id);
            rule.body.iter().for_each(|&predicate| _ = self.uses[predicate].insert(id));
        }
    }

    fn delete(&mut self, id: RuleId) {
        let rule = &self.system[id];
        self.definitions[rule.head].remove(&id);
        rule.body.iter().for_each(|&predicate| _ = self.uses[predicate].remove(&id));
    }

    fn size<'r>(&self, rules: impl IntoIterator<Item = &'r RuleId>) -> usize {
        rules.into_iter().map(|rule| self.sizes[rule]).sum()
    }

    fn cost(&self, predicate: usize) -> usize {
        self.size(self.definitions[predicate].iter().chain(&self.uses[predicate]))
    }

    /// `rules` in groups that have one head and one body.
    fn parallel(&self, rules: &BTreeSet<RuleId>) -> Vec<Vec<RuleId>> {
        let mut groups = BTreeMap::<_, Vec<RuleId>>::new();
        for &id in rules {
            groups.entry((self.system[id].head, &self.system[id].body)).or_default().push(id);
        }
        groups.into_values().collect()
    }

    /// Inlines `predicate` if that pays. Returns the predicates whose rules have changed.
    fn remove(&mut self, predicate: usize) -> BTreeSet<usize> {
        let definitions = self.parallel(&self.definitions[predicate]);
        let uses = self.parallel(&self.uses[predicate]);
        if !self.definitions[predicate].is_disjoint(&self.uses[predicate]) || !self.pays(predicate, &definitions, &uses)
        {
            return BTreeSet::new();
        }
        let mut neighbours = BTreeSet::new();
        for &id in definitions.iter().chain(&uses).flatten() {
            neighbours.extend(self.system[id].body.iter().chain([&self.system[id].head]));
            self.delete(id);
        }
        let definitions = Vec::from_iter(definitions.into_iter().map(|group| either(self.system, &group)));
        let mut open = Vec::from_iter(uses.into_iter().map(|group| either(self.system, &group)));
        while let Some(outer) = open.pop() {
            match self.system[outer].body.iter().position(|&applied| applied == predicate) {
                Some(at) => open.extend(definitions.iter().map(|&inner| inline(self.system, outer, at, inner))),
                None => self.insert(outer),
            }
        }
        neighbours.remove(&predicate);
        neighbours
    }

    fn pays(&self, predicate: usize, definitions: &[Vec<RuleId>], uses: &[Vec<RuleId>]) -> bool {
        let body = |group: &Vec<RuleId>| &self.system[group[0]].body;
        let count = |group: &Vec<RuleId>| body(group).iter().filter(|&&applied| applied == predicate).count();
        let applications: usize = uses.iter().map(count).sum();
        let widest = definitions.iter().map(|group| body(group).len()).max().unwrap_or(0);
        let stays_short = |group| widest <= 1 || body(group).len() + count(group) * (widest - 1) <= LONGEST_BODY;
        let growth = match (definitions.len(), applications) {
            (0, _) | (_, 0) | (1, 1) => return true,
            (1, copies) => (copies - 1) * self.size(&definitions[0]),
            (copies, 1) => (copies - 1) * self.size(&uses[0]),
            _ => return false,
        };
        growth <= MOST_GROWTH && uses.iter().all(stays_short)
    }
}

/// The disjunction of rules that have one head and one body.
fn either(system: &mut System, rules: &[RuleId]) -> RuleId {
    if let [only] = rules {
        return *only;
    }
    let (first, second) = rules.split_at(rules.len() / 2);
    let halves = [either(system, first), either(system, second)];
    let formula = system.table.nodes.or(halves.map(|half| system[half].formula).into());
    system.add(Rule { formula, origin: Origin::Either(halves), ..system[halves[0]].clone() })
}

/// The rule `outer`, with the body and the formula of `inner` in the place of application `at`.
fn inline(system: &mut System, outer: RuleId, at: usize, inner: RuleId) -> RuleId {
    let Rule { head, mut body, formula: around, .. } = system[outer].clone();
    let Rule { head: predicate, body: inserted, formula: inside, .. } = system[inner].clone();
    let middle = Vec::from_iter(system.arguments(predicate, 0).into_iter().map(|var| system.fresh_like(var)));
    let around = system.renamed(around, |system, var| match system.place(var) {
        Some((copy, position)) if copy == at + 1 => middle[position],
        Some((copy, _)) if copy > at + 1 => system.in_copy(var, copy + inserted.len() - 1),
        _ => var,
    });
    let inside = system.renamed(inside, |system, var| match system.place(var) {
        Some((0, position)) => middle[position],
        Some((copy, _)) => system.in_copy(var, copy + at),
        None => system.fresh_like(var),
    });
    body.splice(at..=at, inserted);
    let linked = system.table.nodes.and(vec![around, inside]);
    let formula = system.simplified(linked);
    system.add(Rule { head, body, formula, origin: Origin::Inlined { outer, at, inner, linked, middle } })
}
