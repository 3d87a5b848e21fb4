//! Loops and Horn clauses, from their text to the checked result.

#[path = "../../certifier/tests/certifier/keep.rs"]
mod keep;

use proptest::prelude::*;
use sepcert::report::Format;
use sepcert::{Options, Question, Solution, Verdict, solve};
use sepcert_formats::model::answer::Certificate;
use sepcert_tests::ask::{Input, answer, verdict};
use sepcert_tests::commands::{Outcome, Scratch};
use sepcert_tests::random::clauses::system;
use sepcert_tests::random::seeded;

use crate::keep::keep;

fn one_loop(variables: &[&str], initial: &str, step: &str, bad: &str) -> String {
    format!("System(over: Int, variables: {variables:?}, initial: {initial:?}, step: {step:?}, bad: {bad:?})")
}

fn solution(text: &str) -> Solution {
    let answer = answer(Question::Invariant, text);
    keep(&answer.to_ron());
    Solution::check(answer).unwrap()
}

/// The formula of each predicate.
fn invariant(text: &str) -> Vec<String> {
    let definitions = solution(text).evidence().unwrap().invariant.expect("the clauses are safe");
    definitions.iter().map(|definition| definition.formula.to_string()).collect()
}

fn run_of(text: &str) -> Vec<sepcert::evidence::Fact> {
    solution(text).evidence().unwrap().derivation.expect("the clauses are unsafe")
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn bounded_systems_agree_with_listing_their_facts(system in system(), monadic: bool) {
        let mut options = Options::default();
        options.monadic = monadic;
        let answer = solve(Question::Invariant, system.problem(Question::Invariant), &options).unwrap().answer;
        keep(&answer.to_ron());
        prop_assert_eq!(answer.verdict, if system.is_safe() { Verdict::Safe } else { Verdict::Unsafe });
        if let Certificate::Invariant(invariant) = &answer.certificate {
            prop_assert!(invariant.monadic || !monadic);
        }
    }
}

#[test]
fn textbook_loops_get_short_invariants() {
    let pair = |initial, step, bad| invariant(&one_loop(&["i", "j"], initial, step, bad));
    assert_eq!(pair("i = 0 && j = 0", "i' = i + 1 && j' = j + 2", "j != 2*i"), ["2*i = j"]);
    assert_eq!(invariant(&one_loop(&["x"], "x = 0", "x' = x + 2", "x = 1001")), ["x % 2 = 0"]);
    let transfer = ["x = n && y = 0 && n >= 0", "x > 0 && n' = n && x' = x - 1 && y' = y + 1", "x = 0 && y != n"];
    assert_eq!(invariant(&one_loop(&["x", "y", "n"], transfer[0], transfer[1], transfer[2])), ["x + y = n"]);

    let copy = ["i = 0 && j = 0 && n >= 0", "i < n && n' = n && i' = i + 1 && j' = j + 1", "i >= n && j != n"];
    let copied = invariant(&one_loop(&["i", "j", "n"], copy[0], copy[1], copy[2]));
    let bounded = pair("i = 0 && j = 0", "i < 1000 && i' = i + 1 && j' = j + 1", "i >= 1000 && j != 1000");
    for formula in copied.iter().chain(&bounded) {
        assert!(formula.matches("&&").count() == 1 && !formula.contains("||"), "{formula}");
    }
}

#[test]
fn monadic_atoms_are_preferred() {
    let text = one_loop(&["i", "j"], "i = 0 && j = 0", "i' = i + 1 && j' = j + 2", "i + j < 0");
    let report = solution(&text).report(Format::Text).unwrap();
    assert!(report.contains("this monadic invariant"), "{report}");
}

#[test]
fn a_long_run_is_cut_in_the_text_and_whole_in_the_evidence() {
    let text = one_loop(&["x"], "x = 0", "x' = x + 2", "x = 1000");
    let run = run_of(&text);
    assert_eq!(run.len(), 502);
    assert_eq!(run[500].values, [("x".to_owned(), 1000.into())]);
    let report = solution(&text).report(Format::Text).unwrap();
    assert!(report.contains("after 500 steps") && report.lines().count() < 20, "{report}");
}

#[test]
fn a_run_goes_through_the_phases_of_a_loop() {
    let step = "x' = x + 1 && y' = (if x >= 2000 then y + 1 else y)";
    assert_eq!(run_of(&one_loop(&["x", "y"], "x = 0 && y = 0", step, "y = 1000")).len(), 3002);
}

#[test]
fn natural_variables_stay_natural() {
    let counts_down = |over| one_loop(&["x"], "x = 3", "x' = x - 1", "x < 0").replace("Int", over);
    assert_eq!(verdict(Question::Invariant, &*counts_down("Nat")), Verdict::Safe);
    assert_eq!(verdict(Question::Invariant, &*counts_down("Int")), Verdict::Unsafe);
}

const FIBONACCI: &str = "(set-logic HORN)
(declare-fun fib (Int Int) Bool)
(declare-fun called (Int Int) Bool)
(declare-fun unused (Bool) Bool)
(assert (forall ((n Int)) (=> (<= 0 n 1) (fib n n))))
(assert (forall ((n Int) (a Int) (b Int)) (=> (and (> n 1) (fib (- n 1) a) (fib (- n 2) b)) (fib n (+ a b)))))
(assert (forall ((n Int) (r Int)) (=> (fib n r) (called n r))))
";

#[test]
fn a_body_may_have_several_predicates() {
    let never = |bad: &str| format!("{FIBONACCI}(assert (not (exists ((n Int) (r Int)) (and (called n r) {bad}))))");
    assert_eq!(invariant(&never("(< r (- n 1))")).len(), 3);
    let run = run_of(&never("(= r 55)"));
    assert_eq!(run[run.len() - 2].values, [("n".to_owned(), 10.into()), ("r".to_owned(), 55.into())]);
}

#[test]
fn predicates_need_no_arguments() {
    let script = |second| {
        format!(
            "(set-logic HORN) (declare-fun gap (Int Int) Bool) (declare-fun low () Bool) (declare-const high Bool)
            (assert (forall ((u Int) (v Int)) (=> (< (+ u 1) v) (gap u v))))
            (assert (=> (gap 0 2) low)) (assert (=> (gap 5 {second}) high)) (assert (not (and low high)))"
        )
    };
    assert_eq!(solution(&script(9)).answer.verdict, Verdict::Unsafe);
    assert_eq!(solution(&script(6)).answer.verdict, Verdict::Safe);
}

#[test]
fn the_dialogue_answers_as_other_solvers_do() {
    let scratch = Scratch::default();
    let respond = |script: &str| {
        scratch.write("script.smt2", script);
        scratch.run("sepcert smt script.smt2").stdout
    };
    let counter = "(set-logic HORN) (declare-fun P (Int Bool) Bool) (assert (P 0 true))
        (assert (forall ((x Int) (up Bool)) (=> (P x up) (P (+ x 2) up))))";
    let never = |bad: &str| format!("(assert (forall ((x Int) (up Bool)) (=> (P x up) (distinct x {bad}))))");
    assert_eq!(
        respond(&format!(
            "{counter} (push) {} (check-sat) (pop) {} (check-sat) (get-model)",
            never("8"),
            never("(- 1)")
        ))
        .lines()
        .take(3)
        .collect::<Vec<_>>(),
        ["unsat", "sat", "("]
    );
    assert!(
        respond(&format!("{counter} {} (check-sat) (get-model)", never("7")))
            .contains("(define-fun P ((x Int) (up Bool)) Bool (= (mod x 2) 0))")
    );
    let refused = respond(&format!("{counter} {} (check-sat)", never("(* x x)")));
    assert!(refused.starts_with("(error") && refused.ends_with("unknown\n"), "{refused}");

    let rules = "(declare-rel P (Int)) (declare-rel fail ()) (declare-var x Int) (rule (P 0)) (rule (=> (P x) (P (+ x 2))) step)";
    assert_eq!(
        respond(&format!("{rules} (rule (=> (P 7) fail)) (query fail) (query P) (query (P 8))")),
        "unsat\nsat\nsat\n"
    );
}

#[test]
fn a_search_without_end_is_cut_short() {
    let scratch = Scratch::default();
    scratch.write("loop.ron", one_loop(&["i", "j"], "i = 0 && j = 0", "i' = i + 1 && j' = j + 1", "i != j"));
    let Outcome { status, stdout, .. } = scratch.run("sepcert invariant loop.ron --monadic --timeout 0.2");
    assert_eq!((status, &*stdout), (Some(3), "unknown\nthe time limit was reached\n"));
}

#[test]
fn a_suite_can_demand_a_monadic_invariant() {
    let scratch = Scratch::default();
    scratch.write("loop.ron", one_loop(&["i", "j"], "i = 0 && j = 0", "i' = i + 1 && j' = j + 1", "i != j"));
    scratch.output("sepcert suite suite.ron --add invariant loop.ron --expect safe && sepcert suite suite.ron");
    scratch.output("sepcert-check --suite suite.ron");
    scratch.write("suite.ron", scratch.read("suite.ron").replace("expect: Safe", "expect: Safe, monadic: true"));
    let Outcome { status, stdout, .. } = scratch.run("sepcert-check --suite suite.ron");
    assert!(status == Some(1) && stdout.contains("the invariant of the result is not monadic"), "{stdout}");
}
