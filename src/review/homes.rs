//! The files of the copy paths outside the repository: the same for every side of a change.
//!
//! A home has thousands of files and a commit needs a few, so listing one touches nothing but its folders.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, UNIX_EPOCH};

use super::files::{Kept, SharedSlot};
use super::names::{NameIndex, member_name};
use crate::cobol::{Decoding, File, Name};
use crate::snapshot::{Entry, Snapshot, native_path, real_path, slashed_path};

/// Where a home keeps what Oracle's utility wrote.
const CONVERTED_FOLDER: &str = "cblunicode";
/// A file this young could change again without its time showing it.
const CLOCK_STEP: Duration = Duration::from_secs(2);

pub struct Home {
    /// Its position among the copy paths.
    position: usize,
    /// The folder as it is shown.
    label: String,
    location: PathBuf,
    /// The repository, which is no part of a home around it.
    root: PathBuf,
    /// Each starts with the label.
    paths: Vec<String>,
}

impl Home {
    pub fn list(
        position: usize,
        label: &str,
        location: &Path,
        root: &Path,
        is_wanted: &dyn Fn(&str) -> bool,
    ) -> io::Result<Home> {
        let location = real_path(location)?;
        let mut home = Home {
            position,
            label: label.into(),
            location: location.clone(),
            root: root.into(),
            paths: Vec::new(),
        };
        home.walk(&location, label, is_wanted)?;
        Ok(home)
    }

    fn walk(&mut self, folder: &Path, shown: &str, is_wanted: &dyn Fn(&str) -> bool) -> io::Result<()> {
        let (first, mut folders) = (self.paths.len(), Vec::new());
        for found in fs::read_dir(folder)? {
            let found = found?;
            let kind = found.file_type()?;
            let name = found.file_name().into_string().unwrap_or_else(|name| slashed_path(name.as_ref()));
            if kind.is_dir() {
                folders.push(name);
            } else if is_wanted(&name) && (kind.is_file() || self.holds_target_of(&found.path())) {
                self.paths.push([shown, "/", &name].concat());
            }
        }
        self.paths[first..].sort_unstable_by(|left, right| {
            left.as_bytes()[shown.len()..].cmp(&right.as_bytes()[shown.len()..])
        });
        folders.retain(|name| name != ".git" && !name.eq_ignore_ascii_case(CONVERTED_FOLDER));
        folders.retain(|name| folder.join(name) != self.root);
        folders.sort_unstable();
        for name in folders {
            self.walk(&folder.join(native_path(&name)), &format!("{shown}/{name}"), is_wanted)?;
        }
        Ok(())
    }

    /// A link that leads out of the home is not followed.
    fn holds_target_of(&self, link: &Path) -> bool {
        let is_inside = |inner: &Path| inner.components().all(|step| step.as_os_str() != ".git");
        real_path(link)
            .is_ok_and(|target| target.is_file() && target.strip_prefix(&self.location).is_ok_and(is_inside))
    }
}

struct HomeFile {
    path: String,
    /// Its position in `Homes::homes`.
    home: usize,
    opened: OnceLock<Box<Opened>>,
}

struct Opened {
    entry: Entry,
    slot: SharedSlot,
}

#[derive(Default)]
pub struct Homes {
    homes: Vec<Home>,
    files: Vec<HomeFile>,
    names: NameIndex,
}

impl Homes {
    pub fn new(mut homes: Vec<Home>) -> Homes {
        let mut files = Vec::new();
        for (position, home) in homes.iter_mut().enumerate() {
            let paths = home.paths.drain(..);
            files.extend(paths.map(|path| HomeFile { path, home: position, opened: OnceLock::new() }));
        }
        let names = NameIndex::of(files.iter().map(|file| file.path.as_str()).enumerate());
        Homes { homes, files, names }
    }

    pub fn count(&self) -> usize {
        self.files.len()
    }

    pub fn path(&self, index: usize) -> &str {
        &self.files[index].path
    }

    /// The position of the file's home among the copy paths.
    pub fn position(&self, index: usize) -> usize {
        self.homes[self.files[index].home].position
    }

    pub fn named(&self, name: Name) -> impl Iterator<Item = usize> + Clone {
        self.names.find(name)
    }

    pub fn find(&self, path: &str) -> Option<usize> {
        self.named(member_name(path)).find(|&index| self.path(index) == path)
    }

    fn location(&self, index: usize) -> PathBuf {
        let home = &self.homes[self.files[index].home];
        home.location.join(native_path(&self.path(index)[home.label.len() + 1..]))
    }

    fn open(&self, index: usize) -> &Opened {
        self.files[index].opened.get_or_init(|| {
            let mut alone = Snapshot::default();
            alone.overlay(self.path(index), Some(self.location(index)));
            Box::new(Opened { entry: alone.entries()[0].clone(), slot: SharedSlot::default() })
        })
    }

    pub fn entry(&self, index: usize) -> &Entry {
        &self.open(index).entry
    }

    pub fn file(&self, index: usize, decoding: Decoding, kept: &Kept) -> Arc<File> {
        let Opened { entry, slot } = self.open(index);
        slot.lock().expect("reading a file does not panic").get_or_read(
            &Snapshot::default(),
            entry,
            decoding,
            kept,
        )
    }

    /// Stands for the file's content, as a blob id would: its place, size and times.
    pub fn stamp(&self, index: usize) -> Option<Vec<u8>> {
        let location = self.location(index);
        let metadata = location.metadata().ok()?;
        let modified = metadata.modified().ok()?;
        if modified.elapsed().is_ok_and(|age| age < CLOCK_STEP) {
            return None;
        }
        let mut stamp = location.into_os_string().into_encoded_bytes();
        stamp.extend(metadata.len().to_le_bytes());
        stamp.extend(modified.duration_since(UNIX_EPOCH).ok()?.as_nanos().to_le_bytes());
        // An installer may keep a file's size and date, but cannot set this time.
        #[cfg(unix)]
        {
            use std::os::unix::fs::MetadataExt;
            stamp.extend([metadata.ctime(), metadata.ctime_nsec()].map(i64::to_le_bytes).as_flattened());
        }
        Some(stamp)
    }
}
