//! The least set of points that has some given ones and is described by equations and congruences (Granger, 1991).

use sepcert_formats::Int;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::{Sum, Var, content};
use sepcert_formats::model::nodes::Lit;

use crate::queries::oracle::Point;

/// The points at which each equation is 0, and each sum of a congruence is a multiple of its modulus.
pub struct Lattice {
    equations: Vec<Sum>,
    congruences: Vec<(Sum, Int)>,
}

impl Lattice {
    /// The values of `vars` at `point`, and no others.
    pub fn at(point: &Point, vars: &[Var]) -> Lattice {
        let equation = |&var: &Var| Sum::new(vec![(var, Int::ONE)], -point.value(var));
        Lattice { equations: vars.iter().map(equation).collect(), congruences: Vec::new() }
    }

    pub fn join(&mut self, point: &Point) {
        let violated = self.equations.iter().enumerate().filter(|(_, sum)| !point.sum(sum).is_zero());
        match violated.min_by_key(|(_, sum)| (point.sum(sum).abs(), sum.terms.len())) {
            Some((position, _)) => self.give_up(position, point),
            None => self.coarsen(point),
        }
        self.congruences = std::mem::take(&mut self.congruences).into_iter().filter_map(reduced).collect();
    }

    /// Turns a violated equation into a congruence, after cancelling with it what `point` adds to the other rows.
    fn give_up(&mut self, position: usize, point: &Point) {
        let pivot = self.equations.remove(position);
        let gap = point.sum(&pivot);
        let cancel = |sum: &mut Sum| {
            let own = point.sum(sum);
            let common = own.gcd(&gap);
            let factor = gap.div_floor(&common);
            *sum = &sum.scaled(&factor) - &pivot.scaled(&own.div_floor(&common));
            factor.abs()
        };
        for sum in &mut self.equations {
            cancel(sum);
            *sum = divided(sum, &content(&sum.terms));
        }
        for (sum, modulus) in &mut self.congruences {
            if !point.sum(sum).modulo(modulus).is_zero() {
                *modulus = &*modulus * cancel(sum);
            }
        }
        self.congruences.push((pivot, gap.abs()));
    }

    /// Combines the violated congruences by Euclid's algorithm until only one is, and lowers its modulus.
    fn coarsen(&mut self, point: &Point) {
        let holds = |(sum, modulus): &(Sum, Int)| point.sum(sum).modulo(modulus).is_zero();
        let (kept, violated): (Vec<_>, Vec<_>) = std::mem::take(&mut self.congruences).into_iter().partition(holds);
        self.congruences = kept;
        let common = violated.iter().fold(Int::ONE, |common, (_, modulus)| common.lcm(modulus));
        let residue = |sum: &Sum| point.sum(sum).modulo(&common);
        let mut pivot = Sum::default();
        for (sum, modulus) in violated {
            let mut other = sum.scaled(&common.div_floor(&modulus));
            while !residue(&other).is_zero() {
                let rest = &pivot - &other.scaled(&residue(&pivot).div_floor(&residue(&other)));
                pivot = std::mem::replace(&mut other, rest);
            }
            self.congruences.push((other, common.clone()));
        }
        let modulus = residue(&pivot).gcd(&common);
        self.congruences.push((pivot, modulus));
    }

    pub fn conjuncts(&self, table: &mut Formulas) -> Vec<Lit> {
        let mut conjuncts = Vec::from_iter(self.equations.iter().map(|sum| table.nodes.equal(sum, &Sum::default())));
        for (sum, modulus) in &self.congruences {
            let remainder = table.remainder(&Sum::new(sum.terms.clone(), Int::ZERO), modulus);
            conjuncts.push(table.nodes.equal(&remainder, &(-&sum.constant).modulo(modulus).into()));
        }
        conjuncts
    }
}

fn divided(sum: &Sum, divisor: &Int) -> Sum {
    let terms = sum.terms.iter().map(|(var, factor)| (*var, factor.div_floor(divisor)));
    Sum::new(terms.collect(), sum.constant.div_floor(divisor))
}

/// The same congruence with the smallest numbers, unless it says nothing.
fn reduced((sum, modulus): (Sum, Int)) -> Option<(Sum, Int)> {
    let common = content(&sum.terms).gcd(&modulus);
    let modulus = modulus.div_floor(&common);
    let Sum { terms, constant } = divided(&sum, &common);
    let sign = Int::from(terms.first()?.1.signum());
    let least = |factor: Int| {
        let residue = (factor * &sign).modulo(&modulus);
        if &residue + &residue > modulus { residue - &modulus } else { residue }
    };
    let sum = Sum::new(terms.into_iter().map(|(var, factor)| (var, least(factor))).collect(), least(constant));
    (!sum.terms.is_empty()).then_some((sum, modulus))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::queries::evaluation::point_of;

    const VARS: [Var; 2] = [Var(0), Var(1)];

    fn has(lattice: &Lattice, [x, y]: [i64; 2]) -> bool {
        let point = point_of(&VARS, &[x.into(), y.into()]);
        lattice.equations.iter().all(|sum| point.sum(sum).is_zero())
            && lattice.congruences.iter().all(|(sum, modulus)| point.sum(sum).modulo(modulus).is_zero())
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        /// The points near the origin that sums of the given vectors reach are those of the lattice.
        #[test]
        fn a_lattice_has_exactly_the_sums_of_its_vectors(vectors in prop::collection::vec([-4..=4_i64, -4..=4_i64], 0..4)) {
            let mut lattice = Lattice::at(&Point::default(), &VARS);
            vectors.iter().for_each(|&[x, y]| lattice.join(&point_of(&VARS, &[x.into(), y.into()])));
            let mut reached = std::collections::HashSet::from([[0, 0]]);
            let mut open = vec![[0_i64, 0]];
            while let Some([x, y]) = open.pop() {
                let around = vectors.iter().flat_map(|[a, b]| [[x + a, y + b], [x - a, y - b]]);
                open.extend(around.filter(|next| next.iter().all(|at| at.abs() <= 20) && reached.insert(*next)));
            }
            for point in (-6..=6).flat_map(|x| (-6..=6).map(move |y| [x, y])) {
                prop_assert_eq!(has(&lattice, point), reached.contains(&point), "at {:?}", point);
            }
        }
    }
}
