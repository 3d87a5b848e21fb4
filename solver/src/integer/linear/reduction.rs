//! Lattice basis reduction (Lenstra, Lenstra and Lovász), to find the variables worth branching on.
//!
//! The columns of a bounded system, each row scaled by its width, generate a lattice in which the
//! polytope is roughly a cube. In a reduced basis the last variables take few integer values.
//! Floating point only chooses the column operations. They are done exactly, so rounding errors
//! cost speed at worst.

use num_bigint::BigInt;
use num_traits::FromPrimitive;
use sepcert_formats::Int;

use super::basis::Basis;
use super::sparse::{Col, approximate, div_nearest};
use crate::integer::meter::{Exhausted, Meter};

/// A variable, and its coefficient in each row.
pub type Generator = (Col, Vec<Int>);

/// Makes the generators short and linearly independent, by shears that are recorded in `basis`.
/// The variables that no row depends on any more are dropped.
pub fn reduce(
    generators: &mut Vec<Generator>,
    widths: &[Int],
    basis: &mut Basis,
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    let weights: Vec<f64> = widths.iter().map(|width| 1.0 / (approximate(width).min(1e60) + 0.5)).collect();
    if !shorten(generators, &weights, basis, meter)? || !surely_independent(generators, meter)? {
        echelon(generators, widths, basis, meter)?;
        shorten(generators, &weights, basis, meter)?;
    }
    Ok(())
}

/// Subtracts `times` the generator `source` from the generator `target`.
fn subtract(generators: &mut [Generator], target: usize, source: usize, times: Int, basis: &mut Basis) {
    let [target, source] = generators.get_disjoint_mut([target, source]).expect("the generators differ");
    for (entry, other) in target.1.iter_mut().zip(&source.1).filter(|(_, other)| !other.is_zero()) {
        *entry -= other * &times;
    }
    basis.shear(source.0, vec![(target.0, times)]);
}

fn inner(a: &[f64], b: &[f64]) -> f64 {
    // Four sums, so that the additions need not wait for each other.
    let (mut sums, (a_quads, a_rest), (b_quads, b_rest)) = ([0.0; 4], a.as_chunks::<4>(), b.as_chunks::<4>());
    for (a, b) in a_quads.iter().zip(b_quads) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// A generator less its projection on those before it.
struct Orthogonal {
    vector: Vec<f64>,
    norm: f64,
    /// The coefficients of that projection.
    along: Vec<f64>,
}

fn orthogonalise(generator: &[Int], weights: &[f64], earlier: &[Orthogonal]) -> Orthogonal {
    let mut vector: Vec<f64> =
        generator.iter().zip(weights).map(|(entry, weight)| approximate(entry) * weight).collect();
    let mut along = Vec::with_capacity(earlier.len());
    for other in earlier {
        let coefficient = inner(&vector, &other.vector) / other.norm;
        if coefficient != 0.0 {
            vector.iter_mut().zip(&other.vector).for_each(|(entry, other)| *entry -= coefficient * other);
        }
        along.push(coefficient);
    }
    Orthogonal { norm: inner(&vector, &vector), vector, along }
}

/// The reduction proper. Returns whether it got to the end: floating point may fail it.
fn shorten(
    generators: &mut Vec<Generator>,
    weights: &[f64],
    basis: &mut Basis,
    meter: &mut Meter,
) -> Result<bool, Exhausted> {
    let mut done: Vec<Orthogonal> = Vec::new();
    let mut patience = 2_000 + 400 * generators.len() * generators.len().min(weights.len());
    while done.len() < generators.len() && patience > 0 {
        patience -= 1;
        let current = done.len();
        meter.spend((current + 8) * (weights.len() + 8) / 8)?;
        if generators[current].1.iter().all(Int::is_zero) {
            generators.remove(current);
            continue;
        }
        let mut next = orthogonalise(&generators[current].1, weights, &done);
        if !next.norm.is_finite() {
            break;
        }
        let mut imprecise = false;
        for earlier in (0..current).rev() {
            if next.along[earlier].abs() > 0.51 {
                let times = next.along[earlier].round();
                next.along.iter_mut().zip(&done[earlier].along).for_each(|(own, other)| *own -= times * other);
                next.along[earlier] -= times;
                imprecise |= times.abs() > 1e3;
                let times = if times.abs() < 1e18 {
                    (times as i64).into()
                } else {
                    BigInt::from_f64(times).unwrap_or_default().into()
                };
                subtract(generators, current, earlier, times, basis);
                meter.spend(weights.len())?;
            }
        }
        if imprecise || generators[current].1.iter().all(Int::is_zero) {
            continue;
        }
        match (done.last(), next.along.last()) {
            (Some(previous), Some(along)) if next.norm < (0.9 - along * along) * previous.norm => {
                generators.swap(current - 1, current);
                done.pop();
            }
            _ => done.push(next),
        }
    }
    Ok(done.len() == generators.len())
}

/// Whether the generators are independent modulo a prime, which shows that they are.
fn surely_independent(generators: &[Generator], meter: &mut Meter) -> Result<bool, Exhausted> {
    const PRIME: u64 = (1 << 31) - 1;
    let prime = Int::from(PRIME as i64);
    let mut pivots: Vec<(usize, Vec<u64>)> = Vec::new();
    for (_, entries) in generators {
        let mut vector: Vec<u64> =
            entries.iter().filter_map(|entry| entry.modulo(&prime).word()).map(i64::cast_unsigned).collect();
        for (row, pivot) in &pivots {
            let (keep, cancel) = (pivot[*row], PRIME - vector[*row]);
            if cancel != PRIME {
                vector
                    .iter_mut()
                    .zip(pivot)
                    .for_each(|(entry, other)| *entry = (*entry * keep + cancel * other) % PRIME);
                meter.spend(vector.len() / 2)?;
            }
        }
        let Some(row) = vector.iter().position(|entry| *entry != 0) else { return Ok(false) };
        pivots.push((row, vector));
    }
    Ok(true)
}

/// Exact column echelon form, by Euclid's algorithm on one row after another. The thinnest row
/// ends up with the last variable alone.
fn echelon(
    generators: &mut Vec<Generator>,
    widths: &[Int],
    basis: &mut Basis,
    meter: &mut Meter,
) -> Result<(), Exhausted> {
    let (mut rank, mut rows) = (0, Vec::from_iter(0..widths.len()));
    rows.sort_by_key(|row| &widths[*row]);
    for row in rows {
        loop {
            let present: Vec<usize> = (rank..generators.len()).filter(|&at| !generators[at].1[row].is_zero()).collect();
            let Some(&least) = present.iter().min_by_key(|&&at| generators[at].1[row].abs()) else { break };
            if present.len() == 1 {
                generators.swap(rank, least);
                rank += 1;
                break;
            }
            for other in present.into_iter().filter(|&other| other != least) {
                let times = div_nearest(&generators[other].1[row], &generators[least].1[row]);
                subtract(generators, other, least, times, basis);
                meter.spend(4 * widths.len())?;
            }
        }
    }
    generators.truncate(rank);
    generators.reverse();
    Ok(())
}
