//! Guesses from rows of lemmas that differ only in their constants (Krishnan, Chen, Shoham and Gurfinkel, CAV 2020).
//!
//! A search that blocks `x >= 1 && y <= 0`, then `x >= 2 && y <= 1`, and so on, never ends. The constants lie on a line,
//! and the cube `x - y >= 1` covers all of it. Where they only widen the cube, the guess is that they do not matter.
//! A guess becomes an obligation like any other, but nothing follows if it is reached.

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::{Sum, Terms};
use sepcert_formats::model::nodes::Lit;

use super::lemmas::Cube;
use crate::invariants::rewriting::excess;

/// A predicate, the forms of a cube's inequalities, and its other literals.
type Pattern = (usize, Vec<Terms>, Vec<Lit>);

#[derive(Default)]
pub struct Guidance {
    /// For each pattern, the different constants that it has had.
    rows: FxHashMap<Pattern, Vec<Vec<Int>>>,
}

impl Guidance {
    /// Takes note of the cube of a new lemma, which has blocked `obligation`. Returns a cube that is worth a try.
    pub fn guess(&mut self, table: &mut Formulas, predicate: usize, cube: &[Lit], obligation: &[Lit]) -> Option<Cube> {
        let mut sums = Vec::from_iter(cube.iter().filter_map(|&lit| excess(table, lit)));
        sums.sort_by(|one, other| one.terms.cmp(&other.terms));
        let mut others = Vec::from_iter(cube.iter().copied().filter(|&lit| excess(table, lit).is_none()));
        others.sort_unstable();
        let (forms, constants): (Vec<Terms>, Vec<Int>) =
            sums.iter().map(|sum| (sum.terms.clone(), sum.constant.clone())).unzip();
        let row = self.rows.entry((predicate, forms, others.clone())).or_default();
        if row.contains(&constants) {
            return None;
        }
        row.push(constants);
        // A guess that has failed is repeated ever more rarely.
        let [.., older, last] = &row[..] else { return None };
        if row.len() < 3 || !(row.len() - 2).is_power_of_two() {
            return None;
        }
        let slopes = Vec::from_iter(last.iter().zip(older).map(|(last, older)| last - older));
        let lines = || sums.iter().zip(&slopes);
        let mut guess = Vec::new();
        for (rising, up) in lines().filter(|(_, slope)| slope.is_positive()) {
            for (falling, down) in lines().filter(|(_, slope)| slope.is_negative()) {
                guess.push(table.nodes.le(&(&rising.scaled(&-down) + &falling.scaled(up)), &Sum::default()));
            }
        }
        guess.retain(|lit| *lit != Lit::TRUE);
        if guess.is_empty() {
            let varies = |sum: Sum| lines().any(|(own, slope)| own.terms == sum.terms && !slope.is_zero());
            let rest =
                Vec::from_iter(obligation.iter().copied().filter(|&lit| !excess(table, lit).is_some_and(varies)));
            return (!rest.is_empty() && rest.len() < obligation.len()).then_some(rest);
        }
        guess.extend(others);
        for (position, sum) in sums.iter().enumerate() {
            let loosest = row.iter().map(|constants| &constants[position]).min()?;
            guess.push(table.nodes.at_most(sum.terms.clone(), -loosest));
        }
        Some(guess)
    }
}
