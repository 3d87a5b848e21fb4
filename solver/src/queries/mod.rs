//! Asks the integer solver about the formulas of a problem.
//!
//! A problem's table has sorts, quotients and `ite` terms, and the integer solver knows only atoms and gates. An
//! `oracle` stands between them. With `x % 2 = 0` asserted, it answers the assumption `x >= 3` with the point `x = 4`,
//! and the assumptions `x >= 3`, `y >= 0` and `x <= 3` with the core of the first and the last.
//!
//! Read `oracle` first, with `point` and `region`.
//! `cover` is the loop that takes points from it until a set is covered, and `simplify` uses it to
//! make formulas short. `implicant` says which atoms make a formula true at a point, and `substitution` copies
//! formulas between tables. `joint_proof` restates a proof in another table, and `slicing` cuts formulas down to
//! what a proof has used. `interval` serves several.

pub mod cover;
pub mod evaluation;
pub mod implicant;
pub mod interval;
pub mod joint_proof;
pub mod oracle;
mod point;
mod region;
pub mod simplify;
pub mod slicing;
pub mod substitution;
