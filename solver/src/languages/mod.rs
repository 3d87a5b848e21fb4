//! Decides the questions about languages, without building the product of the automata in a group.
//!
//! A problem with automata comes in, and a refutation or a cycle word goes out. Each automaton gets its
//! own transition counts, and those of a group read equally many letters of each class. That alone would
//! let `a*b*` and `b*a*` both read one `a` and one `b`, so the search also compares the prefixes at which
//! they change state. Where counts still do not turn into a word, the automata at fault are merged into
//! their product. At worst that ends in the full product, so every question is decided.
//!
//! Read `plan` first, which says what is merged. `search` looks for counts, with the lemmas of `prefixes`,
//! and `schedule` turns them into a `route`, which `cycle_word` writes as evidence. `words` drives these
//! steps, and is all that emptiness needs. `separation` adds the search for a separator, and the `ray_query`.

mod conjuncts;
mod cycle_word;
mod cycles;
pub mod letters;
mod plan;
mod prefixes;
mod ray_query;
mod route;
mod schedule;
mod search;
mod separation;
#[cfg(test)]
mod tests;
mod unfolding;
mod words;

use sepcert_check::language::Automata;
use sepcert_formats::model::answer::{Certificate, Separator};

use self::plan::Planner;
pub use self::plan::omitted;
use self::ray_query::Pumping;
use self::words::Outcome;
use crate::limits::{Budget, Error};

/// A group is multiplied out from the start if its product cannot have more states than this.
const SMALL_PRODUCT: usize = 64;

/// The certificate for the sides of `automata`. It is not yet checked.
pub fn decide(automata: &Automata, budget: &Budget) -> Result<Certificate, Error> {
    decide_with(&Planner { automata, small_product: SMALL_PRODUCT }, budget)
}

fn decide_with(planner: &Planner, budget: &Budget) -> Result<Certificate, Error> {
    if planner.automata.sides().len() > 1 {
        return separation::decide(planner, budget);
    }
    Ok(match words::find(planner, Pumping::No, budget)? {
        Outcome::Word(word) => Certificate::CycleWord(word),
        Outcome::Refuted { plan, proof, .. } => {
            Certificate::Refutation { separator: Separator::new(), plan: Some(plan), proof }
        }
    })
}
