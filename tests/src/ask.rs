//! Asks the solver's library about the text of a problem. Anything but a verdict fails the test.

use std::fmt::Debug;
use std::time::Duration;

use sepcert::{Answer, Options, Problem, Question, Reading, Source, Verdict, read_problem, solve};

use crate::random::automata::{Pair, Parikh};
use crate::random::clauses::System;
use crate::random::patterns::Language;
use crate::random::script::Script;
use crate::random::semilinear::Unions;
use crate::ray_query::RayQuery;

/// Far more than any test needs. It turns a search without end into a failure that shows its input.
const PATIENCE: Duration = Duration::from_secs(60);

/// A problem as a user would give it.
pub trait Input: Debug {
    fn text(&self) -> String {
        format!("{self:?}")
    }

    fn problem(&self, question: Question) -> Problem {
        read(question, &self.text(), &Reading::default())
    }
}

impl Input for str {
    fn text(&self) -> String {
        self.to_owned()
    }
}

impl Input for Script {
    fn problem(&self, question: Question) -> Problem {
        let mut reading = Reading::default();
        reading.over_nat = self.over_nat;
        let mut problem = read(question, &self.text(), &reading);
        // `--only` would refuse the names that, by chance, just one side mentions.
        let (variables, names) = (&problem.formulas.variables, self.parameter_names());
        let chosen = variables
            .iter()
            .filter(|(var, variable)| variable.is_shared() && names.iter().any(|name| name == variables.name(*var)));
        problem.parameters = chosen.map(|(var, _)| var).collect();
        problem
    }
}

impl Input for System {}
impl Input for Language {}
impl Input for Unions {}
impl Input for Parikh {}
impl<L: Debug, R: Debug> Input for Pair<L, R> {}

fn read(question: Question, text: &str, reading: &Reading) -> Problem {
    let read = Source::new("input", text.as_bytes()).and_then(|source| read_problem(question, &[source], reading));
    read.unwrap_or_else(|error| panic!("{error}")).0
}

/// The answer, which the certifier has accepted.
pub fn answer(question: Question, input: &(impl Input + ?Sized)) -> Answer {
    solved(question, input.problem(question))
}

pub fn verdict(question: Question, input: &(impl Input + ?Sized)) -> Verdict {
    answer(question, input).verdict
}

/// The verdict according to the ray query, of which the solver is asked only whether it is empty.
pub fn verdict_by_rays(question: Question, input: &(impl Input + ?Sized)) -> Verdict {
    decided_by_rays(question, &input.problem(question))
}

/// [`verdict_by_rays`] for a problem that has no text.
pub fn decided_by_rays(question: Question, problem: &Problem) -> Verdict {
    let query = RayQuery::new(question, problem).expect("the product is small");
    Verdict::of(question, &solved(Question::Empty, query.into_problem()).certificate)
}

/// [`answer`] for a problem that has no text.
pub fn solved(question: Question, problem: Problem) -> Answer {
    let mut options = Options::default();
    options.timeout = Some(PATIENCE);
    solve(question, problem, &options).unwrap_or_else(|error| panic!("{question:?}: {error}")).answer
}
