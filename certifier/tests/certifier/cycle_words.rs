//! The conditions on cycle words.

use crate::forge::{ACCEPTED, BLOCKS, DIAGONAL, edited, table};

const FIRST_CYCLE: &str = "(after:0,moves:[0],exponent:0,rates:[1,1])";

#[test]
fn moves() {
    let (letter, silent) =
        ("(letter:Some(0),transitions:[Some(0),Some(0)])", "(letter:None,transitions:[Some(1),None])");
    table(
        BLOCKS,
        &[
            (
                "a move that nothing uses",
                &[("Some(2)])]", "Some(2)]), (letter:None,transitions:[None,None])]")],
                ACCEPTED,
            ),
            (
                "silent moves together",
                &[("[Some(1),None]", "[Some(1),Some(1)]"), ("[None,Some(1)]", "[None,None]")],
                ACCEPTED,
            ),
            (
                "unequal letters",
                &[("[Some(0),Some(0)]", "[Some(0),Some(2)]")],
                "side 1: move 0 does not read its letter",
            ),
            ("a letter of neither", &[("letter:Some(0)", "letter:Some(7)")], "side 0: move 0 does not read its letter"),
            (
                "one side skips a letter",
                &[("[Some(0),Some(0)]", "[Some(0),None]")],
                "side 1: move 0 does not read its letter",
            ),
            (
                "a letter passed off as silent",
                &[(letter, &letter.replacen("Some(0)", "None", 1))],
                "side 0: move 0 does not read its letter",
            ),
            ("no transition", &[(silent, &silent.replace('1', "3"))], "side 0: there is no transition 3"),
            ("a side is left out", &[("[Some(1),None]", "[Some(1)]")], "transitions of a move: expected 2, found 1"),
        ],
    );
}

#[test]
fn paths() {
    table(
        BLOCKS,
        &[
            (
                "a skeleton with a gap",
                &[("skeleton: [1,2]", "skeleton: [3,2]")],
                "side 0: move 3 does not start where the path is",
            ),
            ("no move", &[("skeleton: [1,2]", "skeleton: [1,4]")], "there is no move 4"),
            ("a cycle that is not closed", &[("moves:[0]", "moves:[0,1]")], "side 0: cycle 0 is not closed"),
            (
                "closed on one side only",
                &[("[(after:0", "[(after:0,moves:[2],exponent:1,rates:[0,0]), (after:0")],
                "side 1: cycle 0 is not closed",
            ),
            ("a cycle at another state", &[("after:2", "after:1")], "side 1: move 3 does not start where the path is"),
            ("a cycle past the end", &[("after:2", "after:3")], "cycle 1 is not in order along the skeleton"),
            (
                "cycles out of order",
                &[("after:2", "after:1"), ("after:0", "after:2")],
                "cycle 1 is not in order along the skeleton",
            ),
            (
                "an end that does not accept",
                &[("accept: {1:4}", "accept: {0:4}")],
                "side 0: the clause does not make the formula true",
            ),
            (
                "a constraint that fails",
                &[("constraint: 1", "constraint: 3")],
                "side 0: the clause does not make the formula true",
            ),
        ],
    );
}

#[test]
fn rates() {
    let one_sided = "the rates of cycle 0 are neither all positive nor all zero";
    let with = |cycle| format!("{FIRST_CYCLE}, {cycle}");
    let start_at = |exponent| {
        let (exponent, locals) = (format!("exponent:{exponent},"), format!("locals: {{0:{exponent},1:{exponent}}}"));
        BLOCKS.replace("exponent:0,", &exponent).replace("locals: {}", &locals)
    };
    table(&start_at("-5"), &[]);
    table(&start_at("1000000000000000000000000000000"), &[]);
    table(
        BLOCKS,
        &[
            ("a cycle taken no times", &[(FIRST_CYCLE, &with("(after:2,moves:[3],exponent:0,rates:[0,0])"))], ACCEPTED),
            ("pumped on the left only", &[("rates:[1,1]", "rates:[1,0]")], one_sided),
            ("pumped on the right only", &[("rates:[1,1]", "rates:[0,1]")], one_sided),
            ("pumped backwards", &[("rates:[1,1]", "rates:[-1,-1]")], one_sided),
            (
                "repeated a negative number of times",
                &[(FIRST_CYCLE, &with("(after:0,moves:[0],exponent:-1,rates:[0,0])"))],
                "cycle 1 is not pumped and has a negative exponent",
            ),
            ("a rate is missing", &[("rates:[1,1]", "rates:[1]")], "rates: expected 2, found 1"),
        ],
    );
}

#[test]
fn the_parts_must_agree() {
    let moves = "side 0: the bi-cancelable moves are not those of the pumped cycles";
    let counter = |side, var| format!("side {side}: the ray of counter {var} is not the sum of the updates");
    let (skeleton, b) = (("skeleton: [1,2]", "skeleton: [1,2,3]"), "locals: {1:1}");
    table(
        BLOCKS,
        &[
            ("a bi-cancelable move too few", &[("bi_cancelable: [0,3]", "bi_cancelable: [0]")], moves),
            ("one too many", &[("bi_cancelable: [0,3]", "bi_cancelable: [0,1,3]")], moves),
            (
                "another flow",
                &[("[[1,1],[1,2]]", "[[1,1],[1,3]]")],
                "side 1: the flow is not the sum of the pumped cycles",
            ),
            ("a flow is missing", &[("[[1,1],[1,2]]", "[[1,1]]")], "flows: expected 2, found 1"),
            (
                "a ray is missing",
                &[(", (clause: [3], locals: {}, direction: {0:1,1:2})", "")],
                "rays: expected 2, found 1",
            ),
            ("a direction that the cycles do not give", &[("{0:1,1:2}", "{0:1,1:3}")], &counter(1, 1)),
            ("an exponent that the origin lacks", &[("exponent:0", "exponent:1")], &counter(0, 0)),
            ("a skeleton that the origin lacks", &[skeleton], &counter(0, 1)),
            (
                "an honest origin outside the target",
                &[skeleton, ("locals: {}", b), ("locals: {}", b)],
                "side 0: literal -3 of the clause fails along the ray",
            ),
        ],
    );
}

#[test]
fn the_vectors_of_rational_subsets_must_be_alike() {
    let base = edited(BLOCKS, &[(r#"Local("a",Int)"#, r#"Shared("a",Int)"#)]);
    let falls = [("update:[(0,1)]", "update:[(0,-1)]"), ("{0:1,1:1}", "{0:-1,1:1}")];
    let shifted = [("exponent:0", "exponent:2"), ("exponent:0", "exponent:2"), ("origin: {}", "origin: {0:2}")];
    let shifted = [&shifted[..], &[("locals: {}", "locals: {1:2}"); 2]].concat();
    table(
        &base,
        &[("a common origin", &shifted, ACCEPTED), ("opposite signs", &falls, "the directions of `a` differ in sign")],
    );
}

#[test]
fn the_witness_of_one_language_is_a_word() {
    let base = r#"(version: 1, question: Empty, verdict: Nonempty,
        problem: (formulas: (variables: [], nodes: [And([])]), parameters: [], subject: Languages(Named(["a"]), [
            (counters: [], constraint: 1, groups: [[(states: ["p"], initial: 0, accept: {0:1},
                transitions: [(from:0,label:[(0,0)],update:[],to:0)])]])])),
        certificate: CycleWord((moves: [(letter:Some(0),transitions:[Some(0)])], skeleton: [],
            cycles: [(after:0,moves:[0],exponent:3,rates:[0])], bi_cancelable: [], flows: [[]],
            targets: (origin: {}, sides: [(clause: [], locals: {}, direction: {})]))),
        explicit: None)"#;
    let pumped = "the witness that a set is not empty is a point, without a direction";
    table(base, &[("nothing is pumped", &[("rates:[0]", "rates:[1]")], pumped)]);
}

#[test]
fn each_kind_of_problem_has_its_kind_of_witness() {
    let [(sets, rays), (languages, word)] = [DIAGONAL, BLOCKS].map(|text| text.split_once("certificate").unwrap());
    let kind = "the question or the evidence is for another kind of problem";
    table(&format!("{sets}certificate{rays}"), &[("a word for sets", &[(rays, word)], kind)]);
    table(&format!("{languages}certificate{word}"), &[("rays for languages", &[(word, rays)], kind)]);
}
