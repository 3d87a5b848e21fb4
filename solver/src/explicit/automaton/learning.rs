//! Learns a DFA from its mistakes, for sides that no cells keep apart.
//!
//! A guess is proved right on the counts of transitions, or else that gives a word on which it is wrong. Most guesses are
//! wrong on a short word already, which is found without a solver and makes the next guess cheap.

use sepcert_formats::Question;
use sepcert_formats::model::answer::Explicit;

use super::demands::{Demand, Demands};
use super::merging::{Choice, merged};
use super::smallest::Smallest;
use super::task::Task;
use crate::limits::{Budget, Error, too_large};

/// How many moves of the sides are unfolded at first, and after each mistake that this has failed to show.
const UNFOLDINGS: [usize; 4] = [2_000, 10_000, 40_000, 160_000];
const MOST_GUESSES: usize = 600;

pub fn learn(task: &Task, budget: &Budget) -> Result<Explicit, Error> {
    let symbols = task.letters.count();
    let mut short = task.short_runs(UNFOLDINGS[0]);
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
        short = further.next().map_or(short, |&limit| task.short_runs(limit));
    }
    Err(too_large(format!("no DFA was found in {MOST_GUESSES} guesses")))
}
