//! What is demanded of one result, and whether it meets that.

use std::ffi::OsString;
use std::path::Path;

use sepcert_formats::model::answer::{Certificate, Shape};
use sepcert_formats::suite::{Entry, Over};
use sepcert_formats::write::statement::statement;
use sepcert_formats::{Answer, InputError, Question, Reading, Source, Verdict, Warning};
use serde::{Deserialize, Serialize};

use crate::check;
use crate::sources::check_sources_warning;

/// A result file, and the demands on it beyond a valid certificate. Paths are `OsString`s, which survive
/// the way to a worker even if they are not UTF-8.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Task {
    pub result: OsString,
    pub question: Option<Question>,
    /// The files that the result must be about, if there are any.
    pub sources: Vec<OsString>,
    /// Whether those are regular expressions instead.
    pub are_patterns: bool,
    /// The options under which it must be about them, unless any will do.
    pub options: Option<Options>,
    pub expect: Option<Verdict>,
    /// Whether a separator must be explicit, and whether ordinary interpolants count and are wanted.
    pub explicit: bool,
    pub relational: bool,
    /// Whether an invariant must be monadic.
    pub monadic: bool,
    /// Whether to give the statement of an accepted result.
    pub statement: bool,
}

/// The options that change what a source means.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Options {
    pub over_nat: bool,
    pub only: Option<Vec<String>>,
}

/// The outcome of a task.
#[derive(Debug, Serialize, Deserialize)]
pub struct Judgement {
    pub finding: Finding,
    /// What the reader had to say about the sources.
    pub warnings: Vec<String>,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Finding {
    /// The result meets all demands, and is about its sources under these options.
    Accepted {
        verdict: Verdict,
        options: Options,
        statement: Vec<String>,
    },
    /// The result is valid and about its sources, so solving again would not help.
    Unexpected {
        verdict: Verdict,
        expected: Verdict,
    },
    Rejected(String),
}

impl Judgement {
    pub fn rejected(reason: String) -> Judgement {
        Judgement { finding: Finding::Rejected(reason), warnings: Vec::new() }
    }
}

impl From<Entry> for Task {
    fn from(Entry { question, sources, result, expect, explicit, relational, monadic, only, over }: Entry) -> Task {
        Task {
            are_patterns: false,
            result: result.into(),
            question: Some(question),
            sources: sources.into_iter().map(OsString::from).collect(),
            options: Some(Options { over_nat: over == Over::Nat, only }),
            expect,
            explicit,
            relational,
            monadic,
            statement: false,
        }
    }
}

impl Task {
    pub fn result(&self) -> &Path {
        self.result.as_ref()
    }

    pub fn open_sources(&self) -> Result<Vec<Source>, InputError> {
        let open = |(number, source): (usize, &OsString)| match source.to_str().filter(|_| self.are_patterns) {
            Some(pattern) => Ok(Source::pattern(&format!("<pattern {number}>"), pattern)),
            None => Source::open_problem(source.as_ref()),
        };
        (1..).zip(&self.sources).map(open).collect()
    }

    /// Reads the result, and judges it against the task's `sources`.
    pub fn judge(&self, sources: &[Source]) -> Judgement {
        if self.result() != Path::new("-") && !self.result().exists() {
            return Judgement::rejected("the result is missing".to_owned());
        }
        let answer = match Source::open(self.result()).and_then(|source| Answer::from_ron(&source)) {
            Ok(answer) => answer,
            Err(error) => return Judgement::rejected(error.summary()),
        };
        let mut warnings = Vec::new();
        let finding = self.examine(&answer, sources, &mut warnings).unwrap_or_else(Finding::Rejected);
        Judgement { finding, warnings: warnings.iter().map(Warning::to_string).collect() }
    }

    fn examine(&self, answer: &Answer, sources: &[Source], warnings: &mut Vec<Warning>) -> Result<Finding, String> {
        if let Some(question) = self.question.filter(|question| *question != answer.question) {
            return Err(format!("the result answers the question `{:?}`, not `{question:?}`", answer.question));
        }
        check(answer).map_err(|flaw| flaw.to_string())?;
        let mut options = Options::default();
        if !sources.is_empty() {
            let required = self.options.as_ref().map(Options::reading);
            let found = check_sources_warning(answer, sources, required.as_ref(), warnings);
            let Reading { over_nat, only, .. } = found.map_err(|mismatch| mismatch.to_string())?;
            options = Options { over_nat, only };
        }
        let verdict = answer.verdict;
        if let Some(expected) = self.expect.filter(|expected| *expected != verdict) {
            return Ok(Finding::Unexpected { verdict, expected });
        }
        if self.monadic && matches!(&answer.certificate, Certificate::Invariant(invariant) if !invariant.monadic) {
            return Err("the invariant of the result is not monadic".into());
        }
        if self.explicit {
            self.check_separator(answer)?;
        }
        let statement = if self.statement { statement(answer) } else { Vec::new() };
        Ok(Finding::Accepted { verdict, options, statement })
    }

    /// Accepts `answer` if it has the explicit separator that the solver's options of the same names would build.
    fn check_separator(&self, answer: &Answer) -> Result<(), &'static str> {
        let separates = matches!(answer.verdict, Verdict::Separable | Verdict::Decomposable | Verdict::Regular);
        match answer.explicit.as_ref().map(|explicit| &explicit.shape) {
            None if separates => Err("the result has no explicit separator"),
            Some(Shape::Relational(_)) if separates && !self.relational => {
                Err("the explicit separator of the result is relational, not monadic")
            }
            None if self.relational && answer.verdict == Verdict::Inseparable && may_be_disjoint(answer) => {
                Err("the result has neither explicit interpolants nor a common point of its sets")
            }
            _ => Ok(()),
        }
    }
}

/// Whether `answer` is about sets, and its rays do not show that they meet.
fn may_be_disjoint(answer: &Answer) -> bool {
    let Certificate::Rays(rays) = &answer.certificate else { return false };
    let problem = answer.reduced_problem();
    let mut shared = problem.formulas.variables.iter().filter(|(_, variable)| variable.is_shared());
    shared.any(|(var, _)| {
        let slopes = Vec::from_iter(rays.sides.iter().map(|ray| ray.direction.get(&var).cloned().unwrap_or_default()));
        slopes.windows(2).any(|pair| pair[0] != pair[1])
    })
}

impl Options {
    fn reading(&self) -> Reading {
        let mut reading = Reading::default();
        reading.over_nat = self.over_nat;
        reading.only.clone_from(&self.only);
        reading
    }
}
