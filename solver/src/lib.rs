//! Decides whether something simple tells two sets apart, and proves the answer.
//!
//! | Sides | Separator |
//! |---|---|
//! | Presburger formulas, semilinear sets | a monadic formula |
//! | Parikh automata, Z-VASS | a regular language |
//! | rational subsets of Σ* × N^d | a recognizable set |
//!
//! ```
//! use sepcert::{Options, Question, Reading, Source, Verdict, read_problem, solve};
//!
//! let text = r#"Pair(
//!     left: Formula(over: Nat, variables: ["x", "y"], holds: "x = y"),
//!     right: Formula(over: Nat, variables: ["x", "y"], holds: "x + 1 = y"),
//! )"#;
//! let source = Source::new("parity.ron", text.as_bytes())?;
//! let (problem, _warnings) = read_problem(Question::Separate, &[source], &Reading::default())?;
//! let solution = solve(Question::Separate, problem, &Options::default())?;
//! assert_eq!(solution.answer.verdict, Verdict::Separable);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod budget;
pub mod dialogue;
mod error;
mod explicit;
mod implicant;
mod integer;
mod languages;
mod oracle;
mod partition;
mod projection;
pub mod report;
mod sets;
mod solve;
mod substitution;

pub use sepcert_check::Flaw;
pub use sepcert_formats::{Answer, InputError, Problem, Question, Reading, Source, Verdict, Warning, read_problem};

pub use crate::budget::{Limit, Monitor};
pub use crate::error::Error;
pub use crate::solve::{Options, Solution, solve};
