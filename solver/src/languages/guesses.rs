//! Steers the search of a product towards words whose counters may fit.
//!
//! The search knows nothing of counters. But a length, the count of a class and the outcome of a test can be asked for
//! with an expression. So this solves the constraint by itself, and asks for the values that it has found.

use sepcert_formats::Int;
use sepcert_formats::model::answer::Vector;
use sepcert_formats::model::automaton::{Alphabet, Automaton, Label};
use sepcert_formats::model::expression::{Expression, ExpressionId, Test};
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::Lit;

use super::spelling::point;
use crate::limits::{Budget, Error};

/// The most letters that are asked for. Counting finds longer words, as cycles.
const LONGEST: i64 = 20_000;

/// The counter and the class of an automaton that has one state and just counts the letters of a class.
pub fn tally(automaton: &Automaton) -> Option<(Var, Label)> {
    let mut counting = automaton.transitions.iter().filter(|step| !step.update.is_empty());
    let update = &counting.clone().next()?.update;
    let letters = Label::union(counting.clone().flat_map(|step| step.label.0.clone()).collect());
    let is_plain = automaton.states.len() == 1 && automaton.nondeterminism().is_none();
    match &update[..] {
        [(counter, amount)] if is_plain && amount.is_one() && counting.all(|step| step.update == *update) => {
            Some((*counter, letters))
        }
        _ => None,
    }
}

/// Expressions that ask for the values of one solution of the constraint.
pub struct Guess {
    /// The problem's expressions, and more.
    pub expressions: Vec<Expression>,
    /// What a word must match to have at least the counts of the solution, and to have just those.
    pub demands: [Vec<ExpressionId>; 2],
}

impl Guess {
    /// There is none if the constraint has no solution with short words, or if nothing can be asked for.
    pub fn new(
        (formulas, constraint): (&Formulas, Lit),
        (alphabet, expressions): (&Alphabet, &[Expression]),
        (automata, tests): (&[&Automaton], &[Test]),
        budget: &Budget,
    ) -> Result<Option<Guess>, Error> {
        let tallies = Vec::from_iter(automata.iter().filter_map(|automaton| tally(automaton)));
        let flags = Vec::from_iter(tests.iter().filter_map(|test| Some((test.counter?, test.expression))));
        if tallies.is_empty() && flags.is_empty() {
            return Ok(None);
        }
        let (mut formulas, mut conjuncts) = (formulas.clone(), vec![constraint]);
        let ranges = tallies.iter().map(|(var, _)| (*var, LONGEST)).chain(flags.iter().map(|(var, _)| (*var, 1)));
        for (counter, most) in ranges {
            conjuncts.push(formulas.nodes.le(&Sum::default(), &counter.into()));
            conjuncts.push(formulas.nodes.le(&counter.into(), &Int::from(most).into()));
        }
        for ((small, few), (large, many)) in tallies.iter().flat_map(|a| tallies.iter().map(move |b| (a, b))) {
            if few.meet(many).as_ref() == Some(few) {
                conjuncts.push(formulas.nodes.le(&(*small).into(), &(*large).into()));
            }
        }
        let Some(solution) = point(formulas, conjuncts, Vector::new(), budget)? else { return Ok(None) };
        let value = |counter| solution.locals.get(&counter).and_then(Int::word).unwrap_or(0).unsigned_abs();

        let mut guess = Guess { expressions: expressions.to_vec(), demands: Default::default() };
        for (counter, expression) in flags {
            let demand = if value(counter) > 0 { expression } else { guess.add(Expression::Complement(expression)) };
            guess.demands.iter_mut().for_each(|demands| demands.push(demand));
        }
        for (counter, letters) in tallies {
            let other = guess.add(Expression::Letters(letters.complement(alphabet).unwrap_or_default()));
            let others = guess.add(Expression::Repeat(other, 0, None));
            let counted = guess.add(Expression::Letters(letters));
            let piece = guess.add(Expression::Concat(counted, others));
            for (kind, most) in [None, Some(value(counter))].into_iter().enumerate() {
                let pieces = guess.add(Expression::Repeat(piece, value(counter), most));
                let whole = guess.add(Expression::Concat(others, pieces));
                guess.demands[kind].push(whole);
            }
        }
        Ok(Some(guess))
    }

    fn add(&mut self, expression: Expression) -> ExpressionId {
        self.expressions.push(expression);
        ExpressionId(self.expressions.len() - 1)
    }
}
