//! Reads, checks and compares the two sides of one program.

use super::change::{Change, FilePair};
use super::estate::{Estate, FileId};
use super::inspection::{Review, Wants};
use super::novelty::drop_unchanged;
use crate::cobol::ProblemKind;
use crate::convert::Analysis;
use crate::diff::{Comparison, Counterparts, Pair};
use crate::rules::{Questions, Reported, Scope, Summary, Verdicts};

/// What is the same for each program of one run.
pub struct Job<'a, 'b> {
    pub wants: Wants,
    pub comparison: &'a Comparison<'b>,
    pub is_fresh: bool,
    /// Each program is read as if no other used its copybooks.
    pub is_first_pass: bool,
    /// Most warnings need only their headings.
    pub abridges: bool,
    pub reported: Pair<Option<&'a Reported>>,
}

/// What is kept of one side of a program.
pub struct Side {
    pub summary: Summary,
    pub verdicts: Verdicts,
}

pub struct Inspected {
    pub root: FilePair,
    pub old: Option<Side>,
    pub new: Option<Side>,
    pub unread: Vec<String>,
    /// The copybooks in which it has a FILE STATUS.
    pub status_holders: Vec<String>,
}

impl Review<'_> {
    /// If the program `is_alone`, its sides are read and checked at the same time.
    pub(super) fn inspect_one(&self, root: FilePair, is_alone: bool, job: &Job) -> Inspected {
        if let Pair { old: None, new: Some(id) } = root
            && self.new.is_delivered(id)
        {
            return self.inspect_beside_delivered(id, job);
        }
        let analyse_old = || root.old.map(|id| self.old.analyse(self.old.file(id)));
        let analyse = if job.is_first_pass { Estate::analyse_alone } else { Estate::analyse };
        let analyse_new = || root.new.map(|id| analyse(self.new, self.new.file(id)));
        let (mut old, new) =
            if is_alone { rayon::join(analyse_old, analyse_new) } else { (analyse_old(), analyse_new()) };
        if let (Some(old), Some(new)) = (&mut old, &new) {
            old.program.share_statements(&new.program);
        }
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
        let (mut new, mut old) = if is_alone && job.wants.findings {
            rayon::join(new_side, || old_side(None))
        } else {
            let side = new_side();
            let found = side.as_ref().map_or(&[][..], |side| &side.verdicts.findings);
            let questions = old.as_ref().map(|_| Questions::of(found, new.as_ref().map(|new| &new.program)));
            (side, old_side(questions.as_ref()))
        };
        if let (Some(old), Some(new), false) = (&mut old, &mut new, job.wants.old_findings) {
            drop_unchanged(
                &new.summary.path,
                Pair { old: &mut old.verdicts.findings, new: &mut new.verdicts.findings },
            );
        }
        Inspected { root, old, new, unread, status_holders }
    }

    /// A delivered program with no old side. It works as it was delivered, so only what the shop's files
    /// do to it counts.
    fn inspect_beside_delivered(&self, id: FileId, job: &Job) -> Inspected {
        let file = self.new.file(id);
        let (delivered, customised) = (self.new.analyse_as_delivered(file.clone()), self.new.analyse(file));
        let links =
            if job.wants.changes { job.comparison.add(Some(&delivered), Some(&customised)) } else { None };
        let mut side = self.new_side(&customised, Some(&delivered), links.as_ref(), job);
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

fn status_holders(analysis: &Analysis) -> impl Iterator<Item = String> {
    let program = &analysis.program;
    let parts = program.own_file_statuses().map(|status| program.part(status));
    parts.filter(|&part| part > 0).map(|part| program.code.file(part).path.to_string())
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

fn unread(analysis: &Analysis, change: &Change) -> impl Iterator<Item = String> {
    let program = &analysis.program;
    let faults =
        program.problems.iter().filter(|problem| !matches!(problem.kind, ProblemKind::MissingCopybook(_)));
    faults
        .filter(|problem| change.touches(&program.code.file(problem.span.part).path))
        .map(|problem| program.describe(problem))
}
