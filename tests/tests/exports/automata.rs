//! DFAs in C: on UTF-8, on named letters, on several strings, and with vectors.

use proptest::collection::vec;
use proptest::sample::select;
use sepcert::Question;
use sepcert::evidence::Letter;
use sepcert::report::Code;

use crate::patterns::{pattern, regular, strings};
use crate::program::{Program, integer, letters, text};
use crate::{HOSTILE, explicit, refusal, samples};

#[test]
fn random_patterns_read_utf8() {
    let mut program = Program::default();
    for pattern in samples(pattern(), 25) {
        let solution = regular(&pattern);
        let dfa = solution.evidence().unwrap().dfa.unwrap();
        program.add(&solution);
        for word in strings(60) {
            program.expect(&text(word.as_bytes()), dfa.accepts(word.chars()));
        }
    }
    program.run();
}

#[test]
fn malformed_utf8_is_rejected() {
    let mut program = Program::default();
    program.add(&regular("(?s:.*)"));
    let edges =
        [0, 0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0, 0xC1, 0xC2, 0xDF, 0xE0, 0xED, 0xEF, 0xF0, 0xF4, 0xF5, 0xFF];
    for first in edges {
        for second in edges {
            for length in 2..=4 {
                let bytes = &[first, second, 0xBF, 0x80][..length];
                program.expect(&text(bytes), str::from_utf8(bytes).is_ok());
            }
        }
    }
    program.run();
}

#[test]
fn hostile_letters_are_different_letters() {
    let step = |(position, name): (usize, &&str)| format!("(\"p\", {name:?}, [{position}], \"p\")");
    let transitions = Vec::from_iter(HOSTILE.iter().enumerate().map(step)).join(", ");
    let automaton =
        format!(r#"Parikh(counters: ["n"], initial: "p", transitions: [{transitions}], accept: {{"p": "n % 3 = 0"}})"#);
    let solution = explicit(Question::Regular, &*automaton);
    let mut program = Program::default();
    program.add(&solution);
    for word in samples(vec(select([&HOSTILE[..], &["", "in", "zz"]].concat()), 0..4), 300) {
        let total = word.iter().map(|letter| HOSTILE.iter().position(|name| name == letter)).sum::<Option<usize>>();
        program.expect(&letters(&word), total.is_some_and(|total| total % 3 == 0));
    }
    program.run();
    assert!(refusal(&solution, Code::Regex).contains("is not one character"));
    let with_zero = explicit(Question::Regular, &*automaton.replace("linux", "\\0"));
    assert!(refusal(&with_zero, Code::C).contains("zero byte"));
}

#[test]
fn the_joint_is_not_the_character_with_its_code() {
    let solution = explicit(
        Question::Regular,
        "counter int n;
         automaton first { init s; s -> s [97, 98] { n += 1 }; accepting s; };
         automaton second { init s; s -> s [98, 65535] { n += 1 }; accepting s; };
         constraint n <= 3;",
    );
    let dfa = solution.evidence().unwrap().dfa.unwrap();
    let mut program = Program::default();
    program.add(&solution);
    for parts in samples(vec(vec(select(vec!['a', 'b', 'b', '\u{FFFF}', '\u{10000}']), 0..3), 1..4), 300) {
        let bytes = Vec::from_iter(parts.iter().map(|part| String::from_iter(part).into_bytes())).join(&0xFF);
        let code = |&character: &char| Letter::Code(if character > '\u{FFFF}' { u32::MAX } else { character.into() });
        let word =
            Vec::from_iter(parts.iter().map(|part| Vec::from_iter(part.iter().map(code)))).join(&Letter::Code(65536));
        program.expect(&text(&bytes), dfa.accepts(word));
    }
    program.run();
    assert!(refusal(&solution, Code::Regex).contains("several strings"));
}

#[test]
fn a_rational_subset_takes_a_word_and_a_vector() {
    let solution =
        explicit(Question::Separate, &*include_str!("../../../examples/lengths.ron").replace("\"x\"", "\"state\""));
    let dfa = solution.evidence().unwrap().dfa.unwrap();
    let mut program = Program::default();
    program.add(&solution);
    for word in [&[][..], &["a"], &["a", "a"], &["a", "b"]] {
        for value in [i64::MIN, -3, -2, 0, 1, 2, 3, i64::MAX] {
            let expected = dfa.accepts_with(word.iter().copied(), [("state", value)]).unwrap();
            program.expect(&[letters(word), vec![integer(value)]].concat(), expected);
        }
    }
    program.run();
    assert!(refusal(&solution, Code::Regex).contains("tests numbers"));
}
