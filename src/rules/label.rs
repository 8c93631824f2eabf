//! A stretch of a file that a check points at.

use std::ops::Range;
use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64_with_seed;

use super::allow;
use super::finding::Place;
use crate::cobol::File;

#[derive(Clone)]
pub struct Label {
    target: Target,
    pub(super) start: u32,
    note: String,
    /// Which inclusion of the file it is, within a program.
    pub(super) part: u16,
}

#[derive(Clone)]
enum Target {
    Open { file: Arc<File>, end: u32 },
    Closed(Arc<Excerpt>),
}

/// All that a finding needs of the file.
struct Excerpt {
    place: Place,
    words: u64,
    allowed_rules: Vec<String>,
}

impl Label {
    pub fn new(file: &Arc<File>, range: Range<u32>, note: impl Into<String>) -> Label {
        let target = Target::Open { file: file.clone(), end: range.end };
        Label { target, start: range.start, note: note.into(), part: 0 }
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

    pub fn in_part(self, part: u16) -> Label {
        Label { part, ..self }
    }

    pub fn with_note(self, note: String) -> Label {
        Label { note, ..self }
    }

    /// Lets go of the file. A check between programs would otherwise hold all that it points into.
    pub fn closed(self) -> Label {
        let Target::Open { file, .. } = &self.target else { return self };
        let excerpt = Excerpt {
            allowed_rules: allow::rules_at(file, self.start).map(String::from).collect(),
            words: self.words(),
            place: self.place(),
        };
        Label { target: Target::Closed(Arc::new(excerpt)), ..self }
    }

    pub fn path(&self) -> &str {
        match &self.target {
            Target::Open { file, .. } => &file.path,
            Target::Closed(excerpt) => &excerpt.place.path,
        }
    }

    pub(super) fn line_number(&self) -> usize {
        match &self.target {
            Target::Open { file, .. } => file.source.line_at(self.start) + 1,
            Target::Closed(excerpt) => excerpt.place.line,
        }
    }

    pub(super) fn place(&self) -> Place {
        match &self.target {
            Target::Open { file, end } => Place::of(file, self.start..*end, self.note.clone()),
            Target::Closed(excerpt) => Place { note: self.note.clone(), ..excerpt.place.clone() },
        }
    }

    /// A digest of the words that it marks, whatever their spacing and tags.
    pub(super) fn words(&self) -> u64 {
        let (file, end) = match &self.target {
            Target::Open { file, end } => (file, *end),
            Target::Closed(excerpt) => return excerpt.words,
        };
        let first = file.tokens.partition_point(|token| token.end <= self.start);
        let marked = file.tokens[first..].iter().take_while(|token| token.start < end);
        marked.fold(0, |digest, token| xxh3_64_with_seed(file.text(token).as_bytes(), digest))
    }

    /// Whether an `allow` comment silences `rule` here.
    pub(super) fn allows(&self, rule: &str) -> bool {
        match &self.target {
            Target::Open { file, .. } => allow::covers(rule, file, self.start),
            Target::Closed(excerpt) => excerpt.allowed_rules.iter().any(|allowed| allowed == rule),
        }
    }
}
