//! A sparse simplex tableau in integers.
//!
//! A row is `scale * basic = sum of coefficient * column` over non-basic columns, without a common
//! factor. Non-basic columns always have integer values, so a row's `total`, the value of its
//! right side, is an integer too, and no fraction is ever formed. A non-basic column that is fixed
//! for good can be *dropped*: it then counts in the totals alone.

use sepcert_formats::Int;
use sepcert_formats::model::linear::collect;

use super::sparse::{Col, Sparse, coefficient, combine, lcm};

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct RowId(u32);

#[derive(Clone)]
pub struct Row {
    pub basic: Col,
    /// Positive.
    pub scale: Int,
    pub entries: Sparse,
    pub total: Int,
}

#[derive(Clone, Default)]
struct Occurrences {
    /// The rows that have the column, among stale and repeated ones.
    rows: Vec<RowId>,
    count: u32,
}

#[derive(Clone, Default)]
pub struct Tableau {
    rows: Vec<Row>,
    vacant: Vec<RowId>,
    row_of: Vec<Option<RowId>>,
    /// The values of the non-basic columns.
    values: Vec<Int>,
    dropped: Vec<bool>,
    occurrences: Vec<Occurrences>,
    scratch: Sparse,
    /// By row, for dropping repeats. All false between calls.
    listed: Vec<bool>,
}

impl Row {
    fn normalise(&mut self) {
        let mut divisor = self.scale.clone();
        for value in self.entries.iter().map(|(_, value)| value).chain([&self.total]) {
            if divisor.is_one() {
                return;
            }
            let remainder = value.modulo(&divisor);
            if !remainder.is_zero() {
                divisor = divisor.gcd(&remainder);
            }
        }
        let numbers = self.entries.iter_mut().map(|(_, value)| value).chain([&mut self.scale, &mut self.total]);
        if !divisor.is_one() {
            numbers.for_each(|number| *number = number.div_floor(&divisor));
        }
    }

    /// The work of one pass over the row.
    pub fn cost(&self) -> usize {
        let bits = self.scale.bits() as usize;
        (self.entries.len() + 4)
            * if bits < 32 { 1 + usize::from(bits > 1) } else { 16 + bits / 8 + bits * bits / 4096 }
    }
}

impl Tableau {
    /// A new non-basic column with the value 0.
    pub fn add_column(&mut self) -> Col {
        self.row_of.push(None);
        self.values.push(Int::ZERO);
        self.dropped.push(false);
        self.occurrences.push(Occurrences::default());
        Col::new(self.values.len() - 1)
    }

    /// The row in which `col` is basic.
    #[inline]
    pub fn row(&self, col: Col) -> Option<&Row> {
        self.row_of[col.index()].map(|id| &self.rows[id.0 as usize])
    }

    /// The value of `col` as a numerator and a positive denominator.
    #[inline]
    pub fn value(&self, col: Col) -> (&Int, &Int) {
        const ONE: &Int = &Int::ONE;
        self.row(col).map_or((&self.values[col.index()], ONE), |row| (&row.total, &row.scale))
    }

    /// The number of rows in which `col` is non-basic.
    #[inline]
    pub fn height(&self, col: Col) -> u32 {
        self.occurrences[col.index()].count
    }

    /// Makes `basic`, which is in no row, the basic column of `basic = definition`.
    pub fn add_row(&mut self, basic: Col, definition: &[(Col, Int)]) {
        let mut total = Int::ZERO;
        let scale = definition.iter().fold(Int::ONE, |scale, (col, _)| lcm(&scale, self.value(*col).1));
        let mut entries = Vec::with_capacity(definition.len());
        for (col, factor) in definition {
            let (numerator, denominator) = self.value(*col);
            let factor = factor * if denominator.is_one() { scale.clone() } else { scale.div_floor(denominator) };
            total += numerator * &factor;
            match self.row(*col) {
                Some(row) => entries.extend(row.entries.iter().map(|(col, value)| (*col, value * &factor))),
                None if self.dropped[col.index()] => {}
                None => entries.push((*col, factor)),
            }
        }
        let mut row = Row { basic, scale, total, entries: collect(entries) };
        row.normalise();
        let id = self.vacant.pop().unwrap_or(RowId(self.rows.len() as u32));
        row.entries.iter().for_each(|(col, _)| self.occurrences[col.index()].note(id, true));
        self.row_of[basic.index()] = Some(id);
        match self.rows.get_mut(id.0 as usize) {
            Some(slot) => *slot = row,
            None => self.rows.push(row),
        }
    }

    /// Forgets the row of the basic column `col`.
    pub fn remove_row(&mut self, col: Col) {
        let id = self.row_of[col.index()].take().expect("the column is basic");
        for (col, _) in std::mem::take(&mut self.rows[id.0 as usize].entries) {
            self.occurrences[col.index()].note(id, false);
        }
        self.vacant.push(id);
    }

    /// The basic columns of the rows that have `col`.
    pub fn dependents(&mut self, col: Col, dependents: &mut Vec<Col>) {
        let Occurrences { rows, count } = &mut self.occurrences[col.index()];
        if rows.len() != *count as usize {
            self.listed.resize(self.rows.len(), false);
            rows.retain(|id| {
                let (row, listed) = (&self.rows[id.0 as usize], &mut self.listed[id.0 as usize]);
                !*listed && coefficient(&row.entries, col).is_some() && !std::mem::replace(listed, true)
            });
            rows.iter().for_each(|id| self.listed[id.0 as usize] = false);
        }
        dependents.clear();
        dependents.extend(rows.iter().map(|id| self.rows[id.0 as usize].basic));
    }

    /// Gives the non-basic `col` a new value. `dependents` are its [`Tableau::dependents`].
    pub fn assign(&mut self, col: Col, value: Int, dependents: &[Col]) {
        let change = &value - &self.values[col.index()];
        self.values[col.index()] = value;
        for id in dependents.iter().filter_map(|basic| self.row_of[basic.index()]) {
            let row = &mut self.rows[id.0 as usize];
            row.total += coefficient(&row.entries, col).expect("a dependent row has the column") * &change;
        }
    }

    /// Drops `col` from the rows now, given its [`Tableau::dependents`], or when it next leaves the basis.
    pub fn drop_column(&mut self, col: Col, dependents: &[Col]) {
        self.dropped[col.index()] = true;
        for id in dependents.iter().filter_map(|basic| self.row_of[basic.index()]) {
            take_entry(&mut self.rows[id.0 as usize].entries, col);
        }
        self.occurrences[col.index()] = Occurrences::default();
    }

    /// Makes `leaving` non-basic at `value`, and `entering`, whose [`Tableau::dependents`] are
    /// given, basic in its place. Returns the work done.
    pub fn pivot(&mut self, leaving: Col, value: Int, entering: Col, dependents: &[Col]) -> usize {
        let id = self.row_of[leaving.index()].take().expect("the leaving column is basic");
        let old = std::mem::take(&mut self.values[entering.index()]);
        let Row { scale, entries, total, .. } = &mut self.rows[id.0 as usize];
        let mut entries = std::mem::take(entries);
        let factor = take_entry(&mut entries, entering);
        // `-factor * entering = rest - scale * leaving`.
        let mut total = &*total - &factor * &old - &*scale * &value;
        if !self.dropped[leaving.index()] {
            entries.insert(entries.partition_point(|entry| entry.0 < leaving), (leaving, -&*scale));
            self.occurrences[leaving.index()].note(id, true);
        }
        if factor.is_positive() {
            entries.iter_mut().map(|entry| &mut entry.1).chain([&mut total]).for_each(|number| *number = -&*number);
        }
        let solved = Row { basic: entering, scale: factor.abs(), entries, total };
        self.values[leaving.index()] = value;

        let mut work = solved.cost();
        for other in dependents.iter().filter_map(|basic| self.row_of[basic.index()]) {
            let row = &mut self.rows[other.0 as usize];
            let factor = take_entry(&mut row.entries, entering);
            row.total -= &factor * &old;
            let (p, q) = if solved.scale.is_one() {
                (Int::ONE, factor)
            } else {
                let common = factor.gcd(&solved.scale);
                (solved.scale.div_floor(&common), factor.div_floor(&common))
            };
            let note = |col: Col, appears| self.occurrences[col.index()].note(other, appears);
            combine(&mut row.entries, &p, &solved.entries, &q, &mut self.scratch, note);
            row.total = &row.total * &p + &solved.total * &q;
            row.scale = &row.scale * &p;
            row.normalise();
            work += row.cost();
        }
        self.occurrences[entering.index()].rows.clear();
        self.occurrences[entering.index()].count = 0;
        self.rows[id.0 as usize] = solved;
        self.row_of[entering.index()] = Some(id);
        work
    }
}

impl Occurrences {
    #[inline]
    fn note(&mut self, row: RowId, appears: bool) {
        if !appears {
            self.count -= 1;
            return;
        }
        // Dropping repeats before the list grows keeps it within twice the number of rows.
        if self.rows.len() == self.rows.capacity() && self.rows.len() > 4 * self.count as usize + 64 {
            self.rows.sort_unstable_by_key(|id| id.0);
            self.rows.dedup();
            self.rows.reserve(self.rows.len());
        }
        self.rows.push(row);
        self.count += 1;
    }
}

fn take_entry(entries: &mut Sparse, col: Col) -> Int {
    let position = entries.binary_search_by_key(&col, |entry| entry.0).expect("the row has the column");
    entries.remove(position).1
}
