//! Properties of the integer solver, asked through `empty`.

use proptest::prelude::*;
use sepcert::{Options, Question, Verdict, solve};
use sepcert_tests::ask::{Input, verdict};
use sepcert_tests::random::formula::{Vocabulary, small, wide};
use sepcert_tests::random::script::{boxed, planted_point};
use sepcert_tests::random::seeded;

fn emptiness(has_point: bool) -> Verdict {
    if has_point { Verdict::Nonempty } else { Verdict::Empty }
}

fn wide_vocabulary() -> Vocabulary {
    Vocabulary { integers: 3, flags: 1, coefficients: wide(), constants: wide() }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn agrees_with_enumeration((script, has_point) in boxed(Vocabulary::small(3, 2), small(4))) {
        prop_assert_eq!(verdict(Question::Empty, &script), emptiness(has_point));
    }

    #[test]
    fn agrees_with_enumeration_on_wide_numbers((script, has_point) in boxed(wide_vocabulary(), wide())) {
        prop_assert_eq!(verdict(Question::Empty, &script), emptiness(has_point));
    }

    #[test]
    fn finds_a_point_in_an_unbounded_set(script in planted_point()) {
        prop_assert_eq!(verdict(Question::Empty, &script), Verdict::Nonempty);
    }

    /// The simplex keeps equations out of its rows, and the proof must get the right ones back.
    #[test]
    fn dependent_equations_agree_or_contradict(
        rows in prop::collection::vec(prop::array::uniform4(-3..=3i64), 1..4),
        point in prop::array::uniform4(-5..=5i64),
        offset in 0..3i64,
    ) {
        let total: [i64; 4] = std::array::from_fn(|column| rows.iter().map(|row| row[column]).sum());
        let equation = |[a, b, c, d]: [i64; 4], offset: i64| {
            let value = a * point[0] + b * point[1] + c * point[2] + d * point[3] + offset;
            format!("({a})*w + ({b})*x + ({c})*y + ({d})*z = {value}")
        };
        let equations: Vec<_> = rows.iter().map(|row| equation(*row, 0)).chain([equation(total, offset)]).collect();
        let text = format!(r#"Formula(over: Int, variables: ["w", "x", "y", "z"], holds: "{}")"#, equations.join(" && "));
        prop_assert_eq!(verdict(Question::Empty, text.as_str()), emptiness(offset == 0));
    }
}

/// Floating point cannot reduce a basis of such numbers, so the exact fallback must.
#[test]
fn decides_a_thin_strip_beyond_floating_point() {
    let (a, b, far) =
        (format!("1{}", "0".repeat(400)), format!("1{}1", "0".repeat(399)), format!("1{}", "0".repeat(390)));
    // With `b = a + 1`, the form is small only near the origin, or for `x` near a multiple of `b`.
    for (low, expected) in [(1, Verdict::Empty), (-5, Verdict::Nonempty)] {
        let holds = format!("{low} <= {a}*x - {b}*y <= 1000 && 1 <= x <= {far}");
        let text = format!(r#"Formula(over: Int, variables: ["x", "y"], holds: "{holds}")"#);
        assert_eq!(verdict(Question::Empty, text.as_str()), expected);
    }
}

/// A chain of 18 diamonds in which one is open. Closing that one first leaves 2^17 cases to refute.
#[test]
fn a_decision_that_is_in_every_conflict_is_reconsidered() {
    let (mut variables, mut clauses) = (vec!["x18".to_owned()], vec!["x18 > x0".to_owned()]);
    for (from, to) in (0..18).zip(1..) {
        let path = |side: &str| {
            [
                format!("{side}{from} <= x{from}"),
                format!("{side}{side}{from} <= {side}{from}"),
                format!("x{to} <= {side}{side}{from}"),
            ]
        };
        clauses.extend(path("t").iter().flat_map(|top| path("b").map(|bottom| format!("({bottom} || {top})"))));
        variables.extend(["x", "t", "tt", "b", "bb"].map(|stem| format!("{stem}{from}")));
    }
    clauses.drain(2..4);
    let file = format!("Formula(over: Int, variables: {variables:?}, holds: {:?})", clauses.join(" && "));
    let options = Options::default();
    let solution = solve(Question::Empty, file.problem(Question::Empty), &options).expect("there is no limit");
    assert_eq!(solution.answer.verdict, Verdict::Nonempty);
    assert!(options.monitor.conflicts() < 20_000, "{} conflicts", options.monitor.conflicts());
}
