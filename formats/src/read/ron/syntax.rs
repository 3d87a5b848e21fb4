//! The shapes that a problem file may have, and their fields with the places where they are written.

use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};

use crate::model::int::Int;
use crate::source::diagnostic::{Fault, Outcome};
use crate::source::ron::{Document, Part};

/// The fields whose lists are read with [`Document::items`].
pub(super) const LONG_LISTS: [&str; 3] = ["transitions", "bases", "periods"];

/// The most bases and periods of a set. The work budget would not last for more.
const MAX_VECTORS: usize = 1_500_000;

/// Two sides in one file.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Pair<'a> {
    #[serde(borrow)]
    pub left: Part<'a>,
    pub right: Part<'a>,
}

/// One side, as it is written.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, bound(deserialize = "'de: 'a"))]
enum Side<'a> {
    Formula {
        over: Domain,
        variables: Vec<Part<'a>>,
        holds: Part<'a>,
    },
    Semilinear {
        variables: Vec<Part<'a>>,
        union: Vec<Part<'a>>,
    },
    Parikh {
        counters: Vec<Part<'a>>,
        initial: Part<'a>,
        transitions: Part<'a>,
        accept: Entries<'a>,
    },
    Vass {
        initial: Part<'a>,
        target: Part<'a>,
        transitions: Part<'a>,
    },
    Rational {
        variables: Vec<Part<'a>>,
        initial: Part<'a>,
        transitions: Part<'a>,
        accept: Vec<Part<'a>>,
    },
    Intersection(Vec<Part<'a>>),
    Union(Vec<Part<'a>>),
    Complement(Part<'a>),
    Regex {
        pattern: Part<'a>,
        #[serde(default)]
        counts: Entries<'a>,
        #[serde(default, deserialize_with = "present")]
        holds: Option<Part<'a>>,
    },
    Counters {
        counters: Vec<Part<'a>>,
        #[serde(default, deserialize_with = "present")]
        reversals: Option<u64>,
        initial: Part<'a>,
        transitions: Part<'a>,
        accept: Entries<'a>,
    },
}

/// A field that may be left out, and is written without `Some`.
fn present<'de, D: Deserializer<'de>, T: Deserialize<'de>>(deserializer: D) -> Result<Option<T>, D::Error> {
    T::deserialize(deserializer).map(Some)
}

#[derive(Deserialize, PartialEq)]
pub(super) enum Domain {
    Nat,
    Int,
}

/// A string and its offset.
pub(super) type Text = (usize, String);
/// A vector and its offset.
pub(super) type Vector = (usize, Vec<Int>);

/// One part of a semilinear set: any of the bases, plus any multiples of the periods.
pub(super) struct Component {
    pub bases: Vec<Vector>,
    pub periods: Vec<Vector>,
}

/// A transition and its offset.
pub(super) struct Edge {
    pub at: usize,
    pub from: String,
    pub letter: String,
    pub update: Vector,
    pub to: String,
}

/// The fields of all kinds of side. Those that a kind lacks are empty.
#[derive(Default)]
pub(super) struct Fields<'a> {
    pub over_nat: bool,
    /// The variables or counters.
    pub names: Vec<Text>,
    pub holds: Text,
    pub union: Vec<Component>,
    pub initial: Text,
    pub transitions: Vec<Edge>,
    /// The accepting states, each with its target if it has one: a formula or a semilinear set, not yet read.
    pub accept: Vec<(Text, Option<Part<'a>>)>,
    /// The guard of each transition of a counter machine.
    pub guards: Vec<Text>,
    pub reversals: Option<u64>,
    /// A pattern, the names and classes of its counts, and the formula on those.
    pub pattern: Text,
    pub counts: Vec<(Text, Text)>,
    pub condition: Option<Text>,
    /// The languages of a union, an intersection or a complement, not yet read.
    pub members: Vec<Part<'a>>,
}

/// The kind and the fields of the side that `written` holds.
pub(super) fn fields<'a>(document: &Document<'a>, written: &'a str) -> Outcome<(&'static str, Fields<'a>)> {
    let text = |part| document.located::<String>(part);
    let texts = |parts: Vec<Part>| parts.into_iter().map(|part| document.located(part)).collect::<Outcome<Vec<_>>>();
    let automaton = |names, initial, transitions: Part, accept| {
        let transitions = edges(document, transitions)?;
        Ok(Fields { names: texts(names)?, initial: text(initial)?, transitions, accept, ..Fields::default() })
    };
    let targets = |accept: Entries<'a>| {
        accept.0.into_iter().map(|(state, target)| Ok((text(state)?, Some(target)))).collect::<Outcome<Vec<_>>>()
    };
    Ok(match document.parse(written)? {
        Side::Formula { over, variables, holds } => {
            let over_nat = over == Domain::Nat;
            ("Formula", Fields { over_nat, names: texts(variables)?, holds: text(holds)?, ..Fields::default() })
        }
        Side::Semilinear { variables, union } => {
            let mut room = MAX_VECTORS;
            let union = union.into_iter().map(|part| component(document, part, &mut room)).collect::<Outcome<_>>()?;
            ("Semilinear", Fields { names: texts(variables)?, union, ..Fields::default() })
        }
        Side::Parikh { counters, initial, transitions, accept } => {
            ("Parikh", automaton(counters, initial, transitions, targets(accept)?)?)
        }
        Side::Counters { counters, reversals, initial, transitions, accept } => {
            let (names, initial) = (texts(counters)?, text(initial)?);
            let mut fields = Fields { names, initial, reversals, accept: targets(accept)?, ..Fields::default() };
            document.items(transitions, |at, (from, letter, guard, update, to)| {
                fields.guards.push(document.located(guard)?);
                fields.transitions.push(Edge { at, from, letter, update: document.located(update)?, to });
                Ok(())
            })?;
            ("Counters", fields)
        }
        Side::Regex { pattern, counts, holds } => {
            let counts = counts.0.into_iter().map(|(name, class)| Ok((text(name)?, text(class)?)));
            let counts = counts.collect::<Outcome<_>>()?;
            let condition = holds.map(text).transpose()?;
            ("Regex", Fields { pattern: text(pattern)?, counts, condition, ..Fields::default() })
        }
        Side::Union(members) => ("Union", Fields { members, ..Fields::default() }),
        Side::Complement(member) => ("Complement", Fields { members: vec![member], ..Fields::default() }),
        Side::Vass { initial, target, transitions } => {
            ("Vass", automaton(Vec::new(), initial, transitions, vec![(text(target)?, None)])?)
        }
        Side::Rational { variables, initial, transitions, accept } => {
            let accept = texts(accept)?.into_iter().map(|state| (state, None)).collect();
            ("Rational", automaton(variables, initial, transitions, accept)?)
        }
        Side::Intersection(members) => ("Intersection", Fields { members, ..Fields::default() }),
    })
}

/// Each of its vectors takes one from `room`.
fn component(document: &Document, part: Part, room: &mut usize) -> Outcome<Component> {
    #[derive(Deserialize)]
    #[serde(rename = "Component", deny_unknown_fields)]
    struct Written<'a> {
        #[serde(borrow)]
        bases: Part<'a>,
        periods: Part<'a>,
    }
    let Written { bases, periods } = document.parse(part.get_ron())?;
    let mut vectors = |list| {
        let mut vectors = Vec::new();
        let read = document.items(list, |at, entries: Vec<Int>| {
            *room = room.checked_sub(1).ok_or_else(|| too_many_vectors(at))?;
            vectors.push((at, entries));
            Ok(())
        });
        read.map(|()| vectors)
    };
    Ok(Component { bases: vectors(bases)?, periods: vectors(periods)? })
}

fn too_many_vectors(at: usize) -> Fault {
    let cause = format!("this vector exceeds the limit of {MAX_VECTORS} bases and periods");
    Fault::new(at, cause, "describe the set with fewer bases, or as a `Formula`")
}

fn edges(document: &Document, list: Part) -> Outcome<Vec<Edge>> {
    let mut edges = Vec::new();
    document.items(list, |at, (from, letter, update, to)| {
        edges.push(Edge { at, from, letter, update: (document.first_list(at)?, update), to });
        Ok(())
    })?;
    Ok(edges)
}

/// The entries of a map in order. A key may come twice, which a `HashMap` would hide.
#[derive(Default)]
struct Entries<'a>(Vec<(Part<'a>, Part<'a>)>);

impl<'de: 'a, 'a> Deserialize<'de> for Entries<'a> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Entries<'a>, D::Error> {
        deserializer.deserialize_map(Entries(Vec::new()))
    }
}

impl<'de: 'a, 'a> Visitor<'de> for Entries<'a> {
    type Value = Entries<'a>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a map, such as from states to formulas")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Entries<'a>, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}
