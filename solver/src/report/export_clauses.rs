//! The claims about Horn clauses in SMT-LIB. They are stated on the clauses as those are written.

use sepcert_check::Flaw;
use sepcert_check::clause_claims::facts;
use sepcert_formats::model::answer::Certificate;
use sepcert_formats::model::clauses::{Application, Clause, Clauses, Inference, Invariant};
use sepcert_formats::model::formulas::{Formulas, Sort};
use sepcert_formats::model::linear::Var;
use sepcert_formats::source::terminal::page;
use sepcert_formats::write::{self, clauses::Argument};
use sepcert_formats::{Answer, Int};

pub fn claims(answer: &Answer, system: &Clauses) -> Result<Vec<String>, Flaw> {
    Ok(match &answer.certificate {
        Certificate::Invariant(found) => invariant(found, system, &answer.problem.formulas),
        Certificate::Derivation(steps) => vec![derivation(steps, system, &answer.problem.formulas)?],
        _ => unreachable!("the certifier accepts no evidence for another kind of problem"),
    })
}

/// For each clause, that no values make it false under the invariant.
fn invariant(invariant: &Invariant, system: &Clauses, problem: &Formulas) -> Vec<String> {
    let claim = |(number, clause): (usize, &Clause)| {
        let mut lines = heading(&format!("Clause {number} is true under the invariant."), "unsat");
        let mut applied = Vec::from_iter(clause.applications().map(|application| application.predicate));
        applied.sort_unstable();
        applied.dedup();
        for predicate in applied {
            let parameters = system.predicates[predicate].parameters.iter();
            let sorted = Vec::from_iter(parameters.map(|&var| format!("({} {})", name(var), sort(problem, var))));
            let spell = |var| problem.variables.find(&invariant.formulas.variables[var]).map(name).unwrap_or_default();
            let body = write::smtlib_with(&invariant.formulas, invariant.holds[predicate], spell);
            lines.push(format!("; {}", system.predicates[predicate].name));
            lines.push(format!("(define-fun p{predicate} ({}) Bool {body})", sorted.join(" ")));
        }
        for (var, own) in variables(clause, problem) {
            lines.push(format!(
                "(declare-const {} {}) ; {}",
                name(var),
                sort(problem, var),
                problem.variables.name(var)
            ));
            lines.extend((own == Sort::Nat).then(|| format!("(assert (>= {} 0))", name(var))));
        }
        let applied = |application: &Application| match &arguments(application, system, problem)[..] {
            [] => format!("p{}", application.predicate),
            terms => format!("(p{} {})", application.predicate, terms.join(" ")),
        };
        lines.extend(clause.body.iter().map(|application| format!("(assert {})", applied(application))));
        lines.push(format!("(assert {})", write::smtlib_with(problem, clause.constraint, name)));
        lines.extend(clause.head.iter().map(|head| format!("(assert (not {}))", applied(head))));
        lines.push("(check-sat)".to_owned());
        page(&lines)
    };
    (1..).zip(&system.clauses).map(claim).collect()
}

/// That the values of each step satisfy its constraint, and give its body and its head the facts of the derivation.
fn derivation(derivation: &[Inference], system: &Clauses, problem: &Formulas) -> Result<String, Flaw> {
    let facts = facts(derivation, system, problem)?;
    let mut lines = heading("Each step satisfies its clause, and the last derives `false`.", "sat");
    let constant = |var: Var, value: &Int| match problem.variables[var].is_flag() {
        true => value.is_one().to_string(),
        false => write::numeral(value),
    };
    for (step, Inference { clause: position, premises, values }) in derivation.iter().enumerate() {
        let clause = &system.clauses[*position];
        let mut conjuncts = vec!["true".to_owned(), write::smtlib_with(problem, clause.constraint, name)];
        for (application, &source) in clause.applications().zip(premises.iter().chain([&step])) {
            let values = facts[source].iter().flat_map(|(_, values)| values);
            let values = system.predicates[application.predicate].parameters.iter().zip(values);
            let equation = |(term, (&var, value))| format!("(= {term} {})", constant(var, value));
            conjuncts.extend(arguments(application, system, problem).into_iter().zip(values).map(equation));
        }
        let binding = |((var, _), value)| format!("({} {})", name(var), constant(var, value));
        let bindings = Vec::from_iter(variables(clause, problem).zip(values).map(binding)).join(" ");
        let body = format!("(and {})", conjuncts.join(" "));
        lines.push(format!("; Step {step}, by clause {} from the steps {premises:?}.", position + 1));
        lines.push(if values.is_empty() {
            format!("(assert {body})")
        } else {
            format!("(assert (let ({bindings}) {body}))")
        });
    }
    lines.push("(check-sat)".to_owned());
    Ok(page(&lines))
}

fn heading(about: &str, status: &str) -> Vec<String> {
    vec![format!("; {about}"), "(set-logic QF_LIA)".to_owned(), format!("(set-info :status {status})")]
}

/// Variables and predicates go by their numbers, so that no name can hide another.
fn name(var: Var) -> String {
    format!("v{}", var.index())
}

fn sort(problem: &Formulas, var: Var) -> &'static str {
    if problem.variables[var].is_flag() { "Bool" } else { "Int" }
}

fn variables(clause: &Clause, problem: &Formulas) -> impl Iterator<Item = (Var, Sort)> {
    clause.support(problem).vars.into_iter().filter_map(|var| Some((var, problem.variables[var].declaration()?.1)))
}

fn arguments(application: &Application, system: &Clauses, problem: &Formulas) -> Vec<String> {
    let text = |argument| match argument {
        Argument::Term(sum) => write::smtlib_term(problem, sum, name),
        Argument::Formula(lit) => write::smtlib_with(problem, lit, name),
    };
    Argument::all(application, system, problem).map(text).collect()
}
