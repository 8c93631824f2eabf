//! What a check writes down: findings that still point into open files, and the places where it gave up.

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHasher};

use super::Rule;
use super::checker::Verdicts;
use super::coverage::{Cause, Coverage, Tally, Unchecked};
use super::finding::{Finding, Particulars, Severity};
use super::fix::Fix;
use super::identity::Identity;
pub use super::label::Label;

pub struct Draft {
    /// The first is where the finding is.
    labels: Vec<Label>,
    subject: String,
    message: String,
    help: String,
    detail: Vec<String>,
    fold: Option<String>,
    fix: Option<Fix>,
    is_abridged: bool,
}

impl Draft {
    /// `subject` tells it from the rule's other findings in the file: names and values, never a line number.
    /// It goes into the fingerprint.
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
            fold: None,
            fix: None,
            is_abridged: false,
        }
    }

    pub fn also(mut self, label: Label) -> Draft {
        self.labels.push(label);
        self
    }

    pub fn detail(self, detail: Vec<String>) -> Draft {
        Draft { detail, ..self }
    }

    /// The rule's findings with the same `key` are shown as one with several places, even across files.
    pub fn folded_by(self, key: impl Into<String>) -> Draft {
        Draft { fold: Some(key.into()), ..self }
    }

    pub fn fix(self, fix: Option<Fix>) -> Draft {
        Draft { fix, ..self }
    }

    fn marks_the_same_as(&self, other: &Draft) -> bool {
        fn marks(draft: &Draft) -> impl Iterator<Item = (&str, u16, u32)> {
            draft.labels.iter().map(|label| (label.path(), label.part, label.start))
        }
        marks(self).eq(marks(other))
    }

    /// Stands for all that it marks. `rank` tells apart the faults that one rule finds at the very same places.
    fn marks(&self, rule: &Rule, rank: usize) -> u64 {
        let mut marks = FxHasher::default();
        (rule.name, rank).hash(&mut marks);
        self.labels.iter().for_each(|label| (label.path(), label.start).hash(&mut marks));
        marks.finish()
    }

    fn finish(mut self, (rule, severity): (&'static Rule, Severity), rank: usize) -> Finding {
        let (marks, is_abridged) = (self.marks(rule, rank), self.is_abridged);
        if is_abridged {
            self.labels.truncate(1);
            (self.help, self.detail, self.fix) = Default::default();
        }
        let Draft { labels, subject, message, help, detail, fold, fix, .. } = self;
        let (mut place, related) = (labels[0].place(), labels[1..].iter().map(Label::place).collect());
        if is_abridged {
            (place.text, place.note, place.marked, place.margin) = Default::default();
        }
        // Text that was put together has room to spare, and this is kept to the end.
        let [subject, message, help] = [subject, message, help].map(|text| text.as_str().to_owned());
        let identity = Identity { rule: rule.name, path: place.path.clone(), subject, ordinal: 0 };
        Finding(Box::new(Particulars {
            kind: FxBuildHasher.hash_one(identity.kind()),
            identity,
            rule,
            severity,
            message,
            help,
            detail,
            place,
            related,
            repeats: Vec::new(),
            fix,
            words: labels[0].words(),
            marks,
            is_abridged,
            offset: labels[0].start,
            fold: fold.map(|key| FxBuildHasher.hash_one((rule.name, key))),
        }))
    }
}

struct Doubt {
    cause: &'static Cause,
    label: Label,
    message: String,
    subject: Option<String>,
}

/// All that one rule has to say about what it was given.
pub struct Drafts {
    found: Vec<Draft>,
    doubts: Vec<Doubt>,
    /// Each with its path, line and message.
    closed: Vec<(&'static Cause, String, usize, String)>,
    pub buffers: Tally,
    pub calls: Tally,
    /// The findings after so many get only their headings.
    room: usize,
}

impl Drafts {
    pub(super) fn with_room(room: usize) -> Drafts {
        let (found, doubts, closed, buffers, calls) = Default::default();
        Drafts { found, doubts, closed, buffers, calls, room }
    }

    /// How many of the findings, in the order in which they are pushed, need their help.
    pub fn room(&self) -> usize {
        self.room
    }

    pub fn push(&mut self, draft: Draft) {
        self.found.push(draft);
    }

    pub fn extend(&mut self, drafts: impl IntoIterator<Item = Draft>) {
        self.found.extend(drafts);
    }

    /// The check cannot be made at `label`. `message` says why, with the names that the cause has here.
    pub fn give_up(&mut self, cause: &'static Cause, label: Label, message: impl Into<String>) {
        self.doubts.push(Doubt { cause, label, message: message.into(), subject: None });
    }

    /// The same, where the summary should count each `subject` once, however many places it has.
    pub fn give_up_on(
        &mut self,
        subject: impl Into<String>,
        cause: &'static Cause,
        label: Label,
        message: impl Into<String>,
    ) {
        self.doubts.push(Doubt { cause, label, message: message.into(), subject: Some(subject.into()) });
    }

    /// The same, at a place whose file is no longer open. Its `allow` comments are the caller's to heed.
    pub fn give_up_at(&mut self, cause: &'static Cause, path: &str, line: usize, message: impl Into<String>) {
        self.closed.push((cause, path.into(), line, message.into()));
    }

    /// Adds what no `allow` comment silences to `verdicts`.
    pub(super) fn finish(mut self, (rule, severity): (&'static Rule, Severity), verdicts: &mut Verdicts) {
        self.found.iter_mut().skip(self.room).for_each(|draft| draft.is_abridged = true);
        self.found.retain(|draft| !draft.labels.iter().any(|label| label.allows(rule.name)));
        self.found.sort_by_key(|draft| (draft.labels[0].part, draft.labels[0].start));
        let ranks: Vec<usize> = (0..self.found.len()).map(|index| rank(&self.found[..=index])).collect();
        let ranked = self.found.into_iter().zip(ranks);
        verdicts.findings.extend(ranked.map(|(draft, rank)| draft.finish((rule, severity), rank)));

        self.doubts.retain(|doubt| !doubt.label.allows(rule.name));
        let unchecked = self.doubts.into_iter().map(|Doubt { cause, label, message, subject }| Unchecked {
            path: label.path().into(),
            line: label.line_number(),
            check: rule.name,
            cause,
            message,
            subject,
        });
        let closed = self.closed.into_iter().map(|(cause, path, line, message)| Unchecked {
            path,
            line,
            check: rule.name,
            cause,
            message,
            subject: None,
        });
        verdicts.coverage.add(Coverage {
            buffers: self.buffers,
            calls: self.calls,
            unchecked: unchecked.chain(closed).collect(),
        });
    }
}

/// How many other faults were found at the very places of the last draft, before it was.
fn rank(drafts: &[Draft]) -> usize {
    const REACH: usize = 100;
    let [earlier @ .., last] = drafts else { return 0 };
    let start = |draft: &Draft| draft.labels[0].start;
    let here = earlier.iter().rev().take(REACH).take_while(|other| start(other) == start(last)).count();
    let alike = earlier[earlier.len() - here..].iter().filter(|other| other.marks_the_same_as(last));
    alike.take_while(|other| other.subject != last.subject).count()
}
