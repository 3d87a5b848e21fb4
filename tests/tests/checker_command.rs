//! The command `sepcert-check`, and the commands that check a result before they use it.

use sepcert_tests::commands::Scratch;

#[test]
fn a_folder_is_checked_in_order_and_past_a_bad_file() {
    let scratch = Scratch::default();
    scratch.output("mkdir -p all/deep && echo notes > all/notes.txt && ln -s .. all/deep/loop");
    scratch
        .output("sepcert empty examples/coins.ron -o all/z.RON && sepcert separate examples/parity.ron -o all/a.ron");
    assert_eq!(scratch.output("sepcert-check all"), "accepted: separable [all/a.ron]\naccepted: empty [all/z.RON]\n");

    scratch.write("all/deep/cut.ron", &scratch.read("all/a.ron")[..200]);
    let outcome = scratch.run("sepcert-check all");
    let lines = Vec::from_iter(outcome.stdout.lines());
    assert_eq!((outcome.status, lines.len()), (Some(1), 3));
    assert!(lines[1].starts_with("rejected: ") && lines[1].ends_with("[all/deep/cut.ron]"), "{outcome:?}");
}

#[test]
fn nothing_to_check_is_bad_usage() {
    let scratch = Scratch::default();
    scratch.output("mkdir none && sepcert empty examples/coins.ron -o out.ron");
    for (arguments, cause) in [
        ("", "required"),
        ("none", "no `.ron` file"),
        ("missing.ron", "missing.ron"),
        ("out.ron --problem missing.smt2", "missing.smt2"),
    ] {
        let outcome = scratch.run(&format!("sepcert-check {arguments}"));
        assert!(outcome.status == Some(2) && outcome.stderr.contains(cause), "{arguments}: {outcome:?}");
    }
}

#[test]
fn the_options_that_a_source_needs_are_named() {
    let scratch = Scratch::default();
    for (options, line) in [
        ("", "accepted: not decomposable\n"),
        ("--over nat", "accepted: decomposable (over nat)\n"),
        ("--only x", "accepted: not decomposable (only x)\n"),
        ("--over nat --only y", "accepted: decomposable (over nat; only y)\n"),
    ] {
        scratch.output(&format!("sepcert decompose examples/half-plane.smt2 {options} -o out.ron"));
        assert_eq!(scratch.output("sepcert-check out.ron --problem examples/half-plane.smt2"), line);
    }
}

#[test]
fn strict_takes_only_the_options_that_the_checker_is_given() {
    let scratch = Scratch::default();
    let all = ["", "--over nat", "--only x", "--only y --over nat"];
    for solved in all {
        scratch.output(&format!("sepcert decompose examples/half-plane.smt2 {solved} -o out.ron"));
        for checked in all {
            let outcome =
                scratch.run(&format!("sepcert-check out.ron --problem examples/half-plane.smt2 --strict {checked}"));
            let (status, start) =
                if solved == checked { (0, "accepted: ") } else { (1, "rejected: the result is about the source") };
            assert!(
                outcome.status == Some(status) && outcome.stdout.starts_with(start),
                "{solved}, {checked}: {outcome:?}"
            );
        }
    }
    // Naming every variable leaves no parameter, and so changes nothing.
    scratch.output("sepcert decompose examples/half-plane.smt2 --only y,x -o out.ron");
    scratch.output("sepcert-check out.ron --problem examples/half-plane.smt2 --strict");
    scratch.output("sepcert-check out.ron --problem examples/half-plane.smt2 --only x,y --over int");
    assert_eq!(scratch.run("sepcert-check out.ron --strict").status, Some(2));
}

#[test]
fn a_result_for_another_problem_is_rejected() {
    let scratch = Scratch::default();
    scratch.output("sepcert separate examples/parity.ron -o out.ron");
    for (source, reason) in [("diagonal.ron", "the sets differ"), ("coins.ron", "no problem for the stored question")] {
        let outcome = scratch.run(&format!("sepcert-check out.ron --problem examples/{source}"));
        assert!(outcome.status == Some(1) && outcome.first_line().contains(reason), "{outcome:?}");
    }
}

#[test]
fn a_forgery_is_neither_explained_nor_exported() {
    let scratch = Scratch::default();
    scratch.output("sepcert separate examples/parity.ron -o out.ron");
    scratch.write("out.ron", scratch.read("out.ron").replace("Separable", "Inseparable"));
    for line in ["sepcert explain out.ron --html out.html", "sepcert export out.ron"] {
        let outcome = scratch.run(line);
        assert!(outcome.status == Some(1) && outcome.stderr.contains("the evidence is for `separable`"), "{outcome:?}");
        assert_eq!(outcome.stdout, "");
    }
    assert!(!scratch.path("out.html").exists());
}
