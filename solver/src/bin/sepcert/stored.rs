//! The `explain` and `export` commands, which check a result file before they say anything about it.

use std::path::{Path, PathBuf};

use sepcert::report::ReportError;
use sepcert::{Answer, Solution, Source};

use crate::arguments::Explain;
use crate::destination::{Destination, print};
use crate::failure::Failure;

pub fn explain(Explain { result, html, dot, axes }: Explain) -> Result<(), Failure> {
    let open =
        |path: Option<PathBuf>| path.map(|path| Destination::open(&path, std::slice::from_ref(&result))).transpose();
    let (html, dot) = (open(html)?, open(dot)?);
    let takes_output = html.iter().chain(&dot).any(Destination::is_standard_output);
    let axes = match axes.as_deref() {
        None => None,
        Some([x, y]) => Some([x.as_str(), y.as_str()]),
        Some(_) => return Err(ReportError::NotTwoAxes.into()),
    };
    let solution = load(&result)?;
    if let Some(destination) = html {
        destination.write(&solution.html(axes)?)?;
    }
    if let Some(destination) = dot {
        destination.write(&solution.dot()?)?;
    }
    if takes_output { Ok(()) } else { print(&solution.explanation()?) }
}

pub fn export(result: &Path) -> Result<(), Failure> {
    print(&load(result)?.export()?)
}

fn load(path: &Path) -> Result<Solution, Failure> {
    let answer = Answer::from_ron(&Source::open(path)?)?;
    Solution::check(answer).map_err(|flaw| Failure::Rejected(flaw.to_string()))
}
