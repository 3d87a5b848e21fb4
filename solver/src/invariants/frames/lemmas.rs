//! The frames, and the question whether they allow a step into a cube.
//!
//! The solver of a rule has every lemma of its body, behind a Boolean *switch* for the level. A question turns on the
//! switches from its own level up, and its core tells the highest level at which the answer still holds.

use std::collections::BTreeSet;

use sepcert_formats::model::formulas::{Formulas, Sort};
use sepcert_formats::model::nodes::{Lit, Node};

use crate::invariants::rules::{Lemmas, RuleId, System};
use crate::invariants::transition::Transition;
use crate::limits::{Budget, Limit};
use crate::queries::evaluation::Evaluation;
use crate::queries::oracle::{Point, selected};
use crate::queries::substitution::fresh_local;

/// The level of a lemma that holds of all facts.
pub const ALWAYS: usize = usize::MAX;

/// Literals on copy 0.
pub type Cube = Vec<Lit>;

/// A cube in which no fact lies up to some level.
#[derive(Clone)]
pub struct Blocked {
    pub cube: Cube,
    pub level: usize,
}

/// A step of the rule at this position.
pub struct Witness {
    pub rule: usize,
    pub step: Point,
}

struct Lemma {
    cube: Cube,
    /// The negation of the cube.
    formula: Lit,
    level: usize,
    /// Whether no other lemma says as much.
    is_live: bool,
    /// The smaller cube that this one is a guess from, to be tried if this one does not reach the next level.
    fallback: Option<Cube>,
    /// The rule and the premises of a step into the cube at the next level, and how many lemmas each has survived.
    obstacle: Option<(usize, Vec<(Point, usize)>)>,
}

struct Solver {
    transition: Transition,
    /// For each application of the body: 1 if it closes a loop, and so is a level below the head, and else 0.
    delays: Vec<usize>,
    /// For each application, how many lemmas of its predicate the solver has seen.
    loaded: Vec<usize>,
    levels: BTreeSet<usize>,
}

pub struct Frames {
    budget: Budget,
    solvers: Vec<Solver>,
    /// For each predicate, the positions of its rules.
    pub by_head: Vec<Vec<usize>>,
    /// The predicates, each after those that it depends on without a delay.
    order: Vec<usize>,
    /// For each predicate, its lemmas in the order in which they came. One that rises is added again.
    lemmas: Vec<Vec<Lemma>>,
    switches: Vec<Lit>,
    /// For each position in a body, a Boolean that turns all its lemmas off.
    exemptions: Vec<Lit>,
}

impl Frames {
    pub fn new(system: &mut System, rules: &[RuleId], budget: &Budget) -> Frames {
        let mut rules = rules.to_vec();
        rules.sort_by_key(|&rule| system[rule].body.len());
        let by_head = system.by_head(&rules);
        let order = order(system, &rules);
        let mut ranks = vec![0; by_head.len()];
        order.iter().enumerate().for_each(|(rank, &predicate)| ranks[predicate] = rank);
        let solver = |&rule: &RuleId| {
            let transition = Transition::new(system, rule);
            let delay = |&premise: &usize| usize::from(ranks[premise] >= ranks[transition.head]);
            let delays = Vec::from_iter(transition.body.iter().map(delay));
            Solver { loaded: vec![0; delays.len()], delays, transition, levels: BTreeSet::new() }
        };
        let solvers = rules.iter().map(solver).collect();
        let lemmas = by_head.iter().map(|_| Vec::new()).collect();
        Frames { budget: budget.clone(), solvers, by_head, order, lemmas, switches: Vec::new(), exemptions: Vec::new() }
    }

    pub fn transition(&mut self, rule: usize) -> &mut Transition {
        &mut self.solvers[rule].transition
    }

    /// The level of application `at` of a rule, when its head is at `level`.
    pub fn level_below(&self, rule: usize, at: usize, level: usize) -> usize {
        level - self.solvers[rule].delays[at]
    }

    /// The lemmas of `predicate` that have at least this level.
    pub fn frame(&self, predicate: usize, level: usize) -> impl Iterator<Item = Lit> {
        self.lemmas[predicate]
            .iter()
            .filter(move |lemma| lemma.is_live && lemma.level >= level)
            .map(|lemma| lemma.formula)
    }

    pub fn invariant(&self) -> Lemmas {
        (0..self.lemmas.len()).map(|predicate| self.frame(predicate, ALWAYS).collect()).collect()
    }

    /// The highest level at which one lemma by itself blocks `cube`.
    pub fn known_level(&self, table: &Formulas, predicate: usize, cube: &[Lit]) -> Option<usize> {
        self.budget.charge(self.lemmas[predicate].len() as u64);
        let lemmas = self.lemmas[predicate].iter().filter(|lemma| lemma.is_live && covers(table, &lemma.cube, cube));
        lemmas.map(|lemma| lemma.level).max()
    }

    pub fn add(
        &mut self,
        table: &mut Formulas,
        predicate: usize,
        Blocked { cube, level }: Blocked,
        fallback: Option<Cube>,
    ) {
        if self.known_level(table, predicate, &cube) >= Some(level) {
            return;
        }
        for weaker in self.lemmas[predicate].iter_mut().filter(|lemma| lemma.is_live && lemma.level <= level) {
            if covers(table, &cube, &weaker.cube) {
                weaker.is_live = false;
                weaker.obstacle = None;
            }
        }
        let formula = !table.nodes.and(cube.clone());
        self.lemmas[predicate].push(Lemma { cube, formula, level, is_live: true, fallback, obstacle: None });
    }

    /// Whether no rule steps into `cube` at `level`, given that no premise of the same predicate is in it. If so, this
    /// is the part of the cube that matters, and the highest level for which the reasons suffice. `first` is tried first.
    pub fn block(
        &mut self,
        system: &mut System,
        predicate: usize,
        cube: &[Lit],
        level: usize,
        first: Option<usize>,
    ) -> Result<Result<Blocked, Witness>, Limit> {
        let mut needed = vec![false; cube.len()];
        let mut highest = ALWAYS;
        let others = self.by_head[predicate].iter().copied().filter(|&rule| Some(rule) != first);
        for rule in Vec::from_iter(first.into_iter().chain(others)) {
            let outside = !system.table.nodes.and(cube.to_vec());
            let body = (1..).zip(&self.solvers[rule].transition.body);
            let own =
                body.filter(|(_, premise)| **premise == predicate).map(|(copy, _)| system.moved(outside, 0, copy));
            let induction = Vec::from_iter(own);
            match self.ask(system, rule, cube, level, 0, induction)? {
                Ok(step) => return Ok(Err(Witness { rule, step })),
                Err((core, valid)) => {
                    needed.iter_mut().zip(core).for_each(|(needed, in_core)| *needed |= in_core);
                    highest = highest.min(valid);
                }
            }
        }
        Ok(Ok(Blocked { cube: selected(cube, &needed), level: highest }))
    }

    /// A step of one rule into `cube` that satisfies `conditions`. The first `exempt` applications need not be in their
    /// frames. If there is no step: which literals of the cube are needed, and up to which level.
    pub fn ask(
        &mut self,
        system: &mut System,
        rule: usize,
        cube: &[Lit],
        level: usize,
        exempt: usize,
        conditions: Vec<Lit>,
    ) -> Result<Result<Point, (Vec<bool>, usize)>, Limit> {
        if level == 0 && self.solvers[rule].delays[exempt..].contains(&1) {
            return Ok(Err((Vec::new(), 0)));
        }
        self.load(system, rule);
        let Solver { transition, levels, delays, .. } = &mut self.solvers[rule];
        let levels = Vec::from_iter(levels.iter().rev().copied());
        let mut assumptions = Vec::from_iter(levels.iter().map(|&own| self.switches[own].negated_if(own < level)));
        assumptions.extend((0..delays.len()).map(|at| self.exemptions[at].negated_if(at >= exempt)));
        assumptions.extend(conditions);
        let start = assumptions.len();
        assumptions.extend(cube.iter().map(|&lit| transition.after(&mut system.table, lit)));
        Ok(transition.solve(&system.table, &assumptions)?.map_err(|needed| {
            let lowest = selected(&levels, &needed).into_iter().filter(|&own| own >= level).min();
            (needed[start..].to_vec(), lowest.unwrap_or(ALWAYS))
        }))
    }

    /// Gives the solver of a rule the lemmas that it lacks.
    fn load(&mut self, system: &mut System, rule: usize) {
        let Solver { transition, delays, loaded, levels } = &mut self.solvers[rule];
        if transition.renew(&system.table, &self.budget) {
            loaded.fill(0);
            levels.clear();
        }
        for (at, predicate) in transition.body.clone().into_iter().enumerate() {
            let exemption = boolean(&mut self.exemptions, at, &mut system.table);
            for lemma in self.lemmas[predicate][loaded[at]..].iter().filter(|lemma| lemma.is_live) {
                let mut clause = Vec::from_iter(lemma.cube.iter().map(|&lit| !system.moved(lit, 0, at + 1)));
                if lemma.level != ALWAYS {
                    levels.insert(lemma.level + delays[at]);
                    clause
                        .extend([exemption, !boolean(&mut self.switches, lemma.level + delays[at], &mut system.table)]);
                }
                let clause = system.table.nodes.or(clause);
                transition.assert(&system.table, clause);
            }
            loaded[at] = self.lemmas[predicate].len();
        }
    }

    /// Raises each lemma below level `top` as far as it goes. If a level is left empty, all above it hold always.
    pub fn propagate(&mut self, system: &mut System, top: usize) -> Result<(), Limit> {
        for level in 0..top {
            for predicate in self.order.clone() {
                for position in 0..self.lemmas[predicate].len() {
                    let lemma = &self.lemmas[predicate][position];
                    if lemma.is_live && lemma.level == level {
                        self.raise(system, predicate, position)?;
                    }
                }
            }
            if !self.lemmas.iter().flatten().any(|lemma| lemma.is_live && lemma.level == level) {
                for predicate in 0..self.lemmas.len() {
                    let above = self.lemmas[predicate].iter().filter(|lemma| lemma.is_live && lemma.level > level);
                    for cube in Vec::from_iter(above.map(|lemma| lemma.cube.clone())) {
                        self.add(&mut system.table, predicate, Blocked { cube, level: ALWAYS }, None);
                    }
                }
                break;
            }
        }
        Ok(())
    }

    fn raise(&mut self, system: &mut System, predicate: usize, position: usize) -> Result<(), Limit> {
        if self.is_still_obstructed(&system.table, predicate, position) {
            return Ok(());
        }
        let Lemma { cube, level, fallback, .. } = &self.lemmas[predicate][position];
        let cube = cube.clone();
        let next = level + 1;
        let fallback = fallback.clone();
        let Witness { rule, step } = match self.block(system, predicate, &cube, next, None)? {
            Ok(blocked) => {
                self.add(&mut system.table, predicate, blocked, fallback);
                return Ok(());
            }
            Err(witness) => witness,
        };
        if let Some(fallback) = fallback
            && let Ok(blocked) = self.block(system, predicate, &fallback, next, Some(rule))?
        {
            self.add(&mut system.table, predicate, blocked, None);
        }
        let transition = &self.solvers[rule].transition;
        let premise = |(at, &own): (usize, &usize)| (transition.premise(system, at, &step), self.lemmas[own].len());
        let premises = transition.body.iter().enumerate().map(premise).collect();
        let lemma = &mut self.lemmas[predicate][position];
        lemma.obstacle = Some((rule, premises));
        lemma.fallback = None;
        Ok(())
    }

    /// Whether the step that kept a lemma from rising is still allowed by the lemmas that have come since.
    fn is_still_obstructed(&mut self, table: &Formulas, predicate: usize, position: usize) -> bool {
        let level = self.lemmas[predicate][position].level + 1;
        let Some((rule, mut premises)) = self.lemmas[predicate][position].obstacle.take() else { return false };
        for (at, (point, survived)) in premises.iter_mut().enumerate() {
            let lemmas = &self.lemmas[self.solvers[rule].transition.body[at]];
            let below = self.level_below(rule, at, level);
            let mut point = Evaluation::at(point);
            self.budget.charge(10 * (lemmas.len() - *survived) as u64);
            if lemmas[*survived..].iter().any(|lemma| lemma.level >= below && !point.holds(table, lemma.formula)) {
                return false;
            }
            *survived = lemmas.len();
        }
        self.lemmas[predicate][position].obstacle = Some((rule, premises));
        true
    }
}

/// The Boolean at `position` of a list that grows on demand.
fn boolean(list: &mut Vec<Lit>, position: usize, table: &mut Formulas) -> Lit {
    while list.len() <= position {
        let var = fresh_local(table, Sort::Bool);
        list.push(table.nodes.flag(var));
    }
    list[position]
}

/// Whether each literal of `larger` plainly follows from one of `smaller`.
fn covers(table: &Formulas, larger: &[Lit], smaller: &[Lit]) -> bool {
    let implies = |premise: Lit, conclusion: Lit| match (&table.nodes[premise], &table.nodes[conclusion]) {
        (Node::AtMost(form, tight), Node::AtMost(other, loose)) if premise.is_negated() == conclusion.is_negated() => {
            form == other && (tight <= loose) != premise.is_negated()
        }
        _ => false,
    };
    larger.iter().all(|lit| smaller.contains(lit) || smaller.iter().any(|&premise| implies(premise, *lit)))
}

/// The predicates in an order in which only the applications that close a loop do not come before their head.
fn order(system: &System, rules: &[RuleId]) -> Vec<usize> {
    let mut successors = vec![Vec::new(); system.goal() + 1];
    let mut open = Vec::new();
    for rule in rules.iter().map(|&rule| &system[rule]) {
        rule.body.iter().for_each(|&premise| successors[premise].push(rule.head));
        open.extend(rule.body.is_empty().then_some((rule.head, false)));
    }
    open.splice(0..0, (0..successors.len()).map(|predicate| (predicate, false)));
    let mut is_seen = vec![false; successors.len()];
    let mut finished = Vec::new();
    while let Some((predicate, is_finished)) = open.pop() {
        if is_finished {
            finished.push(predicate);
        } else if !is_seen[predicate] {
            is_seen[predicate] = true;
            open.push((predicate, true));
            open.extend(successors[predicate].iter().map(|&next| (next, false)));
        }
    }
    finished.reverse();
    finished
}
