//! Bounded model checking: is there a derivation of the goal with one step, with two steps, and so on?
//!
//! It takes only the rules with at most one predicate in their body, so a derivation is a row of facts. Each place in
//! the row has its own variables, and a Boolean for each predicate which says that the fact there is about it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use sepcert_formats::model::formulas::Sort;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;

use super::reduction::relevant;
use super::rules::{Finding, RuleId, Step, System};
use crate::limits::{Budget, Limit};
use crate::queries::evaluation::Evaluation;
use crate::queries::oracle::{Oracle, Point};
use crate::queries::substitution::fresh_local;

/// The ticks that it takes to copy a node of a rule.
const COPY: u64 = 100;

pub struct Unrolling {
    rules: Vec<RuleId>,
    oracle: Oracle,
    budget: Budget,
    layers: Vec<Layer>,
    /// Whether the goal has been ruled out in the last layer.
    is_settled: bool,
}

#[derive(Default)]
struct Layer {
    /// The layer's variable for each one of copy 0.
    vars: FxHashMap<Var, Var>,
    /// The rules that can derive the layer's fact, each with the formula that it does.
    steps: Vec<(RuleId, Lit)>,
    /// The predicates that the fact can be about, each with the Boolean that it is.
    heads: BTreeMap<usize, Lit>,
}

impl Layer {
    fn var(&mut self, system: &mut System, slot: Var) -> Var {
        let slot = system.in_copy(slot, 0);
        *self.vars.entry(slot).or_insert_with(|| system.fresh_like(slot))
    }
}

impl Unrolling {
    pub fn new(system: &System, rules: &[RuleId], budget: &Budget) -> Unrolling {
        let linear = Vec::from_iter(rules.iter().copied().filter(|&rule| system[rule].body.len() <= 1));
        let oracle = Oracle::new(&system.table, Lit::TRUE, budget);
        Unrolling {
            rules: relevant(system, &linear),
            oracle,
            budget: budget.clone(),
            layers: Vec::new(),
            is_settled: true,
        }
    }

    /// Goes on until it has a derivation. There is none if the rules allow no longer row.
    pub fn run(&mut self, system: &mut System) -> Result<Option<Finding>, Limit> {
        loop {
            self.budget.check()?;
            if self.is_settled {
                self.extend(system);
            }
            let layer = self.layers.last_mut().expect("a layer has just been added");
            if let Some(&goal) = layer.heads.get(&system.goal())
                && let Ok(point) = self.oracle.solve(&system.table, &[goal])?
            {
                return Ok(Some(Finding::Unsafe(self.steps(system, &point))));
            }
            layer.heads.remove(&system.goal());
            let goes_on = system.table.nodes.or(layer.heads.values().copied().collect());
            if goes_on == Lit::FALSE {
                return Ok(None);
            }
            self.oracle.assert(&system.table, goes_on);
            self.is_settled = true;
        }
    }

    fn extend(&mut self, system: &mut System) {
        let mut layer = Layer::default();
        let mut ways = BTreeMap::<usize, Vec<Lit>>::new();
        for &id in &self.rules {
            let premise = match (&system[id].body[..], self.layers.last()) {
                ([], None) => Lit::TRUE,
                ([predicate], Some(last)) if last.heads.contains_key(predicate) => last.heads[predicate],
                _ => continue,
            };
            let before = system.table.nodes.count();
            let formula =
                system.renamed(system[id].formula, |system, var| match (system.place(var), self.layers.last_mut()) {
                    (Some((0, _)), _) => layer.var(system, var),
                    (Some(_), Some(last)) => last.var(system, var),
                    _ => system.fresh_like(var),
                });
            self.budget.charge(COPY * (1 + system.table.nodes.count() - before) as u64);
            let step = system.table.nodes.and(vec![premise, formula]);
            layer.steps.push((id, step));
            ways.entry(system[id].head).or_default().push(step);
        }
        let is_alone = ways.keys().filter(|&&head| head != system.goal()).count() == 1;
        for (head, steps) in ways {
            let mut derived = system.table.nodes.or(steps);
            if !is_alone && head != system.goal() {
                let flag = fresh_local(&mut system.table, Sort::Bool);
                let flag = system.table.nodes.flag(flag);
                let meaning = system.table.nodes.or(vec![!flag, derived]);
                self.oracle.assert(&system.table, meaning);
                derived = flag;
            }
            layer.heads.insert(head, derived);
        }
        self.layers.push(layer);
        self.is_settled = false;
    }

    /// The derivation that `point` describes, which is found from its end.
    fn steps(&mut self, system: &mut System, point: &Point) -> Vec<Step> {
        let mut point = Evaluation::at(point);
        let mut steps = Vec::new();
        let mut head = system.goal();
        for (position, layer) in self.layers.iter_mut().enumerate().rev() {
            let derives =
                |&&(rule, step): &&(RuleId, Lit)| system[rule].head == head && point.holds(&system.table, step);
            let &(rule, _) = layer.steps.iter().find(derives).expect("the point satisfies each layer");
            let vars = Vec::from_iter(system.arguments(head, 0).into_iter().map(|slot| layer.var(system, slot)));
            let premises = Vec::from_iter(position.checked_sub(1));
            steps.push(Step { rule, values: point.values(&system.table, &vars), premises });
            head = system[rule].body.first().copied().unwrap_or(head);
        }
        steps.reverse();
        steps
    }
}
