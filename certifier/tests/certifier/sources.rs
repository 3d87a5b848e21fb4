//! The comparison of a stored problem with its source.

use sepcert_check::check_same_problem;

use crate::forge::{ACCEPTED, BLOCKS, Case, DETOUR, LETTERS, SIGN, edited, judged_by, outcome, parse};

/// Compares changes of `base` with the problem of `base`.
fn stored(base: &str, cases: &[Case]) {
    let source = parse(base).problem;
    judged_by(|answer| outcome(check_same_problem(answer, &source)), base, cases);
}

fn differ(what: &str) -> String {
    format!("the stored problem is not the one in the source: {what} differ")
}

#[test]
fn sets() {
    let (atom, sets, variables) =
        ("AtMost([(0,1)],0)", &differ("the sets"), &differ("the shared variables or the parameters"));
    stored(
        SIGN,
        &[
            ("an atom in another form", &[(atom, "AtMost([(0,2)],1)")], ACCEPTED),
            ("an unused node", &[("And([-2,3])", "And([-2,3]), And([4,5])")], ACCEPTED),
            ("another name for a set", &[("low", "left")], &differ("the names of the sets")),
            ("the names swapped", &[("high", "low"), ("low", "high")], &differ("the names of the sets")),
            ("another bound", &[(atom, "AtMost([(0,1)],1)")], sets),
            ("the sides swapped", &[("holds:5", "holds:4"), ("holds:4", "holds:5")], sets),
            ("a local of another sort", &[(r#""k",Int"#, r#""k",Nat"#)], sets),
            ("a mention that would let an interpolant use `z`", &[(atom, "AtMost([(0,1),(3,0)],0)")], sets),
            ("a set more", &[(r#"(name:"high""#, r#"(name:"",holds:-1,parent:Some(2)), (name:"high""#)], sets),
            ("N for Z", &[(r#""x",Int"#, r#""x",Nat"#)], variables),
            ("a local made shared", &[("Local", "Shared")], variables),
            ("a parameter", &[("parameters: []", "parameters: [1]")], variables),
            ("a malformed problem", &[("holds:5", "holds:9")], "there is no node 9"),
        ],
    );
    let three = edited(SIGN, &[(r#"(name:"high""#, r#"(name:"",holds:1,parent:Some(2)), (name:"high""#)]);
    stored(&three, &[("another tree", &[("parent:Some(1)", "parent:Some(2)")], sets)]);
}

#[test]
fn languages() {
    let automata = &differ("the automata");
    let last = "(from:1,label:[(1,1)],update:[],to:0)";
    stored(
        DETOUR,
        &[
            ("a transition twice", &[(last, &format!("{last},{last}"))], ACCEPTED),
            ("an update in another form", &[("update:[(1,1)]", "update:[(1,2),(0,0),(1,-1)]")], ACCEPTED),
            ("a transition fewer", &[(last, "")], automata),
            ("another source", &[("from:1", "from:0")], automata),
            ("another destination", &[("to:0", "to:1")], automata),
            ("another letter", &[("label:[(1,1)]", "label:[(0,1)]")], automata),
            ("another update", &[("update:[(1,1)]", "update:[(1,2)]")], automata),
            ("another start", &[("initial: 0", "initial: 1")], automata),
            ("the names of the states swapped", &[(r#"["p","q"]"#, r#"["q","p"]"#)], automata),
            ("another name for a state", &[(r#"["p","q"]"#, r#"["p","r"]"#)], automata),
            ("another accepting state", &[("{0:4}", "{1:4}")], automata),
            ("another target", &[("{0:4}", "{0:-4}")], automata),
            ("another constraint", &[("constraint: 1", "constraint: -1")], automata),
            ("a counter more", &[(r#""d",Int)"#, r#""d",Int), Local("e",Int)"#), ("[0,1]", "[0,1,2]")], automata),
            ("another alphabet", &[(r#"["a","b"]"#, r#"["a","c"]"#)], &differ("the alphabets")),
        ],
    );
    stored(BLOCKS, &[("another right side", &[("{1:3}", "{1:2}")], automata)]);
}

#[test]
fn sets_are_not_languages() {
    let (head, _) = LETTERS.split_once("Languages").unwrap();
    let (_, tail) = LETTERS.split_once("certificate").unwrap();
    let sets = r#"Sets([(name:"",holds:-1,parent:Some(1)), (name:"",holds:1,parent:None)])),"#;
    let answer = parse(&format!("{head}{sets}certificate{tail}"));
    assert_eq!(outcome(check_same_problem(&answer, &parse(LETTERS).problem)), differ("the kinds of problem"));
}
