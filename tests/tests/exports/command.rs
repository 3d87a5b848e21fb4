//! `sepcert export --as` checks the result first, and says what to run if it has nothing to export.

use sepcert_tests::commands::Scratch;

#[test]
fn a_result_without_a_separator_is_refused_with_a_way_out() {
    let scratch = Scratch::default();
    for (question, way_out) in [
        ("separate examples/parity.ron", "`sepcert separate` again with `--explicit`"),
        ("regular examples/retries.ron", "`sepcert regular` again with `--explicit`"),
        ("separate examples/diagonal.ron", "--relational"),
        ("empty examples/coins.ron", "there is none to be had"),
    ] {
        scratch.output(&format!("sepcert {question} -o result.ron"));
        for form in ["python", "c", "regex"] {
            let outcome = scratch.run(&format!("sepcert export result.ron --as {form}"));
            assert_eq!((outcome.status, &*outcome.stdout), (Some(2), ""));
            assert!(
                outcome.stderr.contains("no explicit separator") && outcome.stderr.contains(way_out),
                "{outcome:?}"
            );
        }
        assert_eq!(
            scratch.output("sepcert export result.ron --as smtlib"),
            scratch.output("sepcert export result.ron")
        );
    }
}

#[test]
fn a_forged_result_is_not_exported() {
    let scratch = Scratch::default();
    scratch.output("sepcert separate examples/diagonal.ron --explicit --relational -o result.ron");
    assert!(scratch.output("sepcert export result.ron --as c").contains("return x >= y;"));
    scratch.write("forged.ron", scratch.read("result.ron").replace("Relational", "Interpolants"));
    let outcome = scratch.run("sepcert export forged.ron --as c");
    assert_eq!((outcome.status, &*outcome.stdout), (Some(1), ""));
}
