//! Mutants of valid results: the certifier never fails on one, and accepts only true verdicts.
//!
//! `PROPTEST_CASES` sets the number of results, each of which gives `MUTANTS` mutants. With
//! `--nocapture`, each result prints a line with the fates of its mutants.

#[path = "../../../certifier/tests/certifier/keep.rs"]
mod keep;
mod mutation;

use std::fs;
use std::panic::catch_unwind;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use sepcert::{Answer, Problem, Question, Source};
use sepcert_check::{check, check_same_problem};
use sepcert_formats::model::answer::Certificate;
use sepcert_formats::model::evaluate::Valuation;
use sepcert_formats::model::formulas::Sort;
use sepcert_formats::model::problem::Subject;
use sepcert_formats::write::statement::statement;
use sepcert_tests::ask::{answer, decided_by_rays, solved};
use sepcert_tests::commands::root;
use sepcert_tests::random::automata::{parikh, parikh_pair};
use sepcert_tests::random::script::{hidden_separator, sides};
use sepcert_tests::random::seeded;

use crate::keep::keep;
use crate::mutation::{Mutation, gentle, mutant, mutations, rough};

const MUTANTS: usize = 100;

/// The texts of the frozen results, which have every kind, and of results for random problems.
fn results() -> impl Strategy<Value = String> {
    let folder = fs::read_dir(root().join("certifier/tests/v1/results")).unwrap();
    let mut frozen = Vec::from_iter(folder.map(|entry| fs::read_to_string(entry.unwrap().path()).unwrap()));
    frozen.sort();
    let separated = prop_oneof![sides(2, 0), sides(2, 1), sides(3, 0), hidden_separator()];
    prop_oneof![
        6 => select(frozen),
        2 => separated.prop_map(|script| answer(Question::Separate, &script).to_ron()),
        1 => sides(1, 1).prop_map(|script| answer(Question::Decompose, &script).to_ron()),
        1 => parikh_pair().prop_map(|pair| answer(Question::Separate, &pair).to_ron()),
        1 => parikh().prop_map(|automaton| answer(Question::Empty, &automaton).to_ron()),
    ]
}

fn parse(text: &str) -> Option<Answer> {
    keep(text);
    Answer::from_ron(&Source::new("mutant", text.as_bytes()).ok()?).ok()
}

/// The mutants that the certifier accepts. All that parse also meet the comparison with a source.
fn survivors(test: &str, text: &str, mutants: &[Vec<Mutation>]) -> Vec<Answer> {
    let original = parse(text).expect("a valid result");
    let mut answers = Vec::from_iter(mutants.iter().filter_map(|mutations| parse(&mutant(text, mutations))));
    let parsed = answers.len();
    answers.retain(|answer| {
        let same = check_same_problem(answer, &original.problem).is_ok();
        let accepted = check(answer).is_ok();
        let contradicts = answer.question == original.question && answer.verdict != original.verdict;
        assert!(!(same && accepted && contradicts), "{}", answer.to_ron());
        accepted
    });
    let changed = answers.iter().filter(|answer| answer.problem != original.problem).count();
    println!(
        "{test}: {} mutants, {parsed} parse, {} accepted, {changed} for another problem",
        mutants.len(),
        answers.len()
    );
    answers
}

/// Whether plain evaluation finds a point in all sets among the first few near 0.
fn has_common_point(problem: &Problem) -> bool {
    let Subject::Sets(sets) = &problem.subject else { return false };
    (0..625).any(|mut digits: i64| {
        let point = Valuation::new(&problem.formulas, |var| {
            let digit = digits % 5;
            digits /= 5;
            let is_natural = matches!(problem.formulas.variables[var].declaration(), Some((_, Sort::Nat)));
            if is_natural { digit } else { digit - 2 }.into()
        });
        sets.iter().all(|set| point.holds(set.holds))
    })
}

proptest! {
    // A failure shows its one mutant, so there is nothing to shrink.
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(64) })]

    #[test]
    fn an_accepted_mutant_has_the_true_verdict(text in results(), mutants in vec(mutations(gentle()), MUTANTS)) {
        let original = parse(&text).unwrap();
        for survivor in survivors("verdicts", &text, &mutants) {
            let Answer { question, problem, verdict, certificate, .. } = &survivor;
            if (question, problem) == (&original.question, &original.problem) {
                prop_assert_eq!(*verdict, original.verdict, "{}", survivor.to_ron());
                continue;
            }
            // The solver's failures are panics, which would not show the mutant.
            let afresh = catch_unwind(|| [solved(*question, problem.clone()).verdict, decided_by_rays(*question, problem)]);
            prop_assert_eq!(afresh.ok(), Some([*verdict; 2]), "{}", survivor.to_ron());
            let disjoint = *question != Question::Decompose && matches!(certificate, Certificate::Refutation { .. });
            prop_assert!(!(disjoint && has_common_point(problem)), "{}", survivor.to_ron());
        }
    }

    #[test]
    fn damaged_text_is_judged_without_a_failure(text in results(), mutants in vec(mutations(rough()), MUTANTS)) {
        for survivor in survivors("fuzz", &text, &mutants) {
            prop_assert!(statement(&survivor).iter().any(|line| line.starts_with("claim: ")));
            prop_assert_eq!(check_same_problem(&survivor, &survivor.problem), Ok(()));
            prop_assert_eq!(parse(&survivor.to_ron()), Some(survivor));
        }
    }
}
