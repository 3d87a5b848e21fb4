//! The constructions that start from the proof of a `check-sat`. A dialogue reaches some only on hard problems.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use sepcert_check::{check_explicit, explicit_claims};
use sepcert_formats::model::answer::{Explicit, Shape};
use sepcert_formats::model::problem::Subject;

use super::formula::{Atoms, Interpolants, Parts};
use crate::limits::Budget;
use crate::projection::normalised;
use crate::queries::joint_proof::JointProof;
use crate::queries::oracle::refute;
use crate::{Options, Problem, Question, Reading, Source, read_problem, solve};

/// Requests on the parts `p0` to `p3`: a pair, a sequence and two trees.
const REQUESTS: [&str; 4] = ["(and p0 p1) (and p2 p3)", "p0 p1 p2 p3", "p0 (p1) p2 p3", "p0 (p1 p2) p3"];

/// A comparison of small terms, or a Boolean. Neighbouring parts have the most variables in common.
fn atom(part: usize) -> impl Strategy<Value = String> {
    let var = move || (part..part + 3).prop_map(|index| format!("x{index}"));
    let term = prop_oneof![
        4 => var(),
        2 => (var(), var()).prop_map(|(x, y)| format!("(+ {x} (* 2 {y}))")),
        1 => var().prop_map(|x| format!("(mod {x} 3)")),
        1 => (var(), var()).prop_map(|(x, y)| format!("(ite (< {x} 1) {y} 2)")),
    ];
    let relation = prop::sample::select(vec!["<", "<=", "=", ">"]);
    prop_oneof![
        3 => (relation, term, var(), 0..3).prop_map(|(relation, term, x, k)| format!("({relation} {term} (+ {x} {k}))")),
        1 => prop::sample::select(vec!["a", "(not a)", "(and a b)", "(not (and a b))"]).prop_map(str::to_owned),
    ]
}

fn script() -> impl Strategy<Value = String> {
    let part = |part: usize| {
        let clause = vec(vec(atom(part), 1..=2), 2);
        vec(clause, 3..=5).prop_map(move |clauses| {
            let case = |atoms: &Vec<String>| format!("(and {})", atoms.join(" "));
            let clauses = clauses.iter().map(|cases| format!(" (or {})", String::from_iter(cases.iter().map(case))));
            format!("(assert (! (and{}) :named p{part}))", String::from_iter(clauses))
        })
    };
    ([0, 1, 2, 3].map(part), prop::sample::select(&REQUESTS[..])).prop_map(|(parts, request)| {
        let integers = String::from_iter((0..6).map(|index| format!("(declare-const x{index} Int)")));
        format!(
            "{integers} (declare-const a Bool) (declare-const b Bool) {} (get-interpolants {request})",
            parts.concat()
        )
    })
}

fn problem(question: Question, script: &str) -> Problem {
    read_problem(question, &[Source::new("input", script.as_bytes()).unwrap()], &Reading::default()).unwrap().0
}

/// The request of `script` with the proof that its parts have no common point, if they have none.
fn refuted(script: &str) -> Option<(Problem, JointProof)> {
    let answer = solve(Question::Empty, problem(Question::Empty, script), &Options::default()).unwrap().answer;
    let request = normalised(problem(Question::Separate, script));
    JointProof::of_emptiness(&answer, &request.formulas).map(|proof| (request, proof))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn the_slices_of_a_proof_contradict_each_other(script in script()) {
        let Some((problem, proof)) = refuted(&script) else { return Err(TestCaseError::reject("satisfiable")) };
        let Subject::Sets(sets) = &problem.subject else { unreachable!() };
        let mut cores = Parts { problem: &problem, sets }.cores(Atoms::Relational, Some(&proof), &Budget::default());
        prop_assert!(cores.resume().unwrap().is_some());
    }

    #[test]
    fn what_is_read_off_a_proof_needs_no_search(script in script()) {
        let Some((problem, proof)) = refuted(&script) else { return Err(TestCaseError::reject("satisfiable")) };
        let Subject::Sets(sets) = &problem.subject else { unreachable!() };
        let Some(found) = (Parts { problem: &problem, sets }).by_resolution(&proof, &Budget::default()).unwrap() else {
            return Err(TestCaseError::reject("the proof has an atom of distant parts"));
        };
        let Interpolants { formulas, roots, refutations, .. } = found;
        let unproved = Explicit::unproved(formulas, Shape::Relational(roots));
        let claims = explicit_claims(&unproved, Question::Separate, &problem).unwrap();
        let proofs = claims.iter().zip(refutations).map(|(claim, refutation)| match refutation {
            Some(refutation) => refutation.proof_of(claim, &problem.formulas).expect("the claim has the proof's variables"),
            None => refute(claim, &Budget::default()).ok().filter(|proof| proof.steps.len() <= 3).expect("the claim is plainly false"),
        });
        let explicit = Explicit { proofs: proofs.collect(), ..unproved };
        prop_assert_eq!(check_explicit(&explicit, Question::Separate, &problem), Ok(()));
    }
}
