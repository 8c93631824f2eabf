//! One side of a change: a snapshot and the homes beside it, in which each file has its role.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use super::cache::Caches;
use super::conversion::SharedStatuses;
use super::files::{Files, SharedSlot};
use super::graph::Graphs;
use super::layers::Storers;
pub use super::names::member_name;
pub use super::roles::Role;
use super::roles::{Paths, first_delivered_layer};
use super::scripts::ScriptIndex;
use super::settings::{Settings, below, is_script_path, starts_with_folder};
use super::sight::Survey;
use crate::cobol::{File, Name};
use crate::convert::Analysis;
use crate::rules::Project;
use crate::snapshot::{Entry, Snapshot};

/// A position in the snapshot, so ids are in path order. The files of homes outside it follow.
pub type FileId = usize;

pub struct Estate {
    pub snapshot: Snapshot,
    pub settings: Arc<Settings>,
    paths: Arc<Paths>,
    slots: Vec<OnceLock<SharedSlot>>,
    files: Arc<Files>,
    pub(super) outlines: Arc<Caches>,
    pub(super) graphs: Graphs,
    pub(super) storers: Storers,
    pub(super) survey: Survey,
    pub(super) statuses: SharedStatuses,
    pub(super) status_names: OnceLock<FxHashSet<Name>>,
    pub(super) scripts: OnceLock<ScriptIndex>,
}

impl Estate {
    /// `named` are files or folders that count as source wherever they are.
    pub fn new(snapshot: Snapshot, settings: Arc<Settings>, named: &[String]) -> Estate {
        let git_folder = snapshot.repository().map(|repository| repository.common_folder());
        let outlines = Arc::new(Caches::new(git_folder, settings.decoding));
        let paths = Arc::new(Paths::of(&snapshot, &settings, named));
        Estate::build(snapshot, settings, paths, Arc::default(), outlines)
    }

    /// Another side of the same change.
    pub fn beside(&self, snapshot: Snapshot, named: &[String]) -> Estate {
        let [own, other] =
            [&self.snapshot, &snapshot].map(|side| side.entries().iter().map(|entry| &entry.path));
        // Most changes only edit files.
        let paths = match self.paths.named == named && own.eq(other) {
            true => self.paths.clone(),
            false => Arc::new(Paths::of(&snapshot, &self.settings, named)),
        };
        Estate::build(snapshot, self.settings.clone(), paths, self.files.clone(), self.outlines.clone())
    }

    fn build(
        snapshot: Snapshot,
        settings: Arc<Settings>,
        paths: Arc<Paths>,
        files: Arc<Files>,
        outlines: Arc<Caches>,
    ) -> Estate {
        Estate {
            slots: snapshot.entries().iter().map(|_| OnceLock::new()).collect(),
            snapshot,
            settings,
            paths,
            files,
            outlines,
            graphs: Graphs::default(),
            storers: Storers::default(),
            survey: Survey::default(),
            statuses: SharedStatuses::default(),
            status_names: OnceLock::new(),
            scripts: OnceLock::new(),
        }
    }

    pub fn source_folders(&self) -> &[String] {
        &self.paths.source_folders
    }

    pub fn ids(&self) -> Range<FileId> {
        0..self.paths.standings.len() + self.settings.homes.count()
    }

    /// The file's position among those of the homes outside the repository, if it is one of them.
    pub(super) fn in_homes(&self, id: FileId) -> Option<usize> {
        id.checked_sub(self.paths.standings.len())
    }

    pub fn with_role(&self, wanted: Role) -> impl Iterator<Item = FileId> {
        let may_be_in_home = matches!(wanted, Role::Script | Role::Library(_));
        let ids = if may_be_in_home { self.ids() } else { 0..self.paths.standings.len() };
        ids.filter(move |&id| self.role(id) == wanted)
    }

    pub fn role(&self, id: FileId) -> Role {
        match self.in_homes(id) {
            None => self.paths.standings[id].role,
            Some(_) if is_script_path(self.path(id)) => Role::Script,
            Some(index) => Role::Library(self.settings.homes.position(index)),
        }
    }

    pub(super) fn layer(&self, id: FileId) -> usize {
        match self.in_homes(id) {
            None => self.paths.standings[id].layer,
            Some(index) => first_delivered_layer(&self.settings) + self.settings.homes.position(index),
        }
    }

    /// It is the shop's own source, to be checked and converted.
    pub fn is_own(&self, id: FileId) -> bool {
        matches!(self.role(id), Role::Source | Role::Bare)
    }

    /// It is a program, a copybook or a script of a copy path.
    pub fn is_delivered(&self, id: FileId) -> bool {
        match self.role(id) {
            Role::Script => self.layer(id) >= first_delivered_layer(&self.settings),
            role => matches!(role, Role::Library(_)),
        }
    }

    pub fn is_delivered_path(&self, path: &str) -> bool {
        self.id(path).is_some_and(|id| self.is_delivered(id))
    }

    /// It has one of the usual extensions, or a configured one.
    pub fn is_cobol(&self, path: &str) -> bool {
        self.settings.extensions.is_cobol(path)
    }

    pub fn entry(&self, id: FileId) -> &Entry {
        self.in_homes(id)
            .map_or_else(|| &self.snapshot.entries()[id], |index| self.settings.homes.entry(index))
    }

    pub fn path(&self, id: FileId) -> &str {
        self.in_homes(id)
            .map_or_else(|| self.entry(id).path.as_str(), |index| self.settings.homes.path(index))
    }

    pub fn id(&self, path: &str) -> Option<FileId> {
        let in_home = self.settings.homes.find(path).map(|index| self.paths.standings.len() + index);
        in_home.or_else(|| self.snapshot.position(path).ok())
    }

    /// A source file's path below its source folder: where its conversion goes.
    pub fn relative<'a>(&self, path: &'a str) -> &'a str {
        self.source_folders().iter().find_map(|folder| below(folder, path)).unwrap_or(path)
    }

    /// It is in the `unicode` folder, whose files z/OS shops convert by hand.
    pub fn is_hand_kept(&self, path: &str) -> bool {
        starts_with_folder(self.relative(path), "unicode")
    }

    pub fn file(&self, id: FileId) -> Arc<File> {
        if let Some(index) = self.in_homes(id) {
            return self.settings.homes.file(index, self.settings.decoding, &self.files.kept);
        }
        let slot = self.slots[id].get_or_init(|| self.files.slot(self.entry(id)));
        slot.lock().expect("reading a file does not panic").get_or_read(
            &self.snapshot,
            self.entry(id),
            self.settings.decoding,
            &self.files.kept,
        )
    }

    /// The file, if it cannot be read.
    pub fn unreadable(&self, id: FileId) -> Option<Arc<File>> {
        Some(self.file(id)).filter(|file| file.is_unreadable)
    }

    /// The file at `relative` below a source folder, even if it is excluded.
    pub fn any_file_at(&self, relative: &str) -> Option<FileId> {
        self.source_folders()
            .iter()
            .find_map(|folder| self.id(format!("{folder}/{relative}").trim_start_matches('/')))
    }

    /// The source files in force that convert to `relative`, in any letter case.
    pub fn sources_at(&self, relative: &str) -> impl Iterator<Item = FileId> {
        let is_there = move |id| self.relative(self.path(id)).eq_ignore_ascii_case(relative);
        self.named(member_name(relative))
            .filter(move |&id| self.is_own(id) && is_there(id) && !self.is_replaced(id))
    }

    /// The files of any role and extension that have this name.
    pub(super) fn namesakes(&self, name: Name) -> impl Iterator<Item = FileId> + Clone {
        let in_homes = self.settings.homes.named(name).map(|index| self.paths.standings.len() + index);
        self.paths.names.find(name).chain(in_homes)
    }

    /// The files that could be the member or program `name`.
    pub fn named(&self, name: Name) -> impl Iterator<Item = FileId> + Clone {
        self.namesakes(name)
            .filter(|&id| matches!(self.role(id), Role::Source | Role::Bare | Role::Library(_)))
    }
}

impl Project for Estate {
    fn file(&self, path: &str) -> Option<Arc<File>> {
        self.id(path).map(|id| self.file(id))
    }

    fn analysis(&self, path: &str) -> Option<Analysis> {
        self.id(path).map(|id| self.analyse(self.file(id)))
    }
}
