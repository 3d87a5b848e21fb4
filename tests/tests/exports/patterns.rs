//! Exported patterns match what their DFA accepts, and are short where a person would write a short one.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use regex::Regex;
use sepcert::report::Code;
use sepcert::{Question, Solution, Verdict};
use sepcert_tests::ask::verdict;

use crate::{explicit, refusal, samples};

pub fn pattern() -> impl Strategy<Value = String> {
    let leaves = vec!["a", "a", "b", "ab", "", "[ab]", "[^a]", ".", r"\-", r"[\]\^\\]", r"[\x00-\-]", "[é\u{10000}]"];
    let repeats = vec!["*", "+", "?", "{2}", "{1,3}", "{2,}"];
    select(leaves).prop_map(str::to_owned).prop_recursive(4, 10, 3, move |inner| {
        prop_oneof![
            vec(inner.clone(), 2..4).prop_map(|parts| parts.concat()),
            vec(inner.clone(), 2..4).prop_map(|parts| format!("({})", parts.join("|"))),
            (inner, select(repeats.clone())).prop_map(|(part, times)| format!("({part}){times}")),
        ]
    })
}

pub fn strings(count: usize) -> Vec<String> {
    let character =
        prop_oneof![3 => select(vec!['a', 'b']), 1 => select(Vec::from_iter("-]^\\\n\0é€\u{10000}".chars()))];
    samples(vec(character, 0..6).prop_map(String::from_iter), count)
}

pub fn regular(pattern: &str) -> Solution {
    explicit(Question::Regular, &*format!("Regex(pattern: {pattern:?})"))
}

fn exported(solution: &Solution) -> String {
    solution.code(Code::Regex).unwrap().strip_suffix('\n').unwrap().to_owned()
}

#[test]
fn a_random_pattern_comes_back_with_the_same_language() {
    let words = strings(200);
    for pattern in samples(pattern(), 150) {
        let solution = regular(&pattern);
        let dfa = solution.evidence().unwrap().dfa.unwrap();
        if solution.code(Code::Regex).is_err() {
            assert!(dfa.states > 12, "{pattern} is refused");
            continue;
        }
        let exported = exported(&solution);
        let whole = Regex::new(&format!(r"\A(?:{exported})\z")).unwrap();
        for word in &words {
            assert_eq!(whole.is_match(word), dfa.accepts(word.chars()), "{pattern} became {exported}, on {word:?}");
        }
        if exported.len() < 200 {
            let [one, other] = [&pattern, &exported].map(|text| format!("Regex(pattern: {text:?})"));
            let difference = format!(
                "Union([Intersection([{one}, Complement({other})]), Intersection([{other}, Complement({one})])])"
            );
            assert_eq!(verdict(Question::Empty, &*difference), Verdict::Empty, "{pattern} became {exported}");
        }
    }
}

#[test]
fn a_plain_pattern_comes_back_as_it_is() {
    for pattern in [
        "(?:)",
        r"[^\s\S]",
        r"[^\n]{0,2000}",
        "(?:ab){500}",
        "hello[ ]world",
        r"[a-z]{1,64}@[a-z]+\.com",
        r"[0-9]{1,3}(?:\.[0-9]{1,3}){3}",
        r"[-+]?[0-9]+(?:\.[0-9]*)?(?:[Ee][-+]?[0-9]+)?",
    ] {
        assert_eq!(exported(&regular(pattern)), pattern);
    }
}

#[test]
fn letters_of_one_character_are_those_characters() {
    let transitions = r#"[("p", "*", [], "p"), ("p", "]", [], "p"), ("p", "\n", [], "q"), ("q", "é", [], "r")]"#;
    let solution =
        explicit(Question::Regular, &*format!(r#"Vass(initial: "p", target: "r", transitions: {transitions})"#));
    assert_eq!(exported(&solution), r"[*\]]*\n\xE9");
}

#[test]
fn a_very_long_pattern_is_refused() {
    assert!(refusal(&regular("[ab]*a[ab]{7}"), Code::Regex).contains("over 100000 characters"));
}
