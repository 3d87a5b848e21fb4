//! The order of the engine's decisions: a queue of nodes by their activity, as in VSIDS.
//!
//! A node gains activity whenever it takes part in a conflict, and recent conflicts count for more.

use crate::integer::table::slot;

#[derive(Clone, Default)]
struct Entry {
    activity: f64,
    /// The last conflict that the node took part in, from 1.
    conflict: u64,
    /// The position in the heap, from 1, or 0 if the node is not queued.
    position: usize,
}

pub struct Activity {
    entries: Vec<Entry>,
    /// A binary heap of nodes. Position 0 is unused.
    heap: Vec<usize>,
    increment: f64,
    conflicts: u64,
}

impl Default for Activity {
    fn default() -> Activity {
        Activity { entries: Vec::new(), heap: vec![0], increment: 1.0, conflicts: 0 }
    }
}

impl Activity {
    const DECAY: f64 = 0.95;

    pub fn first(&self) -> Option<usize> {
        self.heap.get(1).copied()
    }

    pub fn was_bumped(&self, node: usize) -> bool {
        self.entries[node].conflict > 0
    }

    pub fn insert(&mut self, node: usize) {
        if slot(&mut self.entries, node).position == 0 {
            self.heap.push(node);
            self.rise(self.heap.len() - 1);
        }
    }

    pub fn remove_first(&mut self) {
        let first = self.heap.swap_remove(1);
        self.entries[first].position = 0;
        let (Some(&node), mut position) = (self.heap.get(1), 1) else { return };
        while 2 * position < self.heap.len() {
            let mut child = 2 * position;
            if child + 1 < self.heap.len() && self.precedes(self.heap[child + 1], self.heap[child]) {
                child += 1;
            }
            if !self.precedes(self.heap[child], node) {
                break;
            }
            self.place(self.heap[child], position);
            position = child;
        }
        self.place(node, position);
    }

    /// Credits the nodes of one conflict, each once, and makes earlier conflicts count for less.
    pub fn bump(&mut self, nodes: impl Iterator<Item = usize>) {
        self.conflicts += 1;
        for node in nodes {
            let entry = slot(&mut self.entries, node);
            if std::mem::replace(&mut entry.conflict, self.conflicts) != self.conflicts {
                entry.activity += self.increment;
                if let position @ 1.. = entry.position {
                    self.rise(position);
                }
            }
        }
        self.increment /= Activity::DECAY;
        if self.increment > 1e100 {
            self.entries.iter_mut().for_each(|entry| entry.activity /= self.increment);
            self.increment = 1.0;
        }
    }

    #[inline]
    pub fn precedes(&self, a: usize, b: usize) -> bool {
        (self.entries[a].activity, b) > (self.entries[b].activity, a)
    }

    fn rise(&mut self, mut position: usize) {
        let node = self.heap[position];
        while position > 1 && self.precedes(node, self.heap[position / 2]) {
            self.place(self.heap[position / 2], position);
            position /= 2;
        }
        self.place(node, position);
    }

    #[inline]
    fn place(&mut self, node: usize, position: usize) {
        self.heap[position] = node;
        self.entries[node].position = position;
    }
}
