//! DFAs that are built from the cells of the counters: their sizes, and that every small problem gets one.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use sepcert::{Options, Question, Solution, Verdict, solve};
use sepcert_formats::model::answer::{Explicit, Shape};
use sepcert_tests::ask::Input;
use sepcert_tests::random::seeded;

fn explicitly(question: Question, text: &str) -> Solution {
    let mut options = Options::default();
    options.explicit = true;
    solve(question, text.problem(question), &options).expect("there is a verdict")
}

/// The number of states, and whether no DFA is said to have fewer.
fn size(question: Question, text: &str) -> (usize, bool) {
    match explicitly(question, text) {
        Solution {
            answer: sepcert::Answer { explicit: Some(Explicit { shape: Shape::Dfa(dfa), smallest, .. }), .. },
            ..
        } => (dfa.states.len(), smallest),
        other => panic!("no DFA for {text}: {:?}", other.explicit_missing),
    }
}

fn parikh(transitions: &[(String, &str, Vec<i64>, String)], accept: &str) -> String {
    format!(r#"Parikh(counters: ["m", "n"], initial: "0", transitions: {transitions:?}, accept: {{{accept}}})"#)
}

/// `m` counts the letter `a`, and `n` all letters.
fn counting(target: &str) -> String {
    let loops = [("a", vec![1, 1]), ("b", vec![0, 1])].map(|(letter, update)| ("0".into(), letter, update, "0".into()));
    parikh(&loops, &format!(r#""0": "{target}""#))
}

fn pair(left: &str, right: &str) -> String {
    format!("Pair(left: {left}, right: {right})")
}

#[test]
fn a_bound_on_length_takes_a_state_for_each_length() {
    assert_eq!(size(Question::Separate, &pair(&counting("n <= 200"), &counting("n > 255"))).0, 202);
    assert_eq!(size(Question::Regular, &counting("n <= 3000")), (3002, true));
}

#[test]
fn the_proof_grows_linearly_with_the_dfa() {
    let bytes = |bound| explicitly(Question::Regular, &counting(&format!("n <= {bound}"))).answer.to_ron().len();
    assert!(bytes(1000) < 12 * bytes(100));
}

#[test]
fn a_long_ring_needs_no_counter() {
    let ring = Vec::from_iter((0..700).map(|at| (at.to_string(), "a", vec![0, 0], ((at + 1) % 700).to_string())));
    assert_eq!(size(Question::Regular, &parikh(&ring, r#""0": "true""#)), (700, true));
}

#[test]
fn what_does_not_tell_the_sides_apart_is_forgotten() {
    let sides = pair(&counting("n <= 40 && m >= 1"), &counting("n >= 8 && m = 0"));
    assert_eq!(size(Question::Separate, &sides), (2, true));
}

#[test]
fn a_counter_that_goes_both_ways_is_followed_as_far_as_it_matters() {
    assert_eq!(size(Question::Regular, &counting("2*m = n && n <= 6")), (17, true));
    assert_eq!(size(Question::Regular, &counting("(2*m - n) % 5 = 0 && m % 2 = 1")), (10, true));
}

/// A complete deterministic automaton of at most three states, with a target on its two counters in some.
fn automaton() -> impl Strategy<Value = String> {
    let sum = prop::sample::select(vec!["m", "n", "m + n", "m - n", "2*m - n"]);
    let test = prop::sample::select(vec!["<=", ">=", "=", "!=", "% 2 =", "% 3 ="]);
    let atom = (sum, test, 0..4).prop_map(|(sum, test, bound)| format!("({sum}) {test} {bound}"));
    let target = (prop::collection::vec(atom, 1..=2), prop::sample::select(vec![" && ", " || "]));
    let update = prop::collection::vec(prop::sample::select(vec![0, 0, 0, 1, 1, 2, -1]), 2);
    (1..=3_usize).prop_flat_map(move |states| {
        let moves = prop::collection::vec((update.clone(), 0..states), 2 * states);
        (moves, prop::collection::btree_map(0..states, target.clone(), 1..=states)).prop_map(|(moves, targets)| {
            let transition = |(at, (update, to)): (usize, (_, usize))| {
                ((at / 2).to_string(), ["a", "b"][at % 2], update, to.to_string())
            };
            let accept =
                targets.iter().map(|(state, (atoms, joint))| format!(r#""{state}": "{}","#, atoms.join(joint)));
            parikh(&Vec::from_iter(moves.into_iter().enumerate().map(transition)), &String::from_iter(accept))
        })
    })
}

#[test]
fn small_groups_that_are_regular_or_separable_get_their_dfa() {
    let group =
        || prop::collection::vec(automaton(), 1..=2).prop_map(|all| format!("Intersection([{}])", all.join(", ")));
    let regular = group().prop_map(|text| (Question::Regular, text));
    let problems =
        prop_oneof![regular, (group(), group()).prop_map(|(left, right)| (Question::Separate, pair(&left, &right)))];
    let runner = &mut TestRunner::new(seeded(500));
    let mut wanted = runner.config().cases;
    let mut missing = Vec::new();
    while wanted > 0 {
        let (question, text) = problems.new_tree(runner).expect("nothing is filtered").current();
        let solution = explicitly(question, &text);
        if matches!(solution.answer.verdict, Verdict::Regular | Verdict::Separable) {
            wanted -= 1;
            missing.extend(solution.explicit_missing.map(|limit| format!("{limit}: {text}")));
        }
    }
    // In one group, two sums go both ways and only their total stays bounded, so its cells pass the limit on work.
    let is_known = |reason: &String| reason.starts_with("it takes more than");
    assert!(missing.len() <= 1 && missing.iter().all(is_known), "{}", missing.join("\n"));
}
