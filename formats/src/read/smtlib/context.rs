//! What is declared, defined and asserted, on a stack of levels.

use std::ops::Range;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::literals::characters;
use super::syntax::{Expr, Symbol, Syntax};
use super::theory::is_predefined;
use crate::model::clauses::{Application, Clause};
use crate::model::expression::ExpressionId;
use crate::model::form::Form;
use crate::model::formulas::{Formulas, Sort};
use crate::model::linear::Var;
use crate::model::nodes::Lit;
use crate::read::builder::{Builder, Formula, Text, Value};
use crate::read::draft::{Draft, Kind};
use crate::read::words::Words;
use crate::source::diagnostic::{Fault, InputError, Outcome};

/// The greatest number of levels.
const MAX_LEVELS: usize = 1_000_000;

/// For each variable that stands for an application, that application. Its predicate is a position among the definitions.
type Applications = HashMap<Var, Application>;

/// A sort of arithmetic or of strings.
#[derive(Clone, Copy)]
pub(super) enum AnySort {
    Plain(Sort),
    String,
    RegLan,
}

/// A name for a sort, which may take other sorts as arguments.
#[derive(Clone, Copy)]
pub(super) struct SortName {
    pub arity: usize,
    pub stands_for: Denotation,
}

#[derive(Clone, Copy)]
pub(super) enum Denotation {
    Known(AnySort),
    /// The argument at this position.
    Parameter(usize),
    /// A sort of `declare-sort`. It may be declared, but no constant may have it.
    Uninterpreted,
}

pub(super) enum Meaning {
    /// A constant, a named term, or a function without parameters.
    Value(Value),
    Function(Rc<Function>),
    Sort(SortName),
    /// A predicate of Horn clauses, with the sorts of its arguments.
    Predicate(Rc<[Sort]>),
}

/// A function with parameters. Its body is translated anew at each use.
pub(super) struct Function {
    pub parameters: Vec<(Symbol, AnySort)>,
    pub result: AnySort,
    pub body: Expr,
    /// How many definitions come before it. The body sees those alone.
    pub horizon: usize,
}

pub(super) struct Assertion {
    pub formula: Formula,
    pub names: Vec<Symbol>,
    pub groups: Vec<Symbol>,
    /// Where its term is in the text.
    pub written: Range<usize>,
    /// How many levels were pushed when it was made.
    pub depth: usize,
    /// The Horn clauses that it stands for, in a script of such.
    pub clauses: Vec<Clause>,
}

pub(super) struct Refusal {
    pub error: InputError,
    /// How many levels were pushed at the time.
    pub depth: usize,
}

/// The lengths of the lists of a context at some time.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    definitions: usize,
    constants: usize,
    assertions: usize,
    strings: usize,
    regular_values: usize,
}

pub(super) struct Context {
    pub builder: Builder,
    /// What `Int` stands for.
    pub integers: Sort,
    /// Whether definitions outlive their level.
    pub global_declarations: bool,
    pub definitions: Vec<(Symbol, Meaning)>,
    /// The positions of the definitions. Sorts, marked `true`, have names of their own.
    positions: HashMap<(Symbol, bool), usize>,
    /// The declared constants, each with its offset.
    pub constants: Vec<(Var, usize)>,
    /// The offset of the last declaration of each constant that there has been.
    declared_at: HashMap<Var, usize>,
    /// The positions of the definitions that come from `:named`.
    pub labels: Vec<usize>,
    pub assertions: Vec<Assertion>,
    /// The assumptions of the last check, if the assertions have not changed since.
    pub assumptions: Vec<Formula>,
    /// The first assertion that was refused, while its level is there.
    pub refused: Option<Refusal>,
    /// This is set in a script of Horn clauses.
    pub horn: Option<Applications>,
    pub words: Words,
    /// The declared strings, each with its number among the words and its offset.
    pub strings: Vec<(usize, usize)>,
    /// The values that assertions have given to `RegLan` constants.
    pub regular_values: Vec<(usize, ExpressionId)>,
    /// The equations among the conjuncts of the assertion that is being read.
    pub conjuncts: Vec<Expr>,
    /// Whether the question is about the language of one string.
    pub has_one_word: bool,
    levels: Vec<Mark>,
}

impl Context {
    pub fn new(integers: Sort, form: Form, input_bytes: usize) -> Context {
        Context {
            builder: Builder::new(form, input_bytes),
            integers,
            global_declarations: false,
            definitions: Vec::new(),
            positions: HashMap::default(),
            constants: Vec::new(),
            declared_at: HashMap::default(),
            labels: Vec::new(),
            assertions: Vec::new(),
            assumptions: Vec::new(),
            refused: None,
            horn: None,
            words: Words::default(),
            strings: Vec::new(),
            regular_values: Vec::new(),
            conjuncts: Vec::new(),
            has_one_word: false,
            levels: Vec::new(),
        }
    }

    /// The meaning of a symbol in a term, if it is among the first `horizon` definitions.
    pub fn meaning(&self, symbol: Symbol, horizon: usize) -> Option<&Meaning> {
        self.position(symbol, horizon).map(|position| &self.definitions[position].1)
    }

    pub fn position(&self, symbol: Symbol, horizon: usize) -> Option<usize> {
        self.positions.get(&(symbol, false)).copied().filter(|&position| position < horizon)
    }

    pub fn define(&mut self, syntax: &Syntax, name: Expr, meaning: Meaning) -> Outcome<()> {
        let symbol = syntax.symbol(name)?;
        let key = (symbol, matches!(meaning, Meaning::Sort(_)));
        if matches!(meaning, Meaning::Value(_) | Meaning::Predicate(_)) && is_predefined(syntax.name(symbol)) {
            return Err(syntax.blame(name, "is a symbol of the theory", "choose another name"));
        }
        if self.positions.contains_key(&key) {
            return Err(syntax.blame(name, "is declared already", "choose another name"));
        }
        self.positions.insert(key, self.definitions.len());
        self.definitions.push((symbol, meaning));
        Ok(())
    }

    pub fn sort_name(&self, symbol: Symbol) -> Option<SortName> {
        let Meaning::Sort(name) = self.definitions[*self.positions.get(&(symbol, true))?].1 else { return None };
        Some(name)
    }

    pub fn declare(&mut self, syntax: &Syntax, name: Expr, sort: Expr) -> Outcome<()> {
        let sort = match self.any_sort(syntax, sort)? {
            AnySort::Plain(sort) => sort,
            AnySort::RegLan => {
                return self.define(syntax, name, Meaning::Value(Value::Text(Text::Named(syntax.at(name)))));
            }
            AnySort::String => {
                let word = self.words.declare(syntax.name(syntax.symbol(name)?));
                self.strings.push((word, syntax.at(name)));
                return self.define(syntax, name, Meaning::Value(Value::Text(Text::Word(word))));
            }
        };
        let var = self.builder.declare(syntax.name(syntax.symbol(name)?), sort);
        let value = self.builder.variable(var);
        self.define(syntax, name, Meaning::Value(value))?;
        self.constants.push((var, syntax.at(name)));
        self.declared_at.insert(var, syntax.at(name));
        Ok(())
    }

    /// The value of the `RegLan` constant that is declared at the offset `name`, if it has one yet.
    pub fn regular_value(&self, name: usize) -> Option<ExpressionId> {
        self.regular_values.iter().rfind(|(other, _)| *other == name).map(|(_, value)| *value)
    }

    /// Whether a string is declared, or `formulas` speak of one.
    pub fn has_strings(&self, formulas: &[Lit]) -> bool {
        let mentions = || {
            let mentioned = self.builder.formulas.support(formulas).vars;
            self.words.counters.values().any(|counter| mentioned.binary_search(counter).is_ok())
        };
        !self.strings.is_empty() || (!self.words.counters.is_empty() && mentions())
    }

    /// The side that `holds` describes: a language if there are strings, and else a set.
    pub fn draft(&self, formulas: Formulas, holds: Formula, is_language: bool) -> Draft {
        let draft = Draft::new(Kind::Script, 0, formulas, self.constants.clone(), holds);
        if !is_language {
            return draft;
        }
        let words = Words { characters: Some(characters()), ..self.words.clone() };
        Draft { kind: Kind::Text, words, strings: self.strings.iter().map(|(word, _)| *word).collect(), ..draft }
    }

    /// The conjunction of the assertions that `chosen` accepts.
    pub fn conjunction(&mut self, chosen: impl Fn(&Assertion) -> bool) -> Formula {
        let formulas = self.assertions.iter().filter(|assertion| chosen(assertion));
        self.builder.and(&formulas.map(|assertion| assertion.formula).collect::<Vec<_>>())
    }

    /// What the last check asked about: the assertions and its assumptions.
    pub fn checked(&mut self) -> Formula {
        let conjuncts = [&[self.conjunction(|_| true)], &self.assumptions[..]].concat();
        self.builder.and(&conjuncts)
    }

    pub fn depth(&self) -> usize {
        self.levels.len()
    }

    /// Takes note that something which could have made the assertions unsatisfiable was refused.
    pub fn lose_assertion(&mut self, error: &InputError) {
        self.refused.get_or_insert_with(|| Refusal { error: error.clone(), depth: self.levels.len() });
    }

    /// The constants among `vars`, in the order of their declarations. The others take no time.
    pub fn constants_among(&self, vars: impl IntoIterator<Item = Var>) -> Vec<Var> {
        let mut constants = Vec::from_iter(vars.into_iter().filter(|var| self.declared_at.contains_key(var)));
        constants.sort_unstable_by_key(|var| self.declared_at[var]);
        constants
    }

    pub fn constant_names(&self) -> HashSet<String> {
        self.constants.iter().map(|(var, _)| self.builder.formulas.variables.name(*var).to_owned()).collect()
    }

    pub fn mark(&self) -> Mark {
        Mark {
            definitions: self.definitions.len(),
            constants: self.constants.len(),
            assertions: self.assertions.len(),
            strings: self.strings.len(),
            regular_values: self.regular_values.len(),
        }
    }

    /// Drops all that came after `mark`.
    pub fn undo(&mut self, mark: Mark) {
        for (symbol, meaning) in self.definitions.drain(mark.definitions..) {
            self.positions.remove(&(symbol, matches!(meaning, Meaning::Sort(_))));
        }
        self.labels.truncate(self.labels.partition_point(|&position| position < mark.definitions));
        self.constants.truncate(mark.constants);
        self.assertions.truncate(mark.assertions);
        self.strings.truncate(mark.strings);
        self.regular_values.truncate(mark.regular_values);
    }

    pub fn push(&mut self, count: usize, at: usize) -> Outcome<()> {
        if count > MAX_LEVELS - self.levels.len() {
            return Err(Fault::new(at, format!("this `push` exceeds the limit of {MAX_LEVELS} levels"), ""));
        }
        self.builder.spend(count as u64).map_err(|flaw| flaw.of("push", at))?;
        self.levels.resize(self.levels.len() + count, self.mark());
        Ok(())
    }

    pub fn pop(&mut self, count: usize, at: usize) -> Outcome<()> {
        let depth = self.levels.len();
        let too_many = || Fault::new(at, format!("this `pop` takes more than the {depth} pushed levels"), "");
        let kept = depth.checked_sub(count).ok_or_else(too_many)?;
        if let Some(&mark) = self.levels.get(kept) {
            self.leave(kept, mark);
        }
        Ok(())
    }

    pub fn reset_assertions(&mut self) {
        self.leave(0, Mark::default());
        self.refused = None;
    }

    fn leave(&mut self, kept_levels: usize, mark: Mark) {
        self.levels.truncate(kept_levels);
        self.assumptions.clear();
        self.refused.take_if(|refusal| refusal.depth > kept_levels);
        let global = Mark { assertions: mark.assertions, regular_values: mark.regular_values, ..self.mark() };
        self.undo(if self.global_declarations { global } else { mark });
    }
}
