//! The `explain` and `export` commands, which check a result file before they say anything about it.

use std::path::{Path, PathBuf};

use sepcert::report::{Code, Format, ReportError};
use sepcert::{Answer, Solution, Source};

use crate::arguments::{Explain, Form};
use crate::destination::{Destination, print};
use crate::failure::Failure;

pub fn explain(Explain { result, html, svg, dot, axes, json }: Explain) -> Result<(), Failure> {
    let open =
        |path: Option<PathBuf>| path.map(|path| Destination::open(&path, std::slice::from_ref(&result))).transpose();
    let html = open(html)?;
    let svg = open(svg)?;
    let dot = open(dot)?;
    let takes_output = html.iter().chain(&svg).chain(&dot).any(Destination::is_standard_output);
    let axes = match axes.as_deref() {
        None => None,
        Some([x, y]) => Some([x.as_str(), y.as_str()]),
        Some(_) => return Err(ReportError::NotTwoAxes.into()),
    };
    let solution = load(&result)?;
    if let Some(destination) = svg {
        destination.write(&solution.svg(axes)?)?;
    }
    if let Some(destination) = html {
        destination.write(&solution.html(axes)?)?;
    }
    if let Some(destination) = dot {
        destination.write(&solution.dot()?)?;
    }
    match (takes_output, json) {
        (true, _) => Ok(()),
        (false, true) => print(&solution.report(Format::Json)?),
        (false, false) => print(&solution.explanation()?),
    }
}

pub fn export(result: &Path, form: Form) -> Result<(), Failure> {
    let solution = load(result)?;
    print(&match form {
        Form::Python => solution.code(Code::Python)?,
        Form::C => solution.code(Code::C)?,
        Form::Regex => solution.code(Code::Regex)?,
        Form::Smtlib => solution.export()?,
    })
}

fn load(path: &Path) -> Result<Solution, Failure> {
    let answer = Answer::from_ron(&Source::open(path)?)?;
    Solution::check(answer).map_err(|flaw| Failure::Rejected(flaw.to_string()))
}
