//! The interpreter of commands.

use super::context::{Context, Denotation, Meaning, SortName};
use super::request::{self, Dialect, REQUESTS};
use super::syntax::{Expr, Kind, Syntax};
use super::values::{self, Terms};
use crate::Reading;
use crate::model::formulas::Sort;
use crate::model::nodes::Lit;
use crate::model::problem::Problem;
use crate::source::diagnostic::{Fault, InputError, Locator, Outcome, Warning};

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
    /// A `check-sat`, with its assumptions if it has any.
    CheckSat(Vec<Assumption>),
    /// A `check-sat` on Horn clauses, or z3's `query`, with the problem for `Question::Invariant`. The answer `sat`
    /// means safe to the first and unsafe to the second.
    CheckClauses {
        problem: Problem,
        is_query: bool,
    },
    GetAssertions,
    GetModel,
    /// A `get-value`, or a `get-assignment` with its named formulas.
    GetValue(Box<Terms>),
    /// A `get-qe`, with the problem for `Question::Eliminate`.
    Eliminate(Problem),
    GetUnsatAssumptions,
    GetUnsatCore,
    /// The problem for `Question::Separate`.
    Interpolate(Dialect, Problem),
    /// The string with its quotes.
    Echo(String),
    Exit,
    /// A command that changes nothing and is not supported, such as `get-proof`.
    Unsupported(String),
}

/// A term of a `check-sat-assuming`.
#[derive(Clone, Debug)]
pub struct Assumption {
    /// A literal of [`Script::formulas`].
    pub formula: Lit,
    /// The term as it is written.
    pub text: String,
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
    /// Whether the script may turn out to be one of Horn clauses.
    pub(super) allows_horn: bool,
    pub(super) syntax: Syntax,
    pub(super) context: Context,
    pub(super) warnings: Vec<Fault>,
}

impl Script {
    /// A script that messages call `name`. [`Reading::only`] applies to its interpolation requests.
    pub fn new(name: &str, reading: &Reading) -> Script {
        let context = Context::new(if reading.over_nat { Sort::Nat } else { Sort::Int }, reading.form, 0);
        let (name, reading) = (name.to_owned(), reading.clone());
        Script {
            name,
            reading,
            locator: Locator::default(),
            allows_horn: true,
            syntax: Syntax::default(),
            context,
            warnings: Vec::new(),
        }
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
        let read = self.syntax.command()?;
        let asserts = match read {
            // A recursive definition is an axiom.
            Ok(command) => {
                matches!(self.syntax.head(command), "assert" | "rule" | "define-fun-rec" | "define-funs-rec")
            }
            Err(_) => std::mem::take(&mut self.syntax.lost_assertion),
        };
        let mut command = match read.and_then(|command| self.perform(command)) {
            Ok(command) => command,
            Err(fault) => {
                let error = InputError(self.locator.locate(fault, &self.name, &self.syntax.text));
                if asserts {
                    self.context.lose_assertion(&error);
                }
                return Some(Err(error));
            }
        };
        if let Command::Interpolate(_, problem) = &mut command
            && self.reading.only.is_some()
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
        if !self.syntax.head(command).starts_with("define-fun") {
            self.syntax.forget(command);
        }
        outcome
    }

    fn interpret(&mut self, command: Expr) -> Outcome<Command> {
        if self.allows_horn
            && let Some(command) = self.context.horn_command(&self.syntax, command)?
        {
            return Ok(command);
        }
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
                    let help = "only constants can be declared; `define-fun` may have parameters, and `invariant` takes Horn clauses";
                    return Err(syntax.blame(name, "is an uninterpreted function", help));
                }
                context.declare(syntax, name, sort).map(|()| Command::Declare)?
            }
            ("define-fun", &[name, parameters, sort, body]) => {
                let parameters = context.parameters(syntax, parameters)?;
                context.define_function(syntax, name, parameters, [sort, body]).map(|()| Command::Declare)?
            }
            ("define-const", &[name, sort, body]) => {
                context.define_function(syntax, name, Vec::new(), [sort, body]).map(|()| Command::Declare)?
            }
            ("define-fun-rec", &[name, parameters, sort, body]) => context
                .define_without_recursion(syntax, &[[name, parameters, sort, body]])
                .map(|()| Command::Declare)?,
            ("define-funs-rec", &[heads, bodies]) if syntax.parts(heads).count() == syntax.parts(bodies).count() => {
                let function = |(head, body)| {
                    let [name, parameters, sort] = syntax.tuple(head, "`(name ((name sort) ...) sort)`")?;
                    Ok([name, parameters, sort, body])
                };
                let functions =
                    syntax.list(heads, "a list of functions")?.into_iter().zip(syntax.parts(bodies)).map(function);
                context
                    .define_without_recursion(syntax, &functions.collect::<Outcome<Vec<_>>>()?)
                    .map(|()| Command::Declare)?
            }
            ("define-sort", &[name, parameters, sort]) => {
                context.define_sort(syntax, [name, parameters, sort]).map(|()| Command::Declare)?
            }
            ("declare-sort", &[name, arity]) => {
                let sort = SortName {
                    arity: number(syntax, arity, "a number of arguments")?,
                    stands_for: Denotation::Uninterpreted,
                };
                context.define(syntax, name, Meaning::Sort(sort)).map(|()| Command::Declare)?
            }
            ("push", [] | [_]) => context.push(levels(syntax, &arguments)?, at).map(|()| Command::Push)?,
            ("pop", [] | [_]) => context.pop(levels(syntax, &arguments)?, at).map(|()| Command::Pop)?,
            ("reset", []) => {
                *context = Context::new(context.integers, context.builder.form, syntax.text.len() - at);
                Command::Reset
            }
            ("reset-assertions", []) => {
                context.reset_assertions();
                Command::ResetAssertions
            }
            ("check-sat" | "check-sat-assuming", _) => Command::CheckSat(self.assume(command)?),
            ("get-assertions", []) => Command::GetAssertions,
            ("get-assignment", []) => Command::GetValue(Box::new(values::assignment(syntax, context, command)?)),
            ("get-model", []) => Command::GetModel,
            ("get-qe", &[term]) => Command::Eliminate(values::elimination(syntax, context, term)?),
            ("get-unsat-assumptions", []) => Command::GetUnsatAssumptions,
            ("get-unsat-core", []) => Command::GetUnsatCore,
            ("get-value", &[terms]) => Command::GetValue(Box::new(values::values(syntax, context, terms)?)),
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
                if let (":global-declarations" | ":global-decls", "true" | "false") = (syntax.text(key), &*value) {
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
                    let help = "only constants, definitions and assertions make up a problem";
                    return Err(syntax.blame(name, "is not a supported command", help));
                }
            },
        })
    }

    /// Takes note of the assumptions of a `check-sat-assuming`, or that a `check-sat` has none.
    pub(super) fn assume(&mut self, command: Expr) -> Outcome<Vec<Assumption>> {
        let (syntax, context) = (&self.syntax, &mut self.context);
        let terms = if syntax.head(command) == "check-sat" {
            syntax.tuple::<1>(command, "`(check-sat)`").map(|_| Vec::new())?
        } else {
            let [_, assumptions] = syntax.tuple(command, "`(check-sat-assuming (term ...))`")?;
            syntax.list(assumptions, "a list of assumptions")?
        };
        context.assumptions = terms.iter().map(|&term| context.formula(syntax, term)).collect::<Outcome<_>>()?;
        let written = terms.into_iter().zip(&context.assumptions);
        Ok(written
            .map(|(term, formula)| Assumption { formula: formula.lit, text: syntax.text(term).to_owned() })
            .collect())
    }
}

/// The forms of the commands, after the opening parenthesis.
const FORMS: [&str; 27] = [
    "assert term)",
    "declare-const name sort)",
    "declare-fun name () sort)",
    "define-fun name ((name sort) ...) sort term)",
    "define-const name sort term)",
    "define-fun-rec name ((name sort) ...) sort term)",
    "define-funs-rec ((name ((name sort) ...) sort) ...) (term ...))",
    "define-sort name (name ...) sort)",
    "declare-sort name numeral)",
    "push numeral)",
    "pop numeral)",
    "reset)",
    "reset-assertions)",
    "get-assertions)",
    "get-assignment)",
    "get-model)",
    "get-qe term)",
    "get-unsat-assumptions)",
    "get-unsat-core)",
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
    arguments.first().map_or(Ok(1), |&count| number(syntax, count, "a number of levels"))
}

fn number(syntax: &Syntax, numeral: Expr, expected: &str) -> Outcome<usize> {
    match syntax.kind(numeral) {
        Kind::Numeral => Ok(syntax.text(numeral).parse().unwrap_or(usize::MAX)),
        _ => Err(syntax.unexpected(numeral, expected)),
    }
}
