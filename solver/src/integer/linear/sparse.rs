//! Sparse integer vectors, sorted by column, and the two ends of an interval.

use std::ops::{Index, IndexMut};

use num_traits::ToPrimitive;
use sepcert_formats::Int;

/// A column of a linear system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Col(u32);

impl Col {
    #[inline]
    pub fn new(index: usize) -> Col {
        Col(index as u32)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The non-zero entries of a vector, by ascending column.
pub type Sparse = Vec<(Col, Int)>;

#[inline]
pub fn coefficient(entries: &[(Col, Int)], col: Col) -> Option<&Int> {
    entries.binary_search_by_key(&col, |entry| entry.0).ok().map(|position| &entries[position].1)
}

pub fn dot(entries: &[(Col, Int)], values: &[Int]) -> Int {
    entries.iter().map(|(col, coefficient)| coefficient * &values[col.index()]).sum()
}

/// Makes `target` into `p * target + q * other`. Tells `changed` of each column that appears
/// (`true`) or cancels (`false`). `scratch` is empty before and after.
#[inline]
pub fn combine(
    target: &mut Sparse,
    p: &Int,
    other: &[(Col, Int)],
    q: &Int,
    scratch: &mut Sparse,
    mut changed: impl FnMut(Col, bool),
) {
    if !p.is_one() {
        target.iter_mut().for_each(|(_, value)| *value = &*value * p);
    }
    if other.len() <= 6 && target.len() > 16 {
        for (col, value) in other {
            let position = target.binary_search_by_key(col, |entry| entry.0).unwrap_or_else(|position| {
                changed(*col, true);
                target.insert(position, (*col, Int::ZERO));
                position
            });
            target[position].1 += value * q;
            if target[position].1.is_zero() {
                changed(target.remove(position).0, false);
            }
        }
        return;
    }
    // Entries that both have are updated in place; only new ones call for a merge.
    let (mut position, mut cancelled) = (0, false);
    for (col, value) in other {
        while position < target.len() && target[position].0 < *col {
            position += 1;
        }
        match target.get_mut(position) {
            Some((own, sum)) if own == col => {
                *sum += value * q;
                if sum.is_zero() {
                    changed(*col, false);
                    cancelled = true;
                }
            }
            _ => {
                changed(*col, true);
                scratch.push((*col, value * q));
            }
        }
    }
    if cancelled {
        target.retain(|(_, value)| !value.is_zero());
    }
    let (mut unmoved, mut free) = (target.len(), target.len() + scratch.len());
    target.resize(free, (Col(0), Int::ZERO));
    while let Some(entry) = scratch.pop() {
        while unmoved > 0 && target[unmoved - 1].0 > entry.0 {
            (unmoved, free) = (unmoved - 1, free - 1);
            target.swap(unmoved, free);
        }
        free -= 1;
        target[free] = entry;
    }
}

/// The quotient, rounded to the nearest integer. The divisor must not be zero.
pub fn div_nearest(dividend: &Int, divisor: &Int) -> Int {
    (dividend + dividend + divisor).div_floor(&(divisor + divisor))
}

/// The least common multiple of two positive numbers.
pub fn lcm(a: &Int, b: &Int) -> Int {
    if b.is_one() { a.clone() } else { a * b.div_floor(&a.gcd(b)) }
}

/// The nearest floating-point number. Heuristics alone may use it.
#[inline]
pub fn approximate(value: &Int) -> f64 {
    value.word().map_or_else(|| value.big().to_f64().unwrap_or(f64::NAN), |word| word as f64)
}

/// An end of an interval.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum End {
    Lower,
    Upper,
}

impl End {
    pub const BOTH: [End; 2] = [End::Lower, End::Upper];

    #[inline]
    pub fn opposite(self) -> End {
        if self == End::Lower { End::Upper } else { End::Lower }
    }

    /// The end of `x` that bounds `coefficient * x` at this end.
    #[inline]
    pub fn times(self, coefficient: &Int) -> End {
        if coefficient.is_negative() { self.opposite() } else { self }
    }

    /// Whether `value` lies beyond `bound` at this end.
    #[inline]
    pub fn beyond<T: Ord>(self, value: &T, bound: &T) -> bool {
        if self == End::Lower { value < bound } else { value > bound }
    }

    /// `value / divisor` rounded into the interval. The divisor is positive.
    #[inline]
    pub fn round(self, value: &Int, divisor: &Int) -> Int {
        match self {
            _ if divisor.is_one() => value.clone(),
            End::Lower => -(-value).div_floor(divisor),
            End::Upper => value.div_floor(divisor),
        }
    }

    /// `distance` outwards: down at the lower end, up at the upper one.
    #[inline]
    pub fn outwards(self, distance: Int) -> Int {
        if self == End::Lower { -distance } else { distance }
    }
}

/// One thing for each end of an interval.
#[derive(Clone, Debug, Default)]
pub struct Ends<T>(pub [T; 2]);

impl<T> Index<End> for Ends<T> {
    type Output = T;

    #[inline]
    fn index(&self, end: End) -> &T {
        &self.0[end as usize]
    }
}

impl<T> IndexMut<End> for Ends<T> {
    #[inline]
    fn index_mut(&mut self, end: End) -> &mut T {
        &mut self.0[end as usize]
    }
}

/// A bound, and why it holds.
#[derive(Clone, Debug)]
pub struct Bound<R> {
    pub value: Int,
    pub reason: R,
}

pub type Interval<R> = Ends<Option<Bound<R>>>;

impl<R> Interval<R> {
    /// The one value in the interval, if there is just one.
    pub fn fixed(&self) -> Option<&Int> {
        let [Some(lower), Some(upper)] = &self.0 else { return None };
        (lower.value == upper.value).then_some(&lower.value)
    }

    /// The distance from the lower end to the upper one, if there are both.
    pub fn width(&self) -> Option<Int> {
        let [Some(lower), Some(upper)] = &self.0 else { return None };
        Some(&upper.value - &lower.value)
    }

    /// Whether `value` at `end` would exclude something.
    #[inline]
    pub fn is_tightened_by(&self, end: End, value: &Int) -> bool {
        self[end].as_ref().is_none_or(|bound| end.beyond(&bound.value, value))
    }

    /// The bound at the other end, if `value` at `end` would pass it.
    #[inline]
    pub fn crossed_by(&self, end: End, value: &Int) -> Option<&Bound<R>> {
        self[end.opposite()].as_ref().filter(|other| end.beyond(&other.value, value))
    }
}
