//! What need not be worked out for a program, since it would only be thrown away.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::finding::Finding;
use crate::diff::Counterparts;

#[derive(Clone, Copy, Default)]
pub struct Scope<'a> {
    /// The old side of a change matters only for the rules that these findings of its new side have.
    pub to_match: Option<&'a [Finding]>,
    pub reported: Option<&'a Reported>,
    /// The items of its two sides, if they have been paired already.
    pub links: Option<&'a Counterparts>,
}

impl Scope<'_> {
    pub(super) fn has_rule(&self, name: &str) -> bool {
        self.to_match.is_none_or(|findings| findings.iter().any(|finding| finding.rule.name == name))
    }
}

/// What earlier programs have found. Each includer of a copybook would find its faults again.
#[derive(Default)]
pub struct Reported {
    marks: FxHashSet<u64>,
    lines: FxHashSet<u64>,
}

impl Reported {
    /// Whether the finding is one that no earlier program had.
    pub fn add(&mut self, finding: &Finding) -> bool {
        self.lines.insert(line_key(finding.rule.name, &finding.place.path, finding.place.line));
        self.marks.insert(finding.marks())
    }

    pub(super) fn has(&self, rule: &str, path: &str, line: usize) -> bool {
        self.lines.contains(&line_key(rule, path, line))
    }
}

fn line_key(rule: &str, path: &str, line: usize) -> u64 {
    FxBuildHasher.hash_one((rule, path, line))
}
