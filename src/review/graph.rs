//! Who copies whom, and who names which program or stored statement.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::cache::Outlines;
use super::estate::{Estate, FileId, Role};
use super::members::Finder;
use super::outline::Outline;
use crate::cobol::Name;

/// Each is built when it is first needed.
#[derive(Default)]
pub struct Graphs {
    own: OnceLock<Graph>,
    whole: OnceLock<Option<Graph>>,
}

impl Estate {
    /// Of the shop's source, and what that copies.
    pub(super) fn graph(&self) -> &Graph {
        self.graphs.own.get_or_init(|| {
            let count = self.ids().len();
            let empty = Graph {
                outlines: vec![None; count],
                includers: vec![Vec::new(); count],
                statuses: FxHashMap::default(),
            };
            empty.with(self, self.with_role(Role::Source).collect(), &self.outlines.own)
        })
    }

    /// With the delivered programs too. It takes a look at every file of every home.
    pub(super) fn whole_graph(&self) -> &Graph {
        let own = self.graph();
        let whole = self.graphs.whole.get_or_init(|| {
            let is_delivered_cobol = |&id: &FileId| self.is_delivered(id) && self.is_cobol(self.path(id));
            let delivered: Vec<FileId> = self.ids().filter(is_delivered_cobol).collect();
            (!delivered.is_empty()).then(|| own.clone().with(self, delivered, &self.outlines.delivered))
        });
        whole.as_ref().unwrap_or(own)
    }

    /// The programs that are or copy one of the files: the shop's in path order, then the delivered ones.
    pub(super) fn includers(&self, files: impl IntoIterator<Item = FileId>) -> Vec<FileId> {
        let graph = self.whole_graph();
        let mut programs: Vec<FileId> = graph.reaching(files).into_iter().collect();
        programs.retain(|&id| graph.is_program(id) && !self.is_replaced(id));
        programs.sort_by_key(|&id| !self.is_own(id));
        programs
    }

    /// Some program copies the file.
    pub(super) fn is_used(&self, id: FileId) -> bool {
        let graph = self.whole_graph();
        graph.reaching([id]).into_iter().any(|id| graph.is_program(id) && !self.is_replaced(id))
    }
}

#[derive(Clone)]
pub struct Graph {
    /// Of each file that it starts from, and each member that one reaches.
    outlines: Vec<Option<Outline>>,
    includers: Vec<Vec<FileId>>,
    /// The files whose FILE STATUS clauses have each name.
    statuses: FxHashMap<Name, Vec<FileId>>,
}

impl Graph {
    fn with(mut self, estate: &Estate, mut round: Vec<FileId>, cache: &Outlines) -> Graph {
        let finder = Finder::new(estate, "");
        round.retain(|&id| self.outlines[id].is_none());
        while !round.is_empty() {
            for (&id, outline) in round.iter().zip(cache.of(estate, &round)) {
                // Where several files could be meant, a change to any of them concerns the includer.
                for member in outline.copies().flat_map(|wanted| finder.best(wanted, estate.path(id))) {
                    self.includers[member].push(id);
                }
                outline.statuses().for_each(|name| self.statuses.entry(name).or_default().push(id));
                self.outlines[id] = Some(outline);
            }
            round = estate.ids().filter(|&id| self.outlines[id].is_none() && self.is_copied(id)).collect();
        }
        self
    }

    pub fn is_program(&self, id: FileId) -> bool {
        self.outlines[id].as_ref().is_some_and(Outline::is_program)
    }

    pub fn is_copied(&self, id: FileId) -> bool {
        !self.includers[id].is_empty()
    }

    /// The given files and all that reach one of them through COPY.
    pub fn reaching(&self, files: impl IntoIterator<Item = FileId>) -> BTreeSet<FileId> {
        let mut is_found = vec![false; self.includers.len()];
        let (mut found, mut pending): (Vec<FileId>, Vec<FileId>) = (Vec::new(), files.into_iter().collect());
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut is_found[id], true) {
                found.push(id);
                pending.extend(&self.includers[id]);
            }
        }
        found.into_iter().collect()
    }

    /// The shop's programs in force among those, in path order.
    pub fn programs_reaching(&self, estate: &Estate, files: impl IntoIterator<Item = FileId>) -> Vec<FileId> {
        let is_wanted = |&id: &FileId| self.is_program(id) && estate.is_own(id) && !estate.is_replaced(id);
        self.reaching(files).into_iter().filter(is_wanted).collect()
    }

    pub fn naming_status(&self, name: Name) -> &[FileId] {
        self.statuses.get(&name).map_or(&[], Vec::as_slice)
    }

    pub fn defining(&self, programs: &BTreeSet<Name>) -> Vec<FileId> {
        self.matching(|outline| outline.defines().any(|name| programs.contains(&name)))
    }

    pub fn mentioning(&self, names: &BTreeSet<Name>) -> Vec<FileId> {
        self.matching(|outline| outline.mentions().any(|name| names.contains(&name)))
    }

    /// The files with a COPY of this name, whether it finds a member or not.
    pub fn copying(&self, member: Name) -> Vec<FileId> {
        self.matching(|outline| outline.copies().any(|wanted| wanted.stem == member))
    }

    pub fn matching(&self, test: impl Fn(&Outline) -> bool) -> Vec<FileId> {
        (0..self.outlines.len()).filter(|&id| self.outlines[id].as_ref().is_some_and(&test)).collect()
    }
}
