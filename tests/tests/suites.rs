//! Suites: `sepcert suite` keeps an archive up to date, and `sepcert-check --suite` holds a pipeline to it.

use sepcert_tests::commands::{Scratch, examples};
use serde_json::{Value, json};

const PARITY: &str = r#"question: Separate, sources: ["examples/parity.ron"], result: "out/parity.ron""#;
const PLANE: &str = r#"question: Decompose, sources: ["examples/half-plane.smt2"], result: "out/plane.ron""#;
const HARD: &str = r#"question: Empty, sources: ["hard.smt2"], result: "out/hard.ron""#;

fn write_suite(scratch: &Scratch, entries: &[&str]) {
    let lines = String::from_iter(entries.iter().map(|entry| format!("    ({entry}),\n")));
    scratch.write("suite.ron", format!("Suite([\n{lines}])\n"));
}

fn with_suite(entries: &[&str]) -> Scratch {
    let scratch = Scratch::default();
    write_suite(&scratch, entries);
    scratch
}

#[track_caller]
fn assert_ends(scratch: &Scratch, line: &str, status: i32, stdout: &str) {
    let outcome = scratch.run(line);
    assert_eq!((outcome.status, outcome.stdout.as_str()), (Some(status), stdout), "{outcome:?}");
}

/// Twenty pigeons in nineteen holes, which no run of a test refutes.
fn pigeons() -> String {
    let seats = |pigeon| Vec::from_iter((0..19).map(|hole| format!("p{pigeon}_{hole}")));
    let mut script = String::new();
    for pigeon in 0..20 {
        script.extend(seats(pigeon).iter().map(|seat| format!("(declare-const {seat} Bool)")));
        script += &format!("(assert (or {}))", seats(pigeon).join(" "));
        let clashes = (0..pigeon).flat_map(|other| seats(other).into_iter().zip(seats(pigeon)));
        script.extend(clashes.map(|(one, other)| format!("(assert (not (and {one} {other})))")));
    }
    script
}

#[test]
fn the_examples_are_a_suite() {
    let scratch = Scratch::default();
    let suite = scratch.read("examples/suite.ron");
    for name in examples().iter().filter(|name| *name != "suite.ron") {
        assert!(suite.contains(&format!("{name:?}")), "examples/suite.ron has no entry for {name}");
    }
    assert!(scratch.output("sepcert suite examples/suite.ron").ends_with(" solved\n"));
    let all = scratch.output("sepcert-check --suite examples/suite.ron --jobs 1");
    assert_eq!(scratch.output("sepcert-check --suite examples/suite.ron --jobs 7"), all);

    let shards =
        (1..=3).map(|part| scratch.output(&format!("sepcert-check --suite examples/suite.ron --shard {part}/3")));
    let joined = String::from_iter(shards);
    let [mut parts, mut whole] = [&joined, &all].map(|text| Vec::from_iter(text.lines()));
    parts.sort_unstable();
    whole.sort_unstable();
    assert_eq!(parts, whole);
}

#[test]
fn only_what_is_missing_or_stale_is_solved() {
    let scratch = with_suite(&[PARITY, PLANE]);
    let missing = "rejected: the result is missing [out/parity.ron]\n";
    assert_ends(&scratch, "sepcert-check --suite suite.ron --shard 1/2", 1, missing);
    let second = "solved: not decomposable [out/plane.ron]\n1 entry: 1 solved\n";
    assert_ends(&scratch, "sepcert suite suite.ron --shard 2/2", 0, second);
    let both = "solved: separable [out/parity.ron]\nup to date: not decomposable [out/plane.ron]\n2 entries: 1 up to date, 1 solved\n";
    for damage in ["true", "echo '(version' > out/parity.ron", "sed -i.old 's/x + 1/x + 3/' examples/parity.ron"] {
        scratch.output(damage);
        assert_eq!(scratch.run("sepcert-check --suite suite.ron").status, Some(1), "{damage}");
        assert_ends(&scratch, "sepcert suite suite.ron", 0, both);
        scratch.output("cd out && sepcert-check --suite ../suite.ron");
    }
}

#[test]
fn each_demand_of_an_entry_is_enforced_and_then_met() {
    let diagonal = PARITY.replace("examples/parity", "examples/diagonal");
    // A result is solved for the first entry, and rejected under the second for the given reason.
    let cases: [(&str, &str, &str); 5] = [
        (PARITY, &format!("{PARITY}, explicit: true"), "no explicit separator"),
        (PLANE, &format!("{PLANE}, over: Nat"), "not what was asked for"),
        (&format!(r#"{PLANE}, only: ["x"]"#), PLANE, "not what was asked for"),
        (PLANE, &PLANE.replace("Decompose", "Empty"), "answers the question `Decompose`, not `Empty`"),
        (
            &format!("{diagonal}, explicit: true"),
            &format!("{diagonal}, explicit: true, relational: true"),
            "neither explicit",
        ),
    ];
    for (before, after, reason) in cases {
        let scratch = with_suite(&[before]);
        scratch.output("sepcert suite suite.ron && sepcert-check --suite suite.ron");
        write_suite(&scratch, &[after]);
        let outcome = scratch.run("sepcert-check --suite suite.ron");
        assert!(outcome.status == Some(1) && outcome.stdout.contains(reason), "{after}: {outcome:?}");
        scratch.output("sepcert suite suite.ron && sepcert-check --suite suite.ron");
    }
}

#[test]
fn sets_that_meet_owe_no_interpolant() {
    let scratch = with_suite(&[
        r#"question: Separate, sources: ["a.smt2", "b.smt2"], result: "r.ron", explicit: true, relational: true"#,
    ]);
    for holds in ["(<= x y)", "(or (< x y) (= x y 1000))", "(or (< x y) (= x (* 2 y) (- 1000)))"] {
        scratch.write("a.smt2", "(declare-const x Int) (declare-const y Int) (assert (or (= x y) (= x (- 1000))))");
        scratch.write("b.smt2", format!("(declare-const x Int) (declare-const y Int) (assert {holds})"));
        scratch.output("sepcert suite suite.ron && sepcert-check --suite suite.ron");
    }
}

#[test]
fn another_verdict_than_the_expected_one_fails() {
    let scratch = with_suite(&[&format!("{PARITY}, expect: Inseparable")]);
    let reason = "the verdict is `separable`, and `inseparable` is expected";
    for _ in ["solved", "stored"] {
        let lines = format!("unexpected: {reason} [out/parity.ron]\n1 entry: 1 unexpected\n");
        assert_ends(&scratch, "sepcert suite suite.ron", 1, &lines);
    }
    assert_ends(&scratch, "sepcert-check --suite suite.ron", 1, &format!("rejected: {reason} [out/parity.ron]\n"));
    assert_ends(&scratch, "sepcert-check out/parity.ron --expect inseparable", 1, &format!("rejected: {reason}\n"));
    assert_ends(&scratch, "sepcert-check out/parity.ron --expect Separable", 0, "accepted: separable\n");
    assert_ends(&scratch, "sepcert-check out/parity.ron --expect 'not regular' > /dev/null", 1, "");
    assert_ends(&scratch, "sepcert-check out/parity.ron --expect maybe", 2, "");
    assert_ends(
        &scratch,
        "sepcert-check out/parity.ron --explicit",
        1,
        "rejected: the result has no explicit separator\n",
    );
}

#[test]
fn a_limit_or_a_bad_source_costs_one_entry() {
    let scratch = with_suite(&[HARD, PARITY]);
    scratch.write("hard.smt2", pigeons());
    scratch.output("sepcert suite suite.ron --shard 2/2");
    for (limit, reason) in [("--timeout 0.2", "time limit"), ("--memory 1", "memory limit of 1 MB")] {
        let outcome = scratch.run(&format!("sepcert suite suite.ron --jobs 1 {limit}"));
        assert!(outcome.status == Some(3) && outcome.first_line().contains(reason), "{outcome:?}");
        assert!(outcome.stdout.ends_with("2 entries: 1 up to date, 1 unknown\n"), "{outcome:?}");
    }
    scratch.write("hard.smt2", "(assert\n z)");
    let outcome = scratch.run("rm -r out && sepcert suite suite.ron");
    assert!(outcome.status == Some(2) && outcome.stderr.contains("hard.smt2:2:2"), "{outcome:?}");
    assert!(outcome.stdout.ends_with("2 entries: 1 solved, 1 refused\n"), "{outcome:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn a_result_that_exhausts_the_memory_costs_no_other() {
    let scratch = with_suite(&[PLANE, PARITY]);
    scratch.output("sepcert suite suite.ron");
    let steps = format!("(version: 3, certificate: Refutation(proof: (steps: [{}", "Gate([1]),".repeat(3_000_000));
    scratch.write("out/plane.ron", steps);
    let outcome = scratch.run("ulimit -v 150000; sepcert-check --suite suite.ron --jobs 1");
    assert!(outcome.status == Some(1) && outcome.first_line().contains("memory limit of 146 MB"), "{outcome:?}");
    assert!(outcome.stdout.ends_with("\naccepted: separable [out/parity.ron]\n"), "{outcome:?}");
}

#[test]
fn a_killed_run_keeps_what_it_has_finished() {
    let scratch = with_suite(&[HARD, PARITY]);
    scratch.write("hard.smt2", pigeons());
    let mut run = scratch.command("exec sepcert suite suite.ron --jobs 2 --timeout 60").spawn().unwrap();
    while !scratch.path("out/parity.ron").exists() {
        assert_eq!(run.try_wait().unwrap(), None);
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    run.kill().and_then(|()| run.wait()).unwrap();
    scratch.write("hard.smt2", "(assert false)");
    assert!(scratch.output("sepcert suite suite.ron").ends_with("2 entries: 1 up to date, 1 solved\n"));
}

#[test]
fn a_bad_suite_is_refused_with_its_place_before_any_work() {
    for (entry, cause) in [
        (&*PLANE.replace("sources", "source"), "has no field `source`"),
        (&PLANE.replace("Decompose", "Compose"), "found `Compose`"),
        (r#"question: Empty, sources: ["examples/coins.ron"]"#, "lacks the field `result`"),
        (&PLANE.replace("half-plane", "none"), "the source `examples/none.smt2` cannot be read"),
        (&PLANE.replace("out/plane", "./out/new/../parity"), "is also that of the entry on line 2"),
        (&PLANE.replace("out/plane", "examples/parity"), "would replace a source"),
        (&PLANE.replace("out/plane.ron", "examples"), "is not a file"),
        (r#"question: Empty, sources: [], result: "r.ron""#, "has 0 sources"),
        (&format!("{PLANE}, expect: Empty"), "`Empty` is not a verdict of `Decompose`"),
        (&format!("{PLANE}, relational: true"), "`relational` needs `explicit`"),
    ] {
        let scratch = with_suite(&[PARITY, entry]);
        for line in ["sepcert suite suite.ron", "sepcert-check --suite suite.ron"] {
            let outcome = scratch.run(line);
            assert!(outcome.status == Some(2) && outcome.stdout.is_empty(), "{entry}: {outcome:?}");
            assert!(outcome.stderr.contains(cause) && outcome.stderr.contains("suite.ron:3:"), "{entry}: {outcome:?}");
        }
        assert!(!scratch.path("out").exists());
    }
    for option in ["--shard 0/2", "--shard 3/2", "--shard 1", "--jobs 0"] {
        assert_ends(&with_suite(&[]), &format!("sepcert suite suite.ron {option}"), 2, "");
    }
}

#[test]
fn a_problem_is_not_replaced_by_a_result() {
    let scratch = with_suite(&[&PARITY.replace("out/parity", "examples/coins")]);
    let before = scratch.read("examples/coins.ron");
    assert_eq!(scratch.run("sepcert suite suite.ron").status, Some(2));
    assert_eq!(scratch.read("examples/coins.ron"), before);
}

#[test]
fn adding_keeps_the_text_and_lists_a_source_once() {
    let scratch = Scratch::default();
    scratch.write("suite.ron", format!("// Ours ]\nSuite([({PARITY}) /* ) */ // last\n]) // end ])\n"));
    let add = "sepcert suite suite.ron --add separate examples/parity.ron ./examples/packets.ron suite.ron";
    assert_ends(&scratch, add, 0, "added 1 entry\n");
    let added = r#"(question: Separate, sources: ["examples/packets.ron"], result: "results/packets.ron"),"#;
    let text = format!("// Ours ]\nSuite([({PARITY}), /* ) */ // last\n    {added}\n]) // end ])\n");
    assert_eq!(scratch.read("suite.ron"), text);
    for bad in
        ["empty examples/coins.ron none.ron", "full examples/coins.ron", "empty examples/coins.ron --expect regular"]
    {
        assert_ends(&scratch, &format!("sepcert suite suite.ron --add {bad}"), 2, "");
        assert_eq!(scratch.read("suite.ron"), text);
    }

    for options in ["", "--over nat --explicit --expect decomposable"] {
        scratch.output(&format!("sepcert suite new/suite.ron --add decompose examples/half-plane.smt2 {options}"));
    }
    let lines =
        "solved: not decomposable [new/results/half-plane.ron]\nsolved: decomposable [new/results/half-plane.2.ron]\n";
    assert!(scratch.output("sepcert suite new/suite.ron").starts_with(lines));
}

#[test]
#[cfg(unix)]
fn names_are_text_in_every_report() {
    let name = "-a\"<&>\\\n\u{1}\u{2028}é";
    let scratch = Scratch::default();
    scratch.write(&format!("{name}.smt2"), "(assert false)");
    scratch.output("sepcert suite suite.ron --add empty ./*.smt2 examples/coins.ron");
    assert_eq!(scratch.output("sepcert suite suite.ron --shard 1/2").lines().count(), 2);

    let outcome = scratch.run("sepcert-check --suite suite.ron --json --junit report.xml");
    let objects = Vec::from_iter(outcome.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()));
    let accepted = json!({"result": format!("results/{name}.ron"), "accepted": true, "verdict": "empty"});
    let rejected = json!({"result": "results/coins.ron", "accepted": false, "reason": "the result is missing"});
    assert_eq!((outcome.status, objects), (Some(1), vec![accepted, rejected]));
    let report = scratch.read("report.xml");
    assert!(report.contains(r#"name="results/-a&quot;&lt;&amp;&gt;\&#10;\u{1}\u{2028}é.ron""#), "{report}");
    assert!(
        report.contains(r#"tests="2" failures="1""#) && report.contains(r#"<failure message="the result is missing">"#)
    );

    assert_ends(&scratch, "sepcert-check --suite suite.ron --junit suite.ron", 2, "");
    assert!(scratch.read("suite.ron").starts_with("Suite"));
}
