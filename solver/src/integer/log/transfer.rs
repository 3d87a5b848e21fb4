//! Restates the steps of a proof in another table.

use rustc_hash::{FxHashMap, FxHashSet};
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::{Lit, Node, Nodes};
use sepcert_formats::model::proof::{Step, StepId};

/// For some nodes of a proof, their literals in another table. A node has none if one of its variables has none.
pub struct Images(FxHashMap<usize, Lit>);

impl Images {
    /// The images in `table` of those `nodes` that the `steps` mention.
    pub fn new(steps: &[Step], nodes: &[Node], var: impl Fn(Var) -> Option<Var>, table: &mut Nodes) -> Images {
        let children = |index: usize| if let Node::And(children) = &nodes[index] { &children[..] } else { &[] };
        let roots = steps.iter().flat_map(Step::clause).map(|lit| lit.index());
        let mut images = Images(FxHashMap::default());
        for index in closure(roots, |index| children(index).iter().map(|child| child.index())) {
            let image = match &nodes[index] {
                Node::AtMost(terms, bound) => {
                    let terms = terms.iter().map(|(own, coefficient)| Some((var(*own)?, coefficient.clone())));
                    terms.collect::<Option<_>>().map(|terms| table.at_most(terms, bound.clone()))
                }
                Node::And(children) => images.clause(children).map(|children| table.and(children)),
            };
            images.0.extend(image.map(|image| (index, image)));
        }
        images
    }

    pub fn clause(&self, lits: &[Lit]) -> Option<Vec<Lit>> {
        lits.iter().map(|lit| Some(self.0.get(&lit.index())?.negated_if(lit.is_negated()))).collect()
    }
}

/// The step `last` and those that it rests on, as a proof by themselves. The other `steps` take no time.
pub fn excerpt(steps: &[Step], last: StepId) -> Vec<Step> {
    let hints = |index: usize| if let Step::Resolve(_, hints) = &steps[index] { &hints[..] } else { &[] };
    let needed = closure([last.index()], |index| hints(index).iter().map(|hint| hint.index()));
    let moved = FxHashMap::from_iter(needed.iter().zip(0..).map(|(&old, new)| (old, StepId(new))));
    let renumbered = |&index: &usize| match &steps[index] {
        Step::Resolve(clause, hints) => {
            Step::Resolve(clause.clone(), hints.iter().map(|hint| moved[&hint.index()]).collect())
        }
        other => other.clone(),
    };
    needed.iter().map(renumbered).collect()
}

/// The `roots` and all positions that `earlier` leads to from them, ascending.
fn closure<I: Iterator<Item = usize>>(
    roots: impl IntoIterator<Item = usize>,
    earlier: impl Fn(usize) -> I,
) -> Vec<usize> {
    let mut seen = FxHashSet::from_iter(roots);
    let mut open = Vec::from_iter(seen.iter().copied());
    while let Some(index) = open.pop() {
        for next in earlier(index) {
            let is_new = seen.insert(next);
            open.extend(is_new.then_some(next));
        }
    }
    let mut all = Vec::from_iter(seen);
    all.sort_unstable();
    all
}

/// Gives `step` the image of its clause. The long clause of a gate must list the children in the order of the new table.
pub fn restate(step: &mut Step, mut image: Vec<Lit>) {
    if matches!(step, Step::Gate(_)) && !image[0].is_negated() {
        image[1..].sort_unstable_by_key(|child| child.index());
    }
    *step.clause_mut() = image;
}
