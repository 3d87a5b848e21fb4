//! The options of a dialogue.

use std::collections::BTreeMap;
use std::time::Duration;

use super::channels::Channel;
use super::responses::{UNSUPPORTED, error};

const REGULAR: &str = ":regular-output-channel";
const DIAGNOSTIC: &str = ":diagnostic-output-channel";

/// The known options, with their defaults. The search has no seed, and all but cores and proofs is always on offer.
/// So most options are only accepted: clients set them without asking, and stop at a refusal.
const DEFAULTS: [(&str, &str); 20] = [
    (":print-success", "false"),
    (":timeout", "0"),
    (":reproducible-resource-limit", "0"),
    (":global-declarations", "false"),
    (":global-decls", "false"),
    (":produce-unsat-cores", "false"),
    (":minimal-unsat-cores", "false"),
    (":smt.core.minimize", "false"),
    (":produce-proofs", "false"),
    (":produce-models", "true"),
    (":produce-interpolants", "true"),
    (":produce-assertions", "false"),
    (":produce-assignments", "false"),
    (":produce-unsat-assumptions", "false"),
    (":interactive-mode", "false"),
    (":incremental", "true"),
    (":random-seed", "0"),
    (":verbosity", "0"),
    (REGULAR, "\"stdout\""),
    (DIAGNOSTIC, "\"stderr\""),
];

pub struct Settings {
    /// The value of each known option, as it is written.
    values: BTreeMap<&'static str, String>,
    pub responses: Channel,
    pub warnings: Channel,
}

impl Default for Settings {
    fn default() -> Settings {
        let values = DEFAULTS.iter().map(|&(key, value)| (key, value.to_owned())).collect();
        Settings { values, responses: Channel::Usual, warnings: Channel::Usual }
    }
}

impl Settings {
    /// The response to a command that has nothing to say.
    pub fn success(&self) -> Option<String> {
        (self.values[":print-success"] == "true").then(|| "success".to_owned())
    }

    pub fn wants_cores(&self) -> bool {
        self.values[":produce-unsat-cores"] == "true"
    }

    /// Whether no member of a core may be superfluous. The option has one name in cvc5, and another in z3.
    pub fn wants_minimal_cores(&self) -> bool {
        [":minimal-unsat-cores", ":smt.core.minimize"].iter().any(|key| self.values[key] == "true")
    }

    /// The time for one command, which is given in milliseconds.
    pub fn timeout(&self) -> Option<Duration> {
        self.limit(":timeout").map(Duration::from_millis)
    }

    /// The steps of search for one command.
    pub fn work(&self) -> Option<u64> {
        self.limit(":reproducible-resource-limit")
    }

    /// A limit of 0 is none.
    fn limit(&self, key: &str) -> Option<u64> {
        self.values[key].parse().ok().filter(|limit| *limit > 0)
    }

    pub fn get(&self, key: &str) -> String {
        self.values.get(key).map_or(UNSUPPORTED, String::as_str).to_owned()
    }

    /// Sets an option, or else changes nothing and returns the refusal.
    pub fn set(&mut self, key: &str, value: &str, allows_files: bool) -> Result<(), String> {
        // Scripts for OpenSMT write these as numbers.
        let value = match (key.starts_with(":produce-"), value) {
            (true, "0") => "false",
            (true, "1") => "true",
            _ => value,
        };
        let current = self.values.get_mut(key).filter(|_| (key, value) != (":produce-proofs", "true"));
        let current = current.ok_or(UNSUPPORTED)?;
        if kind(value) != kind(current) {
            return Err(error(&format!("`{key}` takes {}", kind(current))));
        }
        if let REGULAR | DIAGNOSTIC = key {
            let channel = Channel::open(value, key == DIAGNOSTIC, allows_files);
            let channel = channel.map_err(|cause| error(&format!("cannot write to {value}: {cause}")))?;
            *(if key == REGULAR { &mut self.responses } else { &mut self.warnings }) = channel.ok_or(UNSUPPORTED)?;
        }
        *current = value.to_owned();
        Ok(())
    }
}

fn kind(value: &str) -> &'static str {
    match value.as_bytes() {
        b"true" | b"false" => "`true` or `false`",
        [b'"', .., b'"'] => "a string",
        digits @ [_, ..] if digits.iter().all(u8::is_ascii_digit) => "a numeral",
        _ => "something else",
    }
}
