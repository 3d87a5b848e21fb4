//! Large inputs are read, on the small stack of a test, and blow-ups are refused.

use sepcert_formats::Question::{Empty, Separate};
use sepcert_formats::{Int, Reading, write};

use crate::meaning::*;

const DEPTH: usize = 100_000;

fn nested(open: &str, core: &str, close: &str) -> String {
    open.repeat(DEPTH) + core + &close.repeat(DEPTH)
}

fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[test]
fn any_operator_nests_deeply() {
    let assertion = |term: String| script(&format!("(assert {term})"));
    let functions = numbered(DEPTH, |n| format!("(define-fun f{} ((a Int)) Int (f{n} (+ a 1)))", n + 1));
    for text in [
        assertion(nested("(let ((x (+ x 1))) ", "(= x (+ y 100000))", ")")),
        assertion(nested("(not ", "(= x y)", ")")),
        assertion(nested("(or false (and (<= x y) ", "(= x y)", "))")),
        assertion(format!("(= y {})", nested("(- 1 ", "x", ")"))),
        assertion(format!("(= y {})", nested("(ite (= x 9) 0 ", "x", ")"))),
        script(&format!("(define-fun f0 ((a Int)) Int a) {functions} (assert (= (f{DEPTH} x) (+ y {DEPTH})))")),
        infix(&nested("let x = x + 1 in ", "x = y + 100000", "")),
        infix(&nested("!(", "x = y", ")")),
        infix(&nested("x <= y && (false || ", "x = y", ")")),
        infix(&nested("true -> ", "x = y", "")),
        infix(&nested("x = ", "y", "")),
        infix(&format!("y = {}", nested("-(", "x", ")"))),
        infix(&format!("{} x = y", nested("exists k. ", "", ""))),
        format!("{} {}", nested("/*", "", "*/"), infix("x = y")),
    ] {
        let problem = read(Empty, &[&text]);
        let formula = sets(&problem)[0].holds;
        assert!(holds(&problem, formula, 2, 2) && !holds(&problem, formula, 2, 3), "{}", &text[..100]);
        for write in [write::infix, write::smtlib] {
            assert!(write(&problem.formulas, formula).len() < 2 * text.len());
        }
    }
    let problem = read(Empty, &[&format!("counter int x, y; constraint {};", nested("x <= y && !(", "x < y", ")"))]);
    assert!(holds(&problem, languages(&problem).1[0].constraint, 2, 3));
    let tree = format!("(assert (! true :named A)) (get-interpolants {} A)", nested("(", "A", ")"));
    assert_eq!(sets(&read(Separate, &[&tree])).len(), 2);
}

#[test]
fn long_sums_and_wide_numerals_are_read() {
    let names = numbered(DEPTH, |n| format!("\"v{n}\","));
    let sum = numbered(DEPTH, |n| format!("v{n} - "));
    let problem = read(Empty, &[&format!("Formula(over: Int, variables: [{names}], holds: \"{sum} 1 = 0\")")]);
    assert_eq!(problem.formulas.support(&[sets(&problem)[0].holds]).vars.len(), DEPTH);

    let wide = "7".repeat(10_000);
    let problem = read(Empty, &[&script(&format!("(assert (= (* {wide} x) (+ (* {wide} y) {wide})))"))]);
    assert_eq!(write::infix(&problem.formulas, sets(&problem)[0].holds), format!("{wide}*x = {wide}*y + {wide}"));
}

#[test]
fn blow_ups_are_refused() {
    let constants = numbered(10_000, |n| format!("(declare-const v{n} Int)"));
    let doubling = numbered(99, |n| format!("(define-fun f{} ((a Int)) Int (f{n} (f{n} a)))", n + 1));
    let sums = numbered(10_000, |n| format!("(let ((x (+ x v{n}))) "));
    for (commands, cause) in [
        (format!("(define-fun f0 ((a Int)) Int a) {doubling} (assert (= (f99 x) y))"), "work budget"),
        (format!("{constants} (assert {sums} (= x y) {})", ")".repeat(10_000)), "work budget"),
        (format!("{constants} (assert (distinct {}))", numbered(10_000, |n| format!("v{n} "))), "work budget"),
        (format!("(assert (let ((a 3)) {}))", nested("(let ((a (* a a))) ", "true", ")")), "too large a number"),
        (format!("(assert (= x {}))", "1".repeat(Int::MAX_DIGITS + 1)), "at most 100000 digits"),
        ("(".repeat(8_000_001), "limit of 8000000 tokens"),
        ("(push 1000000000000)".to_owned(), "limit of 1000000 levels"),
    ] {
        let error = try_read(Empty, &[&script(&commands)], &Reading::default()).unwrap_err();
        assert!(error.0.cause.contains(cause), "{error}");
    }
}
