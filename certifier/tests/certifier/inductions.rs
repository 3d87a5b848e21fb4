//! The induction by which a DFA is right on a side.

use crate::forge::{ACCEPTED, table};

/// Seven times `a` against `b`. The DFA accepts the odd powers of `a`, and the induction tracks `n` modulo 2.
const SEVEN: &str = r#"(version: 3, question: Separate, verdict: Separable,
    problem: (
        formulas: (variables: [Local("n",Int), Local("free",Int)],
            nodes: [And([]), AtMost([(0,1)],7), AtMost([(0,1)],6), And([2,-3])]),
        parameters: [], subject: Languages(Named(["a","b"]), [
        (counters: [0], groups: [[(states: ["p"], initial: 0,
            transitions: [(from:0,label:[(0,0)],update:[(0,1)],to:0)], accept: {0:4})]], constraint: 1),
        (counters: [], groups: [[(states: ["r","s"], initial: 0,
            transitions: [(from:0,label:[(1,1)],update:[],to:1)], accept: {1:1})]], constraint: 1)])),
    certificate: Refutation(separator: {}, proof: (nodes: [], steps: [Assume([])])),
    explicit: Some((
        formulas: (variables: [], nodes: [And([])]),
        shape: Dfa((states: ["even","odd"], initial: 0, accept: {1: 1},
            transitions: [(from:0, label:[(0,0)], update:[], to:1), (from:1, label:[(0,0)], update:[], to:0)])),
        inductions: [Some((gauges: [(terms: [(0,1)], modulus: 2)],
            cells: [[(Some(0),Some(0))], [(Some(1),Some(1))]], states: [([0],[0]), ([1],[])])), None],
        proofs: [
            (nodes: [AtMost([(0,1)],7), AtMost([(0,1)],6), AtMost([(0,1),(1,-2)],0), AtMost([(0,1),(1,-2)],-1),
                    AtMost([(1,1)],3)],
                steps: [Assume([1]), Assume([-2]), Assume([3]), Assume([-4]), Farkas([-5,-3,2],[2,1,1]),
                    Farkas([5,4,-1],[2,1,1]), Resolve([],[0,1,2,3,4,5])]),
            (nodes: [], steps: [Assume([])])])))"#;

const STATES: &str = "states: [([0],[0]), ([1],[])]";
const ODD: &str = "[(Some(1),Some(1))]";

fn at(cause: &str) -> String {
    format!("explicit separator: side 0: {cause}")
}

fn leaves(transition: usize, cell: usize) -> String {
    at(&format!("transition {transition} leads from cell {cell} into none that its destination holds"))
}

fn unproved(step: usize) -> String {
    at(&format!("step {step} (assume): the clause is not a conjunct of the query"))
}

#[test]
fn the_cells_must_hold_every_run() {
    let no_start = at("no cell of the first state holds the start");
    table(
        SEVEN,
        &[
            ("the first state holds nothing", &[(STATES, "states: [([],[0]), ([1],[])]")], &no_start),
            ("it holds another cell", &[(STATES, "states: [([1],[1]), ([0],[])]")], &no_start),
            ("the second holds nothing", &[(STATES, "states: [([0],[0]), ([],[])]")], &leaves(0, 0)),
            ("the update is another", &[("update:[(0,1)]", "update:[(0,2)]")], &leaves(0, 0)),
            ("the update is written twice", &[("update:[(0,1)]", "update:[(0,1),(0,1)]")], &leaves(0, 0)),
            ("so is the term of the gauge", &[("terms: [(0,1)]", "terms: [(0,1),(0,1)]")], &leaves(0, 0)),
            ("the modulus is another", &[("modulus: 2", "modulus: 3")], &leaves(1, 1)),
            ("there is none", &[("modulus: 2", "modulus: 0")], &leaves(1, 1)),
            ("a cell is too wide to lead back", &[(ODD, "[(Some(1),Some(2))]")], &leaves(1, 1)),
            ("it has no upper end", &[(ODD, "[(Some(1),None)]")], &leaves(1, 1)),
            ("it has no lower end", &[(ODD, "[(None,Some(1))]")], &leaves(1, 1)),
            ("it is empty", &[(ODD, "[(Some(1),Some(0))]")], &leaves(0, 0)),
            ("it is shifted by the modulus", &[(ODD, "[(Some(-3),Some(-3))]")], ACCEPTED),
        ],
    );
}

#[test]
fn the_targets_must_be_refuted_in_all_cells() {
    let outside = at("cell 0 of state 0 lies in none of those around it");
    let falling = [
        ("update:[(0,1)]", "update:[(0,-1)]"),
        ("AtMost([(0,1)],7), AtMost([(0,1)],6), And", "AtMost([(0,1)],-2), AtMost([(0,1)],-3), And"),
        (
            "[AtMost([(0,1)],7), AtMost([(0,1)],6), AtMost([(0,1),",
            "[AtMost([(0,1)],-2), AtMost([(1,1)],-1), AtMost([(0,1),",
        ),
    ];
    table(
        SEVEN,
        &[
            ("no cell is around", &[(STATES, "states: [([0],[]), ([1],[])]")], &outside),
            ("another one is", &[(STATES, "states: [([0],[1]), ([1],[])]")], &outside),
            ("the target is met", &[("],7), AtMost([(0,1)],6), And", "],8), AtMost([(0,1)],6), And")], &unproved(0)),
            ("a multiple of the modulus is taken to be natural", &falling, &unproved(1)),
            ("a state without a target has cells around", &[(STATES, "states: [([0],[0]), ([1],[1])]")], ACCEPTED),
        ],
    );
}

#[test]
fn an_induction_must_be_well_formed() {
    let no_gauge = at("a gauge has a negative modulus, or a variable that is no counter");
    table(
        SEVEN,
        &[
            ("a gauge reads a free variable", &[("terms: [(0,1)]", "terms: [(0,1),(1,1)]")], &no_gauge),
            ("or none of the table", &[("terms: [(0,1)]", "terms: [(0,1),(2,1)]")], &no_gauge),
            ("its modulus is negative", &[("modulus: 2", "modulus: -2")], &no_gauge),
            ("a cell has no range", &[(ODD, "[]")], &at("ranges of a cell: expected 1, found 0")),
            (
                "a state is missing",
                &[(STATES, "states: [([0],[0])]")],
                &at("states of the induction: expected 2, found 1"),
            ),
            ("a cell is missing", &[(STATES, "states: [([0],[0]), ([1],[2])]")], &at("there is no cell 2")),
            ("one side has no entry", &[("])), None]", "]))]")], "explicit separator: inductions: expected 2, found 1"),
            ("the remark on the size is free", &[("proofs: [\n", "smallest: true, proofs: [\n")], ACCEPTED),
        ],
    );
}
