//! Damaged files are read or refused with a position, and nothing panics.
//!
//! `SEPCERT_FUZZ_CASES` sets the number of cases for each language.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use sepcert_formats::model::form::Form;
use sepcert_formats::model::problem::Subject;
use sepcert_formats::{Answer, Question, Reading, Source, read_problem, write};

use crate::{dialogue, results};

/// A seeded runner for a property that costs as much as `cost` cases of fuzzing.
pub fn runner(cost: u32) -> TestRunner {
    let cases = std::env::var("SEPCERT_FUZZ_CASES").map_or(2000, |cases| cases.parse().expect("a number"));
    let config = Config { cases: cases / cost, failure_persistence: None, ..Config::default() };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
}

/// Runs `check` on the seeds with a few tokens dropped, repeated or replaced by other tokens or bytes.
fn fuzz(seeds: &[&str], check: impl Fn(Source)) {
    let tokens = |seed: &str| -> Vec<Vec<u8>> {
        let joined = |a: &u8, b: &u8| [a, b].iter().all(|byte| byte.is_ascii_alphanumeric() || !byte.is_ascii());
        seed.as_bytes().chunk_by(joined).map(<[u8]>::to_vec).collect()
    };
    let seeds = Vec::from_iter(seeds.iter().map(|seed| tokens(seed)));
    let all_tokens = seeds.concat();
    let edits = prop::collection::vec((0..12, any::<Index>(), any::<Index>(), any::<u8>()), 0..4);
    let property = |(seed, edits): (Index, Vec<(i32, Index, Index, u8)>)| {
        let mut file = seed.get(&seeds).clone();
        for (edit, place, other, byte) in edits {
            let (place, token) = (place.index(file.len()), other.get(&all_tokens));
            let class = |token: &[u8]| (token[0].is_ascii_digit(), token[0].is_ascii_alphabetic());
            let alike = Vec::from_iter(all_tokens.iter().filter(|t| class(t) == class(&file[place])));
            match edit {
                0 => file.truncate(place + 1),
                1 => file[place] = vec![byte],
                2 | 3 => file[place] = b" ".to_vec(),
                4 | 5 => file.insert(place, token.clone()),
                6 => file.insert(place, file[place..].iter().take(byte as usize % 16 + 1).flatten().copied().collect()),
                _ => file[place] = other.get(&alike).to_vec(),
            }
        }
        Source::new("fuzz", &file.concat()).map(&check).unwrap_or_else(|error| assert!(error.0.position.is_some()));
        Ok(())
    };
    runner(1).run(&(any::<Index>(), edits), property).unwrap();
}

fn check_problem(source: Source) {
    let sources = [source.clone(), source];
    let questions = [Question::Separate, Question::Decompose, Question::Regular, Question::Empty, Question::Invariant];
    for (question, files) in questions.map(|question| (question, 1)).into_iter().chain([(Question::Separate, 2)]) {
        match read_problem(question, &sources[..files], &Reading::default()) {
            Err(error) => assert!(error.0.position.is_some(), "{error}"),
            Ok((problem, _)) => {
                let roots = match &problem.subject {
                    Subject::Sets(sets) => Vec::from_iter(sets.iter().map(|set| set.holds)),
                    Subject::Languages(_, languages) => languages.iter().flat_map(|l| l.formulas()).collect(),
                    Subject::Patterns(_, _, sides) => sides.iter().map(|side| side.constraint).collect(),
                    Subject::Clauses(system) => system.clauses.iter().map(|clause| clause.constraint).collect(),
                };
                // Importing and writing panic on a table that is not in order.
                let mut copy = (*problem.formulas).clone();
                copy.import_in(Form::Written, &problem.formulas);
                assert_eq!(copy, *problem.formulas);
                assert!(roots.iter().all(|root| !write::smtlib(&copy, *root).is_empty()));
            }
        }
    }
}

#[test]
fn ron() {
    let seeds = [
        r##"#![enable(a)] Pair(left: Formula(over: Nat, variables: ["x", "é"], holds: r#"x < é"#), /* c */
            right: Semilinear(variables: ["\u{e9}", "\x78"], union: [(bases: [[0, "1"]], periods: [[-1, 0x2]])]))"##,
        r#"Parikh(counters: ["a"], initial: "p", transitions: [("p", "a", [1], "q"), ("q", "", [0], "p")],
            accept: {"p": "a % 2 = 0", "q": "exists k. a = k"}) // c"#,
        r#"Vass(initial: "p", target: "q", transitions: [("p", "a", [1, -1], "q"), ("p", "b", [2, 0], "p")])"#,
        r#"Rational(variables: ["x"], initial: "p", transitions: [("p", "a", [2], "p")], accept: ["p"])"#,
    ];
    fuzz(&seeds, check_problem);
}

#[test]
fn infix() {
    let seeds = [
        "exists a, b. 0 <= x - 2*a < (y + b) / 3 != 7 && !(x % 4 == 1 || true) -> y > -x",
        "let p = (x ≤ `y` <-> false) in if p then ¬∀k. k ≥ 1 else (if p then x else 2) = y /* c */",
    ];
    fuzz(&seeds, |formula| {
        let text = crate::meaning::infix(&formula.text().replace('"', ""));
        check_problem(Source::new("fuzz", text.as_bytes()).unwrap());
    });
}

#[test]
fn smtlib() {
    let seeds = [
        "(declare-const x Int)(declare-fun p () Bool)(define-fun f ((a Int) (q Bool)) Int (ite q (abs a) (div a 2)))
         (assert (! (let ((y (f x p))) (xor p (<= 0 y (mod x 3)))) :named A))(push 1)
         (assert (! (exists ((k Int)) (distinct x (* 2 k) (- 1))) :named B :interpolation-group g))
         (check-sat)(get-value (x (f 1 p)))(get-interpolants A (B) (and A B))(pop 1)",
        "(set-info :a |é|)(define-sort S () Int)(declare-const |x| S) ; c\n(echo \"a\"\"\")
         (assert (! (=> ((_ divisible 2) x) (not (forall ((p Bool)) p))) :interpolation-group g))
         (get-interpolant (g))(get-interpolant I (> x 1))(get-interpolant true (= x 0))(reset)(exit)",
    ];
    fuzz(&seeds, |source| {
        assert_eq!(dialogue::transcript(source.text(), 1), dialogue::transcript(source.text(), 1000));
        check_problem(source);
    });
}

#[test]
fn catra() {
    let seed = "counter int n, k; /* c */ synchronised { automaton a { init s; s -> t [#a, 122] { n += 1, n -= 2 };
        t -> t [any]; accepting s, t; }; }; automaton b { init s; }; constraint 2n = k - 1 && !(n < 0 || k != 3);";
    fuzz(&[seed], check_problem);
}

#[test]
fn result_files() {
    let seeds = Vec::from_iter(results::samples().iter().map(Answer::to_ron));
    fuzz(&Vec::from_iter(seeds.iter().map(String::as_str)), |source| match Answer::from_ron(&source) {
        Ok(answer) => assert_eq!(results::parse(&answer.to_ron()), Ok(answer)),
        Err(error) => assert!(error.0.position.is_some(), "{error}"),
    });
}
