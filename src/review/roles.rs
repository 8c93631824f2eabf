//! What each path of a snapshot is, and in which layer it lies.

use rayon::prelude::*;

use super::names::NameIndex;
use super::settings::{
    HOME_SOURCE, Settings, home_of, is_config_path, is_of_interest, is_script_path, is_within, split_name,
    starts_with_folder,
};
use crate::snapshot::Snapshot;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Source,
    /// A source file with no COBOL extension: COBOL only if a COPY names it.
    Bare,
    /// A file of the copy path with this position.
    Library(usize),
    Script,
    Converted,
    /// COBOL outside the source folders.
    Outside,
    Ignored,
}

#[derive(Clone, Copy)]
pub struct Standing {
    pub role: Role,
    /// The source folders count first, then the copy paths. A lower layer replaces a higher one's namesakes.
    pub layer: usize,
}

/// What follows from a snapshot's paths alone.
pub struct Paths {
    /// Files or folders that count as source wherever they are.
    pub named: Vec<String>,
    pub source_folders: Vec<String>,
    pub standings: Vec<Standing>,
    pub names: NameIndex,
}

impl Paths {
    pub fn of(snapshot: &Snapshot, settings: &Settings, named: &[String]) -> Paths {
        const PER_JOB: usize = 2000;
        let (entries, source_folders) = (snapshot.entries(), source_folders(snapshot, settings));
        let folders = Folders { settings, source: &source_folders, named };
        let (standings, names) = rayon::join(
            || entries.par_iter().with_min_len(PER_JOB).map(|entry| folders.standing(&entry.path)).collect(),
            || NameIndex::of(entries.iter().map(|entry| entry.path.as_str()).enumerate()),
        );
        Paths { named: named.to_vec(), source_folders, standings, names }
    }
}

/// The configured folders; else `src/cbl` as it is spelt here; else the root.
fn source_folders(snapshot: &Snapshot, settings: &Settings) -> Vec<String> {
    if let Some(folders) = &settings.source {
        return folders.clone();
    }
    let paths = snapshot.entries().iter().map(|entry| entry.path.as_str());
    let inside =
        paths.filter(|path| starts_with_folder(path, HOME_SOURCE) && settings.extensions.is_code(path));
    let mut spellings: Vec<&str> = inside.map(|path| &path[..HOME_SOURCE.len()]).collect();
    spellings.dedup();
    if spellings.is_empty() { vec![String::new()] } else { spellings.into_iter().map(String::from).collect() }
}

/// The layer of the first copy path.
pub fn first_delivered_layer(settings: &Settings) -> usize {
    settings.source.as_ref().map_or(1, Vec::len)
}

struct Folders<'a> {
    settings: &'a Settings,
    source: &'a [String],
    named: &'a [String],
}

impl Folders<'_> {
    fn standing(&self, path: &str) -> Standing {
        let role = self.role(path);
        Standing { role, layer: self.layer(path, role) }
    }

    fn role(&self, path: &str) -> Role {
        let settings = self.settings;
        let copy_path = settings.copy_paths.iter().position(|folder| is_within(folder, path));
        // A folder with no tracked code is read from the disk, whatever else a snapshot has of it.
        let is_in_home = copy_path.is_some() && settings.homes.find(path).is_some();
        let is_output = settings.output.as_ref().is_some_and(|folder| is_within(folder, path));
        if is_in_home || is_output || is_config_path(path) || settings.exclude.is_match(path) {
            return Role::Ignored;
        }
        let is_cobol = settings.extensions.is_cobol(path);
        let may_be_copied = !split_name(path).0.is_empty() && is_of_interest(path) && !is_script_path(path);
        if starts_with_folder(path, &settings.converted) {
            return match (settings.extensions.is_member(path), may_be_copied) {
                (true, _) => Role::Converted,
                // Only a banner tells such a file from the notes and scripts beside it.
                (false, true) => Role::Outside,
                (false, false) => Role::Ignored,
            };
        }
        if is_script_path(path) {
            return Role::Script;
        }
        if self.named.iter().any(|file| file == path) {
            return Role::Source;
        }
        match copy_path {
            _ if !may_be_copied => Role::Ignored,
            _ if self.is_source(path, copy_path) && is_cobol => Role::Source,
            _ if self.is_source(path, copy_path) => Role::Bare,
            Some(position) => Role::Library(position),
            None if is_cobol => Role::Outside,
            None => Role::Ignored,
        }
    }

    fn is_source(&self, path: &str, copy_path: Option<usize>) -> bool {
        // Where the root is the source, a home below it is still not the shop's.
        let is_home = copy_path
            .and_then(|position| home_of(&self.settings.copy_paths[position]))
            .is_some_and(|home| !home.is_empty());
        let holds = |folder: &String| is_within(folder, path) && !(folder.is_empty() && is_home);
        self.source.iter().chain(self.named).any(holds)
    }

    /// That of the innermost folder around the path. A script also belongs to the layer whose home holds it.
    fn layer(&self, path: &str, role: Role) -> usize {
        let Settings { source, copy_paths, .. } = self.settings;
        let first_delivered = first_delivered_layer(self.settings);
        let configured = source.is_some();
        let own = self
            .source
            .iter()
            .enumerate()
            .map(|(layer, folder)| (if configured { layer } else { 0 }, folder));
        let layers = own.chain((first_delivered..).zip(copy_paths));
        let closeness = |folder: &str| {
            if is_within(folder, path) {
                return Some(folder.len());
            }
            home_of(folder).filter(|home| role == Role::Script && path.starts_with(home)).map(str::len)
        };
        let around =
            layers.filter_map(|(layer, folder)| Some((std::cmp::Reverse(closeness(folder)?), layer)));
        around.min().map_or(0, |(_, layer)| layer)
    }
}
