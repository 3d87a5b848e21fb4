//! The checks, one file for each kind of evidence. Each accepts it or returns the flaw that it found.
//!
//! Read `well_formed` first, since all others rely on it. Then read `refutation` for the proof
//! rules, and `rays` and `cycle_word` for the witnesses. `explicit` reduces a formula or a DFA to
//! refutations, the latter through `induction`, and `projection` does so for the elimination of quantifiers.
//! `clauses` checks an invariant, by refutations again, or a derivation.
//! Last, `same_problem` compares a stored problem with its source.
//! `session` applies the same rules to the queries of a dialogue.

pub mod clauses;
pub mod closed_set;
pub mod cycle_word;
pub mod explicit;
pub mod induction;
pub mod patterns;
pub mod projection;
pub mod rays;
pub mod refutation;
pub mod same_problem;
pub mod session;
pub mod well_formed;
