//! A copybook has one converted text, so a FILE STATUS that one includer has in it stays for all of them.

use std::sync::{Arc, Mutex, OnceLock};

use rustc_hash::FxHashMap;

use crate::cobol::{File, Name, Program};
use crate::review::estate::{Estate, FileId};
use crate::review::graph::Graph;
use crate::review::members::Finder;

/// The answer for each entry that has been asked about, by its copybook and offset.
#[derive(Default)]
pub struct SharedStatuses(Mutex<FxHashMap<(FileId, u32), Answer>>);

type Answer = Arc<OnceLock<bool>>;

impl Estate {
    /// Whether some program has a FILE STATUS in the copybook's item `name`, whose entry starts at `offset`.
    pub(in crate::review) fn shares_file_status(
        &self,
        known: &SharedStatuses,
        copybook: &File,
        name: Name,
        offset: u32,
    ) -> bool {
        let Some(id) = self.id(&copybook.path).filter(|&id| self.is_own(id)) else { return false };
        let graph = self.graph();
        let answer =
            known.0.lock().expect("inserting does not panic").entry((id, offset)).or_default().clone();
        *answer.get_or_init(|| self.has_status_at(graph, id, name, offset))
    }

    fn has_status_at(&self, graph: &Graph, copybook: FileId, name: Name, offset: u32) -> bool {
        let naming = graph.reaching(graph.naming_status(name).iter().copied());
        let includers = graph.programs_reaching(self, [copybook]);
        includers.into_iter().filter(|id| naming.contains(id)).any(|includer| {
            let finder = Finder::new(self, self.path(includer));
            let program = Program::read(self.file(includer), &finder, self.settings.binary);
            let mut entries = program.own_file_statuses().map(|status| program.entry_start(status));
            entries.any(|entry| {
                entry.start == offset && &*program.code.file(entry.part).path == self.path(copybook)
            })
        })
    }
}
