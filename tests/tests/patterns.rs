//! Regular expressions and their Boolean combinations, against the `regex` crate and by example.

use proptest::prelude::*;
use sepcert::{Question, Solution, Verdict};
use sepcert_formats::model::automaton::Letter;
use sepcert_formats::model::unfolding::{Mismatch, decided};
use sepcert_tests::ask::{Input, answer, verdict};
use sepcert_tests::commands::Scratch;
use sepcert_tests::random::automata::Pair;
use sepcert_tests::random::patterns::{CHARACTERS, Language, language, pattern, words};
use sepcert_tests::random::seeded;

#[path = "../../certifier/tests/certifier/keep.rs"]
mod keep;

/// The verdict, and the word of its evidence if that is one string.
fn decide(question: Question, input: &(impl Input + ?Sized)) -> (Verdict, Option<String>) {
    let answer = answer(question, input);
    keep::keep(&answer.to_ron());
    let verdict = answer.verdict;
    (verdict, Solution::check(answer).unwrap().evidence().unwrap().word.and_then(|word| word.text))
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_pattern_matches_what_the_regex_crate_matches(pattern in pattern()) {
        let language = Language::regex(&pattern, 0);
        let problem = language.problem(Question::Empty);
        for word in words(&CHARACTERS, 3) {
            let matched = decided(&problem, &Vec::from_iter(word.chars().map(Letter::from)));
            prop_assert_eq!(!matches!(matched, Err(Mismatch::Test(_))), language.has(&word), "{:?}", word);
        }
    }

    #[test]
    fn a_combination_is_empty_or_has_its_word(language in language(3)) {
        match decide(Question::Empty, &language) {
            (Verdict::Empty, _) => prop_assert!(!words(&CHARACTERS, 4).iter().any(|word| language.has(word))),
            (_, word) => prop_assert!(language.has(&word.unwrap())),
        }
    }

    #[test]
    fn a_combination_has_just_its_words(language in language(3), word in proptest::sample::select(words(&CHARACTERS[..3], 4))) {
        let both = Language::Intersection(vec![language.clone(), Language::regex(&word, 0)]);
        prop_assert_eq!(decide(Question::Empty, &both).0 == Verdict::Nonempty, language.has(&word));
    }

    #[test]
    fn a_language_is_regular_just_if_it_is_separable_from_its_complement(language in language(1)) {
        let pair = Pair(language.clone(), Language::Complement(language.clone().into()));
        let (separated, common) = decide(Question::Separate, &pair);
        prop_assert_eq!(common, None);
        prop_assert_eq!(decide(Question::Regular, &language).0 == Verdict::Regular, separated == Verdict::Separable);
    }
}

fn regex(pattern: &str) -> String {
    format!("Regex(pattern: {pattern:?})")
}

fn includes(large: &str, small: &str) -> bool {
    verdict(Question::Empty, &*format!("Intersection([{}, Complement({})])", regex(small), regex(large)))
        == Verdict::Empty
}

#[test]
fn patterns_follow_the_rules_of_unicode() {
    assert!(includes(r"\w+", "[a-zé]+") && !includes("[0-9]", r"\d") && includes("[0-9]", r"(?-u:\d)"));
    assert!(includes("(?i)k", "\u{212A}") && !includes(".", r"\n") && includes("^(?s:.)$", r"\x{10FFFF}"));
    // No string has a surrogate, so these are all.
    assert!(includes(r"[\x{0}-\x{D7FF}\x{E000}-\x{10FFFF}]*", "(?s).*"));
    assert_eq!(verdict(Question::Empty, &*format!("Complement({})", regex(r"[^a]*|(?s:.*a.*)"))), Verdict::Empty);
}

#[test]
fn a_long_repeat_of_a_class_costs_its_digits() {
    assert!(includes(".{0,2000000000}", "[a-z]{1000000000}") && !includes(".{0,10000}", "a{10001}"));
    assert_eq!(verdict(Question::Regular, &*regex(".{0,10000}")), Verdict::Regular);
    let pair = format!("Pair(left: {}, right: {})", regex(".{0,10000}"), regex(".{10001,}"));
    assert_eq!(verdict(Question::Separate, &*pair), Verdict::Separable);
}

#[test]
fn a_product_without_counters_meets_no_limit_on_edges() {
    let chain = |length: usize, last| {
        let steps = Vec::from_iter((0..length).map(|state| format!(r#"("{state}", "a", [], "{}")"#, state + 1)));
        format!(r#"Vass(initial: "0", target: "{last}", transitions: [{}])"#, steps.join(","))
    };
    let [long, shorter] = [chain(25_000, 25_000), chain(25_000, 24_999)];
    assert_eq!(verdict(Question::Empty, &*format!("Intersection([{long}, {long}])")), Verdict::Nonempty);
    assert_eq!(verdict(Question::Separate, &*format!("Pair(left: {long}, right: {shorter})")), Verdict::Separable);
    assert_eq!(verdict(Question::Regular, &*long), Verdict::Regular);
}

#[test]
fn a_complement_is_searched_without_its_automaton() {
    assert!(!includes("[ab]*a[ab]{100}", "[ab]{200}"));
    assert!(includes("[ab]*a[ab]{100}", "[ab]*aa[ab]{99}"));
}

#[test]
fn a_complement_is_over_the_named_letters_without_a_pattern() {
    let any = r#"Vass(initial: "p", target: "p", transitions: [("p", "a", [], "p"), ("p", "go", [], "p")])"#;
    assert_eq!(verdict(Question::Empty, &*format!("Complement({any})")), Verdict::Empty);
    let single = any.replace("go", "b");
    let beside = format!("Intersection([Complement({single}), {}])", regex(".*"));
    assert_eq!(verdict(Question::Empty, &*beside), Verdict::Nonempty);
}

#[test]
fn the_command_takes_patterns() {
    let scratch = Scratch::default();
    assert_eq!(
        scratch.output("sepcert separate --regex 'a+b' 'ab+' -o r.ron"),
        "inseparable\nBoth sides accept:\n  \"ab\"\n"
    );
    assert!(scratch.output("sepcert explain r.ron").contains("This word is in both"));
    let statement = scratch.output("sepcert-check r.ron --statement --regex --problem 'a+b' 'ab+'");
    assert!(
        statement.contains("the word matches /a+b/") && statement.contains("the word matches /ab+/"),
        "{statement}"
    );
    assert_eq!(scratch.run("sepcert-check r.ron --regex --problem 'a+b' 'ab*'").status, Some(1));
    let json: serde_json::Value =
        serde_json::from_str(&scratch.output("sepcert empty --regex 'é\\n{2}' --json")).unwrap();
    assert_eq!(json["text"], "é\n\n");
    assert!(scratch.output("sepcert separate --regex 'a+b' 'ab+c' --explicit").contains("DFA of"));
    assert_eq!(scratch.output("sepcert empty --regex ''"), "nonempty\nIt accepts:\n  \"\"\n");
}

#[test]
fn a_bad_pattern_is_refused_at_its_place() {
    let scratch = Scratch::default();
    for (pattern, column, cause) in [
        ("ab(?=c)", 3, "look-around"),
        (r"(a)\1", 4, "backreferences"),
        (r"a\bc", 2, "word boundary"),
        ("a^b", 2, "not at the start"),
        ("(a$)+", 3, "not at the end"),
        ("é[a", 2, "unclosed character class"),
        (r"\p{Nothing}", 1, "Unicode property not found"),
    ] {
        let outcome = scratch.run(&format!("sepcert empty --regex '{pattern}'"));
        let place = format!("<pattern 1>:1:{column}\n");
        assert!(
            outcome.status == Some(2) && outcome.stderr.contains(cause) && outcome.stderr.contains(&place),
            "{outcome:?}"
        );
    }
    let ambiguous = r#"Vass(initial: "p", target: "p", transitions: [("p", "a", [1], "p"), ("p", "a", [-1], "p")])"#;
    for (text, expected) in [
        (r#"Regex(pattern: "\\d\\b")"#.to_owned(), "side.ron:1:20"),
        (r#"Regex(pattern: "a*", counts: {"n": "aa"})"#.to_owned(), "`aa` is not a class of characters"),
        (r#"Regex(pattern: "a*", counts: {"length": "a"})"#.to_owned(), "is the name of another count"),
        (
            format!("Union([{}, {}])", regex("a"), ambiguous.replace("\"a\"", "\"ab\"")),
            "the letter `ab` is not one character",
        ),
        (
            format!("Complement({ambiguous})"),
            "`a` has the runs `p -> p` and `p -> p`, which part here\n  --> side.ron:1:80",
        ),
    ] {
        scratch.write("side.ron", text);
        let outcome = scratch.run("sepcert empty side.ron");
        assert!(outcome.status == Some(2) && outcome.stderr.contains(expected), "{outcome:?}");
    }
}

#[test]
fn an_explosion_ends_with_the_name_of_the_limit() {
    let outcome = Scratch::default().run("sepcert regular --regex '[ab]*a([ab]{9}){9}'");
    assert!(outcome.status == Some(3) && outcome.stdout.contains("is past the limit of"), "{outcome:?}");
}
