//! Draws a checked answer: a plot for sets, and state diagrams for automata.
//!
//! For sets, `window` asks the solver which points of a small square lie in each side, and `plot`
//! draws them with the separator's classes or with the rays. For automata, `graphs` marks the
//! transitions that the evidence uses, and `diagram` and `dot` draw them as SVG and for Graphviz.
//! Read `html` last: it puts the pictures beside the explanation on one page.

mod diagram;
pub mod dot;
pub mod graphs;
pub mod html;
mod markup;
mod plot;
mod states;
mod window;
