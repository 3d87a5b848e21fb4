//! RON, for problems and results.
//!
//! The `ron` crate is only what the tests compare with. Reading it here gives integers of any
//! width, the position of every value and linear time, and keeps the trusted base small.

mod cursor;
mod deserializer;
pub(crate) mod problem;
mod result;
mod serializer;
