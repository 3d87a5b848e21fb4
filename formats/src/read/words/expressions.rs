//! A table of regular expressions under construction.

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;

use crate::model::automaton::{Label, Letter};
use crate::model::expression::{Expression, ExpressionId};

/// Distinct expressions. The constructors only drop what plainly changes nothing, such as an empty factor.
#[derive(Clone, Debug, Default)]
pub(crate) struct Expressions {
    table: IndexSet<Expression, RandomState>,
    matches_empty: Vec<bool>,
}

impl Expressions {
    pub fn get(&self, id: ExpressionId) -> &Expression {
        &self.table[id.0]
    }

    pub fn matches_empty(&self, id: ExpressionId) -> bool {
        self.matches_empty[id.0]
    }

    pub fn into_list(self) -> Vec<Expression> {
        self.table.into_iter().collect()
    }

    pub fn add(&mut self, expression: Expression) -> ExpressionId {
        if let Some(position) = self.table.get_index_of(&expression) {
            return ExpressionId(position);
        }
        self.matches_empty.push(expression.matches_empty(|part| self.matches_empty[part.0]));
        ExpressionId(self.table.insert_full(expression).0)
    }

    pub fn everything(&mut self) -> ExpressionId {
        self.add(Expression::Intersection(Vec::new()))
    }

    pub fn letters(&mut self, label: Label) -> ExpressionId {
        self.add(if label.is_silent() { Expression::Union(Vec::new()) } else { Expression::Letters(label) })
    }

    pub fn word(&mut self, word: &[Letter]) -> ExpressionId {
        let letters = Vec::from_iter(word.iter().map(|&letter| self.letters(Label::letter(letter))));
        self.concat(&letters)
    }

    pub fn concat(&mut self, parts: &[ExpressionId]) -> ExpressionId {
        let factors = Vec::from_iter(parts.iter().copied().filter(|&part| *self.get(part) != Expression::EmptyWord));
        let whole = factors.into_iter().rev().reduce(|rest, first| self.add(Expression::Concat(first, rest)));
        whole.unwrap_or_else(|| self.add(Expression::EmptyWord))
    }

    /// The single letters among the parts become one class.
    pub fn union(&mut self, parts: &[ExpressionId]) -> ExpressionId {
        let (mut ranges, mut others) = (Vec::new(), Vec::new());
        for &part in parts {
            match self.get(part) {
                Expression::Letters(label) => ranges.extend(&label.0),
                _ => others.push(part),
            }
        }
        if !ranges.is_empty() {
            others.insert(0, self.letters(Label::union(ranges)));
        }
        if let [only] = others[..] { only } else { self.add(Expression::Union(others)) }
    }

    pub fn intersection(&mut self, parts: &[ExpressionId]) -> ExpressionId {
        if let [only] = parts { *only } else { self.add(Expression::Intersection(parts.to_vec())) }
    }

    pub fn complement(&mut self, part: ExpressionId) -> ExpressionId {
        if let Expression::Complement(inner) = self.get(part) { *inner } else { self.add(Expression::Complement(part)) }
    }

    /// Any number of any of the `characters` is everything.
    pub fn repeat(&mut self, part: ExpressionId, least: u64, most: Option<u64>, characters: &Label) -> ExpressionId {
        match (self.get(part), least, most) {
            (Expression::Letters(label), 0, None) if label == characters => self.everything(),
            (_, 1, Some(1)) => part,
            _ => self.add(Expression::Repeat(part, least, most)),
        }
    }

    /// The expressions that the `roots` are made of, ascending, each with the number of its uses.
    fn uses(&self, roots: &[ExpressionId]) -> Vec<(ExpressionId, usize)> {
        let (mut uses, mut pending) = (HashMap::<_, usize>::default(), roots.to_vec());
        while let Some(id) = pending.pop() {
            let count = uses.entry(id).or_default();
            *count += 1;
            if *count == 1 {
                pending.extend(self.get(id).parts());
            }
        }
        let mut uses = Vec::from_iter(uses);
        uses.sort_unstable();
        uses
    }

    /// Whether every letter of every match of `root` is one that a label names.
    pub fn names_its_letters(&self, root: ExpressionId) -> bool {
        let mut known = HashMap::default();
        for (id, _) in self.uses(&[root]) {
            let own = match self.get(id) {
                Expression::Complement(_) => false,
                Expression::Intersection(parts) => parts.iter().any(|part| known[part]),
                other => other.parts().iter().all(|part| known[part]),
            };
            known.insert(id, own);
        }
        known[&root]
    }

    /// Copies the `roots` to `target`, with the labels of automata changed by `relabel`. Nested concatenations are
    /// made to lean right, and nested unions and intersections flat, which keeps their derivatives shallow.
    pub fn copy_to(
        &self,
        roots: &[ExpressionId],
        target: &mut Expressions,
        relabel: impl Fn(&Label) -> Label,
    ) -> Vec<ExpressionId> {
        let uses = self.uses(roots);
        let counts = HashMap::from_iter(uses.iter().copied());
        let merges = |whole: ExpressionId, part: ExpressionId| {
            let kinds = (self.get(whole), self.get(part));
            counts[&part] == 1
                && matches!(
                    kinds,
                    (Expression::Concat(..), Expression::Concat(..))
                        | (Expression::Union(_), Expression::Union(_))
                        | (Expression::Intersection(_), Expression::Intersection(_))
                )
        };
        let inner =
            uses.iter().flat_map(|&(id, _)| self.get(id).parts().into_iter().filter(move |&part| merges(id, part)));
        let merged = HashSet::from_iter(inner);
        let mut images = HashMap::default();
        for &(id, _) in uses.iter().filter(|(id, _)| !merged.contains(id)) {
            let (mut parts, mut pending) = (Vec::new(), vec![id]);
            while let Some(next) = pending.pop() {
                match images.get(&next) {
                    Some(&image) => parts.push(image),
                    None => pending.extend(self.get(next).parts().into_iter().rev()),
                }
            }
            let image = match self.get(id) {
                Expression::Concat(..) => target.concat(&parts),
                Expression::Union(_) => target.union(&parts),
                Expression::Intersection(_) => target.intersection(&parts),
                Expression::Automaton(automaton) => {
                    let mut automaton = automaton.clone();
                    automaton.transitions.iter_mut().for_each(|step| step.label = relabel(&step.label));
                    target.add(Expression::Automaton(automaton))
                }
                other => target.add(other.renamed(|part| images[&part])),
            };
            images.insert(id, image);
        }
        roots.iter().map(|root| images[root]).collect()
    }
}
