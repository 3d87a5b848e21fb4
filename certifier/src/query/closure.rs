//! What a closed set is about: the product of some automata and tests of one group.

use sepcert_formats::model::automaton::{Alphabet, Automaton};
use sepcert_formats::model::derivatives::Derivatives;
use sepcert_formats::model::expression::{ClosedSet, Derivative, DerivativeId, Expression, Test};
use sepcert_formats::model::problem::Subject;
use sepcert_formats::{Problem, Question};

use crate::flaw::{Cause, Flaw, ensure, exists};

/// The first state of the product and the states of the set, in one table.
pub struct Closure<'a> {
    pub derivatives: Derivatives<'a>,
    pub start: Vec<DerivativeId>,
    pub states: Vec<Vec<DerivativeId>>,
}

impl<'a> Closure<'a> {
    /// To separate two languages, each must be one group, and the automata of the left one come first.
    pub fn new(set: &ClosedSet, question: Question, problem: &'a Problem) -> Result<Closure<'a>, Flaw> {
        match (question, &problem.subject) {
            (Question::Empty, Subject::Patterns(alphabet, expressions, descriptions)) => {
                exists("group", set.group, 1)?;
                let automata = Vec::from_iter(&descriptions[0].automata);
                Closure::of_group(set, alphabet, expressions, &automata, &descriptions[0].tests)
            }
            (Question::Empty | Question::Separate, Subject::Languages(alphabet, languages)) => {
                let mut automata = Vec::new();
                for language in languages {
                    ensure!(question == Question::Empty || language.groups.len() == 1, Cause::Kind);
                    exists("group", set.group, language.groups.len())?;
                    automata.extend(&language.groups[set.group]);
                }
                Closure::of_group(set, alphabet, &[], &automata, &[])
            }
            _ => Err(Cause::Kind.into()),
        }
    }

    fn of_group(
        set: &ClosedSet,
        alphabet: &Alphabet,
        expressions: &'a [Expression],
        automata: &[&'a Automaton],
        tests: &[Test],
    ) -> Result<Closure<'a>, Flaw> {
        let mut derivatives = Derivatives::new(alphabet, expressions, automata)?;
        let mut start = Vec::new();
        for &member in &set.members {
            exists("member", member, automata.len() + tests.len())?;
            start.push(match automata.get(member) {
                Some(automaton) => {
                    derivatives.intern(Derivative::State(expressions.len() + member, automaton.initial))?
                }
                None => {
                    let Test { expression, counter } = tests[member - automata.len()];
                    ensure!(counter.is_none(), Cause::NeedNotMatch(member));
                    derivatives.start(expression)?
                }
            });
        }
        let states = import(set, expressions, &mut derivatives)?;
        Ok(Closure { derivatives, start, states })
    }
}

/// The states of `set`, in the table of `derivatives`.
fn import(
    set: &ClosedSet,
    expressions: &[Expression],
    derivatives: &mut Derivatives,
) -> Result<Vec<Vec<DerivativeId>>, Flaw> {
    let mut images = Vec::new();
    for derivative in &set.derivatives {
        derivative.parts().into_iter().try_for_each(|part| exists("derivative", part.index(), images.len()))?;
        match *derivative {
            Derivative::Expression(expression) | Derivative::Repeat(expression, ..) => {
                exists("expression", expression.0, expressions.len())?;
            }
            Derivative::State(number, state) => {
                let automaton = derivatives.automaton(number).ok_or(Cause::Missing("automaton", number))?;
                exists("state", state.index(), automaton.states.len())?;
            }
            _ => {}
        }
        images.push(derivatives.intern(derivative.renamed(|part| images[part.index()]))?);
    }
    let image =
        |part: &DerivativeId| images.get(part.index()).copied().ok_or(Cause::Missing("derivative", part.index()));
    Ok(set.states.iter().map(|state| state.iter().map(image).collect()).collect::<Result<_, _>>()?)
}
