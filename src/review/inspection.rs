//! Runs the checks and the field diff over what a change affects, and keeps only the findings that it brings.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::affected::{Affected, SummaryPair, neighbours, reconsidered_copybooks};
use super::change::{Change, FilePair};
use super::estate::{Estate, FileId, Role};
use super::settings::is_within;
use super::twins;
use crate::cobol::{File, ProblemKind};
use crate::convert::Analysis;
use crate::diff::{Comparison, RecordChanges, Status};
use crate::rules::{Across, Finding, Severity, Summary};

#[derive(Clone, Copy, Default)]
pub struct Wants {
    pub findings: bool,
    /// Also the findings that the old side has.
    pub old_findings: bool,
    pub changes: bool,
    /// Every field of each changed record.
    pub byte_maps: bool,
}

#[derive(Default)]
pub struct Outcome {
    pub programs: Vec<String>,
    pub copybooks: Vec<String>,
    pub findings: Vec<Finding>,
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
    /// Told how many of how many programs are done.
    pub progress: &'a (dyn Fn(usize, usize) + Sync),
}

type FileFilter = fn(&File) -> bool;

/// What is kept of one side of a program.
struct Side {
    summary: Summary,
    findings: Vec<Finding>,
}

struct Inspected {
    root: FilePair,
    old: Option<Side>,
    new: Option<Side>,
    unread: Vec<String>,
}

impl Review<'_> {
    /// There is nothing to compare with, so everything is new.
    fn is_fresh(&self) -> bool {
        self.change.files.iter().all(|pair| pair.0.is_none())
            && self.old.with_role(Role::Source).next().is_none()
    }

    pub fn is_named(&self, path: &str) -> bool {
        self.within.is_empty() || self.within.iter().any(|named| is_within(named, path))
    }

    fn is_whole(&self) -> bool {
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
        let comparison = Comparison::new(&status, wants.byte_maps);
        let inspect = |roots: &[FilePair], is_wanted| self.inspect(roots, is_wanted, wants, &comparison);
        let (mut inspected, touches_scripts) = if self.is_whole() {
            (self.inspect_everything(inspect), true)
        } else {
            let affected = Affected::within(self.within, self.change, self.old, self.new);
            (inspect(&affected.roots, |_| true), affected.touches_scripts)
        };
        let mut outcome = self.list_files(&inspected);
        outcome.unread = inspected.iter_mut().flat_map(|program| program.unread.drain(..)).collect();
        outcome.records = comparison.finish();
        outcome.records.retain(|record| {
            self.is_named(&record.file) || record.programs().iter().any(|path| self.is_named(path))
        });
        if wants.findings {
            outcome.findings = self.findings(inspected, &outcome, touches_scripts, wants);
        }
        outcome
    }

    /// No COPY graph is needed: the copybooks that no program used are those to be read alone.
    fn inspect_everything(
        &self,
        inspect: impl Fn(&[FilePair], FileFilter) -> Vec<Inspected>,
    ) -> Vec<Inspected> {
        let mut roots: Vec<FilePair> = self.new.with_role(Role::Source).map(|id| (None, Some(id))).collect();
        let mut inspected = inspect(&roots, File::is_program);
        let summaries = || inspected.iter().filter_map(|program| Some(&program.new.as_ref()?.summary));
        let copybooks =
            summaries().flat_map(|summary| &summary.copybooks).map(|(file, _)| file.path.as_str());
        let done: FxHashSet<&str> = summaries().map(|summary| &*summary.path).chain(copybooks).collect();
        roots.retain(|root| root.1.is_some_and(|id| !done.contains(self.new.path(id))));
        inspected.extend(inspect(&roots, |_| true));
        inspected
    }

    fn inspect(
        &self,
        roots: &[FilePair],
        is_wanted: FileFilter,
        wants: Wants,
        comparison: &Comparison,
    ) -> Vec<Inspected> {
        let (done, is_fresh) = (AtomicUsize::new(0), self.is_fresh());
        let inspect = |&root: &FilePair| {
            (self.progress)(done.fetch_add(1, Ordering::Relaxed) + 1, roots.len());
            let file = root.1.map(|id| self.new.file(id));
            file.as_deref().is_none_or(is_wanted).then_some(())?;
            let analyse_old = || root.0.map(|id| self.old.analyse(self.old.file(id)));
            let analyse_new = || file.clone().map(|file| self.new.analyse(file));
            let (old, new) = if roots.len() == 1 {
                rayon::join(analyse_old, analyse_new)
            } else {
                (analyse_old(), analyse_new())
            };
            // Even `check` compares, to see fields that were tripled by hand.
            if wants.changes || (!is_fresh && old.is_some()) {
                comparison.add(old.as_ref(), new.as_ref());
            }
            let unread = new.iter().flat_map(|analysis| unread(analysis, self.change)).collect();
            let new = new.map(|analysis| self.side(self.new, &analysis, old.as_ref(), wants.findings));
            // The old side's findings matter only where the new side has some.
            let is_needed = new.as_ref().is_some_and(|side| !side.findings.is_empty());
            Some(Inspected {
                root,
                old: old.map(|analysis| self.side(self.old, &analysis, None, is_needed)),
                new,
                unread,
            })
        };
        roots.par_iter().with_max_len(1).filter_map(inspect).collect()
    }

    fn side(&self, estate: &Estate, analysis: &Analysis, before: Option<&Analysis>, checks: bool) -> Side {
        let (checker, root) = (&estate.settings.checker, analysis.program.root());
        let mut findings = if checks { checker.program(analysis, before) } else { Vec::new() };
        if checks && self.change.touches(&root.path) {
            findings.extend(checker.file(root, estate.is_hand_kept(&root.path)));
        }
        Side { summary: checker.summary(analysis), findings }
    }

    fn list_files(&self, inspected: &[Inspected]) -> Outcome {
        let (old, new) = (self.old, self.new);
        let (mut programs, mut copybooks) = (BTreeSet::new(), BTreeSet::new());
        for summary in inspected.iter().filter_map(|program| Some(&program.new.as_ref()?.summary)) {
            if summary.is_program { &mut programs } else { &mut copybooks }.insert(&*summary.path);
            copybooks.extend(summary.copybooks.iter().map(|(file, _)| file.path.as_str()));
        }
        let own = |path: &str| new.id(path).filter(|&id| new.is_own(id));
        let reconsidered =
            if self.is_whole() { BTreeSet::new() } else { reconsidered_copybooks(&summary_pairs(inspected)) };
        let is_cobol = |estate: &Estate, id: FileId| {
            estate.role(id) == Role::Source
                || (estate.is_own(id)
                    && (copybooks.contains(estate.path(id)) || reconsidered.contains(estate.path(id))))
        };
        let changed = self
            .change
            .files
            .iter()
            .map(|pair| (pair.0.filter(|&id| is_cobol(old, id)), pair.1.filter(|&id| is_cobol(new, id))));
        let changed = changed.filter(|pair| {
            pair.1
                .map(|id| new.path(id))
                .or(pair.0.map(|id| old.path(id)))
                .is_some_and(|path| self.is_named(path))
        });
        let others = reconsidered
            .iter()
            .filter_map(|path| own(path))
            .map(|id| (self.change.before(old, new.path(id)), Some(id)));
        let mut reconverted: Vec<FilePair> = changed
            .chain(others)
            .chain(inspected.iter().map(|program| program.root))
            .filter(|pair| *pair != (None, None))
            .collect();
        reconverted
            .sort_by_key(|&(before, after)| after.map(|id| new.path(id)).or(before.map(|id| old.path(id))));
        reconverted.dedup();
        let listed = |paths: &BTreeSet<&str>| {
            paths.iter().filter(|path| own(path).is_some()).map(|&path| path.to_owned()).collect()
        };
        Outcome {
            programs: listed(&programs),
            copybooks: listed(&copybooks),
            reconverted,
            ..Outcome::default()
        }
    }

    fn findings(
        &self,
        mut inspected: Vec<Inspected>,
        outcome: &Outcome,
        touches_scripts: bool,
        wants: Wants,
    ) -> Vec<Finding> {
        let (old, new, checker) = (self.old, self.new, &self.new.settings.checker);
        if !touches_scripts && !wants.old_findings {
            inspected.iter_mut().for_each(forget_unchanged_sql);
        }
        let (mut found, mut former) = self.across(&inspected);
        for program in inspected {
            found.extend(program.new.into_iter().flat_map(|side| side.findings));
            former.extend(program.old.into_iter().flat_map(|side| side.findings));
        }
        let check_file = |estate: &Estate, id: FileId| {
            checker.file(&estate.file(id), estate.is_hand_kept(estate.path(id)))
        };
        let is_due = |path: &&String| self.is_fresh() || wants.old_findings || self.change.touches(path);
        let copybooks = outcome.copybooks.iter().filter(is_due).filter_map(|path| new.id(path));
        let scripts = self.change.files.iter().filter_map(|pair| pair.1).filter(|&id| {
            new.role(id) == Role::Script && self.is_named(new.path(id)) && new.file(id).is_unreadable
        });
        let files: Vec<FileId> = copybooks.chain(scripts).collect();
        found.par_extend(files.par_iter().flat_map_iter(|&id| check_file(new, id)));
        former.extend(
            files
                .iter()
                .filter_map(|&id| self.change.before(old, new.path(id)))
                .flat_map(|id| check_file(old, id)),
        );
        found.extend(checker.change(&outcome.records, new));
        let twins = twins::findings(self, self.is_fresh(), &outcome.reconverted);
        found.extend(twins.0);
        former.extend(twins.1);

        let mut found = Finding::settle(found);
        // What is delivered in a copy path is not the shop's to improve.
        let is_delivered =
            |path: &str| new.id(path).is_some_and(|id| matches!(new.role(id), Role::Library(_)));
        found.retain(|finding| finding.severity == Severity::Error || !is_delivered(&finding.place.path));
        if self.is_fresh() {
            self.keep_within(&mut found, outcome);
        } else if !wants.old_findings {
            self.drop_known(&mut found, former);
            let elsewhere = self.findings_of_other_includers(&found);
            self.drop_known(&mut found, elsewhere);
        }
        found
    }

    /// The findings between programs, on the new side and on the old.
    fn across(&self, inspected: &[Inspected]) -> (Vec<Finding>, Vec<Finding>) {
        let (new, checker, pairs) = (self.new, &self.new.settings.checker, summary_pairs(inspected));
        let others = if self.is_whole() { BTreeSet::new() } else { neighbours(new, self.change, &pairs) };
        let others: Vec<Summary> = others
            .par_iter()
            .map(|&id| Summary { sql: Vec::new(), ..checker.summary(&new.analyse(new.file(id))) })
            .collect();
        let side = |pick: for<'a> fn(&SummaryPair<'a>) -> Option<&'a Summary>| {
            let mut programs: Vec<&Summary> = pairs.iter().filter_map(pick).chain(&others).collect();
            programs.sort_by(|left, right| left.path.cmp(&right.path));
            programs
        };
        let before = if self.is_fresh() { Vec::new() } else { side(|pair| pair.0) };
        let found = checker.across(&Across {
            programs: &side(|pair| pair.1),
            before: &before,
            project: new,
            checker,
        });
        let former = if found.is_empty() {
            Vec::new()
        } else {
            checker.across(&Across { programs: &before, before: &[], project: self.old, checker })
        };
        (found, former)
    }

    fn drop_known(&self, found: &mut Vec<Finding>, former: Vec<Finding>) {
        let known: FxHashSet<u64> = Finding::settle(former)
            .iter()
            .map(|finding| finding.identity_in(self.change.new_path(&finding.place.path)))
            .collect();
        found.retain(|finding| !known.contains(&finding.identity_in(&finding.place.path)));
    }

    /// A fault in an old copybook is not new just because another program now includes it.
    fn findings_of_other_includers(&self, found: &[Finding]) -> Vec<Finding> {
        let (old, checker) = (self.old, &self.new.settings.checker);
        let is_copybook = |&id: &FileId| {
            (old.is_own(id) || matches!(old.role(id), Role::Library(_))) && !old.file(id).is_program()
        };
        let paths: BTreeSet<&str> = found.iter().map(|finding| finding.place.path.as_str()).collect();
        let copybooks =
            paths.into_iter().filter_map(|path| self.change.before(old, path)).filter(is_copybook);
        let readers: BTreeSet<FileId> = copybooks.map(|id| old.reader(id)).collect();
        readers.par_iter().flat_map_iter(|&id| checker.program(&old.analyse(old.file(id)), None)).collect()
    }

    /// Naming a copybook reads its includers, but their own findings were not asked for.
    fn keep_within(&self, found: &mut Vec<Finding>, outcome: &Outcome) {
        let is_named = |path: &str| self.is_named(path);
        let names_program = outcome.programs.iter().any(|path| is_named(path));
        let is_concerned = |path: &String| {
            is_named(path) || (names_program && outcome.copybooks.binary_search(path).is_ok())
        };
        found.retain(|finding| {
            std::iter::once(&finding.place).chain(&finding.related).any(|place| is_concerned(&place.path))
        });
    }
}

fn unread(analysis: &Analysis, change: &Change) -> impl Iterator<Item = String> {
    let program = &analysis.program;
    let faults =
        program.problems.iter().filter(|problem| !matches!(problem.kind, ProblemKind::MissingCopybook(_)));
    faults
        .filter(|problem| change.touches(&program.code.file(problem.span.part).path))
        .map(|problem| program.describe(problem))
}

fn summary_pairs(inspected: &[Inspected]) -> Vec<SummaryPair<'_>> {
    inspected
        .iter()
        .map(|program| {
            (program.old.as_ref().map(|side| &side.summary), program.new.as_ref().map(|side| &side.summary))
        })
        .collect()
}

/// While no script changes, a call that is as it was cannot bring a finding, and no script need be read for it.
fn forget_unchanged_sql(program: &mut Inspected) {
    if let (Some(Side { summary: old, .. }), Some(Side { summary: new, .. })) =
        (&mut program.old, &mut program.new)
    {
        let former: FxHashSet<_> = old.sql.iter().map(|call| &call.facts).collect();
        new.sql.retain(|call| !former.contains(&call.facts));
        old.sql.retain(|call| new.sql.iter().any(|other| other.facts.names == call.facts.names));
    }
}
