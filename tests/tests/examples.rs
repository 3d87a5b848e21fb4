//! Each example gives the verdict that it states, with a result that the certifier accepts.

use sepcert_tests::commands::{Scratch, examples};

/// The arguments and the verdict of each `Try:` line of each example.
fn cases(scratch: &Scratch) -> Vec<(String, String)> {
    let stated = |name: String| {
        let text = scratch.read(&format!("examples/{name}"));
        let tries = text.lines().filter_map(|line| line.split_once("Try: sepcert ")?.1.split_once(" => "));
        let cases = Vec::from_iter(tries.map(|(arguments, verdict)| (arguments.to_owned(), verdict.to_owned())));
        assert!(cases.iter().any(|(arguments, _)| arguments.contains(&name)), "{name} states no verdict");
        cases
    };
    examples().into_iter().filter(|name| name != "suite.ron").flat_map(stated).collect()
}

#[test]
fn verdicts_are_as_stated_and_certified() {
    let scratch = Scratch::default();
    for (arguments, verdict) in cases(&scratch) {
        let files = Vec::from_iter(arguments.split(' ').filter(|word| word.contains('.'))).join(" ");
        for explicit in ["", "--explicit"] {
            let report = scratch.output(&format!("cd examples && sepcert {arguments} {explicit} -o ../result.ron"));
            assert_eq!(report.lines().next(), Some(&*verdict), "{arguments}");
            assert!(report.lines().count() > 1, "{arguments} shows no evidence");
            let checked = scratch.output(&format!("cd examples && sepcert-check ../result.ron --problem {files}"));
            assert!(checked.starts_with(&format!("accepted: {verdict}")), "{arguments}: {checked}");
        }
    }
}

#[test]
fn every_result_is_explained_and_exported() {
    let scratch = Scratch::default();
    for (arguments, verdict) in cases(&scratch) {
        scratch.output(&format!("cd examples && sepcert {arguments} --explicit -o ../result.ron"));
        let explanation = scratch.output("sepcert explain result.ron --html page.html --dot graphs.dot");
        assert_eq!(explanation.lines().next(), Some(&*verdict));
        assert!(scratch.read("page.html").contains("<svg"), "{arguments} has no picture");
        assert!(scratch.read("graphs.dot").starts_with("digraph"));

        // The script is a problem again, so the solver can confirm its statuses.
        let script = scratch.output("sepcert export result.ron | tee claims.smt2");
        let statuses = script.lines().filter_map(|line| line.strip_prefix("(set-info :status ")?.strip_suffix(')'));
        let expected = String::from_iter(statuses.map(|status| format!("{status}\n")));
        assert!(!expected.is_empty());
        assert_eq!(scratch.output("sepcert smt claims.smt2"), expected, "{arguments}");
    }
}

#[test]
fn the_same_input_gives_the_same_bytes_with_any_number_of_jobs() {
    let scratch = Scratch::default();
    for (arguments, _) in cases(&scratch) {
        let run = |jobs| {
            scratch.output(&format!("cd examples && sepcert {arguments} --explicit --json --jobs {jobs} -o - 2>&1"))
        };
        assert_eq!(run(1), run(3), "{arguments}");
    }
}
