//! Formulas in C, on integers up to the ends of their type.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use sepcert::evidence::Formula;
use sepcert::report::Code;
use sepcert::{Question, Solution};
use sepcert_formats::model::formulas::Sort;
use sepcert_tests::commands::root;
use sepcert_tests::random::formula::{Vocabulary, wide};
use sepcert_tests::random::script::Script;

use crate::program::{Program, integer};
use crate::{HOSTILE, explicit, refusal, samples};

fn value() -> impl Strategy<Value = i64> {
    let ends =
        select(vec![i64::MIN, i64::MIN + 1, i64::MIN / 2, -1 << 31, 1 << 31, i64::MAX / 3, i64::MAX - 1, i64::MAX]);
    prop_oneof![3 => -9..=9_i64, 2 => ends, 1 => any::<i64>()]
}

/// Expects the last function to be `formula`, on the shared variables after the arguments `before`.
fn compare(program: &mut Program, solution: &Solution, before: &[String], formula: &Formula) {
    let variables = solution.answer.problem.formulas.variables.iter().filter(|(_, variable)| variable.is_shared());
    let declared = Vec::from_iter(variables.filter_map(|(_, variable)| variable.declaration()));
    for values in samples(vec(value(), declared.len()), 40) {
        let entry =
            |(&(name, sort), value): (&(_, Sort), i64)| (name, if sort == Sort::Bool { value & 1 } else { value });
        let point = Vec::<(&str, i64)>::from_iter(declared.iter().zip(values).map(entry));
        let arguments = Vec::from_iter(before.iter().cloned().chain(point.iter().map(|&(_, value)| integer(value))));
        program.expect(&arguments, formula.holds(point).unwrap());
    }
}

fn add(program: &mut Program, solution: &Solution) {
    program.add(solution);
    compare(program, solution, &[], &solution.evidence().unwrap().formulas[0]);
}

fn set(variables: &[&str], holds: &str) -> Solution {
    explicit(Question::Eliminate, &*format!("Formula(over: Int, variables: {variables:?}, holds: {holds:?})"))
}

#[test]
fn random_formulas_are_exact_or_refused() {
    let small = Vocabulary::small(2, 1);
    let large_constants = Vocabulary { constants: wide(), ..small.clone() };
    let large = Vocabulary { coefficients: wide(), ..large_constants.clone() };
    let mut program = Program::default();
    for (vocabulary, most_refused) in [(small, 0), (large_constants, 15), (large, 25)] {
        let mut refused = 0;
        for formula in samples(vocabulary.formula(), 30) {
            let solution = explicit(Question::Eliminate, &Script::new(&vocabulary, vec![formula]));
            if solution.code(Code::C).is_ok() {
                add(&mut program, &solution);
            } else {
                assert!(refusal(&solution, Code::C).contains("more than 128 bits"));
                refused += 1;
            }
        }
        assert!(refused <= most_refused, "{refused} refused");
    }
    program.run();
}

#[test]
fn the_type_is_as_wide_as_the_formula_needs() {
    let beyond = format!("1{}", "0".repeat(60));
    let mut program = Program::default();
    for (holds, is_wide) in [
        ("x % 7 = 3 || y / 5 >= -2", false),
        (&format!("x <= {beyond} && x >= -{beyond} && y % 2 = 1"), false),
        ("(if x > 0 then 2000000000 else 3) * 5 + y % 3 = 10000000001", false),
        ("x + y <= 0", true),
        ("x <= -9223372036854775808 || y >= 9223372036854775807", true),
        ("x % 9223372036854775807 >= 9223372036854775000", true),
        ("x % 100000000000000000000 >= 50000000000000000000", true),
    ] {
        let solution = set(&["x", "y"], holds);
        assert_eq!(solution.code(Code::C).unwrap().contains("__int128"), is_wide, "{holds}");
        add(&mut program, &solution);
    }
    program.run();
    let solution = set(&["x", "y"], &format!("{beyond} * x <= {beyond}1 * y"));
    assert!(refusal(&solution, Code::C).contains("more than 128 bits"));
    assert!(refusal(&solution, Code::Regex).contains("tests numbers"));
}

#[test]
fn hostile_names_are_different_variables() {
    let atom = |(position, name): (usize, &&str)| format!("`{name}` % 41 = {position}");
    let mut program = Program::default();
    add(&mut program, &set(&HOSTILE, &Vec::from_iter(HOSTILE.iter().enumerate().map(atom)).join(" || ")));
    program.run();
}

#[test]
fn separators_decompositions_and_interpolants_are_functions() {
    let example = |question, name: &str| explicit(question, &*std::fs::read_to_string(root().join(name)).unwrap());
    let mut program = Program::default();
    add(&mut program, &example(Question::Separate, "examples/packets.ron"));
    add(
        &mut program,
        &explicit(Question::Decompose, r#"Formula(over: Int, variables: ["x", "y"], holds: "(x + y) % 2 = 0")"#),
    );
    for name in ["examples/trace.smt2", "examples/tree.smt2"] {
        let solution = example(Question::Separate, name);
        program.add(&solution);
        for (index, formula) in solution.evidence().unwrap().formulas.iter().enumerate() {
            compare(&mut program, &solution, &[index.to_string()], formula);
        }
    }
    program.run();
}

#[test]
fn an_invariant_is_a_function() {
    let script = "(set-logic HORN) (declare-fun P (Int) Bool) (assert (P 0))
        (assert (forall ((x Int)) (=> (P x) (P (- x 3))))) (assert (=> (P (- 7)) false)) (check-sat)";
    let mut program = Program::default();
    program.add(&explicit(Question::Invariant, script));
    for (value, holds) in [(0, true), (-3, true), (-3_000_000_000_000_000_000, true), (-7, false)] {
        program.expect(&[integer(value)], holds);
    }
    program.run();
}
