//! Legal files that are probably not what was meant get a warning, and their clean twins get none.

use sepcert_formats::Question::{Empty, Separate};
use sepcert_formats::Reading;

use crate::meaning::*;

#[track_caller]
fn assert_clean(text: &str) {
    assert_eq!(try_read(Empty, &[text], &Reading::default()).unwrap().1, [], "{text}");
}

/// A `Vass` from `p` to `p`, in RON with `'` for `"`.
fn vass(transitions: &str) -> String {
    format!("Vass(initial: 'p', target: 'p', transitions: [{transitions}])").replace('\'', "\"")
}

/// A Catra file with these automata and a constraint on `n`.
fn catra(automata: &[&str]) -> String {
    let automata = automata.iter().map(|body| format!("automaton a {{ init s; accepting s; {body} }};"));
    format!("counter int n, m; {} constraint n = 2;", String::from_iter(automata))
}

#[test]
fn a_comment_that_could_be_a_division() {
    for formula in ["y = x @// 2", "y = (x + 1)@//2 && x > 0", "y = x @// (2 + 1)", "let n = 2 in y = x @// n"] {
        assert_warned(Empty, &infix(formula), "starts a comment");
    }
    for formula in ["y = x // 2 cases", "y = x // so", "y = x\n// 2", "y = x /* 2 */", "y = x && // 2\n true"] {
        assert_clean(&infix(formula));
    }
}

#[test]
fn an_initial_state_on_no_transition() {
    let text = r#"Vass(initial: @"strat", target: "start", transitions: [("start", "a", [1], "start")])"#;
    assert_warned(Empty, text, "the initial state `strat` is on no transition");
    assert_warned(Empty, "automaton a { init @t; s -> s [1]; accepting s; };", "the initial state `t`");
    assert_clean(&vass(""));
}

#[test]
fn epsilon_as_a_letter() {
    assert_warned(Empty, &vass("('p', @'ε', [], 'p'), ('p', 'a', [], 'p')"), "`ε` is an ordinary letter");
    assert_clean(&vass("('p', 'ε', [], 'p'), ('p', 'δ', [], 'p'), ('p', '', [], 'p')"));
}

#[test]
fn names_that_look_alike() {
    assert_warned(Empty, &vass("('p', 'a', [], @'p ')"), r#"the states "p" and "p " look alike"#);
    assert_warned(Empty, &vass("('p', 'a', [], @'p\u{200b}')"), r#""p\u{200b}""#);
    let pair = format!("Pair(left: {}, right: {})", vass("('p', 'é', [], 'p')"), vass("('p', @'e\u{301}', [], 'p')"));
    assert_warned(Separate, &pair, "the letters");
    assert_warned(Empty, &script("(declare-const @|х| Int) (assert (= x y))"), r#""x" and "\u{445}""#);
    assert_clean(&vass("('p', ' ', [], 'q1'), ('p', '\t', [], 'ql'), ('p', 'ä', [], 'a b'), ('p', 'a', [], 'ab')"));
}

#[test]
fn what_catra_reads_otherwise() {
    assert_warned(Empty, &catra(&["s -> s [1] { n += 1, m += 1, @n += 2 };"]), "twice by one transition");
    assert_warned(
        Empty,
        &catra(&["s -> s [1] { n += 1 };", "s -> s [1] { @n += 1 }; s -> s [2] { n += 1 };"]),
        "two automata",
    );
    assert_warned(Empty, &catra(&["s -> s [1]; t -> s [1] { @n += 1 };"]), "no accepted run");
    assert_warned(Empty, &catra(&["s -> t [1] { @n += 1 };"]), "no accepted run");
    assert_warned(Empty, "synchronised @{};", "no automaton");
    assert_clean(&catra(&["s -> s [1] { n += 1 }; s -> t [2] { n += 1, m += 1 };"]));
    assert_clean(&catra(&["s -> s [1] { n += 0 };"]));
}
