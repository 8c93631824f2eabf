//! Reads a program with all that the estate supplies to it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::estate::{Estate, FileId, Role};
use super::members::Finder;
use super::outline::Outline;
use super::roles::first_delivered_layer;
use crate::cobol::{CopyStatement, Defines, File, Library, Name, Program};
use crate::convert::{Analysis, Options, Rules, Target};

type Edited<'a> = &'a (dyn Fn(Arc<File>) -> Arc<File> + Sync);

struct Reading<'a> {
    finder: Finder<'a>,
    /// Each member passes through this.
    edited: Edited<'a>,
    /// A copybook's item is kept if another includer has a FILE STATUS in it.
    asks_other_includers: bool,
    target: Target,
    rules: Rules,
}

impl Estate {
    pub fn analyse(&self, file: Arc<File>) -> Analysis {
        self.reading(&file.path).analyse(&file)
    }

    pub fn analyse_as(&self, file: Arc<File>, target: Target, rules: Rules) -> Analysis {
        Reading { target, rules, ..self.reading(&file.path) }.analyse(&file)
    }

    /// As if no other program used its copybooks, so that none has to be looked at.
    pub(super) fn analyse_alone(&self, file: Arc<File>) -> Analysis {
        Reading { asks_other_includers: false, ..self.reading(&file.path) }.analyse(&file)
    }

    /// A delivered program as it is without the shop's copybooks.
    pub(super) fn analyse_as_delivered(&self, file: Arc<File>) -> Analysis {
        let mut reading = self.reading(&file.path);
        reading.finder.first_layer = first_delivered_layer(&self.settings);
        reading.analyse(&file)
    }

    /// The program with each of its files passed through `edited`, which must leave every COPY as it is.
    pub(super) fn analyse_edited(&self, id: FileId, edited: Edited) -> Analysis {
        Reading { edited, ..self.reading(self.path(id)) }.analyse(&edited(self.file(id)))
    }

    fn reading<'a>(&'a self, program: &'a str) -> Reading<'a> {
        Reading {
            finder: Finder::new(self, program),
            edited: &|file| file,
            asks_other_includers: true,
            target: self.settings.options.target,
            rules: Rules::Ours,
        }
    }

    /// All programs have been read, and none has a FILE STATUS in a copybook. That spares reading them for it.
    pub(super) fn rule_out_shared_statuses(&self) {
        self.status_names.get_or_init(FxHashSet::default);
    }

    /// What the shop's FILE STATUS clauses name. It is known at far less cost than the COPY graph.
    fn status_names(&self) -> &FxHashSet<Name> {
        self.status_names.get_or_init(|| {
            let members =
                self.with_role(Role::Bare).filter(|&id| self.settings.extensions.is_member(self.path(id)));
            let files: Vec<FileId> = self.with_role(Role::Source).chain(members).collect();
            let outlines = self.outlines.own.of(self, &files);
            outlines.iter().flat_map(Outline::statuses).collect()
        })
    }
}

impl Reading<'_> {
    fn analyse(&self, file: &Arc<File>) -> Analysis {
        let Reading { finder: Finder { estate, .. }, target, rules, .. } = *self;
        let program = Program::read(file.clone(), self, estate.settings.binary);
        Analysis::new(program, Options { target, ..estate.settings.options }, rules, |file| {
            target == Target::National && estate.is_hand_kept(&file.path)
        })
    }
}

impl Library for Reading<'_> {
    fn find(&self, copy: &CopyStatement, includer: &File) -> Option<Arc<File>> {
        self.finder.find(copy, includer).map(self.edited)
    }

    fn defines(&self) -> &Defines {
        self.finder.defines()
    }

    fn is_file_status(&self, copybook: &File, name: Name, offset: u32) -> bool {
        let estate = self.finder.estate;
        let is_own = || estate.id(&copybook.path).is_some_and(|id| estate.is_own(id));
        let is_named = |names: &FxHashSet<Name>| names.contains(&name);
        // The names are the cheaper test once they are known, and the dearer one before.
        self.asks_other_includers
            && estate.status_names.get().is_none_or(is_named)
            && is_own()
            && is_named(estate.status_names())
            && estate.shares_file_status(&estate.statuses, copybook, name, offset)
    }
}
