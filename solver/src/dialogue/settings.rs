//! The options of a dialogue.

use std::collections::BTreeMap;
use std::time::Duration;

use super::responses::{UNSUPPORTED, error};

/// The known options, with their defaults. Models and interpolants are always on offer and the search
/// has no seed, so most are only accepted: clients set them without asking, and stop at a refusal.
const DEFAULTS: [(&str, &str); 11] = [
    (":print-success", "false"),
    (":timeout", "0"),
    (":global-declarations", "false"),
    (":global-decls", "false"),
    (":produce-models", "true"),
    (":produce-interpolants", "true"),
    (":incremental", "true"),
    (":random-seed", "0"),
    (":verbosity", "0"),
    (":regular-output-channel", "\"stdout\""),
    (":diagnostic-output-channel", "\"stderr\""),
];

/// The value of each known option, as it is written.
pub struct Settings(BTreeMap<&'static str, String>);

impl Default for Settings {
    fn default() -> Settings {
        Settings(DEFAULTS.iter().map(|&(key, value)| (key, value.to_owned())).collect())
    }
}

impl Settings {
    /// The response to a command that has nothing to say.
    pub fn success(&self) -> Option<String> {
        (self.0[":print-success"] == "true").then(|| "success".to_owned())
    }

    /// It is given in milliseconds, and 0 is none.
    pub fn timeout(&self) -> Option<Duration> {
        self.0[":timeout"].parse().ok().filter(|time| *time > 0).map(Duration::from_millis)
    }

    pub fn get(&self, key: &str) -> String {
        self.0.get(key).map_or(UNSUPPORTED, String::as_str).to_owned()
    }

    /// Returns the response.
    pub fn set(&mut self, key: &str, value: &str) -> Option<String> {
        let other_channel = match key {
            ":regular-output-channel" => value != "\"stdout\"",
            ":diagnostic-output-channel" => !matches!(value, "\"stdout\"" | "\"stderr\""),
            _ => false,
        };
        let Some(current) = self.0.get_mut(key).filter(|_| !other_channel) else {
            return Some(UNSUPPORTED.to_owned());
        };
        // Scripts for OpenSMT write these as numbers.
        let value = match (key.starts_with(":produce-"), value) {
            (true, "0") => "false",
            (true, "1") => "true",
            _ => value,
        };
        if kind(value) != kind(current) {
            return Some(error(&format!("`{key}` takes {}", kind(current))));
        }
        *current = value.to_owned();
        self.success()
    }
}

fn kind(value: &str) -> &'static str {
    match value {
        "true" | "false" => "`true` or `false`",
        _ if !value.is_empty() && value.bytes().all(|byte| byte.is_ascii_digit()) => "a numeral",
        _ => "a string",
    }
}
