//! Restates the steps of a proof in another table.

use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::{Lit, Node, Nodes};
use sepcert_formats::model::proof::Step;

/// For each node of a proof, its literal in another table, if all its variables have one there.
pub struct Images(Vec<Option<Lit>>);

impl Images {
    pub fn new(nodes: &[Node], var: impl Fn(Var) -> Option<Var>, table: &mut Nodes) -> Images {
        let mut images = Images(Vec::new());
        for node in nodes {
            let image = match node {
                Node::AtMost(terms, bound) => {
                    let terms = terms.iter().map(|(own, coefficient)| Some((var(*own)?, coefficient.clone())));
                    terms.collect::<Option<_>>().map(|terms| table.at_most(terms, bound.clone()))
                }
                Node::And(children) => images.clause(children).map(|children| table.and(children)),
            };
            images.0.push(image);
        }
        images
    }

    pub fn clause(&self, lits: &[Lit]) -> Option<Vec<Lit>> {
        lits.iter().map(|lit| Some(self.0[lit.index()]?.negated_if(lit.is_negated()))).collect()
    }
}

/// Gives `step` the image of its clause. The long clause of a gate must list the children in the order of the new table.
pub fn restate(step: &mut Step, mut image: Vec<Lit>) {
    if matches!(step, Step::Gate(_)) && !image[0].is_negated() {
        image[1..].sort_unstable_by_key(|child| child.index());
    }
    *step.clause_mut() = image;
}
