//! What editors do to a file does not change its meaning.

use sepcert_formats::{Answer, InputError, Problem, Question, Reading, Source, read_problem};

const FILES: [(&str, &str); 3] = [
    ("RON", "// é\nFormula(over: Int, variables: [\"x\"],\n holds: \"x > 0\n && x < 9\")\n"),
    ("SMT2", "; é\n(set-info :source |é|)\n(declare-const x Int) ; é\n(assert (> x 0))\n"),
    ("PAR", "/* é */\ncounter int x; // é\nconstraint x > 0;\n"),
];

fn read(name: &str, bytes: &[u8]) -> Result<Problem, InputError> {
    Ok(read_problem(Question::Empty, &[Source::new(name, bytes)?], &Reading::default())?.0)
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|c| u8::try_from(c).unwrap()).collect()
}

fn saved_by_editors(text: &str) -> Vec<Vec<u8>> {
    let mut files = vec![latin1(text)];
    for text in [text.replace('\n', "\r\n"), text.replace('\n', "\r"), text.replace("\n ", "\n\t")] {
        for text in [format!("\u{FEFF}{text}"), text] {
            files.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            files.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
            files.push(text.into_bytes());
        }
    }
    files
}

#[test]
fn problems() {
    for (extension, text) in FILES {
        let clean = read(&format!("clean.{}", extension.to_lowercase()), text.as_bytes()).unwrap();
        for bytes in saved_by_editors(text) {
            assert_eq!(read(&format!("SAVED.{extension}"), &bytes).as_ref(), Ok(&clean));
            assert_eq!(read("saved.txt", &bytes).as_ref(), Ok(&clean));
        }
    }
}

#[test]
fn results() {
    let answer = crate::results::samples().remove(0);
    for bytes in saved_by_editors(&format!("// é\n{}", answer.to_ron())) {
        assert_eq!(Answer::from_ron(&Source::new("result", &bytes).unwrap()).as_ref(), Ok(&answer));
    }
}

#[test]
fn positions_count_characters_and_lines_of_any_kind() {
    for bytes in saved_by_editors("; é\n(echo\n \"é\") }") {
        let message = "expected a command, found `}`\n  --> a.smt2:3:7\n   = a command starts with `(`";
        assert_eq!(read("a.smt2", &bytes).unwrap_err().to_string(), message);
    }
}

#[test]
fn a_name_is_never_guessed() {
    for (text, column) in [
        ("Formula(over: Int, variables: [\"é\"], holds: \"true\")", 32),
        ("(declare-const |é| Int)", 16),
        ("counter int é;", 13),
        ("automaton a { init s; s -> s [#é]; };", 31),
    ] {
        let error = read("input", &latin1(text)).unwrap_err();
        assert!(error.0.cause.ends_with("has a byte that is not UTF-8"), "{error}");
        assert_eq!(error.0.position, Some((1, column)));
    }
}

#[test]
fn what_is_not_text_is_refused() {
    assert!(read("a.gz", b"\x1f\x8b\x08\0\0").unwrap_err().0.cause.starts_with("the file is not text"));
    let error = Source::open("no/such/file.ron".as_ref()).unwrap_err();
    assert!(error.0.cause.starts_with("cannot read the file") && error.0.file == "no/such/file.ron");
}
