//! The query of a Horn clause: values with which its body holds under an invariant, and its head does not.
//!
//! The first side is the clause itself. Each application then has a side, which is the formula of its
//! predicate, negated for the head. Every side has its own copies of the variables, numbered side by side, and
//! equations give the parameters of each formula the values of the arguments.

use sepcert_formats::model::clauses::{Clause, Predicate};
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::{Lit, Nodes};

use crate::flaw::Flaw;
use crate::limits::Meter;
use crate::query::collision::{Copies, Query};
use crate::query::sides::Sides;

/// `invariant` has the table of the clause, and a formula for each of the `predicates`.
pub fn query<'a>(clause: &Clause, predicates: &[Predicate], invariant: &'a Sides) -> Result<Query<'a>, Flaw> {
    let formulas = &invariant.formulas;
    let assumed = clause.body.iter().map(|application| invariant.holds[application.predicate]);
    let denied = clause.head.iter().map(|application| !invariant.holds[application.predicate]);
    let applied = assumed.chain(denied).map(|lit: Lit| (lit, formulas.support(&[lit])));

    let mut size = Meter::size("the size of a query");
    let mut nodes = Nodes::default();
    let mut conjuncts = Vec::new();
    let mut copies: Vec<Copies> = Vec::new();
    let mut variables = 0;
    for (holds, support) in [(clause.constraint, clause.support(formulas))].into_iter().chain(applied) {
        size.copy_of(formulas, &support)?;
        let copy = Copies::from_iter(support.vars.iter().copied().zip((variables..).map(Var::new)));
        variables += copy.len();
        conjuncts.push(formulas.instantiate(holds, &support, |var| copy[&var], &mut nodes));
        copies.push(copy);
    }
    for (application, own) in clause.applications().zip(&copies[1..]) {
        for (parameter, argument) in predicates[application.predicate].parameters.iter().zip(&application.arguments) {
            if let Some(&copy) = own.get(parameter) {
                conjuncts.push(nodes.equal(&Sum::from(copy), &argument.renamed(|var| copies[0][&var])));
            }
        }
    }
    Ok(Query { sides: invariant, nodes, conjuncts, copies, links: Vec::new(), variables })
}
