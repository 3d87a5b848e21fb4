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
    /// An intersection has no member, or one that is not a language of words.
    #[error("an intersection takes one or more Parikh automata, Z-VASS or intersections")]
    NotLanguages,
    /// The sides do not fit each other or the question, or they are past a limit on size. The cause is
    /// worded as it would be for their files.
    #[error("{}", .0.0.cause)]
    Unfit(#[from] InputError),
}
