//! The search over the Boolean structure: CDCL(T), in which CaDiCaL is the SAT solver and the arithmetic
//! is its external propagator.
//!
//! Clauses over nodes go in. CaDiCaL reports each assignment to the engine, which answers with an implied
//! literal, a conflict or the next decision. Every clause on either side is a step in the proof log.
//!
//! Read `engine` first, which is one turn of that exchange. `clauses`, `encoding` and `cadical` connect it
//! to CaDiCaL. `justification` and `activity` choose the decisions. `theory` turns atoms into bounds for
//! the simplex and for `intervals`, and `integrality` is the last check of a rational solution.
//! `common_bounds` and `frequent_bounds` add atoms that spare the search repeated work.

mod activity;
mod assignment;
pub mod cadical;
mod clauses;
mod common_bounds;
mod encoding;
pub mod engine;
mod frequent_bounds;
mod integrality;
mod intervals;
mod justification;
mod theory;
