//! What a problem and a result are. These types are trusted, and import nothing else of the project.
//!
//! All formulas of a problem share one table. Its nodes are inequalities and conjunctions, and a
//! *literal* is a node or its negation. With `x` and `y` as variables 0 and 1, the formula `x = y` is
//!
//! ```text
//! node 2: x - y <= 0      node 3: x - y <= -1      node 4: node 2 and not node 3
//! ```
//!
//! Read `int`, `linear`, `nodes` and `formulas` first, which build up that table and fix its normal
//! forms. A problem is stored in the plainer `form` in which it was written, and `import` makes it normal.
//! `evaluate` gives the value of a table at a point. `automaton`, `clauses` and `problem` say what can be asked.
//! `proof`, `projection` and `answer` hold the evidence, in the shape that it has in a result file.
//!
//! `expression` has regular expressions. `derivatives` gives the states of their automata, `tuples` those of products, and
//! `unfolding` whole automata. `ambiguity` says whether an automaton with counters has a complement.

pub mod ambiguity;
pub mod answer;
pub mod automaton;
pub mod clauses;
pub mod derivatives;
pub mod evaluate;
pub mod expression;
pub mod form;
pub mod formulas;
mod import;
pub mod induction;
pub mod int;
pub mod linear;
pub mod nodes;
pub mod problem;
pub mod projection;
pub mod proof;
pub mod tuples;
pub mod unfolding;
