//! The modulus and thresholds of a refutation, and the verdict that it supports.

use sepcert_check::check;

use crate::forge::{ACCEPTED, DIAGONAL, PARITY, SIGN, outcome, parse, table};

fn not_assumed(step: usize) -> String {
    format!("step {step} (assume): the clause is not a conjunct of the query")
}

#[test]
fn moduli() {
    table(
        PARITY,
        &[
            ("thresholds that the proof does not need", &[("thresholds:None", "thresholds:Some((-1,0))")], ACCEPTED),
            ("modulus 0", &[("modulus:2", "modulus:0")], "the modulus 0 is not positive"),
            ("a negative modulus", &[("modulus:2", "modulus:-2")], "the modulus -2 is not positive"),
            ("another modulus than the proof's", &[("modulus:2", "modulus:3")], &not_assumed(4)),
            ("nothing is observed", &[("0:(modulus:2,thresholds:None)", "")], &not_assumed(4)),
        ],
    );
}

#[test]
fn thresholds() {
    table(
        SIGN,
        &[
            ("a modulus that the proof does not need", &[("modulus:1", "modulus:7")], ACCEPTED),
            ("equal", &[("((0,1))", "((1,1))")], "the lower threshold 1 is not below the upper one, 1"),
            ("in the wrong order", &[("((0,1))", "((1,0))")], "the lower threshold 1 is not below the upper one, 0"),
            ("another lower one than the proof's", &[("((0,1))", "((-1,1))")], &not_assumed(2)),
            ("another upper one than the proof's", &[("((0,1))", "((0,2))")], &not_assumed(2)),
        ],
    );
}

#[test]
fn what_may_be_observed() {
    let also = |var| format!("separator: {{{var}:(modulus:2,thresholds:None),");
    let hidden = |var| format!("the separator observes variable {var}, which is not a shared integer");
    table(
        SIGN,
        &[
            ("a variable that no side mentions", &[("separator: {", &also(3))], ACCEPTED),
            ("a local", &[("separator: {", &also(2))], &hidden(2)),
            ("a Boolean, which is exact anyway", &[("separator: {", &also(4))], &hidden(4)),
            ("a parameter", &[("parameters: []", "parameters: [0]")], &hidden(0)),
            ("no variable", &[("separator: {", &also(5))], "there is no variable 5"),
        ],
    );
}

#[test]
fn a_parameter_has_one_copy() {
    let shared =
        [("0:(modulus:1,thresholds:Some((0,1)))", ""), ("Assume([-2])", "Assume([-1]), Resolve([],[0,1])], /*")];
    let shared = [&shared[..], &[("[0,1,3,2])]", "*/")]].concat();
    let parameter = [&shared[..], &[("parameters: []", "parameters: [0]")]].concat();
    table(SIGN, &[("as a parameter", &parameter, ACCEPTED), ("but not otherwise", &shared, &not_assumed(1))]);
}

#[test]
fn the_verdict_must_be_that_of_the_evidence() {
    let verdicts =
        ["Separable", "Inseparable", "Decomposable", "NotDecomposable", "Regular", "NotRegular", "Empty", "Nonempty"];
    for (base, right) in [(PARITY, "Separable"), (DIAGONAL, "Inseparable")] {
        for wrong in verdicts.into_iter().filter(|verdict| *verdict != right) {
            let (claimed, supported) = (wrong.replace("Not", "not ").to_lowercase(), right.to_lowercase());
            let reason = format!("the verdict is `{claimed}`, but the evidence is for `{supported}`");
            table(base, &[(wrong, &[(right, wrong)], &reason)]);
        }
    }
}

#[test]
fn the_library_checks_the_version_too() {
    let mut answer = parse(PARITY);
    answer.version = 4;
    assert_eq!(outcome(check(&answer)), "format version 4 is not one that this certifier reads");
}
