//! Horn clauses in SMT-LIB, and loops in RON.

use sepcert_formats::model::answer::{Certificate, VERSION};
use sepcert_formats::write::statement::problem;
use sepcert_formats::{Answer, Question, Reading, Source, Verdict, read_problem};

const DECLARED: &str = "(set-logic HORN) (declare-fun P (Int) Bool) (declare-fun Q (Int Bool) Bool)\n";

/// The clauses as a statement lists them and the warnings, or else the error with its line.
fn read(question: Question, text: &str) -> Result<(Vec<String>, Vec<String>), (String, usize)> {
    let source = Source::new("input", text.as_bytes()).unwrap();
    let read = read_problem(question, &[source], &Reading::default());
    let (read, warnings) = read.map_err(|error| (error.0.cause.clone(), error.0.position.unwrap().0))?;
    let certificate = Certificate::Derivation(Vec::new());
    let (verdict, projection, explicit) = (Verdict::Unsafe, None, None);
    let answer = Answer { version: VERSION, question, verdict, problem: read, projection, certificate, explicit };
    let clauses = problem(&answer)
        .into_iter()
        .filter_map(|line| Some(line.strip_prefix("clause ")?.split_once(": ")?.1.to_owned()));
    Ok((clauses.collect(), warnings.into_iter().map(|warning| warning.0.cause).collect()))
}

fn clauses(assertion: &str) -> Vec<String> {
    read(Question::Invariant, &format!("{DECLARED}(assert {assertion})")).unwrap().0
}

fn refusal(commands: &str) -> String {
    let (cause, line) = read(Question::Invariant, &format!("{DECLARED}{commands}")).unwrap_err();
    assert_eq!(line, 2, "{cause}");
    cause
}

#[test]
fn every_spelling_of_a_clause_is_read() {
    for spelling in [
        "(forall ((x Int)) (=> (and (P x) (<= x 8)) (P (+ x 1))))",
        "(forall ((x Int)) (=> (P x) (<= x 8) (P (+ x 1))))",
        "(forall ((x Int)) (or (P (+ x 1)) (not (P x)) (> x 8)))",
        "(not (exists ((x Int)) (and (P x) (<= x 8) (not (P (+ x 1))))))",
        "(forall ((x Int)) (let ((next (+ x 1)) (holds (P x))) (! (=> holds (or (> x 8) (P next))) :weight 0)))",
    ] {
        assert_eq!(clauses(spelling), ["P(x) && (x <= 8) -> P(x + 1)"], "{spelling}");
    }
}

#[test]
fn one_assertion_may_be_several_clauses() {
    assert_eq!(clauses("(=> (P 1) (and (P 2) (P 3)))"), ["P(1) -> P(2)", "P(1) -> P(3)"]);
    assert_eq!(clauses("(=> (or (P 1) (P 2)) (P 3))"), ["P(1) -> P(3)", "P(2) -> P(3)"]);
    assert_eq!(clauses("(forall ((x Int)) (=> (P x) (<= x 8)))"), ["P(x) && (x >= 9) -> false"]);
}

#[test]
fn a_boolean_argument_is_any_formula() {
    assert_eq!(
        clauses("(forall ((x Int) (b Bool)) (=> (and (Q x b) (Q 0 (not b)) (Q 1 false)) (Q x (> x 2))))"),
        ["Q(x, b) && Q(0, !b) && Q(1, false) -> Q(x, x >= 3)"]
    );
}

#[test]
fn variables_of_one_name_are_kept_apart() {
    assert_eq!(clauses("(forall ((x Int)) (=> (exists ((x Int)) (P x)) (P x)))"), ["P(`x#2`) -> P(x)"]);
}

#[test]
fn what_is_no_horn_clause_is_refused_with_its_place() {
    for assertion in ["(or (P 1) (P 2))", "(=> (not (P 1)) (P 2))", "(P (ite (P 1) 1 2))", "(Q 1 (P 1))"] {
        assert_eq!(refusal(&format!("(assert {assertion})")), format!("`{assertion}` is not a Horn clause"));
    }
    let quantifier = "this has a quantifier that is not one of a Horn clause";
    assert_eq!(refusal("(assert (exists ((x Int)) (P x)))"), quantifier);
    assert_eq!(refusal("(assert (=> (forall ((x Int)) (P x)) (P 1)))"), quantifier);
    assert_eq!(refusal("(declare-const c Int) (assert (P c))"), "this clause has the constant `c`");
    assert_eq!(refusal("(assert (P 1 2))"), "`(P 1 2)` has the wrong number of operands");
    assert_eq!(refusal("(declare-fun R ((Array Int Int)) Bool)"), "`(Array Int Int)` is not a supported sort");
    assert_eq!(refusal("(declare-fun R (Real) Bool)"), "`Real` is not a supported sort");
    assert_eq!(refusal("(declare-datatypes ((L 0)) (((nil))))"), "`declare-datatypes` is not a supported command");
}

#[test]
fn multiplying_out_has_a_limit() {
    let choices = String::from_iter((0..40).map(|number| format!("(or (P {number}) (Q {number} true))")));
    assert!(refusal(&format!("(assert (not (and {choices})))")).ends_with("exceeds the work budget for reading"));
}

#[test]
fn other_questions_take_no_predicates() {
    assert_eq!(read(Question::Empty, DECLARED).unwrap_err().0, "`P` is an uninterpreted function");
}

#[test]
fn a_system_is_three_clauses() {
    let system = |step: &str, bad: &str| {
        let text =
            format!(r#"System(over: Int, variables: ["i", "j"], initial: "i = 0", step: "{step}", bad: "{bad}")"#);
        read(Question::Invariant, &text)
    };
    let (clauses, warnings) = system("i' = i + 1", "j < 0").unwrap();
    assert_eq!(clauses[0], "(i = 0) -> state(i, j)");
    assert_eq!(clauses[1], "state(i, j) && (i = i' - 1) -> state(i', j')");
    assert_eq!(clauses[2], "state(i, j) && (j < 0) -> false");
    assert_eq!(warnings, ["the step does not mention `j'`, so it may have any value"]);
    assert_eq!(system("i' = j'", "j' < 0").unwrap_err().0, "this formula has `j'`");
}
