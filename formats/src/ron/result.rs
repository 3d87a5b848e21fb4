//! Result files.

use serde::ser::SerializeStruct;
use serde::{Deserialize, Serializer};

use super::cursor::Cursor;
use super::deserializer::NOWHERE;
use super::serializer::Printer;
use crate::model::answer::{Answer, VERSION};
use crate::read::ron::KINDS;
use crate::source::diagnostic::{Fault, InputError, Outcome};
use crate::{Int, Source};

impl Answer {
    /// The text of the result file.
    pub fn to_ron(&self) -> String {
        let mut printer = Printer::default();
        self.print(&mut printer).expect("a result has only types that can be written");
        printer.finish()
    }

    /// Writes the short fields first, so that the head of the file tells what it is.
    fn print(&self, printer: &mut Printer) -> std::fmt::Result {
        let Answer { version, question, verdict, problem, certificate, explicit } = self;
        let mut fields = printer.serialize_struct("Answer", 6)?;
        fields.serialize_field("version", version)?;
        fields.serialize_field("question", question)?;
        fields.serialize_field("verdict", verdict)?;
        fields.serialize_field("problem", problem)?;
        fields.serialize_field("certificate", certificate)?;
        fields.serialize_field("explicit", explicit)?;
        fields.end()
    }

    /// Reads a result file. Only its syntax and version are checked here.
    pub fn from_ron(source: &Source) -> Result<Answer, InputError> {
        read(source.text()).map_err(|fault| source.error(fault))
    }
}

fn read(text: &str) -> Outcome<Answer> {
    let mut cursor = Cursor::new(text)?;
    let start = cursor.at;
    let help = "a result is what `sepcert` writes with `-o`";
    if cursor.peek().is_none() {
        return Err(Fault::new(start, "the file is empty", help));
    }
    if cursor.word() == "Pair" || KINDS.iter().any(|(kind, _)| *kind == cursor.word()) {
        return Err(Fault::new(start, "this is a problem, not a result", help));
    }
    if let Ok(Some((version, at))) = leading_version(cursor.clone()) {
        check_version(version, at)?;
    }
    let answer = Answer::deserialize(&mut cursor);
    let answer = answer.map_err(|fault| fault.moved(|at| if at == NOWHERE { cursor.at } else { at }))?;
    check_version(i64::from(answer.version).into(), start)?;
    cursor.expect_end()?;
    Ok(answer)
}

/// The version and its offset, if it is the first field, as it is in all versions.
fn leading_version(mut cursor: Cursor) -> Outcome<Option<(Int, usize)>> {
    if !cursor.word().is_empty() {
        cursor.name("")?;
    }
    if !(cursor.eat(b'(')? && cursor.name("")? == "version" && cursor.eat(b':')?) {
        return Ok(None);
    }
    let at = cursor.at;
    Ok(Some((cursor.integer()?, at)))
}

fn check_version(version: Int, at: usize) -> Outcome<()> {
    let help = match version.cmp(&i64::from(VERSION).into()) {
        std::cmp::Ordering::Equal => return Ok(()),
        std::cmp::Ordering::Greater => "it was written by a newer sepcert: upgrade this one",
        std::cmp::Ordering::Less => "solve the problem again",
    };
    let cause = format!("the result has format version {version}, and this program reads version {VERSION}");
    Err(Fault::new(at, cause, help))
}
