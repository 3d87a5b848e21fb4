//! The theory solver: it turns true atoms into bounds, and finds the atoms that those bounds imply.
//!
//! Each linear form is a column of the simplex. The atoms on one column, such as `x + y <= 2` and `x + y <= 7`,
//! are kept sorted in its *ladder*, so a new bound finds the atoms that it decides by binary search.
//!
//! The simplex's bounds always imply every interval over the rationals. An atom that an interval implies
//! therefore never reaches the simplex, and its row can stay out of the tableau.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::linear::{Terms, Var};
use sepcert_formats::model::nodes::{Lit, Node, Nodes};

use super::assignment::Assignment;
use super::frequent_bounds::FrequentBounds;
use super::intervals::{Inference, Intervals};
use crate::integer::linear::derivations::{Combination, Derivations, Reason};
use crate::integer::linear::simplex::Simplex;
use crate::integer::linear::sparse::{Bound, Col, End, Ends, Sparse, approximate};
use crate::integer::log::{Lemma, Log};
use crate::integer::meter::{Exhausted, Meter};
use crate::integer::table::slot;

/// The node `col <= bound`.
struct Atom {
    col: Col,
    bound: Int,
}

/// Inequalities that add up to `0 <= -excess`.
pub struct Absurd {
    sum: Combination,
    excess: Int,
}

/// A point to retract to.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    simplex: usize,
    intervals: usize,
    frequent_bounds: usize,
    derivations: (usize, usize),
}

pub struct Theory {
    pub simplex: Simplex<Reason>,
    pub derivations: Derivations<Lit>,
    intervals: Intervals,
    frequent_bounds: FrequentBounds,
    /// The columns that are variables.
    pub variables: Vec<(Col, Var)>,
    columns: FxHashMap<Terms, Col>,
    /// By node.
    atoms: Vec<Option<Atom>>,
    /// By column: its atoms, by ascending bound.
    ladders: Vec<Vec<(Int, Lit)>>,
    /// Literals that follow, each from the inequality beside it.
    pub implied: VecDeque<(Lit, Reason)>,
    inferences: Vec<Inference>,
    /// Atoms that are new, and that the intervals may have decided before.
    unchecked: Vec<Lit>,
    /// The equations that are pinned. Lemmas hold only given these.
    pub equations: Vec<Ends<Lit>>,
}

impl Default for Theory {
    fn default() -> Theory {
        Theory {
            simplex: Simplex::new(0),
            derivations: Derivations::default(),
            intervals: Intervals::default(),
            frequent_bounds: FrequentBounds::default(),
            variables: Vec::new(),
            columns: FxHashMap::default(),
            atoms: Vec::new(),
            ladders: Vec::new(),
            implied: VecDeque::new(),
            inferences: Vec::new(),
            unchecked: Vec::new(),
            equations: Vec::new(),
        }
    }
}

impl Theory {
    /// Makes known the atom of the positive literal `lit`.
    pub fn declare(&mut self, lit: Lit, nodes: &Nodes) {
        let (Node::AtMost(terms, bound), None) = (&nodes[lit], slot(&mut self.atoms, lit.index())) else { return };
        let col = self.column(terms);
        let ladder = &mut self.ladders[col.index()];
        ladder.insert(ladder.partition_point(|rung| rung.0 < *bound), (bound.clone(), lit));
        self.unchecked.push(lit);
        *slot(&mut self.atoms, lit.index()) = Some(Atom { col, bound: bound.clone() });
    }

    pub fn has_variable(&self, var: Var) -> bool {
        self.columns.contains_key(&[(var, Int::ONE)][..])
    }

    fn column(&mut self, terms: &[(Var, Int)]) -> Col {
        if let Some(&col) = self.columns.get(terms) {
            return col;
        }
        let col = if let [(var, _)] = terms {
            self.variables.push((self.simplex.add_variable(), *var));
            self.variables[self.variables.len() - 1].0
        } else {
            let mut form: Sparse =
                terms.iter().map(|(var, value)| (self.column(&[(*var, Int::ONE)]), value.clone())).collect();
            form.sort_unstable_by_key(|entry| entry.0);
            self.simplex.add_form(&form)
        };
        self.intervals.declare(col, self.simplex.definition(col));
        self.ladders.push(Vec::new());
        self.columns.insert(terms.to_vec(), col);
        col
    }

    /// The bound that `lit` states, if it is a declared atom.
    #[inline]
    pub fn bound_of(&self, lit: Lit) -> Option<(Col, End, Int)> {
        let Atom { col, bound } = self.atoms.get(lit.index())?.as_ref()?;
        Some(if lit.is_negated() { (*col, End::Lower, bound + Int::ONE) } else { (*col, End::Upper, bound.clone()) })
    }

    pub fn interval_width(&self, col: Col) -> Option<Int> {
        self.intervals.of(col).width()
    }

    /// Whether the present values roughly satisfy `lit`, if it is an atom.
    pub fn holds_now(&self, lit: Lit) -> Option<bool> {
        let (col, end, value) = self.bound_of(lit)?;
        let excess = self.simplex.estimate(col) - approximate(&value);
        Some(if end == End::Upper { excess < 0.5 } else { excess > -0.5 })
    }

    /// Takes in a true literal; as a bound only if the formula has `relied_on` it. Fails if the bound
    /// passes another.
    pub fn assert(&mut self, lit: Lit, relied_on: bool, assignment: &Assignment) -> Result<(), Absurd> {
        let Some((col, end, value)) = self.bound_of(lit) else { return Ok(()) };
        match &self.intervals.of(col)[end] {
            Some(known) if known.value == value && self.derivations.label(known.reason).is_none() => {
                // The literal makes for shorter lemmas than the derivation that implied it.
                let (derived, reason) = (known.reason, self.derivations.given(lit));
                if self.simplex.bounds(col)[end].as_ref().is_some_and(|bound| bound.reason == derived) {
                    self.simplex.set_bound(col, end, value.clone(), reason);
                }
                self.intervals.set(col, end, Bound { value, reason });
                Ok(())
            }
            Some(known) if !end.beyond(&known.value, &value) => Ok(()),
            _ if !relied_on => Ok(()),
            _ => {
                let reason = self.derivations.given(lit);
                self.tighten(Inference { col, end, value, reason, rounded: true }, assignment)
            }
        }
    }

    fn tighten(&mut self, inference: Inference, assignment: &Assignment) -> Result<(), Absurd> {
        let Inference { col, end, value, reason, rounded } = inference;
        if let Some(other) = self.intervals.of(col).crossed_by(end, &value) {
            return Err(Absurd {
                sum: vec![(reason, Int::ONE), (other.reason, Int::ONE)],
                excess: (&value - &other.value).abs(),
            });
        }
        if rounded {
            self.simplex.set_bound(col, end, value.clone(), reason);
        }
        if self.simplex.definition(col).is_empty() || rounded {
            self.intervals.wake(col);
        }
        let before = self.intervals.set(col, end, Bound { value: value.clone(), reason });
        let decided = decided_between(&self.ladders[col.index()], end, &value, before.as_ref());
        self.implied.extend(decided.filter(|lit| assignment.is_open(*lit)).map(|lit| (lit, reason)));
        Ok(())
    }

    /// Leaves what follows from the latest bounds to the simplex.
    pub fn skip_intervals(&mut self) {
        self.intervals.skip_round();
    }

    /// Propagates intervals until they imply an atom, which should become the reason of what follows.
    /// Returns what is absurd, if it finds something.
    pub fn propagate(&mut self, assignment: &Assignment, meter: &mut Meter) -> Result<Option<Absurd>, Exhausted> {
        while let Some(atom) = self.unchecked.pop() {
            for lit in [atom, !atom].into_iter().filter(|lit| assignment.is_open(*lit)) {
                let (col, end, value) = self.bound_of(lit).expect("the atom is declared");
                let known = self.intervals.of(col)[end].as_ref().filter(|known| !end.beyond(&known.value, &value));
                self.implied.extend(known.map(|known| (lit, known.reason)));
            }
        }
        self.intervals.start_round();
        loop {
            let useful = |col: Col, end, value: &Int| {
                let mut decided = decided_between(&self.ladders[col.index()], end, value, None);
                decided.any(|lit| !assignment.is_true(lit))
            };
            let Some(work) = self.intervals.infer(&mut self.derivations, useful, &mut self.inferences) else {
                return Ok(None);
            };
            while let Some(inference) = self.inferences.pop() {
                if self.simplex.definition(inference.col).is_empty() {
                    self.frequent_bounds.note(&inference);
                }
                if let Err(absurd) = self.tighten(inference, assignment) {
                    self.inferences.clear();
                    return Ok(Some(absurd));
                }
            }
            meter.spend(work)?;
            if !self.implied.is_empty() {
                return Ok(None);
            }
        }
    }

    /// The lemma that `lit` follows from the literals behind `reason`.
    pub fn explain(&mut self, lit: Lit, reason: Reason, log: &mut Log) -> Lemma {
        let denial = self.derivations.given(!lit);
        let lemma = self.derivations.refute(vec![(reason, Int::ONE), (denial, Int::ONE)], log);
        self.frequent_bounds.count(&self.derivations.traversed);
        lemma
    }

    /// Runs the simplex. Returns what is absurd, if it finds no solution.
    pub fn check(&mut self, meter: &mut Meter) -> Result<Option<Absurd>, Exhausted> {
        let conflict = self.simplex.check(meter)?;
        Ok(conflict.map(|conflict| Absurd { sum: self.simplex.combination(&conflict), excess: conflict.excess }))
    }

    /// The lemma of a conflict, with the weakest true atoms that leave it one.
    pub fn refute(&mut self, absurd: Absurd, assignment: &Assignment, log: &mut Log) -> Lemma {
        let (atoms, ladders) = (&self.atoms, &self.ladders);
        let lemma = self.derivations.refute_weakly(absurd.sum, &absurd.excess, log, |lit, factor, spare| {
            let Some(Atom { col, bound }) = &atoms[lit.index()] else { return };
            let (ladder, reach) = (&ladders[col.index()], spare.div_floor(factor));
            let rung = |value: &Int| ladder.partition_point(|rung| rung.0 < *value);
            let weakest = if lit.is_negated() {
                ladder[rung(&(bound - reach))..rung(bound)].iter().find(|rung| assignment.is_true(!rung.1))
            } else {
                ladder[rung(bound)..rung(&(bound + reach + Int::ONE))].iter().rfind(|rung| assignment.is_true(rung.1))
            };
            if let Some((weaker, atom)) = weakest {
                *spare -= (weaker - bound).abs() * factor;
                *lit = atom.negated_if(lit.is_negated());
            }
        });
        self.frequent_bounds.count(&self.derivations.traversed);
        lemma
    }

    /// If the conjunct `lit` is the upper half of an equation of two conjuncts, pins its column.
    /// That must be at the root level, once the theory has taken in both.
    pub fn pin_equation(&mut self, lit: Lit, is_conjunct: impl Fn(Lit) -> bool) {
        let Some((col, End::Upper, value)) = self.bound_of(lit) else { return };
        let ladder = &self.ladders[col.index()];
        let below = ladder[..ladder.partition_point(|rung| rung.0 < value)].last();
        if let Some(&(_, atom)) = below.filter(|rung| &rung.0 + Int::ONE == value && is_conjunct(!rung.1)) {
            // A half that the intervals implied has not reached the simplex.
            let halves = Ends([!atom, lit]);
            End::BOTH
                .into_iter()
                .for_each(|end| self.simplex.set_bound(col, end, value.clone(), self.derivations.given(halves[end])));
            self.simplex.pin(col);
            self.equations.push(halves);
        }
    }

    /// A bound that has earned an atom of its own.
    pub fn earned_atom(&mut self, nodes: &mut Nodes) -> Option<Lit> {
        let (col, bound) = self.frequent_bounds.earned.pop()?;
        let (_, var) = self.variables[self.variables.partition_point(|variable| variable.0 < col)];
        Some(nodes.at_most(vec![(var, Int::ONE)], bound))
    }

    pub fn mark(&self) -> Mark {
        Mark {
            simplex: self.simplex.mark(),
            intervals: self.intervals.mark(),
            frequent_bounds: self.frequent_bounds.mark(),
            derivations: self.derivations.mark(),
        }
    }

    pub fn retract(&mut self, mark: Mark) {
        self.simplex.retract(mark.simplex);
        self.intervals.retract(mark.intervals);
        self.derivations.retract(mark.derivations);
        self.frequent_bounds.retract(mark.frequent_bounds);
        self.implied.clear();
    }
}

/// The literals of a ladder that `value` at `end` implies and the bound `before` did not.
fn decided_between(ladder: &[(Int, Lit)], end: End, value: &Int, before: Option<&Int>) -> impl Iterator<Item = Lit> {
    let rung = |value: &Int| ladder.partition_point(|rung| rung.0 < *value);
    let range = match end {
        End::Upper => rung(value)..before.map_or(ladder.len(), rung),
        End::Lower => before.map_or(0, rung)..rung(value),
    };
    ladder[range].iter().map(move |rung| rung.1.negated_if(end == End::Lower))
}
