//! Tries directives in memory. A trial checks only the programs that copy an edited file, and those that
//! call them or are called by them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::marks::{Mark, Marks};
use super::variant::Variant;
use crate::convert::Directive;
use crate::diff::Pair;
use crate::review::affected::neighbours;
use crate::review::estate::FileId;
use crate::review::repair::Request;
use crate::review::sides::Sides;
use crate::rules::{self, Across, Checker, Edits, Finding, Fix, Scope, Summary};

/// Tells a finding from others while directives change its numbers. They move no line.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    rule: &'static str,
    path: String,
    line: usize,
    column: usize,
    names: String,
}

impl Key {
    fn of(finding: &Finding) -> Key {
        let (place, names) =
            (&finding.place, finding.identity.subject.replace(|letter: char| letter.is_ascii_digit(), ""));
        Key {
            rule: finding.rule.name,
            path: place.path.to_string(),
            line: place.line,
            column: place.column,
            names,
        }
    }
}

pub struct Workbench<'a> {
    sides: &'a Sides,
    request: &'a Request<'a>,
    /// Every rule, whichever were asked for: a directive must not break what another rule guards.
    checker: Checker,
    variant: Variant<'a>,
    /// Each program that has been looked at, as it is without the new directives.
    originals: BTreeMap<FileId, Summary>,
    /// Their findings, which may stay unless they are selected.
    known: FxHashSet<Key>,
    selected: FxHashSet<Key>,
    /// For each file and line, the program that last asked for a directive there.
    witnesses: FxHashMap<(FileId, usize), FileId>,
}

/// A finding that must go, and the program that has it.
type Due = (Option<FileId>, Finding);

impl<'a> Workbench<'a> {
    pub fn new(sides: &'a Sides, request: &'a Request) -> Workbench<'a> {
        let (estate, own) = (&sides.new, &sides.new.settings.checker);
        let rules = rules::all().map(|rule| (rule, rule.severity)).collect();
        Workbench {
            sides,
            request,
            checker: Checker { rules, external_copybooks: Default::default(), ..*own },
            variant: Variant::plain(estate),
            originals: BTreeMap::new(),
            known: FxHashSet::default(),
            selected: FxHashSet::default(),
            witnesses: FxHashMap::default(),
        }
    }

    /// Why the finding's own remedy cannot be written.
    pub fn obstacle(&self, finding: &Finding) -> Option<String> {
        let Some(Fix::Directives(edits)) = &finding.fix else {
            return Some("no directive mends that".into());
        };
        let estate = &self.sides.new;
        Mark::all_in(edits).into_iter().find_map(|(path, mark)| {
            let Some(id) = estate.id(path).filter(|&id| estate.is_own(id)) else {
                return Some(format!(
                    "{} would go in {path}, which is not among your own sources",
                    mark.directive.word()
                ));
            };
            if let Some(cause) = self.request.protected.get(path) {
                return Some(format!("{} would go in {path}, but {cause}", mark.directive.word()));
            }
            let file = estate.file(id);
            let (line, present) =
                Directive::in_file(&file).find(|(line, _)| [mark.first, mark.last].contains(line))?;
            Some(format!(
                "line {} of {path} has {} already, and columns 1-6 hold only one directive",
                line + 1,
                present.word()
            ))
        })
    }

    /// Adds directives until the findings are gone and no other has come. If that fails, nothing is added.
    pub fn clear(&mut self, findings: &[Finding]) -> Result<(), String> {
        let keys: Vec<Key> =
            findings.iter().map(Key::of).filter(|key| self.selected.insert(key.clone())).collect();
        let before = self.variant.clone();
        let outcome = self.follow(findings);
        if outcome.is_err() {
            self.variant = before;
            keys.iter().for_each(|key| _ = self.selected.remove(key));
        }
        outcome
    }

    fn follow(&mut self, findings: &[Finding]) -> Result<(), String> {
        let estate = &self.sides.new;
        let asked: Vec<Due> =
            findings.iter().map(|finding| (estate.id(&finding.place.path), finding.clone())).collect();
        self.put(&asked);
        // Another batch may have put the same directives, so these are checked even if nothing is new.
        let paths = findings.iter().filter_map(Finding::edits).flat_map(Edits::paths);
        let mut edited: BTreeSet<FileId> = paths.filter_map(|path| estate.id(path)).collect();
        let mut due: Vec<Due> = Vec::new();
        loop {
            let programs = self.readers(&edited);
            due.retain(|(program, _)| program.is_some_and(|id| !programs.contains(&id)));
            let mut variant = self.variant.clone();
            due.extend(self.recheck(&mut variant, &edited, &programs));
            self.variant = variant;
            let Some((_, stuck)) = due.first() else { return Ok(()) };
            edited = self.put(&due);
            if edited.is_empty() {
                let obstacle = self.obstacle(stuck).unwrap_or("no further directive mends that".into());
                let (place, message, rule) = (&stuck.place, &stuck.message, stuck.rule);
                return Err(format!(
                    "its directives would leave {}:{}: {message} [{}]; {obstacle}",
                    place.path, place.line, rule.name
                ));
            }
        }
    }

    /// Puts the directives that can be put, and returns the files that this changes.
    fn put(&mut self, due: &[Due]) -> BTreeSet<FileId> {
        let mut changed: BTreeMap<FileId, Marks> = BTreeMap::new();
        for (program, finding) in due {
            let Some(edits) = finding.edits().filter(|_| self.obstacle(finding).is_none()) else { continue };
            for (path, mark) in Mark::all_in(edits) {
                let Some(id) = self.sides.new.id(path) else { continue };
                if changed.entry(id).or_insert_with(|| self.variant.marks_of(id)).add(mark) {
                    self.witnesses.extend(program.map(|program| ((id, mark.first), program)));
                }
            }
        }
        changed.retain(|&id, marks| *marks != self.variant.marks_of(id));
        let ids = changed.keys().copied().collect();
        changed.into_iter().for_each(|(id, marks)| self.variant.set(id, marks));
        ids
    }

    /// Takes out each directive whose absence brings no finding back.
    pub fn prune(&mut self) {
        let mut doubtful: BTreeSet<FileId> = self.variant.marks.keys().copied().collect();
        while !doubtful.is_empty() {
            let mut trials: Vec<(FileId, Mark, FileId)> = Vec::new();
            for &id in &doubtful {
                let readers = self.readers(&BTreeSet::from([id]));
                let witness = |mark: Mark| {
                    self.witnesses.get(&(id, mark.first)).copied().filter(|witness| readers.contains(witness))
                };
                trials.extend(
                    self.variant.marks[&id]
                        .iter()
                        .filter_map(|mark| Some((id, mark, witness(mark).or(readers.first().copied())?))),
                );
            }
            // One look at one program settles most of them.
            let is_needed = |&(id, mark, witness): &(FileId, Mark, FileId)| {
                !self.check(&self.variant.without(id, mark), witness).0.is_empty()
            };
            let trials: Vec<_> = trials.into_par_iter().filter(|trial| !is_needed(trial)).collect();
            doubtful.clear();
            for (id, mark, _) in trials {
                let programs = self.adopt(self.variant.without(id, mark), &BTreeSet::from([id]));
                doubtful.extend(programs.into_iter().flat_map(|program| self.marked_files_of(program)));
            }
        }
    }

    pub fn compact(&mut self) {
        let (mut variant, mut edited) = (self.variant.clone(), BTreeSet::new());
        for (&id, marks) in &self.variant.marks {
            let compacted = marks.compacted(&self.sides.new.file(id));
            if compacted != **marks {
                variant.set(id, compacted);
                edited.insert(id);
            }
        }
        self.adopt(variant, &edited);
    }

    pub fn edits(&self) -> Edits {
        let mut edits = Edits::default();
        for (&id, marks) in &self.variant.marks {
            edits.merge(&marks.edits(&self.sides.new.file(id)));
        }
        edits
    }

    /// Goes on with `variant` if it has no finding that is due. Returns the programs that this changes.
    fn adopt(&mut self, mut variant: Variant<'a>, edited: &BTreeSet<FileId>) -> BTreeSet<FileId> {
        let programs = self.readers(edited);
        if !self.recheck(&mut variant, edited, &programs).is_empty() {
            return BTreeSet::new();
        }
        self.variant = variant;
        programs
    }

    /// The programs that are or copy the files. A copybook that none copies is read alone.
    fn readers(&self, files: &BTreeSet<FileId>) -> BTreeSet<FileId> {
        let estate = &self.sides.new;
        let unused = files.iter().copied().filter(|&id| !estate.is_used(id));
        estate.includers(files.iter().copied()).into_iter().chain(unused).collect()
    }

    fn marked_files_of(&self, program: FileId) -> Vec<FileId> {
        let copybooks = self.originals[&program]
            .copybooks
            .iter()
            .filter_map(|copybook| self.sides.new.id(&copybook.path));
        copybooks.chain([program]).filter(|id| self.variant.marks.contains_key(id)).collect()
    }

    /// What is due in the edited files, in the programs that read them, and between programs.
    fn recheck(
        &mut self,
        variant: &mut Variant<'a>,
        edited: &BTreeSet<FileId>,
        programs: &BTreeSet<FileId>,
    ) -> Vec<Due> {
        self.meet(programs);
        let mut due: Vec<Due> = Vec::new();
        let checked: Vec<_> = programs.par_iter().map(|&id| (id, self.check(variant, id))).collect();
        for (id, (findings, summary)) in checked {
            due.extend(findings.into_iter().map(|finding| (Some(id), finding)));
            variant.summaries.insert(id, Arc::new(summary));
        }
        let pairs: Vec<_> = programs
            .iter()
            .map(|id| Pair { old: Some(&self.originals[id]), new: Some(&*variant.summaries[id]) })
            .collect();
        let others = neighbours(&self.sides.new, &self.sides.change, &pairs);
        self.meet(&others);
        let mut findings = self.across(variant);
        for &id in edited {
            self.known
                .extend(self.checker.file(&self.sides.new.file(id), false).findings.iter().map(Key::of));
            findings.extend(self.checker.file(&variant.file_with_id(id), false).findings);
        }
        due.extend(
            findings.into_iter().filter(|finding| self.is_due(finding)).map(|finding| (None, finding)),
        );
        due
    }

    /// Notes how the programs stand without any new directive.
    fn meet(&mut self, programs: &BTreeSet<FileId>) {
        let estate = &self.sides.new;
        let plain = Variant::plain(estate);
        let strangers: Vec<FileId> =
            programs.iter().copied().filter(|id| !self.originals.contains_key(id)).collect();
        let meet = |&id: &FileId| {
            let (findings, summary) = self.inspect(&plain, id);
            (id, findings.iter().map(Key::of).collect::<Vec<Key>>(), summary)
        };
        for (id, keys, summary) in strangers.par_iter().map(meet).collect::<Vec<_>>() {
            self.known.extend(keys);
            self.originals.insert(id, summary);
        }
        if !strangers.is_empty() {
            self.known.extend(self.across(&plain).iter().map(Key::of).collect::<Vec<Key>>());
        }
    }

    fn is_due(&self, finding: &Finding) -> bool {
        let key = Key::of(finding);
        self.selected.contains(&key) || !self.known.contains(&key)
    }

    /// What is due in one program.
    fn check(&self, variant: &Variant, id: FileId) -> (Vec<Finding>, Summary) {
        let (mut findings, summary) = self.inspect(variant, id);
        findings.retain(|finding| self.is_due(finding));
        (findings, summary)
    }

    fn inspect(&self, variant: &Variant, id: FileId) -> (Vec<Finding>, Summary) {
        let analysis = variant.analyse(id);
        // No directive bears on a stored statement.
        (
            self.checker.program(&analysis, None, None, Scope::default()).findings,
            Summary { sql: Vec::new(), ..self.checker.summary(&analysis) },
        )
    }

    fn across(&self, variant: &Variant) -> Vec<Finding> {
        let current =
            |(id, original): (&FileId, _)| variant.summaries.get(id).map_or(original, |summary| &**summary);
        let mut programs: Vec<&Summary> = self.originals.iter().map(current).collect();
        programs.sort_by_key(|program| self.sides.new.is_delivered_path(&program.path));
        let across = Across {
            programs: &programs,
            before: &[],
            project: variant,
            scripts: &[],
            former: None,
            scope: Scope::default(),
            checker: &self.checker,
        };
        self.checker.across(&across).findings
    }
}
