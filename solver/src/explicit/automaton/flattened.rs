//! The sides as one automaton each, perhaps without some of the problem's automata.

use sepcert_check::Flaw;
use sepcert_check::language::Automata;
use sepcert_formats::model::automaton::{Automaton, Language};
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::Var;

pub struct Flattened {
    pub formulas: Formulas,
    /// For each group, the automata that are left out.
    pub omitted: Vec<Vec<usize>>,
    pub sides: Vec<CounterAutomaton>,
}

pub struct CounterAutomaton {
    pub counters: Vec<Var>,
    pub automaton: Automaton,
}

impl CounterAutomaton {
    /// The one automaton of a flattened language.
    pub fn of(Language { counters, mut groups, .. }: Language) -> CounterAutomaton {
        CounterAutomaton { counters, automaton: groups[0].remove(0) }
    }
}

impl Flattened {
    pub fn new(automata: Automata, omitted: Vec<Vec<usize>>) -> Result<Flattened, Flaw> {
        let Automata { formulas, languages, .. } = automata.without(&omitted)?.flattened()?;
        Ok(Flattened { formulas, omitted, sides: languages.into_iter().map(CounterAutomaton::of).collect() })
    }

    /// For each of the automata that are not left out, its side and the way to leave out all others.
    pub fn parts(&self, automata: &Automata) -> Vec<(usize, Vec<Vec<usize>>)> {
        let groups = Vec::from_iter((0..automata.group_count().unwrap_or(0)).map(|group| automata.group(group)));
        let mut parts = Vec::new();
        for (group, members) in groups.iter().enumerate() {
            let is_kept = |member: &usize| self.omitted.get(group).is_none_or(|omitted| !omitted.contains(member));
            for member in (0..members.len()).filter(is_kept) {
                let mut omitted = Vec::from_iter(groups.iter().map(|members| Vec::from_iter(0..members.len())));
                omitted[group].remove(member);
                parts.push((members[member].0, omitted));
            }
        }
        parts
    }
}
