//! Reads and tokenizes each file once, for both sides of a change.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, Weak};

use anyhow::{Context, Result, anyhow, bail};
use rustc_hash::FxHashMap;

use super::settings::is_script_path;
use crate::cobol::{Decoding, Encoding, File, MAX_FILE_BYTES, Source};
use crate::rules::{Cause, Unchecked};
use crate::snapshot::{Entry, ObjectId, Omission, Reason, Snapshot};

/// How the files begin that well-known filters leave in place of the text.
const STAND_INS: [(&[u8], &str); 2] = [
    (b"version https://git-lfs.", "it is a Git LFS pointer, and its text has not been fetched"),
    (b"\0GITCRYPT", "it is encrypted by git-crypt, and this clone is locked"),
];

/// So much text of copybooks is kept; with its tokens and entries it takes five times as much. Those that
/// many programs use are met early, and so are among it.
const KEPT_BYTES: usize = 16 << 20;

/// Copybooks stay. Programs and scripts are many and needed once, so they last only while someone holds them.
#[derive(Default)]
pub struct Slot {
    shared: Weak<File>,
    kept: Option<Arc<File>>,
}

/// How much text the slots of one run keep.
#[derive(Default)]
pub struct Kept(AtomicUsize);

impl Kept {
    fn admits(&self, file: &File) -> bool {
        let bytes = file.source.text.len();
        self.0.fetch_add(bytes, Ordering::Relaxed) < KEPT_BYTES
    }
}

pub type SharedSlot = Arc<Mutex<Slot>>;

#[derive(Default)]
pub struct Files {
    by_content: Mutex<FxHashMap<(String, ObjectId), SharedSlot>>,
    pub kept: Kept,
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
    pub fn get_or_read(
        &mut self,
        snapshot: &Snapshot,
        entry: &Entry,
        decoding: Decoding,
        kept: &Kept,
    ) -> Arc<File> {
        if let Some(file) = self.shared.upgrade() {
            return file;
        }
        let (path, is_script) = (entry.path.as_str().into(), is_script_path(&entry.path));
        let mut file = match read_source(snapshot, entry, decoding) {
            Ok(source) if is_script => File::plain(path, source),
            Ok(source) => File::new(path, source),
            Err(error) if error.is::<Unavailable>() => File::unavailable(path, &format!("{error:#}")),
            Err(error) => File::unreadable(path, &format!("{error:#}")),
        };
        let is_kept = !file.is_program() && !is_script && kept.admits(&file);
        if is_kept {
            file.tokens.shrink_to_fit();
        }
        let file = Arc::new(file);
        (self.shared, self.kept) = (Arc::downgrade(&file), is_kept.then(|| file.clone()));
        file
    }
}

/// Why a file that may be quite sound cannot be read in this clone.
#[derive(Debug)]
struct Unavailable(String);

impl std::fmt::Display for Unavailable {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str(&self.0)
    }
}

/// The file as the compiler will read it.
pub fn read_source(snapshot: &Snapshot, entry: &Entry, mut decoding: Decoding) -> Result<Source> {
    let attributes = snapshot.attributes(entry)?;
    let declared: Option<Encoding> = attributes.encoding.as_ref().and_then(|name| name.parse().ok());
    // An encoding that only Git knows is left to the guess, which counts a column for each byte.
    let needs_git = attributes.runs_filter || (attributes.encoding.is_some() && declared.is_none());
    let bytes = match declared {
        _ if !entry.is_blob() => snapshot.read(entry, MAX_FILE_BYTES)?,
        _ if needs_git => snapshot
            .check_out(entry, MAX_FILE_BYTES)
            .context(Unavailable("Git cannot check it out".into()))?,
        Some(encoding) => in_encoding(snapshot.read(entry, MAX_FILE_BYTES)?, encoding)?,
        None => snapshot.read(entry, MAX_FILE_BYTES)?,
    };
    if let Some((_, cause)) = STAND_INS.iter().find(|(start, _)| bytes.starts_with(start)) {
        bail!(Unavailable(cause.to_string()));
    }
    decoding.encoding = declared.or(decoding.encoding);
    let source = Source::decode(bytes, decoding).map_err(|cause| anyhow!(cause))?;
    if let Some(filter) = attributes.filter.filter(|_| is_packed(&source.text)) {
        bail!(Unavailable(format!("it is not source text until Git has run its filter `{filter}`")));
    }
    Ok(match attributes.zos_encoding {
        // All but the mixed code pages take a byte for each character.
        Some(name) => source.counted_as(name.parse().unwrap_or(Encoding::Ibm1047)),
        None => source,
    })
}

/// Git keeps a file with a `working-tree-encoding` as UTF-8, but its columns are those of the work tree.
fn in_encoding(blob: Vec<u8>, encoding: Encoding) -> Result<Vec<u8>> {
    match str::from_utf8(&blob) {
        Ok(text) => {
            encoding.check_out(text).with_context(|| format!("it has characters that {encoding} lacks"))
        }
        // It was committed before the attribute was set.
        Err(_) => Ok(blob),
    }
}

/// Fixed-format text is full of blanks. What is compressed, encrypted or in base64 has few.
fn is_packed(text: &str) -> bool {
    text.bytes().filter(u8::is_ascii_whitespace).count() < text.trim().len() / 20
}

const NO_SUBMODULE: Cause = Cause {
    one: "submodule that is not in this clone",
    many: "submodules that are not in this clone",
    help: "run `git submodule update --init --recursive`, or set `submodules: recursive` in the checkout step",
};

const NO_COMMIT: Cause = Cause {
    one: "submodule whose commit is not in this clone",
    many: "submodules whose commits are not in this clone",
    help: "run `git fetch` in the submodule, with `--unshallow` if it is shallow",
};

const NO_TARGET: Cause = Cause {
    one: "link that leads to no file of the repository",
    many: "links that lead to no file of the repository",
    help: "commit the file that it leads to, or name that file's folder in `copy-paths`",
};

/// The submodules and links that a change brings or moves, and that hide their files.
/// `matters` says whether a submodule's folder, or a link, is where COBOL is looked for.
pub fn omissions(old: &Snapshot, new: &Snapshot, matters: impl Fn(&Omission) -> bool) -> Vec<Unchecked> {
    let brought = new.omissions().iter().filter(|omission| !old.omissions().contains(omission));
    let is_left =
        |omission: &&Omission| omission.reason == Reason::NoCommit && !new.omissions().contains(omission);
    let unchecked = |Omission { path, id, reason }: &Omission| {
        let (cause, message) = match reason {
            Reason::NoSubmodule => (&NO_SUBMODULE, "this submodule is not checked out".into()),
            Reason::NoCommit => {
                (&NO_COMMIT, format!("this submodule lacks commit {id}, so its HEAD is read instead"))
            }
            Reason::NoTarget => (&NO_TARGET, "this link leads to no file of the repository".into()),
        };
        Unchecked { path: path.clone(), line: 1, check: "missing-copybook", cause, message, subject: None }
    };
    brought
        .chain(old.omissions().iter().filter(is_left))
        .filter(|omission| matters(omission))
        .map(unchecked)
        .collect()
}
