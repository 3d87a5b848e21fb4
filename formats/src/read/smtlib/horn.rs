//! Horn clauses: predicates, and the clauses that an assertion stands for.
//!
//! While a term is translated, each application of a predicate is a new Boolean variable. The negation of the
//! assertion is then multiplied out as far as it has such variables. Each disjunct must deny at most one of them:
//! that is the head of a clause, the others are its body, and the rest is its constraint. So every spelling of a
//! clause is read, such as `(not (and P Q))` or `(=> (or P Q) (and R S))`.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::context::{AnySort, Assertion, Context, Meaning};
use super::request::REQUESTS;
use super::script::Command;
use super::syntax::{Expr, Syntax};
use super::term::check_sort;
use crate::Int;
use crate::model::clauses::{Application, Clause};
use crate::model::formulas::{Sort, Variable};
use crate::model::linear::{Sum, Var};
use crate::model::nodes::{Lit, Node};
use crate::model::problem::Problem;
use crate::read::builder::{Flaw, Value};
use crate::read::clauses::{link, refuse_quantifiers};
use crate::source::diagnostic::{Fault, Outcome, cite};

/// Commands that would take the predicates for Booleans.
const UNANSWERED: [&str; 5] = ["check-sat-assuming", "get-value", "get-assignment", "get-qe", "get-unsat-core"];

/// One disjunct of a negated assertion, as far as it has been taken apart.
#[derive(Clone, Default)]
struct Disjunct {
    open: Vec<Lit>,
    body: Vec<Var>,
    head: Option<Var>,
    constraint: Vec<Lit>,
}

impl Context {
    /// Carries out `command`, unless it means the same without Horn clauses.
    pub fn horn_command(&mut self, syntax: &Syntax, command: Expr) -> Outcome<Option<Command>> {
        let arguments = Vec::from_iter(syntax.parts(command).skip(1));
        let is_bool = |sort| matches!(self.sort(syntax, sort), Ok(Sort::Bool));
        Ok(Some(match (syntax.head(command), &arguments[..]) {
            ("set-logic", &[logic]) if syntax.text(logic) == "HORN" => {
                self.begin_horn(syntax.at(command))?;
                return Ok(None);
            }
            ("declare-rel", &[name, sorts, ..]) => {
                self.begin_horn(syntax.at(command))?;
                self.declare_predicate(syntax, name, &syntax.list(sorts, "a list of sorts")?)?
            }
            ("declare-var", &[name, sort]) => {
                self.begin_horn(syntax.at(command))?;
                self.declare_variable(syntax, name, sort)?
            }
            _ if self.horn.is_none() => return Ok(None),
            ("declare-fun", &[name, sorts, sort]) if is_bool(sort) => {
                self.declare_predicate(syntax, name, &syntax.list(sorts, "a list of sorts")?)?
            }
            ("declare-const", &[name, sort]) if is_bool(sort) => self.declare_predicate(syntax, name, &[])?,
            ("rule", &[term] | &[term, _]) => self.assert(syntax, term).map(|()| Command::Assert)?,
            ("check-sat", []) => Command::CheckClauses { problem: self.horn_problem(syntax), is_query: false },
            ("query", &[term, ..]) => {
                let mark = self.mark();
                self.deny(syntax, term)?;
                let problem = self.horn_problem(syntax);
                self.undo(mark);
                Command::CheckClauses { problem, is_query: true }
            }
            (head, _) if REQUESTS.contains(&head) || UNANSWERED.contains(&head) => {
                let help = "`check-sat` and `get-model` are answered";
                return Err(syntax.blame(command, "cannot be asked about Horn clauses", help));
            }
            _ => return Ok(None),
        }))
    }

    /// From now on, functions are predicates and assertions are clauses.
    pub fn begin_horn(&mut self, at: usize) -> Outcome<()> {
        if self.horn.is_none() && !self.assertions.is_empty() {
            return Err(Fault::new(at, "Horn clauses cannot follow other assertions", "begin with `(set-logic HORN)`"));
        }
        self.horn.get_or_insert_default();
        Ok(())
    }

    fn declare_predicate(&mut self, syntax: &Syntax, name: Expr, parameters: &[Expr]) -> Outcome<Command> {
        let sorts = parameters.iter().map(|&sort| self.sort(syntax, sort)).collect::<Outcome<_>>()?;
        self.define(syntax, name, Meaning::Predicate(sorts)).map(|()| Command::Declare)
    }

    /// z3's `declare-var`: a variable that each clause quantifies without saying so.
    fn declare_variable(&mut self, syntax: &Syntax, name: Expr, sort: Expr) -> Outcome<Command> {
        let sort = self.sort(syntax, sort)?;
        let var = self.builder.bind(syntax.name(syntax.symbol(name)?), sort).map_err(blamed(syntax, name))?;
        let value = self.builder.variable(var);
        self.define(syntax, name, Meaning::Value(value)).map(|()| Command::Declare)
    }

    /// The sorts of the definition at `position`, if that is a predicate.
    pub fn sorts_of(&self, position: usize) -> Option<Rc<[Sort]>> {
        if let Meaning::Predicate(sorts) = &self.definitions[position].1 { Some(Rc::clone(sorts)) } else { None }
    }

    /// The formula that stands for `term`, in which the definition at `predicate` is applied to `values`.
    pub fn apply_predicate(
        &mut self,
        syntax: &Syntax,
        term: Expr,
        predicate: usize,
        values: Vec<Value>,
    ) -> Outcome<Value> {
        let sorts = self.sorts_of(predicate).unwrap_or_default();
        if values.len() != sorts.len() {
            return Err(syntax.blame(term, "has the wrong number of operands", &format!("it takes {}", sorts.len())));
        }
        let mut arguments = Vec::new();
        for ((value, &sort), written) in values.into_iter().zip(&*sorts).zip(syntax.parts(term).skip(1)) {
            check_sort(syntax, written, &value, AnySort::Plain(sort))?;
            arguments.push(match value.collected() {
                Value::Number(sum) => sum,
                Value::Text(_) => unreachable!("its sort is one of arithmetic"),
                Value::Formula(formula) => self.number_of(formula.exact),
            });
        }
        self.stand_in(Application { predicate, arguments }).map_err(blamed(syntax, term))
    }

    fn stand_in(&mut self, application: Application) -> Result<Value, Flaw> {
        let var = self.builder.bind("", Sort::Bool)?;
        self.horn.get_or_insert_default().insert(var, application);
        Ok(self.builder.variable(var))
    }

    /// 1 where `formula` holds, and else 0.
    fn number_of(&mut self, formula: Lit) -> Sum {
        match self.flag_of(formula) {
            Some(var) if formula.is_negated() => var.into(),
            _ => self.builder.formulas.choice(formula, Int::ONE.into(), Sum::default()),
        }
    }

    /// The Boolean variable that the node of `lit` denies.
    fn flag_of(&self, lit: Lit) -> Option<Var> {
        let formulas = &self.builder.formulas;
        let Node::AtMost(terms, _) = &formulas.nodes[lit] else { return None };
        terms.first().map(|(var, _)| *var).filter(|&var| formulas.variables[var].is_flag())
    }

    fn application_of(&self, var: Var) -> Option<&Application> {
        self.horn.as_ref()?.get(&var)
    }

    /// z3's `query`: asserts that `term` never holds. A predicate may stand there without its arguments.
    fn deny(&mut self, syntax: &Syntax, term: Expr) -> Outcome<()> {
        let predicate = syntax.symbol(term).ok().and_then(|symbol| self.position(symbol, usize::MAX));
        let formula = match predicate.and_then(|position| Some((position, self.sorts_of(position)?))) {
            Some((predicate, sorts)) => {
                let argument = |&sort: &Sort| self.builder.bind("x", sort).map(Sum::from);
                let arguments = sorts.iter().map(argument).collect::<Result<_, _>>().map_err(blamed(syntax, term))?;
                let value = self.stand_in(Application { predicate, arguments }).map_err(blamed(syntax, term))?;
                let Value::Formula(formula) = value else { unreachable!("an application is a formula") };
                formula
            }
            None => self.formula(syntax, term)?,
        };
        let clauses = self.clauses_of(syntax, term, formula.lit)?;
        let written = syntax.at(term)..syntax.at(term) + syntax.text(term).len();
        let depth = self.depth();
        self.assertions.push(Assertion { formula: !formula, names: vec![], groups: vec![], written, depth, clauses });
        Ok(())
    }

    /// The clauses which together say that `violation` never holds. It is the negation of `term`.
    pub fn clauses_of(&mut self, syntax: &Syntax, term: Expr, violation: Lit) -> Outcome<Vec<Clause>> {
        if self.has_strings(&[violation]) {
            return Err(syntax.blame(term, "is in a script with strings", "Horn clauses are over `Int` and `Bool`"));
        }
        let with_predicates = self.nodes_with_predicates(violation);
        let has_predicate = |lit: &Lit| with_predicates.contains(&lit.index());
        let mut clauses = Vec::new();
        let mut disjuncts = vec![Disjunct { open: vec![violation], ..Disjunct::default() }];
        while let Some(mut disjunct) = disjuncts.pop() {
            self.builder.spend(1).map_err(blamed(syntax, term))?;
            let Some(lit) = disjunct.open.pop() else {
                clauses.push(self.clause(disjunct, syntax, term)?);
                continue;
            };
            match (self.builder.formulas.nodes[lit].clone(), self.flag_of(lit)) {
                _ if !has_predicate(&lit) => disjunct.constraint.push(lit),
                (Node::And(children), _) if !lit.is_negated() => disjunct.open.extend(children),
                (Node::And(children), _) => {
                    let (mut cases, plain): (Vec<_>, Vec<_>) =
                        children.iter().map(|child| !*child).partition(has_predicate);
                    let denied = plain.into_iter().map(|lit: Lit| !lit).collect();
                    cases.extend(Some(!self.builder.all(denied)).filter(|lit| *lit != Lit::FALSE));
                    let size = disjunct.open.len() + disjunct.body.len() + disjunct.constraint.len() + 16;
                    self.builder.spend((cases.len() * size) as u64).map_err(blamed(syntax, term))?;
                    for case in cases.into_iter().rev() {
                        disjuncts.push(Disjunct { open: [&disjunct.open[..], &[case]].concat(), ..disjunct.clone() });
                    }
                    continue;
                }
                (_, Some(var)) if lit.is_negated() => disjunct.body.push(var),
                (_, head) if disjunct.head.is_none_or(|known| head == Some(known)) => disjunct.head = head,
                _ => {
                    let help = "a clause may conclude only one predicate, and may not assume the negation of one";
                    return Err(syntax.blame(term, "is not a Horn clause", help));
                }
            }
            disjuncts.push(disjunct);
        }
        Ok(clauses)
    }

    /// The positions of the nodes that have an application among their Boolean parts.
    fn nodes_with_predicates(&self, root: Lit) -> HashSet<usize> {
        let formulas = &self.builder.formulas;
        let mut found = HashSet::default();
        for node in formulas.support(&[root]).nodes {
            let has_one = match &formulas.nodes[node] {
                Node::And(children) => children.iter().any(|child| found.contains(&child.index())),
                Node::AtMost(..) => self.flag_of(node).and_then(|var| self.application_of(var)).is_some(),
            };
            found.extend(has_one.then_some(node.index()));
        }
        found
    }

    fn clause(&mut self, mut disjunct: Disjunct, syntax: &Syntax, term: Expr) -> Outcome<Clause> {
        disjunct.body.sort_unstable();
        disjunct.body.dedup();
        let constraint = self.builder.all(disjunct.constraint);
        let application = |var| self.application_of(var).cloned();
        let body = disjunct.body.into_iter().filter_map(application).collect();
        let clause = Clause { body, constraint, head: disjunct.head.and_then(application) };
        let formulas = &self.builder.formulas;
        refuse_quantifiers(&clause, formulas, syntax.at(term))?;
        let support = clause.support(formulas);
        for &var in &support.vars {
            if self.application_of(var).is_some() {
                return Err(syntax.blame(term, "is not a Horn clause", "a predicate may not stand inside a term"));
            }
            if let Variable::Shared(name, _) = &formulas.variables[var] {
                let cause = format!("this clause has the constant {}", cite(name));
                return Err(Fault::new(
                    syntax.at(term),
                    cause,
                    "a Horn clause has only variables: bind it with `forall`",
                ));
            }
        }
        self.builder.spend((support.vars.len() + support.nodes.len()) as u64).map_err(blamed(syntax, term))?;
        Ok(clause)
    }

    /// The problem of the clauses that are in force, for `Question::Invariant`.
    pub fn horn_problem(&self, syntax: &Syntax) -> Problem {
        let mut signatures = Vec::new();
        let mut numbers = HashMap::default();
        for (position, (symbol, meaning)) in self.definitions.iter().enumerate() {
            if let Meaning::Predicate(sorts) = meaning {
                numbers.insert(position, signatures.len());
                signatures.push((syntax.name(*symbol), &sorts[..]));
            }
        }
        let mut clauses = Vec::from_iter(self.assertions.iter().flat_map(|assertion| &assertion.clauses).cloned());
        for application in clauses.iter_mut().flat_map(|clause| clause.body.iter_mut().chain(&mut clause.head)) {
            application.predicate = numbers[&application.predicate];
        }
        link(&signatures, &clauses, &self.builder.formulas)
    }
}

fn blamed(syntax: &Syntax, term: Expr) -> impl Fn(Flaw) -> Fault {
    move |flaw| flaw.of(syntax.text(term), syntax.at(term))
}
