//! Findings, as they are reported.

use std::ops::{Deref, DerefMut, Range};
use std::sync::Arc;

use rustc_hash::FxHashMap;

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
    pub path: Arc<str>,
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

/// Boxed, since an estate's findings are gathered, sorted and folded by the hundred thousand.
#[derive(Clone)]
pub struct Finding(pub(super) Box<Particulars>);

impl Deref for Finding {
    type Target = Particulars;
    fn deref(&self) -> &Particulars {
        &self.0
    }
}

impl DerefMut for Finding {
    fn deref_mut(&mut self) -> &mut Particulars {
        &mut self.0
    }
}

#[derive(Clone)]
pub struct Particulars {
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
    /// Stands for its rule and all that it marks. The includers of a copybook each find a fault in it,
    /// under the names that their own records and REPLACING give, but all at these places.
    pub marks: u64,
    /// A digest of `identity` without its ordinal.
    pub kind: u64,
    /// It has only its message and where it is: no code, help or fix.
    pub is_abridged: bool,
    /// Where `place` starts in its file.
    pub(super) offset: u32,
    /// A digest of its rule and the key that it is folded by.
    pub(super) fold: Option<u64>,
}

impl Finding {
    pub fn edits(&self) -> Option<&Edits> {
        self.fix.as_ref()?.edits()
    }

    /// The help still says what to do, but nothing offers to do it.
    pub fn withhold_fix(&mut self, reason: &str) {
        self.fix = None;
        self.drop_fix_hint();
        self.help += &format!(" ({reason})");
    }

    pub fn drop_fix_hint(&mut self) {
        let length = self.help.strip_suffix(FIX_HINT).unwrap_or(&self.help).len();
        self.help.truncate(length);
    }

    fn absorb(&mut self, other: Finding) {
        if let (Some(Fix::Directives(ours)), Some(Fix::Directives(theirs))) = (&mut self.fix, &other.fix)
            && ours != theirs
        {
            Arc::make_mut(ours).merge(theirs);
        }
        let Particulars { place, repeats, .. } = *other.0;
        for place in std::iter::once(place).chain(repeats) {
            let last = self.repeats.last().unwrap_or(&self.place);
            if (&last.path, last.line, last.column) != (&place.path, place.line, place.column) {
                self.repeats.push(place);
            }
        }
    }
}

/// For display only: a warning that recurs in a file, and findings that share a cause, become one with several places.
pub fn fold(findings: Vec<Finding>) -> Vec<Finding> {
    let by_file =
        join(findings, |finding| (finding.rule.severity == Severity::Warning).then_some(finding.kind));
    join(by_file, |finding| finding.fold)
}

fn join(findings: Vec<Finding>, key: impl Fn(&Finding) -> Option<u64>) -> Vec<Finding> {
    let mut firsts: FxHashMap<u64, usize> = FxHashMap::default();
    let mut joined: Vec<Finding> = Vec::with_capacity(findings.len());
    for finding in findings {
        let first = key(&finding).map_or(joined.len(), |key| *firsts.entry(key).or_insert(joined.len()));
        match joined.get_mut(first) {
            Some(first) => first.absorb(finding),
            None => joined.push(finding),
        }
    }
    joined
}
