//! Integers of any width that cost a machine word while they fit in one.
//!
//! Invariant: a value is `Big` only if it does not fit in `i64`, so derived equality and
//! hashing are those of the number.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Mul, Neg, Sub, SubAssign};
use std::str::FromStr;
use std::sync::Arc;

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{Euclid, ToPrimitive, Zero};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// An integer of any width.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(Repr);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Word(i64),
    /// Shared, so that cloning and dropping stay small enough to inline.
    Big(Arc<BigInt>),
}
use Repr::{Big, Word};

impl Int {
    pub const ZERO: Int = Int(Word(0));
    pub const ONE: Int = Int(Word(1));
    pub const MINUS_ONE: Int = Int(Word(-1));

    /// The longest numeral that is read: reading takes time quadratic in the length.
    pub const MAX_DIGITS: usize = 100_000;

    /// The value, if it fits in a machine word.
    #[inline]
    pub fn word(&self) -> Option<i64> {
        match self.0 {
            Word(word) => Some(word),
            Big(_) => None,
        }
    }

    /// The value as a big number.
    pub fn big(&self) -> Cow<'_, BigInt> {
        match &self.0 {
            Word(word) => Cow::Owned(BigInt::from(*word)),
            Big(big) => Cow::Borrowed(big),
        }
    }

    /// -1, 0 or 1.
    #[inline]
    pub fn signum(&self) -> i64 {
        match &self.0 {
            Word(word) => word.signum(),
            Big(big) if big.sign() == Sign::Minus => -1,
            Big(_) => 1,
        }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Word(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Word(1))
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        self.signum() > 0
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        self.signum() < 0
    }

    #[inline]
    pub fn abs(&self) -> Int {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The number of binary digits of the absolute value.
    #[inline]
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Word(word) => u64::from(64 - word.unsigned_abs().leading_zeros()),
            Big(big) => big.bits(),
        }
    }

    /// The quotient, rounded down. The divisor must not be zero.
    #[inline]
    pub fn div_floor(&self, divisor: &Int) -> Int {
        let on_words = |a: i64, b: i64| (b > 0).then(|| a.div_euclid(b));
        self.combine(divisor, on_words, Integer::div_floor)
    }

    /// The remainder in `0..|divisor|`. The divisor must not be zero.
    #[inline]
    pub fn modulo(&self, divisor: &Int) -> Int {
        self.combine(divisor, i64::checked_rem_euclid, Euclid::rem_euclid)
    }

    /// The non-negative greatest common divisor.
    #[inline]
    pub fn gcd(&self, other: &Int) -> Int {
        let on_words = |a: i64, b: i64| a.unsigned_abs().gcd(&b.unsigned_abs()).to_i64();
        // One division first: the binary algorithm is slow on operands of unequal length.
        self.combine(other, on_words, |a, b| {
            let (long, short) = if a.bits() < b.bits() { (b, a) } else { (a, b) };
            if short.is_zero() { long.gcd(short) } else { short.gcd(&(long % short)) }
        })
    }

    /// The least common multiple, which is not negative. The numbers must not both be zero.
    pub fn lcm(&self, other: &Int) -> Int {
        (self.div_floor(&self.gcd(other)) * other).abs()
    }

    #[inline]
    fn combine(
        &self,
        other: &Int,
        on_words: impl FnOnce(i64, i64) -> Option<i64>,
        on_bigs: fn(&BigInt, &BigInt) -> BigInt,
    ) -> Int {
        if let (Word(a), Word(b)) = (&self.0, &other.0)
            && let Some(result) = on_words(*a, *b)
        {
            return Int(Word(result));
        }
        self.combine_bigs(other, on_bigs)
    }

    #[cold]
    fn combine_bigs(&self, other: &Int, on_bigs: fn(&BigInt, &BigInt) -> BigInt) -> Int {
        on_bigs(&self.big(), &other.big()).into()
    }
}

impl Default for Int {
    fn default() -> Int {
        Int::ZERO
    }
}

impl From<i64> for Int {
    #[inline]
    fn from(word: i64) -> Int {
        Int(Word(word))
    }
}

impl From<BigInt> for Int {
    fn from(big: BigInt) -> Int {
        Int(big.to_i64().map_or_else(|| Big(Arc::new(big)), Word))
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $on_words:path) => {
        impl $trait<&Int> for &Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: &Int) -> Int {
                self.combine(other, $on_words, |a, b| a.$method(b))
            }
        }
        operator!(@forward $trait, $method, Int, Int);
        operator!(@forward $trait, $method, Int, &Int);
        operator!(@forward $trait, $method, &Int, Int);
    };
    (@forward $trait:ident, $method:ident, $left:ty, $right:ty) => {
        impl $trait<$right> for $left {
            type Output = Int;
            #[inline]
            fn $method(self, other: $right) -> Int {
                <&Int as $trait<&Int>>::$method(&self, &other)
            }
        }
    };
}
operator!(Add, add, i64::checked_add);
operator!(Sub, sub, i64::checked_sub);
operator!(Mul, mul, i64::checked_mul);

impl AddAssign for Int {
    #[inline]
    fn add_assign(&mut self, other: Int) {
        *self = &*self + other;
    }
}

impl SubAssign for Int {
    #[inline]
    fn sub_assign(&mut self, other: Int) {
        *self = &*self - other;
    }
}

impl Neg for &Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        Int::ZERO - self
    }
}

impl Neg for Int {
    type Output = Int;
    #[inline]
    fn neg(self) -> Int {
        -&self
    }
}

impl std::iter::Sum for Int {
    fn sum<I: Iterator<Item = Int>>(summands: I) -> Int {
        summands.fold(Int::ZERO, |sum, summand| sum + summand)
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Int) -> Ordering {
        match (&self.0, &other.0) {
            (Word(a), Word(b)) => a.cmp(b),
            (Big(a), Big(b)) => a.cmp(b),
            (Big(_), Word(_)) => self.signum().cmp(&0),
            (Word(_), Big(_)) => 0.cmp(&other.signum()),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Int) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Int {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.0 {
            Word(word) => word.fmt(f),
            Big(big) => big.fmt(f),
        }
    }
}

impl fmt::Debug for Int {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Why a text is not an [`Int`].
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum BadNumeral {
    #[error("an integer is an optional `-` and decimal digits")]
    NotDecimal,
    #[error("a numeral has at most {} digits", Int::MAX_DIGITS)]
    TooLong,
}

impl FromStr for Int {
    type Err = BadNumeral;

    fn from_str(text: &str) -> Result<Int, BadNumeral> {
        let digits = text.strip_prefix('-').unwrap_or(text);
        if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(BadNumeral::NotDecimal);
        }
        if digits.len() > Int::MAX_DIGITS {
            return Err(BadNumeral::TooLong);
        }
        let word = text.parse::<i64>().map(Int::from);
        word.or_else(|_| text.parse::<BigInt>().map(Int::from)).or(Err(BadNumeral::NotDecimal))
    }
}

/// Words are written bare and wider numbers quoted, as RON has no wide integers.
impl Serialize for Int {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Word(word) => serializer.serialize_i64(*word),
            Big(big) => serializer.collect_str(big),
        }
    }
}

impl<'de> Deserialize<'de> for Int {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Int, D::Error> {
        deserializer.deserialize_any(BareOrQuoted)
    }
}

struct BareOrQuoted;

impl de::Visitor<'_> for BareOrQuoted {
    type Value = Int;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an integer (in quotes if it is wider than 128 bits)")
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Int, E> {
        Ok(value.into())
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Int, E> {
        Ok(i64::try_from(value).map_or_else(|_| BigInt::from(value).into(), Int::from))
    }

    fn visit_i128<E: de::Error>(self, value: i128) -> Result<Int, E> {
        Ok(BigInt::from(value).into())
    }

    fn visit_u128<E: de::Error>(self, value: u128) -> Result<Int, E> {
        Ok(BigInt::from(value).into())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Int, E> {
        text.parse().map_err(E::custom)
    }
}
