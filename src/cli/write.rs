//! Writing files so that none is ever half written, and none lands outside its folder.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::snapshot::native_path;

const TEMPORARY_PREFIX: &str = ".cblguard-";
const TEMPORARY_SUFFIX: &str = ".tmp";
/// A temporary file that is older than this belongs to no running process.
const ABANDONED_AFTER: Duration = Duration::from_secs(10);

/// Writes beside the file, then renames. An existing file's permissions stay.
pub fn atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || -> std::io::Result<()> {
        let folder = path.parent().unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        let create = |temporary: &Path| fs::File::create_new(temporary);
        let mut temporary = tempfile::Builder::new()
            .prefix(TEMPORARY_PREFIX)
            .suffix(TEMPORARY_SUFFIX)
            .make_in(folder, create)?;
        temporary.write_all(bytes)?;
        if let Ok(existing) = fs::metadata(path) {
            temporary.as_file().set_permissions(existing.permissions())?;
        }
        temporary.persist(path).map(drop).map_err(|failed| failed.error)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// Removes the temporary files that a killed run left below `folder`.
pub fn sweep(folder: &Path) {
    for entry in ignore::WalkBuilder::new(folder).standard_filters(false).build().flatten() {
        let is_ours = entry
            .file_name()
            .to_str()
            .is_some_and(|name| name.starts_with(TEMPORARY_PREFIX) && name.ends_with(TEMPORARY_SUFFIX));
        let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
        if is_ours && age() > Some(ABANDONED_AFTER) {
            // If it cannot be removed, it does no harm either.
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// `path` below `folder`, unless a link on the way could lead elsewhere.
pub fn within(folder: &Path, path: &str) -> Result<PathBuf> {
    let mut location = folder.to_owned();
    for step in native_path(path).components() {
        ensure!(
            matches!(step, std::path::Component::Normal(name) if !name.eq_ignore_ascii_case(".git")),
            "{path} leads out of its folder"
        );
        location.push(step);
        ensure!(
            !location.is_symlink(),
            "{} is a link, which cblguard does not write through",
            location.display()
        );
    }
    Ok(location)
}
