//! The formulas that `eliminate` prints have no needless cases and no needless parts.

use proptest::collection::vec;
use proptest::prelude::*;
use sepcert::evidence::Formula;
use sepcert::{Options, Question, Verdict, solve};
use sepcert_tests::ask::{Input, verdict};
use sepcert_tests::random::seeded;

fn set(variables: &[String], holds: &str) -> String {
    format!("Formula(over: Int, variables: {variables:?}, holds: {holds:?})")
}

fn eliminated(variables: &[String], holds: &str) -> Formula {
    let problem = set(variables, holds).as_str().problem(Question::Eliminate);
    let solution = solve(Question::Eliminate, problem, &Options::default()).expect("there is a formula");
    solution.evidence().unwrap().formulas.remove(0)
}

fn plane() -> [String; 2] {
    ["x", "y"].map(String::from)
}

/// Holds each formula on `x` and `y` to its printed result.
#[track_caller]
fn table(cases: &[(&str, &str)]) {
    let printed = Vec::from_iter(cases.iter().map(|(holds, _)| eliminated(&plane(), holds).to_string()));
    assert_eq!(printed, Vec::from_iter(cases.iter().map(|(_, short)| *short)));
}

#[test]
fn digits_are_quotients() {
    table(&[
        (
            "exists r, g, b. 0 <= r < 128 && 0 <= g < 128 && 0 <= b < 128 && x = 65536*r + 256*g + b",
            "x >= 0 && x <= 8388607 && x % 256 <= 127 && (x / 256) % 256 <= 127",
        ),
        (
            "exists d, h, m. 0 <= d <= 4 && 9 <= h <= 16 && 0 <= m < 30 && x = 1440*d + 60*h + m",
            "x >= 0 && x <= 7199 && x % 60 <= 29 && (x / 60) % 24 >= 9 && (x / 60) % 24 <= 16",
        ),
        (
            "exists r, g, b. 0 <= r < 900 && 0 <= g <= 10 && 0 <= b <= 3 && x = 100*r + 7*g + b",
            "x >= 0 && x <= 89999 && x % 100 <= 76 && (x % 100) % 7 <= 3",
        ),
        (
            "0 <= x < 1024 && !(exists c, h, w. 0 <= c < 4 && 0 <= h < 12 && 0 <= w < 12 && (x - 169*c - 13*h - w) % 1024 = 0)",
            "x >= 0 && x <= 1023 && ((x / 13) % 13 = 12 || x % 13 = 12 || x >= 676)",
        ),
    ]);
}

#[test]
fn wrapping_around_takes_no_cases() {
    table(&[("exists j. j % 4294967296 < 10 && (x + 2*j) % 4294967296 < 50000", "(x + 18) % 4294967296 <= 50017")]);
    let stays_low = "(forall k. k % 4294967296 > 1000 || (x + 4*k) % 4294967296 <= 100000) && x % 4294967296 > 96000";
    assert_eq!(verdict(Question::Empty, set(&plane(), stays_low).as_str()), Verdict::Empty);
    // Appending two decimal digits to `x` overflows, or does not.
    let overflows = |digits: &str| {
        let [first, second] = ["a", "b"].map(|name| digits.replace('#', name));
        format!(
            "{first} && {second} && (10*((10*x + a % 256 - 48) % 4294967296) + b % 256 - 48) % 4294967296 > 2147483647"
        )
    };
    let [digit, small] = ["48 <= # % 256 <= 57", "48 <= # % 256 <= 52"].map(overflows);
    let holds = format!("(exists a, b. {small}) && !(exists a, b. {digit})");
    assert_eq!(verdict(Question::Empty, set(&plane(), &holds).as_str()), Verdict::Empty);
}

#[test]
fn many_bounds_are_one_case() {
    let variables = Vec::from_iter((0..14).flat_map(|index| [format!("x{index}"), format!("y{index}")]));
    let bounds = Vec::from_iter(variables.chunks(2).map(|ends| format!("{} <= k <= {}", ends[0], ends[1])));
    let formula = eliminated(&variables, &format!("exists k. {}", bounds.join(" && "))).to_string();
    assert_eq!((formula.matches('=').count(), formula.contains("||")), (14 * 14, false));
}

#[test]
fn a_variable_with_few_values_has_a_case_for_each() {
    let variables = Vec::from_iter((0..10).map(|index| format!("x{index}")));
    let differs = String::from_iter(variables.iter().map(|name| format!(" && k != {name}")));
    for range in ["0 <= k < 3", "(k = 5 || k = 70 || k = 900)"] {
        let formula = eliminated(&variables, &format!("exists k. {range}{differs}")).to_string();
        assert_eq!((formula.matches("!=").count(), formula.matches("||").count()), (30, 2), "{formula}");
    }
}

#[test]
fn what_the_context_decides_is_dropped() {
    table(&[
        ("(x >= 3 || x >= 8) && (x >= 5 || x <= 5) && x >= 2 && x <= 6", "x >= 3 && x <= 6"),
        ("x > y && (y > x || x > 4)", "x > y && x >= 5"),
        ("0 <= x < 60 && x % 60 > y", "x >= 0 && x <= 59 && x > y"),
        ("x > 0 && y = (if x > -4 then 2*x else 7)", "x >= 1 && 2*x = y"),
        ("x < y && y < x + 1", "false"),
    ]);
}

#[test]
fn neighbours_are_joined() {
    table(&[
        ("x = 1 || x = 2 || 3 <= x <= 7 || x = 9", "x = 9 || x >= 1 && x <= 7"),
        ("x % 6 = 1 || x % 6 = 3 || x % 6 = 5", "x % 2 = 1"),
        ("x = 1 && y > 4 || x = 2 && y > 4", "x >= 1 && y >= 5 && x <= 2"),
        ("x != 3 && x != 4 && x >= 3", "x >= 5"),
    ]);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn any_layout_is_eliminated_exactly(digits in vec((1..40_i64, -2..3_i64, 0..4_i64), 2..=3), modulus in 20..200_i64) {
        let ranges = digits.iter().enumerate().map(|(at, (_, low, width))| format!("{low} <= k{at} <= {} && ", low + width));
        let sum = String::from_iter(digits.iter().enumerate().map(|(at, (stride, ..))| format!(" - {stride}*k{at}")));
        let names = Vec::from_iter((0..digits.len()).map(|at| format!("k{at}"))).join(", ");
        let formula = eliminated(&plane(), &format!("exists {names}. {}(x{sum}) % {modulus} = 0", String::from_iter(ranges)));
        let mut sums = vec![0];
        for (stride, low, width) in digits {
            sums = sums.iter().flat_map(|sum| (low..=low + width).map(move |digit| sum + stride * digit)).collect();
        }
        for x in -modulus..modulus {
            prop_assert_eq!(formula.holds([("x", x)]).unwrap(), sums.iter().any(|sum| (x - sum) % modulus == 0), "at {}", x);
        }
    }
}
