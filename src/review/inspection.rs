//! Reads, checks and compares each program that a change affects.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::affected::{Affected, SummaryPair, includers, statement_users};
use super::change::{Change, FilePair};
use super::estate::{Estate, FileId, Role};
use super::settings::is_within;
use super::sides::Progress;
use crate::cobol::{File, ProblemKind};
use crate::convert::Analysis;
use crate::diff::{Comparison, Counterparts, Pair, RecordChanges, Status};
use crate::rules::{Coverage, Finding, Questions, Reported, Scope, Summary, Verdicts};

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

/// What is kept of one side of a program.
pub struct Side {
    pub summary: Summary,
    pub verdicts: Verdicts,
}

pub struct Inspected {
    pub root: FilePair,
    pub old: Option<Side>,
    pub new: Option<Side>,
    unread: Vec<String>,
    /// The copybooks in which it has a FILE STATUS.
    status_holders: Vec<String>,
}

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
            abridges: wants.headings && self.is_whole(),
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

    /// If the program `is_alone`, its sides are read and checked at the same time.
    fn inspect_one(&self, root: FilePair, is_alone: bool, job: &Job) -> Inspected {
        if let Pair { old: None, new: Some(id) } = root
            && self.new.is_delivered(id)
        {
            return self.inspect_beside_delivered(id, job);
        }
        let analyse_old = || root.old.map(|id| self.old.analyse(self.old.file(id)));
        let analyse = if job.is_first_pass { Estate::analyse_alone } else { Estate::analyse };
        let analyse_new = || root.new.map(|id| analyse(self.new, self.new.file(id)));
        let (old, new) =
            if is_alone { rayon::join(analyse_old, analyse_new) } else { (analyse_old(), analyse_new()) };
        // Even `check` compares, to see fields that were tripled by hand.
        let compares = job.wants.changes || (!job.is_fresh && old.is_some());
        let links = if compares { job.comparison.add(old.as_ref(), new.as_ref()) } else { None };
        let unread = new.iter().flat_map(|analysis| unread(analysis, self.change)).collect();
        let status_holders = new.iter().filter(|_| job.is_first_pass).flat_map(status_holders).collect();
        let new_side =
            || new.as_ref().map(|analysis| self.new_side(analysis, old.as_ref(), links.as_ref(), job));
        let old_side = |questions: Option<&Questions>| {
            old.as_ref().map(|analysis| self.old_side(analysis, questions, job))
        };
        let (new, old) = if is_alone && job.wants.findings {
            rayon::join(new_side, || old_side(None))
        } else {
            let side = new_side();
            let found = side.as_ref().map_or(&[][..], |side| &side.verdicts.findings);
            let questions = old.as_ref().map(|_| Questions::of(found, new.as_ref().map(|new| &new.program)));
            (side, old_side(questions.as_ref()))
        };
        Inspected { root, old, new, unread, status_holders }
    }

    /// A delivered program with no old side. It works as it was delivered, so only what the shop's files
    /// do to it counts.
    fn inspect_beside_delivered(&self, id: FileId, job: &Job) -> Inspected {
        let file = self.new.file(id);
        let (delivered, customised) = (self.new.analyse_as_delivered(file.clone()), self.new.analyse(file));
        if job.wants.changes {
            job.comparison.add(Some(&delivered), Some(&customised));
        }
        let mut side = self.new_side(&customised, Some(&delivered), None, job);
        if !side.verdicts.findings.is_empty() {
            for known in self.check(self.new, &delivered, None, None, Scope::default()).findings {
                let findings = &mut side.verdicts.findings;
                if let Some(same) = findings.iter().position(|finding| finding.identity == known.identity) {
                    findings.remove(same);
                }
            }
        }
        let unread = unread(&customised, self.change).collect();
        Inspected { root: Pair::added(id), old: None, new: Some(side), unread, status_holders: Vec::new() }
    }

    fn new_side(
        &self,
        analysis: &Analysis,
        before: Option<&Analysis>,
        links: Option<&Counterparts>,
        job: &Job,
    ) -> Side {
        let former = (!job.is_fresh).then_some(self.old);
        let verdicts = if job.wants.findings {
            self.check(
                self.new,
                analysis,
                before,
                former,
                Scope { reported: job.reported.new, links, abridges: job.abridges, ..Scope::default() },
            )
        } else {
            Verdicts::default()
        };
        Side { summary: summary(self.new, analysis), verdicts }
    }

    fn old_side(&self, analysis: &Analysis, questions: Option<&Questions>, job: &Job) -> Side {
        let scope = Scope { is_witness: true, questions, reported: job.reported.old, ..Scope::default() };
        let is_needed = !questions.is_some_and(Questions::is_empty);
        let verdicts =
            if is_needed { self.check(self.old, analysis, None, None, scope) } else { Verdicts::default() };
        Side { summary: summary(self.old, analysis), verdicts }
    }

    fn check(
        &self,
        estate: &Estate,
        analysis: &Analysis,
        before: Option<&Analysis>,
        former: Option<&Estate>,
        scope: Scope,
    ) -> Verdicts {
        let (mut verdicts, root) = (estate.check(analysis, before, former, scope), analysis.program.root());
        if self.change.touches(&root.path) {
            verdicts.add(estate.settings.checker.file(root, estate.is_hand_kept(&root.path)));
        }
        verdicts
    }
}

/// What is the same for each program of one run.
struct Job<'a, 'b> {
    wants: Wants,
    comparison: &'a Comparison<'b>,
    is_fresh: bool,
    /// Each program is read as if no other used its copybooks.
    is_first_pass: bool,
    abridges: bool,
    reported: Pair<Option<&'a Reported>>,
}

fn added(ids: &[FileId]) -> Vec<FilePair> {
    ids.iter().copied().map(Pair::added).collect()
}

fn status_holders(analysis: &Analysis) -> impl Iterator<Item = String> {
    let program = &analysis.program;
    let parts = program.own_file_statuses().map(|status| program.part(status));
    parts.filter(|&part| part > 0).map(|part| program.code.file(part).path.clone())
}

fn summary(estate: &Estate, analysis: &Analysis) -> Summary {
    let mut summary = estate.settings.checker.summary(analysis);
    // What delivered programs need of delivered copybooks is not the shop's to settle.
    if estate.is_delivered_path(&summary.path) {
        for copybook in &mut summary.copybooks {
            copybook.is_certain &= !estate.is_delivered_path(&copybook.path);
        }
    }
    summary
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

fn unread(analysis: &Analysis, change: &Change) -> impl Iterator<Item = String> {
    let program = &analysis.program;
    let faults =
        program.problems.iter().filter(|problem| !matches!(problem.kind, ProblemKind::MissingCopybook(_)));
    faults
        .filter(|problem| change.touches(&program.code.file(problem.span.part).path))
        .map(|problem| program.describe(problem))
}

pub fn summary_pairs(inspected: &[Inspected]) -> Vec<SummaryPair<'_>> {
    inspected
        .iter()
        .map(|program| {
            Pair { old: &program.old, new: &program.new }.map(|side| side.as_ref().map(|side| &side.summary))
        })
        .collect()
}
