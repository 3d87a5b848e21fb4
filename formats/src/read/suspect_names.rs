//! Warnings about the names in a problem that has been read. They look at both sides at once, since
//! the letter `a` of one file may be `a ` in the other.

use crate::model::automaton::Alphabet;
use crate::model::problem::{Problem, Subject};
use crate::source::Source;
use crate::source::diagnostic::{Fault, MAX_WARNINGS, Warning, cite};
use crate::source::names::lookalikes;

/// What people write for a silent move, and what the reports print for one.
const EPSILONS: [&str; 5] = ["ε", "ϵ", "𝜀", "eps", "epsilon"];

/// The warnings about `problem`, which was read from `sources`.
pub(super) fn warnings(problem: &Problem, sources: &[Source]) -> Vec<Warning> {
    let variables = problem.formulas.variables.iter().filter_map(|(_, variable)| Some(variable.declaration()?.0));
    let mut tables = vec![("variables", Vec::from_iter(variables))];
    let mut warnings = Vec::new();
    let languages = match &problem.subject {
        Subject::Languages(alphabet, all) => {
            Some((alphabet, Vec::from_iter(all.iter().flat_map(|own| own.automata()))))
        }
        Subject::Patterns(alphabet, _, all) => Some((alphabet, all.iter().flat_map(|own| &own.automata).collect())),
        _ => None,
    };
    if let Some((alphabet, automata)) = languages {
        tables.extend(
            automata.into_iter().map(|automaton| ("states", automaton.states.iter().map(String::as_str).collect())),
        );
        if let Alphabet::Named(letters) = alphabet {
            // A space and a tab are two letters on purpose.
            tables
                .push(("letters", letters.iter().map(String::as_str).filter(|name| !name.trim().is_empty()).collect()));
            warnings.extend(epsilon(letters).map(|letter| {
                let cause = format!("{} is an ordinary letter here", cite(letter));
                at_name(letter, sources, cause, "a silent move is written `\"\"`")
            }));
        }
    }
    let pairs = tables.iter().flat_map(|(what, names)| {
        lookalikes(names).into_iter().map(move |pair| (what, pair.map(|position| names[position])))
    });
    warnings.extend(pairs.take(MAX_WARNINGS).map(|(what, mut pair)| {
        pair.sort_by_key(|name| name.len());
        let [plain, odd] = pair.map(|name| name.escape_default().to_string());
        let cause = format!("the {what} \"{plain:.60}\" and \"{odd:.60}\" look alike, but are different");
        at_name(pair[1], sources, cause, "if one is meant, spell it one way")
    }));
    warnings
}

/// The letter that is probably meant to be silent. Among other Greek letters, `ε` is just one more.
fn epsilon(letters: &[String]) -> Option<&str> {
    let (silent, others): (Vec<&str>, _) = letters.iter().map(String::as_str).partition(|name| EPSILONS.contains(name));
    let is_greek = |name: &&str| name.starts_with(|c| ('α'..='ω').contains(&c));
    silent.first().copied().filter(|_| !others.iter().any(is_greek))
}

/// A warning where `name` is first written. A name that is written with escapes is not found, and
/// its warning is about the whole file.
fn at_name(name: &str, sources: &[Source], cause: String, help: &str) -> Warning {
    let spellings = [format!("\"{name}\""), format!("|{name}|"), name.to_owned()];
    let found = |spelling: &String| sources.iter().find_map(|source| Some((source, source.written().find(spelling)?)));
    let place = spellings.iter().find_map(found);
    let (source, at) = place.unwrap_or((&sources[0], 0));
    let mut warning = source.warning(Fault::new(at, cause, help));
    warning.0.position = warning.0.position.filter(|_| place.is_some());
    warning
}
