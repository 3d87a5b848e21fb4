//! The errors of the `ron` crate in sepcert's words, each at the start of the token that is at fault.

use ron::Error;

use super::adapter::{TRUNCATED, is_word};
use crate::source::diagnostic::{Fault, cite};

/// The fault of a document that stops in the middle, if that is why the parser failed at `reached`.
pub(super) fn truncation(error: &Error, text: &str, reached: usize) -> Option<Fault> {
    let at_last_token = text[reached..].chars().all(|c| is_word(c) || c == '-');
    let is_open = text.is_empty() || (text.contains('(') && *error != Error::TrailingCharacters);
    (at_last_token && is_open).then(|| Fault::new(text.len(), "the file ends too early", TRUNCATED))
}

/// The fault in `text`, of which the parser had read `reached` bytes when it failed with `error`.
pub(super) fn explain(error: Error, text: &str, reached: usize) -> Fault {
    let (read, unread) = text.split_at(reached);
    let last_token = start_of_last_token(read);
    let choice = |names: &[&str]| format!("`{}`", names.join("`, `"));
    let owner = |name: Option<String>| name.map_or("this".to_owned(), |name| cite(&name));
    let expected = |what: &str| {
        let next = unread.trim_start();
        let length = next.find(|c| !is_word(c)).unwrap_or(next.len());
        let found = &next[..length.max(next.chars().next().map_or(0, char::len_utf8))];
        let found = if found.is_empty() { "the end".to_owned() } else { cite(found) };
        Fault::new(reached, format!("expected {what}, found {found}"), "")
    };
    match error {
        Error::NoSuchEnumVariant { expected, found, .. } => {
            Fault::new(last_token, format!("expected one of {}, found {}", choice(expected), cite(&found)), "")
        }
        Error::NoSuchStructField { expected, found, outer } => {
            let help = format!("its fields are {}", choice(expected));
            Fault::new(last_token, format!("{} has no field {}", owner(outer), cite(&found)), help)
        }
        Error::DuplicateStructField { field, outer } => {
            Fault::new(last_token, format!("{} has a second field `{field}`", owner(outer)), "")
        }
        Error::MissingStructField { field, outer } => {
            let at = if unread.trim() == ")" { 0 } else { reached };
            Fault::new(at, format!("{} lacks the field `{field}`", owner(outer)), "")
        }
        Error::InvalidValueForType { expected, found } if found.contains("floating point") => {
            Fault::new(last_token, format!("expected {expected}, found a number with a fraction or an exponent"), "")
        }
        Error::InvalidEscape(_) => {
            let help = r#"the escapes are \" \' \\ \n \r \t \0 \x7f and \u{e9}"#;
            Fault::new(read.rfind('\\').unwrap_or(reached), "this is not an escape", help)
        }
        Error::ExceededRecursionLimit => Fault::new(reached, "the brackets are nested too deeply", ""),
        Error::ExpectedComma => expected("`,` or a closing bracket"),
        Error::ExpectedString => expected("a string in double quotes"),
        Error::ExpectedInteger => expected("an integer"),
        Error::ExpectedIdentifier => expected("a name"),
        Error::ExpectedOption => expected("`None` or `Some`"),
        Error::ExpectedMapColon => expected("`:`"),
        Error::ExpectedArray => expected("`[`"),
        Error::ExpectedArrayEnd => expected("`]`"),
        Error::ExpectedMap => expected("`{`"),
        Error::ExpectedMapEnd => expected("`}`"),
        Error::ExpectedStructLike | Error::ExpectedNamedStructLike(_) => expected("`(`"),
        Error::ExpectedStructLikeEnd | Error::ExpectedOptionEnd => expected("`)`"),
        Error::TrailingCharacters => expected("the end of the file"),
        Error::UnexpectedChar(_) | Error::Eof => expected("a value"),
        other => {
            // Such a message may repeat a string of the file, so it is cut short.
            let mut message = String::from_iter(other.to_string().chars().take(300));
            message.get_mut(..1).map(str::make_ascii_lowercase);
            Fault::new(last_token, message.replace(char::is_control, " "), "")
        }
    }
}

/// Where the name, number or string starts that `read` ends with. If it ends otherwise, its length.
fn start_of_last_token(read: &str) -> usize {
    let read = read.trim_end();
    match read.strip_suffix('"') {
        Some(string) => string.rfind('"').unwrap_or(0),
        None => read.trim_end_matches(|c: char| c.is_alphanumeric() || "_.+-#".contains(c)).len(),
    }
}
