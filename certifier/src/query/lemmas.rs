//! Clauses that the counts of real paths satisfy, although not every solution of the flow conditions does.
//!
//! There are exponentially many of them, so a proof states the ones that it needs. In each function,
//! `copy` renames the graph's variables to those of one side.

use sepcert_formats::model::automaton::StateId;
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::{Lit, Nodes};
use sepcert_formats::model::proof::Prefix;

use crate::flaw::{Cause, Flaw, ensure, exists};
use crate::query::graph::{Arc, Graph, sum};

/// A path that leaves one of `states`, none of which is a start, has entered them from outside.
pub fn connectivity(
    graph: &Graph,
    states: &[StateId],
    copy: impl Fn(Var) -> Var,
    nodes: &mut Nodes,
) -> Result<Vec<Lit>, Flaw> {
    let region = Region::new(graph, states)?;
    ensure!(graph.blocks.iter().all(|block| !region.0[block.states.start]), Cause::HoldsStart);
    let leaving = sum(graph.arcs().filter(|arc| region.has(arc.from)).map(|arc| copy(arc.count)));
    let entering = sum(graph.arcs().filter(|arc| region.is_entered_by(arc)).map(|arc| copy(arc.count)));
    Ok(vec![nodes.le(&leaving, &Sum::default()), !nodes.le(&entering, &Sum::default())])
}

/// If the first prefix is no longer than the second, then it has no more letters of `class`.
///
/// A path that starts in some states and never comes back to them reads a prefix of the word there.
/// The clause is true anyway of a path that does come back.
pub fn prefix_order(
    graph: &Graph,
    prefixes: &[Prefix; 2],
    class: usize,
    copy: impl Fn(Var) -> Var,
    nodes: &mut Nodes,
) -> Result<Vec<Lit>, Flaw> {
    let [shorter, longer] = prefixes.each_ref().map(|prefix| measure(graph, prefix, class, &copy));
    let (shorter, longer) = (shorter?, longer?);
    ensure!(shorter.group == longer.group, Cause::TwoGroups);
    exists("class", class, graph.totals[shorter.group].len())?;
    Ok(vec![
        !nodes.le(&shorter.returns, &Sum::default()),
        !nodes.le(&longer.returns, &Sum::default()),
        !nodes.le(&shorter.length, &longer.length),
        nodes.le(&shorter.letters, &longer.letters),
    ])
}

/// A prefix in terms of counts.
struct Measures {
    group: usize,
    /// How often the path enters the prefix's states from outside.
    returns: Sum,
    length: Sum,
    /// How many of its letters are of the class in question.
    letters: Sum,
}

fn measure(graph: &Graph, prefix: &Prefix, class: usize, copy: impl Fn(Var) -> Var) -> Result<Measures, Flaw> {
    let region = Region::new(graph, &prefix.states)?;
    let block = graph.blocks.iter().find(|block| region.0[block.states.start]).ok_or(Cause::NoPrefix)?;
    ensure!(prefix.states.iter().all(|state| block.states.contains(&state.index())), Cause::NoPrefix);
    let stays = |arc: &Arc| arc.to.is_some_and(|to| region.has(to));
    let reading = || {
        let inside = block.arcs.iter().filter(|arc| region.has(arc.from) && (prefix.leaving || stays(arc)));
        inside.filter(|arc| !arc.label.is_silent())
    };
    let shares = reading().flat_map(|arc| &arc.shares).filter(|(read, _)| *read == class);
    Ok(Measures {
        group: block.group,
        returns: sum(block.arcs.iter().filter(|arc| region.is_entered_by(arc)).map(|arc| copy(arc.count))),
        length: sum(reading().map(|arc| copy(arc.count))),
        letters: sum(shares.map(|&(_, share)| copy(share))),
    })
}

/// A set of states of the graph.
struct Region(Vec<bool>);

impl Region {
    fn new(graph: &Graph, states: &[StateId]) -> Result<Region, Flaw> {
        let mut inside = vec![false; graph.state_count()];
        for state in states {
            exists("state", state.index(), inside.len())?;
            inside[state.index()] = true;
        }
        Ok(Region(inside))
    }

    fn has(&self, state: StateId) -> bool {
        self.0[state.index()]
    }

    fn is_entered_by(&self, arc: &Arc) -> bool {
        !self.has(arc.from) && arc.to.is_some_and(|to| self.has(to))
    }
}
