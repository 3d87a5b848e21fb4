//! A problem with expressions as a problem with automata alone: in full, or as far as one word needs.
//!
//! The order of states and transitions is part of the format: certificates refer to them by position.

use std::collections::BTreeMap;

use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};

use crate::Int;
use crate::model::automaton::{Alphabet, Automaton, Label, Language, Letter, StateId, Transition};
use crate::model::derivatives::{Derivatives, TooLarge, by_class};
use crate::model::expression::{Derivative, DerivativeId, Description, ExpressionId, Test};
use crate::model::linear::Terms;
use crate::model::nodes::Lit;
use crate::model::problem::{Problem, Question, Subject};

/// The most ranges in the labels of the automaton of one test.
const MAX_RANGES: u64 = 8_000_000;
/// The most derivatives that are passed while one word is matched.
const MAX_MATCHING: u64 = 400_000_000;

/// Why a problem is not what a word says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mismatch {
    TooLarge(TooLarge),
    /// The word fails the test at this position.
    Test(usize),
}

impl From<TooLarge> for Mismatch {
    fn from(limit: TooLarge) -> Mismatch {
        Mismatch::TooLarge(limit)
    }
}

/// The well-formed `problem` with an automaton in the place of each test, if it has tests.
pub fn unfolded(problem: &Problem, question: Question) -> Result<Option<Problem>, TooLarge> {
    let Subject::Patterns(alphabet, expressions, descriptions) = &problem.subject else { return Ok(None) };
    let derivatives = &mut Derivatives::new(alphabet, expressions, &[])?;
    let mut languages = Vec::new();
    for description in descriptions {
        let automata = description.tests.iter().map(|test| automaton(derivatives, test, question == Question::Regular));
        languages.push(description.language(automata.collect::<Result<_, _>>()?));
    }
    Ok(Some(with_languages(problem, alphabet, languages)))
}

/// A problem that agrees on `word` with the well-formed `problem`, if that is one language with tests.
pub fn decided(problem: &Problem, word: &[Letter]) -> Result<Option<Problem>, Mismatch> {
    let Subject::Patterns(alphabet, expressions, descriptions) = &problem.subject else { return Ok(None) };
    let [description] = &descriptions[..] else { return Ok(None) };
    let derivatives = &mut Derivatives::new(alphabet, expressions, &[])?;
    let mut gain = Vec::new();
    for (position, test) in description.tests.iter().enumerate() {
        let start = derivatives.start(test.expression)?;
        match (matches(derivatives, start, word)?, test.counter) {
            (false, None) => return Err(Mismatch::Test(position)),
            (true, Some(counter)) => gain.push((counter, Int::ONE)),
            _ => {}
        }
    }
    Ok(Some(with_languages(problem, alphabet, vec![with_gain(description, alphabet, gain)])))
}

/// The language of `description` if its tests passed every word and added `gain` to the counters.
pub fn with_gain(description: &Description, alphabet: &Alphabet, gain: Terms) -> Language {
    let [start, any] = [StateId(0), StateId(1)];
    let transitions = vec![
        Transition { from: start, label: Label::default(), update: gain, to: any },
        Transition { from: any, label: alphabet.all(), update: Vec::new(), to: any },
    ];
    let states = vec!["start".to_owned(), "any".to_owned()];
    description.language(vec![Automaton { states, initial: start, transitions, accept: [(any, Lit::TRUE)].into() }])
}

fn with_languages(problem: &Problem, alphabet: &Alphabet, languages: Vec<Language>) -> Problem {
    let subject = Subject::Languages(alphabet.clone(), languages);
    Problem { formulas: problem.formulas.clone(), parameters: problem.parameters.clone(), subject }
}

/// Whether the derivative `start` matches `word`. A letter outside the alphabet matches nothing.
pub fn matches(derivatives: &mut Derivatives, start: DerivativeId, word: &[Letter]) -> Result<bool, TooLarge> {
    let classes = derivatives.classes().iter().zip(0..);
    let ranges = classes.flat_map(|(letters, class)| letters.0.iter().map(move |&(_, last)| (last, class)));
    let by_last = BTreeMap::from_iter(ranges);
    let (mut current, mut next, mut work) = (vec![start], Vec::new(), 0);
    for letter in word {
        let Some((_, &class)) = by_last.range(letter..).next() else { return Ok(false) };
        for derivative in current.drain(..) {
            next.extend(by_class(&derivatives.steps(derivative)?, class).iter().map(|step| step.1));
        }
        work += next.len() as u64;
        if work > MAX_MATCHING {
            return Err(TooLarge("the work of matching a word", MAX_MATCHING));
        }
        next.sort_unstable();
        next.dedup();
        std::mem::swap(&mut current, &mut next);
    }
    Ok(current.into_iter().any(|derivative| derivatives.accepts(derivative)))
}

/// The automaton of an expression. Its states are derivatives or, if it must be `deterministic`, unions of them.
pub fn automaton_of(
    derivatives: &mut Derivatives,
    expression: ExpressionId,
    deterministic: bool,
) -> Result<Automaton, TooLarge> {
    let mut start = derivatives.start(expression)?;
    if deterministic {
        start = derivatives.intern(Derivative::AnyOf(vec![start]))?;
    }
    let mut states = IndexSet::<_, RandomState>::from_iter([start]);
    let (mut transitions, mut accept, mut ranges) = (Vec::new(), BTreeMap::new(), 0);
    for from in (0..).map(StateId::new) {
        let Some(&derivative) = states.get_index(from.index()) else { break };
        if derivatives.accepts(derivative) {
            accept.insert(from, Lit::TRUE);
        }
        for (next, label) in edges(derivatives, derivative, deterministic)? {
            ranges += 4 + label.0.len() as u64;
            if ranges > MAX_RANGES {
                return Err(TooLarge("the size of the automaton of an expression", MAX_RANGES));
            }
            let to = StateId::new(states.insert_full(next).0);
            transitions.push(Transition { from, label, update: Vec::new(), to });
        }
    }
    let states = (0..states.len()).map(|state| state.to_string()).collect();
    Ok(Automaton { states, initial: StateId(0), transitions, accept })
}

/// Each successor of `derivative` with the letters that lead to it, by the first of those.
fn edges(
    derivatives: &mut Derivatives,
    derivative: DerivativeId,
    deterministic: bool,
) -> Result<Vec<(DerivativeId, Label)>, TooLarge> {
    let mut steps = derivatives.steps(derivative)?;
    if deterministic {
        let classes = 0..derivatives.classes().len() as u32;
        let union = |class| {
            let parts = by_class(&steps, class).iter().map(|step| step.1).collect();
            Ok((class, derivatives.intern(Derivative::AnyOf(parts))?))
        };
        steps = classes.map(union).collect::<Result<_, _>>()?;
    }
    let mut ranges = IndexMap::<_, Vec<_>, RandomState>::default();
    for &(class, next) in steps.iter() {
        ranges.entry(next).or_default().extend(&derivatives.classes()[class as usize].0);
    }
    Ok(ranges.into_iter().map(|(next, ranges)| (next, Label::union(ranges))).collect())
}

/// With a counter, every state accepts, and the counter is 1 just in those that would without it.
fn automaton(derivatives: &mut Derivatives, test: &Test, deterministic: bool) -> Result<Automaton, TooLarge> {
    let mut automaton = automaton_of(derivatives, test.expression, deterministic || test.counter.is_some())?;
    if let Some(counter) = test.counter {
        let level = |state| i64::from(automaton.accept.contains_key(&state));
        for transition in &mut automaton.transitions {
            let change = level(transition.to) - level(transition.from);
            transition.update.extend((change != 0).then(|| (counter, change.into())));
        }
        automaton.accept = (0..automaton.states.len()).map(|state| (StateId::new(state), Lit::TRUE)).collect();
    }
    Ok(automaton)
}
