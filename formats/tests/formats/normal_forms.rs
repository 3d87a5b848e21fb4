//! The normal forms of nodes keep their meaning, and are the ones that stored proofs rely on.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use sepcert_formats::Int;
use sepcert_formats::model::linear::{Terms, Var, content};
use sepcert_formats::model::nodes::{Lit, Node, Nodes};

use crate::fuzz::runner;

fn terms(pairs: &[(u32, i64)]) -> Terms {
    pairs.iter().map(|&(var, coefficient)| (Var(var), coefficient.into())).collect()
}

fn holds(nodes: &Nodes, lit: Lit, point: &[i64]) -> bool {
    let value = |(var, coefficient): &(Var, Int)| coefficient * Int::from(point[var.index()]);
    lit.is_negated()
        != match &nodes[lit] {
            Node::AtMost(terms, bound) => terms.iter().map(value).sum::<Int>() <= *bound,
            Node::And(children) => children.iter().all(|child| holds(nodes, *child, point)),
        }
}

#[test]
fn atoms_in_a_table_of_cases() {
    let cases: [(&str, &[_], _, bool, &[_], _); 5] = [
        ("terms are sorted and added up", &[(1, 2), (0, 1), (1, 1)], 4, false, &[(0, 1), (1, 3)], 4),
        ("zeros are dropped", &[(0, 0), (1, 1), (2, 5), (2, -5)], 0, false, &[(1, 1)], 0),
        ("the bound is rounded down", &[(0, 2), (1, -4)], -3, false, &[(0, 1), (1, -2)], -2),
        ("a negative first coefficient negates", &[(0, -1), (1, 1)], 0, true, &[(0, 1), (1, -1)], -1),
        ("rounding comes before negating", &[(0, -3)], 4, true, &[(0, 1)], -2),
    ];
    for (why, given, bound, negated, normal, rounded) in cases {
        let mut nodes = Nodes::default();
        let lit = nodes.at_most(terms(given), Int::from(bound));
        assert_eq!(
            (lit.is_negated(), &nodes[lit]),
            (negated, &Node::AtMost(terms(normal), Int::from(rounded))),
            "{why}"
        );
    }
    assert_eq!([0, -1].map(|bound| Nodes::default().at_most(terms(&[(0, 0)]), bound.into())), [Lit::TRUE, Lit::FALSE]);
}

#[test]
fn an_atom_keeps_its_meaning_and_has_one_form() {
    let property = |(pairs, bound, scale, point): (Vec<(u32, i64)>, i64, i64, [i64; 3])| {
        let mut nodes = Nodes::default();
        let lit = nodes.at_most(terms(&pairs), bound.into());
        let value: i64 = pairs.iter().map(|&(var, coefficient)| coefficient * point[var as usize]).sum();
        prop_assert_eq!(holds(&nodes, lit, &point), value <= bound);
        if let Node::AtMost(terms, _) = &nodes[lit] {
            prop_assert!(content(terms).is_one() && terms[0].1.is_positive() && terms.is_sorted_by(|a, b| a.0 < b.0));
        }
        let scaled = |by: i64| terms(&Vec::from_iter(pairs.iter().rev().map(|&(var, factor)| (var, by * factor))));
        prop_assert_eq!(nodes.at_most(scaled(scale), (scale * bound + scale - 1).into()), lit);
        prop_assert_eq!(nodes.at_most(scaled(-1), (-bound - 1).into()), !lit);
        Ok(())
    };
    let atoms = (vec((0..3_u32, -6..=6_i64), 0..5), -9..=9_i64, 1..5_i64, [-3..=3_i64, -3..=3, -3..=3]);
    runner(1).run(&atoms, property).unwrap();
}

#[test]
fn a_gate_keeps_its_meaning_and_has_one_form() {
    let property = |(gates, point): (Vec<Vec<(Index, bool)>>, [i64; 3])| {
        let mut nodes = Nodes::default();
        let mut known = vec![Lit::TRUE, nodes.flag(Var(0)), nodes.flag(Var(1)), nodes.flag(Var(2))];
        for gate in gates {
            let lits = Vec::from_iter(gate.iter().map(|(which, negate)| which.get(&known).negated_if(*negate)));
            let (all, any) = (nodes.and(lits.clone()), nodes.or(lits.clone()));
            prop_assert_eq!(holds(&nodes, all, &point), lits.iter().all(|lit| holds(&nodes, *lit, &point)));
            prop_assert_eq!(holds(&nodes, any, &point), lits.iter().any(|lit| holds(&nodes, *lit, &point)));
            prop_assert_eq!(nodes.and(lits.iter().rev().chain(&lits).chain([&Lit::TRUE]).copied().collect()), all);
            prop_assert_eq!((nodes.and(vec![all]), nodes.and(vec![any, all, !any])), (all, Lit::FALSE));
            known.extend([all, any]);
        }
        Ok(())
    };
    runner(4).run(&(vec(vec(any::<(Index, bool)>(), 0..4), 1..6), [0..2_i64, 0..2, 0..2]), property).unwrap();
}
