//! Searches the product of automata and expressions on the fly, for a common word or a closed set.
//!
//! The state that seems nearest to accepting is taken first. One that another covers is dropped, so under a complement
//! only an antichain is kept (De Wulf, Doyen, Henzinger and Raskin, 2006).
//!
//! Two searches take turns. One has all members from the start, since any of them may cut the product short. The other
//! starts with none and adds a member only when that rejects its word, since a few often have no word in common.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use sepcert_formats::model::automaton::{Automaton, Letter};
use sepcert_formats::model::derivatives::{Derivatives, TooLarge};
use sepcert_formats::model::expression::{ClosedSet, Derivative, DerivativeId, Expression};
use sepcert_formats::model::tuples::{covers, key, successors};
use sepcert_formats::model::unfolding::matches;

use super::letters::readable;
use crate::limits::{Budget, Error, too_large};

/// The most that one search keeps, in parts of states. Each state counts for `ENTRY` more.
const MAX_SIZE: usize = 60_000_000;
const ENTRY: usize = 16;
/// The distance of a derivative that matches nothing.
const FAR: u64 = 1 << 40;

#[doc(hidden)]
impl From<TooLarge> for Error {
    fn from(limit: TooLarge) -> Error {
        too_large(limit.to_string())
    }
}

pub enum Found {
    Word(Vec<Letter>),
    /// Its members are positions among the starts, and its group is 0.
    Closed(ClosedSet),
}

/// The derivatives, with what the searches want to know of them.
pub struct Space<'a> {
    pub derivatives: Derivatives<'a>,
    /// The classes of letters, each with its most readable letter. The best come first.
    letters: Vec<(u32, Letter)>,
    /// About how many letters it takes to match each expression, each state of an automaton, and each derivative.
    expressions: Vec<u64>,
    states: FxHashMap<usize, Vec<u64>>,
    distances: Vec<u64>,
}

impl<'a> Space<'a> {
    pub fn new(derivatives: Derivatives<'a>, expressions: &[Expression]) -> Space<'a> {
        let readable = |(class, letters)| Some((class, readable(letters)?));
        let mut letters = Vec::from_iter((0..).zip(derivatives.classes()).filter_map(readable));
        letters.sort_by_key(|&(_, letter)| {
            let character = char::from_u32(letter).unwrap_or('\0');
            (!character.is_ascii_lowercase(), !character.is_ascii_graphic(), character != ' ')
        });
        let mut known = Vec::<u64>::new();
        for expression in expressions {
            let parts = expression.parts().into_iter().map(|part| known[part.0]);
            known.push(FAR.min(match expression {
                Expression::EmptyWord | Expression::Complement(_) => 0,
                Expression::Letters(_) => 1,
                Expression::Concat(..) | Expression::Intersection(_) => parts.fold(0, u64::saturating_add),
                Expression::Union(_) => parts.min().unwrap_or(FAR),
                Expression::Repeat(part, least, _) => known[part.0].saturating_mul(*least),
                Expression::Automaton(automaton) => distances(automaton)[automaton.initial.index()],
            }));
        }
        Space { derivatives, letters, expressions: known, states: FxHashMap::default(), distances: Vec::new() }
    }

    /// A word that all `starts` match, or a proof that there is none.
    pub fn search(&mut self, starts: &[DerivativeId], budget: &Budget) -> Result<Found, Error> {
        let mut needed = Vec::new();
        for (member, &start) in starts.iter().enumerate() {
            needed.extend((!self.matches_all(start)?).then_some(member));
        }
        let mut searches = vec![Search::new(self, starts, needed.clone(), 0)];
        if needed.len() > 2 {
            searches.push(Search::new(self, starts, Vec::new(), 0));
        }
        loop {
            let turn = (0..searches.len()).min_by_key(|&turn| searches[turn].work).unwrap_or(0);
            let word = match searches[turn].advance(self, budget) {
                Ok(None) => continue,
                Ok(Some(Found::Word(word))) if searches[turn].members.len() < needed.len() => word,
                Ok(Some(found)) => return Ok(found),
                Err(_) if searches.len() > 1 && searches[turn].size > MAX_SIZE => {
                    searches.remove(turn);
                    continue;
                }
                Err(error) => return Err(error),
            };
            let Search { mut members, mut work, .. } = searches.remove(turn);
            work += (needed.len() * word.len()) as u64;
            let others = needed.iter().copied().filter(|member| !members.contains(member));
            let Some(rejecting) = self.first_to_reject(&word, others.map(|member| (member, starts[member])))? else {
                return Ok(Found::Word(word));
            };
            members.push(rejecting);
            if members.len() < needed.len() || searches.is_empty() {
                searches.push(Search::new(self, starts, members, work));
            }
        }
    }

    /// Whether `derivative` plainly matches every word, like an automaton that only counts.
    fn matches_all(&mut self, derivative: DerivativeId) -> Result<bool, TooLarge> {
        let loops = self.derivatives.steps(derivative)?.iter().filter(|step| step.1 == derivative).count();
        Ok(self.derivatives.accepts(derivative) && loops == self.letters.len())
    }

    fn first_to_reject(
        &mut self,
        word: &[Letter],
        members: impl Iterator<Item = (usize, DerivativeId)>,
    ) -> Result<Option<usize>, TooLarge> {
        for (member, start) in members {
            if !matches(&mut self.derivatives, start, word)? {
                return Ok(Some(member));
            }
        }
        Ok(None)
    }

    fn distance(&mut self, state: &[DerivativeId]) -> u64 {
        for id in (self.distances.len()..self.derivatives.count()).map(|id| DerivativeId(id as u32)) {
            let derivative = &self.derivatives[id];
            let parts = derivative.parts().into_iter().map(|part| self.distances[part.index()]);
            let distance = match *derivative {
                Derivative::Done | Derivative::All | Derivative::NoneOf(_) => 0,
                Derivative::Expression(expression) => self.expressions[expression.0],
                Derivative::Repeat(part, least, _) => self.expressions[part.0].saturating_mul(least),
                Derivative::State(number, state) => {
                    let of_all = || self.derivatives.automaton(number).map(distances).unwrap_or_default();
                    self.states.entry(number).or_insert_with(of_all)[state.index()]
                }
                Derivative::Concat(..) | Derivative::Both(..) => parts.sum(),
                Derivative::AnyOf(_) => parts.min().unwrap_or(FAR),
            };
            self.distances.push(if self.derivatives.accepts(id) { 0 } else { distance.clamp(1, FAR) });
        }
        state.iter().map(|part| self.distances[part.index()]).fold(0, u64::saturating_add)
    }
}

/// For each state, the fewest transitions to one that has a target.
fn distances(automaton: &Automaton) -> Vec<u64> {
    let mut sources = vec![Vec::new(); automaton.states.len()];
    automaton.transitions.iter().for_each(|step| sources[step.to.index()].push(step.from));
    let mut distances = vec![FAR; sources.len()];
    let mut pending = VecDeque::from_iter(automaton.accept.keys().map(|&state| (state, 0)));
    while let Some((state, distance)) = pending.pop_front() {
        if distance < distances[state.index()] {
            distances[state.index()] = distance;
            pending.extend(sources[state.index()].iter().map(|&source| (source, distance + 1)));
        }
    }
    distances
}

/// How a state was reached, and whether another covers it.
struct Visit {
    parent: u32,
    letter: Letter,
    is_covered: bool,
}

/// The search of the product of some members.
struct Search {
    members: Vec<usize>,
    states: IndexSet<Box<[DerivativeId]>, FxBuildHasher>,
    visits: Vec<Visit>,
    /// The states with a complement that no other covers, by their keys.
    antichains: FxHashMap<Vec<Option<DerivativeId>>, Vec<u32>>,
    pending: BinaryHeap<Reverse<(u64, u32)>>,
    work: u64,
    size: usize,
}

impl Search {
    fn new(space: &mut Space, starts: &[DerivativeId], members: Vec<usize>, work: u64) -> Search {
        let start = Vec::from_iter(members.iter().map(|&member| starts[member]));
        let (states, visits, antichains, pending) = Default::default();
        let mut search = Search { members, states, visits, antichains, pending, work, size: 0 };
        search.reach(space, &start, Visit { parent: 0, letter: 0, is_covered: false });
        search
    }

    /// Takes one state, and says so if that ends the search.
    fn advance(&mut self, space: &mut Space, budget: &Budget) -> Result<Option<Found>, Error> {
        let Some(Reverse((distance, parent))) = self.pending.pop() else {
            return Ok(Some(Found::Closed(self.closed_set(&space.derivatives))));
        };
        if distance == 0 {
            return Ok(Some(Found::Word(self.word_to(parent))));
        }
        if self.visits[parent as usize].is_covered {
            return Ok(None);
        }
        let (mut charged, before) = (self.work, space.derivatives.work());
        let steps = self.states[parent as usize].iter().map(|&part| space.derivatives.steps(part));
        let steps = steps.collect::<Result<Vec<_>, _>>()?;
        self.work += (steps.len() + space.letters.len()) as u64 + (space.derivatives.work() - before) / 8;
        for position in 0..space.letters.len() {
            let (class, letter) = space.letters[position];
            successors(&steps, class, |next| {
                self.reach(space, next, Visit { parent, letter, is_covered: false });
                if self.size > MAX_SIZE {
                    return Err(too_large(format!(
                        "the size of a product of automata is past the limit of {MAX_SIZE}"
                    )));
                }
                // One state may have very many successors.
                if self.work > charged + 100_000 {
                    budget.spend(self.work - std::mem::replace(&mut charged, self.work))?;
                }
                Ok(())
            })?;
        }
        budget.spend(self.work - charged)?;
        Ok(None)
    }

    /// Adds `state`, unless it is known or covered.
    fn reach(&mut self, space: &mut Space, state: &[DerivativeId], mut visit: Visit) {
        self.work += 1 + state.len() as u64;
        if self.states.contains(state) {
            return;
        }
        let (position, derivatives) = (self.states.len() as u32, &space.derivatives);
        if state.iter().any(|&part| matches!(derivatives[part], Derivative::All | Derivative::NoneOf(_))) {
            let antichain = self.antichains.entry(key(derivatives, state)).or_default();
            self.work += (antichain.len() * state.len()) as u64;
            self.size += 2 * state.len();
            visit.is_covered = antichain.iter().any(|&other| covers(derivatives, &self.states[other as usize], state));
            if !visit.is_covered {
                let is_smaller = |other: &mut u32| covers(derivatives, state, &self.states[*other as usize]);
                antichain.extract_if(.., is_smaller).for_each(|other| self.visits[other as usize].is_covered = true);
                antichain.push(position);
            }
        }
        if !visit.is_covered {
            self.pending.push(Reverse((space.distance(state), position)));
        }
        self.size += ENTRY + state.len();
        self.states.insert(state.into());
        self.visits.push(visit);
    }

    fn word_to(&self, mut position: u32) -> Vec<Letter> {
        let mut word = Vec::new();
        while position > 0 {
            word.push(self.visits[position as usize].letter);
            position = self.visits[position as usize].parent;
        }
        word.reverse();
        word
    }

    /// The states that no other covers, with just the derivatives that they are made of.
    fn closed_set(&self, derivatives: &Derivatives) -> ClosedSet {
        let kept =
            || self.states.iter().zip(&self.visits).filter(|(_, visit)| !visit.is_covered).map(|(state, _)| state);
        let mut is_used = vec![false; derivatives.count()];
        kept().flatten().for_each(|part| is_used[part.index()] = true);
        let all = (0..derivatives.count() as u32).map(DerivativeId);
        for id in all.clone().rev() {
            if is_used[id.index()] {
                derivatives[id].parts().into_iter().for_each(|part| is_used[part.index()] = true);
            }
        }
        let (mut images, mut listed) = (Vec::new(), Vec::new());
        for id in all {
            images.push(DerivativeId(listed.len() as u32));
            listed.extend(is_used[id.index()].then(|| derivatives[id].renamed(|part| images[part.index()])));
        }
        let states = kept().map(|state| state.iter().map(|part| images[part.index()]).collect()).collect();
        ClosedSet { group: 0, members: self.members.clone(), derivatives: listed, states }
    }
}
