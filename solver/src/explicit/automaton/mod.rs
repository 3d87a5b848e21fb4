//! DFAs that separate languages, and DFAs with a formula in each state that separate rational subsets.
//!
//! Each is learned: a guess is shown to a teacher, who proves it right or answers with a word on
//! which it is wrong. For a^n b^n against a^n b^(n+1), the guess "accept everything" is answered with `b`,
//! and a few words later the guess is "the length is even".
//!
//! Read `flattened` and `dfa` for the inputs and outputs, and `teacher` with its `configurations`. Then `minimal`
//! learns the DFA of a regular language, while `smallest`, `counting` and `merging` guess a separator from `samples`.

mod configurations;
mod counting;
mod dfa;
mod flattened;
mod merging;
mod minimal;
mod samples;
mod smallest;
mod teacher;

use sepcert_check::language::Automata;
use sepcert_formats::model::answer::{Explicit, GroupPlan, Separator};
use sepcert_formats::model::formulas::Variable;
use sepcert_formats::{Problem, Question};

use self::flattened::Flattened;
use self::samples::Samples;
use self::smallest::Smallest;
use self::teacher::{Reply, Teacher};
use crate::languages::omitted;
use crate::limits::{Budget, Error, too_large, unless_limited};

/// The most states of a DFA.
const MAX_STATES: usize = 1_000;
/// The most guesses of one way to generalise from samples.
const MAX_GUESSES: usize = 200;

/// A DFA that separates the languages of `problem`, given the `separator` of their counts under `plan`.
pub fn separating(
    question: Question,
    problem: &Problem,
    separator: &Separator,
    plan: &[GroupPlan],
    budget: &Budget,
) -> Result<Explicit, Error> {
    let automata = Automata::new(question, problem)?;
    let omitted = omitted(plan, &automata);
    let automata = Flattened::new(automata, omitted)?;
    let mut teacher = Teacher::new(question, problem, &automata, budget);
    if question == Question::Regular {
        return minimal::learn(&mut teacher, 0);
    }
    let mut samples = Samples::new(&teacher, separator);
    let mut smallest = Smallest::default();
    if let Some(explicit) = infer(&mut teacher, &mut samples, |samples| smallest.consistent(samples, budget))? {
        return Ok(explicit);
    }
    let mut next_counter = counting::counters(samples.symbols);
    if let Some(explicit) = infer(&mut teacher, &mut samples, |samples| Ok(next_counter(samples)))? {
        return Ok(explicit);
    }
    if let Some(explicit) = infer(&mut teacher, &mut samples, |samples| merging::consistent(samples, budget))? {
        return Ok(explicit);
    }
    for side in (0..2).filter(|&side| can_simulate(&automata, side)) {
        if let Some(explicit) = unless_limited(minimal::learn(&mut teacher, side))? {
            return Ok(explicit);
        }
    }
    Err(too_large(format!("no DFA was found within the limits of {MAX_STATES} states and {MAX_GUESSES} guesses")))
}

/// Gathers counterexamples until `guess`, which gives transitions that are consistent with the
/// samples, is right or gives up.
fn infer(
    teacher: &mut Teacher,
    samples: &mut Samples,
    mut guess: impl FnMut(&Samples) -> Result<Option<Vec<Vec<usize>>>, Error>,
) -> Result<Option<Explicit>, Error> {
    for _ in 0..MAX_GUESSES {
        let Some(next) = guess(samples)? else { break };
        let dfa = samples.with_targets(next, teacher.budget)?;
        match unless_limited(teacher.examine(&dfa))? {
            Some(Reply::Right(explicit)) => return Ok(Some(*explicit)),
            Some(Reply::Wrong(counterexamples)) => counterexamples.iter().for_each(|example| samples.add(example)),
            None => break,
        }
    }
    Ok(None)
}

/// Whether running the automaton of `side` on a word decides membership.
fn can_simulate(automata: &Flattened, side: usize) -> bool {
    let (own, formulas) = (&automata.sides[side], &automata.formulas);
    let mentioned = formulas.support(&Vec::from_iter(own.automaton.accept.values().copied())).vars;
    let is_quantified = |var| matches!(formulas.variables[var], Variable::Local(..)) && !own.counters.contains(&var);
    let has_vectors = own.counters.iter().any(|&var| formulas.variables[var].is_shared());
    own.automaton.nondeterminism().is_none() && !has_vectors && !mentioned.into_iter().any(is_quantified)
}
