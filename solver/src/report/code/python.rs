//! A function in Python, whose integers and whose `//` and `%` by a positive number are those of the formulas.

use sepcert_formats::Int;
use sepcert_formats::model::formulas::Sort;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::write::outline::Operator;

use super::block::{Block, Level, Syntax, Term, sign};
use super::function::{Function, Selector};
use super::layout::{filled, indented, lines};
use super::names::Names;
use super::table::{Input, JOINT, Table};

const KEYWORDS: &str = "False None True and as assert async await break class continue def del elif else except \
    finally for from global if import in is lambda nonlocal not or pass raise return try while with yield";

/// Python can be set to refuse a decimal numeral of more than 640 digits, but never a hexadecimal one.
const MOST_DECIMAL_BITS: u64 = 2_000;

const MOVE: &str = "\
move = rows[state]
while lasts[move] < kind:
    move += 1
state = targets[move]
if state < 0:
    return False";

pub fn write(function: &Function) -> String {
    let mut names = Names::new(function, |name| KEYWORDS.split(' ').any(|keyword| keyword == name));
    let mut code = Vec::from_iter(names.legend(function, literal).iter().map(|line| format!("# {line}")));
    let first = match &function.selector {
        Selector::Only => None,
        Selector::Index(_) => Some("index: int"),
        Selector::Dfa(Table { input: Input::Text, .. }) => Some("text: str"),
        Selector::Dfa(Table { input: Input::Texts, .. }) => Some("texts: list[str]"),
        Selector::Dfa(Table { input: Input::Names(_), .. }) => Some("letters: list[str]"),
    };
    let declare = |((_, sort), name)| format!("{name}: {}", if sort == Sort::Bool { "bool" } else { "int" });
    let variables = function.parameters().zip(&names.parameters).map(declare);
    code.extend(filled("def separator(", first.map(str::to_owned).into_iter().chain(variables), ") -> bool:"));
    code.extend(indented(body(function, &mut names)));
    code.join("\n") + "\n"
}

fn body(function: &Function, names: &mut Names) -> Vec<String> {
    let mut cases = |selector: &str, first: usize| {
        let case = |(number, &case)| {
            [vec![format!("if {selector} == {number}:")], indented(statements(function, case, names))].concat()
        };
        Vec::from_iter((first..).zip(&function.cases).flat_map(case))
    };
    match &function.selector {
        Selector::Only => statements(function, function.cases[0], names),
        Selector::Index(_) => [cases("index", 0), lines("raise ValueError(\"there is no such index\")")].concat(),
        Selector::Dfa(table) if function.variables.is_empty() => {
            [run(table), lines("return accepts[state] == 1")].concat()
        }
        Selector::Dfa(table) => [run(table), cases("accepts[state]", 1), lines("return False")].concat(),
    }
}

fn statements(function: &Function, case: Lit, names: &mut Names) -> Vec<String> {
    let Block { temporaries, result } = Block::<Python>::of(function, case, names);
    let assignments = temporaries.iter().map(|(name, term)| format!("{name} = {}", term.text));
    assignments.chain([format!("return {}", result.text)]).collect()
}

/// The code that leaves in `state` the state in which the word ends.
fn run(table: &Table) -> Vec<String> {
    let mut code = Vec::new();
    if let Input::Names(names) = &table.input {
        code.extend(tuple("names", names.iter().map(|name| literal(name)).collect()));
    }
    for array in &table.arrays {
        code.push(format!("# {}", array.comment));
        code.extend(tuple(array.name, array.entries.iter().map(i64::to_string).collect()));
    }
    code.push(format!("state = {}", table.initial));
    code.extend(lines(&match table.input {
        Input::Text => "for letter in text:\n    code = ord(letter)".to_owned(),
        Input::Texts => format!(
            "# The code {JOINT:#X} stands between two strings.\n\
             codes = [code for text in texts for code in [{JOINT:#X}] + [ord(letter) for letter in text]]\n\
             for code in codes[1:]:"
        ),
        Input::Names(_) => "for letter in letters:".to_owned(),
    }));
    let step = match table.input {
        Input::Names(_) => search("names", "letter") + "kind = kinds[low] if names[low] == letter else 0\n",
        Input::Text | Input::Texts => search("starts", "code") + "kind = kinds[low]\n",
    };
    code.extend(indented((step + MOVE).lines()));
    code
}

/// The code that leaves in `low` the last position of the sorted `array` whose entry is at most `key`.
fn search(array: &str, key: &str) -> String {
    format!(
        "\
low, high = 0, len({array})
while high - low > 1:
    middle = (low + high) // 2
    low, high = (middle, high) if {array}[middle] <= {key} else (low, middle)
"
    )
}

/// Python builds a tuple of constants once, and not at each call.
fn tuple(name: &str, mut entries: Vec<String>) -> Vec<String> {
    if let [only] = &mut entries[..] {
        only.push(',');
    }
    filled(&format!("{name} = ("), entries, ")")
}

/// A string, in printable ASCII.
fn literal(text: &str) -> String {
    let spell = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        ' '..='~' => character.to_string(),
        '\0'..='\u{FFFF}' => format!("\\u{:04X}", u32::from(character)),
        _ => format!("\\U{:08X}", u32::from(character)),
    };
    format!("\"{}\"", String::from_iter(text.chars().map(spell)))
}

/// Nothing needs to be known about a value.
#[derive(Clone)]
struct Python;

impl Syntax for Python {
    fn truth(value: bool) -> Term<Python> {
        Term::atom(if value { "True" } else { "False" }.to_owned(), Python)
    }

    fn variable(_: Sort) -> Python {
        Python
    }

    fn numeral(number: &Int) -> Term<Python> {
        let is_long = number.bits() > MOST_DECIMAL_BITS;
        Term::atom(if is_long { format!("{:#X}", *number.big()) } else { number.to_string() }, Python)
    }

    fn apply(operator: Operator, operands: &[Term<Python>]) -> Term<Python> {
        let term = |text, level| Term { text, level, of: Python };
        match (operator, operands) {
            (Operator::Not, [only]) => term(format!("not {}", only.at(Level::Atom)), Level::Comparison),
            (_, [only]) => term(format!("-{}", only.at(Level::Atom)), Level::Sum),
            (Operator::And, [left, right]) => left.infix(operator, "and", right, Python),
            (Operator::Or, [left, right]) => left.infix(operator, "or", right, Python),
            (Operator::Div, [left, right]) => left.infix(operator, "//", right, Python),
            (_, [left, right]) => left.infix(operator, sign(operator), right, Python),
            _ => {
                let [condition, then, otherwise] = [0, 1, 2].map(|position| operands[position].at(Level::Or));
                term(format!("{then} if {condition} else {otherwise}"), Level::Conditional)
            }
        }
    }
}
