//! All that configuration and flags decide, and which paths matter at all.

use globset::GlobSet;

use crate::cobol::{BinaryStorage, Decoding};
use crate::convert::Options;
use crate::rules::Checker;
use crate::snapshot::Snapshot;

pub const CONFIG_FILE: &str = "cblguard.toml";
const COBOL_EXTENSIONS: [&str; 5] = ["cbl", "cob", "cpy", "copy", "dcl"];

const MEMBER_EXTENSIONS: [&str; 3] = ["inc", "cpb", "cbk"];

pub struct Settings {
    /// Folders below the root; `None` for the default.
    pub source: Option<Vec<String>>,
    pub converted: String,
    /// Another folder of output, which is no source either.
    pub output: Option<String>,
    pub copy_paths: Vec<CopyPath>,
    pub exclude: GlobSet,
    pub decoding: Decoding,
    pub binary: BinaryStorage,
    pub options: Options,
    pub checker: Checker,
}

pub struct CopyPath {
    /// The folder as it is shown.
    pub label: String,
    /// Its files, unless they are part of each snapshot.
    pub files: Option<Snapshot>,
}

/// A file's name without folder and extension, and that extension.
pub fn split_name(path: &str) -> (&str, Option<&str>) {
    let name = &path[folder_length(path)..];
    name.bytes()
        .rposition(|byte| byte == b'.')
        .map_or((name, None), |dot| (&name[..dot], Some(&name[dot + 1..])))
}

/// The length of a path up to its file's name.
pub fn folder_length(path: &str) -> usize {
    path.bytes().rposition(|byte| byte == b'/').map_or(0, |slash| slash + 1)
}

pub fn is_cobol_path(path: &str) -> bool {
    split_name(path)
        .1
        .is_some_and(|extension| COBOL_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

pub fn is_script_path(path: &str) -> bool {
    split_name(path).1.is_some_and(|extension| extension.eq_ignore_ascii_case("dms"))
}

/// Whether the file is COBOL if a COPY names it.
pub fn is_bare_path(path: &str) -> bool {
    split_name(path)
        .1
        .is_none_or(|extension| MEMBER_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)))
}

pub fn is_of_interest(path: &str) -> bool {
    is_cobol_path(path)
        || is_script_path(path)
        || is_bare_path(path)
        || path.ends_with(".gitattributes")
        || path == CONFIG_FILE
}

/// The rest of `path` below `folder`, which is empty for the root.
pub fn below<'a>(folder: &str, path: &'a str) -> Option<&'a str> {
    if folder.is_empty() { Some(path) } else { path.strip_prefix(folder)?.strip_prefix('/') }
}

pub fn is_within(folder: &str, path: &str) -> bool {
    path == folder || below(folder, path).is_some()
}
