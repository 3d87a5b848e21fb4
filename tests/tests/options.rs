//! Random problems under random combinations of options, from the text to the checked result file.

use proptest::prelude::*;
use proptest::sample::subsequence;
use sepcert::report::Format;
use sepcert::{Answer, Options, Question, Reading, Solution, Source, Verdict, check_sources, read_problem, solve};
use sepcert_tests::ask::{Input, decided_by_rays};
use sepcert_tests::random::script::{Script, sides};
use sepcert_tests::random::seeded;

/// A question about a script, with all that the command line can add.
#[derive(Debug)]
struct Request {
    question: Question,
    script: Script,
    /// Whether each side is a file of its own.
    apart: bool,
    only: Option<Vec<String>>,
    explicit: bool,
    relational: bool,
}

impl Request {
    fn sources(&self) -> Vec<Source> {
        let alone = |side: &_| Script { sides: vec![Clone::clone(side)], ..self.script.clone() };
        let scripts =
            if self.apart { self.script.sides.iter().map(alone).collect() } else { vec![self.script.clone()] };
        scripts.iter().map(|script| Source::new("input.smt2", script.text().as_bytes()).unwrap()).collect()
    }
}

fn requests() -> impl Strategy<Value = Request> {
    let question = prop_oneof![
        4 => (Just(Question::Separate), sides(2, 0)),
        2 => (Just(Question::Separate), sides(3, 0)),
        2 => (Just(Question::Decompose), sides(1, 0)),
        1 => (Just(Question::Empty), sides(1, 0)),
    ];
    let only = prop::option::of(subsequence(vec!["x0".to_owned(), "x1".to_owned()], 0..=2));
    (question, only, any::<bool>(), 0..4).prop_map(|((question, script), only, apart, wanted)| Request {
        question,
        script,
        apart,
        only,
        explicit: wanted > 0,
        relational: wanted == 3 && question == Question::Separate,
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn options_combine(request in requests()) {
        let (sources, mut reading, mut options) = (request.sources(), Reading::default(), Options::default());
        (reading.over_nat, reading.only) = (request.script.over_nat, request.only.clone());
        (options.explicit, options.relational) = (request.explicit, request.relational);
        let (problem, warnings) = read_problem(request.question, &sources, &reading).unwrap();
        prop_assert_eq!(warnings, []);
        let expected = decided_by_rays(request.question, &problem);
        let solution = solve(request.question, problem, &options).unwrap();
        prop_assert_eq!(solution.answer.verdict, expected);
        if request.explicit && matches!(expected, Verdict::Separable | Verdict::Decomposable) {
            prop_assert!(!solution.formulas().is_empty() || solution.explicit_missing.is_some());
        }

        let stored = Source::new("result.ron", solution.result_file().unwrap().as_bytes()).unwrap();
        let mut checked = Solution::check(Answer::from_ron(&stored).unwrap()).unwrap();
        check_sources(&checked.answer, &sources, Some(&reading)).unwrap();
        checked.explicit_missing.clone_from(&solution.explicit_missing);
        for format in [Format::Text, Format::Json] {
            prop_assert_eq!(checked.report(format).unwrap(), solution.report(format).unwrap());
        }
        prop_assert!(checked.explanation().unwrap().starts_with(&expected.to_string()));
        prop_assert!(checked.export().unwrap().contains("(check-sat)"));
    }
}
