//! Finishes sides that are languages: it gives them one alphabet, and their automata and tests the problem's tables.

use std::collections::BTreeSet;

use crate::Int;
use crate::model::automaton::{Alphabet, Automaton, Label, Language, Letter};
use crate::model::expression::{Description, Expression, Test};
use crate::model::form::Form;
use crate::model::linear::{Terms, collect};
use crate::model::problem::{Question, Subject};
use crate::read::builder::Builder;
use crate::read::draft::{Draft, Graph, Kind, Side};
use crate::read::linker::Images;
use crate::read::words::roles::{self, Role};
use crate::read::words::{Demands, Expressions, Words, pattern};
use crate::source::diagnostic::{Fault, InputError, Outcome, cite};

/// The side that is just `pattern`.
pub(super) fn of_pattern(text: &str, form: Form) -> Outcome<Draft> {
    let mut builder = Builder::new(form, text.len());
    let mut words = Words { characters: Some(Alphabet::characters()), ..Words::default() };
    let expression = pattern::read(text, &mut words.expressions)?;
    let holds = words.matches(&mut builder, 0, expression).map_err(|flaw| flaw.of(text, 0))?;
    Ok(Draft { words, ..Draft::new(Kind::Text, 0, builder.formulas, Vec::new(), holds) })
}

/// Takes the tests out of the formula of a side, before that is linked.
pub(super) fn demands(question: Question, draft: &mut Draft, form: Form) -> Demands {
    let mut holds = draft.holds.lit;
    let mut demands = draft.words.demands(&mut draft.formulas, form, &mut holds, &draft.strings);
    if question == Question::Regular && draft.kind == Kind::Text && draft.groups.is_empty() {
        // The other constants of a script are existential, and the complement must see that.
        let mentioned = draft.formulas.support(&[holds]).vars;
        let constants = mentioned.into_iter().filter(|&var| draft.formulas.variables[var].is_shared());
        holds = draft.formulas.exists(constants.collect(), holds);
    }
    draft.holds = holds.into();
    demands.is_confined |= draft.groups.iter().flatten().any(|graph| graph.role == Role::Required);
    if let (Question::Regular, [group]) = (question, &mut draft.groups[..]) {
        // As expressions, these are made deterministic.
        let to_determinise =
            |graph: &mut Graph| graph.without_counters().is_some_and(|own| own.nondeterminism().is_some());
        for automaton in group.extract_if(.., to_determinise).filter_map(|graph| graph.without_counters()) {
            let expression = draft.words.expressions.add(Expression::Automaton(automaton));
            demands.tests.push(Test { expression, counter: None });
        }
    }
    demands
}

pub(super) fn subject(
    question: Question,
    sides: Vec<Side>,
    images: &[Images],
    demands: Vec<Demands>,
) -> Result<Subject, InputError> {
    let has = |kind| sides.iter().any(|(_, draft)| draft.kind == kind);
    let has_tests = has(Kind::Text) || demands.iter().any(|own| !own.tests.is_empty());
    let alphabet = match (has(Kind::Text), has(Kind::Catra)) {
        (false, false) => {
            let letters = BTreeSet::from_iter(sides.iter().flat_map(|(_, draft)| draft.letters.keys().cloned()));
            Alphabet::Named(letters.into_iter().collect())
        }
        (false, true) if !has_tests => Alphabet::Codes,
        _ => Alphabet::Text,
    };
    let (mut expressions, mut languages, mut descriptions) = (Expressions::default(), Vec::new(), Vec::new());
    for (((source, mut draft), images), demands) in sides.into_iter().zip(images).zip(demands) {
        let letters = letters(&draft, &alphabet).map_err(|fault| source.error(fault))?;
        let finisher = Finisher { question, alphabet: &alphabet, letters, images };
        let language = finisher.language(&mut draft).map_err(|fault| source.error(fault))?;
        if has_tests {
            descriptions.push(finisher.description(language, draft, demands, &mut expressions));
        } else {
            languages.push(language);
        }
    }
    Ok(if has_tests {
        Subject::Patterns(alphabet, expressions.into_list(), descriptions)
    } else {
        Subject::Languages(alphabet, languages)
    })
}

/// The letter of `alphabet` for each that the side names.
fn letters(draft: &Draft, alphabet: &Alphabet) -> Outcome<Vec<Letter>> {
    let letter = |(name, at): (&String, &usize)| match (alphabet, name.parse::<char>()) {
        (Alphabet::Named(names), _) => Ok(names.partition_point(|other| other < name) as Letter),
        (_, Ok(character)) => Ok(character.into()),
        _ => {
            let help = "beside a `Regex` or a string, a letter is the character that it spells";
            Err(Fault::new(*at, format!("the letter {} is not one character", cite(name)), help))
        }
    };
    draft.letters.iter().map(letter).collect()
}

/// Moves the parts of one side into the problem.
struct Finisher<'a> {
    question: Question,
    alphabet: &'a Alphabet,
    /// Empty if the side's labels are character codes.
    letters: Vec<Letter>,
    images: &'a Images,
}

impl Finisher<'_> {
    fn language(&self, draft: &mut Draft) -> Outcome<Language> {
        let mut names = Vec::from_iter(draft.groups.iter().flatten().map(|graph| graph.name.clone()));
        if names.iter().all(String::is_empty) {
            names.clear();
        }
        let group = |group: Vec<Graph>| group.into_iter().map(|graph| self.automaton(graph)).collect();
        let groups = draft.groups.drain(..).map(group).collect::<Outcome<_>>()?;
        let mut counters = Vec::from_iter(draft.counters.iter().filter_map(|var| self.images.vars.get(var).copied()));
        counters.sort_unstable();
        Ok(Language { counters, groups, constraint: self.images.lit(draft.holds.lit), names })
    }

    fn description(
        &self,
        language: Language,
        mut draft: Draft,
        demands: Demands,
        target: &mut Expressions,
    ) -> Description {
        let Demands { counters, automata, mut tests, is_confined } = demands;
        if *self.alphabet == Alphabet::Text && !is_confined {
            tests.push(Test { expression: draft.words.any_word(), counter: None });
        } else if tests.is_empty() {
            tests.push(Test { expression: draft.words.expressions.everything(), counter: None });
        }
        let roots = Vec::from_iter(tests.iter().map(|test| test.expression));
        let roots = draft.words.expressions.copy_to(&roots, target, |label| self.label(label));
        let test = |(test, expression): (Test, _)| Test {
            expression,
            counter: test.counter.map(|var| self.images.vars[&var]),
        };
        let mut description = Description {
            counters: language.counters,
            automata: language.groups.concat(),
            tests: tests.into_iter().zip(roots).map(test).collect(),
            constraint: language.constraint,
            strings: draft.strings.iter().map(|&word| draft.words.names[word].clone()).collect(),
        };
        description.counters.extend(counters.iter().map(|var| self.images.vars[var]));
        description.counters.sort_unstable();
        for mut automaton in automata {
            automaton.transitions.iter_mut().for_each(|step| step.update = self.update(&step.update));
            description.automata.push(automaton);
        }
        description
    }

    fn label(&self, label: &Label) -> Label {
        match label.0[..] {
            [(letter, _)] if !self.letters.is_empty() => Label::letter(self.letters[letter as usize]),
            _ => label.clone(),
        }
    }

    /// A counter that the reader has added is dropped if no formula mentions it.
    fn update(&self, update: &Terms) -> Terms {
        collect(update.iter().filter_map(|(var, amount)| Some((*self.images.vars.get(var)?, amount.clone()))).collect())
    }

    fn automaton(&self, mut graph: Graph) -> Outcome<Automaton> {
        for transition in &mut graph.transitions {
            transition.update = self.update(&transition.update);
            transition.label = self.label(&transition.label);
        }
        graph.accept.iter_mut().for_each(|(_, target)| *target = self.images.lit(target.lit).into());
        let (role, at) = (graph.role, graph.at);
        let needs_complement = self.question == Question::Regular || matches!(role, Role::Total(_));
        let automaton = graph.finish(needs_complement.then_some(self.alphabet))?;
        match role {
            Role::Required => Ok(automaton),
            Role::Optional(taken) => {
                Ok(roles::optional(automaton, self.update(&vec![(taken, Int::ONE)]), self.alphabet))
            }
            Role::Total(level) => roles::total(automaton, self.images.vars.get(&level).copied(), self.alphabet)
                .map_err(|limit| Fault::new(at, format!("for the complement of this automaton, {limit}"), "")),
        }
    }
}
