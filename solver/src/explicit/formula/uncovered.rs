//! Finds the points of a set that no box covers yet.
//!
//! A search slows with every box that it must avoid. So space is cut into cells, each of which few
//! boxes reach into, and the cells are covered one after the other.

use std::rc::Rc;

use sepcert_formats::Int;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::nodes::Lit;

use super::boxes::Face;
use crate::limits::{Budget, Limit};
use crate::queries::oracle::{Oracle, Region, Reply};

/// How many boxes a cell takes before it is cut.
const CELL_BOXES: usize = 32;
/// The faces of this many boxes are tried as cuts.
const CANDIDATES: usize = 16;

pub struct Uncovered<'a> {
    region: Rc<Region>,
    budget: &'a Budget,
    /// Each box, and its formula.
    boxes: Vec<(Vec<Face>, Lit)>,
    /// The cell that is being covered, and those that wait.
    cell: Vec<Face>,
    waiting: Vec<Vec<Face>>,
    /// The boxes that reach into the cell, and the number at which to try a cut.
    near: Vec<usize>,
    capacity: usize,
    /// This oracle has the points of the cell that are outside those boxes.
    oracle: Oracle,
    /// The work on earlier cells.
    earlier: u64,
}

impl<'a> Uncovered<'a> {
    pub fn new(region: Rc<Region>, budget: &'a Budget) -> Uncovered<'a> {
        let (boxes, cell, waiting, near) = Default::default();
        let oracle = Oracle::within(Rc::clone(&region), budget);
        Uncovered { region, budget, boxes, cell, waiting, near, capacity: CELL_BOXES, oracle, earlier: 0 }
    }

    pub fn work(&self) -> u64 {
        self.earlier + self.oracle.work()
    }

    pub fn add(&mut self, table: &Formulas, faces: Vec<Face>, formula: Lit) {
        self.oracle.assert(table, !formula);
        self.near.push(self.boxes.len());
        self.boxes.push((faces, formula));
    }

    /// An uncovered point, if there is one.
    pub fn find(&mut self, table: &mut Formulas, allowance: u64) -> Result<Reply, Limit> {
        if self.near.len() >= self.capacity {
            self.capacity *= 2;
            if let Some(halves) = self.cut() {
                let [first, second] = halves.map(|half| [&self.cell[..], &[half]].concat());
                self.waiting.push(second);
                self.enter(table, first);
            }
        }
        loop {
            let reply = self.oracle.ask(table, &[], allowance)?;
            match self.waiting.pop_if(|_| matches!(reply, Reply::Unsat(_))) {
                Some(cell) => self.enter(table, cell),
                None => return Ok(reply),
            }
        }
    }

    fn enter(&mut self, table: &mut Formulas, cell: Vec<Face>) {
        (self.earlier, self.oracle) = (self.work(), Oracle::within(Rc::clone(&self.region), self.budget));
        for face in &cell {
            let inside = face.formula(table);
            self.oracle.assert(table, inside);
        }
        // The latest cuts are the tightest, so they rule out a box soonest.
        self.near = (0..self.boxes.len()).filter(|&b| cell.iter().rev().all(|face| self.reaches(b, face))).collect();
        self.near.iter().for_each(|&position| self.oracle.assert(table, !self.boxes[position].1));
        (self.cell, self.capacity) = (cell, CELL_BOXES.max(self.near.len() * 3 / 2));
    }

    fn reaches(&self, position: usize, face: &Face) -> bool {
        !self.boxes[position].0.iter().any(|own| lies_below(own, face) || lies_below(face, own))
    }

    /// The two half-spaces that share out the near boxes best, if they do so well enough.
    fn cut(&self) -> Option<[Face; 2]> {
        let load = |halves: &[Face; 2]| {
            let count = |half| self.near.iter().filter(|&&position| self.reaches(position, half)).count();
            count(&halves[0]).max(count(&halves[1]))
        };
        let sample = self.near.iter().step_by(self.near.len().div_ceil(CANDIDATES));
        let best = sample.flat_map(|&position| &self.boxes[position].0).filter_map(halves).min_by_key(load)?;
        (4 * load(&best) <= 3 * self.near.len()).then_some(best)
    }
}

/// Whether both faces bound the same value, and `lower` ends before `upper` begins.
fn lies_below(lower: &Face, upper: &Face) -> bool {
    match (lower, upper) {
        (Face::AtMost(x, high), Face::AtLeast(y, low)) => x == y && high < low,
        (Face::Residue { var: x, modulus: m, high, .. }, Face::Residue { var: y, modulus: n, low, .. }) => {
            x == y && m == n && high < low
        }
        _ => false,
    }
}

/// The half-spaces on the two sides of an end of `face`.
fn halves(face: &Face) -> Option<[Face; 2]> {
    Some(match face {
        Face::AtMost(var, high) => [face.clone(), Face::AtLeast(*var, high + Int::ONE)],
        Face::AtLeast(var, low) => [Face::AtMost(*var, low - Int::ONE), face.clone()],
        Face::Residue { var, modulus, low, .. } if low.is_positive() => {
            [(Int::ZERO, low - Int::ONE), (low.clone(), modulus - Int::ONE)].map(|(low, high)| Face::Residue {
                var: *var,
                modulus: modulus.clone(),
                low,
                high,
            })
        }
        Face::Residue { .. } | Face::Condition(_) => return None,
    })
}
