//! Exported C in one program, which any warning keeps from compiling and any undefined behaviour stops.

use sepcert::Solution;
use sepcert::report::Code;
use sepcert_tests::commands::Scratch;

const FLAGS: &str = "-Wall -Wextra -Wshadow -Wconversion -pedantic -Werror -trigraphs";
/// With traps, the sanitizer needs no library.
const SANITIZER: &str = "-fsanitize=undefined -fsanitize-undefined-trap-on-error";

#[derive(Default)]
pub struct Program {
    functions: Vec<String>,
    /// The position of a function, its arguments, and the right result.
    calls: Vec<(usize, String, bool)>,
}

impl Program {
    pub fn add(&mut self, solution: &Solution) {
        let code = solution.code(Code::C).unwrap();
        assert!(code.chars().all(|c| c == '\n' || (' '..='~').contains(&c)), "{code}");
        self.functions.push(code);
    }

    /// A call of the function that was added last.
    pub fn expect(&mut self, arguments: &[String], result: bool) {
        self.calls.push((self.functions.len() - 1, arguments.join(", "), result));
    }

    pub fn run(&self) {
        let scratch = Scratch::default();
        let renamed =
            |(at, code): (usize, &String)| code.replace("\nbool separator(", &format!("\nbool function{at}("));
        let functions = String::from_iter(self.functions.iter().enumerate().map(renamed));
        let call = |(at, arguments, _): &(usize, String, bool)| format!("putchar('0' + function{at}({arguments}));\n");
        let calls = String::from_iter(self.calls.iter().map(call));
        scratch.write("functions.c", &functions);
        scratch.write("main.c", format!("{functions}#include <stdio.h>\nint main(void) {{\n{calls}}}\n"));
        scratch.output(&format!("${{CXX:-c++}} -x c++ -std=c++11 {FLAGS} -fsyntax-only functions.c"));
        let printed = scratch.output(&format!("${{CXX:-c++}} -x c -std=c99 {FLAGS} {SANITIZER} main.c && ./a.out"));
        assert_eq!(printed.len(), self.calls.len());
        for ((at, arguments, expected), digit) in self.calls.iter().zip(printed.chars()) {
            assert_eq!(digit == '1', *expected, "({arguments}) for\n{}", self.functions[*at]);
        }
        assert!(printed.contains('0') && printed.contains('1'), "the inputs are all on one side");
    }
}

/// The least integer has no numeral.
pub fn integer(value: i64) -> String {
    if value == i64::MIN { "INT64_MIN".to_owned() } else { value.to_string() }
}

pub fn string(bytes: &[u8]) -> String {
    format!("\"{}\"", String::from_iter(bytes.iter().map(|byte| format!("\\{byte:03o}"))))
}

/// The two arguments for a text.
pub fn text(bytes: &[u8]) -> Vec<String> {
    vec![string(bytes), bytes.len().to_string()]
}

/// The two arguments for a word of named letters.
pub fn letters(word: &[&str]) -> Vec<String> {
    let names = String::from_iter(word.iter().map(|name| string(name.as_bytes()) + ", "));
    vec![format!("(const char *const[]){{{names}0}}"), word.len().to_string()]
}
