//! Turns an answer that the certifier has accepted into text, JSON, pictures and SMT-LIB.
//!
//! A certificate speaks of variable 3 and transition 17. The reports speak of `x` and `p -a-> q`.
//!
//! Start with `separator`, `rays`, `word` and `dfa`, which put each kind of evidence into the user's
//! names. `text` and `json` print that, `explanation` adds why it proves the verdict, and `picture`
//! draws it. `export` stands apart: it restates the claims for another solver to confirm.

mod automata;
mod dfa;
mod error;
mod explanation;
mod export;
mod json;
mod picture;
pub(crate) mod rays;
mod separator;
mod text;
mod word;
pub(crate) mod wording;

use sepcert_formats::Answer;
use sepcert_formats::source::terminal::page;

pub use self::error::ReportError;
use crate::solve::Solution;

/// How a verdict and its evidence are printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// A few lines for a person, the first of which is the verdict.
    Text,
    /// One JSON object on one line, with the evidence in full.
    Json,
}

/// The verdict and its evidence.
pub fn solution(solution: &Solution, format: Format) -> Result<String, ReportError> {
    let Solution { answer, explicit_missing, .. } = solution;
    let answer = &*answer.reduced();
    let missing = explicit_missing.as_ref().map(ToString::to_string);
    Ok(match format {
        Format::Text => {
            let mut lines = vec![answer.verdict.to_string()];
            lines.extend(text::evidence(answer)?);
            lines.extend(text::explicit(answer));
            lines.extend(missing.map(|reason| format!("No explicit separator: {reason}.")));
            page(&lines)
        }
        Format::Json => format!("{}\n", json::answer(answer, missing)?),
    })
}

/// The verdict `unknown`, with the limit that was reached.
pub fn unknown(reason: &str, format: Format) -> String {
    match format {
        Format::Text => format!("unknown\n{reason}\n"),
        Format::Json => format!("{}\n", serde_json::json!({"verdict": "unknown", "reason": reason})),
    }
}

/// What the answer means and why it holds, in prose.
pub fn explanation(answer: &Answer) -> Result<String, ReportError> {
    Ok(explanation::text(answer)?)
}

/// The explanation with its pictures, as a page that needs no other file. `axes` names two variables to plot.
pub fn html(answer: &Answer, axes: Option<&[String]>) -> Result<String, ReportError> {
    picture::html::page(answer, axes)
}

/// The automata, or the tree of the sides, for Graphviz.
pub fn dot(answer: &Answer) -> Result<String, ReportError> {
    Ok(picture::dot::write(&picture::graphs::of(&answer.reduced())?))
}

/// The claims of the answer as an SMT-LIB script, for another solver to confirm.
pub fn export(answer: &Answer) -> Result<String, ReportError> {
    Ok(export::script(answer)?)
}
