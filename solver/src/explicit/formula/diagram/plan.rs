//! A diagram, with the reason why each of its nodes says what some formula does.

use rustc_hash::FxHashMap;
use sepcert_formats::Int;
use sepcert_formats::model::linear::Sum;
use sepcert_formats::model::nodes::Lit;

pub struct Diagram {
    /// Wherever the `context` holds, `source` is equivalent to its image.
    pub context: Lit,
    pub source: Lit,
    /// By position of a node: its *image*, which is monadic, and why the two agree.
    pub images: FxHashMap<usize, (Lit, Reason)>,
    pub counters: Vec<Counter>,
}

impl Diagram {
    /// The image of the source.
    pub fn root(&self) -> Lit {
        self.image(self.source).expect("a finished diagram has that")
    }

    /// The monadic formula for `lit`, if it has been given one.
    pub fn image(&self, lit: Lit) -> Option<Lit> {
        Some(self.images.get(&lit.index())?.0.negated_if(lit.is_negated()))
    }
}

pub enum Reason {
    /// It is a small fact about one summand.
    Fact,
    /// It is such a fact that the node is equivalent to this formula, whose image it has.
    Restated(Lit),
    /// The node is a gate, and its image has the images of its children.
    Gate,
    /// The image is a constant. These two sums are never positive, and add up to the third, which decides the atom.
    Decided([Sum; 3]),
    /// The atom is `summand + rest <= 0`, and its image is the disjunction of the branches.
    Branches { summand: Sum, rest: Sum, branches: Vec<Branch> },
    /// The node speaks of the remainder of this counter alone, and holds for the residues that are marked.
    Residues(usize, Vec<bool>),
}

/// The values of a summand from `first` to `last`, which all leave the same formula for the rest to satisfy.
pub struct Branch {
    pub first: Int,
    pub last: Int,
    /// The summand is at most `last`, and that formula holds.
    pub formula: Lit,
}

/// Counts the summands of a dividend modulo a number, from the last to the first.
pub struct Counter {
    /// This is congruent to the sum of the summands and `offset`.
    pub remainder: Sum,
    pub offset: Int,
    /// The first level has no summand, and each later one has one more.
    pub levels: Vec<Level>,
}

pub struct Level {
    pub summand: Sum,
    pub values: Vec<Int>,
    /// By residue: the values that the sum of the summands so far can have.
    pub totals: Vec<Vec<Int>>,
    /// By residue: the formula that this sum has it, and the disjunct of that for each value of the summand.
    pub nodes: Vec<Lit>,
    pub branches: Vec<Vec<Lit>>,
}

/// The residue of `number`, as a position in a list with an entry for each.
pub fn residue(number: &Int, modulus: usize) -> usize {
    number.modulo(&Int::from(modulus as i64)).word().expect("a residue is less than its modulus") as usize
}
