//! Findings: as a rule drafts them, and as they are reported.

use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use xxhash_rust::xxh3::xxh3_64;

use super::Rule;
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

/// The one right answer to a finding.
#[derive(Clone, Debug)]
pub enum Fix {
    /// Replacements in a file's text.
    Edits { path: String, edits: Vec<(Range<u32>, String)> },
    /// Convert this source again.
    Convert { source: String },
}

pub struct Label {
    pub file: Arc<File>,
    pub range: Range<u32>,
    pub note: String,
}

impl Label {
    pub fn new(file: &Arc<File>, range: Range<u32>, note: impl Into<String>) -> Label {
        Label { file: file.clone(), range, note: note.into() }
    }

    pub fn line(file: &Arc<File>, index: usize, note: impl Into<String>) -> Label {
        let line = file.source.lines.get(index).unwrap_or(&file.source.lines[0]);
        let code = file.source.code(line);
        Label::new(
            file,
            line.margin - code.trim_start().len() as u32..line.code + code.trim_end().len() as u32,
            note,
        )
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
    fn of(label: Label) -> Place {
        const LONGEST: usize = 400;
        let source = &label.file.source;
        let index = source.line_at(label.range.start);
        let line = source.lines[index];
        let text = source.slice(line.start..line.end);
        let text = &text[..text.floor_char_boundary(LONGEST)];
        let within = |offset: u32| text.floor_char_boundary(offset.saturating_sub(line.start) as usize);
        let start = within(label.range.start);
        // What goes on over the line end is marked up to the end of the line's code.
        let end = if label.range.end > line.end {
            text[..within(line.margin)].trim_end().len()
        } else {
            within(label.range.end)
        };
        Place {
            path: label.file.path.clone(),
            line: index + 1,
            column: source.column_at(line.start + start as u32),
            text: text.into(),
            marked: start..end.max(start),
            margin: within(line.margin),
            note: label.note,
        }
    }
}

pub struct Draft {
    /// The first is where the finding is.
    pub labels: Vec<Label>,
    subject: String,
    message: String,
    help: String,
    detail: Vec<String>,
    cause: Option<String>,
    fix: Option<Fix>,
}

impl Draft {
    /// `subject` tells it from the rule's other findings in the file: names and values, never a line number.
    pub fn new(
        label: Label,
        subject: impl Into<String>,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Draft {
        Draft {
            labels: vec![label],
            subject: subject.into(),
            message: message.into(),
            help: help.into(),
            detail: Vec::new(),
            cause: None,
            fix: None,
        }
    }

    pub fn also(mut self, label: Label) -> Draft {
        self.labels.push(label);
        self
    }

    pub fn detail(self, detail: Vec<String>) -> Draft {
        Draft { detail, ..self }
    }

    /// Findings with the same cause are reported as one, even across files.
    pub fn cause(self, cause: impl Into<String>) -> Draft {
        Draft { cause: Some(cause.into()), ..self }
    }

    pub fn fix(self, fix: Option<Fix>) -> Draft {
        Draft { fix, ..self }
    }

    pub(super) fn finish(self, rule: &'static Rule, severity: Severity) -> Finding {
        let Draft { labels, subject, message, help, detail, cause, fix } = self;
        let mut places = labels.into_iter().map(Place::of);
        let place = places.next().expect("a draft has a label");
        Finding {
            rule,
            severity,
            message,
            help,
            detail,
            place,
            related: places.collect(),
            repeats: Vec::new(),
            fix,
            subject,
            cause,
        }
    }
}

#[derive(Clone)]
pub struct Finding {
    pub rule: &'static Rule,
    pub severity: Severity,
    pub message: String,
    pub help: String,
    /// Lines of a small table.
    pub detail: Vec<String>,
    pub place: Place,
    pub related: Vec<Place>,
    /// Other places with the same cause.
    pub repeats: Vec<Place>,
    pub fix: Option<Fix>,
    subject: String,
    cause: Option<String>,
}

impl Finding {
    pub fn fingerprint(&self) -> String {
        format!("{:016x}", self.identity_in(&self.place.path))
    }

    /// What its fingerprint would be, were its file at `path`.
    pub fn identity_in(&self, path: &str) -> u64 {
        xxh3_64([self.rule.name, path, &self.subject].join("\0").as_bytes())
    }

    /// The same from every includer of a copybook, though REPLACING and its record give each other names.
    pub fn sighting(&self) -> u64 {
        let Place { path, line, column, .. } = &self.place;
        FxBuildHasher.hash_one((
            self.rule.name,
            path,
            line,
            column,
            self.related.first().map(|place| &place.path),
        ))
    }

    /// Puts the findings of one side in order, once each, and makes their fingerprints distinct:
    /// a warning's repeats join it, and an error's are numbered.
    pub fn settle(mut findings: Vec<Finding>) -> Vec<Finding> {
        let position = |finding: &Finding| (finding.place.line, finding.place.column, finding.rule.name);
        findings.sort_by(|left, right| {
            (&left.place.path, position(left)).cmp(&(&right.place.path, position(right)))
        });
        let mut seen = FxHashSet::default();
        findings.retain(|finding| seen.insert(finding.sighting()));
        let mut counts: FxHashMap<u64, usize> = FxHashMap::default();
        for finding in findings.iter_mut().filter(|finding| finding.rule.severity == Severity::Error) {
            let count = counts.entry(finding.identity_in(&finding.place.path)).or_default();
            if *count > 0 {
                finding.subject += &format!("\0{count}");
            }
            *count += 1;
        }
        join(findings, |finding| Some(finding.identity_in(&finding.place.path)))
    }
}

/// One finding for each cause, however many files share it.
pub fn fold(findings: Vec<Finding>) -> Vec<Finding> {
    join(findings, |finding| {
        Some(xxh3_64([finding.rule.name, finding.cause.as_ref()?].join("\0").as_bytes()))
    })
}

fn join(findings: Vec<Finding>, key: impl Fn(&Finding) -> Option<u64>) -> Vec<Finding> {
    let mut firsts: FxHashMap<u64, usize> = FxHashMap::default();
    let mut joined: Vec<Finding> = Vec::with_capacity(findings.len());
    for finding in findings {
        let first = key(&finding).map_or(joined.len(), |key| *firsts.entry(key).or_insert(joined.len()));
        match joined.get_mut(first) {
            Some(first) => first.repeats.extend([finding.place].into_iter().chain(finding.repeats)),
            None => joined.push(finding),
        }
    }
    joined
}
