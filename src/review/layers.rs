//! The source folders, then the copy paths, are layers: an earlier file replaces its namesake.

use std::sync::{Mutex, OnceLock};

use rustc_hash::FxHashMap;

use super::cache::Outlines;
use super::estate::{Estate, FileId, Role, member_name};
use super::outline::Outline;
use super::settings::{home_of, shared_folders};
use crate::cobol::Name;

type ByStatement = FxHashMap<Name, Vec<FileId>>;

/// Which scripts store which statement.
#[derive(Default)]
pub struct Storers {
    own: OnceLock<ByStatement>,
    delivered: OnceLock<ByStatement>,
    /// The delivered scripts that were read because a program has their name.
    guessed: Mutex<FxHashMap<FileId, Outline>>,
}

impl Estate {
    /// An earlier layer has its namesake, so no build reads it.
    pub fn is_replaced(&self, id: FileId) -> bool {
        self.replacement(id).is_some()
    }

    /// The earliest layer's namesake of a file, unless that is the file's own layer.
    pub(super) fn replacement(&self, id: FileId) -> Option<FileId> {
        let layer = self.layer(id);
        if layer == 0 {
            return None;
        }
        let earlier = self.namesakes(member_name(self.path(id))).filter(|&other| self.layer(other) < layer);
        earlier.filter(|&other| self.is_same_kind(id, other)).min_by_key(|&other| self.layer(other))
    }

    /// The file that would be in force without this one.
    pub(super) fn replaced_by(&self, id: FileId) -> Option<FileId> {
        let layer = self.layer(id);
        let later = self.namesakes(member_name(self.path(id))).filter(|&other| self.layer(other) > layer);
        later.filter(|&other| self.replacement(other) == Some(id)).min_by_key(|&other| self.layer(other))
    }

    /// Both are scripts, or programs, or copybooks.
    fn is_same_kind(&self, left: FileId, right: FileId) -> bool {
        let is_member = |id| {
            matches!(self.role(id), Role::Source | Role::Bare | Role::Library(_))
                && self.settings.extensions.is_member(self.path(id))
        };
        if is_member(left) && is_member(right) {
            self.file(left).is_program() == self.file(right).is_program()
        } else {
            self.role(left) == Role::Script && self.role(right) == Role::Script
        }
    }

    /// Whether a copy path has a file of this name.
    pub(super) fn delivers(&self, name: Name) -> bool {
        self.namesakes(name).any(|id| self.is_delivered(id))
    }

    /// The scripts in force that store a statement for the program at `user`, in path order.
    pub(super) fn scripts_storing(&self, statement: Name, user: &str) -> Vec<FileId> {
        let among = |scripts: &ByStatement| scripts.get(&statement).cloned().unwrap_or_default();
        let Storers { own, delivered, .. } = &self.storers;
        let mut found = among(own.get_or_init(|| self.by_statement(false, &self.outlines.own)));
        if found.is_empty() {
            found = self.delivered_scripts_named_after(user, statement);
        }
        if found.is_empty() {
            found = among(delivered.get_or_init(|| self.by_statement(true, &self.outlines.delivered)));
        }
        self.nearest(found, user)
    }

    /// The scripts in force of this name, for the program at `user`.
    pub(super) fn scripts_named(&self, stem: Name, user: &str) -> Vec<FileId> {
        let scripts = self.namesakes(stem).filter(|&id| self.role(id) == Role::Script);
        self.nearest(scripts.collect(), user)
    }

    /// No other layer comes before the file's.
    pub(super) fn is_in_first_layer(&self, id: FileId) -> bool {
        self.layer(id) == 0
    }

    /// Those of the earliest layer, and there of the product of `user`.
    fn nearest(&self, mut found: Vec<FileId>, user: &str) -> Vec<FileId> {
        // Within one product, no script is nearer than another.
        let depth = home_of(user).map_or(usize::MAX, |home| home.matches('/').count());
        let rank = |&id: &FileId| (self.layer(id), depth - shared_folders(self.path(id), user).min(depth));
        let best = found.iter().map(rank).min();
        found.retain(|id| Some(rank(id)) == best);
        found
    }

    fn by_statement(&self, is_delivered: bool, cache: &Outlines) -> ByStatement {
        let ids = if is_delivered { self.ids() } else { 0..self.snapshot.entries().len() };
        let is_wanted = |&id: &FileId| {
            self.role(id) == Role::Script && self.is_delivered(id) == is_delivered && !self.is_replaced(id)
        };
        let scripts: Vec<FileId> = ids.filter(is_wanted).collect();
        let mut by_statement = ByStatement::default();
        for (&id, outline) in scripts.iter().zip(cache.of(self, &scripts)) {
            for name in outline.defines() {
                let storers = by_statement.entry(name).or_default();
                if storers.last() != Some(&id) {
                    storers.push(id);
                }
            }
        }
        by_statement
    }

    /// A program's statements are nearly always in the script of its name, which spares a look at all others.
    fn delivered_scripts_named_after(&self, user: &str, statement: Name) -> Vec<FileId> {
        let stores = |&id: &FileId| {
            let mut guessed = self.storers.guessed.lock().expect("nothing panics under the lock");
            guessed.entry(id).or_insert_with(|| Outline::of(self, id)).defines().any(|name| name == statement)
        };
        let scripts = self.namesakes(member_name(user)).filter(|&id| self.role(id) == Role::Script);
        scripts.filter(|&id| self.is_delivered(id) && !self.is_replaced(id)).filter(stores).collect()
    }
}
