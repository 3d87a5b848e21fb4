//! Draws a checked answer: a plot for sets, and state diagrams for automata.
//!
//! For sets, `window` asks the solver which points of a small square lie in each side, and `plot`
//! draws them with the separator's classes or with the rays. For automata, `graphs` marks the
//! transitions that the evidence uses, and `diagram` and `dot` draw them as SVG and for Graphviz.
//! Either kind of drawing is a `figure`, and `gallery` chooses those of a result. Read `svg` and `html`
//! last: one makes a file of the figures, and the other puts them beside the explanation on one page.

mod diagram;
pub mod dot;
mod figure;
mod gallery;
pub mod graphs;
pub mod html;
mod markup;
mod plot;
mod states;
pub mod svg;
mod window;
