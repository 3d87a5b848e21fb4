//! The guard of a counter machine, as disjoint boxes of counter values.

use foldhash::HashMap;

use crate::model::formulas::Formulas;
use crate::model::int::Int;
use crate::model::linear::Var;
use crate::model::nodes::{Lit, Node};
use crate::read::builder::{Builder, Flaw};

/// The least and the greatest value of a counter, if it has one.
pub(super) type Range = (Int, Option<Int>);

/// A formula in which each atom compares one counter with a constant.
pub(super) struct Guard {
    formula: Lit,
    /// Its nodes, ascending.
    nodes: Vec<Lit>,
    /// For each counter, the values at which an atom may change, ascending from 0.
    starts: Vec<Vec<Int>>,
}

impl Guard {
    /// The guard `formula` on the `counters`, unless an atom is of another kind.
    pub fn new(formulas: &Formulas, formula: Lit, counters: &[Var]) -> Option<Guard> {
        let nodes = formulas.support(&[formula]).nodes;
        let mut starts = vec![vec![Int::ZERO]; counters.len()];
        for &node in &nodes {
            let Node::AtMost(terms, bound) = &formulas.nodes[node] else { continue };
            let [(var, coefficient)] = &terms[..] else { return None };
            // The first coefficient of an atom is positive.
            let start = bound.div_floor(coefficient) + Int::ONE;
            starts[counters.iter().position(|counter| counter == var)?].extend(start.is_positive().then_some(start));
        }
        for own in &mut starts {
            own.sort();
            own.dedup();
        }
        Some(Guard { formula, nodes, starts })
    }

    /// Whether the guard holds where the `counters` have these `values`.
    pub fn holds(&self, builder: &mut Builder, counters: &[Var], values: &[Int]) -> Result<bool, Flaw> {
        builder.spend(self.nodes.len() as u64)?;
        let mut truth = HashMap::<usize, bool>::default();
        for &node in &self.nodes {
            let own = match &builder.formulas.nodes[node] {
                Node::And(children) => children.iter().all(|child| truth[&child.index()] != child.is_negated()),
                Node::AtMost(terms, bound) => {
                    let value = counters.iter().zip(values).find(|(counter, _)| **counter == terms[0].0);
                    value.is_some_and(|(_, value)| &terms[0].1 * value <= *bound)
                }
            };
            truth.insert(node.index(), own);
        }
        Ok(truth[&self.formula.index()] != self.formula.is_negated())
    }

    /// The boxes in which the guard holds, each with a range for every counter.
    pub fn boxes(&self, builder: &mut Builder, counters: &[Var]) -> Result<Vec<Vec<Range>>, Flaw> {
        let mentioned = Vec::from_iter((0..counters.len()).filter(|&counter| self.starts[counter].len() > 1));
        self.boxes_over(builder, counters, &mentioned, &mut vec![Int::ZERO; counters.len()])
    }

    /// The boxes over the `open` counters, given the `values` of the others. Neighbours with the same rest are joined.
    fn boxes_over(
        &self,
        builder: &mut Builder,
        counters: &[Var],
        open: &[usize],
        values: &mut [Int],
    ) -> Result<Vec<Vec<Range>>, Flaw> {
        let Some((&counter, later)) = open.split_first() else {
            builder.spend(counters.len() as u64)?;
            let whole = vec![(Int::ZERO, None); counters.len()];
            return Ok(Vec::from_iter(self.holds(builder, counters, values)?.then_some(whole)));
        };
        if later.len() >= 64 {
            return Err(Flaw::Exhausted);
        }
        let mut slices: Vec<(&Int, Vec<Vec<Range>>)> = Vec::new();
        for start in &self.starts[counter] {
            values[counter] = start.clone();
            let rest = self.boxes_over(builder, counters, later, values)?;
            if slices.last().is_none_or(|(_, previous)| *previous != rest) {
                slices.push((start, rest));
            }
        }
        let ends = Vec::from_iter(slices.iter().skip(1).map(|(next, _)| Some(*next - Int::ONE)).chain([None]));
        let mut boxes = Vec::new();
        for ((start, rest), end) in slices.into_iter().zip(ends) {
            for mut ranges in rest {
                ranges[counter] = (start.clone(), end.clone());
                boxes.push(ranges);
            }
        }
        Ok(boxes)
    }
}
