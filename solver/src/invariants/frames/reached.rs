//! Cubes all of whose facts can be derived, and the derivation of one such fact.

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::nodes::Lit;

use crate::invariants::rules::{RuleId, Step, System};
use crate::invariants::transition::{Transition, project};
use crate::limits::{Budget, Limit};
use crate::queries::evaluation::{Evaluation, point_of};
use crate::queries::oracle::{Oracle, Point, pinned};

/// A cube, of which each fact follows by `rule` from some facts of earlier cubes.
struct Summary {
    cube: Lit,
    rule: RuleId,
    premises: Vec<usize>,
}

#[derive(Default)]
pub struct Reached {
    summaries: Vec<Summary>,
    /// For each predicate, the positions of its summaries and the disjunction of their cubes.
    by_predicate: FxHashMap<usize, (Vec<usize>, Lit)>,
}

impl Reached {
    /// The formula of all that is known to be derivable of `predicate`.
    pub fn all(&self, predicate: usize) -> Lit {
        self.by_predicate.get(&predicate).map_or(Lit::FALSE, |(_, all)| *all)
    }

    /// The first summary that has the fact of application `at` in `step`, and its cube on the copy of that application.
    pub fn of_premise(
        &self,
        system: &mut System,
        transition: &Transition,
        at: usize,
        step: &Point,
    ) -> Option<(usize, Lit)> {
        let (positions, _) = self.by_predicate.get(&transition.body[at])?;
        let fact = transition.premise(system, at, step);
        let mut fact = Evaluation::at(&fact);
        let &found = positions.iter().find(|&&position| fact.holds(&system.table, self.summaries[position].cube))?;
        Some((found, system.moved(self.summaries[found].cube, 0, at + 1)))
    }

    /// Adds a cube around the head of `step`, whose premises are in these summaries.
    pub fn add(
        &mut self,
        system: &mut System,
        transition: &mut Transition,
        mut step: Point,
        premises: Vec<(usize, Lit)>,
        budget: &Budget,
    ) {
        let values = transition.head_values(system, &step);
        system.arguments(transition.head, 0).into_iter().zip(values).for_each(|(var, value)| step.set(var, value));
        let (premises, mut conjuncts): (Vec<usize>, Vec<Lit>) = premises.into_iter().unzip();
        conjuncts.push(system[transition.rule].formula);
        let formula = system.table.nodes.and(conjuncts);
        let literals = project(system, formula, &step, 0, budget);
        let cube = system.table.nodes.and(literals);
        let (positions, all) = self.by_predicate.entry(transition.head).or_insert((Vec::new(), Lit::FALSE));
        positions.push(self.summaries.len());
        *all = system.table.nodes.or(vec![*all, cube]);
        self.summaries.push(Summary { cube, rule: transition.rule, premises });
    }

    /// A derivation of the goal, which must be the last that was reached.
    pub fn steps(&self, system: &mut System, budget: &Budget) -> Result<Vec<Step>, Limit> {
        let mut steps = Vec::new();
        let mut derived = FxHashMap::<(usize, Vec<Int>), usize>::default();
        // Each entry is a summary, one of its facts and, once they are known, the facts that this follows from.
        let mut open = vec![(self.summaries.len() - 1, Vec::new(), None::<Vec<(usize, Vec<Int>)>>)];
        while let Some((position, values, facts)) = open.pop() {
            let summary = &self.summaries[position];
            let fact = (system[summary.rule].head, values);
            match facts {
                _ if derived.contains_key(&fact) => {}
                Some(facts) => {
                    let premises = facts.iter().map(|fact| derived[fact]).collect();
                    steps.push(Step { rule: summary.rule, values: fact.1.clone(), premises });
                    derived.insert(fact, steps.len() - 1);
                }
                None => {
                    let facts = self.premises(system, summary, &fact.1, budget)?;
                    open.push((position, fact.1, Some(facts.clone())));
                    open.extend(
                        summary.premises.iter().zip(facts).map(|(&premise, (_, values))| (premise, values, None)),
                    );
                }
            }
        }
        Ok(steps)
    }

    fn premises(
        &self,
        system: &mut System,
        summary: &Summary,
        values: &[Int],
        budget: &Budget,
    ) -> Result<Vec<(usize, Vec<Int>)>, Limit> {
        let rule = system[summary.rule].clone();
        let arguments = system.arguments(rule.head, 0);
        let mut conjuncts = pinned(&mut system.table, &arguments, &point_of(&arguments, values));
        conjuncts
            .extend((1..).zip(&summary.premises).map(|(copy, &at)| system.moved(self.summaries[at].cube, 0, copy)));
        conjuncts.push(rule.formula);
        let formula = system.table.nodes.and(conjuncts);
        let step = Oracle::new(&system.table, formula, budget).point(&system.table)?;
        let step = step.expect("a projection has only points that can be extended");
        let fact = |(copy, predicate)| {
            let arguments = system.arguments(predicate, copy);
            (predicate, Evaluation::at(&step).values(&system.table, &arguments))
        };
        Ok((1..).zip(rule.body).map(fact).collect())
    }
}
