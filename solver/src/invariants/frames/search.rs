//! The loop over obligations.

use sepcert_formats::model::nodes::Lit;

use super::generalization::{shortened, summed};
use super::guidance::Guidance;
use super::lemmas::{ALWAYS, Blocked, Cube, Frames, Witness};
use super::reached::Reached;
use crate::invariants::rewriting::{excess, is_monadic, named};
use crate::invariants::rules::{Finding, Lemmas, RuleId, System};
use crate::invariants::transition::project;
use crate::limits::{Budget, Limit};
use crate::queries::evaluation::Evaluation;
use crate::queries::oracle::{Point, pinned};

/// How many obligations may be looked at for the sake of one guess.
const PATIENCE: usize = 60;

/// What the lemmas are made of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// Literals with one variable.
    Monadic,
    /// The literals that projection gives.
    Projected,
    /// Those, and their sums.
    Summed,
}

struct Obligation {
    predicate: usize,
    cube: Cube,
    level: usize,
    /// The rule that last had a step into the cube.
    rule: Option<usize>,
}

pub struct Search {
    style: Style,
    budget: Budget,
    frames: Frames,
    reached: Reached,
    guidance: Guidance,
    /// Each obligation is there for the sake of the one before it, unless it is a guess.
    obligations: Vec<Obligation>,
    /// The position of the obligation that is a guess, and the patience that is left for it.
    guess: Option<(usize, usize)>,
}

impl Search {
    pub fn new(system: &mut System, rules: &[RuleId], style: Style, budget: &Budget) -> Search {
        Search {
            style,
            budget: budget.clone(),
            frames: Frames::new(system, rules, budget),
            reached: Reached::default(),
            guidance: Guidance::default(),
            obligations: Vec::new(),
            guess: None,
        }
    }

    /// Takes in lemmas that hold of all facts.
    pub fn assume(&mut self, system: &mut System, known: &Lemmas) {
        for (predicate, lemmas) in known.iter().enumerate() {
            for &lemma in lemmas {
                let cube = crate::invariants::rewriting::conjuncts(&system.table, !lemma);
                self.frames.add(&mut system.table, predicate, Blocked { cube, level: ALWAYS }, None);
            }
        }
    }

    /// Goes on until the system is decided. It may be called again after a limit.
    pub fn run(&mut self, system: &mut System) -> Result<Finding, Limit> {
        let goal = system.goal();
        loop {
            self.budget.check()?;
            if self.reached.all(goal) != Lit::FALSE {
                return Ok(Finding::Unsafe(self.reached.steps(system, &self.budget)?));
            }
            if self.obligations.is_empty() {
                let next = |frames: &Frames, system: &System| {
                    frames.known_level(&system.table, goal, &[]).map_or(0, |level| level.saturating_add(1))
                };
                if next(&self.frames, system) != ALWAYS {
                    self.frames.propagate(system, next(&self.frames, system))?;
                }
                match next(&self.frames, system) {
                    ALWAYS => return Ok(Finding::Safe(self.frames.invariant())),
                    level => self.obligations.push(Obligation { predicate: goal, cube: Vec::new(), level, rule: None }),
                }
            }
            self.work_on_last(system)?;
            self.guess = match self.guess {
                Some((position, _)) if position >= self.obligations.len() => None,
                Some((position, 0)) => {
                    self.obligations.truncate(position);
                    None
                }
                pending => pending.map(|(position, patience)| (position, patience - 1)),
            };
        }
    }

    fn work_on_last(&mut self, system: &mut System) -> Result<(), Limit> {
        let last = self.obligations.len() - 1;
        let Obligation { predicate, level, rule, .. } = self.obligations[last];
        let cube = self.obligations[last].cube.clone();
        if let Some(rule) = rule
            && self.is_reached_by(system, rule, &cube, level)?
        {
            self.obligations.pop();
            return Ok(());
        }
        match self.frames.block(system, predicate, &cube, level, rule)? {
            Ok(blocked) => self.learn(system, predicate, blocked, &cube, level),
            Err(witness) => {
                self.obligations[last].rule = Some(witness.rule);
                self.follow(system, witness, &cube, level)
            }
        }
    }

    fn learn(
        &mut self,
        system: &mut System,
        predicate: usize,
        blocked: Blocked,
        cube: &[Lit],
        level: usize,
    ) -> Result<(), Limit> {
        let short = shortened(&mut self.frames, system, predicate, blocked, level)?;
        let sum = match self.style {
            Style::Summed => summed(&mut self.frames, system, predicate, &short, level)?,
            Style::Monadic | Style::Projected => None,
        };
        let guess = self.guidance.guess(&mut system.table, predicate, &sum.as_ref().unwrap_or(&short).cube, cube);
        if let Some(sum) = sum {
            self.frames.add(&mut system.table, predicate, sum, Some(short.cube.clone()));
        }
        self.frames.add(&mut system.table, predicate, short, None);
        self.budget.count_round();
        self.obligations.pop();
        let fits = |cube: &Cube| self.style != Style::Monadic || cube.iter().all(|&lit| is_monadic(&system.table, lit));
        if let Some(cube) = guess.filter(|cube| self.guess.is_none() && fits(cube)) {
            self.guess = Some((self.obligations.len(), PATIENCE));
            self.obligations.push(Obligation { predicate, cube, level, rule: None });
        }
        Ok(())
    }

    /// A step of `rule` into `cube` whose first `count` premises are reached, and whose others are in their frames.
    fn step_from_reached(
        &mut self,
        system: &mut System,
        rule: usize,
        cube: &[Lit],
        level: usize,
        count: usize,
    ) -> Result<Option<Point>, Limit> {
        let body = (1..).zip(&self.frames.transition(rule).body[..count]);
        let conditions = Vec::from_iter(body.map(|(copy, &premise)| system.moved(self.reached.all(premise), 0, copy)));
        if conditions.contains(&Lit::FALSE) {
            return Ok(None);
        }
        Ok(self.frames.ask(system, rule, cube, level, count, conditions)?.ok())
    }

    /// The summaries of the first premises of `step`, as far as those are reached.
    fn reached_premises(&mut self, system: &mut System, rule: usize, step: &Point) -> Vec<(usize, Lit)> {
        let transition = self.frames.transition(rule);
        (0..transition.body.len()).map_while(|at| self.reached.of_premise(system, transition, at, step)).collect()
    }

    /// Whether `rule` leads into `cube` from reached facts alone, in which case its head is reached too.
    fn is_reached_by(&mut self, system: &mut System, rule: usize, cube: &[Lit], level: usize) -> Result<bool, Limit> {
        let count = self.frames.transition(rule).body.len();
        let Some(step) = self.step_from_reached(system, rule, cube, level, count)? else { return Ok(false) };
        let premises = self.reached_premises(system, rule, &step);
        self.reached.add(system, self.frames.transition(rule), step, premises, &self.budget);
        Ok(true)
    }

    /// Moves as many premises of a step as possible to reached facts. The next premise becomes an obligation.
    fn follow(&mut self, system: &mut System, witness: Witness, cube: &[Lit], level: usize) -> Result<(), Limit> {
        let Witness { rule, mut step } = witness;
        let body = self.frames.transition(rule).body.clone();
        let mut premises = self.reached_premises(system, rule, &step);
        while premises.len() < body.len() {
            let Some(better) = self.step_from_reached(system, rule, cube, level, premises.len() + 1)? else { break };
            step = better;
            premises = self.reached_premises(system, rule, &step);
        }
        let at = premises.len();
        let transition = self.frames.transition(rule);
        if at == body.len() {
            self.reached.add(system, transition, step, premises, &self.budget);
            self.obligations.pop();
            return Ok(());
        }
        let mut conjuncts = Vec::from_iter(cube.iter().map(|&lit| transition.after(&mut system.table, lit)));
        conjuncts.push(transition.guard);
        conjuncts.extend(premises.into_iter().map(|(_, summary)| summary));
        let fact = transition.premise(system, at, &step);
        for (later, &predicate) in body.iter().enumerate().skip(at + 1) {
            let frame = self.frames.frame(predicate, self.frames.level_below(rule, later, level));
            conjuncts.extend(frame.map(|lemma| system.moved(lemma, 0, later + 1)));
        }
        let formula = system.table.nodes.and(conjuncts);
        let mut cube = project(system, formula, &step, at + 1, &self.budget);
        if self.style == Style::Monadic {
            cube = cube.into_iter().flat_map(|lit| monadic_part(system, lit, &fact)).collect();
        }
        let level = self.frames.level_below(rule, at, level);
        self.obligations.push(Obligation { predicate: body[at], cube, level, rule: None });
        Ok(())
    }
}

/// Monadic literals that hold at `point` and imply `lit`.
fn monadic_part(system: &mut System, lit: Lit, point: &Point) -> Vec<Lit> {
    let table = &mut system.table;
    if is_monadic(table, lit) {
        return vec![lit];
    }
    let is_plain = |sum: &sepcert_formats::model::linear::Sum| {
        sum.terms.iter().all(|(var, _)| table.variables[*var].declaration().is_some())
    };
    let Some(sum) = excess(table, lit).filter(is_plain) else { return pinned(table, &named(table, lit), point) };
    let bound = |(var, factor): (_, sepcert_formats::Int)| {
        let value = Evaluation::at(point).value(table, var) * &factor;
        table.nodes.at_most(vec![(var, factor)], value)
    };
    sum.terms.into_iter().map(bound).collect()
}
