//! The problems and results of sepcert, with their readers and writers. Nothing here searches.

// The solver and the certifier share these modules. They are no part of the API.
#[doc(hidden)]
pub mod model;
#[doc(hidden)]
pub mod read;
#[doc(hidden)]
pub mod source;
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
