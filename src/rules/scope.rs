//! What need not be worked out for a program, since it would only be thrown away.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::finding::{Finding, Severity};
use crate::cobol::{File, Program};
use crate::diff::Counterparts;

#[derive(Clone, Copy, Default)]
pub struct Scope<'a> {
    /// It is the old side of a change, whose findings only excuse those of the new side and are never shown.
    pub is_witness: bool,
    /// What the new side was found to have. A witness matters only for that.
    pub questions: Option<&'a Questions<'a>>,
    pub reported: Option<&'a Reported>,
    /// The items of its two sides, if they have been paired already.
    pub links: Option<&'a Counterparts>,
    /// The report gives most warnings only a line.
    pub abridges: bool,
}

impl Scope<'_> {
    pub(super) fn has_rule(&self, name: &str) -> bool {
        self.questions.is_none_or(|questions| questions.rules.contains(name))
    }

    /// How many more findings of the rule get their code, help and fix.
    pub(super) fn room(&self, rule: &str, severity: Severity) -> usize {
        // Only three are shown in full, but some of the first may be silenced or folded.
        const IN_FULL: usize = 25;
        let found = self.reported.and_then(|reported| reported.counts.get(rule)).unwrap_or(&0);
        match severity {
            _ if self.is_witness => 0,
            Severity::Warning if self.abridges => IN_FULL.saturating_sub(*found),
            _ => usize::MAX,
        }
    }
}

/// The findings of a new side, as questions to the old one.
pub struct Questions<'a> {
    rules: FxHashSet<&'static str>,
    spots: FxHashSet<u64>,
    program: Option<&'a Program>,
}

impl<'a> Questions<'a> {
    /// `program` is the one that has the findings, if they are of one.
    pub fn of(findings: &[Finding], program: Option<&'a Program>) -> Questions<'a> {
        let rules = findings.iter().map(|finding| finding.rule.name).collect();
        Questions { rules, spots: findings.iter().map(spot_of).collect(), program }
    }

    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// In a file that the change left alone, only a finding at the same place can be the same one.
    pub(super) fn concern(&self, rule: &str, file: &Arc<File>, offset: u32) -> bool {
        let is_untouched =
            |program: &Program| program.code.parts.iter().any(|part| Arc::ptr_eq(&part.file, file));
        !self.program.is_some_and(is_untouched) || self.spots.contains(&spot(rule, &file.path, offset))
    }
}

/// What earlier programs have found. Each includer of a copybook would find its faults again.
#[derive(Default)]
pub struct Reported {
    marks: FxHashSet<u64>,
    spots: FxHashSet<u64>,
    /// By rule.
    counts: FxHashMap<&'static str, usize>,
}

impl Reported {
    /// Whether the finding is one that no earlier program had.
    pub fn add(&mut self, finding: &Finding) -> bool {
        let is_first = self.marks.insert(finding.marks);
        if is_first {
            self.spots.insert(spot_of(finding));
            *self.counts.entry(finding.rule.name).or_default() += 1;
        }
        is_first
    }

    pub(super) fn has(&self, rule: &str, file: &File, offset: u32) -> bool {
        self.spots.contains(&spot(rule, &file.path, offset))
    }
}

fn spot_of(finding: &Finding) -> u64 {
    spot(finding.rule.name, &finding.place.path, finding.offset)
}

fn spot(rule: &str, path: &str, offset: u32) -> u64 {
    FxBuildHasher.hash_one((rule, path, offset))
}
