//! Letters, and the pattern of words that shows languages to be inseparable.

use std::fmt;

use num_bigint::BigInt;
use sepcert_check::Flaw;
use sepcert_formats::Answer;
use sepcert_formats::model::answer as stored;
use sepcert_formats::model::automaton::Alphabet;

use crate::report::{automata, word};

/// A letter of a word. Where a word is asked for, a `char` or a name of one character also stands for its code.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Letter {
    /// A letter of an automaton from RON or from [`build`](crate::build).
    Named(String),
    /// A code point of a string. In a Catra file it is a character code, or 65536 between the words of two groups.
    Code(u32),
}

impl Letter {
    pub(super) fn of(letter: u32, alphabet: &Alphabet) -> Letter {
        match alphabet {
            Alphabet::Named(names) => Letter::Named(names[letter as usize].clone()),
            Alphabet::Codes | Alphabet::Text => Letter::Code(letter),
        }
    }
}

impl From<&str> for Letter {
    fn from(name: &str) -> Letter {
        Letter::Named(name.to_owned())
    }
}

impl From<char> for Letter {
    fn from(character: char) -> Letter {
        Letter::Named(character.into())
    }
}

/// The name, or the code in decimal.
impl fmt::Display for Letter {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Letter::Named(name) => name.fmt(f),
            Letter::Code(code) => code.fmt(f),
        }
    }
}

/// Some letters or states, repeated `exponent + k * rate` times.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Factor<T = Letter> {
    /// What is repeated. There is at least one item.
    pub items: Vec<T>,
    /// The fixed number of repeats. It may be negative if the rates are positive.
    pub exponent: BigInt,
    /// One rate for each side. They are all positive, or all 0.
    pub rates: Vec<BigInt>,
}

fn named<T>(factors: Vec<word::Factor>, name: impl Fn(u32) -> T) -> Vec<Factor<T>> {
    let factor = |word::Factor { letters, exponent, rates }| Factor {
        items: letters.into_iter().map(&name).collect(),
        exponent: exponent.big().into_owned(),
        rates: rates.iter().map(|rate| rate.big().into_owned()).collect(),
    };
    factors.into_iter().map(factor).collect()
}

/// How one automaton reads its part of a [`CycleWord`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Run {
    /// What the reports call the automaton.
    pub automaton: String,
    /// The name of its initial state.
    pub initial: String,
    /// The names of the states that it enters from there.
    pub path: Vec<Factor<String>>,
}

/// One pattern of words, such as `a^k b^k` on the left and `a^k b^2k` on the right. For all large `k`,
/// each side has the word at its own rates. For a language that is not empty, all rates are 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CycleWord {
    /// The factors, in the order of the word.
    pub factors: Vec<Factor>,
    /// The run of each automaton on that word.
    pub runs: Vec<Run>,
    /// The word as a string, if its letters are characters, nothing is pumped, and it has at most a million of them.
    /// For a script it is the value of the one `String` constant, and there is none if the script has several.
    pub text: Option<String>,
    /// The `String` constants of a script that is not empty, each with its value. A surrogate is replaced by U+FFFD.
    pub strings: Vec<(String, String)>,
}

impl CycleWord {
    pub(super) fn of(answer: &Answer, word: &stored::CycleWord, alphabet: &Alphabet) -> Result<CycleWord, Flaw> {
        let run = |automata::Run { title, automaton, entered, .. }| Run {
            automaton: title,
            initial: automaton.states[automaton.initial.index()].clone(),
            path: named(entered, |state| automaton.states[state as usize].clone()),
        };
        let runs = automata::runs(word, &automata::of(answer)?).into_iter().map(run).collect();
        let factors = word::factors(word);
        let letters = word::spelled(&factors, word::LONGEST_TEXT).filter(|_| *alphabet == Alphabet::Text);
        let text = letters.and_then(|letters| letters.into_iter().map(char::from_u32).collect());
        Ok(CycleWord {
            factors: named(factors, |letter| Letter::of(letter, alphabet)),
            runs,
            text,
            strings: Vec::new(),
        })
    }

    /// Takes the word apart into the `strings` of a script.
    pub(super) fn name(&mut self, strings: Vec<(String, Vec<u32>)>) {
        if !strings.is_empty() {
            let only = strings.first().filter(|_| strings.len() == 1);
            self.text = only.and_then(|(_, word)| word.iter().copied().map(char::from_u32).collect());
        }
        let character = |letter| char::from_u32(letter).unwrap_or(char::REPLACEMENT_CHARACTER);
        self.strings =
            strings.into_iter().map(|(name, word)| (name, word.into_iter().map(character).collect())).collect();
    }

    /// The letters of the word of one side for this `k`, one by one, since the word may be very long.
    /// There are none if there is no such side, or if a factor would be repeated a negative number
    /// of times or more than `usize::MAX`.
    pub fn letters(&self, side: usize, k: impl Into<BigInt>) -> Option<impl Iterator<Item = Letter>> {
        let k = k.into();
        let repeats = |factor: &Factor| usize::try_from(&factor.exponent + &k * factor.rates.get(side)?).ok();
        let powers = self.factors.iter().map(|factor| Some(std::iter::repeat_n(&factor.items, repeats(factor)?)));
        Some(powers.collect::<Option<Vec<_>>>()?.into_iter().flatten().flatten().cloned())
    }
}
