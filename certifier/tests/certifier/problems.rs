//! What makes a stored problem well-formed, and fit for its question.

use sepcert_check::check_problem;

use crate::forge::{ACCEPTED, BLOCKS, Case, DETOUR, PARITY, SIGN, edited, judged_by, outcome, table};

const KIND: &str = "the question or the evidence is for another kind of problem";
const ONE_SET: (&str, &str) = (r#"parent:Some(1)), (name:"high",holds:5,parent:None)"#, "parent:None)");

fn problems(base: &str, cases: &[Case]) {
    judged_by(|answer| outcome(check_problem(answer.question, &answer.problem)), base, cases);
}

fn malformed(cause: &str) -> String {
    format!("the problem is malformed: {cause}")
}

#[test]
fn nodes() {
    let (gate, atom) = ("And([2,3])", "AtMost([(0,1)],0)");
    let number = &malformed("a Boolean is used as a number");
    table(
        SIGN,
        &[
            ("an atom that is not in normal form", &[(atom, "AtMost([(0,3),(0,-1)],1)")], ACCEPTED),
            ("a gate that is not", &[(gate, "And([3,1,2,3])")], ACCEPTED),
            ("a gate that is its own child", &[(gate, "And([2,-4])")], "node 4 refers to itself or to a later node"),
            ("a later child", &[(gate, "And([2,5])")], "node 4 refers to itself or to a later node"),
            ("no variable", &[(atom, "AtMost([(5,1)],0)")], "there is no variable 5"),
            ("a Boolean as a flag", &[("And([-2,3])", "And([-2,3]), AtMost([(4,1)],0)")], ACCEPTED),
            ("a Boolean with a bound", &[(atom, "AtMost([(4,1)],1)")], number),
            ("a Boolean with a coefficient", &[(atom, "AtMost([(4,2)],0)")], number),
            ("a Boolean in a sum", &[(atom, "AtMost([(0,1),(4,1)],0)")], number),
        ],
    );
}

#[test]
fn variables() {
    let last = r#"Shared("p",Bool)"#;
    let with = |variable: &str| format!("{last}, {variable}");
    let quotient = |var, divisor| with(&format!("Quotient((terms:[({var},1)],constant:0),{divisor})"));
    let choice = |lit| with(&format!("Choice({lit},(terms:[],constant:0),(terms:[(0,1)],constant:0))"));
    let cyclic = "the definition of variable 5 does not rest on earlier variables alone";
    let (divisor, same) = (&malformed("a divisor is not positive"), &malformed("two variables have one name"));
    let own_atom = ("And([-2,3])", "And([-2,3]), AtMost([(5,1)],0), And([6])");
    problems(
        SIGN,
        &[
            ("a quotient of earlier variables", &[(last, &quotient(3, 1))], ACCEPTED),
            ("a quotient of itself", &[(last, &quotient(5, 2))], cyclic),
            ("a quotient of no variable", &[(last, &quotient(9, 2))], cyclic),
            ("a quotient of a Boolean", &[(last, &quotient(4, 2))], &malformed("a Boolean is used as a number")),
            ("division by 0, which would empty a side", &[(last, &quotient(0, 0))], divisor),
            ("a negative divisor", &[(last, &quotient(0, -2))], divisor),
            ("a choice on an earlier node", &[(last, &choice(-5)), own_atom], ACCEPTED),
            ("a choice on itself", &[(last, &choice(6)), own_atom], cyclic),
            ("a choice on itself, through a gate", &[(last, &choice(7)), own_atom], cyclic),
            ("a choice on no node", &[(last, &choice(6))], "there is no node 6"),
            ("two sorts of one name", &[(last, &with(r#"Shared("x",Nat)"#))], same),
            ("a local with a shared name", &[(last, &with(r#"Local("x",Int)"#))], same),
            ("a local parameter", &[("parameters: []", "parameters: [2]")], &malformed("a parameter is not shared")),
            (
                "parameters out of order",
                &[("parameters: []", "parameters: [1,0]")],
                &malformed("the parameters are not in order"),
            ),
            ("no parameter", &[("parameters: []", "parameters: [5]")], "there is no variable 5"),
        ],
    );
}

#[test]
fn sets() {
    let tree = &malformed("the sets are not a tree with its root last");
    problems(
        SIGN,
        &[
            ("one set to separate", &[ONE_SET], "sets: expected 2, found 1"),
            ("two sets to find empty", &[("Separate", "Empty")], "sets: expected 1, found 2"),
            ("two sets to decompose", &[("Separate", "Decompose")], "sets: expected 1, found 2"),
            ("a regular set", &[("Separate", "Regular"), ONE_SET], KIND),
            ("no formula", &[("holds:4", "holds:-6")], "there is no node 6"),
            ("its own parent", &[("parent:Some(1)", "parent:Some(0)")], tree),
            ("no parent", &[("parent:Some(1)", "parent:Some(2)")], tree),
            ("two roots", &[("parent:Some(1)", "parent:None")], tree),
            ("no root", &[("parent:None", "parent:Some(0)")], tree),
        ],
    );
}

#[test]
fn a_decomposition_needs_a_formula_without_quantifiers() {
    let question = [("Separate", "Decompose"), ("Separable", "Decomposable")];
    let quantified = "`k` is quantified, so the complement is not existential";
    let even = [question[0], question[1], (r#"parent:Some(1)), (name:"odd",holds:6,parent:None)"#, "parent:None)")];
    table(PARITY, &[("`exists k. x = 2k`", &even, quantified)]);
    let hidden =
        [(r#"Shared("z",Int)"#, "Quotient((terms:[(2,1)],constant:0),2)"), ("AtMost([(0,1)],0)", "AtMost([(3,1)],0)")];
    let base = edited(SIGN, &[question[0], ONE_SET, ("holds:4", "holds:2")]);
    problems(&base, &[("a local inside a definition", &hidden, quantified)]);
}

#[test]
fn automata() {
    let label = |ranges| [("label:[(1,1)]", ranges)];
    let ascend = &malformed("the ranges of a label do not ascend");
    let (named, more) = (r#"Local("d",Int)"#, r#"Local("d",Int), Shared("v",Int)"#);
    problems(
        DETOUR,
        &[
            ("ranges that touch", &label("label:[(0,0),(1,1)]"), ACCEPTED),
            ("ranges that overlap", &label("label:[(0,1),(1,1)]"), ascend),
            ("a range that is backwards", &label("label:[(1,0)]"), ascend),
            ("no letter", &label("label:[(1,2)]"), "there is no letter 2"),
            ("no initial state", &[("initial: 0", "initial: 2")], "there is no state 2"),
            ("no source", &[("from:1", "from:2")], "there is no state 2"),
            ("no destination", &[("to:1", "to:4294967295")], "there is no state 4294967295"),
            ("no accepting state", &[("{0:4}", "{2:4}")], "there is no state 2"),
            ("no target", &[("{0:4}", "{0:5}")], "there is no node 5"),
            ("no constraint", &[("constraint: 1", "constraint: 5")], "there is no node 5"),
            ("two states of one name", &[(r#"["p","q"]"#, r#"["p","p"]"#)], &malformed("two states have one name")),
            ("two letters of one name", &[(r#"["a","b"]"#, r#"["a","a"]"#)], &malformed("two letters have one name")),
            ("no counter", &[("[0,1]", "[0,1,2]")], "there is no variable 2"),
            ("a counter twice", &[("[0,1]", "[0,1,0]")], &malformed("a counter is listed twice")),
            ("a natural counter", &[(named, r#"Local("d",Nat)"#)], &malformed("a counter is not a named integer")),
            (
                "an update of another variable",
                &[("[0,1]", "[0]")],
                &malformed("a transition updates what is not a counter"),
            ),
            ("a shared variable outside the vector", &[(named, more)], &malformed("a shared variable is no counter")),
            ("a parameter", &[(named, r#"Shared("d",Int)"#), ("parameters: []", "parameters: [1]")], KIND),
            ("a decomposable language", &[("question: Empty", "question: Decompose")], KIND),
            (
                "one language to separate",
                &[("question: Empty", "question: Separate")],
                "languages: expected 2, found 1",
            ),
        ],
    );
    problems(BLOCKS, &[("two languages to find empty", &[("Separate", "Empty")], "languages: expected 1, found 2")]);
}

#[test]
fn groups() {
    let first = |accept| format!(r#"groups: [[(states: ["s"], initial: 0, transitions: [], accept: {{0:{accept}}})],"#);
    let codes = (r#"Named(["a","b"])"#, "Codes");
    problems(
        DETOUR,
        &[
            ("two groups over codes", &[codes, ("groups: [", &first(1))], ACCEPTED),
            ("two groups over names", &[("groups: [", &first(1))], &malformed("no letter joins the groups")),
            (
                "a target before the last group",
                &[codes, ("groups: [", &first(2))],
                &malformed("an inner group has a target"),
            ),
            ("an empty group", &[codes, ("groups: [", "groups: [[],")], &malformed("a group is empty")),
            (
                "the joint in a label",
                &[codes, ("label:[(1,1)]", "label:[(1,65536)]")],
                &malformed("an automaton reads the letter that joins groups"),
            ),
        ],
    );
}

#[test]
fn regularity_needs_an_unambiguous_automaton_without_quantifiers() {
    let regular = [("question: Empty", "question: Regular"), ("verdict: Empty", "verdict: Regular")];
    let with = |edit| [regular[0], regular[1], edit];
    let ambiguous = "an automaton has two accepting runs on one word, so its complement is not known";
    problems(&edited(DETOUR, &regular), &[]);
    table(
        DETOUR,
        &[
            ("two transitions on one letter", &with(("label:[(1,1)]", "label:[(0,1)]")), ambiguous),
            ("a silent transition beside a loop", &with(("label:[(1,1)]", "label:[]")), ambiguous),
            (
                "a quantifier in a target",
                &[regular[0], regular[1], ("[0,1]", "[0]"), ("update:[(1,1)]", "update:[]")],
                "`d` is quantified, so the complement is not existential",
            ),
            ("a vector", &with((r#"Local("d",Int)"#, r#"Shared("d",Int)"#)), KIND),
        ],
    );
}
