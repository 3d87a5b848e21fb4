//! RON, for problems and results.
//!
//! These few files stand in for the `ron` crate, which the tests compare them with. They give integers
//! of any width, the position of every value and linear time, and keep the trusted base small.

pub(crate) mod cursor;
mod deserializer;
mod result;
mod serializer;
