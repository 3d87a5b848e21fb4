//! DFAs that count one or two letters modulo a number.
//!
//! Where the sides differ by a congruence, the other ways to guess need many long samples to rule
//! out its imitations. Here there are few candidates, and each is tried once.

use super::dfa::Symbol;
use super::samples::Samples;

const MAX_MODULUS: usize = 64;
/// The most prefixes that all candidates together may visit.
const MAX_VISITS: usize = 100_000_000;

/// Adds 1 for the first symbol, and a weight for the second.
struct Counter {
    modulus: usize,
    symbols: [Symbol; 2],
    weight: usize,
}

impl Counter {
    fn next(&self, state: usize, symbol: Symbol) -> usize {
        let [first, second] = self.symbols.map(|own| usize::from(own == symbol));
        (state + first + second * self.weight) % self.modulus
    }
}

/// A function that gives the transitions of the next counter that is consistent with the samples.
pub fn counters(symbols: usize) -> impl FnMut(&Samples) -> Option<Vec<Vec<usize>>> {
    let pairs = move || (0..symbols).flat_map(move |first| (first..symbols).map(move |second| [first, second]));
    let mut candidates = (2..=MAX_MODULUS)
        .flat_map(move |modulus| {
            pairs().flat_map(move |symbols| {
                let weights = if symbols[0] == symbols[1] { 0..1 } else { 1..modulus };
                weights.map(move |weight| Counter { modulus, symbols, weight })
            })
        })
        .peekable();
    let mut visits = 0;
    move |samples| {
        while let Some(counter) = candidates.peek().filter(|_| visits < MAX_VISITS) {
            visits += samples.prefixes.len();
            if samples.admit(|state, symbol| counter.next(state, symbol)) {
                let successors = |state| (0..symbols).map(|symbol| counter.next(state, symbol)).collect();
                return Some((0..counter.modulus).map(successors).collect());
            }
            candidates.next();
        }
        None
    }
}
