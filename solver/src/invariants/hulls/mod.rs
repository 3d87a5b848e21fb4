//! Invariants of a fixed form, found forwards: the equations, congruences and bounds that all facts satisfy.
//!
//! Each predicate has a *hull*, which is empty at first. While some rule leads from the hulls of its body to a fact
//! outside that of its head, the hull grows to take the fact in. In `i += 1; j += 2` from 0, the facts `(0, 0)` and
//! `(1, 2)` give the hull `j = 2*i && i >= 0`, which no step leaves. A hull can grow only a few times.
//!
//! Read `lattice`, which has the equations and congruences, and `templates`, which picks the forms to be bounded and the
//! guards under which a predicate gets further hulls. `growth` is the loop.

mod growth;
mod lattice;
mod templates;

pub use self::growth::Hulls;
