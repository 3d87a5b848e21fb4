//! The largest number of a separator is within four times the least that works, on families
//! where that least number is known.

use proptest::prelude::*;
use sepcert::Question;
use sepcert_formats::Int;
use sepcert_formats::model::answer::{Certificate, Observation};
use sepcert_tests::ask::answer;
use sepcert_tests::random::seeded;

/// `least` is the largest number of the separator in which that number is smallest.
#[track_caller]
fn assert_nearly_least(over: &str, variables: &[impl AsRef<str>], sides: [&str; 2], least: i64) {
    let variables = Vec::from_iter(variables.iter().map(AsRef::as_ref));
    let [left, right] = sides.map(|holds| format!("Formula(over: {over}, variables: {variables:?}, holds: {holds:?})"));
    let file = format!("Pair(left: {left}, right: {right})");
    let Certificate::Refutation { separator, .. } = answer(Question::Separate, file.as_str()).certificate else {
        panic!("no separator for {file}");
    };
    let numbers = |Observation { modulus, thresholds }| {
        thresholds.into_iter().flat_map(|(lo, hi): (Int, Int)| [lo.abs(), hi.abs()]).chain([modulus])
    };
    let largest = separator.into_values().flat_map(numbers).max().unwrap_or_default();
    assert!((Int::from(least)..=Int::from(4 * least)).contains(&largest), "{largest} where {least} works, for {file}");
}

fn is_prime(number: i64) -> bool {
    number > 1 && (2..=number.isqrt()).all(|divisor| number % divisor != 0)
}

/// Numbers of up to twelve digits, each length as likely as any other.
fn magnitude() -> impl Strategy<Value = i64> {
    (0..12_u32).prop_flat_map(|digits| 10_i64.pow(digits)..10_i64.pow(digits + 1))
}

#[test]
fn shifted_diagonal_needs_parity() {
    assert_nearly_least("Nat", &["x", "y"], ["x = y", "x + 1 = y"], 2);
}

#[test]
fn zero_needs_its_neighbours() {
    assert_nearly_least("Int", &["x"], ["x = 0", "x != 0"], 1);
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn cosets_need_their_prime_determinant(a in 500..2000_i64, b in 1..10_i64, c in 1..10_i64, from in 500..2000_i64) {
        let d = (from..from + 200).find(|d| is_prime(a * d - b * c));
        prop_assume!(d.is_some());
        let d = d.unwrap();
        let coset = |shift| format!("exists i, j. x = {a}*i + {b}*j + {shift} && y = {c}*i + {d}*j");
        assert_nearly_least("Nat", &["x", "y"], [&coset(0), &coset(1)], a * d - b * c);
    }

    #[test]
    fn band_needs_a_modulus_past_its_width(width in magnitude()) {
        assert_nearly_least("Nat", &["x", "y"], ["x = y", &format!("x < y <= x + {width}")], width + 1);
    }

    #[test]
    fn short_diagonal_needs_thresholds_past_its_end(end in magnitude()) {
        assert_nearly_least("Nat", &["x", "y"], [&format!("x = y && x <= {end}"), "x != y"], end + 1);
    }

    #[test]
    fn cascade_needs_a_threshold_at_its_last_bound(half in 1..=16_i64, start in 0..20_i64) {
        let size = 2 * half;
        let steps = |first| (first..size).step_by(2).map(|i| format!(" && x{} = x{i} + 1", i + 1)).collect::<String>();
        let left = format!("x1 <= {start} && x{size} >= {}{}", start + size, steps(2));
        let variables = Vec::from_iter((1..=size).map(|i| format!("x{i}")));
        assert_nearly_least("Nat", &variables, [&left, &format!("true{}", steps(1))], start + size);
    }
}
