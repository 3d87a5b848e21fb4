//! Formulas as text.

use proptest::prelude::*;
use sepcert_formats::Question::Empty;
use sepcert_formats::model::linear::Var;
use sepcert_formats::{Problem, write};

use crate::fuzz::runner;
use crate::meaning::*;

fn written(problem: &Problem) -> [String; 2] {
    [write::infix, write::smtlib].map(|write| write(&problem.formulas, sets(problem)[0].holds))
}

#[test]
fn formulas_come_out_as_people_write_them() {
    for (formula, term) in [
        ("true", "true"),
        ("false", "false"),
        ("x < y", "(< x y)"),
        ("x > y", "(> x y)"),
        ("x < 0", "(< x 0)"),
        ("x >= -3", "(>= x (- 3))"),
        ("2*x = 3*y - 1", "(= (* 2 x) (- (* 3 y) 1))"),
        ("x != 1 && y <= 2", "(and (distinct x 1) (<= y 2))"),
        ("x % 2 = 0", "(= (mod x 2) 0)"),
        ("(x + 1 - y) % 7 >= 3", "(>= (mod (- (+ x 1) y) 7) 3)"),
        ("(x % 6) % 4 = 1", "(= (mod (mod x 6) 4) 1)"),
        ("y = 2*(x / 3)", "(= y (* 2 (div x 3)))"),
        ("(x <= 1 || y <= 1) && x >= 0", "(and (or (<= x 1) (<= y 1)) (>= x 0))"),
        ("(if x <= y then -x else y) = 1", "(= (ite (<= x y) (- x) y) 1)"),
    ] {
        assert_eq!(written(&read(Empty, &[&infix(formula)])), [formula, term]);
    }
    let flags = "(declare-const p Bool) (declare-const q Bool) (assert (or p (not q)))";
    assert_eq!(written(&read(Empty, &[flags])), ["p || !q", "(or p (not q))"]);
}

#[test]
fn hostile_names_stay_names() {
    let names =
        ["t1", "a b", "a|b", "a\\b", "a`b", "", "1", "-1", "let", "true", "and", "%%and", "é", "x)", "k#2", "a\0"];
    let listed = names.map(|name| format!("{name:?}")).join(", ");
    let set = |formula: &str| format!("Formula(over: Int, variables: [{listed}], holds: {formula:?})");
    let sum = names.map(write::infix_name).join(" + ");
    let problem = read(Empty, &[&set(&format!("let s = ({sum}) / 2 in s < 0 || s > 9"))]);
    let [infix, smtlib] = written(&problem);
    assert!(infix.starts_with("let t2 = "), "{infix}");
    assert_eq!(read(Empty, &[&set(&infix)]), problem);
    let symbols = (0..names.len()).map(|index| write::variable_symbol(&problem.formulas, Var::new(index)));
    let declared = String::from_iter(symbols.map(|symbol| format!("(declare-const {symbol} Int)")));
    assert_eq!(read(Empty, &[&format!("{declared} (assert {smtlib})")]).formulas.nodes, problem.formulas.nodes);
}

#[test]
fn a_legal_symbol_comes_back_as_it_was_written() {
    for symbol in ["%%a", "%%a%7Cb", "set-x", "|set-logic|", "|a b|", "|\u{9b}é|", "|1|", "@x", "a.b?"] {
        let problem = read(Empty, &[&format!("(declare-const {symbol} Bool) (assert {symbol})")]);
        assert_eq!(written(&problem)[1], symbol);
    }
}

#[test]
fn the_text_is_linear_in_the_table() {
    let doubling = "let p = (p || n > 0) && (!p || n > 5) in let n = n / 2 + (if p then n else 1) / 3 in ";
    let text = infix(&format!("let p = x > y in let n = x in {} p", doubling.repeat(200)));
    let problem = read(Empty, &[&text]);
    for written in written(&problem) {
        assert!(written.len() < 5 * text.len(), "{}", written.len());
    }
}

/// Formulas on `x` and `y` in SMT-LIB, with all operators and with shared parts.
fn formulas() -> impl Strategy<Value = String> {
    let leaf = prop_oneof!["x", "y", "[0-5]", r"\(- [1-3]\)"];
    let number = leaf.prop_recursive(4, 12, 3, |inner| {
        prop_oneof![
            ("[-+]", inner.clone(), inner.clone()).prop_map(|(op, a, b)| format!("({op} {a} {b})")),
            (r"\*|div|mod", inner.clone(), "-?[1-4]").prop_map(|(op, a, k)| format!("({op} {a} {k})")),
            ("-|abs", inner.clone()).prop_map(|(op, a)| format!("({op} {a})")),
            (inner.clone(), inner.clone(), inner.clone()).prop_map(|(a, b, c)| format!("(ite (= {a} {b}) {c} {a})")),
        ]
    });
    let number = number.boxed();
    let atom = ("<=?|>=?|=|distinct", number.clone(), number).prop_map(|(op, a, b)| format!("({op} {a} {b})"));
    atom.prop_recursive(3, 8, 2, |inner| {
        ("and|or|xor|=>|=", inner.clone(), inner).prop_map(|(op, a, b)| format!("({op} {a} {b})"))
    })
}

#[test]
fn writing_and_reading_keeps_the_meaning() {
    let table = |problem: &Problem| {
        Vec::from_iter((0..49).map(|point| holds(problem, sets(problem)[0].holds, point / 7 - 3, point % 7 - 3)))
    };
    let property = |term: String| {
        let problem = read(Empty, &[&script(&format!("(assert {term})"))]);
        let [formula, term] = written(&problem);
        prop_assert_eq!(table(&read(Empty, &[&infix(&formula)])), table(&problem), "{}", formula);
        prop_assert_eq!(table(&read(Empty, &[&script(&format!("(assert {term})"))])), table(&problem), "{}", term);
        Ok(())
    };
    runner(10).run(&formulas(), property).unwrap();
}
