//! The verdicts that need no counting: a word that the search of the product finds, or a closed set.
//!
//! Where nothing is counted, that search is complete. Otherwise it is a first try: a closed set still settles the question,
//! and so does a word whose counters happen to fit.

use sepcert_check::language::Automata;
use sepcert_formats::model::answer::{Certificate, CycleWord};
use sepcert_formats::model::automaton::{Alphabet, Automaton, Letter};
use sepcert_formats::model::derivatives::Derivatives;
use sepcert_formats::model::expression::{Derivative, Expression, ExpressionId, Test};
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::problem::Subject;
use sepcert_formats::model::unfolding::{Mismatch, decided};
use sepcert_formats::{Problem, Question};

use super::guesses::Guess;
use super::product::{Found, Space};
use super::spelling::spelled;
use crate::limits::{Budget, Error};

/// Automata and tests that read one word.
struct Group<'a> {
    alphabet: &'a Alphabet,
    expressions: &'a [Expression],
    automata: Vec<&'a Automaton>,
    tests: &'a [Test],
}

impl Group<'_> {
    /// Searches with the automata, the tests that must match, and the further `demands` among the `expressions`.
    fn search(&self, expressions: &[Expression], demands: &[ExpressionId], budget: &Budget) -> Result<Found, Error> {
        let mut derivatives = Derivatives::new(self.alphabet, expressions, &self.automata)?;
        let (mut members, mut starts) = (Vec::new(), Vec::new());
        for (member, automaton) in self.automata.iter().enumerate() {
            members.push(member);
            starts.push(derivatives.intern(Derivative::State(expressions.len() + member, automaton.initial))?);
        }
        for (member, test) in (self.automata.len()..).zip(self.tests).filter(|(_, test)| test.counter.is_none()) {
            members.push(member);
            starts.push(derivatives.start(test.expression)?);
        }
        for &demand in demands {
            starts.push(derivatives.start(demand)?);
        }
        let mut found = Space::new(derivatives, expressions).search(&starts, budget)?;
        if let (Found::Closed(set), []) = (&mut found, demands) {
            set.members.iter_mut().for_each(|position| *position = members[*position]);
        }
        Ok(found)
    }

    /// A closed set, or the `evidence` of a word that has some. `constraint` says what the counters should come to.
    fn decide(
        &self,
        constraint: (&Formulas, Lit),
        evidence: impl Fn(Vec<Letter>) -> Result<Option<Certificate>, Error>,
        budget: &Budget,
    ) -> Result<Option<Certificate>, Error> {
        let first = match self.search(self.expressions, &[], budget)? {
            Found::Closed(set) => Some(Certificate::Closed(set)),
            Found::Word(word) => evidence(word)?,
        };
        if first.is_some() {
            return Ok(first);
        }
        let guess = Guess::new(constraint, (self.alphabet, self.expressions), (&self.automata, self.tests), budget)?;
        let Some(Guess { expressions, demands }) = guess else { return Ok(None) };
        for demands in demands {
            let Found::Word(word) = self.search(&expressions, &demands, budget)? else { break };
            if let Some(certificate) = evidence(word)? {
                return Ok(Some(certificate));
            }
        }
        Ok(None)
    }
}

/// Whether a language with expressions is empty, if the search can tell.
pub fn of_patterns(problem: &Problem, budget: &Budget) -> Result<Option<Certificate>, Error> {
    let Subject::Patterns(alphabet, expressions, descriptions) = &problem.subject else { return Ok(None) };
    let [description] = &descriptions[..] else { return Ok(None) };
    let group =
        Group { alphabet, expressions, automata: description.automata.iter().collect(), tests: &description.tests };
    let evidence = |word: Vec<Letter>| match decided(problem, &word) {
        Ok(Some(decided)) => {
            Ok(spelled(&Automata::new(Question::Empty, &decided)?, &[word], budget)?.map(Certificate::Word))
        }
        Err(Mismatch::TooLarge(limit)) => Err(limit.into()),
        Ok(None) | Err(Mismatch::Test(_)) => {
            Err(Error::Internal("the search found a word that fails a test".to_owned()))
        }
    };
    group.decide((&problem.formulas, description.constraint), evidence, budget)
}

/// The verdict on languages without shared variables, if the search can tell it.
pub fn of_automata(automata: &Automata, budget: &Budget) -> Result<Option<Certificate>, Error> {
    let group = |group| {
        let members = automata.group(group).into_iter().map(|(_, automaton)| automaton).collect();
        Group { alphabet: &automata.alphabet, expressions: &[], automata: members, tests: &[] }
    };
    let certificate = |word: Option<CycleWord>| word.map(Certificate::CycleWord);
    match (automata.group_count(), &automata.languages[..]) {
        (Some(1), [language]) if automata.negated => {
            Ok((!language.automata().any(Automaton::has_updates)).then_some(Certificate::Finite))
        }
        (Some(1), languages) => {
            let mut formulas = automata.formulas.clone();
            let constraint = formulas.nodes.and(languages.iter().map(|language| language.constraint).collect());
            group(0).decide(
                (&formulas, constraint),
                |word| Ok(certificate(spelled(automata, &[word], budget)?)),
                budget,
            )
        }
        (Some(groups), [_]) if !automata.negated => {
            let mut parts = Vec::new();
            for number in 0..groups {
                match group(number).search(&[], &[], budget)? {
                    Found::Word(part) => parts.push(part),
                    Found::Closed(mut set) => {
                        set.group = number;
                        return Ok(Some(Certificate::Closed(set)));
                    }
                }
            }
            Ok(certificate(spelled(automata, &parts, budget)?))
        }
        _ => Ok(None),
    }
}
