//! Decides whether something simple tells two sets apart, and proves the answer.
//!
//! | Sides | Separator |
//! |---|---|
//! | existential Presburger formulas, semilinear sets | a monadic formula |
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
mod explicit;
mod implicant;
mod integer;
mod partition;
mod separation;
mod solve;

pub use sepcert_check::Flaw;
pub use sepcert_formats::{Answer, InputError, Problem, Question, Reading, Source, Verdict, Warning, read_problem};

pub use crate::budget::{Limit, Monitor};
pub use crate::solve::{Error, Options, Solution, solve};

pub(crate) fn knob(name: &'static str, default: u64) -> u64 {
    static KNOBS: std::sync::LazyLock<Vec<(String, u64)>> = std::sync::LazyLock::new(|| {
        let text = std::env::var("KNOBS").unwrap_or_default();
        text.split(',')
            .filter_map(|pair| pair.split_once('='))
            .map(|(k, v)| (k.to_owned(), v.parse().unwrap()))
            .collect()
    });
    KNOBS.iter().find(|knob| knob.0 == name).map_or(default, |knob| knob.1)
}

thread_local! { static STATS: std::cell::RefCell<std::collections::BTreeMap<&'static str, u64>> = Default::default(); }
fn stat(name: &'static str, n: u64) {
    if knob("STATS", 0) > 0 {
        STATS.with_borrow_mut(|s| *s.entry(name).or_default() += n);
    }
}
fn stats() {
    if knob("STATS", 0) > 0 {
        STATS.with_borrow(|s| eprintln!(" {s:?}"));
    }
}
