//! The interpreter of commands.

use super::context::{Context, Meaning};
use super::request::{self, Dialect, REQUESTS};
use super::syntax::{Expr, Kind, Syntax};
use crate::model::evaluate::Valuation;
use crate::model::formulas::{Formulas, Sort, Variable};
use crate::model::nodes::Lit;
use crate::model::problem::{Problem, Set, Subject};
use crate::read::builder::{Formula, Value};
use crate::read::linker::{Images, Linker};
use crate::source::diagnostic::{Fault, InputError, Locator, Outcome, Warning};
use crate::{Int, Reading};

/// A command that has been carried out, with what a response to it needs.
///
/// Keywords keep their colon, and values are as they are written.
#[derive(Debug)]
pub enum Command {
    SetLogic(String),
    SetOption(String, String),
    GetOption(String),
    SetInfo(String, String),
    GetInfo(String),
    /// A declaration or a definition.
    Declare,
    Assert,
    Push,
    Pop,
    Reset,
    ResetAssertions,
    /// The problem for `Question::Empty`, with any assumptions. All declared constants are shared.
    CheckSat(Problem),
    GetModel,
    GetValue(Terms),
    /// The problem for `Question::Separate`.
    Interpolate(Dialect, Problem),
    /// The string with its quotes.
    Echo(String),
    Exit,
    /// A command that changes nothing and is not supported, such as `get-proof`.
    Unsupported(String),
}

/// The terms of a `get-value`.
#[derive(Debug)]
pub struct Terms {
    formulas: Formulas,
    terms: Vec<(String, Value)>,
}

impl Terms {
    /// Each term as it is written, with its value in SMT-LIB. `model` gives the value of a constant by
    /// name; a Bool is true if that is positive.
    pub fn evaluate(&self, mut model: impl FnMut(&str) -> Int) -> Vec<(&str, String)> {
        let name = |var| self.formulas.variables[var].declaration().map_or("", |(name, _)| name);
        let valuation = Valuation::new(&self.formulas, |var| model(name(var)));
        let text = |value: &Value| match value {
            Value::Number(sum) => crate::write::numeral(&valuation.sum(sum)),
            Value::Formula(formula) => valuation.holds(formula.lit).to_string(),
        };
        self.terms.iter().map(|(term, value)| (term.as_str(), text(value))).collect()
    }
}

/// An SMT-LIB script that is carried out as its text arrives.
///
/// ```
/// use sepcert_formats::Reading;
/// use sepcert_formats::read::smtlib::{Command, Script};
///
/// let mut script = Script::new("<stdin>", &Reading::default());
/// script.feed("(declare-const x Int) (assert (> x");
/// assert!(matches!(script.next_command(), Some(Ok(Command::Declare))));
/// assert!(script.next_command().is_none());
/// script.feed(" y)) (check-sat)");
/// assert!(matches!(script.next_command(), Some(Err(_))));
/// assert!(matches!(script.next_command(), Some(Ok(Command::CheckSat(_)))));
/// ```
pub struct Script {
    name: String,
    reading: Reading,
    locator: Locator,
    pub(super) syntax: Syntax,
    pub(super) context: Context,
    pub(super) warnings: Vec<Fault>,
}

impl Script {
    /// A script that messages call `name`. [`Reading::only`] applies to its interpolation requests.
    pub fn new(name: &str, reading: &Reading) -> Script {
        let context = Context::new(if reading.over_nat { Sort::Nat } else { Sort::Int }, 0);
        let (name, reading) = (name.to_owned(), reading.clone());
        Script { name, reading, locator: Locator::default(), syntax: Syntax::default(), context, warnings: Vec::new() }
    }

    /// Adds text, which may end anywhere.
    pub fn feed(&mut self, text: &str) {
        let text = if self.syntax.text.is_empty() { text.trim_start_matches('\u{FEFF}') } else { text };
        self.syntax.text.push_str(text);
        self.context.builder.allow(text.len());
    }

    /// Says that no more text will come, so that an unfinished command is an error.
    pub fn finish(&mut self) {
        self.syntax.complete = true;
    }

    /// Carries out the next command, if all of it has arrived. One that fails has no effect.
    pub fn next_command(&mut self) -> Option<Result<Command, InputError>> {
        let mut command = match self.syntax.command()?.and_then(|command| self.perform(command)) {
            Ok(command) => command,
            Err(fault) => return Some(Err(InputError(self.locator.locate(fault, &self.name, &self.syntax.text)))),
        };
        if let Command::Interpolate(_, problem) = &mut command
            && let Err(error) = self.reading.mark_parameters(problem, &self.context.constant_names(), &self.name)
        {
            return Some(Err(error));
        }
        Some(Ok(command))
    }

    /// The warnings since the last call.
    pub fn take_warnings(&mut self) -> Vec<Warning> {
        self.warnings
            .drain(..)
            .map(|fault| Warning(self.locator.locate(fault, &self.name, &self.syntax.text)))
            .collect()
    }

    pub(super) fn perform(&mut self, command: Expr) -> Outcome<Command> {
        let mark = self.context.mark();
        let outcome = self.interpret(command);
        if outcome.is_err() {
            self.context.undo(mark);
            self.context.builder.recover();
        }
        if self.syntax.head(command) != "define-fun" {
            self.syntax.forget(command);
        }
        outcome
    }

    fn interpret(&mut self, command: Expr) -> Outcome<Command> {
        let (syntax, context) = (&self.syntax, &mut self.context);
        let (head, at) = (syntax.head(command), syntax.at(command));
        let arguments: Vec<Expr> = syntax.parts(command).skip(1).collect();
        let text = |expr| syntax.text(expr).to_owned();
        let is_keyword = |expr| syntax.kind(expr) == Kind::Keyword;
        Ok(match (head, &arguments[..]) {
            ("assert", &[term]) => context.assert(syntax, term).map(|()| Command::Assert)?,
            ("declare-const", &[name, sort]) => context.declare(syntax, name, sort).map(|()| Command::Declare)?,
            ("declare-fun", &[name, parameters, sort]) => {
                if !syntax.list(parameters, "a list of sorts")?.is_empty() {
                    let help = "only constants can be declared; `define-fun` may have parameters";
                    return Err(syntax.blame(name, "is an uninterpreted function", help));
                }
                context.declare(syntax, name, sort).map(|()| Command::Declare)?
            }
            ("define-fun", &[name, parameters, sort, body]) => {
                let parameters = context.sorted_names(syntax, parameters)?;
                context.define_function(syntax, name, parameters, [sort, body]).map(|()| Command::Declare)?
            }
            ("define-const", &[name, sort, body]) => {
                context.define_function(syntax, name, Vec::new(), [sort, body]).map(|()| Command::Declare)?
            }
            ("define-sort", &[name, parameters, sort]) if syntax.list(parameters, "`()`")?.is_empty() => {
                let sort = context.sort(syntax, sort)?;
                context.define(syntax, name, Meaning::Sort(sort)).map(|()| Command::Declare)?
            }
            ("push", [] | [_]) => context.push(levels(syntax, &arguments)?, at).map(|()| Command::Push)?,
            ("pop", [] | [_]) => context.pop(levels(syntax, &arguments)?, at).map(|()| Command::Pop)?,
            ("reset", []) => {
                *context = Context::new(context.integers, syntax.text.len() - at);
                Command::Reset
            }
            ("reset-assertions", []) => {
                context.reset_assertions();
                Command::ResetAssertions
            }
            ("check-sat" | "check-sat-assuming", _) => {
                let holds = self.checked(command)?.lit;
                let (formulas, images) = link(&self.context, &[holds]);
                let subject = Subject::Sets(Set::sequence([("set".to_owned(), images.lit(holds))]));
                Command::CheckSat(Problem { formulas: formulas.into(), parameters: Vec::new(), subject })
            }
            ("get-model", []) => Command::GetModel,
            ("get-value", &[terms]) => Command::GetValue(values(syntax, context, terms)?),
            _ if REQUESTS.contains(&head) => {
                let (dialect, problem) = request::read(syntax, context, command, &mut self.warnings)?;
                Command::Interpolate(dialect, problem)
            }
            ("set-logic", &[logic]) => Command::SetLogic(text(logic)),
            ("set-option" | "set-info", &[key, ref value @ ..]) if is_keyword(key) && value.len() <= 1 => {
                let value = value.first().map_or_else(String::new, |value| text(*value));
                if head == "set-info" {
                    return Ok(Command::SetInfo(text(key), value));
                }
                if let ":global-declarations" | ":global-decls" = syntax.text(key) {
                    context.global_declarations = value == "true";
                }
                Command::SetOption(text(key), value)
            }
            ("get-option", &[key]) if is_keyword(key) => Command::GetOption(text(key)),
            ("get-info", &[key]) if is_keyword(key) => Command::GetInfo(text(key)),
            ("echo", &[string]) if syntax.kind(string) == Kind::String => Command::Echo(text(string)),
            ("exit", []) => Command::Exit,
            _ => match FORMS.iter().find(|form| form.split([' ', ')']).next() == Some(head)) {
                Some(form) => return Err(syntax.unexpected(command, &format!("`({form}`"))),
                None if is_query(head) => Command::Unsupported(head.to_owned()),
                None => {
                    let name = syntax.parts(command).next().unwrap_or(command);
                    let help = "only Int and Bool constants, definitions and assertions make up a problem";
                    return Err(syntax.blame(name, "is not a supported command", help));
                }
            },
        })
    }

    /// What a `check-sat` or a `check-sat-assuming` asks about.
    pub(super) fn checked(&mut self, command: Expr) -> Outcome<Formula> {
        let (syntax, context) = (&self.syntax, &mut self.context);
        let mut conjuncts = vec![context.conjunction(|_| true)];
        if syntax.head(command) == "check-sat" {
            syntax.tuple::<1>(command, "`(check-sat)`")?;
        } else {
            let [_, assumptions] = syntax.tuple(command, "`(check-sat-assuming (term ...))`")?;
            for assumption in syntax.list(assumptions, "a list of assumptions")? {
                conjuncts.push(context.formula(syntax, assumption)?);
            }
        }
        Ok(context.builder.and(&conjuncts))
    }
}

/// The forms of the commands, after the opening parenthesis.
const FORMS: [&str; 19] = [
    "assert term)",
    "declare-const name sort)",
    "declare-fun name () sort)",
    "define-fun name ((name sort) ...) sort term)",
    "define-const name sort term)",
    "define-sort name () sort)",
    "push numeral)",
    "pop numeral)",
    "reset)",
    "reset-assertions)",
    "get-model)",
    "get-value (term ...))",
    "set-logic name)",
    "set-option :keyword value)",
    "set-info :keyword value)",
    "get-option :keyword)",
    "get-info :keyword)",
    "echo \"string\")",
    "exit)",
];

/// Whether a command of this name only asks for something, so that skipping it changes no problem.
pub(super) fn is_query(head: &str) -> bool {
    head.starts_with("get-") || matches!(head, "simplify" | "eval")
}

fn levels(syntax: &Syntax, arguments: &[Expr]) -> Outcome<usize> {
    match *arguments {
        [count] if syntax.kind(count) == Kind::Numeral => Ok(syntax.text(count).parse().unwrap_or(usize::MAX)),
        [other] => Err(syntax.unexpected(other, "a number of levels")),
        _ => Ok(1),
    }
}

/// A table of all constants, which are shared, and of what `roots` mention.
fn link(context: &Context, roots: &[Lit]) -> (Formulas, Images) {
    let (mut linker, mut images) = (Linker::default(), Images::default());
    for &(var, _) in &context.constants {
        let constant = context.builder.formulas.variables[var].clone();
        images.vars.insert(var, linker.formulas.variables.intern(constant));
    }
    linker.link(&context.builder.formulas, roots, &mut images);
    (linker.formulas, images)
}

fn values(syntax: &Syntax, context: &mut Context, list: Expr) -> Outcome<Terms> {
    let (mut terms, mut roots) = (Vec::new(), Vec::new());
    for term in syntax.list(list, "a list of terms")? {
        let value = super::term::translate(syntax, context, term)?.collected();
        let formulas = &mut context.builder.formulas;
        let root = match &value {
            Value::Formula(formula) => formula.exact,
            // Any atom on the sum has its variables.
            Value::Number(sum) => formulas.nodes.at_most(sum.terms.clone(), Int::ZERO),
        };
        if formulas.support(&[root]).vars.iter().any(|&var| matches!(formulas.variables[var], Variable::Exists(..))) {
            return Err(syntax.blame(term, "has a quantifier", "ask for terms without one"));
        }
        roots.push(root);
        terms.push((syntax.text(term).to_owned(), value));
    }
    let (formulas, images) = link(context, &roots);
    for (_, value) in &mut terms {
        match value {
            Value::Formula(formula) => *formula = images.lit(formula.exact).into(),
            Value::Number(sum) => *sum = images.sum(sum),
        }
    }
    Ok(Terms { formulas, terms })
}
