//! Small valid results, and tables of changes to them.

use sepcert_check::{Flaw, check};
use sepcert_formats::{Answer, Source};

use crate::keep::keep;

/// The outcome of a case that is not rejected.
pub const ACCEPTED: &str = "accepted";

/// Why a case is as it is, the texts to replace in a result, and the outcome.
pub type Case<'a> = (&'a str, &'a [(&'a str, &'a str)], &'a str);

pub fn parse(text: &str) -> Answer {
    keep(text);
    Answer::from_ron(&Source::new("result", text.as_bytes()).unwrap()).unwrap_or_else(|error| panic!("{error}"))
}

pub fn outcome(checked: Result<(), Flaw>) -> String {
    checked.map_or_else(|flaw| flaw.to_string(), |()| ACCEPTED.to_owned())
}

/// `text` with the first occurrence of each old text replaced.
pub fn edited(text: &str, edits: &[(&str, &str)]) -> String {
    edits.iter().fold(text.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "`{old}` is not in {text}");
        text.replacen(old, new, 1)
    })
}

/// Holds `judge` to each case, and to accepting `base` itself.
pub fn judged_by(judge: impl Fn(&Answer) -> String, base: &str, cases: &[Case]) {
    assert_eq!(judge(&parse(base)), ACCEPTED, "the unchanged result");
    let wrong = cases.iter().filter_map(|(why, edits, expected)| {
        let found = judge(&parse(&edited(base, edits)));
        (found != *expected).then(|| format!("{why}\n  expected: {expected}\n     found: {found}\n"))
    });
    let wrong = String::from_iter(wrong);
    assert!(wrong.is_empty(), "{wrong}");
}

pub fn table(base: &str, cases: &[Case]) {
    judged_by(|answer| outcome(check(answer)), base, cases);
}

/// `x = 2k` against `x = 2k + 1`. The query has `x`, `k`, `x`, `k` and the quotient of the link.
pub const PARITY: &str = r#"(version: 1, question: Separate, verdict: Separable,
    problem: (
        formulas: (
            variables: [Shared("x",Int), Local("k",Int)],
            nodes: [And([]), AtMost([(0,1),(1,-2)],0), AtMost([(0,1),(1,-2)],-1), And([2,-3]),
                AtMost([(0,1),(1,-2)],1), And([-2,5])]),
        parameters: [],
        subject: Sets([(name:"even",holds:4,parent:Some(1)), (name:"odd",holds:6,parent:None)])),
    certificate: Refutation(separator: {0:(modulus:2,thresholds:None)}, proof: (
        nodes: [AtMost([(0,1),(1,-2)],0), AtMost([(0,1),(1,-2)],-1), AtMost([(2,1),(3,-2)],1), AtMost([(2,1),(3,-2)],0),
            AtMost([(0,1),(2,-1),(4,-2)],0), AtMost([(0,1),(2,-1),(4,-2)],-1), AtMost([(1,1),(3,-1),(4,-1)],0)],
        steps: [Assume([1]), Assume([-2]), Assume([3]), Assume([-4]), Assume([5]), Assume([-6]),
            Farkas([-1,4,6,-7],[1,1,1,2]), Farkas([2,-3,-5,7],[1,1,1,2]), Resolve([],[0,1,2,3,4,5,6,7])])),
    explicit: None)"#;

/// `x <= 0` against `x >= 1`, each with `x + y + k <= 0`. The query has the copies 0 and 3 of `x`.
pub const SIGN: &str = r#"(version: 1, question: Separate, verdict: Separable,
    problem: (
        formulas: (
            variables: [Shared("x",Int), Shared("y",Int), Local("k",Int), Shared("z",Int), Shared("p",Bool)],
            nodes: [And([]), AtMost([(0,1)],0), AtMost([(0,1),(1,1),(2,1)],0), And([2,3]), And([-2,3])]),
        parameters: [],
        subject: Sets([(name:"low",holds:4,parent:Some(1)), (name:"high",holds:5,parent:None)])),
    certificate: Refutation(separator: {0:(modulus:1,thresholds:Some((0,1)))}, proof: (
        nodes: [AtMost([(0,1)],0), AtMost([(3,1)],0), AtMost([(0,1),(3,-1)],-1)],
        steps: [Assume([1]), Assume([-2]), Assume([-3,2,-1]), Farkas([-1,2,3],[1,1,1]), Resolve([],[0,1,3,2])])),
    explicit: None)"#;

/// `x = y` against `x < y`, over N.
pub const DIAGONAL: &str = r#"(version: 1, question: Separate, verdict: Inseparable,
    problem: (
        formulas: (
            variables: [Shared("x",Nat), Shared("y",Nat), Local("k",Int), Shared("p",Bool)],
            nodes: [And([]), AtMost([(0,1),(1,-1)],0), AtMost([(0,1),(1,-1)],-1), And([2,-3])]),
        parameters: [],
        subject: Sets([(name:"on",holds:4,parent:Some(1)), (name:"above",holds:3,parent:None)])),
    certificate: Rays((origin: {}, sides: [
        (clause: [2,-3], locals: {}, direction: {0:1,1:1}), (clause: [3], locals: {}, direction: {0:1,1:2})])),
    explicit: None)"#;

/// The loop at `q` must be taken, and the way to `q` must not. The query has the counters `c` and
/// `d`, the counts of the three transitions and that of the exit.
pub const DETOUR: &str = r#"(version: 1, question: Empty, verdict: Empty,
    problem: (
        formulas: (
            variables: [Local("c",Int), Local("d",Int)],
            nodes: [And([]), AtMost([(0,1)],0), AtMost([(1,1)],0), And([-2,3])]),
        parameters: [],
        subject: Languages(Named(["a","b"]), [(counters: [0,1], groups: [[(states: ["p","q"], initial: 0,
            transitions: [(from:0,label:[(0,0)],update:[(1,1)],to:1), (from:1,label:[(0,0)],update:[(0,1)],to:1),
                (from:1,label:[(1,1)],update:[],to:0)],
            accept: {0:4})]], constraint: 1)])),
    certificate: Refutation(separator: {}, proof: (
        nodes: [AtMost([(3,1),(4,1)],0), AtMost([(2,1)],0), AtMost([(0,1)],0), AtMost([(1,1)],0),
            AtMost([(0,1),(3,-1)],0), AtMost([(1,1),(2,-1)],-1), AtMost([(4,1)],-1),
            AtMost([(5,1)],0), And([-3,4]), AtMost([(2,1),(4,-1),(5,1)],0), AtMost([(2,1),(4,-1)],0)],
        steps: [Connect([1,-2],0,[1]), Assume([5]), Assume([-6]), Assume([-7]), Assume([8,9]), Assume([-10]),
            Assume([11]), Farkas([-8,10,-11],[1,1,1]), Gate([-9,-3]), Gate([-9,4]), Farkas([2,-4,6],[1,1,1]),
            Farkas([-1,3,-5,7],[1,1,1,1]), Resolve([],[1,2,3,5,6,7,4,8,9,10,11,0])])),
    explicit: None)"#;

/// `a^n b^n` against `a^n b^m` with `n < m`, witnessed by `a^k b^k` and `a^k b^2k`.
pub const BLOCKS: &str = r#"(version: 1, question: Separate, verdict: Inseparable,
    problem: (
        formulas: (
            variables: [Local("a",Int), Local("b",Int)],
            nodes: [And([]), AtMost([(0,1),(1,-1)],0), AtMost([(0,1),(1,-1)],-1), And([2,-3])]),
        parameters: [],
        subject: Languages(Named(["a","b"]), [
            (counters: [0,1], groups: [[(states: ["p","q"], initial: 0, transitions: [
                (from:0,label:[(0,0)],update:[(0,1)],to:0), (from:0,label:[],update:[],to:1),
                (from:1,label:[(1,1)],update:[(1,1)],to:1)], accept: {1:4})]], constraint: 1),
            (counters: [0,1], groups: [[(states: ["r","s"], initial: 0, transitions: [
                (from:0,label:[(0,0)],update:[(0,1)],to:0), (from:0,label:[],update:[],to:1),
                (from:1,label:[(1,1)],update:[(1,1)],to:1)], accept: {1:3})]], constraint: 1)])),
    certificate: CycleWord((
        moves: [(letter:Some(0),transitions:[Some(0),Some(0)]), (letter:None,transitions:[Some(1),None]),
            (letter:None,transitions:[None,Some(1)]), (letter:Some(1),transitions:[Some(2),Some(2)])],
        skeleton: [1,2],
        cycles: [(after:0,moves:[0],exponent:0,rates:[1,1]), (after:2,moves:[3],exponent:0,rates:[1,2])],
        bi_cancelable: [0,3], flows: [[1,1],[1,2]],
        targets: (origin: {}, sides: [
            (clause: [2,-3], locals: {}, direction: {0:1,1:1}), (clause: [3], locals: {}, direction: {0:1,1:2})]))),
    explicit: None)"#;

/// The word `a` against the word `b`. No path of their product accepts, so the query is `false`.
pub const LETTERS: &str = r#"(version: 1, question: Separate, verdict: Separable,
    problem: (formulas: (variables: [], nodes: [And([])]), parameters: [], subject: Languages(Named(["a","b"]), [
        (counters: [], groups: [[(states: ["p","q"], initial: 0,
            transitions: [(from:0,label:[(0,0)],update:[],to:1)], accept: {1:1})]], constraint: 1),
        (counters: [], groups: [[(states: ["r","s"], initial: 0,
            transitions: [(from:0,label:[(1,1)],update:[],to:1)], accept: {1:1})]], constraint: 1)])),
    certificate: Refutation(separator: {}, proof: (nodes: [], steps: [Assume([])])),
    explicit: None)"#;
