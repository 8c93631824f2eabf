//! Gathers the verdicts on both sides, and keeps those that concern the change.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::affected::{SummaryPair, neighbours};
use super::estate::{Estate, FileId, Role};
use super::inspection::{Outcome, Review, Wants, summary_pairs};
use super::novelty::settle;
use super::program::Inspected;
use super::twins;
use crate::diff::Pair;
use crate::rules::{Across, Finding, Project, Questions, Scope, Severity, Summary, Verdicts};

impl Review<'_> {
    pub(super) fn verdicts(&self, inspected: Vec<Inspected>, outcome: &Outcome, wants: Wants) -> Verdicts {
        let Pair { old: mut former, new: mut found } = self.across(&inspected, wants);
        for program in inspected {
            found.add(program.new.map(|side| side.verdicts).unwrap_or_default());
            former.add(program.old.map(|side| side.verdicts).unwrap_or_default());
        }
        for part in
            [self.single_files(outcome, wants), twins::verdicts(self, self.is_fresh(), &outcome.reconverted)]
        {
            found.add(part.new);
            former.add(part.old);
        }
        found.add(self.new.settings.checker.change(&outcome.records, self.new));

        found.findings = settle(found.findings);
        for finding in &mut found.findings {
            if finding
                .edits()
                .is_some_and(|edits| edits.paths().into_iter().any(|path| self.new.is_delivered_path(path)))
            {
                finding.withhold_fix("that file is delivered: copy it to the source first");
            }
        }
        // What is delivered in a copy path is not the shop's to improve.
        found.findings.retain(|finding| {
            finding.severity == Severity::Error || !self.new.is_delivered_path(&finding.place.path)
        });
        if self.is_fresh() {
            self.keep_within(&mut found, outcome);
        } else if !wants.old_findings {
            found.findings = self.brought(found.findings, former.findings);
        }
        found
    }

    /// The checks between programs.
    fn across(&self, inspected: &[Inspected], wants: Wants) -> Pair<Verdicts> {
        let (new, checker, pairs) = (self.new, &self.new.settings.checker, summary_pairs(inspected));
        let others = if self.is_whole() { BTreeSet::new() } else { neighbours(new, self.change, &pairs) };
        let others: Vec<Summary> = others
            .par_iter()
            .map(|&id| Summary { sql: Vec::new(), ..checker.summary(&new.analyse(new.file(id))) })
            .collect();
        let side = |pick: for<'a> fn(&SummaryPair<'a>) -> Option<&'a Summary>| {
            let mut programs: Vec<&Summary> = pairs.iter().filter_map(pick).chain(&others).collect();
            // The first includer decides a copybook, and the shop's own come first.
            programs
                .sort_by_cached_key(|program| (new.is_delivered_path(&program.path), program.path.clone()));
            programs
        };
        let before = if self.is_fresh() { Vec::new() } else { side(|pair| pair.old) };
        let former = (!self.is_fresh()).then_some(self.old as &dyn Project);
        let scripts: Vec<&str> = self.changed_scripts().map(|id| new.path(id)).collect();
        let mut found = checker.across(&Across {
            programs: &side(|pair| pair.new),
            before: &before,
            scripts: &scripts,
            project: new,
            former,
            scope: Scope { abridges: self.abridges(wants), ..Scope::default() },
            checker,
        });
        // The others were read only as witnesses.
        let witnesses: BTreeSet<&str> = others.iter().map(|other| &*other.path).collect();
        found.coverage.unchecked.retain(|place| !witnesses.contains(place.path.as_str()));
        if found.findings.is_empty() {
            return Pair { old: Verdicts::default(), new: found };
        }
        let scripts = scripts.iter().filter_map(|path| self.change.before(self.old, path));
        let scripts: Vec<&str> = scripts.map(|id| self.old.path(id)).collect();
        let old = checker.across(&Across {
            programs: &before,
            before: &[],
            scripts: &scripts,
            project: self.old,
            former: None,
            scope: Scope {
                is_witness: true,
                questions: Some(&Questions::of(&found.findings, None)),
                ..Scope::default()
            },
            checker,
        });
        Pair { old, new: found }
    }

    fn changed_scripts(&self) -> impl Iterator<Item = FileId> {
        // A delivered script that is only being imported works as it is.
        let changed = self
            .change
            .files
            .iter()
            .filter_map(|pair| pair.new.filter(|&id| pair.old.is_some() || !self.new.is_delivered(id)));
        changed.filter(|&id| self.new.role(id) == Role::Script && self.is_named(self.new.path(id)))
    }

    /// The checks of the changed copybooks and scripts, whoever uses them.
    fn single_files(&self, outcome: &Outcome, wants: Wants) -> Pair<Verdicts> {
        let (old, new, checker) = (self.old, self.new, &self.new.settings.checker);
        let check = |estate: &Estate, id: FileId| match estate.role(id) {
            Role::Script => checker.script(&estate.file(id)),
            _ => checker.file(&estate.file(id), estate.is_hand_kept(estate.path(id))),
        };
        let is_due = |path: &&String| self.is_fresh() || wants.old_findings || self.change.touches(path);
        let copybooks = outcome.copybooks.iter().filter(is_due).filter_map(|path| new.id(path));
        let files: Vec<FileId> = copybooks.chain(self.changed_scripts()).collect();
        let found: Vec<Verdicts> = files.par_iter().map(|&id| check(new, id)).collect();
        let faulty = files.iter().zip(&found).filter(|(_, verdicts)| !verdicts.findings.is_empty());
        let former = faulty.filter_map(|(&id, _)| self.change.before(old, new.path(id)));
        Pair { old: former.map(|id| check(old, id)).collect(), new: found.into_iter().collect() }
    }

    /// The findings that the old side lacks.
    fn brought(&self, found: Vec<Finding>, former: Vec<Finding>) -> Vec<Finding> {
        let mut former = settle(former);
        let candidates = self.only_new(&found, &former);
        let elsewhere = self.findings_of_other_includers(&candidates);
        if elsewhere.is_empty() {
            return candidates;
        }
        former.extend(elsewhere);
        self.only_new(&found, &settle(former))
    }

    /// A fault in an old copybook is not new just because another program now includes it.
    fn findings_of_other_includers(&self, found: &[Finding]) -> Vec<Finding> {
        let old = self.old;
        let was_checked = |&id: &FileId| match old.role(id) {
            Role::Source => !old.file(id).is_program(),
            Role::Bare | Role::Library(_) => old.reader(id) != id,
            _ => false,
        };
        let paths: BTreeSet<&str> = found.iter().map(|finding| &*finding.place.path).collect();
        let copybooks =
            paths.into_iter().filter_map(|path| self.change.before(old, path)).filter(was_checked);
        let readers: BTreeSet<FileId> = copybooks.map(|id| old.reader(id)).collect();
        readers
            .par_iter()
            .flat_map_iter(|&id| old.check(&old.analyse(old.file(id)), None, None, Scope::default()).findings)
            .collect()
    }

    /// Naming a copybook reads its includers, but their own verdicts were not asked for.
    fn keep_within(&self, found: &mut Verdicts, outcome: &Outcome) {
        let names_program = outcome.programs.iter().any(|path| self.is_named(path));
        let is_concerned = |path: &str| {
            self.is_named(path)
                || (names_program && outcome.copybooks.binary_search_by_key(&path, String::as_str).is_ok())
        };
        found.findings.retain(|finding| {
            std::iter::once(&finding.place).chain(&finding.related).any(|place| is_concerned(&place.path))
        });
        found.coverage.unchecked.retain(|place| is_concerned(&place.path));
    }
}
