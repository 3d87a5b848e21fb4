//! Makes a formula monadic by decision diagrams, where boxes would be too many.
//!
//! Once `x` has a value, all that is left of `x + 2*y + 3*z <= 100` is a bound on `2*y + 3*z`. Many values of the earlier
//! summands leave the same bound, so the formula for each bound is built once and shared. Under `% 11` only the residue of
//! the earlier summands matters. An atom that the ranges of its summands decide is a constant, which ends the recursion.
//!
//! Read `summands` first, then `builder`, which makes a `plan`, and `counter` for remainders. A solver would try every
//! path of the diagram, so `proof` shows with one lemma for each node that it says what the formula does.

mod builder;
mod counter;
mod plan;
mod proof;
mod summands;

pub use self::builder::diagram;
pub use self::plan::Diagram;
pub use self::proof::implication;
