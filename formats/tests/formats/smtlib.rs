//! SMT-LIB files as sets.

use sepcert_formats::Question::{Decompose, Empty, Separate};
use sepcert_formats::Reading;

use crate::meaning::*;

#[test]
fn accepted_terms() {
    let table: &[(&str, Truth)] = &[
        // Operators with any number of operands.
        ("(<= 0 x y 2)", |x, y| 0 <= x && x <= y && y <= 2),
        ("(> 3 x y)", |x, y| 3 > x && x > y),
        ("(= x y 1)", |x, y| x == 1 && y == 1),
        ("(distinct x 1 y)", |x, y| x != 1 && y != 1 && x != y),
        ("(= (- x y 1) (- y))", |x, _| x == 1),
        ("(= (* 2 x (- 1)) (+ y y -2))", |x, y| x + y == 1),
        ("(=> (> x 0) (> y 0) (= x y))", |x, y| x <= 0 || y <= 0 || x == y),
        ("(xor (> x 0) (> y 0) (= x y))", |x, y| (x > 0) ^ (y > 0) ^ (x == y)),
        ("(= (> x 0) (> y 0) (= x y))", |x, y| (x > 0) == (y > 0) && (y > 0) == (x == y)),
        ("(distinct (> x 0) (> y 0))", |x, y| (x > 0) != (y > 0)),
        ("(distinct (> x 0) (> y 0) (= x y))", |_, _| false),
        ("(and (and) (or (< x y)) (not (or)))", |x, y| x < y),
        ("(and and (< x y) (not or))", |x, y| x < y),
        // Definitions of terms are not negated.
        ("(not (= (div x 3) y))", |x, y| x.div_euclid(3) != y),
        ("(= (div x (- 2) 2) y)", |x, y| x.div_euclid(-2).div_euclid(2) == y),
        ("(= (mod x (- 3)) y)", |x, y| x.rem_euclid(3) == y),
        ("(not ((_ divisible 3) (- x y)))", |x, y| (x - y) % 3 != 0),
        ("(= (abs (- x 1)) (+ y (abs (- 1))))", |x, y| (x - 1).abs() == y + 1),
        ("(= (ite (> x y) x y) 2)", |x, y| x.max(y) == 2),
        ("(= (ite (< (ite (< y x) y 0) x) 1 y) x)", |x, y| (if y < x || 0 < x { 1 } else { y }) == x),
        ("(ite (> x 0) (> y 0) (= x y))", |x, y| if x > 0 { y > 0 } else { x == y }),
        // Scopes.
        ("(let ((x y) (y x)) (< x y))", |x, y| y < x),
        ("(and (let ((x 1)) (let ((x (+ x 1))) (= y x))) (= |x| 3))", |x, y| x == 3 && y == 2),
        ("(and (! (> x 0) :named p :weight 2) (=> p (= y 1)))", |x, y| x > 0 && y == 1),
        // Quantifiers that are existential where they stand.
        ("(exists ((k Int) (p Bool)) (= x (ite p 1 (* 2 k))))", |x, _| x == 1 || x % 2 == 0),
        ("(not (forall ((k Int)) (distinct x (* 2 k))))", |x, _| x % 2 == 0),
        ("(=> (not (exists ((k Int)) (= x (* 2 k)))) (= y 0))", |x, y| x % 2 == 0 || y == 0),
        ("(ite (> y 0) (exists ((k Int)) (= x (* 2 k))) false)", |x, y| y > 0 && x % 2 == 0),
        ("(let ((p (forall ((k Int)) (distinct x (* 2 k))))) (not p))", |x, _| x % 2 == 0),
    ];
    for &(term, truth) in table {
        assert_sets(Empty, &[&script(&format!("(assert {term})"))], &[truth]);
    }
}

#[test]
fn accepted_scripts() {
    let table: &[(&str, Truth)] = &[
        // A body sees its parameters and what came before it, and not the names of the caller.
        ("(define-fun f ((x Int)) Int (+ x y)) (assert (let ((y 0)) (= (f 1) x)))", |x, y| x == y + 1),
        ("(define-fun times ((a Int) (b Int)) Int (* a b)) (assert (= (times 2 y) x))", |x, y| x == 2 * y),
        (
            "(define-fun even ((n Int)) Bool (exists ((k Int)) (= n (* 2 k)))) (assert (and (even x) (even y)))",
            |x, y| x % 2 == 0 && y % 2 == 0,
        ),
        ("(define-sort N () Int) (define-const N N 2) (assert (= x N))", |x, _| x == 2),
        // Which assertions count.
        ("(assert (> x 0)) (push 2) (assert (< x 0)) (pop 1) (assert (> y 0)) (pop)", |x, _| x > 0),
        ("(push) (assert (> x 0)) (check-sat) (pop) (assert (< x 0)) (check-sat)", |x, _| x > 0),
        ("(push) (declare-const z Bool) (pop) (declare-const z Int) (assert (= x (* 2 z)))", |x, _| x % 2 == 0),
        ("(assert (> x 0)) (check-sat-assuming ((> y 0))) (get-proof)", |x, y| x > 0 && y > 0),
        ("(assert (> x 0)) (exit) (assert false)", |x, _| x > 0),
        ("(assert false) (reset) (declare-const x Int) (assert (> x 0))", |x, _| x > 0),
        ("(set-option :global-declarations true) (assert false) (reset-assertions) (assert (> x 0))", |x, _| x > 0),
        ("(set-info :source |a ) ; b|) (echo \"\"\")\") ; )\n(set-logic QF_BV) (assert (> x 0))", |x, _| x > 0),
    ];
    for &(commands, truth) in table {
        assert_sets(Empty, &[&script(commands)], &[truth]);
    }
}

#[test]
fn refused() {
    for (commands, cause) in [
        // Syntax, also after the assertions that count.
        ("@(assert (< x 0)\n(check-sat)", "never closed"),
        ("(check-sat)\n@} (exit)", "expected a command"),
        ("(exit) @)", "closes nothing"),
        ("(assert (< x @[))", "stray character"),
        ("(assert (< x @|y))", "never closed"),
        ("(echo @\"a\"\")", "never closed"),
        ("(assert (< @2x y))", "neither a numeral nor a symbol"),
        ("(@asert true)", "not a supported command"),
        ("(@assert-soft true)", "not a supported command"),
        ("@(assert true false)", "expected `(assert term)`"),
        ("(assert @())", "expected a term"),
        ("(assert (let (@(a)) a))", "expected `(name term)`"),
        ("(assert (! true @:named))", "needs a name"),
        ("(push) @(pop 2)", "more than the 1 pushed"),
        // Names.
        ("(assert (> @cuont 0))", "`cuont` is not declared"),
        ("(push) (declare-const z Int) (pop) (assert (> @z 0))", "not declared"),
        ("(declare-const @|x| Bool)", "declared already"),
        ("(declare-const @true Bool)", "symbol of the theory"),
        ("(assert (let ((a 1) (@a 2)) true))", "bound twice"),
        ("(define-fun f ((a Int)) Int (@f a)) (assert (= (f 1) 1))", "not a known function"),
        ("(define-fun f ((a Int)) Int @z) (declare-const z Int) (assert (= (f 1) 1))", "not declared"),
        ("(assert (exists ((k Int)) (! (= x k) :named @p)))", "inside a quantifier"),
        // Sorts and theories.
        ("(declare-const r @Real)", "`Real` is not a supported sort"),
        ("(declare-fun @f (Int) Int)", "`f` is an uninterpreted function"),
        ("(assert (> x @0.5))", "not an integer"),
        ("(assert (> (@/ x 2) 0))", "not a known function"),
        ("(assert (> (+ x @true) 0))", "where a number"),
        ("(assert (= true @x))", "where a formula"),
        ("(assert ((_ divisible 2) @true))", "where a number"),
        ("(assert @x)", "where a formula"),
        ("(define-fun f () Int @true)", "where a number"),
        ("(define-fun f ((p Bool)) Bool p) (assert (f @1))", "where a formula"),
        ("(define-fun f ((p Bool)) Bool p) (assert @(f true true))", "wrong number of operands"),
        ("(assert @(not true true))", "wrong number of operands"),
        ("(assert (= @(* 2 x y) 6))", "`(* 2 x y)` multiplies two variables"),
        ("(assert (= @(div x 0) 1))", "divides by zero"),
        ("(assert @((_ divisible 0) x))", "divides by zero"),
        ("(assert (= @(mod 5 x) 1))", "divides by a variable"),
    ] {
        assert_refused(Empty, &script(commands), cause);
    }
}

#[test]
fn warned() {
    assert_warned(Empty, &script("(assert (> x 0)) (check-sat) @(check-sat)"), "ignored from here on");
    assert_warned(Empty, &script("(push) (assert (> x 0)) (pop) @(check-sat)"), "nothing is asserted");
}

#[test]
fn binders_get_names_of_their_own_and_popped_material_is_dropped() {
    let text = script(
        "(push) (assert (exists ((k Int)) (= (mod x 7) k))) (pop)
         (assert (exists ((k Int)) (= x k))) (assert (exists ((k Int) (x Int)) (= x y k)))
         (declare-const k Bool) (declare-const |k#2| Int)",
    );
    let problem = read(Empty, &[&text]);
    assert_eq!(declarations(&problem), "x:Int y:Int k:Bool k#2:Int ?k#3:Int ?k#4:Int ?x#2:Int");
    assert_eq!(problem.formulas.variables.count(), 7);
}

#[test]
fn two_files_share_what_both_declare() {
    let left = script("(declare-const a Int) (assert (= x (* 2 a)))");
    let right = "(declare-const y Int) (declare-const x Int) (assert (exists ((a Int)) (= y (* 3 a))))";
    let problem = assert_sets(Separate, &[&left, right], &[|x, _| x % 2 == 0, |_, y| y % 3 == 0]);
    assert_eq!(declarations(&problem), "x:Int y:Int ?a:Int ?a#2:Int");

    let error = try_read(Separate, &[&left, "(declare-const y Bool)"], &Reading::default()).unwrap_err();
    assert_eq!((&*error.0.cause, error.0.position), ("`y` is a Bool on one side only", Some((1, 36))));
}

#[test]
fn over_nat_covers_bound_variables() {
    let mut reading = Reading::default();
    reading.over_nat = true;
    let text = script("(assert (exists ((k Int)) (= x (+ y k))))");
    let (problem, _) = try_read(Empty, &[&text], &reading).unwrap();
    assert_means(&problem, sets(&problem)[0].holds, |x, y| 0 <= y && y <= x, &text);
}

#[test]
fn only_leaves_the_other_integers_as_parameters() {
    let text = script("(declare-const p Bool) (declare-const z Int) (assert p)");
    let parameters = |name: &str| {
        let mut reading = Reading::default();
        reading.only = Some(vec![name.to_owned()]);
        let (problem, _) = try_read(Decompose, &[&text], &reading).map_err(|error| error.0.cause)?;
        Ok(Vec::from_iter(problem.parameters.iter().map(|var| var.index())))
    };
    assert_eq!(parameters("y"), Ok(vec![0, 3]));
    assert_eq!(parameters("w"), Err("`--only` names `w`, which is not a shared variable".to_owned()));
}

#[test]
fn only_may_name_a_constant_that_is_not_shared() {
    let parameters = |texts: &[&str], names: [&str; 2]| {
        let mut reading = Reading::default();
        reading.only = Some(names.map(String::from).into());
        let (problem, _) = try_read(Separate, texts, &reading).ok()?;
        Some(Vec::from_iter(problem.parameters.iter().map(|var| problem.formulas.variables.name(*var).to_owned())))
    };
    let request = script("(declare-const a Int) (declare-const unused Int) (get-interpolant (= x y a) (< x y))");
    let (left, right) = (script("(declare-const a Int) (assert (= x y a))"), script("(assert (< x y))"));
    assert_eq!(parameters(&[&request], ["x", "a"]).unwrap(), ["y"]);
    assert_eq!(parameters(&[&request], ["unused", "a"]).unwrap(), ["x", "y"]);
    assert_eq!(parameters(&[&left, &right], ["y", "a"]).unwrap(), ["x"]);
    assert_eq!(parameters(&[&request], ["x", "undeclared"]), None);
}
