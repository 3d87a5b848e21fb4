//! Catra files.

use sepcert_formats::Question::{Empty, Regular, Separate};
use sepcert_formats::Reading;
use sepcert_formats::model::automaton::Alphabet;

use crate::meaning::*;
use crate::ron_problems::transitions;

#[test]
fn constraints() {
    let table: &[(&str, Truth)] = &[
        ("x < 0 && x = -1 || y = 2", |x, y| x < 0 && (x == -1 || y == 2)),
        ("x < 0 || x = 1 && y = 2 || y = 3", |x, y| x < 0 || x == 1 && (y == 2 || y == 3)),
        ("!(x = 0) && !y >= 1", |x, y| x != 0 && y < 1),
        ("-2x + 3 y - 2*x <= 1", |x, y| 3 * y - 4 * x <= 1),
        ("x != y; constraint x > 0", |x, y| x != y && x > 0),
    ];
    for &(constraint, truth) in table {
        let problem = read(Empty, &[&format!("/* Declared late. */ constraint {constraint}; counter int x, y;")]);
        assert_means(&problem, languages(&problem).1[0].constraint, truth, constraint);
    }
}

#[test]
fn groups_and_counters() {
    let text = "counter int free, n, m;
        synchronised {
            automaton a { s -> t [#a, #c] { n += 1, m -= 2, n += -3 }; init t; accepting s, t; };
            automaton b { init init; init -> init [any] {}; accepting; };
        };
        automaton c { init s; s -> s [#;]; s -> s [7]; accepting s; };
        synchronised {};";
    let problem = read(Empty, &[text]);
    let (alphabet, [language]) = languages(&problem) else { panic!("not one language") };
    assert_eq!((alphabet, &*declarations(&problem)), (&Alphabet::Codes, "?free:Int ?n:Int ?m:Int"));
    assert_eq!(Vec::from_iter(language.counters.iter().map(|var| var.0)), [1, 2]);
    assert_eq!(Vec::from_iter(language.groups.iter().map(Vec::len)), [2, 1, 1]);
    assert_eq!(Vec::from_iter(language.automata().map(|automaton| automaton.accept.len())), [2, 0, 1, 1]);
    assert_eq!(language.groups[0][0].states, ["t", "s"]);
    let expected = [
        "s [(97, 99)] [(1, -2), (2, -2)] t",
        "init [(0, 65535)] [] init",
        "s [(59, 59)] [] s",
        "s [(7, 7)] [] s",
        "start [(0, 65535)] [] start",
    ];
    assert_eq!(Vec::from_iter(language.automata().flat_map(transitions)), expected);
}

#[test]
fn refused() {
    for (question, text, cause) in [
        (Empty, "counter int n@", "expected `;`"),
        (Empty, "counter @real n;", "expected `int`"),
        (Empty, "counter int n; @automata a {};", "found `automata`"),
        (Empty, "counter int n; @/* ", "never closed"),
        (Empty, "constraint @n = 0;", "`n` is not declared"),
        (Empty, "counter int n; constraint @n * n = 0;", "multiplies two variables"),
        (Empty, "automaton @a { accepting s; };", "no initial state"),
        (Empty, "automaton a { init s; @init t; };", "second initial state"),
        (Empty, "automaton a { init s; s -> s [@65536]; };", "expected a letter"),
        (Empty, "automaton a { init s; s -> s [1] { @n += 1 }; };", "`n` is not declared"),
        (Empty, "automaton a { init s; s -> s [1] { n @= 1 }; };", "`+=` or `-=`"),
        (
            Regular,
            "counter int n; automaton a { init s; s -> s [1, 5] { n += 1 }; @s -> t [5, 9]; accepting s, t; };",
            "is ambiguous",
        ),
    ] {
        assert_refused(question, text, cause);
    }
    let sides = [r#"Vass(initial: "p", target: "p", transitions: [])"#, "counter int n;"];
    let error = try_read(Separate, &sides, &Reading::default()).unwrap_err();
    assert!(error.0.cause.ends_with("the right side is a language over character codes"), "{error}");
}

#[test]
fn an_empty_range_gets_a_warning() {
    assert_warned(Empty, "automaton a { init s; @s -> s [5, 1]; };", "has no letter");
}
