//! What a result states, in words: the problem as it was understood, and the claim about it.

use std::collections::BTreeSet;

use crate::model::answer::Shape;
use crate::model::automaton::{Alphabet, Automaton, Label, Language, Letter};
use crate::model::formulas::{Formulas, Sort, Variable};
use crate::model::linear::Var;
use crate::model::nodes::Lit;
use crate::model::problem::{Set, Subject};
use crate::{Answer, Int, Verdict, write};

/// The problem and the claims of a result that the certifier has accepted.
pub fn statement(answer: &Answer) -> Vec<String> {
    let mut lines = problem(answer);
    lines.push(format!("claim: {}", claim(answer)));
    if let Some(explicit) = &answer.explicit {
        match (&explicit.shape, &answer.problem.subject) {
            (Shape::Interpolants(lits), Subject::Sets(sets)) => {
                let formula = |(&lit, set): (_, &Set)| {
                    format!("monadic interpolant of {}: {}", set.name, write::infix(&explicit.formulas, lit))
                };
                lines.extend(lits.iter().zip(sets).map(formula));
            }
            (Shape::Dfa(dfa), Subject::Languages(alphabet, _)) => {
                lines.push("separating DFA:".to_owned());
                automaton(dfa, alphabet, &explicit.formulas, &mut lines);
            }
            _ => {}
        }
    }
    lines
}

/// The variables, and the sets or languages.
pub fn problem(answer: &Answer) -> Vec<String> {
    let (problem, mut lines) = (&answer.problem, Vec::new());
    let variables = &problem.formulas.variables;
    let counters = match &problem.subject {
        Subject::Languages(_, languages) => languages.iter().flat_map(|language| &language.counters).collect(),
        Subject::Sets(_) => BTreeSet::new(),
    };
    let role = |var: Var| match &variables[var] {
        Variable::Shared(..) if problem.parameters.binary_search(&var).is_ok() => "parameters",
        Variable::Shared(..) => "shared",
        _ if counters.contains(&var) => "listed with its language",
        _ => "existential in each side",
    };
    for heading in ["shared", "parameters", "existential in each side"] {
        for (sort, domain) in [(Sort::Int, "Z"), (Sort::Nat, "N"), (Sort::Bool, "Bool")] {
            let declared = variables.iter().filter_map(|(var, variable)| Some((var, variable.declaration()?)));
            let listed = declared.filter(|&(var, (_, own))| own == sort && role(var) == heading);
            let names = Vec::from_iter(listed.map(|(_, (name, _))| write::infix_name(name)));
            if !names.is_empty() {
                lines.push(format!("{heading}, in {domain}: {}", names.join(", ")));
            }
        }
    }
    match &problem.subject {
        Subject::Sets(sets) if sets.len() == 1 => {
            lines.push(format!("set: {}", write::infix(&problem.formulas, sets[0].holds)))
        }
        Subject::Sets(sets) => {
            for Set { name, holds, parent } in sets {
                let parent =
                    parent.filter(|_| sets.len() > 2).map(|parent| format!(", child of {}", sets[parent].name));
                lines.push(format!(
                    "set {name}{}: {}",
                    parent.unwrap_or_default(),
                    write::infix(&problem.formulas, *holds)
                ));
            }
        }
        Subject::Languages(alphabet, languages) => {
            for (given, side) in languages.iter().zip(["left ", "right "]) {
                lines.push(format!("{}language:", if languages.len() > 1 { side } else { "" }));
                language(given, alphabet, &problem.formulas, &mut lines);
            }
        }
    }
    lines
}

/// What the verdict means.
pub fn claim(answer: &Answer) -> String {
    let problem = &answer.problem;
    let monadic =
        if problem.parameters.is_empty() { "monadic formula" } else { "formula monadic outside the parameters" };
    let has_vectors = problem.formulas.variables.iter().any(|(_, variable)| variable.is_shared());
    let some = match answer.verdict {
        Verdict::Separable | Verdict::Decomposable | Verdict::Regular | Verdict::Nonempty => "some",
        Verdict::Inseparable | Verdict::NotDecomposable | Verdict::NotRegular | Verdict::Empty => "no",
    };
    let rest = match (answer.verdict, &problem.subject) {
        (Verdict::Empty | Verdict::Nonempty, Subject::Sets(_)) => "point lies in the set".to_owned(),
        (Verdict::Empty | Verdict::Nonempty, _) => "word is accepted".to_owned(),
        (Verdict::Decomposable | Verdict::NotDecomposable, _) => format!("{monadic} defines the set"),
        (Verdict::Regular | Verdict::NotRegular, _) => "finite automaton accepts exactly the language".to_owned(),
        (_, Subject::Sets(sets)) if sets.len() > 2 => {
            format!("choice of one {monadic} per set, each following from its set, has no common point")
        }
        (_, Subject::Sets(_)) => format!("{monadic} is true on all of the first set and none of the second"),
        _ if has_vectors => "recognizable set has all of the left language and none of the right".to_owned(),
        _ => "regular language has all of the left language and none of the right".to_owned(),
    };
    format!("{some} {rest}")
}

fn language(language: &Language, alphabet: &Alphabet, formulas: &Formulas, lines: &mut Vec<String>) {
    let counters = Vec::from_iter(language.counters.iter().map(|&var| formulas.variables.name(var)));
    lines
        .push(format!("  counters, from 0: {}", if counters.is_empty() { "none".into() } else { counters.join(", ") }));
    for (word, group) in language.groups.iter().enumerate() {
        for (position, member) in group.iter().enumerate() {
            if language.automata().nth(1).is_some() {
                lines.push(format!("  automaton {} on word {}:", position + 1, word + 1));
            }
            automaton(member, alphabet, formulas, lines);
        }
    }
    if language.constraint != Lit::TRUE {
        lines.push(format!("  constraint: {}", write::infix(formulas, language.constraint)));
    }
}

fn automaton(automaton: &Automaton, alphabet: &Alphabet, formulas: &Formulas, lines: &mut Vec<String>) {
    let states = &automaton.states;
    lines.push(format!("    start in {}", states[automaton.initial.index()]));
    for step in &automaton.transitions {
        let (from, to, label) =
            (&states[step.from.index()], &states[step.to.index()], label_name(&step.label, alphabet));
        lines
            .push(format!("    {from} -{label}-> {to}  {}", update_name(&step.update, formulas)).trim_end().to_owned());
    }
    for (state, &target) in &automaton.accept {
        lines.push(format!("    accept in {} if {}", states[state.index()], write::infix(formulas, target)));
    }
}

/// What a transition adds to the counters, as in `a += 1, b -= 2`.
pub fn update_name(update: &[(Var, Int)], formulas: &Formulas) -> String {
    let change = |(var, amount): &(Var, Int)| {
        format!("{} {}= {}", formulas.variables.name(*var), if amount.is_negative() { '-' } else { '+' }, amount.abs())
    };
    Vec::from_iter(update.iter().map(change)).join(", ")
}

/// The name of a letter. Of the codes, ASCII letters and digits stand for themselves, `|` joins two
/// words, and the others are written like `#32`.
pub fn letter_name(letter: Letter, alphabet: &Alphabet) -> String {
    match (alphabet, char::from_u32(letter)) {
        (Alphabet::Named(names), _)
            if names[letter as usize].chars().all(|c| c != 'ε' && (c.is_alphanumeric() || c == '_')) =>
        {
            names[letter as usize].clone()
        }
        (Alphabet::Named(names), _) => format!("{:?}", names[letter as usize]),
        (Alphabet::Codes, _) if letter == Alphabet::JOINT => "|".to_owned(),
        (Alphabet::Codes, Some(character)) if character.is_ascii_alphanumeric() => character.to_string(),
        (Alphabet::Codes, _) => format!("#{letter}"),
    }
}

/// The letters of a label, or `ε` if it is silent.
pub fn label_name(label: &Label, alphabet: &Alphabet) -> String {
    let name = |letter| letter_name(letter, alphabet);
    let range = |&(first, last): &(Letter, Letter)| match alphabet {
        // The joint is no character, so it ends no range.
        Alphabet::Codes if first + 1 < last && last == Alphabet::JOINT => {
            format!("{}..{},{}", name(first), name(last - 1), name(last))
        }
        Alphabet::Codes if first < last && last != Alphabet::JOINT => format!("{}..{}", name(first), name(last)),
        _ => Vec::from_iter((first..=last).map(name)).join(","),
    };
    if label.is_silent() { "ε".to_owned() } else { Vec::from_iter(label.0.iter().map(range)).join(",") }
}
