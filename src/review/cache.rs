//! Keeps outlines under the Git folder. If that is missing, damaged or cannot be written, the files are read instead.

use std::hash::BuildHasher;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::estate::{Estate, FileId, Role};
use super::outline::Outline;
use crate::cobol::Decoding;

/// Changes with the layout of the file or of an outline, and with each release, since reading may have changed.
const FORMAT: &str = concat!("4 ", env!("CARGO_PKG_VERSION"));
/// Outlines of other branches are kept until they outnumber those in use by this much.
const SPARE_OUTLINES: usize = 5000;

/// Two files, so that a commit that needs no delivered program does not load them all.
pub struct Caches {
    /// The shop's files, and the members that they copy.
    pub own: Outlines,
    pub delivered: Outlines,
}

impl Caches {
    pub fn new(git_folder: Option<&Path>, decoding: Decoding) -> Caches {
        let cache = |name: &str| Outlines {
            file: git_folder.map(|folder| folder.join("cblguard").join(name)),
            seed: xxh3_64(format!("{FORMAT} {decoding:?}").as_bytes()),
            known: OnceLock::new(),
        };
        Caches { own: cache("outlines"), delivered: cache("delivered") }
    }
}

type Known = FxHashMap<u64, Outline>;

pub struct Outlines {
    file: Option<PathBuf>,
    /// Stands for the format and the settings under which the outlines were made.
    seed: u64,
    known: OnceLock<Mutex<Known>>,
}

impl Outlines {
    fn known(&self) -> std::sync::MutexGuard<'_, Known> {
        self.known
            .get_or_init(|| Mutex::new(self.load().unwrap_or_default()))
            .lock()
            .expect("nothing panics under the lock")
    }

    /// Stands for the file's text: by its blob id, or outside Git by its place, size and times.
    fn key(&self, estate: &Estate, id: FileId) -> Option<u64> {
        if let Some(index) = estate.in_homes(id) {
            return Some(xxh3_64_with_seed(&estate.settings.homes.stamp(index)?, self.seed));
        }
        let attributes = estate.snapshot.attributes(estate.entry(id)).ok()?;
        let reading = FxBuildHasher.hash_one((attributes, estate.role(id) == Role::Script));
        Some(xxh3_64_with_seed(estate.entry(id).id?.bytes(), self.seed ^ reading))
    }

    /// The outline of each file, in the order given.
    pub fn of(&self, estate: &Estate, ids: &[FileId]) -> Vec<Outline> {
        let keys: Vec<Option<u64>> = ids.iter().map(|&id| self.key(estate, id)).collect();
        let cached: Vec<Option<Outline>> = {
            let known = self.known();
            keys.iter().map(|key| known.get(key.as_ref()?).cloned()).collect()
        };
        if cached.iter().all(Option::is_some) {
            return cached.into_iter().flatten().collect();
        }
        let read = |id: FileId| Outline::of(estate, id);
        let outlines: Vec<Outline> = apart(|| {
            ids.par_iter().zip(cached).map(|(&id, cached)| cached.unwrap_or_else(|| read(id))).collect()
        });
        let mut known = self.known();
        let before = known.len();
        // A file that could not be read has an empty outline, and may be readable next time.
        let is_worth_keeping =
            |id: FileId, outline: &Outline| !outline.is_empty() || !estate.file(id).is_unreadable;
        for ((&id, key), outline) in ids.iter().zip(keys).zip(&outlines) {
            if let Some(key) = key.filter(|key| !known.contains_key(key) && is_worth_keeping(id, outline)) {
                known.insert(key, outline.clone());
            }
        }
        if known.len() > before {
            if known.len() > estate.ids().len() + SPARE_OUTLINES {
                let in_use: FxHashSet<u64> = estate.ids().filter_map(|id| self.key(estate, id)).collect();
                known.retain(|key, _| in_use.contains(key));
            }
            self.save(&known);
        }
        outlines
    }

    /// Little-endian 64-bit words: a checksum, then for each outline its key and its counted lists.
    fn load(&self) -> Option<Known> {
        let store = Arc::new(std::fs::read(self.file.as_ref()?).ok()?);
        let (checksum, body) = store.split_first_chunk()?;
        if u64::from_le_bytes(*checksum) != xxh3_64_with_seed(body, self.seed) {
            return None;
        }
        let (mut known, mut next) = (Known::default(), 1);
        while let Some(&key) = store.as_chunks().0.get(next) {
            let outline = Outline::at(&store, next + 1)?;
            next += 1 + outline.words().len();
            known.insert(u64::from_le_bytes(key), outline);
        }
        Some(known)
    }

    /// A rename puts the whole file in place, so two runs at once each leave a valid one.
    fn save(&self, known: &Known) -> Option<()> {
        let mut body = Vec::new();
        for (key, outline) in known {
            body.extend(key.to_le_bytes());
            body.extend(outline.words().as_flattened());
        }
        let (file, folder) = (self.file.as_ref()?, self.file.as_ref()?.parent()?);
        std::fs::create_dir_all(folder).ok()?;
        let mut temporary = tempfile::NamedTempFile::new_in(folder).ok()?;
        temporary.write_all(&xxh3_64_with_seed(&body, self.seed).to_le_bytes()).ok()?;
        temporary.write_all(&body).ok()?;
        temporary.persist(file).ok().map(drop)
    }
}

/// Runs parallel work whose result other jobs may be waiting for. A job's own thread would take up those
/// jobs in the meantime, and so wait for itself.
fn apart<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    if rayon::current_thread_index().is_none() {
        return work();
    }
    let pool = rayon::ThreadPoolBuilder::new().build().expect("threads can be started");
    let result = std::thread::scope(|scope| scope.spawn(|| pool.install(work)).join());
    result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}
