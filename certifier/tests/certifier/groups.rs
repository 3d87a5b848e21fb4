//! The conditions on groups of automata: plans, classes of letters, the prefix rule, and words with a run of each.

use sepcert_check::check_same_problem;
use sepcert_formats::Question;

use crate::forge::{ACCEPTED, edited, judged_by, outcome, table};
use crate::products::read;

/// The first group has an automaton for `ab` and one for `ba`, which only the prefix rule tells apart. The
/// second has two for `a*`. The first transitions of `ab` and `ba` have the counts 0 and 3.
const SWAPPED: &str = r#"(version: 2, question: Empty, verdict: Empty,
    problem: (formulas: (variables: [], nodes: [And([])]), parameters: [], subject: Languages(Codes, [
        (counters: [], constraint: 1, groups: [
            [(states: ["p","q","r"], initial: 0, accept: {2:1},
                transitions: [(from:0,label:[(97,97)],update:[],to:1), (from:1,label:[(98,98)],update:[],to:2)]),
             (states: ["s","t","u"], initial: 0, accept: {2:1},
                transitions: [(from:0,label:[(98,98)],update:[],to:1), (from:1,label:[(97,97)],update:[],to:2)])],
            [(states: ["v"], initial: 0, accept: {0:1}, transitions: [(from:0,label:[(97,97)],update:[],to:0)]),
             (states: ["w"], initial: 0, accept: {0:1}, transitions: [(from:0,label:[(97,97)],update:[],to:0)])]])])),
    certificate: Refutation(separator: {},
        plan: Some([(blocks: [[0],[1]], classes: [[(97,97)],[(98,98)]]), (blocks: [[1],[0]], classes: [[(0,99)]])]),
        proof: (
            nodes: [AtMost([(0,1),(3,-1)],0), AtMost([(0,1)],0), AtMost([(0,1)],1), AtMost([(3,1)],0)],
            steps: [Prefix([-1,2],0,((states:[0],leaving:true),(states:[3],leaving:true)),0),
                Assume([-2]), Assume([3]), Assume([-4]), Farkas([1,-3,4],[1,1,1]), Resolve([],[1,2,3,4,0])])),
    explicit: None)"#;

const NOT_THE_LEMMA: &str = "step 0 (prefix): the clause is not the lemma of these prefixes, which must allow for every edge that enters their states";

#[test]
fn plans() {
    let (first, second) = ("blocks: [[0],[1]]", "blocks: [[1],[0]]");
    table(
        SWAPPED,
        &[
            ("a merge that the proof does not need", &[(second, "blocks: [[1,0]]")], ACCEPTED),
            ("a group that is left out", &[(second, "blocks: []")], ACCEPTED),
            (
                "a merge across groups",
                &[(first, "blocks: [[0],[1,2]]")],
                "group 0 has no automaton 2, and a block stays within its group",
            ),
            (
                "an automaton that is counted twice",
                &[(second, "blocks: [[1],[0,1]]")],
                "automaton 1 of group 1 is listed twice",
            ),
            (
                "a group without a plan",
                &[(", (blocks: [[1],[0]], classes: [[(0,99)]])", "")],
                "groups of the plan: expected 2, found 1",
            ),
        ],
    );
}

#[test]
fn the_counters_of_an_automaton_that_is_left_out_are_free() {
    // No automaton adds to `n`, so `n >= 1` cannot hold. The proof leaves out the second automaton.
    let base = r#"(version: 2, question: Empty, verdict: Empty,
        problem: (formulas: (variables: [Local("n",Int)], nodes: [And([]), AtMost([(0,1)],0)]), parameters: [],
            subject: Languages(Named(["a"]), [(counters: [0], constraint: -2, groups: [[
                (states: ["p"], initial: 0, accept: {0:1}, transitions: [(from:0,label:[(0,0)],update:[],to:0)]),
                (states: ["q"], initial: 0, accept: {0:1}, transitions: [(from:0,label:[(0,0)],update:[ ],to:0)])]])])),
        certificate: Refutation(separator: {}, plan: Some([(blocks: [[0]], classes: [])]),
            proof: (nodes: [AtMost([(0,1)],0)], steps: [Assume([1]), Assume([-1]), Resolve([],[0,1])])),
        explicit: None)"#;
    let regular = [("question: Empty, verdict: Empty", "question: Regular, verdict: Regular")];
    table(
        base,
        &[
            (
                "the automaton that is left out does add to it",
                &[("update:[ ]", "update:[(0,1)]")],
                "step 0 (assume): the clause is not a conjunct of the query",
            ),
            (
                "the complement would shrink",
                &regular,
                "an automaton is left out, which a proof of regularity may not do",
            ),
        ],
    );
}

#[test]
fn classes() {
    let no_class =
        |letter| format!("no class stands in for letter {letter}: none is read by all edges that read that letter");
    let (classes, only_v) = (
        "classes: [[(97,97)],[(98,98)]]",
        r#"["v"], initial: 0, accept: {0:1}, transitions: [(from:0,label:[(97,97)]"#,
    );
    let wider = only_v.replace("(97,97)", "(97,122)");
    table(
        SWAPPED,
        &[
            ("a class that nothing reads", &[(classes, "classes: [[(97,97)],[(98,98)],[(99,99)]]")], ACCEPTED),
            ("`a` stands in for `b` to `z`", &[(only_v, &wider), ("[[(0,99)]]", "[[(97,97)]]")], ACCEPTED),
            ("a dropped class that nothing stands in for", &[(classes, "classes: [[(97,97)]]")], &no_class(98)),
            ("`b` does not stand in for `a`", &[(only_v, &wider), ("[[(0,99)]]", "[[(98,98)]]")], &no_class(97)),
            ("no class at all", &[("[[(0,99)]]", "[]")], &no_class(97)),
            (
                "ranges out of order",
                &[("[[(0,99)]]", "[[(97,99),(0,5)]]")],
                "the problem is malformed: the ranges of a class do not ascend",
            ),
        ],
    );
}

#[test]
fn the_prefix_rule() {
    let second = "(states:[3],leaving:true)";
    let no_prefix = "step 0 (prefix): the states of a prefix do not lie in one block, with its start";
    let way_back = (
        "(from:1,label:[(97,97)],update:[],to:2)",
        "(from:1,label:[(97,97)],update:[],to:2), (from:1,label:[(97,97)],update:[],to:0)",
    );
    table(
        SWAPPED,
        &[
            ("the same prefix by other states", &[(second, "(states:[4,3],leaving:false)")], ACCEPTED),
            ("a set of states that is no cut", &[way_back], NOT_THE_LEMMA),
            ("a silent move counted as a letter", &[("label:[(97,97)]", "label:[]")], NOT_THE_LEMMA),
            ("a prefix without its last letter", &[(second, "(states:[3],leaving:false)")], NOT_THE_LEMMA),
            ("another class", &[("true)),0)", "true)),1)")], NOT_THE_LEMMA),
            ("a class of no group", &[("true)),0)", "true)),2)")], "step 0 (prefix): there is no class 2"),
            (
                "prefixes from two groups",
                &[(second, "(states:[6],leaving:true)")],
                "step 0 (prefix): the prefixes are of two groups, which read different words",
            ),
            ("states without their start", &[(second, "(states:[4],leaving:true)")], no_prefix),
            ("states of two blocks", &[(second, "(states:[0,3],leaving:true)")], no_prefix),
            ("no such state", &[(second, "(states:[3,8],leaving:true)")], "step 0 (prefix): there is no state 8"),
            ("no such side", &[("[-1,2],0,", "[-1,2],1,")], "step 0 (prefix): there is no side 1"),
            (
                "the start of a later block is cut off",
                &[("steps: [", "steps: [Connect([4],0,[3]), ")],
                "step 0 (connect): the set of states holds the start",
            ),
        ],
    );
}

const SOURCE: &str = "counter int n;
    synchronised {
        automaton counting { init p; p -> p [97] { n += 1 }; accepting p; };
        automaton some { init q; q -> r [97]; r -> r [97]; accepting r; };
    };
    automaton last { init s; s -> t [98]; accepting t; };
    constraint n >= 3;";

/// The word `a a a`, the joint, and `b`, in the problem of [`SOURCE`].
const WORD: &str = r#"(version: 2, question: Empty, verdict: Nonempty,
    problem: (formulas: (variables: [Local("n",Int)], nodes: [And([]), AtMost([(0,1)],2)]), parameters: [],
        subject: Languages(Codes, [(counters: [0], constraint: -2, names: ["counting","some","last"], groups: [
            [(states: ["p"], initial: 0, accept: {0:1}, transitions: [(from:0,label:[(97,97)],update:[(0,1)],to:0)]),
             (states: ["q","r"], initial: 0, accept: {1:1},
                transitions: [(from:0,label:[(97,97)],update:[],to:1), (from:1,label:[(97,97)],update:[],to:1)])],
            [(states: ["s","t"], initial: 0, accept: {1:1}, transitions: [(from:0,label:[(98,98)],update:[],to:1)])]])])),
    certificate: CycleWord((runs: Each,
        moves: [(group:0,letter:Some(97),transitions:[Some(0),Some(0)]), (group:0,letter:Some(97),transitions:[Some(0),Some(1)]),
            (group:0,letter:Some(65536),transitions:[]), (group:1,letter:Some(98),transitions:[Some(0)])],
        skeleton: [0,2,3], cycles: [(after:1,moves:[1],exponent:2,rates:[0])], bi_cancelable: [], flows: [[]],
        targets: (origin: {}, sides: [(clause: [-2], locals: {0:3}, direction: {})]))),
    explicit: None)"#;

#[test]
fn a_word_has_a_run_of_each_automaton() {
    let (skeleton, elsewhere) =
        ("skeleton: [0,2,3]", |step| format!("move {step} is not a step of the group where the path is"));
    let rejected = "side 0: the clause does not make the formula true";
    table(
        WORD,
        &[
            (
                "a move that leaves out an automaton",
                &[("[Some(0),Some(1)]", "[Some(0)]")],
                "transitions of a move: expected 2, found 1",
            ),
            (
                "an automaton skips a letter",
                &[("[Some(0),Some(1)]", "[Some(0),None]")],
                "side 0: move 1 does not read its letter",
            ),
            (
                "a silent move counted as a letter",
                &[("(from:1,label:[(97,97)]", "(from:1,label:[]")],
                "side 0: move 1 does not read its letter",
            ),
            (
                "one automaton jumps",
                &[(skeleton, "skeleton: [1,2,3]")],
                "side 0: move 1 does not start where the path is",
            ),
            ("an inner automaton does not accept", &[("accept: {1:1}", "accept: {0:1}")], rejected),
            ("the last automaton does not accept", &[(skeleton, "skeleton: [0,2]")], rejected),
            (
                "the last group is not reached",
                &[(skeleton, "skeleton: [0]")],
                "the skeleton ends in group 0, which is not the last",
            ),
            ("the joint is missing", &[(skeleton, "skeleton: [0,3]")], &elsewhere(3)),
            ("a joint after the last group", &[(skeleton, "skeleton: [0,2,3,2]")], &elsewhere(2)),
            ("a joint in a cycle", &[("moves:[1]", "moves:[1,2]")], &elsewhere(2)),
            ("a cycle after its group has ended", &[("after:1", "after:2")], &elsewhere(1)),
            (
                "a letter passed off as the joint",
                &[("Some(65536)", "Some(97)")],
                "transitions of a move: expected 2, found 0",
            ),
            ("no such group", &[("group:1", "group:2")], "there is no group 2"),
            ("a name too few", &[(r#","last""#, "")], "names of automata: expected 3, found 2"),
        ],
    );
}

#[test]
fn the_sides_of_a_word_have_equally_many_groups() {
    let other = r#", (counters: [], constraint: 1, groups: [])])),"#;
    let pair = edited(
        WORD,
        &[
            ("question: Empty, verdict: Nonempty", "question: Separate, verdict: Inseparable"),
            ("]])])),", &format!("]]){other}")),
        ],
    );
    let reason = "the languages have different numbers of groups, so no word is alike in both";
    table(WORD, &[("two parts against one", &[(WORD, &pair)], reason)]);
}

#[test]
fn stored_names_are_those_of_the_source() {
    let source = read(Question::Empty, SOURCE);
    let reason = "the stored problem is not the one in the source: the names of the automata differ";
    judged_by(
        |answer| outcome(check_same_problem(answer, &source)),
        WORD,
        &[
            ("no names", &[(r#"names: ["counting","some","last"], "#, "")], ACCEPTED),
            ("names that would mislead a report", &[(r#""counting","some""#, r#""some","counting""#)], reason),
        ],
    );
}
