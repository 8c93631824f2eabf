//! Writing files so that none is ever half written, and none lands outside its folder.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::snapshot::native_path;

/// Writes beside the file, then renames. An existing file's permissions stay.
pub fn atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || -> std::io::Result<()> {
        let folder = path.parent().unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        let create = |temporary: &Path| fs::File::create_new(temporary);
        let mut temporary =
            tempfile::Builder::new().prefix(".cblguard-").suffix(".tmp").make_in(folder, create)?;
        temporary.write_all(bytes)?;
        if let Ok(existing) = fs::metadata(path) {
            temporary.as_file().set_permissions(existing.permissions())?;
        }
        temporary.persist(path).map(drop).map_err(|failed| failed.error)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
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
