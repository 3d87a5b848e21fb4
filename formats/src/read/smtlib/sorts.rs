//! Sorts, and the commands that give them names.

use super::context::{Context, Denotation, Meaning, SortName};
use super::syntax::{Expr, Kind, Symbol, Syntax};
use crate::model::formulas::Sort;
use crate::source::diagnostic::Outcome;

const HELP: &str = "the sorts are `Int` and `Bool`";

impl Context {
    pub fn sort(&self, syntax: &Syntax, sort: Expr) -> Outcome<Sort> {
        match self.denotation(syntax, sort, &[])? {
            Denotation::Known(sort) => Ok(sort),
            _ => Err(syntax.blame(sort, "is not a supported sort", HELP)),
        }
    }

    /// The names and sorts in a list such as `((x Int) (p Bool))`.
    pub fn sorted_names(&self, syntax: &Syntax, list: Expr) -> Outcome<Vec<(Symbol, Sort)>> {
        let sorted = |pair| {
            let [name, sort] = syntax.tuple(pair, "`(name sort)`")?;
            Ok((syntax.symbol(name)?, self.sort(syntax, sort)?))
        };
        syntax.list(list, "a list of names with sorts")?.into_iter().map(sorted).collect()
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
            let plain = |stands_for| SortName { arity: 0, stands_for };
            let found = match (parameters.iter().position(|parameter| *parameter == symbol), syntax.name(symbol)) {
                (Some(position), _) if name == sort => return Ok(Denotation::Parameter(position)),
                (_, "Int") => plain(Denotation::Known(self.integers)),
                (_, "Bool") => plain(Denotation::Known(Sort::Bool)),
                _ => self.sort_name(symbol).ok_or_else(unsupported)?,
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
