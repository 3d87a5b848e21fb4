//! Builds a DFA from the cells of the sides, and then makes it smaller.
//!
//! Once the cells are fine enough, the automata that they give have no word in common. The DFA of either one is then a
//! separator, and so may be that of a part of a side, such as its length alone. Those are the candidates.

use sepcert_formats::model::answer::Explicit;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::{Int, Question};

use super::cells::Cells;
use super::demands::Demands;
use super::dfa::Transitions;
use super::flattened::{CounterAutomaton, Flattened};
use super::gauges::{Precision, Tests};
use super::merging::{Choice, merged};
use super::nfa::Nfa;
use super::smallest::Smallest;
use super::task::Task;
use crate::limits::{Budget, Error, unless_limited};

/// The reach is multiplied by this from one try to the next.
const GROWTH: i64 = 4;
/// The most automata that are tried by themselves, and the most sums of each.
const MOST_PARTS: usize = 8;
/// The greatest modulus that is tried in the place of the certificate's.
const MOST_MODULUS: i64 = 200;
/// The moves of the short runs that may show a DFA to be the smallest.
const SHORT_MOVES: usize = 500;
/// The ticks for one candidate, beyond a multiple of those that the cells took.
const CANDIDATE: u64 = 3_000_000;
/// The ticks for merging the states of one candidate in one way.
const MERGING: u64 = 2_000_000;
/// The ticks for each way to make a DFA smaller.
const IMPROVING: u64 = 25_000_000;

/// Sides without counters that have no word in common.
pub struct Apart {
    precision: Precision,
    sides: Vec<Nfa>,
    /// Whether they have exactly the words of the problem's sides.
    is_exact: bool,
    /// Consistent DFAs, each with the demands on it.
    candidates: Vec<(Transitions, Demands)>,
}

/// What a precision has shown.
enum Outcome {
    Apart(Box<Apart>),
    /// The sides have a common word, and a longer reach might help or not.
    Overlap {
        is_cut: bool,
    },
}

/// Tries ever longer reaches with one `modulus`, until the sides are apart or the reach is no longer the cause.
pub fn apart(task: &Task, precision: &mut Precision, budget: &Budget) -> Result<Option<Apart>, Error> {
    loop {
        match attempt(task, precision, budget)? {
            Outcome::Apart(apart) => return Ok(Some(*apart)),
            Outcome::Overlap { is_cut: false } => return Ok(None),
            Outcome::Overlap { is_cut: true } => precision.reach = &precision.reach * Int::from(GROWTH),
        }
    }
}

fn attempt(task: &Task, precision: &Precision, budget: &Budget) -> Result<Outcome, Error> {
    let spent = budget.spent();
    let Flattened { formulas, sides: automata, omitted, .. } = &task.flattened;
    let mut sides = Vec::new();
    let mut is_cut = false;
    for (side, tests) in automata.iter().zip(&task.tests) {
        let (nfa, cut) = without_counters(task, side, formulas, tests, precision, budget)?;
        sides.push(nfa);
        is_cut |= cut;
    }
    // The class of a vector is that of its cell only if no threshold is missing.
    if is_cut && !task.separator.is_empty() {
        return Ok(Outcome::Overlap { is_cut });
    }
    let allowance = CANDIDATE + 8 * (budget.spent() - spent);
    let is_exact =
        !is_cut && omitted.is_empty() && precision.only.is_none() && task.tests.iter().all(|tests| !tests.is_partial);
    let mut apart = Apart { precision: precision.clone(), sides, is_exact, candidates: Vec::new() };
    let own_sides = if task.question == Question::Regular { 0..1 } else { 0..2 };
    for (side, limit) in own_sides.clone().map(|side| (side, allowance)).chain(own_sides.map(|side| (side, u64::MAX))) {
        let is_wanted = apart.candidates.is_empty() || limit != u64::MAX;
        let determinized = || apart.sides[side].determinized(task.letters.count(), &budget.limited_to(limit));
        let Some(next) = unless_limited(is_wanted.then(determinized).transpose())?.flatten() else { continue };
        if !apart.offer(next, budget)? && task.separator.is_empty() {
            return Ok(Outcome::Overlap { is_cut });
        }
    }
    budget.check()?;
    Ok(if apart.candidates.is_empty() { Outcome::Overlap { is_cut } } else { Outcome::Apart(apart.into()) })
}

/// An automaton that has all words of `side`, and whether the reach has made it have more.
fn without_counters(
    task: &Task,
    side: &CounterAutomaton,
    formulas: &Formulas,
    tests: &Tests,
    precision: &Precision,
    budget: &Budget,
) -> Result<(Nfa, bool), Error> {
    let cells = Cells::explore(side, tests.scales(&side.automaton, precision), budget)?;
    let accepting = cells.accepting(side, formulas, budget)?.into_iter().zip(&cells.vertices);
    let classes = accepting.map(|(accepts, vertex)| accepts.then(|| task.class(&vertex.counters))).collect();
    let moves = cells.vertices.into_iter().map(|vertex| vertex.moves).collect();
    Ok((Nfa::new(moves, classes, &side.automaton, &task.letters), cells.is_cut))
}

impl Apart {
    /// Keeps a DFA if it is consistent, and says so.
    fn offer(&mut self, next: Transitions, budget: &Budget) -> Result<bool, Error> {
        if self.candidates.iter().any(|(known, _)| *known == next) {
            return Ok(true);
        }
        let Ok(demands) = Demands::on(&next, &self.sides, budget)? else { return Ok(false) };
        self.candidates.push((next, demands));
        self.candidates.sort_by_key(|(next, _)| next.len());
        Ok(true)
    }

    fn fewest_states(&self) -> usize {
        self.candidates[0].0.len()
    }

    /// The smallest DFA that is found, with its proofs. Past the first one, a limit costs only smallness.
    pub fn into_explicit(mut self, task: &Task, budget: &Budget) -> Result<Explicit, Error> {
        let mut best = self.proved(task, budget)?;
        if task.question == Question::Regular {
            return Ok(Explicit { smallest: true, ..best });
        }
        let mut is_smallest = false;
        for improve in [Apart::lower_modulus, Apart::offer_parts, Apart::merge, Apart::search_exactly] {
            let before = self.fewest_states();
            let improved = budget.attempt(IMPROVING, |budget| improve(&mut self, task, budget)).and_then(|is_final| {
                let smaller = (self.fewest_states() < before).then(|| self.proved(task, budget));
                Ok((is_final == Some(true), smaller.transpose()?))
            });
            match improved {
                Ok((is_final, smaller)) => {
                    best = smaller.unwrap_or(best);
                    is_smallest = is_final;
                }
                Err(Error::Unknown(_)) => break,
                Err(fault) => return Err(fault),
            }
        }
        Ok(Explicit { smallest: is_smallest, ..best })
    }

    fn proved(&self, task: &Task, budget: &Budget) -> Result<Explicit, Error> {
        let (next, demands) = &self.candidates[0];
        let next = &demands.plainest(next);
        let proved =
            task.prove(&task.with_targets(next, demands.ends(next), budget)?, Some(&self.precision), budget)?;
        proved.map_err(|_| Error::Internal("a DFA that the cells allow does not separate".to_owned()))
    }

    /// Starts again with the least modulus that keeps the sides apart, if that takes fewer states.
    fn lower_modulus(&mut self, task: &Task, budget: &Budget) -> Result<bool, Error> {
        let known = self.precision.clone();
        for modulus in (2..=MOST_MODULUS).map(Int::from).take_while(|modulus| *modulus < known.modulus) {
            if let Outcome::Apart(other) = attempt(task, &Precision { modulus, ..known.clone() }, budget)?
                && other.fewest_states() < self.fewest_states()
            {
                *self = *other;
                break;
            }
        }
        Ok(false)
    }

    /// Offers the DFA of each automaton, and of each sum of counters, by itself.
    fn offer_parts(&mut self, task: &Task, budget: &Budget) -> Result<bool, Error> {
        let wholes = (0..2).map(|side| (side, task.flattened.omitted.clone()));
        for (side, omitted) in task.flattened.parts(task.automata).into_iter().take(MOST_PARTS).chain(wholes) {
            let Flattened { formulas, sides, .. } = &Flattened::new(task.automata.clone(), omitted)?;
            let tests = Tests::of(&sides[side], formulas, &task.separator, budget)?;
            let sums = tests.sums().take(MOST_PARTS).cloned().map(Some);
            for only in [Some(Vec::new())].into_iter().chain(sums).chain([None]) {
                let precision = Precision { only, ..self.precision.clone() };
                let budget = &budget.limited_to(CANDIDATE + 2_000 * self.fewest_states() as u64);
                let mut offer = || {
                    let (nfa, _) = without_counters(task, &sides[side], formulas, &tests, &precision, budget)?;
                    let next = nfa.determinized(task.letters.count(), budget)?;
                    Ok(next.len() < 2 * self.fewest_states() && self.offer(next, budget)?)
                };
                unless_limited(offer())?;
            }
            budget.check()?;
        }
        Ok(false)
    }

    /// Merges the states of each candidate, and again as long as that frees others.
    fn merge(&mut self, task: &Task, budget: &Budget) -> Result<bool, Error> {
        let mut open = Vec::from_iter(self.candidates.iter().rev().map(|(next, _)| next.clone()));
        while let Some(next) = open.pop() {
            let position = self.candidates.iter().position(|(known, _)| *known == next).expect("it was offered");
            let demands = &self.candidates[position].1;
            let merge = |choice| merged(demands, task.letters.count(), choice, MERGING, budget);
            let smaller = [merge(Choice::First)?, merge(Choice::Closest)?].into_iter().min_by_key(Vec::len);
            if let Some(smaller) = smaller.filter(|smaller| smaller.len() < next.len()) {
                self.offer(smaller.clone(), budget)?;
                open.push(smaller);
            }
        }
        Ok(false)
    }

    /// Looks for a smaller DFA by CaDiCaL. Says whether it has shown that none is left.
    fn search_exactly(&mut self, task: &Task, budget: &Budget) -> Result<bool, Error> {
        let mut smallest = Smallest::new(task.letters.count());
        if let Some(next) = smallest.separating(&self.sides, self.fewest_states(), budget)? {
            self.offer(next, budget)?;
        }
        let states = self.fewest_states();
        let has_own_words = task.separator.is_empty() && task.flattened.omitted.is_empty();
        if smallest.lower_bound() < states || !has_own_words || self.is_exact {
            return Ok(states == 1 || smallest.lower_bound() >= states && has_own_words);
        }
        // The cells have words that the sides lack. Short runs have none, so what they refute is refuted.
        let mut smallest = Smallest::new(task.letters.count());
        smallest.separating(&task.short_runs(SHORT_MOVES), states, budget)?;
        Ok(smallest.lower_bound() >= states)
    }
}
