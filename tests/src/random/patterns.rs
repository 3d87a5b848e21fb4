//! Patterns over a few characters, with lengths and counts, and Boolean combinations of them and of automata.

use std::fmt;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use regex::Regex;

use super::joined;

/// The characters that words are made of. The last two are outside ASCII, and the last outside the first plane.
pub const CHARACTERS: [char; 6] = ['a', 'b', '1', '\n', 'É', '\u{10000}'];

/// A pattern in the syntax of the `regex` crate.
pub fn pattern() -> impl Strategy<Value = String> {
    const LEAVES: [&str; 14] =
        ["a", "b", "1", "ab", "", ".", "(?s:.)", "[ab]", "[^a]", r"\d", r"\w", "(?i:é)", r"\x{10000}", "[a-z&&[^b]]"];
    const REPEATS: [&str; 9] = ["*", "+", "?", "*?", "{2}", "{0}", "{1,2}", "{2,}", "{0,3}"];
    select(&LEAVES[..]).prop_map(str::to_owned).prop_recursive(4, 12, 3, |inner| {
        prop_oneof![
            vec(inner.clone(), 2..4).prop_map(|parts| parts.concat()),
            vec(inner.clone(), 2..4).prop_map(|parts| format!("({})", parts.join("|"))),
            (inner, select(&REPEATS[..])).prop_map(|(part, times)| format!("(?:{part}){times}")),
        ]
    })
}

/// A condition on the length and on the number of digits: its text, and its meaning.
type Condition = (&'static str, fn(usize, usize) -> bool);

const CONDITIONS: [Condition; 5] = [
    ("true", |_, _| true),
    ("length <= 2", |length, _| length <= 2),
    ("length % 2 = 1", |length, _| length % 2 == 1),
    ("digits >= 1", |_, digits| digits >= 1),
    ("2*digits = length", |length, digits| 2 * digits == length),
];

/// A language of strings.
#[derive(Clone)]
pub enum Language {
    /// With the position of its condition.
    Regex(String, Regex, usize),
    /// As many `a` as `b`, and no other character, by a deterministic automaton.
    Balanced,
    /// The same words if they end in `a`, by an automaton that guesses the end.
    BalancedToA,
    /// The words of `a` and `b` that have `ab`, by an ambiguous automaton without counters.
    Factor,
    Union(Vec<Language>),
    Intersection(Vec<Language>),
    Complement(Box<Language>),
}

impl Language {
    pub fn regex(pattern: &str, condition: usize) -> Language {
        let whole = Regex::new(&format!(r"\A(?:{pattern})\z")).expect("the pattern is well formed");
        Language::Regex(pattern.to_owned(), whole, condition)
    }

    pub fn has(&self, word: &str) -> bool {
        let is_plain = word.chars().all(|character| "ab".contains(character));
        match self {
            Language::Regex(_, whole, condition) => {
                let digits = word.chars().filter(char::is_ascii_digit).count();
                whole.is_match(word) && CONDITIONS[*condition].1(word.chars().count(), digits)
            }
            Language::Balanced => is_plain && 2 * word.matches('a').count() == word.len(),
            Language::BalancedToA => Language::Balanced.has(word) && word.ends_with('a'),
            Language::Factor => is_plain && word.contains("ab"),
            Language::Union(parts) => parts.iter().any(|part| part.has(word)),
            Language::Intersection(parts) => parts.iter().all(|part| part.has(word)),
            Language::Complement(part) => !part.has(word),
        }
    }
}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let all = |parts: &[Language]| joined(parts.iter().map(|part| format!("{part:?}")), ", ");
        let counting = r#"("p", "a", [1], "p"), ("p", "b", [-1], "p")"#;
        match self {
            Language::Regex(pattern, _, 0) => write!(f, "Regex(pattern: {pattern:?})"),
            Language::Regex(pattern, _, condition) => {
                let holds = CONDITIONS[*condition].0;
                write!(f, r#"Regex(pattern: {pattern:?}, counts: {{"digits": "[0-9]"}}, holds: "{holds}")"#)
            }
            Language::Balanced => write!(f, r#"Vass(initial: "p", target: "p", transitions: [{counting}])"#),
            Language::BalancedToA => {
                write!(f, r#"Vass(initial: "p", target: "q", transitions: [{counting}, ("p", "a", [1], "q")])"#)
            }
            Language::Factor => f.write_str(
                r#"Vass(initial: "p", target: "s", transitions: [("p", "a", [], "p"), ("p", "b", [], "p"),
                    ("p", "a", [], "q"), ("q", "b", [], "r"), ("r", "", [], "s"), ("s", "a", [], "s"), ("s", "b", [], "s")])"#,
            ),
            Language::Union(parts) => write!(f, "Union([{}])", all(parts)),
            Language::Intersection(parts) => write!(f, "Intersection([{}])", all(parts)),
            Language::Complement(part) => write!(f, "Complement({part:?})"),
        }
    }
}

/// A combination that has at least one pattern, so that its complements are over all strings.
pub fn language(depth: u32) -> impl Strategy<Value = Language> {
    let condition = prop_oneof![Just(0), 0..CONDITIONS.len()];
    let regex = (pattern(), condition).prop_map(|(pattern, condition)| Language::regex(&pattern, condition));
    let automaton = select(vec![Language::Balanced, Language::BalancedToA, Language::Factor]);
    let combined = prop_oneof![4 => regex, 1 => automaton].prop_recursive(depth, 5, 2, |inner| {
        prop_oneof![
            vec(inner.clone(), 2).prop_map(Language::Union),
            vec(inner.clone(), 2).prop_map(Language::Intersection),
            inner.prop_map(|part| Language::Complement(part.into())),
        ]
    });
    combined.prop_map(|language| Language::Intersection(vec![language, Language::regex("(?s:.*)", 0)]))
}

/// All words of at most `longest` of the `characters`.
pub fn words(characters: &[char], longest: usize) -> Vec<String> {
    let longer = |words: &Vec<String>| {
        Some(Vec::from_iter(words.iter().flat_map(|word| characters.iter().map(move |last| format!("{word}{last}")))))
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(longest + 1).flatten().collect()
}
