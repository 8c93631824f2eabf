//! Lists the files that a review has read, and those whose converted text it may change.

use std::collections::{BTreeMap, BTreeSet};

use super::affected::reconsidered_copybooks;
use super::change::FilePair;
use super::estate::{Estate, FileId, Role};
use super::inspection::{Outcome, Review, new_summaries, summary_pairs};
use super::program::{Inspected, Side};
use crate::diff::Pair;

impl Review<'_> {
    pub(super) fn list_files(&self, inspected: &[Inspected]) -> Outcome {
        let new = self.new;
        let (mut programs, mut copybooks) = (BTreeSet::new(), BTreeSet::new());
        for summary in new_summaries(inspected) {
            if summary.is_program {
                programs.insert(&*summary.path);
            } else {
                copybooks.insert(&*summary.path);
            }
            copybooks.extend(summary.copybooks.iter().map(|copybook| &*copybook.path));
        }
        let listed = |paths: &BTreeSet<&str>, is_wanted: fn(&Estate, FileId) -> bool| {
            let wanted = paths.iter().filter(|path| new.id(path).is_some_and(|id| is_wanted(new, id)));
            wanted.map(|&path| path.to_owned()).collect()
        };
        Outcome {
            programs: listed(&programs, Estate::is_own),
            delivered: listed(&programs, Estate::is_delivered),
            copybooks: listed(&copybooks, |estate, id| estate.is_own(id) && !estate.is_replaced(id)),
            reconverted: self.reconverted(inspected, &copybooks),
            ..Outcome::default()
        }
    }

    /// Whether a program out of sight could use a copybook that was read alone, on either side.
    pub(super) fn may_lack_programs(&self, inspected: &[Inspected]) -> bool {
        let alone = |estate: &Estate, side: fn(&Inspected) -> Option<&Side>| {
            let unused = inspected.iter().filter_map(side).filter(|side| !side.summary.is_program);
            let ids: Vec<FileId> = unused.filter_map(|side| estate.id(&side.summary.path)).collect();
            !ids.is_empty() && estate.may_lack_programs(&ids)
        };
        alone(self.new, |program| program.new.as_ref())
            || alone(self.old, |program| program.old.as_ref().filter(|_| program.new.is_none()))
    }

    /// The changed source files, the affected programs, and the copybooks of which one needs another text.
    fn reconverted(&self, inspected: &[Inspected], copybooks: &BTreeSet<&str>) -> Vec<FilePair> {
        let (old, new) = (self.old, self.new);
        let reconsidered =
            if self.is_whole() { BTreeSet::new() } else { reconsidered_copybooks(&summary_pairs(inspected)) };
        let is_converted = |estate: &Estate, id: FileId| {
            let is_copied = || copybooks.contains(estate.path(id)) || reconsidered.contains(estate.path(id));
            (estate.role(id) == Role::Source || (estate.is_own(id) && is_copied())) && !estate.is_replaced(id)
        };
        let path = |pair: &FilePair| pair.new.map(|id| new.path(id)).or(pair.old.map(|id| old.path(id)));
        let changed =
            self.change.files.iter().filter(|pair| path(pair).is_some_and(|path| self.is_named(path)));
        let others = reconsidered.iter().filter_map(|path| new.id(path)).map(Pair::added);
        let mut by_path: BTreeMap<&str, FilePair> = BTreeMap::new();
        for pair in changed.copied().chain(others).chain(inspected.iter().map(|program| program.root)) {
            let Pair { old: before, new: after } = self.with_counterpart(pair);
            let pair = Pair {
                old: before.filter(|&id| is_converted(old, id)),
                new: after.filter(|&id| is_converted(new, id)),
            };
            by_path.extend(path(&pair).map(|path| (path, pair)));
        }
        by_path.into_values().collect()
    }

    /// Fills in a side where the file is there too, or another layer's is in its place.
    fn with_counterpart(&self, pair: FilePair) -> FilePair {
        let (old, new) = (self.old, self.new);
        Pair {
            old: pair.old.or_else(|| self.change.before(old, new.path(pair.new?))),
            new: pair.new.or_else(|| new.id(self.change.new_path(old.path(pair.old?)))),
        }
    }
}
