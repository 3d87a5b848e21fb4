//! RON, for problems and results.
//!
//! These few files stand in for the `ron` crate, which the tests compare them with. They give integers
//! of any width, the position of every value and linear time, and keep the trusted base small.

mod cursor;
mod deserializer;
pub(crate) mod problem;
mod result;
mod serializer;
