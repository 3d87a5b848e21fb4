//! The problems and results of sepcert, with their readers and writers. Nothing here searches.

pub mod answer;
pub mod automaton;
pub mod evaluate;
pub mod formulas;
pub mod int;
pub mod linear;
pub mod nodes;
pub mod problem;
pub mod proof;
pub mod smtlib;
pub mod statement;
pub mod terminal;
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
pub use int::Int;
pub use problem::{Problem, Question};
pub use read::{Reading, read_problem};
pub use source::Source;
