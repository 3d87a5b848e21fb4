//! The proof while it grows: a list of steps over the solver's own table of nodes.
//!
//! The search logs every clause that it derives, and most are never needed. So a long log moves its older
//! steps to a file (`archive`), and a finished one is trimmed to the steps that its last one rests on.
//! `numbering` then does the same for the nodes, and `transfer` moves steps to another table.

mod archive;
mod numbering;
pub mod transfer;

use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_formats::model::nodes::{Lit, Nodes};
use sepcert_formats::model::proof::{Proof, Step, StepId};

use self::archive::Archive;
pub use self::numbering::Numbering;
use crate::limits::Limit;

/// An archiving log moves its steps to the file whenever they take about this many bytes.
const BLOCK_BYTES: usize = 64 << 20;

#[derive(Default)]
pub struct Log {
    pub nodes: Nodes,
    /// The steps in memory. Those before them have been archived or handed out.
    pub steps: Vec<Step>,
    /// During the search: literals that are known outright, with the steps that say so.
    pub units: FxHashMap<Lit, StepId>,
    /// The number of the first step in memory. Only a log in which this is 0 can be rewritten.
    first: usize,
    /// Where old steps go, and how many bytes have been logged since the last ones went.
    archive: Option<(Archive, usize)>,
}

/// A clause that the log proves.
#[derive(Clone, Debug)]
pub struct Lemma {
    pub clause: Vec<Lit>,
    pub step: StepId,
}

impl Log {
    /// A log for a search, which keeps only its latest steps in memory.
    pub fn archiving(nodes: Nodes) -> Log {
        Log { nodes, archive: Some(Default::default()), ..Log::default() }
    }

    /// A log whose steps follow on `count` others.
    pub fn continuing(nodes: Nodes, count: usize) -> Log {
        Log { nodes, first: count, ..Log::default() }
    }

    /// The number that the next step will get.
    pub fn next(&self) -> StepId {
        StepId::new(self.first + self.steps.len())
    }

    pub fn push(&mut self, step: Step) -> StepId {
        if let Some((archive, bytes)) = &mut self.archive {
            *bytes += footprint(&step);
            // If the file cannot be written, the steps just stay in memory.
            if *bytes > BLOCK_BYTES {
                *bytes = 0;
                if archive.store(self.first, &self.steps).is_ok() {
                    self.first += self.steps.drain(..).count();
                }
            }
        }
        let id = self.next();
        self.steps.push(step);
        id
    }

    /// `last` and the steps that it rests on, in order. The walk stops at those that are `known`.
    pub fn ancestry(&self, last: StepId, known: impl Fn(StepId) -> bool) -> Result<Vec<(StepId, Step)>, Limit> {
        let (mut open, mut seen) = (BinaryHeap::from_iter((!known(last)).then_some(last)), FxHashSet::default());
        let (mut needed, mut block) = (Vec::new(), (self.first, Vec::new()));
        while let Some(id) = open.pop() {
            if let Some((archive, _)) = self.archive.as_ref().filter(|_| id.index() < block.0) {
                let unreadable = |cause| Limit::Size(format!("the proof's temporary file cannot be read: {cause}"));
                block = archive.load(id).map_err(unreadable)?;
            }
            let (first, steps) = if id.index() < self.first { (block.0, &block.1) } else { (self.first, &self.steps) };
            let step = steps[id.index() - first].clone();
            if let Step::Resolve(_, hints) = &step {
                open.extend(hints.iter().filter(|&&hint| seen.insert(hint) && !known(hint)));
            }
            needed.push((id, step));
        }
        needed.reverse();
        Ok(needed)
    }

    pub fn lemma(&mut self, step: Step) -> Lemma {
        Lemma { clause: step.clause().to_vec(), step: self.push(step) }
    }

    /// Keeps only `last` and the steps that it rests on.
    pub fn trim(&mut self, last: StepId) {
        let mut needed = vec![false; last.index() + 1];
        needed[last.index()] = true;
        for position in (0..needed.len()).rev() {
            if let (true, Step::Resolve(_, hints)) = (needed[position], &self.steps[position]) {
                hints.iter().for_each(|hint| needed[hint.index()] = true);
            }
        }
        let (mut moved, mut kept) = (Vec::with_capacity(needed.len()), 0);
        self.steps.truncate(needed.len());
        self.steps.retain_mut(|step| {
            let is_needed = needed[moved.len()];
            if let (true, Step::Resolve(_, hints)) = (is_needed, step) {
                hints.iter_mut().for_each(|hint| *hint = moved[hint.index()]);
            }
            moved.push(StepId::new(kept));
            kept += usize::from(is_needed);
            is_needed
        });
    }

    /// Puts the steps that `write` logs before all others.
    pub fn prepend<T>(&mut self, write: impl FnOnce(&mut Log) -> T) -> T {
        let mut later = std::mem::take(&mut self.steps);
        let result = write(self);
        for step in &mut later {
            if let Step::Resolve(_, hints) = step {
                hints.iter_mut().for_each(|hint| *hint = StepId::new(hint.index() + self.steps.len()));
            }
        }
        self.steps.append(&mut later);
        result
    }

    /// Passes each step, its hints brought up to date, to `replace`, which logs what stands for
    /// it from now on. It may drop a step that no later one needs.
    pub fn rewrite(&mut self, mut replace: impl FnMut(&mut Log, Step) -> Option<StepId>) {
        let mut moved = Vec::with_capacity(self.steps.len());
        for mut step in std::mem::take(&mut self.steps) {
            if let Step::Resolve(_, hints) = &mut step {
                hints.iter_mut().for_each(|hint| *hint = moved[hint.index()]);
            }
            moved.push(replace(self, step).unwrap_or(StepId(u32::MAX)));
        }
    }

    /// The steps, with just the nodes that they mention.
    pub fn into_proof(self) -> Proof {
        let Log { nodes, mut steps, .. } = self;
        Proof { nodes: Numbering::default().renumber(&mut steps, &nodes), steps }
    }
}

/// Roughly the bytes that `step` takes in memory.
fn footprint(step: &Step) -> usize {
    let evidence = match step {
        Step::Farkas(_, multipliers) => multipliers.iter().map(|number| 16 + number.bits() as usize / 64 * 64).sum(),
        Step::Resolve(_, hints) => size_of_val(&hints[..]),
        _ => 0,
    };
    2 * size_of::<Step>() + size_of_val(step.clause()) + evidence
}
