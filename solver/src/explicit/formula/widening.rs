//! Grows a box that misses a set, for as long as it still misses it.
//!
//! A trial that takes too long counts as a failure, so the box always misses the set, though it may not be maximal.

use sepcert_formats::Int;
use sepcert_formats::model::formulas::Formulas;

use super::boxes::Face;
use crate::limits::Limit;
use crate::queries::oracle::{Oracle, Reply, selected};

/// The ticks of work that one trial may take.
pub const TRIAL: u64 = 4_000_000;
/// A modulus up to this one tends to be a true period of the sets. A larger one tends to stand for the
/// distance between them, and bounds are the better choice wherever they can replace it.
pub const SMALL_MODULUS: i64 = 64;
/// The largest prime that is divided out of a modulus.
const MAX_FACTOR: i64 = 1000;

/// A box that contains `faces` and, like it, misses the set of `oracle`.
pub fn widen(faces: Vec<Face>, oracle: &mut Oracle, table: &mut Formulas) -> Result<Vec<Face>, Limit> {
    let mut widening = Widening::new(faces, oracle, table);
    // A period is redundant while the bounds are tight, but lets them move further.
    widening.drop_faces(|face| period(face).is_none())?;
    (0..widening.faces.len()).try_for_each(|position| widening.stretch_bound(position))?;
    widening.drop_faces(|face| period(face).is_some())?;
    // An odd factor of a modulus is the period of some lattice. A power of 2 may stand for a distance, and give room.
    (0..widening.faces.len()).try_for_each(|position| widening.divide_modulus(position, |prime| prime > 2))?;
    if !widening.inflate_residues()? {
        (0..widening.faces.len()).try_for_each(|position| widening.divide_modulus(position, |prime| prime == 2))?;
    }
    (0..widening.faces.len()).try_for_each(|position| widening.stretch_residue(position))?;
    Ok(widening.faces)
}

/// Like [`widen`], but it aims at a short box with plain numbers rather than at a large one. So a bound
/// moves only if it can become a bound at 0.
pub fn loosen(faces: Vec<Face>, oracle: &mut Oracle, table: &mut Formulas) -> Result<Vec<Face>, Limit> {
    let mut widening = Widening::new(faces, oracle, table);
    widening.drop_faces(|_| true)?;
    for position in 0..widening.faces.len() {
        match widening.faces[position].clone() {
            Face::AtLeast(var, low) if low.is_positive() => {
                _ = widening.replace(position, Face::AtLeast(var, Int::ZERO))?
            }
            Face::AtMost(var, high) if high.is_negative() => {
                _ = widening.replace(position, Face::AtMost(var, Int::ZERO))?
            }
            _ => widening.divide_modulus(position, |_| true)?,
        }
    }
    Ok(widening.faces)
}

/// The modulus of a face, if it is a small one.
fn period(face: &Face) -> Option<&Int> {
    match face {
        Face::Residue { modulus, .. } if *modulus <= SMALL_MODULUS.into() => Some(modulus),
        _ => None,
    }
}

struct Widening<'a> {
    faces: Vec<Face>,
    oracle: &'a mut Oracle,
    table: &'a mut Formulas,
}

impl<'a> Widening<'a> {
    fn new(mut faces: Vec<Face>, oracle: &'a mut Oracle, table: &'a mut Formulas) -> Widening<'a> {
        oracle.refresh();
        // Faces are dropped from the back, and the solver's cores favour the front.
        faces.sort_by_key(|face| (period(face).is_none(), matches!(face, Face::Residue { .. })));
        Widening { faces, oracle, table }
    }

    /// Tries the box with `face`, or none, in place of the one at `position`.
    fn trial(&mut self, position: usize, face: Option<&Face>) -> Result<Reply, Limit> {
        let faces = self.faces[..position].iter().chain(face).chain(&self.faces[position + 1..]);
        let formulas = Vec::from_iter(faces.map(|face| face.formula(self.table)));
        self.oracle.ask(self.table, &formulas, TRIAL)
    }

    /// Puts `face` at `position` if the box still misses the set.
    fn replace(&mut self, position: usize, face: Face) -> Result<bool, Limit> {
        let misses = matches!(self.trial(position, Some(&face))?, Reply::Unsat(_));
        if misses {
            self.faces[position] = face;
        }
        Ok(misses)
    }

    /// Drops each `eligible` face that the others can do without.
    fn drop_faces(&mut self, eligible: impl Fn(&Face) -> bool) -> Result<(), Limit> {
        let mut untried = self.faces.len();
        while let Some(position) = self.faces[..untried].iter().rposition(&eligible) {
            untried = position;
            if let Reply::Unsat(needed) = self.trial(position, None)? {
                self.faces.remove(position);
                let keep =
                    Vec::from_iter(self.faces.iter().zip(needed).map(|(face, needed)| needed || !eligible(face)));
                untried = keep[..position].iter().filter(|keep| **keep).count();
                self.faces = selected(&self.faces, &keep);
            }
        }
        Ok(())
    }

    fn stretch_bound(&mut self, position: usize) -> Result<(), Limit> {
        let face = self.faces[position].clone();
        let (Face::AtLeast(var, bound) | Face::AtMost(var, bound)) = &face else { return Ok(()) };
        // Steps of less than a period would gain nothing, and make the congruence necessary.
        let residue = self.faces.iter().find(|other| matches!(other, Face::Residue { var: own, .. } if own == var));
        let step = residue.and_then(period).cloned().unwrap_or(Int::ONE);
        let Reply::Sat(obstacle) = self.trial(position, None)? else { return Ok(()) };
        let blocked = (obstacle.value(*var) - bound).abs();
        self.stretch(position, (blocked - Int::ONE).div_floor(&step), |steps| match face {
            Face::AtLeast(..) => Face::AtLeast(*var, bound - steps * &step),
            _ => Face::AtMost(*var, bound + steps * &step),
        })
    }

    /// Divides the modulus at `position` by as many of its `eligible` prime factors as it can do without.
    fn divide_modulus(&mut self, position: usize, eligible: impl Fn(i64) -> bool) -> Result<(), Limit> {
        let Face::Residue { var, mut modulus, low, .. } = self.faces[position].clone() else { return Ok(()) };
        let mut unfactored = modulus.clone();
        for number in 2..=MAX_FACTOR {
            let prime = Int::from(number);
            let mut divides = eligible(number);
            while unfactored.modulo(&prime).is_zero() {
                unfactored = unfactored.div_floor(&prime);
                let divisor = modulus.div_floor(&prime);
                divides = divides
                    && !divisor.is_one()
                    && self.replace(position, Face::congruence(var, &low, divisor.clone()))?;
                if divides {
                    modulus = divisor;
                }
            }
            if unfactored.is_one() {
                break;
            }
        }
        Ok(())
    }

    /// Turns the congruences with large moduli into intervals of remainders, all by the same amount. If one of them
    /// went first, it would take all the room and leave a thin box. Returns whether there was any room.
    fn inflate_residues(&mut self) -> Result<bool, Limit> {
        let is_large = |face: &&Face| matches!(face, Face::Residue { .. }) && period(face).is_none();
        if self.faces.iter().filter(is_large).count() < 2 {
            return Ok(false);
        }
        let inflated = |face: &Face, steps: &Int| match face.clone() {
            Face::Residue { var, modulus, low, high } if is_large(&face) => {
                let high = (high + steps).min(&modulus - Int::ONE);
                Face::Residue { var, modulus, low: (low - steps).max(Int::ZERO), high }
            }
            other => other,
        };
        let moduli = self
            .faces
            .iter()
            .filter_map(|face| if let Face::Residue { modulus, .. } = face { Some(modulus) } else { None });
        let most = moduli.max().cloned().unwrap_or_default();
        let steps = furthest(most, |steps| {
            let formulas = Vec::from_iter(self.faces.iter().map(|face| inflated(face, steps).formula(self.table)));
            Ok(matches!(self.oracle.ask(self.table, &formulas, TRIAL)?, Reply::Unsat(_)))
        })?;
        self.faces = self.faces.iter().map(|face| inflated(face, &steps)).collect();
        Ok(steps.is_positive())
    }

    /// Moves each end of an interval of remainders with a large modulus as far as it can go.
    fn stretch_residue(&mut self, position: usize) -> Result<(), Limit> {
        if period(&self.faces[position]).is_some() {
            return Ok(());
        }
        for upwards in [true, false] {
            let Face::Residue { var, modulus, low, high } = self.faces[position].clone() else { break };
            let room = if upwards { &modulus - &high - Int::ONE } else { low.clone() };
            self.stretch(position, room, |steps| {
                let (low, high) = if upwards { (low.clone(), &high + steps) } else { (&low - steps, high.clone()) };
                Face::Residue { var, modulus: modulus.clone(), low, high }
            })?;
        }
        Ok(())
    }

    /// Moves the face at `position` by as many steps as it can, up to `most`.
    fn stretch(&mut self, position: usize, most: Int, moved: impl Fn(&Int) -> Face) -> Result<(), Limit> {
        furthest(most, |steps| self.replace(position, moved(steps))).map(drop)
    }
}

/// The largest number of steps up to `most` that `works`. A face is usually stuck or free to go all the way, so those
/// come first, and then bisection.
pub fn furthest(mut most: Int, mut works: impl FnMut(&Int) -> Result<bool, Limit>) -> Result<Int, Limit> {
    let mut least = Int::ZERO;
    let mut guesses = [Int::ONE, most.clone()].into_iter();
    while least < most {
        let steps = guesses.next().unwrap_or_else(|| {
            let middle = (&least + &most + Int::ONE).div_floor(&2.into());
            middle.min(&least * &least + Int::ONE)
        });
        if works(&steps)? { least = steps } else { most = steps - Int::ONE }
    }
    Ok(least)
}
