//! One reversal-bounded counter, as a finite state and counters that are tested only at the end (after Ibarra, 1978).
//!
//! The counter rises in even phases and falls in odd ones. While it rises, a lower bound that a guard asks for holds
//! whenever it is asked for if it does the first time, and an upper bound if it does the last time. While it falls, the
//! two change places. So the state keeps the strongest *early* bound that has been tested, and guesses the strongest *late*
//! one that is still to be. A counter for each phase and bound stops at that test, and the target looks at it.
//!
//! The guess is about the rest of the run, so the translation has no more accepting runs than the machine has paths.

use std::collections::{BTreeMap, BTreeSet};

use super::guards::Range;
use crate::model::formulas::Sort;
use crate::model::int::Int;
use crate::model::linear::{Sum, Terms, Var};
use crate::read::builder::{Builder, Flaw, Formula, Operator};

/// What the state knows of the counter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Track {
    phase: u64,
    /// How many of the early bounds are settled.
    settled: usize,
    /// The position of the late bound that is due, or their number if none is.
    due: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Bound {
    Early(usize),
    Late(usize),
}

/// What a further counter holds for one phase.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Slot {
    /// The change in the whole phase.
    Change,
    /// The change until the bound is tested, and whether it is.
    Until(Bound),
    Tested(Bound),
}

pub(super) struct Phases {
    name: String,
    reversals: u64,
    /// The bounds of all guards, in the order in which a rising counter meets them.
    lower: Vec<Int>,
    upper: Vec<Int>,
    slots: BTreeMap<(u64, Slot), Var>,
}

/// The bounds of `range` that need a test. A counter is not negative before `update` or after it.
fn tested<'a>((least, most): &'a Range, update: &Int) -> [Option<&'a Int>; 2] {
    [Some(least).filter(|least| least.is_positive() && (*least + update).is_positive()), most.as_ref()]
}

impl Phases {
    /// The counter `name`, given its range and its update in each transition.
    pub fn new<'a>(name: &str, reversals: u64, uses: impl Iterator<Item = (&'a Range, &'a Int)>) -> Phases {
        let bounds = Vec::from_iter(uses.map(|(range, update)| tested(range, update)));
        let [lower, upper] =
            [0, 1].map(|end| Vec::from_iter(BTreeSet::from_iter(bounds.iter().filter_map(|own| own[end].cloned()))));
        Phases { name: name.to_owned(), reversals, lower, upper, slots: BTreeMap::new() }
    }

    /// The tracks with which a phase may begin.
    pub fn starts(&self, phase: u64) -> Vec<Track> {
        (0..=self.counts(phase).1).map(|due| Track { phase, settled: 0, due }).collect()
    }

    /// Whether a phase or a run may end here.
    pub fn may_end(&self, track: Track) -> bool {
        track.due == self.counts(track.phase).1
    }

    pub fn counters(&self) -> impl Iterator<Item = Var> {
        self.slots.values().copied()
    }

    /// The ways to test for `range` and then add `update`, each with what it adds to the further counters.
    pub fn step(
        &mut self,
        builder: &mut Builder,
        mut track: Track,
        range: &Range,
        update: &Int,
    ) -> Result<Vec<(Track, Terms)>, Flaw> {
        let (phase, mut tests) = (track.phase, Vec::new());
        let (early, late) = self.positions(phase, tested(range, update));
        if let Some(early) = early.filter(|&early| early >= track.settled) {
            tests.push((self.slot(builder, phase, Slot::Tested(Bound::Early(early)))?, Int::ONE));
            track.settled = early + 1;
        }
        if late.is_some_and(|late| late < track.due) {
            return Ok(Vec::new());
        }
        let mut guarded = vec![(track, tests.clone())];
        if late == Some(track.due) {
            tests.push((self.slot(builder, phase, Slot::Tested(Bound::Late(track.due)))?, Int::ONE));
            guarded.extend((track.due + 1..=self.counts(phase).1).map(|due| (Track { due, ..track }, tests.clone())));
        }
        if update.is_zero() {
            return Ok(guarded);
        }
        let mut steps = Vec::new();
        for (track, tests) in guarded {
            let tracks = if update.is_positive() == rises(phase) {
                vec![track]
            } else if phase < self.reversals && self.may_end(track) {
                self.starts(phase + 1)
            } else {
                Vec::new()
            };
            for track in tracks {
                steps.push((track, [tests.clone(), self.changes(builder, track, update)?].concat()));
            }
        }
        Ok(steps)
    }

    /// What the further counters satisfy just if every guard has held and the counter was never negative.
    pub fn conditions(&self, builder: &mut Builder) -> Result<Vec<Formula>, Flaw> {
        let (mut conditions, mut before) = (Vec::new(), Sum::default());
        let value = |phase, slot| self.slots.get(&(phase, slot)).map_or_else(Sum::default, |&var| var.into());
        for phase in 0..=self.slots.keys().last().map_or(0, |(phase, _)| *phase) {
            for (&(_, slot), &flag) in self.slots.range((phase, Slot::Change)..(phase + 1, Slot::Change)) {
                let Slot::Tested(bound) = slot else { continue };
                let (operator, limit) = self.comparison(phase, bound);
                let holds = builder.compare(operator, &(&before + &value(phase, Slot::Until(bound))), &limit.into())?;
                let untested = !builder.formulas.nodes.flag(flag);
                conditions.push(builder.or(&[untested.into(), holds.into()]));
            }
            before = &before + &value(phase, Slot::Change);
            if !rises(phase) {
                conditions.push(builder.compare(Operator::AtLeast, &before, &Sum::default())?.into());
            }
        }
        Ok(conditions)
    }

    /// The numbers of early and of late bounds.
    fn counts(&self, phase: u64) -> (usize, usize) {
        if rises(phase) { (self.lower.len(), self.upper.len()) } else { (self.upper.len(), self.lower.len()) }
    }

    /// The positions of a lower and an upper bound among the early and the late ones, in the order of the phase.
    fn positions(&self, phase: u64, [least, most]: [Option<&Int>; 2]) -> (Option<usize>, Option<usize>) {
        let position = |all: &[Int], bound: &Int| {
            let below = all.partition_point(|other| other < bound);
            if rises(phase) { below } else { all.len() - 1 - below }
        };
        let lower = least.map(|bound| position(&self.lower, bound));
        let upper = most.map(|bound| position(&self.upper, bound));
        if rises(phase) { (lower, upper) } else { (upper, lower) }
    }

    fn comparison(&self, phase: u64, bound: Bound) -> (Operator, Int) {
        let (operator, all, position) = match (bound, rises(phase)) {
            (Bound::Early(position), true) | (Bound::Late(position), false) => {
                (Operator::AtLeast, &self.lower, position)
            }
            (Bound::Early(position), false) | (Bound::Late(position), true) => {
                (Operator::AtMost, &self.upper, position)
            }
        };
        (operator, all[if rises(phase) { position } else { all.len() - 1 - position }].clone())
    }

    /// `update`, for each counter of the phase that has not stopped.
    fn changes(&mut self, builder: &mut Builder, track: Track, update: &Int) -> Result<Terms, Flaw> {
        let (early, late) = self.counts(track.phase);
        let open = (track.settled..early).map(Bound::Early).chain((track.due..late).map(Bound::Late));
        let slots = open.map(Slot::Until).chain([Slot::Change]);
        slots.map(|slot| Ok((self.slot(builder, track.phase, slot)?, update.clone()))).collect()
    }

    fn slot(&mut self, builder: &mut Builder, phase: u64, slot: Slot) -> Result<Var, Flaw> {
        builder.spend(1)?;
        if let Some(&var) = self.slots.get(&(phase, slot)) {
            return Ok(var);
        }
        let kind = match slot {
            Slot::Change => "change",
            Slot::Until(_) => "until_test",
            Slot::Tested(_) => "tested",
        };
        let var = builder.bind(&format!("{}_phase{}_{kind}", self.name, phase + 1), Sort::Int)?;
        self.slots.insert((phase, slot), var);
        Ok(var)
    }
}

fn rises(phase: u64) -> bool {
    phase.is_multiple_of(2)
}
