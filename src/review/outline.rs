//! The little that must be known of every file, cached under the Git folder.
//!
//! The cache is only a cache: if it is missing, damaged or cannot be written, the files are read instead.

use std::hash::BuildHasher;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::estate::{Estate, FileId, Role};
use super::sight::is_tools_member;
use crate::cobol::{Decoding, File, Kind, MemberName, Name};
use crate::sql::{StatementName, stored_statements};

/// Changes with the layout below, and with each release, since reading may have changed.
const FORMAT: &str = concat!("3 ", env!("CARGO_PKG_VERSION"));
/// Outlines of other branches are kept until they outnumber those in use by this much.
const SPARE_OUTLINES: usize = 5000;

#[derive(Debug, Default)]
pub struct Outline {
    /// Each PROGRAM-ID, or each statement that a script stores.
    pub defines: Vec<Name>,
    /// What each COPY names, as the words of its `MemberName`.
    copies: Vec<[Name; MemberName::NAMES]>,
    /// The copied members that belong to PeopleTools.
    pub tools_members: Vec<Name>,
    /// The items that FILE STATUS clauses name.
    pub statuses: Vec<Name>,
    /// The literals that could name a program or a stored statement, in order of their hashes.
    pub mentions: Vec<Name>,
}

impl Outline {
    pub fn of(estate: &Estate, id: FileId) -> Outline {
        let file = estate.file(id);
        if estate.role(id) == Role::Script {
            let statements = stored_statements(&file.source.text);
            let defines = statements.iter().map(|statement| Name::of(&statement.name)).collect();
            return Outline { defines, ..Outline::default() };
        }
        let tools = file.copies.iter().filter(|copy| is_tools_member(&copy.member));
        Outline {
            defines: file.program_names.iter().map(|name| Name::of(name)).collect(),
            copies: file.copies.iter().map(|copy| copy.wanted.to_names()).collect(),
            tools_members: tools.map(|copy| copy.wanted.stem).collect(),
            statuses: file.status_names.clone(),
            mentions: mentions(&file),
        }
    }

    pub fn copies(&self) -> impl Iterator<Item = MemberName> {
        self.copies.iter().copied().map(MemberName::from_names)
    }

    fn lists(&self) -> [&[Name]; 5] {
        [&self.defines, self.copies.as_flattened(), &self.tools_members, &self.statuses, &self.mentions]
    }

    /// The reverse of `lists`.
    fn from_lists(mut next: impl FnMut() -> Option<Vec<Name>>) -> Option<Outline> {
        Some(Outline {
            defines: next()?,
            copies: next()?.as_chunks().0.to_vec(),
            tools_members: next()?,
            statuses: next()?,
            mentions: next()?,
        })
    }
}

/// Stands, among the mentions, for all the statements that are named after a program.
pub fn statements_of(program: &str) -> Name {
    Name::of(&[program, "_"].concat())
}

fn mentions(file: &File) -> Vec<Name> {
    let literals =
        file.tokens.iter().filter(|token| token.kind == Kind::Literal && token.end - token.start > 3);
    let words = literals.map(|token| file.unquoted(token)).filter(|text| !text.contains(' '));
    let mut mentions = Vec::new();
    for word in words {
        mentions.push(Name::of(word));
        mentions.extend(StatementName::parse(word).map(|name| statements_of(name.program)));
    }
    mentions.sort_unstable();
    mentions.dedup();
    mentions
}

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

type Known = FxHashMap<u64, Arc<Outline>>;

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

    pub fn load_now(&self) {
        drop(self.known())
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
    pub fn of(&self, estate: &Estate, ids: &[FileId]) -> Vec<Arc<Outline>> {
        let keys: Vec<Option<u64>> = ids.iter().map(|&id| self.key(estate, id)).collect();
        let cached: Vec<Option<Arc<Outline>>> =
            keys.iter().map(|key| key.and_then(|key| self.known().get(&key).cloned())).collect();
        if cached.iter().all(Option::is_some) {
            return cached.into_iter().flatten().collect();
        }
        let read = |id: FileId| Arc::new(Outline::of(estate, id));
        let outlines: Vec<Arc<Outline>> =
            ids.par_iter().zip(cached).map(|(&id, cached)| cached.unwrap_or_else(|| read(id))).collect();
        let mut known = self.known();
        let before = known.len();
        // A file that could not be read has an empty outline, and may be readable next time.
        let is_worth_keeping = |id: FileId, outline: &Outline| {
            outline.lists().iter().any(|list| !list.is_empty()) || !estate.file(id).is_unreadable
        };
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
        let bytes = std::fs::read(self.file.as_ref()?).ok()?;
        let (checksum, body) = bytes.split_first_chunk()?;
        if u64::from_le_bytes(*checksum) != xxh3_64_with_seed(body, self.seed) {
            return None;
        }
        let mut words = body.as_chunks().0.iter().map(|word| u64::from_le_bytes(*word));
        let mut known = Known::default();
        while let Some(key) = words.next() {
            let list = || words.next().map(|length| words.by_ref().take(length as usize).map(Name).collect());
            known.insert(key, Arc::new(Outline::from_lists(list)?));
        }
        Some(known)
    }

    /// A rename puts the whole file in place, so two runs at once each leave a valid one.
    fn save(&self, known: &Known) -> Option<()> {
        let mut body = Vec::new();
        for (key, outline) in known {
            body.extend(key.to_le_bytes());
            for list in outline.lists() {
                body.extend((list.len() as u64).to_le_bytes());
                list.iter().for_each(|name| body.extend(name.0.to_le_bytes()));
            }
        }
        let (file, folder) = (self.file.as_ref()?, self.file.as_ref()?.parent()?);
        std::fs::create_dir_all(folder).ok()?;
        let mut temporary = tempfile::NamedTempFile::new_in(folder).ok()?;
        temporary.write_all(&xxh3_64_with_seed(&body, self.seed).to_le_bytes()).ok()?;
        temporary.write_all(&body).ok()?;
        temporary.persist(file).ok().map(drop)
    }
}
