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
//! Read `definitions` first, then `regions` and `cases`, which flatten a tree into guarded leaves, and
//! then `lifting`. `proof` proves the claims.

mod cases;
mod definitions;
mod lifting;
mod proof;
mod regions;

use std::rc::Rc;

use rustc_hash::FxHashMap;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;

use self::cases::Cases;
use self::definitions::Definitions;
pub use self::definitions::halves;
pub use self::lifting::GuardedBound;
pub use self::proof::{Claim, Proofs};
use self::regions::Regions;

/// The definitions of `ite` terms, and all that has been worked out about them.
#[derive(Default)]
pub struct Ites {
    pub definitions: Definitions,
    regions: Regions,
    cases: FxHashMap<Var, Rc<Cases>>,
    /// How many places all of `cases` have.
    places: usize,
    /// By node, once it has been looked at: the formula that replaces it, which may be the node itself.
    replacements: Vec<Option<Lit>>,
    /// How many cases have been looked at for comparisons.
    lifted: usize,
}

/// Runs one level of a recursion whose depth the input decides, on more stack if that is running out.
fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 4 << 20, level)
}
