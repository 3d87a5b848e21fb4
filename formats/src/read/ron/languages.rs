//! The languages of RON files: patterns, automata and counter machines, and their unions, intersections and complements.

use super::Side;
use super::guards::Guard;
use super::machine::{Machine, Rule};
use super::syntax::{Fields, Text, fields};
use crate::model::automaton::Alphabet;
use crate::model::expression::Expression;
use crate::model::formulas::Sort;
use crate::model::int::Int;
use crate::model::linear::Sum;
use crate::model::nodes::Lit;
use crate::read::builder::{Flaw, Formula, Operator, Value};
use crate::read::draft::Graph;
use crate::read::infix::Scope;
use crate::read::words::roles::{Role, level};
use crate::read::words::{Observation, pattern};
use crate::source::diagnostic::{Fault, Outcome, cite};
use crate::source::ron::Part;

/// How a language stands in its side.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    /// Within intersections alone.
    Top,
    /// Within an even number of complements, or an odd one.
    Positive,
    Negative,
}

impl<'a> Side<'a> {
    /// The formula of a side that is a language of this `kind`, at the offset `at`.
    pub(super) fn whole_language(
        &mut self,
        at: usize,
        kind: &str,
        fields: &mut Fields<'a>,
        warnings: &mut Vec<Fault>,
    ) -> Outcome<Formula> {
        self.language((at, kind), fields, Place::Top, warnings)
    }

    /// The formula that the word is in a language.
    fn language(
        &mut self,
        (at, kind): (usize, &str),
        fields: &mut Fields<'a>,
        place: Place,
        warnings: &mut Vec<Fault>,
    ) -> Outcome<Formula> {
        let (inner, whole) = match (kind, place) {
            ("Regex", _) => return self.regex(at, fields, warnings),
            ("Intersection", _) => (place, "an intersection"),
            ("Union", Place::Top) => (Place::Positive, "a union"),
            ("Union", _) => (place, "a union"),
            ("Complement", Place::Negative) => (Place::Positive, "a complement"),
            ("Complement", _) => (Place::Negative, "a complement"),
            _ => {
                let mut graph = self.automaton(at, kind, fields, warnings)?;
                if kind == "Counters" {
                    graph = self.counter_machine(&graph, fields, warnings)?;
                }
                return self.placed(graph, place).map_err(|flaw| flaw.of(kind, at));
            }
        };
        if fields.members.is_empty() {
            return Err(Fault::new(
                at,
                format!("the {} has no automaton and no pattern", kind.to_lowercase()),
                "list one or more",
            ));
        }
        let members = fields.members.iter().map(|member| self.member(member, whole, inner, warnings));
        let members = members.collect::<Outcome<Vec<_>>>()?;
        Ok(match kind {
            "Intersection" => self.builder.and(&members),
            "Union" => self.builder.or(&members),
            _ => !members[0],
        })
    }

    fn member(&mut self, member: Part<'a>, whole: &str, place: Place, warnings: &mut Vec<Fault>) -> Outcome<Formula> {
        let at = self.document.offset(member.get_ron());
        match fields(self.document, member.get_ron())? {
            (
                kind @ ("Regex" | "Parikh" | "Vass" | "Counters" | "Union" | "Intersection" | "Complement"),
                mut fields,
            ) => self.language((at, kind), &mut fields, place, warnings),
            (kind, _) => {
                let help = "it takes languages: `Regex`, `Parikh`, `Vass`, `Counters`, and what is made of those";
                Err(Fault::new(at, format!("`{kind}` cannot be part of {whole}"), help))
            }
        }
    }

    fn regex(&mut self, at: usize, fields: &Fields, warnings: &mut Vec<Fault>) -> Outcome<Formula> {
        let (document, blame) = (self.document, |flaw: Flaw| flaw.of("Regex", at));
        let within =
            |(start, text): &Text, fault: Fault| fault.moved(|offset| document.inside_string(*start, text, offset));
        self.words.characters = Some(Alphabet::characters());
        let expression = pattern::read(&fields.pattern.1, &mut self.words.expressions);
        let expression = expression.map_err(|fault| within(&fields.pattern, fault))?;
        let matches = self.words.matches(&mut self.builder, 0, expression).map_err(blame)?;

        let length = self.words.length(&mut self.builder, 0).map_err(blame)?;
        self.scope = Scope::from_iter([("length".to_owned(), vec![Value::Number(length.into())])]);
        for ((at, name), class) in &fields.counts {
            let count = Observation::Count(pattern::class(&class.1).map_err(|fault| within(class, fault))?);
            let counter = self.words.counter(&mut self.builder, (0, count), name).map_err(blame)?;
            if self.scope.insert(name.clone(), vec![Value::Number(counter.into())]).is_some() {
                return Err(Fault::new(*at, format!("{} is the name of another count", cite(name)), "choose another"));
            }
        }
        let Some(holds) = &fields.condition else { return Ok(matches) };
        let holds = self.formula(holds, Sort::Nat, warnings)?;
        Ok(self.builder.and(&[matches, holds]))
    }

    /// The translation of the machine that is `graph` without its guards.
    fn counter_machine(&mut self, graph: &Graph, fields: &Fields, warnings: &mut Vec<Fault>) -> Outcome<Graph> {
        let targets = fields.accept.iter().zip(&graph.accept).map(|(((_, state), _), (_, target))| (&**state, *target));
        let (at, counters, initial) = (graph.at, self.vars.clone(), &*fields.initial.1);
        let mut machine = Machine { at, counters, initial, rules: Default::default(), targets: targets.collect() };
        for ((edge, text), transition) in fields.transitions.iter().zip(&fields.guards).zip(&graph.transitions) {
            let formula = self.formula(text, Sort::Nat, warnings)?.exact;
            let guard = Guard::new(&self.builder.formulas, formula, &self.vars).ok_or_else(|| {
                let help = "each atom of a guard compares one counter with a constant, as in `c > 0`";
                Fault::new(text.0, format!("the guard {} is of a kind that is not decided", cite(&text.1)), help)
            })?;
            let rule =
                Rule { at: edge.at, label: transition.label.clone(), guard, update: &edge.update.1, to: &edge.to };
            machine.rules.entry(&edge.from).or_default().push(rule);
        }
        let Some(reversals) = fields.reversals else {
            let help =
                "bound how often a counter turns with `reversals`, or keep each below a small constant with guards";
            let cause = "this machine reaches more configurations than the work budget for reading allows";
            return machine.by_values(&mut self.builder).map_err(|_| Fault::new(at, cause, help));
        };
        let (graph, further) = machine.by_phases(&mut self.builder, reversals).map_err(|_| {
            let cause = "the phases of this machine exceed the work budget for reading";
            Fault::new(at, cause, "allow fewer reversals, or compare with fewer constants")
        })?;
        self.further.extend(further);
        Ok(graph)
    }

    /// Adds `graph` to the side, and returns the formula that it accepts.
    fn placed(&mut self, mut graph: Graph, place: Place) -> Result<Formula, Flaw> {
        if place == Place::Top {
            self.graphs.push(graph);
            return Ok(Lit::TRUE.into());
        }
        if let Some(automaton) = graph.without_counters() {
            let expression = self.words.expressions.add(Expression::Automaton(automaton));
            return self.words.matches(&mut self.builder, 0, expression);
        }
        let accepts = if place == Place::Positive && !self.needs_complement {
            let taken = self.builder.bind("accepted", Sort::Int)?;
            graph.role = Role::Optional(taken);
            self.further.push(taken);
            self.builder.formulas.nodes.flag(taken).into()
        } else {
            let end = self.builder.bind("end", Sort::Int)?;
            graph.role = Role::Total(end);
            self.further.push(end);
            let first = graph.accept.iter().map(|&(state, _)| state).find(|state| state.index() == 0);
            let mut cases = Vec::new();
            for (state, target) in &mut graph.accept {
                let change = Sum::from(Int::from(level(*state) - first.map_or(0, level)));
                let ends_here = self.builder.compare(Operator::Equal, &end.into(), &change)?.into();
                cases.push(self.builder.and(&[ends_here, std::mem::replace(target, Lit::TRUE.into())]));
            }
            self.builder.or(&cases)
        };
        self.graphs.push(graph);
        Ok(accepts)
    }
}
