//! What one collision shows: rays from a common origin, or what the separator must observe.
//!
//! The atoms that hold in the collision describe a polyhedron. A coordinate may grow on one side only
//! if it grows on all, with the same sign. So the analysis freezes the other coordinates in the recession
//! cone, until those that still move all do. The refinements depend on the atoms and not on the point, and
//! there are finitely many sets of atoms. That is why the rounds end.

use rustc_hash::FxHashMap;
use sepcert_check::collision::Query;
use sepcert_formats::Int;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::Lit;

use super::connectivity::islands;
use super::negation;
use super::origin::common_origin;
use super::rays::JointRay;
use super::refinement::{LinkId, Refinement};
use super::sparse_ray::{Restriction, sparse_direction};
use crate::integer::Solution;
use crate::integer::linear::cone::Cone;
use crate::integer::linear::derivations::inequality;
use crate::integer::linear::sparse::{Col, End, Sparse};
use crate::integer::meter::{Exhausted, Meter};
use crate::integer::partition::Partition;
use crate::limits::{Budget, Limit};
use crate::queries::implicant::Truth;

/// A congruence up to this modulus is preferred to thresholds and gaps: it tends to explain many
/// collisions at once.
const SMALL_MODULUS: i64 = 64;

/// A ray with more links than this is not made sparser, since nobody would read its word anyway.
const MAX_SPARSE_LINKS: usize = 150;

pub enum Finding {
    Ray(JointRay),
    /// At some scale, one of these excludes the collision.
    Refinements(Vec<Refinement>),
}

pub fn analyse(query: &Query, collision: &Solution, budget: &Budget) -> Result<Finding, Limit> {
    let differs = |copies: &[Var; 2]| collision.value(copies[0]) != collision.value(copies[1]);
    if !query.links.iter().any(|link| differs(&link.copies)) {
        return Ok(Finding::Ray(JointRay::point(query, collision)));
    }
    let atoms = Truth::at(&query.nodes, |var| collision.value(var)).implicant(&query.conjuncts);
    // The variables that hang together with no difference can stay where they are.
    let mut groups = Partition::new(query.variables);
    for &atom in &atoms {
        inequality(&query.nodes, atom).0.windows(2).for_each(|pair| groups.join(pair[0].0.index(), pair[1].0.index()));
    }
    query.links.iter().for_each(|link| groups.join(link.copies[0].index(), link.copies[1].index()));
    let mut involved = vec![false; query.variables];
    for link in query.links.iter().filter(|link| differs(&link.copies)) {
        involved[groups.find(link.copies[0].index())] = true;
    }
    let vars = (0..query.variables).filter(|&index| involved[groups.find(index)]).map(Var::new).collect();
    let (mut analysis, cone) = Analysis::new(query, collision, vars, &atoms, budget);
    analysis.run(cone).map_err(|Exhausted| budget.check().expect_err("only the budget limits an analysis"))
}

struct Analysis<'a> {
    query: &'a Query<'a>,
    collision: &'a Solution,
    /// The variables under analysis, which are the cone's first columns, and their values.
    vars: Vec<Var>,
    point: Vec<Int>,
    /// The column of each of the query's variables that is among them.
    cols: Vec<Option<Col>>,
    /// The cone's other columns.
    forms: Vec<(Col, Sparse)>,
    restrictions: Vec<Restriction>,
    links: Vec<(LinkId, [Col; 2])>,
    meter: Meter,
}

impl<'a> Analysis<'a> {
    fn new(query: &'a Query, collision: &'a Solution, vars: Vec<Var>, atoms: &[Lit], budget: &Budget) -> (Self, Cone) {
        let mut cols = vec![None; query.variables];
        vars.iter().enumerate().for_each(|(index, var)| cols[var.index()] = Some(Col::new(index)));
        let (mut cone, mut forms, mut known) = (Cone::new(vars.len(), true), Vec::new(), FxHashMap::default());
        let mut restrictions = Vec::new();
        for &atom in atoms {
            let (terms, bound) = inequality(&query.nodes, atom);
            let Some(first) = cols[terms[0].0.index()] else { continue };
            let col = if terms.len() == 1 {
                first
            } else {
                *known.entry(terms).or_insert_with(|| {
                    let form: Sparse =
                        terms.iter().filter_map(|(var, value)| Some((cols[var.index()]?, value.clone()))).collect();
                    forms.push((cone.add_form(&form), form));
                    forms[forms.len() - 1].0
                })
            };
            let end = if atom.is_negated() { End::Lower } else { End::Upper };
            cone.restrict(col, end);
            restrictions.push(Restriction { col, end, bound: end.outwards(bound) });
        }
        let links = query.links.iter().enumerate().filter_map(|(position, link)| {
            Some((LinkId(position), [cols[link.copies[0].index()]?, cols[link.copies[1].index()]?]))
        });
        let (links, point) = (links.collect(), vars.iter().map(|var| collision.value(*var).clone()).collect());
        (Analysis { query, collision, vars, point, cols, forms, restrictions, links, meter: Meter::new(budget) }, cone)
    }

    fn run(&mut self, mut cone: Cone) -> Result<Finding, Exhausted> {
        if let Some(finding) = self.shortcut(&mut cone)? {
            return Ok(finding);
        }
        let is_negative = |col: Col| self.point[col.index()].is_negative();
        let split = self.links.iter().filter(|(_, [x, y])| is_negative(*x) != is_negative(*y));
        let refinements: Vec<_> = split.map(|(link, _)| Refinement::Thresholds(*link)).collect();
        if !refinements.is_empty() {
            return Ok(Finding::Refinements(refinements));
        }
        for &copy in self.links.iter().flat_map(|(_, copies)| copies) {
            cone.restrict(copy, if is_negative(copy) { End::Upper } else { End::Lower });
        }
        self.conclude(cone)
    }

    /// What shows before the signs of the collision are imposed on the cone: an obstacle that needs
    /// no thresholds, or rays where they are likely.
    fn shortcut(&mut self, cone: &mut Cone) -> Result<Option<Finding>, Exhausted> {
        while cone.narrow(&mut self.meter)?.is_some() {}
        let is_stuck = self.differing().any(|(_, copies)| copies.iter().any(|copy| cone.is_frozen(*copy)));
        // Only sets with a hidden congruence repay the search for one here.
        if is_stuck && (self.query.sides.graph.is_some() || negation::applies(self.query)) {
            return Ok(None);
        }
        Ok(match self.origin(cone)?.map_err(select) {
            Err(refinements) => {
                let is_small =
                    matches!(&refinements[0], Refinement::Congruence(_, modulus) if *modulus <= SMALL_MODULUS.into());
                (is_small || !is_stuck).then_some(Finding::Refinements(refinements))
            }
            Ok(_) if is_stuck => None,
            Ok(_) => {
                let finding = self.guess(cone).map(|guess| self.conclude(guess)).transpose()?;
                finding.filter(|finding| matches!(finding, Finding::Ray(_)))
            }
        })
    }

    fn differing(&self) -> impl Iterator<Item = &(LinkId, [Col; 2])> {
        self.links.iter().filter(|(_, [x, y])| self.point[x.index()] != self.point[y.index()])
    }

    /// A part of the cone that is likely to hold good rays. For automata, the edges that the runs
    /// take, which makes for short words. For sets, the orthant that the first side extends into.
    fn guess(&self, cone: &Cone) -> Option<Cone> {
        if self.links.iter().all(|(_, copies)| copies.iter().all(|copy| cone.is_restricted(*copy)))
            && self.query.sides.graph.is_none()
        {
            return None;
        }
        let (ray, mut guess, mut signs) = (cone.ray(), cone.clone(), FxHashMap::default());
        for &(link, [x, y]) in &self.links {
            let leaning =
                [&ray[x.index()], &ray[y.index()], &self.point[x.index()]].into_iter().find(|value| !value.is_zero());
            let is_negative =
                *signs.entry(self.query.links[link.0].shared).or_insert(leaning.is_some_and(Int::is_negative));
            let is_unused =
                self.query.sides.graph.is_some() && [x, y].iter().all(|copy| self.point[copy.index()].is_zero());
            for copy in [x, y] {
                guess.restrict(copy, if is_negative { End::Upper } else { End::Lower });
                if is_unused {
                    guess.freeze(copy);
                }
            }
        }
        Some(guess)
    }

    /// Finishes the analysis in a cone that restricts linked copies to one sign.
    fn conclude(&mut self, mut cone: Cone) -> Result<Finding, Exhausted> {
        loop {
            self.freeze_in_step(&mut cone)?;
            if self.differing().any(|(_, [x, _])| cone.is_frozen(*x)) {
                let frozen = self.links.iter().filter(|(_, [x, _])| cone.is_frozen(*x));
                return Ok(Finding::Refinements(frozen.map(|(link, _)| Refinement::Thresholds(*link)).collect()));
            }
            let origin = match self.origin(&cone)? {
                Ok(origin) => origin,
                Err(refinements) => return Ok(Finding::Refinements(select(refinements))),
            };
            let ray = self.joint_ray(&origin, cone.ray());
            let detached = self.detached(&ray);
            if detached.is_empty() {
                return Ok(Finding::Ray(self.sparser_ray(&origin, &cone)?.unwrap_or(ray)));
            }
            detached.into_iter().for_each(|col| cone.freeze(col));
        }
    }

    fn joint_ray(&self, origin: &[Int], direction: Vec<Int>) -> JointRay {
        let mut ray = JointRay::point(self.query, self.collision);
        for ((var, origin), direction) in self.vars.iter().zip(origin).zip(direction) {
            (ray.origin[var.index()], ray.direction[var.index()]) = (origin.clone(), direction);
        }
        ray
    }

    /// For automata, a ray from `origin` that moves fewer edges, if one is found.
    fn sparser_ray(&mut self, origin: &[Int], cone: &Cone) -> Result<Option<JointRay>, Exhausted> {
        if self.query.sides.graph.is_none() || self.links.len() > MAX_SPARSE_LINKS {
            return Ok(None);
        }
        let (counts, is_frozen) = (self.links.iter().map(|(_, copies)| *copies), |col| cone.is_frozen(col));
        let direction = sparse_direction(origin, &self.forms, &self.restrictions, is_frozen, counts, &mut self.meter)?;
        Ok(direction.map(|direction| self.joint_ray(origin, direction)).filter(|ray| self.detached(ray).is_empty()))
    }

    /// Narrows the cone until linked copies either both move or are both frozen.
    fn freeze_in_step(&mut self, cone: &mut Cone) -> Result<(), Exhausted> {
        loop {
            while cone.narrow(&mut self.meter)?.is_some() {}
            self.meter.spend(self.links.len())?;
            let mut settled = true;
            for &(_, [x, y]) in &self.links {
                if cone.is_frozen(x) != cone.is_frozen(y) {
                    cone.freeze(x);
                    cone.freeze(y);
                    settled = false;
                }
            }
            if settled {
                return Ok(());
            }
        }
    }

    fn origin(&mut self, cone: &Cone) -> Result<Result<Vec<Int>, Vec<Refinement>>, Exhausted> {
        let variables =
            (0..self.vars.len()).map(Col::new).filter(|col| cone.is_frozen(*col)).map(|col| vec![(col, Int::ONE)]);
        let forms = self.forms.iter().filter(|(col, _)| cone.is_frozen(*col)).map(|(_, form)| form.clone());
        common_origin(&self.point, variables.chain(forms).collect(), &self.links, &mut self.meter)
    }

    /// The counts of the edges that `ray` pumps although no path along it reaches them.
    fn detached(&self, ray: &JointRay) -> Vec<Col> {
        let Some(graph) = &self.query.sides.graph else { return Vec::new() };
        let copy = |count: Var| self.query.copies[0][&count].index();
        let mut outside = vec![false; graph.state_count()];
        for state in
            islands(graph, |count| ray.direction[copy(count)].is_positive() || ray.origin[copy(count)].is_positive())
                .concat()
        {
            outside[state.index()] = true;
        }
        graph.arcs().filter(|arc| outside[arc.from.index()]).filter_map(|arc| self.cols[copy(arc.count)]).collect()
    }
}

/// The congruence of least modulus, or else the gaps. A large modulus is the last resort, since
/// it makes every later collision a lattice problem.
fn select(refinements: Vec<Refinement>) -> Vec<Refinement> {
    let modulus = |refinement: &Refinement| {
        if let Refinement::Congruence(_, modulus) = refinement { Some(modulus.clone()) } else { None }
    };
    let (congruences, gaps): (Vec<_>, Vec<_>) =
        refinements.into_iter().partition(|refinement| modulus(refinement).is_some());
    match congruences.into_iter().min_by_key(modulus) {
        Some(least) if gaps.is_empty() || modulus(&least) <= Some(SMALL_MODULUS.into()) => vec![least],
        _ => gaps,
    }
}
