//! Witnesses for languages: one pattern of cycles, which each side accepts at its own rates.
//!
//! A finite automaton that reads a cycle often enough is in a loop. With `k` a large multiple of
//! all such loops' lengths, the readings end in one state, so it does not tell the sides apart.

use std::collections::BTreeMap;

use sepcert_formats::model::answer::{Cycle, CycleWord, Move, Vector};
use sepcert_formats::model::automaton::{Automaton, StateId, Transition};
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::{Int, Problem, Question};

use crate::checks::rays::{self, entry};
use crate::flaw::{Cause, Flaw, count, ensure, exists};
use crate::limits::{Meter, words};
use crate::query::language::{Automata, CounterAutomaton};
use crate::query::sides::Sides;

/// Accepts `word` if it shows that the languages are inseparable, or that the one has a word.
pub fn check(word: &CycleWord, question: Question, problem: &Problem, work: &mut Meter) -> Result<(), Flaw> {
    let Automata { formulas, sides, .. } = Automata::new(question, problem)?;
    count("flows", sides.len(), word.flows.len())?;
    count("rays", sides.len(), word.targets.sides.len())?;
    for Move { transitions, .. } in &word.moves {
        count("transitions of a move", sides.len(), transitions.len())?;
    }
    let mut previous = 0;
    for (position, Cycle { after, exponent, rates, .. }) in word.cycles.iter().enumerate() {
        ensure!((previous..=word.skeleton.len()).contains(after), Cause::CycleOrder(position));
        previous = *after;
        count("rates", sides.len(), rates.len())?;
        if rates.iter().all(Int::is_zero) {
            ensure!(!exponent.is_negative(), Cause::Exponent(position));
        } else {
            ensure!(sides.len() > 1, Cause::NotPoint);
            ensure!(rates.iter().all(Int::is_positive), Cause::Rates(position));
        }
    }
    let read = |(side, automaton)| check_reading(word, side, automaton, work).map_err(|cause| cause.on_side(side));
    let targets = sides.iter().enumerate().map(read).collect::<Result<_, _>>()?;
    rays::check(&word.targets, &Sides::plain(formulas, targets), work)
}

/// Accepts one side's reading if it is a run whose counters follow that side's ray. Returns the
/// target of its last state.
fn check_reading(word: &CycleWord, side: usize, given: &CounterAutomaton, work: &mut Meter) -> Result<Lit, Flaw> {
    let taken = transitions(word, side, &given.automaton)?;
    let follow = |state: StateId, &step: &usize| match taken.get(step) {
        None => Err(Flaw::from(Cause::Missing("move", step))),
        Some(None) => Ok(state),
        Some(Some(transition)) if transition.from == state => Ok(transition.to),
        Some(Some(_)) => Err(Cause::Broken(step).into()),
    };
    let widest = word.cycles.iter().map(|cycle| words(&cycle.exponent).max(words(&cycle.rates[side]))).max();
    Meter::size("the size of a sum").spend((taken.len() + given.counters.len()) as u64 * widest.unwrap_or(1))?;
    // How often each move is taken: `fixed + k * flow` times.
    let (mut fixed, mut flow) = (BTreeMap::<usize, Int>::new(), BTreeMap::<usize, Int>::new());
    let mut states = vec![given.automaton.initial];
    for step in &word.skeleton {
        states.push(follow(states[states.len() - 1], step)?);
        *fixed.entry(*step).or_default() += Int::ONE;
    }
    for (position, cycle) in word.cycles.iter().enumerate() {
        let start = states[cycle.after];
        ensure!(cycle.moves.iter().try_fold(start, follow)? == start, Cause::NotClosed(position));
        for &step in &cycle.moves {
            work.add_product(fixed.entry(step).or_default(), &cycle.exponent, &Int::ONE)?;
            work.add_product(flow.entry(step).or_default(), &cycle.rates[side], &Int::ONE)?;
        }
    }
    flow.retain(|_, times| times.is_positive());
    ensure!(flow.keys().eq(&word.bi_cancelable), Cause::BiCancelable);
    ensure!(flow.values().eq(&word.flows[side]), Cause::Flow);

    let (mut origin, mut direction) = (Vector::new(), Vector::new());
    for (totals, times) in [(&mut origin, fixed), (&mut direction, flow)] {
        for (step, times) in times {
            for (counter, amount) in taken[step].iter().flat_map(|transition| &transition.update) {
                work.add_product(totals.entry(*counter).or_default(), &times, amount)?;
            }
        }
    }
    let ray = &word.targets.sides[side];
    for &var in &given.counters {
        let same_origin = *entry(&origin, var) == entry(&word.targets.origin, var) + entry(&ray.locals, var);
        ensure!(same_origin && entry(&direction, var) == entry(&ray.direction, var), Cause::Counter(var.index()));
    }
    Ok(given.automaton.target(states[word.skeleton.len()]))
}

/// The transition that one side takes in each move, which must read just the move's letter.
fn transitions<'a>(
    word: &CycleWord,
    side: usize,
    automaton: &'a Automaton,
) -> Result<Vec<Option<&'a Transition>>, Flaw> {
    let mut taken = Vec::new();
    for (position, Move { letter, transitions }) in word.moves.iter().enumerate() {
        if let Some(transition) = transitions[side] {
            exists("transition", transition, automaton.transitions.len())?;
        }
        let transition = transitions[side].map(|transition| &automaton.transitions[transition]);
        let reads = match letter {
            Some(letter) => transition.is_some_and(|transition| transition.label.contains(*letter)),
            None => transition.is_none_or(|transition| transition.label.is_silent()),
        };
        ensure!(reads, Cause::Letter(position));
        taken.push(transition);
    }
    Ok(taken)
}
