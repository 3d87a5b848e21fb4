//! An outline as text, written with a stack of its own and so at any depth.

use foldhash::HashSet;

use super::outline::{Outline, Part, PartId};
use crate::read::builder::Operator;
use crate::read::infix::Level;

/// A part with more words than this is bound by a `let` rather than repeated.
const LONGEST_REPEAT: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    Infix,
    SmtLib,
}

#[derive(Clone, Copy)]
enum Piece {
    Text(&'static str),
    /// A part that needs parentheses if it binds less tightly than this.
    Part(PartId, Level),
}

pub(super) fn print(outline: &Outline, notation: Notation) -> String {
    let words = outline.parts.iter().filter_map(|part| if let Part::Word(word) = part { Some(word) } else { None });
    let taken: HashSet<&str> = words.map(|word| word.trim_matches(['|', '`'])).collect();
    let fresh = (1_u64..).map(|number| format!("t{number}")).filter(|name| !taken.contains(name.as_str()));
    let mut printer = Printer { outline, notation, names: vec![None; outline.parts.len()], text: String::new() };
    let shared = shared_parts(outline);
    let [open, between, before_body, close] = match notation {
        Notation::Infix => ["let ", " = ", " in ", ""],
        Notation::SmtLib => ["(let ((", " ", ")) ", ")"],
    };
    for (&part, name) in shared.iter().zip(fresh) {
        printer.text.extend([open, &name, between]);
        printer.write(part, Level::Sum);
        printer.text.push_str(before_body);
        printer.names[part] = Some(name);
    }
    printer.write(outline.root, Level::Bracket);
    printer.text + &close.repeat(shared.len())
}

/// The parts that get a name, inner ones first.
fn shared_parts(outline: &Outline) -> Vec<PartId> {
    let operands = |id: PartId| if let Part::Apply(_, operands) = &outline.parts[id] { &operands[..] } else { &[] };
    let mut uses = vec![0_usize; outline.parts.len()];
    uses[outline.root] = 1;
    for id in (0..uses.len()).rev() {
        if uses[id] > 0 {
            operands(id).iter().for_each(|&operand| uses[operand] += 1);
        }
    }
    let (mut lengths, mut shared) = (Vec::<usize>::new(), Vec::new());
    for (id, uses) in uses.into_iter().enumerate() {
        let own = if let Part::Quantifier(_) = outline.parts[id] { LONGEST_REPEAT + 1 } else { 1 };
        let length = own + operands(id).iter().map(|&operand| lengths[operand]).sum::<usize>();
        let named = uses > 1 && length > LONGEST_REPEAT;
        shared.extend(named.then_some(id));
        lengths.push(if named { 1 } else { length.min(LONGEST_REPEAT + 1) });
    }
    shared
}

struct Printer<'a> {
    outline: &'a Outline,
    notation: Notation,
    names: Vec<Option<String>>,
    text: String,
}

impl Printer<'_> {
    fn write(&mut self, part: PartId, level: Level) {
        let mut pieces = vec![Piece::Part(part, level)];
        while let Some(piece) = pieces.pop() {
            match piece {
                Piece::Text(text) => self.text.push_str(text),
                Piece::Part(id, level) => match (&self.names[id], &self.outline.parts[id]) {
                    (Some(word), _) | (_, Part::Word(word) | Part::Quantifier(word)) => self.text.push_str(word),
                    (_, Part::Numeral(number)) => self.text.push_str(&number.to_string()),
                    (_, Part::Apply(operator, operands)) => {
                        let spelt = match self.notation {
                            Notation::Infix => infix(*operator, operands, level),
                            Notation::SmtLib => prefix(*operator, operands),
                        };
                        pieces.extend(spelt.into_iter().rev());
                    }
                },
            }
        }
    }
}

/// The symbol in SMT-LIB; the infix sign, its level, and the levels of its first and later operands.
fn spelling(operator: Operator) -> (&'static str, &'static str, [Level; 3]) {
    const COMPARISON: [Level; 3] = [Level::Comparison, Level::Sum, Level::Sum];
    const SUM: [Level; 3] = [Level::Sum, Level::Sum, Level::Product];
    const PRODUCT: [Level; 3] = [Level::Product, Level::Atom, Level::Atom];
    match operator {
        Operator::Ite => ("ite", "", [Level::Binder, Level::Or, Level::Or]),
        Operator::Or => ("or", " || ", [Level::Or; 3]),
        Operator::And => ("and", " && ", [Level::And; 3]),
        Operator::Not => ("not", "!", [Level::Not, Level::Atom, Level::Atom]),
        Operator::Equal => ("=", " = ", COMPARISON),
        Operator::Distinct => ("distinct", " != ", COMPARISON),
        Operator::AtMost => ("<=", " <= ", COMPARISON),
        Operator::Less => ("<", " < ", COMPARISON),
        Operator::AtLeast => (">=", " >= ", COMPARISON),
        Operator::Greater => (">", " > ", COMPARISON),
        Operator::Add => ("+", " + ", SUM),
        Operator::Subtract => ("-", " - ", SUM),
        Operator::Multiply => ("*", "*", PRODUCT),
        Operator::Div => ("div", " / ", PRODUCT),
        Operator::Mod => ("mod", " % ", PRODUCT),
        _ => unreachable!("an outline has no other operator"),
    }
}

fn prefix(operator: Operator, operands: &[PartId]) -> Vec<Piece> {
    let mut pieces = vec![Piece::Text("("), Piece::Text(spelling(operator).0)];
    pieces.extend(operands.iter().flat_map(|&operand| [Piece::Text(" "), Piece::Part(operand, Level::Atom)]));
    pieces.push(Piece::Text(")"));
    pieces
}

fn infix(operator: Operator, operands: &[PartId], context: Level) -> Vec<Piece> {
    let (_, sign, [level, first, later]) = spelling(operator);
    let mut pieces = Vec::new();
    for (position, &operand) in operands.iter().enumerate() {
        let (before, level) = match (operator, position, operands.len()) {
            (Operator::Ite, ..) => (["if ", " then ", " else "][position], first),
            // `-x / 2` would be read as `(-x) / 2`.
            (_, _, 1) => (sign.trim(), Level::Atom),
            (_, 0, _) => ("", first),
            _ => (sign, later),
        };
        pieces.extend([Piece::Text(before), Piece::Part(operand, level)]);
    }
    if level < context { [&[Piece::Text("(")], &pieces[..], &[Piece::Text(")")]].concat() } else { pieces }
}
