//! Confirms that a result is about the problem in some source files, and under which options.
//!
//! `--only` and `--over nat` change what a file means. A result that was solved with one of them is
//! true, but it answers another question than the bare file asks, so the options are given back.

use sepcert_formats::model::form::Form;
use sepcert_formats::model::formulas::Sort;
use sepcert_formats::{Answer, InputError, Reading, Source, Warning, read_problem};

use crate::checks::same_problem::check_same_problem;
use crate::flaw::Flaw;

/// Why a result is not about its supposed sources.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Mismatch {
    /// The sources cannot be read for the result's question.
    #[error("the source holds no problem for the stored question: {}", .0.summary())]
    Unreadable(#[from] InputError),
    /// The sources hold another problem.
    #[error(transparent)]
    OtherProblem(#[from] Flaw),
    /// The sources hold the stored problem under these options, but not under those that were required.
    #[error("the result is about the source {}, which is not what was asked for", under(.0))]
    OtherOptions(Reading),
}

fn under(reading: &Reading) -> String {
    let only = reading.only.as_ref().map(|names| format!("`--only {}`", names.join(",")));
    let options = Vec::from_iter(reading.over_nat.then(|| "`--over nat`".to_owned()).into_iter().chain(only));
    if options.is_empty() {
        "without `--only` and `--over nat`".to_owned()
    } else {
        format!("under {}", options.join(" and "))
    }
}

/// Accepts `answer` if it is about the problem in `sources`, and returns the options under which that is so.
///
/// If options are `required`, the sources must hold the problem under exactly those. This does not
/// look at the certificate: call [`check`](crate::check) too.
pub fn check_sources(answer: &Answer, sources: &[Source], required: Option<&Reading>) -> Result<Reading, Mismatch> {
    check_sources_warning(answer, sources, required, &mut Vec::new())
}

/// [`check_sources`], which also gives the `warnings` about the sources.
pub fn check_sources_warning(
    answer: &Answer,
    sources: &[Source],
    required: Option<&Reading>,
    warnings: &mut Vec<Warning>,
) -> Result<Reading, Mismatch> {
    let found = find_options(answer, sources, warnings)?;
    match required {
        // Other options may give the same problem, such as `--only` with all the variables.
        Some(required) if *required != found && compare(answer, sources, required, warnings).is_err() => {
            Err(Mismatch::OtherOptions(found))
        }
        _ => Ok(found),
    }
}

fn find_options(answer: &Answer, sources: &[Source], warnings: &mut Vec<Warning>) -> Result<Reading, Mismatch> {
    let (variables, parameters) = (&answer.problem.formulas.variables, &answer.problem.parameters);
    let mut reading = Reading::default();
    if !parameters.is_empty() {
        let chosen =
            variables.iter().filter(|(var, variable)| variable.is_shared() && parameters.binary_search(var).is_err());
        reading.only = Some(chosen.map(|(var, _)| variables.name(var).to_owned()).collect());
    }
    if let Err(mismatch) = compare(answer, sources, &reading, warnings) {
        reading.over_nat = variables.iter().any(|(_, variable)| matches!(variable.declaration(), Some((_, Sort::Nat))));
        if !reading.over_nat || compare(answer, sources, &reading, warnings).is_err() {
            return Err(mismatch);
        }
    }
    Ok(reading)
}

fn compare(
    answer: &Answer,
    sources: &[Source],
    reading: &Reading,
    warnings: &mut Vec<Warning>,
) -> Result<(), Mismatch> {
    let mut reading = reading.clone();
    reading.form = Form::of_version(answer.version);
    let (problem, latest) = read_problem(answer.question, sources, &reading)?;
    *warnings = latest;
    Ok(check_same_problem(answer, &problem)?)
}
