//! A problem with a short monadic formula gets one however it is written.

mod sum;

use proptest::collection::vec;
use proptest::prelude::*;
use sepcert::evidence::Formula;
use sepcert::{Options, Question, solve};
use sepcert_tests::ask::Input;
use sepcert_tests::random::seeded;

use self::sum::spelling;

/// The one monadic formula that answers `question` about `text`.
fn formula(question: Question, text: &str) -> Formula {
    let mut options = Options::default();
    options.explicit = true;
    let solution = solve(question, text.problem(question), &options).expect("there is a verdict");
    assert_eq!(solution.explicit_missing, None, "{text}");
    solution.evidence().unwrap().formulas.pop().unwrap_or_else(|| panic!("no formula for {text}"))
}

/// How often a formula mentions one of the variables `x0`, `x1` and so on.
fn size(formula: &Formula) -> usize {
    formula.smtlib().matches('x').count()
}

fn set(over: &str, dimension: usize, holds: &str) -> String {
    let variables = Vec::from_iter((0..dimension).map(|index| format!("x{index}")));
    format!("Formula(over: {over}, variables: {variables:?}, holds: {holds:?})")
}

fn pair(over: &str, dimension: usize, left: &str, right: &str) -> String {
    format!("Pair(left: {}, right: {})", set(over, dimension, left), set(over, dimension, right))
}

/// `pattern` for each of the `indices`, with `X` for its variable, `W` for the one before and `#` for the index.
fn each(indices: impl IntoIterator<Item = usize>, pattern: &str, joint: &str) -> String {
    let instance = |index: usize| {
        let named = pattern.replace('X', &format!("x{index}")).replace('W', &format!("x{}", index.saturating_sub(1)));
        named.replace('#', &index.to_string())
    };
    Vec::from_iter(indices.into_iter().map(instance)).join(joint)
}

#[test]
fn sums_of_any_terms_get_diagrams() {
    let sum = each(0..8, "X", " + ");
    let cases = [
        ("Int", format!("{} <= 4", each(0..8, "(if X > 3*# then 1 else 0)", " + ")), 60),
        ("Int", format!("{} <= 5", each(0..8, "(if X < 0 then -X else X)", " + ")), 1000),
        ("Nat", format!("{} <= 3", each(1..8, "(if W > 1 && X > 2 then 1 else 0)", " + ")), 100),
        ("Nat", format!("{} <= 6", each(0..8, "X / 1000", " + ")), 400),
        ("Nat", format!("{sum} = 9"), 1200),
        ("Nat", format!("({}) % 5 = ({}) % 3", each(0..4, "X", " + "), each(4..8, "2*X", " + ")), 300),
        ("Nat", format!("({sum}) % 3 + ({sum}) % 4 <= 2"), 300),
        ("Nat", format!("({sum} + 2) / 5 > ({sum}) / 5"), 600),
        ("Int", format!("x0 >= 0 && {} && {sum} <= 20", each(1..8, "W <= X", " && ")), 1200),
        ("Int", format!("x0 = -5 || {} && {sum} <= 9", each(0..8, "X >= 0", " && ")), 600),
    ];
    for (over, holds, most) in cases {
        let found = size(&formula(Question::Decompose, &set(over, 8, &holds)));
        assert!(found <= most, "{found} for {holds}");
    }
}

#[test]
fn two_sets_get_the_diagram_of_what_tells_them_apart() {
    let sum = each(0..10, "(# + 1)*X", " + ");
    let left = format!("{} && exists s. s >= 0 && {sum} + s = 40", each(0..10, "X >= 0", " && "));
    assert!(size(&formula(Question::Separate, &pair("Int", 10, &left, &format!("{sum} > 40")))) < 3000);
    let [left, right] = [1, 2].map(|residue| format!("({sum}) % 7 = {residue}"));
    assert!(size(&formula(Question::Separate, &pair("Int", 10, &left, &right))) < 600);
}

#[test]
fn facts_pass_from_side_to_side_through_any_step() {
    let steps = [
        ("X = W + 1 || X = W + 3", "x0 <= 7", "x39 > 124"),
        ("X = (if W % 2 = 0 then W + 1 else W + 2)", "x0 = 7 || x0 = 5", "x39 > 85"),
        ("exists k. k <= 2 && X = W + k", "x0 <= 7", "x39 > 85"),
        ("exists k. X = W + 6*k + 1", "x0 % 6 = 0", "x39 % 6 = 4"),
    ];
    for (step, start, end) in steps {
        let [right, left] = [1, 2].map(|first| each((first..40).step_by(2), &format!("({step})"), " && "));
        let found = formula(Question::Separate, &pair("Nat", 40, &format!("({start}) && {left} && {end}"), &right));
        assert!(size(&found) <= 2 * 40, "{}", found.smtlib());
    }
}

#[test]
fn a_sum_of_choices_is_relaxed_whichever_side_has_the_form() {
    let choices = each(1..=16, "(k# = # || k# = 40 - #)", " && ");
    let left = format!("exists {}. {choices} && x1 = x0 + {}", each(1..=16, "k#", ", "), each(1..=16, "k#", " + "));
    for right in ["x1 < x0 <= x1 + 9", "exists d. d <= 8 && x0 = x1 + d + 1"] {
        assert!(size(&formula(Question::Separate, &pair("Nat", 2, &left, right))) < 200, "{right}");
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_respelled_sum_gets_a_formula_of_similar_size(spelling in spelling(), offsets in vec(vec(-1..4_i64, 7), 20)) {
        let [plain, found] = [&spelling.plain(), &spelling].map(|own| formula(Question::Decompose, &format!("{own:?}")));
        prop_assert!(size(&found) <= 3 * size(&plain) + 20, "{} against {}", size(&found), size(&plain));
        for offsets in offsets {
            let direction = if spelling.is_mirrored { -1 } else { 1 };
            let point = Vec::from_iter(offsets[..spelling.weights.len()].iter().map(|offset| spelling.shift + direction * offset));
            let named = point.iter().enumerate().map(|(index, value)| (format!("x{index}"), *value));
            prop_assert_eq!(found.holds(named).unwrap(), spelling.holds(&point), "at {:?}", point);
        }
    }
}
