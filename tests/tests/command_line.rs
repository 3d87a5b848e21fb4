//! Reports, limits and output files of the four questions.

use std::fs;
use std::io::Read;
use std::process::{Child, Stdio};

use sepcert_tests::commands::Scratch;
use serde_json::{Value, json};

fn json_of(scratch: &Scratch, arguments: &str) -> Value {
    serde_json::from_str(&scratch.output(&format!("sepcert {arguments} --json"))).unwrap()
}

fn number(value: &Value) -> i64 {
    value.as_str().unwrap().parse().unwrap()
}

/// A run whose standard input stays open and silent.
fn starved(scratch: &Scratch, arguments: &str) -> Child {
    let mut command = scratch.command(&format!("exec sepcert {arguments}"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap()
}

fn starved_outcome(scratch: &Scratch, arguments: &str) -> (Option<i32>, String) {
    let (mut child, mut printed) = (starved(scratch, arguments), String::new());
    child.stdout.take().unwrap().read_to_string(&mut printed).unwrap();
    (child.wait().unwrap().code(), printed)
}

fn listing(scratch: &Scratch) -> Vec<String> {
    scratch.output("ls -A").lines().map(str::to_owned).collect()
}

#[test]
fn rays_in_json_lie_in_their_sides() {
    let witness = &json_of(&Scratch::default(), "separate examples/diagonal.ron")["witness"];
    let far = |side: usize, name| number(&witness["origin"][name]) + 1000 * number(&witness["directions"][side][name]);
    assert_eq!(far(0, "x"), far(0, "y"));
    assert!(0 < far(1, "x") && far(1, "x") < far(1, "y"));
}

#[test]
fn words_in_json_lie_in_their_languages() {
    let answer = json_of(&Scratch::default(), "separate examples/more-bs.ron");
    let count = |side: usize, letter: &str| {
        let factors = answer["word"].as_array().unwrap().iter().filter(|factor| factor["letters"] == json!([letter]));
        factors.map(|factor| number(&factor["exponent"]) + 1000 * number(&factor["rates"][side])).sum::<i64>()
    };
    assert_eq!(count(0, "a"), count(0, "b"));
    assert!(0 < count(1, "a") && count(1, "a") < count(1, "b"));
}

#[test]
fn a_dfa_in_json_separates() {
    let dfa = &json_of(&Scratch::default(), "separate examples/one-more-b.ron --explicit")["dfa"];
    let accepts = |word: &str| {
        let step = |state: &Value, letter: char| {
            let mut transitions = dfa["transitions"].as_array().unwrap().iter();
            transitions.find(|step| step[0] == *state && step[1] == letter.to_string()).map(|step| &step[2])
        };
        word.chars()
            .try_fold(&dfa["initial"], step)
            .is_some_and(|last| dfa["accepting"].as_array().unwrap().contains(last))
    };
    assert_eq!(["", "aabb", "b", "aabbb"].map(accepts), [true, true, false, false]);
}

#[test]
fn a_separator_lists_every_shared_variable_and_a_witness_no_local_one() {
    let scratch = Scratch::default();
    scratch
        .write("a.smt2", "(declare-const p Bool) (declare-const x Int) (assert (and p (exists ((k Int)) (= x k 7))))");
    scratch.write("b.smt2", "(declare-const p Bool) (declare-const x Int) (assert (not p))");
    let separator = json!({"p": {"modulus": "1", "thresholds": ["0", "1"]}, "x": {"modulus": "1", "thresholds": null}});
    assert_eq!(json_of(&scratch, "separate a.smt2 b.smt2")["separator"], separator);
    assert_eq!(json_of(&scratch, "empty a.smt2")["witness"]["origin"], json!({"p": "1", "x": "7"}));
    assert!(scratch.output("sepcert empty a.smt2").contains("p = true, x = 7"));
}

#[test]
fn limits_hold_while_reading() {
    let scratch = Scratch::default();
    let unknown = |reason: &str| (Some(3), format!("unknown\n{reason}\n"));
    assert_eq!(starved_outcome(&scratch, "empty - --timeout 0.01 -o out.ron"), unknown("the time limit was reached"));
    assert_eq!(starved_outcome(&scratch, "empty - --memory 1"), unknown("the memory limit of 1 MB was reached"));
    let (_, printed) = starved_outcome(&scratch, "empty - --timeout 0.01 --json");
    assert_eq!(serde_json::from_str::<Value>(&printed).unwrap()["verdict"], "unknown");
    assert_eq!(listing(&scratch), ["examples"]);
}

#[test]
fn statistics_leave_the_answer_as_it_is() {
    let scratch = Scratch::default();
    let outcome = scratch.run("sepcert separate examples/parity.ron --stats -o out.ron");
    assert_eq!(outcome.stdout, scratch.output("sepcert separate examples/parity.ron"));
    let steps = scratch
        .read("out.ron")
        .lines()
        .skip_while(|line| !line.ends_with("steps: ["))
        .filter(|line| line.contains("(["))
        .count();
    assert!(
        outcome.stderr.starts_with("reading: ") && outcome.stderr.contains(&format!("proof steps: {steps}\n")),
        "{outcome:?}"
    );

    let mut answer = json_of(&scratch, "separate examples/parity.ron --stats");
    let stats = answer.as_object_mut().unwrap().remove("stats").unwrap();
    assert_eq!(answer, json_of(&scratch, "separate examples/parity.ron"));
    assert!(
        stats["seconds"]["solving"].is_f64() && stats["rounds"].as_u64() > Some(0) && stats["proof_steps"] == steps
    );

    let (_, printed) = starved_outcome(&scratch, "empty - --timeout 0.01 --json --stats");
    assert_eq!(serde_json::from_str::<Value>(&printed).unwrap()["stats"]["pivots"], 0);
}

#[test]
fn bad_usage_has_status_2() {
    let scratch = Scratch::default();
    for (arguments, cause) in [
        ("empty missing.ron", "missing.ron"),
        ("empty examples/coins.ron --timeout soon", "number of seconds"),
        ("empty examples/coins.ron --timeout NaN", "number of seconds"),
        ("empty examples/coins.ron --memory 0", "--memory"),
        ("decompose examples/parameters.ron --only w", "`w`"),
        ("empty examples/coins.ron -o examples", "cannot write examples"),
        ("empty examples/coins.ron -o new/", "not the name of a file"),
        ("empty examples/coins.ron -o examples/../examples/coins.ron", "it is an input"),
        ("empty - -o examples/coins.ron < examples/coins.ron", "it is an input"),
    ] {
        let outcome = scratch.run(&format!("sepcert {arguments}"));
        assert!(outcome.status == Some(2) && outcome.stderr.contains(cause), "{arguments}: {outcome:?}");
        assert_eq!(outcome.stdout, "");
    }
}

#[test]
fn an_unwritable_destination_is_found_before_reading() {
    assert_eq!(starved_outcome(&Scratch::default(), "empty - -o missing/out.ron"), (Some(2), String::new()));
}

#[test]
fn a_failed_run_leaves_the_old_file_and_no_other() {
    let scratch = Scratch::default();
    scratch.write("out.ron", "old");
    assert_eq!(scratch.run("sepcert regular examples/coins.ron -o out.ron").status, Some(2));

    // No byte can be written, as on a full disk.
    let full = scratch.run("trap '' XFSZ; ulimit -f 0; sepcert empty examples/coins.ron -o out.ron");
    assert!(full.status == Some(2) && full.stderr.contains("cannot write out.ron"), "{full:?}");

    assert_eq!(scratch.read("out.ron"), "old");
    assert_eq!(listing(&scratch), ["examples", "out.ron"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_kill_in_mid_write_leaves_the_old_file_and_no_other() {
    let scratch = Scratch::default();
    scratch.write("out.ron", "old");
    let killed = scratch.run("ulimit -c 0; ulimit -f 1; exec sepcert separate examples/semilinear.ron -o out.ron");
    assert_eq!(killed.status, None);
    assert_eq!(scratch.read("out.ron"), "old");
    assert_eq!(listing(&scratch), ["examples", "out.ron"]);
}

#[test]
fn replacing_keeps_links_and_permissions() {
    let scratch = Scratch::default();
    scratch.output("echo old > out.ron && chmod 640 out.ron && ln -s out.ron link.ron");
    scratch.output("sepcert empty examples/coins.ron -o link.ron");
    assert!(fs::symlink_metadata(scratch.path("link.ron")).unwrap().is_symlink());
    assert!(scratch.output("ls -l out.ron").starts_with("-rw-r-----"));
    assert_eq!(scratch.output("sepcert-check out.ron"), "accepted: empty\n");
}

#[test]
fn devices_and_pipes_are_written_in_place() {
    let scratch = Scratch::default();
    assert_eq!(scratch.run("sepcert empty examples/coins.ron -o /dev/null").first_line(), "empty");
    for line in [
        "sepcert empty examples/coins.ron -o /dev/stdout | sepcert-check -",
        "sepcert empty examples/coins.ron -o /dev/stdout > out.ron && sepcert-check out.ron",
        "mkfifo pipe; sepcert empty examples/coins.ron -o pipe > /dev/null & sepcert-check pipe",
    ] {
        assert_eq!(scratch.output(line), "accepted: empty\n");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let scratch = Scratch::default();
    scratch.output("sepcert empty examples/coins.ron -o out.ron");
    for line in [
        "sepcert empty examples/coins.ron",
        "sepcert smt examples/trace.smt2",
        "sepcert export out.ron",
        "sepcert-check out.ron",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = scratch.command(line).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]), "{line}");
    }
}

#[test]
fn names_stay_text() {
    let scratch = Scratch::default();
    let name = r#"<script>\"];\u{1b}[2J\n(exit)|"#;
    scratch.write(
        "names.ron",
        format!(r#"Vass(initial: "{name}", target: "{name}", transitions: [("{name}", "{name}", [0], "{name}")])"#),
    );
    let printed = scratch.output(
        "sepcert regular names.ron --explicit -o out.ron && sepcert explain out.ron --html out.html --dot out.dot \
         && sepcert-check out.ron --statement && sepcert export out.ron",
    );
    for text in [printed, scratch.read("out.html"), scratch.read("out.dot")] {
        assert!(!text.contains('\u{1b}') && !text.contains("\n(exit)"), "{text}");
    }
    assert!(!scratch.read("out.html").contains("<script"));
    assert!(scratch.read("out.dot").contains(r#"<script>\"];"#));
}
