//! The graphs whose paths the sides of languages count, and what holds of the counts of a path.
//!
//! A plan divides each group into *blocks*. Only the automata of one block are multiplied out. Each
//! block gets its own counts, and the blocks of a group are tied together by how many letters of
//! each class they read.

use std::ops::Range;

use sepcert_formats::Int;
use sepcert_formats::model::answer::GroupPlan;
use sepcert_formats::model::automaton::{Automaton, Label, StateId};
use sepcert_formats::model::formulas::{Formulas, Sort, Variable, Variables};
use sepcert_formats::model::linear::{Sum, Terms, Var};
use sepcert_formats::model::nodes::{Lit, Nodes};

use crate::flaw::Flaw;
use crate::limits::ENTRY;
use crate::query::classes;
use crate::query::language::{Automata, intersect_all, universal};
use crate::query::product::{Edge, Meters, Product};

/// The graphs of all blocks, side by side.
#[derive(Clone, Default)]
pub struct Graph {
    pub blocks: Vec<Block>,
    /// By group and class, the number of letters in the word. A group of one block has none.
    pub totals: Vec<Vec<Var>>,
}

/// The product of some automata of one group, with an exit from each state that can accept.
#[derive(Clone)]
pub struct Block {
    pub group: usize,
    /// The positions of its automata in the group.
    pub members: Vec<usize>,
    /// For each language, the intersection of its automata in this block.
    pub factors: [Automaton; 2],
    /// The numbers of its states among those of all blocks. The first is its start.
    pub states: Range<usize>,
    /// For each of its states, those of the factors.
    pub pairs: Vec<[StateId; 2]>,
    /// The edges, and then the exits.
    pub arcs: Vec<Arc>,
}

/// An edge or an exit.
#[derive(Clone)]
pub struct Arc {
    /// How often the path takes it.
    pub count: Var,
    pub from: StateId,
    /// An exit enters no state.
    pub to: Option<StateId>,
    /// An exit is silent.
    pub label: Label,
    /// The transition of each factor, unless that stays in its state.
    pub transitions: [Option<usize>; 2],
    /// The classes that it reads, ascending, each with how often the path takes it on that class.
    pub shares: Vec<(usize, Var)>,
}

impl Graph {
    /// Builds the blocks of `plan`, which must exist in `automata`, and adds their variables to `formulas`.
    pub(crate) fn new(automata: &Automata, plan: &[GroupPlan], formulas: &mut Formulas) -> Result<Graph, Flaw> {
        let (mut graph, meters) = (Graph::default(), &mut Meters::default());
        let everything = universal(automata.alphabet.all());
        for (group, GroupPlan { blocks, .. }) in plan.iter().enumerate() {
            let all = automata.group(group);
            for members in blocks {
                let mut factor = |language| {
                    let own = members.iter().map(|&member| all[member]).filter(|(owner, _)| *owner == language);
                    let factor = intersect_all(own.map(|(_, automaton)| automaton), &mut formulas.nodes, meters)?;
                    Ok::<_, Flaw>(factor.unwrap_or_else(|| everything.clone()))
                };
                let factors = [factor(0)?, factor(1)?];
                graph.add_block(group, members, factors, &mut formulas.variables, meters)?;
            }
        }
        for (group, GroupPlan { blocks, classes }) in plan.iter().enumerate() {
            let classes = if blocks.len() > 1 { Some(&classes[..]) } else { None };
            let totals = classes.map(|classes| graph.add_shares(group, classes, formulas, meters)).transpose()?;
            graph.totals.push(totals.unwrap_or_default());
        }
        Ok(graph)
    }

    fn add_block(
        &mut self,
        group: usize,
        members: &[usize],
        factors: [Automaton; 2],
        variables: &mut Variables,
        meters: &mut Meters,
    ) -> Result<(), Flaw> {
        let Product { states: pairs, edges } = Product::new(factors.each_ref(), meters)?;
        let states = self.state_count()..self.state_count() + pairs.len();
        let shifted = |state: usize| StateId::new(states.start + state);
        let edges = edges.into_iter().map(|Edge { from, to, label, transitions }| {
            (shifted(from.index()), Some(shifted(to.index())), label, transitions)
        });
        let exits = (0..pairs.len()).filter(|&state| Product::can_accept(factors.each_ref(), &pairs[state]));
        let exits = exits.map(|state| (shifted(state), None, Label::default(), [None; 2]));
        let arc = |(from, to, label, transitions)| {
            let count = fresh(Variable::Shared, Sort::Nat, variables);
            Arc { count, from, to, label, transitions, shares: Vec::new() }
        };
        let arcs = edges.chain(exits).map(arc).collect();
        self.blocks.push(Block { group, members: members.to_vec(), factors, states, pairs, arcs });
        Ok(())
    }

    /// Gives the edges of `group` their shares of `classes`, and returns the totals.
    fn add_shares(
        &mut self,
        group: usize,
        classes: &[Label],
        formulas: &mut Formulas,
        meters: &mut Meters,
    ) -> Result<Vec<Var>, Flaw> {
        let range = self.blocks_of(group);
        let labels = self.blocks[range.clone()].iter().flat_map(|block| &block.arcs).map(|arc| &arc.label);
        let read = classes::read_by(labels, classes, &mut meters.comparisons)?;
        meters.size.spend(range.len() as u64 * classes.len() as u64 * ENTRY)?;
        let totals = classes.iter().map(|_| fresh(Variable::Local, Sort::Nat, &mut formulas.variables)).collect();
        for arc in self.blocks[range].iter_mut().flat_map(|block| &mut block.arcs) {
            meters.size.spend(2 * ENTRY * read[&arc.label].len() as u64)?;
            arc.shares = match &read[&arc.label][..] {
                &[only] => vec![(only, arc.count)],
                many => many
                    .iter()
                    .map(|&class| (class, fresh(Variable::Local, Sort::Nat, &mut formulas.variables)))
                    .collect(),
            };
        }
        Ok(totals)
    }

    pub fn state_count(&self) -> usize {
        self.blocks.last().map_or(0, |block| block.states.end)
    }

    /// The positions of the blocks of `group`.
    pub fn blocks_of(&self, group: usize) -> Range<usize> {
        let first_from = |group| self.blocks.partition_point(|block| block.group < group);
        first_from(group)..first_from(group + 1)
    }

    pub fn arcs(&self) -> impl Iterator<Item = &Arc> {
        self.blocks.iter().flat_map(|block| &block.arcs)
    }

    /// What the counts of one path in each block satisfy, if the paths of a group read one word.
    pub(crate) fn flow_conditions(&self, nodes: &mut Nodes) -> Vec<Lit> {
        let mut conditions = Vec::new();
        for block in &self.blocks {
            conditions.extend(block.arcs.iter().map(|arc| nodes.le(&Sum::default(), &arc.count.into())));
            for (state, surplus) in block.surplus(|count| count).into_iter().enumerate() {
                conditions.push(nodes.equal(&Sum::new(surplus, Int::ZERO), &Int::from(i64::from(state == 0)).into()));
            }
            if self.blocks_of(block.group).len() > 1 {
                let totals = &self.totals[block.group];
                let letters = block.arcs.iter().filter(|arc| !arc.label.is_silent()).map(|arc| arc.count);
                conditions.push(nodes.equal(&sum(letters), &sum(totals.iter().copied())));
                conditions.extend(block.class_conditions(totals, |var| var, nodes));
            }
        }
        conditions
    }
}

impl Block {
    /// The target of the factor of `language` in `state`, which is one of this block's.
    pub fn target(&self, language: usize, state: StateId) -> Lit {
        self.factors[language].target(self.pairs[state.index() - self.states.start][language])
    }

    /// For each of its states, the counts that leave it less those that enter it. `copy` renames the counts.
    pub fn surplus(&self, copy: impl Fn(Var) -> Var) -> Vec<Terms> {
        let mut surplus = vec![Terms::new(); self.states.len()];
        for Arc { count, from, to, .. } in &self.arcs {
            surplus[from.index() - self.states.start].push((copy(*count), Int::ONE));
            if let Some(to) = to {
                surplus[to.index() - self.states.start].push((copy(*count), Int::MINUS_ONE));
            }
        }
        surplus
    }

    /// The shares of an edge add up to its count, and those of a class to its total. `copy` renames the variables.
    pub fn class_conditions(&self, totals: &[Var], copy: impl Fn(Var) -> Var, nodes: &mut Nodes) -> Vec<Lit> {
        let (mut conditions, mut by_class) = (Vec::new(), vec![Vec::new(); totals.len()]);
        for arc in self.arcs.iter().filter(|arc| !arc.label.is_silent()) {
            let shares = arc.shares.iter().map(|&(_, share)| copy(share));
            conditions.push(nodes.equal(&copy(arc.count).into(), &sum(shares)));
            arc.shares.iter().for_each(|&(class, share)| by_class[class].push(copy(share)));
        }
        for (&total, shares) in totals.iter().zip(by_class) {
            conditions.push(nodes.equal(&copy(total).into(), &sum(shares)));
        }
        conditions
    }
}

pub(crate) fn sum(vars: impl IntoIterator<Item = Var>) -> Sum {
    Sum::new(vars.into_iter().map(|var| (var, Int::ONE)).collect(), Int::ZERO)
}

/// Appends a variable of the given kind, under a name that no other one of that kind has.
pub(crate) fn fresh(kind: fn(String, Sort) -> Variable, sort: Sort, variables: &mut Variables) -> Var {
    let (position, mut name) = (variables.count(), format!("#{}", variables.count()));
    while variables.intern(kind(name.clone(), sort)).index() < position {
        name.push('#');
    }
    Var::new(position)
}
