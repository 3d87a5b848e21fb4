//! The smallest DFA that gives every word the same label, by Hopcroft's method.
//!
//! States start in one block for each label. A block is split where a symbol leads only some of its states into another
//! block. Only the smaller half has to split others in its turn, so each state does that at most `log n` times.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::dfa::Transitions;

/// The transitions, numbered breadth first, and for each new state one of the old ones that it stands for.
pub fn minimized(next: &Transitions, labels: &[impl Eq + Hash]) -> (Transitions, Vec<usize>) {
    let symbols = next[0].len();
    let mut sources = vec![Vec::new(); next.len()];
    for (from, successors) in next.iter().enumerate() {
        successors.iter().enumerate().for_each(|(symbol, &to)| sources[to].push((symbol, from)));
    }
    let mut partition = Partition::by(labels);
    let mut splitters = Vec::from_iter(0..partition.blocks.len());
    let mut by_symbol = vec![Vec::new(); symbols];
    while let Some(splitter) = splitters.pop() {
        for &state in &partition.states[partition.blocks[splitter].clone()] {
            sources[state].iter().for_each(|&(symbol, from)| by_symbol[symbol].push(from));
        }
        for states in &mut by_symbol {
            let known = partition.blocks.len();
            partition.split(states.drain(..));
            splitters.extend(known..partition.blocks.len());
        }
    }
    reachable(next, |state| partition.block_of[state])
}

/// The quotient in which the states of one `class` are one, as far as it is reached, and a state of each class.
pub fn reachable(next: &Transitions, class: impl Fn(usize) -> usize) -> (Transitions, Vec<usize>) {
    let mut numbers = vec![None; next.len()];
    numbers[class(0)] = Some(0);
    let mut originals = vec![0];
    let mut quotient = Transitions::new();
    while let Some(&state) = originals.get(quotient.len()) {
        let number = |&to: &usize| {
            *numbers[class(to)].get_or_insert_with(|| {
                originals.push(to);
                originals.len() - 1
            })
        };
        quotient.push(next[state].iter().map(number).collect());
    }
    (quotient, originals)
}

struct Partition {
    /// All states, block by block.
    states: Vec<usize>,
    places: Vec<usize>,
    blocks: Vec<std::ops::Range<usize>>,
    block_of: Vec<usize>,
    /// For each block, how many states at its start are marked. All are 0 between two splits.
    marked: Vec<usize>,
}

impl Partition {
    fn by(labels: &[impl Eq + Hash]) -> Partition {
        let mut numbers = FxHashMap::default();
        let number = |label| {
            let fresh = numbers.len();
            *numbers.entry(label).or_insert(fresh)
        };
        let block_of = Vec::from_iter(labels.iter().map(number));
        let mut states = Vec::from_iter(0..labels.len());
        states.sort_by_key(|&state| block_of[state]);
        let mut places = vec![0; states.len()];
        states.iter().enumerate().for_each(|(place, &state)| places[state] = place);
        let runs = states.chunk_by(|&one, &other| block_of[one] == block_of[other]);
        let blocks = Vec::from_iter(runs.map(|run| places[run[0]]..places[run[0]] + run.len()));
        Partition { marked: vec![0; blocks.len()], states, places, blocks, block_of }
    }

    /// Parts the distinct `states` from the others of their blocks. The smaller part is the new block.
    fn split(&mut self, states: impl Iterator<Item = usize>) {
        let mut touched = Vec::new();
        for state in states {
            let block = self.block_of[state];
            touched.extend((self.marked[block] == 0).then_some(block));
            let front = self.blocks[block].start + self.marked[block];
            let other = self.states[front];
            self.states.swap(front, self.places[state]);
            self.places.swap(state, other);
            self.marked[block] += 1;
        }
        for block in touched {
            let whole = self.blocks[block].clone();
            let middle = whole.start + std::mem::take(&mut self.marked[block]);
            let mut parts = [whole.start..middle, middle..whole.end];
            parts.sort_by_key(ExactSizeIterator::len);
            let [smaller, larger] = parts;
            if !smaller.is_empty() {
                self.states[smaller.clone()].iter().for_each(|&state| self.block_of[state] = self.blocks.len());
                self.blocks[block] = larger;
                self.blocks.push(smaller);
                self.marked.push(0);
            }
        }
    }
}
