//! Requests for interpolants.

use sepcert_formats::Question::Separate;

use crate::meaning::*;

const NAMED: &str = "(assert (! (> x 0) :named A)) (assert (! (< x y) :named B)) (assert (! (< y 3) :named C))";

#[test]
fn each_dialect_has_its_sides() {
    let (a, b, c): (Truth, Truth, Truth) = (|x, _| x > 0, |x, y| x < y, |_, y| y < 3);
    let table: &[(&str, &[Truth])] = &[
        ("(get-interpolants C A B)", &[c, a, b]),
        ("(get-interpolants (and A (and C)) B)", &[|x, y| x > 0 && y < 3, b]),
        ("(get-interpolants A B)", &[|x, y| x > 0 && y < 3, |x, y| x < y && y < 3]),
        ("(check-sat) (get-interpolants)", &[a, b, c]),
        ("(get-interpolant I (= y 2))", &[|x, y| x == 1 && y == 2, |_, y| y != 2]),
        ("(get-interpolant I (forall ((k Int)) (distinct y k k)))", &[|x, y| x == 1 && y == 2, |_, _| true]),
        ("(get-interpolant A (= y 2))", &[a, |_, y| y == 2]),
        ("(get-interpolant (= x 1) C)", &[|x, _| x == 1, c]),
        (
            "(assert (! (= x y) :interpolation-group g)) (assert (! (> x 1) :interpolation-group h))
             (get-interpolant (g h))",
            &[|x, y| x == y && x > 1, |x, y| x == 1 && y == 2],
        ),
    ];
    for (request, truths) in table {
        assert_sets(Separate, &[&script(&format!("{NAMED} {request}"))], truths);
    }
}

#[test]
fn nested_lists_are_a_tree() {
    let named: String = "abcde".chars().map(|name| format!("(assert (! (> x 0) :named {name}))")).collect();
    for (parts, parents) in [
        ("a b c d e", [1, 2, 3, 4]),
        ("a b (c d) e", [1, 4, 3, 4]),
        ("a (b) (c) d e", [3, 3, 3, 4]),
        ("a (b (c) d) e", [4, 3, 3, 4]),
        ("(a) ((and b) (c)) (d) e", [4, 4, 4, 4]),
    ] {
        let problem = read(Separate, &[&script(&format!("{named} (get-interpolants {parts})"))]);
        let found: Vec<_> = sets(&problem).iter().map(|set| (set.name.as_str(), set.parent)).collect();
        let parents = parents.map(Some).into_iter().chain([None]);
        assert_eq!(found, Vec::from_iter(["a", "b", "c", "d", "e"].into_iter().zip(parents)), "{parts}");
    }
}

#[test]
fn a_constant_is_shared_if_two_sides_mention_it() {
    let text = script(
        "(declare-const a Int) (declare-const unused Int) (declare-const everywhere Bool) (assert everywhere)
         (assert (! (= (mod x 2) a) :named A)) (assert (! (= 1 (ite (> x 0) y 0)) :named B)) (get-interpolants A B)",
    );
    assert_eq!(declarations(&read(Separate, &[&text])), "x:Int ?y:Int ?a:Int everywhere:Bool");
}

#[test]
fn refused() {
    for (request, cause) in [
        ("(check-sat)@", "without an interpolation request"),
        ("(get-interpolants A @D)", "names no assertion"),
        ("@(get-interpolants (and A B C))", "fewer than two parts"),
        ("@(get-interpolants A (B))", "without a root"),
        ("(get-interpolant (@g))", "`:interpolation-group`"),
        ("@(get-interpolant)", "expected a list of groups"),
        ("(get-interpolants A B) @(", "never closed"),
    ] {
        assert_refused(Separate, &script(&format!("{NAMED} {request}")), cause);
    }
}

#[test]
fn warned() {
    assert_warned(Separate, &script("(get-interpolant I true @((S Bool)) ((S Bool (true))))"), "grammar");
    assert_warned(Separate, &script("(get-interpolant true false) @(get-interpolants)"), "request is ignored");
}
