//! The arcs that a path takes at most once: those that leave a strongly connected component.
//!
//! On the count of such an arc, the thresholds 0 and 1 are an equation, which needs no case split.
//! Left to the search, each bound would cost a conflict and a sum over all earlier states. Here one
//! pass over the components proves them all: the arcs that are under way after a component add up
//! to at most 1, because those that were under way before it did.

use rustc_hash::FxHashMap;
use sepcert_check::collision::{Copies, Query};
use sepcert_check::graph::Graph;
use sepcert_formats::Int;
use sepcert_formats::model::automaton::StateId;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::proof::{Step, StepId};

use super::connectivity::components;
use crate::integer::lemmas::{LemmaId, Lemmas};
use crate::integer::log::Log;

/// The pass may list this many arcs for each one of the graph. Wider graphs go without it.
const MAX_WIDTH: usize = 64;

/// The components of a graph, and the arcs between them. The default has none.
#[derive(Default)]
pub struct SingleUse {
    /// The states of each component, block by block and in an order in which no edge leads back.
    components: Vec<Vec<StateId>>,
    /// By count: the component that its arc leaves, and the one that it enters.
    ends: FxHashMap<Var, (usize, Option<usize>)>,
}

impl SingleUse {
    pub fn new(graph: &Graph) -> SingleUse {
        let components = Vec::from_iter(graph.blocks.iter().flat_map(|block| components(block, |_| true)));
        let mut position = vec![0; graph.state_count()];
        for (component, states) in components.iter().enumerate() {
            states.iter().for_each(|state| position[state.index()] = component);
        }
        let arcs =
            graph.arcs().map(|arc| (arc.count, (position[arc.from.index()], arc.to.map(|to| position[to.index()]))));
        let ends: FxHashMap<_, _> = arcs.filter(|(_, (from, to))| Some(*from) != *to).collect();
        let listed: usize = ends.values().map(|(from, to)| to.map_or(1, |to| to - from)).sum();
        if listed > MAX_WIDTH * graph.arcs().count() { SingleUse::default() } else { SingleUse { components, ends } }
    }

    pub fn has(&self, count: Var) -> bool {
        self.ends.contains_key(&count)
    }

    /// Logs that each copy of the `wanted` counts is at most 1. Returns the steps, by copy.
    pub fn prove(&self, wanted: &[Var], query: &Query, log: &mut Log) -> FxHashMap<Var, Bounded> {
        let mut wanted = wanted.to_vec();
        let mut proved = FxHashMap::default();
        wanted.sort_unstable_by_key(|count| (self.ends[count].0, *count));
        if let Some(graph) = query.sides.graph.as_ref().filter(|_| !wanted.is_empty()) {
            for copies in &query.copies {
                self.sweep(&wanted, graph, Pass { copies, log, lemmas: Lemmas::default(), proved: &mut proved });
            }
        }
        proved
    }

    /// The pass for one side. `wanted` ascends by component, then by count.
    fn sweep(&self, mut wanted: &[Var], graph: &Graph, mut pass: Pass) {
        // For each state, the counts that leave it less those that enter it, and what that comes to.
        let mut surplus = Vec::new();
        let mut leaving = FxHashMap::default();
        for block in &graph.blocks {
            let forms = block.surplus(|count| pass.copies[&count]).into_iter().enumerate();
            surplus.extend(forms.map(|(state, form)| (form, Int::from(i64::from(state == 0)))));
        }
        for count in graph.arcs().map(|arc| arc.count) {
            if let Some((from, _)) = self.ends.get(&count) {
                leaving.entry(*from).or_insert_with(Vec::new).push(count);
            }
        }
        let mut under_way = Vec::new();
        let mut before = None;
        for (component, states) in self.components.iter().enumerate() {
            if wanted.is_empty() {
                break;
            }
            let conservation = |state: &StateId| std::mem::take(&mut surplus[state.index()]);
            let conjuncts = states.iter().map(conservation).map(|(form, bound)| pass.log.nodes.at_most(form, bound));
            let conjuncts = conjuncts.collect();
            under_way.retain(|count| self.ends[count].1 != Some(component));
            under_way.extend(&leaving[&component]);
            under_way.sort_unstable();
            let all = pass.bound(&under_way, before, conjuncts);
            let here = wanted.split_off(..wanted.partition_point(|count| self.ends[count].0 == component));
            pass.split(here.unwrap_or_default(), &under_way, all);
            let onward: Vec<Var> = under_way.iter().copied().filter(|count| self.ends[count].1.is_some()).collect();
            before = (!onward.is_empty()).then(|| pass.narrow(&onward, &under_way, all));
            under_way = onward;
        }
    }
}

/// The atom that some counts add up to at most 1, and the step that it is true.
pub type Bounded = (Lit, StepId);

/// The same, during a pass.
type Proved = (Lit, LemmaId);

/// Steps about the counts of one side.
struct Pass<'a> {
    copies: &'a Copies,
    log: &'a mut Log,
    lemmas: Lemmas,
    proved: &'a mut FxHashMap<Var, Bounded>,
}

impl Pass<'_> {
    /// Bounds `counts`, whose sum is that of the forms of `premise` and `conjuncts`.
    fn bound(&mut self, counts: &[Var], premise: Option<Proved>, conjuncts: Vec<Lit>) -> Proved {
        let atom =
            self.log.nodes.at_most(counts.iter().map(|count| (self.copies[count], Int::ONE)).collect(), Int::ONE);
        let assumed = conjuncts.into_iter().map(|lit| (lit, self.lemmas.assume(vec![lit], self.log)));
        let (mut clause, mut premises): (Vec<_>, Vec<_>) =
            assumed.chain(premise).map(|(lit, lemma)| (!lit, lemma)).unzip();
        clause.push(atom);
        let multipliers = vec![Int::ONE; clause.len()];
        premises.push(self.lemmas.push(Step::Farkas(clause, multipliers), self.log));
        (atom, self.lemmas.derive(vec![atom], premises, self.log))
    }

    /// Bounds `part` of the `whole`, as the other counts are not negative. Both ascend.
    fn narrow(&mut self, part: &[Var], whole: &[Var], bounded: Proved) -> Proved {
        if part.len() == whole.len() {
            return bounded;
        }
        let others = whole.iter().filter(|count| part.binary_search(count).is_err());
        let natural = |count: &Var| self.log.nodes.at_most(vec![(self.copies[count], Int::MINUS_ONE)], Int::ZERO);
        let conjuncts = others.map(natural).collect();
        self.bound(part, Some(bounded), conjuncts)
    }

    /// Bounds each count in `part` by itself. Halving keeps the steps short.
    fn split(&mut self, part: &[Var], whole: &[Var], bounded: Proved) {
        if part.is_empty() {
            return;
        }
        let bounded = self.narrow(part, whole, bounded);
        if let [count] = part {
            let (atom, lemma) = bounded;
            self.proved.extend(self.lemmas.step(lemma).map(|step| (self.copies[count], (atom, step))));
            return;
        }
        let (first, second) = part.split_at(part.len() / 2);
        [first, second].into_iter().for_each(|half| self.split(half, part, bounded));
    }
}
