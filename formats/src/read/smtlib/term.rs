//! Terms, translated with a stack of tasks and so at any depth.

use std::rc::Rc;

use foldhash::HashMap;

use super::context::{AnySort, Context, Function, Meaning};
use super::strings::{self, Application};
use super::syntax::{Expr, Kind, Symbol, Syntax};
use super::theory::operator;
use crate::Int;
use crate::model::formulas::Sort;
use crate::model::linear::Var;
use crate::model::nodes::Lit;
use crate::read::builder::{Flaw, Operator, Text, Value};
use crate::source::diagnostic::{Fault, Outcome, cite, legible};

/// What is left to do. Each task finds the values of its parts on top of the stack.
enum Task {
    Translate(Expr),
    /// An application, and the number of values below its operands.
    Apply(Expr, Operator, usize),
    /// The same for a function of the theory of strings, with its head.
    ApplyToStrings(Expr, Expr, usize),
    Call(Expr, Rc<Function>),
    Return(Rc<Function>, Frame),
    /// An application, the position of its predicate among the definitions, and the number of values below its operands.
    Predicate(Expr, usize, usize),
    /// Gives values to the names of a `let`.
    Bind(Expr),
    /// Ends the scope of all but so many bindings.
    Unbind(usize),
    /// Whether a quantifier is `exists`, its variables and its body.
    Quantify(bool, Vec<Var>, Expr),
    Name(Expr),
    /// Confirms the sort that an `as` gives to a term.
    Ascribe(Expr, AnySort),
}

/// What the term or function body that is being translated can see.
#[derive(Clone, Copy)]
struct Frame {
    /// Bindings before this one are the caller's.
    first_binding: usize,
    horizon: usize,
}

struct Binding {
    symbol: Symbol,
    value: Value,
    /// The position of the binding of the same symbol that this one hides.
    hidden: Option<usize>,
}

struct Translator<'a> {
    syntax: &'a Syntax,
    context: &'a mut Context,
    tasks: Vec<Task>,
    values: Vec<Value>,
    bindings: Vec<Binding>,
    innermost: HashMap<Symbol, usize>,
    frame: Frame,
    /// How many quantifiers and function bodies are open.
    binders: usize,
}

pub(super) fn translate(syntax: &Syntax, context: &mut Context, term: Expr) -> Outcome<Value> {
    let mut translator = Translator {
        syntax,
        context,
        tasks: Vec::with_capacity(16),
        values: Vec::with_capacity(16),
        bindings: Vec::new(),
        innermost: HashMap::default(),
        frame: Frame { first_binding: 0, horizon: usize::MAX },
        binders: 0,
    };
    translator.start(term)?;
    while let Some(task) = translator.tasks.pop() {
        translator.perform(task)?;
    }
    Ok(translator.values.swap_remove(0))
}

pub(super) fn check_sort(syntax: &Syntax, term: Expr, value: &Value, sort: AnySort) -> Outcome<()> {
    match (value, sort) {
        (Value::Number(_), AnySort::Plain(Sort::Bool)) => Err(blame(syntax, term, Flaw::NotFormula(0))),
        (Value::Formula(_), AnySort::Plain(Sort::Int | Sort::Nat)) => Err(blame(syntax, term, Flaw::NotNumber(0))),
        (Value::Text(_), AnySort::Plain(_)) => Err(blame(syntax, term, Flaw::Text(0))),
        (_, AnySort::Plain(_))
        | (Value::Text(Text::Constant(_) | Text::Word(_)), AnySort::String)
        | (Value::Text(Text::Pattern(_) | Text::Named(_)), AnySort::RegLan) => Ok(()),
        (_, AnySort::String) => Err(syntax.unexpected(term, "a string")),
        (_, AnySort::RegLan) => Err(syntax.unexpected(term, "a regular expression")),
    }
}

/// The values of the attribute `keyword` in `(! term ...)`.
pub(super) fn attributes(syntax: &Syntax, annotated: Expr, keyword: &str) -> Outcome<Vec<Expr>> {
    let (mut parts, mut values) = (syntax.parts(annotated).skip(2).peekable(), Vec::new());
    while let Some(key) = parts.next() {
        if syntax.kind(key) != Kind::Keyword {
            return Err(syntax.unexpected(key, "an attribute such as `:named`"));
        }
        let value = parts.next_if(|value| syntax.kind(*value) != Kind::Keyword);
        if syntax.text(key) == keyword {
            values.push(value.ok_or_else(|| syntax.blame(key, "needs a name after it", ""))?);
        }
    }
    Ok(values)
}

/// Whether `text` is a decimal such as `3.00`, which stands for an integer.
fn is_whole_decimal(text: &str) -> bool {
    text.split_once('.')
        .is_some_and(|(_, fraction)| !fraction.is_empty() && fraction.bytes().all(|digit| digit == b'0'))
}

fn blame(syntax: &Syntax, term: Expr, flaw: Flaw) -> Fault {
    flaw.of(syntax.text(term), syntax.at(term))
}

impl Translator<'_> {
    fn perform(&mut self, task: Task) -> Outcome<()> {
        let syntax = self.syntax;
        match task {
            Task::Translate(term) => self.start(term)?,
            Task::ApplyToStrings(term, head, below) => {
                let operands = &self.values.split_off(below);
                self.values.push(Application { syntax, context: self.context, term, operands }.function(head)?);
            }
            Task::Apply(term, operator @ (Operator::Equal | Operator::Distinct), below)
                if matches!(self.values.get(below), Some(Value::Text(_))) =>
            {
                let operands = &self.values.split_off(below);
                self.values.push(Application { syntax, context: self.context, term, operands }.comparison(operator)?);
            }
            Task::Apply(term, operator, below) => {
                let value = self.context.builder.apply(operator, &mut self.values[below..]).map_err(|flaw| {
                    let skipped = usize::from(operator != Operator::Divisible);
                    let operand = flaw.operand().and_then(|position| syntax.parts(term).nth(position + skipped));
                    blame(syntax, operand.unwrap_or(term), flaw)
                })?;
                self.values.truncate(below);
                self.values.push(value);
            }
            Task::Call(term, function) => {
                let arguments = self.values.split_off(self.values.len() - function.parameters.len());
                let first_binding = self.bindings.len();
                let written = syntax.parts(term).skip(1);
                for ((&(symbol, sort), value), argument) in function.parameters.iter().zip(arguments).zip(written) {
                    check_sort(syntax, argument, &value, sort)?;
                    self.bind(symbol, value, first_binding, function.body)?;
                }
                let caller = std::mem::replace(&mut self.frame, Frame { first_binding, horizon: function.horizon });
                let body = Task::Translate(function.body);
                self.tasks.extend([Task::Return(function, caller), Task::Unbind(first_binding), body]);
                self.binders += 1;
            }
            Task::Return(function, caller) => {
                check_sort(syntax, function.body, &self.values[self.values.len() - 1], function.result)?;
                (self.frame, self.binders) = (caller, self.binders - 1);
            }
            Task::Predicate(term, predicate, below) => {
                let value = self.context.apply_predicate(syntax, term, predicate, self.values.split_off(below))?;
                self.values.push(value);
            }
            Task::Bind(pairs) => {
                let values = self.values.split_off(self.values.len() - syntax.parts(pairs).count());
                let first = self.bindings.len();
                for (pair, value) in syntax.parts(pairs).zip(values) {
                    let [name, _] = syntax.tuple(pair, "`(name term)`")?;
                    self.bind(syntax.symbol(name)?, value, first, name)?;
                }
            }
            Task::Unbind(kept) => {
                for Binding { symbol, hidden, .. } in self.bindings.drain(kept..).rev() {
                    match hidden {
                        Some(position) => self.innermost.insert(symbol, position),
                        None => self.innermost.remove(&symbol),
                    };
                }
            }
            Task::Quantify(exists, bound, body) => {
                let Some(Value::Formula(formula)) = self.values.last_mut() else {
                    return Err(blame(syntax, body, Flaw::NotFormula(0)));
                };
                *formula = self.context.builder.quantify(exists, bound, *formula);
                self.binders -= 1;
            }
            Task::Ascribe(term, sort) => check_sort(syntax, term, &self.values[self.values.len() - 1], sort)?,
            Task::Name(name) if self.binders > 0 => {
                let help = "only closed terms have names: move the name outside";
                return Err(syntax.blame(name, "names a term inside a quantifier or a function", help));
            }
            Task::Name(name) => {
                let copy = self.context.builder.copy(&self.values[self.values.len() - 1]);
                let value = copy.map_err(|flaw| blame(syntax, name, flaw))?;
                self.context.define(syntax, name, Meaning::Value(value.collected()))?;
                self.context.labels.push(self.context.definitions.len() - 1);
            }
        }
        Ok(())
    }

    /// Binds one of the names of a list, whose bindings start at `first`.
    fn bind(&mut self, symbol: Symbol, value: Value, first: usize, place: Expr) -> Outcome<()> {
        let hidden = self.innermost.insert(symbol, self.bindings.len());
        if hidden.is_some_and(|position| position >= first) {
            let cause = format!("{} is bound twice in one list", cite(self.syntax.name(symbol)));
            return Err(Fault::new(self.syntax.at(place), cause, "choose another name"));
        }
        self.bindings.push(Binding { symbol, value: value.collected(), hidden });
        Ok(())
    }

    fn start(&mut self, term: Expr) -> Outcome<()> {
        let syntax = self.syntax;
        self.spend(term, 1)?;
        let value = match syntax.kind(term) {
            Kind::List => return self.start_list(term),
            Kind::Numeral => self.numeral(term)?,
            Kind::OtherConstant if is_whole_decimal(syntax.text(term)) => self.numeral(term)?,
            Kind::Symbol(symbol) => self.look_up(term, symbol)?,
            Kind::String => {
                self.spend(term, syntax.text(term).len() / 8).and_then(|()| strings::constant(syntax, term))?
            }
            _ => return Err(syntax.blame(term, "is not an integer", "the only numbers are those of `Int`")),
        };
        self.values.push(value);
        Ok(())
    }

    fn spend(&mut self, term: Expr, work: usize) -> Outcome<()> {
        self.context.builder.spend(work as u64).map_err(|flaw| blame(self.syntax, term, flaw))
    }

    fn numeral(&mut self, term: Expr) -> Outcome<Value> {
        let text = self.syntax.text(term);
        let digits = if is_whole_decimal(text) { text.split_once('.').map_or(text, |(whole, _)| whole) } else { text };
        // Converting takes time quadratic in the length, and a function body does so at each use.
        self.spend(term, digits.len() / 4 + (digits.len().min(Int::MAX_DIGITS) / 256).pow(2))?;
        let number = digits.parse::<Int>().map_err(|bad| Fault::new(self.syntax.at(term), bad.to_string(), ""))?;
        Ok(Value::Number(number.into()))
    }

    fn binding(&self, symbol: Symbol) -> Option<usize> {
        self.innermost.get(&symbol).copied().filter(|&position| position >= self.frame.first_binding)
    }

    fn look_up(&mut self, term: Expr, symbol: Symbol) -> Outcome<Value> {
        let (syntax, name) = (self.syntax, self.syntax.name(symbol));
        let value = if let Some(position) = self.binding(symbol) {
            &self.bindings[position].value
        } else if let Some(position) = self.context.position(symbol, self.frame.horizon) {
            if self.context.sorts_of(position).is_some() {
                return self.context.apply_predicate(syntax, term, position, Vec::new());
            }
            let Meaning::Value(value) = &self.context.definitions[position].1 else {
                return Err(syntax.blame(term, "is a function and needs arguments", ""));
            };
            value
        } else if let "true" | "false" | "and" | "or" = name {
            // z3 prints an empty conjunction or disjunction as the bare operator.
            return Ok(Value::Formula(Lit::TRUE.negated_if(matches!(name, "false" | "or")).into()));
        } else if matches!(syntax.text(term).as_bytes(), [b'-', b'0'..=b'9', ..]) {
            return self.numeral(term);
        } else if let Some(constant) = self.context.regular_constant(name) {
            return Ok(constant);
        } else {
            legible(name, syntax.at(term))?;
            let help = "declare it before this with `declare-const`, or mend the spelling";
            return Err(syntax.blame(term, "is not declared", help));
        };
        self.context.builder.copy(value).map_err(|flaw| blame(syntax, term, flaw))
    }

    fn start_list(&mut self, term: Expr) -> Outcome<()> {
        let syntax = self.syntax;
        let head = syntax.parts(term).next().ok_or_else(|| syntax.unexpected(term, "a term"))?;
        match syntax.text(head) {
            "let" => {
                let [_, pairs, body] = syntax.tuple(term, "`(let ((name term) ...) term)`")?;
                self.tasks.extend([Task::Unbind(self.bindings.len()), Task::Translate(body), Task::Bind(pairs)]);
                for pair in syntax.list(pairs, "a list of bindings")?.into_iter().rev() {
                    let [name, value] = syntax.tuple(pair, "`(name term)`")?;
                    self.spend(term, 2 + syntax.text(name).len() / 64)?;
                    self.tasks.push(Task::Translate(value));
                }
            }
            quantifier @ ("exists" | "forall") => {
                let [_, names, body] = syntax.tuple(term, "a quantifier, its variables and a term")?;
                let (first, mut bound) = (self.bindings.len(), Vec::new());
                for (symbol, sort) in self.context.sorted_names(syntax, names)? {
                    let var = self.context.builder.bind(syntax.name(symbol), sort);
                    let var = var.map_err(|flaw| blame(syntax, term, flaw))?;
                    let value = self.context.builder.variable(var);
                    bound.push(var);
                    self.bind(symbol, value, first, names)?;
                }
                let quantify = Task::Quantify(quantifier == "exists", bound, body);
                self.tasks.extend([Task::Unbind(first), quantify, Task::Translate(body)]);
                self.binders += 1;
            }
            "!" => {
                let inner = syntax.parts(term).nth(1).ok_or_else(|| syntax.unexpected(term, "a term"))?;
                self.spend(term, syntax.parts(term).count())?;
                self.tasks.extend(attributes(syntax, term, ":named")?.into_iter().map(Task::Name));
                self.tasks.push(Task::Translate(inner));
            }
            "_" if syntax.parts(term).nth(1).is_some_and(|name| syntax.text(name) == "char") => {
                self.values.push(strings::constant(syntax, term)?);
            }
            "as" => {
                let name = self.qualified(term, term)?;
                self.tasks.push(Task::Translate(name));
            }
            _ => {
                let head = if syntax.head(head) == "as" { self.qualified(head, term)? } else { head };
                let task = self.application(term, head)?;
                self.tasks.push(task);
                let first = self.tasks.len();
                self.tasks.extend(syntax.parts(term).skip(1).map(Task::Translate));
                self.tasks[first..].reverse();
            }
        }
        Ok(())
    }

    /// The name in `(as name sort)`. Schedules the check that `term` has that sort.
    fn qualified(&mut self, qualifier: Expr, term: Expr) -> Outcome<Expr> {
        let [_, name, sort] = self.syntax.tuple(qualifier, "`(as name sort)`")?;
        self.tasks.push(Task::Ascribe(term, self.context.any_sort(self.syntax, sort)?));
        Ok(name)
    }

    /// The task that applies `head` once the operands are translated.
    fn application(&mut self, term: Expr, head: Expr) -> Outcome<Task> {
        let (syntax, below) = (self.syntax, self.values.len());
        let help = "only Core, the linear part of Ints and regular constraints on strings are decided, and functions from `define-fun`";
        let unknown = || syntax.blame(head, "is not a known function", help);
        let is_defined = matches!(syntax.kind(head), Kind::Symbol(name) if self.context.position(name, self.frame.horizon).is_some());
        if strings::is_function(syntax, head) && !is_defined {
            return Ok(Task::ApplyToStrings(term, head, below));
        }
        let Kind::Symbol(symbol) = syntax.kind(head) else {
            let indexed = syntax.tuple(head, "").ok().filter(|&[underscore, name, index]| {
                (syntax.text(underscore), syntax.text(name), syntax.kind(index)) == ("_", "divisible", Kind::Numeral)
            });
            let [_, _, divisor] = indexed.ok_or_else(unknown)?;
            self.start(divisor)?;
            return Ok(Task::Apply(term, Operator::Divisible, below));
        };
        if let Some(Meaning::Function(function)) = self.context.meaning(symbol, self.frame.horizon) {
            let wanted = function.parameters.len();
            if syntax.parts(term).count() != wanted + 1 {
                return Err(syntax.blame(term, "has the wrong number of operands", &format!("it takes {wanted}")));
            }
            return Ok(Task::Call(term, Rc::clone(function)));
        }
        if let Some(position) = self.context.position(symbol, self.frame.horizon)
            && self.context.sorts_of(position).is_some()
        {
            return Ok(Task::Predicate(term, position, below));
        }
        let operator = match syntax.name(symbol) {
            "implies" => Operator::Implies,
            "iff" => Operator::Iff,
            name => operator(name).ok_or_else(unknown)?,
        };
        Ok(Task::Apply(term, operator, below))
    }
}
