//! Puts the drafts of the sides together into one problem, if they fit each other and the question.

use foldhash::HashMap;

use crate::model::form::Form;
use crate::model::formulas::Sort;
use crate::model::linear::Sum;
use crate::model::problem::{Problem, Question, Set, Subject};
use crate::read::draft::{Draft, Kind, Side};
use crate::read::languages;
use crate::read::linker::{Images, Linker};
use crate::source::diagnostic::{Fault, InputError, cite};

pub(super) fn assemble(question: Question, mut sides: Vec<Side>, form: Form) -> Result<Problem, InputError> {
    check_kinds(question, &sides)?;
    let mut linker = Linker::default();
    let mut images = declare(&sides, &mut linker)?;
    let mut demands = Vec::new();
    for ((_, draft), images) in sides.iter_mut().zip(&mut images) {
        if !matches!(question, Question::Separate | Question::Empty) {
            // These questions need the complement too, so no quantified variable may become a free local.
            draft.roots().for_each(|root| *root = root.exact.into());
        }
        if !matches!(draft.kind, Kind::Set | Kind::Script) {
            demands.push(languages::demands(question, draft, form));
        }
        let roots = Vec::from_iter(draft.roots().map(|root| root.lit));
        linker.link(&draft.formulas, &roots, images);
    }
    let subject = match sides[0].1.kind {
        Kind::Set | Kind::Script => sets(&sides, &images, &mut linker, form),
        _ => languages::subject(question, sides, &images, demands)?,
    };
    Ok(Problem { formulas: linker.formulas.into(), parameters: Vec::new(), subject })
}

fn check_kinds(question: Question, sides: &[Side]) -> Result<(), InputError> {
    let has_text = sides.iter().any(|(_, draft)| draft.kind == Kind::Text);
    let describe = |draft: &Draft| match draft.kind {
        Kind::Set | Kind::Script => "a set of vectors",
        Kind::Language if !has_text => "a language over named letters",
        Kind::Catra if !has_text || draft.groups.len() != 1 => "a language over character codes",
        Kind::Language | Kind::Text | Kind::Catra => "a language of strings",
        Kind::Rational => "a set of words with vectors",
    };
    let first = describe(&sides[0].1);
    let (source, draft) = sides.iter().find(|(_, draft)| describe(draft) != first).unwrap_or(&sides[sides.len() - 1]);
    let (kind, this) = (draft.kind, describe(draft));
    let (cause, help) = match question {
        Question::Separate if this != first => (
            format!("the left side is {first}, but the right side is {this}"),
            "`Formula`, `Semilinear` and SMT-LIB go together, and so do `Regex`, `Parikh`, `Vass` and `Counters`",
        ),
        Question::Separate if sides.len() > 2 && !matches!(kind, Kind::Set | Kind::Script) => {
            (format!("only sets can be separated {} at a time, but this is {this}", sides.len()), "give two sides")
        }
        Question::Decompose | Question::Regular if kind == Kind::Rational => (
            format!("`{}` cannot be asked of {this}", format!("{question:?}").to_lowercase()),
            "a `Rational` set takes `separate` and `empty`; whether it is recognizable is undecidable",
        ),
        Question::Decompose if !matches!(kind, Kind::Set | Kind::Script) => {
            (format!("`decompose` needs a formula, but this is {this}"), "ask `regular` about an automaton")
        }
        Question::Regular if !matches!(kind, Kind::Language | Kind::Text | Kind::Catra) => (
            format!("`regular` needs a language, but this is {this}"),
            "give a `Regex`, an automaton, a counter machine or a script with a string; ask `decompose` about a formula",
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
        let private = matches!(draft.kind, Kind::Language | Kind::Text | Kind::Catra);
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
