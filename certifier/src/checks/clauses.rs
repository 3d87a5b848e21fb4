//! Horn clauses are safe if an invariant makes each of them true, and unsafe if a derivation ends in `false`.

use foldhash::{HashMap, HashSet};
use sepcert_formats::model::clauses::{Application, Clause, Clauses, Inference, Invariant};
use sepcert_formats::model::formulas::{Formulas, Sort, Support, Variable};
use sepcert_formats::model::linear::{Sum, Terms, Var};
use sepcert_formats::model::nodes::{Lit, Node};
use sepcert_formats::{Int, Problem};

use crate::checks::explicit::{monadic, shared};
use crate::checks::refutation;
use crate::checks::well_formed::check_evidence_table;
use crate::flaw::{Cause, Flaw, count, ensure, exists, node_exists};
use crate::limits::{ENTRY, MAX_WORK, Meter, words};
use crate::query::clause::query;
use crate::query::sides::Sides;

/// Accepts `invariant` if it makes every clause of a well-formed problem true.
pub fn check_invariant(
    invariant: &Invariant,
    system: &Clauses,
    problem: &Problem,
    work: &mut Meter,
) -> Result<(), Flaw> {
    let formulas = imported(invariant, system, problem)?;
    count("proofs", system.clauses.len(), invariant.proofs.len())?;
    for (position, (clause, proof)) in system.clauses.iter().zip(&invariant.proofs).enumerate() {
        let query = query(clause, &system.predicates, &formulas)?;
        work.spend(64 * ENTRY * query.nodes.count() as u64)?;
        refutation::check(proof, query, work).map_err(|cause| Cause::Clause { clause: position, cause })?;
    }
    Ok(())
}

/// The formula of each predicate, in a table that begins with the problem's. Each may mention only its parameters.
pub fn imported(invariant: &Invariant, system: &Clauses, problem: &Problem) -> Result<Sides, Flaw> {
    check_evidence_table(&invariant.formulas, problem)?;
    count("formulas", system.predicates.len(), invariant.holds.len())?;
    invariant.holds.iter().try_for_each(|lit| node_exists(*lit, invariant.formulas.nodes.count()))?;
    let mut formulas = Formulas::clone(&problem.formulas);
    let renaming = formulas.import(&invariant.formulas);
    let holds = Vec::from_iter(invariant.holds.iter().map(|&lit| renaming.lit(lit)));
    let size = &mut Meter::size("the size of an invariant");
    for (&lit, predicate) in holds.iter().zip(&system.predicates) {
        let parameters = HashSet::from_iter(&predicate.parameters);
        shared(&formulas, &[lit], size, |var| parameters.contains(&var))?;
    }
    if invariant.monadic {
        monadic(&formulas, &holds, problem, size)?;
    }
    Ok(Sides::plain(formulas, holds))
}

/// A predicate, by its position, and the values of which it holds.
pub type Fact = (usize, Vec<Int>);

/// The fact that each inference of an accepted derivation derives. The last one derives `false`, which is `None`.
pub fn facts(derivation: &[Inference], system: &Clauses, formulas: &Formulas) -> Result<Vec<Option<Fact>>, Flaw> {
    check_derivation(derivation, system, formulas, &mut Meter::new("the work of checking", MAX_WORK))
}

/// Accepts `derivation` if each inference follows from earlier ones, and the last derives `false`. Returns its facts.
pub fn check_derivation(
    derivation: &[Inference],
    system: &Clauses,
    formulas: &Formulas,
    work: &mut Meter,
) -> Result<Vec<Option<Fact>>, Flaw> {
    let mut size = Meter::size("the size of the facts of a derivation");
    let mut facts: Vec<Option<Fact>> = Vec::new();
    for (position, inference) in derivation.iter().enumerate() {
        let fact = infer(inference, &facts, system, formulas, work);
        let fact = fact.map_err(|cause| Cause::Inference { inference: position, cause })?;
        size.spend(fact.iter().flat_map(|(_, values)| values).map(words).sum())?;
        facts.push(fact);
    }
    ensure!(facts.last() == Some(&None), Cause::NotFalse);
    Ok(facts)
}

fn infer(
    inference: &Inference,
    earlier: &[Option<Fact>],
    system: &Clauses,
    formulas: &Formulas,
    work: &mut Meter,
) -> Result<Option<Fact>, Flaw> {
    exists("clause", inference.clause, system.clauses.len())?;
    let clause @ Clause { body, constraint, head } = &system.clauses[inference.clause];
    let mut point = Point::new(formulas, clause.support(formulas), &inference.values, work)?;
    ensure!(point.holds(*constraint), Cause::Constraint);
    count("premises", body.len(), inference.premises.len())?;
    for (application, &premise) in body.iter().zip(&inference.premises) {
        exists("earlier inference", premise, earlier.len())?;
        ensure!(earlier[premise] == Some(point.fact(application)?), Cause::Premise(premise));
    }
    head.as_ref().map(|head| point.fact(head)).transpose()
}

/// The values of all that one clause mentions.
struct Point<'a> {
    values: HashMap<Var, Int>,
    true_nodes: HashSet<usize>,
    work: &'a mut Meter,
}

impl<'a> Point<'a> {
    /// `given` has the values of the named variables of `support`.
    fn new(formulas: &Formulas, support: Support, given: &[Int], work: &'a mut Meter) -> Result<Point<'a>, Flaw> {
        let named = Vec::from_iter(support.vars.iter().filter(|&&var| formulas.variables[var].declaration().is_some()));
        count("values", named.len(), given.len())?;
        let values = named.into_iter().copied().zip(given.iter().cloned()).collect();
        let mut point = Point { values, true_nodes: HashSet::default(), work };
        let mut nodes = support.nodes.into_iter().peekable();
        for var in support.vars {
            point.work.spend(64)?;
            let variable = &formulas.variables[var];
            // The nodes up to a definition's condition mention only earlier variables.
            while let Some(node) = nodes.next_if(|node| Some(node.index()) <= variable.condition().map(Lit::index)) {
                point.evaluate(node, formulas)?;
            }
            let value = match variable {
                Variable::Quotient(dividend, divisor) => {
                    let dividend = point.sum(dividend)?;
                    point.work.spend(words(&dividend) * words(divisor))?;
                    dividend.div_floor(divisor)
                }
                Variable::Choice(condition, then, otherwise) => {
                    point.sum(if point.holds(*condition) { then } else { otherwise })?
                }
                Variable::Shared(name, sort) | Variable::Local(name, sort) => {
                    ensure!(has(*sort, &point.values[&var]), Cause::Sort(name.clone()));
                    continue;
                }
                Variable::Exists(..) => return Err(Cause::Malformed("a clause has a quantifier").into()),
            };
            point.values.insert(var, value);
        }
        nodes.try_for_each(|node| point.evaluate(node, formulas))?;
        Ok(point)
    }

    fn evaluate(&mut self, node: Lit, formulas: &Formulas) -> Result<(), Flaw> {
        let holds = match &formulas.nodes[node] {
            Node::AtMost(terms, bound) => self.form(terms, Int::ZERO)? <= *bound,
            Node::And(children) => {
                self.work.spend(64 + 16 * children.len() as u64)?;
                children.iter().all(|child| self.holds(*child))
            }
        };
        self.true_nodes.extend(holds.then_some(node.index()));
        Ok(())
    }

    fn holds(&self, lit: Lit) -> bool {
        self.true_nodes.contains(&lit.index()) != lit.is_negated()
    }

    fn form(&mut self, terms: &Terms, mut total: Int) -> Result<Int, Flaw> {
        self.work.spend(64 + words(&total))?;
        terms.iter().try_for_each(|(var, factor)| self.work.add_product(&mut total, factor, &self.values[var]))?;
        Ok(total)
    }

    fn sum(&mut self, sum: &Sum) -> Result<Int, Flaw> {
        self.form(&sum.terms, sum.constant.clone())
    }

    fn fact(&mut self, Application { predicate, arguments }: &Application) -> Result<Fact, Flaw> {
        Ok((*predicate, arguments.iter().map(|argument| self.sum(argument)).collect::<Result<_, _>>()?))
    }
}

fn has(sort: Sort, value: &Int) -> bool {
    match sort {
        Sort::Int => true,
        Sort::Nat => !value.is_negative(),
        Sort::Bool => value.is_zero() || value.is_one(),
    }
}
