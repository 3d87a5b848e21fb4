//! The collision query: one point of each side, all alike under a separator.
//!
//! The numbering of its variables is part of the format. First come the copies: side by side, the
//! variables that the side mentions, ascending, where an exact variable is copied only once. Then
//! comes one variable per link.

use foldhash::HashMap;
use sepcert_formats::Int;
use sepcert_formats::model::answer::{Observation, Separator};
use sepcert_formats::model::linear::{Sum, Var};
use sepcert_formats::model::nodes::{Lit, Nodes};

use crate::flaw::{Cause, Flaw, ensure, exists};
use crate::limits::{ENTRY, Meter, number_size};
use crate::query::sides::Sides;

/// A conjunction over copies of the sides' variables.
#[derive(Clone)]
pub struct Query<'a> {
    pub sides: &'a Sides,
    pub nodes: Nodes,
    /// One for each side, then those of the separator.
    pub conjuncts: Vec<Lit>,
    /// One for each side.
    pub copies: Vec<Copies>,
    pub links: Vec<Link>,
    /// The number of variables.
    pub variables: usize,
}

/// The copy of each variable that a side mentions.
pub type Copies = HashMap<Var, Var>;

/// Two successive copies of a shared variable, which a separator compares.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub shared: Var,
    pub copies: [Var; 2],
    /// Their difference divided by the modulus.
    pub quotient: Var,
}

impl<'a> Query<'a> {
    pub fn new(sides: &'a Sides, separator: &Separator) -> Result<Query<'a>, Flaw> {
        for (&var, Observation { modulus, thresholds }) in separator {
            exists("variable", var.index(), sides.formulas.variables.count())?;
            let observable = sides.formulas.variables[var].is_shared() && !sides.exact.contains(&var);
            ensure!(observable, Cause::NotObservable(var.index()));
            ensure!(modulus.is_positive(), Cause::Modulus(modulus.clone()));
            if let Some((low, high)) = thresholds {
                ensure!(low < high, Cause::Thresholds(low.clone(), high.clone()));
            }
        }
        let mut query = Query::unobserved(sides)?;
        let mut size = Meter::size("the size of a separator's constraints");
        for link in &query.links {
            let Some(Observation { modulus, thresholds }) = separator.get(&link.shared) else { continue };
            if !modulus.is_one() {
                size.spend(2 * (2 * ENTRY + number_size(modulus)))?;
                query.conjuncts.extend(link.congruent(modulus, &mut query.nodes));
            }
            if let Some((low, high)) = thresholds {
                size.spend(2 * (6 * ENTRY + number_size(low) + number_size(high)))?;
                query.conjuncts.extend(link.equal_when_clamped(low, high, &mut query.nodes));
            }
        }
        Ok(query)
    }

    /// The query of the separator that observes nothing.
    pub fn unobserved(sides: &'a Sides) -> Result<Query<'a>, Flaw> {
        let (mut nodes, mut conjuncts, mut copies) = (Nodes::default(), Vec::new(), Vec::new());
        let (mut latest, mut pairs, mut variables) = (HashMap::default(), Vec::new(), 0);
        let mut size = Meter::size("the size of a query");
        for &holds in &sides.holds {
            let support = size.support(&sides.formulas, &[&[holds], &sides.mentioned[..]].concat())?;
            let mut copy = HashMap::default();
            for &var in &support.vars {
                let earlier = latest.get(&var).copied();
                let own = earlier.filter(|_| sides.exact.contains(&var)).unwrap_or(Var::new(variables));
                variables += usize::from(earlier != Some(own));
                if sides.formulas.variables[var].is_shared() && earlier != Some(own) {
                    latest.insert(var, own);
                    pairs.extend(earlier.map(|earlier| (var, [earlier, own])));
                }
                copy.insert(var, own);
            }
            conjuncts.push(sides.formulas.instantiate(holds, &support, |var| copy[&var], &mut nodes));
            copies.push(copy);
        }
        let link = |(position, (shared, copies))| Link { shared, copies, quotient: Var::new(variables + position) };
        let links: Vec<Link> = pairs.into_iter().enumerate().map(link).collect();
        Ok(Query { sides, nodes, conjuncts, copies, variables: variables + links.len(), links })
    }
}

impl Link {
    /// `x - y <= modulus * quotient`, and the converse.
    pub fn congruent(&self, modulus: &Int, nodes: &mut Nodes) -> [Lit; 2] {
        let [x, y] = self.copies.map(Sum::from);
        let (difference, multiple) = (&x - &y, Sum::from(self.quotient).scaled(modulus));
        [nodes.le(&difference, &multiple), nodes.le(&multiple, &difference)]
    }

    /// `clamp(x) <= clamp(y)`, which is `x <= y or x <= low or high <= y`, and the converse.
    pub fn equal_when_clamped(&self, low: &Int, high: &Int, nodes: &mut Nodes) -> [Lit; 2] {
        let [x, y] = self.copies.map(Sum::from);
        let (low, high) = (Sum::from(low.clone()), Sum::from(high.clone()));
        [(&x, &y), (&y, &x)].map(|(x, y)| {
            let cases = vec![nodes.le(x, y), nodes.le(x, &low), nodes.le(&high, y)];
            nodes.or(cases)
        })
    }
}
