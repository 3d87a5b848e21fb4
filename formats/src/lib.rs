//! The problems and results of sepcert, with their readers and writers. Nothing here searches.

// The solver and the certifier share these modules. They are no part of the API.
#[doc(hidden)]
pub mod answer;
#[doc(hidden)]
pub mod automaton;
#[doc(hidden)]
pub mod evaluate;
#[doc(hidden)]
pub mod formulas;
#[doc(hidden)]
pub mod int;
#[doc(hidden)]
pub mod linear;
#[doc(hidden)]
pub mod nodes;
#[doc(hidden)]
pub mod problem;
#[doc(hidden)]
pub mod proof;
#[doc(hidden)]
pub mod smtlib;
#[doc(hidden)]
pub mod statement;
#[doc(hidden)]
pub mod terminal;
#[doc(hidden)]
pub mod write;

mod builder;
mod catra;
mod diagnostic;
mod draft;
mod infix;
mod linker;
mod read;
mod ron;
mod source;
mod tokens;

pub use answer::{Answer, Verdict};
pub use diagnostic::{Diagnostic, InputError, Warning};
#[doc(hidden)]
pub use int::Int;
pub use problem::{Problem, Question};
pub use read::{Reading, read_problem};
pub use source::Source;
