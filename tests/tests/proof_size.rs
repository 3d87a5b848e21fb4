//! Families whose proofs grow about linearly, although the plain search finds quadratic ones.

use sepcert::Question;
use sepcert_formats::model::answer::Certificate;
use sepcert_tests::ask::answer;

/// The literals in all steps of the refutation.
fn literals(question: Question, file: &str) -> usize {
    let Certificate::Refutation { proof, .. } = answer(question, file).certificate else {
        panic!("no refutation for {file}");
    };
    proof.steps.iter().map(|step| step.clause().len()).sum()
}

#[track_caller]
fn assert_nearly_linear(question: Question, family: impl Fn(usize) -> String) {
    let [small, large] = [20, 200].map(|size| literals(question, &family(size)));
    assert!(large <= 20 * small, "ten times the size takes {large} literals after {small}");
}

fn pair(variables: &[String], sides: [String; 2]) -> String {
    let [left, right] = sides.map(|holds| format!("Formula(over: Nat, variables: {variables:?}, holds: {holds:?})"));
    format!("Pair(left: {left}, right: {right})")
}

#[test]
fn a_bound_that_passes_from_side_to_side() {
    assert_nearly_linear(Question::Separate, |size| {
        let steps = |first| (first..size).step_by(2).map(|i| format!(" && x{} = x{i} + 1", i + 1)).collect::<String>();
        let sides = [format!("x1 <= 5 && x{size} >= {}{}", 5 + size, steps(2)), format!("true{}", steps(1))];
        pair(&Vec::from_iter((1..=size).map(|i| format!("x{i}"))), sides)
    });
}

#[test]
fn a_sum_of_choices() {
    assert_nearly_linear(Question::Separate, |size| {
        let names = Vec::from_iter((0..size).map(|i| format!("k{i}")));
        let cases: String =
            names.iter().zip(1..).map(|(k, i)| format!("({k} = 0 || {k} = {}) && ", i % 7 + 1)).collect();
        let left = format!("exists {}. {cases} y = x + {}", names.join(", "), names.join(" + "));
        pair(&["x".into(), "y".into()], [left, "x > y && x <= y + 9".into()])
    });
}

#[test]
fn a_chain_of_states_before_a_loop() {
    assert_nearly_linear(Question::Regular, |size| {
        let step = |p: usize| format!(r#"("s{p}", "a", [1, 0], "s{0}"), ("s{p}", "b", [0, 1], "s{0}"),"#, p + 1);
        let transitions = (0..size).map(step).collect::<String>() + &format!(r#"("s{size}", "a", [1, 0], "s{size}")"#);
        let accept = format!(r#"{{"s{size}": "a <= 3*b"}}"#);
        format!(r#"Parikh(counters: ["a", "b"], initial: "s0", transitions: [{transitions}], accept: {accept})"#)
    });
}
