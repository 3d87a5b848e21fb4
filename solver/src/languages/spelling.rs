//! From a word to its evidence: a run of each automaton, and values with which their counters satisfy the formulas.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use sepcert_check::collision::Query;
use sepcert_check::language::Automata;
use sepcert_check::sides::Sides;
use sepcert_formats::model::answer::{CycleWord, Move, Ray, Rays, Runs, Vector};
use sepcert_formats::model::automaton::{Alphabet, Automaton, Letter};
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::nodes::Lit;

use crate::limits::{Budget, Error};
use crate::sets::{Decision, decide};

/// The evidence that all languages accept the word with these `parts`, one for each group. There is none if the first
/// runs that are found miss a target. No counter may be shared.
pub fn spelled(automata: &Automata, parts: &[Vec<Letter>], budget: &Budget) -> Result<Option<CycleWord>, Error> {
    let mut accepted = Vec::from_iter(automata.languages.iter().map(|language| vec![language.constraint]));
    let mut totals = vec![Vector::new(); accepted.len()];
    let mut runs = Vec::new();
    for (group, part) in parts.iter().enumerate() {
        runs.push(Vec::new());
        for (language, automaton) in automata.group(group) {
            let Some(run) = run(automaton, part, budget)? else { return Ok(None) };
            let end = run.last().map_or(automaton.initial, |&last| automaton.transitions[last].to);
            accepted[language].push(automaton.target(end));
            for (counter, amount) in run.iter().flat_map(|&position| &automaton.transitions[position].update) {
                *totals[language].entry(*counter).or_default() += amount.clone();
            }
            runs[group].push((automaton, run));
        }
    }
    let mut targets = Rays::default();
    for ((language, conjuncts), mut totals) in automata.languages.iter().zip(accepted).zip(totals) {
        for &counter in &language.counters {
            totals.entry(counter).or_default();
        }
        let Some(ray) = point(automata.formulas.clone(), conjuncts, totals, budget)? else { return Ok(None) };
        targets.sides.push(ray);
    }
    let (moves, skeleton) = moves(parts, &runs);
    let flows = vec![Vec::new(); targets.sides.len()];
    Ok(Some(CycleWord {
        runs: Runs::Each,
        moves,
        skeleton,
        cycles: Vec::new(),
        bi_cancelable: Vec::new(),
        flows,
        targets,
    }))
}

/// A point at which all `conjuncts` hold and the `fixed` variables have their values.
pub fn point(
    mut formulas: Formulas,
    conjuncts: Vec<Lit>,
    fixed: Vector,
    budget: &Budget,
) -> Result<Option<Ray>, Error> {
    let (holds, mut ray) = (formulas.nodes.and(conjuncts), Ray::default());
    if holds != Lit::TRUE {
        let equations = fixed.iter().map(|(&var, value)| formulas.nodes.equal(&var.into(), &value.clone().into()));
        let conjuncts = equations.chain([holds]).collect();
        let all = formulas.nodes.and(conjuncts);
        let sides = Sides::plain(formulas, vec![all]);
        let query = Query::unobserved(&sides)?;
        let Decision::Inseparable(found) = decide(&query, budget)? else { return Ok(None) };
        ray = found.certificate(&sides.formulas, &query.copies, &[holds]).sides.swap_remove(0);
    }
    ray.locals.extend(fixed.into_iter().filter(|(_, value)| !value.is_zero()));
    Ok(Some(ray))
}

/// The transitions of a run on `word` to a state that may accept, by depth-first search.
fn run(automaton: &Automaton, word: &[Letter], budget: &Budget) -> Result<Option<Vec<usize>>, Error> {
    let outgoing = automaton.outgoing();
    let may_return = automaton.nondeterminism().is_some();
    let mut seen = FxHashSet::default();
    // For each state of the path: how many letters are read, and how many of its transitions have been tried.
    let mut path = vec![(automaton.initial, 0, 0)];
    while let Some((state, read, tried)) = path.last_mut() {
        if *read == word.len() && automaton.target(*state) != Lit::FALSE {
            path.pop();
            return Ok(Some(path.into_iter().map(|(state, _, tried)| outgoing[state.index()][tried - 1]).collect()));
        }
        let Some(&position) = outgoing[state.index()].get(*tried) else {
            budget.spend(4 + *tried as u64)?;
            path.pop();
            continue;
        };
        *tried += 1;
        let step = &automaton.transitions[position];
        let reads = word.get(*read).is_some_and(|&letter| step.label.contains(letter));
        let next = (step.to, *read + usize::from(reads));
        if (reads || step.label.is_silent()) && (!may_return || seen.insert(next)) {
            path.push((next.0, next.1, 0));
        }
    }
    Ok(None)
}

/// The distinct moves of the `runs` of each group on its part, and the order in which they are taken.
fn moves(parts: &[Vec<Letter>], runs: &[Vec<(&Automaton, Vec<usize>)>]) -> (Vec<Move>, Vec<usize>) {
    let (mut moves, mut skeleton) = (IndexSet::<Move, FxBuildHasher>::default(), Vec::new());
    let mut take = |group, letter, transitions| skeleton.push(moves.insert_full(Move { group, letter, transitions }).0);
    for (group, (part, runs)) in parts.iter().zip(runs).enumerate() {
        let mut rests = Vec::from_iter(runs.iter().map(|(_, run)| run.iter().copied().peekable()));
        for letter in part.iter().copied().map(Some).chain([None]) {
            for (member, (automaton, _)) in runs.iter().enumerate() {
                while let Some(silent) = rests[member].next_if(|&next| automaton.transitions[next].label.is_silent()) {
                    take(group, None, (0..runs.len()).map(|other| (other == member).then_some(silent)).collect());
                }
            }
            if letter.is_some() {
                take(group, letter, rests.iter_mut().map(Iterator::next).collect());
            }
        }
        if group + 1 < parts.len() {
            take(group, Some(Alphabet::JOINT), Vec::new());
        }
    }
    (moves.into_iter().collect(), skeleton)
}
