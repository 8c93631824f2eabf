//! The fields that new directives keep from widening. Whether they may stay single-byte is for the user to say.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::cobol::{File, ItemId};
use crate::convert::Analysis;
use crate::review::estate::FileId;
use crate::review::repair::Repairs;

pub struct Narrowed {
    pub path: String,
    pub line: usize,
    pub name: String,
    pub picture: String,
}

impl Repairs {
    /// In order of path and line.
    pub fn narrowed_fields(&self) -> Vec<Narrowed> {
        let estate = &self.sides.new;
        let sources = self.files.keys().filter_map(|path| estate.id(path)).filter(|&id| estate.is_own(id));
        let readers: Vec<(FileId, FileId)> =
            sources.map(|id| (id, estate.includers([id]).first().copied().unwrap_or(id))).collect();
        let unrepaired =
            |file: Arc<File>| self.files.get(&*file.path).map_or(file, |repaired| repaired.before.clone());
        let narrowed = |&(id, reader): &(FileId, FileId)| {
            narrowed(
                &estate.analyse_edited(reader, &unrepaired),
                &estate.analyse(estate.file(reader)),
                estate.path(id),
            )
        };
        readers.par_iter().flat_map_iter(narrowed).collect()
    }
}

fn narrowed(before: &Analysis, after: &Analysis, path: &str) -> Vec<Narrowed> {
    let widened: FxHashSet<String> = text_fields(before, path)
        .filter(|&id| has_room(before, id))
        .map(|id| before.program.qualified_name(id))
        .collect();
    let program = &after.program;
    let is_narrowed = |&id: &ItemId| !has_room(after, id) && widened.contains(&program.qualified_name(id));
    let describe = |id: ItemId| Narrowed {
        path: path.into(),
        line: program.line(program.entry_start(id)),
        name: program.local_name(id),
        picture: program.picture_text(id).unwrap_or_default(),
    };
    let mut fields: Vec<Narrowed> = text_fields(after, path).filter(is_narrowed).map(describe).collect();
    fields.sort_by_key(|field| field.line);
    fields.dedup_by(|next, first| (next.line, &next.name) == (first.line, &first.name));
    fields
}

/// The named ones in the file at `path`. The codes of a SETUP are no text.
fn text_fields(analysis: &Analysis, path: &str) -> impl Iterator<Item = ItemId> {
    let program = &analysis.program;
    (0..program.items.len()).filter(move |&id| {
        let is_text =
            program[id].is_character() && analysis.input.buffers.around_setup(program, id).is_none();
        is_text && !program[id].is_filler() && &*program.code.file(program.part(id)).path == path
    })
}

fn has_room(analysis: &Analysis, id: ItemId) -> bool {
    analysis.totals(id).is_some_and(|size| size.differ())
}
