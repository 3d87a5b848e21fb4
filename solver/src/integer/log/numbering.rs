//! Gives the nodes that a proof mentions numbers of their own, so that it need not list all the others.

use sepcert_formats::model::nodes::{Lit, Node, Nodes};
use sepcert_formats::model::proof::Step;

use crate::integer::table::slot;

#[derive(Default)]
pub struct Numbering {
    /// By node of the solver's table: its literal in the proof.
    images: Vec<Option<Lit>>,
    count: usize,
}

impl Numbering {
    /// Rewrites `steps` from `table` to the proof's numbers. Returns the nodes that are new to the proof,
    /// whose numbers follow on those of earlier calls.
    pub fn renumber(&mut self, steps: &mut [Step], table: &Nodes) -> Vec<Node> {
        slot(&mut self.images, table.count());
        let (mut open, mut new) = (Vec::<Lit>::new(), Vec::new());
        for step in &*steps {
            open.extend(step.clause());
            while let Some(lit) = open.pop() {
                if self.images[lit.index()].is_none() {
                    self.images[lit.index()] = Some(Lit::TRUE);
                    new.push(Lit::new(lit.index()));
                    if let Node::And(children) = &table[lit] {
                        open.extend(children);
                    }
                }
            }
        }
        new.sort_unstable();
        for node in &new {
            self.images[node.index()] = Some(Lit::new(self.count));
            self.count += 1;
        }
        let image = |lit: &Lit| self.images[lit.index()].expect("the node is numbered").negated_if(lit.is_negated());
        steps.iter_mut().flat_map(Step::clause_mut).for_each(|lit| *lit = image(lit));
        let translated = new.into_iter().map(|node| match &table[node] {
            Node::And(children) => Node::And(children.iter().map(image).collect()),
            atom => atom.clone(),
        });
        translated.collect()
    }
}
