//! Closed sets: states of a product that hold its start, that no letter leaves, and of which none accepts.
//!
//! By induction on the word, no such state has a word. So the automata and tests have none in common, whatever their counters.

use foldhash::{HashMap, HashSet};
use sepcert_formats::model::automaton::{Alphabet, Automaton};
use sepcert_formats::model::derivatives::Derivatives;
use sepcert_formats::model::expression::{ClosedSet, Derivative, DerivativeId, Expression, Test};
use sepcert_formats::model::problem::Subject;
use sepcert_formats::model::tuples::{covers, key, successors};
use sepcert_formats::{Problem, Question};

use crate::flaw::{Cause, Flaw, ensure, exists};
use crate::limits::Meter;

/// Accepts `set` if it shows that the one language is empty, or that the two have no common word even without counting.
pub fn check(set: &ClosedSet, question: Question, problem: &Problem, work: &mut Meter) -> Result<(), Flaw> {
    match (question, &problem.subject) {
        (Question::Empty, Subject::Patterns(alphabet, expressions, descriptions)) => {
            exists("group", set.group, 1)?;
            let automata = Vec::from_iter(&descriptions[0].automata);
            check_group(set, alphabet, expressions, (&automata, &descriptions[0].tests), work)
        }
        (Question::Empty | Question::Separate, Subject::Languages(alphabet, languages)) => {
            let mut automata = Vec::new();
            for language in languages {
                ensure!(question == Question::Empty || language.groups.len() == 1, Cause::Kind);
                exists("group", set.group, language.groups.len())?;
                automata.extend(&language.groups[set.group]);
            }
            check_group(set, alphabet, &[], (&automata, &[]), work)
        }
        _ => Err(Cause::Kind.into()),
    }
}

/// Accepts a language as regular if it is one group of automata that count nothing.
pub fn check_finite(question: Question, problem: &Problem) -> Result<(), Flaw> {
    let (Question::Regular, Subject::Languages(_, languages)) = (question, &problem.subject) else {
        return Err(Cause::Kind.into());
    };
    ensure!(languages[0].groups.len() == 1, Cause::Kind);
    ensure!(!languages[0].automata().any(Automaton::has_updates), Cause::Counts);
    Ok(())
}

fn check_group(
    set: &ClosedSet,
    alphabet: &Alphabet,
    expressions: &[Expression],
    (automata, tests): (&[&Automaton], &[Test]),
    work: &mut Meter,
) -> Result<(), Flaw> {
    let derivatives = &mut Derivatives::new(alphabet, expressions, automata)?;
    let mut start = Vec::new();
    for &member in &set.members {
        exists("member", member, automata.len() + tests.len())?;
        start.push(match automata.get(member) {
            Some(automaton) => derivatives.intern(Derivative::State(expressions.len() + member, automaton.initial))?,
            None => {
                let Test { expression, counter } = tests[member - automata.len()];
                ensure!(counter.is_none(), Cause::NeedNotMatch(member));
                derivatives.start(expression)?
            }
        });
    }
    let states = import(set, expressions, derivatives)?;
    let listed = HashSet::from_iter(states.iter().map(Vec::as_slice));
    let mut alike = HashMap::<_, Vec<_>>::default();
    states.iter().for_each(|state| alike.entry(key(derivatives, state)).or_default().push(state));
    let mut is_covered = |derivatives: &Derivatives, state: &[DerivativeId]| {
        work.spend(16 * (1 + state.len() as u64))?;
        if listed.contains(state) {
            return Ok::<_, Flaw>(true);
        }
        for larger in alike.get(&key(derivatives, state)).into_iter().flatten() {
            work.spend(64 * state.len() as u64)?;
            if covers(derivatives, larger, state) {
                return Ok(true);
            }
        }
        Ok(false)
    };
    ensure!(is_covered(derivatives, &start)?, Cause::LacksStart);
    for (position, state) in states.iter().enumerate() {
        ensure!(!state.iter().all(|&part| derivatives.accepts(part)), Cause::Accepts(position));
        let steps = state.iter().map(|&part| derivatives.steps(part)).collect::<Result<Vec<_>, _>>()?;
        for (class, letters) in (0..).zip(derivatives.classes()) {
            successors(&steps, class, |next| {
                ensure!(is_covered(derivatives, next)?, Cause::Leaves { state: position, letter: letters.0[0].0 });
                Ok::<_, Flaw>(())
            })?;
        }
    }
    Ok(())
}

/// The states of `set`, in the table of `derivatives`.
fn import(
    set: &ClosedSet,
    expressions: &[Expression],
    derivatives: &mut Derivatives,
) -> Result<Vec<Vec<DerivativeId>>, Flaw> {
    let mut images = Vec::new();
    for derivative in &set.derivatives {
        derivative.parts().into_iter().try_for_each(|part| exists("derivative", part.index(), images.len()))?;
        match *derivative {
            Derivative::Expression(expression) | Derivative::Repeat(expression, ..) => {
                exists("expression", expression.0, expressions.len())?;
            }
            Derivative::State(number, state) => {
                let automaton = derivatives.automaton(number).ok_or(Cause::Missing("automaton", number))?;
                exists("state", state.index(), automaton.states.len())?;
            }
            _ => {}
        }
        images.push(derivatives.intern(derivative.renamed(|part| images[part.index()]))?);
    }
    let image =
        |part: &DerivativeId| images.get(part.index()).copied().ok_or(Cause::Missing("derivative", part.index()));
    Ok(set.states.iter().map(|state| state.iter().map(image).collect()).collect::<Result<_, _>>()?)
}
