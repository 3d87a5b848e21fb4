//! A certified answer, with its reports and the means to evaluate its explicit separator.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use pyo3::exceptions::{PyKeyError, PyValueError};
use pyo3::prelude::*;
use sepcert::BigInt;
use sepcert::evidence::{Evidence, Formula, Letter, MissingValue};
use sepcert::report::{Code, Format, ReportError};

use crate::errors::{Error, InternalError};
use crate::worker;

#[pyclass(frozen, module = "sepcert._native")]
pub struct Solution {
    solution: Arc<sepcert::Solution>,
    /// It is made when it is first needed.
    evidence: OnceLock<Result<Box<Evidence>, ReportError>>,
}

impl From<sepcert::Solution> for Solution {
    fn from(solution: sepcert::Solution) -> Solution {
        Solution { solution: Arc::new(solution), evidence: OnceLock::new() }
    }
}

/// A letter by its name, or by its code.
#[derive(FromPyObject)]
enum GivenLetter {
    Named(String),
    Code(u32),
}

#[pymethods]
impl Solution {
    fn text(&self, py: Python) -> PyResult<String> {
        self.report(py, |solution| solution.report(Format::Text))
    }

    fn json(&self, py: Python) -> PyResult<String> {
        self.report(py, |solution| solution.report(Format::Json))
    }

    fn explanation(&self, py: Python) -> PyResult<String> {
        self.report(py, sepcert::Solution::explanation)
    }

    fn html(&self, py: Python, axes: Option<[String; 2]>) -> PyResult<String> {
        self.report(py, move |solution| solution.html(axes.as_ref().map(|[x, y]| [x.as_str(), y.as_str()])))
    }

    fn svg(&self, py: Python, axes: Option<[String; 2]>) -> PyResult<String> {
        self.report(py, move |solution| solution.svg(axes.as_ref().map(|[x, y]| [x.as_str(), y.as_str()])))
    }

    fn code(&self, py: Python, form: &str) -> PyResult<String> {
        let code = match form {
            "python" => Code::Python,
            "c" => Code::C,
            "regex" => Code::Regex,
            _ => return Err(PyValueError::new_err(format!("{form:?} is not \"python\", \"c\" or \"regex\""))),
        };
        self.report(py, move |solution| solution.code(code))
    }

    fn dot(&self, py: Python) -> PyResult<String> {
        self.report(py, sepcert::Solution::dot)
    }

    fn export(&self, py: Python) -> PyResult<String> {
        self.report(py, sepcert::Solution::export)
    }

    fn result_file(&self, py: Python) -> PyResult<String> {
        let solution = Arc::clone(&self.solution);
        worker::run(py, move || solution.result_file().map_err(|limit| Error::new_err(limit.to_string())))
    }

    /// The declarations that the formula at `index` needs, and that formula with or without `div` and `mod`.
    fn smtlib(&self, index: usize, division: bool) -> PyResult<(String, String)> {
        let formula = self.formula(index)?;
        Ok((formula.declarations(), if division { formula.smtlib() } else { formula.smtlib_without_division() }))
    }

    fn holds(&self, index: usize, point: HashMap<String, BigInt>) -> PyResult<bool> {
        self.formula(index)?.holds(point).map_err(missing)
    }

    fn accepts(&self, word: Vec<GivenLetter>, vector: HashMap<String, BigInt>) -> PyResult<bool> {
        let dfa = self.evidence()?.dfa.as_ref();
        let dfa = dfa.ok_or_else(|| {
            PyValueError::new_err("this answer has no DFA; it takes `explicit=True` and separable languages")
        })?;
        let letter = |given| match given {
            GivenLetter::Named(name) => Letter::Named(name),
            GivenLetter::Code(code) => Letter::Code(code),
        };
        dfa.accepts_with(word.into_iter().map(letter), vector).map_err(missing)
    }
}

impl Solution {
    fn report(
        &self,
        py: Python,
        make: impl FnOnce(&sepcert::Solution) -> Result<String, ReportError> + Send + 'static,
    ) -> PyResult<String> {
        let solution = Arc::clone(&self.solution);
        worker::run(py, move || make(&solution).map_err(|error| report_error(&error)))
    }

    fn evidence(&self) -> PyResult<&Evidence> {
        self.evidence.get_or_init(|| self.solution.evidence().map(Box::new)).as_deref().map_err(report_error)
    }

    fn formula(&self, index: usize) -> PyResult<&Formula> {
        let formulas = &self.evidence()?.formulas;
        formulas.get(index).ok_or_else(|| match formulas.len() {
            0 => PyValueError::new_err("this answer has no formula; it takes `explicit=True` and separable sets"),
            count => PyValueError::new_err(format!("there is no formula {index}: the last is {}", count - 1)),
        })
    }
}

fn report_error(error: &ReportError) -> PyErr {
    match error {
        ReportError::UnknownAxis(_) | ReportError::NotTwoAxes | ReportError::Unavailable { .. } => {
            PyValueError::new_err(error.to_string())
        }
        _ => InternalError::new_err(error.to_string()),
    }
}

fn missing(MissingValue(name): MissingValue) -> PyErr {
    PyKeyError::new_err(name)
}
