//! Presburger formulas: nodes over named and defined variables.
//!
//! Division, `ite` on terms and quantifiers are variables with a definition. A definition is a
//! total function of earlier variables, so negating a formula leaves it as it is.

use std::ops::Index;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashMapExt, HashSet};
use indexmap::IndexSet;
use serde::{Deserialize, Serialize, Serializer};

use crate::Int;
use crate::model::linear::{Sum, Var};
use crate::model::nodes::{Lit, Node, Nodes};

/// What a named variable ranges over.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Sort {
    Int,
    Nat,
    /// Occurs only as [`Nodes::flag`].
    Bool,
}

/// What a variable stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Variable {
    /// A coordinate of the sets, which a separator may observe.
    Shared(String, Sort),
    /// Existentially quantified. Each side that mentions it has a copy of its own.
    Local(String, Sort),
    /// The sum divided by a positive constant, rounded down.
    Quotient(Sum, Int),
    /// The first sum if the literal holds, else the second.
    Choice(Lit, Sum, Sum),
    /// 1 if the literal holds for some values of these locals, else 0. It occurs only as
    /// [`Nodes::flag`], and it is replaced before any query is built.
    Exists(Vec<Var>, Lit),
}

impl Variable {
    /// The name and sort, unless the variable is defined.
    pub fn declaration(&self) -> Option<(&str, Sort)> {
        match self {
            Variable::Shared(name, sort) | Variable::Local(name, sort) => Some((name, *sort)),
            Variable::Quotient(..) | Variable::Choice(..) | Variable::Exists(..) => None,
        }
    }

    pub fn is_shared(&self) -> bool {
        matches!(self, Variable::Shared(..))
    }

    /// The literal in the definition: the condition of a choice, or the body of a quantifier.
    pub fn condition(&self) -> Option<Lit> {
        match self {
            Variable::Choice(lit, ..) | Variable::Exists(_, lit) => Some(*lit),
            Variable::Shared(..) | Variable::Local(..) | Variable::Quotient(..) => None,
        }
    }

    /// Whether the variable stands for a truth value: it is a `Bool` or a quantifier.
    pub fn is_flag(&self) -> bool {
        matches!(self, Variable::Shared(_, Sort::Bool) | Variable::Local(_, Sort::Bool) | Variable::Exists(..))
    }

    /// The variables in the sums of the definition.
    pub fn operands(&self) -> impl Iterator<Item = Var> {
        let sums = match self {
            Variable::Quotient(dividend, _) => [Some(dividend), None],
            Variable::Choice(_, then, otherwise) => [Some(then), Some(otherwise)],
            Variable::Shared(..) | Variable::Local(..) | Variable::Exists(..) => [None, None],
        };
        sums.into_iter().flatten().flat_map(|sum| &sum.terms).map(|(var, _)| *var)
    }
}

/// A table of distinct variables.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(try_from = "Vec<Variable>")]
pub struct Variables(IndexSet<Variable, RandomState>);

impl Variables {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Var, &Variable)> {
        self.0.iter().enumerate().map(|(index, variable)| (Var::new(index), variable))
    }

    /// The position of `variable`, which is added if it is new.
    pub fn intern(&mut self, variable: Variable) -> Var {
        Var::new(self.0.insert_full(variable).0)
    }

    /// The name of `var`: empty if it is defined.
    pub fn name(&self, var: Var) -> &str {
        self[var].declaration().map_or("", |(name, _)| name)
    }

    pub fn find(&self, variable: &Variable) -> Option<Var> {
        self.0.get_index_of(variable).map(Var::new)
    }
}

impl Index<Var> for Variables {
    type Output = Variable;

    fn index(&self, var: Var) -> &Variable {
        &self.0[var.index()]
    }
}

impl PartialEq for Variables {
    fn eq(&self, other: &Variables) -> bool {
        self.iter().eq(other.iter())
    }
}

impl TryFrom<Vec<Variable>> for Variables {
    type Error = &'static str;

    fn try_from(list: Vec<Variable>) -> Result<Variables, Self::Error> {
        let listed = list.len();
        let variables = Variables(IndexSet::from_iter(list));
        if variables.count() == listed { Ok(variables) } else { Err("a variable is listed twice") }
    }
}

impl Serialize for Variables {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(&self.0)
    }
}

/// The variables and nodes that a group of formulas shares.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Formulas {
    pub variables: Variables,
    pub nodes: Nodes,
}

/// The variables and the positive literals of the nodes that some formulas depend on, ascending.
#[derive(Debug, Default)]
pub struct Support {
    pub vars: Vec<Var>,
    pub nodes: Vec<Lit>,
}

/// Where the variables and nodes of one table went in another.
#[derive(Debug, Default)]
pub struct Renaming {
    pub vars: Vec<Var>,
    pub nodes: Vec<Lit>,
}

impl Renaming {
    pub fn var(&self, var: Var) -> Var {
        self.vars[var.index()]
    }

    pub fn lit(&self, lit: Lit) -> Lit {
        lit.mapped(&self.nodes)
    }

    pub fn sum(&self, sum: &Sum) -> Sum {
        sum.renamed(|var| self.var(var))
    }
}

impl Formulas {
    /// `dividend div divisor` as in SMT-LIB, where the remainder is never negative.
    /// The divisor must not be zero.
    pub fn quotient(&mut self, dividend: &Sum, divisor: &Int) -> Sum {
        let size = divisor.abs();
        let floor = if dividend.terms.is_empty() {
            dividend.constant.div_floor(&size).into()
        } else if size.is_one() {
            dividend.clone()
        } else {
            self.variables.intern(Variable::Quotient(dividend.clone(), size)).into()
        };
        floor.scaled(&divisor.signum().into())
    }

    /// `dividend mod divisor` as in SMT-LIB. The divisor must not be zero.
    pub fn remainder(&mut self, dividend: &Sum, divisor: &Int) -> Sum {
        dividend - &self.quotient(dividend, divisor).scaled(divisor)
    }

    /// `then` where `condition` holds, else `otherwise`.
    pub fn choice(&mut self, condition: Lit, then: Sum, otherwise: Sum) -> Sum {
        match condition {
            Lit::TRUE => then,
            Lit::FALSE => otherwise,
            _ if then == otherwise => then,
            _ => self.choice_variable(condition, then, otherwise).into(),
        }
    }

    pub(super) fn choice_variable(&mut self, condition: Lit, then: Sum, otherwise: Sum) -> Var {
        self.variables.intern(if condition.is_negated() {
            Variable::Choice(!condition, otherwise, then)
        } else {
            Variable::Choice(condition, then, otherwise)
        })
    }

    /// The formula that `body` holds for some values of the variables `bound`.
    pub fn exists(&mut self, bound: Vec<Var>, body: Lit) -> Lit {
        if bound.is_empty() || body == Lit::TRUE || body == Lit::FALSE {
            return body;
        }
        let quantifier = self.quantifier_variable(bound, body);
        self.nodes.flag(quantifier)
    }

    pub(super) fn quantifier_variable(&mut self, mut bound: Vec<Var>, body: Lit) -> Var {
        bound.sort_unstable();
        self.variables.intern(Variable::Exists(bound, body))
    }

    /// Each quantifier with its bound variables and its body. Inner ones come first.
    pub fn quantifiers(&self) -> impl Iterator<Item = (Var, &[Var], Lit)> {
        self.variables.iter().filter_map(|(var, variable)| match variable {
            Variable::Exists(bound, body) => Some((var, &bound[..], *body)),
            _ => None,
        })
    }

    /// All that `roots` mention, also through the definitions of variables.
    pub fn support(&self, roots: &[Lit]) -> Support {
        self.support_beyond(roots, |_| false, |_| false)
    }

    /// All that `roots` and `sums` mention.
    pub fn support_with<'a>(&self, roots: &[Lit], sums: impl IntoIterator<Item = &'a Sum>) -> Support {
        let vars = sums.into_iter().flat_map(|sum| &sum.terms).map(|(var, _)| *var);
        self.explore(roots.to_vec(), vars.collect(), |_| false, |_| false)
    }

    /// Like [`Formulas::support`], but stops at the variables and nodes that are known already.
    pub fn support_beyond(
        &self,
        roots: &[Lit],
        knows_var: impl Fn(Var) -> bool,
        knows_node: impl Fn(Lit) -> bool,
    ) -> Support {
        self.explore(roots.to_vec(), Vec::new(), knows_var, knows_node)
    }

    fn explore(
        &self,
        mut open_lits: Vec<Lit>,
        mut open_vars: Vec<Var>,
        knows_var: impl Fn(Var) -> bool,
        knows_node: impl Fn(Lit) -> bool,
    ) -> Support {
        let (mut vars, mut nodes) = (HashSet::default(), HashSet::default());
        loop {
            if let Some(lit) = open_lits.pop() {
                match &self.nodes[lit] {
                    _ if knows_node(lit) || !nodes.insert(Lit::new(lit.index())) => {}
                    Node::AtMost(terms, _) => open_vars.extend(terms.iter().map(|(var, _)| *var)),
                    Node::And(children) => open_lits.extend(children),
                }
            } else if let Some(var) = open_vars.pop() {
                if !knows_var(var) && vars.insert(var) {
                    open_vars.extend(self.variables[var].operands());
                    open_lits.extend(self.variables[var].condition());
                    if let Variable::Exists(bound, _) = &self.variables[var] {
                        open_vars.extend(bound);
                    }
                }
            } else {
                break;
            }
        }
        let mut support = Support { vars: Vec::from_iter(vars), nodes: Vec::from_iter(nodes) };
        support.vars.sort_unstable();
        support.nodes.sort_unstable();
        support
    }

    /// Adds `formula` to `target`, with each variable renamed by `rename`, and with the sorts and
    /// definitions of its variables as further conjuncts. `support` is that of the formula.
    pub fn instantiate(&self, formula: Lit, support: &Support, rename: impl Fn(Var) -> Var, target: &mut Nodes) -> Lit {
        let conjuncts = self.instance_parts(formula, support, rename, target);
        target.and(conjuncts)
    }

    /// The conjuncts of [`Formulas::instantiate`]. The first is the image of the formula itself.
    pub fn instance_parts(
        &self,
        formula: Lit,
        support: &Support,
        rename: impl Fn(Var) -> Var,
        target: &mut Nodes,
    ) -> Vec<Lit> {
        self.instance_parts_with(formula, support, rename, &mut HashMap::with_capacity(support.nodes.len()), target)
    }

    /// Like [`Formulas::instance_parts`], where `support` leaves out the nodes that have `images`, by position. It adds the others.
    pub fn instance_parts_with(
        &self,
        formula: Lit,
        support: &Support,
        rename: impl Fn(Var) -> Var,
        images: &mut HashMap<usize, Lit>,
        target: &mut Nodes,
    ) -> Vec<Lit> {
        let image = |images: &HashMap<usize, Lit>, lit: Lit| images[&lit.index()].negated_if(lit.is_negated());
        for &node in &support.nodes {
            let translated = target.translate(&self.nodes[node], &rename, |lit| image(images, lit));
            images.insert(node.index(), translated);
        }
        let mut conjuncts = vec![image(images, formula)];
        for &var in &support.vars {
            let value = Sum::from(rename(var));
            match &self.variables[var] {
                Variable::Shared(_, Sort::Nat) | Variable::Local(_, Sort::Nat) => {
                    conjuncts.push(target.le(&Sum::default(), &value));
                }
                Variable::Shared(..) | Variable::Local(..) | Variable::Exists(..) => {}
                Variable::Quotient(dividend, divisor) => {
                    let remainder = &dividend.renamed(&rename) - &value.scaled(divisor);
                    conjuncts.push(target.le(&Sum::default(), &remainder));
                    conjuncts.push(target.le(&remainder, &(divisor - Int::ONE).into()));
                }
                Variable::Choice(condition, then, otherwise) => {
                    let then = target.equal(&value, &then.renamed(&rename));
                    let otherwise = target.equal(&value, &otherwise.renamed(&rename));
                    conjuncts.push(target.branch(image(images, *condition), then, otherwise));
                }
            }
        }
        conjuncts
    }
}
