//! Conjunctions of linear constraints, over the rationals and over the integers.

pub mod basis;
pub mod branching;
pub mod cone;
pub mod facts;
pub mod feasibility;
pub mod lattice;
pub mod reduction;
pub mod simplex;
pub mod sparse;
mod tableau;
