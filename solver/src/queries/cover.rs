//! Covers a set piece by piece: takes a point that is not covered yet, generalises it to a piece, and blocks that.
//!
//! The caller says how to generalise. Its pieces may be the guards of a projection, boxes, or cores.
//!
//! A search slows with every piece that it must avoid. So once the pieces outweigh the set, space is cut into cells,
//! each of which few pieces reach into, and the cells are covered one after the other.

use std::rc::Rc;

use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::nodes::{Lit, Node};

use super::oracle::{Oracle, Point, Region};
use super::slicing::conjuncts;
use crate::limits::{Budget, Limit};

/// How many pieces a cell takes at least before it is cut.
const CELL_PIECES: usize = 32;
/// The bounds of this many pieces are tried as cuts.
const CANDIDATES: usize = 16;

/// What a step has led to.
#[derive(PartialEq, Eq)]
pub enum Progress {
    Grown,
    /// No point is left.
    Complete,
    /// A point could not be generalised.
    Stuck,
}

pub struct Cover {
    region: Rc<Region>,
    budget: Budget,
    pieces: Vec<Lit>,
    /// For each piece, the atoms among its conjuncts.
    bounds: Vec<Vec<Lit>>,
    /// The atoms of the cell that is being covered, and of those that wait.
    cell: Vec<Lit>,
    waiting: Vec<Vec<Lit>>,
    /// The pieces that reach into the cell, and the number at which to try a cut.
    near: Vec<usize>,
    capacity: usize,
    /// This oracle has the points of the cell that are outside those pieces.
    uncovered: Oracle,
    /// The work on earlier cells.
    earlier: u64,
}

impl Cover {
    /// A cover of the points of `formula`, with no piece yet.
    pub fn new(table: &Formulas, formula: Lit, budget: &Budget) -> Cover {
        Cover::within(Rc::new(Region::of(table, formula)), budget)
    }

    pub fn within(region: Rc<Region>, budget: &Budget) -> Cover {
        Cover {
            uncovered: Oracle::within(Rc::clone(&region), budget),
            capacity: CELL_PIECES.max(region.size()),
            region,
            budget: budget.clone(),
            pieces: Vec::new(),
            bounds: Vec::new(),
            cell: Vec::new(),
            waiting: Vec::new(),
            near: Vec::new(),
            earlier: 0,
        }
    }

    /// The ticks of work that have gone into finding points.
    pub fn work(&self) -> u64 {
        self.earlier + self.uncovered.work()
    }

    /// Adds pieces until no point is left, and says whether it got that far. `generalise` gives a formula that holds at
    /// the point, or gives up. After an error, the call can be repeated.
    pub fn complete(
        &mut self,
        table: &mut Formulas,
        mut generalise: impl FnMut(&mut Formulas, &Point) -> Result<Option<Lit>, Limit>,
    ) -> Result<bool, Limit> {
        loop {
            match self.step(table, &mut generalise)? {
                Progress::Grown => {}
                end => return Ok(end == Progress::Complete),
            }
        }
    }

    /// Adds at most one piece.
    pub fn step(
        &mut self,
        table: &mut Formulas,
        generalise: impl FnOnce(&mut Formulas, &Point) -> Result<Option<Lit>, Limit>,
    ) -> Result<Progress, Limit> {
        let Some(point) = self.uncovered_point(table)? else { return Ok(Progress::Complete) };
        let Some(piece) = generalise(table, &point)? else { return Ok(Progress::Stuck) };
        self.uncovered.assert(table, !piece);
        let below = conjuncts(&table.nodes, piece).into_iter().map(|(lit, _)| lit);
        self.bounds.push(below.filter(|&lit| matches!(table.nodes[lit], Node::AtMost(..))).collect());
        self.near.push(self.pieces.len());
        self.pieces.push(piece);
        Ok(Progress::Grown)
    }

    /// For each piece of a complete cover, whether it is needed. The earlier ones are dropped first. A piece stays
    /// if its trial takes more than `allowance` ticks.
    pub fn needed(&self, table: &Formulas, allowance: u64) -> Result<Vec<bool>, Limit> {
        let mut outside = Vec::from_iter(self.pieces.iter().rev().map(|&piece| !piece));
        if outside.len() > 1 {
            outside = Oracle::within(Rc::clone(&self.region), &self.budget).minimize(table, &[], outside, allowance)?;
        }
        Ok(self.pieces.iter().map(|&piece| outside.contains(&!piece)).collect())
    }

    fn uncovered_point(&mut self, table: &Formulas) -> Result<Option<Point>, Limit> {
        if self.near.len() >= self.capacity {
            self.capacity *= 2;
            if let Some(atom) = self.cut(table) {
                let [first, second] = [atom, !atom].map(|half| [&self.cell[..], &[half]].concat());
                self.waiting.push(second);
                self.enter(table, first);
            }
        }
        loop {
            let point = self.uncovered.point(table)?;
            match self.waiting.pop_if(|_| point.is_none()) {
                Some(cell) => self.enter(table, cell),
                None => return Ok(point),
            }
        }
    }

    fn enter(&mut self, table: &Formulas, cell: Vec<Lit>) {
        self.earlier = self.work();
        self.uncovered = Oracle::within(Rc::clone(&self.region), &self.budget);
        // The latest cuts are the tightest, so they rule out a piece soonest.
        let is_near = |&piece: &usize| cell.iter().rev().all(|&atom| self.reaches(table, piece, atom));
        self.near = (0..self.pieces.len()).filter(is_near).collect();
        for formula in cell.iter().copied().chain(self.near.iter().map(|&piece| !self.pieces[piece])) {
            self.uncovered.assert(table, formula);
        }
        self.capacity = CELL_PIECES.max(self.region.size()).max(self.near.len() * 3 / 2);
        self.cell = cell;
    }

    fn reaches(&self, table: &Formulas, piece: usize, atom: Lit) -> bool {
        !self.bounds[piece].iter().any(|&own| lies_below(table, own, atom) || lies_below(table, atom, own))
    }

    /// The atom that shares out the near pieces best, if it does so well enough.
    fn cut(&self, table: &Formulas) -> Option<Lit> {
        let load = |atom: &Lit| {
            let count = |half| self.near.iter().filter(|&&piece| self.reaches(table, piece, half)).count();
            count(*atom).max(count(!*atom))
        };
        let sample = self.near.iter().step_by(self.near.len().div_ceil(CANDIDATES));
        let best = sample.flat_map(|&piece| &self.bounds[piece]).copied().min_by_key(load)?;
        (4 * load(&best) <= 3 * self.near.len()).then_some(best)
    }
}

/// Whether both atoms bound the same form, and `lower` ends before `upper` begins.
fn lies_below(table: &Formulas, lower: Lit, upper: Lit) -> bool {
    !lower.is_negated()
        && upper.is_negated()
        && matches!((&table.nodes[lower], &table.nodes[upper]),
            (Node::AtMost(form, high), Node::AtMost(same, excluded)) if high <= excluded && form == same)
}
