//! Disjoint sets of indices, by union and find.

pub struct Partition {
    parents: Vec<usize>,
}

impl Partition {
    /// Each index below `size` in a set of its own.
    pub fn new(size: usize) -> Partition {
        Partition { parents: (0..size).collect() }
    }

    /// The least index in the set of `index`.
    pub fn find(&mut self, mut index: usize) -> usize {
        while self.parents[index] != index {
            self.parents[index] = self.parents[self.parents[index]];
            index = self.parents[index];
        }
        index
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.parents[a.max(b)] = a.min(b);
    }
}
