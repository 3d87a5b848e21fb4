//! Reads problem files in RON, SMT-LIB and Catra, and gives a [`Problem`] with warnings, or an error.
//!
//! Each language has a reader: `ron`, `smtlib` and `catra`, of which the first and the last leave
//! formulas to `tokens` and `infix`. All of them apply operators through `builder`, so that
//! `(mod x 2)` and `x % 2` give one term. A reader returns a `draft`: one side, with a table of its own.
//! What a side says of words is kept in `words`.
//!
//! `assembly` then checks that the sides fit each other and the question, and has `linker` copy them
//! into one table, in which the variables of one name are one variable. `clauses` does that for Horn
//! clauses, and `languages` finishes automata and expressions. Start at [`read_problem`].
//!
//! `sepcert-check --problem` reads the source with this code, so it is trusted for that option.

mod assembly;
pub(crate) mod builder;
mod catra;
mod clauses;
mod draft;
mod format;
pub(crate) mod infix;
mod languages;
mod linker;
mod ron;
pub mod smtlib;
mod suspect_names;
pub(crate) mod tokens;
mod words;

use foldhash::HashSet;

use self::assembly::assemble;
use self::draft::Kind;
use self::format::Format;
use crate::model::form::Form;
use crate::model::formulas::{Sort, Variable};
use crate::model::problem::{Problem, Question, Subject};
use crate::source::Source;
use crate::source::diagnostic::{Fault, InputError, MAX_WARNINGS, Warning, cite};

/// The options that change what a file means.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// The integers of SMT-LIB range over N.
    pub over_nat: bool,
    /// The variables that a separator must be monadic in, if not all.
    pub only: Option<Vec<String>>,
    /// Results before version 3 store their problem in normal form, and are compared with a source that is read so.
    #[doc(hidden)]
    pub form: Form,
}

/// Reads the problem of `question` from one file or, to separate, from one file per side. More than
/// two sets ask for a sequence of interpolants, and share the variables that at least two of them declare.
pub fn read_problem(
    question: Question,
    sources: &[Source],
    reading: &Reading,
) -> Result<(Problem, Vec<Warning>), InputError> {
    let wanted = if question == Question::Separate { 2 } else { 1 };
    if sources.is_empty() || (sources.len() > 1 && question != Question::Separate) {
        let help = "`separate` takes one file or one for each side, and the other questions take one";
        return Err(InputError::about("", format!("{} files are given", sources.len()), help));
    }
    let (mut sides, mut warnings, mut requested) = (Vec::new(), Vec::new(), None);
    let mut constants = HashSet::default();
    for source in sources {
        let (text, mut faults, error) = (source.written(), Vec::new(), |fault| source.error(fault));
        if source.text().len() > Source::MAX_PROBLEM_BYTES {
            let cause = format!("the problem is larger than the limit of {} MiB", Source::MAX_PROBLEM_BYTES >> 20);
            return Err(InputError::about(source.name(), cause, ""));
        }
        if text.trim_start().is_empty() && !source.is_pattern {
            return Err(error(Fault::new(0, "the file is empty", "write a problem in RON, SMT-LIB or Catra")));
        }
        if question == Question::Invariant {
            return read_clauses(source, reading);
        }
        let whole_pair = sources.len() < wanted;
        let drafts = match Format::of(source) {
            Format::SmtLib if whole_pair => {
                let problem;
                (problem, constants) = smtlib::first_request(text, reading, &mut faults).map_err(error)?;
                requested = Some(problem);
                Vec::new()
            }
            Format::SmtLib => vec![smtlib::assertions(text, question, reading, &mut faults).map_err(error)?],
            Format::Ron => ron::read(text, question, whole_pair, reading.form, &mut faults).map_err(error)?,
            Format::Pattern => vec![languages::of_pattern(text, reading.form).map_err(error)?],
            Format::Catra => vec![catra::read(text, reading.form, &mut faults).map_err(error)?],
        };
        if let (true, [only]) = (whole_pair, &drafts[..]) {
            let other_files = "give a second file, or one with a `Pair` or an interpolation request";
            let help = if source.is_pattern { "give a second pattern" } else { other_files };
            return Err(error(Fault::new(only.at, "`separate` needs two sides, and this is one", help)));
        }
        if reading.over_nat && sources.iter().all(|source| Format::of(source) != Format::SmtLib) {
            faults.push(Fault::new(0, "`--over nat` has no effect here", "it applies to SMT-LIB only"));
        }
        for draft in drafts.iter().filter(|draft| draft.kind == Kind::Script) {
            constants.extend(draft.declared.iter().map(|(var, _)| draft.declaration(*var).0.to_owned()));
        }
        sides.extend(drafts.into_iter().map(|draft| (source, draft)));
        warnings.extend(faults.into_iter().take(MAX_WARNINGS).map(|fault| source.warning(fault)));
    }
    let mut problem = requested.map_or_else(|| assemble(question, sides, reading.form), Ok)?;
    reading.mark_parameters(&mut problem, &constants, sources[0].name())?;
    warnings.extend(suspect_names::warnings(&problem, sources));
    Ok((problem, warnings))
}

/// The Horn clauses of a script, or those of a `System`.
fn read_clauses(source: &Source, reading: &Reading) -> Result<(Problem, Vec<Warning>), InputError> {
    if reading.over_nat || reading.only.is_some() {
        return Err(InputError::about(
            source.name(),
            "`--only` and `--over` do not apply to Horn clauses",
            "leave them out",
        ));
    }
    let mut faults = Vec::new();
    let problem = match Format::of(source) {
        Format::SmtLib => smtlib::clauses(source.written(), reading, &mut faults),
        Format::Ron => ron::system::read(source.written(), reading.form, &mut faults),
        Format::Catra | Format::Pattern => {
            Err(Fault::new(0, "`invariant` needs a loop, but this is a language", clauses::INPUTS))
        }
    };
    let problem = problem.map_err(|fault| source.error(fault))?;
    let mut warnings = Vec::from_iter(faults.into_iter().take(MAX_WARNINGS).map(|fault| source.warning(fault)));
    warnings.extend(suspect_names::warnings(&problem, std::slice::from_ref(source)));
    Ok((problem, warnings))
}

impl Reading {
    /// Makes parameters of the shared integers that [`Reading::only`] leaves out. It may also name any of
    /// the `constants` that a script declares: a separator is monadic in one that it cannot mention.
    pub(crate) fn mark_parameters(
        &self,
        problem: &mut Problem,
        constants: &HashSet<String>,
        file: &str,
    ) -> Result<(), InputError> {
        let Some(only) = &self.only else { return Ok(()) };
        if matches!(problem.subject, Subject::Languages(..) | Subject::Patterns(..)) {
            return Err(InputError::about(file, "`--only` applies to sets, not to automata", "leave it out"));
        }
        let mut unseen: HashSet<&str> = only.iter().map(String::as_str).collect();
        for (var, variable) in problem.formulas.variables.iter() {
            if let Variable::Shared(name, sort) = variable
                && !unseen.remove(name.as_str())
                && *sort != Sort::Bool
            {
                problem.parameters.push(var);
            }
        }
        let is_unknown = |name: &&String| unseen.contains(name.as_str()) && !constants.contains(*name);
        let Some(name) = only.iter().find(is_unknown) else { return Ok(()) };
        let cause = format!("`--only` names {}, which is not a shared variable", cite(name));
        Err(InputError::about(file, cause, "list variables that the sides have in common"))
    }
}
