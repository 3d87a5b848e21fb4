//! Whether an automaton has two accepting runs on one word.
//!
//! Two runs are followed side by side, each by what it does next. The automaton is ambiguous if they can part and later
//! both stop.

use foldhash::fast::RandomState;
use indexmap::IndexMap;

use crate::model::automaton::{Automaton, Letter, StateId};
use crate::model::derivatives::TooLarge;
use crate::model::nodes::Lit;

/// The most pairs of choices that are looked at.
const MAX_PAIRS: u64 = 8_000_000;

/// Two different runs on one word, both to states that have a target other than `false`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ambiguity {
    pub word: Vec<Letter>,
    /// The positions of their transitions.
    pub runs: [Vec<usize>; 2],
}

/// What a run does next: it takes the transition at this position, or it stops.
type Choice = Option<usize>;

/// The choices of two runs, and whether these have parted, now or earlier.
type Rivals = ([Choice; 2], bool);

impl Automaton {
    /// Two accepting runs on one word, if there are any. Equal transitions count as one.
    pub fn ambiguity(&self) -> Result<Option<Ambiguity>, TooLarge> {
        if self.nondeterminism().is_none() {
            return Ok(None);
        }
        let outgoing = self.outgoing();
        let choices = |state: StateId| {
            let stop = (self.target(state) != Lit::FALSE).then_some(None);
            Vec::from_iter(stop.into_iter().chain(outgoing[state.index()].iter().copied().map(Some)))
        };
        let transition = |choice: Choice| choice.map(|position| &self.transitions[position]);
        // Each pair, with the position of the one before it.
        let mut pairs = IndexMap::<Rivals, Option<usize>, RandomState>::default();
        let mut options = Some(([choices(self.initial), choices(self.initial)], false));
        let mut work = 0;
        for position in 0_usize.. {
            if let Some(([firsts, seconds], parted)) = options {
                work += (firsts.len() * seconds.len()) as u64;
                if work > MAX_PAIRS {
                    return Err(TooLarge("the work of comparing the runs of an automaton", MAX_PAIRS));
                }
                for pair in firsts.iter().flat_map(|&first| seconds.iter().map(move |&second| [first, second])) {
                    let parted = parted || transition(pair[0]) != transition(pair[1]);
                    pairs.entry((pair, parted)).or_insert(position.checked_sub(1));
                }
            }
            let Some((&(pair, parted), _)) = pairs.get_index(position) else { break };
            let next = match pair.map(transition) {
                [None, None] if parted => return Ok(Some(self.runs_to(position, &pairs))),
                [Some(same), _] if !parted => Some([choices(same.to), choices(same.to)]),
                [Some(first), _] if first.label.is_silent() => Some([choices(first.to), vec![pair[1]]]),
                [_, Some(second)] if second.label.is_silent() => Some([vec![pair[0]], choices(second.to)]),
                [Some(first), Some(second)] => {
                    first.label.meet(&second.label).map(|_| [choices(first.to), choices(second.to)])
                }
                _ => None,
            };
            options = next.map(|next| (next, parted));
        }
        Ok(None)
    }

    /// The runs that lead to the pair at `position`.
    fn runs_to(&self, position: usize, pairs: &IndexMap<Rivals, Option<usize>, RandomState>) -> Ambiguity {
        let path = Vec::from_iter(std::iter::successors(pairs[position], |&earlier| pairs[earlier]));
        let mut found = Ambiguity { word: Vec::new(), runs: Default::default() };
        for (&(pair, parted), _) in path.into_iter().rev().filter_map(|position| pairs.get_index(position)) {
            let labels = pair.map(|choice| choice.map(|position| &self.transitions[position].label));
            let alone = labels.iter().position(|label| label.is_some_and(|label| label.is_silent())).filter(|_| parted);
            for side in (0..2).filter(|&side| alone.is_none_or(|only| only == side)) {
                found.runs[side].extend(pair[side]);
            }
            if let [Some(first), Some(second)] = labels {
                found.word.extend(first.meet(second).map(|common| common.0[0].0));
            }
        }
        found
    }
}
