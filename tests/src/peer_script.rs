//! A ray query as an SMT-LIB script, written to suit other solvers.
//!
//! Equations, Booleans, `div`, `ite` and sharing are kept, and what may be rational is `Real`.

use std::fmt::{self, Display, Formatter};

use sepcert_formats::Int;
use sepcert_formats::model::formulas::{Sort, Variable};
use sepcert_formats::model::linear::{Sum, Terms, Var};
use sepcert_formats::model::nodes::{Lit, Node};

use crate::ray_query::{RayQuery, equation};

impl Display for RayQuery {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let variables = &self.formulas.variables;
        let support = self.formulas.support(&[self.holds]);
        writeln!(f, "(set-logic {})", if self.scalable.is_empty() { "QF_LIA" } else { "QF_LIRA" })?;
        for &var in support.vars.iter().filter(|&&var| variables[var].declaration().is_some()) {
            writeln!(f, "(declare-const v{} {})", var.index(), self.sort(var))?;
        }
        writeln!(f, "(assert")?;
        let bindings = self.bindings(support.vars, support.nodes);
        for binding in &bindings {
            writeln!(f, "(let (({binding}))")?;
        }
        writeln!(f, "{}{})\n(check-sat)", literal(self.holds), ")".repeat(bindings.len()))
    }
}

impl RayQuery {
    fn sort(&self, var: Var) -> &'static str {
        match self.formulas.variables[var].declaration() {
            Some((_, Sort::Bool)) => "Bool",
            _ if self.scalable.contains(&var) => "Real",
            _ => "Int",
        }
    }

    /// A name and a term for each defined variable and each node, after all that it mentions.
    fn bindings(&self, vars: Vec<Var>, nodes: Vec<Lit>) -> Vec<String> {
        let bind = |node: Lit| format!("{} {}", literal(node), self.node(node));
        let (mut bindings, mut waiting) = (Vec::new(), nodes.into_iter().peekable());
        for var in vars {
            let sum = |sum: &Sum| linear(&sum.terms, &sum.constant, self.scalable.contains(&var));
            let definition = match &self.formulas.variables[var] {
                Variable::Shared(..) | Variable::Local(..) => continue,
                Variable::Exists(..) => unreachable!("sides have no quantifier"),
                Variable::Quotient(dividend, divisor) => format!("(div {} {divisor})", sum(dividend)),
                Variable::Choice(condition, then, otherwise) => {
                    while let Some(node) = waiting.next_if(|node| node.index() <= condition.index()) {
                        bindings.push(bind(node));
                    }
                    format!("(ite {} {} {})", literal(*condition), sum(then), sum(otherwise))
                }
            };
            bindings.push(format!("v{} {definition}", var.index()));
        }
        bindings.extend(waiting.map(bind));
        bindings
    }

    fn node(&self, lit: Lit) -> String {
        let node = &self.formulas.nodes[lit];
        if let Some((form, value)) = equation(node, &self.formulas.nodes) {
            return self.comparison("=", form, value);
        }
        match node {
            Node::And(children) if children.is_empty() => "true".to_owned(),
            Node::And(children) => format!("(and {})", Vec::from_iter(children.iter().copied().map(literal)).join(" ")),
            Node::AtMost(form, bound) => match self.sort(form[0].0) {
                "Bool" => format!("(not v{})", form[0].0.index()),
                // Such an atom has no constant: the bound is 0, or -1 for a strict comparison.
                "Real" if bound.is_negative() => self.comparison("<", form, &Int::ZERO),
                _ => self.comparison("<=", form, bound),
            },
        }
    }

    fn comparison(&self, relation: &str, form: &Terms, value: &Int) -> String {
        let real = self.scalable.contains(&form[0].0);
        format!("({relation} {} {})", linear(form, &Int::ZERO, real), number(value, real))
    }
}

fn literal(lit: Lit) -> String {
    if lit.is_negated() { format!("(not n{})", lit.index()) } else { format!("n{}", lit.index()) }
}

fn linear(terms: &Terms, constant: &Int, real: bool) -> String {
    let product = |(var, coefficient): &(Var, Int)| match var.index() {
        index if coefficient.is_one() => format!("v{index}"),
        index => format!("(* {} v{index})", number(coefficient, real)),
    };
    let mut summands: Vec<String> = terms.iter().map(product).collect();
    if summands.is_empty() || !constant.is_zero() {
        summands.push(number(constant, real));
    }
    if summands.len() == 1 { summands.remove(0) } else { format!("(+ {})", summands.join(" ")) }
}

fn number(value: &Int, real: bool) -> String {
    let size = format!("{}{}", value.abs(), if real { ".0" } else { "" });
    if value.is_negative() { format!("(- {size})") } else { size }
}
