//! Breaks the one line that the `ron` crate writes into lines that can be read and compared.
//!
//! The crate's own pretty printer goes by depth alone, and would put either every number or a whole
//! proof on one line. Here each entry of a table gets one line, such as a node or a step of a proof,
//! and so does each field of the records that hold the tables.

use std::fmt;

/// The fields and variants that hold a table.
const TABLES: &[&str] = &[
    "variables",
    "nodes",
    "steps",
    "transitions",
    "Sets",
    "separator",
    "moves",
    "cycles",
    "predicates",
    "clauses",
    "Derivation",
];

/// What a pair of brackets holds.
#[derive(Clone, Copy, PartialEq)]
enum Brackets {
    /// Named fields, one to a line.
    Record,
    /// Entries, one to a line.
    Table,
    /// Part of an entry, in which no line is broken.
    Entry,
    /// Anything else. It stays on the line, though what it holds may break it.
    Plain,
}

/// A sink for compact RON.
#[derive(Default)]
pub(super) struct Layout {
    text: String,
    open: Vec<Brackets>,
    indent: usize,
    in_string: bool,
    after_backslash: bool,
}

impl Layout {
    pub fn finish(self) -> String {
        self.text + "\n"
    }

    fn new_line(&mut self) {
        self.text.push('\n');
        self.text.extend(std::iter::repeat_n('\t', self.indent));
    }

    fn put_in_string(&mut self, c: char) {
        self.in_string = c != '"' || self.after_backslash;
        self.after_backslash = c == '\\' && !self.after_backslash;
        match c {
            // A reader takes this character for a sign that the file was damaged.
            char::REPLACEMENT_CHARACTER => self.text.extend(c.escape_unicode()),
            _ => self.text.push(c),
        }
    }

    fn open_brackets(&mut self, bracket: char) {
        let before = self.text.trim_end_matches([' ', ':', '(']);
        let brackets = match self.open.last() {
            Some(Brackets::Table | Brackets::Entry) => Brackets::Entry,
            _ if bracket != '(' && TABLES.iter().any(|name| before.ends_with(name)) => Brackets::Table,
            _ => Brackets::Plain,
        };
        self.open.push(brackets);
        self.text.push(bracket);
        if brackets == Brackets::Table {
            self.indent += 1;
            self.new_line();
        }
    }

    /// The colon after its first field shows that the last parenthesis opened a record.
    fn begin_record(&mut self) {
        let name_start = self.text.trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '_').len();
        if self.text[..name_start].ends_with('(') {
            let name = self.text.split_off(name_start);
            self.open.pop();
            self.open.push(Brackets::Record);
            self.indent += 1;
            self.new_line();
            self.text += &name;
        }
    }

    fn close_brackets(&mut self, bracket: char) {
        if let Some(Brackets::Record | Brackets::Table) = self.open.pop() {
            self.indent -= 1;
            if self.text.ends_with('\t') {
                // The table is empty.
                self.text.truncate(self.text.trim_end().len());
            } else {
                self.text.push(',');
                self.new_line();
            }
        }
        self.text.push(bracket);
    }
}

impl fmt::Write for Layout {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for c in text.chars() {
            match (c, self.open.last()) {
                _ if self.in_string => self.put_in_string(c),
                ('(' | '[' | '{', _) => self.open_brackets(c),
                (')' | ']' | '}', _) => self.close_brackets(c),
                (',', Some(Brackets::Record | Brackets::Table)) => {
                    self.text.push(c);
                    self.new_line();
                }
                (':', Some(Brackets::Record | Brackets::Plain)) => {
                    self.begin_record();
                    self.text += if self.open.last() == Some(&Brackets::Record) { ": " } else { ":" };
                }
                _ => {
                    self.in_string = c == '"';
                    self.text.push(c);
                }
            }
        }
        Ok(())
    }
}
