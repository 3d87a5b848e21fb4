//! Members of both sides, in a tree of their prefixes.
//!
//! A DFA is *consistent* with them if no state is reached by members of both sides whose vectors are
//! alike. The tree itself is: with one word, their paths have the same counts, so the separator tells
//! their vectors apart. Words without vectors are the case of a single class.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use sepcert_formats::model::answer::Separator;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::nodes::Lit;

use super::dfa::{Dfa, Symbol};
use super::teacher::{Example, Teacher};
use crate::explicit::formula::{between, class_formula, extract};
use crate::limits::{Budget, Error};

/// A prefix of some sample.
#[derive(Clone, Default)]
pub struct Prefix {
    /// By symbol, the position of each longer prefix. It is greater than this one's.
    pub children: BTreeMap<Symbol, usize>,
    /// For the samples that end here: the formula of the vector's class, and the side.
    pub sides: BTreeMap<Lit, usize>,
}

pub struct Samples {
    /// The empty word is first.
    pub prefixes: Vec<Prefix>,
    pub symbols: usize,
    /// The table of the classes, and what is observed of the vector.
    table: Formulas,
    separator: Separator,
}

impl Samples {
    pub fn new(teacher: &Teacher, separator: &Separator) -> Samples {
        let (table, mut separator) = (teacher.automata.formulas.clone(), separator.clone());
        // The counts of edges come after the problem's variables.
        separator.retain(|var, _| var.index() < table.variables.count());
        Samples { prefixes: vec![Prefix::default()], symbols: teacher.letters.count(), table, separator }
    }

    pub fn add(&mut self, Example { side, word, vector }: &Example) {
        let mut position = 0;
        for &symbol in word {
            let fresh = self.prefixes.len();
            position = *self.prefixes[position].children.entry(symbol).or_insert(fresh);
            self.prefixes.resize_with(fresh.max(position + 1), Prefix::default);
        }
        let class = class_formula(&mut self.table, vector, &self.separator);
        self.prefixes[position].sides.insert(class, *side);
    }

    /// Each sample's state under the transitions `next`, its class and its side.
    fn ends(&self, next: impl Fn(usize, Symbol) -> usize) -> impl Iterator<Item = (usize, Lit, usize)> {
        let mut states = vec![0; self.prefixes.len()];
        self.prefixes.iter().enumerate().flat_map(move |(position, prefix)| {
            let state = states[position];
            prefix.children.iter().for_each(|(&symbol, &child)| states[child] = next(state, symbol));
            prefix.sides.iter().map(move |(&class, &side)| (state, class, side))
        })
    }

    /// Whether the transitions `next` are consistent.
    pub fn admit(&self, next: impl Fn(usize, Symbol) -> usize) -> bool {
        let mut sides = FxHashMap::default();
        self.ends(next).all(|(state, class, side)| *sides.entry((state, class)).or_insert(side) == side)
    }

    /// Gives each state of a consistent DFA a target that separates the samples that end there.
    pub fn with_targets(&self, next: Vec<Vec<usize>>, budget: &Budget) -> Result<Dfa, Error> {
        let mut classes = vec![[Vec::new(), Vec::new()]; next.len()];
        self.ends(|state, symbol| next[state][symbol])
            .for_each(|(state, class, side)| classes[state][side].push(class));
        let (mut table, mut known, mut targets) = (self.table.clone(), FxHashMap::default(), Vec::new());
        for classes in classes {
            let sets = classes.map(|classes| table.nodes.or(classes));
            let target = match (sets, known.get(&sets)) {
                ([Lit::FALSE, _], _) => Lit::FALSE,
                ([_, Lit::FALSE], _) => Lit::TRUE,
                (_, Some(&target)) => target,
                (_, None) => between(&mut table, sets, &self.separator, budget)?,
            };
            known.insert(sets, target);
            targets.push(target);
        }
        let (formulas, targets) = extract(&table, &targets);
        Ok(Dfa { next, targets, formulas })
    }
}
