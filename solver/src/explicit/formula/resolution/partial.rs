//! The partial interpolant of each step of a proof, at one cut.
//!
//! | Step | Its partial interpolant |
//! |---|---|
//! | a clause of a part below the cut | the disjunction of its literals whose owners are above |
//! | a clause of a part above | `true` |
//! | `farkas` | the sum of the inequalities whose owners are below |
//! | a resolution on a literal whose owner is below, or above | the disjunction, or the conjunction, of the two premises' |

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::linear::content;
use sepcert_formats::model::nodes::{Lit, Node, Nodes};
use sepcert_formats::model::proof::{Step, StepId};

use super::owners::Owners;
use crate::integer::linear::derivations::denied_sum;
use crate::limits::{Budget, Limit};
use crate::queries::slicing::conjuncts;

/// A gate of a partial interpolant. It joins what the hints from `first` to `last` bring in, and the gate after those.
pub struct Run {
    pub gate: Lit,
    pub first: usize,
    pub last: usize,
}

pub struct Partials {
    /// By step.
    pub formulas: Vec<Lit>,
    /// By step: the gates that it has added to the formulas of its hints.
    pub runs: Vec<Vec<Run>>,
    /// For a `farkas` step: the number that its sum was divided by.
    pub divisors: FxHashMap<usize, Int>,
    /// The last formula with its outermost gates merged into one. A solver that takes an assertion apart into its
    /// conjuncts could otherwise follow exponentially many paths through them.
    pub interpolant: Lit,
    /// The gates that were merged, ascending.
    pub merged: Vec<Lit>,
}

impl Partials {
    /// `is_below` tells for each part whether it is below the cut.
    pub fn new(
        steps: &[Step],
        owners: &Owners,
        is_below: &[bool],
        nodes: &mut Nodes,
        budget: &Budget,
    ) -> Result<Partials, Limit> {
        let mut partials = Partials {
            formulas: Vec::new(),
            runs: Vec::new(),
            divisors: FxHashMap::default(),
            interpolant: Lit::TRUE,
            merged: Vec::new(),
        };
        for (position, step) in steps.iter().enumerate() {
            budget.check()?;
            let mut runs = Vec::new();
            let formula = match step {
                Step::Resolve(_, hints) => {
                    let is_or = Vec::from_iter(owners.pivots[position].iter().map(|&owner| is_below[owner]));
                    partials.resolvent(hints, &is_or, &mut runs, nodes)
                }
                Step::Farkas(clause, multipliers) => {
                    let terms = clause.iter().copied().zip(multipliers.iter().cloned());
                    let (clause, multipliers): (Vec<_>, Vec<_>) =
                        terms.filter(|(lit, _)| is_below[owners.of(*lit)]).unzip();
                    let (terms, bound) = denied_sum(&clause, &multipliers, nodes);
                    partials.divisors.extend((!terms.is_empty()).then(|| (position, content(&terms))));
                    nodes.at_most(terms, bound)
                }
                _ if owners.origins[position].is_some_and(|origin| is_below[origin]) => {
                    let above = step.clause().iter().copied().filter(|lit| !is_below[owners.of(*lit)]);
                    join(true, above.collect(), (0, 0), &mut runs, nodes)
                }
                _ => Lit::TRUE,
            };
            partials.formulas.push(formula);
            partials.runs.push(runs);
        }
        partials.merge_outermost(nodes);
        Ok(partials)
    }

    fn merge_outermost(&mut self, nodes: &mut Nodes) {
        let last = self.formulas[self.formulas.len() - 1];
        let below = conjuncts(nodes, Lit::new(last.index())).into_iter().map(|(lit, _)| lit);
        let leaves;
        (self.merged, leaves) = below.partition(|&lit| !lit.is_negated() && matches!(nodes[lit], Node::And(_)));
        self.merged.sort_unstable();
        self.interpolant = nodes.and(leaves).negated_if(last.is_negated());
    }

    /// Resolves the conflicting hint with those before it, from the last to the first. Neighbours that are joined in the
    /// same way share one gate, and a hint whose formula would change nothing does not part them.
    fn resolvent(&self, hints: &[StepId], is_or: &[bool], runs: &mut Vec<Run>, nodes: &mut Nodes) -> Lit {
        let formula = |position: usize| self.formulas[hints[position].index()];
        let matters = |position: &usize| formula(*position) != Lit::TRUE.negated_if(is_or[*position]);
        let positions = Vec::from_iter((0..is_or.len()).filter(matters));
        positions.chunk_by(|a, b| is_or[*a] == is_or[*b]).rfold(formula(is_or.len()), |rest, run| {
            let operands = run.iter().map(|&position| formula(position)).chain([rest]).collect();
            join(is_or[run[0]], operands, (run[0], run[run.len() - 1]), runs, nodes)
        })
    }
}

/// The disjunction or conjunction of `operands`. It is added to `runs` if it takes a gate.
fn join(is_or: bool, operands: Vec<Lit>, (first, last): (usize, usize), runs: &mut Vec<Run>, nodes: &mut Nodes) -> Lit {
    let gate = if is_or { nodes.or(operands.clone()) } else { nodes.and(operands.clone()) };
    if gate.index() != Lit::TRUE.index() && !operands.contains(&gate) {
        runs.push(Run { gate, first, last });
    }
    gate
}
