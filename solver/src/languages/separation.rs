//! Separability of two languages, and regularity.
//!
//! A separator of the counts under any plan is a regular separator, and most need only a few automata. A cycle
//! word needs them all. So the search for a common word comes first, and its refutation names the automata
//! to start from. If those are inseparable, the ray query looks for a cycle word. Only if that fails too are
//! more automata counted, and then merged. With one block in each group, one of the two verdicts is certain.

use rustc_hash::FxHashMap;
use sepcert_check::collision::Query;
use sepcert_check::graph::{Block, Graph};
use sepcert_check::language::Automata;
use sepcert_formats::model::answer::{Certificate, Separator};
use sepcert_formats::model::linear::Terms;
use sepcert_formats::model::nodes::{Lit, Nodes};
use sepcert_formats::model::proof::{Proof, Step};

use super::conjuncts::Conjuncts;
use super::cycle_word::cycle_word;
use super::lassos;
use super::plan::{Members, Plan, Planner, merge, tell_letters_apart};
use super::prefixes;
use super::ray_query::Pumping;
use super::schedule::{Obstacle, schedule};
use super::words::{self, Outcome, Witness, sides_under};
use crate::integer::log::transfer::Images;
use crate::limits::{Budget, Error, Limit, unless_limited};
use crate::sets::{self, Decision};

/// A short cycle word is looked for in a product that cannot be more than this many times a small one.
const WORTH_BUILDING: usize = 64;
/// The work after which that is done.
const PATIENCE: u64 = 10_000_000;

/// The complete search comes first. If it takes long, a cycle word of a few short cycles is tried before it goes on.
pub fn decide(planner: &Planner, budget: &Budget) -> Result<Certificate, Error> {
    let automata = planner.automata;
    let needed = if automata.group_count().is_some() { planner.needed() } else { Members::new() };
    let whole =
        Planner { small_product: planner.small_product.saturating_mul(WORTH_BUILDING), ..*planner }.plan(&needed);
    if !needed.is_empty() && whole.iter().all(|group| group.blocks.len() < 2) {
        if let Some(certificate) = unless_limited(search(planner, &needed, &budget.limited_to(PATIENCE)))? {
            return Ok(certificate);
        }
        if let Some(word) = unless_limited(lassos::find(&whole, automata, &budget.limited_to(2 * PATIENCE)))?.flatten()
        {
            return Ok(Certificate::CycleWord(word));
        }
    }
    search(planner, &needed, budget)
}

fn search(planner: &Planner, needed: &Members, budget: &Budget) -> Result<Certificate, Error> {
    let automata = planner.automata;
    let is_multiplied = |kept: &Members| planner.plan(kept).iter().all(|group| group.blocks.len() < 2);
    let mut tried = None;
    if !is_multiplied(needed) {
        let mut kept = if automata.negated { needed.clone() } else { Members::new() };
        let attempts = if automata.negated { &[Pumping::Yes][..] } else { &[Pumping::No, Pumping::Yes] };
        for &pumping in attempts {
            match words::find(planner, pumping, budget) {
                Ok(Outcome::Word(word)) => return Ok(Certificate::CycleWord(word)),
                Ok(Outcome::Refuted { core, .. }) => kept.extend(core),
                Err(Error::Unknown(Limit::Size(_))) => continue,
                Err(error) => return Err(error),
            }
            // Inseparable sides cost far more here than in the ray query, unless their product is small.
            let is_promising = pumping == Pumping::Yes || is_multiplied(&kept);
            if is_promising
                && kept != *needed
                && tried.replace(kept.len()) != Some(kept.len())
                && let Observed::Separable(certificate) = observe(planner.plan(&kept), automata, budget)?
            {
                return Ok(certificate);
            }
        }
    }
    Ok(match observe(planner.plan(needed), automata, budget)? {
        Observed::Separable(certificate) => certificate,
        Observed::Inseparable(Witness { routes, counts }) => {
            Certificate::CycleWord(cycle_word(routes, counts, automata))
        }
    })
}

enum Observed {
    Separable(Certificate),
    /// The automata of the plan are. Those that it leaves out may still tell the sides apart.
    Inseparable(Witness),
}

/// Looks for a separator of the counts, and merges blocks until it exists or the rays turn into a word.
fn observe(mut plan: Plan, automata: &Automata, budget: &Budget) -> Result<Observed, Error> {
    if plan.iter().any(|group| group.blocks.len() > 1) {
        let graph = sides_under(&plan, automata, budget)?.graph.expect("languages have a graph");
        for group in 0..plan.len() {
            tell_letters_apart(&mut plan, group, &graph, automata);
        }
    }
    loop {
        let sides = sides_under(&plan, automata, budget)?;
        let (graph, mut query) = (sides.graph.as_ref().expect("languages have a graph"), Query::unobserved(&sides)?);
        let split = Vec::from_iter(graph.blocks.iter().map(|block| minds_letters(block, graph)));
        let Conjuncts { always, on_shares } = Conjuncts::of(&mut query, graph);
        query.conjuncts = always;
        query
            .conjuncts
            .extend(on_shares.into_iter().zip(&split).filter(|(_, split)| **split).flat_map(|(lits, _)| lits));
        // The lemmas so far, by their clauses. They stand among the conjuncts, so that rays respect them too.
        let mut lemmas = FxHashMap::default();
        let ray = loop {
            let ray = match sets::decide(&query, budget)? {
                Decision::Inseparable(ray) => ray,
                Decision::Separable(separator, proof) => {
                    return Ok(Observed::Separable(refutation(separator, plan, proof, &lemmas, &mut query.nodes)));
                }
            };
            let mut nodes = std::mem::take(&mut query.nodes);
            let violated = prefixes::violated(&query, graph, &split, &ray.far_point(), &mut nodes);
            query.nodes = nodes;
            if violated.is_empty() {
                break ray;
            }
            for lemma in violated {
                let clause = query.nodes.or(lemma.clause().to_vec());
                query.conjuncts.push(clause);
                lemmas.insert(clause, lemma);
            }
        };
        // The sides need not agree on the shares, which a separator does not observe.
        let at_fault = match schedule(&query, &plan, &vec![false; split.len()], &ray) {
            Ok(routes) => return Ok(Observed::Inseparable(Witness::new(routes, ray, &query, automata)?)),
            Err(Obstacle::Stuck(blocks)) => blocks,
            Err(Obstacle::Uneven(form)) => blocks_in(&form, graph),
        };
        merge(&mut plan, &at_fault, graph);
    }
}

/// Whether some edge of `block` reads some classes but not all.
fn minds_letters(block: &Block, graph: &Graph) -> bool {
    block.arcs.iter().any(|arc| (1..graph.totals[block.group].len()).contains(&arc.shares.len()))
}

fn blocks_in(form: &Terms, graph: &Graph) -> Vec<usize> {
    let has_count = |block: &Block| block.arcs.iter().any(|arc| form.iter().any(|(var, _)| *var == arc.count));
    (0..graph.blocks.len()).filter(|&block| has_count(&graph.blocks[block])).collect()
}

/// The certificate, in which each step that assumes one of the `lemmas` names its rule instead.
fn refutation(
    separator: Separator,
    plan: Plan,
    mut proof: Proof,
    lemmas: &FxHashMap<Lit, Step>,
    nodes: &mut Nodes,
) -> Certificate {
    let restated = if lemmas.is_empty() { &[] } else { &proof.steps[..] };
    let images = Images::new(restated, &proof.nodes, Some, nodes);
    for step in proof.steps.iter_mut().filter(|_| !lemmas.is_empty()) {
        if let Step::Assume(clause) = step
            && let Some(lemma) = images.clause(clause).and_then(|image| lemmas.get(&nodes.or(image)))
        {
            let clause = std::mem::take(clause);
            *step = lemma.clone();
            *step.clause_mut() = clause;
        }
    }
    Certificate::Refutation { separator, plan: Some(plan), proof }
}
