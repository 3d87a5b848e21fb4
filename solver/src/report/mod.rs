//! Turns an answer that the certifier has accepted into text, JSON, pictures, code and SMT-LIB.
//!
//! A certificate speaks of variable 3 and transition 17. The reports speak of `x` and `p -a-> q`.
//!
//! [`Solution`] has a method for each report.
//!
//! To read the code, start with `separator`, `rays`, `word`, `automata`, `dfa` and `clauses`, which put each kind
//! of evidence into the user's names. `evidence` offers that as public types, which `json` prints.
//! `text` and `explicit` word it for people, with `letters` as classes and lines that fit a `terminal`. `explanation`
//! adds why it proves the verdict, `picture` draws it, and `code` writes the separator as a function or a pattern.
//! `export` stands apart: it restates the claims for another solver to confirm, starting from `written`.

mod automata;
mod clauses;
mod code;
mod dfa;
mod error;
#[doc(hidden)]
pub mod evidence;
mod explanation;
mod explicit;
mod export;
mod export_clauses;
mod export_closed;
mod json;
mod letters;
mod picture;
pub(crate) mod rays;
mod separator;
mod terminal;
mod text;
pub(crate) mod word;
pub(crate) mod wording;
mod written;

use sepcert_formats::Verdict;

pub use self::code::Code;
pub use self::error::ReportError;
use self::evidence::Evidence;
use crate::solution::Solution;

/// How a verdict and its evidence are printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// A few lines for a person, the first of which is the verdict.
    Text,
    /// One JSON object on one line, with the evidence in full.
    Json,
}

impl Solution {
    /// The evidence for the verdict, as types.
    pub fn evidence(&self) -> Result<Evidence, ReportError> {
        let stated = self.accepted()?;
        Ok(Evidence::of(stated, &stated.reduced())?)
    }

    /// The verdict and its evidence, as the command prints them.
    pub fn report(&self, format: Format) -> Result<String, ReportError> {
        let stated = self.accepted()?;
        let answer = &*stated.reduced();
        let missing = self.explicit_missing.as_ref().map(ToString::to_string);
        Ok(match format {
            Format::Text => {
                let mut lines = vec![answer.verdict.to_string()];
                let explicit = explicit::text(answer);
                match answer.verdict {
                    // What the verdict's proof counts says nothing about the DFA, and is left to the explanation.
                    _ if dfa::ExplicitDfa::of(answer).is_some() => lines.extend(explicit),
                    Verdict::Inseparable => lines.extend([text::evidence(stated, answer)?, explicit].concat()),
                    _ => lines.extend([explicit, text::evidence(stated, answer)?].concat()),
                }
                lines.extend(missing.map(|reason| format!("No explicit separator: {reason}.")));
                terminal::fitted(&lines)
            }
            Format::Json => json::line(&json::answer(answer, Evidence::of(stated, answer)?, missing)),
        })
    }

    /// What the verdict means and why it holds, as `sepcert explain` prints it.
    pub fn explanation(&self) -> Result<String, ReportError> {
        Ok(explanation::text(self.accepted()?)?)
    }

    /// The explanation with its pictures, as a page that needs no other file. `axes` names the two
    /// variables to plot. Finding the points of a plot may take up to five seconds.
    pub fn html(&self, axes: Option<[&str; 2]>) -> Result<String, ReportError> {
        picture::html::page(self.accepted()?, axes)
    }

    /// One picture as an SVG file: the explicit DFA, or else the automata, or the plot on `axes`.
    pub fn svg(&self, axes: Option<[&str; 2]>) -> Result<String, ReportError> {
        picture::svg::file(self.accepted()?, axes)
    }

    /// The explicit separator, the eliminated formula or the invariant as one function `separator`, or a DFA as a
    /// pattern. If the answer has none, or it cannot be written so, the error is [`ReportError::Unavailable`].
    pub fn code(&self, code: Code) -> Result<String, ReportError> {
        code::write(&self.accepted()?.reduced(), code)
    }

    /// The automata, or the tree of the sides, for Graphviz.
    pub fn dot(&self) -> Result<String, ReportError> {
        Ok(picture::dot::write(&picture::graphs::of(&self.accepted()?.reduced())?))
    }

    /// The claims of the answer as an SMT-LIB script, for another solver to confirm.
    pub fn export(&self) -> Result<String, ReportError> {
        Ok(export::script(self.accepted()?)?)
    }
}

/// The verdict `unknown`, with the limit that was reached.
pub fn unknown(reason: &str, format: Format) -> String {
    match format {
        Format::Text => format!("unknown\n{reason}\n"),
        Format::Json => json::line(&serde_json::json!({"verdict": "unknown", "reason": reason})),
    }
}
