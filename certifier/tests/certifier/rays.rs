//! The conditions on rays.

use crate::forge::{ACCEPTED, DIAGONAL, edited, table};

const RIGHT_RAY: &str = ", (clause: [3], locals: {}, direction: {0:1,1:2})";

#[test]
fn directions() {
    let signs = |name| format!("the directions of `{name}` differ in sign");
    table(
        DIAGONAL,
        &[
            ("any lengths", &[("{0:1,1:2}", r#"{0:5,1:"99999999999999999999999"}"#)], ACCEPTED),
            ("locals may differ in sign", &[("{0:1,1:1}", "{0:1,1:1,2:1}"), ("{0:1,1:2}", "{0:1,1:2,2:-1}")], ACCEPTED),
            ("a 0 may be written", &[("{0:1,1:2}", "{0:1,1:2,3:0}")], ACCEPTED),
            ("opposite signs", &[("{0:1,1:2}", "{0:-1,1:2}")], &signs("x")),
            ("only the first side moves", &[("{0:1,1:2}", "{1:2}")], &signs("x")),
            ("only the last side moves", &[("{0:1,1:1}", "{}"), ("{0:1,1:2}", "{1:2}")], &signs("y")),
            (
                "both leave N",
                &[("{0:1,1:1}", "{0:-1,1:-1}"), ("{0:1,1:2}", "{0:-2,1:-1}")],
                "side 0: the ray leaves the naturals, or breaks the definition of a variable",
            ),
            ("a parameter that moves alike", &[("parameters: []", "parameters: [0]")], ACCEPTED),
            (
                "a parameter that does not",
                &[("parameters: []", "parameters: [1]")],
                "the directions of the parameter `y` differ",
            ),
            (
                "a Boolean is a parameter",
                &[("{0:1,1:1}", "{0:1,1:1,3:1}"), ("{0:1,1:2}", "{0:1,1:2,3:2}")],
                "the directions of the parameter `p` differ",
            ),
            ("no variable, even with 0", &[("{0:1,1:2}", "{0:1,1:2,4:0}")], "there is no variable 4"),
            ("a side has no ray", &[(RIGHT_RAY, "")], "rays: expected 2, found 1"),
        ],
    );
}

#[test]
fn origins() {
    let misplaced =
        |var| format!("variable {var} has its origin in the wrong place: a side gives only its own variables");
    table(
        DIAGONAL,
        &[
            ("outside both sides, and outside N", &[("origin: {}", "origin: {0:-7,1:-7}")], ACCEPTED),
            ("a local has its own", &[("locals: {}", "locals: {2:5}")], ACCEPTED),
            (
                "off the left line, above",
                &[("origin: {}", "origin: {1:1}")],
                "side 0: literal -3 of the clause fails along the ray",
            ),
            (
                "off the left line, below",
                &[("origin: {}", "origin: {0:1}")],
                "side 0: literal 2 of the clause fails along the ray",
            ),
            ("a side moves a shared variable's", &[("locals: {}", "locals: {1:1}")], &misplaced(1)),
            ("the sides share a local's", &[("origin: {}", "origin: {2:1}")], &misplaced(2)),
            ("no variable", &[("origin: {}", "origin: {4294967295:1}")], "there is no variable 4294967295"),
        ],
    );
}

#[test]
fn clauses() {
    let weak = "side 0: the clause does not make the formula true";
    table(
        DIAGONAL,
        &[
            ("more literals than needed", &[("clause: [3]", "clause: [3,2,3]")], ACCEPTED),
            (
                "a literal that fails",
                &[("{0:1,1:2}", "{0:1,1:1}")],
                "side 1: literal 3 of the clause fails along the ray",
            ),
            ("half of a conjunction", &[("clause: [2,-3]", "clause: [2]")], weak),
            ("a true clause of another formula", &[("holds:4", "holds:-4")], weak),
            ("one case makes a disjunction true", &[("holds:3", "holds:-4")], ACCEPTED),
            ("no case does not", &[("holds:3", "holds:-4"), ("clause: [3]", "clause: [2]")], &weak.replace('0', "1")),
            ("a gate", &[("clause: [2,-3]", "clause: [4]")], "side 0: literal 4 is not an inequality"),
            ("no node", &[("clause: [2,-3]", "clause: [5]")], "side 0: there is no node 5"),
        ],
    );
}

#[test]
fn the_complement_is_the_second_side_of_a_decomposition() {
    let one_set = (r#"parent:Some(1)), (name:"above",holds:3,parent:None)"#, "parent:None)");
    let base = edited(DIAGONAL, &[("Separate", "Decompose"), ("Inseparable", "NotDecomposable"), one_set]);
    let twice = (RIGHT_RAY, ", (clause: [2,-3], locals: {}, direction: {0:1,1:1})");
    table(&base, &[("both rays are in the set", &[twice], "side 1: the clause does not make the formula true")]);
}

#[test]
fn points_and_definitions() {
    let base = r#"(version: 1, question: Empty, verdict: Nonempty,
        problem: (parameters: [], subject: Sets([(name:"set",holds:-3,parent:None)]), formulas: (
            variables: [Shared("x",Int), Local("k",Nat), Quotient((terms:[(0,1)],constant:1),3),
                Choice(2,(terms:[(1,1)],constant:0),(terms:[(2,1)],constant:0))],
            nodes: [And([]), AtMost([(0,1)],0), AtMost([(3,1)],0)])),
        certificate: Rays((origin: {0:5}, sides: [(clause: [-3], locals: {1:0,2:2,3:2}, direction: {})])),
        explicit: None)"#;
    let broken = "side 0: the ray leaves the naturals, or breaks the definition of a variable";
    table(
        base,
        &[
            ("the largest remainder", &[("{0:5}", "{0:7}")], ACCEPTED),
            ("the other branch, rounding down", &[("{0:5}", "{0:-2}"), ("{1:0,2:2,3:2}", "{1:4,2:-1,3:4}")], ACCEPTED),
            ("a quotient too small", &[("{0:5}", "{0:8}")], broken),
            ("a quotient too large", &[("{0:5}", "{0:4}")], broken),
            ("the wrong branch", &[("{1:0,2:2,3:2}", "{1:4,2:2,3:4}")], broken),
            ("a natural local below 0", &[("{1:0,", "{1:-1,")], broken),
            (
                "a direction",
                &[("direction: {}", "direction: {1:1}")],
                "the witness that a set is not empty is a point, without a direction",
            ),
        ],
    );
}
