//! Turns the steps that a search has found into inferences of the clauses as they are written.
//!
//! A step gives only the facts at its ends. Each way to make a rule is undone by asking for the values in between.

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::clauses::Inference;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;

use super::rules::{Origin, Rule, RuleId, Step, System};
use crate::integer::recursion::deeper;
use crate::limits::{Budget, Error, too_large};
use crate::queries::evaluation::{Evaluation, point_of};
use crate::queries::oracle::{Oracle, Point, pinned};

/// The most inferences of a derivation.
pub const LONGEST: usize = 1_000_000;

pub fn inferences(system: &mut System, steps: &[Step], budget: &Budget) -> Result<Vec<Inference>, Error> {
    let mut expansion =
        Expansion { system, budget, oracles: FxHashMap::default(), inferences: Vec::new(), facts: Vec::new() };
    let mut positions = Vec::new();
    for Step { rule, values, premises } in steps {
        positions.push(expansion.expand(*rule, values, premises.iter().map(|&step| positions[step]).collect())?);
    }
    Ok(expansion.inferences)
}

struct Expansion<'a> {
    system: &'a mut System,
    budget: &'a Budget,
    /// A solver for each formula that has been asked about.
    oracles: FxHashMap<Lit, Oracle>,
    inferences: Vec<Inference>,
    /// The values of the head of each inference.
    facts: Vec<Vec<Int>>,
}

impl Expansion<'_> {
    /// Adds inferences that derive `values` from `premises` as the rule does. Returns the position of the last.
    fn expand(&mut self, id: RuleId, values: &[Int], mut premises: Vec<usize>) -> Result<usize, Error> {
        let rule = self.system[id].clone();
        let impossible = || Error::Internal("a step of the derivation does not satisfy its rule".to_owned());
        match &rule.origin {
            Origin::Clause { position, linked, variables } => {
                let values_of = self.solve(&rule, *linked, variables, values, &premises)?.ok_or_else(impossible)?;
                self.inferences.push(Inference { clause: *position, premises, values: values_of });
                self.facts.push(values.to_vec());
                Ok(self.inferences.len() - 1)
            }
            Origin::Inlined { outer, at, inner, linked, middle } => {
                let fact = self.solve(&rule, *linked, middle, values, &premises)?.ok_or_else(impossible)?;
                let inner_premises = premises.drain(*at..at + self.system[*inner].body.len()).collect();
                premises.insert(*at, deeper(|| self.expand(*inner, &fact, inner_premises))?);
                deeper(|| self.expand(*outer, values, premises))
            }
            Origin::Either([first, second]) => {
                let is_first = self.solve(&rule, self.system[*first].formula, &[], values, &premises)?.is_some();
                deeper(|| self.expand(if is_first { *first } else { *second }, values, premises))
            }
            Origin::Repeated { rule, shift } => {
                let mut last = premises[0];
                while self.facts[last] != values {
                    if self.inferences.len() > LONGEST {
                        return Err(too_large(format!("the failing run has more than {LONGEST} steps")));
                    }
                    let next = Vec::from_iter(self.facts[last].iter().zip(shift).map(|(value, step)| value + step));
                    last = self.expand(*rule, &next, vec![last])?;
                }
                Ok(last)
            }
            Origin::Assumed => Err(impossible()),
        }
    }

    /// Values of `wanted` that satisfy `formula`, when the copies of `rule` hold the facts at its ends.
    fn solve(
        &mut self,
        rule: &Rule,
        formula: Lit,
        wanted: &[Var],
        values: &[Int],
        premises: &[usize],
    ) -> Result<Option<Vec<Int>>, Error> {
        let mut vars = self.system.arguments(rule.head, 0);
        let mut known = values.to_vec();
        for (copy, (&predicate, &premise)) in (1..).zip(rule.body.iter().zip(premises)) {
            vars.extend(self.system.arguments(predicate, copy));
            known.extend_from_slice(&self.facts[premise]);
        }
        let table = &mut self.system.table;
        let pins = pinned(table, &vars, &point_of(&vars, &known));
        let oracle = self.oracles.entry(formula).or_insert_with(|| Oracle::new(table, formula, self.budget));
        oracle.refresh();
        let values_at = |point: Point| Evaluation::at(&point).values(table, wanted);
        Ok(oracle.solve(table, &pins)?.ok().map(values_at))
    }
}
