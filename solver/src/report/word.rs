//! A cycle word as people read it: letters with exponents, and no silent moves.

use sepcert_formats::model::answer::{Certificate, CycleWord, Move};
use sepcert_formats::model::automaton::{Alphabet, Letter};
use sepcert_formats::model::problem::Subject;
use sepcert_formats::write::pattern::quoted;
use sepcert_formats::{Answer, Int, Question};

use super::letters;
use super::rays::affine;
use super::wording::elided;

/// The most letters of a factor, and the most factors, that are written out.
const MOST_SHOWN: usize = 40;
/// The longest word of characters that is written as a string.
pub const LONGEST_QUOTED: usize = 300;
/// The longest word that the evidence has as a string.
pub const LONGEST_TEXT: usize = 1_000_000;

/// `letters`, repeated `exponent + k * rate` times.
#[derive(Debug, PartialEq)]
pub struct Factor {
    pub letters: Vec<Letter>,
    pub exponent: Int,
    /// One for each side.
    pub rates: Vec<Int>,
}

/// The factors of `word`. None is empty, and neighbours have different letters.
pub fn factors(word: &CycleWord) -> Vec<Factor> {
    factors_by(word, |step| step.letter)
}

/// The factors of `word` if each move wrote the given `letter`, or none.
pub fn factors_by(word: &CycleWord, letter: impl Fn(&Move) -> Option<Letter>) -> Vec<Factor> {
    let letters = |moves: &[usize]| Vec::from_iter(moves.iter().filter_map(|&step| letter(&word.moves[step])));
    let mut cycles = word.cycles.iter().peekable();
    let mut factors = Vec::new();
    for position in 0..=word.skeleton.len() {
        while let Some(cycle) = cycles.next_if(|cycle| cycle.after == position) {
            let (exponent, rates) = (cycle.exponent.clone(), cycle.rates.clone());
            append(&mut factors, primitive(Factor { letters: letters(&cycle.moves), exponent, rates }));
        }
        if let Some(&step) = word.skeleton.get(position) {
            let rates = vec![Int::ZERO; word.flows.len()];
            append(&mut factors, Factor { letters: letters(&[step]), exponent: Int::ONE, rates });
        }
    }
    factors
}

/// Rewrites `(a b a b)^k` as `(a b)^2k`.
fn primitive(mut factor: Factor) -> Factor {
    let (letters, length) = (&factor.letters, factor.letters.len());
    let is_period = |&period: &usize| length % period == 0 && letters[period..] == letters[..length - period];
    if let Some(period) = (1..length).find(is_period) {
        let copies = Int::from((length / period) as i64);
        factor.letters.truncate(period);
        factor.rates.iter_mut().chain([&mut factor.exponent]).for_each(|times| *times = &*times * &copies);
    }
    factor
}

fn append(factors: &mut Vec<Factor>, factor: Factor) {
    if factor.letters.is_empty() || (factor.exponent.is_zero() && factor.rates.iter().all(Int::is_zero)) {
        return;
    }
    match factors.last_mut() {
        Some(last) if last.letters == factor.letters => {
            last.exponent += factor.exponent;
            last.rates.iter_mut().zip(factor.rates).for_each(|(total, rate)| *total += rate);
        }
        _ => factors.push(factor),
    }
}

/// The letters of the one word that `factors` stand for, if nothing is pumped and there are at most so many.
pub fn spelled(factors: &[Factor], most: usize) -> Option<Vec<Letter>> {
    let mut word = Vec::new();
    for factor in factors {
        let times = usize::try_from(factor.exponent.word()?).ok().filter(|_| factor.rates.iter().all(Int::is_zero))?;
        if factor.letters.len().saturating_mul(times) > most - word.len() {
            return None;
        }
        word.extend(factor.letters.repeat(times));
    }
    Some(word)
}

/// The `String` constants of a script that is not empty, with their values unless those have more than `most` letters
/// together. `answer` is as it was stated, not reduced.
pub fn strings(answer: &Answer, most: usize) -> Option<Vec<(String, Vec<Letter>)>> {
    let (
        Question::Empty,
        Subject::Patterns(_, _, descriptions),
        Certificate::CycleWord(word) | Certificate::Word(word),
    ) = (answer.question, &answer.problem.subject, &answer.certificate)
    else {
        return None;
    };
    let letters = spelled(&factors(word), most)?;
    let words = letters.split(|&letter| letter == Alphabet::SEPARATOR).map(<[_]>::to_vec);
    Some(descriptions[0].strings.iter().cloned().zip(words).collect())
}

/// The words of one side, as in `a^k (b c)^(2k+1)`.
pub fn reading(factors: &[Factor], side: usize, alphabet: &Alphabet) -> String {
    if let Some(word) = spelled(factors, LONGEST_QUOTED).filter(|_| *alphabet == Alphabet::Text) {
        quoted(&word)
    } else if factors.is_empty() {
        "the empty word".to_owned()
    } else {
        powers(factors, side, |letter| letters::letter(letter, alphabet))
    }
}

/// The `factors` at the rates of `side`, with each letter called by its `name`.
pub fn powers(factors: &[Factor], side: usize, name: impl Fn(Letter) -> String) -> String {
    let power = |Factor { letters, exponent, rates }: &Factor| {
        let run = |run: &[Letter]| match (name(run[0]), run.len()) {
            (name, 1) => name,
            (name, length) => format!("{name}^{length}"),
        };
        let names = Vec::from_iter(letters.chunk_by(Letter::eq).map(run));
        let base = elided(&names, MOST_SHOWN, " ");
        let times = affine(exponent, &rates[side]);
        let bracketed = |text: String, needed| if needed { format!("({text})") } else { text };
        if times == "1" {
            return base;
        }
        let is_sum = !exponent.is_zero() && !rates[side].is_zero();
        format!("{}^{}", bracketed(base, letters.len() > 1), bracketed(times, is_sum))
    };
    elided(&Vec::from_iter(factors.iter().map(power)), MOST_SHOWN, " ")
}

#[cfg(test)]
mod tests {
    use sepcert_formats::model::answer::{Cycle, Rays, Runs};

    use super::*;

    #[test]
    fn silent_moves_vanish_and_equal_neighbours_merge() {
        let moves = [Some(0), None, Some(1)].map(|letter| Move { group: 0, letter, transitions: Vec::new() });
        let cycle = |after, moves: &[usize], exponent: i64, rates: [i64; 2]| Cycle {
            after,
            moves: moves.to_vec(),
            exponent: exponent.into(),
            rates: rates.map(Int::from).to_vec(),
        };
        let word = CycleWord {
            runs: Runs::Each,
            moves: moves.to_vec(),
            skeleton: vec![0, 1, 2],
            cycles: vec![cycle(1, &[1], 0, [1, 1]), cycle(2, &[0, 0], 0, [1, 2]), cycle(3, &[0, 0, 1, 2], -1, [3, 1])],
            bi_cancelable: Vec::new(),
            flows: vec![Vec::new(); 2],
            targets: Rays::default(),
        };
        let alphabet = Alphabet::Named(vec!["a".to_owned(), "b".to_owned()]);
        assert_eq!(reading(&factors(&word), 0, &alphabet), "a^(2k+1) b (a^2 b)^(3k-1)");
        assert_eq!(reading(&factors(&word), 1, &alphabet), "a^(4k+1) b (a^2 b)^(k-1)");
    }
}
