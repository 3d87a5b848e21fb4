//! Decides whether something simple tells two sets apart, and proves the answer.
//!
//! | Sides | Separator |
//! |---|---|
//! | Presburger formulas, semilinear sets | a monadic formula |
//! | Parikh automata, Z-VASS | a regular language |
//! | rational subsets of Σ* × N^d | a recognizable set |
//!
//! ```
//! use sepcert::report::Format;
//! use sepcert::{Answer, Options, Question, Reading, Solution, Source, Verdict, read_problem, solve};
//!
//! let text = r#"Pair(
//!     left: Formula(over: Nat, variables: ["x", "y"], holds: "x = y"),
//!     right: Formula(over: Nat, variables: ["x", "y"], holds: "x + 1 = y"),
//! )"#;
//! let source = Source::new("parity.ron", text.as_bytes())?;
//! let (problem, _warnings) = read_problem(Question::Separate, &[source], &Reading::default())?;
//! let solution = solve(Question::Separate, problem, &Options::default())?;
//! assert_eq!(solution.answer.verdict, Verdict::Separable);
//!
//! // The evidence comes as types, or as the command prints it.
//! let separator = solution.evidence()?.separator.expect("separable sets have one");
//! assert!(separator.alike([("x", 0), ("y", 0)], [("x", 4), ("y", 2)])?);
//! assert!(solution.report(Format::Text)?.contains("x, y: modulus 2"));
//!
//! // A result can be stored, and checked years later.
//! let stored = Source::new("parity.result.ron", solution.result_file()?.as_bytes())?;
//! assert_eq!(Solution::check(Answer::from_ron(&stored)?)?.answer.verdict, Verdict::Separable);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | get a problem | [`read_problem`] for files and texts, or [`build`] |
//! | answer it | [`solve`], with [`Options`] |
//! | follow or cancel a run from another thread | [`Monitor`] |
//! | look at the answer | [`Solution::evidence`] and the types in [`evidence`] |
//! | print or draw it | [`Solution::report`], [`Solution::explanation`], [`Solution::html`], [`Solution::svg`] |
//! | put the separator into a program | [`Solution::code`] |
//! | store it, and check it again | [`Solution::result_file`], [`Solution::check`], [`check_sources`] |
//! | stand in for an SMT solver | [`dialogue`] |

#![warn(missing_docs)]

pub mod build;
pub mod dialogue;
mod explicit;
mod integer;
mod invariants;
mod languages;
mod limits;
mod projection;
mod queries;
pub mod report;
mod sets;
mod solution;
mod solve;

pub use num_bigint::BigInt;
pub use sepcert_check::{Flaw, Mismatch, check_sources};
pub use sepcert_formats::{
    Answer, Diagnostic, InputError, Problem, Question, Reading, Source, Verdict, Warning, read_problem,
};

pub use crate::limits::{Error, Limit, Monitor, Phase, Statistics};
#[doc(inline)]
pub use crate::report::evidence;
pub use crate::solution::Solution;
pub use crate::solve::{Options, solve};
