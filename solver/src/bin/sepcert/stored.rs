//! Result files, which are checked before anything is said about them.

use std::path::Path;

use sepcert::{Answer, Source};
use sepcert_formats::source::terminal::printable;

use crate::failure::Failure;

pub fn load(path: &Path) -> Result<Answer, Failure> {
    let answer = Answer::from_ron(&Source::open(path)?)?;
    sepcert_check::check(&answer).map_err(|flaw| Failure::Rejected(printable(&flaw.to_string())))?;
    Ok(answer)
}
