//! Finds the tree that paths on the command line belong to, with or without Git.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};

use crate::review::{CONFIG_FILE, is_cobol_path, is_of_interest, is_script_path, is_within};
use crate::snapshot::{Repository, Snapshot, slashed_path};

/// Files on disk, and the named ones' paths among them.
pub struct Place {
    pub snapshot: Snapshot,
    pub named: Vec<String>,
}

impl Place {
    /// The work tree if it holds all of `paths`; else the folder around them.
    pub fn of(paths: &[PathBuf], repository: Option<&Arc<Repository>>) -> Result<Place> {
        let locate = |path: &PathBuf| {
            path.metadata().map(|_| resolved(path)).with_context(|| format!("cannot read {}", path.display()))
        };
        let locations: Vec<PathBuf> = paths.iter().map(locate).collect::<Result<_>>()?;
        let holds_all = |root: &Path| locations.iter().all(|location| location.starts_with(root));
        let mut snapshot = match repository.filter(|repository| repository.work_tree().is_none_or(holds_all))
        {
            Some(repository) => Snapshot::work_tree(repository, is_of_interest)?,
            None => folder_around(paths, &locations)?,
        };
        let named: Vec<String> =
            locations.iter().filter_map(|location| relative_to(snapshot.root(), location)).collect();
        // What is named is meant, even if Git ignores it.
        for (path, location) in named.iter().zip(locations) {
            if location.is_file() && !location.is_symlink() && snapshot.get(path).is_none() {
                snapshot.overlay(path, Some(location));
            } else if location.is_dir()
                && !snapshot.entries().iter().any(|entry| {
                    is_within(path, &entry.path)
                        && (is_cobol_path(&entry.path) || is_script_path(&entry.path))
                })
                && !path.is_empty()
            {
                snapshot.mount(path, &Snapshot::folder(&location, is_of_interest, false)?);
            }
        }
        Ok(Place { snapshot, named })
    }
}

/// The nearest folder that looks like the top of an estate; else the current one for relative paths, and
/// the paths' own for others.
fn folder_around(paths: &[PathBuf], locations: &[PathBuf]) -> Result<Snapshot> {
    let current = resolved(Path::new("."));
    let first = locations.first().unwrap_or(&current);
    let around = || {
        first
            .ancestors()
            .filter(|folder| folder.is_dir() && locations.iter().all(|location| location.starts_with(folder)))
    };
    let is_top = |folder: &&Path| {
        let leads_to_paths = |source: &&str| {
            folder.join(source).is_dir() && (first == folder || first.starts_with(folder.join(&source[..3])))
        };
        folder.join(CONFIG_FILE).is_file() || ["src/cbl", "SRC/CBL"].iter().any(leads_to_paths)
    };
    let is_here = |folder: &&Path| *folder == current && paths.iter().all(|path| path.is_relative());
    let root = around()
        .find(is_top)
        .or(around().find(is_here))
        .or(around().next())
        .context("the paths have no folder in common")?;
    Snapshot::folder(root, is_of_interest, false)
}

/// Absolute, with the links in its existing folders resolved. A link that it names itself stays.
pub fn resolved(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let real = |existing: &Path| {
        Some(
            dunce::canonicalize(existing)
                .ok()?
                .join(absolute.strip_prefix(existing).ok()?)
                .components()
                .collect(),
        )
    };
    absolute.ancestors().skip(usize::from(!absolute.is_dir())).find_map(real).unwrap_or(absolute.clone())
}

/// `path` as it is written below `root`, if it is there.
pub fn relative_to(root: &Path, path: &Path) -> Option<String> {
    resolved(path).strip_prefix(root).ok().map(slashed_path)
}
