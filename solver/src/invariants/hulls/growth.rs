//! Grows the hulls until no rule leaves them, with more detail each time.

use std::collections::BTreeSet;

use sepcert_formats::Int;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::nodes::Lit;

use super::lattice::Lattice;
use super::templates::{Detail, Template, tests};
use crate::invariants::rules::{Lemmas, RuleId, System};
use crate::invariants::transition::Transition;
use crate::limits::{Budget, Limit};
use crate::queries::evaluation::{Evaluation, point_of};
use crate::queries::oracle::Point;

/// The ticks that it takes to write one conjunct of a hull.
const CONJUNCT: u64 = 60;

/// The lattices of a template, and the upper bound of each of its forms that has one.
struct Hull {
    lattices: Vec<Lattice>,
    bounds: Vec<Option<Int>>,
}

impl Hull {
    fn at(point: &Point, template: &Template) -> Hull {
        Hull {
            lattices: template.groups.iter().map(|vars| Lattice::at(point, vars)).collect(),
            bounds: template.forms.iter().map(|(terms, _)| Some(point.form(terms))).collect(),
        }
    }

    fn join(&mut self, point: &Point, template: &Template) {
        self.lattices.iter_mut().for_each(|lattice| lattice.join(point));
        for (bound, (terms, stops)) in self.bounds.iter_mut().zip(&template.forms) {
            let value = point.form(terms);
            if bound.as_ref().is_some_and(|bound| *bound < value) {
                *bound = stops.range(value..).next().cloned();
            }
        }
    }

    fn conjuncts(&self, template: &Template, table: &mut Formulas) -> Vec<Lit> {
        let mut conjuncts = Vec::from_iter(self.lattices.iter().flat_map(|lattice| lattice.conjuncts(table)));
        for (bound, (terms, _)) in self.bounds.iter().zip(&template.forms) {
            let Some(bound) = bound else { continue };
            // A Boolean is at most 1 and at least 0 anyway.
            let is_void = table.variables[terms[0].0].is_flag() && bound.is_zero() == terms[0].1.is_negative();
            conjuncts.extend((!is_void).then(|| table.nodes.at_most(terms.clone(), bound.clone())));
        }
        conjuncts
    }
}

/// The hull of a predicate under each guard of its template, unless no fact is known there.
struct Cases {
    template: Template,
    hulls: Vec<Option<Hull>>,
    /// What the hulls say.
    lemmas: Vec<Lit>,
}

impl Cases {
    fn new(template: Template) -> Cases {
        Cases { hulls: template.guards.iter().map(|_| None).collect(), template, lemmas: vec![Lit::FALSE] }
    }

    fn join(&mut self, point: &Point, table: &mut Formulas) {
        self.lemmas.clear();
        let mut unconditional = BTreeSet::new();
        for (hull, &guard) in self.hulls.iter_mut().zip(&self.template.guards) {
            match hull {
                _ if !Evaluation::at(point).holds(table, guard) => {}
                Some(hull) => hull.join(point, &self.template),
                None => *hull = Some(Hull::at(point, &self.template)),
            }
            let conjuncts = hull.as_ref().map_or(vec![Lit::FALSE], |hull| hull.conjuncts(&self.template, table));
            if guard == Lit::TRUE {
                unconditional.extend(conjuncts.iter().copied());
                self.lemmas.extend(conjuncts);
            } else {
                let own = conjuncts.into_iter().filter(|lit| !unconditional.contains(lit));
                self.lemmas.extend(own.map(|lit| table.nodes.or(vec![!guard, lit])).filter(|lit| *lit != Lit::TRUE));
            }
        }
    }
}

pub struct Hulls {
    monadic: bool,
    budget: Budget,
    transitions: Vec<Transition>,
    tests: Vec<Vec<Lit>>,
    /// The details that are still to come, the next one last.
    details: Vec<Detail>,
    /// For each predicate. This is empty between two details.
    cases: Vec<Cases>,
    /// The positions of the rules that may leave the hulls.
    unchecked: BTreeSet<usize>,
}

impl Hulls {
    pub fn new(system: &mut System, rules: &[RuleId], monadic: bool, budget: &Budget) -> Hulls {
        let mut transitions = Vec::from_iter(rules.iter().map(|&rule| Transition::new(system, rule)));
        let tests = tests(system, &mut transitions);
        let mut details = vec![Detail::Guarded, Detail::Octagonal, Detail::Linear, Detail::Monadic];
        details.retain(|detail| !monadic || matches!(detail, Detail::Guarded | Detail::Monadic));
        Hulls {
            monadic,
            budget: budget.clone(),
            transitions,
            tests,
            details,
            cases: Vec::new(),
            unchecked: BTreeSet::new(),
        }
    }

    /// The lemmas of the next level of detail, if one is left. It may be called again after a limit.
    pub fn next(&mut self, system: &mut System) -> Result<Option<Lemmas>, Limit> {
        if self.cases.is_empty() {
            let Some(detail) = self.details.pop() else { return Ok(None) };
            let template =
                |(predicate, tests): (usize, &Vec<Lit>)| Template::new(system, predicate, tests, detail, self.monadic);
            self.cases = self.tests.iter().enumerate().map(template).map(Cases::new).collect();
            self.unchecked.extend(0..self.transitions.len());
        }
        while let Some(&position) = self.unchecked.first() {
            let Some(fact) = self.fact_outside(system, position)? else {
                self.unchecked.remove(&position);
                continue;
            };
            let head = self.transitions[position].head;
            self.cases[head].join(&fact, &mut system.table);
            self.budget.charge(CONJUNCT * self.cases[head].lemmas.len() as u64);
            self.unchecked
                .extend((0..self.transitions.len()).filter(|&other| self.transitions[other].body.contains(&head)));
        }
        Ok(Some(self.cases.drain(..).map(|cases| cases.lemmas).collect()))
    }

    /// A fact outside the hulls that the rule at `position` derives from facts inside them.
    fn fact_outside(&mut self, system: &mut System, position: usize) -> Result<Option<Point>, Limit> {
        let transition = &mut self.transitions[position];
        let inside = system.table.nodes.and(self.cases[transition.head].lemmas.clone());
        let mut assumptions = Vec::new();
        for (copy, &premise) in (1..).zip(&transition.body) {
            let inside = system.table.nodes.and(self.cases[premise].lemmas.clone());
            assumptions.push(system.moved(inside, 0, copy));
        }
        assumptions.push(transition.after(&mut system.table, !inside));
        if assumptions.contains(&Lit::FALSE) {
            return Ok(None);
        }
        let Some(step) = transition.solve_once(&system.table, &assumptions, &self.budget)? else { return Ok(None) };
        let values = transition.head_values(system, &step);
        Ok(Some(point_of(&system.arguments(transition.head, 0), &values)))
    }
}
