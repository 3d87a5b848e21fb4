//! Why a side or a problem cannot be built.

use sepcert_formats::InputError;

/// Why a side or a problem cannot be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BuildError {
    /// A formula has a free variable that is not among the variables or counters of its side.
    #[error("`{0}` is not among the variables or counters of the side")]
    Undeclared(String),
    /// A variable, a counter or an accepting state is listed twice.
    #[error("`{0}` is listed twice")]
    ListedTwice(String),
    /// A term has `/ 0` or `% 0`.
    #[error("a term divides by zero")]
    ZeroDivisor,
    /// A base, a period or an update does not have one entry for each variable or counter.
    #[error("a vector has length {found}, but the dimension is {expected}")]
    Dimension {
        /// The number of variables or counters.
        expected: usize,
        /// The length of the vector.
        found: usize,
    },
    /// An intersection, a union or a complement has no member, or one that is not a language of words.
    #[error("an intersection, a union or a complement takes one or more languages of words")]
    NotLanguages,
    /// The sides do not fit each other or the question, they are past a limit on size, or a pattern is bad. The cause is
    /// worded as it would be for their files.
    #[error("{}", .0.0.cause)]
    Unfit(#[from] InputError),
}
