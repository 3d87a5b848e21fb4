//! Every question as one question: are these sets of integer vectors monadically separable?
//!
//! For automata, the vectors count how often a path of the product takes each edge.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use sepcert_formats::model::automaton::{Automaton, StateId};
use sepcert_formats::model::formulas::{Formulas, Sort, Variable};
use sepcert_formats::model::linear::{Sum, Terms, Var};
use sepcert_formats::model::nodes::{Lit, Nodes};
use sepcert_formats::model::problem::Subject;
use sepcert_formats::{Int, Problem, Question};

use crate::flaw::{Cause, Flaw, ensure, exists};
use crate::limits::{Meter, number_size};
use crate::query::language::{Automata, star};
use crate::query::product::Product;

/// Sets over the shared variables of one table.
#[derive(Clone)]
pub struct Sides {
    pub formulas: Arc<Formulas>,
    pub holds: Vec<Lit>,
    /// The shared variables that have one value on all sides.
    pub exact: HashSet<Var>,
    /// For automata, the graph in which the counts must also be connected.
    pub graph: Option<Graph>,
}

/// A product, with an exit from each state where all sides can accept.
#[derive(Clone)]
pub struct Graph {
    pub product: Product,
    /// The states that have an exit, ascending.
    pub exits: Vec<StateId>,
    /// The variables that count the edges, then those that count the exits.
    pub counts: Vec<Var>,
}

impl Sides {
    /// The sides of a well-formed problem.
    pub fn new(question: Question, problem: &Problem) -> Result<Sides, Flaw> {
        match problem.subject {
            Subject::Sets(_) => Sides::of_sets(question, problem),
            Subject::Languages(..) => Sides::of_automata(&Automata::new(question, problem)?),
        }
    }

    /// The sets and, for decomposability, the complement.
    pub fn of_sets(question: Question, problem: &Problem) -> Result<Sides, Flaw> {
        let Subject::Sets(sets) = &problem.subject else { return Err(Cause::Kind.into()) };
        let mut holds: Vec<Lit> = sets.iter().map(|set| set.holds).collect();
        if question == Question::Decompose {
            holds.push(!holds[0]);
        }
        let exact = problem.formulas.variables.iter().map(|(var, _)| var).filter(|&var| problem.is_exact(var));
        Ok(Sides { exact: exact.collect(), ..Sides::plain(problem.formulas.clone(), holds) })
    }

    /// Sides without parameters.
    pub fn plain(formulas: impl Into<Arc<Formulas>>, holds: Vec<Lit>) -> Sides {
        Sides { formulas: formulas.into(), holds, exact: HashSet::default(), graph: None }
    }

    /// For each automaton, the flows from the start to an exit whose updates it accepts there.
    pub fn of_automata(automata: &Automata) -> Result<Sides, Flaw> {
        let everything = star(automata.alphabet.all());
        let factors = [0, 1].map(|side| automata.sides.get(side).map_or(&everything, |side| &side.automaton));
        let mut formulas = automata.formulas.clone();
        let graph = Graph::new(factors, &mut formulas)?;
        let (edges, exits) = (&graph.product.edges, &graph.counts[graph.product.edges.len()..]);
        let nodes = &mut formulas.nodes;
        let conservation = graph.conservation(nodes);
        let (mut holds, mut size) = (Vec::new(), Meter::size("the size of the updates of a product"));
        for (side, (given, factor)) in automata.sides.iter().zip(factors).enumerate() {
            let mut conjuncts = conservation.clone();
            let mut totals: HashMap<Var, Terms> = HashMap::default();
            for (edge, &count) in edges.iter().zip(&graph.counts) {
                for (counter, amount) in edge.transitions[side].iter().flat_map(|&t| &factor.transitions[t].update) {
                    size.spend(number_size(amount))?;
                    totals.entry(*counter).or_default().push((count, amount.clone()));
                }
            }
            for &counter in &given.counters {
                let total = Sum::new(totals.get(&counter).cloned().unwrap_or_default(), Int::ZERO);
                conjuncts.push(nodes.equal(&counter.into(), &total));
            }
            for (state, &count) in graph.exits.iter().zip(exits) {
                let unused = nodes.le(&count.into(), &Sum::default());
                conjuncts.push(nodes.or(vec![unused, factor.target(graph.product.states[state.index()][side])]));
            }
            holds.push(nodes.and(conjuncts));
        }
        Ok(Sides { graph: Some(graph), ..Sides::plain(formulas, holds) })
    }
}

impl Graph {
    /// Adds the counts to `formulas`.
    pub fn new(factors: [&Automaton; 2], formulas: &mut Formulas) -> Result<Graph, Flaw> {
        let product = Product::new(factors)?;
        let states = (0..product.states.len()).map(StateId::new);
        let exits: Vec<_> =
            states.filter(|state| Product::can_accept(factors, &product.states[state.index()])).collect();
        // No counter has the sort `Nat`, so these variables are new.
        let count = |position| formulas.variables.intern(Variable::Shared(format!("#{position}"), Sort::Nat));
        let counts = (0..product.edges.len() + exits.len()).map(count).collect();
        Ok(Graph { product, exits, counts })
    }

    /// Each count with the state that its edge or exit leaves, and the state that it enters.
    pub fn arcs(&self) -> impl Iterator<Item = (Var, StateId, Option<StateId>)> {
        let edges = self.product.edges.iter().map(|edge| (edge.from, Some(edge.to)));
        let ends = edges.chain(self.exits.iter().map(|&state| (state, None)));
        self.counts.iter().zip(ends).map(|(&count, (from, to))| (count, from, to))
    }

    /// For each state, the counts that leave it less those that enter it. `copy` gives the variable of a count.
    pub fn surplus(&self, copy: impl Fn(Var) -> Var) -> Vec<Terms> {
        let mut surplus = vec![Terms::new(); self.product.states.len()];
        for (count, from, to) in self.arcs() {
            surplus[from.index()].push((copy(count), Int::ONE));
            if let Some(to) = to {
                surplus[to.index()].push((copy(count), Int::MINUS_ONE));
            }
        }
        surplus
    }

    /// The start is left once more than it is entered, and every other state as often.
    fn conservation(&self, nodes: &mut Nodes) -> Vec<Lit> {
        let mut conjuncts = Vec::from_iter(self.counts.iter().map(|&count| nodes.le(&Sum::default(), &count.into())));
        for (state, terms) in self.surplus(|count| count).into_iter().enumerate() {
            conjuncts.push(nodes.equal(&Sum::new(terms, Int::ZERO), &Int::from(i64::from(state == 0)).into()));
        }
        conjuncts
    }

    /// The clause that no arc leaves one of `states`, or some arc enters them from outside.
    /// The counts of every path satisfy it. `copy` gives the variable of a count.
    pub fn connectivity(
        &self,
        states: &[StateId],
        copy: impl Fn(Var) -> Var,
        nodes: &mut Nodes,
    ) -> Result<[Lit; 2], Flaw> {
        let mut inside = vec![false; self.product.states.len()];
        for state in states {
            exists("state", state.index(), inside.len())?;
            inside[state.index()] = true;
        }
        ensure!(!inside[0], Cause::HoldsStart);
        let (mut leaving, mut entering) = (Terms::new(), Terms::new());
        for (count, from, to) in self.arcs() {
            if inside[from.index()] {
                leaving.push((copy(count), Int::ONE));
            } else if to.is_some_and(|to| inside[to.index()]) {
                entering.push((copy(count), Int::ONE));
            }
        }
        Ok([nodes.at_most(leaving, Int::ZERO), !nodes.at_most(entering, Int::ZERO)])
    }
}
