//! What a solver may ask of a script between two commands: its assertions, its constants and its problem.

use super::script::Script;
use super::values;
use crate::model::formulas::Formulas;
use crate::model::linear::Var;
use crate::model::nodes::Lit;
use crate::model::problem::{Problem, Question};
use crate::read::assembly::assemble;
use crate::source::Source;

/// An assertion that is in force.
pub struct Asserted<'a> {
    /// A literal of [`Script::formulas`].
    pub formula: Lit,
    /// The term as it is written.
    pub text: &'a str,
    /// Its first `:named` attribute.
    pub name: Option<&'a str>,
    /// How many levels were pushed when it was made.
    pub depth: usize,
}

impl Script {
    /// The table of all formulas since the last `reset`, which only grows. Declared constants are shared in it.
    pub fn formulas(&self) -> &Formulas {
        &self.context.builder.formulas
    }

    /// The constants that are declared, in order.
    pub fn constants(&self) -> impl Iterator<Item = Var> {
        self.context.constants.iter().map(|(var, _)| *var)
    }

    /// How many levels are pushed.
    pub fn depth(&self) -> usize {
        self.context.depth()
    }

    pub fn assertion_count(&self) -> usize {
        self.context.assertions.len()
    }

    /// The assertion at `position`, counted from the oldest one that is in force.
    pub fn assertion(&self, position: usize) -> Asserted<'_> {
        let assertion = &self.context.assertions[position];
        let name = assertion.names.first().map(|name| self.syntax.name(*name));
        Asserted {
            formula: assertion.formula.lit,
            text: &self.syntax.text[assertion.written.clone()],
            name,
            depth: assertion.depth,
        }
    }

    /// Whether an assertion was refused and its level is still there. The others then say less than the script does.
    pub fn is_incomplete(&self) -> bool {
        self.context.refused.is_some()
    }

    /// The names of the strings that are declared, in order.
    pub fn strings(&self) -> impl Iterator<Item = &str> {
        self.context.strings.iter().map(|&(word, _)| &*self.context.words.names[word])
    }

    /// Whether the script has spoken of strings. Its formulas then mean what they say only in [`Script::problem_of`].
    pub fn has_strings(&self) -> bool {
        !self.context.strings.is_empty() || !self.context.words.counters.is_empty()
    }

    /// The problem of the last `check-sat`, with its assumptions, for `Question::Empty`. All constants are shared,
    /// unless there are strings: then it is a language.
    pub fn problem(&mut self) -> Problem {
        let holds = self.context.checked().lit;
        self.problem_of(vec![holds])
    }

    /// Like [`Script::problem`], for the conjunction of some literals of [`Script::formulas`].
    pub fn problem_of(&mut self, conjuncts: Vec<Lit>) -> Problem {
        let holds = self.context.builder.all(conjuncts);
        if self.context.has_strings(&[holds]) {
            let draft = self.context.draft(self.formulas().clone(), holds.into(), true);
            let problem = assemble(Question::Empty, vec![(&Source::pattern("", ""), draft)], self.context.builder.form);
            return problem.expect("a script has no letter and no automaton that could be refused");
        }
        values::set(&self.context, self.constants(), holds)
    }
}
