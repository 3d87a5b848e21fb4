//! An interpolating SMT solver, which answers each command of an SMT-LIB script as it arrives.
//!
//! Commands come from any reader and responses go to any writer. A `check-sat` becomes the question
//! whether a set is empty, and a request for interpolants the question whether sets are separable.
//! The certifier accepts each answer before the response is written.
//!
//! ```
//! use sepcert::dialogue::Dialogue;
//!
//! let script = "(declare-const x Int) (assert (= (* 2 x) 1)) (check-sat)";
//! let mut responses = Vec::new();
//! Dialogue::new("odd.smt2").run(script.as_bytes(), &mut responses, |_| {})?;
//! assert_eq!(responses, b"unsat\n");
//! # Ok::<(), sepcert::dialogue::DialogueError>(())
//! ```
//!
//! This file has the loop that reads, and `interface` the types that a caller sees. Read `interpreter` next, which
//! answers each command, and then `incremental`, which keeps one solver across queries. `cores` makes unsatisfiable
//! cores smaller. `settings` and `channels`
//! hold the options, and `responses` words the answers. `archive` makes a result file of each.

mod archive;
mod channels;
mod cores;
mod horn;
mod incremental;
mod interface;
mod interpreter;
mod responses;
mod settings;

use std::io::{self, BufRead, Write};

use sepcert_formats::Reading;
use sepcert_formats::read::smtlib::Script;

pub use self::interface::{Dialogue, DialogueError, Event};
use self::interpreter::{Flow, Interpreter};

impl Dialogue {
    /// Answers the commands of `input`, which is UTF-8, until `(exit)` or its end. Each response is
    /// flushed before more is read, so a client may wait for it.
    pub fn run(
        &self,
        mut input: impl BufRead,
        mut output: impl Write,
        mut observe: impl FnMut(Event),
    ) -> Result<(), DialogueError> {
        let mut interpreter = Interpreter::new(self, Script::new(&self.name, &Reading::default()), &mut observe);
        let mut pending = Vec::new();
        loop {
            let more = receive(&mut input, &mut pending, &mut interpreter.script).map_err(DialogueError::Read)?;
            if !more {
                interpreter.script.finish();
            }
            if interpreter.answer_all(&mut output)? == Flow::Exit || !more {
                return Ok(());
            }
        }
    }
}

/// Feeds `script` what has arrived, without waiting for the end of a line. Returns whether more may come.
fn receive(input: &mut impl BufRead, pending: &mut Vec<u8>, script: &mut Script) -> io::Result<bool> {
    let arrived = input.fill_buf()?;
    let count = arrived.len();
    pending.extend(arrived);
    input.consume(count);
    // A character may be cut in two, and no command ends in one that is.
    let unsure = pending.iter().rev().take(count).take_while(|byte| !byte.is_ascii()).count();
    let whole = if unsure == count && count > 0 { 0 } else { pending.len() - unsure };
    script.feed(&String::from_utf8_lossy(&pending[..whole]));
    pending.drain(..whole);
    Ok(count > 0)
}
