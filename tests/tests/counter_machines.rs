//! Counter machines against their simulation, and regularity beyond deterministic automata.

use proptest::prelude::*;
use sepcert::{Question, Solution, Verdict};
use sepcert_tests::ask::{answer, verdict};
use sepcert_tests::commands::Scratch;
use sepcert_tests::random::machines::machine;
use sepcert_tests::random::patterns::words;
use sepcert_tests::random::seeded;

proptest! {
    #![proptest_config(seeded(60))]

    /// One query covers all short words that the machine rejects, and a few more each try one that it accepts.
    #[test]
    fn a_machine_has_the_words_of_its_simulation(machine in machine()) {
        let (accepted, rejected): (Vec<_>, Vec<_>) = words(&['a', 'b'], 5).into_iter().partition(|word| machine.accepts(word));
        let within = |words: &[String]| format!("Intersection([{machine:?}, Regex(pattern: {:?})])", words.join("|"));
        if !rejected.is_empty() {
            let found = Solution::check(answer(Question::Empty, &*within(&rejected))).unwrap().evidence().unwrap().word;
            prop_assert_eq!(found.map(|word| word.text), None);
        }
        for word in accepted.chunks(1).rev().step_by(accepted.len() / 4 + 1) {
            prop_assert_eq!(verdict(Question::Empty, &*within(word)), Verdict::Nonempty, "{:?}", word);
        }
    }
}

/// `a^n b^n`, with this field for `reversals`, and the guard `rising` on each `a`.
fn blocks(reversals: &str, rising: &str) -> String {
    format!(
        r#"Counters(counters: ["c"], {reversals} initial: "p", accept: {{"f": "true"}}, transitions: [
            ("p", "a", "{rising}", [1], "p"), ("p", "", "true", [0], "q"), ("q", "b", "c > 0", [-1], "q"), ("q", "", "c = 0", [0], "f")])"#
    )
}

#[test]
fn a_machine_with_one_path_for_each_word_has_a_complement() {
    assert_eq!(verdict(Question::Regular, &*blocks("reversals: 1,", "true")), Verdict::NotRegular);
    assert_eq!(verdict(Question::Regular, &*blocks("reversals: 0,", "true")), Verdict::Regular);
    assert_eq!(verdict(Question::Regular, &*blocks("reversals: 1,", "c < 1000000")), Verdict::Regular);
    assert_eq!(verdict(Question::Regular, &*blocks("", "c < 50")), Verdict::Regular);
    let missing =
        |small, large| format!("Intersection([{}, Complement({})])", blocks("", small), blocks("reversals: 1,", large));
    assert_eq!(verdict(Question::Empty, &*missing("c < 5", "c < 5")), Verdict::Empty);
    assert_eq!(verdict(Question::Empty, &*missing("c < 6", "c < 5")), Verdict::Nonempty);
}

#[test]
fn what_is_not_decided_is_refused() {
    let scratch = Scratch::default();
    for (question, text, expected) in [
        ("empty", blocks("", "true"), "bound how often a counter turns with `reversals`"),
        ("empty", blocks("reversals: 1,", "c % 2 = 0"), "each atom of a guard compares one counter with a constant"),
        (
            "empty",
            r#"Parikh(counters: ["a"], initial: "p", transitions: [], accept: {"p": Semilinear(variables: ["b"], union: [])})"#.to_owned(),
            "`b` is not a counter",
        ),
        ("regular", r#"Rational(variables: [], initial: "p", transitions: [], accept: ["p"])"#.to_owned(), "takes `separate` and `empty`"),
        ("decompose", r#"Rational(variables: [], initial: "p", transitions: [], accept: ["p"])"#.to_owned(), "takes `separate` and `empty`"),
    ] {
        scratch.write("side.ron", text);
        let outcome = scratch.run(&format!("sepcert {question} side.ron"));
        assert!(outcome.status == Some(2) && outcome.stderr.contains(expected), "{outcome:?}");
    }
}
