//! A counter machine as a Parikh automaton: by its phases, or by its configurations if those are finitely many.

use std::hash::Hash;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};

use super::guards::Guard;
use super::phases::{Phases, Track};
use crate::model::automaton::Label;
use crate::model::evaluate::Valuation;
use crate::model::int::Int;
use crate::model::linear::{Terms, Var};
use crate::model::nodes::Lit;
use crate::read::builder::{Builder, Flaw, Formula};
use crate::read::draft::Graph;

/// The work for a state or a transition of the translation.
const ENTRY: u64 = 24;

/// A transition of the machine, and its offset.
pub(super) struct Rule<'a> {
    pub at: usize,
    pub label: Label,
    pub guard: Guard,
    pub update: &'a [Int],
    pub to: &'a str,
}

pub(super) struct Machine<'a> {
    pub at: usize,
    pub counters: Vec<Var>,
    pub initial: &'a str,
    /// By the state that they leave.
    pub rules: IndexMap<&'a str, Vec<Rule<'a>>, RandomState>,
    pub targets: HashMap<&'a str, Formula>,
}

/// The states of a translation: a state of the machine, with what is known of the counters.
struct States<'a, T>(IndexSet<(&'a str, Vec<T>), RandomState>);

impl<'a, T: Clone + Eq + Hash> States<'a, T> {
    /// The name of a state, which is added if it is new.
    fn name(&mut self, control: &'a str, known: Vec<T>) -> String {
        format!("{control}#{}", self.0.insert_full((control, known)).0)
    }
}

impl Machine<'_> {
    /// The automaton of the runs in which no counter turns more than `reversals` times, and its further counters.
    pub fn by_phases(&self, builder: &mut Builder, reversals: u64) -> Result<(Graph, Vec<Var>), Flaw> {
        let mut cases = IndexMap::<&str, Vec<_>, RandomState>::default();
        for (&from, rules) in &self.rules {
            for rule in rules {
                let boxes = rule.guard.boxes(builder, &self.counters)?;
                cases.entry(from).or_default().extend(boxes.into_iter().map(|ranges| (rule, ranges)));
            }
        }
        let phases = |(position, &counter): (usize, &Var)| {
            let uses = cases.values().flatten().map(|(rule, ranges)| (&ranges[position], &rule.update[position]));
            Phases::new(builder.formulas.variables.name(counter), reversals, uses)
        };
        let mut phases = Vec::from_iter(self.counters.iter().enumerate().map(phases));

        let first = phases.iter().map(|own| Vec::from_iter(own.starts(0).into_iter().map(|track| (track, Vec::new()))));
        let mut states = States(IndexSet::default());
        let starts = combinations(builder, first.collect())?;
        let starts = Vec::from_iter(starts.into_iter().map(|(tracks, _)| states.name(self.initial, tracks)));
        let mut graph = Graph::new(if let [only] = &starts[..] { only } else { "start" }, self.at);
        for start in starts.iter().filter(|_| starts.len() > 1) {
            graph.connect("start", Label::default(), Vec::new(), start, self.at);
        }
        let mut ends = Vec::new();
        for position in 0.. {
            let Some((control, tracks)) = states.0.get_index(position).cloned() else { break };
            let from = states.name(control, tracks.clone());
            for (rule, ranges) in cases.get(control).into_iter().flatten() {
                let step =
                    |(at, own): (usize, &mut Phases)| own.step(builder, tracks[at], &ranges[at], &rule.update[at]);
                let steps = phases.iter_mut().enumerate().map(step).collect::<Result<_, _>>()?;
                for (tracks, further) in combinations(builder, steps)? {
                    let update = [self.terms(rule.update), further].concat();
                    graph.connect(&from, rule.label.clone(), update, &states.name(rule.to, tracks), rule.at);
                }
            }
            if phases.iter().zip(&tracks).all(|(own, &track)| own.may_end(track)) {
                ends.extend(self.targets.get(control).map(|&target| (from, target)));
            }
        }
        let conditions = phases.iter().map(|own| own.conditions(builder)).collect::<Result<Vec<_>, _>>()?;
        let valid = builder.and(&conditions.concat());
        for (state, target) in ends {
            graph.accept(&state, builder.and(&[target, valid]), self.at, &mut Vec::new());
        }
        Ok((graph, phases.iter().flat_map(Phases::counters).collect()))
    }

    /// The automaton whose states have the values of the counters. It counts only if a target has a quantifier.
    pub fn by_values(&self, builder: &mut Builder) -> Result<Graph, Flaw> {
        let targets = Vec::from_iter(self.targets.values().map(|target| target.exact));
        let counts =
            builder.formulas.support(&targets).vars.iter().any(|&var| builder.formulas.variables[var].is_flag());
        let mut states = States(IndexSet::default());
        let mut graph = Graph::new(&states.name(self.initial, vec![Int::ZERO; self.counters.len()]), self.at);
        for position in 0.. {
            let Some((control, values)) = states.0.get_index(position).cloned() else { break };
            let from = states.name(control, values.clone());
            for rule in self.rules.get(control).into_iter().flatten() {
                builder.spend(ENTRY + self.counters.len() as u64)?;
                let next = Vec::from_iter(values.iter().zip(rule.update).map(|(value, update)| value + update));
                if !next.iter().any(Int::is_negative) && rule.guard.holds(builder, &self.counters, &values)? {
                    let update = if counts { self.terms(rule.update) } else { Vec::new() };
                    graph.connect(&from, rule.label.clone(), update, &states.name(rule.to, next), rule.at);
                }
            }
            match self.targets.get(control) {
                Some(&target) if counts => graph.accept(&from, target, self.at, &mut Vec::new()),
                Some(target) if self.holds(builder, target.exact, &values)? => {
                    graph.accept(&from, Lit::TRUE.into(), self.at, &mut Vec::new());
                }
                _ => {}
            }
        }
        Ok(graph)
    }

    fn holds(&self, builder: &mut Builder, formula: Lit, values: &[Int]) -> Result<bool, Flaw> {
        builder.spend((builder.formulas.nodes.count() + builder.formulas.variables.count()) as u64 / 4)?;
        let value = |var| self.counters.iter().position(|counter| *counter == var).map(|at| values[at].clone());
        Ok(Valuation::new(&builder.formulas, |var| value(var).unwrap_or_default()).holds(formula))
    }

    fn terms(&self, update: &[Int]) -> Terms {
        self.counters.iter().copied().zip(update.iter().cloned()).filter(|term| !term.1.is_zero()).collect()
    }
}

/// The ways to choose a step for each counter.
fn combinations(builder: &mut Builder, steps: Vec<Vec<(Track, Terms)>>) -> Result<Vec<(Vec<Track>, Terms)>, Flaw> {
    let mut all = vec![(Vec::new(), Terms::new())];
    for own in steps {
        let mut longer = Vec::new();
        for ((tracks, update), (track, more)) in all.iter().flat_map(|front| own.iter().map(move |step| (front, step)))
        {
            builder.spend(ENTRY + (tracks.len() + update.len() + more.len()) as u64)?;
            longer.push(([&tracks[..], &[*track]].concat(), [&update[..], more].concat()));
        }
        all = longer;
    }
    Ok(all)
}
