//! Problem files in RON: sets and languages, alone or as a `Pair`.
//!
//! `syntax` has the shapes that a file may have. This file translates their fields into a [`Draft`], and
//! `languages` does so for what is more than one automaton. `machine` translates counter machines, with `guards` and `phases`.

mod guards;
mod languages;
mod machine;
mod phases;
mod syntax;
pub(super) mod system;

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexMap;

use self::syntax::{Component, Edge, Fields, LONG_LISTS, Pair, Text, Vector, fields};
use crate::model::automaton::{Label, Letter};
use crate::model::form::Form;
use crate::model::formulas::Sort;
use crate::model::int::Int;
use crate::model::linear::{Sum, Var, collect};
use crate::model::nodes::Lit;
use crate::model::problem::Question;
use crate::read::builder::{Builder, Flaw, Formula, Operator, Value};
use crate::read::draft::{Draft, Graph, Kind};
use crate::read::infix::{self, Scope, Syntax};
use crate::read::tokens::Tokens;
use crate::read::words::Words;
use crate::source::diagnostic::{Fault, MAX_WARNINGS, Outcome, cite};
use crate::source::ron::{Document, Part, leading_name};

/// Reads one side or, if that is allowed, a `Pair`.
pub(crate) fn read(
    text: &str,
    question: Question,
    pair_allowed: bool,
    form: Form,
    warnings: &mut Vec<Fault>,
) -> Outcome<Vec<Draft>> {
    let document = Document::with_long_lists(text, &LONG_LISTS)?;
    let body = document.body();
    let refuse = |cause, help| Err(Fault::new(document.offset(body), cause, help));
    match leading_name(body) {
        "" if body.starts_with('(') => refuse(
            "expected a problem in RON, found `(`",
            "a problem starts with its kind, such as `Pair` or `Formula`; is this a result or SMT-LIB?",
        ),
        "System" => refuse("expected a set or a language, found a `System`", "ask `invariant` about a loop"),
        "Pair" if pair_allowed => {
            let Pair { left, right } = document.parse(body)?;
            [left, right].into_iter().map(|part| side(&document, part.get_ron(), question, form, warnings)).collect()
        }
        "Pair" => {
            refuse("expected one side, found a `Pair`", "only `separate` takes a `Pair`, and then as its only file")
        }
        _ => Ok(vec![side(&document, body, question, form, warnings)?]),
    }
}

fn side<'a>(
    document: &'a Document<'a>,
    written: &'a str,
    question: Question,
    form: Form,
    warnings: &mut Vec<Fault>,
) -> Outcome<Draft> {
    let at = document.offset(written);
    let (kind, mut fields) = fields(document, written)?;
    let mut side = Side::new(document, Builder::new(form, written.len()));
    side.needs_complement = question == Question::Regular;
    let (kind, holds) = match kind {
        "Formula" => {
            let sort = if fields.over_nat { Sort::Nat } else { Sort::Int };
            side.declare(&fields.names, sort)?;
            (Kind::Set, side.formula(&fields.holds, sort, warnings)?)
        }
        "Semilinear" => {
            let vectors = fields.union.iter().flat_map(|part| part.bases.iter().chain(&part.periods));
            let is_signed = vectors.flat_map(|(_, entries)| entries).any(Int::is_negative);
            side.declare(&fields.names, if is_signed { Sort::Int } else { Sort::Nat })?;
            (Kind::Set, side.union(&fields.union)?)
        }
        _ => {
            let holds = side.whole_language(at, kind, &mut fields, warnings)?;
            let language = if side.words.characters.is_some() { Kind::Text } else { Kind::Language };
            (if kind == "Rational" { Kind::Rational } else { language }, holds)
        }
    };
    let Side { builder, declared, letters, words, graphs, further, .. } = side;
    let counters = declared.iter().map(|(var, _)| *var).chain(further).collect();
    let draft = Draft::new(kind, at, builder.formulas, declared, holds);
    Ok(Draft { counters, groups: vec![graphs], letters, words, ..draft })
}

/// A side whose fields are being translated.
struct Side<'a> {
    document: &'a Document<'a>,
    builder: Builder,
    /// The variables of the set, or the counters of the automaton that is being read, by name and in order.
    scope: Scope,
    vars: Vec<Var>,
    /// All variables and counters so far, each with its offset.
    declared: Vec<(Var, usize)>,
    /// Their names in the table, each with the last suffix that was tried for it.
    taken: HashMap<String, usize>,
    /// The letters, each with its first offset.
    letters: IndexMap<String, usize, RandomState>,
    words: Words,
    /// The automata, and the counters that they have beyond the declared ones.
    graphs: Vec<Graph>,
    further: Vec<Var>,
    /// Whether the question is about the complement of the side too.
    needs_complement: bool,
}

impl<'a> Side<'a> {
    fn new(document: &'a Document<'a>, builder: Builder) -> Side<'a> {
        let (scope, vars, declared, taken, letters, words, graphs, further) = Default::default();
        Side {
            document,
            builder,
            scope,
            vars,
            declared,
            taken,
            letters,
            words,
            graphs,
            further,
            needs_complement: false,
        }
    }

    /// Makes `names` the variables that formulas and vectors refer to. If an earlier automaton of an
    /// intersection has a counter `a`, this one's is called `a#2` in the table.
    fn declare(&mut self, names: &[Text], sort: Sort) -> Outcome<()> {
        (self.scope, self.vars) = Default::default();
        for (at, name) in names {
            if self.scope.contains_key(name) {
                return Err(Fault::new(*at, format!("{} is listed twice", cite(name)), "give each its own name"));
            }
            let mut own = name.clone();
            while self.taken.contains_key(&own) {
                let suffix = self.taken.entry(name.clone()).or_default();
                *suffix += 1;
                own = format!("{name}#{suffix}");
            }
            let var = self.builder.declare(&own, sort);
            self.taken.insert(own, 1);
            self.scope.insert(name.clone(), vec![Value::Number(var.into())]);
            self.vars.push(var);
            self.declared.push((var, *at));
        }
        Ok(())
    }

    fn formula(&mut self, (start, text): &Text, bound: Sort, warnings: &mut Vec<Fault>) -> Outcome<Formula> {
        let in_file = |offset| self.document.inside_string(*start, text, offset);
        let mut inside = Vec::new();
        let read =
            |mut tokens| infix::read(&mut tokens, Syntax::Ron(bound), &mut self.scope, &mut self.builder, &mut inside);
        let formula = Tokens::new(text).and_then(read).map_err(|fault| fault.moved(in_file))?;
        // Finding a place takes time, and only so many warnings are shown.
        warnings.extend(inside.into_iter().take(MAX_WARNINGS).map(|fault| fault.moved(in_file)));
        Ok(formula)
    }

    fn check_length(&self, (at, entries): &Vector, what: &str, help: &str) -> Outcome<()> {
        let (found, wanted) = (entries.len(), self.vars.len());
        if found == wanted {
            return Ok(());
        }
        Err(Fault::new(*at, format!("this {what} has length {found}, but the dimension is {wanted}"), help))
    }

    fn union(&mut self, union: &[Component]) -> Outcome<Formula> {
        let help = "a vector has one entry per variable";
        let mut components = Vec::new();
        for Component { bases, periods } in union {
            // For each variable, itself less its share of the periods.
            let mut offsets: Vec<Sum> = Vec::new();
            if !(bases.is_empty() && periods.is_empty()) {
                offsets.extend(self.vars.iter().map(|var| Sum::from(*var)));
            }
            let mut multipliers = Vec::new();
            for period @ (at, entries) in periods {
                self.check_length(period, "period", help)?;
                let multiplier = self.builder.bind("k", Sort::Nat).map_err(|flaw| flaw.of("periods", *at))?;
                multipliers.push(multiplier);
                for (offset, entry) in offsets.iter_mut().zip(entries).filter(|(_, entry)| !entry.is_zero()) {
                    offset.terms.push((multiplier, -entry));
                }
            }
            let mut linear_sets = Vec::new();
            for base @ (at, entries) in bases {
                self.check_length(base, "base", help)?;
                linear_sets.push(self.equations(&offsets, entries).map_err(|flaw| flaw.of("bases", *at))?);
            }
            let body = self.builder.or(&linear_sets);
            components.push(self.builder.quantify(true, multipliers, body));
        }
        Ok(self.builder.or(&components))
    }

    fn equations(&mut self, sums: &[Sum], values: &[Int]) -> Result<Formula, Flaw> {
        let equal = |(sum, value): (&Sum, &Int)| self.builder.compare(Operator::Equal, sum, &value.clone().into());
        let equations = sums.iter().zip(values).map(equal).collect::<Result<_, _>>()?;
        Ok(self.builder.all(equations).into())
    }

    /// A target: a formula on the counters, or a semilinear set over some of them.
    fn target(&mut self, target: Part<'a>, warnings: &mut Vec<Fault>) -> Outcome<Formula> {
        if leading_name(target.get_ron().trim_start()) != "Semilinear" {
            return self.formula(&self.document.located(target)?, Sort::Nat, warnings);
        }
        let (_, set) = fields(self.document, target.get_ron())?;
        let mut coordinates = Vec::new();
        for (at, name) in &set.names {
            let refuse = |cause| Fault::new(*at, format!("{} {cause}", cite(name)), "list counters of this automaton");
            let Some([Value::Number(counter)]) = self.scope.get(name).map(Vec::as_slice) else {
                return Err(refuse("is not a counter"));
            };
            if coordinates.contains(&counter.terms[0].0) {
                return Err(refuse("is listed twice"));
            }
            coordinates.push(counter.terms[0].0);
        }
        let counters = std::mem::replace(&mut self.vars, coordinates);
        let formula = self.union(&set.union);
        self.vars = counters;
        formula
    }

    fn automaton(
        &mut self,
        at: usize,
        kind: &str,
        fields: &mut Fields<'a>,
        warnings: &mut Vec<Fault>,
    ) -> Outcome<Graph> {
        if let ("Vass", Some(first)) = (kind, fields.transitions.first()) {
            fields.names = (1..=first.update.1.len()).map(|number| (at, format!("c{number}"))).collect();
        }
        self.declare(&fields.names, Sort::Int)?;
        let mut graph = Graph::new(&fields.initial.1, at);
        for Edge { at, from, letter, update, to } in &fields.transitions {
            self.check_length(update, "update", "every update has one entry per counter")?;
            let label = match &**letter {
                "" => Label::default(),
                letter => {
                    let known = self.letters.get_index_of(letter);
                    Label::letter(known.unwrap_or_else(|| self.letters.insert_full(letter.to_owned(), *at).0) as Letter)
                }
            };
            let terms = self.vars.iter().copied().zip(update.1.iter().cloned());
            graph.connect(from, label, collect(terms.filter(|term| !term.1.is_zero()).collect()), to, *at);
        }
        graph.question_initial(fields.initial.0, warnings);
        let mut seen = HashSet::default();
        for ((at, state), formula) in &fields.accept {
            let target = match formula {
                Some(_) if !seen.insert(state) => {
                    let cause = format!("the state {} has a second target", cite(state));
                    return Err(Fault::new(*at, cause, "join the two with `||`"));
                }
                Some(target) => self.target(target, warnings)?,
                None if kind == "Vass" => {
                    let counters: Vec<Sum> = self.vars.iter().map(|var| Sum::from(*var)).collect();
                    let zeros = vec![Int::ZERO; counters.len()];
                    self.equations(&counters, &zeros).map_err(|flaw| flaw.of("target", *at))?
                }
                None => Lit::TRUE.into(),
            };
            graph.accept(state, target, *at, warnings);
        }
        Ok(graph)
    }
}
