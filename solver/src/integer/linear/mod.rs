//! Decides conjunctions of linear constraints, over the rationals and over the integers.
//!
//! Bounds on linear forms go in, each with a reason. Out comes a point, or a combination of the reasons
//! that is absurd: from `x + y <= 1`, `x >= 1` and `y >= 1` it is their sum, `0 <= -1`.
//!
//! Read `sparse` for the vocabulary, and then `simplex` with its `tableau`, which decide the rationals.
//! `derivations` remembers where each bound came from, and writes the proof of a conflict.
//! `feasibility` is the complete procedure for the integers. It solves the equations (`lattice`), finds
//! the bounded directions (`cone`), changes to a reduced basis (`reduction`, `basis`) and branches
//! in it (`branching`).

pub mod basis;
pub mod branching;
pub mod cone;
pub mod derivations;
pub mod feasibility;
pub mod lattice;
pub mod reduction;
pub mod simplex;
pub mod sparse;
mod tableau;
