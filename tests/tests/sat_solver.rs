//! What CaDiCaL does of its own accord must not reach the user.

use sepcert_tests::commands::Scratch;

const LENGTHS: &str = "sepcert separate examples/lengths.ron --explicit";

#[test]
fn options_in_the_environment_have_no_effect() {
    let scratch = Scratch::default();
    let plain = scratch.output(&format!("{LENGTHS} -o plain.ron"));
    let options = "CADICAL_FACTORCHECK=2 CADICAL_CHECK=1 CADICAL_CHECKFROZEN=1 CADICAL_REPORT=1 CADICAL_SHRINK=0";
    assert_eq!(scratch.output(&format!("{options} {LENGTHS} -o other.ron")), plain);
    assert_eq!(scratch.read("other.ron"), scratch.read("plain.ron"));
}

#[test]
fn a_trace_file_in_the_environment_is_refused_by_name() {
    let scratch = Scratch::default();
    for name in ["CADICAL_LIDRUP_TRACE", "CADICALLIDRUPTRACE"] {
        let outcome = scratch.run(&format!("{name}=trace {LENGTHS}"));
        assert_eq!(outcome.status, Some(3), "{outcome:?}");
        assert!(format!("{}{}", outcome.stdout, outcome.stderr).contains(name), "{outcome:?}");
        assert!(!scratch.path("trace").exists());
    }
}

/// Building this separator asks the integer solver to assume one literal twice.
#[test]
fn a_repeated_assumption_is_harmless() {
    let declarations = "(declare-const x Int)(declare-const y Int)(declare-const z Int)(declare-const w Int)";
    let cases = "(or (and (= (mod (- (* 2 x) (* 5 y)) 5) 1) (= (mod (- (* 3 z) (* 2 x)) 7) 0))
                     (and (= (mod (- (* 5 w) (* 3 z)) 2) 1) (= (mod (- (* (- 5) y) (* 2 x)) 5) 0)))";
    let scratch = Scratch::default();
    scratch.write("a.smt2", format!("{declarations}(assert (and {cases} (= (mod (- (* 5 x) (* 2 y)) 7) 1)))"));
    scratch.write("b.smt2", format!("{declarations}(assert (and (not {cases}) (= (mod (+ (* 3 w) (* 5 y)) 2) 0)))"));
    let report = scratch.output("sepcert separate a.smt2 b.smt2 --only x --explicit --json");
    assert!(report.contains(r#""formula""#), "{report}");
}
