//! The queries: what has to be refuted, or witnessed, for a verdict to hold.
//!
//! A well-formed problem comes in. Every question about it becomes a list of *sides*, which are sets
//! of integer vectors, and then one formula that asks for a point of each side, all alike under a
//! separator. The sides `x = y` and `x + 1 = y`, with both variables observed modulo 2, give
//! `x1 = y1 and x2 + 1 = y2 and x1 - x2 = 2 * v and y1 - y2 = 2 * w`, which has no solution.
//!
//! Read `sides` and then `collision`, which are all that sets need. For languages, read `language`
//! and `product`, then `graph` and its `classes`, and last the `lemmas` that a proof may add.

mod classes;
pub mod clause;
pub mod closure;
pub mod collision;
pub mod graph;
pub mod language;
pub mod lemmas;
pub mod product;
pub mod sides;
