//! Puts terms and formulas in the place of variables, within one table.
//!
//! A [`Rewriter`] either renames variables, or applies definitions such as `x = y + 1` that [`eliminate`] has found
//! among the conjuncts of a formula. It remembers all images, so rewriting many formulas with one costs little.

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_formats::Int;
use sepcert_formats::model::formulas::{Formulas, Variable};
use sepcert_formats::model::linear::{Sum, Terms, Var};
use sepcert_formats::model::nodes::{Lit, Node};

use crate::integer::recursion::deeper;
use crate::queries::evaluation::Evaluation;

/// What takes the place of an integer or of a Boolean.
#[derive(Clone)]
enum Image {
    Number(Sum),
    Truth(Lit),
}

#[derive(Clone, Default)]
pub struct Rewriter {
    /// Definitions that are not rewritten themselves yet. One that turns out to be circular is dropped.
    definitions: FxHashMap<Var, Image>,
    /// The variables whose definitions are being rewritten.
    open: FxHashSet<Var>,
    vars: FxHashMap<Var, Image>,
    nodes: FxHashMap<usize, Lit>,
}

impl Rewriter {
    /// Puts the second variable of each pair in the place of the first, all at once.
    pub fn renaming(table: &mut Formulas, pairs: impl IntoIterator<Item = (Var, Var)>) -> Rewriter {
        Rewriter {
            vars: pairs.into_iter().map(|(from, to)| (from, itself(table, to))).collect(),
            ..Rewriter::default()
        }
    }

    pub fn lit(&mut self, table: &mut Formulas, lit: Lit) -> Lit {
        self.try_lit(table, lit).expect("a circle ends at a definition")
    }

    pub fn sum(&mut self, table: &mut Formulas, sum: &Sum) -> Sum {
        self.try_sum(table, &sum.terms, &sum.constant).expect("a circle ends at a definition")
    }

    /// The value that the image of `var` has at `point`.
    pub fn value(&mut self, table: &mut Formulas, var: Var, point: &mut Evaluation) -> Int {
        match self.try_var(table, var).expect("a circle ends at a definition") {
            Image::Number(sum) => point.sum(table, &sum),
            Image::Truth(lit) => i64::from(point.holds(table, lit)).into(),
        }
    }

    /// These three give `None` if they meet a variable whose definition is being rewritten.
    fn try_lit(&mut self, table: &mut Formulas, lit: Lit) -> Option<Lit> {
        if let Some(image) = self.nodes.get(&lit.index()) {
            return Some(image.negated_if(lit.is_negated()));
        }
        let image = deeper(|| match table.nodes[lit].clone() {
            Node::And(children) => {
                let children = children.into_iter().map(|child| self.try_lit(table, child)).collect::<Option<_>>()?;
                Some(table.nodes.and(children))
            }
            Node::AtMost(terms, bound) => match self.try_var(table, terms[0].0)? {
                Image::Truth(truth) => Some(!truth),
                Image::Number(_) => {
                    let excess = self.try_sum(table, &terms, &-bound)?;
                    Some(table.nodes.at_most(excess.terms, -excess.constant))
                }
            },
        })?;
        self.nodes.insert(lit.index(), image);
        Some(image.negated_if(lit.is_negated()))
    }

    fn try_sum(&mut self, table: &mut Formulas, terms: &Terms, constant: &Int) -> Option<Sum> {
        let mut image = Sum::from(constant.clone());
        for (var, factor) in terms {
            let Image::Number(sum) = self.try_var(table, *var)? else { unreachable!("a sum has no Boolean") };
            image.terms.extend(sum.terms.into_iter().map(|(var, inner)| (var, inner * factor)));
            image.constant += sum.constant * factor;
        }
        Some(Sum::new(image.terms, image.constant))
    }

    fn try_var(&mut self, table: &mut Formulas, var: Var) -> Option<Image> {
        if let Some(image) = self.vars.get(&var) {
            return Some(image.clone());
        }
        if self.open.contains(&var) {
            return None;
        }
        let image = deeper(|| match &table.variables[var] {
            Variable::Quotient(dividend, divisor) => {
                let (dividend, divisor) = (dividend.clone(), divisor.clone());
                let dividend = self.try_sum(table, &dividend.terms, &dividend.constant)?;
                Some(Image::Number(table.quotient(&dividend, &divisor)))
            }
            Variable::Choice(condition, then, otherwise) => {
                let (condition, then, otherwise) = (*condition, then.clone(), otherwise.clone());
                let condition = self.try_lit(table, condition)?;
                let then = self.try_sum(table, &then.terms, &then.constant)?;
                let otherwise = self.try_sum(table, &otherwise.terms, &otherwise.constant)?;
                Some(Image::Number(table.choice(condition, then, otherwise)))
            }
            _ => Some(self.defined(table, var).unwrap_or_else(|| itself(table, var))),
        })?;
        self.vars.insert(var, image.clone());
        Some(image)
    }

    fn defined(&mut self, table: &mut Formulas, var: Var) -> Option<Image> {
        let definition = self.definitions.remove(&var)?;
        self.open.insert(var);
        let image = match definition {
            Image::Number(sum) => self.try_sum(table, &sum.terms, &sum.constant).map(Image::Number),
            Image::Truth(lit) => self.try_lit(table, lit).map(Image::Truth),
        };
        self.open.remove(&var);
        image
    }
}

fn itself(table: &mut Formulas, var: Var) -> Image {
    if table.variables[var].is_flag() { Image::Truth(table.nodes.flag(var)) } else { Image::Number(var.into()) }
}

/// The conjuncts of `formula`, of which none is a conjunction.
pub fn conjuncts(table: &Formulas, formula: Lit) -> Vec<Lit> {
    let mut found = Vec::new();
    let mut seen = FxHashSet::default();
    let mut open = vec![formula];
    while let Some(lit) = open.pop() {
        match &table.nodes[lit] {
            _ if !seen.insert(lit) => {}
            Node::And(children) if !lit.is_negated() => open.extend(children.iter().rev()),
            _ => found.push(lit),
        }
    }
    found
}

/// The sum that is at most 0 where `lit` holds, unless that is a gate or a Boolean.
pub fn excess(table: &Formulas, lit: Lit) -> Option<Sum> {
    let Node::AtMost(terms, bound) = &table.nodes[lit] else { return None };
    let sum = Sum { terms: terms.clone(), constant: -bound };
    (!table.variables[terms[0].0].is_flag()).then(|| if lit.is_negated() { &Sum::from(Int::ONE) - &sum } else { sum })
}

/// Whether `lit` mentions at most one named variable in each atom.
pub fn is_monadic(table: &Formulas, lit: Lit) -> bool {
    let atoms = table.support(&[lit]).nodes.into_iter().filter(|&node| matches!(table.nodes[node], Node::AtMost(..)));
    atoms.map(|atom| named(table, atom).len()).all(|count| count <= 1)
}

/// The named variables that `formula` mentions.
pub fn named(table: &Formulas, formula: Lit) -> Vec<Var> {
    table.support(&[formula]).vars.into_iter().filter(|&var| table.variables[var].declaration().is_some()).collect()
}

/// Solves conjuncts of `formula` for named variables that `may_go`. Returns the rest, and how the variables are replaced.
pub fn eliminate(table: &mut Formulas, formula: Lit, may_go: impl Fn(Var) -> bool) -> (Lit, Rewriter) {
    let conjuncts = conjuncts(table, formula);
    let all = FxHashSet::from_iter(conjuncts.iter().copied());
    let mut definitions = FxHashMap::default();
    for lit in conjuncts {
        let is_free = |table: &Formulas, var: Var| {
            table.variables[var].declaration().is_some() && may_go(var) && !definitions.contains_key(&var)
        };
        let free_flag = |table: &Formulas, lit: Lit| match &table.nodes[lit] {
            Node::AtMost(terms, _) => {
                Some(terms[0].0).filter(|&var| table.variables[var].is_flag() && is_free(table, var))
            }
            Node::And(_) => None,
        };
        let definition = match (table.nodes[lit].clone(), free_flag(table, lit)) {
            (_, Some(var)) => Some((var, Image::Truth(Lit::FALSE.negated_if(lit.is_negated())))),
            (Node::AtMost(terms, bound), _) if !lit.is_negated() && !table.variables[terms[0].0].is_flag() => {
                let is_equation = all.contains(&!table.nodes.at_most(terms.clone(), &bound - Int::ONE));
                let unit = terms.iter().rfind(|(var, factor)| factor.abs().is_one() && is_free(table, *var));
                unit.filter(|_| is_equation).map(|(var, factor)| {
                    let zero = Sum { terms: terms.clone(), constant: -&bound };
                    (*var, Image::Number(&Sum::from(*var) - &zero.scaled(factor)))
                })
            }
            // With `not (not a and not b)`, the conjunct `not (a and b)` says that `a` is the negation of `b`.
            (Node::And(pair), _) if pair.len() == 2 => {
                let solved = [(pair[1], pair[0]), (pair[0], pair[1])].into_iter().find_map(|(flag, other)| {
                    Some((free_flag(table, flag)?, Image::Truth(other.negated_if(flag.is_negated()))))
                });
                solved.filter(|_| all.contains(&table.nodes.or(pair)))
            }
            _ => None,
        };
        definitions.extend(definition);
    }
    let mut rewriter = Rewriter { definitions, ..Rewriter::default() };
    (rewriter.lit(table, formula), rewriter)
}
