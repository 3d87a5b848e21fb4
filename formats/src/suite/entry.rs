//! One entry of a suite, as it is written.

use std::fmt;
use std::path::PathBuf;

use serde::de::value::{Error, StringDeserializer};
use serde::{Deserialize, Deserializer, Serialize};

use crate::{Question, Verdict};

/// A question about some sources, the file of its result, and what that must hold.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Entry {
    pub question: Question,
    pub sources: Vec<PathBuf>,
    pub result: PathBuf,
    #[serde(default, deserialize_with = "given")]
    pub expect: Option<Verdict>,
    #[serde(default)]
    pub explicit: bool,
    #[serde(default)]
    pub relational: bool,
    #[serde(default)]
    pub monadic: bool,
    #[serde(default, deserialize_with = "given")]
    pub only: Option<Vec<String>>,
    #[serde(default)]
    pub over: Over,
}

/// What the integers of SMT-LIB range over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Over {
    #[default]
    Int,
    Nat,
}

/// An optional field is written without `Some`.
fn given<'de, D: Deserializer<'de>, T: Deserialize<'de>>(deserializer: D) -> Result<Option<T>, D::Error> {
    T::deserialize(deserializer).map(Some)
}

impl Entry {
    /// What is wrong with the entry by itself, and the way out.
    pub(super) fn flaw(&self) -> Option<(String, &'static str)> {
        let Entry { question, sources, .. } = self;
        let most = if *question == Question::Separate { 2 } else { 1 };
        if !(1..=most).contains(&sources.len()) {
            let help = "`Separate` takes one file or one for each side, and the other questions take one";
            return Some((format!("the entry has {} sources", sources.len()), help));
        }
        if let Some(verdict) = self.expect.filter(|verdict| question_of(*verdict) != *question) {
            return Some((format!("`{verdict:?}` is not a verdict of `{question:?}`"), "correct `expect`"));
        }
        (self.relational && !self.explicit)
            .then(|| ("`relational` needs `explicit`".to_owned(), "add `explicit: true`"))
    }
}

fn question_of(verdict: Verdict) -> Question {
    match verdict {
        Verdict::Separable | Verdict::Inseparable => Question::Separate,
        Verdict::Decomposable | Verdict::NotDecomposable => Question::Decompose,
        Verdict::Regular | Verdict::NotRegular => Question::Regular,
        Verdict::Empty | Verdict::Nonempty => Question::Empty,
        Verdict::Safe | Verdict::Unsafe => Question::Invariant,
        Verdict::Eliminated => Question::Eliminate,
    }
}

/// The entry in RON, on one line and without its defaults.
impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "(question: {:?}, sources: {:?}, result: {:?}", self.question, self.sources, self.result)?;
        let options = [
            self.expect.map(|verdict| format!("expect: {verdict:?}")),
            self.explicit.then(|| "explicit: true".to_owned()),
            self.relational.then(|| "relational: true".to_owned()),
            self.monadic.then(|| "monadic: true".to_owned()),
            self.only.as_ref().map(|names| format!("only: {names:?}")),
            (self.over == Over::Nat).then(|| "over: Nat".to_owned()),
        ];
        options.into_iter().flatten().try_for_each(|option| write!(f, ", {option}"))?;
        f.write_str(")")
    }
}

/// A question or a verdict from a command line. `not regular`, `not-regular` and `NotRegular` are the same.
pub fn variant<T: for<'de> Deserialize<'de>>(text: &str) -> Result<T, String> {
    let capitalised = |word: &str| {
        let mut letters = word.chars();
        String::from_iter(letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters))
    };
    let name = String::from_iter(text.split([' ', '-', '_']).map(capitalised));
    T::deserialize(StringDeserializer::<Error>::new(name)).map_err(|error| error.to_string().replace("variant", "name"))
}
