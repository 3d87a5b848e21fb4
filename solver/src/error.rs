//! The reasons why a run ends without an answer.

use sepcert_check::Flaw;

use crate::budget::Limit;

/// Why there is no answer.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A limit was reached.
    #[error(transparent)]
    Unknown(#[from] Limit),
    /// The question cannot be asked of the problem.
    #[error(transparent)]
    Problem(Flaw),
    /// A fault in sepcert.
    #[error("{0}")]
    Internal(String),
}

/// When the certifier rejects the solver's own work, that is a limit or else a fault in sepcert.
impl From<Flaw> for Error {
    fn from(flaw: Flaw) -> Error {
        if flaw.is_limit() {
            return Error::Unknown(Limit::Size(flaw.to_string()));
        }
        Error::Internal(format!("the certifier rejected the solver's answer: {flaw}"))
    }
}
