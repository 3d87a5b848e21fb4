//! Languages that are put together from patterns, automata and formulas, in RON or in SMT-LIB.
//!
//! A reader builds one formula for a whole side. In it, "the word matches `a+b`" is an atom on a counter, and so is
//! `length <= 8`. `Union`, `Intersection` and `Complement` are then just `or`, `and` and `not`.
//!
//! Read `expressions` first, which `pattern` fills. `observations` has the counters, and `demands` turns the formula into
//! the tests and automata of a description. `roles` does the same for automata that have counters of their own.

mod demands;
mod expressions;
mod observations;
pub(crate) mod pattern;
pub(crate) mod roles;

pub(crate) use self::demands::Demands;
pub(crate) use self::expressions::Expressions;
pub(crate) use self::observations::{Observation, Words};
