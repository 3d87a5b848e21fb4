//! The `explain` and `export` commands, which check a result file before they say anything about it.

use std::path::{Path, PathBuf};

use sepcert::{Answer, Source, report};
use sepcert_formats::source::terminal::printable;

use crate::arguments::Explain;
use crate::destination::{Destination, print};
use crate::failure::Failure;

pub fn explain(Explain { result, html, dot, axes }: Explain) -> Result<(), Failure> {
    let open =
        |path: Option<PathBuf>| path.map(|path| Destination::open(&path, std::slice::from_ref(&result))).transpose();
    let (html, dot) = (open(html)?, open(dot)?);
    let takes_output = html.iter().chain(&dot).any(Destination::is_standard_output);
    let answer = load(&result)?;
    if let Some(destination) = html {
        destination.write(&report::html(&answer, axes.as_deref())?)?;
    }
    if let Some(destination) = dot {
        destination.write(&report::dot(&answer)?)?;
    }
    if takes_output { Ok(()) } else { print(&report::explanation(&answer)?) }
}

pub fn export(result: &Path) -> Result<(), Failure> {
    print(&report::export(&load(result)?)?)
}

fn load(path: &Path) -> Result<Answer, Failure> {
    let answer = Answer::from_ron(&Source::open(path)?)?;
    sepcert_check::check(&answer).map_err(|flaw| Failure::Rejected(printable(&flaw.to_string())))?;
    Ok(answer)
}
