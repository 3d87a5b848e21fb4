//! The proof as it is logged, over the solver's own table, and its trimming.

use rustc_hash::FxHashMap;
use sepcert_formats::model::nodes::{Lit, Node, Nodes};
use sepcert_formats::model::proof::{Proof, Step, StepId};

/// Steps over a table of nodes. Most of both never reach a certificate.
#[derive(Default)]
pub struct Log {
    pub nodes: Nodes,
    pub steps: Vec<Step>,
    /// During the search: literals that are known outright, with the steps that say so.
    pub units: FxHashMap<Lit, StepId>,
}

/// A clause that the log proves.
#[derive(Clone, Debug)]
pub struct Lemma {
    pub clause: Vec<Lit>,
    pub step: StepId,
}

impl Log {
    pub fn push(&mut self, step: Step) -> StepId {
        self.steps.push(step);
        StepId::new(self.steps.len() - 1)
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
        let mut needed = needed.into_iter();
        self.rewrite(|log, step| needed.next().unwrap_or(false).then(|| log.push(step)));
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
        let Log { nodes: table, mut steps, .. } = self;
        let mut used = vec![false; table.count()];
        steps.iter().flat_map(Step::clause).for_each(|lit| used[lit.index()] = true);
        for index in (0..used.len()).rev() {
            if let (true, Node::And(children)) = (used[index], &table[Lit::new(index)]) {
                children.iter().for_each(|child| used[child.index()] = true);
            }
        }
        let (mut nodes, mut images) = (Vec::new(), Vec::with_capacity(used.len()));
        for (node, used) in table.iter().zip(used) {
            images.push(Lit::new(nodes.len()));
            match node {
                _ if !used => {}
                Node::AtMost(..) => nodes.push(node.clone()),
                Node::And(children) => nodes.push(Node::And(children.iter().map(|lit| lit.mapped(&images)).collect())),
            }
        }
        for step in &mut steps {
            let (Step::Assume(clause)
            | Step::Gate(clause)
            | Step::Farkas(clause, _)
            | Step::Connect(clause, ..)
            | Step::Resolve(clause, _)) = step;
            clause.iter_mut().for_each(|lit| *lit = lit.mapped(&images));
        }
        Proof { nodes, steps }
    }
}
