//! The readers and writers, through their public interface.

mod catra;
mod dialogue;
mod encodings;
mod fuzz;
mod infix;
mod interpolation;
mod limits;
mod meaning;
mod results;
mod ron_problems;
mod smtlib;
mod writers;
