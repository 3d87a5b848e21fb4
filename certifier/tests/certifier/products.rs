//! The numbering of products and queries, which stored proofs rely on.

use sepcert_check::collision::Query;
use sepcert_check::language::Automata;
use sepcert_check::product::{Meters, Product};
use sepcert_check::sides::Sides;
use sepcert_formats::model::automaton::Automaton;
use sepcert_formats::model::linear::Var;
use sepcert_formats::{Problem, Question, Reading, Source, read_problem};

use crate::forge::{SIGN, edited, parse};

pub fn read(question: Question, text: &str) -> Problem {
    read_problem(question, &[Source::new("problem", text.as_bytes()).unwrap()], &Reading::default()).unwrap().0
}

fn automata(question: Question, text: &str) -> Vec<Automaton> {
    let sides = Automata::new(question, &read(question, text)).unwrap().flattened().unwrap().languages;
    Vec::from_iter(sides.into_iter().flat_map(|side| side.groups).flatten())
}

/// The transitions, and then the states that have a target.
fn listed(automaton: &Automaton) -> Vec<String> {
    let name = |state: usize| &automaton.states[state];
    let transitions = automaton.transitions.iter().map(|transition| {
        let (from, to) = (name(transition.from.index()), name(transition.to.index()));
        format!(
            "{from} {:?} {:?} {to}",
            transition.label.0,
            Vec::from_iter(transition.update.iter().map(|term| &term.1))
        )
    });
    transitions.chain(automaton.accept.keys().map(|state| name(state.index()).clone())).collect()
}

#[test]
fn a_product_is_breadth_first_merged_and_trimmed() {
    let sides = automata(
        Question::Separate,
        r#"Pair(
            left: Vass(initial: "p", target: "q", transitions: [("p", "a", [0], "dead"), ("p", "a", [1], "p"),
                ("p", "", [0], "q"), ("p", "b", [2], "p"), ("p", "d", [1], "p"), ("p", "c", [1], "p")]),
            right: Vass(initial: "r", target: "s", transitions: [
                ("r", "a", [0], "r"), ("r", "b", [0], "r"), ("r", "c", [0], "r"), ("r", "", [0], "s"), ("r", "d", [0], "r")]))"#,
    );
    let Product { states, edges } = Product::new([&sides[0], &sides[1]], &mut Meters::default()).unwrap();
    let names =
        states.iter().map(|[left, right]| sides[0].states[left.index()].clone() + &sides[1].states[right.index()]);
    assert_eq!(Vec::from_iter(names), ["pr", "qr", "ps", "qs"]);
    let edges = edges.iter().map(|edge| (edge.from.0, &edge.label.0[..], edge.transitions, edge.to.0));
    let expected: [(_, &[_], _, _); 6] = [
        (0, &[(0, 0), (2, 3)], [Some(1), Some(0)], 0),
        (0, &[], [Some(2), None], 1),
        (0, &[(1, 1)], [Some(3), Some(1)], 0),
        (0, &[], [None, Some(3)], 2),
        (1, &[], [None, Some(3)], 3),
        (2, &[], [Some(2), None], 3),
    ];
    assert_eq!(Vec::from_iter(edges), expected);
}

#[test]
fn groups_are_intersected_then_joined_and_the_complement_is_total() {
    let sides = automata(
        Question::Regular,
        "counter int n;
        automaton first { init o; o -> p [7]; accepting p; };
        synchronised {
            automaton a { init q; q -> r [1, 5] { n += 1 }; accepting r; };
            automaton b { init s; s -> s [3, 9] { n += 2 }; accepting s; };
        };",
    );
    let moves = ["o [(7, 7)] [] p", "p [(65536, 65536)] [] q,s", "q,s [(3, 5)] [3] r,s"];
    assert_eq!(listed(&sides[0]), [&moves[..], &["r,s"]].concat());
    let escapes = [
        "o [(0, 6), (8, 65536)] [] outside",
        "p [(0, 65535)] [] outside",
        "q,s [(0, 2), (6, 65536)] [] outside",
        "r,s [(0, 65536)] [] outside",
        "outside [(0, 65536)] [] outside",
    ];
    assert_eq!(listed(&sides[1]), [&moves[..], &escapes, &["o", "p", "q,s", "r,s", "outside"]].concat());
}

#[test]
fn copies_come_side_by_side_and_links_join_successive_ones() {
    let middle = (r#"(name:"high""#, r#"(name:"middle",holds:2,parent:Some(2)), (name:"high""#);
    let numbering = |parameters| {
        let problem = parse(&edited(SIGN, &[middle, ("parameters: []", parameters)])).problem;
        let sides = Sides::new(Question::Separate, &problem, None).unwrap();
        let query = Query::unobserved(&sides).unwrap();
        let copies =
            query.copies.iter().map(|copies| Vec::from_iter((0..5).filter_map(|var| Some(copies.get(&Var(var))?.0))));
        let links = query
            .links
            .iter()
            .map(|link| [link.shared, link.copies[0], link.copies[1], link.quotient].map(|var| var.0));
        format!("{:?} {:?} {}", Vec::from_iter(copies), Vec::from_iter(links), query.variables)
    };
    assert_eq!(
        numbering("parameters: []"),
        "[[0, 1, 2], [3], [4, 5, 6]] [[0, 0, 3, 7], [0, 3, 4, 8], [1, 1, 5, 9]] 10"
    );
    assert_eq!(numbering("parameters: [0]"), "[[0, 1, 2], [0], [0, 3, 4]] [[1, 1, 3, 5]] 6");
}
