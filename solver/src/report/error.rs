//! Why a report cannot be made.

use sepcert_check::Flaw;

/// Why a report cannot be made.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReportError {
    /// A name was given as an axis of the plot, but the sides share no integer variable of that name.
    #[error("`{0}` is not a shared integer variable of this result")]
    UnknownAxis(String),
    /// The axes of a plot must be two different variables.
    #[error("the axes are two different variables")]
    NotTwoAxes,
    /// The result does not have what was asked for, or that cannot be written in the form that was asked for.
    #[error("{cause}; {help}")]
    #[non_exhaustive]
    Unavailable {
        /// What stands in the way.
        cause: String,
        /// What to do instead.
        help: &'static str,
    },
    /// The answer was changed after the certifier had accepted it.
    #[error(transparent)]
    Rejected(#[from] Flaw),
}
