//! Small languages that are hard for a plain search, or that need more than one deterministic automaton.

use std::fs;

use sepcert::evidence::CycleWord;
use sepcert::{BigInt, Question, Solution, Verdict};
use sepcert_tests::ask::answer;
use sepcert_tests::commands::root;

fn solved(question: Question, name: &str, verdict: Verdict) -> Solution {
    let answer = answer(question, &*fs::read_to_string(root().join("tests/faults").join(name)).unwrap());
    assert_eq!(answer.verdict, verdict, "{name}");
    Solution::check(answer).unwrap()
}

fn word(question: Question, name: &str, verdict: Verdict) -> CycleWord {
    solved(question, name, verdict).evidence().unwrap().word.unwrap()
}

#[test]
fn a_word_of_a_large_product_is_found() {
    let length = |name| word(Question::Empty, name, Verdict::Nonempty).letters(0, 0).unwrap().count();
    assert!(length("many-substrings.par") <= 200);
    assert_eq!(length("coprime-blocks.par"), 7 * 11 * 13 * 17 * 19);
}

#[test]
fn a_cycle_word_has_small_exponents() {
    let factors = word(Question::Regular, "slow-cycle-word.par", Verdict::NotRegular).factors;
    let mut numbers = factors.iter().flat_map(|factor| factor.rates.iter().chain([&factor.exponent]));
    assert!(numbers.all(|number| (BigInt::from(-30)..=BigInt::from(30)).contains(number)), "{factors:?}");
}

#[test]
fn complements_machines_and_semilinear_targets_are_decided() {
    solved(Question::Empty, "complement.ron", Verdict::Empty);
    solved(Question::Separate, "reversals.ron", Verdict::Separable);
    solved(Question::Regular, "unambiguous.ron", Verdict::NotRegular);
    solved(Question::Regular, "semilinear-target.ron", Verdict::NotRegular);
}

#[test]
fn a_common_word_needs_no_pumping() {
    let explanation = solved(Question::Separate, "common-word.ron", Verdict::Inseparable).explanation().unwrap();
    assert!(explanation.contains("This word is in both") && !explanation.contains("Take k"), "{explanation}");
}
