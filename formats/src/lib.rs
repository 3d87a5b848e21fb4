//! The problems and results of sepcert, with their readers and writers. Nothing here searches.

pub mod answer;
pub mod automaton;
pub mod formulas;
pub mod int;
pub mod linear;
pub mod nodes;
pub mod problem;
pub mod proof;

pub use answer::{Answer, Verdict};
pub use int::Int;
pub use problem::{Problem, Question};
