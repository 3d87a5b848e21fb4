//! DFAs that separate languages, and DFAs with a formula in each state that separate rational subsets.
//!
//! Take "at most 200 letters" against "more than 255". The targets test `n`, so its values up to 256 are worth
//! remembering. With those in its states, each side is a finite automaton. The DFA of the left one has 202 states, and
//! an induction over the same values proves that it separates.
//!
//! Read `flattened` and `dfa` for the inputs and outputs. `gauges` chooses what to remember, `cells` explores that, and
//! `nfa` makes it deterministic, with `minimization`. `demands` tries a DFA on the sides, and `merging` and `smallest`
//! find smaller ones. `task` proves one, by `induction` if it can. `direct` puts these together, and `learning` is for
//! the sides that no cells keep apart.

mod cells;
mod demands;
mod dfa;
mod direct;
mod flattened;
mod gauges;
mod induction;
mod learning;
mod merging;
mod minimization;
mod nfa;
mod smallest;
mod task;

use std::collections::BTreeSet;

use sepcert_check::language::Automata;
use sepcert_formats::model::answer::{Explicit, GroupPlan, Separator};
use sepcert_formats::model::automaton::Automaton;
use sepcert_formats::{Int, Problem, Question};

use self::direct::Apart;
use self::gauges::Precision;
use self::task::Task;
use crate::languages::omitted;
use crate::limits::{Budget, Error, Strategy, first_success, too_large};

/// All automata are looked at, and not only those that the verdict needs, if no side can have more states than this.
const SMALL_PRODUCT: usize = 50_000;
/// The ticks of the first turn of the likeliest precision. The others, and learning, get a part of that.
const FIRST_TURN: u64 = 4_000_000;
/// The most sums of counters that are tried by themselves.
const MOST_SUMS: usize = 4;

enum Found {
    Apart(Box<Apart>),
    Learned(Box<Explicit>),
}

/// A DFA that separates the languages of `problem`, given the `separator` of their counts under `plan`.
pub fn separating(
    question: Question,
    problem: &Problem,
    separator: &Separator,
    plan: &[GroupPlan],
    budget: &Budget,
) -> Result<Explicit, Error> {
    let automata = &Automata::new(question, problem)?;
    let task = |(share, omitted)| Ok((share, Task::new(question, problem, automata, omitted, separator, budget)?));
    let tasks = views(automata, omitted(plan, automata)).into_iter().map(task).collect::<Result<Vec<_>, Error>>()?;
    let (_, needed) = &tasks[0];
    if question == Question::Regular && needed.flattened.sides[0].automaton.nondeterminism().is_some() {
        return Err(too_large("a DFA is proved only against the complement of a deterministic automaton".to_owned()));
    }
    let modulus = separator.values().fold(Int::ONE, |common, seen| common.lcm(&seen.modulus));

    let mut strategies = Vec::new();
    for (part, task) in tasks.iter().rev() {
        for (share, mut precision) in precisions(task, &modulus) {
            let search = move |budget: &Budget| {
                Ok(direct::apart(task, &mut precision, budget)?.map(|apart| (task, Found::Apart(apart.into()))))
            };
            strategies.push(Strategy::restarting(FIRST_TURN / part / share, search));
        }
    }
    let learn = |budget: &Budget| Ok(Some((needed, Found::Learned(learning::learn(needed, budget)?.into()))));
    strategies.push(Strategy::restarting(FIRST_TURN / 2, learn));
    match first_success(strategies, budget)?.ok_or_else(|| too_large("no DFA was found".to_owned()))? {
        (task, Found::Apart(apart)) => apart.into_explicit(task, budget),
        (_, Found::Learned(explicit)) => Ok(*explicit),
    }
}

/// The sets of automata to leave out, each with the number by which its share of the work is divided. The first is the
/// one that the verdict has `spared`. With more automata a DFA may be smaller, and with fewer it is easier to find.
fn views(automata: &Automata, spared: Vec<Vec<usize>>) -> Vec<(u64, Vec<Vec<usize>>)> {
    let groups = Vec::from_iter((0..automata.group_count().unwrap_or(0)).map(|group| automata.group(group)));
    let uncounted = Vec::from_iter(groups.iter().map(|members| {
        let is_uncounted = |&member: &usize| members[member].1.transitions.iter().all(|step| step.update.is_empty());
        Vec::from_iter((0..members.len()).filter(is_uncounted))
    }));
    let states = |group: &Vec<Automaton>| group.iter().fold(1_usize, |all, own| all.saturating_mul(own.states.len()));
    let mut groups = automata.languages.iter().flat_map(|language| &language.groups);
    let is_small = groups.all(|group| states(group) <= SMALL_PRODUCT);

    let mut views = vec![(1, spared.clone())];
    if !automata.negated && uncounted != spared && uncounted.iter().any(|members| !members.is_empty()) {
        views.push((16, uncounted));
    }
    if is_small && !spared.is_empty() {
        views.push((1, Vec::new()));
    }
    views
}

/// The ways to observe the counters, each with the number by which its share of the work is divided.
fn precisions(task: &Task, modulus: &Int) -> Vec<(u64, Precision)> {
    let plain = Precision { reach: Int::from(4), modulus: Int::ONE, has_pairs: false, only: None };
    let sums = BTreeSet::from_iter(task.tests.iter().flat_map(|tests| tests.sums()));
    let mut precisions = vec![(1, plain.clone())];
    if !sums.is_empty() && !modulus.is_one() {
        precisions.push((2, Precision { modulus: modulus.clone(), ..plain.clone() }));
    }
    if sums.len() > 1 {
        let alone =
            |&sum: &&Vec<_>| (16, Precision { only: Some(sum.clone()), modulus: modulus.clone(), ..plain.clone() });
        precisions.extend(sums.iter().take(MOST_SUMS).map(alone));
        precisions.push((8, Precision { has_pairs: true, modulus: modulus.clone(), ..plain }));
    }
    precisions
}
