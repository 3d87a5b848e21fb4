//! Identifiers for the variables of a problem. A variable keeps its name where the language allows that.

use std::collections::HashSet;

use sepcert_formats::model::formulas::Sort;

use super::function::{Function, Selector};
use super::layout::filled;

/// The identifiers in the code that reads a word or chooses a case, in either language.
const OWN: &str = "accepts at code codes count high index kind kinds lasts least len length letter letters low middle \
    more move names next ord rows starts state strcmp targets text texts ValueError";

/// The most characters that a new identifier takes from a name.
const LONGEST: usize = 24;

pub struct Names {
    /// One for each variable of the function.
    pub parameters: Vec<String>,
    taken: HashSet<String>,
    temporaries: usize,
}

impl Names {
    /// `is_reserved` is asked about ASCII words only, and must be false of one that starts with `v_` and ends in a digit.
    pub fn new(function: &Function, is_reserved: impl Fn(&str) -> bool) -> Names {
        let mut taken = HashSet::from(["separator".to_owned()]);
        if !matches!(function.selector, Selector::Only) {
            taken.extend(OWN.split(' ').map(str::to_owned));
        }
        let mut kept = Vec::new();
        for (name, _) in function.parameters() {
            let is_free = is_identifier(name) && !is_reserved(name) && !taken.contains(name);
            taken.extend(is_free.then(|| name.to_owned()));
            kept.push(is_free);
        }
        let mut parameters = Vec::new();
        for (position, ((name, _), kept)) in (1..).zip(function.parameters().zip(kept)) {
            let mut identifier = if kept { name.to_owned() } else { format!("v_{}{position}", stem(name)) };
            while !kept && taken.contains(&identifier) {
                identifier += &format!("_{position}");
            }
            taken.insert(identifier.clone());
            parameters.push(identifier);
        }
        Names { parameters, taken, temporaries: 0 }
    }

    /// An identifier that is new.
    pub fn temporary(&mut self) -> String {
        loop {
            self.temporaries += 1;
            let name = format!("t{}", self.temporaries);
            if !self.taken.contains(&name) {
                return name;
            }
        }
    }

    /// The lines of the comment above `function`. `literal` writes a string of the language.
    pub fn legend(&self, function: &Function, literal: fn(&str) -> String) -> Vec<String> {
        let mut lines = vec!["Written by sepcert from a checked result.".to_owned(), function.meaning.to_owned()];
        if let Selector::Index(names) = &function.selector {
            lines.extend(names.iter().enumerate().map(|(index, name)| format!("Index {index} is {}.", literal(name))));
        }
        let mut naturals = Vec::new();
        for ((name, sort), identifier) in function.parameters().zip(&self.parameters) {
            lines.extend((name != identifier).then(|| format!("The variable {} is {identifier}.", literal(name))));
            naturals.extend((sort == Sort::Nat).then_some(identifier));
        }
        if !naturals.is_empty() {
            lines.extend(filled("The problem speaks only of values from 0 for ", naturals, "."));
        }
        lines
    }
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic()) && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// The runs of ASCII letters and digits at the start of `name`, each with an underscore after it.
fn stem(name: &str) -> String {
    let start = String::from_iter(name.chars().take(LONGEST));
    let words = start.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    words.flat_map(|word| [word, "_"]).collect()
}
