//! Takes a finished proof out of the search's log.
//!
//! The search leaves two kinds of step unfinished, because few of them end up in a proof: claims about
//! `ite` terms, and `farkas` steps that leave out the input's equations. This finishes those that are
//! needed. It also remembers what it has handed out, so that a later proof can build on an earlier one.

use rustc_hash::FxHashMap;
use sepcert_formats::model::proof::{Step, StepId};

use super::equations::Equations;
use super::ite::Proofs;
use super::log::Log;
use super::search::engine::Engine;
use crate::limits::Limit;

#[derive(Default)]
pub struct Extraction {
    /// For each step of the search's log that has been handed out: its number there.
    numbers: FxHashMap<StepId, StepId>,
    /// How many steps have been handed out.
    count: usize,
    equations: Equations,
    ites: Proofs,
}

impl Extraction {
    /// The steps that prove `last` and have not been handed out before, and the number of `last` among all.
    /// The log borrows the engine's nodes: the caller must put them back if the engine is to go on.
    pub fn extract(&mut self, last: StepId, engine: &mut Engine) -> Result<(Log, StepId), Limit> {
        let needed = engine.log.ancestry(last, |step| self.numbers.contains_key(&step))?;
        let mut log = Log::continuing(std::mem::take(&mut engine.log.nodes), self.count);
        self.numbers.reserve(needed.len());
        for (id, mut step) in needed {
            if let Step::Resolve(_, hints) = &mut step {
                hints.iter_mut().for_each(|hint| *hint = self.numbers[hint]);
            }
            let proved = engine.claims.get(&id).and_then(|claim| self.ites.prove(*claim, &mut engine.ites, &mut log));
            let number = proved.unwrap_or_else(|| self.equations.restore(step, &engine.theory.equations, &mut log));
            self.numbers.insert(id, number);
        }
        self.count += log.steps.len();
        Ok((log, self.numbers[&last]))
    }
}
