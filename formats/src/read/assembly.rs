//! Puts the drafts of the sides together into one problem, if they fit each other and the question.

use std::collections::BTreeSet;

use foldhash::HashMap;

use crate::model::automaton::{Alphabet, Label, Language, Letter};
use crate::model::form::Form;
use crate::model::formulas::Sort;
use crate::model::linear::{Sum, collect};
use crate::model::problem::{Problem, Question, Set, Subject};
use crate::read::draft::{Draft, Graph, Kind};
use crate::read::linker::{Images, Linker};
use crate::source::Source;
use crate::source::diagnostic::{Fault, InputError, cite};

/// A side, and the file that it was read from.
type Side<'a> = (&'a Source, Draft);

pub(super) fn assemble(question: Question, mut sides: Vec<Side>, form: Form) -> Result<Problem, InputError> {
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
        Kind::Set | Kind::Script => sets(&sides, &images, &mut linker, form),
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
    let (source, draft) =
        sides.iter().find(|(_, draft)| describe(draft.kind) != first).unwrap_or(&sides[sides.len() - 1]);
    let (kind, this) = (draft.kind, describe(draft.kind));
    let (cause, help) = match question {
        Question::Separate if this != first => (
            format!("the left side is {first}, but the right side is {this}"),
            "`Formula`, `Semilinear` and SMT-LIB go together, and so do `Parikh`, `Vass` and `Intersection`",
        ),
        Question::Separate if sides.len() > 2 && !matches!(kind, Kind::Set | Kind::Script) => {
            (format!("only sets can be separated {} at a time, but this is {this}", sides.len()), "give two sides")
        }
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
    let mut sorts: HashMap<&str, Vec<Sort>> = HashMap::default();
    for (name, sort) in
        sides.iter().flat_map(|(_, draft)| draft.declared.iter().map(|(var, _)| draft.declaration(*var)))
    {
        sorts.entry(name).or_default().push(sort);
    }
    let mut all_images = Vec::new();
    for (source, draft) in sides {
        let private = matches!(draft.kind, Kind::Language | Kind::Catra);
        let mut images = Images::default();
        for &(var, at) in &draft.declared {
            let (name, sort) = draft.declaration(var);
            let refuse = |cause, help| source.error(Fault::new(at, format!("{} {cause}", cite(name)), help));
            let image = match &sorts[name][..] {
                _ if private => linker.declare(name, sort, false),
                [_] if sides.len() > 1 && draft.kind == Kind::Script => linker.declare(name, sort, false),
                [_] if sides.len() > 1 => {
                    let help = "both sides need the same variables; they are matched by name";
                    return Err(refuse("is a variable of only one side", help));
                }
                all if all.iter().all(|theirs| *theirs == sort) => linker.declare(name, sort, true),
                all if !all.contains(&Sort::Bool) => linker.declare(name, Sort::Int, true),
                _ => return Err(refuse("is a Bool on one side only", "give it one sort, or two names")),
            };
            images.vars.insert(var, image);
        }
        all_images.push(images);
    }
    Ok(all_images)
}

fn sets(sides: &[Side], images: &[Images], linker: &mut Linker, form: Form) -> Subject {
    let names = match sides.len() {
        1 => vec!["set".to_owned()],
        2 => vec!["left".to_owned(), "right".to_owned()],
        count => (1..=count).map(|number| format!("side{number}")).collect(),
    };
    let formulas = &mut linker.formulas;
    let set = |(((_, draft), images), name): ((&Side, &Images), String)| {
        let mut conjuncts = vec![images.lit(draft.holds.lit)];
        for (var, _) in &draft.declared {
            // A variable that is natural on this side only has become an integer.
            let image = images.vars[var];
            if formulas.variables[image].declaration() != Some(draft.declaration(*var)) {
                conjuncts.push(formulas.nodes.le(&Sum::default(), &image.into()));
            }
        }
        (name, form.and(&mut formulas.nodes, conjuncts))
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
            graph.finish(question == Question::Regular, source.written()).map_err(|fault| source.error(fault))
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
