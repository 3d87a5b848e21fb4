//! Problems with expressions, and the evidence that needs no counting: words, closed sets and finite automata.

use sepcert_check::{check, check_sources};
use sepcert_formats::Source;

use crate::forge::{ACCEPTED, edited, judged_by, outcome, parse, table};

/// Every word of `a+` is one of `[ab]*`. The states are `a+` and then `a*`, each without `[ab]*`.
const INCLUSION: &str = r#"(version: 3, question: Empty, verdict: Empty,
    problem: (formulas: (variables: [Local("n",Int)], nodes: [And([])]), parameters: [],
        subject: Patterns(Text, [Letters([(97,97)]), Repeat(0,1,None), Letters([(97,98)]), Repeat(2,0,None), Complement(3)],
            [(counters: [], automata: [], tests: [(expression:1), (expression:4)], constraint: 1)])),
    certificate: Closed((group: 0, members: [0,1],
        derivatives: [Repeat(0,1,None), Expression(4), Repeat(0,0,None), Repeat(2,0,None), NoneOf([3]), All, Done, NoneOf([3,6])],
        states: [[0,1], [2,4]])),
    explicit: None)"#;

#[test]
fn a_closed_set_holds_the_start_and_its_successors() {
    let leaves = "letter 97 leads from state 0 out of the closed set";
    table(
        INCLUSION,
        &[
            ("the start is missing", &[("[[0,1], ", "[")], "no state of the closed set covers the start"),
            ("the set is empty", &[("[[0,1], [2,4]]", "[]")], "no state of the closed set covers the start"),
            ("a successor is missing", &[(", [2,4]", "")], leaves),
            ("a state excludes more than the successor", &[("[2,4]", "[2,7]")], leaves),
            ("a state that excludes nothing accepts", &[("[2,4]", "[2,5]")], "state 1 of the closed set accepts"),
            ("a state that no word reaches does no harm", &[("[2,4]", "[2,4], [2,7]")], ACCEPTED),
            ("a short state has the words of its one part", &[("[2,4]", "[2]")], leaves),
            ("the empty state has every word", &[("[2,4]", "[2,4], []")], "state 2 of the closed set accepts"),
            ("the order of members counts", &[("[0,1],", "[1,0],")], "no state of the closed set covers the start"),
            (
                "a letter that the second pattern lacks leaves the set",
                &[("Letters([(97,97)])", "Letters([(97,97),(99,99)])")],
                "letter 99 leads from state 0 out of the closed set",
            ),
            (
                "so does the last code point",
                &[("Letters([(97,97)])", "Letters([(97,97),(1114111,1114111)])")],
                "letter 1114111 leads from state 0 out of the closed set",
            ),
            (
                "and the one that joins the words of Catra",
                &[("Letters([(97,97)])", "Letters([(97,97),(65536,65536)])")],
                "letter 65536 leads from state 0 out of the closed set",
            ),
            ("a bounded repeat has other derivatives", &[("Repeat(2,0,None), C", "Repeat(2,0,Some(5)), C")], leaves),
        ],
    );
}

#[test]
fn a_closed_set_refers_to_what_exists() {
    let counted = [("counters: []", "counters: [0]"), ("(expression:1)", "(expression:1,counter:Some(0))")];
    table(
        INCLUSION,
        &[
            ("a member", &[("members: [0,1]", "members: [0,2]")], "there is no member 2"),
            ("a group", &[("group: 0", "group: 1")], "there is no group 1"),
            ("a part of a state", &[("[2,4]", "[2,8]")], "there is no derivative 8"),
            ("a later derivative", &[("NoneOf([3])", "NoneOf([4])")], "there is no derivative 4"),
            ("an expression", &[("All,", "Expression(5),")], "there is no expression 5"),
            ("an automaton", &[("All,", "State(0,0),")], "there is no automaton 0"),
            ("a test that need not match", &counted, "member 0 is a test with a counter, which a word need not match"),
            (
                "the other verdict",
                &[("verdict: Empty", "verdict: Nonempty")],
                "the verdict is `nonempty`, but the evidence is for `empty`",
            ),
            (
                "another question",
                &[("question: Empty, verdict: Empty", "question: Regular, verdict: Regular")],
                "the question or the evidence is for another kind of problem",
            ),
        ],
    );
}

#[test]
fn expressions_are_well_formed() {
    let malformed = |cause| format!("the problem is malformed: {cause}");
    let automaton = |rest| format!("Complement(3), Automaton((states: [\"p\"], initial: 0, {rest}))");
    let counts_empty = [("counters: []", "counters: [0]"), ("(expression:4)", "(expression:3,counter:Some(0))")];
    table(
        INCLUSION,
        &[
            (
                "a complement of itself",
                &[("Complement(3)", "Complement(4)")],
                &malformed("an expression refers to itself or to a later one"),
            ),
            ("a letter beyond Unicode", &[("(97,98)", "(97,1114112)")], "there is no letter 1114112"),
            (
                "ranges out of order",
                &[("(97,98)", "(98,98),(97,97)")],
                &malformed("the ranges of a label do not ascend"),
            ),
            ("the alphabet with a joint", &[("Text", "Codes")], &malformed("expressions are not over character codes")),
            ("no test", &[("(expression:1), (expression:4)", "")], &malformed("a description has no test")),
            ("a test of nothing", &[("(expression:4)", "(expression:5)")], "there is no expression 5"),
            (
                "a test adds to a variable that is no counter",
                &[("(expression:1)", "(expression:1,counter:Some(0))")],
                &malformed("a test updates what is not a counter"),
            ),
            (
                "a match of the empty word is counted",
                &counts_empty,
                &malformed("an expression with a counter matches the empty word"),
            ),
            (
                "an automaton as an expression",
                &[("Complement(3)", &automaton("transitions: [], accept: {0:1}"))],
                ACCEPTED,
            ),
            (
                "with a target",
                &[("Complement(3)", &automaton("transitions: [], accept: {0:-1}"))],
                &malformed("the automaton of an expression has a target"),
            ),
            (
                "with an update",
                &[("Complement(3)", &automaton("transitions: [(from:0,label:[],update:[(0,1)],to:0)], accept: {}"))],
                &malformed("a transition updates what is not a counter"),
            ),
        ],
    );
}

#[test]
fn the_expressions_are_those_of_the_source() {
    let text = br#"Intersection([Regex(pattern: "a+"), Complement(Regex(pattern: "[ab]*"))])"#;
    let sources = [Source::new("inclusion.ron", text).unwrap()];
    let judge =
        |answer: &_| check_sources(answer, &sources, None).map_or_else(|why| why.to_string(), |_| ACCEPTED.into());
    let differ = "the stored problem is not the one in the source: the expressions differ";
    judged_by(
        judge,
        INCLUSION,
        &[
            ("another class", &[("(97,98)", "(97,99)")], differ),
            ("another bound", &[("Repeat(0,1,None)", "Repeat(0,2,None)")], differ),
            ("another test", &[("(expression:4)", "(expression:3)")], differ),
            (
                "a name for the string",
                &[("constraint: 1", "constraint: 1, strings: [\"x\"]")],
                "the stored problem is not the one in the source: the names of the strings differ",
            ),
        ],
    );
}

/// The word `ab` matches `[ab]*`, and `a[ab]*` too, which makes `n` positive.
const MATCH: &str = r#"(version: 3, question: Empty, verdict: Nonempty,
    problem: (formulas: (variables: [Local("n",Int)], nodes: [And([]), AtMost([(0,1)],0)]), parameters: [],
        subject: Patterns(Text, [Letters([(97,98)]), Repeat(0,0,None), Letters([(97,97)]), Concat(2,1)],
            [(counters: [0], automata: [], tests: [(expression:1), (expression:3,counter:Some(0))], constraint: -2)])),
    certificate: Word((runs: Each,
        moves: [(letter:None,transitions:[Some(0)]), (letter:Some(97),transitions:[Some(1)]), (letter:Some(98),transitions:[Some(1)])],
        skeleton: [0,1,2], cycles: [], bi_cancelable: [], flows: [[]],
        targets: (origin: {}, sides: [(clause: [-2], locals: {0:1}, direction: {})]))),
    explicit: None)"#;

#[test]
fn a_word_is_matched_by_the_checker() {
    let no_match = "the word does not match the expression of test 0";
    let one_word = "the word has a cycle, or is one of a product";
    table(
        MATCH,
        &[
            ("a longer word", &[("[0,1,2]", "[0,1,2,2,1]")], ACCEPTED),
            ("a letter outside the class", &[("Some(98)", "Some(99)")], no_match),
            ("a letter outside the alphabet", &[("Some(98)", "Some(1114112)")], no_match),
            ("too many repeats", &[("Repeat(0,0,None)", "Repeat(0,0,Some(1))")], no_match),
            ("too few", &[("Repeat(0,0,None)", "Repeat(0,3,None)")], no_match),
            ("bounds that exclude each other", &[("Repeat(0,0,None)", "Repeat(0,3,Some(2))")], no_match),
            (
                "the counter claims a match that is none",
                &[("[0,1,2]", "[0,2,1]")],
                "side 0: the ray of counter 0 is not the sum of the updates",
            ),
            (
                "or hides one",
                &[("constraint: -2", "constraint: 2"), ("[-2], locals: {0:1}", "[2], locals: {}")],
                "side 0: the ray of counter 0 is not the sum of the updates",
            ),
            (
                "a cycle adds letters that are not matched",
                &[("cycles: []", "cycles: [(after:2,moves:[2],exponent:5,rates:[0])]")],
                one_word,
            ),
            ("the moves of a product", &[("runs: Each", "runs: Product")], one_word),
            (
                "a word is no evidence against regularity",
                &[("question: Empty, verdict: Nonempty", "question: Regular, verdict: NotRegular")],
                "the question or the evidence is for another kind of problem",
            ),
        ],
    );
}

/// The word `b` in the automata of `MATCH`'s tests, of which the second is deterministic and counts.
#[test]
fn other_evidence_is_about_the_unfolded_automata() {
    let word = &MATCH[MATCH.find("Word((").unwrap()..MATCH.find("cycles").unwrap()];
    let unfolded = "CycleWord((runs: Each, moves: [(letter:Some(97),transitions:[Some(0),Some(1)])], skeleton: [0], ";
    table(
        &edited(MATCH, &[(word, unfolded)]),
        &[
            (
                "the transitions are in the order of their letters",
                &[("Some(1)])]", "Some(0)])]")],
                "side 0: move 0 does not read its letter",
            ),
            (
                "the other letter leads to no match",
                &[("Some(97),transitions:[Some(0),Some(1)]", "Some(98),transitions:[Some(0),Some(0)]")],
                "side 0: the ray of counter 0 is not the sum of the updates",
            ),
        ],
    );
}

/// `a*` against `a*b`, which it reaches by a silent move.
const DISJOINT: &str = r#"(version: 3, question: Separate, verdict: Separable,
    problem: (formulas: (variables: [Local("n",Int)], nodes: [And([])]), parameters: [], subject: Languages(Named(["a","b"]), [
        (counters: [], groups: [[(states: ["p"], initial: 0, transitions: [(from:0,label:[(0,0)],update:[],to:0)], accept: {0:1})]], constraint: 1),
        (counters: [], groups: [[(states: ["r","s","t"], initial: 0, transitions: [(from:0,label:[(0,0)],update:[],to:0),
            (from:0,label:[],update:[],to:1), (from:1,label:[(1,1)],update:[],to:2)], accept: {2:1})]], constraint: 1)])),
    certificate: Closed((group: 0, members: [0,1], derivatives: [State(0,0), State(1,0)], states: [[0,1]])),
    explicit: None)"#;

#[test]
fn a_closed_set_separates_automata() {
    table(
        DISJOINT,
        &[
            (
                "a silent move leads to a target",
                &[("accept: {2:1}", "accept: {1:1}")],
                "state 0 of the closed set accepts",
            ),
            (
                "a letter is read after a silent move",
                &[("label:[(0,0)],update:[],to:0)], a", "label:[(0,1)],update:[],to:0)], a")],
                "letter 1 leads from state 0 out of the closed set",
            ),
            ("a state that does not exist", &[("State(1,0)", "State(1,3)")], "there is no state 3"),
            (
                "one side alone is not empty",
                &[("members: [0,1]", "members: [0]"), ("[[0,1]]", "[[0]]")],
                "state 0 of the closed set accepts",
            ),
        ],
    );
}

/// The words with as many `a` as `b` that end in `a`, by an automaton that guesses the end.
const UNAMBIGUOUS: &str = r#"(version: 3, question: Regular, verdict: NotRegular,
    problem: (formulas: (variables: [Local("n",Int)], nodes: [And([]), AtMost([(0,1)],0), AtMost([(0,1)],-1), And([2,-3])]),
        parameters: [], subject: Languages(Named(["a","b"]), [(counters: [0], groups: [[(states: ["p","f"], initial: 0, transitions: [
            (from:0,label:[(0,0)],update:[(0,1)],to:0), (from:0,label:[(1,1)],update:[(0,-1)],to:0), (from:0,label:[(0,0)],update:[(0,1)],to:1)],
            accept: {1:4})]], constraint: 1)])),
    certificate: CycleWord((runs: Each,
        moves: [(letter:Some(0),transitions:[Some(0)]), (letter:Some(1),transitions:[Some(1)]), (letter:Some(0),transitions:[Some(2)])],
        skeleton: [1,2], cycles: [(after:0,moves:[0],exponent:0,rates:[1,2]), (after:0,moves:[1],exponent:0,rates:[1,1])],
        bi_cancelable: [0,1], flows: [[1,1],[2,1]],
        targets: (origin: {}, sides: [(clause: [2,-3], locals: {}, direction: {}), (clause: [-2], locals: {}, direction: {0:1})]))),
    explicit: None)"#;

#[test]
fn a_run_that_fails_must_be_the_only_one() {
    let ambiguous = "an automaton has two accepting runs on one word, so its complement is not known";
    let with = |more| format!("to:1), {more}],");
    table(
        UNAMBIGUOUS,
        &[
            ("a second run ends elsewhere", &[("accept: {1:4}", "accept: {0:1, 1:4}")], ambiguous),
            ("it has other updates", &[("to:1)],", &with("(from:0,label:[(0,0)],update:[],to:0)"))], ambiguous),
            ("it takes a silent loop", &[("to:1)],", &with("(from:0,label:[],update:[(0,-1)],to:0)"))], ambiguous),
            ("or does so at the end", &[("to:1)],", &with("(from:1,label:[],update:[(0,-1)],to:1)"))], ambiguous),
            (
                "a transition that is listed twice is one",
                &[("to:1)],", &with("(from:0,label:[(0,0)],update:[(0,1)],to:1)"))],
                ACCEPTED,
            ),
            (
                "the complement of a product is too large for a witness",
                &[("runs: Each", "runs: Product")],
                "the automaton is not deterministic: transitions 0 and 2 leave one state on one letter",
            ),
        ],
    );
}

#[test]
fn a_finite_automaton_counts_nothing() {
    let word = &UNAMBIGUOUS[UNAMBIGUOUS.find("CycleWord").unwrap()..UNAMBIGUOUS.find("explicit").unwrap()];
    let counting = edited(UNAMBIGUOUS, &[(word, "Finite, "), ("NotRegular", "Regular")]);
    assert_eq!(outcome(check(&parse(&counting))), "an automaton has an update, so the language need not be regular");
    let finite = counting.replace("update:[(0,1)]", "update:[]").replace("update:[(0,-1)]", "update:[]");
    let kind = "the question or the evidence is for another kind of problem";
    table(
        &finite,
        &[("emptiness", &[("question: Regular, verdict: Regular", "question: Empty, verdict: Empty")], kind)],
    );
}

#[test]
fn an_automaton_that_explodes_meets_a_limit() {
    let explosive = "Complement(3), Repeat(2,40,Some(40)), Concat(0,5), Concat(3,6), Complement(7)";
    let edits = [
        ("question: Empty, verdict: Empty", "question: Regular, verdict: Regular"),
        ("Complement(3)", explosive),
        ("(expression:1), (expression:4)", "(expression:8)"),
    ];
    let flaw = check(&parse(&edited(INCLUSION, &edits))).unwrap_err();
    assert!(flaw.is_limit() && flaw.to_string().contains("automat"), "{flaw}");
}
