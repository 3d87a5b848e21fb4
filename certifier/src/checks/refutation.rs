//! The six rules. Each accepts only clauses that hold in every integer solution of the query or, for
//! languages, in every solution that counts real paths.

use foldhash::HashSet;
use sepcert_formats::Int;
use sepcert_formats::model::nodes::{Lit, Node, Nodes};
use sepcert_formats::model::proof::{Proof, Step, StepId};

use crate::checks::well_formed::check_node;
use crate::flaw::{Cause, Flaw, count, ensure, exists, node_exists};
use crate::limits::{Meter, normalising_work, words};
use crate::query::collision::{Copies, Query};
use crate::query::graph::Graph;
use crate::query::lemmas::{connectivity, prefix_order};
use crate::query::sides::Sides;

/// Accepts `proof` if every step follows its rule and one has the empty clause.
pub fn check(proof: &Proof, query: Query, work: &mut Meter) -> Result<(), Flaw> {
    let Query { sides, nodes, conjuncts, copies, variables, .. } = query;
    let mut checker = Checker { table: nodes, sides: Some(sides), copies, ..Checker::default() };
    conjuncts.into_iter().for_each(|conjunct| checker.assume_conjunct(conjunct));
    checker.catch_up(proof, variables, work)?;
    ensure!(proof.steps.iter().any(|step| step.clause().is_empty()), Cause::NoEmptyClause);
    Ok(())
}

/// A query, and how far a proof about it has been checked. Both may grow.
#[derive(Default)]
pub struct Checker<'a> {
    /// The query's table.
    pub table: Nodes,
    /// The query's conjuncts, and the conjuncts of those.
    conjuncts: HashSet<Lit>,
    /// For the lemmas on paths: the query's sides, and their copies of the variables.
    sides: Option<&'a Sides>,
    copies: Vec<Copies>,
    /// For each node of the proof, an equivalent literal of the query's table.
    pub images: Vec<Lit>,
    /// Each gate of the proof with each of its children, ascending.
    wires: Vec<(Lit, Lit)>,
    /// How many steps have been accepted.
    accepted: usize,
    /// For `farkas`: the coefficient of each variable. All are 0 between steps.
    sum: Vec<Int>,
    /// For `resolve`: the literal of each node that is assumed, and in which step.
    assumed: Vec<Option<(Lit, usize)>>,
}

impl Checker<'_> {
    /// Adds a conjunct to the query.
    pub fn assume_conjunct(&mut self, conjunct: Lit) {
        let mut open = vec![conjunct];
        while let Some(lit) = open.pop() {
            if self.conjuncts.insert(lit)
                && !lit.is_negated()
                && let Node::And(children) = &self.table[lit]
            {
                open.extend(children);
            }
        }
    }

    /// Accepts the nodes and steps that `proof` has gained since the last call. The query has so many `variables`.
    pub fn catch_up(&mut self, proof: &Proof, variables: usize, work: &mut Meter) -> Result<(), Flaw> {
        let sorted = self.wires.len();
        for (index, node) in proof.nodes.iter().enumerate().skip(self.images.len()) {
            check_node(index, node, variables)?;
            match node {
                Node::AtMost(terms, _) => work.spend(normalising_work(terms))?,
                Node::And(children) => self.wires.extend(children.iter().map(|&child| (Lit::new(index), child))),
            }
            self.images.push(self.table.translate(node, |var| var, |child| child.mapped(&self.images)));
        }
        self.wires[sorted..].sort_unstable();
        self.sum.resize(variables, Int::ZERO);
        self.assumed.resize(proof.nodes.len(), None);
        for (position, step) in proof.steps.iter().enumerate().skip(self.accepted) {
            let located = |cause| Cause::Step { step: position, rule: step.rule(), cause };
            self.step(step, &proof.nodes, &proof.steps[..position], work).map_err(located)?;
            self.accepted += 1;
        }
        Ok(())
    }

    fn step(&mut self, step: &Step, nodes: &[Node], earlier: &[Step], work: &mut Meter) -> Result<(), Flaw> {
        step.clause().iter().try_for_each(|lit| node_exists(*lit, nodes.len()))?;
        match step {
            Step::Assume(clause) => self.assume(clause),
            Step::Gate(clause) => self.gate(clause, nodes),
            Step::Farkas(clause, multipliers) => self.farkas(clause, multipliers, nodes, work),
            Step::Connect(clause, side, states) => {
                self.lemma(clause, *side, work, Cause::NotConnectivity, |graph, copy, nodes| {
                    connectivity(graph, states, |var| copy[&var], nodes)
                })
            }
            Step::Prefix(clause, side, prefixes, class) => {
                self.lemma(clause, *side, work, Cause::NotPrefixOrder, |graph, copy, nodes| {
                    prefix_order(graph, prefixes, *class, |var| copy[&var], nodes)
                })
            }
            Step::Resolve(clause, hints) => self.resolve(clause, hints, earlier, work),
        }
    }

    /// The disjunction of `clause` in the query's table.
    fn image(&mut self, clause: &[Lit]) -> Lit {
        self.table.or(clause.iter().map(|lit| lit.mapped(&self.images)).collect())
    }

    fn assume(&mut self, clause: &[Lit]) -> Result<(), Flaw> {
        let image = self.image(clause);
        ensure!(self.conjuncts.contains(&image), Cause::NotAssumed);
        Ok(())
    }

    /// For `g = And(c1, ..., cn)`, accepts `[-g, ci]` and `[g, -c1, ..., -cn]`.
    fn gate(&self, clause: &[Lit], nodes: &[Node]) -> Result<(), Flaw> {
        let Some((&gate, rest)) = clause.split_first() else { return Err(Cause::NotGate.into()) };
        let Node::And(children) = &nodes[gate.index()] else { return Err(Cause::NotGate.into()) };
        let defining = if gate.is_negated() {
            matches!(rest, &[child] if self.wires.binary_search(&(!gate, child)).is_ok())
        } else {
            rest.iter().map(|lit| !*lit).eq(children.iter().copied())
        };
        ensure!(defining, Cause::NotGate);
        Ok(())
    }

    /// Accepts `clause` if its negated atoms, scaled by `multipliers`, sum to `0 <= c` with `c < 0`.
    fn farkas(&mut self, clause: &[Lit], multipliers: &[Int], nodes: &[Node], work: &mut Meter) -> Result<(), Flaw> {
        count("multipliers", clause.len(), multipliers.len())?;
        let (mut constant, mut forms) = (Int::ZERO, Vec::with_capacity(clause.len()));
        let mut size = Meter::size("the size of a sum");
        for (&lit, multiplier) in clause.iter().zip(multipliers) {
            let Node::AtMost(terms, bound) = &nodes[lit.index()] else { return Err(Cause::NotAtom(lit).into()) };
            ensure!(!multiplier.is_negative(), Cause::NegativeMultiplier(multiplier.clone()));
            // Over the integers, the negation of `t <= c` is `-t <= -(c + 1)`.
            let (factor, bound) =
                if lit.is_negated() { (multiplier.clone(), bound.clone()) } else { (-multiplier, bound + Int::ONE) };
            size.spend(terms.len() as u64 * words(multiplier))?;
            for (var, coefficient) in terms {
                work.add_product(&mut self.sum[var.index()], &factor, coefficient)?;
            }
            work.add_product(&mut constant, &factor, &bound)?;
            forms.push(terms);
        }
        for (var, _) in forms.into_iter().flatten() {
            ensure!(self.sum[var.index()].is_zero(), Cause::Remains(var.index(), self.sum[var.index()].clone()));
        }
        ensure!(constant.is_negative(), Cause::NotAbsurd(constant));
        Ok(())
    }

    /// Accepts `clause` if it is the lemma that `state` writes in the variables of `side`.
    fn lemma(
        &mut self,
        clause: &[Lit],
        side: usize,
        work: &mut Meter,
        mismatch: Cause,
        state: impl FnOnce(&Graph, &Copies, &mut Nodes) -> Result<Vec<Lit>, Flaw>,
    ) -> Result<(), Flaw> {
        let sides = self.sides.ok_or(Cause::Kind)?;
        let graph = sides.graph.as_ref().ok_or(Cause::Kind)?;
        exists("side", side, self.copies.len())?;
        // Any other side has a copy of each count and share. This one needs no lemma.
        ensure!(sides.holds[side] != Lit::FALSE, mismatch);
        work.spend(graph.arcs().map(|arc| 32 * (1 + arc.shares.len() as u64)).sum())?;
        let lemma = state(graph, &self.copies[side], &mut self.table)?;
        ensure!(self.table.or(lemma) == self.image(clause), mismatch);
        Ok(())
    }

    /// Assumes `clause` false. Each hint must then have one literal left that is not false, which
    /// is assumed in turn, until a hint has none.
    fn resolve(&mut self, clause: &[Lit], hints: &[StepId], earlier: &[Step], work: &mut Meter) -> Result<(), Flaw> {
        let now = earlier.len();
        // Should the clause have both literals of a node, it is true whatever follows here.
        for &lit in clause {
            self.assumed[lit.index()] = Some((!lit, now));
        }
        for hint in hints {
            let hinted = earlier.get(hint.index()).ok_or(Cause::LaterHint(hint.index()))?.clause();
            work.spend(hinted.len() as u64)?;
            let mut open = hinted.iter().filter(|&&lit| self.assumed[lit.index()] != Some((!lit, now)));
            let Some(&unit) = open.next() else { return Ok(()) };
            ensure!(open.all(|&lit| lit == unit), Cause::NotUnit(hint.index()));
            self.assumed[unit.index()] = Some((unit, now));
        }
        Err(Cause::NoConflict.into())
    }
}
