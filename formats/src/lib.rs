//! The problems and results of sepcert, with their readers and writers. Nothing here searches.
//!
//! A [`Source`] is the text of a file. [`read_problem`] reads a [`Problem`] from it, and
//! [`Answer::from_ron`] a result. What is refused comes back as an [`InputError`] with its place.
//!
//! ```
//! use sepcert_formats::{Question, Reading, Source, read_problem};
//!
//! let source = Source::new("square.smt2", b"(declare-const x Int)\n(assert (= (* x x) 4))")?;
//! let error = read_problem(Question::Empty, &[source], &Reading::default()).unwrap_err();
//! assert_eq!(error.0.cause, "`(* x x)` multiplies two variables");
//! assert_eq!(error.0.position, Some((2, 12)));
//! # Ok::<(), sepcert_formats::InputError>(())
//! ```
//!
//! To read the code, start with `model`, then `source` and `result`, and last `read`, `write` and `suite`.

#![warn(missing_docs)]

// The solver and the certifier share these modules. They are no part of the API.
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod read;
#[doc(hidden)]
pub mod source;
#[doc(hidden)]
pub mod suite;
#[doc(hidden)]
pub mod write;

mod result;

pub use model::answer::{Answer, Verdict};
#[doc(hidden)]
pub use model::int::Int;
pub use model::problem::{Problem, Question};
pub use read::{Reading, read_problem};
pub use source::Source;
pub use source::diagnostic::{Diagnostic, InputError, Warning};
