//! Random problems, as models that the tests evaluate for themselves and print as input files.
//!
//! The `Debug` form of a problem is its file, so a shrunk failure can be saved and run as it is.

pub mod automata;
pub mod clauses;
pub mod condition;
pub mod formula;
pub mod machines;
pub mod patterns;
pub mod script;
pub mod semilinear;

use proptest::test_runner::{Config, RngSeed};

/// `cases` cases from a fixed seed. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` override the two.
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// `items` with `separator` between them.
fn joined<T: ToString>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(separator)
}

/// The names `x0`, `x1` and so on.
fn names(count: usize) -> Vec<String> {
    (0..count).map(|index| format!("x{index}")).collect()
}

/// The scalar product.
fn dot(left: &[i64], right: &[i64]) -> i64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}
