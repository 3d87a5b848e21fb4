//! What formulas may say of words: that one matches an expression, how long it is, and how many letters of a class it has.

use std::sync::Arc;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexMap;
use num_bigint::BigInt;

use super::expressions::Expressions;
use crate::Int;
use crate::model::automaton::{Alphabet, Label, Letter};
use crate::model::derivatives::{Derivatives, TooLarge};
use crate::model::expression::{Expression, ExpressionId};
use crate::model::formulas::Sort;
use crate::model::linear::Var;
use crate::model::unfolding::matches;
use crate::read::builder::{Builder, Flaw, Formula, Operator};

/// A repeat of one class with a greater bound than this is read as a bound on the length, which costs only its digits.
const LONGEST_REPEAT: u64 = 1_000;

/// What a counter stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Observation {
    /// 1 if the word matches, and else 0. The expression does not match the empty word.
    Match(ExpressionId),
    Length,
    Count(Label),
}

/// The expressions of one side, and the counters that its formulas have for its words.
#[derive(Clone, Debug, Default)]
pub(crate) struct Words {
    pub expressions: Expressions,
    /// The characters that the words are made of, unless those are named letters.
    pub characters: Option<Label>,
    /// The names of the words. That of a side in RON is word 0, and has none.
    pub names: Vec<String>,
    /// The words that stand for a constant, each with that and the expression that matches just it.
    pub constants: HashMap<usize, (Arc<[Letter]>, ExpressionId)>,
    pub counters: IndexMap<(usize, Observation), Var, RandomState>,
}

impl Words {
    /// A new word.
    pub fn declare(&mut self, name: &str) -> usize {
        self.names.push(name.to_owned());
        self.names.len() - 1
    }

    /// The counter of an observation. If it is new, it is called `name`, after the name of its word.
    pub fn counter(&mut self, builder: &mut Builder, key: (usize, Observation), name: &str) -> Result<Var, Flaw> {
        if let Some(&counter) = self.counters.get(&key) {
            return Ok(counter);
        }
        let name = self.names.get(key.0).map_or_else(|| name.to_owned(), |word| format!("{word}_{name}"));
        let counter = builder.bind(&name, Sort::Int)?;
        self.counters.insert(key, counter);
        Ok(counter)
    }

    pub fn length(&mut self, builder: &mut Builder, word: usize) -> Result<Var, Flaw> {
        self.counter(builder, (word, Observation::Length), "length")
    }

    /// The formula that `word` matches `expression`.
    pub fn matches(&mut self, builder: &mut Builder, word: usize, expression: ExpressionId) -> Result<Formula, Flaw> {
        if let &Expression::Repeat(part, least, most) = self.expressions.get(expression)
            && matches!(self.expressions.get(part), Expression::Letters(_))
            && most.unwrap_or(least) > LONGEST_REPEAT
        {
            let any_number = self.expressions.add(Expression::Repeat(part, 0, None));
            let mut conjuncts = vec![self.matches(builder, word, any_number)?];
            let length = self.length(builder, word)?.into();
            for (operator, bound) in [(Operator::AtLeast, (least > 0).then_some(least)), (Operator::AtMost, most)] {
                let Some(bound) = bound.map(|bound| Int::from(BigInt::from(bound))) else { continue };
                conjuncts.push(builder.compare(operator, &length, &bound.into())?.into());
            }
            return Ok(builder.and(&conjuncts));
        }
        let negated = self.expressions.matches_empty(expression);
        let counted = if negated { self.expressions.complement(expression) } else { expression };
        let counter = self.counter(builder, (word, Observation::Match(counted)), "matches")?;
        Ok(builder.formulas.nodes.flag(counter).negated_if(negated).into())
    }

    /// What the counter of `observation` is for the word `letters`.
    pub fn observe(&self, observation: &Observation, letters: &[Letter]) -> Result<Int, TooLarge> {
        Ok(Int::from(match observation {
            Observation::Length => letters.len() as i64,
            Observation::Count(label) => letters.iter().filter(|&&letter| label.contains(letter)).count() as i64,
            Observation::Match(expression) => {
                let mut own = Expressions::default();
                let root = self.expressions.copy_to(&[*expression], &mut own, Label::clone)[0];
                let list = own.into_list();
                let derivatives = &mut Derivatives::new(&Alphabet::Text, &list, &[])?;
                let start = derivatives.start(root)?;
                matches(derivatives, start, letters)?.into()
            }
        }))
    }
}
