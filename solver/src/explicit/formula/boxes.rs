//! Boxes, which are conjunctions of bounds on single variables and on their remainders.
//!
//! `0 <= x <= 9 and y % 2 = 1` is a box with three *faces*.

use std::collections::BTreeMap;

use sepcert_formats::Int;
use sepcert_formats::model::answer::{Observation, Separator};
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::{Lit, Node};

use super::structure::{is_flag_literal, is_natural, is_shared_flag};
use crate::queries::oracle::Point;

/// One conjunct of a box.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Face {
    AtLeast(Var, Int),
    AtMost(Var, Int),
    /// The remainder lies between `low` and `high`, inclusive.
    Residue {
        var: Var,
        modulus: Int,
        low: Int,
        high: Int,
    },
    /// Any other conjunct, such as a Boolean or a formula on parameters.
    Condition(Lit),
}

impl Face {
    /// The face that says the same as `literal`.
    pub fn of(table: &Formulas, literal: Lit) -> Face {
        let Node::AtMost(terms, bound) = &table.nodes[literal] else { return Face::Condition(literal) };
        match terms[..] {
            [(var, _)] if table.variables[var].is_shared() && !table.variables[var].is_flag() => {
                if literal.is_negated() {
                    Face::AtLeast(var, bound + Int::ONE)
                } else {
                    Face::AtMost(var, bound.clone())
                }
            }
            _ => Face::Condition(literal),
        }
    }

    pub fn congruence(var: Var, value: &Int, modulus: Int) -> Face {
        let residue = value.modulo(&modulus);
        Face::Residue { var, modulus, low: residue.clone(), high: residue }
    }

    pub fn var(&self) -> Option<Var> {
        match self {
            Face::AtLeast(var, _) | Face::AtMost(var, _) | Face::Residue { var, .. } => Some(*var),
            Face::Condition(_) => None,
        }
    }

    /// Whether `point` is on the inside. A condition counts as true.
    pub fn admits(&self, point: &Point) -> bool {
        match self {
            Face::AtLeast(var, low) => point.value(*var) >= low,
            Face::AtMost(var, high) => point.value(*var) <= high,
            Face::Residue { var, modulus, low, high } => (low..=high).contains(&&point.value(*var).modulo(modulus)),
            Face::Condition(_) => true,
        }
    }

    pub fn formula(&self, table: &mut Formulas) -> Lit {
        let constant = |value: &Int| Sum::from(value.clone());
        match self {
            Face::AtLeast(var, low) => table.nodes.le(&constant(low), &Sum::from(*var)),
            Face::AtMost(var, high) => table.nodes.le(&Sum::from(*var), &constant(high)),
            Face::Residue { var, modulus, low, high } => {
                let remainder = table.remainder(&Sum::from(*var), modulus);
                let mut ends = Vec::new();
                // A single residue keeps both ends, and so reads as an equation.
                if low == high || low.is_positive() {
                    ends.push(table.nodes.le(&constant(low), &remainder));
                }
                if low == high || high + Int::ONE < *modulus {
                    ends.push(table.nodes.le(&remainder, &constant(high)));
                }
                table.nodes.and(ends)
            }
            Face::Condition(lit) => *lit,
        }
    }
}

/// The box of the points that are alike to `point` in `vars`, and have its Booleans.
pub fn class(table: &mut Formulas, vars: &[Var], point: impl Fn(Var) -> Int, separator: &Separator) -> Vec<Face> {
    let mut faces = Vec::new();
    for &var in vars {
        let value = point(var);
        if is_shared_flag(table, var) {
            faces.push(Face::Condition(table.nodes.flag(var).negated_if(!value.is_positive())));
        }
        let Some(Observation { modulus, thresholds }) = separator.get(&var) else { continue };
        if !modulus.is_one() {
            faces.push(Face::congruence(var, &value, modulus.clone()));
        }
        let Some((low, high)) = thresholds else { continue };
        let clamped = (&value).clamp(low, high);
        if clamped > low && (clamped.is_positive() || !is_natural(table, var)) {
            faces.push(Face::AtLeast(var, clamped.clone()));
        }
        if clamped < high {
            faces.push(Face::AtMost(var, clamped.clone()));
        }
    }
    faces
}

/// The box as its Booleans, then one conjunct for each integer variable, and then its other conditions.
pub fn factors(table: &mut Formulas, faces: &[Face]) -> Vec<Lit> {
    let mut by_variable = BTreeMap::<Var, Vec<Lit>>::new();
    let mut conditions = Vec::new();
    for face in faces {
        let lits = face.var().map_or(&mut conditions, |var| by_variable.entry(var).or_default());
        lits.push(face.formula(table));
        // Over N, `x = 0` reads better than `x <= 0`.
        if let Face::AtMost(var, high) = face
            && high.is_zero()
            && is_natural(table, *var)
        {
            lits.push(Face::AtLeast(*var, Int::ZERO).formula(table));
        }
    }
    let (mut flags, conditions): (Vec<Lit>, Vec<Lit>) =
        conditions.iter().partition(|&&lit| is_flag_literal(table, lit));
    flags.sort_unstable_by_key(|flag| flag.index());
    flags.into_iter().chain(by_variable.into_values().map(|lits| table.nodes.and(lits))).chain(conditions).collect()
}

pub fn conjunction(table: &mut Formulas, faces: &[Face]) -> Lit {
    let factors = factors(table, faces);
    table.nodes.and(factors)
}

/// The union of boxes, given by their [`factors`], as a decision diagram: boxes that begin alike
/// share their beginning, and the table shares equal remainders.
pub fn union(table: &mut Formulas, mut boxes: Vec<Vec<Lit>>) -> Lit {
    boxes.sort_unstable();
    boxes.dedup();
    // `path` is the latest box. `cases` holds the finished branches at the root and after each of its factors.
    let mut cases = vec![Vec::new()];
    let mut path = Vec::new();
    for next in boxes.iter().map(Some).chain([None]) {
        let common = next.map_or(0, |next| path.iter().zip(next).take_while(|(old, new)| old == new).count());
        for factor in path.split_off(common).into_iter().rev() {
            let rest = branches(table, cases.pop().expect("each factor has its cases"));
            cases.last_mut().expect("the first cases stay").push((factor, rest));
        }
        if let Some(next) = next {
            path.clone_from(next);
            cases.resize(path.len() + 1, Vec::new());
            cases[path.len()].push((Lit::TRUE, Lit::TRUE));
        }
    }
    branches(table, cases.swap_remove(0))
}

/// The disjunction of branches, each of which is a factor and what follows it.
fn branches(table: &mut Formulas, branches: Vec<(Lit, Lit)>) -> Lit {
    let disjuncts = branches.into_iter().map(|(factor, rest)| table.nodes.and(vec![factor, rest])).collect();
    table.nodes.or(disjuncts)
}
