//! Interpolants that need not be monadic, and interpolants as the whole certificate.

use crate::explicit::FORMULA;
use crate::forge::{DIAGONAL, SIGN, edited, table};

/// `x >= y` tells `x = y` from `x < y`.
const RELATION: &str = r#"explicit: Some((
    formulas: (variables: [Shared("x",Nat), Shared("y",Nat) ], nodes: [And([]), AtMost([(0,1),(1,-1)],-1) ]),
    shape: Relational([-2]),
    proofs: [(nodes: [AtMost([(0,1),(1,-1)],-1)], steps: [Assume([1]), Assume([-1]), Resolve([],[0,1])]),
        (nodes: [], steps: [Assume([])])]))"#;

/// The set `x <= 0 and x >= 2` is empty, and `x <= 0` lies between its conjuncts.
const CONJUNCTS: &str = r#"(version: 2, question: Empty, verdict: Empty,
    problem: (
        formulas: (variables: [Shared("x",Int)], nodes: [And([]), AtMost([(0,1)],0), AtMost([(0,1)],1), And([2,-3])]),
        parameters: [],
        subject: Sets([(name:"set",holds:4,parent:None)])),
    certificate: Interpolants,
    explicit: Some((
        formulas: (variables: [Shared("x",Int)], nodes: [And([]), AtMost([(0,1)],0) ]),
        shape: Interpolants([2]),
        proofs: [(nodes: [], steps: [Assume([])]),
            (nodes: [AtMost([(0,1)],0), AtMost([(0,1)],1)],
                steps: [Assume([1]), Assume([-2]), Farkas([-1,2],[1,1]), Resolve([],[0,1,2])])])))"#;

const KIND: &str = "explicit separator: the question or the evidence is for another kind of problem";
const NONE: &str = "the verdict rests on monadic interpolants, and the result has none";

fn unproved(side: usize, step: usize) -> String {
    format!("explicit separator: side {side}: step {step} (assume): the clause is not a conjunct of the query")
}

/// `base` with its certificate and its explicit separator replaced.
fn resting_on(base: &str, explicit: &str) -> String {
    format!("{}certificate: Interpolants, {explicit})", &base[..base.find("certificate:").unwrap()])
}

#[test]
fn a_relational_interpolant_is_still_an_interpolant() {
    let local = [(r#"Shared("y",Nat) ]"#, r#"Local("k",Int)]"#)];
    let unshared =
        [(r#"Shared("y",Nat) ]"#, r#"Shared("p",Bool)]"#), ("AtMost([(0,1),(1,-1)],-1) ]", "AtMost([(1,1)],0)]")];
    table(
        &edited(DIAGONAL, &[("explicit: None", RELATION)]),
        &[
            (
                "it claims to be monadic",
                &[("Relational", "Interpolants")],
                "explicit separator: an atom relates `x` and `y`, so it is not monadic",
            ),
            ("it is the wrong way round", &[("Relational([-2])", "Relational([2])")], &unproved(0, 0)),
            ("it has a local", &local, "explicit separator: `k` is not a variable that the sides share here"),
            ("no side has `p`", &unshared, "explicit separator: `p` is not a variable that the sides share here"),
        ],
    );
}

#[test]
fn only_monadic_interpolants_show_that_sets_are_separable() {
    table(
        &resting_on(SIGN, FORMULA),
        &[
            ("there are none", &[(FORMULA, "explicit: None")], NONE),
            ("they are not checked to be monadic", &[("Interpolants([2])", "Relational([2])")], NONE),
            ("they do not separate", &[("AtMost([(1,2)],0)", "AtMost([(1,1)],-1)")], &unproved(0, 1)),
            (
                "they are no evidence for the opposite",
                &[("verdict: Separable", "verdict: Inseparable")],
                "the verdict is `inseparable`, but the evidence is for `separable`",
            ),
        ],
    );
}

#[test]
fn interpolants_between_its_conjuncts_show_that_a_set_is_empty() {
    table(
        CONJUNCTS,
        &[
            ("the set is a disjunction", &[("holds:4", "holds:-4")], KIND),
            ("the set is an atom", &[("holds:4", "holds:2")], KIND),
            ("the set is `true`", &[("holds:4", "holds:1")], KIND),
            ("the conjuncts agree", &[("And([2,-3])", "And([2,3])")], &unproved(1, 1)),
            ("the interpolant does not follow", &[("AtMost([(0,1)],0) ]", "AtMost([(0,1)],-1)]")], &unproved(0, 0)),
        ],
    );
}
