//! Plans: which automata of each group are counted at all, which are merged, and by which classes of letters.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;
use sepcert_check::graph::{Block, Graph};
use sepcert_check::language::Automata;
use sepcert_formats::model::answer::GroupPlan;
use sepcert_formats::model::automaton::{Automaton, Label, Letter, Transition};
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;

use super::letters::representatives;

/// One entry for each group.
pub type Plan = Vec<GroupPlan>;

/// Automata, each by its group and its position in that.
pub type Members = BTreeSet<(usize, usize)>;

pub fn members_of(block: &Block) -> impl Iterator<Item = (usize, usize)> {
    block.members.iter().map(|&member| (block.group, member))
}

/// Makes first plans for one problem.
pub struct Planner<'a> {
    pub automata: &'a Automata,
    /// A group is one block from the start if its product cannot have more states than this.
    pub small_product: usize,
}

impl Planner<'_> {
    pub fn group_count(&self) -> usize {
        self.automata.languages[0].groups.len()
    }

    /// The plan that counts the `kept` automata, and compares only the lengths that they read.
    pub fn plan(&self, kept: &Members) -> Plan {
        let entry = |group: usize| {
            let all = self.automata.group(group);
            let members = Vec::from_iter(kept.range((group, 0)..(group + 1, 0)).map(|&(_, member)| member));
            let states = members.iter().fold(1, |states, &member| all[member].1.states.len().saturating_mul(states));
            // The product of one automaton from each side is no larger than the search would soon make it.
            let is_pair = members.is_sorted_by(|&a, &b| all[a].0 < all[b].0) && self.small_product > 0;
            if members.len() > 1 && !is_pair && states > self.small_product {
                let blocks = members.into_iter().map(|member| vec![member]).collect();
                return GroupPlan { blocks, classes: vec![self.automata.alphabet.all()] };
            }
            GroupPlan { blocks: Vec::from_iter((!members.is_empty()).then_some(members)), classes: Vec::new() }
        };
        (0..self.group_count()).map(entry).collect()
    }

    /// All automata but the *idle* ones, which accept every word in their initial state and update
    /// no counter that is read.
    pub fn needed(&self) -> Members {
        let (read, everything) = (self.read_counters(), self.automata.alphabet.all_but_joint());
        let is_idle = |language: usize, automaton: &Automaton| {
            let looping = Label::union(idle_loops(automaton).flat_map(|(_, step)| step.label.0.clone()).collect());
            looping == everything
                && automaton.target(automaton.initial) == Lit::TRUE
                && !updates_any(automaton, &read[language])
        };
        let mut needed = Members::new();
        for group in 0..self.group_count() {
            let members = self.automata.group(group).into_iter().enumerate();
            let kept = members.filter(|(_, (language, member))| self.automata.negated || !is_idle(*language, member));
            needed.extend(kept.map(|(member, _)| (group, member)));
        }
        needed
    }

    /// Whether any word of the group goes with any words of the others.
    pub fn independent_groups(&self) -> Vec<bool> {
        let read = self.read_counters();
        let is_free = |(language, automaton): (usize, &Automaton)| {
            automaton.accept.values().all(|target| *target == Lit::TRUE) && !updates_any(automaton, &read[language])
        };
        let is_independent = |group| !self.automata.negated && self.automata.group(group).into_iter().all(is_free);
        (0..self.group_count()).map(is_independent).collect()
    }

    /// For each language, the variables that a formula mentions or that go with the word.
    fn read_counters(&self) -> Vec<FxHashSet<Var>> {
        let formulas = &self.automata.formulas;
        let shared = || formulas.variables.iter().filter(|(_, variable)| variable.is_shared()).map(|(var, _)| var);
        let mentioned = self.automata.languages.iter().map(|language| formulas.support(&language.formulas()).vars);
        mentioned.map(|vars| vars.into_iter().chain(shared()).collect()).collect()
    }
}

fn updates_any(automaton: &Automaton, counters: &FxHashSet<Var>) -> bool {
    automaton.transitions.iter().flat_map(|step| &step.update).any(|(counter, _)| counters.contains(counter))
}

/// The loops on the initial state, with their positions.
pub fn idle_loops(automaton: &Automaton) -> impl Iterator<Item = (usize, &Transition)> {
    let is_loop = |(_, step): &(usize, &Transition)| step.from == automaton.initial && step.to == automaton.initial;
    automaton.transitions.iter().enumerate().filter(is_loop)
}

/// Gives `group` classes that tell all its labels apart, unless it has them. Returns whether they are new.
pub fn tell_letters_apart(plan: &mut Plan, group: usize, graph: &Graph, automata: &Automata) -> bool {
    if plan[group].classes != [automata.alphabet.all()] {
        return false;
    }
    let classes = Vec::from_iter(group_letters(graph, group).into_iter().map(Label::letter));
    let is_finer = classes.len() > 1;
    if is_finer {
        plan[group].classes = classes;
    }
    is_finer
}

/// Letters that stand in for all others in `group`.
pub fn group_letters(graph: &Graph, group: usize) -> Vec<Letter> {
    representatives(graph.blocks[graph.blocks_of(group)].iter().flat_map(|block| &block.arcs).map(|arc| &arc.label))
}

/// Merges the two smallest of the blocks `at_fault`, which are of one group. If there is only one, it
/// takes the smallest other block of that group.
pub fn merge(plan: &mut Plan, at_fault: &[usize], graph: &Graph) {
    let group = graph.blocks[at_fault[0]].group;
    let mut candidates = Vec::from_iter(graph.blocks_of(group));
    candidates.sort_by_key(|block| (!at_fault.contains(block), graph.blocks[*block].arcs.len()));
    let [first, second] = [0, 1].map(|rank| candidates[rank] - graph.blocks_of(group).start);
    let blocks = &mut plan[group].blocks;
    let absorbed = blocks.remove(first.max(second));
    blocks[first.min(second)].extend(absorbed);
    if blocks.len() == 1 {
        plan[group].classes.clear();
    }
}

/// For each group, the automata that `plan` leaves out.
pub fn omitted(plan: &[GroupPlan], automata: &Automata) -> Vec<Vec<usize>> {
    let groups = automata.languages.iter().map(|language| language.groups.len()).max().unwrap_or(0);
    let unlisted = |group: usize| {
        let listed = FxHashSet::from_iter(plan.get(group).into_iter().flat_map(|entry| entry.blocks.concat()));
        (0..automata.group(group).len()).filter(|member| !listed.contains(member)).collect()
    };
    let omitted: Vec<Vec<usize>> = (0..groups).map(unlisted).collect();
    if omitted.iter().all(Vec::is_empty) { Vec::new() } else { omitted }
}
