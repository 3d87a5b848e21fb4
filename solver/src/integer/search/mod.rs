//! The search over the Boolean structure: CDCL(T), in which CaDiCaL is the SAT solver and the arithmetic
//! is its external propagator.
//!
//! Formulas go in as literals. CaDiCaL reports each assignment to the engine, which answers with an implied
//! literal, a conflict or the next decision. Every clause on either side is a step in the proof log.
//!
//! Read `engine` first, which is one turn of that exchange. The other files fall into three groups:
//!
//! - `clauses`, `encoding`, `assignment` and `cadical` connect the engine to CaDiCaL.
//! - `steering` says whether CaDiCaL makes the decisions or `decisions` does, with `justification` and `activity`.
//! - `theory` turns atoms other than `flags` into bounds for the simplex and for `intervals`, and `integrality`
//!   is the last check of a rational solution. `common_bounds` and `frequent_bounds` add atoms that spare the
//!   search repeated work.

mod activity;
mod assignment;
pub mod cadical;
mod clauses;
mod common_bounds;
mod decisions;
mod encoding;
pub mod engine;
mod flags;
mod frequent_bounds;
mod integrality;
mod intervals;
mod justification;
mod steering;
mod theory;
