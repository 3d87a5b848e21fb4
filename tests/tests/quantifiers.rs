//! Quantifiers in every question. Random formulas over small ranges are compared with brute force.

use std::fmt::{self, Debug, Formatter};
use std::ops::RangeInclusive;
use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::*;
use sepcert::dialogue::Dialogue;
use sepcert::{Answer, Error, Limit, Options, Question, Source, Verdict, solve};
use sepcert_check::{check, check_same_problem};
use sepcert_formats::model::answer::Certificate;
use sepcert_formats::model::evaluate::Valuation;
use sepcert_formats::model::problem::Subject;
use sepcert_formats::write;
use sepcert_tests::ask::{Input, answer, solved, verdict};
use sepcert_tests::random::formula::{Formula, Point, Vocabulary};
use sepcert_tests::random::seeded;

/// The values of every integer in the random formulas, bound or free.
const RANGE: RangeInclusive<i64> = -2..=2;
const INTEGERS: usize = 3;

/// A formula on `x0`, `x1`, `x2` and `b0`, each of which a quantifier may bind anew.
#[derive(Clone)]
enum Quantified {
    Plain(Formula),
    Not(Box<Quantified>),
    And(Vec<Quantified>),
    Iff(Box<Quantified>, Box<Quantified>),
    /// The first formula is the condition of a term: `x0` is at most 1 where it holds, and else at most -1.
    Condition(Box<Quantified>),
    /// Whether the quantifier is `exists`, and the integer that it binds, or else `b0`.
    Binder(bool, Option<usize>, Box<Quantified>),
}

impl Quantified {
    fn holds(&self, point: &Point) -> bool {
        match self {
            Quantified::Plain(formula) => formula.holds(point),
            Quantified::Not(inner) => !inner.holds(point),
            Quantified::And(parts) => parts.iter().all(|part| part.holds(point)),
            Quantified::Iff(left, right) => left.holds(point) == right.holds(point),
            Quantified::Condition(test) => point.integers[0] <= if test.holds(point) { 1 } else { -1 }.into(),
            Quantified::Binder(exists, var, body) => {
                let holds_with = |value: i64| {
                    let mut point = point.clone();
                    match var {
                        Some(var) => point.integers[*var] = value.into(),
                        None => point.flags[0] = value > 0,
                    }
                    body.holds(&point)
                };
                if *exists { RANGE.into_iter().any(holds_with) } else { RANGE.into_iter().all(holds_with) }
            }
        }
    }
}

impl Debug for Quantified {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Quantified::Plain(formula) => write!(f, "{formula}"),
            Quantified::Not(inner) => write!(f, "(not {inner:?})"),
            Quantified::And(parts) => {
                write!(f, "(and {})", String::from_iter(parts.iter().map(|part| format!("{part:?} "))))
            }
            Quantified::Iff(left, right) => write!(f, "(= {left:?} {right:?})"),
            Quantified::Condition(test) => write!(f, "(<= x0 (ite {test:?} 1 (- 1)))"),
            Quantified::Binder(true, Some(var), body) => {
                write!(f, "(exists ((x{var} Int)) (and (small x{var}) {body:?}))")
            }
            Quantified::Binder(false, Some(var), body) => {
                write!(f, "(forall ((x{var} Int)) (=> (small x{var}) {body:?}))")
            }
            Quantified::Binder(true, None, body) => write!(f, "(exists ((b0 Bool)) {body:?})"),
            Quantified::Binder(false, None, body) => write!(f, "(forall ((b0 Bool)) {body:?})"),
        }
    }
}

fn quantified() -> impl Strategy<Value = Quantified> {
    let binder = |body: BoxedStrategy<Quantified>| {
        let var = proptest::option::weighted(0.85, 0..INTEGERS);
        (any::<bool>(), var, body).prop_map(|(exists, var, body)| Quantified::Binder(exists, var, body.into()))
    };
    let plain = Vocabulary::small(INTEGERS, 1).formula().prop_map(Quantified::Plain);
    let nested = plain.prop_recursive(3, 5, 2, move |inner| {
        prop_oneof![
            6 => binder(inner.clone()),
            1 => inner.clone().prop_map(|inner| Quantified::Not(inner.into())),
            2 => vec(inner.clone(), 2).prop_map(Quantified::And),
            1 => (inner.clone(), inner.clone()).prop_map(|(left, right)| Quantified::Iff(left.into(), right.into())),
            1 => inner.prop_map(|test| Quantified::Condition(test.into())),
        ]
    });
    binder(nested.boxed())
}

const DECLARATIONS: &str =
    "(declare-const x0 Int) (declare-const x1 Int) (declare-const x2 Int) (declare-const b0 Bool)
    (define-fun small ((x Int)) Bool (<= (- 2) x 2))";
const ALL_SMALL: &str = "(small x0) (small x1) (small x2)";

fn script(formula: &Quantified) -> String {
    format!("{DECLARATIONS} (assert (and {ALL_SMALL} {formula:?}))")
}

fn points() -> impl Iterator<Item = Point> {
    (0..250).map(|code: i64| Point {
        integers: [1, 5, 25].map(|unit| (code / unit % 5 - 2).into()).to_vec(),
        flags: vec![code >= 125],
    })
}

/// Whether the one set of a problem without quantifiers has `point`.
fn contains(problem: &sepcert::Problem, point: &Point) -> bool {
    let (formulas, Subject::Sets(sets)) = (&problem.formulas, &problem.subject) else { panic!("it is no set") };
    let value = |var| match formulas.variables.name(var) {
        "b0" => i64::from(point.flags[0]).into(),
        name => name[1..].parse().map_or(0.into(), |index: usize| point.integers[index].clone()),
    };
    Valuation::new(formulas, value).holds(sets[0].holds)
}

fn responses(script: &str) -> String {
    let mut output = Vec::new();
    Dialogue::new("script").run(script.as_bytes(), &mut output, |_| {}).unwrap();
    String::from_utf8(output).unwrap()
}

#[test]
fn a_bound_on_one_bound_variable_may_mention_another() {
    let holds = "exists a, b. a >= p && a >= q && a <= r && a <= s && b >= t && b >= u && b <= v && b <= w && a - 1 <= b <= a + 1";
    let text = format!(r#"Formula(over: Int, variables: ["p", "q", "r", "s", "t", "u", "v", "w"], holds: "{holds}")"#);
    assert_eq!(verdict(Question::Eliminate, text.as_str()), Verdict::Eliminated);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn an_eliminated_formula_has_the_points_of_brute_force(formula in quantified()) {
        let text = script(&formula);
        let stored = answer(Question::Eliminate, text.as_str()).to_ron();
        let answer = Answer::from_ron(&Source::new("result", stored.as_bytes()).unwrap()).unwrap();
        prop_assert_eq!(check(&answer), Ok(()));
        prop_assert_eq!(check_same_problem(&answer, &text.as_str().problem(Question::Eliminate)), Ok(()));
        // The printed formula is read back, so that the printer is tested too.
        let (table, root) = answer.eliminated().unwrap();
        let printed = format!("{DECLARATIONS} (assert {})", write::smtlib(&table, root));
        let printed = printed.as_str().problem(Question::Empty);
        for point in points() {
            prop_assert_eq!(contains(&printed, &point), formula.holds(&point), "at {:?}", point);
        }
    }

    #[test]
    fn emptiness_agrees_with_brute_force(formula in quantified()) {
        let answer = answer(Question::Empty, script(&formula).as_str());
        prop_assert_eq!(answer.verdict == Verdict::Nonempty, points().any(|point| formula.holds(&point)));
        if let Certificate::Rays(rays) = &answer.certificate {
            let problem = answer.reduced_problem();
            let value = |name: &str| {
                let mut entries = rays.origin.iter().filter(|(var, _)| problem.formulas.variables.name(**var) == name);
                entries.next().map_or(0.into(), |(_, value)| value.clone())
            };
            let point = Point { integers: ["x0", "x1", "x2"].map(value).to_vec(), flags: vec![value("b0").is_positive()] };
            prop_assert!(formula.holds(&point), "at {:?}", point);
        }
    }

    #[test]
    fn finite_sets_are_separable_unless_they_meet(left in quantified(), right in quantified()) {
        let text = format!("{DECLARATIONS} (get-interpolant (and {ALL_SMALL} {left:?}) (and {ALL_SMALL} {right:?}))");
        let meet = points().any(|point| left.holds(&point) && right.holds(&point));
        prop_assert_eq!(verdict(Question::Separate, text.as_str()) == Verdict::Inseparable, meet);
    }

    #[test]
    fn a_printed_quantifier_means_the_same(formula in quantified()) {
        let problem = script(&formula).as_str().problem(Question::Eliminate);
        let Subject::Sets(sets) = &problem.subject else { unreachable!("a script is a set") };
        let printed = format!("{DECLARATIONS} (assert {})", write::smtlib(&problem.formulas, sets[0].holds));
        let answer = answer(Question::Eliminate, printed.as_str());
        let read_back = answer.reduced_problem();
        for point in points() {
            prop_assert_eq!(contains(&read_back, &point), formula.holds(&point), "{} at {:?}", printed, point);
        }
    }

    #[test]
    fn instantiation_agrees_with_elimination_over_all_integers(body in Vocabulary::small(INTEGERS, 1).conjunction(2)) {
        let text = format!("{DECLARATIONS} (assert (forall ((x1 Int)) (exists ((x2 Int)) {body})))");
        let eliminated = answer(Question::Eliminate, text.as_str()).reduced_problem().into_owned();
        prop_assert_eq!(verdict(Question::Empty, text.as_str()), solved(Question::Empty, eliminated).verdict);
    }
}

fn formula(over: &str, holds: &str) -> String {
    format!(r#"Formula(over: {over}, variables: ["x", "y"], holds: "{holds}")"#)
}

#[test]
fn eliminated_formulas_are_short() {
    for (over, holds, expected) in [
        ("Int", "exists k. x = 2*k", "x % 2 = 0"),
        ("Nat", "exists k. x = y + k", "x >= y"),
        ("Int", "exists k. x < k < y", "x <= y - 2"),
        ("Int", "forall k. k > x -> k > y", "x >= y"),
        ("Int", "exists a, b. x = 6*a + 10*b", "x % 2 = 0"),
        ("Int", "exists k. x = 2*k || x = 2*k + 1", "true"),
        ("Int", "forall a. exists b. a = 2*b", "false"),
        ("Int", "x + y <= 3", "x + y <= 3"),
    ] {
        let (table, root) = answer(Question::Eliminate, formula(over, holds).as_str()).eliminated().unwrap();
        assert_eq!(write::infix(&table, root), expected, "{holds}");
    }
}

#[test]
fn a_large_coefficient_makes_no_case_for_each_remainder() {
    let holds = "exists k. x <= 1000003*k <= y";
    let projection = answer(Question::Eliminate, formula("Int", holds).as_str()).projection.unwrap();
    assert_eq!(projection.eliminations[0].cases().len(), 1);
}

#[test]
fn a_semilinear_set_is_recognizable_or_not() {
    let set = |periods| format!(r#"Semilinear(variables: ["x", "y"], union: [(bases: [[0, 1]], periods: {periods})])"#);
    assert_eq!(verdict(Question::Decompose, set("[[1, 1], [0, 2]]").as_str()), Verdict::NotDecomposable);
    assert_eq!(verdict(Question::Decompose, set("[[1, 1], [0, 2], [2, 0]]").as_str()), Verdict::Decomposable);
}

#[test]
fn regularity_takes_quantified_targets() {
    let automaton = |target| {
        format!(
            r#"Parikh(counters: ["a", "b"], initial: "p", accept: {{"p": "{target}"}},
                transitions: [("p", "a", [1, 0], "p"), ("p", "b", [0, 1], "p")])"#
        )
    };
    assert_eq!(verdict(Question::Regular, automaton("exists k. a + b = 2*k").as_str()), Verdict::Regular);
    assert_eq!(verdict(Question::Regular, automaton("forall k. a != b + 2*k").as_str()), Verdict::NotRegular);
    let catra = "counter int n, k; automaton a { init s; s -> s [any] { n += 1 }; accepting s; }; constraint n = 3k;";
    assert_eq!(verdict(Question::Regular, catra), Verdict::Regular);
}

#[test]
fn an_existential_problem_needs_no_projection() {
    for holds in ["exists k. x = y + 2*k", "!(forall k. x != 3*k)", "(forall k. x != k) -> y = 0"] {
        assert_eq!(answer(Question::Empty, formula("Int", holds).as_str()).projection, None, "{holds}");
    }
}

#[test]
fn the_dialogue_takes_quantifiers() {
    let script = "(declare-const x Int) (assert (! (forall ((k Int)) (distinct x (* 2 k))) :named A))
        (push 1) (assert (< 3 x 6)) (check-sat) (get-value (x)) (pop 1)
        (assert (! (exists ((k Int)) (= x (* 4 k))) :named B)) (check-sat) (get-interpolants A B)";
    assert_eq!(responses(script), "sat\n((x 5))\nunsat\n((= (mod x 2) 1))\n");
}

#[test]
fn an_elimination_that_explodes_ends_at_the_time_limit() {
    let names = Vec::from_iter((0..40).map(|index| format!("x{index}")));
    let choices = Vec::from_iter((0..40).map(|index| format!("(k = x{index} + 1 || 2*k <= x{} )", (index + 1) % 40)));
    let text =
        format!(r#"Formula(over: Int, variables: {names:?}, holds: "exists k. k >= x0 && {}")"#, choices.join(" && "));
    let mut options = Options::default();
    options.timeout = Some(Duration::from_millis(100));
    let outcome = solve(Question::Eliminate, text.as_str().problem(Question::Eliminate), &options);
    assert!(matches!(outcome, Err(Error::Unknown(Limit::Time | Limit::Size(_)))), "{outcome:?}");
}
