//! Counter machines over the letters `a` and `b`, and their simulation.

use std::collections::BTreeSet;
use std::fmt;

use proptest::collection::vec;
use proptest::prelude::*;

use super::joined;

/// A formula on the counters `c` and `d`: its text, and its meaning.
type Formula = (&'static str, fn([i64; 2]) -> bool);

const GUARDS: [Formula; 12] = [
    ("true", |_| true),
    ("true", |_| true),
    ("true", |_| true),
    ("c = 0", |[c, _]| c == 0),
    ("c > 0", |[c, _]| c > 0),
    ("c < 2", |[c, _]| c < 2),
    ("c >= 2", |[c, _]| c >= 2),
    ("c != 1", |[c, _]| c != 1),
    ("2*c <= 5", |[c, _]| 2 * c <= 5),
    ("1 <= c <= 3", |[c, _]| (1..=3).contains(&c)),
    ("c = 0 || d > 0", |[c, d]| c == 0 || d > 0),
    ("d < 2 && c > 0", |[c, d]| d < 2 && c > 0),
];

const TARGETS: [Formula; 4] = [
    ("true", |_| true),
    ("c = 0", |[c, _]| c == 0),
    ("c >= d", |[c, d]| c >= d),
    ("exists k. c = 2*k", |[c, _]| c % 2 == 0),
];

/// Without a bound on reversals, each guard also asks both counters to be below this.
const CEILING: i64 = 4;

#[derive(Clone, Debug)]
struct Rule {
    from: usize,
    letter: char,
    guard: usize,
    update: [i64; 2],
    to: usize,
}

/// A machine with two states, each of which accepts under the target at its position.
#[derive(Clone)]
pub struct Machine {
    reversals: Option<u64>,
    rules: Vec<Rule>,
    targets: [usize; 2],
}

impl Machine {
    pub fn accepts(&self, word: &str) -> bool {
        // A state, the counters, and how often each has turned. It rises while that is even.
        let mut current = BTreeSet::from([(0, [0_i64; 2], [0_u64; 2])]);
        for letter in word.chars() {
            let steps = current.iter().flat_map(|&now| self.rules.iter().map(move |rule| (now, rule)));
            let step = |((state, values, turns), rule): ((usize, [i64; 2], [u64; 2]), &Rule)| {
                let next = [0, 1].map(|at| values[at] + rule.update[at]);
                let turned = |at: usize| rule.update[at] != 0 && (rule.update[at] > 0) == (turns[at] % 2 == 1);
                let turns = [0, 1].map(|at| turns[at] + u64::from(turned(at)));
                let is_within = match self.reversals {
                    Some(most) => turns.iter().all(|&own| own <= most),
                    None => values.iter().all(|&value| value < CEILING),
                };
                let is_enabled = (rule.from, rule.letter) == (state, letter) && GUARDS[rule.guard].1(values);
                (is_enabled && is_within && next.iter().all(|&value| value >= 0)).then_some((rule.to, next, turns))
            };
            current = steps.filter_map(step).collect();
        }
        current.into_iter().any(|(state, values, _)| TARGETS[self.targets[state]].1(values))
    }
}

impl fmt::Debug for Machine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (reversals, ceiling) = match self.reversals {
            Some(most) => (format!("reversals: {most}, "), String::new()),
            None => (String::new(), format!(" && c < {CEILING} && d < {CEILING}")),
        };
        let rule = |Rule { from, letter, guard, update, to }: &Rule| {
            format!(r#"("s{from}", "{letter}", "({}){ceiling}", {update:?}, "s{to}")"#, GUARDS[*guard].0)
        };
        let transitions = joined(self.rules.iter().map(rule), ", ");
        let [first, second] = self.targets.map(|target| TARGETS[target].0);
        write!(f, r#"Counters(counters: ["c", "d"], {reversals}initial: "s0", transitions: [{transitions}], "#)?;
        write!(f, r#"accept: {{"s0": "{first}", "s1": "{second}"}})"#)
    }
}

pub fn machine() -> impl Strategy<Value = Machine> {
    let update = (prop_oneof![Just(1), Just(-1), -2..=2_i64], prop_oneof![Just(0), -1..=1_i64]);
    let rule = (0..2_usize, prop_oneof![Just('a'), Just('b')], 0..GUARDS.len(), update, 0..2_usize)
        .prop_map(|(from, letter, guard, update, to)| Rule { from, letter, guard, update: update.into(), to });
    let reversals = proptest::option::weighted(0.8, 0..3_u64);
    (reversals, vec(rule, 3..8), [0..TARGETS.len(), 0..TARGETS.len()]).prop_map(|(reversals, rules, targets)| Machine {
        reversals,
        rules,
        targets,
    })
}
