//! Explicit separators: their size on known families, and their meaning, by evaluation.

use proptest::prelude::*;
use sepcert::{Limit, Options, Question, Solution, Verdict, solve};
use sepcert_formats::Int;
use sepcert_formats::model::answer::{Explicit, Shape};
use sepcert_formats::model::automaton::{Alphabet, Automaton};
use sepcert_formats::model::evaluate::Valuation;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::problem::Subject;
use sepcert_tests::ask::Input;
use sepcert_tests::random::automata::{Pair, Parikh, hidden_dfa};
use sepcert_tests::random::formula::Point;
use sepcert_tests::random::script::{Script, hidden_separator, sides};
use sepcert_tests::random::seeded;

fn explicitly(question: Question, input: &(impl Input + ?Sized)) -> Solution {
    let mut options = Options::default();
    options.explicit = true;
    solve(question, input.problem(question), &options).expect("there is a verdict")
}

fn explicit(solution: &Solution) -> &Explicit {
    solution.answer.explicit.as_ref().unwrap_or_else(|| panic!("no separator: {:?}", solution.explicit_missing))
}

fn dfa(solution: &Solution) -> &Automaton {
    let Shape::Dfa(dfa) = &explicit(solution).shape else { panic!("languages have a DFA") };
    dfa
}

/// The truth of a formula of the explicit separator, given its variables by name.
fn holds(solution: &Solution, formula: Lit, value: impl Fn(&str) -> Int) -> bool {
    let formulas = &explicit(solution).formulas;
    Valuation::new(formulas, |var| value(formulas.variables.name(var))).holds(formula)
}

/// The target of the state in which the DFA ends. A letter that the problem lacks has none.
fn target(solution: &Solution, word: &str) -> Lit {
    let Subject::Languages(Alphabet::Named(names), _) = &solution.answer.problem.subject else { panic!("no letters") };
    let dfa = dfa(solution);
    dfa.target(word.chars().fold(dfa.initial, |state, letter| {
        let letter = names.iter().position(|name| *name == letter.to_string()).expect("the letter occurs") as u32;
        let mut transitions = dfa.transitions.iter();
        transitions.find(|step| step.from == state && step.label.contains(letter)).expect("the DFA is complete").to
    }))
}

fn formula(over: &str, variables: &[String], holds: &str) -> String {
    format!(r#"Formula(over: {over}, variables: {variables:?}, holds: "{holds}")"#)
}

fn plane(holds: &str) -> String {
    formula("Nat", &["x".into(), "y".into()], holds)
}

fn pair(left: &str, right: &str) -> String {
    format!("Pair(left: {left}, right: {right})")
}

/// One state, and a counter for each letter.
fn counting(letters: &str, target: &str) -> String {
    let counters = Vec::from_iter(letters.chars().map(String::from));
    let unit = |letter| Vec::from_iter(counters.iter().map(|counter| i32::from(counter == letter)));
    let transitions = Vec::from_iter(counters.iter().map(|letter| ("p", letter, unit(letter), "p")));
    format!(
        r#"Parikh(counters: {counters:?}, initial: "p", transitions: {transitions:?}, accept: {{"p": "{target}"}})"#
    )
}

#[test]
fn independent_conjuncts_give_a_formula_of_linear_size() {
    for part in ["(X < 0 || X + Y >= 3 && Y >= 0)", "X = Y && 0 <= X <= 3"] {
        let size = |dimension: usize| {
            let variables = Vec::from_iter((0..dimension).flat_map(|index| [format!("x{index}"), format!("y{index}")]));
            let parts = Vec::from_iter(variables.chunks(2).map(|own| part.replace('X', &own[0]).replace('Y', &own[1])));
            let solution = explicitly(Question::Decompose, formula("Int", &variables, &parts.join(" && ")).as_str());
            explicit(&solution).formulas.nodes.count()
        };
        assert!(size(20) <= 11 * size(2), "{part}");
    }
}

#[test]
fn simple_separators_read_simply() {
    let decomposition = |holds| explicitly(Question::Decompose, plane(holds).as_str()).formulas();
    assert_eq!(decomposition("x <= 3 || y >= 7"), ["(or (<= x 3) (>= y 7))"]);
    assert_eq!(decomposition("x < y || x >= y"), ["true"]);
    let sides = pair(&plane("x <= 4 && x <= y"), &plane("x >= 5 && x != y"));
    assert_eq!(explicitly(Question::Separate, sides.as_str()).formulas(), ["(<= x 4)"]);
}

#[test]
fn crossing_strips_take_few_boxes_although_a_large_modulus_separates_them() {
    let strip = |holds| formula("Int", &["x".into(), "y".into()], holds);
    let sides = pair(&strip("27 <= 11*x + 13*y <= 45"), &strip("-10 <= 7*x - 9*y <= 4"));
    assert!(explicit(&explicitly(Question::Separate, sides.as_str())).formulas.nodes.count() < 60);
}

#[test]
fn a_staircase_of_many_boxes_is_exact() {
    let solution = explicitly(Question::Decompose, plane("x + y >= 150").as_str());
    let Shape::Interpolants(formulas) = &explicit(&solution).shape else { panic!("sets have formulas") };
    for (x, sum) in (0..149).flat_map(|x| [(x, 149), (x, 150)]) {
        assert_eq!(holds(&solution, formulas[0], |name| if name == "x" { x } else { sum - x }.into()), sum == 150);
    }
}

#[test]
fn past_the_size_limit_the_verdict_stays() {
    let sides = pair(&plane("x = y && x <= 1000000000"), &plane("x != y"));
    let Solution { answer, explicit_missing, .. } = explicitly(Question::Separate, sides.as_str());
    assert_eq!((answer.verdict, &answer.explicit), (Verdict::Separable, &None));
    assert!(matches!(explicit_missing, Some(Limit::Size(reason)) if reason.contains("3000 boxes")));
    sepcert_check::check(&answer).expect("the verdict is certified");
}

#[test]
fn a_regular_language_gets_its_minimal_dfa() {
    let factors = r#"Parikh(counters: ["d"], initial: "p", accept: {"p": "d = 0", "a": "d = 0", "b": "d = 0"},
        transitions: [("p", "a", [0], "a"), ("p", "b", [0], "b"), ("a", "a", [0], "a"), ("a", "b", [1], "b"),
                      ("b", "b", [0], "b"), ("b", "a", [-1], "a")])"#;
    let cases = [(factors.into(), 5), (counting("ab", "(a - b) % 7 = 0"), 7), (counting("ab", "a = b && a <= 5"), 37)];
    for (language, states) in cases {
        assert_eq!(dfa(&explicitly(Question::Regular, language.as_str())).states.len(), states, "{language}");
    }
}

#[test]
fn one_more_letter_takes_two_states() {
    let solution = explicitly(Question::Separate, &*pair(&counting("ab", "a = b"), &counting("ab", "a + 1 = b")));
    assert_eq!(dfa(&solution).states, ["0", "1"]);
    assert_eq!([target(&solution, "aabb"), target(&solution, "aabbb")], [Lit::TRUE, Lit::FALSE]);
}

#[test]
fn a_wide_band_is_separated_by_counting() {
    let solution = explicitly(Question::Separate, &*pair(&counting("ab", "a = b"), &counting("ab", "b < a <= b + 20")));
    assert_eq!(dfa(&solution).states.len(), 21);
}

#[test]
fn rational_subsets_get_a_formula_in_each_state() {
    let lengths = |offset: i64| {
        let transitions = [("p", "", vec![offset], "q"), ("q", "a", vec![1], "q")];
        format!(r#"Rational(variables: ["x"], initial: "p", transitions: {transitions:?}, accept: ["q"])"#)
    };
    let solution = explicitly(Question::Separate, pair(&lengths(0), &lengths(1)).as_str());
    for (length, offset) in (0..20).flat_map(|length| [(length, 0), (length, 1)]) {
        let target = target(&solution, &"a".repeat(length as usize));
        assert_eq!(holds(&solution, target, |_| (length + offset).into()), offset == 0);
    }
}

/// The points near the origin, on all the integers and Booleans of `script`.
fn points(script: &Script) -> Vec<Point> {
    let (least, integers) = (if script.over_nat { 0 } else { -3 }, (script.shared + script.locals) as u32);
    let point = |code: i64| Point {
        integers: (0..integers).map(|index| (least + code / 7_i64.pow(index) % 7).into()).collect(),
        flags: (0..script.flags).map(|flag| (code / 7_i64.pow(integers)) >> flag & 1 == 1).collect(),
    };
    (0..7_i64.pow(integers) << script.flags).map(point).collect()
}

/// Asserts that, near the origin, each side and the formula before it imply the formula after it.
fn assert_inductive(script: &Script, solution: &Solution) {
    let Shape::Interpolants(formulas) = &explicit(solution).shape else { panic!("sets have formulas") };
    let chain = [&[Lit::TRUE], &formulas[..], &[Lit::FALSE]].concat();
    for point in points(script) {
        let value = |name: &str| match (name.starts_with('b'), name[1..].parse::<usize>().expect("a numbered name")) {
            (true, index) => i64::from(point.flags[index]).into(),
            (false, index) => point.integers[index].clone(),
        };
        for (side, ends) in script.sides.iter().zip(chain.windows(2)).filter(|(side, _)| side.holds(&point)) {
            assert!(!holds(solution, ends[0], value) || holds(solution, ends[1], value), "{side} at {point:?}");
        }
    }
}

/// The words of the accepting runs of at most five transitions.
fn short_words(automaton: &Parikh) -> Vec<String> {
    let (mut open, mut words) = (vec![Vec::<usize>::new()], Vec::new());
    while let Some(run) = open.pop() {
        if automaton.accepts(run.iter().copied()) {
            words.push(run.iter().filter_map(|&position| automaton.transitions[position].letter).collect());
        }
        let state = run.last().map_or(0, |&last| automaton.transitions[last].to);
        let next = (0..automaton.transitions.len()).filter(|&position| automaton.transitions[position].from == state);
        open.extend(next.filter(|_| run.len() < 5).map(|position| [&run[..], &[position]].concat()));
    }
    words
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_hidden_separator_gives_a_formula(script in hidden_separator()) {
        assert_inductive(&script, &explicitly(Question::Separate, &script));
    }

    #[test]
    fn interpolants_are_inductive(script in (2..=4_usize, 0..=1_usize).prop_flat_map(|(n, fixed)| sides(n, fixed))) {
        let solution = explicitly(Question::Separate, &script);
        if solution.answer.verdict == Verdict::Inseparable {
            prop_assert_eq!((solution.answer.explicit, solution.explicit_missing), (None, None));
        } else if script.parameters == 0 || solution.explicit_missing.is_none() {
            assert_inductive(&script, &solution);
        }
    }

    #[test]
    fn a_decomposition_is_equivalent(script in (0..=1_usize).prop_flat_map(|parameters| sides(1, parameters))) {
        let solution = explicitly(Question::Decompose, &script);
        if solution.answer.verdict == Verdict::Decomposable {
            let sides = vec![script.sides[0].clone(), script.sides[0].clone().negated()];
            assert_inductive(&Script { sides, ..script }, &solution);
        }
    }

    #[test]
    fn a_hidden_dfa_gives_one_that_is_no_larger(Pair(left, right) in hidden_dfa()) {
        let solution = explicitly(Question::Separate, &Pair(left.clone(), right.clone()));
        prop_assert!(dfa(&solution).states.len() <= sepcert_tests::random::automata::MAX_DFA_STATES);
        for (automaton, answer) in [(left, Lit::TRUE), (right, Lit::FALSE)] {
            for word in short_words(&automaton) {
                prop_assert_eq!(target(&solution, &word), answer, "{}", word);
            }
        }
    }
}
