//! Reads test inputs, and finds out what they mean by evaluation on a small box.

use sepcert_formats::model::automaton::{Alphabet, Language};
use sepcert_formats::model::evaluate::Valuation;
use sepcert_formats::model::formulas::{Sort, Variable};
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::problem::{Set, Subject};
use sepcert_formats::{InputError, Problem, Question, Reading, Source, Warning, read_problem};

/// What a set of pairs should be.
pub type Truth = fn(i64, i64) -> bool;

pub fn try_read(question: Question, texts: &[&str], reading: &Reading) -> Result<(Problem, Vec<Warning>), InputError> {
    let sources = texts.iter().map(|text| Source::new("input", text.as_bytes()));
    read_problem(question, &sources.collect::<Result<Vec<_>, _>>()?, reading)
}

#[track_caller]
pub fn read(question: Question, texts: &[&str]) -> Problem {
    match try_read(question, texts, &Reading::default()) {
        Ok((problem, _)) => problem,
        Err(error) => panic!("{error}"),
    }
}

/// The text without its mark `@`, and the line and column of that.
fn unmark(marked: &str) -> (String, Option<(usize, usize)>) {
    let position = marked.split_once('@').map(|(before, _)| {
        let lines: Vec<&str> = before.split('\n').collect();
        (lines.len(), lines[lines.len() - 1].chars().count() + 1)
    });
    (marked.replacen('@', "", 1), position)
}

/// Asserts that the text is refused for `cause`, at the place of its `@`.
#[track_caller]
pub fn assert_refused(question: Question, marked: &str, cause: &str) {
    let (text, position) = unmark(marked);
    let Err(error) = try_read(question, &[&text], &Reading::default()) else { panic!("read: {marked}") };
    assert!(error.0.cause.contains(cause), "{marked}\n{error}");
    assert_eq!((error.0.file.as_str(), error.0.position), ("input", position), "{marked}\n{error}");
}

/// Asserts that the text is read with one warning, about `cause` and at the place of its `@`.
#[track_caller]
pub fn assert_warned(question: Question, marked: &str, cause: &str) {
    let (text, position) = unmark(marked);
    let (_, warnings) = try_read(question, &[&text], &Reading::default()).unwrap();
    let [warning] = &warnings[..] else { panic!("{marked}\n{warnings:?}") };
    assert!(warning.0.cause.contains(cause), "{marked}\n{warning}");
    assert_eq!(warning.0.position, position, "{marked}\n{warning}");
}

pub fn sets(problem: &Problem) -> &[Set] {
    let Subject::Sets(sets) = &problem.subject else { panic!("not sets") };
    sets
}

pub fn languages(problem: &Problem) -> (&Alphabet, &[Language]) {
    let Subject::Languages(alphabet, languages) = &problem.subject else { panic!("not languages") };
    (alphabet, languages)
}

/// The named variables, as in `x:Int ?k:Nat`, where `?` marks a local.
pub fn declarations(problem: &Problem) -> String {
    let describe = |(_, variable): (Var, &Variable)| match variable {
        Variable::Shared(name, sort) => Some(format!("{name}:{sort:?}")),
        Variable::Local(name, sort) => Some(format!("?{name}:{sort:?}")),
        _ => None,
    };
    problem.formulas.variables.iter().filter_map(describe).collect::<Vec<_>>().join(" ")
}

/// Whether `formula` holds for `x` and `y` and some small values of its other variables.
pub fn holds(problem: &Problem, formula: Lit, x: i64, y: i64) -> bool {
    let formulas = &problem.formulas;
    let mentioned = formulas.support(&[formula]).vars;
    let mut points = vec![Vec::new()];
    for (var, variable) in formulas.variables.iter() {
        let mut values = match variable.declaration() {
            Some(("x", _)) => vec![x],
            Some(("y", _)) => vec![y],
            Some((_, Sort::Bool)) => vec![0, 1],
            Some(_) if mentioned.contains(&var) => Vec::from_iter(-9..=9),
            _ => vec![0],
        };
        values.retain(|&value| value >= 0 || !matches!(variable.declaration(), Some((_, Sort::Nat))));
        let extended = points.iter().flat_map(|point| values.iter().map(|&value| [&point[..], &[value]].concat()));
        points = extended.collect();
    }
    points.iter().any(|point| Valuation::new(formulas, |var| point[var.index()].into()).holds(formula))
}

#[track_caller]
pub fn assert_means(problem: &Problem, formula: Lit, truth: Truth, context: &str) {
    for x in -4..=4 {
        for y in -4..=4 {
            assert_eq!(holds(problem, formula, x, y), truth(x, y), "{context} at x = {x}, y = {y}");
        }
    }
}

#[track_caller]
pub fn assert_sets(question: Question, texts: &[&str], truths: &[Truth]) -> Problem {
    let problem = read(question, texts);
    assert_eq!(sets(&problem).len(), truths.len(), "{texts:?}");
    for (set, truth) in sets(&problem).iter().zip(truths) {
        assert_means(&problem, set.holds, *truth, &format!("{texts:?}, {}", set.name));
    }
    problem
}

/// A formula over the integers `x` and `y`, in RON.
pub fn infix(formula: &str) -> String {
    format!("Formula(over: Int, variables: [\"x\", \"y\"],\n holds: \"{formula}\")")
}

/// Commands on the integers `x` and `y`.
pub fn script(commands: &str) -> String {
    format!("(declare-const x Int) (declare-fun y () Int)\n{commands}")
}
