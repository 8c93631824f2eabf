//! A new side, and all the old ones that it is judged against.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use super::change::Change;
use super::estate::{Estate, Role};
use super::files::omissions;
use super::inspection::{Outcome, Review, Wants};
use super::passed_over::{PassedOver, absent_homes, passed_over};
use super::settings::{Settings, is_plainly_ours, is_within};
use crate::rules::fold;
use crate::snapshot::{Omission, Snapshot};

/// The snapshots of a selection, before configuration gives their files roles.
#[derive(Clone, Default)]
pub struct Snapshots {
    pub old: Snapshot,
    pub new: Snapshot,
    /// The other parents of a merge.
    pub merged: Vec<Snapshot>,
    /// The files and folders to look at; all if empty.
    pub within: Vec<String>,
    /// `within` counts as source wherever it is.
    pub is_source: bool,
    /// The new side is someone's proposal, and its settings are not to be trusted blindly.
    pub is_proposal: bool,
}

impl Snapshots {
    /// Whether Git's ids alone show that no file of interest differs.
    pub fn are_same(&self) -> bool {
        self.are_same_in(|_| true)
    }

    /// The same for COBOL, scripts and settings. Whether another file matters, only the settings can tell.
    pub fn are_plainly_same(&self) -> bool {
        self.are_same_in(is_plainly_ours)
    }

    fn are_same_in(&self, counts: fn(&str) -> bool) -> bool {
        let [old, new] = [&self.old, &self.new].map(|side| {
            side.entries().iter().filter(|entry| counts(&entry.path)).map(|entry| (&entry.path, entry.id))
        });
        self.old.omissions() == self.new.omissions()
            && old.clone().eq(new)
            && old.clone().all(|(_, id)| id.is_some())
    }
}

/// Told how many of how many programs are done.
pub type Progress<'a> = &'a (dyn Fn(usize, usize) + Sync);

pub struct Sides {
    pub old: Estate,
    pub new: Estate,
    pub change: Change,
    /// If the change edits how files are read: the old side under its own settings, and every file as changed.
    reconfigured: Option<Parent>,
    merged: Vec<Parent>,
    within: Vec<String>,
    is_source: bool,
    passed_over: OnceLock<Vec<PassedOver>>,
}

struct Parent {
    estate: Estate,
    change: Change,
}

impl Sides {
    /// `former` are the old side's settings, if they read files in another way.
    pub fn new(snapshots: Snapshots, settings: Arc<Settings>, former: Option<Arc<Settings>>) -> Sides {
        let Snapshots { old, new, merged, within, is_source, .. } = snapshots;
        let named = if is_source { &within[..] } else { &[] };
        let new = Estate::new(new, settings, named);
        let reconfigured = former.map(|settings| {
            let estate = Estate::new(old.clone(), settings, named);
            Parent { change: Change::of_everything(&estate, &new), estate }
        });
        let parent = |snapshot| {
            let estate = new.beside(snapshot, named);
            Parent { change: Change::between(&estate, &new), estate }
        };
        let (Parent { estate: old, change }, merged) =
            (parent(old), merged.into_iter().map(parent).collect());
        Sides { old, new, change, reconfigured, merged, within, is_source, passed_over: OnceLock::new() }
    }

    /// The files of the change that are not read, though someone could think so.
    pub fn passed_over(&self) -> &[PassedOver] {
        self.passed_over.get_or_init(|| passed_over(&self.old, &self.new, &self.change, &self.within))
    }

    pub fn snapshots(&self) -> Snapshots {
        Snapshots {
            old: self.old.snapshot.clone(),
            new: self.new.snapshot.clone(),
            merged: self.merged.iter().map(|parent| parent.estate.snapshot.clone()).collect(),
            within: self.within.clone(),
            is_source: self.is_source,
            is_proposal: false,
        }
    }

    /// The same comparison, with other bytes in some files of the new side.
    pub fn with_files<'a>(&self, files: impl IntoIterator<Item = (&'a str, &'a [u8])>) -> Sides {
        let mut snapshots = self.snapshots();
        files.into_iter().for_each(|(path, bytes)| snapshots.new.substitute(path, bytes));
        let former = self.reconfigured.as_ref().map(|parent| parent.estate.settings.clone());
        Sides::new(snapshots, self.new.settings.clone(), former)
    }

    /// Findings are not folded yet, so that each can still be fixed.
    pub fn inspect(&self, wants: Wants, progress: Progress) -> Outcome {
        let review = |old, change, wants| {
            Review { old, new: &self.new, change, within: &self.within, progress }.run(wants)
        };
        let mut outcome = review(&self.old, &self.change, wants);
        if let Some(Parent { estate, change }) = self.reconfigured.as_ref().filter(|_| wants.findings) {
            let whole = review(estate, change, Wants { changes: false, ..wants });
            (outcome.findings, outcome.coverage) = (whole.findings, whole.coverage);
            // Converting this change means converting everything.
            if wants.old_findings {
                (outcome.programs, outcome.copybooks) = (whole.programs, whole.copybooks);
            }
        }
        // What either parent of a merge has is not new.
        for Parent { estate, change } in &self.merged {
            if !outcome.findings.is_empty() && !wants.old_findings {
                let brought = review(estate, change, Wants { findings: true, ..Wants::default() }).findings;
                let brought: FxHashSet<u64> = brought.iter().map(|finding| finding.marks).collect();
                outcome.findings.retain(|finding| brought.contains(&finding.marks));
            }
        }
        if wants.findings {
            self.add_gaps(&mut outcome);
        }
        outcome
    }

    fn add_gaps(&self, outcome: &mut Outcome) {
        let gaps = self.passed_over().iter().filter(|file| file.is_gap);
        outcome.coverage.unchecked.extend(gaps.map(|file| file.place.clone()));
        let is_named = |path: &str| {
            self.within.is_empty()
                || self.within.iter().any(|named| is_within(named, path) || is_within(path, named))
        };
        let matters = |omission: &Omission| self.new.could_hide_code(omission) && is_named(&omission.path);
        outcome.coverage.unchecked.extend(omissions(&self.old.snapshot, &self.new.snapshot, matters));
        let is_script = |id| self.new.role(id) == Role::Script;
        let has_script = self.change.files.iter().filter_map(|pair| pair.new).any(is_script);
        if has_script || !outcome.programs.is_empty() || !outcome.copybooks.is_empty() {
            outcome.coverage.unchecked.extend(absent_homes(&self.new.settings));
        }
    }

    /// The outcome as it is shown.
    pub fn review(&self, wants: Wants, progress: Progress) -> Outcome {
        let outcome = self.inspect(wants, progress);
        Outcome { findings: fold(outcome.findings), ..outcome }
    }
}
