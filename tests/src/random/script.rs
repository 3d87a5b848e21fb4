//! Sides as an SMT-LIB script, some with a verdict that is known by construction.

use std::fmt::{self, Debug, Formatter};

use proptest::collection::vec;
use proptest::prelude::*;
use sepcert_formats::Int;

use super::formula::{Formula, MAX_DIVISOR, Point, Term, Vocabulary, small, wide};
use super::{joined, names};

/// One assertion for each side, and an interpolation request if there are several.
#[derive(Clone)]
pub struct Script {
    /// The first integers are shared.
    pub shared: usize,
    /// Each side quantifies the integers after them.
    pub locals: usize,
    pub flags: usize,
    /// So many of the last shared integers are parameters.
    pub parameters: usize,
    pub over_nat: bool,
    pub sides: Vec<Formula>,
}

impl Script {
    /// Sides over Z that share all of their vocabulary.
    pub fn new(vocabulary: &Vocabulary, sides: Vec<Formula>) -> Script {
        let Vocabulary { integers, flags, .. } = *vocabulary;
        Script { shared: integers, locals: 0, flags, parameters: 0, over_nat: false, sides }
    }

    pub fn parameter_names(&self) -> Vec<String> {
        names(self.shared).split_off(self.shared - self.parameters)
    }
}

impl Debug for Script {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let domain = if self.over_nat { "N" } else { "Z" };
        writeln!(f, "\n; over {domain}, with the parameters {:?}", self.parameter_names())?;
        (0..self.shared).try_for_each(|index| writeln!(f, "(declare-const x{index} Int)"))?;
        (0..self.flags).try_for_each(|index| writeln!(f, "(declare-const b{index} Bool)"))?;
        let locals = joined((self.shared..self.shared + self.locals).map(|index| format!("(x{index} Int)")), " ");
        for (position, side) in self.sides.iter().enumerate() {
            let side = if locals.is_empty() { side.to_string() } else { format!("(exists ({locals}) {side})") };
            writeln!(f, "(assert (! {side} :named side{position}))")?;
        }
        writeln!(f, "(check-sat)")?;
        match self.sides.len() {
            1 => Ok(()),
            sides => writeln!(f, "(get-interpolants {})", joined((0..sides).map(|side| format!("side{side}")), " ")),
        }
    }
}

/// So many sides over N or Z, on two or three shared integers, of which `parameters` are such.
pub fn sides(count: usize, parameters: usize) -> impl Strategy<Value = Script> {
    let most_locals = usize::from(count > 1);
    (2..=3_usize, 0..=most_locals, 0..=1_usize, any::<bool>()).prop_flat_map(
        move |(shared, locals, flags, over_nat)| {
            let sides =
                vec(Vocabulary::small(shared + locals, flags).conjunction(if count > 2 { 2 } else { 3 }), count);
            sides.prop_map(move |sides| Script { shared, locals, flags, parameters, over_nat, sides })
        },
    )
}

/// One side with all its points in a small box, and whether enumerating the box finds one.
pub fn boxed(vocabulary: Vocabulary, corner: BoxedStrategy<Int>) -> impl Strategy<Value = (Script, bool)> {
    let ranges = vec((corner, 0..5_i64), vocabulary.integers);
    (ranges, vocabulary.conjunction(3)).prop_map(move |(ranges, formula)| {
        let flags = |bits: usize| (0..vocabulary.flags).map(|flag| bits >> flag & 1 == 1).collect();
        let mut points =
            Vec::from_iter((0..1 << vocabulary.flags).map(|bits| Point { integers: vec![], flags: flags(bits) }));
        let mut conjuncts = vec![formula];
        for (index, (least, width)) in ranges.into_iter().enumerate() {
            conjuncts.push(Formula::AtMost(Term::Constant(least.clone()), Term::variable(index)));
            conjuncts.push(Formula::AtMost(Term::variable(index), Term::Constant(&least + Int::from(width))));
            let extend = |point: &Point, offset: i64| Point {
                integers: [&point.integers[..], &[&least + Int::from(offset)]].concat(),
                flags: point.flags.clone(),
            };
            points = points.iter().flat_map(|point| (0..=width).map(|offset| extend(point, offset))).collect();
        }
        let side = Formula::And(conjuncts);
        let found = points.iter().any(|point| side.holds(point));
        (Script::new(&vocabulary, vec![side]), found)
    })
}

/// One side that has a point: thin slabs and equations through it, and formulas that hold there.
pub fn planted_point() -> impl Strategy<Value = Script> {
    (2..=6_usize).prop_flat_map(|integers| {
        let vocabulary = Vocabulary { coefficients: small(12), ..Vocabulary::small(integers, 1) };
        let point = (vec(prop_oneof![small(1000), wide()], integers), vec(any::<bool>(), 1));
        let slabs = vec((vocabulary.term(), 0..3_i64, prop::option::of(0..3_i64)), 1..=integers + 1);
        (point, slabs, vec(vocabulary.formula(), 0..3)).prop_map(move |((integers, flags), slabs, formulas)| {
            let point = Point { integers, flags };
            let mut conjuncts = Vec::from_iter(formulas.into_iter().map(|formula| formula.made_true(&point)));
            for (term, below, above) in slabs {
                let near = |offset: i64| Term::Constant(term.value(&point) + Int::from(offset));
                conjuncts.push(Formula::AtMost(near(-below), term.clone()));
                conjuncts.extend(above.map(|above| Formula::AtMost(term.clone(), near(above))));
            }
            Script::new(&vocabulary, vec![Formula::And(conjuncts)])
        })
    })
}

/// Inseparable sides: each holds far along its own ray, and most leave few other directions open.
pub fn planted_rays() -> impl Strategy<Value = Script> {
    let vocabulary = Vocabulary::small(3, 0);
    let side = (vec(1..=4_i64, 3), vec(vocabulary.formula(), 0..4), vec((0..3_usize, 0..3_usize), 0..4));
    (vec((-9..=9_i64, -1..=1_i64), 3), vec(side, 2..=3)).prop_map(move |(coordinates, sides)| {
        // From here on, at multiples of all nested divisors, no small formula changes its value.
        let far = (0..20).fold(Int::ONE, |far, _| far * Int::from((1..=MAX_DIVISOR).product::<i64>()));
        let sides = sides.into_iter().map(|(speeds, formulas, tied)| {
            let direction = Vec::from_iter(coordinates.iter().zip(speeds).map(|((_, sign), speed)| sign * speed));
            let reach = |(&(origin, _), &step): (&(i64, i64), &i64)| Int::from(origin) + &far * Int::from(step);
            let point = Point { integers: coordinates.iter().zip(&direction).map(reach).collect(), flags: vec![] };
            let equations = tied.into_iter().map(|(i, j)| {
                let mut form = [0; 3];
                form[i] += direction[j];
                form[j] -= direction[i];
                let term = Term::Linear(form.map(Int::from).into(), Int::ZERO);
                Formula::Equal(Term::Constant(term.value(&point)), term)
            });
            Formula::And(formulas.into_iter().map(|formula| formula.made_true(&point)).chain(equations).collect())
        });
        Script::new(&vocabulary, sides.collect())
    })
}

/// Two sides, one within a monadic formula and one outside it.
pub fn hidden_separator() -> impl Strategy<Value = Script> {
    (sides(2, 0), Vocabulary::small(2, 0).monadic()).prop_map(|(script, separator)| {
        let halves = script.sides.iter().cloned().zip([separator.clone(), separator.negated()]);
        Script { sides: halves.map(|(side, half)| Formula::And(vec![side, half])).collect(), ..script }
    })
}
