//! `sepcert smt`, on scripts and over a pipe.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use sepcert_tests::commands::{Outcome, Scratch};

const DECLARATIONS: &str = "(declare-const x Int) (declare-const y Int) (declare-const a Int) (declare-const b Int)";

fn run(commands: &str) -> Outcome {
    let scratch = Scratch::default();
    scratch.write("script.smt2", format!("{DECLARATIONS}\n{commands}"));
    scratch.run("sepcert smt script.smt2")
}

#[track_caller]
fn responses(commands: &str) -> Vec<String> {
    let outcome = run(commands);
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    outcome.stdout.lines().map(str::to_owned).collect()
}

#[track_caller]
fn assert_implies(premise: &str, conclusion: &str) {
    assert_eq!(responses(&format!("(assert {premise}) (assert (not {conclusion})) (check-sat)")), ["unsat"]);
}

/// The terms in a list of terms.
fn items(list: &str) -> Vec<&str> {
    let mut depth = 0;
    let between_items = |c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0 && c == ' '
    };
    list[1..list.len() - 1].split(between_items).collect()
}

#[test]
fn each_command_is_answered_before_the_next_is_sent() {
    let scratch = Scratch::default();
    let mut solver = scratch.command("exec sepcert smt").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) = (solver.stdin.take().unwrap(), BufReader::new(solver.stdout.take().unwrap()).lines());
    for (command, response) in [
        ("(set-option :print-success true)", "success"),
        ("(set-option :produce-proofs true)", "unsupported"),
        ("(get-option :print-success)", "true"),
        ("(get-info :name)", "(:name \"sepcert\")"),
        ("(declare-fun |é é| () Int)", "success"),
        ("(assert (= (* 2 |é é|) (- 6)))", "success"),
        ("(push 1)", "success"),
        ("(assert (> |é é| 0))", "success"),
        ("(check-sat)", "unsat"),
        ("(pop 1)", "success"),
        ("(check-sat)", "sat"),
        ("(get-value (|é é| (< |é é| 0)))", "((|é é| (- 3)) ((< |é é| 0) true))"),
        ("(echo \"a \"\"b\"\"\")", "\"a \"\"b\"\"\""),
        ("(reset)", "success"),
        ("(declare-const |é é| Bool) (get-option :print-success)", "false"),
    ] {
        // Byte by byte and without a line end, as a pipe may deliver it.
        command.bytes().for_each(|byte| input.write_all(&[byte]).unwrap());
        assert_eq!(output.next().unwrap().unwrap(), response, "{command}");
    }
    input.write_all(b"(exit)").unwrap();
    assert!(output.next().is_none() && solver.wait().unwrap().success());
}

#[test]
fn a_model_has_the_declared_constants_alone_and_ends_with_the_next_assertion() {
    let lines = responses(
        "(reset) (declare-const n Int) (declare-const p Bool)
         (assert (and p (exists ((k Int)) (= (div n 2) k (- 2))) (= (mod n 2) 1)))
         (check-sat) (get-model) (assert p) (get-model)",
    );
    assert_eq!(lines[..5], ["sat", "(", "  (define-fun n () Int (- 3))", "  (define-fun p () Bool true)", ")"]);
    assert!(lines[5].starts_with("(error \"there is no model"));
}

#[test]
fn each_dialect_gets_an_interpolant_in_its_own_shape() {
    let (even, odd) = ("(= x (* 2 a))", "(= x (+ (* 2 b) 1))");
    for (request, before, after) in [
        (format!("(assert (! {even} :named A)) (assert (! {odd} :named B)) (get-interpolants A B)"), "(", ")"),
        (format!("(assert {even}) (assert {odd}) (get-interpolants)"), "(", ")"),
        (format!("(assert (! {even} :interpolation-group g)) (assert {odd}) (get-interpolant (g))"), "", ""),
        (format!("(assert {even}) (get-interpolant I (not {odd}))"), "(define-fun I () Bool ", ")"),
        (format!("(get-interpolant {even} {odd})"), "", ""),
    ] {
        let response = responses(&request).join("\n");
        let term = response.strip_prefix(before).and_then(|rest| rest.strip_suffix(after)).unwrap();
        assert!(!term.split([' ', '(', ')']).any(|word| word == "a" || word == "b"), "{term}");
        assert_implies(even, term);
        assert_implies(term, &format!("(not {odd})"));
    }
}

#[test]
fn interpolants_are_inductive_along_a_sequence_and_a_tree() {
    let parts = ["(= x (* 4 a))", "(= y (+ x 2))", "(= (mod y 4) 1)", "(= y (* 2 b))", "(= (mod (+ x y) 2) 1)"];
    let only = |ids: [usize; 3]| ids.map(|id| format!("(assert (! {} :named P{id}))", parts[id])).concat();

    let sequence = responses(&(only([0, 1, 2]) + "(get-interpolants P0 P1 P2)")).remove(0);
    let [first, second] = items(&sequence)[..] else { panic!("{sequence}") };
    assert_implies(parts[0], first);
    assert_implies(&format!("(and {first} {})", parts[1]), second);
    assert_implies(&format!("(and {second} {})", parts[2]), "false");

    let tree = responses(&(only([0, 3, 4]) + "(get-interpolants P0 (P3) P4)")).remove(0);
    let [left, right] = items(&tree)[..] else { panic!("{tree}") };
    assert_implies(parts[0], left);
    assert_implies(parts[3], right);
    assert_implies(&format!("(and {left} {right} {})", parts[4]), "false");
}

#[test]
fn without_a_monadic_interpolant_the_error_shows_why_and_the_dialogue_goes_on() {
    let lines = responses("(get-interpolant (= x y) (< x y)) (get-interpolant (= x 3) (> x 2)) (check-sat)");
    assert!(
        lines[0].starts_with("(error \"no monadic interpolant exists") && lines[0].contains("direction of right: x = ")
    );
    assert!(lines[1].ends_with("satisfiable together, at x = 3\")"), "{lines:?}");
    assert_eq!(lines[2], "sat");
}

#[test]
fn a_malformed_command_is_located_and_skipped() {
    let outcome = run("(assert (= (* x y) 1))\n(set-option :print-success 1) (check-sat) (assert");
    let lines = Vec::from_iter(outcome.stdout.lines());
    assert!(lines[0].starts_with("(error \"") && lines[0].contains("script.smt2:2:"), "{outcome:?}");
    assert_eq!(lines[1..3], ["(error \"`:print-success` takes `true` or `false`\")", "unknown"]);
    assert!(lines[3].starts_with("(error \""));
    assert_eq!(outcome.status, Some(2));
}

#[test]
fn a_grammar_is_ignored_with_a_warning() {
    let outcome = run("(assert (> x 1)) (get-interpolant I (> x 0) ((B Bool)) ((B Bool ((> x 0)))))");
    assert!(outcome.stdout.starts_with("(define-fun I () Bool ") && outcome.stderr.starts_with("warning: the grammar"));
}

#[test]
fn opensmt_may_switch_interpolants_on_with_a_number() {
    assert_eq!(responses("(set-option :produce-interpolants 1) (get-option :produce-interpolants)"), ["true"]);
}

#[test]
fn a_piped_script_may_be_utf16() {
    let scratch = Scratch::default();
    for mark in ["", "\u{FEFF}"] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let script = format!("{mark}{DECLARATIONS} (assert (< x x)) (check-sat)");
            scratch.write("script.smt2", Vec::from_iter(script.encode_utf16().flat_map(order)));
            assert_eq!(scratch.output("sepcert smt < script.smt2"), "unsat\n");
        }
    }
}

#[test]
fn a_time_out_is_unknown() {
    let scratch = Scratch::default();
    let script = "(declare-const x Int) (assert (or (< x 0) (> x 1))) (check-sat) (get-info :reason-unknown)";
    let printed = scratch.output(&format!("echo '{script}' | sepcert smt --timeout 0"));
    assert_eq!(printed, "unknown\n(:reason-unknown \"the time limit was reached\")\n");
}
