//! The public API, used as another program would use it: through `sepcert` alone.

use std::thread;

use sepcert::build::{Automaton, BuildError, Domain, Formula, Linear, Side, Term, problem};
use sepcert::evidence::{Evidence, Letter, MissingValue};
use sepcert::report::{Format, ReportError};
use sepcert::{
    Error, Limit, Options, Question, Reading, Solution, Source, Verdict, check_sources, read_problem, solve,
};
use sepcert_tests::commands::Scratch;

fn solved(question: Question, sides: &[Side]) -> Solution {
    let mut options = Options::default();
    options.explicit = true;
    solve(question, problem(question, sides, &Reading::default()).unwrap(), &options).unwrap()
}

fn evidence(question: Question, sides: &[Side]) -> Evidence {
    solved(question, sides).evidence().unwrap()
}

fn plane(holds: Formula) -> Side {
    Side::formula(Domain::Int, ["x", "y"], holds).unwrap()
}

/// All words over `a` and `b`, whose numbers of each satisfy `target`.
fn counting(target: impl Fn(Term, Term) -> Formula) -> Side {
    let loops = Automaton::new("p").transition("p", "a", [1, 0], "p").transition("p", "b", [0, 1], "p");
    Side::parikh(["a", "b"], &loops, [("p", target(Term::variable("a"), Term::variable("b")))]).unwrap()
}

#[test]
fn operators_mean_what_they_say() {
    let [x, y, k] = ["x", "y", "k"].map(Term::variable);
    type Truth = fn(i64, i64) -> bool;
    let table: [(Formula, Truth); 10] = [
        ((2 * &x - (&y - 1) * -3).equals(-&x), |x, y| 2 * x + 3 * (y - 1) == -x),
        ((&x / -2).at_most(&y % 3), |x, y| x.div_euclid(-2) <= y.rem_euclid(3)),
        (x.less_than(0) | x.greater_than(2) & !y.at_least(1), |x, y| x < 0 || x > 2 && y < 1),
        (x.equals(0).implies(y.equals(0)).implies(false), |x, y| x == 0 && y != 0),
        (x.differs_from(1).iff(y.differs_from(&x)), |x, y| (x != 1) == (y != x)),
        (x.at_least(&y).choose(&x, &y).equals(2), |x, y| x.max(y) == 2),
        ([&x, &y, &x].into_iter().sum::<Term>().equals(1), |x, y| 2 * x + y == 1),
        (Formula::all([true; 0]) & !Formula::any([true; 0]), |_, _| true),
        (Formula::exists(["k"], x.equals(&y + 3 * &k)), |x, y| (x - y) % 3 == 0),
        (Formula::forall(["x"], x.at_most(&y).implies(x.at_most(2))) & x.equals(1), |x, y| y <= 2 && x == 1),
    ];
    for (formula, truth) in table {
        let found = &evidence(Question::Eliminate, &[plane(formula.clone())]).formulas[0];
        for (x, y) in (-4..=4).flat_map(|x| (-4..=4).map(move |y| (x, y))) {
            assert_eq!(found.holds([("x", x), ("y", y)]), Ok(truth(x, y)), "{formula} at {x}, {y}");
        }
    }
}

#[test]
fn deep_and_shared_expressions_stay_small() {
    let (x, t1) = (Term::variable("x"), Term::variable("t1"));
    let deep = (0..100_000).fold(x.clone(), |term, _| 1 * term + 1);
    let doubled = (0..60).fold(t1, |term, _| &term + &term);
    let side = Side::formula(Domain::Int, ["x", "t1"], deep.equals(0) & doubled.equals(1_i64 << 60)).unwrap();
    assert_eq!(evidence(Question::Empty, &[side]).rays.unwrap().origin, [(-100_000).into(), 1.into()]);
}

#[test]
fn misuse_is_a_typed_error() {
    let (x, lone) = (Term::variable("x"), Automaton::new("p").transition("p", "a", [1], "p"));
    let dimension = |expected, found| BuildError::Dimension { expected, found };
    for (built, error) in [
        (Side::formula(Domain::Int, ["y"], x.equals(0)), BuildError::Undeclared("x".into())),
        (Side::formula(Domain::Int, ["x", "x"], true), BuildError::ListedTwice("x".into())),
        (Side::formula(Domain::Int, ["y"], Formula::exists(["x"], (&x % 0).equals(0))), BuildError::ZeroDivisor),
        (Side::semilinear(["x"], [Linear::new([0]).period([1, 2])]), dimension(1, 2)),
        (Side::vass(&lone.clone().transition("p", "b", [0; 0], "p"), "p"), dimension(1, 0)),
        (Side::parikh(["n"], &lone, [("p", true.into()), ("p", false.into())]), BuildError::ListedTwice("p".into())),
        (Side::intersection([plane(true.into())]), BuildError::NotLanguages),
        (Side::intersection([]), BuildError::NotLanguages),
    ] {
        assert_eq!(built.unwrap_err(), error);
    }
    let (set, language) = (plane(true.into()), Side::vass(&lone, "p").unwrap());
    for (question, sides, cause) in [
        (Question::Separate, vec![], "0 files"),
        (Question::Separate, vec![set.clone()], "needs two sides"),
        (Question::Separate, vec![set.clone(), language.clone(), set.clone()], "is a language"),
        (Question::Separate, vec![language.clone(); 3], "only sets"),
        (Question::Regular, vec![set], "needs a language"),
    ] {
        let error = problem(question, &sides, &Reading::default()).unwrap_err();
        assert!(matches!(error, BuildError::Unfit(_)) && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_separator_and_its_formula_tell_points_apart() {
    let [x, y] = ["x", "y"].map(Term::variable);
    let Evidence { separator, formulas, .. } =
        evidence(Question::Separate, &[plane(x.equals(&y)), plane(y.equals(&x + 1))]);
    let (separator, formula) = (separator.unwrap(), &formulas[0]);
    assert_eq!(separator.alike([("x", 3), ("y", 3)], [("x", -1), ("y", 5)]), Ok(true));
    assert_eq!(separator.alike([("x", 3), ("y", 3)], [("x", 3), ("y", 4)]), Ok(false));
    assert_eq!(formula.holds([("x", 3)]), Err(MissingValue("y".into())));

    let (with, without) = (formula.smtlib(), formula.smtlib_without_division());
    assert!(with.contains("mod") && !without.contains("mod") && !without.contains("div"), "{without}");
    let differ = format!("{}(assert (distinct {with} {without}))", formula.declarations());
    let source = Source::new("differ.smt2", differ.as_bytes()).unwrap();
    let (differ, _) = read_problem(Question::Empty, &[source], &Reading::default()).unwrap();
    assert_eq!(solve(Question::Empty, differ, &Options::default()).unwrap().answer.verdict, Verdict::Empty);
}

#[test]
fn more_sets_get_a_sequence_of_interpolants() {
    let [x, y, k] = ["x", "y", "k"].map(Term::variable);
    let sides = [
        Side::formula(Domain::Int, ["x"], Formula::exists(["k"], x.equals(2 * k))).unwrap(),
        plane(y.equals(&x + 4)),
        Side::formula(Domain::Nat, ["y"], (&y % 2).equals(1)).unwrap(),
    ];
    let Evidence { sides, formulas, .. } = evidence(Question::Separate, &sides);
    assert_eq!(sides, ["side1", "side2", "side3"]);
    assert_eq!([formulas[0].variables(), formulas[1].variables()], [["x"], ["y"]]);
}

#[test]
fn rays_and_words_lie_in_their_sides() {
    let [x, y] = ["x", "y"].map(Term::variable);
    let rays = evidence(Question::Separate, &[plane(x.equals(&y)), plane(x.less_than(&y))]).rays.unwrap();
    let [left, right] = [0, 1].map(|side| rays.point(side, 1000).unwrap());
    assert!(left[0].1 == left[1].1 && right[0].1 < right[1].1 && rays.point(2, 0).is_none());

    let word =
        evidence(Question::Separate, &[counting(|a, b| a.equals(b)), counting(|a, b| a.less_than(b))]).word.unwrap();
    let count = |side, letter: char| word.letters(side, 100).unwrap().filter(|found| *found == letter.into()).count();
    assert!(count(0, 'a') == count(0, 'b') && count(1, 'a') < count(1, 'b') && word.letters(2, 100).is_none());
    assert_eq!(word.runs[0].initial, "p");
}

#[test]
fn a_dfa_runs_on_names_characters_and_codes() {
    let even = Side::intersection([counting(|a, _| (a % 2).equals(0)), counting(|_, b| b.at_most(1))]).unwrap();
    let dfa = evidence(Question::Regular, &[even]).dfa.unwrap();
    assert_eq!(["", "aba", "ab", "abab", "c"].map(|word| dfa.accepts(word.chars())), [true, true, false, false, false]);

    let source = Source::new("lower.par", b"automaton a { init s; s -> s [#a, #z]; accepting s; };").unwrap();
    let mut options = Options::default();
    options.explicit = true;
    let (problem, _) = read_problem(Question::Regular, &[source], &Reading::default()).unwrap();
    let dfa = solve(Question::Regular, problem, &options).unwrap().evidence().unwrap().dfa.unwrap();
    assert!(dfa.accepts("word".chars()) && dfa.accepts([Letter::Code(98)]) && !dfa.accepts("Word".chars()));
}

#[test]
fn a_recognizable_set_takes_a_word_and_a_vector() {
    let lengths = |offset: i32| {
        let automaton = Automaton::new("p").transition("p", "", [offset], "q").transition("q", "a", [1], "q");
        Side::rational(["n"], &automaton, ["q"]).unwrap()
    };
    let dfa = evidence(Question::Separate, &[lengths(0), lengths(1)]).dfa.unwrap();
    assert_eq!([3, 4].map(|n| dfa.accepts_with(["a"; 3], [("n", n)])), [Ok(true), Ok(false)]);
}

#[test]
fn a_built_problem_has_the_reports_and_the_result_of_its_files() {
    let (scratch, name) = (Scratch::default(), "a \"name\"\né`");
    let sides = [0, 1].map(|base| Side::semilinear([name, "y"], [Linear::new([0, base]).period([1, 1])]).unwrap());
    let solution = solved(Question::Separate, &sides);
    scratch.write("left.ron", sides[0].to_ron());
    scratch.write("right.ron", sides[1].to_ron());
    let printed = |arguments: &str| scratch.output(&format!("sepcert {arguments}"));
    assert_eq!(solution.report(Format::Text).unwrap(), printed("separate left.ron right.ron --explicit -o out.ron"));
    assert_eq!(solution.report(Format::Json).unwrap(), printed("separate left.ron right.ron --explicit --json"));
    assert_eq!(solution.result_file().unwrap(), scratch.read("out.ron"));
    assert_eq!(solution.explanation().unwrap(), printed("explain out.ron"));
    assert_eq!(solution.export().unwrap(), printed("export out.ron"));
    assert_eq!(solution.dot().unwrap(), printed("explain out.ron --dot -"));
    assert!(solution.html(Some(["y", name])).unwrap().contains("<svg"));
    assert!(matches!(solution.html(Some(["y", "w"])), Err(ReportError::UnknownAxis(_))));

    let sources = ["left.ron", "right.ron"].map(|file| Source::open(&scratch.path(file)).unwrap());
    assert_eq!(check_sources(&solution.answer, &sources, None), Ok(Reading::default()));
}

#[test]
fn an_answer_that_was_tampered_with_gets_no_report() {
    let mut solution = solved(Question::Empty, &[plane(true.into())]);
    solution.answer.verdict = Verdict::Empty;
    assert!(matches!(solution.report(Format::Text), Err(ReportError::Rejected(_))));
    solution.answer.verdict = Verdict::Nonempty;
    solution.answer.problem = solved(Question::Empty, &[counting(|a, b| a.equals(b))]).answer.problem;
    assert!(matches!(solution.evidence(), Err(ReportError::Rejected(_))));
}

#[test]
fn another_thread_cancels_a_run() {
    // No resolution proof that 25 pigeons do not fit into 24 holes is short.
    let names = Vec::from_iter((0..25 * 24).map(|index| format!("p{index}")));
    let sits = |pigeon: usize, hole: usize| Term::variable(&names[24 * pigeon + hole]).at_least(1);
    let seated = (0..25).map(|pigeon| Formula::any((0..24).map(|hole| sits(pigeon, hole))));
    let pairs = (0..25).flat_map(|a| (0..a).flat_map(move |b| (0..24).map(move |hole| (a, b, hole))));
    let holds = Formula::all(seated.chain(pairs.map(|(a, b, hole)| !(sits(a, hole) & sits(b, hole)))));
    let side = Side::formula(Domain::Int, &names, holds).unwrap();

    let options = Options::default();
    let monitor = options.monitor.clone();
    let run = thread::spawn(move || {
        solve(Question::Empty, problem(Question::Empty, &[side], &Reading::default()).unwrap(), &options)
    });
    while monitor.conflicts() == 0 && !run.is_finished() {
        thread::yield_now();
    }
    monitor.cancel();
    assert!(matches!(run.join().unwrap(), Err(Error::Unknown(Limit::Cancelled))));
}
