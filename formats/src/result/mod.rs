//! A result as a RON file, in both directions.
//!
//! The types of `model` say what a result holds, and serde and the `ron` crate do the reading and
//! the writing. This file adds the check of the format version, and `layout` the line breaks.
//! Reading is trusted: the certifier checks what [`Answer::from_ron`] returns. Writing is not.

mod layout;

use serde::Deserialize;

use self::layout::Layout;
use crate::model::answer::{Answer, VERSION};
use crate::model::int::Int;
use crate::source::Source;
use crate::source::diagnostic::{Fault, InputError, Outcome};
use crate::source::ron::{Document, kind_of};

/// The names that a problem file starts with. Such a file is easily given in place of its result.
const PROBLEMS: &[&str] = &[
    "Pair",
    "Formula",
    "Semilinear",
    "Parikh",
    "Vass",
    "Rational",
    "Intersection",
    "Union",
    "Complement",
    "Regex",
    "Counters",
    "System",
];

/// The name that a suite starts with.
const SUITE: &str = "Suite";

impl Answer {
    /// The text of the result file.
    pub fn to_ron(&self) -> String {
        let mut layout = Layout::default();
        ron::ser::to_writer(&mut layout, self).expect("a result has only types that RON can hold");
        layout.finish()
    }

    /// Reads a result file. Only its syntax and version are checked here.
    pub fn from_ron(source: &Source) -> Result<Answer, InputError> {
        read(source.written()).map_err(|fault| source.error(fault))
    }

    /// Whether `source` is a problem or a suite in RON, which may lie in one folder with results.
    #[doc(hidden)]
    pub fn is_input(source: &Source) -> bool {
        let kind = kind_of(source.written());
        kind == SUITE || PROBLEMS.contains(&kind)
    }
}

fn read(text: &str) -> Outcome<Answer> {
    let document = Document::new(text)?;
    let body = document.body();
    let start = document.offset(body);
    let help = "a result is what `sepcert` writes with `-o`";
    if body.is_empty() {
        return Err(Fault::new(start, "the file is empty", help));
    }
    if PROBLEMS.contains(&kind_of(body)) {
        return Err(Fault::new(start, "this is a problem, not a result", help));
    }
    if kind_of(body) == SUITE {
        return Err(Fault::new(start, "this is a suite, not a result", "check it with `sepcert-check --suite`"));
    }
    if let Some((version, written)) = leading_version(body) {
        check_version(version, document.offset(written))?;
    }
    let answer: Answer = document.parse(body)?;
    check_version(i64::from(answer.version).into(), start)?;
    Ok(answer)
}

/// The version and its text, if it is the first field. It is read by itself, because the rest of a
/// newer result may make no sense to this program.
fn leading_version(body: &str) -> Option<(Int, &str)> {
    #[derive(Deserialize)]
    #[serde(rename = "Answer", deny_unknown_fields)]
    struct Head {
        version: Int,
    }
    let (head, _) = body.split_once(',')?;
    let Head { version } = ron::from_str(&format!("{head})")).ok()?;
    Some((version, head.split_once(':')?.1))
}

fn check_version(version: Int, at: usize) -> Outcome<()> {
    let help = if version > i64::from(VERSION).into() {
        "it was written by a newer sepcert: upgrade this one"
    } else if version < Int::ONE {
        "solve the problem again"
    } else {
        return Ok(());
    };
    let cause = format!("the result has format version {version}, and this program reads versions up to {VERSION}");
    Err(Fault::new(at, cause, help))
}
