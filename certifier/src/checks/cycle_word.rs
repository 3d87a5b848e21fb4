//! Witnesses for languages: one pattern of cycles, which each side accepts at its own rates.
//!
//! A finite automaton that reads a cycle often enough is in a loop. With `k` a large multiple of
//! all such loops' lengths, the readings end in one state, so it does not tell the sides apart.

use std::collections::BTreeMap;

use sepcert_formats::Int;
use sepcert_formats::model::answer::{Cycle, CycleWord, Move, Runs, Vector};
use sepcert_formats::model::automaton::{Automaton, StateId};
use sepcert_formats::model::nodes::Lit;

use crate::checks::rays::{self, entry};
use crate::checks::well_formed::deterministic;
use crate::flaw::{Cause, Flaw, count, ensure, exists};
use crate::limits::{MAX_WORK, Meter, words};
use crate::query::language::Automata;
use crate::query::sides::Sides;

/// The automata of a group, each with the position of its language.
type Group<'a> = Vec<(usize, &'a Automaton)>;

/// Accepts `word` if it shows that the languages are inseparable, or that the one has a word.
pub fn check(word: &CycleWord, automata: Automata, work: &mut Meter) -> Result<(), Flaw> {
    let targets = targets(word, automata, work)?;
    rays::check(&word.targets, &targets, work)
}

/// The sides in which the rays of an accepted `word` lie.
pub fn targets_alone(word: &CycleWord, automata: Automata) -> Result<Sides, Flaw> {
    targets(word, automata, &mut Meter::new("the work of checking", MAX_WORK))
}

/// Accepts `word` as far as it is a run of every automaton whose counters follow its rays. Returns the
/// sides that those rays still have to lie in.
fn targets(word: &CycleWord, automata: Automata, work: &mut Meter) -> Result<Sides, Flaw> {
    if word.runs == Runs::Product && automata.negated {
        // Only then is the flattened complement no larger than the true one.
        automata.languages[0].automata().try_for_each(deterministic)?;
    }
    let mut automata = if word.runs == Runs::Product { automata.flattened()? } else { automata };
    let (sides, group_count) = (automata.sides(), automata.group_count().ok_or(Cause::GroupCounts)?);
    let groups = Vec::from_iter((0..group_count).map(|group| automata.group(group)));
    count("flows", sides.len(), word.flows.len())?;
    count("rays", sides.len(), word.targets.sides.len())?;
    check_cycles(word, sides.len())?;
    for (position, step) in word.moves.iter().enumerate() {
        exists("group", step.group, groups.len())?;
        check_move(step, position, &groups[step.group])?;
    }
    let mut accepted = Vec::from_iter(automata.languages.iter().map(|language| vec![language.constraint]));
    for (language, target) in walk(word, &groups, work)? {
        accepted[language].push(target);
    }
    for (side, &(language, _)) in sides.iter().enumerate() {
        check_counters(word, side, language, &groups, &automata, work).map_err(|cause| cause.on_side(side))?;
    }
    let nodes = &mut automata.formulas.nodes;
    let holds = sides.iter().map(|&(language, negated)| nodes.and(accepted[language].clone()).negated_if(negated));
    let holds = holds.collect();
    Ok(Sides::plain(automata.formulas, holds))
}

fn check_cycles(word: &CycleWord, sides: usize) -> Result<(), Flaw> {
    let mut previous = 0;
    for (position, Cycle { after, exponent, rates, .. }) in word.cycles.iter().enumerate() {
        ensure!((previous..=word.skeleton.len()).contains(after), Cause::CycleOrder(position));
        previous = *after;
        count("rates", sides, rates.len())?;
        if rates.iter().all(Int::is_zero) {
            ensure!(!exponent.is_negative(), Cause::Exponent(position));
        } else {
            ensure!(sides > 1, Cause::NotPoint);
            ensure!(rates.iter().all(Int::is_positive), Cause::Rates(position));
        }
    }
    Ok(())
}

/// Accepts a joint, and a move in which every automaton of the group reads just the move's letter.
fn check_move(step: &Move, position: usize, group: &Group) -> Result<(), Flaw> {
    if step.is_joint() {
        return Ok(());
    }
    count("transitions of a move", group.len(), step.transitions.len())?;
    for (&transition, &(language, automaton)) in step.transitions.iter().zip(group) {
        if let Some(transition) = transition {
            exists("transition", transition, automaton.transitions.len()).map_err(|flaw| flaw.on_side(language))?;
        }
        let label = transition.map(|transition| &automaton.transitions[transition].label);
        let reads = match step.letter {
            Some(letter) => label.is_some_and(|label| label.contains(letter)),
            None => label.is_none_or(|label| label.is_silent()),
        };
        ensure!(reads, Flaw::from(Cause::Letter(position)).on_side(language));
    }
    Ok(())
}

/// Follows the skeleton through all groups, and each cycle back to where it starts. Returns the
/// target of every automaton's last state, with the position of its language.
fn walk(word: &CycleWord, groups: &[Group], work: &mut Meter) -> Result<Vec<(usize, Lit)>, Flaw> {
    let (mut skeleton, mut cycles) = (word.skeleton.iter(), word.cycles.iter().enumerate().peekable());
    let mut targets = Vec::new();
    for (number, group) in groups.iter().enumerate() {
        let mut states = Vec::from_iter(group.iter().map(|(_, automaton)| automaton.initial));
        let is_last = number + 1 == groups.len();
        let is_joint = |index: usize| word.moves.get(index).is_some_and(|step| step.is_joint() && step.group == number);
        loop {
            let taken = word.skeleton.len() - skeleton.len();
            while let Some((position, cycle)) = cycles.next_if(|(_, cycle)| cycle.after == taken) {
                let around = follow(word, &cycle.moves, (number, group), &states, work)?;
                if let Some(open) = (0..group.len()).find(|&member| around[member] != states[member]) {
                    return Err(Flaw::from(Cause::NotClosed(position)).on_side(group[open].0));
                }
            }
            match skeleton.next() {
                None if is_last => break,
                None => return Err(Cause::EndsEarly(number).into()),
                Some(&index) if is_joint(index) && !is_last => break,
                Some(&index) => states = follow(word, &[index], (number, group), &states, work)?,
            }
        }
        targets.extend(group.iter().zip(states).map(|(&(language, automaton), end)| (language, automaton.target(end))));
    }
    Ok(targets)
}

/// Where the moves at the positions in `path` lead the automata of a group, which has this `number`.
fn follow(
    word: &CycleWord,
    path: &[usize],
    (number, group): (usize, &Group),
    start: &[StateId],
    work: &mut Meter,
) -> Result<Vec<StateId>, Flaw> {
    work.spend(group.len() as u64 * path.len().max(1) as u64)?;
    let mut states = start.to_vec();
    for &index in path {
        let step = word.moves.get(index).ok_or(Cause::Missing("move", index))?;
        ensure!(step.group == number && !step.is_joint(), Cause::OtherGroup(index));
        for ((state, transition), &(language, automaton)) in states.iter_mut().zip(&step.transitions).zip(group) {
            let Some(transition) = transition.map(|position| &automaton.transitions[position]) else { continue };
            ensure!(transition.from == *state, Flaw::from(Cause::Broken(index)).on_side(language));
            *state = transition.to;
        }
    }
    Ok(states)
}

/// Accepts the reading of `side` if its flow is as stated, and the counters of its `language` follow its ray.
fn check_counters(
    word: &CycleWord,
    side: usize,
    language: usize,
    groups: &[Group],
    automata: &Automata,
    work: &mut Meter,
) -> Result<(), Flaw> {
    let counters = &automata.languages[language].counters;
    let widest = word.cycles.iter().map(|cycle| words(&cycle.exponent).max(words(&cycle.rates[side]))).max();
    Meter::size("the size of a sum").spend((word.moves.len() + counters.len()) as u64 * widest.unwrap_or(1))?;
    // How often each move is taken: `fixed + k * flow` times.
    let (mut fixed, mut flow) = (BTreeMap::<usize, Int>::new(), BTreeMap::<usize, Int>::new());
    for &step in &word.skeleton {
        *fixed.entry(step).or_default() += Int::ONE;
    }
    for cycle in &word.cycles {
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
            let Move { group, transitions, .. } = &word.moves[step];
            let own = transitions.iter().zip(&groups[*group]).filter(|(_, (owner, _))| *owner == language);
            let taken = own.filter_map(|(&position, (_, automaton))| Some(&automaton.transitions[position?]));
            for (counter, amount) in taken.flat_map(|transition| &transition.update) {
                work.add_product(totals.entry(*counter).or_default(), &times, amount)?;
            }
        }
    }
    let ray = &word.targets.sides[side];
    for &var in counters {
        let same_origin = *entry(&origin, var) == entry(&word.targets.origin, var) + entry(&ray.locals, var);
        ensure!(same_origin && entry(&direction, var) == entry(&ray.direction, var), Cause::Counter(var.index()));
    }
    Ok(())
}
