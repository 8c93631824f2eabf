//! Gathers the findings of both sides, and keeps those that the change brings.

use std::collections::BTreeSet;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::affected::{SummaryPair, neighbours};
use super::estate::{Estate, FileId, Role};
use super::inspection::{Inspected, Outcome, Review, Wants, summary_pairs};
use super::twins;
use crate::rules::{Across, Finding, Severity, Summary};

impl Review<'_> {
    pub(super) fn findings(
        &self,
        inspected: Vec<Inspected>,
        outcome: &Outcome,
        wants: Wants,
    ) -> Vec<Finding> {
        let (old, new, checker) = (self.old, self.new, &self.new.settings.checker);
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
