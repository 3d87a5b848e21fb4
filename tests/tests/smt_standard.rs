//! The commands, options and flags of SMT-LIB 2.6.

use sepcert_tests::commands::Scratch;

const DECLARATIONS: &str = "(declare-const n Int) (declare-const m Int) (declare-const p Bool) (declare-const q Bool)";

/// Holds each script to its responses. One that ends in `...` stands for any that starts so.
#[track_caller]
fn table(cases: &[(&str, &[&str])]) {
    let scratch = Scratch::default();
    for (commands, expected) in cases {
        scratch.write("script.smt2", format!("{DECLARATIONS} {commands}"));
        let outcome = scratch.run("sepcert smt script.smt2");
        let fits = |(line, wanted): (&str, &&str)| {
            wanted.strip_suffix("...").map_or(line == *wanted, |start| line.starts_with(start))
        };
        let lines = outcome.stdout.lines();
        assert!(lines.clone().count() == expected.len() && lines.zip(*expected).all(fits), "{commands}\n{outcome:?}");
    }
}

const ERROR: &str = "(error \"...";

#[test]
fn a_quantifier_does_not_put_everything_into_the_core() {
    let script =
        "(set-option :produce-unsat-cores true) (assert (! (forall ((k Int)) (=> (> k n) (> k 10))) :named all))
        (assert (! (> m 0) :named idle))";
    table(&[
        (&format!("{script} (assert (! (< n 3) :named low)) (check-sat) (get-unsat-core)"), &["unsat", "(all low)"]),
        (
            &format!("{script} (check-sat-assuming (p (< n 3))) (get-unsat-assumptions) (get-unsat-core)"),
            &["unsat", "((< n 3))", "(all)"],
        ),
    ]);
}

#[test]
fn a_minimal_core_has_nothing_to_spare() {
    // Propagation meets the contradiction through `first`, although `either` does without it.
    let script = "(set-option :produce-unsat-cores true) (assert (! p :named first))
        (assert (! (and (or p q) (or p (not q)) (or (not p) q) (or (not p) (not q))) :named either)) (check-sat)";
    for option in [":minimal-unsat-cores", ":smt.core.minimize"] {
        table(&[(&format!("(set-option {option} true) {script} (get-unsat-core)"), &["unsat", "(either)"])]);
    }
}

#[test]
fn get_qe_gives_a_term_without_quantifiers_and_changes_nothing() {
    table(&[
        ("(get-qe (exists ((k Int)) (< n k m)))", &["(<= n (- m 2))"]),
        ("(get-qe (forall ((b Bool)) (or b p)))", &["p"]),
        ("(get-qe (and (> n 1) (> n 4)))", &["(>= n 5)"]),
        (
            "(assert (= n 3)) (check-sat) (get-qe (forall ((k Int)) (> k n))) (get-value (n))",
            &["sat", "false", "((n 3))"],
        ),
        ("(get-qe n) (get-qe) (check-sat)", &[ERROR, ERROR, "sat"]),
        ("(declare-const s String) (get-qe (exists ((k Int)) (= (str.len s) (* 2 k))))", &[ERROR]),
    ]);
}

#[test]
fn the_resource_limit_bounds_a_request_for_interpolants() {
    let request = "(get-interpolant (= n m) (< n m (+ n 200)))";
    let limited = format!("(set-option :reproducible-resource-limit 100000) {request}");
    table(&[(request, &["(and ..."]), (&limited, &[ERROR])]);
}

#[test]
fn cores_name_what_was_needed() {
    let named = "(assert (! (> n 3) :named a)) (assert (! (> m 0) :named b)) (assert (! (=> p (< n 2)) :named |c d|))";
    let cores = format!("(set-option :produce-unsat-cores true) {named}");
    table(&[
        (&format!("{cores} (assert p) (check-sat) (get-unsat-core)"), &["unsat", "(a |c d|)"]),
        (
            &format!("{cores} (check-sat-assuming (q p)) (get-unsat-core) (get-unsat-assumptions)"),
            &["unsat", "(a |c d|)", "(p)"],
        ),
        ("(check-sat-assuming (p q (not p))) (get-unsat-assumptions)", &["unsat", "(p (not p))"]),
        ("(check-sat-assuming (p false)) (get-unsat-assumptions)", &["unsat", "(false)"]),
        (&format!("{cores} (assert (< n n)) (check-sat) (get-unsat-core)"), &["unsat", "()"]),
        (&format!("{cores} (check-sat) (get-unsat-core) (get-unsat-assumptions)"), &["sat", ERROR, ERROR]),
        (&format!("{named} (assert p) (check-sat) (get-unsat-core)"), &["unsat", "(error \"there is no core: set..."]),
    ]);
}

#[test]
fn the_state_can_be_read_back() {
    table(&[
        ("(assert (> n 1)) (push 1) (assert (! p :named a)) (get-assertions) (pop 1) (get-assertions)", &["((> n 1) (! p :named a))", "((> n 1))"]),
        ("(push 2) (get-info :assertion-stack-levels) (get-info :all-statistics)", &["(:assertion-stack-levels 2)", "(:conflicts 0 ..."]),
        (
            "(assert (! (or (! (> n 0) :named big) (! q :named other)) :named whole)) (assert (= (! n :named number) 0))
             (assert (! (exists ((k Int)) (= m (* 2 k))) :named even)) (check-sat) (get-assignment)",
            &["sat", "((big false) (other true) (whole true) (even true))"],
        ),
    ]);
}

#[test]
fn every_option_is_known_and_a_refused_one_has_no_effect() {
    let switches = [
        "global-declarations",
        "interactive-mode",
        "produce-assertions",
        "produce-assignments",
        "produce-models",
        "produce-unsat-assumptions",
        "produce-unsat-cores",
    ];
    let set = String::from_iter(
        switches.map(|key| format!("(set-option :{key} false) (set-option :{key} true) (get-option :{key})")),
    );
    table(&[
        (&set, &["true"; 7]),
        ("(set-option :produce-proofs false) (set-option :produce-proofs true) (get-option :produce-proofs)", &["unsupported", "false"]),
        (
            "(set-option :global-declarations true) (set-option :global-declarations 0)
             (push 1) (declare-const k Int) (pop 1) (assert (< k k)) (check-sat)",
            &[ERROR, "unsat"],
        ),
        ("(set-option :regular-output-channel \"no/such/folder\") (get-option :regular-output-channel)", &[ERROR, "\"stdout\""]),
        (
            "(assert (= (+ (* 1001 n) (* 1003 m)) 7)) (assert (distinct n m)) (set-option :reproducible-resource-limit 1) (check-sat)
             (get-info :reason-unknown) (set-option :reproducible-resource-limit 0) (check-sat)",
            &["unknown", "(:reason-unknown \"it takes more than 1 steps of search\")", "sat"],
        ),
    ]);
}

#[test]
fn responses_go_to_the_channel_that_is_named() {
    let scratch = Scratch::default();
    let channel = |name| format!("(set-option :regular-output-channel \"{name}\")");
    scratch.write("log.txt", "before\n");
    scratch.write(
        "script.smt2",
        format!(
            "{} (check-sat) {} (echo \"1\") {} (echo \"2\")",
            channel("log.txt"),
            channel("stderr"),
            channel("stdout")
        ),
    );
    let outcome = scratch.run("sepcert smt script.smt2");
    assert_eq!([scratch.read("log.txt"), outcome.stderr, outcome.stdout], ["before\nsat\n", "\"1\"\n", "\"2\"\n"]);
}

#[test]
fn sorts_qualifiers_decimals_and_definitions() {
    table(&[
        ("(assert (> n 5)) (assert (= (as n Int) 2)) (check-sat)", &["unsat"]),
        ("(define-fun f ((k Int)) Int (+ k 1)) (assert (= ((as f Int) n) n)) (check-sat)", &["unsat"]),
        ("(assert (as n Bool)) (assert (= (as p Int) 1))", &[ERROR, ERROR]),
        (
            "(define-sort Second (X Y) Y) (define-sort Id (X) (Second Bool X)) (declare-const k (Id (Id Int))) (assert (> k 0)) (check-sat)",
            &["sat"],
        ),
        (
            "(define-sort Id (X) X) (declare-const a Id) (declare-const b (Id Int Int)) (declare-const c (Int))",
            &[ERROR; 3],
        ),
        ("(declare-sort U 0) (declare-const u U) (check-sat)", &["(error \"`U` is not a supported sort...", "sat"]),
        ("(assert (> (+ (* 1.0 n) (* (- 1.00) m) 1.0) 0)) (assert (> (- m n) 0)) (check-sat)", &["unsat"]),
        ("(assert (> (+ (* 1.0 n) (* -1.0 m) 1.0) 0)) (assert (> (- m n) 0)) (check-sat)", &["unsat"]),
        ("(define-funs-rec ((f ((k Int)) Int) (g () Bool)) ((* 2 k) (= (f n) 1))) (assert g) (check-sat)", &["unsat"]),
    ]);
}

#[test]
fn nothing_is_sat_while_a_refused_assertion_is_in_force() {
    let refused = "(assert (= n 0.5))";
    table(&[
        (
            &format!("{refused} (check-sat) (get-info :reason-unknown) (get-model)"),
            &[ERROR, "unknown", "(:reason-unknown \"an assertion was refused...", ERROR],
        ),
        (&format!("{refused} (assert (< n n)) (check-sat)"), &[ERROR, "unsat"]),
        (&format!("(push 1) {refused} (push 1) (pop 1) (check-sat) (pop 1) (check-sat)"), &[ERROR, "unknown", "sat"]),
        (
            &format!("{refused} (push 1) {refused} (pop 1) (check-sat) (reset-assertions) (check-sat)"),
            &[ERROR, ERROR, "unknown", "sat"],
        ),
        ("(assert (= n [)) (check-sat-assuming (p))", &[ERROR, "unknown"]),
        ("(define-fun-rec f ((k Int)) Int (+ (f k) 1)) (check-sat)", &[ERROR, "unknown"]),
        ("(get-value (n)) (push x) (check-sat)", &[ERROR, ERROR, "sat"]),
    ]);
}

#[test]
fn assumptions_hold_on_every_side_of_an_interpolant() {
    let parts = "(assert (! (and (> n 3) (=> p (> n 9))) :named A)) (assert (! (< n 7) :named B))";
    table(&[
        (&format!("{parts} (check-sat-assuming (p)) (get-interpolants A B)"), &["unsat", "((..."]),
        (&format!("{parts} (check-sat-assuming (p)) (check-sat) (get-interpolants A B)"), &["unsat", "sat", ERROR]),
    ]);
    let scratch = Scratch::default();
    scratch.write("script.smt2", format!("{DECLARATIONS} {parts} (check-sat-assuming (p)) (get-interpolants A B)"));
    assert!(!scratch.output("sepcert smt script.smt2").contains("error"));
}

#[test]
fn a_lattice_with_too_many_classes_is_given_up_after_a_sample() {
    let script = "(set-option :reproducible-resource-limit 40000000) (declare-const z Int) (declare-const u Int)
        (assert (! (or (= (+ (* 3 z) (* 5 n)) 2) (= (+ (* 4 z) m (* 2 n)) u)) :named a))
        (assert (! (= (+ (* 3 n) (* 3 m) (div z 5)) (+ (* 2 u) 3)) :named b))
        (assert (! (= (+ n (* 5 m) 5) (* 3 u)) :named c)) (assert (! (= (+ z (mod m 5) 5) (* 2 m)) :named d))
        (check-sat) (get-interpolants b d a c)";
    table(&[(script, &["unsat", "(error \"a monadic interpolant exists, but it was not built: by a sample..."])]);
}
