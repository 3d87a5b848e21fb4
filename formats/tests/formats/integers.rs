//! `Int` against `BigInt`, above all where a machine word overflows.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Euclid, Signed, ToPrimitive, Zero};
use proptest::prelude::*;
use sepcert_formats::Int;
use sepcert_formats::model::int::BadNumeral;

use crate::fuzz::runner;

/// Equality also compares representations, so a small number that is kept as a big one fails.
fn agree(a: &BigInt, b: &BigInt) {
    let (x, y) = (Int::from(a.clone()), Int::from(b.clone()));
    let mut results = vec![(&x + &y, a + b), (&x - &y, a - b), (&x * &y, a * b), (-&x, -a), (x.abs(), a.abs())];
    results.extend([(x.gcd(&y), a.gcd(b)), ([x.clone(), y.clone()].into_iter().sum(), a + b)]);
    let (mut raised, mut lowered) = (x.clone(), x.clone());
    raised += y.clone();
    lowered -= y.clone();
    results.extend([(raised, a + b), (lowered, a - b), (x.signum().into(), a.signum())]);
    if !b.is_zero() {
        results.extend([(x.div_floor(&y), a.div_floor(b)), (x.modulo(&y), a.rem_euclid(b))]);
    }
    for (operation, (ours, theirs)) in results.into_iter().enumerate() {
        assert_eq!((ours.word(), &*ours.big()), (theirs.to_i64(), &theirs), "operation {operation} on {a} and {b}");
    }
    assert_eq!((x.cmp(&y), x == y), (a.cmp(b), a == b), "{a} and {b}");
    assert_eq!((x.is_zero(), x.is_positive(), x.is_negative()), (a.is_zero(), a.is_positive(), a.is_negative()));
    assert_eq!((x.is_one(), x.bits(), x.to_string()), (*a == BigInt::from(1), a.bits(), a.to_string()));
    assert_eq!(a.to_string().parse(), Ok(x));
}

#[test]
fn all_pairs_at_the_edges_of_words() {
    let powers = [0, 31, 32, 62, 63, 64, 127, 128].map(|bits| BigInt::from(1) << bits);
    let edges = Vec::from_iter(powers.iter().flat_map(|power| (-2..=2).flat_map(move |by| [power + by, by - power])));
    for a in &edges {
        edges.iter().for_each(|b| agree(a, b));
    }
}

#[test]
fn random_pairs_of_any_widths() {
    let number = || (any::<i128>(), 1..=u64::MAX, 0..192_u32).prop_map(|(a, b, shift)| (BigInt::from(a) * b) >> shift);
    let property = |(a, b, factor): (BigInt, BigInt, i32)| {
        agree(&a, &b);
        agree(&(a * factor), &(b * factor));
        Ok(())
    };
    runner(1).run(&(number(), number(), any::<i32>()), property).unwrap();
}

#[test]
fn numerals() {
    assert_eq!(["-0", "007"].map(str::parse), [Ok(Int::ZERO), Ok(7.into())]);
    for text in ["", "-", "+1", "--1", "1_0", " 1", "0x1", "١"] {
        assert_eq!(text.parse::<Int>(), Err(BadNumeral::NotDecimal), "{text}");
    }
    assert_eq!("0".repeat(Int::MAX_DIGITS).parse(), Ok(Int::ZERO));
    assert_eq!("0".repeat(Int::MAX_DIGITS + 1).parse::<Int>(), Err(BadNumeral::TooLong));
}
