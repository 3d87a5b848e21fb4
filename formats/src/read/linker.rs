//! Copies what the sides use from the tables they were read into to the table of the problem.

use foldhash::HashMap;

use crate::model::form::Form;
use crate::model::formulas::{Formulas, Sort, Support, Variable};
use crate::model::linear::{Sum, Var};
use crate::model::nodes::Lit;

/// The table of a problem. Declared variables enter first, so they keep their names.
#[derive(Default)]
pub(crate) struct Linker {
    pub formulas: Formulas,
    /// The names in use, each with the last suffix that was tried for it.
    names: HashMap<String, usize>,
}

/// Where the variables and nodes of one builder went.
#[derive(Default)]
pub(crate) struct Images {
    pub vars: HashMap<Var, Var>,
    nodes: HashMap<usize, Lit>,
}

impl Images {
    pub fn lit(&self, lit: Lit) -> Lit {
        self.nodes[&lit.index()].negated_if(lit.is_negated())
    }

    pub fn sum(&self, sum: &Sum) -> Sum {
        sum.renamed(|var| self.vars[&var])
    }
}

impl Linker {
    pub fn declare(&mut self, name: &str, sort: Sort, shared: bool) -> Var {
        let kind = if shared { Variable::Shared } else { Variable::Local };
        self.formulas.variables.intern(kind(name.to_owned(), sort))
    }

    /// Copies all that `roots` mention, and simplifies nothing. `images` has every declared variable among that.
    pub fn link(&mut self, from: &Formulas, roots: &[Lit], images: &mut Images) {
        self.link_support(from, from.support(roots), images);
    }

    /// Copies all of `support`, but for the variables that have `images` already.
    pub fn link_support(&mut self, from: &Formulas, support: Support, images: &mut Images) {
        images.nodes.reserve(support.nodes.len());
        let mut nodes = support.nodes.into_iter().peekable();
        let mut copy_nodes = |formulas: &mut Formulas, images: &mut Images, last: usize| {
            while let Some(node) = nodes.next_if(|node| node.index() <= last) {
                let rename = |var| images.vars[&var];
                let image =
                    Form::Written.translate(&mut formulas.nodes, &from.nodes[node], rename, |lit| images.lit(lit));
                images.nodes.insert(node.index(), image);
            }
        };
        for var in support.vars {
            let image = match &from.variables[var] {
                Variable::Shared(..) => continue,
                Variable::Local(..) if images.vars.contains_key(&var) => continue,
                Variable::Local(numbered, sort) => {
                    let name = self.fresh(numbered.rsplit_once('#').map_or(numbered, |(name, _)| name));
                    Variable::Local(name, *sort)
                }
                Variable::Quotient(dividend, divisor) => Variable::Quotient(images.sum(dividend), divisor.clone()),
                Variable::Exists(bound, body) => {
                    copy_nodes(&mut self.formulas, images, body.index());
                    let mut bound = Vec::from_iter(bound.iter().map(|var| images.vars[var]));
                    bound.sort_unstable();
                    Variable::Exists(bound, images.lit(*body))
                }
                Variable::Choice(condition, then, otherwise) => {
                    copy_nodes(&mut self.formulas, images, condition.index());
                    let (then, otherwise) = (images.sum(then), images.sum(otherwise));
                    match images.lit(*condition) {
                        condition if condition.is_negated() => Variable::Choice(!condition, otherwise, then),
                        condition => Variable::Choice(condition, then, otherwise),
                    }
                }
            };
            images.vars.insert(var, self.formulas.variables.intern(image));
        }
        copy_nodes(&mut self.formulas, images, usize::MAX);
    }

    /// The first of `name`, `name#2`, `name#3`, ... that no variable has.
    fn fresh(&mut self, name: &str) -> String {
        if self.names.is_empty() {
            let declared = self.formulas.variables.iter().filter_map(|(_, variable)| variable.declaration());
            self.names = declared.map(|(name, _)| (name.to_owned(), 1)).collect();
        }
        let mut fresh = name.to_owned();
        while self.names.contains_key(&fresh) {
            let suffix = self.names.entry(name.to_owned()).or_default();
            *suffix += 1;
            fresh = format!("{name}#{suffix}");
        }
        self.names.insert(fresh.clone(), 1);
        fresh
    }
}
