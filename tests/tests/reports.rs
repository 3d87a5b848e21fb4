//! Reports fit a terminal and start with what was asked for, and `explain` gives the JSON and the picture again.

use sepcert_tests::commands::Scratch;
use serde_json::Value;

const PATHS: &str = "automaton path { init s; s -> t [45, 45]; s -> t [47, 57]; t -> s [0, 65535]; accepting t; };";

#[test]
fn explain_gives_the_json_of_the_question() {
    let scratch = Scratch::default();
    for question in [
        "separate examples/parity.ron --explicit",
        "separate examples/more-bs.ron",
        "separate examples/lengths.ron --explicit",
        "regular examples/retries.ron --explicit",
        "eliminate examples/frobenius.ron",
        "empty --regex 'a+b'",
    ] {
        let asked = scratch.output(&format!("sepcert {question} --json -o result.ron"));
        assert_eq!(scratch.output("sepcert explain result.ron --json"), asked);
    }
}

#[test]
fn labels_are_classes_in_text_and_pictures() {
    let scratch = Scratch::default();
    scratch.write("path.par", PATHS);
    let report = scratch.output("sepcert regular path.par --explicit -o result.ron");
    assert!(report.contains("-[-/0-9]->") && report.contains(r"-[\s\S]->") && !report.contains("joint"), "{report}");
    for option in ["--svg", "--html", "--dot"] {
        assert!(scratch.output(&format!("sepcert explain result.ron {option} -")).contains("[-/0-9]"), "{option}");
    }
    scratch.write("two.par", format!("{PATHS}\n{}", PATHS.replace("path", "other")));
    let report = scratch.output("sepcert regular two.par --explicit");
    assert!(report.contains(" -joint-> ") && !report.contains("or joint"), "{report}");
}

#[test]
fn a_long_dfa_is_cut_in_the_text_and_whole_in_json() {
    let scratch = Scratch::default();
    let report = scratch.output(r"sepcert regular --regex '\d{0,700}' --explicit -o result.ron");
    assert!(report.starts_with("regular\nA DFA of 70") && report.contains("  smallest: yes\n"), "{report}");
    assert!(report.lines().count() < 40 && report.contains("more transitions; --json"), "{report}");
    let object: Value = serde_json::from_str(&scratch.output("sepcert explain result.ron --json")).unwrap();
    assert_eq!(object["smallest"], true);
    assert_eq!(object["dfa"]["accepting"].as_array().unwrap().len(), 701);
    assert!(scratch.output("sepcert explain result.ron --svg -").contains("the first 24 of 70"));
}

#[test]
fn reports_and_explanations_fit_a_terminal() {
    let scratch = Scratch::default();
    for question in [
        "separate examples/packets.ron --explicit",
        "separate examples/more-bs.ron",
        "empty examples/url.par",
        "eliminate examples/frobenius.ron",
        r"separate --regex '\w+' '\W+' --explicit",
    ] {
        let printed = scratch.output(&format!("sepcert {question} -o result.ron && sepcert explain result.ron"));
        assert!(printed.lines().all(|line| line.chars().count() <= 100), "{printed}");
    }
}

#[test]
fn a_picture_stands_by_itself() {
    let scratch = Scratch::default();
    for (question, options, shown) in [
        ("separate examples/diagonal.ron", "--axes y,x", ">y, x<"),
        ("separate examples/more-bs.ron", "", "pumped cycles"),
        ("separate --regex '<+' '&+' --explicit", "", "the DFA"),
    ] {
        scratch.output(&format!("sepcert {question} -o result.ron"));
        scratch.output(&format!("sepcert explain result.ron --svg picture.svg {options}"));
        let picture = scratch.read("picture.svg");
        assert!(picture.starts_with("<svg xmlns=") && picture.ends_with("</svg>\n"), "{picture}");
        assert!(picture.contains(shown) && !picture.contains("var(") && !picture.contains("[<"), "{picture}");
    }
    scratch.write("flag.smt2", "(declare-const b Bool) (assert b)");
    let outcome = scratch.run("sepcert empty flag.smt2 -o result.ron && sepcert explain result.ron --svg none.svg");
    assert!(outcome.status == Some(2) && !scratch.path("none.svg").exists(), "{outcome:?}");
}
