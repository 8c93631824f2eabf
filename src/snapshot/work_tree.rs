//! Files on disk.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use ignore::WalkBuilder;

use super::backend::{Stamp, State};
use super::files::{Entry, Filter, Origin, Snapshot};
use super::paths::{native_path, slashed_path};
use super::repository::Repository;

impl Snapshot {
    /// The tracked files, and the untracked ones that are not ignored.
    pub fn work_tree(repository: &Arc<Repository>, wanted: Filter) -> Result<Snapshot> {
        let root = repository.work_tree().context("a bare repository has no work tree; use --base")?;
        let mut walker = WalkBuilder::new(root);
        // A folder with its own `.git` is another repository's.
        walker.hidden(false).ignore(false).parents(false).filter_entry(|entry| {
            entry.file_name() != ".git"
                && !(entry.file_type().is_some_and(|kind| kind.is_dir())
                    && entry.path().join(".git").exists())
        });
        let mut files: BTreeMap<String, Entry> = walk(root, &walker, wanted, false)?
            .into_iter()
            .map(|entry| (entry.path.clone(), Entry { is_tracked: false, ..entry }))
            .collect();
        for tracked in repository.ask(|git| git.index(wanted))? {
            let location = root.join(native_path(&tracked.path));
            let metadata = location.symlink_metadata().ok();
            let is_unchanged = metadata.as_ref().is_some_and(|metadata| {
                metadata.is_file()
                    && Stamp::of(metadata).is_some_and(|stamp| tracked.state == State::Stored(Some(stamp)))
            });
            let origin = match metadata {
                // The walk skips a tracked file that is ignored.
                Some(_) if files.contains_key(&tracked.path) || is_file_within(&location, root) => {
                    Origin::Disk
                }
                None if tracked.state == State::Sparse && !tracked.is_link => Origin::Blob(tracked.id),
                _ => continue,
            };
            let id = (is_unchanged || matches!(origin, Origin::Blob(_))).then_some(tracked.id);
            files.insert(tracked.path.clone(), Entry { path: tracked.path, id, is_tracked: true, origin });
        }
        Ok(Snapshot::new(root.into(), files.into_values().collect(), Some(repository)))
    }

    /// Every file below `root`. Links that lead out of it are left out, unless they are `trusted`.
    pub fn folder(root: &Path, wanted: Filter, trusted: bool) -> Result<Snapshot> {
        let canonical = dunce::canonicalize(root)
            .with_context(|| format!("cannot read the folder {}", root.display()))?;
        ensure!(canonical.is_dir(), "{} is not a folder", root.display());
        let mut walker = WalkBuilder::new(&canonical);
        walker.standard_filters(false).filter_entry(|entry| entry.file_name() != ".git");
        let entries = walk(&canonical, &walker, wanted, trusted)?;
        Ok(Snapshot::new(canonical, entries, None))
    }
}

fn walk(root: &Path, walker: &WalkBuilder, wanted: Filter, trusted: bool) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for found in walker.build() {
        let found = found?;
        let path = slashed_path(found.path().strip_prefix(root)?);
        let is_file = |kind: std::fs::FileType| {
            kind.is_file()
                || (kind.is_symlink()
                    && if trusted { found.path().is_file() } else { is_file_within(found.path(), root) })
        };
        if wanted(&path) && found.file_type().is_some_and(is_file) {
            entries.push(Entry { path, id: None, is_tracked: true, origin: Origin::Disk });
        }
    }
    Ok(entries)
}

fn is_file_within(location: &Path, root: &Path) -> bool {
    let is_inside = |real: &Path| {
        real.strip_prefix(root).is_ok_and(|inner| inner.components().all(|step| step.as_os_str() != ".git"))
    };
    dunce::canonicalize(location).is_ok_and(|real| is_inside(&real) && real.is_file())
}
