//! The step from a problem with expressions to the one with automata that its evidence is about.

use std::borrow::Cow;

use sepcert_formats::model::answer::{Certificate, Runs};
use sepcert_formats::model::unfolding::Mismatch;
use sepcert_formats::{Problem, Question};

use crate::checks::well_formed::check_problem;
use crate::flaw::{Cause, Flaw, ensure};

/// The problem that `certificate` is about, given the well-formed `problem` without quantifiers.
pub fn check<'a>(
    problem: Cow<'a, Problem>,
    question: Question,
    certificate: &Certificate,
) -> Result<Cow<'a, Problem>, Flaw> {
    let unfolded = certificate.unfolding(&problem, question).map_err(|mismatch| match mismatch {
        Mismatch::TooLarge(limit) => Flaw::from(limit),
        Mismatch::Test(position) => Cause::NoMatch(position).into(),
    })?;
    if let Certificate::Word(word) = certificate {
        ensure!(question == Question::Empty && unfolded.is_some(), Cause::Kind);
        ensure!(word.runs == Runs::Each && word.cycles.is_empty(), Cause::NotOneWord);
    }
    let Some(unfolded) = unfolded else { return Ok(problem) };
    check_problem(question, &unfolded)?;
    Ok(Cow::Owned(unfolded))
}
