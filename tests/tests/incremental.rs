//! Dialogues of many queries, in which the solver is kept: each answer is that of a fresh solver.

use proptest::collection::vec;
use proptest::prelude::*;
use sepcert::dialogue::Dialogue;
use sepcert_tests::random::formula::Vocabulary;
use sepcert_tests::random::seeded;

const DECLARATIONS: &str = "(declare-const x0 Int) (declare-const x1 Int) (declare-const x2 Int) (declare-const b0 Bool) (declare-const b1 Bool)";

fn responses(script: &str) -> Vec<String> {
    let mut output = Vec::new();
    Dialogue::new("script").run(script.as_bytes(), &mut output, |_| {}).unwrap();
    String::from_utf8(output).unwrap().lines().map(str::to_owned).collect()
}

/// The answer of a solver that has seen nothing but `formulas`.
fn fresh<'a>(formulas: impl Iterator<Item = &'a String>) -> String {
    let assertions = String::from_iter(formulas.map(|formula| format!("(assert {formula})")));
    responses(&format!("{DECLARATIONS} {assertions} (check-sat)")).concat()
}

#[derive(Clone, Debug)]
enum Step {
    /// A formula, and whether it gets a name.
    Assert(String, bool),
    Push(usize),
    Pop(usize),
    Check(Vec<String>),
    ResetAssertions,
}

fn step() -> impl Strategy<Value = Step> {
    let plain = || Vocabulary::small(3, 2).formula().prop_map(|formula| formula.to_string());
    let quantified = (2..4).prop_map(|factor| format!("(forall ((k Int)) (distinct x0 (* {factor} k)))"));
    let formula = prop_oneof![30 => plain(), 1 => quantified];
    let literal = proptest::sample::select(&["b0", "(not b0)", "b1", "(not b1)", "true"][..]).prop_map(str::to_owned);
    prop_oneof![
        10 => (formula, any::<bool>()).prop_map(|(formula, named)| Step::Assert(formula, named)),
        6 => (1..3usize).prop_map(Step::Push),
        6 => (1..3usize).prop_map(Step::Pop),
        10 => vec(prop_oneof![literal, plain()], 0..3).prop_map(Step::Check),
        1 => Just(Step::ResetAssertions),
    ]
}

/// The assertions in force at a check, each with its name if it has one, and the assumptions.
type Query = (Vec<(String, Option<String>)>, Vec<String>);

/// The script of `steps`, in which each check has four responses, and the query of each check.
fn script(steps: Vec<Step>, wants_cores: bool) -> (String, Vec<Query>) {
    let mut text = format!("(set-option :produce-unsat-cores {wants_cores}) {DECLARATIONS}");
    let (mut assertions, mut levels, mut queries) = (Vec::new(), Vec::new(), Vec::new());
    for (position, step) in steps.into_iter().enumerate() {
        text += &match step {
            Step::Assert(formula, named) => {
                assertions.push((formula.clone(), named.then(|| format!("a{position}"))));
                if named { format!("(assert (! {formula} :named a{position}))") } else { format!("(assert {formula})") }
            }
            Step::Push(count) => {
                levels.extend([assertions.len()].repeat(count));
                format!("(push {count})")
            }
            Step::Pop(count) => {
                let popped = levels.split_off(levels.len().saturating_sub(count));
                assertions.truncate(popped.first().copied().unwrap_or(usize::MAX));
                format!("(pop {})", popped.len())
            }
            Step::Check(assumptions) => {
                let listed = assumptions.join(" ");
                let plain =
                    assertions.iter().map(|(formula, _)| formula.as_str()).filter(|text| !text.contains("forall"));
                let all = format!("(and true {} {listed})", Vec::from_iter(plain).join(" "));
                queries.push((assertions.clone(), assumptions));
                format!("(check-sat-assuming ({listed})) (get-value ({all})) (get-unsat-core) (get-unsat-assumptions)")
            }
            Step::ResetAssertions => {
                (assertions, levels) = Default::default();
                format!("(reset-assertions) {DECLARATIONS}")
            }
        };
    }
    (text, queries)
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn answers_models_and_cores_are_confirmed_by_a_fresh_solver(steps in vec(step(), 1..40), wants_cores in any::<bool>()) {
        let (text, queries) = script(steps, wants_cores);
        let lines = responses(&text);
        prop_assert_eq!(lines.len(), 4 * queries.len());
        for ((assertions, assumptions), lines) in queries.iter().zip(lines.chunks(4)) {
            let [answer, value, core, failed] = lines else { unreachable!() };
            prop_assert_eq!(answer, &fresh(assertions.iter().map(|(formula, _)| formula).chain(assumptions)));
            if answer == "sat" {
                prop_assert!(value.ends_with(" true))"), "{value}");
                continue;
            }
            let is_in_core = |name: &String| !wants_cores || core.split(['(', ' ', ')']).any(|word| word == name);
            let kept = assertions.iter().filter(|(_, name)| name.as_ref().is_none_or(is_in_core));
            let failed = format!("(and true {}", &failed[1..]);
            prop_assert_eq!(fresh(kept.map(|(formula, _)| formula).chain([&failed])), "unsat");
        }
    }

    #[test]
    fn no_assertion_of_a_minimal_core_can_be_dropped(steps in vec(step(), 1..40)) {
        let (text, queries) = script(steps, true);
        let lines = responses(&format!("(set-option :minimal-unsat-cores true) {text}"));
        for ((assertions, assumptions), lines) in queries.iter().zip(lines.chunks(4)).filter(|(_, lines)| lines[0] == "unsat") {
            let core = Vec::from_iter(lines[2].trim_matches(['(', ')']).split_whitespace());
            let without = |dropped: &str| {
                let is_kept = |name: &String| name != dropped && core.contains(&name.as_str());
                let kept = assertions.iter().filter(|(_, name)| name.as_ref().is_none_or(is_kept));
                fresh(kept.map(|(formula, _)| formula).chain(assumptions))
            };
            prop_assert_eq!(without(""), "unsat");
            for member in &core {
                prop_assert_eq!(without(member), "sat", "{} in {:?}", member, core);
            }
        }
    }
}

#[test]
fn assertions_that_outlive_many_queries_are_still_gone_after_their_pop() {
    let declarations = String::from_iter((0..200).map(|index| format!("(declare-const y{index} Int)")));
    let bounds = String::from_iter((0..200).map(|index| format!("(assert (<= y{index} {index}))")));
    let queries =
        String::from_iter((0..200).map(|index| format!("(push 1) (assert (> y{index} {index})) (check-sat) (pop 1)")));
    let lines = responses(&format!("{declarations} (push 1) {bounds} {queries} (pop 1) {queries}"));
    assert_eq!(lines, [["unsat"; 200], ["sat"; 200]].concat());
}

#[test]
fn a_solver_that_is_started_anew_keeps_what_is_in_force() {
    // Each query leaves 100 atoms behind.
    let query = |round: usize| {
        let cases = String::from_iter((0..100).map(|case| format!("(< x0 (- {}))", 100 * round + case)));
        format!("(push 1) (assert (or b0 {cases})) (check-sat-assuming ((not b0))) (check-sat) (pop 1)")
    };
    let lines =
        responses(&format!("{DECLARATIONS} (push 1) (assert (> x0 0)) {}", String::from_iter((0..100).map(query))));
    assert_eq!(lines, ["unsat", "sat"].repeat(100));
}
