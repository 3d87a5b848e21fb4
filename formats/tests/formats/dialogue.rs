//! SMT-LIB, command by command.

use sepcert_formats::Reading;
use sepcert_formats::read::smtlib::{Command, Script};

use crate::meaning::{declarations, sets};

/// What the commands give when the text arrives in pieces of so many characters.
pub fn transcript(text: &str, piece: usize) -> Vec<String> {
    let (mut script, mut lines) = (Script::new("input", &Reading::default()), Vec::new());
    let mut drain = |script: &mut Script| {
        while let Some(outcome) = script.next_command() {
            lines.push(match outcome {
                Ok(Command::CheckSat(_)) => {
                    let problem = script.problem();
                    let formula = sepcert_formats::write::infix(&problem.formulas, sets(&problem)[0].holds);
                    format!("check {}: {formula}", declarations(&problem))
                }
                Ok(Command::Interpolate(dialect, _)) => format!("{dialect:?}"),
                Ok(Command::GetValue(terms)) => format!("{:?}", terms.evaluate(|_| (-7).into(), |_| &[]).unwrap()),
                Ok(command) => format!("{command:?}"),
                Err(error) => format!("{:?} {}", error.0.position.unwrap(), error.0.cause),
            });
        }
    };
    for characters in Vec::from_iter(text.chars()).chunks(piece) {
        script.feed(&String::from_iter(characters));
        drain(&mut script);
    }
    script.finish();
    drain(&mut script);
    lines
}

#[test]
fn commands_do_not_depend_on_how_the_text_arrives_and_errors_have_no_effect() {
    let dialogue = [
        ("(set-option :print-success true)", r#"SetOption(":print-success", "true")"#),
        ("(declare-const |x é| Int) ; (", "Declare"),
        ("(declare-const p Bool)", "Declare"),
        ("(push 1)", "Push"),
        ("(assert (and (! p :named A) z))", "(5, 29) `z` is not declared"),
        ("(assert (or [ (not p)))", "(6, 13) `[` is a stray character"),
        (")", "(7, 1) this `)` closes nothing"),
        ("(assert (! (> |x é| 10) :named A))", "Assert"),
        ("(check-sat)", "check x é:Int p:Bool: `x é` >= 11"),
        (
            "(get-value ((div |x é| 2) p (not A)))",
            r#"[("(div |x é| 2)", "(- 4)"), ("p", "false"), ("(not A)", "true")]"#,
        ),
        (
            "(get-interpolant |I| p)",
            "(11, 1) the parts are not known, since the assertion on line 5 was refused: `z` is not declared",
        ),
        ("(get-interpolant A p)", "Z3"),
        ("(pop 1)", "Pop"),
        ("(get-interpolant |I| p)", r#"Cvc5("|I|")"#),
        ("(check-sat-assuming ((not p)))", "check x é:Int p:Bool: !p"),
        (r#"(echo "a "")"" b")"#, r#"Echo("\"a \"\")\"\" b\"")"#),
        ("(get-info :name)", r#"GetInfo(":name")"#),
        ("(get-proof)", r#"Unsupported("get-proof")"#),
        ("(reset)", "Reset"),
        ("(check-sat)", "check : true"),
        ("(exit", "(21, 1) this `(` is never closed"),
    ];
    let text = dialogue.map(|(command, _)| command).join("\r\n");
    for piece in [1, 2, 3, 7, 1000] {
        assert_eq!(transcript(&text, piece), dialogue.map(|(_, outcome)| outcome));
    }
}

#[test]
fn a_command_is_carried_out_at_its_last_parenthesis() {
    let mut script = Script::new("input", &Reading::default());
    script.feed("(exit)");
    assert!(matches!(script.next_command(), Some(Ok(Command::Exit))));
}
