//! Interpolants of long traces and large problems, and relational ones.

use proptest::collection::vec;
use proptest::prelude::*;
use sepcert::dialogue::Dialogue;
use sepcert::report::Format;
use sepcert::{Options, Question, Solution, Verdict, solve};
use sepcert_formats::model::answer::{Certificate, Shape};
use sepcert_tests::ask::{Input, answer, verdict};
use sepcert_tests::random::formula::{Formula, Vocabulary};
use sepcert_tests::random::script::sides;
use sepcert_tests::random::seeded;

/// A script with one part for each of `steps` steps. In the formulas, `x` and `y` are the values before
/// a step, or at the start or the end, and `X` and `Y` those after it.
fn trace(start: &str, step: &str, bad: &str, steps: usize) -> String {
    let at = |formula: &str, time: usize| {
        let next = time + 1;
        let timed = formula.replace('x', &format!("x{time}")).replace('y', &format!("y{time}"));
        format!("(assert {})", timed.replace('X', &format!("x{next}")).replace('Y', &format!("y{next}")))
    };
    let constants =
        String::from_iter((0..=steps).map(|time| format!("(declare-const x{time} Int) (declare-const y{time} Int)")));
    let body = String::from_iter((0..steps).map(|time| at(step, time)));
    format!("{constants} {} {body} {} (check-sat) (get-interpolants)", at(start, 0), at(bad, steps))
}

fn parity(steps: usize) -> String {
    trace("(= x 0)", "(or (= X (+ x 2)) (= X (- x 4)))", "(= (mod x 2) 1)", steps)
}

fn responses(script: &str, relational: bool) -> String {
    let (mut dialogue, mut output) = (Dialogue::new("script"), Vec::new());
    dialogue.relational = relational;
    dialogue.run(script.as_bytes(), &mut output, |_| {}).unwrap();
    String::from_utf8(output).unwrap()
}

fn separated(input: &(impl Input + ?Sized), relational: bool) -> Solution {
    let mut options = Options::default();
    (options.explicit, options.relational) = (true, relational);
    solve(Question::Separate, input.problem(Question::Separate), &options).expect("there is a verdict")
}

fn at_each_cut(steps: usize, interpolant: impl Fn(usize) -> String) -> String {
    format!("unsat\n({})\n", Vec::from_iter((0..=steps).map(interpolant)).join(" "))
}

#[test]
fn a_trace_gets_its_invariant_at_each_cut() {
    for steps in [16, 100] {
        assert_eq!(responses(&parity(steps), false), at_each_cut(steps, |time| format!("(= (mod x{time} 2) 0)")));
    }
    let chain = trace("(= x 0)", "(= X (+ x 1))", "(< x 0)", 100);
    assert_eq!(responses(&chain, false), at_each_cut(100, |time| format!("(>= x{time} 0)")));
    let sums =
        trace("(and (= x 0) (= y 0))", "(or (and (= X (+ x y)) (= Y y)) (and (= X x) (= Y (+ y 1))))", "(< x 0)", 30);
    assert!(responses(&sums, false).contains("(and (>= x15 0) (>= y15 0))"));
}

#[test]
fn a_trace_may_need_a_bound_that_moves_or_a_union_of_boxes() {
    let drift = trace("(= x 0)", "(or (= X (+ x 1)) (= X (+ x 2)))", "(> x 60)", 30);
    assert_eq!(responses(&drift, false), at_each_cut(30, |time| format!("(<= x{time} {})", 2 * time)));
    let step = "(or (and (= X (+ x 1)) (= Y (+ y 1))) (and (= X (+ x 2)) (= Y (- y 2))))";
    let same_parity = trace("(and (= x 0) (= y 0))", step, "(= (mod (+ x y) 2) 1)", 30);
    let cases = "(or (and (= (mod x15 2) 0) (= (mod y15 2) 0)) (and (= (mod x15 2) 1) (= (mod y15 2) 1)))";
    assert!(responses(&same_parity, false).contains(cases));
}

#[test]
fn the_verdict_on_a_hard_trace_rests_on_its_interpolants() {
    let script = parity(100);
    let solution = separated(script.as_str(), false);
    assert_eq!(
        (solution.answer.verdict, &solution.answer.certificate),
        (Verdict::Separable, &Certificate::Interpolants)
    );
    assert!(solution.report(Format::Json).unwrap().contains(r#""x50":{"modulus":"2","thresholds":null}"#));
    assert_eq!(solution.export().unwrap().matches("(check-sat)").count(), 102);
    assert_eq!(verdict(Question::Empty, script.as_str()), Verdict::Empty);
    // A later query of a dialogue goes another way than the first.
    assert!(responses(&format!("(check-sat) {script}"), false).starts_with("sat\nunsat\n((= (mod x0 2) 0)"));
}

#[test]
fn an_easy_trace_keeps_its_refutation() {
    let script = trace("(= x 0)", "(= X (+ x 1))", "(< x 0)", 10);
    assert!(matches!(answer(Question::Separate, script.as_str()).certificate, Certificate::Refutation { .. }));
}

#[test]
fn a_relational_interpolant_comes_only_on_request_and_only_if_needed() {
    let lockstep = trace("(= x y)", "(and (= X (+ x 1)) (= Y (+ y 1)))", "(< x y)", 3);
    assert!(responses(&lockstep, false).contains("no monadic interpolant exists"));
    assert_eq!(responses(&lockstep, true), at_each_cut(3, |time| format!("(>= x{time} y{time})")));
    let solution = separated(lockstep.as_str(), true);
    assert_eq!(solution.answer.verdict, Verdict::Inseparable);
    assert!(solution.report(Format::Json).unwrap().contains(r#""monadic":false"#));
    assert!(solution.report(Format::Text).unwrap().contains("The relational interpolant of"));

    let neighbours = trace("(= x y)", "true", "(= x (+ y 1))", 0);
    assert_eq!(responses(&neighbours, true), responses(&neighbours, false));
    assert!(responses(&trace("(= x y)", "true", "(>= x y)", 0), true).contains("satisfiable together"));
}

#[test]
fn a_relational_interpolant_replaces_a_huge_monadic_one() {
    let band = trace("(= x y)", "true", "(< x y (+ x 1000000000))", 0);
    assert_eq!(separated(band.as_str(), true).formulas(), ["(>= x0 y0)"]);
}

#[test]
fn a_huge_monadic_formula_is_noticed_by_a_sample() {
    let band = trace("(= x y)", "true", "(< x y (+ x 1000000000))", 0);
    let reason = separated(band.as_str(), false).explicit_missing.expect("there is no formula").to_string();
    assert!(reason.contains("by a sample"), "{reason}");
}

#[test]
fn a_count_of_booleans_gets_a_decision_diagram() {
    let flags = String::from_iter((0..24).map(|index| format!("(declare-const b{index} Bool)")));
    let count = String::from_iter((0..24).map(|index| format!(" (ite b{index} 1 0)")));
    let script =
        format!("{flags} (assert (>= (+{count}) 12)) (assert (< (+{count}) 12)) (check-sat) (get-interpolants)");
    let output = responses(&script, false);
    assert!(output.starts_with("unsat\n((let ") && output.len() < 20_000, "{output}");
}

#[test]
fn a_long_sum_is_decomposed_into_a_decision_diagram() {
    for holds in ["8*a + 2*b + 7*c + 5*d + e + 3*f <= 40", "(6*a + b + 4*c + 9*d + 2*e + 3*f + 1) % 7 != 3"] {
        let text = format!(r#"Formula(over: Nat, variables: ["a", "b", "c", "d", "e", "f"], holds: "{holds}")"#);
        let mut options = Options::default();
        options.explicit = true;
        let solution = solve(Question::Decompose, text.as_str().problem(Question::Decompose), &options).unwrap();
        assert_eq!((solution.formulas().len(), solution.explicit_missing), (1, None), "{holds}");
    }
}

fn pair(variables: &[String], left: &str, right: &str) -> String {
    let side = |holds| format!("Formula(over: Nat, variables: {variables:?}, holds: {holds:?})");
    format!("Pair(left: {}, right: {})", side(left), side(right))
}

#[test]
fn bounds_that_pass_from_side_to_side_get_one_atom_each() {
    let names = Vec::from_iter((0..100).map(|index| format!("x{index}")));
    let steps =
        |first| Vec::from_iter((first..100).step_by(2).map(|at| format!("x{at} = x{} + 1", at - 1))).join(" && ");
    let left = format!("x0 <= 5 && {} && x99 >= 105", steps(2));
    let formula = separated(pair(&names, &left, &steps(1)).as_str(), false).formulas().remove(0);
    assert_eq!(formula.matches('x').count(), 100, "{formula}");
}

#[test]
fn a_sum_of_choices_is_relaxed_to_its_range() {
    let summands = Vec::from_iter((1..=20).map(|index| format!("k{index}")));
    let choices =
        String::from_iter((1..=20).map(|index| format!("(k{index} = {index} || k{index} = {}) && ", 40 - index)));
    let left = format!("exists {}. {choices} y = x + {}", summands.join(", "), summands.join(" + "));
    let solution = separated(pair(&["x".into(), "y".into()], &left, "y < x <= y + 9").as_str(), false);
    assert_eq!((solution.formulas().len(), solution.explicit_missing), (1, None));
}

#[test]
fn a_relaxed_side_gains_no_variable_of_the_other() {
    let (left, right) = ("exists k. 100 <= k <= 220 && y = x + k && x >= 50", "y < x <= y + 9 || x + z <= 20");
    let formulas = separated(pair(&["x", "y", "z"].map(String::from), left, right).as_str(), false).formulas();
    assert!(formulas.len() == 1 && !formulas[0].contains('z'), "{formulas:?}");
}

#[test]
fn a_step_may_add_variables_whose_residues_are_known() {
    let step = "(or (and (= X y) (= Y x)) (and (= X (+ x y)) (= Y (+ y 2))))";
    let script = trace("(and (= x 0) (= y 2))", step, "(= (mod x 2) 1)", 30);
    assert!(responses(&script, false).contains("(and (= (mod x15 2) 0) (= (mod y15 2) 0))"));
}

#[test]
fn each_part_has_its_own_value_for_a_shared_binder() {
    let script = "(declare-const x Int) (declare-const y Int)
        (define-fun between () Bool (exists ((k Int)) (<= x k y)))
        (assert between) (assert (or (not (<= x y)) (and between (< y x)))) (check-sat) (get-interpolants)";
    assert_eq!(responses(script, true), "unsat\n((<= x y))\n");
}

/// Parts that are large enough for the construction from cores. They contradict each other, since the
/// last denies a conjunct of the first.
fn large_parts() -> impl Strategy<Value = Vec<Formula>> {
    let formula = || Vocabulary::small(3, 2).formula();
    let part = vec((formula(), formula()).prop_map(|(a, b)| Formula::Or(vec![a, b])), 4);
    (vec(part, 2..=4), formula()).prop_map(|(mut parts, clash)| {
        parts[0].push(clash.clone());
        parts.last_mut().expect("there are parts").push(clash.negated());
        parts.into_iter().map(Formula::And).collect()
    })
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn interpolants_are_relational_where_the_sides_are_inseparable(script in prop_oneof![sides(2, 0), sides(3, 0), sides(2, 1)]) {
        let Solution { answer, explicit_missing, .. } = separated(&script, true);
        prop_assert_eq!(explicit_missing, None);
        prop_assert_eq!(sepcert_check::check(&answer), Ok(()));
        if let Some(explicit) = &answer.explicit {
            prop_assert!(answer.verdict == Verdict::Separable || matches!(explicit.shape, Shape::Relational(_)));
        }
        // Sides that are separable by some formula have no common point, so they must get interpolants.
        prop_assert!(answer.verdict == Verdict::Inseparable || answer.explicit.is_some());
    }

    #[test]
    fn a_diagram_is_equivalent_to_its_sum(factors in vec(1..9, 4..=5), modulus in 2..7, bound in 0..20, kind in 0..4) {
        let sum = Vec::from_iter(factors.iter().enumerate().map(|(index, factor)| format!("{factor}*x{index}"))).join(" + ");
        let remainder = format!("({sum} + {bound}) % {modulus}");
        let holds = [format!("{sum} <= {bound}"), format!("{sum} > {bound} || x0 = 1"), format!("{remainder} = 1"), format!("{remainder} != 0")];
        let text = format!(r#"Formula(over: Nat, variables: ["x0", "x1", "x2", "x3", "x4"], holds: "{}")"#, holds[kind as usize]);
        let mut options = Options::default();
        options.explicit = true;
        let solution = solve(Question::Decompose, text.as_str().problem(Question::Decompose), &options).unwrap();
        prop_assert_eq!((solution.formulas().len(), solution.explicit_missing), (1, None));
    }

    #[test]
    fn the_proof_of_a_check_sat_leads_to_interpolants(parts in large_parts(), is_first in any::<bool>()) {
        let constants = "(declare-const x0 Int) (declare-const x1 Int) (declare-const x2 Int)
            (declare-const b0 Bool) (declare-const b1 Bool)";
        let assertions = String::from_iter(parts.iter().map(|part| format!("(assert {part})")));
        let before = if is_first { "" } else { "(check-sat) (push 1)" };
        let output = responses(&format!("{constants} {before} {assertions} (check-sat) (get-interpolants)"), true);
        prop_assert!(output.contains("unsat\n(") && !output.contains("error"), "{}", output);
    }
}
