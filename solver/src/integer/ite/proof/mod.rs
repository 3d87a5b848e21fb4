//! Proves the claims about `ite` terms from their definitions.
//!
//! The proofs speak of the *path* of a region: the conjunction of its parent's path and its own literal.
//! For `x = ite(c, 1, ite(d, 2, 3))` they first show `c → x = 1`, `¬c ∧ d → x = 2` and `¬c ∧ ¬d → x = 3`,
//! and that one of the three paths holds. Every claim about `x` follows from those lemmas. Each lemma is
//! proved once, when it is first needed.
//!
//! Read `prover` first. `paths` and `leaves` prove those lemmas, and `replacements` puts them together.

mod leaves;
mod paths;
mod prover;
mod replacements;

pub use self::prover::Proofs;
