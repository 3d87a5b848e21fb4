//! Keeps the older steps of a long search in a temporary file, so that the proof does not fill the memory.
//!
//! The steps are written in blocks, as numbers of seven bits to the byte. Trimming reads the blocks
//! back from the last to the first.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use num_bigint::BigInt;
use sepcert_formats::Int;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::model::proof::{Step, StepId};

use crate::integer::table::code;

struct Block {
    /// The number of its first step.
    first: usize,
    bytes: Range<u64>,
    /// The steps that come from the input. They are few, so they stay in memory.
    inputs: Vec<Step>,
}

#[derive(Default)]
pub struct Archive {
    file: Option<File>,
    blocks: Vec<Block>,
}

const INPUT: u64 = 0;
const FARKAS: u64 = 1;
const RESOLVE: u64 = 2;

impl Archive {
    /// Stores `steps`, which are numbered from `first` on.
    pub fn store(&mut self, first: usize, steps: &[Step]) -> io::Result<()> {
        let (mut writer, mut inputs) = (Writer(Vec::new()), Vec::new());
        for (step, number) in steps.iter().zip(first..) {
            match step {
                Step::Farkas(clause, multipliers) => {
                    writer.clause(FARKAS, clause);
                    writer.list(multipliers, Writer::integer);
                }
                Step::Resolve(clause, hints) => {
                    writer.clause(RESOLVE, clause);
                    writer.list(hints, |writer, hint| writer.number((number - hint.index()) as u64));
                }
                _ => {
                    writer.number(INPUT);
                    inputs.push(step.clone());
                }
            }
        }
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(tempfile::tempfile()?),
        };
        let start = file.seek(SeekFrom::End(0))?;
        file.write_all(&writer.0)?;
        self.blocks.push(Block { first, bytes: start..start + writer.0.len() as u64, inputs });
        Ok(())
    }

    /// The block that has the step `wanted`: the number of its first step, and its steps.
    pub fn load(&self, wanted: StepId) -> io::Result<(usize, Vec<Step>)> {
        let block = &self.blocks[self.blocks.partition_point(|block| block.first <= wanted.index()) - 1];
        let mut file = self.file.as_ref().ok_or(io::ErrorKind::NotFound)?;
        let mut bytes = vec![0; (block.bytes.end - block.bytes.start) as usize];
        file.seek(SeekFrom::Start(block.bytes.start))?;
        file.read_exact(&mut bytes)?;
        let (mut reader, mut inputs, mut steps) = (Reader(bytes.into_iter()), block.inputs.iter(), Vec::new());
        while reader.0.len() > 0 {
            let number = block.first + steps.len();
            let hint = |reader: &mut Reader| StepId::new(number - reader.number() as usize);
            steps.push(match reader.number() {
                FARKAS => Step::Farkas(reader.list(Reader::literal), reader.list(Reader::integer)),
                RESOLVE => Step::Resolve(reader.list(Reader::literal), reader.list(hint)),
                _ => inputs.next().ok_or(io::ErrorKind::InvalidData)?.clone(),
            });
        }
        Ok((block.first, steps))
    }
}

struct Writer(Vec<u8>);

impl Writer {
    fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    fn list<T>(&mut self, items: &[T], write: impl Fn(&mut Writer, &T)) {
        self.number(items.len() as u64);
        items.iter().for_each(|item| write(self, item));
    }

    fn clause(&mut self, rule: u64, clause: &[Lit]) {
        self.number(rule);
        self.list(clause, |writer, lit| writer.number(code(*lit) as u64));
    }

    /// A positive machine word stands for itself. Any other integer is a 0, and then its bytes.
    fn integer(&mut self, integer: &Int) {
        let word = integer.word().filter(|word| *word > 0);
        self.number(word.unwrap_or(0) as u64);
        if word.is_none() {
            self.list(&integer.big().to_signed_bytes_le(), |writer, byte| writer.0.push(*byte));
        }
    }
}

struct Reader(std::vec::IntoIter<u8>);

impl Reader {
    fn byte(&mut self) -> u8 {
        self.0.next().unwrap_or(0)
    }

    fn number(&mut self) -> u64 {
        let byte = self.byte();
        u64::from(byte & 0x7F) | if byte < 0x80 { 0 } else { self.number() << 7 }
    }

    fn list<T>(&mut self, read: impl Fn(&mut Reader) -> T) -> Vec<T> {
        (0..self.number()).map(|_| read(self)).collect()
    }

    fn literal(&mut self) -> Lit {
        let code = self.number() as usize;
        Lit::new(code / 2).negated_if(code % 2 == 1)
    }

    fn integer(&mut self) -> Int {
        match self.number() {
            0 => BigInt::from_signed_bytes_le(&self.list(Reader::byte)).into(),
            word => (word as i64).into(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_come_back_as_they_were_stored() {
        let (a, b) = (Lit::new(3), !Lit::new(70_000));
        let multipliers = vec![Int::ZERO, i64::MAX.into(), "9".repeat(60).parse().unwrap()];
        let early = [Step::Assume(vec![a]), Step::Farkas(vec![a, b, !a], multipliers), Step::Gate(vec![b, a])];
        let late = [Step::Resolve(vec![b], vec![StepId(0), StepId(2)]), Step::Resolve(vec![], vec![StepId(3)])];
        let mut archive = Archive::default();
        archive.store(0, &early).unwrap();
        archive.store(3, &late).unwrap();
        assert_eq!(archive.load(StepId(4)).unwrap(), (3, late.to_vec()));
        assert_eq!(archive.load(StepId(2)).unwrap(), (0, early.to_vec()));
    }
}
