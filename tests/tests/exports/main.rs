//! Exported separators are compiled and run, and agree with the formula or the DFA that they stand for.
//!
//! The tests of the Python package do the same for the exports in Python, and for Python's `re`.

mod automata;
mod command;
mod formulas;
mod patterns;
mod program;

use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use sepcert::report::{Code, ReportError};
use sepcert::{Options, Question, Solution, solve};
use sepcert_tests::ask::Input;
use sepcert_tests::random::seeded;

/// Names that would break out of an identifier, a string or a comment, or that are equal once they are tamed.
const HOSTILE: [&str; 30] = [
    "int",
    "class",
    "linux",
    "INT64_MAX",
    "int64_t",
    "wide_t",
    "separator",
    "t1",
    "state",
    "strcmp",
    "__LINE__",
    "true",
    "a b",
    "a-b",
    "a_b",
    "v_a_b_13",
    "\"",
    "'",
    "\\",
    "a\nb",
    "\r",
    "*/",
    "/*",
    "??/",
    "??=",
    "%s",
    "é1",
    "\u{10000}",
    "\u{202E}",
    "1",
];

fn explicit(question: Question, input: &(impl Input + ?Sized)) -> Solution {
    let mut options = Options::default();
    options.explicit = question != Question::Eliminate;
    solve(question, input.problem(question), &options).unwrap_or_else(|error| panic!("{error}: {input:?}"))
}

/// The same values on every run.
fn samples<S: Strategy>(strategy: S, count: usize) -> Vec<S::Value> {
    let mut runner = TestRunner::new(seeded(1));
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

#[track_caller]
fn refusal(solution: &Solution, code: Code) -> String {
    match solution.code(code) {
        Err(refusal @ ReportError::Unavailable { .. }) => refusal.to_string(),
        other => panic!("not refused: {other:?}"),
    }
}
