//! Builds two counter languages in code, and runs the finite automaton that tells them apart.

use std::error::Error;

use sepcert::build::{Automaton, Side, Term, problem};
use sepcert::{Options, Question, Reading, solve};

fn main() -> Result<(), Box<dyn Error>> {
    let traces = Automaton::new("p").transition("p", "open", [1, 0], "p").transition("p", "close", [0, 1], "p");
    let [opened, closed] = ["opened", "closed"].map(Term::variable);
    let tidy = Side::parikh(["opened", "closed"], &traces, [("p", opened.equals(&closed))])?;
    let leaky = Side::parikh(["opened", "closed"], &traces, [("p", opened.equals(&closed + 1))])?;

    let mut options = Options::default();
    options.explicit = true;
    let solution =
        solve(Question::Separate, problem(Question::Separate, &[tidy, leaky], &Reading::default())?, &options)?;
    let monitor = solution.evidence()?.dfa.ok_or("there is no monitor")?;
    println!("{}, by a monitor with {} states", solution.answer.verdict, monitor.states);

    assert!(monitor.accepts(["open", "open", "close", "close"]));
    assert!(!monitor.accepts(["open", "open", "close"]));
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
