//! The one problem that a whole script stands for.

use foldhash::HashSet;

use super::request::{self, REQUESTS};
use super::script::{Command, Script, is_query};
use super::syntax::Expr;
use crate::model::nodes::Lit;
use crate::model::problem::Subject;
use crate::read::draft::Draft;
use crate::source::diagnostic::{Fault, Outcome};
use crate::{Problem, Question, Reading};

const CHECKS: [&str; 2] = ["check-sat", "check-sat-assuming"];

/// The assertions in force at the first `check-sat`, or else at the end.
pub(crate) fn assertions(
    text: &str,
    question: Question,
    reading: &Reading,
    warnings: &mut Vec<Fault>,
) -> Outcome<Draft> {
    let (mut script, check) = run_until(text, question, reading, &CHECKS)?;
    let holds = match check {
        Some(check) => script.assume(check).map(|_| script.context.checked())?,
        None => script.context.conjunction(|_| true),
    };
    if script.context.assertions.is_empty() && holds.lit == Lit::TRUE {
        let at = check.map_or(text.trim_end().len(), |check| script.syntax.at(check));
        warnings.push(Fault::new(at, "nothing is asserted here", "the formula is `true`"));
    }
    if let Some(at) = skim(&mut script, &["assert", CHECKS[0], CHECKS[1]])?.filter(|_| check.is_some()) {
        let help = "only the assertions at the first `check-sat` count; `sepcert smt` runs a whole script";
        warnings.push(Fault::new(at, "the script is ignored from here on", help));
    }
    let context = &mut script.context;
    if let Some(&(_, at)) =
        context.strings.get(1).filter(|_| matches!(question, Question::Separate | Question::Regular))
    {
        let help = "a language is the values of one `String` constant; `empty` and `smt` take any number";
        return Err(Fault::new(at, "this is a second string", help));
    }
    let is_language = context.has_strings(&[holds.lit]);
    let formulas = std::mem::take(&mut context.builder.formulas);
    Ok(context.draft(formulas, holds, is_language))
}

/// The problem of the first request for interpolants, and the names of the constants declared by then.
pub(crate) fn first_request(
    text: &str,
    reading: &Reading,
    warnings: &mut Vec<Fault>,
) -> Outcome<(Problem, HashSet<String>)> {
    let (mut script, request) = run_until(text, Question::Separate, reading, &REQUESTS)?;
    let Some(request) = request else {
        let cause = "`separate` needs two sides, and the script ends without an interpolation request";
        let help = "add one such as `(get-interpolants A B)`, or give a second file";
        return Err(Fault::new(text.trim_end().len(), cause, help));
    };
    let (_, problem) = request::read(&script.syntax, &mut script.context, request, warnings)?;
    if let Some(at) = skim(&mut script, &REQUESTS)? {
        let help = "`separate` answers the first request; `sepcert smt` answers all";
        warnings.push(Fault::new(at, "this request is ignored", help));
    }
    Ok((problem, script.context.constant_names()))
}

/// The Horn clauses in force at the first `check-sat` or `query`, or else at the end.
pub(crate) fn clauses(text: &str, reading: &Reading, warnings: &mut Vec<Fault>) -> Outcome<Problem> {
    const STOPS: [&str; 3] = ["check-sat", "query", "check-sat-assuming"];
    let mut script = Script::new("", reading);
    script.context.begin_horn(0)?;
    let (mut script, check) = run(script, text, &STOPS)?;
    let problem = match check.map(|check| script.perform(check)).transpose()? {
        Some(Command::CheckClauses { problem, .. }) => problem,
        None if script.context.horn.is_some() => script.context.horn_problem(&script.syntax),
        _ => {
            return Err(Fault::new(
                0,
                "the script has no Horn clauses after its `reset`",
                "say `(set-logic HORN)` again",
            ));
        }
    };
    if let Some(at) = skim(&mut script, &[&STOPS[..], &["assert", "rule"]].concat())?.filter(|_| check.is_some()) {
        let help = "only the clauses at the first `check-sat` or `query` count; `sepcert smt` runs a whole script";
        warnings.push(Fault::new(at, "the script is ignored from here on", help));
    }
    if matches!(&problem.subject, Subject::Clauses(system) if system.clauses.iter().all(|clause| clause.head.is_some()))
    {
        warnings.push(Fault::new(0, "no clause has the head `false`", "so the clauses are safe, whatever they say"));
    }
    Ok(problem)
}

/// Runs a script that has no Horn clauses.
fn run_until(text: &str, question: Question, reading: &Reading, stops: &[&str]) -> Outcome<(Script, Option<Expr>)> {
    let mut script = Script::new("", reading);
    script.allows_horn = false;
    script.context.has_one_word = question != Question::Empty;
    run(script, text, stops)
}

/// Carries out the commands before the first one of `stops`, which is returned. Queries are skipped.
fn run(mut script: Script, text: &str, stops: &[&str]) -> Outcome<(Script, Option<Expr>)> {
    script.feed(text);
    script.finish();
    while let Some(command) = script.syntax.command().transpose()? {
        let head = script.syntax.head(command);
        if stops.contains(&head) {
            return Ok((script, Some(command)));
        }
        if !is_query(head) && !CHECKS.contains(&head) && matches!(script.perform(command)?, Command::Exit) {
            break;
        }
    }
    Ok((script, None))
}

/// Checks the syntax of the rest, and finds the offset of its first command among `notable`.
fn skim(script: &mut Script, notable: &[&str]) -> Outcome<Option<usize>> {
    let mut first = None;
    while let Some(command) = script.syntax.command().transpose()? {
        if notable.contains(&script.syntax.head(command)) {
            first.get_or_insert(script.syntax.at(command));
        }
        script.syntax.forget(command);
    }
    Ok(first)
}
