//! Infix formulas, read by operator precedence with stacks of their own and so at any depth.

use std::borrow::Cow;

use foldhash::HashMap;

use crate::model::formulas::Sort;
use crate::model::linear::Var;
use crate::model::nodes::Lit;
use crate::read::builder::{Builder, Flaw, Formula, Operator, Value};
use crate::read::tokens::{Kind, Tokens, continues_word, spelling_of};
use crate::source::diagnostic::{Fault, LINE_ENDS, Outcome, cite};

/// For each name, its meanings from the outermost to the innermost.
pub(crate) type Scope = HashMap<String, Vec<Value>>;

/// The two infix languages.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Syntax {
    /// That of RON strings, with the sort of bound variables.
    Ron(Sort),
    /// No binders, `2x` is a product, and `&&` and `||` bind alike and nest to the right.
    Catra,
}

/// How tightly an operator binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Level {
    /// Waits for a token that closes it.
    Bracket,
    Binder,
    Arrow,
    Or,
    And,
    Not,
    Comparison,
    Sum,
    Product,
    Minus,
    Atom,
}

/// What waits for the operand being read.
enum Pending {
    /// An operator and the number of its operands.
    Apply(Operator, usize),
    /// The last comparison of a chain, and those before it.
    Chain(Operator, Vec<Formula>),
    /// Whether the quantifier is `exists`, and its variables with their names.
    Quantifier(bool, Vec<(Var, String)>),
    Parenthesis,
    If,
    Then,
    Let(String),
    In(String),
}

struct Parser<'a, 'b> {
    tokens: &'b mut Tokens<'a>,
    builder: &'b mut Builder,
    scope: &'b mut Scope,
    syntax: Syntax,
    warnings: &'b mut Vec<Fault>,
    /// Each with the offset where its expression starts.
    pending: Vec<(Pending, Level, usize)>,
    values: Vec<Value>,
    /// Where each value starts and ends.
    spans: Vec<(usize, usize)>,
}

/// Reads a formula up to the end of the text or, in Catra, up to a semicolon.
pub(crate) fn read(
    tokens: &mut Tokens,
    syntax: Syntax,
    scope: &mut Scope,
    builder: &mut Builder,
    warnings: &mut Vec<Fault>,
) -> Outcome<Formula> {
    let (pending, values, spans) = (Vec::new(), Vec::new(), Vec::new());
    let mut parser = Parser { tokens, builder, scope, syntax, warnings, pending, values, spans };
    loop {
        while !parser.operand()? {}
        if !parser.operator()? {
            return parser.pop_formula();
        }
    }
}

impl Parser<'_, '_> {
    /// Reads an operand and returns `true`, or reads something that comes before one.
    fn operand(&mut self) -> Outcome<bool> {
        let (at, kind, text) = (self.tokens.at, self.tokens.kind, self.tokens.text);
        // This pays for the room on the stacks.
        self.builder.spend(3).map_err(|flaw| flaw.of(text, at))?;
        if kind == Kind::Numeral {
            let number = self.tokens.numeral()?;
            self.push(Value::Number(number.into()), at);
            return Ok(true);
        }
        let (pending, level) = match (text, self.syntax) {
            ("true" | "false", _) => {
                self.tokens.advance()?;
                self.push(Value::Formula(Lit::TRUE.negated_if(text == "false").into()), at);
                return Ok(true);
            }
            ("(", _) => (Pending::Parenthesis, Level::Bracket),
            ("!", _) => (Pending::Apply(Operator::Not, 1), Level::Not),
            ("-", _) => (Pending::Apply(Operator::Subtract, 1), Level::Minus),
            ("+", _) => (Pending::Apply(Operator::Add, 1), Level::Minus),
            ("if", Syntax::Ron(_)) => (Pending::If, Level::Bracket),
            ("let", Syntax::Ron(_)) => (Pending::Let(self.next_name("=")?), Level::Bracket),
            ("exists" | "forall", Syntax::Ron(sort)) => {
                (Pending::Quantifier(text == "exists", self.bind(sort)?), Level::Binder)
            }
            _ => return self.variable().map(|()| true),
        };
        self.pending.push((pending, level, at));
        self.tokens.advance()?;
        Ok(false)
    }

    fn variable(&mut self) -> Outcome<()> {
        let (at, text) = (self.tokens.at, self.tokens.text);
        let name = name_of(self.tokens).ok_or_else(|| self.tokens.unexpected("a number, a variable or a formula"))?;
        let Some(value) = self.scope.get(&*name).and_then(|meanings| meanings.last()) else {
            let help =
                spelling_of(text).unwrap_or("declare it with the other variables or counters, or mend the spelling");
            return Err(Fault::new(at, format!("{} is not declared", cite(&name)), help));
        };
        let value = self.builder.copy(value).map_err(|flaw| flaw.of(text, at))?;
        self.tokens.advance()?;
        self.push(value, at);
        Ok(())
    }

    /// Skips a token and reads a name, after which comes one of the signs in `followers`.
    fn next_name(&mut self, followers: &str) -> Outcome<String> {
        self.tokens.advance()?;
        let name = name_of(self.tokens).ok_or_else(|| self.tokens.unexpected("a name"))?.into_owned();
        self.tokens.advance()?;
        if !followers.split(' ').any(|sign| sign == self.tokens.text) {
            return Err(self.tokens.unexpected(&format!("`{}`", followers.replace(' ', "` or `"))));
        }
        Ok(name)
    }

    /// Reads the names of a quantifier, up to the full stop.
    fn bind(&mut self, sort: Sort) -> Outcome<Vec<(Var, String)>> {
        let mut names = Vec::new();
        while self.tokens.text != "." {
            let name = self.next_name(", .")?;
            let var = self.builder.bind(&name, sort).map_err(|flaw| flaw.of(&name, self.tokens.at))?;
            self.scope.entry(name.clone()).or_default().push(Value::Number(var.into()));
            names.push((var, name));
        }
        Ok(names)
    }

    /// Reads on to where an operand must follow, or returns `false` at the end of the formula.
    fn operator(&mut self) -> Outcome<bool> {
        self.question_comment();
        while self.tokens.text == ")" {
            let Some((Pending::Parenthesis, _, at)) = self.close()? else {
                return Err(Fault::new(self.tokens.at, "this `)` closes nothing", ""));
            };
            self.tokens.advance()?;
            let value = self.pop();
            self.push(value, at);
            self.question_comment();
        }
        let catra = self.syntax == Syntax::Catra;
        let (operator, level) = match self.tokens.text {
            "<->" => (Operator::Iff, Level::Arrow),
            "->" => (Operator::Implies, Level::Arrow),
            "||" => (Operator::Or, if catra { Level::And } else { Level::Or }),
            "&&" => (Operator::And, Level::And),
            "=" | "==" => (Operator::Equal, Level::Comparison),
            "!=" => (Operator::Distinct, Level::Comparison),
            "<=" => (Operator::AtMost, Level::Comparison),
            "<" => (Operator::Less, Level::Comparison),
            ">=" => (Operator::AtLeast, Level::Comparison),
            ">" => (Operator::Greater, Level::Comparison),
            "+" => (Operator::Add, Level::Sum),
            "-" => (Operator::Subtract, Level::Sum),
            "*" => (Operator::Multiply, Level::Product),
            "/" => (Operator::Div, Level::Product),
            "%" => (Operator::Mod, Level::Product),
            _ if catra && self.tokens.kind == Kind::Word && self.follows_numeral() => {
                self.binary(Operator::Multiply, Level::Product)?;
                return Ok(true);
            }
            _ => return self.keyword(),
        };
        self.binary(operator, level)?;
        self.tokens.advance()?;
        Ok(true)
    }

    /// Warns if the operand just read is followed by a comment that would be a division in Python:
    /// `x // 2` or `x // n`, but not `x // 2 cases`.
    fn question_comment(&mut self) {
        let gap = self.tokens.source[self.tokens.previous_end..self.tokens.at].trim_start_matches([' ', '\t']);
        let (Some(comment), Some(Value::Number(_))) = (gap.strip_prefix("//"), self.values.last()) else { return };
        let comment = comment.split(LINE_ENDS).next().unwrap_or("").trim_start_matches([' ', '\t', '(', '-']);
        let (divisor, after) = comment.split_at(comment.find(|c| !continues_word(c)).unwrap_or(comment.len()));
        let next_word = after.trim_start().split(|c| !continues_word(c)).next().unwrap_or("");
        let could_divide = divisor.starts_with(|c: char| c.is_ascii_digit()) || self.scope.contains_key(divisor);
        if could_divide && matches!(next_word, "" | "then" | "else" | "in") {
            let help = "a quotient is written with one `/`; if a comment is meant, write it as `/* ... */`";
            self.warnings.push(Fault::new(self.tokens.at - gap.len(), "this `//` starts a comment", help));
        }
    }

    fn follows_numeral(&self) -> bool {
        let (start, end) = self.spans[self.spans.len() - 1];
        self.tokens.source[start..end].bytes().all(|byte| byte.is_ascii_digit())
    }

    fn binary(&mut self, operator: Operator, level: Level) -> Outcome<()> {
        let to_the_left = level >= Level::Sum;
        while self.pending.last().is_some_and(|top| top.1 > level || to_the_left && top.1 == level) {
            self.reduce()?;
        }
        let (start, _) = self.spans[self.spans.len() - 1];
        match self.pending.last_mut() {
            Some((Pending::Apply(same @ (Operator::And | Operator::Or), count), ..)) if *same == operator => {
                *count += 1;
            }
            Some((Pending::Chain(last, links), ..)) if level == Level::Comparison => {
                let (last, mut links) = (std::mem::replace(last, operator), std::mem::take(links));
                let copy = self.builder.copy(&self.values[self.values.len() - 1]);
                let middle = copy.map_err(|flaw| flaw.of(self.tokens.text, self.tokens.at))?;
                self.apply(last, 2, start)?;
                links.push(self.pop_formula()?);
                self.push(middle, start);
                let top = self.pending.len() - 1;
                self.pending[top].0 = Pending::Chain(operator, links);
            }
            _ if level == Level::Comparison => {
                self.pending.push((Pending::Chain(operator, Vec::new()), level, start));
            }
            _ => self.pending.push((Pending::Apply(operator, 2), level, start)),
        }
        Ok(())
    }

    /// Reads `then`, `else` or `in`, or returns `false` at the end of the formula.
    fn keyword(&mut self) -> Outcome<bool> {
        let text = self.tokens.text;
        let ends = self.tokens.kind == Kind::End || (self.syntax == Syntax::Catra && text == ";");
        if !ends && !matches!(text, "then" | "else" | "in") {
            let product = self.tokens.at == self.tokens.previous_end && self.tokens.kind == Kind::Word;
            return Err(self.tokens.unexpected(if product { "an operator such as `*`" } else { "an operator" }));
        }
        let next = match (self.close()?, text) {
            (None, _) if ends => return Ok(false),
            (None, _) => return Err(self.tokens.unexpected("an operator")),
            (Some((Pending::If, _, at)), "then") => (Pending::Then, Level::Bracket, at),
            (Some((Pending::Then, _, at)), "else") => (Pending::Apply(Operator::Ite, 3), Level::Binder, at),
            (Some((Pending::Let(name), _, at)), "in") => {
                let value = self.pop().collected();
                self.scope.entry(name.clone()).or_default().push(value);
                (Pending::In(name), Level::Binder, at)
            }
            (Some((Pending::If, ..)), _) => return Err(self.tokens.unexpected("`then`")),
            (Some((Pending::Then, ..)), _) => return Err(self.tokens.unexpected("`else`")),
            (Some((Pending::Let(_), ..)), _) => return Err(self.tokens.unexpected("`in`")),
            (Some((_, _, at)), _) => return Err(Fault::new(at, "this `(` is never closed", "")),
        };
        self.pending.push(next);
        self.tokens.advance()?;
        Ok(true)
    }

    /// Finishes all operators inside the innermost bracket, and takes that.
    fn close(&mut self) -> Outcome<Option<(Pending, Level, usize)>> {
        while self.pending.last().is_some_and(|top| top.1 != Level::Bracket) {
            self.reduce()?;
        }
        Ok(self.pending.pop())
    }

    /// Finishes the innermost operator.
    fn reduce(&mut self) -> Outcome<()> {
        let (pending, _, at) = self.pending.pop().expect("an operator is pending");
        let (value, names) = match pending {
            Pending::Apply(operator, count) => return self.apply(operator, count, at),
            Pending::Chain(operator, mut links) => {
                self.apply(operator, 2, at)?;
                links.push(self.pop_formula()?);
                (Value::Formula(self.builder.and(&links)), Vec::new())
            }
            Pending::Quantifier(exists, bound) => {
                let ((vars, names), body) = (bound.into_iter().unzip(), self.pop_formula()?);
                (Value::Formula(self.builder.quantify(exists, vars, body)), names)
            }
            Pending::In(name) => (self.pop(), vec![name]),
            _ => unreachable!("brackets are closed, not reduced"),
        };
        for name in names {
            self.scope.entry(name).or_default().pop();
        }
        self.push(value, at);
        Ok(())
    }

    fn apply(&mut self, operator: Operator, count: usize, at: usize) -> Outcome<()> {
        let first = self.values.len() - count;
        let value = self.builder.apply(operator, &mut self.values[first..]).map_err(|flaw| {
            let whole = (at, self.tokens.previous_end);
            self.blame(flaw, flaw.operand().map_or(whole, |position| self.spans[first + position]))
        })?;
        self.values.truncate(first);
        self.spans.truncate(first);
        self.push(value, at);
        Ok(())
    }

    fn blame(&self, flaw: Flaw, (start, end): (usize, usize)) -> Fault {
        flaw.of(&self.tokens.source[start..end], start)
    }

    fn push(&mut self, value: Value, start: usize) {
        self.values.push(value);
        self.spans.push((start, self.tokens.previous_end));
    }

    fn pop(&mut self) -> Value {
        self.spans.pop();
        self.values.pop().expect("an operand has been read")
    }

    fn pop_formula(&mut self) -> Outcome<Formula> {
        let span = self.spans[self.spans.len() - 1];
        match self.pop() {
            Value::Formula(formula) => Ok(formula),
            _ => Err(self.blame(Flaw::NotFormula(0), span)),
        }
    }
}

fn name_of<'a>(tokens: &Tokens<'a>) -> Option<Cow<'a, str>> {
    match tokens.kind {
        Kind::Word => Some(tokens.text.into()),
        Kind::Quoted => Some(tokens.text[1..tokens.text.len() - 1].replace("``", "`").into()),
        _ => None,
    }
}
