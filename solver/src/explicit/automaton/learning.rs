//! Learns a DFA from its mistakes, for sides that no cells keep apart.
//!
//! A guess is proved right on the counts of transitions, or else that gives a word on which it is wrong. Most guesses are
//! wrong on a short word already, which is found without a solver and makes the next guess cheap.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use sepcert_formats::Question;
use sepcert_formats::model::answer::Explicit;
use sepcert_formats::model::linear::{Terms, collect};

use super::cells::holds_at;
use super::demands::{Demand, Demands};
use super::flattened::CounterAutomaton;
use super::merging::{Choice, merged};
use super::nfa::Nfa;
use super::smallest::Smallest;
use super::task::Task;
use crate::limits::{Budget, Error, too_large};

/// How many moves of the sides are unfolded at first, and after each mistake that this has failed to show.
const UNFOLDINGS: [usize; 4] = [2_000, 10_000, 40_000, 160_000];
const MOST_GUESSES: usize = 600;

pub fn learn(task: &Task, budget: &Budget) -> Result<Explicit, Error> {
    let symbols = task.letters.count();
    let unfolded = |limit| Vec::from_iter(task.flattened.sides.iter().map(|side| short_runs(task, side, limit)));
    let mut short = unfolded(UNFOLDINGS[0]);
    let mut further = UNFOLDINGS[1..].iter();
    let mut samples = Demands::default();
    let mut smallest = Smallest::new(symbols);
    for _ in 0..MOST_GUESSES {
        budget.count_round();
        let exact = smallest.consistent(&samples, budget)?;
        let is_smallest = exact.is_some() && task.flattened.omitted.is_empty() && task.separator.is_empty();
        let next = exact.map_or_else(|| merged(&samples, symbols, Choice::Closest, u64::MAX, budget), Ok)?;
        let demands = match Demands::on(&next, &short, budget)? {
            Ok(demands) => demands,
            Err(examples) => {
                examples.iter().for_each(|example| samples.add(example));
                continue;
            }
        };
        // Where the short runs and the samples disagree, the samples decide, so that the next mistake is a new one.
        let mut ends = samples.ends(&next);
        for ([left, right], Demand { sides, .. }) in ends.iter_mut().zip(&demands.0) {
            let new = Vec::from_iter(sides.iter().filter(|(class, _)| !left.contains(class) && !right.contains(class)));
            new.into_iter().for_each(|(&class, &side)| [&mut *left, &mut *right][side].push(class));
        }
        match task.prove(&task.with_targets(&next, ends, budget)?, None, budget)? {
            Ok(explicit) => {
                return Ok(Explicit { smallest: is_smallest || task.question == Question::Regular, ..explicit });
            }
            Err(example) => samples.add(&example),
        }
        short = further.next().map_or(short, |&limit| unfolded(limit));
    }
    Err(too_large(format!("no DFA was found in {MOST_GUESSES} guesses")))
}

/// The automaton of the runs that stay among the configurations nearest to the first, which have about `limit` moves.
fn short_runs(task: &Task, side: &CounterAutomaton, limit: usize) -> Nfa {
    let automaton = &side.automaton;
    let outgoing = automaton.outgoing();
    let mut known = IndexSet::<_, FxBuildHasher>::from_iter([(automaton.initial, Terms::new())]);
    let mut moves = Vec::new();
    let mut size = 0;
    while let Some((state, counters)) = known.get_index(moves.len()).filter(|_| size < limit).cloned() {
        let next = |&position: &usize| {
            let transition = &automaton.transitions[position];
            (position, known.insert_full((transition.to, collect([&counters[..], &transition.update].concat()))).0)
        };
        moves.push(outgoing[state.index()].iter().map(next).collect());
        size += 1 + outgoing[state.index()].len();
    }
    moves.resize(known.len(), Vec::new());
    let class = |(state, counters): &(_, Terms)| {
        holds_at(&task.flattened.formulas, automaton.target(*state), counters).then(|| task.class(counters))
    };
    Nfa::new(moves, known.iter().map(class).collect(), automaton, &task.letters)
}
