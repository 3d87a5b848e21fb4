//! What is worth remembering of the counters: the sums that the targets test, each as far as it can still matter.
//!
//! For the target `n <= 200`, the values from 201 on are all the same as long as `n` only rises. If it can still fall by
//! 3, they are from 204 on. If it can fall without end, any threshold loses something, and the *reach* decides.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use sepcert_formats::Int;
use sepcert_formats::model::answer::Separator;
use sepcert_formats::model::automaton::Automaton;
use sepcert_formats::model::formulas::{Formulas, Variable};
use sepcert_formats::model::induction::{Gauge, Range};
use sepcert_formats::model::linear::{Sum, Terms, Var};
use sepcert_formats::model::nodes::{Lit, Node};

use super::flattened::CounterAutomaton;
use crate::limits::{Budget, Limit};
use crate::projection::{FreeParts, Projector};
use crate::queries::oracle::Oracle;

/// How many cubes of its projection a target with other variables than counters is asked for.
const MOST_CUBES: usize = 12;
/// After each transition has been looked at so often, a sum that still moves is taken to move without end.
const MOST_VISITS: usize = 20;

/// How finely the counters are observed.
#[derive(Clone, Debug, PartialEq)]
pub struct Precision {
    /// No threshold is farther from 0.
    pub reach: Int,
    /// A sum that a target compares is also observed modulo so many of its steps.
    pub modulus: Int,
    /// Whether the sums and differences of two compared sums are observed too.
    pub has_pairs: bool,
    /// The one sum that is observed, if not all.
    pub only: Option<Terms>,
}

/// The sums of counters that some formulas test.
#[derive(Clone, Default)]
pub struct Tests {
    /// For each sum that is compared, the values up to which and from which all comparisons agree.
    compared: BTreeMap<Terms, (Int, Int)>,
    /// For each sum that is divided, a common multiple of the divisors.
    divided: BTreeMap<Terms, Int>,
    /// Whether the formulas depend on anything else.
    pub is_partial: bool,
}

impl Tests {
    /// The tests of the targets, and what `separator` observes of the counters that are a vector.
    pub fn of(
        side: &CounterAutomaton,
        formulas: &Formulas,
        separator: &Separator,
        budget: &Budget,
    ) -> Result<Tests, Limit> {
        let mut tests = Tests::default();
        for (&var, seen) in separator.iter().filter(|(var, _)| side.counters.contains(var)) {
            tests.divided.extend((!seen.modulus.is_one()).then(|| (vec![(var, Int::ONE)], seen.modulus.clone())));
            tests.compared.extend(seen.thresholds.clone().map(|thresholds| (vec![(var, Int::ONE)], thresholds)));
        }
        for target in BTreeSet::from_iter(side.automaton.accept.values().copied()) {
            if !tests.add(formulas, target, &side.counters) {
                tests.is_partial = true;
                tests.add_projection(formulas.clone(), target, &side.counters, budget)?;
            }
        }
        Ok(tests)
    }

    pub fn sums(&self) -> impl Iterator<Item = &Terms> {
        self.compared.keys().chain(self.divided.keys())
    }

    /// Adds the atoms of `formula` that compare a sum of counters or its remainder. Says whether those are all.
    fn add(&mut self, formulas: &Formulas, formula: Lit, counters: &[Var]) -> bool {
        let is_plain = |terms: &Terms| terms.iter().all(|(var, _)| counters.contains(var));
        let mut is_complete = true;
        for node in formulas.support(&[formula]).nodes {
            let Node::AtMost(terms, bound) = &formulas.nodes[node] else { continue };
            if is_plain(terms) {
                let (bottom, top) = self.compared.entry(terms.clone()).or_insert((bound.clone(), bound + Int::ONE));
                *bottom = bound.clone().min(bottom.clone());
                *top = (bound + Int::ONE).max(top.clone());
                continue;
            }
            // An atom on remainders has nothing left once each quotient is replaced by its exact fraction.
            let mut rest = Sum::new(terms.clone(), Int::ZERO);
            for (var, _) in terms {
                if let Variable::Quotient(dividend, divisor) = &formulas.variables[*var]
                    && is_plain(&dividend.terms)
                {
                    let modulus = self.divided.entry(dividend.terms.clone()).or_insert(Int::ONE);
                    *modulus = modulus.lcm(divisor);
                    let factor = rest.terms.iter().find(|(own, _)| own == var).map(|(_, factor)| factor.clone());
                    let excess = dividend - &Sum::from(*var).scaled(divisor);
                    rest = &rest.scaled(divisor) + &excess.scaled(&factor.unwrap_or_default());
                }
            }
            is_complete &= rest.terms.is_empty();
        }
        is_complete
    }

    fn add_projection(
        &mut self,
        mut table: Formulas,
        target: Lit,
        counters: &[Var],
        budget: &Budget,
    ) -> Result<(), Limit> {
        let projector = Projector::new(&table, target, |var| !counters.contains(&var), FreeParts::Atoms);
        let mut oracle = Oracle::new(&table, target, budget);
        for _ in 0..MOST_CUBES {
            let Some(point) = oracle.point(&table)? else { break };
            let literals = projector.project(&mut table, &point).0.literals(&mut table);
            let cube = table.nodes.and(literals);
            self.add(&table, cube, counters);
            oracle.assert(&table, !cube);
        }
        Ok(())
    }

    pub fn scales(&self, automaton: &Automaton, precision: &Precision) -> Vec<Scale> {
        let mut compared = self.compared.clone();
        if precision.has_pairs {
            let sums =
                Vec::from_iter(self.compared.iter().map(|(terms, ends)| (Sum::new(terms.clone(), Int::ZERO), ends)));
            for (position, (one, (bottom, top))) in sums.iter().enumerate() {
                for (other, (low, high)) in &sums[..position] {
                    compared.entry((one + other).terms).or_insert((bottom + low, top + high));
                    compared.entry((one - other).terms).or_insert((bottom - high, top - low));
                }
            }
        }
        let mut divided = self.divided.clone();
        let mut scales = Vec::new();
        let is_wanted = |terms: &Terms| precision.only.as_ref().is_none_or(|only| only == terms);
        for (terms, ends) in compared.into_iter().filter(|(terms, _)| is_wanted(terms)) {
            let gauge = Gauge { terms, modulus: Int::ZERO };
            let changes = changes(&gauge, automaton);
            let modulus = &precision.modulus * period(automaton, &changes);
            if modulus > Int::ONE {
                let known = divided.entry(gauge.terms.clone()).or_insert(Int::ONE);
                *known = known.lcm(&modulus);
            }
            scales.push(Scale { windows: windows(automaton, &changes, &ends, &precision.reach), gauge, changes });
        }
        for (terms, modulus) in divided.into_iter().filter(|(terms, _)| is_wanted(terms)) {
            let gauge = Gauge { terms, modulus };
            scales.push(Scale { changes: changes(&gauge, automaton), gauge, windows: Vec::new() });
        }
        scales
    }
}

/// A gauge of one automaton.
pub struct Scale {
    pub gauge: Gauge,
    /// What each transition adds.
    changes: Vec<Int>,
    /// For each state, the lower and the upper threshold. A gauge with a modulus has none.
    windows: Vec<[Threshold; 2]>,
}

struct Threshold {
    value: Int,
    /// Whether the reach has kept it from where it would lose nothing.
    is_cut: bool,
}

impl Scale {
    /// The range after a transition to `state`, or at the start. Says too whether it is wider than it should be.
    pub fn next(&self, (low, high): &Range, transition: Option<usize>, state: usize) -> (Range, bool) {
        let moved =
            |end: &Option<Int>| end.as_ref().map(|end| transition.map_or(end.clone(), |at| end + &self.changes[at]));
        let (low, high) = (moved(low), moved(high));
        let Some([bottom, top]) = self.windows.get(state) else {
            let residue = low.map(|value| value.modulo(&self.gauge.modulus));
            return ((residue.clone(), residue), false);
        };
        match (&low, &high) {
            (_, Some(high)) if *high <= bottom.value => ((None, Some(bottom.value.clone())), bottom.is_cut),
            (Some(low), _) if *low >= top.value => ((Some(top.value.clone()), None), top.is_cut),
            (Some(low), None) if *low <= bottom.value => ((None, None), true),
            (None, Some(high)) if *high >= top.value => ((None, None), true),
            _ => ((low, high), false),
        }
    }
}

fn changes(gauge: &Gauge, automaton: &Automaton) -> Vec<Int> {
    automaton.transitions.iter().map(|transition| gauge.change(&transition.update)).collect()
}

/// The greatest number modulo which the state determines the sum.
fn period(automaton: &Automaton, changes: &[Int]) -> Int {
    let outgoing = automaton.outgoing();
    let mut values = vec![None; outgoing.len()];
    values[automaton.initial.index()] = Some(Int::ZERO);
    let mut open = vec![(automaton.initial.index(), Int::ZERO)];
    let mut period = Int::ZERO;
    while let Some((state, value)) = open.pop() {
        for &position in &outgoing[state] {
            let to = automaton.transitions[position].to.index();
            let next = &value + &changes[position];
            match &values[to] {
                Some(known) => period = period.gcd(&(next - known)),
                None => open.push((to, values[to].insert(next).clone())),
            }
        }
    }
    period
}

fn windows(automaton: &Automaton, changes: &[Int], (bottom, top): &(Int, Int), reach: &Int) -> Vec<[Threshold; 2]> {
    let threshold = |end: &Int, return_trip: Option<Int>| match return_trip.map(|trip| end + trip) {
        Some(value) if value <= *reach => Threshold { value, is_cut: false },
        _ => Threshold { value: reach.clone(), is_cut: true },
    };
    let rises = greatest_gains(automaton, changes);
    let falls = greatest_gains(automaton, &Vec::from_iter(changes.iter().map(|change| -change)));
    let window = |(rise, fall)| {
        let Threshold { value, is_cut } = threshold(&-bottom, rise);
        [Threshold { value: -value, is_cut }, threshold(top, fall)]
    };
    rises.into_iter().zip(falls).map(window).collect()
}

/// For each state, the most that a path from it adds, unless there is no limit to that (Bellman and Ford).
fn greatest_gains(automaton: &Automaton, changes: &[Int]) -> Vec<Option<Int>> {
    let mut incoming = vec![Vec::new(); automaton.states.len()];
    automaton.transitions.iter().enumerate().for_each(|(position, step)| incoming[step.to.index()].push(position));
    let mut gains = vec![Some(Int::ZERO); incoming.len()];
    let mut queue = VecDeque::from_iter((0..incoming.len()).rev());
    let mut is_queued = vec![true; incoming.len()];
    let mut visits_left = MOST_VISITS * (changes.len() + 8);
    while let Some(state) = queue.pop_front() {
        is_queued[state] = false;
        for &position in &incoming[state] {
            visits_left = visits_left.saturating_sub(1);
            let from = automaton.transitions[position].from.index();
            let gain = gains[state].as_ref().map(|gain| gain + &changes[position]);
            if gains[from].as_ref().is_some_and(|known| gain.as_ref().is_none_or(|gain| gain > known)) {
                gains[from] = gain.filter(|_| visits_left > 0);
                queue.extend((!is_queued[from]).then_some(from));
                is_queued[from] = true;
            }
        }
    }
    gains
}
