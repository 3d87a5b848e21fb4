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
//! steps, and is all that emptiness needs. `separation` adds the search for a separator, the `ray_query`,
//! and `lassos` for short cycle words.
//!
//! What needs no counting is settled before that, in `finite`: `product` searches the product on the fly, `guesses`
//! steers it towards the right lengths, and `spelling` writes the evidence for its word.

mod conjuncts;
mod cycle_word;
mod cycles;
mod finite;
mod guesses;
mod lassos;
pub mod letters;
mod plan;
mod prefixes;
mod product;
mod ray_query;
mod route;
mod schedule;
mod search;
mod separation;
mod spelling;
#[cfg(test)]
mod tests;
mod unfolding;
mod words;

use sepcert_check::language::Automata;
use sepcert_formats::model::answer::{Certificate, Separator};
use sepcert_formats::model::automaton::Automaton;
use sepcert_formats::model::problem::Subject;
use sepcert_formats::model::unfolding::unfolded;
use sepcert_formats::{Problem, Question};

use self::plan::Planner;
pub use self::plan::omitted;
use self::ray_query::Pumping;
use self::words::Outcome;
use crate::limits::{Budget, Error, Limit, unless_limited};

/// A group is multiplied out from the start if its product cannot have more states than this.
const SMALL_PRODUCT: usize = 64;

/// The work that the search of the product gets, where counting may well have to follow.
const FIRST_TRY: u64 = 30_000_000;

/// The certificate for a problem of languages without quantifiers. It is not yet checked.
pub fn decide(question: Question, problem: &Problem, budget: &Budget) -> Result<Certificate, Error> {
    let count = |automata: &Automata| decide_with(&Planner { automata, small_product: SMALL_PRODUCT }, budget);
    let unfold = || Ok::<_, Error>(Automata::new(question, unfolded(problem, question)?.as_ref().unwrap_or(problem))?);
    if let (Question::Empty, Subject::Patterns(_, _, descriptions)) = (question, &problem.subject) {
        let counts = descriptions.iter().any(|description| !description.counters.is_empty());
        let allowance = if counts { FIRST_TRY } else { u64::MAX };
        return in_turn(|budget| finite::of_patterns(problem, budget), allowance, || count(&unfold()?), budget);
    }
    let automata = unfold()?;
    if automata.formulas.variables.iter().any(|(_, variable)| variable.is_shared()) {
        return count(&automata);
    }
    let all = || automata.languages.iter().flat_map(|language| language.automata());
    let is_large = all().map(|own| own.states.len()).fold(1, usize::saturating_mul) > SMALL_PRODUCT;
    let only_tallies = all().all(|own| !own.has_updates() || guesses::tally(own).is_some());
    let allowance = match &problem.subject {
        _ if !all().any(Automaton::has_updates) => u64::MAX,
        Subject::Languages(..) if !(is_large && only_tallies) => 0,
        _ => FIRST_TRY,
    };
    in_turn(|budget| finite::of_automata(&automata, budget), allowance, || count(&automata), budget)
}

/// Searches with an `allowance` of work, then counts, and searches without that limit if there is too much to count.
fn in_turn(
    search: impl Fn(&Budget) -> Result<Option<Certificate>, Error>,
    allowance: u64,
    count: impl FnOnce() -> Result<Certificate, Error>,
    budget: &Budget,
) -> Result<Certificate, Error> {
    let limited = budget.limited_to(allowance);
    let first = if allowance > 0 { unless_limited(search(&limited))? } else { None };
    let was_cut_short = first.is_none() && limited.spent() >= allowance;
    match first.flatten().map_or_else(count, Ok) {
        Err(Error::Unknown(limit @ Limit::Size(_))) if was_cut_short => {
            unless_limited(search(budget))?.flatten().ok_or(limit.into())
        }
        outcome => outcome,
    }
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
