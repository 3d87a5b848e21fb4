//! Which parts of a graph some counts use, and whether those hang together as a path must.

use rustc_hash::FxHashMap;
use sepcert_check::collision::Query;
use sepcert_check::graph::{Arc, Block, Graph};
use sepcert_check::lemmas::connectivity;
use sepcert_formats::Int;
use sepcert_formats::model::automaton::StateId;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Nodes;
use sepcert_formats::model::proof::Step;

use crate::integer::partition::Partition;

/// The connectivity lemmas that the `value`s of the query's variables violate, each for every side.
pub fn violated<'a>(query: &Query, value: impl Fn(Var) -> &'a Int, nodes: &mut Nodes) -> Vec<Step> {
    let Some(graph) = &query.sides.graph else { return Vec::new() };
    let on_sides = query.copies.iter().flat_map(|copy| islands(graph, |count| value(copy[&count]).is_positive()));
    let (mut islands, mut lemmas) = (Vec::from_iter(on_sides), Vec::new());
    islands.sort_unstable();
    islands.dedup();
    for states in islands {
        for (side, copy) in query.copies.iter().enumerate() {
            let clause = connectivity(graph, &states, |count| copy[&count], nodes);
            lemmas.push(Step::Connect(clause.expect("an island has no start"), side, states.clone()));
        }
    }
    lemmas
}

/// The sets of states that the `used` counts connect with each other, but not with a start.
pub fn islands(graph: &Graph, used: impl Fn(Var) -> bool) -> Vec<Vec<StateId>> {
    let (mut connected, mut touched) = (Partition::new(graph.state_count()), vec![false; graph.state_count()]);
    graph.blocks.iter().for_each(|block| connected.join(0, block.states.start));
    for Arc { from, to, .. } in graph.arcs().filter(|arc| used(arc.count)) {
        connected.join(from.index(), to.unwrap_or(*from).index());
        touched[from.index()] = true;
    }
    let (mut islands, mut positions) = (Vec::<Vec<StateId>>::new(), FxHashMap::default());
    for state in (0..touched.len()).filter(|&state| touched[state]) {
        if let component @ 1.. = connected.find(state) {
            let position = *positions.entry(component).or_insert(islands.len());
            islands.resize_with(islands.len().max(position + 1), Vec::new);
            islands[position].push(StateId::new(state));
        }
    }
    islands
}

/// The strongly connected components that the `used` edges reach from the start of `block`, in an order in
/// which none of those edges leads back. This is Kosaraju's method.
pub fn components(block: &Block, used: impl Fn(&Arc) -> bool) -> Vec<Vec<StateId>> {
    let (first, size) = (block.states.start, block.states.len());
    let (mut successors, mut predecessors) = (vec![Vec::new(); size], vec![Vec::new(); size]);
    for (from, to) in block.arcs.iter().filter(|arc| used(arc)).filter_map(|arc| Some((arc.from, arc.to?))) {
        successors[from.index() - first].push(to.index() - first);
        predecessors[to.index() - first].push(from.index() - first);
    }
    let (mut seen, mut finished, mut path) = (vec![false; size], Vec::new(), vec![0]);
    while let Some(&state) = path.last() {
        seen[state] = true;
        match successors[state].pop() {
            Some(next) => path.extend((!seen[next]).then_some(next)),
            None => finished.extend(path.pop()),
        }
    }
    let (mut unplaced, mut components) = (seen, Vec::new());
    for root in finished.into_iter().rev() {
        let (mut states, mut open) = (Vec::new(), vec![root]);
        while let Some(state) = open.pop() {
            if std::mem::take(&mut unplaced[state]) {
                states.push(StateId::new(first + state));
                open.extend(&predecessors[state]);
            }
        }
        components.extend((!states.is_empty()).then_some(states));
    }
    components
}
