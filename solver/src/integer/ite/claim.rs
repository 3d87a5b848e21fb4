//! What the search is told about `ite` terms before it is proved.

use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;

use crate::integer::linear::sparse::End;

/// A clause that follows from the definitions.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Claim {
    /// The literal implies its replacement.
    Replacement(Lit),
    /// The guard of the leaf at this place implies that its value bounds the variable at this end.
    Case(Var, usize, End),
    /// The variable stays within its range at this end.
    Range(Var, End),
}
