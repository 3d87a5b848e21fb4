//! What the hulls of a predicate look at, taken from the tests that the rules make.
//!
//! The test `x < 2*n` before a later loop is worth a look in an earlier one too, so tests are carried along the rules
//! in both directions, as far as those hand on the variables.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::linear::{Terms, Var};
use sepcert_formats::model::nodes::{Lit, Node};

use crate::invariants::rewriting::{excess, is_monadic, named};
use crate::invariants::rules::System;
use crate::invariants::transition::Transition;

/// The most tests that are kept for one predicate, and the most of those that become guards.
const MOST_TESTS: usize = 40;
const MOST_GUARDS: usize = 10;
/// How many rules a test is carried along.
const FARTHEST: usize = 5;
/// Sums and differences of two variables are bounded only in a predicate with at most so many.
const MOST_PAIRED: usize = 10;
/// How many constants of other tests a bound on one variable stops at.
const MOST_CONSTANTS: usize = 8;

/// How much the hulls say.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    /// A congruence and bounds for each variable.
    Monadic,
    /// Equations and congruences on all variables, and bounds on each and on the forms that are tested.
    Linear,
    /// Also bounds on the sums and differences of two variables.
    Octagonal,
    /// All that again under each guard, and under its negation.
    Guarded,
}

pub struct Template {
    /// Sets of integer variables, each of which gets a lattice.
    pub groups: Vec<Vec<Var>>,
    /// Forms, each with the values at which its upper bound may stop.
    pub forms: Vec<(Terms, BTreeSet<Int>)>,
    /// The conditions under which there is a hull. The first is `true`.
    pub guards: Vec<Lit>,
}

impl Template {
    pub fn new(system: &mut System, predicate: usize, tests: &[Lit], detail: Detail, monadic: bool) -> Template {
        let arguments = system.arguments(predicate, 0);
        let table = &system.table;
        let tests = Vec::from_iter(tests.iter().copied().filter(|&test| !monadic || is_monadic(table, test)));
        let relates = !monadic && detail > Detail::Monadic;
        let (flags, numbers): (Vec<Var>, Vec<Var>) = arguments.iter().partition(|&&var| table.variables[var].is_flag());
        let is_plain = |terms: &Terms| terms.iter().all(|(var, _)| table.variables[*var].declaration().is_some());
        let tested =
            Vec::from_iter(tests.iter().filter_map(|&test| excess(table, test)).filter(|sum| is_plain(&sum.terms)));

        let mut stops = BTreeMap::<Terms, Vec<Int>>::new();
        let constants = BTreeSet::from_iter(tested.iter().map(|sum| -&sum.constant));
        for &var in &numbers {
            stops.insert(vec![(var, Int::ONE)], constants.iter().take(MOST_CONSTANTS).cloned().collect());
        }
        for sum in tested.into_iter().filter(|sum| relates || sum.terms.len() == 1) {
            stops.entry(sum.terms).or_default().push(-sum.constant);
        }
        if relates && detail >= Detail::Octagonal && numbers.len() <= MOST_PAIRED {
            for (position, &second) in numbers.iter().enumerate() {
                for (&first, sign) in
                    numbers[..position].iter().flat_map(|first| [(first, Int::ONE), (first, Int::MINUS_ONE)])
                {
                    let pair = if first < second { [first, second] } else { [second, first] };
                    stops.entry(vec![(pair[0], Int::ONE), (pair[1], sign)]).or_default();
                }
            }
        }
        let mut forms = Vec::new();
        for (terms, bounds) in stops {
            // A test `x <= 9` and a step of 1 make each of 9 and 10 a likely bound, from either side.
            let near = bounds.into_iter().flat_map(|bound| [&bound + Int::ONE, bound]).chain([-1, 0, 1].map(Int::from));
            let near = BTreeSet::from_iter(near);
            forms.push((
                terms.iter().map(|(var, factor)| (*var, -factor)).collect(),
                near.iter().map(|bound| -bound).collect(),
            ));
            forms.push((terms, near));
        }
        for sign in [Int::ONE, Int::MINUS_ONE] {
            forms.extend(flags.iter().map(|&flag| (vec![(flag, sign.clone())], BTreeSet::new())));
        }
        let mut guards = vec![Lit::TRUE];
        if detail == Detail::Guarded {
            guards.extend(tests.iter().take(MOST_GUARDS).flat_map(|&test| [test, !test]));
        }
        let groups = if relates { vec![numbers] } else { numbers.into_iter().map(|var| vec![var]).collect() };
        Template { groups, forms, guards }
    }
}

/// For each predicate, the atoms and equations on its arguments that the rules test. The nearest come first.
pub fn tests(system: &mut System, transitions: &mut [Transition]) -> Vec<Vec<Lit>> {
    let mut tests = system.no_lemmas();
    // What a step tests comes before what starts or ends a run.
    let mut order = Vec::from_iter(transitions.iter());
    order.sort_by_key(|transition| (transition.body.is_empty(), !transition.body.contains(&transition.head)));
    for transition in order {
        for node in system.table.support(&[system[transition.rule].formula]).nodes {
            let is_atom = |lit: &Lit| excess(&system.table, *lit).is_some();
            let form = |lit: Lit| excess(&system.table, Lit::new(lit.index())).map(|sum| sum.terms);
            let is_test = match &system.table.nodes[node] {
                Node::And(pair) => pair.len() == 2 && pair.iter().all(is_atom) && form(pair[0]) == form(pair[1]),
                Node::AtMost(..) => true,
            };
            if is_test {
                offer(system, transition, node, &mut tests);
            }
        }
    }
    for _ in 0..FARTHEST {
        for transition in transitions.iter_mut().filter(|transition| !transition.body.contains(&transition.head)) {
            for test in tests[transition.head].clone() {
                let before = transition.after(&mut system.table, test);
                offer(system, transition, before, &mut tests);
            }
            let handed_on = handed_on(system, transition);
            for (copy, &premise) in (1..).zip(&transition.body) {
                for test in tests[premise].clone() {
                    let test = system.moved(test, 0, copy);
                    let after = system.renamed(test, |_, var| handed_on.get(&var).copied().unwrap_or(var));
                    offer(system, transition, after, &mut tests);
                }
            }
        }
    }
    tests
}

/// Keeps `test` if it is about one application of the rule.
fn offer(system: &mut System, transition: &Transition, test: Lit, tests: &mut [Vec<Lit>]) {
    let copies = named(&system.table, test).into_iter().map(|var| system.place(var).map(|(copy, _)| copy));
    let [Some(copy)] = Vec::from_iter(BTreeSet::from_iter(copies))[..] else { return };
    let own = &mut tests[copy.checked_sub(1).map_or(transition.head, |at| transition.body[at])];
    let test = Lit::new(system.moved(test, copy, 0).index());
    if own.len() < MOST_TESTS && !own.contains(&test) {
        own.push(test);
    }
}

/// For each variable of the body that an argument of the head equals, that argument.
fn handed_on(system: &mut System, transition: &mut Transition) -> FxHashMap<Var, Var> {
    let mut pairs = FxHashMap::default();
    for var in system.arguments(transition.head, 0) {
        if !system.table.variables[var].is_flag() {
            pairs.extend(transition.definitions.sum(&mut system.table, &var.into()).variable().map(|from| (from, var)));
        }
    }
    pairs
}
