//! The terms of `get-value` and `get-assignment`, ready to be evaluated in a model, and the term of `get-qe`.

use super::context::{Context, Meaning};
use super::literals::literal;
use super::spelling::{numeral, symbol};
use super::syntax::{Expr, Syntax};
use crate::model::automaton::Letter;
use crate::model::derivatives::TooLarge;
use crate::model::evaluate::Valuation;
use crate::model::formulas::{Formulas, Variable};
use crate::model::int::Int;
use crate::model::linear::Var;
use crate::model::nodes::Lit;
use crate::model::problem::{Problem, Set, Subject};
use crate::read::builder::{Text, Value};
use crate::read::linker::{Images, Linker};
use crate::read::words::{Observation, Words};
use crate::source::diagnostic::Outcome;
use foldhash::HashMap;

/// The terms of a `get-value`, or the named formulas of a `get-assignment`.
#[derive(Debug)]
pub struct Terms {
    formulas: Formulas,
    terms: Vec<(String, Value)>,
    /// The constants that they mention, in the table of the script.
    pub constants: Vec<Var>,
    words: Words,
    /// What the counters among the variables say of which word.
    observed: Vec<(Var, usize, Observation)>,
}

impl Terms {
    /// Each term as it is written, with its value in SMT-LIB. `model` gives the value of a constant by
    /// name; a Bool is true if that is positive. `strings` does the same for a `String` constant.
    pub fn evaluate<'a>(
        &self,
        mut model: impl FnMut(&str) -> Int,
        strings: impl Fn(&str) -> &'a [Letter],
    ) -> Result<Vec<(&str, String)>, TooLarge> {
        let Words { names, constants, .. } = &self.words;
        let letters = |word: usize| constants.get(&word).map_or_else(|| strings(&names[word]), |(letters, _)| letters);
        let observe =
            |(var, word, what): &(Var, usize, Observation)| Ok((*var, self.words.observe(what, letters(*word))?));
        let counters = self.observed.iter().map(observe).collect::<Result<HashMap<_, _>, _>>()?;
        let named = |var| counters.get(&var).cloned().unwrap_or_else(|| model(self.formulas.variables.name(var)));
        let valuation = Valuation::new(&self.formulas, named);
        let text = |term: &String, value: &Value| match value {
            Value::Number(sum) => numeral(&valuation.sum(sum)),
            Value::Formula(formula) => valuation.holds(formula.lit).to_string(),
            Value::Text(Text::Constant(letters)) => literal(letters),
            Value::Text(Text::Word(word)) => literal(letters(*word)),
            // A regular expression is its own value.
            Value::Text(Text::Pattern(_) | Text::Named(_)) => term.clone(),
        };
        Ok(self.terms.iter().map(|(term, value)| (term.as_str(), text(term, value))).collect())
    }

    /// `terms` over a table of their own, or the text of one that has a quantifier.
    fn new(mut terms: Vec<(String, Value)>, context: &mut Context) -> Result<Terms, String> {
        let (formulas, mut roots) = (&mut context.builder.formulas, Vec::new());
        for (text, value) in &terms {
            let root = match value {
                Value::Formula(formula) => formula.exact,
                Value::Text(_) => Lit::TRUE,
                // Any atom on the sum has its variables.
                Value::Number(sum) => formulas.nodes.at_most(sum.terms.clone(), Int::ZERO),
            };
            if formulas.support(&[root]).vars.iter().any(|&var| matches!(formulas.variables[var], Variable::Exists(..)))
            {
                return Err(text.clone());
            }
            roots.push(root);
        }
        let constants = context.constants_among(context.builder.formulas.support(&roots).vars);
        let (formulas, images) = link(context, constants.iter().copied(), &roots);
        for (_, value) in &mut terms {
            match value {
                Value::Formula(formula) => *formula = images.lit(formula.exact).into(),
                Value::Number(sum) => *sum = images.sum(sum),
                Value::Text(_) => {}
            }
        }
        let counters = context.words.counters.iter();
        let observed = counters.filter_map(|((word, what), var)| Some((*images.vars.get(var)?, *word, what.clone())));
        Ok(Terms { formulas, terms, constants, observed: observed.collect(), words: context.words.clone() })
    }
}

/// The terms in `list`.
pub(super) fn values(syntax: &Syntax, context: &mut Context, list: Expr) -> Outcome<Terms> {
    let written = syntax.list(list, "a list of terms")?;
    let translated =
        |&term: &Expr| Ok((syntax.text(term).to_owned(), super::term::translate(syntax, context, term)?.collected()));
    let terms = written.iter().map(translated).collect::<Outcome<_>>()?;
    Terms::new(terms, context).map_err(|text| {
        let term = written.iter().find(|term| syntax.text(**term) == text).unwrap_or(&list);
        syntax.blame(*term, "has a quantifier", "ask for terms without one")
    })
}

/// All formulas that have a name. One that is asserted is true in any model, even if it has a quantifier.
pub(super) fn assignment(syntax: &Syntax, context: &mut Context, command: Expr) -> Outcome<Terms> {
    let asserted =
        foldhash::HashSet::from_iter(context.assertions.iter().flat_map(|assertion| assertion.names.clone()));
    let mut terms = Vec::new();
    for (name, meaning) in context.labels.iter().map(|&position| &context.definitions[position]) {
        if let Meaning::Value(value @ Value::Formula(_)) = meaning {
            let value = if asserted.contains(name) { Value::Formula(Lit::TRUE.into()) } else { value.clone() };
            terms.push((symbol(syntax.name(*name)), value));
        }
    }
    Terms::new(terms, context).map_err(|name| {
        syntax.blame(command, "cannot evaluate a quantifier", &format!("the formula named {name} has one"))
    })
}

/// The problem for `Question::Eliminate` of the formula `term`.
pub(super) fn elimination(syntax: &Syntax, context: &mut Context, term: Expr) -> Outcome<Problem> {
    let holds = context.formula(syntax, term)?.exact;
    let mentioned = context.builder.formulas.support(&[holds]).vars;
    if context.words.counters.values().any(|counter| mentioned.contains(counter)) {
        return Err(syntax.blame(term, "speaks of strings", "quantifiers are eliminated from arithmetic only"));
    }
    Ok(set(context, context.constants_among(mentioned), holds))
}

/// The problem whose one set is `holds`, over the `constants`.
pub(super) fn set(context: &Context, constants: impl IntoIterator<Item = Var>, holds: Lit) -> Problem {
    let (formulas, images) = link(context, constants, &[holds]);
    let subject = Subject::Sets(Set::sequence([("set".to_owned(), images.lit(holds))]));
    Problem { formulas: formulas.into(), parameters: Vec::new(), subject }
}

/// A table of the `constants`, which are shared, and of what `roots` mention. That includes no other constant.
fn link(context: &Context, constants: impl IntoIterator<Item = Var>, roots: &[Lit]) -> (Formulas, Images) {
    let mut linker = Linker::default();
    let mut images = Images::default();
    for var in constants {
        let constant = context.builder.formulas.variables[var].clone();
        images.vars.insert(var, linker.formulas.variables.intern(constant));
    }
    linker.link(&context.builder.formulas, roots, &mut images);
    (linker.formulas, images)
}
