//! Findings, as they are reported.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Rule;
use super::fix::{Edits, FIX_HINT, Fix};
use super::identity::Identity;
use crate::cobol::File;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
}

impl Severity {
    pub fn word(self) -> &'static str {
        if self == Severity::Error { "error" } else { "warning" }
    }
}

/// A line of a file, with a part of it marked.
#[derive(Clone, Debug)]
pub struct Place {
    pub path: String,
    pub line: usize,
    pub column: usize,
    pub text: String,
    /// Within `text`.
    pub marked: Range<usize>,
    /// Where the tag starts within `text`.
    pub margin: usize,
    pub note: String,
}

impl Place {
    pub(super) fn of(file: &File, range: Range<u32>, note: String) -> Place {
        const LONGEST: usize = 400;
        let source = &file.source;
        let index = source.line_at(range.start);
        let line = source.lines[index];
        let text = source.slice(line.start..line.end);
        let text = &text[..text.floor_char_boundary(LONGEST)];
        let within = |offset: u32| text.floor_char_boundary(offset.saturating_sub(line.start) as usize);
        let start = within(range.start);
        // What goes on over the line end is marked up to the end of the line's code.
        let end = if range.end > line.end {
            text[..within(line.margin)].trim_end().len()
        } else {
            within(range.end)
        };
        Place {
            path: file.path.clone(),
            line: index + 1,
            column: source.column_at(line.start + start as u32),
            text: text.into(),
            marked: start..end.max(start),
            margin: within(line.margin),
            note,
        }
    }
}

#[derive(Clone)]
pub struct Finding {
    pub identity: Identity,
    pub rule: &'static Rule,
    pub severity: Severity,
    pub message: String,
    pub help: String,
    /// Lines of a small table.
    pub detail: Vec<String>,
    pub place: Place,
    pub related: Vec<Place>,
    /// The places of the findings that were folded into it.
    pub repeats: Vec<Place>,
    pub fix: Option<Fix>,
    /// A digest of the words that `place` marks.
    pub words: u64,
    /// Tells apart the faults that one rule finds at the very same places.
    pub(super) rank: usize,
    pub(super) fold: Option<String>,
}

impl Finding {
    /// Stands for its rule and all that it marks. The includers of a copybook each find a fault in it,
    /// under the names that their own records and REPLACING give, but all at these places.
    pub fn marks(&self) -> u64 {
        let places = std::iter::once(&self.place).chain(&self.related);
        let places: Vec<_> = places.map(|place| (&place.path, place.line, place.column)).collect();
        FxBuildHasher.hash_one((self.rule.name, places, self.rank))
    }

    pub fn edits(&self) -> Option<&Edits> {
        self.fix.as_ref()?.edits()
    }

    /// The help still says what to do, but nothing offers to do it.
    pub fn withhold_fix(&mut self, reason: &str) {
        self.fix = None;
        self.help = format!("{} ({reason})", self.help.strip_suffix(FIX_HINT).unwrap_or(&self.help));
    }

    fn absorb(&mut self, other: &Finding) {
        if let (Some(Fix::Directives(ours)), Some(Fix::Directives(theirs))) = (&mut self.fix, &other.fix)
            && ours != theirs
        {
            Arc::make_mut(ours).merge(theirs);
        }
        for place in std::iter::once(&other.place).chain(&other.repeats) {
            let last = self.repeats.last().unwrap_or(&self.place);
            if (&last.path, last.line, last.column) != (&place.path, place.line, place.column) {
                self.repeats.push(place.clone());
            }
        }
    }
}

/// For display only: a warning that recurs in a file, and findings that share a cause, become one with several places.
pub fn fold(findings: Vec<Finding>) -> Vec<Finding> {
    let by_file = join(findings, |finding| {
        (finding.rule.severity == Severity::Warning).then(|| FxBuildHasher.hash_one(finding.identity.kind()))
    });
    join(by_file, |finding| Some(FxBuildHasher.hash_one((finding.rule.name, finding.fold.as_ref()?))))
}

fn join(mut findings: Vec<Finding>, key: impl Fn(&Finding) -> Option<u64>) -> Vec<Finding> {
    let (mut firsts, mut kept): (FxHashMap<u64, usize>, usize) = Default::default();
    for index in 0..findings.len() {
        let first = key(&findings[index]).map_or(kept, |key| *firsts.entry(key).or_insert(kept));
        if first == kept {
            findings.swap(kept, index);
            kept += 1;
        } else {
            let (earlier, later) = findings.split_at_mut(index);
            earlier[first].absorb(&later[0]);
        }
    }
    findings.truncate(kept);
    findings
}
