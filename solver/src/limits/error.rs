//! The reasons why a run ends without an answer.

use sepcert_check::Flaw;

use super::budget::{Budget, Limit};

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

/// The error of a construction that has grown past its limit.
pub(crate) fn too_large(reason: String) -> Error {
    Limit::Size(reason).into()
}

/// Turns a limit on size or work into `None`, so that the caller can try something else. The end of the
/// run's time stays an error.
pub(crate) fn unless_limited<T>(result: Result<T, Error>) -> Result<Option<T>, Error> {
    match result {
        Err(Error::Unknown(Limit::Size(_))) => Ok(None),
        other => other.map(Some),
    }
}

impl Budget {
    /// What `search` finds within `ticks`, unless it meets a limit on size or needs more. The end of this budget itself
    /// stays an error.
    pub fn attempt<T, E: Into<Error>>(
        &self,
        ticks: u64,
        search: impl FnOnce(&Budget) -> Result<T, E>,
    ) -> Result<Option<T>, Error> {
        let found = unless_limited(search(&self.limited_to(ticks)).map_err(Into::into))?;
        if found.is_none() {
            self.check()?;
        }
        Ok(found)
    }
}
