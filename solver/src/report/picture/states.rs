//! The states of a predicate as sets that can be plotted: the first ones, the invariant or the run, and the bad ones.

use rustc_hash::FxHashMap;
use sepcert_check::Flaw;
use sepcert_check::clause_claims::{facts, imported};
use sepcert_formats::model::answer::Certificate;
use sepcert_formats::model::clauses::{Application, Clause, Clauses};
use sepcert_formats::model::formulas::{Formulas, Sort, Variable};
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::problem::{Set, Subject};
use sepcert_formats::{Answer, Int, Problem, Question};

use crate::queries::substitution::{Substitution, fresh_local};

/// The most states of a run that are plotted.
const MOST_STATES: usize = 300;

/// A made-up answer whose sides are the sets of one predicate, for the sake of its plot. That is the first predicate
/// that has the `axes`, or else the first loop with an integer. A predicate without integers has no plot.
pub fn of(answer: &Answer, system: &Clauses, axes: Option<[&str; 2]>) -> Result<Option<Answer>, Flaw> {
    let problem = &*answer.problem.formulas;
    let integers = |predicate: usize| {
        system.predicates[predicate].parameters.iter().filter(|&&var| !problem.variables[var].is_flag())
    };
    let has_axes = |predicate| {
        axes.iter().flatten().all(|axis| integers(predicate).any(|&var| problem.variables.name(var) == *axis))
    };
    let is_loop = |predicate| {
        system.clauses.iter().any(|clause| leads_to(clause, predicate) && starts_in(clause, predicate).is_some())
    };
    let plottable = (0..system.predicates.len()).filter(|&predicate| integers(predicate).next().is_some());
    let Some(predicate) = plottable.min_by_key(|&predicate| (!has_axes(predicate), !is_loop(predicate))) else {
        return Ok(None);
    };

    let (source, known) = match &answer.certificate {
        Certificate::Invariant(invariant) => {
            let sides = imported(invariant, system, &answer.problem)?;
            (Formulas::clone(&sides.formulas), Some(sides.holds))
        }
        _ => (problem.clone(), None),
    };
    let mut states = States { source, known, system, table: Formulas::default(), parameters: Vec::new() };
    for &var in &system.predicates[predicate].parameters {
        states.parameters.push(states.table.variables.intern(problem.variables[var].clone()).into());
    }
    let entries =
        system.clauses.iter().filter(|clause| leads_to(clause, predicate) && starts_in(clause, predicate).is_none());
    let first = Vec::from_iter(entries.map(|clause| states.of(clause, clause.body.len())));
    let exits = system.clauses.iter().filter(|clause| !leads_to(clause, predicate));
    let bad = Vec::from_iter(exits.filter_map(|clause| Some(states.of(clause, starts_in(clause, predicate)?))));
    let (middle, within) = match &answer.certificate {
        Certificate::Derivation(derivation) => {
            let own = facts(derivation, system, problem)?.into_iter().flatten().filter(|(own, _)| *own == predicate);
            let run = own
                .take(MOST_STATES)
                .map(|(_, values)| states.at(&Vec::from_iter(values.into_iter().map(Sum::from))))
                .collect();
            ("the run", states.table.nodes.or(run))
        }
        _ => ("the invariant", states.formula(predicate, &states.parameters.clone())),
    };
    let roots = [states.table.nodes.or(first), within, states.table.nodes.or(bad)];
    let names =
        [format!("first states of {}", system.predicates[predicate].name), middle.to_owned(), "bad states".to_owned()];
    let subject = Subject::Sets(Set::sequence(names.into_iter().zip(roots)));
    let problem = Problem { formulas: states.table.into(), parameters: Vec::new(), subject };
    let certificate = Certificate::Interpolants;
    Ok(Some(Answer { question: Question::Separate, problem, certificate, projection: None, explicit: None, ..*answer }))
}

fn leads_to(clause: &Clause, predicate: usize) -> bool {
    clause.head.as_ref().is_some_and(|head| head.predicate == predicate)
}

fn starts_in(clause: &Clause, predicate: usize) -> Option<usize> {
    clause.body.iter().position(|application| application.predicate == predicate)
}

struct States<'a> {
    /// The table of the clauses, and of the formula of each predicate if there is an invariant.
    source: Formulas,
    known: Option<Vec<Lit>>,
    system: &'a Clauses,
    table: Formulas,
    parameters: Vec<Sum>,
}

impl States<'_> {
    /// The values of application `at` of a clause with which its other premises hold, and its conclusion fails.
    fn of(&mut self, clause: &Clause, at: usize) -> Lit {
        let mut locals = FxHashMap::<Var, Sum>::default();
        for var in clause.support(&self.source).vars {
            if let Some((_, sort)) = self.source.variables[var].declaration() {
                locals.insert(var, fresh_local(&mut self.table, sort).into());
            }
        }
        let mut roots = vec![clause.constraint];
        for argument in clause.applications().flat_map(|application| &application.arguments) {
            roots.extend(argument.terms.iter().map(|&(var, _)| self.source.nodes.flag(var)));
        }
        let copy = Substitution::of(&self.source, &roots, |var| locals.get(&var).cloned(), &mut self.table);
        let mut conjuncts = vec![copy.lit(clause.constraint)];
        for (position, Application { predicate, arguments }) in clause.applications().enumerate() {
            let arguments = Vec::from_iter(arguments.iter().map(|argument| copy.sum(argument)));
            conjuncts.push(match position {
                _ if position == at => self.at(&arguments),
                _ if self.known.is_none() => Lit::FALSE,
                _ => self.formula(*predicate, &arguments).negated_if(position == clause.body.len()),
            });
        }
        self.table.nodes.and(conjuncts)
    }

    /// The formula that the parameters have these values.
    fn at(&mut self, values: &[Sum]) -> Lit {
        let Formulas { variables, nodes } = &mut self.table;
        let is_integer = |parameter: &Sum| matches!(variables[parameter.terms[0].0], Variable::Shared(_, Sort::Int));
        let equal = |(parameter, value): (&Sum, &Sum)| match is_integer(parameter) {
            true => nodes.equal(parameter, value),
            false => {
                let [flag, truth] = [parameter, value].map(|sum| nodes.le(&Int::ONE.into(), sum));
                nodes.branch(flag, truth, !truth)
            }
        };
        let equations = self.parameters.iter().zip(values).map(equal).collect();
        self.table.nodes.and(equations)
    }

    /// The invariant of `predicate`, applied to `arguments`.
    fn formula(&mut self, predicate: usize, arguments: &[Sum]) -> Lit {
        let holds = self.known.as_ref().map_or(Lit::TRUE, |known| known[predicate]);
        let parameters = &self.system.predicates[predicate].parameters;
        let argument = |var| parameters.iter().position(|&parameter| parameter == var).map(|at| arguments[at].clone());
        Substitution::of(&self.source, &[holds], argument, &mut self.table).lit(holds)
    }
}
