//! Every question as one question: are these sets of integer vectors monadically separable?
//!
//! For automata, the vectors count how often a path takes each arc of a graph.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use sepcert_formats::model::answer::GroupPlan;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::{Sum, Terms, Var};
use sepcert_formats::model::nodes::{Lit, Nodes};
use sepcert_formats::model::problem::Subject;
use sepcert_formats::{Int, Problem, Question};

use crate::flaw::{Cause, Flaw, count, ensure};
use crate::limits::{Meter, number_size};
use crate::query::graph::Graph;
use crate::query::language::Automata;

/// Sets over the shared variables of one table.
#[derive(Clone)]
pub struct Sides {
    pub formulas: Arc<Formulas>,
    pub holds: Vec<Lit>,
    /// The shared variables that have one value on all sides.
    pub exact: HashSet<Var>,
    /// Formulas whose variables count as mentioned by each side.
    pub mentioned: Vec<Lit>,
    /// For automata, the graph whose paths are counted.
    pub graph: Option<Graph>,
}

impl Sides {
    /// The sides of a well-formed problem. Only languages have a use for the `plan`.
    pub fn new(question: Question, problem: &Problem, plan: Option<&[GroupPlan]>) -> Result<Sides, Flaw> {
        match problem.subject {
            Subject::Sets(_) => Sides::of_sets(question, problem),
            Subject::Languages(..) | Subject::Patterns(..) => {
                Sides::of_automata(Automata::new(question, problem)?, plan)
            }
            Subject::Clauses(_) => Err(Cause::Kind.into()),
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
        Sides { formulas: formulas.into(), holds, exact: HashSet::default(), mentioned: Vec::new(), graph: None }
    }

    /// For each side, the counts of paths that it accepts, with one path in each block of `plan`. Without
    /// a plan, the languages are flattened and their product is the only block.
    pub fn of_automata(automata: Automata, plan: Option<&[GroupPlan]>) -> Result<Sides, Flaw> {
        let Some(plan) = plan else {
            let flattened = automata.flattened()?;
            let whole = GroupPlan { blocks: vec![Vec::from_iter(0..flattened.languages.len())], classes: Vec::new() };
            return Sides::of_automata(flattened, Some(&[whole]));
        };
        let Some(groups) = automata.group_count() else {
            // The number of joints tells the languages apart.
            return Ok(Sides { graph: Some(Graph::default()), ..Sides::plain(automata.formulas, vec![Lit::FALSE; 2]) });
        };
        count("groups of the plan", groups, plan.len())?;
        let omitted = plan.iter().enumerate().map(|(group, entry)| unlisted(group, entry, &automata));
        let omitted = omitted.collect::<Result<Vec<_>, _>>()?;
        let mut automata = automata.without(&omitted)?;
        let mut formulas = std::mem::take(&mut automata.formulas);
        let graph = Graph::new(&automata, plan, &mut formulas)?;
        let (nodes, mut holds) = (&mut formulas.nodes, Vec::new());
        let flow = graph.flow_conditions(nodes);
        for (position, negated) in automata.sides() {
            let language = &automata.languages[position];
            let mut accepted = vec![language.constraint];
            for block in &graph.blocks {
                for exit in block.arcs.iter().filter(|arc| arc.to.is_none()) {
                    let unused = nodes.le(&exit.count.into(), &Sum::default());
                    accepted.push(nodes.or(vec![unused, block.target(position, exit.from)]));
                }
            }
            if negated {
                accepted = vec![!nodes.and(accepted)];
            }
            let counted = counter_equations(&graph, position, &language.counters, nodes)?;
            holds.push(nodes.and([&flow[..], &accepted, &counted].concat()));
        }
        Ok(Sides { graph: Some(graph), ..Sides::plain(formulas, holds) })
    }
}

/// The automata of `group` that are in no block. Rejects a block that reaches outside the group, and
/// an automaton that is listed twice, since its updates would count twice.
fn unlisted(group: usize, plan: &GroupPlan, automata: &Automata) -> Result<Vec<usize>, Flaw> {
    let mut listed = vec![false; automata.group(group).len()];
    for &member in plan.blocks.iter().flatten() {
        let seen = listed.get_mut(member).ok_or(Cause::OutsideGroup { group, member })?;
        ensure!(!std::mem::replace(seen, true), Cause::ListedTwice { group, member });
    }
    Ok((0..listed.len()).filter(|&member| !listed[member]).collect())
}

/// Each of the `counters` is the sum of its updates in the factors of `language`.
fn counter_equations(graph: &Graph, language: usize, counters: &[Var], nodes: &mut Nodes) -> Result<Vec<Lit>, Flaw> {
    let mut size = Meter::size("the size of the updates of a product");
    let mut totals: HashMap<Var, Terms> = HashMap::default();
    for block in &graph.blocks {
        for arc in &block.arcs {
            let Some(transition) = arc.transitions[language] else { continue };
            for (counter, amount) in &block.factors[language].transitions[transition].update {
                size.spend(number_size(amount))?;
                totals.entry(*counter).or_default().push((arc.count, amount.clone()));
            }
        }
    }
    let equation = |&counter: &Var| {
        let total = Sum::new(totals.remove(&counter).unwrap_or_default(), Int::ZERO);
        nodes.equal(&counter.into(), &total)
    };
    Ok(counters.iter().map(equation).collect())
}
