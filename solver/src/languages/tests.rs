//! Random groups get the same verdict with and without their product.

use std::fmt::Write;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use sepcert_check::language::Automata;
use sepcert_formats::model::answer::VERSION;
use sepcert_formats::{Answer, Question, Reading, Source, Verdict, read_problem};

use super::decide_with;
use super::plan::Planner;
use crate::limits::{Budget, Error, Limit};

/// Random problems can be hard, and those are skipped.
const WORK: u64 = 3_000_000;

/// What the automata of a group may have.
#[derive(Clone, Copy, Debug)]
struct Features {
    cycles: bool,
    /// Silent moves too.
    nondeterminism: bool,
}

/// A Parikh automaton in RON. Its letters mostly lead somewhere, so that intersections are often nonempty.
fn automaton(Features { cycles, nondeterminism }: Features) -> impl Strategy<Value = String> {
    const TARGETS: [&str; 12] = [
        "true",
        "true",
        "x = y",
        "x < y",
        "x = 2",
        "x % 2 = 1",
        "y <= 1",
        "x + y >= 3",
        "x = y + 1",
        "x != y",
        "y = 0",
        "x >= 1000",
    ];
    let step = || (0..3usize, 0..2i8, 0..2i8);
    let extra = vec((0..3usize, select(&["a", "b", ""][..]), step()), 0..if nondeterminism { 3 } else { 1 });
    let accept = vec(proptest::option::weighted(0.8, select(&TARGETS[..])), 3);
    (1..4usize, vec(proptest::option::weighted(0.85, step()), 6), extra, accept).prop_map(
        move |(states, table, extra, accept)| {
            let complete =
                table.into_iter().enumerate().filter_map(|(at, step)| Some((at / 2, ["a", "b"][at % 2], step?)));
            let mut text = r#"Parikh(counters: ["x", "y"], initial: "0", transitions: ["#.to_owned();
            for (from, letter, (to, x, y)) in complete.chain(extra).filter(|(from, ..)| *from < states) {
                let to = if cycles { to % states } else { from.max(to % states) };
                write!(text, r#"("{from}", "{letter}", [{x}, {y}], "{to}"), "#).unwrap();
            }
            let targets = accept.into_iter().take(states).enumerate();
            let targets = targets.filter_map(|(state, target)| Some(format!(r#""{state}": "{}""#, target?)));
            format!("{text}], accept: {{{}}})", Vec::from_iter(targets).join(", "))
        },
    )
}

fn group(sizes: std::ops::Range<usize>, nondeterminism: bool) -> impl Strategy<Value = String> {
    let members = move |cycles| vec(automaton(Features { cycles, nondeterminism }), sizes.clone());
    any::<bool>().prop_flat_map(members).prop_map(|members| format!("Intersection([\n{}\n])", members.join(",\n")))
}

/// The certified verdict when groups of at most `small_product` states are multiplied out, unless it is too hard.
fn verdict(question: Question, text: &str, small_product: usize) -> Option<Verdict> {
    let source = Source::new("groups.ron", text.as_bytes()).unwrap();
    let (problem, _) = read_problem(question, &[source], &Reading::default()).unwrap();
    let automata = Automata::new(question, &problem).unwrap();
    let certificate =
        match decide_with(&Planner { automata: &automata, small_product }, &Budget::default().limited_to(WORK)) {
            Err(Error::Unknown(Limit::Size(_))) => return None,
            outcome => outcome.unwrap(),
        };
    let verdict = Verdict::of(question, &certificate);
    let answer = Answer { version: VERSION, question, problem, verdict, projection: None, certificate, explicit: None };
    assert_eq!(sepcert_check::check(&answer), Ok(()));
    Some(verdict)
}

fn routes_agree(question: Question, text: &str) -> Result<(), TestCaseError> {
    let [apart, multiplied] = [0, usize::MAX].map(|small_product| verdict(question, text, small_product));
    prop_assume!(apart.is_some() && multiplied.is_some());
    prop_assert_eq!(apart, multiplied);
    Ok(())
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn emptiness_is_that_of_the_product(text in group(2..6, true)) {
        routes_agree(Question::Empty, &text)?;
    }

    #[test]
    fn regularity_is_that_of_the_product(text in group(2..6, false)) {
        routes_agree(Question::Regular, &text)?;
    }

    #[test]
    fn separability_is_that_of_the_product(left in group(1..4, true), right in group(1..3, true)) {
        routes_agree(Question::Separate, &format!("Pair(left: {left}, right: {right})"))?;
    }
}
