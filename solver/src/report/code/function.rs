//! What an exported function takes and computes, whatever its language.

use std::sync::Arc;

use indexmap::IndexSet;
use sepcert_formats::model::answer::Certificate;
use sepcert_formats::model::formulas::{Formulas, Sort, Variable};
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::problem::Subject;
use sepcert_formats::{Answer, Question, Verdict};

use super::table::Table;
use crate::report::dfa::{ExplicitDfa, products};
use crate::report::error::ReportError;
use crate::report::wording::side_names;

/// Some formulas, and the way in which the arguments choose the one that gives the result.
pub struct Function {
    /// A sentence on what it returns, with no text from the problem.
    pub meaning: &'static str,
    /// The named variables that it takes.
    pub variables: IndexSet<Variable>,
    pub formulas: Arc<Formulas>,
    pub cases: Vec<Lit>,
    pub selector: Selector,
}

pub enum Selector {
    /// There is one case.
    Only,
    /// The first argument is the position of the case. These are the sides or predicates that the cases belong to.
    Index(Vec<String>),
    /// The first argument is a word, and the state in which it ends has the case. Without variables, that is `true`.
    Dfa(Table),
}

impl Function {
    pub fn of(answer: &Answer) -> Result<Function, ReportError> {
        let declared = &answer.problem.formulas.variables;
        let variables = declared.iter().map(|(_, variable)| variable).filter(|own| own.is_shared()).cloned().collect();
        if let Some((formulas, lit)) = answer.eliminated() {
            let meaning = "True exactly on the set.";
            return Ok(Function { meaning, variables, formulas, cases: vec![lit], selector: Selector::Only });
        }
        if let (Certificate::Invariant(invariant), Subject::Clauses(system)) =
            (&answer.certificate, &answer.problem.subject)
        {
            let parameters = system.predicates.iter().flat_map(|predicate| &predicate.parameters);
            return Ok(Function {
                meaning: "An invariant: true on every state that can be reached, and false on the bad ones.",
                variables: parameters.map(|&var| declared[var].clone()).collect(),
                formulas: Arc::new(invariant.formulas.clone()),
                cases: invariant.holds.clone(),
                selector: Selector::among(system.predicates.iter().map(|predicate| predicate.name.clone()).collect()),
            });
        }
        let separator = answer.separator().ok_or_else(|| missing(answer))?;
        let (cases, selector) = match ExplicitDfa::of(answer) {
            Some(explicit) => {
                let products = products(explicit.dfa);
                let table = Table::new(&explicit, &products);
                (Vec::from_iter(products.into_iter().map(|(target, _)| target)), Selector::Dfa(table))
            }
            None => {
                let cases = separator.shape.interpolants().unwrap_or_default().to_vec();
                let selector = Selector::among(side_names(answer).into_iter().take(cases.len()).collect());
                (cases, selector)
            }
        };
        let meaning = match (answer.question, &selector) {
            (Question::Decompose, _) => "True exactly on the set.",
            (Question::Regular, _) => "True exactly on the language.",
            (_, Selector::Index(_)) => "The interpolant of a side: true on it with its descendants, false on the rest.",
            _ => "True on all of the left side, and false on all of the right side.",
        };
        Ok(Function { meaning, variables, formulas: Arc::new(separator.formulas.clone()), cases, selector })
    }

    pub fn parameters(&self) -> impl Iterator<Item = (&str, Sort)> {
        self.variables.iter().filter_map(Variable::declaration)
    }
}

impl Selector {
    fn among(names: Vec<String>) -> Selector {
        if names.len() == 1 { Selector::Only } else { Selector::Index(names) }
    }
}

/// Why `answer` has nothing to export, and what to run.
fn missing(answer: &Answer) -> ReportError {
    let help = match (answer.verdict, &answer.problem.subject) {
        (Verdict::Separable, _) => "run `sepcert separate` again with `--explicit` and `-o`",
        (Verdict::Decomposable, _) => "run `sepcert decompose` again with `--explicit` and `-o`",
        (Verdict::Regular, _) => "run `sepcert regular` again with `--explicit` and `-o`",
        (Verdict::Inseparable, Subject::Sets(_)) => {
            "if the sets have no common point, `sepcert separate --explicit --relational` gives an interpolant"
        }
        _ => "there is none to be had; `sepcert explain` says what the verdict means",
    };
    ReportError::Unavailable { cause: format!("this result, `{}`, holds no explicit separator", answer.verdict), help }
}
