//! The automata that evidence speaks of, by the user's names, and their runs on a cycle word.

use sepcert_check::Flaw;
use sepcert_check::language::Automata;
use sepcert_formats::Answer;
use sepcert_formats::model::answer::{Certificate, CycleWord, Move, Runs};
use sepcert_formats::model::automaton::{Automaton, Language};
use sepcert_formats::model::unfolding::unfolded;
use sepcert_formats::write::labels;

use super::word::{Factor, factors_by};

/// The problem's own automata, or their products if the cycle word speaks of those.
pub fn of(answer: &Answer) -> Result<Automata, Flaw> {
    let problem = answer.reduced_problem();
    let automata = Automata::new(answer.question, unfolded(&problem, answer.question)?.as_ref().unwrap_or(&problem))?;
    match &answer.certificate {
        Certificate::CycleWord(word) if word.runs == Runs::Product => automata.flattened(),
        _ => Ok(automata),
    }
}

/// Whether some language has more than one automaton, so that reports must say which one they mean.
pub fn are_several(automata: &Automata) -> bool {
    automata.languages.iter().any(|language| language.automata().nth(1).is_some())
}

/// What to call each automaton, by group and by its position in the group.
pub fn titles(automata: &Automata) -> Vec<Vec<String>> {
    let mut titles = Vec::<Vec<String>>::new();
    for (Language { groups, names, .. }, side) in automata.languages.iter().zip(["left ", "right "]) {
        let (side, names) = (if automata.languages.len() > 1 { side } else { "" }, labels(names));
        titles.resize_with(titles.len().max(groups.len()), Vec::new);
        let members = groups.iter().enumerate().flat_map(|(group, members)| members.iter().map(move |_| group));
        for (position, group) in members.enumerate() {
            let name = names.get(position).cloned().unwrap_or_else(|| format!("automaton {}", position + 1));
            titles[group].push(format!("{side}{name}"));
        }
    }
    titles
}

/// The run of one automaton on a cycle word.
pub struct Run<'a> {
    pub title: String,
    pub automaton: &'a Automaton,
    /// The side that accepts by this run.
    pub side: usize,
    /// The states that it enters after the initial one, in the place of letters.
    pub entered: Vec<Factor>,
}

pub fn runs<'a>(word: &CycleWord, automata: &'a Automata) -> Vec<Run<'a>> {
    let mut runs = Vec::new();
    for (group, titles) in titles(automata).into_iter().enumerate() {
        for (member, (title, (side, automaton))) in titles.into_iter().zip(automata.group(group)).enumerate() {
            let entered = |step: &Move| Some(automaton.transitions[step.transition(group, member)?].to.0);
            runs.push(Run { title, automaton, side, entered: factors_by(word, entered) });
        }
    }
    runs
}
