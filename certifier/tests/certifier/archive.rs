//! The frozen results of each format version. Every later release must accept them as they are, so
//! files may be added to the folders `tests/v1`, `tests/v2` and so on, but never changed.

use std::fs;
use std::path::{Path, PathBuf};

use sepcert_check::check_same_problem;
use sepcert_formats::model::automaton::{Automaton, StateId};
use sepcert_formats::model::form::Form;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::problem::Subject;
use sepcert_formats::{Int, Problem};

use crate::command::{checker, ended, folder};
use crate::forge::parse;

/// A line of `index.tsv`.
struct Fixture {
    result: PathBuf,
    sources: Vec<PathBuf>,
    verdict: &'static str,
}

/// The folder of each version, and its index.
const VERSIONS: [(&str, &str); 3] = [
    ("v1", include_str!("../v1/index.tsv")),
    ("v2", include_str!("../v2/index.tsv")),
    ("v3", include_str!("../v3/index.tsv")),
];

fn archive(version: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(version)
}

fn fixtures() -> impl Iterator<Item = Fixture> {
    let lines =
        VERSIONS.into_iter().flat_map(|(version, index)| index.lines().skip(1).map(move |line| (version, line)));
    lines.map(|(version, line)| {
        let [result, sources, verdict] = Vec::from_iter(line.split('\t'))[..] else { panic!("{line}") };
        let sources = sources.split(' ').map(|source| archive(version).join("sources").join(source)).collect();
        Fixture { result: archive(version).join("results").join(result), sources, verdict }
    })
}

fn run(result: &Path, sources: &[PathBuf]) -> (i32, String) {
    ended(checker().arg(result).args(sources.first().map(|_| "--problem")).args(sources))
}

#[test]
fn each_is_accepted_with_its_source() {
    for Fixture { result, sources, verdict } in fixtures() {
        assert_eq!(run(&result, &sources), (0, format!("accepted: {verdict}\n")), "{result:?}");
    }
}

#[test]
fn each_is_rejected_with_another_source() {
    for (fixture, other) in fixtures().zip(fixtures().skip(1)).filter(|(a, b)| a.sources != b.sources) {
        let (status, output) = run(&fixture.result, &other.sources);
        let reasons =
            ["rejected: the stored problem is not the one in the source", "rejected: the source holds no problem"];
        assert!(
            status == 1 && reasons.iter().any(|reason| output.starts_with(reason)),
            "{:?}: {output}",
            fixture.result
        );
    }
}

#[test]
fn each_is_accepted_after_an_editor_has_saved_it() {
    let editors: [fn(String) -> Vec<u8>; 5] = [
        |text| format!("\u{feff}{text}").into_bytes(),
        |text| text.replace('\n', "\r\n").replace('\t', "    ").into_bytes(),
        |text| text.replace('\n', "\r").into_bytes(),
        |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ];
    let folder = folder("edited");
    let cases = editors.into_iter().flat_map(|editor| fixtures().map(move |fixture| (fixture, editor)));
    for (Fixture { result, sources, verdict }, editor) in cases {
        let saved = |file: &PathBuf, name: &str| {
            let copy = folder.join(name).with_extension(file.extension().unwrap().to_ascii_uppercase());
            fs::write(&copy, editor(fs::read_to_string(file).unwrap())).unwrap();
            copy
        };
        let sources = Vec::from_iter(sources.iter().zip(["left", "right"]).map(|(file, name)| saved(file, name)));
        assert_eq!(run(&saved(&result, "result"), &sources), (0, format!("accepted: {verdict}\n")), "{result:?}");
    }
}

/// The problem as a reader might give it that numbers variables, nodes, states and transitions
/// in another way, if it is about sets or automata.
fn renumbered(problem: &Problem) -> Option<Problem> {
    let mut formulas = Formulas::default();
    let named = problem.formulas.variables.iter().filter(|(_, variable)| variable.declaration().is_some());
    for (_, variable) in Vec::from_iter(named).into_iter().rev() {
        let var = formulas.variables.intern(variable.clone());
        formulas.nodes.at_most(vec![(var, Int::ONE)], Int::ZERO);
    }
    let renaming = formulas.import_in(Form::Written, &problem.formulas);
    let renamed = |vars: &[Var]| Vec::from_iter(vars.iter().rev().map(|var| renaming.var(*var)));
    let reverse = |Automaton { states, initial, transitions, accept }: &mut Automaton| {
        states.reverse();
        transitions.reverse();
        let mirrored = |state: StateId| StateId::new(states.len() - 1 - state.index());
        *initial = mirrored(*initial);
        *accept = accept.iter().map(|(state, target)| (mirrored(*state), renaming.lit(*target))).collect();
        for transition in transitions {
            (transition.from, transition.to) = (mirrored(transition.from), mirrored(transition.to));
            transition.update.iter_mut().for_each(|(var, _)| *var = renaming.var(*var));
        }
    };
    let mut subject = problem.subject.clone();
    match &mut subject {
        Subject::Sets(sets) => sets.iter_mut().for_each(|set| set.holds = renaming.lit(set.holds)),
        Subject::Languages(_, languages) => {
            for language in languages {
                (language.counters, language.constraint) =
                    (renamed(&language.counters), renaming.lit(language.constraint));
                language.groups.iter_mut().flatten().for_each(reverse);
            }
        }
        Subject::Patterns(..) | Subject::Clauses(_) => return None,
    }
    Some(Problem { formulas: formulas.into(), parameters: renamed(&problem.parameters), subject })
}

#[test]
fn the_comparison_with_a_source_ignores_numbering() {
    for Fixture { result, .. } in fixtures() {
        let answer = parse(&fs::read_to_string(&result).unwrap());
        let Some(source) = renumbered(&answer.problem) else { continue };
        assert_ne!(source, answer.problem, "{result:?}");
        assert_eq!(check_same_problem(&answer, &source), Ok(()), "{result:?}");
    }
}

#[test]
fn the_folder_is_accepted_with_a_line_for_each() {
    for (version, index) in VERSIONS {
        let (status, output) = run(&archive(version).join("results"), &[]);
        assert_eq!((status, output.lines().count()), (0, index.lines().count() - 1), "{output}");
    }
}
