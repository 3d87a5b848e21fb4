//! Asks for a monadic formula between two sets, and checks the stored result as another program would.

use std::error::Error;

use sepcert::{Answer, Options, Question, Reading, Source, read_problem, solve};

const PROBLEM: &str = r#"Pair(
    left: Formula(over: Nat, variables: ["x", "y"], holds: "x = y"),
    right: Formula(over: Nat, variables: ["x", "y"], holds: "x + 1 = y"),
)"#;

fn main() -> Result<(), Box<dyn Error>> {
    let source = Source::new("parity.ron", PROBLEM.as_bytes())?;
    let (problem, _warnings) = read_problem(Question::Separate, &[source], &Reading::default())?;

    let mut options = Options::default();
    options.explicit = true;
    let solution = solve(Question::Separate, problem, &options)?;
    println!("{}", solution.answer.verdict);
    match &solution.explicit_missing {
        Some(limit) => println!("no formula: {limit}"),
        None => solution.formulas().iter().for_each(|formula| println!("{formula}")),
    }

    let stored = solution.result_file()?;
    let answer = Answer::from_ron(&Source::new("result.ron", stored.as_bytes())?)?;
    sepcert_check::check(&answer)?;
    println!("accepted: {}", answer.verdict);
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
