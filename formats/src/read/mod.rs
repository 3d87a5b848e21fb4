//! From files to a problem: reads each side, and checks that the sides fit each other and the question.

pub(crate) mod builder;
mod catra;
mod draft;
mod format;
pub(crate) mod infix;
mod linker;
mod ron;
pub mod smtlib;
pub(crate) mod tokens;

use std::collections::BTreeSet;

use foldhash::{HashMap, HashSet};

use crate::model::automaton::{Alphabet, Label, Language, Letter};
use crate::model::formulas::{Sort, Variable};
use crate::model::linear::{Sum, collect};
use crate::model::problem::{Problem, Question, Set, Subject};
use crate::read::draft::{Draft, Graph, Kind};
use crate::read::format::Format;
use crate::read::linker::{Images, Linker};
use crate::source::Source;
use crate::source::diagnostic::{Fault, InputError, Warning, cite};

/// The size of the largest problem file, as UTF-8.
const MAX_PROBLEM_BYTES: usize = 64 << 20;

/// How many warnings are given about one file.
const MAX_WARNINGS: usize = 20;

/// The options that change what a file means.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// The integers of SMT-LIB range over N.
    pub over_nat: bool,
    /// The variables that a separator must be monadic in, if not all.
    pub only: Option<Vec<String>>,
}

type Side<'a> = (&'a Source, Draft);

/// Reads the problem of `question` from one file or, to separate, from one file per side.
pub fn read_problem(
    question: Question,
    sources: &[Source],
    reading: &Reading,
) -> Result<(Problem, Vec<Warning>), InputError> {
    let wanted = if question == Question::Separate { 2 } else { 1 };
    if !(1..=wanted).contains(&sources.len()) {
        let help = "`separate` takes one file or two, and the other questions take one";
        return Err(InputError::about("", format!("{} files are given", sources.len()), help));
    }
    let (mut sides, mut warnings, mut requested) = (Vec::new(), Vec::new(), None);
    let mut constants = HashSet::default();
    for source in sources {
        let (text, mut faults, error) = (source.text(), Vec::new(), |fault| source.error(fault));
        if text.len() > MAX_PROBLEM_BYTES {
            let cause = format!("the problem is larger than the limit of {} MiB", MAX_PROBLEM_BYTES >> 20);
            return Err(InputError::about(source.name(), cause, ""));
        }
        if text.trim_start().is_empty() {
            return Err(error(Fault::new(0, "the file is empty", "write a problem in RON, SMT-LIB or Catra")));
        }
        let whole_pair = sources.len() < wanted;
        let drafts = match Format::of(source) {
            Format::SmtLib if whole_pair => {
                let problem;
                (problem, constants) = smtlib::first_request(text, reading, &mut faults).map_err(error)?;
                requested = Some(problem);
                Vec::new()
            }
            Format::SmtLib => vec![smtlib::assertions(text, reading, &mut faults).map_err(error)?],
            Format::Ron => ron::read(text, whole_pair, &mut faults).map_err(error)?,
            Format::Catra => vec![catra::read(text, &mut faults).map_err(error)?],
        };
        if let (true, [only]) = (whole_pair, &drafts[..]) {
            let help = "give a second file, or one with a `Pair` or an interpolation request";
            return Err(error(Fault::new(only.at, "`separate` needs two sides, and this is one", help)));
        }
        if reading.over_nat && sources.iter().all(|source| Format::of(source) != Format::SmtLib) {
            faults.push(Fault::new(0, "`--over nat` has no effect here", "it applies to SMT-LIB only"));
        }
        for draft in drafts.iter().filter(|draft| draft.kind == Kind::Script) {
            constants.extend(draft.declared.iter().map(|(var, _)| draft.declaration(*var).0.to_owned()));
        }
        sides.extend(drafts.into_iter().map(|draft| (source, draft)));
        warnings.extend(faults.into_iter().take(MAX_WARNINGS).map(|fault| source.warning(fault)));
    }
    let mut problem = requested.map_or_else(|| assemble(question, sides), Ok)?;
    reading.mark_parameters(&mut problem, &constants, sources[0].name())?;
    Ok((problem, warnings))
}

impl Reading {
    /// Makes parameters of the shared integers that [`Reading::only`] leaves out. It may also name any of
    /// the `constants` that a script declares: a separator is monadic in one that it cannot mention.
    pub(crate) fn mark_parameters(
        &self,
        problem: &mut Problem,
        constants: &HashSet<String>,
        file: &str,
    ) -> Result<(), InputError> {
        let Some(only) = &self.only else { return Ok(()) };
        if matches!(problem.subject, Subject::Languages(..)) {
            return Err(InputError::about(file, "`--only` applies to sets, not to automata", "leave it out"));
        }
        let mut unseen: HashSet<&str> = only.iter().map(String::as_str).collect();
        for (var, variable) in problem.formulas.variables.iter() {
            if let Variable::Shared(name, sort) = variable
                && !unseen.remove(name.as_str())
                && *sort != Sort::Bool
            {
                problem.parameters.push(var);
            }
        }
        let is_unknown = |name: &&String| unseen.contains(name.as_str()) && !constants.contains(*name);
        let Some(name) = only.iter().find(is_unknown) else { return Ok(()) };
        let cause = format!("`--only` names {}, which is not a shared variable", cite(name));
        Err(InputError::about(file, cause, "list variables that the sides have in common"))
    }
}

fn assemble(question: Question, mut sides: Vec<Side>) -> Result<Problem, InputError> {
    check_kinds(question, &sides)?;
    let mut linker = Linker::default();
    let mut images = declare(&sides, &mut linker)?;
    for ((_, draft), images) in sides.iter_mut().zip(&mut images) {
        if !matches!(question, Question::Separate | Question::Empty) {
            // These questions need the complement too, so no quantified variable may become a free local.
            draft.roots().for_each(|root| *root = root.exact.into());
        }
        let roots = Vec::from_iter(draft.roots().map(|root| root.lit));
        linker.link(&draft.formulas, &roots, images);
    }
    let subject = match sides[0].1.kind {
        Kind::Set | Kind::Script => sets(&sides, &images, &mut linker),
        _ => languages(question, sides, &images)?,
    };
    Ok(Problem { formulas: linker.formulas.into(), parameters: Vec::new(), subject })
}

fn check_kinds(question: Question, sides: &[Side]) -> Result<(), InputError> {
    let describe = |kind| match kind {
        Kind::Set | Kind::Script => "a set of vectors",
        Kind::Language => "a language over named letters",
        Kind::Catra => "a language over character codes",
        Kind::Rational => "a set of words with vectors",
    };
    let first = describe(sides[0].1.kind);
    let (source, draft) = &sides[sides.len() - 1];
    let (kind, this) = (draft.kind, describe(draft.kind));
    let (cause, help) = match question {
        Question::Separate if this != first => (
            format!("the left side is {first}, but the right side is {this}"),
            "`Formula`, `Semilinear` and SMT-LIB go together, and so do `Parikh`, `Vass` and `Intersection`",
        ),
        Question::Decompose if !matches!(kind, Kind::Set | Kind::Script) => {
            (format!("`decompose` needs a formula, but this is {this}"), "ask `regular` about an automaton")
        }
        Question::Regular if !matches!(kind, Kind::Language | Kind::Catra) => (
            format!("`regular` needs a language, but this is {this}"),
            "give a `Parikh` automaton, a `Vass`, an `Intersection` or a Catra file; ask `decompose` about a formula",
        ),
        Question::Eliminate if !matches!(kind, Kind::Set | Kind::Script) => (
            format!("`eliminate` needs a formula, but this is {this}"),
            "give a `Formula`, a `Semilinear` set or SMT-LIB",
        ),
        _ => return Ok(()),
    };
    Err(source.error(Fault::new(draft.at, cause, help)))
}

/// Enters the declared variables of all sides, matched by name.
fn declare(sides: &[Side], linker: &mut Linker) -> Result<Vec<Images>, InputError> {
    let mut all_images = Vec::new();
    for (position, (source, draft)) in sides.iter().enumerate() {
        let private = matches!(draft.kind, Kind::Language | Kind::Catra);
        let other = sides
            .get(1 - position)
            .map(|(_, other)| HashMap::from_iter(other.declared.iter().map(|(var, _)| other.declaration(*var))));
        let mut images = Images::default();
        for &(var, at) in &draft.declared {
            let (name, sort) = draft.declaration(var);
            let refuse = |cause, help| source.error(Fault::new(at, format!("{} {cause}", cite(name)), help));
            let image = match other.as_ref().map_or(Some(sort), |other| other.get(name).copied()) {
                _ if private => linker.declare(name, sort, false),
                Some(theirs) if theirs == sort => linker.declare(name, sort, true),
                Some(theirs) if ![theirs, sort].contains(&Sort::Bool) => linker.declare(name, Sort::Int, true),
                Some(_) => return Err(refuse("is a Bool on one side only", "give it one sort, or two names")),
                None if draft.kind == Kind::Script => linker.declare(name, sort, false),
                None => {
                    let help = "both sides need the same variables; they are matched by name";
                    return Err(refuse("is a variable of only one side", help));
                }
            };
            images.vars.insert(var, image);
        }
        all_images.push(images);
    }
    Ok(all_images)
}

fn sets(sides: &[Side], images: &[Images], linker: &mut Linker) -> Subject {
    let names = if sides.len() == 1 { &["set"][..] } else { &["left", "right"] };
    let formulas = &mut linker.formulas;
    let set = |(((_, draft), images), name): ((&Side, &Images), &&str)| {
        let mut conjuncts = vec![images.lit(draft.holds.lit)];
        for (var, _) in &draft.declared {
            // A variable that is natural on this side only has become an integer.
            let image = images.vars[var];
            if formulas.variables[image].declaration() != Some(draft.declaration(*var)) {
                conjuncts.push(formulas.nodes.le(&Sum::default(), &image.into()));
            }
        }
        (name.to_string(), formulas.nodes.and(conjuncts))
    };
    Subject::Sets(Set::sequence(sides.iter().zip(images).zip(names).map(set)))
}

fn languages(question: Question, sides: Vec<Side>, images: &[Images]) -> Result<Subject, InputError> {
    let named = sides[0].1.kind != Kind::Catra;
    let letters: BTreeSet<&String> = sides.iter().flat_map(|(_, draft)| &draft.letters).collect();
    let letters: Vec<String> = letters.into_iter().cloned().collect();
    let mut languages = Vec::new();
    for ((source, draft), images) in sides.into_iter().zip(images) {
        let finish = |mut graph: Graph| {
            for transition in &mut graph.transitions {
                transition.update.iter_mut().for_each(|(var, _)| *var = images.vars[var]);
                transition.update = collect(std::mem::take(&mut transition.update));
                if named && let [(letter, _)] = transition.label.0[..] {
                    let position = letters.partition_point(|name| *name < draft.letters[letter as usize]);
                    transition.label = Label::letter(position as Letter);
                }
            }
            graph.accept.iter_mut().for_each(|(_, target)| *target = images.lit(target.lit).into());
            graph.finish(question == Question::Regular, source.text()).map_err(|fault| source.error(fault))
        };
        let mut names = Vec::from_iter(draft.groups.iter().flatten().map(|graph| graph.name.clone()));
        if names.iter().all(String::is_empty) {
            names.clear();
        }
        let groups = draft.groups.into_iter().map(|group| group.into_iter().map(finish).collect());
        let groups = groups.collect::<Result<_, _>>()?;
        let mut counters: Vec<_> = draft.counters.iter().map(|var| images.vars[var]).collect();
        counters.sort_unstable();
        languages.push(Language { counters, groups, constraint: images.lit(draft.holds.lit), names });
    }
    Ok(Subject::Languages(if named { Alphabet::Named(letters) } else { Alphabet::Codes }, languages))
}
