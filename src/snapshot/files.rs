//! A list of files, and the way to their bytes.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result, bail, ensure};
use bstr::ByteSlice;
use sha1::{Digest, Sha1};

use super::backend::{ObjectId, State, Tracked};
use super::paths::{link_target, native_path, path_text};
use super::repository::Repository;

const ATTRIBUTES_FILE: &str = ".gitattributes";
const ENCODING_ATTRIBUTE: &str = "working-tree-encoding";
const MAX_SMALL_FILE: u64 = 1 << 20;

/// Which paths are of interest.
pub type Filter = fn(&str) -> bool;

#[derive(Clone, Debug)]
pub(super) enum Origin {
    Blob(ObjectId),
    /// At its path below the root.
    Disk,
    Elsewhere(PathBuf),
    Memory(Arc<[u8]>),
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub path: String,
    /// Files with the same id have the same text.
    pub id: Option<ObjectId>,
    /// Git knows it, or there is no Git.
    pub is_tracked: bool,
    pub(super) origin: Origin,
}

impl Entry {
    /// Its bytes are Git's, so they are UTF-8 whatever its `working-tree-encoding`.
    pub fn is_blob(&self) -> bool {
        matches!(self.origin, Origin::Blob(_))
    }
}

#[derive(Clone, Default)]
pub struct Snapshot {
    root: PathBuf,
    /// In path order.
    entries: Vec<Entry>,
    repository: Option<Arc<Repository>>,
    declares_encodings: OnceLock<bool>,
}

impl Snapshot {
    pub(super) fn new(
        root: PathBuf,
        mut entries: Vec<Entry>,
        repository: Option<&Arc<Repository>>,
    ) -> Snapshot {
        // Git's lists nearly always come in order.
        if !entries.is_sorted_by(|left, right| left.path <= right.path) {
            entries.sort_by(|left, right| left.path.cmp(&right.path));
        }
        Snapshot { root, entries, repository: repository.cloned(), declares_encodings: OnceLock::new() }
    }

    pub fn commit(repository: &Arc<Repository>, commit: ObjectId, wanted: Filter) -> Result<Snapshot> {
        Snapshot::stored(repository, repository.ask(|git| git.tree(commit, wanted))?)
    }

    pub fn index(repository: &Arc<Repository>, wanted: Filter) -> Result<Snapshot> {
        let mut files = repository.ask(|git| git.index(wanted))?;
        if let Some(file) = files.iter().find(|file| file.state == State::Conflicted) {
            bail!("{} has an unresolved merge conflict; resolve it and `git add` the file", file.path);
        }
        files.retain(|file| file.state != State::Intended);
        Snapshot::stored(repository, files)
    }

    fn stored(repository: &Arc<Repository>, mut files: Vec<Tracked>) -> Result<Snapshot> {
        let entry = |file: Tracked| Entry {
            path: file.path,
            id: Some(file.id),
            is_tracked: true,
            origin: Origin::Blob(file.id),
        };
        let links: Vec<Tracked> = files.extract_if(.., |file| file.is_link).collect();
        let root = repository.work_tree().unwrap_or(repository.common_folder()).into();
        let mut snapshot = Snapshot::new(root, files.into_iter().map(entry).collect(), Some(repository));
        // A link stands for its target if that is in the snapshot too, and for nothing otherwise.
        for link in links.into_iter().map(entry) {
            let target = link_target(&link.path, &path_text(&snapshot.read(&link, MAX_SMALL_FILE)?));
            if let Some(target) = target.and_then(|target| snapshot.get(&target)) {
                snapshot.insert(Entry { path: link.path, ..target.clone() });
            }
        }
        Ok(snapshot)
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn repository(&self) -> Option<&Arc<Repository>> {
        self.repository.as_ref()
    }

    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    pub fn position(&self, path: &str) -> Result<usize, usize> {
        self.entries.binary_search_by(|entry| entry.path.as_str().cmp(path))
    }

    pub fn get(&self, path: &str) -> Option<&Entry> {
        self.position(path).ok().map(|position| &self.entries[position])
    }

    /// Lets the file at `location` stand at `path`, or nothing if there is no location.
    pub fn overlay(&mut self, path: &str, location: Option<PathBuf>) {
        match (location, self.position(path)) {
            (Some(location), _) => self.insert(Entry {
                path: path.into(),
                id: None,
                is_tracked: true,
                origin: Origin::Elsewhere(location),
            }),
            (None, Ok(position)) => drop(self.entries.remove(position)),
            (None, Err(_)) => {}
        }
    }

    /// Lets `bytes` stand at `path`.
    pub fn substitute(&mut self, path: &str, bytes: &[u8]) {
        self.insert(Entry {
            path: path.into(),
            id: None,
            is_tracked: true,
            origin: Origin::Memory(bytes.into()),
        });
    }

    /// Adds the files of a folder from outside, below `label`.
    pub fn mount(&mut self, label: &str, folder: &Snapshot) {
        let mounted = |entry: &Entry| {
            Some(Entry {
                path: format!("{label}/{}", entry.path),
                origin: Origin::Elsewhere(folder.location(entry)?),
                ..*entry
            })
        };
        self.entries.extend(folder.entries.iter().filter_map(mounted));
        self.entries.sort_by(|left, right| left.path.cmp(&right.path));
        self.entries.dedup_by(|next, first| next.path == first.path);
    }

    fn insert(&mut self, entry: Entry) {
        match self.position(&entry.path) {
            Ok(position) => self.entries[position] = entry,
            Err(position) => self.entries.insert(position, entry),
        }
    }

    /// Where the entry is on disk, if it is.
    pub fn location(&self, entry: &Entry) -> Option<PathBuf> {
        match &entry.origin {
            Origin::Blob(_) | Origin::Memory(_) => None,
            Origin::Disk => Some(self.root.join(native_path(&entry.path))),
            Origin::Elsewhere(location) => Some(location.clone()),
        }
    }

    pub fn read(&self, entry: &Entry, limit: u64) -> Result<Vec<u8>> {
        let too_large = || format!("it is larger than the limit of {} MiB", limit >> 20);
        if let (Origin::Blob(id), Some(repository)) = (&entry.origin, &self.repository) {
            let from_git = || repository.ask(|git| git.blob(*id, limit))?.with_context(too_large);
            return self.checked_out(&entry.path, *id, limit).map_or_else(from_git, Ok);
        }
        if let Origin::Memory(bytes) = &entry.origin {
            return Ok(bytes.to_vec());
        }
        let file = File::open(self.location(entry).context("it has no repository")?)?;
        let size = file.metadata()?.len();
        ensure!(size <= limit, too_large());
        let mut bytes = Vec::with_capacity(size as usize + 1);
        file.take(limit).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    /// The blob's bytes from the work tree, if the file there hashes to `id`. That is several times faster
    /// than unpacking it, and cannot give other bytes.
    fn checked_out(&self, path: &str, id: ObjectId, limit: u64) -> Option<Vec<u8>> {
        let location = self.root.join(native_path(path));
        location.symlink_metadata().ok().filter(|metadata| metadata.is_file() && metadata.len() <= limit)?;
        let is_blob = |bytes: &Vec<u8>| {
            Sha1::new_with_prefix(format!("blob {}\0", bytes.len())).chain_update(bytes).finalize()[..]
                == *id.bytes()
        };
        let bytes = std::fs::read(location).ok()?;
        if is_blob(&bytes) { Some(bytes) } else { Some(bytes.replace("\r\n", "\n")).filter(is_blob) }
    }

    /// The file's `working-tree-encoding`.
    pub fn declared_encoding(&self, path: &str) -> Result<Option<String>> {
        let Some(repository) = &self.repository else { return Ok(None) };
        // Asking for each file is slow, and few repositories have the attribute at all.
        let is_in_use = self.declares_encodings.get_or_init(|| {
            let tracked = self.entries.iter().filter(|entry| entry.path.ends_with(ATTRIBUTES_FILE));
            let private = std::fs::read(repository.common_folder().join("info/attributes")).ok();
            let mut files = tracked.filter_map(|entry| self.read(entry, MAX_SMALL_FILE).ok()).chain(private);
            files.any(|bytes| memchr::memmem::find(&bytes, ENCODING_ATTRIBUTE.as_bytes()).is_some())
        });
        if *is_in_use { repository.ask(|git| git.attribute(path, ENCODING_ATTRIBUTE)) } else { Ok(None) }
    }
}
