//! The data model, the readers and the writers, through their public interface.

mod catra;
mod clauses;
mod dialogue;
mod encodings;
mod fuzz;
mod infix;
mod integers;
mod interpolation;
mod limits;
mod meaning;
mod normal_forms;
mod results;
mod ron_problems;
mod smtlib;
mod warnings;
mod writers;
