//! A function in C99 that is also one in C++. It allocates nothing, and keeps nothing between calls.

use std::collections::HashSet;

use sepcert_formats::model::formulas::Sort;
use sepcert_formats::model::nodes::Lit;

use super::block::{Block, identifiers};
use super::c_terms::{Value, WIDE, Width};
use super::function::{Function, Selector};
use super::layout::{filled, indented, lines};
use super::names::Names;
use super::table::{Input, JOINT, Table};
use crate::report::error::ReportError;

/// The keywords of C and C++, and the macros in lower case that compilers and the standard headers define.
const KEYWORDS: &str = "alignas alignof and and_eq asm assert auto bitand bitor bool break case catch char class \
    co_await co_return co_yield compl complex concept const const_cast consteval constexpr constinit continue \
    contract_assert decltype default delete do double dynamic_cast else enum errno explicit export extern false float \
    for friend goto i386 if inline int linux long mips mutable namespace new noexcept noreturn not not_eq nullptr \
    offsetof operator or or_eq private protected public register reinterpret_cast requires restrict return short \
    signed sizeof sparc static static_assert static_cast stderr stdin stdout struct sun switch template this \
    thread_local throw true try typedef typeid typename typeof typeof_unqual union unix unsigned using vector virtual \
    void volatile while xor xor_eq";

const DECODE: &str = "\
    // Anything but well-formed UTF-8 is rejected.
    int more = code >= 0xF0 ? 3 : code >= 0xE0 ? 2 : 1;
    const int32_t least = more == 3 ? 0x10000 : more == 2 ? 0x800 : 0x80;
    if (code < 0xC0 || code > 0xF4 || length - at < (size_t)more) return false;
    for (code &= 0x3F >> more; more > 0; more--) {
        const int32_t next = (unsigned char)text[at++];
        if ((next & 0xC0) != 0x80) return false;
        code = code << 6 | (next & 0x3F);
    }
    if (code < least || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return false;
}
";

const MOVE: &str = "\
int32_t move = rows[state];
while (lasts[move] < kind) move++;
state = targets[move];
if (state < 0) return false;";

pub fn write(function: &Function) -> Result<String, ReportError> {
    let mut names = Names::new(function, is_reserved);
    let mut code = Vec::from_iter(names.legend(function, literal).iter().map(|line| format!("// {line}")));
    let (first, remark) = match &function.selector {
        Selector::Only => (None, None),
        Selector::Index(_) => (Some("size_t index"), Some("// For any other index it is false.")),
        Selector::Dfa(Table { input: Input::Text, .. }) => {
            (Some("const char *text, size_t length"), Some("// The text is UTF-8, and its length is in bytes."))
        }
        Selector::Dfa(Table { input: Input::Texts, .. }) => (
            Some("const char *text, size_t length"),
            Some("// The text has the strings in UTF-8, with a byte 0xFF between each two. Its length is in bytes."),
        ),
        Selector::Dfa(Table { input: Input::Names(_), .. }) => {
            (Some("const char *const *letters, size_t count"), Some("// Each letter is its name in UTF-8."))
        }
    };
    code.extend(remark.map(str::to_owned));
    code.extend(lines("#include <stdbool.h>\n#include <stddef.h>\n#include <stdint.h>"));
    if let Selector::Dfa(Table { input: Input::Names(letters), .. }) = &function.selector {
        refuse_zero_bytes(letters)?;
        code.push("#include <string.h>".to_owned());
    }

    let decision = decision(function, &mut names)?;
    let mentioned = HashSet::<&str>::from_iter(decision.iter().flat_map(|line| identifiers(line)));
    let mut body = Vec::new();
    if mentioned.contains(WIDE) {
        code.extend(lines("\n#ifndef __SIZEOF_INT128__\n#error \"this separator needs __int128 to be exact\"\n#endif"));
        body.push(format!("__extension__ typedef __int128 {WIDE};"));
    }
    let unused = names.parameters.iter().filter(|name| !mentioned.contains(name.as_str()));
    body.extend(unused.map(|name| format!("(void){name};")));
    if let Selector::Dfa(table) = &function.selector {
        body.extend(run(table));
    }

    let declare = |((_, sort), name)| format!("{} {name}", if sort == Sort::Bool { "bool" } else { "int64_t" });
    let variables = function.parameters().zip(&names.parameters).map(declare);
    let mut parameters = Vec::from_iter(first.map(str::to_owned).into_iter().chain(variables));
    if parameters.is_empty() {
        parameters.push("void".to_owned());
    }
    code.push(String::new());
    code.extend(filled("bool separator(", parameters, ") {"));
    code.extend(indented(body.iter().chain(&decision)));
    Ok(code.join("\n") + "\n}\n")
}

/// Besides the keywords, these are the names that look like a macro or a type of the standard library.
fn is_reserved(name: &str) -> bool {
    let is_macro = name.len() > 2 && !name.contains(|c: char| c.is_ascii_lowercase());
    is_macro || name.ends_with("_t") || name.contains("__") || KEYWORDS.split(' ').any(|keyword| keyword == name)
}

fn refuse_zero_bytes(letters: &[String]) -> Result<(), ReportError> {
    let Some(name) = letters.iter().find(|name| name.contains('\0')) else { return Ok(()) };
    Err(ReportError::Unavailable {
        cause: format!("the letter {name:?} has a zero byte, at which a string of C would end"),
        help: "rename that letter, or export the separator as `python`",
    })
}

/// The statements that return the result, once a word has been read.
fn decision(function: &Function, names: &mut Names) -> Result<Vec<String>, ReportError> {
    let (selector, first) = match &function.selector {
        Selector::Only => return statements(function, function.cases[0], names),
        Selector::Dfa(_) if function.variables.is_empty() => return Ok(lines("return accepts[state] == 1;")),
        Selector::Dfa(_) => ("accepts[state]", 1),
        Selector::Index(_) => ("index", 0),
    };
    let mut code = vec![format!("switch ({selector}) {{")];
    for (number, &case) in (first..).zip(&function.cases) {
        code.push(format!("case {number}: {{"));
        code.extend(indented(statements(function, case, names)?));
        code.push("}".to_owned());
    }
    Ok([code, lines("default:\n    return false;\n}")].concat())
}

fn statements(function: &Function, case: Lit, names: &mut Names) -> Result<Vec<String>, ReportError> {
    let Block { temporaries, result } = Block::<Value>::of(function, case, names);
    if result.of.width == Width::Beyond {
        return Err(ReportError::Unavailable {
            cause: "on 64-bit inputs this formula needs numbers of more than 128 bits, which C lacks".to_owned(),
            help: "export it as `python`, whose integers have no limit",
        });
    }
    let declarations =
        temporaries.iter().map(|(name, term)| format!("const {} {name} = {};", term.of.type_name(), term.text));
    Ok(declarations.chain([format!("return {};", result.text)]).collect())
}

/// The code that leaves in `state` the state in which the word ends.
fn run(table: &Table) -> Vec<String> {
    let mut code = Vec::new();
    if let Input::Names(names) = &table.input {
        code.extend(filled("static const char *const names[] = {", names.iter().map(|name| literal(name)), "};"));
    }
    for array in &table.arrays {
        code.push(format!("// {}", array.comment));
        code.extend(filled(&format!("static const int32_t {}[] = {{", array.name), &array.entries, "};"));
    }
    code.push(format!("int32_t state = {};", table.initial));
    let step = if let Input::Names(_) = table.input {
        code.push("for (size_t at = 0; at < count; at++) {".to_owned());
        search("strcmp(names[middle], letters[at]) <= 0")
            + "const int32_t kind = strcmp(names[low], letters[at]) == 0 ? kinds[low] : 0;\n"
    } else {
        code.push("for (size_t at = 0; at < length;) {".to_owned());
        let joint = match table.input {
            Input::Texts => format!("if (code == 0xFF) {{\n    code = {JOINT:#X};\n}} else "),
            _ => String::new(),
        };
        let search = search("starts[middle] <= code");
        format!(
            "int32_t code = (unsigned char)text[at++];\n{joint}if (code >= 0x80) {{\n    {DECODE}\
             {search}const int32_t kind = kinds[low];\n"
        )
    };
    code.extend(indented((step + MOVE).lines()));
    code.push("}".to_owned());
    code
}

/// The code that leaves in `low` the last position of `kinds` at which `condition` holds of `middle`.
fn search(condition: &str) -> String {
    format!(
        "\
size_t low = 0;
for (size_t high = sizeof kinds / sizeof *kinds; high - low > 1;) {{
    const size_t middle = low + (high - low) / 2;
    if ({condition}) low = middle;
    else high = middle;
}}
"
    )
}

/// A string in UTF-8, written in printable ASCII. It has no trigraph, and neither opens nor closes a comment.
fn literal(text: &str) -> String {
    let spell = |byte: u8| match byte {
        b'"' | b'\\' | b'?' => format!("\\{}", char::from(byte)),
        b' '..=b'~' if byte != b'*' => char::from(byte).to_string(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", String::from_iter(text.bytes().map(spell)))
}
