//! Problem files in RON.

use std::borrow::Cow;

use foldhash::HashSet;
use foldhash::fast::RandomState;
use indexmap::IndexSet;

use crate::Int;
use crate::model::automaton::{Label, Letter};
use crate::model::formulas::Sort;
use crate::model::linear::{Sum, Var, collect};
use crate::model::nodes::Lit;
use crate::read::builder::{Builder, Flaw, Operator, Value};
use crate::read::draft::{self, Draft, Graph, Kind};
use crate::read::infix::{self, Scope, Syntax};
use crate::read::tokens::Tokens;
use crate::ron::cursor::Cursor;
use crate::source::diagnostic::{Fault, Outcome, cite};

/// The kinds of side, with their fields.
pub(crate) const KINDS: [(&str, &[&str]); 5] = [
    ("Formula", &["over", "variables", "holds"]),
    ("Semilinear", &["variables", "union"]),
    ("Parikh", &["counters", "initial", "transitions", "accept"]),
    ("Vass", &["initial", "target", "transitions"]),
    ("Rational", &["variables", "initial", "transitions", "accept"]),
];

/// A string and its offset.
type Text<'a> = (usize, Cow<'a, str>);
/// A vector and its offset.
type Vector = (usize, Vec<Int>);

#[derive(Default)]
struct Component {
    bases: Vec<Vector>,
    periods: Vec<Vector>,
}

struct Edge<'a> {
    at: usize,
    from: Cow<'a, str>,
    letter: Cow<'a, str>,
    update: Vector,
    to: Cow<'a, str>,
}

/// The fields of all kinds of side, as they are written.
#[derive(Default)]
struct Fields<'a> {
    over_nat: bool,
    /// The variables or counters.
    names: Vec<Text<'a>>,
    holds: Text<'a>,
    union: Vec<Component>,
    initial: Cow<'a, str>,
    transitions: Vec<Edge<'a>>,
    /// The accepting states, each with its formula if it has one.
    accept: Vec<(Text<'a>, Option<Text<'a>>)>,
}

/// Reads one side or, if that is allowed, a `Pair`.
pub(crate) fn read(text: &str, pair_allowed: bool, warnings: &mut Vec<Fault>) -> Outcome<Vec<Draft>> {
    let mut cursor = Cursor::new(text)?;
    let mut sides = [None, None];
    if cursor.peek() == Some(b'(') {
        let help = "a problem starts with its kind, such as `Pair` or `Formula`; is this a result or SMT-LIB?";
        return Err(Fault::new(cursor.at, "expected a problem in RON, found `(`", help));
    } else if cursor.word() != "Pair" {
        sides[0] = Some(side(&mut cursor, warnings)?);
    } else if pair_allowed {
        let at = cursor.at;
        cursor.name("")?;
        record(&mut cursor, (at, "`Pair`"), &["left", "right"], |cursor, field| {
            sides[usize::from(field == "right")] = Some(side(cursor, warnings)?);
            Ok(())
        })?;
    } else {
        let help = "only `separate` takes a `Pair`, and then as its only file";
        return Err(Fault::new(cursor.at, "expected one side, found a `Pair`", help));
    }
    cursor.expect_end()?;
    Ok(sides.into_iter().flatten().collect())
}

/// Reads each of `fields` once, in any order. `owner` is the offset and the name of what has them.
fn record<'a>(
    cursor: &mut Cursor<'a>,
    (start, owner): (usize, &str),
    fields: &[&str],
    mut value: impl FnMut(&mut Cursor<'a>, &str) -> Outcome<()>,
) -> Outcome<()> {
    let refuse = |at, cause: &str, field| {
        let help = format!("its fields are `{}`", fields.join("`, `"));
        Err(Fault::new(at, format!("{owner} {cause} {}", cite(field)), help))
    };
    let mut seen = Vec::new();
    cursor.list(b"()", |cursor| {
        let (at, field) = (cursor.at, cursor.name("the name of a field")?);
        if !fields.contains(&field) {
            return refuse(at, "has no field", field);
        }
        if seen.contains(&field) {
            return refuse(at, "has a second field", field);
        }
        seen.push(field);
        cursor.expect(b':')?;
        value(cursor, field)
    })?;
    let missing = fields.iter().find(|field| !seen.contains(field));
    missing.map_or(Ok(()), |field| refuse(start, "lacks the field", field))
}

fn text<'a>(cursor: &mut Cursor<'a>) -> Outcome<Text<'a>> {
    Ok((cursor.at, cursor.string()?))
}

fn vector(cursor: &mut Cursor) -> Outcome<Vector> {
    Ok((cursor.at, cursor.list(b"[]", Cursor::integer)?))
}

fn component(cursor: &mut Cursor) -> Outcome<Component> {
    let (mut component, at) = (Component::default(), cursor.at);
    record(cursor, (at, "a part of the union"), &["bases", "periods"], |cursor, field| {
        let vectors = if field == "bases" { &mut component.bases } else { &mut component.periods };
        *vectors = cursor.list(b"[]", vector)?;
        Ok(())
    })?;
    Ok(component)
}

fn edge<'a>(cursor: &mut Cursor<'a>) -> Outcome<Edge<'a>> {
    let at = cursor.at;
    cursor.expect(b'(')?;
    let (from, ()) = (cursor.string()?, cursor.expect(b',')?);
    let (letter, ()) = (cursor.string()?, cursor.expect(b',')?);
    let (update, ()) = (vector(cursor)?, cursor.expect(b',')?);
    let (to, ()) = (cursor.string()?, cursor.separator(b')')?);
    cursor.expect(b')')?;
    Ok(Edge { at, from, letter, update, to })
}

fn fields<'a>(cursor: &mut Cursor<'a>) -> Outcome<(&'static str, Fields<'a>)> {
    let Some(&(kind, names)) = KINDS.iter().find(|(kind, _)| *kind == cursor.word()) else {
        return Err(cursor.unexpected("`Formula`, `Semilinear`, `Parikh`, `Vass` or `Rational`"));
    };
    let (mut fields, at) = (Fields::default(), cursor.at);
    cursor.name("")?;
    record(cursor, (at, &cite(kind)), names, |cursor, field| {
        match field {
            "over" if matches!(cursor.word(), "Nat" | "Int") => fields.over_nat = cursor.name("")? == "Nat",
            "over" => return Err(cursor.unexpected("`Nat` or `Int`")),
            "variables" | "counters" => fields.names = cursor.list(b"[]", text)?,
            "holds" => fields.holds = text(cursor)?,
            "union" => fields.union = cursor.list(b"[]", component)?,
            "initial" => fields.initial = cursor.string()?,
            "transitions" => fields.transitions = cursor.list(b"[]", edge)?,
            "target" => fields.accept = vec![(text(cursor)?, None)],
            _ if kind == "Rational" => fields.accept = cursor.list(b"[]", |c| Ok((text(c)?, None)))?,
            _ => {
                fields.accept = cursor.list(b"{}", |cursor| {
                    let (state, ()) = (text(cursor)?, cursor.expect(b':')?);
                    Ok((state, Some(text(cursor)?)))
                })?;
            }
        }
        Ok(())
    })?;
    Ok((kind, fields))
}

fn side(cursor: &mut Cursor, warnings: &mut Vec<Fault>) -> Outcome<Draft> {
    let at = cursor.at;
    let (kind, mut fields) = fields(cursor)?;
    if let ("Vass", Some(first)) = (kind, fields.transitions.first()) {
        fields.names = (1..=first.update.1.len()).map(|number| (at, format!("c{number}").into())).collect();
    }
    let vectors = fields.union.iter().flat_map(|part| part.bases.iter().chain(&part.periods));
    let natural = kind == "Semilinear" && !vectors.flat_map(|(_, entries)| entries).any(Int::is_negative);
    let sort = if fields.over_nat || natural { Sort::Nat } else { Sort::Int };

    let (builder, scope) = (Builder::new(cursor.at - at), Scope::default());
    let mut side = Side { cursor, builder, scope, vars: Vec::new(), quantifier: None };
    for (at, name) in &fields.names {
        let var = side.builder.declare(name, sort);
        if side.scope.insert(name.to_string(), vec![Value::Number(var.into())]).is_some() {
            return Err(Fault::new(*at, format!("{} is listed twice", cite(name)), "give each its own name"));
        }
        side.vars.push(var);
    }
    let (mut groups, mut letters) = (Vec::new(), IndexSet::default());
    let (kind, holds) = match kind {
        "Formula" => (Kind::Set, side.formula(&fields.holds, sort)?),
        "Semilinear" => (Kind::Set, side.union(&fields.union)?),
        _ => {
            groups.push(vec![side.automaton(kind, &fields, &mut letters, warnings)?]);
            (if kind == "Rational" { Kind::Rational } else { Kind::Language }, Lit::TRUE)
        }
    };
    let Side { builder, vars, quantifier, .. } = side;
    let declared = vars.iter().zip(&fields.names).map(|(var, (at, _))| (*var, *at)).collect();
    let letters = letters.into_iter().map(str::to_owned).collect();
    let draft = Draft::new(kind, at, builder.formulas, declared, holds);
    Ok(Draft { quantifier, counters: vars, groups, letters, ..draft })
}

/// A side whose fields are being translated.
struct Side<'a> {
    cursor: &'a Cursor<'a>,
    builder: Builder,
    scope: Scope,
    vars: Vec<Var>,
    quantifier: Option<Fault>,
}

impl Side<'_> {
    fn formula(&mut self, (start, text): &Text, bound: Sort) -> Outcome<Lit> {
        let in_file = |offset| self.cursor.inside_string(*start, offset);
        let read = |mut tokens| infix::read(&mut tokens, Syntax::Ron(bound), &mut self.scope, &mut self.builder);
        let formula = Tokens::new(text).and_then(read).map_err(|fault| fault.moved(in_file))?;
        if let Some(offset) = formula.quantifier() {
            self.quantifier.get_or_insert_with(|| draft::quantifier(in_file(offset), "a quantifier"));
        }
        Ok(formula.lit)
    }

    fn check_length(&self, (at, entries): &Vector, what: &str, help: &str) -> Outcome<()> {
        let (found, wanted) = (entries.len(), self.vars.len());
        if found == wanted {
            return Ok(());
        }
        Err(Fault::new(*at, format!("this {what} has length {found}, but the dimension is {wanted}"), help))
    }

    fn union(&mut self, union: &[Component]) -> Outcome<Lit> {
        let help = "a vector has one entry per variable";
        let mut components = Vec::new();
        for Component { bases, periods } in union {
            // For each variable, itself less its share of the periods.
            let mut offsets: Vec<Sum> = Vec::new();
            if !(bases.is_empty() && periods.is_empty()) {
                offsets.extend(self.vars.iter().map(|var| Sum::from(*var)));
            }
            for period @ (at, entries) in periods {
                self.check_length(period, "period", help)?;
                self.quantifier.get_or_insert_with(|| draft::quantifier(*at, "a period is a quantifier, which"));
                let multiplier = self.builder.bind("k", Sort::Nat).map_err(|flaw| flaw.of("periods", *at))?;
                for (offset, entry) in offsets.iter_mut().zip(entries).filter(|(_, entry)| !entry.is_zero()) {
                    offset.terms.push((multiplier, -entry));
                }
            }
            let mut linear_sets = Vec::new();
            for base @ (at, entries) in bases {
                self.check_length(base, "base", help)?;
                linear_sets.push(self.equations(&offsets, entries).map_err(|flaw| flaw.of("bases", *at))?);
            }
            components.push(self.builder.formulas.nodes.or(linear_sets));
        }
        Ok(self.builder.formulas.nodes.or(components))
    }

    fn equations(&mut self, sums: &[Sum], values: &[Int]) -> Result<Lit, Flaw> {
        let equal = |(sum, value): (&Sum, &Int)| self.builder.compare(Operator::Equal, sum, &value.clone().into());
        let equations = sums.iter().zip(values).map(equal).collect::<Result<_, _>>()?;
        Ok(self.builder.formulas.nodes.and(equations))
    }

    fn automaton<'f>(
        &mut self,
        kind: &str,
        fields: &'f Fields,
        letters: &mut IndexSet<&'f str, RandomState>,
        warnings: &mut Vec<Fault>,
    ) -> Outcome<Graph> {
        let mut graph = Graph::new(&fields.initial);
        for Edge { at, from, letter, update, to } in &fields.transitions {
            self.check_length(update, "update", "every update has one entry per counter")?;
            let label = match &**letter {
                "" => Label::default(),
                letter => Label::letter(letters.insert_full(letter).0 as Letter),
            };
            let terms = self.vars.iter().copied().zip(update.1.iter().cloned());
            graph.connect(from, label, collect(terms.filter(|term| !term.1.is_zero()).collect()), to, *at);
        }
        let mut seen = HashSet::default();
        for ((at, state), formula) in &fields.accept {
            let target = match formula {
                Some(_) if !seen.insert(state) => {
                    let cause = format!("the state {} has a second target", cite(state));
                    return Err(Fault::new(*at, cause, "join the two with `||`"));
                }
                Some(formula) => self.formula(formula, Sort::Nat)?,
                None if kind == "Vass" => {
                    let counters: Vec<Sum> = self.vars.iter().map(|var| Sum::from(*var)).collect();
                    let zeros = vec![Int::ZERO; counters.len()];
                    self.equations(&counters, &zeros).map_err(|flaw| flaw.of("target", *at))?
                }
                None => Lit::TRUE,
            };
            graph.accept(state, target, *at, warnings);
        }
        Ok(graph)
    }
}
