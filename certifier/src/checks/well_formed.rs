//! What every other check takes for granted about a problem: its references lead somewhere, its
//! definitions are not circular, and it is one that the question can be asked of.

use foldhash::HashSet;
use sepcert_formats::model::automaton::{Alphabet, Automaton, Label, Language};
use sepcert_formats::model::clauses::{Application, Clauses};
use sepcert_formats::model::expression::{Description, Expression, match_empty};
use sepcert_formats::model::formulas::{Formulas, Sort, Variable};
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::{Lit, Node};
use sepcert_formats::model::problem::{Set, Subject};
use sepcert_formats::model::unfolding::with_gain;
use sepcert_formats::{Problem, Question};

use crate::flaw::{Cause, Flaw, count, ensure, exists, node_exists};
use crate::limits::{Meter, node_size, variable_size};

/// Accepts `problem` if it is well-formed for `question`.
pub fn check_problem(question: Question, problem: &Problem) -> Result<(), Flaw> {
    let Problem { formulas, parameters, subject } = problem;
    check_formulas(formulas)?;
    ensure!(parameters.is_sorted(), Cause::Malformed("the parameters are not in order"));
    for &var in parameters {
        exists("variable", var.index(), formulas.variables.count())?;
        ensure!(formulas.variables[var].is_shared(), Cause::Malformed("a parameter is not shared"));
    }
    ensure!((question == Question::Invariant) == matches!(subject, Subject::Clauses(_)), Cause::Kind);
    match subject {
        Subject::Clauses(system) => {
            ensure!(parameters.is_empty(), Cause::Kind);
            check_clauses(system, formulas)?;
        }
        Subject::Sets(sets) => {
            let sides = if question == Question::Separate { sets.len().max(2) } else { 1 };
            count("sets", sides, sets.len())?;
            ensure!(question != Question::Regular, Cause::Kind);
            check_sets(sets, formulas)?;
            if matches!(question, Question::Decompose | Question::Eliminate) {
                quantifier_free(formulas, &[sets[0].holds], &[])?;
            }
        }
        Subject::Languages(alphabet, languages) => check_languages(question, problem, alphabet, languages)?,
        Subject::Patterns(alphabet, expressions, descriptions) => {
            check_expressions(expressions, alphabet, formulas)?;
            let matches_empty = match_empty(expressions);
            descriptions.iter().try_for_each(|description| check_tests(description, &matches_empty))?;
            let languages = descriptions.iter().map(|description| with_gain(description, alphabet, Vec::new()));
            check_languages(question, problem, alphabet, &Vec::from_iter(languages))?;
        }
    }
    Ok(())
}

/// Accepts the `node` at `index` if it is a gate with earlier children, or an atom with variables below `variables`.
pub fn check_node(index: usize, node: &Node, variables: usize) -> Result<(), Flaw> {
    match node {
        Node::AtMost(terms, _) => terms.iter().try_for_each(|(var, _)| exists("variable", var.index(), variables)),
        Node::And(children) if children.iter().all(|child| child.index() < index) => Ok(()),
        Node::And(_) => Err(Cause::CyclicNode(index + 1).into()),
    }
}

/// Accepts `formulas` if each defined variable is a total function of earlier ones, and Booleans
/// are used as such.
pub fn check_formulas(formulas: &Formulas) -> Result<(), Flaw> {
    let Formulas { variables, nodes } = formulas;
    let sizes = nodes.iter().map(node_size).chain(variables.iter().map(|(_, variable)| variable_size(variable)));
    Meter::size("the size of a table of formulas").spend(sizes.sum())?;
    nodes.iter().enumerate().try_for_each(|(index, node)| check_node(index, node, variables.count()))?;
    let is_bool = |var: Var| variables[var].is_flag();
    let as_number = Cause::Malformed("a Boolean is used as a number");
    // The last variable that each node, or any node before it, mentions.
    let (mut latest, mut latest_at) = (None, Vec::new());
    for node in nodes.iter() {
        if let Node::AtMost(terms, bound) = node {
            let is_flag = matches!(&terms[..], [(_, coefficient)] if coefficient.is_one()) && bound.is_zero();
            ensure!(is_flag || !terms.iter().any(|(var, _)| is_bool(*var)), as_number);
            latest = latest.max(terms.iter().map(|(var, _)| *var).max());
        }
        latest_at.push(latest);
    }
    for (var, variable) in variables.iter() {
        let cyclic = Cause::CyclicDefinition(var.index());
        ensure!(variable.operands().all(|operand| operand < var), cyclic);
        ensure!(!variable.operands().any(is_bool), as_number);
        if let Some(condition) = variable.condition() {
            node_exists(condition, nodes.count())?;
            ensure!(latest_at[condition.index()] < Some(var), cyclic);
        }
        match variable {
            Variable::Quotient(_, divisor) => {
                ensure!(divisor.is_positive(), Cause::Malformed("a divisor is not positive"));
            }
            Variable::Exists(bound, _) => {
                ensure!(bound.iter().all(|&local| local < var), cyclic);
                let locals = bound.iter().all(|&local| matches!(variables[local], Variable::Local(..)));
                let ascend = bound.is_sorted_by(|a, b| a < b);
                ensure!(locals && ascend, Cause::Malformed("a quantifier does not bind locals in ascending order"));
            }
            Variable::Shared(..) | Variable::Local(..) | Variable::Choice(..) => {}
        }
    }
    distinct("variables", variables.iter().filter_map(|(_, variable)| Some(variable.declaration()?.0)))
}

/// Accepts `formulas` as the table of some evidence about `problem`: it is well-formed, has no
/// quantifier, and its named variables are the problem's.
pub fn check_evidence_table(formulas: &Formulas, problem: &Problem) -> Result<(), Flaw> {
    check_formulas(formulas)?;
    ensure!(formulas.quantifiers().next().is_none(), Cause::Malformed("a table of evidence has a quantifier"));
    for (_, variable) in formulas.variables.iter() {
        if let Some((name, _)) = variable.declaration() {
            ensure!(problem.formulas.variables.find(variable).is_some(), Cause::NotShared(name.to_owned()));
        }
    }
    Ok(())
}

/// People, and the comparison with a source, tell things apart by their names.
fn distinct<'a>(what: &'static str, mut names: impl Iterator<Item = &'a str>) -> Result<(), Flaw> {
    let mut seen = HashSet::default();
    ensure!(names.all(|name| seen.insert(name)), Cause::SameName(what));
    Ok(())
}

fn check_sets(sets: &[Set], formulas: &Formulas) -> Result<(), Flaw> {
    for (position, set) in sets.iter().enumerate() {
        node_exists(set.holds, formulas.nodes.count())?;
        let later = position + 1..sets.len();
        let in_tree = set.parent.map_or(later.is_empty(), |parent| later.contains(&parent));
        ensure!(in_tree, Cause::Malformed("the sets are not a tree with its root last"));
    }
    Ok(())
}

fn check_clauses(system: &Clauses, formulas: &Formulas) -> Result<(), Flaw> {
    let variables = &formulas.variables;
    ensure!(formulas.quantifiers().next().is_none(), Cause::Malformed("a clause has a quantifier"));
    distinct("predicates", system.predicates.iter().map(|predicate| predicate.name.as_str()))?;
    for predicate in &system.predicates {
        for &var in &predicate.parameters {
            exists("variable", var.index(), variables.count())?;
            let fits = matches!(variables[var], Variable::Shared(_, Sort::Int | Sort::Bool));
            ensure!(fits, Cause::Malformed("a parameter of a predicate is no shared integer or Boolean"));
        }
        distinct("parameters of a predicate", predicate.parameters.iter().map(|&var| variables.name(var)))?;
    }
    let bit = |sum: &Sum| sum.constant.word().filter(|bit| sum.terms.is_empty() && (0..=1).contains(bit));
    let is_truth = |sum: &Sum| match sum.variable().map(|var| &variables[var]) {
        Some(Variable::Choice(_, then, otherwise)) => bit(then).zip(bit(otherwise)).is_some_and(|(a, b)| a != b),
        Some(variable) => variable.is_flag(),
        None => bit(sum).is_some(),
    };
    for clause in &system.clauses {
        node_exists(clause.constraint, formulas.nodes.count())?;
        for Application { predicate, arguments } in clause.applications() {
            exists("predicate", *predicate, system.predicates.len())?;
            let parameters = &system.predicates[*predicate].parameters;
            count("arguments", parameters.len(), arguments.len())?;
            for (&parameter, argument) in parameters.iter().zip(arguments) {
                argument.terms.iter().try_for_each(|(var, _)| exists("variable", var.index(), variables.count()))?;
                let is_number = !argument.terms.iter().any(|(var, _)| variables[*var].is_flag());
                let fits = if variables[parameter].is_flag() { is_truth(argument) } else { is_number };
                ensure!(fits, Cause::Malformed("an argument is not of the sort of its parameter"));
            }
        }
    }
    Ok(())
}

fn check_languages(
    question: Question,
    problem: &Problem,
    alphabet: &Alphabet,
    languages: &[Language],
) -> Result<(), Flaw> {
    let formulas = &problem.formulas;
    count("languages", if question == Question::Separate { 2 } else { 1 }, languages.len())?;
    let fits = matches!(question, Question::Separate | Question::Regular | Question::Empty);
    ensure!(fits && problem.parameters.is_empty(), Cause::Kind);
    if let Alphabet::Named(letters) = alphabet {
        distinct("letters", letters.iter().map(String::as_str))?;
    }
    languages.iter().try_for_each(|language| check_language(language, alphabet, formulas))?;
    if question == Question::Regular {
        let language = &languages[0];
        ensure!(formulas.variables.iter().all(|(_, variable)| !variable.is_shared()), Cause::Kind);
        quantifier_free(formulas, &language.formulas(), &language.counters)?;
        for automaton in language.automata() {
            ensure!(automaton.ambiguity()?.is_none(), Cause::Ambiguous);
        }
    }
    Ok(())
}

fn check_expressions(expressions: &[Expression], alphabet: &Alphabet, formulas: &Formulas) -> Result<(), Flaw> {
    ensure!(*alphabet != Alphabet::Codes, Cause::Malformed("expressions are not over character codes"));
    for (position, expression) in expressions.iter().enumerate() {
        let is_ordered = expression.parts().iter().all(|part| part.0 < position);
        ensure!(is_ordered, Cause::Malformed("an expression refers to itself or to a later one"));
        match expression {
            Expression::Letters(label) => check_label(label, alphabet)?,
            Expression::Automaton(automaton) => {
                check_automaton(automaton, alphabet, &HashSet::default(), formulas)?;
                distinct("states", automaton.states.iter().map(String::as_str))?;
                let is_plain = automaton.accept.values().all(|target| *target == Lit::TRUE);
                ensure!(is_plain, Cause::Malformed("the automaton of an expression has a target"));
            }
            _ => {}
        }
    }
    Ok(())
}

/// `matches_empty` says of each expression whether it matches the empty word.
fn check_tests(description: &Description, matches_empty: &[bool]) -> Result<(), Flaw> {
    ensure!(!description.tests.is_empty(), Cause::Malformed("a description has no test"));
    let counters = HashSet::from_iter(&description.counters);
    for test in &description.tests {
        exists("expression", test.expression.0, matches_empty.len())?;
        if let Some(counter) = &test.counter {
            ensure!(counters.contains(counter), Cause::Malformed("a test updates what is not a counter"));
            let counts_empty = Cause::Malformed("an expression with a counter matches the empty word");
            ensure!(!matches_empty[test.expression.0], counts_empty);
        }
    }
    Ok(())
}

fn check_label(label: &Label, alphabet: &Alphabet) -> Result<(), Flaw> {
    ensure!(label.is_well_formed(), Cause::Malformed("the ranges of a label do not ascend"));
    label.0.iter().try_for_each(|&(_, last)| exists("letter", last as usize, alphabet.size()))
}

fn check_language(language: &Language, alphabet: &Alphabet, formulas: &Formulas) -> Result<(), Flaw> {
    let Language { counters, groups, constraint, names } = language;
    if !names.is_empty() {
        count("names of automata", language.automata().count(), names.len())?;
    }
    let counters = HashSet::from_iter(counters.iter().copied());
    ensure!(counters.len() == language.counters.len(), Cause::Malformed("a counter is listed twice"));
    for &var in &language.counters {
        exists("variable", var.index(), formulas.variables.count())?;
        let is_integer = matches!(formulas.variables[var].declaration(), Some((_, Sort::Int)));
        ensure!(is_integer, Cause::Malformed("a counter is not a named integer"));
    }
    let mut shared = formulas.variables.iter().filter(|(_, variable)| variable.is_shared());
    ensure!(shared.all(|(var, _)| counters.contains(&var)), Cause::Malformed("a shared variable is no counter"));
    node_exists(*constraint, formulas.nodes.count())?;
    ensure!(groups.len() < 2 || *alphabet == Alphabet::Codes, Cause::Malformed("no letter joins the groups"));
    for (position, group) in groups.iter().enumerate() {
        ensure!(!group.is_empty(), Cause::Malformed("a group is empty"));
        for automaton in group {
            check_automaton(automaton, alphabet, &counters, formulas)?;
            distinct("states", automaton.states.iter().map(String::as_str))?;
            let plain = automaton.accept.values().all(|target| *target == Lit::TRUE);
            ensure!(plain || position + 1 == groups.len(), Cause::Malformed("an inner group has a target"));
            let mut labels = automaton.transitions.iter().map(|transition| &transition.label);
            let reads_joint = *alphabet == Alphabet::Codes && labels.any(|label| label.contains(Alphabet::JOINT));
            ensure!(!reads_joint, Cause::Malformed("an automaton reads the letter that joins groups"));
        }
    }
    Ok(())
}

/// Accepts `automaton` if its states, letters and targets exist and it updates only `counters`.
pub fn check_automaton(
    automaton: &Automaton,
    alphabet: &Alphabet,
    counters: &HashSet<Var>,
    formulas: &Formulas,
) -> Result<(), Flaw> {
    let Automaton { states, initial, transitions, accept } = automaton;
    let ends = transitions.iter().flat_map(|transition| [&transition.from, &transition.to]);
    for state in ends.chain([initial]).chain(accept.keys()) {
        exists("state", state.index(), states.len())?;
    }
    for transition in transitions {
        check_label(&transition.label, alphabet)?;
        let on_counters = transition.update.iter().all(|(var, _)| counters.contains(var));
        ensure!(on_counters, Cause::Malformed("a transition updates what is not a counter"));
    }
    accept.values().try_for_each(|target| node_exists(*target, formulas.nodes.count()))
}

pub fn deterministic(automaton: &Automaton) -> Result<(), Flaw> {
    automaton.nondeterminism().map_or(Ok(()), |reason| Err(Cause::Nondeterministic(reason).into()))
}

/// Accepts `roots` if they mention no local variable but `counters`. A table with quantifiers
/// passes, since the problem that is left without them is checked in its turn.
fn quantifier_free(formulas: &Formulas, roots: &[Lit], counters: &[Var]) -> Result<(), Flaw> {
    if formulas.quantifiers().next().is_some() {
        return Ok(());
    }
    let counters = HashSet::from_iter(counters);
    for var in formulas.support(roots).vars {
        if let Variable::Local(name, _) = &formulas.variables[var] {
            ensure!(counters.contains(&var), Cause::Quantified(name.clone()));
        }
    }
    Ok(())
}
