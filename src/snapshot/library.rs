//! Git through git2.

use std::path::PathBuf;
use std::sync::Mutex;
use std::time::Duration;

use anyhow::{Result, ensure};
use git2::{AttrCheckFlags, AttrValue, IndexEntry, IndexEntryExtendedFlag, Oid, Repository};

use super::Filter;
use super::backend::{Backend, FILE_TYPE, LINK, ObjectId, REGULAR, Stamp, State, Tracked};
use super::paths::{native_path, path_text};
use super::repository::Folders;

/// A git2 repository serves one thread at a time, so each thread borrows its own.
pub struct Library {
    idle: Mutex<Vec<Repository>>,
    index_file: PathBuf,
}

/// Only `open_from_env` honours the temporary index of `git commit -a`.
fn open() -> Result<Repository> {
    let repository = Repository::open_from_env()?;
    // `git difftool` sets it to `.`, which git2 would take to be the Git folder.
    if let Some(work_tree) = std::env::var_os("GIT_WORK_TREE") {
        repository.set_workdir(&dunce::canonicalize(work_tree)?, false)?;
    }
    Ok(repository)
}

impl Library {
    pub fn open() -> Result<(Library, Folders)> {
        // Each object is read once, and Git has checked its hash before.
        git2::opts::enable_caching(false);
        git2::opts::strict_hash_verification(false);
        let repository = open()?;
        let folders = Folders {
            work_tree: repository.workdir().map(dunce::canonicalize).transpose()?,
            git: repository.path().into(),
            common: repository.commondir().into(),
        };
        let named_index = std::env::var_os("GIT_INDEX_FILE")
            .map(|file| folders.work_tree.clone().unwrap_or_default().join(file));
        let index_file = named_index.unwrap_or_else(|| folders.git.join("index"));
        Ok((Library { idle: Mutex::new(vec![repository]), index_file }, folders))
    }

    fn with<T>(&self, job: impl FnOnce(&Repository) -> Result<T>) -> Result<T> {
        let idle = || self.idle.lock().expect("no job runs under the lock");
        let repository = idle().pop();
        let repository = repository.map_or_else(open, Ok)?;
        let result = job(&repository);
        idle().push(repository);
        result
    }
}

fn oid(id: ObjectId) -> Result<Oid> {
    Ok(Oid::from_bytes(id.bytes())?)
}

impl Backend for Library {
    fn commit(&self, revision: &str) -> Result<Option<ObjectId>> {
        self.with(|repository| {
            if revision == "HEAD"
                && repository.head().is_err_and(|error| error.code() == git2::ErrorCode::UnbornBranch)
            {
                return Ok(None);
            }
            Ok(Some(ObjectId::new(repository.revparse_single(revision)?.peel_to_commit()?.id().as_bytes())))
        })
    }

    fn merge_base(&self, first: ObjectId, second: ObjectId) -> Result<Option<ObjectId>> {
        self.with(|repository| {
            Ok(Some(ObjectId::new(repository.merge_base(oid(first)?, oid(second)?)?.as_bytes())))
        })
    }

    fn tree(&self, commit: ObjectId, wanted: Filter) -> Result<Vec<Tracked>> {
        self.with(|repository| {
            let mut files = Vec::new();
            // `Tree::walk` gives up at a folder whose name is not UTF-8.
            let mut folders = vec![(String::new(), repository.find_commit(oid(commit)?)?.tree_id())];
            while let Some((folder, tree)) = folders.pop() {
                for entry in &repository.find_tree(tree)? {
                    let path = folder.clone() + &path_text(entry.name_bytes());
                    match entry.filemode() as u32 & FILE_TYPE {
                        kind @ (REGULAR | LINK) if wanted(&path) => {
                            let id = ObjectId::new(entry.id().as_bytes());
                            files.push(Tracked {
                                path,
                                id,
                                is_link: kind == LINK,
                                state: State::Stored(None),
                            });
                        }
                        _ if entry.kind() == Some(git2::ObjectType::Tree) => {
                            folders.push((path + "/", entry.id()))
                        }
                        _ => {}
                    }
                }
            }
            Ok(files)
        })
    }

    fn index(&self, wanted: Filter) -> Result<Vec<Tracked>> {
        let written = self.index_file.metadata().ok().and_then(|metadata| Stamp::of(&metadata));
        let index = git2::Index::open(&self.index_file)?;
        let mut files = Vec::with_capacity(index.len());
        for entry in index.iter() {
            ensure!(!entry.path.ends_with(b"/"), "the index is sparse");
            let (path, kind) = (path_text(&entry.path), entry.mode & FILE_TYPE);
            if matches!(kind, REGULAR | LINK) && wanted(&path) {
                files.push(Tracked {
                    path,
                    id: ObjectId::new(entry.id.as_bytes()),
                    is_link: kind == LINK,
                    state: state(&entry, written),
                });
            }
        }
        Ok(files)
    }

    fn blob(&self, id: ObjectId, limit: u64) -> Result<Option<Vec<u8>>> {
        self.with(|repository| {
            let objects = repository.odb()?;
            let is_small = objects.read_header(oid(id)?)?.0 as u64 <= limit;
            is_small.then(|| Ok(objects.read(oid(id)?)?.data().to_vec())).transpose()
        })
    }

    fn attribute(&self, path: &str, name: &str) -> Result<Option<String>> {
        self.with(|repository| {
            let value = repository.get_attr(&native_path(path), name, AttrCheckFlags::default())?;
            Ok(if let AttrValue::String(text) = AttrValue::from_string(value) {
                Some(text.into())
            } else {
                None
            })
        })
    }
}

fn state(entry: &IndexEntry, index_written: Option<Stamp>) -> State {
    const STAGE_BITS: u16 = 0x3000;
    let flags = IndexEntryExtendedFlag::from_bits_truncate(entry.flags_extended);
    if entry.flags & STAGE_BITS != 0 {
        State::Conflicted
    } else if flags.is_intent_to_add() {
        State::Intended
    } else if flags.is_skip_worktree() {
        State::Sparse
    } else {
        let modified = Duration::new(entry.mtime.seconds().unsigned_abs().into(), entry.mtime.nanoseconds());
        // A file as young as the index may have changed again within the same tick.
        let is_settled = index_written.is_some_and(|index| modified < index.modified);
        State::Stored(is_settled.then_some(Stamp { modified, size: entry.file_size }))
    }
}
