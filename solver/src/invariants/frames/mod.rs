//! Property-directed reachability for Horn clauses, after Spacer (Komuravelli, Gurfinkel and Chaki, CAV 2014).
//!
//! A *cube* is a conjunction of literals on the arguments of a predicate. A *lemma* of level `n` says that no fact in
//! some cube has a derivation that goes round loops at most `n` times, and the lemmas of level `n` or more are a *frame*.
//! An *obligation* is a cube that leads to the goal. If the frame below allows a step into it, projection gives the
//! obligation that the step starts from. Otherwise it becomes a lemma. Once two frames are equal, they are an invariant.
//!
//! Read `search` first, and then `lemmas`, which keeps the frames and asks about them. `generalization` makes a lemma
//! stronger, and `guidance` guesses the lemma that a row of similar ones is heading for. `reached` keeps the cubes that
//! are known to be derivable.

mod generalization;
mod guidance;
mod lemmas;
mod reached;
mod search;

pub use self::search::{Search, Style};
