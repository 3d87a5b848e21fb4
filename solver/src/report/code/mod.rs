//! An explicit separator as source code: a function in Python or C, or a pattern.
//!
//! The formula `x % 2 = 1` becomes `return (x % 2 + 2) % 2 == 1;` in C, and a DFA becomes a few arrays and a loop.
//! No text of the problem is copied into the code as it is: it becomes a fresh identifier or an escaped literal.
//!
//! Read `function` first: it says what is to be computed, whatever the language. `table` has its DFA, and `names`
//! its identifiers. `block` turns a formula into short statements, in the syntax that `python` or `c_terms` gives
//! it, and `python` and `c` write the whole function. `regex` stands apart.

mod block;
mod c;
mod c_terms;
mod function;
mod layout;
mod names;
mod python;
mod regex;
mod table;

use sepcert_formats::Answer;

use self::function::Function;
use super::dfa::ExplicitDfa;
use super::error::ReportError;

/// The languages in which [`Solution::code`](crate::Solution::code) writes a separator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Code {
    /// A function of Python 3.9 or later.
    Python,
    /// A function of C99, which is also one of C++.
    C,
    /// For a DFA, a pattern that is to match the whole string, for Python's `re` or Rust's `regex`.
    Regex,
}

/// `answer` must be accepted by the certifier, and reduced.
pub fn write(answer: &Answer, code: Code) -> Result<String, ReportError> {
    let function = Function::of(answer)?;
    match (code, ExplicitDfa::of(answer)) {
        (Code::Python, _) => Ok(python::write(&function)),
        (Code::C, _) => c::write(&function),
        (Code::Regex, Some(explicit)) if !explicit.has_vectors => Ok(regex::write(&explicit)? + "\n"),
        (Code::Regex, _) => Err(ReportError::Unavailable {
            cause: "this separator tests numbers, which a pattern cannot do".to_owned(),
            help: "export it as `python` or `c`",
        }),
    }
}
