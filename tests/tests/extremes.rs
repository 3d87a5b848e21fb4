//! Inputs at the edge of what fits: wide numbers, little memory, and names that a terminal would obey.

use std::fs::File;

use sepcert_tests::commands::Scratch;
use serde_json::Value;

#[test]
fn a_result_that_the_checker_could_not_read_is_not_written() {
    let (scratch, wide) = (Scratch::default(), format!("1{}", "0".repeat(60_000)));
    scratch.write(
        "wide.smt2",
        format!("(declare-const x Int) (declare-const y Int) (assert (= x {wide})) (assert (= y (* {wide} x)))"),
    );
    let outcome = scratch.run("sepcert empty wide.smt2 -o out.ron");
    assert!(outcome.status == Some(3) && outcome.stdout.contains("at most 100000 digits"), "{}", outcome.first_line());
    assert!(!scratch.path("out.ron").exists());

    // A name may be as long as it likes.
    scratch.write("long.smt2", format!("(declare-const |{wide}{wide}| Int)"));
    assert_eq!(
        scratch.output("sepcert empty long.smt2 -o out.ron > /dev/null && sepcert-check out.ron"),
        "accepted: nonempty\n"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_huge_file_is_refused_before_it_is_read() {
    let scratch = Scratch::default();
    File::create(scratch.path("huge.ron")).unwrap().set_len(1_000_000_000).unwrap();
    let problem = scratch.run("ulimit -v 200000; sepcert empty huge.ron");
    assert!(problem.status == Some(2) && problem.stderr.contains("limit of 64 MiB"), "{problem:?}");
    let result = scratch.run("ulimit -v 200000; sepcert-check huge.ron");
    assert!(result.status == Some(1) && result.stdout.contains("out of memory"), "{result:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn memory_that_the_system_refuses_is_a_limit_like_any_other() {
    let scratch = Scratch::default();
    let limited = |line: &str| scratch.run(&format!("ulimit -c 0; ulimit -v 80000; {line}"));
    assert_eq!(limited("sepcert empty - -o out.ron < examples/coins.ron").first_line(), "empty");
    assert_eq!(limited("sepcert-check out.ron").stdout, "accepted: empty\n");
    assert_eq!(limited("sepcert regular examples/coins.ron").status, Some(2));

    scratch.write("deep.smt2", "(".repeat(4_000_000));
    let problem = limited("sepcert empty deep.smt2 --json -o out.ron");
    assert!(
        problem.status == Some(3) && problem.stdout.contains(r#""reason":"the system's memory limit"#),
        "{problem:?}"
    );

    scratch.write(
        "dense.ron",
        scratch.read("out.ron").replace("steps: [", &format!("steps: [{}", "Gate([1]),".repeat(1_000_000))),
    );
    let result = limited("sepcert-check dense.ron");
    assert!(result.status == Some(1) && result.stdout.starts_with("rejected: the system's memory limit"), "{result:?}");
}

#[test]
fn json_has_no_character_that_a_terminal_would_obey() {
    let (scratch, name) = (Scratch::default(), "a\u{9b}\u{202e}\u{7f}\u{2028}é");
    scratch.write("name.ron", format!(r#"Formula(over: Int, variables: [{name:?}], holds: "true")"#));
    let printed = scratch.output("sepcert empty name.ron --json");
    assert!(printed.contains(r"a\u009b\u202e\u007f\u2028é"), "{printed}");
    assert_eq!(serde_json::from_str::<Value>(&printed).unwrap()["witness"]["origin"][name], "0");
}

#[test]
fn the_name_of_a_file_forges_no_line() {
    let scratch = Scratch::default();
    scratch.write("bad\nforged.ron", "Formula(");
    scratch.write("doubtful\nforged.smt2", "(check-sat)");
    for line in [
        "sepcert empty 'bad\nforged.ron'",
        "sepcert empty 'missing\nforged.ron'",
        "sepcert empty 'doubtful\nforged.smt2'",
        "sepcert empty examples/coins.ron -o 'missing\nforged/out.ron'",
        "sepcert empty examples/coins.ron 'extra\nforged.ron'",
        "sepcert explain 'bad\nforged.ron'",
        "sepcert-check 'missing\nforged.ron'",
    ] {
        let stderr = scratch.run(line).stderr;
        assert!(stderr.contains(r"\nforged") && !stderr.contains("\nforged"), "{line}: {stderr}");
    }
}
