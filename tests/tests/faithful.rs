//! The chain from a user's file to the verdict: what is stored is what was written, and is read in one way.

use std::fs;

use sepcert::{Answer, Options, Question, Reading, Solution, Source, read_problem, solve};
use sepcert_tests::commands::{Scratch, root};

/// A scratch folder with the files of `tests/faults`.
fn with_faults() -> Scratch {
    let scratch = Scratch::default();
    for file in root().join("tests/faults").read_dir().unwrap().map(Result::unwrap) {
        fs::copy(file.path(), scratch.path(file.file_name().to_str().unwrap())).unwrap();
    }
    scratch
}

#[test]
fn atoms_are_stored_as_they_are_written() {
    let scratch = with_faults();
    for (holds, stated) in [
        ("3*x + 6*y = 4", "3*x + 6*y = 4"),
        ("2*x + 2*x + y - y > 5 && 2*x < 3", "4*x >= 6 && 2*x <= 2"),
        ("x <= 3 && x >= 4", "x <= 3 && x >= 4"),
        ("!(x < y || x >= y)", "x < y && x >= y"),
        ("(if 2*x = 1 then 1 else 0) = 1", "(if 2*x = 1 then 1 else 0) = 1"),
        ("!(forall k. 2*k != 2*x + 1) && !(exists k. 4*k = 2)", "2*x = 2*k - 1"),
    ] {
        scratch.write("set.ron", format!(r#"Formula(over: Int, variables: ["x", "y"], holds: "{holds}")"#));
        assert!(scratch.output("sepcert empty set.ron -o out.ron").starts_with("empty\n"), "{holds}");
        let statement = scratch.output("sepcert-check out.ron --problem set.ron --strict --statement");
        assert!(statement.contains(&format!("\nset: {stated}")), "{holds}: {statement}");
    }
    scratch.output("sepcert empty folded-by-reader.smt2 -o out.ron");
    assert!(scratch.output("sepcert export out.ron | tee claims.smt2").contains("(assert (= (+ (* 3 x) (* 6 y)) 4))"));
    assert_eq!(scratch.output("sepcert smt claims.smt2"), "unsat\nunsat\n");
    // The edit leaves the normal form as it was.
    let edited = scratch.run("sed 's/ 4)/ 5)/' folded-by-reader.smt2 | sepcert-check out.ron --problem -");
    assert!(edited.status == Some(1) && edited.stdout.contains("the sets differ"), "{edited:?}");
}

#[test]
fn results_that_an_earlier_reader_has_folded_still_match() {
    let scratch = with_faults();
    for (name, verdict) in [("folded-by-reader", "empty"), ("folded-request", "separable")] {
        let line = scratch.output(&format!("sepcert-check {name}.v2.ron --problem {name}.smt2 --strict"));
        assert_eq!(line, format!("accepted: {verdict}\n"));
    }
    let open = |name| Source::open(&scratch.path(name)).unwrap();
    let (problem, _) = read_problem(Question::Empty, &[open("folded-by-reader.smt2")], &Reading::default()).unwrap();
    let answer = Answer::from_ron(&open("folded-by-reader.v2.ron")).unwrap();
    assert_eq!(sepcert_check::check_same_problem(&answer, &problem), Ok(()));
}

#[test]
fn a_line_end_in_a_name_is_kept() {
    let scratch = with_faults();
    for line in ["sepcert smt cr-in-symbol.smt2", "sepcert smt < cr-in-symbol.smt2"] {
        assert_eq!(scratch.output(line), "sat\n");
    }
    assert!(scratch.output("sepcert empty cr-in-symbol.smt2").starts_with("nonempty\n"));
    let side =
        |letter| format!("Vass(initial: \"p\", target: \"q\", // c\r transitions: [(\"p\", \"{letter}\", [], \"q\")])");
    scratch.write("pair.ron", format!("Pair(left: {}, right: {})", side("\r\n"), side("\n")));
    assert!(scratch.output("sepcert separate pair.ron").starts_with("separable\n"));
    scratch.write("long.ron", "Formula(over: Int, variables: [\"x\"],\r\n holds: \"x > 0 \\\r && // c\r x < z\")");
    assert!(scratch.run("sepcert empty long.ron").stderr.contains("long.ron:4:6"));
}

#[test]
fn comments_and_escapes_have_one_reading() {
    let scratch = with_faults();
    assert_eq!(
        scratch.output("sepcert-check two-readings.result.ron --problem two-readings.smt2"),
        "accepted: nonempty\n"
    );
    assert!(scratch.output("sepcert-check byte-escape.result.ron --statement").contains("shared, in Z: é\n"));
    assert!(scratch.output("sepcert-check unicode-escape.result.ron --statement").contains("in Z: `\\u{d8041}`\n"));
}

#[test]
fn sides_with_each_others_names_are_rejected() {
    let outcome = with_faults().run("sepcert-check swapped-names.result.ron --problem swapped-names.smt2 --strict");
    assert!(outcome.status == Some(1) && outcome.stdout.contains("the names of the sets differ"), "{outcome:?}");
}

#[test]
fn the_checker_shows_the_warnings_about_a_source() {
    let scratch = with_faults();
    let solved = scratch.run("sepcert empty silent-warning.smt2 -o out.ron");
    let checked = scratch.run("sepcert-check out.ron --problem silent-warning.smt2");
    assert!(solved.stderr.starts_with("warning: the script is ignored from here on"), "{solved:?}");
    assert_eq!(
        (checked.status, checked.stdout.as_str(), checked.stderr),
        (Some(0), "accepted: nonempty\n", solved.stderr)
    );
}

#[test]
fn a_request_for_interpolants_names_a_refused_assertion() {
    let output = with_faults().run("sepcert smt refused-then-interpolants.smt2").stdout;
    let response = output.lines().last().unwrap();
    assert!(response.contains("the assertion on line 3 was refused: `(* x x)`"), "{output}");
}

#[test]
fn a_solution_reports_nothing_that_was_put_into_it_unchecked() {
    let solved = |left: &str, right: &str| {
        let sides = [left, right].map(|holds| format!(r#"Formula(over: Int, variables: ["x"], holds: "{holds}")"#));
        let sources = sides.map(|text| Source::new("side.ron", text.as_bytes()).unwrap());
        let mut options = Options::default();
        options.explicit = true;
        solve(Question::Separate, read_problem(Question::Separate, &sources, &Reading::default()).unwrap().0, &options)
    };
    let other = solved("x % 2 = 0", "x % 2 = 1").unwrap().answer;
    let changes: [fn(&mut Answer, &Answer); 3] = [
        |answer, other| answer.explicit.clone_from(&other.explicit),
        |answer, other| answer.certificate.clone_from(&other.certificate),
        |answer, other| answer.problem.subject.clone_from(&other.problem.subject),
    ];
    for change in changes {
        let mut solution: Solution = solved("x > 5", "x < 0").unwrap();
        assert_eq!(solution.evidence().unwrap().formulas.len(), 1);
        change(&mut solution.answer, &other);
        assert!(solution.evidence().is_err() && solution.explanation().is_err() && solution.formulas().is_empty());
    }
}

#[test]
fn problems_and_suites_may_lie_among_their_results() {
    let scratch = Scratch::default();
    scratch.output("sepcert separate examples/parity.ron -o examples/parity.result.ron");
    assert_eq!(scratch.output("sepcert-check examples"), "accepted: separable [examples/parity.result.ron]\n");
    assert!(scratch.run("sepcert-check examples/parity.ron").stdout.contains("this is a problem, not a result"));
    scratch.write("examples/junk.ron", "Junk");
    assert_eq!(scratch.run("sepcert-check examples").status, Some(1));
}

#[test]
fn too_many_bases_are_refused_where_the_limit_is_reached() {
    let text =
        format!(r#"Semilinear(variables: [], union: [(bases: [{} oops], periods: [])])"#, "[],".repeat(1_500_001));
    let error = read_problem(Question::Empty, &[Source::new("", text.as_bytes()).unwrap()], &Reading::default());
    assert!(error.unwrap_err().0.cause.contains("exceeds the limit of 1500000 bases and periods"));
}

/// The archive writes through drafts with names, and spends most of this dialogue on them.
#[test]
#[cfg(unix)]
fn an_interrupt_leaves_no_draft() {
    let scratch = Scratch::default();
    scratch.write("many.smt2", "(check-sat)".repeat(100_000));
    for round in 0..12 {
        let folder = format!("archive{round}");
        let line = format!("exec sepcert smt many.smt2 --archive {folder} --memory 9999 > /dev/null");
        let mut child = scratch.command(&line).spawn().unwrap();
        while !scratch.path(&format!("{folder}/000005-check-sat.ron")).exists() {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::yield_now();
        }
        scratch.output(&format!("kill -TERM {}", child.id()));
        assert_eq!(child.wait().unwrap().code(), None);
        assert_eq!(scratch.output(&format!("ls -A {folder} | grep -v check-sat.ron || true")), "");
    }
}

#[test]
fn a_dialogue_archives_each_verdict_core_and_set_of_interpolants() {
    let scratch = Scratch::default();
    let script =
        "(set-option :produce-unsat-cores true) (declare-const x Int) (declare-const y Int) (declare-const p Bool)
        (assert (! (> (* 2 x) 6) :named a)) (assert (! (< y 9) :named b)) (check-sat) (get-model)
        (push 1) (assert (! (< x 0) :named c)) (check-sat) (get-unsat-core) (get-interpolants (and a b) c) (pop 1)
        (check-sat-assuming (p (= x 1))) (get-unsat-assumptions)
        (get-interpolant (< x y) (< y x))
        (get-interpolant (forall ((k Int)) (distinct x (* 2 k))) (= x 4))";
    scratch.write("script.smt2", script);
    let responses = scratch.output("sepcert smt script.smt2 --relational");
    assert_eq!(scratch.output("sepcert smt script.smt2 --relational --archive out/deep"), responses);
    let lines = [
        "nonempty [./000001-check-sat.ron]",
        "empty [./000002-check-sat.ron]",
        "empty [./000003-get-unsat-core.ron]",
        "separable [./000004-get-interpolants.ron]",
        "empty [./000005-check-sat.ron]",
        "empty [./000006-get-unsat-assumptions.ron]",
        "inseparable [./000007-get-interpolants.ron]",
        "separable [./000008-get-interpolants.ron]",
    ];
    let checked = scratch.output("cd out/deep && sepcert-check . --explicit --relational");
    assert_eq!(checked, String::from_iter(lines.map(|line| format!("accepted: {line}\n"))));
    let core = scratch.output("sepcert-check out/deep/000003-* --statement");
    assert!(core.contains("\nset: 2*x >= 7 && x < 0\n"), "{core}");
    scratch.output("sepcert-check out/deep/000001-* --problem script.smt2 --strict");
    scratch.output("sepcert-check out/deep/000004-* --problem script.smt2 --strict");

    // A second dialogue replaces nothing, and a folder that cannot be made is refused before any response.
    scratch.output("sepcert smt script.smt2 --archive out/deep && sepcert-check out/deep/000016-*");
    let refused = scratch.run("sepcert smt script.smt2 --archive script.smt2");
    assert_eq!((refused.status, refused.stdout.as_str()), (Some(2), ""));
}
