//! SMT-LIB: an interpreter for dialogues, and on top of it the reading of whole files.

mod assertion;
mod context;
mod file;
mod queries;
mod request;
mod script;
mod sorts;
mod syntax;
mod term;
mod theory;

pub(crate) use file::{assertions, first_request};
pub use queries::{Asserted, Terms};
pub use request::Dialect;
pub use script::{Assumption, Command, Script};
pub(crate) use syntax::is_symbolic;
pub(crate) use theory::is_predefined;
