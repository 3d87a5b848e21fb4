//! Keeps `ite` terms out of the simplex, by moving the comparisons on them into their branches.
//!
//! A term `ite(c, 1, y)` arrives as a variable `x` with the conjunct `(c → x = 1) ∧ (¬c → x = y)`. This
//! folder holds such definitions back, and answers two questions of the search about them:
//!
//! - What is a comparison on `x` equivalent to? For `x = 5` it is `¬c ∧ y = 5`, and `y = 5` is then
//!   lifted in turn (Kim, Somenzi and Jin, SAT 2009). A program counter thus becomes propositional.
//! - If the arithmetic needs `x` after all, as in `x + z <= 3`, which clauses define it? There is one for
//!   each leaf of its tree of `ite`s, so the inner terms need no variables.
//!
//! Each answer is a [`Claim`]. It is proved only if the refutation turns out to use it.
//!
//! Read `definitions` first, then `regions`, `cases` and `flattening`, which turn a tree into guarded leaves,
//! and then `lifting`. `store` holds what they find, and `proof` proves each `claim`.

mod cases;
mod claim;
mod definitions;
mod flattening;
mod lifting;
mod proof;
mod regions;
mod store;

pub use self::claim::Claim;
pub use self::definitions::halves;
pub use self::lifting::GuardedBound;
pub use self::proof::Proofs;
pub use self::store::Ites;
