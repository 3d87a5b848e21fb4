//! A small DFA that meets some demands, by merging their states greedily.
//!
//! States are visited breadth first. Each is merged with an earlier one, and so are their successors, unless that puts
//! both sides into one state. This reaches sizes at which the smallest DFA is out of reach. It can stop at any time.

use sepcert_formats::model::nodes::Lit;

use super::demands::{Demand, Demands};
use super::dfa::{Symbol, Transitions};
use super::minimization::reachable;
use crate::limits::{Budget, Limit};

/// Which of the earlier states is taken, if several would do.
#[derive(Clone, Copy, PartialEq)]
pub enum Choice {
    First,
    /// The one with which the most demands fall together.
    Closest,
}

/// The transitions of a DFA over so many `symbols`. No merge is tried after `allowance` ticks.
pub fn merged(
    demands: &Demands,
    symbols: usize,
    choice: Choice,
    allowance: u64,
    budget: &Budget,
) -> Result<Transitions, Limit> {
    let count = demands.0.len();
    let mut graph = Graph { nodes: demands.0.clone(), parents: (0..count).collect(), changes: Vec::new(), work: 0 };
    let mut states = vec![0];
    let mut is_state = vec![false; count];
    is_state[0] = true;
    let mut visited = 0;
    while let Some(&state) = states.get(visited).filter(|_| graph.work < allowance) {
        graph.work += symbols as u64;
        let mut children = graph.nodes[state].children.values().map(|&child| graph.find(child));
        let Some(child) = children.find(|&child| !is_state[child]) else {
            visited += 1;
            continue;
        };
        let before = graph.work;
        let mut scores = states.iter().filter_map(|&other| {
            let score = (graph.work < allowance).then(|| graph.merge(other, child, &is_state))?;
            graph.undo();
            Some((std::cmp::Reverse(score?), other))
        });
        match if choice == Choice::First { scores.next() } else { scores.min_by_key(|(score, _)| *score) } {
            Some((_, other)) => {
                graph.merge(other, child, &is_state);
                graph.changes.clear();
                // The merge may have joined earlier states, and given them new successors.
                states.retain(|&state| graph.find(state) == state);
                visited = 0;
            }
            None => {
                is_state[child] = true;
                states.push(child);
            }
        }
        budget.spend(graph.work - before)?;
    }
    let successors = |node| {
        let children = &graph.nodes[graph.find(node)].children;
        (0..symbols).map(|symbol| children.get(&symbol).copied().unwrap_or(node)).collect()
    };
    Ok(reachable(&(0..count).map(successors).collect(), |node| graph.find(node)).0)
}

/// What to undo at a node.
enum Change {
    Parent,
    Child(Symbol),
    Class(Lit),
}

/// Sets of nodes that are merged. The root of each has the demands of all.
struct Graph {
    nodes: Vec<Demand>,
    parents: Vec<usize>,
    changes: Vec<(usize, Change)>,
    work: u64,
}

impl Graph {
    fn find(&self, mut node: usize) -> usize {
        while self.parents[node] != node {
            node = self.parents[node];
        }
        node
    }

    /// Gives the number of demands that fall together, unless two of them clash. A node that `is_state` stays a root.
    fn merge(&mut self, one: usize, other: usize, is_state: &[bool]) -> Option<usize> {
        let mut open = std::collections::VecDeque::from([[one, other]]);
        let mut agreements = 0;
        while let Some(pair) = open.pop_front() {
            let mut roots = pair.map(|node| self.find(node));
            roots.sort_by_key(|&root| (!is_state[root], root));
            let [root, joined] = roots;
            self.work += 4;
            if root == joined {
                continue;
            }
            self.parents[joined] = root;
            self.changes.push((joined, Change::Parent));
            let [kept, Demand { children, sides }] =
                self.nodes.get_disjoint_mut([root, joined]).expect("the roots differ");
            for (&class, &side) in &*sides {
                match kept.sides.insert(class, side) {
                    Some(before) if before != side => {
                        kept.sides.insert(class, before);
                        return None;
                    }
                    Some(_) => agreements += 1,
                    None => self.changes.push((root, Change::Class(class))),
                }
            }
            self.work += 10 + 6 * children.len() as u64;
            for (&symbol, &child) in &*children {
                match kept.children.get(&symbol) {
                    Some(&next) => open.push_back([next, child]),
                    None => {
                        kept.children.insert(symbol, child);
                        self.changes.push((root, Change::Child(symbol)));
                    }
                }
            }
        }
        Some(agreements)
    }

    fn undo(&mut self) {
        while let Some((node, change)) = self.changes.pop() {
            match change {
                Change::Parent => self.parents[node] = node,
                Change::Child(symbol) => _ = self.nodes[node].children.remove(&symbol),
                Change::Class(class) => _ = self.nodes[node].sides.remove(&class),
            }
        }
    }
}
