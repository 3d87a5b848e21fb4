//! Decides whether `false` can be derived from Horn clauses, and finds an invariant or a derivation.
//!
//! No one search suits all systems. `i += 1; j += 2` keeps `j = 2*i`, which is plain from its first two states and hard
//! to see from the bad ones. In a protocol with fifty Booleans it is the other way round. So several searches take
//! turns, and what `hulls` has proved is handed to the others.
//!
//! Read `rules` first, which rests on `rewriting`, and then `transition`. `reduction` makes a system smaller, and
//! `acceleration` adds shortcuts. The searches are `hulls`, `frames` and `unrolling`. Last, `derivation` turns what they
//! find into a certificate, or else `trimming` and `invariant` do.

mod acceleration;
mod derivation;
mod frames;
mod hulls;
mod invariant;
mod reduction;
mod rewriting;
mod rules;
mod transition;
mod trimming;
mod unrolling;

use std::cell::RefCell;

use sepcert_formats::Problem;
use sepcert_formats::model::answer::Certificate;
use sepcert_formats::model::clauses::Clauses;
use sepcert_formats::model::nodes::Lit;

use self::frames::{Search, Style};
use self::hulls::Hulls;
use self::rules::{Finding, Lemmas, RuleId, System};
use self::unrolling::Unrolling;
use crate::limits::{Budget, Error, Strategy, first_success, unless_limited};

/// The ticks of a search's first turn.
const FIRST_TURN: u64 = 100_000;
/// The ticks for finding shortcuts.
const ACCELERATING: u64 = 5_000_000;
/// The ticks for trimming an invariant, beyond a part of those that finding it took.
const TRIMMING: u64 = 10_000_000;

/// An invariant of `clauses`, which must be `monadic` if that is set, or a derivation of `false`.
pub fn decide(problem: &Problem, clauses: &Clauses, monadic: bool, budget: &Budget) -> Result<Certificate, Error> {
    let (mut system, rules) = System::new(&problem.formulas, clauses, budget)?;
    let mut reduced = reduction::relevant(&system, &rules);
    // An inlined predicate might have no monadic formula, though all others have.
    if !monadic {
        reduced = reduction::inlined(&mut system, &reduced, budget)?;
    }
    let searching = budget.limited_to(u64::MAX);
    Ok(match search(&mut system, &reduced, monadic, &searching)? {
        Finding::Unsafe(steps) => Certificate::Derivation(derivation::inferences(&mut system, &steps, budget)?),
        Finding::Safe(lemmas) => {
            let trimming = budget.limited_to(TRIMMING + searching.spent() / 8);
            let lemmas = trimming::trimmed(&mut system, &reduced, lemmas, &trimming)?;
            let lemmas = invariant::completed(&mut system, &rules, &reduced, lemmas, budget)?;
            Certificate::Invariant(invariant::proved(&mut system, lemmas, clauses, problem, budget)?)
        }
    })
}

fn search(system: &mut System, rules: &[RuleId], monadic: bool, budget: &Budget) -> Result<Finding, Error> {
    let known = &RefCell::new(system.no_lemmas());
    let system = &RefCell::new(system);
    let style = |free| if monadic { Style::Monadic } else { free };
    let with_shortcuts = |system: &mut System, budget: &Budget| {
        let shortcuts = acceleration::shortcuts(system, rules, &known.borrow(), &budget.limited_to(ACCELERATING));
        let shortcuts = unless_limited(shortcuts.map_err(Error::from))?;
        budget.check()?;
        Ok::<_, Error>([rules, &shortcuts.unwrap_or_default()].concat())
    };

    let mut hulls = None;
    let forwards = move |budget: &Budget| {
        let system = &mut **system.borrow_mut();
        let hulls = hulls.get_or_insert_with(|| Hulls::new(system, rules, monadic, budget));
        while let Some(lemmas) = hulls.next(system)? {
            if lemmas[system.goal()].contains(&Lit::FALSE) {
                return Ok(Some(Finding::Safe(lemmas)));
            }
            *known.borrow_mut() = lemmas;
        }
        Ok(None)
    };
    let mut plain = None;
    let backwards = move |budget: &Budget| {
        let system = &mut **system.borrow_mut();
        Ok(Some(plain.get_or_insert_with(|| Search::new(system, rules, style(Style::Projected), budget)).run(system)?))
    };
    let mut informed: Option<(Search, Lemmas)> = None;
    let backwards_informed = move |budget: &Budget| {
        let system = &mut **system.borrow_mut();
        let (search, seen) =
            informed.get_or_insert_with(|| (Search::new(system, rules, style(Style::Summed), budget), Vec::new()));
        if *seen != *known.borrow() {
            seen.clone_from(&known.borrow());
            search.assume(system, seen);
        }
        Ok(Some(search.run(system)?))
    };
    let mut unrolling = None;
    let unrolled = move |budget: &Budget| {
        let system = &mut **system.borrow_mut();
        let unrolling = match &mut unrolling {
            Some(started) => started,
            None => {
                let rules = with_shortcuts(system, budget)?;
                unrolling.insert(Unrolling::new(system, &rules, budget))
            }
        };
        Ok(unrolling.run(system)?)
    };
    let strategies = vec![
        Strategy::resuming(FIRST_TURN, forwards),
        Strategy::resuming(FIRST_TURN, backwards),
        Strategy::resuming(FIRST_TURN, backwards_informed),
        Strategy::resuming(FIRST_TURN / 2, unrolled),
    ];
    first_success(strategies, budget)?
        .ok_or_else(|| Error::Internal("every search has ended without an answer".to_owned()))
}
