//! The comparison of a stored problem with the one that its source files hold.
//!
//! It goes by names and structure, so the numbering of variables, nodes, states and
//! transitions does not matter.

use std::collections::{BTreeMap, BTreeSet};

use sepcert_formats::model::automaton::{Automaton, Language, StateId};
use sepcert_formats::model::clauses::Clauses;
use sepcert_formats::model::expression::Description;
use sepcert_formats::model::form::Form;
use sepcert_formats::model::formulas::{Formulas, Renaming};
use sepcert_formats::model::linear::{Var, collect};
use sepcert_formats::model::problem::{Set, Subject};
use sepcert_formats::{Answer, Problem};

use crate::checks::well_formed::check_problem;
use crate::flaw::{Cause, Flaw, ensure};
use crate::limits::Meter;

/// Accepts `answer` if it is about `source`, a problem read for the same question.
pub fn check_same_problem(answer: &Answer, source: &Problem) -> Result<(), Flaw> {
    let problems = [&answer.problem, source];
    problems.iter().try_for_each(|problem| check_problem(answer.question, problem))?;
    // In one table, formulas of equal structure are equal literals.
    let mut common = Formulas::default();
    let form = Form::of_version(answer.version);
    let sides = problems.map(|problem| (problem, common.import_in(form, &problem.formulas)));
    let shared = sides.each_ref().map(|(problem, renaming)| {
        let shared = problem.formulas.variables.iter().filter(|(_, variable)| variable.is_shared());
        BTreeSet::from_iter(shared.map(|(var, _)| (renaming.var(var), problem.is_exact(var))))
    });
    ensure!(shared[0] == shared[1], Cause::OtherProblem("the shared variables or the parameters"));
    let [(_, ours), (_, theirs)] = &sides;
    match problems.map(|problem| &problem.subject) {
        [Subject::Sets(stored), Subject::Sets(given)] => {
            ensure!(tree(stored, ours) == tree(given, theirs), Cause::OtherProblem("the sets"));
            // The variables that a set mentions count too, even in vain: they are what an interpolant may use.
            let allowed = mentions(given, &source.formulas, theirs)?;
            let used = mentions(stored, &answer.problem.formulas, ours)?;
            let within = used.iter().zip(&allowed).all(|(used, allowed)| used.is_subset(allowed));
            ensure!(within, Cause::OtherProblem("the sets"));
            // Reports say by its name on which side a formula is true.
            let same = stored.iter().zip(given).all(|(a, b)| a.name == b.name);
            ensure!(same, Cause::OtherProblem("the names of the sets"));
        }
        [Subject::Languages(alphabet, stored), Subject::Languages(other, given)] => {
            ensure!(alphabet == other, Cause::OtherProblem("the alphabets"));
            let same = stored.iter().zip(given).all(|(a, b)| outline(a, ours) == outline(b, theirs));
            ensure!(same, Cause::OtherProblem("the automata"));
            // A result need not keep the names, but those that it has show in reports.
            let same = stored.iter().zip(given).all(|(a, b)| a.names.is_empty() || a.names == b.names);
            ensure!(same, Cause::OtherProblem("the names of the automata"));
        }
        [Subject::Clauses(stored), Subject::Clauses(given)] => {
            ensure!(renamed(stored, ours) == renamed(given, theirs), Cause::OtherProblem("the clauses"));
        }
        [Subject::Patterns(alphabet, expressions, stored), Subject::Patterns(other, read, given)] => {
            ensure!(alphabet == other, Cause::OtherProblem("the alphabets"));
            let same = stored.iter().zip(given).all(|(a, b)| tests(a, ours) == tests(b, theirs));
            ensure!(same && expressions == read, Cause::OtherProblem("the expressions"));
            let languages = stored.iter().zip(given).map(|(a, b)| [a, b].map(|own| own.language(Vec::new())));
            let same = languages.into_iter().all(|[a, b]| outline(&a, ours).eq(&outline(&b, theirs)));
            ensure!(same, Cause::OtherProblem("the automata"));
            let same = stored.iter().zip(given).all(|(a, b)| a.strings == b.strings);
            ensure!(same, Cause::OtherProblem("the names of the strings"));
        }
        _ => return Err(Cause::OtherProblem("the kinds of problem").into()),
    }
    Ok(())
}

fn renamed(system: &Clauses, renaming: &Renaming) -> Clauses {
    let mut predicates = system.predicates.clone();
    predicates.iter_mut().flat_map(|predicate| &mut predicate.parameters).for_each(|var| *var = renaming.var(*var));
    let clauses = system.clauses.iter().map(|clause| clause.renamed(|lit| renaming.lit(lit), |sum| renaming.sum(sum)));
    Clauses { predicates, clauses: clauses.collect() }
}

fn tree(sets: &[Set], renaming: &Renaming) -> Vec<impl Eq + use<>> {
    sets.iter().map(|set| (renaming.lit(set.holds), set.parent)).collect()
}

fn mentions(sets: &[Set], formulas: &Formulas, renaming: &Renaming) -> Result<Vec<BTreeSet<Var>>, Flaw> {
    let mut size = Meter::size("the size of a query");
    let mentioned =
        |set: &Set| Ok(size.support(formulas, &[set.holds])?.vars.iter().map(|&var| renaming.var(var)).collect());
    sets.iter().map(mentioned).collect()
}

fn tests(description: &Description, renaming: &Renaming) -> impl Eq + use<> {
    Vec::from_iter(description.tests.iter().map(|test| (test.expression, test.counter.map(|var| renaming.var(var)))))
}

fn outline<'a>(language: &'a Language, renaming: &Renaming) -> impl Eq + use<'a> {
    let counters = BTreeSet::from_iter(language.counters.iter().map(|var| renaming.var(*var)));
    let group = |group: &'a Vec<Automaton>| Vec::from_iter(group.iter().map(|automaton| by_name(automaton, renaming)));
    (counters, Vec::from_iter(language.groups.iter().map(group)), renaming.lit(language.constraint))
}

/// The automaton with its states in the order of their names, which are distinct.
fn by_name<'a>(automaton: &'a Automaton, renaming: &Renaming) -> impl Eq + use<'a> {
    let names = Vec::from_iter(BTreeSet::from_iter(&automaton.states));
    let ranks = Vec::from_iter(automaton.states.iter().map(|name| names.binary_search(&name).ok()));
    let rank = |state: &StateId| ranks[state.index()];
    let transitions = automaton.transitions.iter().map(|transition| {
        let update = transition.update.iter().map(|(var, amount)| (renaming.var(*var), amount.clone()));
        (rank(&transition.from), &transition.label.0, collect(update.collect()), rank(&transition.to))
    });
    let accept = automaton.accept.iter().map(|(state, target)| (rank(state), renaming.lit(*target)));
    (names, rank(&automaton.initial), BTreeSet::from_iter(transitions), BTreeMap::from_iter(accept))
}
