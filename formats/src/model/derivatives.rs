//! Partial derivatives (Antimirov): the states of the automata of expressions, built as they are reached.
//!
//! The derivatives of `(a|ab)c` by `a` are `c` and `bc`, which together match all that may follow an `a`. A complement
//! has one derivative, which excludes all those of its part. Letters that no label tells apart have the same
//! derivatives, so they are taken by classes. The order of the derivatives by one letter is part of the format.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Index;
use std::rc::Rc;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::{IndexMap, IndexSet};

use crate::model::automaton::{Alphabet, Automaton, Label, Letter, StateId};
use crate::model::expression::{Derivative, DerivativeId, Expression, ExpressionId, match_empty};

/// The work on one table. A unit is about one byte that is kept, or one step that is looked at.
const MAX_WORK: u64 = 400_000_000;
/// How deeply derivatives may nest.
const MAX_DEPTH: u64 = 500;
/// The work for a derivative without its parts, and for a step that is kept.
const ENTRY: u64 = 128;
const STEP: u64 = 16;

const DONE: DerivativeId = DerivativeId(0);
const ALL: DerivativeId = DerivativeId(1);

/// What has grown past its limit, and that limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0} is past the limit of {1}")]
pub struct TooLarge(pub &'static str, pub u64);

/// A class of letters by its position, and one derivative by these letters.
pub type Step = (u32, DerivativeId);
/// All steps of a derivative, by ascending classes.
pub type Steps = Rc<[Step]>;

struct Facts {
    accepts: bool,
    depth: u64,
    steps: Option<Steps>,
}

struct Graph<'a> {
    automaton: &'a Automaton,
    outgoing: Vec<Vec<usize>>,
    accepts: Vec<bool>,
}

/// A table of distinct derivatives, which grows as their steps are asked for.
pub struct Derivatives<'a> {
    expressions: &'a [Expression],
    graphs: HashMap<usize, Graph<'a>>,
    classes: Vec<Label>,
    /// The classes that make up each label.
    inside: HashMap<&'a Label, Vec<u32>>,
    /// For each expression, whether it matches the empty word, and its steps.
    empty: Vec<bool>,
    firsts: Vec<Steps>,
    table: IndexMap<Derivative, Facts, RandomState>,
    work: u64,
}

impl Index<DerivativeId> for Derivatives<'_> {
    type Output = Derivative;

    fn index(&self, id: DerivativeId) -> &Derivative {
        self.table.get_index(id.index()).expect("the derivative is one of this table").0
    }
}

impl<'a> Derivatives<'a> {
    /// The table for well-formed `expressions`, and for `others`, whose counters it ignores.
    pub fn new(
        alphabet: &Alphabet,
        expressions: &'a [Expression],
        others: &[&'a Automaton],
    ) -> Result<Derivatives<'a>, TooLarge> {
        let mut labels = IndexSet::<&Label, RandomState>::default();
        let mut automata = Vec::from_iter((expressions.len()..).zip(others.iter().copied()));
        for (number, expression) in expressions.iter().enumerate() {
            match expression {
                Expression::Letters(label) => labels.extend([label]),
                Expression::Automaton(automaton) => automata.push((number, automaton)),
                _ => {}
            }
        }
        labels.extend(automata.iter().flat_map(|(_, automaton)| &automaton.transitions).map(|step| &step.label));
        let graph = |(number, automaton): (usize, &'a Automaton)| {
            (number, Graph { automaton, outgoing: automaton.outgoing(), accepts: automaton.accepts_silently() })
        };
        let mut this = Derivatives {
            expressions,
            graphs: automata.into_iter().map(graph).collect(),
            classes: Vec::new(),
            inside: labels.iter().map(|&label| (label, Vec::new())).collect(),
            empty: match_empty(expressions),
            firsts: Vec::new(),
            table: IndexMap::default(),
            work: 0,
        };
        this.split_letters(alphabet, &Vec::from_iter(labels))?;
        this.intern(Derivative::Done)?;
        this.intern(Derivative::All)?;
        for number in 0..expressions.len() {
            let steps = this.first_steps(number)?;
            let kept = this.keep(steps)?;
            this.firsts.push(kept);
        }
        Ok(this)
    }

    /// The classes of letters, by their first letters.
    pub fn classes(&self) -> &[Label] {
        &self.classes
    }

    pub fn count(&self) -> usize {
        self.table.len()
    }

    /// The work so far.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// The automaton that a [`Derivative::State`] calls `number`.
    pub fn automaton(&self, number: usize) -> Option<&'a Automaton> {
        self.graphs.get(&number).map(|graph| graph.automaton)
    }

    /// Whether the derivative matches the empty word.
    pub fn accepts(&self, id: DerivativeId) -> bool {
        self.table[id.index()].accepts
    }

    /// A whole expression, as a derivative.
    pub fn start(&mut self, expression: ExpressionId) -> Result<DerivativeId, TooLarge> {
        self.intern(match &self.expressions[expression.0] {
            Expression::EmptyWord => Derivative::Done,
            Expression::Intersection(parts) if parts.is_empty() => Derivative::All,
            &Expression::Repeat(part, least, most) => Derivative::Repeat(part, least, most),
            Expression::Automaton(automaton) => Derivative::State(expression.0, automaton.initial),
            _ => Derivative::Expression(expression),
        })
    }

    /// The position of `derivative`, which is added if it is new. All that it refers to must exist.
    pub fn intern(&mut self, mut derivative: Derivative) -> Result<DerivativeId, TooLarge> {
        if let Derivative::AnyOf(parts) | Derivative::NoneOf(parts) = &mut derivative {
            parts.sort_unstable();
            parts.dedup();
        }
        if let Some(position) = self.table.get_index_of(&derivative) {
            return Ok(DerivativeId(position as u32));
        }
        let parts = derivative.parts();
        self.spend(ENTRY + 4 * parts.len() as u64)?;
        let depth = 1 + parts.iter().map(|part| self.table[part.index()].depth).max().unwrap_or(0);
        if depth > MAX_DEPTH {
            return Err(TooLarge("the nesting of an expression", MAX_DEPTH));
        }
        let mut accepting = parts.iter().map(|&part| self.accepts(part));
        let accepts = match derivative {
            Derivative::Done | Derivative::All => true,
            Derivative::Expression(expression) => self.empty[expression.0],
            Derivative::Repeat(part, least, most) => {
                Expression::Repeat(part, least, most).matches_empty(|part| self.empty[part.0])
            }
            Derivative::State(automaton, state) => self.graphs[&automaton].accepts[state.index()],
            Derivative::Concat(..) | Derivative::Both(..) => accepting.all(|part| part),
            Derivative::AnyOf(_) => accepting.any(|part| part),
            Derivative::NoneOf(_) => !accepting.any(|part| part),
        };
        Ok(DerivativeId(self.table.insert_full(derivative, Facts { accepts, depth, steps: None }).0 as u32))
    }

    /// The derivatives of `id` by every letter.
    pub fn steps(&mut self, id: DerivativeId) -> Result<Steps, TooLarge> {
        if let Some(steps) = &self.table[id.index()].steps {
            return Ok(Rc::clone(steps));
        }
        let steps = match self[id].clone() {
            Derivative::Done => Vec::new(),
            Derivative::All => self.everything(),
            Derivative::Expression(expression) => return Ok(Rc::clone(&self.firsts[expression.0])),
            Derivative::Repeat(part, least, most) => self.repeated(part, least, most)?,
            Derivative::State(automaton, state) => self.moved(automaton, state)?,
            Derivative::Concat(first, second) => {
                let own = self.steps(first)?;
                let mut steps = self.followed(&own, second)?;
                if self.accepts(first) {
                    steps.extend_from_slice(&self.steps(second)?);
                }
                steps
            }
            Derivative::Both(first, second) => {
                let factors = [self.steps(first)?, self.steps(second)?];
                self.paired(&factors[0], &factors[1])?
            }
            Derivative::AnyOf(parts) => self.steps_of_any(&parts)?,
            Derivative::NoneOf(parts) => {
                let excluded = self.steps_of_any(&parts)?;
                self.negated(&excluded)?
            }
        };
        let kept = self.keep(steps)?;
        Ok(Rc::clone(self.table[id.index()].steps.insert(kept)))
    }

    fn spend(&mut self, work: u64) -> Result<(), TooLarge> {
        self.work += work;
        if self.work > MAX_WORK { Err(TooLarge("the work on the automata of expressions", MAX_WORK)) } else { Ok(()) }
    }

    /// Finds the coarsest classes that split none of the `labels`.
    fn split_letters(&mut self, alphabet: &Alphabet, labels: &[&'a Label]) -> Result<(), TooLarge> {
        // At each letter, the labels that begin there or have just ended.
        let mut changes = BTreeMap::from([(0, Vec::new()), (alphabet.size() as Letter, Vec::new())]);
        for (position, label) in labels.iter().enumerate() {
            for letter in label.0.iter().flat_map(|&(first, last)| [first, last + 1]) {
                changes.entry(letter).or_default().push(position);
            }
        }
        let mut active = BTreeSet::new();
        let mut classes = IndexMap::<BTreeSet<usize>, Label, RandomState>::default();
        for ((&first, toggled), &end) in changes.iter().zip(changes.keys().skip(1)) {
            for &label in toggled {
                if !active.remove(&label) {
                    active.insert(label);
                }
            }
            self.spend(STEP * active.len() as u64)?;
            classes.entry(active.clone()).or_default().0.push((first, end - 1));
        }
        for (class, (within, letters)) in (0..).zip(classes) {
            within.into_iter().for_each(|label| self.inside.entry(labels[label]).or_default().push(class));
            self.classes.push(letters);
        }
        Ok(())
    }

    /// The steps of an expression, from those of its parts.
    fn first_steps(&mut self, number: usize) -> Result<Vec<Step>, TooLarge> {
        let expressions = self.expressions;
        Ok(match &expressions[number] {
            Expression::EmptyWord => Vec::new(),
            Expression::Letters(label) => self.inside[label].iter().map(|&class| (class, DONE)).collect(),
            Expression::Concat(first, second) => {
                let rest = self.start(*second)?;
                let mut steps = self.followed(&Rc::clone(&self.firsts[first.0]), rest)?;
                if self.empty[first.0] {
                    steps.extend_from_slice(&self.firsts[second.0]);
                }
                steps
            }
            Expression::Union(parts) => {
                self.spend(STEP * parts.iter().map(|part| self.firsts[part.0].len() as u64).sum::<u64>())?;
                parts.iter().flat_map(|part| self.firsts[part.0].iter().copied()).collect()
            }
            Expression::Intersection(parts) => {
                let mut steps = self.everything();
                for part in parts.iter().rev() {
                    steps = self.paired(&Rc::clone(&self.firsts[part.0]), &steps)?;
                }
                steps
            }
            Expression::Complement(part) => self.negated(&Rc::clone(&self.firsts[part.0]))?,
            &Expression::Repeat(part, least, most) => self.repeated(part, least, most)?,
            Expression::Automaton(automaton) => self.moved(number, automaton.initial)?,
        })
    }

    /// The steps by ascending classes, each where it first occurs.
    fn keep(&mut self, mut steps: Vec<Step>) -> Result<Steps, TooLarge> {
        if !steps.is_sorted_by(|a, b| a.0 < b.0) {
            steps.sort_by_key(|step| step.0);
            let mut seen = HashSet::default();
            steps.retain(|step| seen.insert(*step));
        }
        self.spend(STEP * steps.len() as u64)?;
        Ok(steps.into())
    }

    fn everything(&self) -> Vec<Step> {
        (0..self.classes.len() as u32).map(|class| (class, ALL)).collect()
    }

    fn followed(&mut self, steps: &[Step], second: DerivativeId) -> Result<Vec<Step>, TooLarge> {
        let follow = |&(class, first): &Step| match (first, second) {
            (DONE, only) | (only, DONE) => Ok((class, only)),
            _ => Ok((class, self.intern(Derivative::Concat(first, second))?)),
        };
        steps.iter().map(follow).collect()
    }

    fn repeated(&mut self, part: ExpressionId, least: u64, most: Option<u64>) -> Result<Vec<Step>, TooLarge> {
        let rest = match most {
            Some(0) => return Ok(Vec::new()),
            Some(1) if least <= 1 => DONE,
            _ => self.intern(Derivative::Repeat(part, least.saturating_sub(1), most.map(|most| most - 1)))?,
        };
        self.followed(&Rc::clone(&self.firsts[part.0]), rest)
    }

    fn paired(&mut self, firsts: &[Step], seconds: &[Step]) -> Result<Vec<Step>, TooLarge> {
        let mut steps = Vec::new();
        for &(class, first) in firsts {
            for &(_, second) in by_class(seconds, class) {
                self.spend(STEP)?;
                steps.push(match (first, second) {
                    (ALL, only) | (only, ALL) => (class, only),
                    _ => (class, self.intern(Derivative::Both(first, second))?),
                });
            }
        }
        Ok(steps)
    }

    fn negated(&mut self, excluded: &[Step]) -> Result<Vec<Step>, TooLarge> {
        let mut steps = Vec::new();
        for class in 0..self.classes.len() as u32 {
            let parts = Vec::from_iter(by_class(excluded, class).iter().map(|step| step.1));
            if parts.is_empty() {
                steps.push((class, ALL));
            } else if !parts.contains(&ALL) {
                steps.push((class, self.intern(Derivative::NoneOf(parts))?));
            }
        }
        Ok(steps)
    }

    fn steps_of_any(&mut self, parts: &[DerivativeId]) -> Result<Vec<Step>, TooLarge> {
        let mut steps = Vec::new();
        for &part in parts {
            let own = self.steps(part)?;
            self.spend(8 * own.len() as u64)?;
            steps.extend_from_slice(&own);
        }
        steps.sort_unstable();
        Ok(steps)
    }

    /// The steps along the transitions that leave `state`, or a state that silent ones lead to.
    fn moved(&mut self, number: usize, state: StateId) -> Result<Vec<Step>, TooLarge> {
        let Graph { automaton, outgoing, .. } = &self.graphs[&number];
        let (mut reached, mut pending) = (BTreeSet::new(), vec![state]);
        let leaving = |state: StateId| outgoing[state.index()].iter().map(|&position| &automaton.transitions[position]);
        while let Some(state) = pending.pop() {
            if reached.insert(state) {
                pending.extend(leaving(state).filter(|step| step.label.is_silent()).map(|step| step.to));
            }
        }
        let mut steps = Vec::new();
        for transition in Vec::from_iter(reached.into_iter().flat_map(leaving)) {
            self.spend(STEP * (1 + self.inside[&transition.label].len() as u64))?;
            let to = self.intern(Derivative::State(number, transition.to))?;
            steps.extend(self.inside[&transition.label].iter().map(|&class| (class, to)));
        }
        Ok(steps)
    }
}

/// The `steps` by the letters of one class.
pub fn by_class(steps: &[Step], class: u32) -> &[Step] {
    let rest = &steps[steps.partition_point(|step| step.0 < class)..];
    &rest[..rest.iter().take_while(|step| step.0 == class).count()]
}
