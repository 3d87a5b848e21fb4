//! The search for counts that turn into a word, under one plan.
//!
//! It starts from the flow conditions and the targets. Each solution either becomes a word or shows what
//! to add: a connectivity lemma, a prefix lemma, or the shares of the blocks that could not agree on a letter.

use sepcert_check::collision::Query;
use sepcert_check::graph::Graph;
use sepcert_formats::Int;
use sepcert_formats::model::linear::{Terms, Var};
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::proof::{Proof, Step};

use super::conjuncts::Conjuncts;
use super::plan::{Members, Plan, members_of};
use super::prefixes;
use super::ray_query::{Pumping, RayQuery};
use super::route::Route;
use super::schedule::{Obstacle, schedule};
use crate::integer::Solver;
use crate::limits::{Budget, Limit};
use crate::sets::connectivity;
use crate::sets::rays::JointRay;

pub enum Found {
    /// The counts, and the route that they give in each group.
    Routes(JointRay, Vec<Route>),
    /// There are no such counts. With two sides the proof is about the ray query, and is no evidence.
    Refuted(Proof),
    /// These blocks need finer classes or a merge, and so another plan.
    Stuck(Vec<usize>),
}

pub struct Search<'a> {
    query: &'a Query<'a>,
    graph: &'a Graph,
    solver: Solver,
    /// How the solver's variables stand for rays, if there are two sides.
    rays: Option<RayQuery>,
    on_shares: Vec<Vec<Lit>>,
    /// By block, whether its `on_shares` are asserted.
    split: Vec<bool>,
    /// Assumptions that keep some blocks out of their cycles. `None` once there is no solution under them.
    acyclic: Option<Vec<Lit>>,
}

impl<'a> Search<'a> {
    pub fn new(query: &'a Query<'a>, conjuncts: Conjuncts, pumping: Pumping, budget: &Budget) -> Search<'a> {
        let graph = query.sides.graph.as_ref().expect("the sides of languages have a graph");
        let has_rays = query.copies.len() > 1 && !conjuncts.always.contains(&Lit::FALSE);
        let mut search = Search {
            query,
            graph,
            solver: Solver::new(query.nodes.clone(), budget),
            rays: has_rays.then(|| RayQuery::new(query, graph, pumping)),
            on_shares: conjuncts.on_shares,
            split: vec![false; graph.blocks.len()],
            acyclic: Some(Vec::new()),
        };
        conjuncts.always.into_iter().for_each(|lit| search.assert(lit));
        query.links.iter().for_each(|link| search.move_alike(&vec![(link.shared, Int::ONE)]));
        search
    }

    /// Searches under `plan`. `to_split` has the automata whose blocks needed their shares under earlier
    /// plans, and gains those that need them now.
    pub fn run(mut self, plan: &Plan, to_split: &mut Members) -> Result<Found, Limit> {
        loop {
            for (position, block) in self.graph.blocks.iter().enumerate() {
                if !self.split[position] && members_of(block).any(|member| to_split.contains(&member)) {
                    self.split_by_class(position);
                }
            }
            let Some(ray) = self.connected_counts()? else {
                return Ok(Found::Refuted(self.solver.into_refutation().into_proof()));
            };
            let at_fault = match schedule(self.query, plan, &self.split, &ray) {
                Ok(routes) => return Ok(Found::Routes(ray, routes)),
                Err(Obstacle::Uneven(form)) => {
                    self.move_alike(&form);
                    continue;
                }
                Err(Obstacle::Stuck(blocks)) => blocks,
            };
            to_split.extend(at_fault.iter().flat_map(|&block| members_of(&self.graph.blocks[block])));
            let has_classes = self.graph.totals[self.graph.blocks[at_fault[0]].group].len() > 1;
            let can_split = has_classes && at_fault.iter().any(|&block| !self.split[block]);
            if !can_split && !self.avoid_cycles(&at_fault, &ray) {
                return Ok(Found::Stuck(at_fault));
            }
        }
    }

    /// Counts that violate no lemma, if there are any.
    fn connected_counts(&mut self) -> Result<Option<JointRay>, Limit> {
        loop {
            let assumptions = self.acyclic.clone().unwrap_or_default();
            let Some(solution) = self.solver.attempt(&assumptions, u64::MAX)?.decided() else {
                if assumptions.is_empty() {
                    return Ok(None);
                }
                self.acyclic = None;
                continue;
            };
            let ray =
                self.rays.as_ref().map_or_else(|| JointRay::point(self.query, &solution), |rays| rays.ray(&solution));
            let point = ray.far_point();
            let mut lemmas = connectivity::violated(self.query, |var| &point[var.index()], &mut self.solver.nodes());
            if lemmas.is_empty() {
                lemmas = prefixes::violated(self.query, self.graph, &self.split, &point, &mut self.solver.nodes());
            }
            if lemmas.is_empty() {
                return Ok(Some(ray));
            }
            lemmas.into_iter().for_each(|lemma| self.add_lemma(lemma));
        }
    }

    /// `lit`, which is over the variables of the query, in those of the solver.
    fn encoded(&mut self, lit: Lit) -> Lit {
        self.rays.as_mut().map_or(lit, |rays| rays.eventually(lit, &mut self.solver.nodes()))
    }

    fn assert(&mut self, conjunct: Lit) {
        let encoded = self.encoded(conjunct);
        self.solver.assert(encoded);
    }

    fn add_lemma(&mut self, lemma: Step) {
        if self.rays.is_none() {
            return self.solver.add_lemma(lemma);
        }
        let clause = self.solver.nodes().or(lemma.clause().to_vec());
        self.assert(clause);
    }

    /// Asserts that `form` grows on both sides or on neither.
    fn move_alike(&mut self, form: &Terms) {
        if let Some(rays) = &self.rays {
            let alike = rays.same_sign(form, self.query, &mut self.solver.nodes());
            self.solver.assert(alike);
        }
    }

    fn split_by_class(&mut self, position: usize) {
        let block = &self.graph.blocks[position];
        if self.graph.totals[block.group].len() < 2 {
            return;
        }
        self.split[position] = true;
        std::mem::take(&mut self.on_shares[position]).into_iter().for_each(|lit| self.assert(lit));
        for &(_, share) in block.arcs.iter().flat_map(|arc| &arc.shares) {
            self.move_alike(&vec![(share, Int::ONE)]);
        }
    }

    /// If one of the `blocks` goes round a cycle under `ray`, assumes from now on that it does not.
    /// Returns whether it assumed anything. Counts without cycles always turn into a word.
    fn avoid_cycles(&mut self, blocks: &[usize], ray: &JointRay) -> bool {
        let (query, point) = (self.query, ray.far_point());
        let copy = |count: Var| query.copies[0][&count];
        for block in blocks.iter().map(|&block| &self.graph.blocks[block]) {
            let used = connectivity::components(block, |arc| point[copy(arc.count).index()].is_positive());
            if self.acyclic.is_none() || used.iter().all(|states| states.len() == 1) {
                continue;
            }
            // Inside a component, the states are numbered breadth first, and every cycle has an edge that leads back.
            let mut backward = Terms::new();
            for states in connectivity::components(block, |_| true).into_iter().filter(|states| states.len() > 1) {
                let inside = block.arcs.iter().filter(|arc| states.contains(&arc.from));
                let back = inside.filter(|arc| arc.to.is_some_and(|to| to < arc.from && states.contains(&to)));
                backward.extend(back.map(|arc| (copy(arc.count), Int::ONE)));
            }
            let unused = self.solver.nodes().at_most(backward, Int::ZERO);
            let unused = self.encoded(unused);
            self.acyclic.iter_mut().for_each(|assumptions| assumptions.push(unused));
            return true;
        }
        false
    }
}
