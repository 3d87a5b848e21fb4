//! Reads SMT-LIB: command by command for a dialogue, or a whole file as one problem.
//!
//! Text comes in, in pieces of any size. A [`Script`] carries out each command once all of it has
//! arrived, and gives back a [`Command`], which holds what a response needs. It solves nothing itself.
//!
//! Read `syntax` first, which finds the S-expressions, and `context`, which keeps what is declared and
//! asserted, with its `sorts`. `term` translates terms, with the symbols of `theory` and `strings`, and `assertion`
//! adds them to the context, with `horn` if they are clauses. `request` reads the five dialects of interpolation requests, and `values`
//! the terms to evaluate, for which `spelling` writes names and numbers. `script` interprets the
//! commands, `queries` shows its state to a solver, and `file` runs a script up to the command that a
//! question is about.

mod assertion;
mod context;
mod file;
mod horn;
mod literals;
mod queries;
mod request;
mod script;
mod sorts;
mod spelling;
mod strings;
mod syntax;
mod term;
mod theory;
mod values;

pub(crate) use file::{assertions, clauses, first_request};
pub use literals::literal;
pub use queries::Asserted;
pub use request::Dialect;
pub use script::{Assumption, Command, Script};
pub(crate) use spelling::is_symbol;
pub use spelling::{numeral, symbol};
pub use values::Terms;
