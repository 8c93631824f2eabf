//! Which files differ between two sides, with renames followed.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::estate::{Estate, FileId, Role, member_name};
use super::files::read_source;
use super::settings::is_within;
use crate::diff::similarity;

/// The share of its lines that a renamed file keeps, as in Git.
const RENAME_SIMILARITY: usize = 50;
/// Beyond this many pairs, only a file with the same content or name counts as renamed.
const MAX_RENAME_PAIRS: usize = 2500;

/// A file on the old side and on the new. One is missing if it was added or deleted.
pub type FilePair = (Option<FileId>, Option<FileId>);

#[derive(Debug, Default)]
pub struct Change {
    pub files: Vec<FilePair>,
    /// The new path of each renamed file, by its old one.
    renames: FxHashMap<String, String>,
    paths: FxHashSet<String>,
}

impl Change {
    /// The differences at or below `within`; all of them if that is empty.
    pub fn between(old: &Estate, new: &Estate, within: &[String]) -> Change {
        let matters = |estate: &Estate, id: FileId| {
            let is_mounted = |position: usize| estate.settings.copy_paths[position].files.is_some();
            let is_outside = matches!(estate.role(id), Role::Library(position) if is_mounted(position));
            estate.role(id) != Role::Ignored
                && !is_outside
                && (within.is_empty() || within.iter().any(|folder| is_within(folder, estate.path(id))))
        };
        let mut pairs: Vec<FilePair> = side_by_side(old, new)
            .map(|(before, after)| {
                (before.filter(|&id| matters(old, id)), after.filter(|&id| matters(new, id)))
            })
            .filter(|&(before, after)| {
                (before, after) != (None, None)
                    && before.zip(after).is_none_or(|(before, after)| !has_same_id(old, before, new, after))
            })
            .collect();
        pairs = pairs
            .into_par_iter()
            .filter(|&(before, after)| {
                before.zip(after).is_none_or(|(before, after)| !has_same_text(old, before, new, after))
            })
            .collect();
        follow_renames(old, new, &mut pairs);
        Change::of(old, new, pairs)
    }

    pub fn of(old: &Estate, new: &Estate, files: Vec<FilePair>) -> Change {
        let both = files.iter().filter_map(|&(before, after)| Some((old.path(before?), new.path(after?))));
        let paths = files
            .iter()
            .flat_map(|&(before, after)| [before.map(|id| old.path(id)), after.map(|id| new.path(id))]);
        Change {
            renames: both
                .filter(|(before, after)| before != after)
                .map(|(before, after)| (before.into(), after.into()))
                .collect(),
            paths: paths.flatten().map(String::from).collect(),
            files,
        }
    }

    /// The old and new paths of all changed files, in no particular order.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.paths.iter().map(String::as_str)
    }

    pub fn touches(&self, path: &str) -> bool {
        self.paths.contains(path)
    }

    pub fn new_path<'a>(&'a self, old_path: &'a str) -> &'a str {
        self.renames.get(old_path).map_or(old_path, String::as_str)
    }

    /// The same file on the old side.
    pub fn before(&self, old: &Estate, new_path: &str) -> Option<FileId> {
        let renamed = self.renames.iter().find(|(_, after)| *after == new_path);
        old.id(renamed.map_or(new_path, |(before, _)| before))
    }
}

/// Every path of either side, in order.
fn side_by_side<'a>(old: &'a Estate, new: &'a Estate) -> impl Iterator<Item = FilePair> {
    let (mut before, mut after) = (0, 0);
    std::iter::from_fn(move || {
        let order = match (old.snapshot.entries().get(before), new.snapshot.entries().get(after)) {
            (Some(left), Some(right)) => left.path.cmp(&right.path),
            (left, right) => left.or(right).map(|_| right.is_some().cmp(&left.is_some()))?,
        };
        let pair = (order.is_le().then_some(before), order.is_ge().then_some(after));
        (before, after) = (before + usize::from(order.is_le()), after + usize::from(order.is_ge()));
        Some(pair)
    })
}

fn has_same_id(old: &Estate, before: FileId, new: &Estate, after: FileId) -> bool {
    old.entry(before).id.is_some() && old.entry(before).id == new.entry(after).id
}

fn text(estate: &Estate, id: FileId) -> Option<String> {
    read_source(&estate.snapshot, estate.entry(id), estate.settings.decoding).ok().map(|source| source.text)
}

/// A file on disk may differ from its blob in encoding and line ends alone.
fn has_same_text(old: &Estate, before: FileId, new: &Estate, after: FileId) -> bool {
    let is_on_disk = old.entry(before).id.is_none() || new.entry(after).id.is_none();
    is_on_disk
        && text(old, before)
            .zip(text(new, after))
            .is_some_and(|(before, after)| before == after || before.lines().eq(after.lines()))
}

fn follow_renames(old: &Estate, new: &Estate, pairs: &mut Vec<FilePair>) {
    let mut deleted: Vec<FileId> =
        pairs.iter().filter_map(|pair| pair.0.filter(|_| pair.1.is_none())).collect();
    let count = deleted.len();
    let is_similar = |before, after| {
        text(old, before)
            .zip(text(new, after))
            .is_some_and(|(before, after)| similarity(&before, &after) >= RENAME_SIMILARITY)
    };
    let mut match_by = |is_same: &dyn Fn(FileId, FileId) -> bool, limit: usize| {
        let added = pairs.iter_mut().filter(|pair| pair.0.is_none()).collect::<Vec<_>>();
        if added.len() * deleted.len() <= limit {
            for pair in added {
                let fits = |&before: &FileId| {
                    pair.1.is_some_and(|after| old.role(before) == new.role(after) && is_same(before, after))
                };
                pair.0 = deleted.iter().position(fits).map(|found| deleted.remove(found));
            }
        }
    };
    match_by(&|before, after| has_same_id(old, before, new, after), usize::MAX);
    match_by(&|before, after| member_name(old.path(before)) == member_name(new.path(after)), usize::MAX);
    match_by(&is_similar, MAX_RENAME_PAIRS);
    if deleted.len() < count {
        pairs.retain(|pair| pair.1.is_some() || pair.0.is_some_and(|before| deleted.contains(&before)));
    }
}
