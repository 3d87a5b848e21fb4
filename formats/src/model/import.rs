//! Adds one table of formulas to another.

use foldhash::{HashMap, HashMapExt};

use crate::model::form::Form;
use crate::model::formulas::{Formulas, Renaming, Variable};
use crate::model::linear::Var;
use crate::model::nodes::{Lit, Node};

impl Formulas {
    /// Adds all of `other`, matching named variables by kind, name and sort and the rest by
    /// structure.
    pub fn import(&mut self, other: &Formulas) -> Renaming {
        self.import_as(other, Variable::clone)
    }

    /// Like [`Formulas::import`], with the nodes in `form`.
    pub fn import_in(&mut self, form: Form, other: &Formulas) -> Renaming {
        self.import_with(other, Variable::clone, &HashMap::new(), form)
    }

    /// Like [`Formulas::import`], with each named variable replaced by its `declared` image.
    /// The image must be named too.
    pub fn import_as(&mut self, other: &Formulas, declared: impl FnMut(&Variable) -> Variable) -> Renaming {
        self.import_with(other, declared, &HashMap::new(), Form::Normal)
    }

    /// Like [`Formulas::import`], but some quantifiers have `replacements`, which are literals of this
    /// table. Their variables get no image.
    pub fn import_replacing(&mut self, other: &Formulas, replacements: &HashMap<Var, Lit>) -> Renaming {
        self.import_with(other, Variable::clone, replacements, Form::Normal)
    }

    fn import_with(
        &mut self,
        other: &Formulas,
        mut declared: impl FnMut(&Variable) -> Variable,
        replacements: &HashMap<Var, Lit>,
        form: Form,
    ) -> Renaming {
        const NO_IMAGE: Var = Var(u32::MAX);
        let mut renaming = Renaming::default();
        for (var, variable) in other.variables.iter() {
            // The nodes up to a definition's condition mention only earlier variables.
            if let Some(condition) = variable.condition() {
                self.import_nodes(other, condition.index() + 1, replacements, form, &mut renaming);
            }
            let image = match variable {
                Variable::Shared(..) | Variable::Local(..) => self.variables.intern(declared(variable)),
                Variable::Quotient(dividend, divisor) => {
                    self.variables.intern(Variable::Quotient(renaming.sum(dividend), divisor.clone()))
                }
                Variable::Choice(condition, then, otherwise) => {
                    self.choice_variable(renaming.lit(*condition), renaming.sum(then), renaming.sum(otherwise))
                }
                Variable::Exists(..) if replacements.contains_key(&var) => NO_IMAGE,
                Variable::Exists(bound, body) => {
                    self.quantifier_variable(bound.iter().map(|&var| renaming.var(var)).collect(), renaming.lit(*body))
                }
            };
            renaming.vars.push(image);
        }
        self.import_nodes(other, other.nodes.count(), replacements, form, &mut renaming);
        renaming
    }

    fn import_nodes(
        &mut self,
        other: &Formulas,
        end: usize,
        replacements: &HashMap<Var, Lit>,
        form: Form,
        renaming: &mut Renaming,
    ) {
        for index in renaming.nodes.len()..end {
            let node = &other.nodes[Lit::new(index)];
            let replacement = match node {
                Node::AtMost(terms, _) => terms.first().and_then(|(var, _)| replacements.get(var)),
                Node::And(_) => None,
            };
            renaming.nodes.push(match replacement {
                // The only atom of a quantifier says that it is false.
                Some(&replacement) => !replacement,
                None => form.translate(&mut self.nodes, node, |var| renaming.var(var), |lit| renaming.lit(lit)),
            });
        }
    }
}
