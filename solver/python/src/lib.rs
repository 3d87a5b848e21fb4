//! The native module of the Python package: the solver and the certifier, behind a few plain functions.
//!
//! Sides come in as files or texts, and evidence goes out as the JSON of the command. The Python
//! files in `package/` turn formulas into those texts and that JSON into typed values. This file
//! has the calls, `solution` what they return, and `worker` the thread on which they run.

mod errors;
mod solution;
mod worker;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use sepcert::report::{self, Format};
use sepcert::{Answer, Error, InputError, Limit, Monitor, Options, Phase, Question, Reading, Source};
use sepcert_check::check_sources_warning;

use crate::errors::{Fields, InternalError, Rejected, fields, input_error};
use crate::solution::Solution;

/// At the deadline the solver drops the explicit separator, and returns the verdict that it has.
/// This is the time in which it may do so.
const GRACE: Duration = Duration::from_millis(500);

/// A file, or a name and a text.
#[derive(FromPyObject)]
enum Input {
    Text(String, String),
    File(PathBuf),
}

impl Input {
    fn read(&self, open: fn(&std::path::Path) -> Result<Source, InputError>) -> Result<Source, InputError> {
        match self {
            Input::Text(name, text) => Source::new(name, text.as_bytes()),
            Input::File(path) => open(path),
        }
    }
}

fn sources(inputs: &[Input]) -> Result<Vec<Source>, InputError> {
    inputs.iter().map(|input| input.read(Source::open_problem)).collect()
}

/// The options of a question, as attributes of a Python object.
#[derive(FromPyObject)]
struct Settings {
    only: Option<Vec<String>>,
    over_nat: bool,
    explicit: bool,
    relational: bool,
    monadic: bool,
    timeout: Option<f64>,
}

impl Settings {
    fn reading(&self) -> Reading {
        let mut reading = Reading::default();
        reading.over_nat = self.over_nat;
        reading.only.clone_from(&self.only);
        reading
    }
}

/// The solution, or the JSON of `unknown`.
#[derive(IntoPyObject)]
enum Outcome {
    Solved(Solution),
    Unknown(String),
}

fn unknown(limit: &Limit) -> Outcome {
    Outcome::Unknown(report::unknown(&limit.to_string(), Format::Json))
}

/// Answers a question. Returns the outcome, the warnings, and the statistics as JSON.
#[pyfunction]
fn solve(
    py: Python,
    question: &str,
    inputs: Vec<Input>,
    settings: Settings,
) -> PyResult<(Outcome, Vec<Fields>, String)> {
    let question = match question {
        "separate" => Question::Separate,
        "decompose" => Question::Decompose,
        "regular" => Question::Regular,
        "empty" => Question::Empty,
        "eliminate" => Question::Eliminate,
        "invariant" => Question::Invariant,
        _ => return Err(PyValueError::new_err(format!("there is no question {question:?}"))),
    };
    let (began, monitor) = (Instant::now(), Monitor::default());
    let timeout = settings.timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let mut options = Options::default();
    options.explicit = settings.explicit;
    options.relational = settings.relational;
    options.monadic = settings.monadic;
    options.monitor = monitor.clone();
    let work = move || {
        let read = || sepcert::read_problem(question, &sources(&inputs)?, &settings.reading());
        let (problem, warnings) = options.monitor.timed(Phase::Reading, read).map_err(input_error)?;
        options.timeout = timeout.map(|timeout| timeout.saturating_sub(began.elapsed()));
        let outcome = match sepcert::solve(question, problem, &options) {
            Ok(solution) => Outcome::Solved(solution.into()),
            Err(Error::Unknown(limit)) => unknown(&limit),
            Err(Error::Problem(flaw)) => return Err(errors::InputError::new_err(flaw.to_string())),
            Err(fault) => return Err(InternalError::new_err(fault.to_string())),
        };
        Ok((outcome, warnings.iter().map(|warning| fields(&warning.0)).collect()))
    };
    let finished = worker::run_within(py, &monitor, timeout.map(|timeout| timeout.saturating_add(GRACE)), work)?;
    let (outcome, warnings) = finished.unwrap_or_else(|| (unknown(&Limit::Time), Vec::new()));
    Ok((outcome, warnings, monitor.statistics().json()))
}

/// Checks a stored result and, if `problem` has sides, that it is about those under `settings`. Also returns
/// the warnings about them.
#[pyfunction]
fn check(py: Python, result: Input, problem: Vec<Input>, settings: Settings) -> PyResult<(Solution, Vec<Fields>)> {
    worker::run(py, move || {
        let solution = checked(&result)?;
        let mut warnings = Vec::new();
        if !problem.is_empty() {
            let sources = sources(&problem).map_err(input_error)?;
            let same = check_sources_warning(&solution.answer, &sources, Some(&settings.reading()), &mut warnings);
            same.map_err(|mismatch| Rejected::new_err(mismatch.to_string()))?;
        }
        Ok((solution.into(), warnings.iter().map(|warning| fields(&warning.0)).collect()))
    })
}

/// The outcome that was pickled as the text of its `result`, if it had one, and the `reason` of any limit.
#[pyfunction]
fn restore(py: Python, result: Option<String>, reason: Option<String>) -> PyResult<Outcome> {
    let Some(text) = result else { return Ok(unknown(&Limit::Size(reason.unwrap_or_default()))) };
    worker::run(py, move || {
        let mut solution = checked(&Input::Text("<pickle>".to_owned(), text))?;
        solution.explicit_missing = reason.map(Limit::Size);
        Ok(Outcome::Solved(solution.into()))
    })
}

fn checked(result: &Input) -> PyResult<sepcert::Solution> {
    let answer = Answer::from_ron(&result.read(Source::open).map_err(input_error)?);
    let answer = answer.map_err(|malformed| Rejected::new_err(malformed.summary()))?;
    sepcert::Solution::check(answer).map_err(|flaw| Rejected::new_err(flaw.to_string()))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Solution>()?;
    module.add_function(wrap_pyfunction!(solve, module)?)?;
    module.add_function(wrap_pyfunction!(restore, module)?)?;
    module.add_function(wrap_pyfunction!(check, module)?)
}
