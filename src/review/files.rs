//! Reads and tokenizes each file once, for both sides of a change.

use std::sync::{Arc, Mutex, Weak};

use anyhow::{Context, Result, anyhow};
use rustc_hash::FxHashMap;

use super::settings::is_script_path;
use crate::cobol::{Decoding, Encoding, File, MAX_FILE_BYTES, Source};
use crate::snapshot::{Entry, ObjectId, Snapshot};

/// Copybooks stay. Programs and scripts are many and needed once, so they last only while someone holds them.
#[derive(Default)]
pub struct Slot {
    shared: Weak<File>,
    kept: Option<Arc<File>>,
}

pub type SharedSlot = Arc<Mutex<Slot>>;

#[derive(Default)]
pub struct Files {
    by_content: Mutex<FxHashMap<(String, ObjectId), SharedSlot>>,
}

impl Files {
    /// The slot that every snapshot with this content at this path shares.
    pub fn slot(&self, entry: &Entry) -> SharedSlot {
        let shared = |id| {
            self.by_content
                .lock()
                .expect("inserting does not panic")
                .entry((entry.path.clone(), id))
                .or_default()
                .clone()
        };
        entry.id.map_or_else(SharedSlot::default, shared)
    }
}

impl Slot {
    pub fn get_or_read(&mut self, snapshot: &Snapshot, entry: &Entry, decoding: Decoding) -> Arc<File> {
        if let Some(file) = self.shared.upgrade() {
            return file;
        }
        let is_script = is_script_path(&entry.path);
        let mut file = match read_source(snapshot, entry, decoding) {
            Ok(source) if is_script => File::plain(entry.path.clone(), source),
            Ok(source) => File::new(entry.path.clone(), source),
            Err(error) => File::unreadable(entry.path.clone(), &format!("{error:#}")),
        };
        let is_kept = !file.is_program() && !is_script;
        if is_kept {
            file.tokens.shrink_to_fit();
        }
        let file = Arc::new(file);
        (self.shared, self.kept) = (Arc::downgrade(&file), is_kept.then(|| file.clone()));
        file
    }
}

pub fn read_source(snapshot: &Snapshot, entry: &Entry, mut decoding: Decoding) -> Result<Source> {
    let mut bytes = snapshot.read(entry, MAX_FILE_BYTES)?;
    // An encoding that we do not know is left to the guess.
    if let Some(declared) =
        snapshot.declared_encoding(&entry.path)?.and_then(|name| name.parse::<Encoding>().ok())
    {
        decoding.encoding = Some(declared);
        // Git keeps such a file as UTF-8, but its columns are those of the work tree.
        if let Some(text) = str::from_utf8(&bytes).ok().filter(|_| entry.is_blob()) {
            bytes = declared
                .check_out(text)
                .with_context(|| format!("it has characters that {declared} lacks"))?;
        }
    }
    Source::decode(bytes, decoding).map_err(|cause| anyhow!(cause))
}
