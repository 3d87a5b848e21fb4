//! Problems, evidence and normal forms.

pub mod answer;
pub mod automaton;
pub mod evaluate;
pub mod formulas;
pub mod int;
pub mod linear;
pub mod nodes;
pub mod problem;
pub mod projection;
pub mod proof;
