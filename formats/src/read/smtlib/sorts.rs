//! Sorts, and the commands that give them names.

use super::context::{AnySort, Context, Denotation, Meaning, SortName};
use super::syntax::{Expr, Kind, Symbol, Syntax};
use crate::model::formulas::Sort;
use crate::source::diagnostic::Outcome;

const HELP: &str = "the sorts are `Int` and `Bool`, and `String` and `RegLan` outside quantifiers";

impl Context {
    /// A sort of arithmetic.
    pub fn sort(&self, syntax: &Syntax, sort: Expr) -> Outcome<Sort> {
        match self.any_sort(syntax, sort)? {
            AnySort::Plain(sort) => Ok(sort),
            _ => Err(syntax.blame(sort, "is not a supported sort here", HELP)),
        }
    }

    pub fn any_sort(&self, syntax: &Syntax, sort: Expr) -> Outcome<AnySort> {
        match self.denotation(syntax, sort, &[])? {
            Denotation::Known(sort) => Ok(sort),
            _ => Err(syntax.blame(sort, "is not a supported sort", HELP)),
        }
    }

    /// The names and sorts in a list such as `((x Int) (p Bool))`.
    pub fn sorted_names(&self, syntax: &Syntax, list: Expr) -> Outcome<Vec<(Symbol, Sort)>> {
        names(syntax, list, |sort| self.sort(syntax, sort))
    }

    /// The same for the parameters of a function, which may be of any sort.
    pub fn parameters(&self, syntax: &Syntax, list: Expr) -> Outcome<Vec<(Symbol, AnySort)>> {
        names(syntax, list, |sort| self.any_sort(syntax, sort))
    }

    pub fn define_sort(&mut self, syntax: &Syntax, [name, parameters, body]: [Expr; 3]) -> Outcome<()> {
        let parameters = syntax.list(parameters, "a list of names")?.into_iter().map(|name| syntax.symbol(name));
        let parameters = parameters.collect::<Outcome<Vec<_>>>()?;
        let stands_for = self.denotation(syntax, body, &parameters)?;
        self.define(syntax, name, Meaning::Sort(SortName { arity: parameters.len(), stands_for }))
    }

    /// What `sort` stands for inside a definition with these `parameters`. There is no way to combine sorts, so
    /// a name with arguments stands for one of them or ignores them all.
    fn denotation(&self, syntax: &Syntax, mut sort: Expr, parameters: &[Symbol]) -> Outcome<Denotation> {
        loop {
            let (name, arity) = (syntax.parts(sort).next().unwrap_or(sort), syntax.parts(sort).skip(1).count());
            let unsupported = || syntax.blame(sort, "is not a supported sort", HELP);
            let Kind::Symbol(symbol) = syntax.kind(name) else { return Err(unsupported()) };
            let plain = |sort| SortName { arity: 0, stands_for: Denotation::Known(sort) };
            let found = match (parameters.iter().position(|parameter| *parameter == symbol), syntax.name(symbol)) {
                (Some(position), _) if name == sort => return Ok(Denotation::Parameter(position)),
                (_, "Int") => plain(AnySort::Plain(self.integers)),
                (_, "Bool") => plain(AnySort::Plain(Sort::Bool)),
                (_, other) => match (self.sort_name(symbol), other) {
                    (Some(defined), _) => defined,
                    (None, "String") => plain(AnySort::String),
                    (None, "RegLan") => plain(AnySort::RegLan),
                    // As z3 spells it: `(RegEx String)`.
                    (None, "RegEx") => SortName { arity: 1, ..plain(AnySort::RegLan) },
                    _ => return Err(unsupported()),
                },
            };
            if found.arity != arity || (arity == 0 && name != sort) {
                return Err(syntax.blame(
                    sort,
                    "has the wrong number of arguments",
                    &format!("it takes {}", found.arity),
                ));
            }
            let Denotation::Parameter(position) = found.stands_for else { return Ok(found.stands_for) };
            sort = syntax.parts(sort).nth(position + 1).ok_or_else(unsupported)?;
        }
    }
}

fn names<S>(syntax: &Syntax, list: Expr, read_sort: impl Fn(Expr) -> Outcome<S>) -> Outcome<Vec<(Symbol, S)>> {
    let sorted = |pair| {
        let [name, sort] = syntax.tuple(pair, "`(name sort)`")?;
        Ok((syntax.symbol(name)?, read_sort(sort)?))
    };
    syntax.list(list, "a list of names with sorts")?.into_iter().map(sorted).collect()
}
