//! One condition on a long sum, in any of many equivalent spellings.

use std::fmt::{self, Debug, Formatter};

use proptest::collection::vec;
use proptest::prelude::*;

/// What the sum must satisfy.
#[derive(Clone, Copy, Debug)]
pub enum Goal {
    AtMost(i64),
    /// Its remainder by the first number is at most the second.
    Remainder(i64, i64),
}

/// The points of natural numbers whose weighted sum meets the goal, moved by `shift` and mirrored if `is_mirrored`.
#[derive(Clone)]
pub struct Spelling {
    pub weights: Vec<i64>,
    pub goal: Goal,
    pub shift: i64,
    pub is_mirrored: bool,
    /// Which way the bounds on the variables are written, the sum, its goal, and the conjunction of them all.
    pub styles: [usize; 4],
}

impl Spelling {
    /// The same condition in its plainest spelling, neither moved nor mirrored.
    pub fn plain(&self) -> Spelling {
        Spelling { shift: 0, is_mirrored: false, styles: [0; 4], ..self.clone() }
    }

    pub fn holds(&self, point: &[i64]) -> bool {
        let naturals =
            Vec::from_iter(point.iter().map(|x| if self.is_mirrored { self.shift - x } else { x - self.shift }));
        let sum = self.weights.iter().zip(&naturals).map(|(weight, natural)| weight * natural).sum::<i64>();
        naturals.iter().all(|natural| *natural >= 0)
            && match self.goal {
                Goal::AtMost(bound) => sum <= bound,
                Goal::Remainder(modulus, most) => sum % modulus <= most,
            }
    }

    fn names(&self) -> Vec<String> {
        (0..self.weights.len()).map(|index| format!("x{index}")).collect()
    }

    /// The terms that are natural numbers.
    fn naturals(&self) -> Vec<String> {
        let shift = self.shift;
        let natural = |x| if self.is_mirrored { format!("(({shift}) - {x})") } else { format!("({x} - ({shift}))") };
        self.names().into_iter().map(natural).collect()
    }

    fn bound(&self, term: &str) -> String {
        match self.styles[0] {
            0 => format!("{term} >= 0"),
            1 => format!("!(3*{term} < -2)"),
            2 => format!("({term} = 0 || {term} > 0)"),
            _ => format!("(exists n. n >= 0 && {term} = n)"),
        }
    }

    fn goal(&self, sum: &str) -> String {
        match (self.goal, self.styles[2]) {
            (Goal::AtMost(bound), 0) => format!("{sum} <= {bound}"),
            (Goal::AtMost(bound), 1) => format!("(exists s. s >= 0 && {sum} + s = {bound})"),
            (Goal::AtMost(bound), 2) => format!("({sum}) / {} < 1", bound + 1),
            (Goal::AtMost(bound), _) => format!("(if {sum} > {bound} then 1 else 0) = 0"),
            (Goal::Remainder(modulus, most), 0) => format!("({sum}) % {modulus} <= {most}"),
            (Goal::Remainder(modulus, most), 1) => format!("(exists k. 0 <= {sum} - {modulus}*k <= {most})"),
            (Goal::Remainder(modulus, most), 2) => format!("({sum} - {most} - 1) / {modulus} < ({sum}) / {modulus}"),
            (Goal::Remainder(modulus, most), _) => format!("(2*({sum})) % {} <= {}", 2 * modulus, 2 * most + 1),
        }
    }
}

impl Debug for Spelling {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let naturals = self.naturals();
        let summands =
            Vec::from_iter(self.weights.iter().zip(&naturals).map(|(weight, term)| format!("{weight}*{term}")));
        let (front, back) = summands.split_at(summands.len() / 2);
        let [front, back] = [front, back].map(|half| half.join(" + "));
        let goal = match (self.styles[1], self.goal) {
            (0, _) => self.goal(&format!("{front} + {back}")),
            (1, _) => format!("(exists t. t = {back} && {})", self.goal(&format!("t + {front}"))),
            (2, _) => format!("(forall t. t != {front} || {})", self.goal(&format!("t + {back}"))),
            (_, Goal::Remainder(modulus, _)) => self.goal(&format!("({front}) % {modulus} + {back}")),
            (_, Goal::AtMost(_)) => self.goal(&format!("{back} + {front} + 7 - 7")),
        };
        let parts = Vec::from_iter(naturals.iter().map(|term| self.bound(term)).chain([goal]));
        let holds = match self.styles[3] {
            0 | 1 => parts.join(" && "),
            2 => format!("!({})", Vec::from_iter(parts.iter().rev().map(|part| format!("!({part})"))).join(" || ")),
            _ => parts.into_iter().reduce(|all, part| format!("({all}) && {part}")).unwrap_or_default(),
        };
        write!(f, "Formula(over: Int, variables: {:?}, holds: {holds:?})", self.names())
    }
}

pub fn spelling() -> impl Strategy<Value = Spelling> {
    let remainder =
        (3..8_i64).prop_flat_map(|modulus| (0..modulus - 1).prop_map(move |most| Goal::Remainder(modulus, most)));
    let goal = prop_oneof![(10..30_i64).prop_map(Goal::AtMost), remainder];
    (vec(1..7_i64, 5..=7), goal, -5..6_i64, any::<bool>(), [0..4_usize, 0..4, 0..4, 0..4])
        .prop_map(|(weights, goal, shift, is_mirrored, styles)| Spelling { weights, goal, shift, is_mirrored, styles })
}
