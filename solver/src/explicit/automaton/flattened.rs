//! The sides as a learner sees them: one automaton each, without the automata that the separator does not need.

use sepcert_check::Flaw;
use sepcert_check::language::Automata;
use sepcert_formats::model::automaton::{Alphabet, Automaton, Language};
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::Var;

pub struct Flattened {
    pub formulas: Formulas,
    pub alphabet: Alphabet,
    /// For each group, the automata that are left out.
    pub omitted: Vec<Vec<usize>>,
    pub sides: Vec<CounterAutomaton>,
}

pub struct CounterAutomaton {
    pub counters: Vec<Var>,
    pub automaton: Automaton,
}

impl Flattened {
    pub fn new(automata: Automata, omitted: Vec<Vec<usize>>) -> Result<Flattened, Flaw> {
        let Automata { formulas, alphabet, languages, .. } = automata.without(&omitted)?.flattened()?;
        let side =
            |Language { counters, mut groups, .. }| CounterAutomaton { counters, automaton: groups[0].remove(0) };
        Ok(Flattened { formulas, alphabet, omitted, sides: languages.into_iter().map(side).collect() })
    }
}
