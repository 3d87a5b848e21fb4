//! An explicit separator of languages, which can be run on a word.

use std::collections::HashMap;
use std::sync::Arc;

use num_bigint::BigInt;
use sepcert_formats::model::automaton::{Alphabet, StateId};

use super::formula::Formula;
use super::point::{MissingValue, Point};
use super::word::Letter;
use crate::report::dfa::{ExplicitDfa, accepting, products};

/// A deterministic finite automaton. Its states are numbered from 0, and a missing transition rejects.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Dfa {
    /// The number of states.
    pub states: usize,
    /// The state in which every run starts.
    pub initial: usize,
    /// The states that accept, in ascending order.
    pub accepting: Vec<usize>,
    /// The transitions. Those from one state have no letter in common.
    pub transitions: Vec<Transition>,
    /// For rational subsets, which vectors go with the words that end in each accepting state.
    pub products: Option<Vec<Product>>,
    /// Whether it is known that no DFA with fewer states would do. Unlike the rest, this is not certified.
    pub smallest: bool,
}

/// A transition on the letters from `first` to `last`. Only codes make a range of more than one letter.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transition {
    /// The state before.
    pub from: usize,
    /// The first letter of the range.
    pub first: Letter,
    /// The last letter of the range.
    pub last: Letter,
    /// The state after.
    pub to: usize,
}

/// The words that end in some states of a [`Dfa`], each with any vector that satisfies a formula.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Product {
    /// The states.
    pub accepting: Vec<usize>,
    /// A monadic formula on the vector.
    pub formula: Formula,
}

impl Dfa {
    pub(super) fn of(explicit: &ExplicitDfa) -> Dfa {
        let ExplicitDfa { dfa, alphabet, .. } = explicit;
        let mut transitions = Vec::new();
        for step in &dfa.transitions {
            let (from, to) = (step.from.index(), step.to.index());
            let range = |(first, last)| Transition {
                from,
                first: Letter::of(first, alphabet),
                last: Letter::of(last, alphabet),
                to,
            };
            for &(first, last) in &step.label.0 {
                match alphabet {
                    Alphabet::Codes | Alphabet::Text => transitions.push(range((first, last))),
                    Alphabet::Named(_) => transitions.extend((first..=last).map(|letter| range((letter, letter)))),
                }
            }
        }
        let numbers = |states: Vec<StateId>| Vec::from_iter(states.into_iter().map(StateId::index));
        let products = explicit.has_vectors.then(|| {
            let table = Arc::new(explicit.formulas.clone());
            let product =
                |(target, states)| Product { accepting: numbers(states), formula: Formula::new(table.clone(), target) };
            products(dfa).into_iter().map(product).collect()
        });
        Dfa {
            states: dfa.states.len(),
            initial: dfa.initial.index(),
            accepting: numbers(accepting(dfa)),
            transitions,
            products,
            smallest: explicit.is_smallest,
        }
    }

    /// The state in which `word` ends, unless a transition is missing on the way.
    pub fn run(&self, word: impl IntoIterator<Item = impl Into<Letter>>) -> Option<usize> {
        let mut leaving = HashMap::<usize, Vec<&Transition>>::new();
        self.transitions.iter().for_each(|step| leaving.entry(step.from).or_default().push(step));
        word.into_iter().try_fold(self.initial, |state, letter| {
            let letter = letter.into();
            leaving.get(&state)?.iter().find(|step| step.reads(&letter)).map(|step| step.to)
        })
    }

    /// Whether `word` ends in an accepting state. For rational subsets, use [`Dfa::accepts_with`].
    pub fn accepts(&self, word: impl IntoIterator<Item = impl Into<Letter>>) -> bool {
        self.run(word).is_some_and(|last| self.accepting.contains(&last))
    }

    /// Whether the separator has `word` together with `vector`.
    pub fn accepts_with(
        &self,
        word: impl IntoIterator<Item = impl Into<Letter>>,
        vector: impl IntoIterator<Item = (impl Into<String>, impl Into<BigInt>)>,
    ) -> Result<bool, MissingValue> {
        let Some(last) = self.run(word).filter(|last| self.accepting.contains(last)) else { return Ok(false) };
        let product = self.products.iter().flatten().find(|product| product.accepting.contains(&last));
        product.map_or(Ok(true), |product| product.formula.holds_at(&Point::new(vector)))
    }
}

impl Transition {
    fn reads(&self, letter: &Letter) -> bool {
        match (&self.first, &self.last, letter) {
            (Letter::Code(first), Letter::Code(last), Letter::Named(name)) => {
                name.parse::<char>().is_ok_and(|character| (*first..=*last).contains(&character.into()))
            }
            (first, last, _) => (first..=last).contains(&letter),
        }
    }
}
