//! Builds a problem in code: terms and formulas with operators, semilinear sets, patterns and automata.
//!
//! ```
//! use sepcert::build::{Domain, Formula, Linear, Side, Term, problem};
//! use sepcert::{Options, Question, Reading, Verdict, solve};
//!
//! let [x, y, k] = ["x", "y", "k"].map(Term::variable);
//! let even = Side::formula(Domain::Nat, ["x", "y"], Formula::exists(["k"], x.equals(&y + 2 * &k)))?;
//! let odd = Side::semilinear(["x", "y"], [Linear::new([0, 1]).period([1, 1]).period([0, 2])])?;
//!
//! let problem = problem(Question::Separate, &[even, odd], &Reading::default())?;
//! let solution = solve(Question::Separate, problem, &Options::default())?;
//! assert_eq!(solution.answer.verdict, Verdict::Separable);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Term`] or a [`Formula`] refers to variables by name. A [`Side`] declares those names, and
//! refuses what does not fit with a [`BuildError`]. [`problem`] puts sides together for a question.
//!
//! Each side has the meaning of a RON file, which [`Side::to_ron`] gives. So a result about a problem
//! that was built here can be archived with its source, like any other.

mod error;
mod expression;
mod languages;
mod side;
mod term;

use sepcert_formats::{Problem, Question, Reading, Source, read_problem};

pub use self::error::BuildError;
pub use self::languages::CounterMachine;
pub use self::side::{Automaton, Domain, Linear, Side};
pub use self::term::{Formula, Term};

/// The problem of `question` about `sides`: two to separate, more sets for a sequence of interpolants,
/// and otherwise one. Of `reading`, only [`Reading::only`] has an effect.
pub fn problem(question: Question, sides: &[Side], reading: &Reading) -> Result<Problem, BuildError> {
    let source =
        |(index, side): (usize, &Side)| Source::new(&format!("side{}.ron", index + 1), side.to_ron().as_bytes());
    let sources = sides.iter().enumerate().map(source).collect::<Result<Vec<_>, _>>()?;
    Ok(read_problem(question, &sources, reading)?.0)
}
