//! What makes a finding the same one from commit to commit.

use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

/// Holds no line number, so that a finding stays itself when code above it changes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Identity {
    pub rule: &'static str,
    pub path: Arc<str>,
    /// The names and values that tell it from the rule's other findings in the file.
    pub subject: String,
    /// How many findings that agree in all the above come before it.
    pub ordinal: usize,
}

impl Identity {
    /// CI services store these to follow a finding, so the formula must never change.
    pub fn fingerprint(&self) -> String {
        let mut text = [self.rule, &self.path, &self.subject].join("\0");
        if self.ordinal > 0 {
            text += &format!("\0{}", self.ordinal);
        }
        format!("{:016x}", xxh3_64(text.as_bytes()))
    }

    /// What it shares with the findings that only their ordinal tells from it.
    pub fn kind(&self) -> (&'static str, &str, &str) {
        (self.rule, &self.path, &self.subject)
    }
}
