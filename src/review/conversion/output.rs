//! What `convert` may write, replace and remove.

use std::collections::BTreeSet;

use anyhow::{Result, bail};

use super::Conversion;
use crate::cobol::{File, Source};
use crate::convert::{Misreading, ReadBack, Rules, Target, has_banner, is_own_banner};
use crate::review::estate::{Estate, FileId, Role};
use crate::review::inspection::Outcome;
use crate::review::settings::is_within;
use crate::review::sides::Sides;
use crate::rules::{Finding, is_system_member};

/// Why a file's conversion is not written.
pub enum Withheld {
    Unreadable,
    /// On z/OS a copybook's fields decide how the statements are converted.
    WithoutMembers(Vec<String>),
    WithUnreadableMember(String),
    /// A finding says how.
    Misread,
}

impl Conversion<'_> {
    /// What keeps the file from being converted in full.
    pub fn obstacle(&self) -> Option<Withheld> {
        let file = self.file();
        if file.is_unreadable {
            return Some(Withheld::Unreadable);
        }
        if self.analysis.plan.target != Target::National || !file.is_program() || self.is_final() {
            return None;
        }
        let absent: BTreeSet<&str> = self.missing_members().filter(|name| !is_system_member(name)).collect();
        if !absent.is_empty() {
            return Some(Withheld::WithoutMembers(absent.into_iter().map(String::from).collect()));
        }
        let mut members = self.analysis.program.code.parts.iter().map(|part| &part.file);
        members
            .find(|member| member.is_unreadable)
            .map(|member| Withheld::WithUnreadableMember(member.path.to_string()))
    }
}

/// A converted file whose source is gone.
pub struct Orphan<'a> {
    /// Below the output folder.
    pub path: &'a str,
    /// On the old side, if the change deletes it.
    source: Option<FileId>,
}

pub struct Output<'a> {
    old: &'a Estate,
    estate: &'a Estate,
    /// The files to convert, in path order.
    pub sources: Vec<FileId>,
    misreadings: Vec<Misreading>,
}

impl<'a> Output<'a> {
    pub fn of(sides: &'a Sides, outcome: &Outcome) -> Result<Output<'a>> {
        let estate = &sides.new;
        let sources = sources(estate, outcome)?;
        let read_back = ReadBack::new(&estate.settings.defines);
        // A copybook is read back within each of its includers.
        let found = estate.convert(&sources, estate.settings.options.target, Rules::Ours, |_, conversion| {
            if conversion.part == 0 { read_back.misreadings(conversion.analysis) } else { Vec::new() }
        });
        let mut misreadings: Vec<Misreading> = found.into_iter().flatten().collect();
        misreadings.sort_by(|left, right| left.file.path.cmp(&right.file.path));
        misreadings.dedup_by(|next, first| next.file.path == first.file.path);
        Ok(Output { old: &sides.old, estate, sources, misreadings })
    }

    /// The files whose converted text would not be what the Plan says.
    pub fn findings(&self) -> Vec<Finding> {
        self.estate.settings.checker.misconverted(&self.misreadings)
    }

    pub fn withholds(&self, conversion: &Conversion) -> Option<Withheld> {
        let file = conversion.file();

        if self.misreadings.binary_search_by(|misreading| misreading.file.path.cmp(&file.path)).is_ok() {
            return Some(Withheld::Misread);
        }
        conversion.obstacle()
    }

    /// Only a converted file is ever replaced.
    pub fn may_replace(&self, conversion: &Conversion, existing: Vec<u8>) -> bool {
        let is_own_copy = conversion.is_final() && self.estate.is_hand_kept(&conversion.file().path);
        is_own_copy || self.read(existing).is_some_and(|existing| has_banner(&existing))
    }

    /// The conversions of the sources that the change deletes, and those of the `present` files that have no source.
    pub fn orphans<'b>(
        &'b self,
        outcome: &Outcome,
        present: impl Iterator<Item = &'b str>,
    ) -> Vec<Orphan<'b>> {
        let (old, estate) = (self.old, self.estate);
        let deleted = outcome.reconverted.iter().filter_map(|pair| pair.old);
        let deleted = deleted.map(|id| Orphan { path: old.relative(old.path(id)), source: Some(id) });
        // A backup copy of a converted file has the banner too.
        let present = present.filter(|path| estate.settings.extensions.is_member(path));
        // An excluded source is still a source; a file with no COBOL extension is one only while it is copied.
        let is_source = |id: FileId| estate.role(id) != Role::Bare || estate.reader(id) != id;
        let all = deleted.chain(present.map(|path| Orphan { path, source: None }));
        all.filter(|orphan| !estate.any_file_at(orphan.path).is_some_and(is_source)).collect()
    }

    /// Never one of Oracle's files, which may share the folder, unless the change deletes its source.
    pub fn may_remove(&self, orphan: &Orphan, existing: Vec<u8>) -> bool {
        let Some(existing) = self.read(existing) else { return false };
        let Some(source) = orphan.source else { return is_own_banner(&existing) };
        let is_copy = || self.old.file(source).source.text == existing.source.text;
        has_banner(&existing) || (self.old.is_hand_kept(self.old.path(source)) && is_copy())
    }

    fn read(&self, bytes: Vec<u8>) -> Option<File> {
        Some(File::new("".into(), Source::decode(bytes, self.estate.settings.decoding).ok()?))
    }
}

/// The affected programs, their copybooks, and the copybooks that another program now decides.
fn sources(estate: &Estate, outcome: &Outcome) -> Result<Vec<FileId>> {
    let listed = outcome.programs.iter().chain(&outcome.copybooks).filter_map(|path| estate.id(path));
    let reconsidered = outcome.reconverted.iter().filter_map(|pair| pair.new);
    let reconsidered = reconsidered.filter(|&id| estate.role(id) == Role::Source || estate.reader(id) != id);
    let ids: BTreeSet<FileId> = listed.chain(reconsidered).collect();
    for &id in &ids {
        let relative = estate.relative(estate.path(id));
        let collides = |&other: &FileId| other != id && estate.relative(estate.path(other)) == relative;
        if let Some(other) = estate.sources_at(relative).find(collides) {
            bail!("{} and {} would both be written to {relative}", estate.path(id), estate.path(other));
        }
    }
    Ok(ids.into_iter().collect())
}

impl Estate {
    /// The output folder is never read as source, so one that swallows the source would convert nothing.
    pub fn has_source_within(&self, folder: &str) -> bool {
        if self.source_folders().iter().any(|source| is_within(folder, source)) {
            return true;
        }
        // Where the source is the whole tree, any folder for output lies within it.
        if self.source_folders() == [""] && self.with_role(Role::Source).next().is_some() {
            return false;
        }
        let is_swallowed = |path: &str| {
            is_within(folder, path)
                && self.is_cobol(path)
                && self.source_folders().iter().any(|source| is_within(source, path))
                && !path.to_ascii_lowercase().contains("/unicode/")
        };
        (0..self.snapshot.entries().len())
            .any(|id| is_swallowed(self.path(id)) && !has_banner(&self.file(id)))
    }
}
