//! The evidence as a few lines that a person can confirm.

use sepcert_check::Flaw;
use sepcert_formats::model::answer::{Certificate, CycleWord, Observation, Rays, Separator};
use sepcert_formats::model::automaton::{Alphabet, Label};
use sepcert_formats::model::problem::Subject;
use sepcert_formats::write;
use sepcert_formats::{Answer, Question};

use super::automata::{self, Run};
use super::explicit::spellings;
use super::wording::{counted, elided, grouped, shortened, side_names};
use super::{clauses, letters, rays, separator, word};

/// The most rows of a table, and the most names in a row.
const MOST_ROWS: usize = 12;
const MOST_NAMES: usize = 6;
/// The most moves of a word whose runs are shown.
const LONGEST_RUN: usize = 10_000;
/// Wider headings of rows are not lined up.
const WIDEST_HEADING: usize = 40;

/// The evidence of the `stated` answer, given that `answer` reduced.
pub fn evidence(stated: &Answer, answer: &Answer) -> Result<Vec<String>, Flaw> {
    if let Some(strings) = word::strings(stated, MOST_ROWS * word::LONGEST_QUOTED).filter(|all| !all.is_empty()) {
        let names = write::labels(strings.iter().map(|(name, _)| name));
        let rows = names.into_iter().zip(strings.iter().map(|(_, word)| write::pattern::quoted(word)));
        return Ok([vec!["It holds for these strings:".to_owned()], table(rows.collect())].concat());
    }
    Ok(match (&answer.certificate, &answer.problem.subject) {
        (Certificate::Refutation { proof, .. }, _) if answer.question == Question::Empty => {
            vec![format!("A proof of {} shows that it has no member.", counted(proof.steps.len(), "step"))]
        }
        (Certificate::Refutation { separator, .. }, _) => observations(answer, separator)?,
        (Certificate::Closed(set), _) => {
            let states = counted(set.states.len(), "state");
            vec![match answer.question {
                Question::Empty => format!("A closed set of {states} shows that it has no member."),
                _ => format!("Nothing needs to be counted: a closed set of {states} shows that no word is in both."),
            }]
        }
        (Certificate::Finite, _) => vec!["Nothing is counted, so its automata are finite ones.".to_owned()],
        (Certificate::Interpolants, _) => match separator::of(answer) {
            Some(separator) => observations(answer, &separator)?,
            None if answer.question == Question::Empty => {
                vec!["Interpolants between its conjuncts show that it has no member.".to_owned()]
            }
            None => vec!["The interpolants are the evidence.".to_owned()],
        },
        (Certificate::Eliminated, _) => {
            let spelt = answer.eliminated().into_iter().flat_map(|(formulas, lit)| spellings(&formulas, lit));
            ["An equivalent formula without quantifiers:".to_owned()].into_iter().chain(spelt).collect()
        }
        (Certificate::Rays(rays), _) => points(answer, rays),
        (Certificate::CycleWord(word), Subject::Languages(alphabet, _)) => {
            [words(answer, word, alphabet), runs(answer, word)?].concat()
        }
        (Certificate::Invariant(invariant), Subject::Clauses(system)) => {
            clauses::invariant(invariant, system, &answer.problem.formulas)
        }
        (Certificate::Derivation(steps), Subject::Clauses(system)) => {
            clauses::derivation(steps, system, &answer.problem.formulas)?
        }
        _ => unreachable!("the certifier accepts no evidence for another kind of problem"),
    })
}

/// Indented rows, with their second columns lined up.
fn table(rows: Vec<(String, String)>) -> Vec<String> {
    let widths = rows.iter().take(MOST_ROWS).map(|(heading, _)| heading.chars().count());
    let width = widths.filter(|width| *width <= WIDEST_HEADING).max().unwrap_or(0) + 1;
    let line = |(heading, text): &(String, String)| format!("  {:width$} {text}", format!("{heading}:"));
    let mut lines = Vec::from_iter(rows.iter().take(MOST_ROWS).map(line));
    if rows.len() > MOST_ROWS {
        lines.push(format!("  ... ({} more rows; --json has them all)", rows.len() - MOST_ROWS));
    }
    lines
}

/// One row for all the short names that have the same text, and one for each long name.
fn rows_by_text(entries: impl IntoIterator<Item = (String, String)>) -> Vec<(String, String)> {
    let key = |name: &String, text| (text, (name.chars().count() > WIDEST_HEADING).then(|| name.clone()));
    let groups = grouped(entries.into_iter().map(|(name, text)| (key(&name, text), name)));
    groups.into_iter().map(|((text, _), names)| (elided(&names, MOST_NAMES, ", "), text)).collect()
}

fn brief(label: &Label, alphabet: &Alphabet) -> String {
    shortened(&letters::label(label, alphabet), WIDEST_HEADING)
}

fn observations(answer: &Answer, separator: &Separator) -> Result<Vec<String>, Flaw> {
    let problem = &answer.problem;
    let mut entries = Vec::new();
    let mut observes = false;
    for (var, observation) in separator::of_variables(answer, separator) {
        observes |= problem.is_exact(var) || observation != Observation::default();
        let text = if problem.is_exact(var) { "exact value".to_owned() } else { separator::describe(&observation) };
        entries.push((problem.formulas.variables.name(var).to_owned(), text));
    }
    let counts = separator::of_counts(answer, separator, brief)?;
    observes |= !counts.is_empty();
    entries.extend(counts.iter().map(|(name, observation)| (name.clone(), separator::describe(observation))));

    let (names, of_sets) = (side_names(answer), matches!(problem.subject, Subject::Sets(_)));
    let heading = match (&names[..], of_sets, observes) {
        (_, true, false) if answer.question == Question::Decompose => {
            "The formula is always true or always false.".into()
        }
        (_, true, false) => "Nothing needs to be observed: one side is empty by itself.".to_owned(),
        ([left, right], true, true) => format!("No point of {left} is alike to a point of {right}, under:"),
        (_, true, true) => format!("No points, one of each of the {} sides, are all alike, under:", names.len()),
        (_, false, false) => format!("Nothing needs to be counted: the states tell {} apart.", names.join(" and ")),
        (_, false, true) => format!("No run of {} is alike in its counts to a run of {}, under:", names[0], names[1]),
    };
    let mut lines = vec![heading];
    if observes {
        lines.extend(table(rows_by_text(entries)));
    }
    if separator.values().any(|observation| observation.thresholds.is_some()) {
        lines.push("Values are alike if they are congruent, and equal once clamped between the thresholds.".to_owned());
    }
    Ok(lines)
}

fn points(answer: &Answer, rays: &Rays) -> Vec<String> {
    let coordinates = rays::coordinates(rays, &answer.problem.formulas);
    let origin = rays::origin(&coordinates);
    if rays::is_point(&coordinates) {
        let holder = if answer.question == Question::Empty { "The set" } else { "Every side" };
        return vec![format!("{holder} has this point:"), format!("  {origin}")];
    }
    let directions = side_names(answer).into_iter().enumerate();
    let directions = rows_by_text(directions.map(|(side, name)| (name, rays::direction(&coordinates, side))));
    let mut rows = vec![("origin".to_owned(), origin)];
    rows.extend(directions.into_iter().map(|(names, direction)| (format!("direction of {names}"), direction)));
    let mut lines = vec!["For all large k, each side has the point origin + k * direction:".to_owned()];
    lines.extend(table(rows));
    lines.push("The directions agree in sign, so no modulus and thresholds tell these points apart.".to_owned());
    lines
}

fn words(answer: &Answer, word: &CycleWord, alphabet: &Alphabet) -> Vec<String> {
    let (factors, coordinates) = (word::factors(word), rays::coordinates(&word.targets, &answer.problem.formulas));
    let member = |side: usize| {
        let entry = |at: &rays::Coordinate| format!("{} = {}", at.name, rays::affine(&at.origin, &at.directions[side]));
        let vector = elided(&Vec::from_iter(coordinates.iter().map(entry)), MOST_ROWS, ", ");
        let reading = word::reading(&factors, side, alphabet);
        if coordinates.is_empty() { reading } else { format!("{reading}  with  {vector}") }
    };
    if answer.question == Question::Empty {
        return vec!["It accepts:".to_owned(), format!("  {}", member(0))];
    }
    let pumped = factors.iter().any(|factor| !factor.rates[0].is_zero());
    let moves = !rays::is_point(&coordinates);
    if !pumped && !moves {
        return vec!["Both sides accept:".to_owned(), format!("  {}", member(0))];
    }
    let mut lines = vec!["For all large k, each side has a member of this shape:".to_owned()];
    lines.extend(table(side_names(answer).into_iter().enumerate().map(|(side, name)| (name, member(side))).collect()));
    if pumped {
        lines.push(
            "A finite automaton loops on long repeats, so for a suitable k it ends both words in one state.".into(),
        );
    }
    if moves {
        lines.push("The vectors grow in the same coordinates, so no modulus and thresholds tell them apart.".into());
    }
    lines
}

/// The states through which each automaton goes, if there are several. Those of patterns would tell nothing, and
/// nor would the first few of very many.
fn runs(answer: &Answer, word: &CycleWord) -> Result<Vec<String>, Flaw> {
    let automata = automata::of(answer)?;
    if !automata::are_several(&automata) || automata.alphabet == Alphabet::Text || word.skeleton.len() > LONGEST_RUN {
        return Ok(Vec::new());
    }
    let row = |Run { title, automaton, side, entered }| {
        let names = write::labels(&automaton.states);
        let entered = word::powers(&entered, side, |state| names[state as usize].clone());
        let initial = &names[automaton.initial.index()];
        (title, if entered.is_empty() { initial.clone() } else { format!("{initial} -> {entered}") })
    };
    let rows = table(automata::runs(word, &automata).into_iter().map(row).collect());
    Ok([vec!["The automata go through these states:".to_owned()], rows].concat())
}
