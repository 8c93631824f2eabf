//! Goes through the programs that a change affects.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::affected::{Affected, SummaryPair, includers, statement_users};
use super::change::{Change, FilePair};
use super::estate::{Estate, FileId, Role};
use super::program::{Inspected, Job, Side};
use super::settings::is_within;
use super::sides::Progress;
use crate::cobol::File;
use crate::diff::{Comparison, Pair, RecordChanges, Status};
use crate::rules::{Coverage, Finding, Reported, Summary, Verdicts};

#[derive(Clone, Copy, Default)]
pub struct Wants {
    pub findings: bool,
    /// Also the findings that the old side has.
    pub old_findings: bool,
    pub changes: bool,
    /// Every field of each changed record.
    pub byte_maps: bool,
    /// Of a whole estate's warnings, most need only their headings.
    pub headings: bool,
}

#[derive(Default)]
pub struct Outcome {
    /// The shop's own.
    pub programs: Vec<String>,
    /// The affected programs that lie on a copy path.
    pub delivered: Vec<String>,
    /// A copybook that no program uses may be used by one that is out of sight.
    pub may_lack_programs: bool,
    pub copybooks: Vec<String>,
    pub findings: Vec<Finding>,
    pub coverage: Coverage,
    pub records: Vec<RecordChanges>,
    /// The source files whose converted text may differ from before.
    pub reconverted: Vec<FilePair>,
    /// What could not be read in the changed files, as "path:line: message".
    pub unread: BTreeSet<String>,
}

pub struct Review<'a> {
    pub old: &'a Estate,
    pub new: &'a Estate,
    pub change: &'a Change,
    /// Report only what concerns these files or folders, if there are any.
    pub within: &'a [String],
    pub progress: Progress<'a>,
}

const FIRST_BATCH: usize = 8;
const BATCH: usize = 96;

type FileFilter = fn(&File) -> bool;

impl Review<'_> {
    /// There is nothing to compare with, so everything is new.
    pub(super) fn is_fresh(&self) -> bool {
        self.change.files.iter().all(|pair| pair.old.is_none())
            && self.old.with_role(Role::Source).next().is_none()
    }

    pub(super) fn is_named(&self, path: &str) -> bool {
        self.within.is_empty() || self.within.iter().any(|named| is_within(named, path))
    }

    pub(super) fn is_whole(&self) -> bool {
        self.is_fresh() && self.within.is_empty()
    }

    pub(super) fn abridges(&self, wants: Wants) -> bool {
        wants.headings && self.is_whole()
    }

    pub fn run(&self, wants: Wants) -> Outcome {
        let status = |path: &str| match self.change.touches(path) {
            false => Status::Unchanged,
            true if self.change.before(self.old, path).is_some()
                && self.new.id(self.change.new_path(path)).is_some() =>
            {
                Status::Edited
            }
            true => Status::AddedOrDeleted,
        };
        let comparison = Comparison::new(&status, wants.byte_maps).following(self.change.renames());
        let job = Job {
            wants,
            comparison: &comparison,
            is_fresh: self.is_fresh(),
            is_first_pass: false,
            abridges: self.abridges(wants),
            reported: Pair::default(),
        };
        let mut inspected = if self.is_whole() {
            self.inspect_everything(&job)
        } else {
            let affected = Affected::within(self.within, self.change, self.old, self.new);
            self.inspect(&affected.roots, |_| true, &job)
        };
        let mut outcome = self.list_files(&inspected);
        outcome.unread = inspected.iter_mut().flat_map(|program| program.unread.drain(..)).collect();
        outcome.may_lack_programs = wants.changes && self.may_lack_programs(&inspected);
        outcome.records = comparison.finish();
        outcome.records.retain(|record| {
            self.is_named(&record.file) || record.programs().iter().any(|path| self.is_named(path))
        });
        if wants.findings {
            Verdicts { findings: outcome.findings, coverage: outcome.coverage } =
                self.verdicts(inspected, &outcome, wants);
        }
        outcome
    }

    /// Without homes, no COPY graph is needed: the copybooks that no program used are those to be read alone.
    fn inspect_everything(&self, job: &Job) -> Vec<Inspected> {
        let new = self.new;
        let mut sources: Vec<FileId> =
            new.with_role(Role::Source).filter(|&id| !new.is_replaced(id)).collect();
        let mut inspected = self.inspect_programs(&sources, job);
        let programs: FxHashSet<&str> = new_summaries(&inspected).map(|summary| &*summary.path).collect();
        sources.retain(|&id| !programs.contains(new.path(id)));
        inspected.extend(self.inspect(&added(&self.delivered_users(&sources)), |_| true, job));
        let copybooks = new_summaries(&inspected).flat_map(|summary| &summary.copybooks);
        let used: FxHashSet<&str> = copybooks.map(|copybook| &*copybook.path).collect();
        sources.retain(|&id| !used.contains(new.path(id)));
        inspected.extend(self.inspect(&added(&sources), |_| true, job));
        inspected
    }

    /// A FILE STATUS in a copybook is kept for all its includers. Few copybooks hold one, so reading
    /// their includers again costs less than learning of it before the first program is read.
    fn inspect_programs(&self, sources: &[FileId], job: &Job) -> Vec<Inspected> {
        // What the comparison has seen cannot be taken back.
        let first = Job { is_first_pass: !job.wants.changes, ..*job };
        let mut inspected = self.inspect(&added(sources), File::is_program, &first);
        let holders: FxHashSet<String> =
            inspected.iter_mut().flat_map(|program| program.status_holders.drain(..)).collect();
        if first.is_first_pass && holders.is_empty() {
            self.new.rule_out_shared_statuses();
        }
        let copies_holder = |program: &mut Inspected| {
            let mut copybooks = program.new.iter().flat_map(|side| &side.summary.copybooks);
            !holders.is_empty() && copybooks.any(|copybook| holders.contains(&*copybook.path))
        };
        let again: Vec<FilePair> =
            inspected.extract_if(.., copies_holder).map(|program| program.root).collect();
        inspected.extend(self.inspect(&again, |_| true, job));
        inspected.sort_by_key(|program| program.root.new);
        inspected
    }

    /// The delivered programs that use one of the shop's `copybooks`, or of its scripts.
    fn delivered_users(&self, copybooks: &[FileId]) -> Vec<FileId> {
        let new = self.new;
        if new.settings.copy_paths.is_empty() {
            return Vec::new();
        }
        let members: Vec<FileId> = copybooks.iter().copied().chain(new.with_role(Role::Bare)).collect();
        let scripts: Vec<FileId> = new.with_role(Role::Script).filter(|&id| !new.is_delivered(id)).collect();
        let mut users: BTreeSet<FileId> = includers(new, &members).into_iter().collect();
        users.extend(statement_users(new, [(new, &scripts[..])]));
        users.into_iter().filter(|&id| new.is_delivered(id)).collect()
    }

    fn inspect(&self, roots: &[FilePair], is_wanted: FileFilter, job: &Job) -> Vec<Inspected> {
        let done = AtomicUsize::new(0);
        // In batches, so that a copybook's findings are not made and held once for each includer. Their sizes
        // do not depend on the number of threads, and so neither does the output.
        let (mut inspected, mut reported, mut rest) = (Vec::new(), Pair::<Reported>::default(), roots);
        while !rest.is_empty() {
            let batch;
            (batch, rest) = rest.split_at(inspected.len().clamp(FIRST_BATCH, BATCH).min(rest.len()));
            let job = Job { reported: Pair { old: Some(&reported.old), new: Some(&reported.new) }, ..*job };
            let inspect = |&root: &FilePair| {
                (self.progress)(done.fetch_add(1, Ordering::Relaxed) + 1, roots.len());
                let file = root.new.map(|id| self.new.file(id));
                file.as_deref().is_none_or(is_wanted).then(|| self.inspect_one(root, roots.len() == 1, &job))
            };
            for mut program in batch.par_iter().with_max_len(1).filter_map(inspect).collect::<Vec<_>>() {
                drop_repeats(&mut program.old, &mut reported.old);
                drop_repeats(&mut program.new, &mut reported.new);
                inspected.push(program);
            }
        }
        inspected
    }
}

fn added(ids: &[FileId]) -> Vec<FilePair> {
    ids.iter().copied().map(Pair::added).collect()
}

fn drop_repeats(side: &mut Option<Side>, reported: &mut Reported) {
    if let Some(Side { verdicts: Verdicts { findings, .. }, .. }) = side {
        findings.retain(|finding| reported.add(finding));
        findings.shrink_to_fit();
    }
}

pub fn new_summaries(inspected: &[Inspected]) -> impl Iterator<Item = &Summary> {
    inspected.iter().filter_map(|program| Some(&program.new.as_ref()?.summary))
}

pub fn summary_pairs(inspected: &[Inspected]) -> Vec<SummaryPair<'_>> {
    inspected
        .iter()
        .map(|program| {
            Pair { old: &program.old, new: &program.new }.map(|side| side.as_ref().map(|side| &side.summary))
        })
        .collect()
}
