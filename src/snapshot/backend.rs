//! What is asked of Git, whether the library or the program answers.

use std::fmt;
use std::fs::Metadata;
use std::time::{Duration, UNIX_EPOCH};

use anyhow::Result;

use super::Filter;

/// A SHA-1 or SHA-256 id.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ObjectId {
    bytes: [u8; 32],
    length: u8,
}

impl ObjectId {
    pub(super) fn new(id: &[u8]) -> ObjectId {
        let mut bytes = [0; 32];
        bytes[..id.len()].copy_from_slice(id);
        ObjectId { bytes, length: id.len() as u8 }
    }

    pub(super) fn from_hex(hex: &str) -> Option<ObjectId> {
        let byte = |start| u8::from_str_radix(hex.get(start..start + 2)?, 16).ok();
        let bytes: Vec<u8> = (0..hex.len()).step_by(2).map(byte).collect::<Option<_>>()?;
        matches!(bytes.len(), 20 | 32).then(|| ObjectId::new(&bytes))
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.length.into()]
    }
}

impl fmt::Display for ObjectId {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.bytes().iter().try_for_each(|byte| write!(formatter, "{byte:02x}"))
    }
}

/// What the index remembers of a file on disk.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stamp {
    pub modified: Duration,
    pub size: u32,
}

impl Stamp {
    pub fn of(metadata: &Metadata) -> Option<Stamp> {
        Some(Stamp {
            modified: metadata.modified().ok()?.duration_since(UNIX_EPOCH).ok()?,
            size: metadata.len().try_into().ok()?,
        })
    }
}

/// A file of a commit or of the index.
#[derive(Debug)]
pub struct Tracked {
    pub path: String,
    pub id: ObjectId,
    pub is_link: bool,
    pub state: State,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum State {
    /// A file on disk with this stamp has this content.
    Stored(Option<Stamp>),
    /// A sparse checkout leaves it out of the work tree.
    Sparse,
    /// `git add -N`: tracked, but not staged.
    Intended,
    Conflicted,
}

pub const FILE_TYPE: u32 = 0o170_000;
pub const REGULAR: u32 = 0o100_000;
pub const LINK: u32 = 0o120_000;

pub trait Backend {
    /// `None` if there is no such commit.
    fn commit(&self, revision: &str) -> Result<Option<ObjectId>>;
    fn merge_base(&self, first: ObjectId, second: ObjectId) -> Result<Option<ObjectId>>;
    fn tree(&self, commit: ObjectId, wanted: Filter) -> Result<Vec<Tracked>>;
    fn index(&self, wanted: Filter) -> Result<Vec<Tracked>>;
    /// `None` if it is longer than `limit`.
    fn blob(&self, id: ObjectId, limit: u64) -> Result<Option<Vec<u8>>>;
    fn attribute(&self, path: &str, name: &str) -> Result<Option<String>>;
}
