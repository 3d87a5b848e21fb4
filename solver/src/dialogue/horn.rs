//! The responses about Horn clauses.

use sepcert_formats::Answer;
use sepcert_formats::model::answer::Certificate;
use sepcert_formats::model::problem::Subject;

use crate::report::evidence::Definition;

/// The invariant of `answer` as a model, if it has one.
pub fn model(answer: &Answer) -> Option<String> {
    let (Certificate::Invariant(invariant), Subject::Clauses(system)) = (&answer.certificate, &answer.problem.subject)
    else {
        return None;
    };
    let definitions = Definition::all(invariant, system, &answer.problem.formulas);
    Some(format!(
        "(\n{})",
        String::from_iter(definitions.iter().map(|definition| format!("  {}\n", definition.smtlib())))
    ))
}
