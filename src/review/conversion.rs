//! A source file's converted text. A copybook's is decided by its first includer in path order.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::estate::{Estate, FileId};
use crate::cobol::{File, ProblemKind};
use crate::convert::{Analysis, Rules, Target, converted_text};

/// A file within the analysis that decides its conversion.
pub struct Conversion<'a> {
    pub analysis: &'a Analysis,
    pub part: u16,
}

impl Conversion<'_> {
    pub fn file(&self) -> &Arc<File> {
        self.analysis.program.code.file(self.part)
    }

    /// It is converted already, or kept by hand, and is only copied.
    pub fn is_final(&self) -> bool {
        self.analysis.input.is_final(self.part)
    }

    pub fn is_changed(&self) -> bool {
        !self.analysis.edits(self.part).is_empty()
    }

    pub fn text(&self) -> String {
        let edits = self.analysis.edits(self.part);
        if self.is_final() {
            self.file().source.text.clone()
        } else {
            converted_text(self.file(), edits, self.analysis.plan.target)
        }
    }

    /// The text in the encoding and record form of the source.
    pub fn bytes(&self) -> Vec<u8> {
        self.file().source.encode(&self.text())
    }

    /// The members whose absence may have left something unconverted.
    pub fn missing_members(&self) -> impl Iterator<Item = &str> {
        let problems = self.analysis.program.problems.iter();
        problems.filter_map(|problem| {
            if let ProblemKind::MissingCopybook(member) = &problem.kind {
                Some(member.as_str())
            } else {
                None
            }
        })
    }
}

impl Estate {
    /// The file that is analysed to convert `id`: itself, or its first includer.
    pub fn reader(&self, id: FileId) -> FileId {
        let graph = self.graph();
        if graph.is_program(id) {
            id
        } else {
            graph.programs_reaching(self, [id]).first().copied().unwrap_or(id)
        }
    }

    /// Calls `visit`, in parallel, with the conversion of each file, and returns its results in the order of `ids`.
    pub fn convert<T: Send>(
        &self,
        ids: &[FileId],
        target: Target,
        rules: Rules,
        visit: impl Fn(FileId, Conversion) -> T + Sync,
    ) -> Vec<T> {
        // A few programs need no COPY graph.
        let is_all_programs = ids.len() <= 8 && ids.iter().all(|&id| self.file(id).is_program());
        let mut by_reader: BTreeMap<FileId, Vec<usize>> = BTreeMap::new();
        for (position, &id) in ids.iter().enumerate() {
            by_reader.entry(if is_all_programs { id } else { self.reader(id) }).or_default().push(position);
        }
        let convert_group = |(&reader, positions): (&FileId, &Vec<usize>)| {
            let analysis = self.analyse_as(self.file(reader), target, rules);
            let convert_one = |&position: &usize| {
                let id = ids[position];
                // A COPY on a debugging line is in the graph, but not in the program.
                let result =
                    match analysis.program.code.parts.iter().position(|part| part.file.path == self.path(id))
                    {
                        Some(part) => visit(id, Conversion { analysis: &analysis, part: part as u16 }),
                        None => visit(
                            id,
                            Conversion { analysis: &self.analyse_as(self.file(id), target, rules), part: 0 },
                        ),
                    };
                (position, result)
            };
            positions.iter().map(convert_one).collect::<Vec<_>>()
        };
        let mut results: Vec<(usize, T)> = by_reader.par_iter().flat_map_iter(convert_group).collect();
        results.sort_by_key(|result| result.0);
        results.into_iter().map(|result| result.1).collect()
    }

    pub fn convert_one<T: Send>(&self, id: FileId, visit: impl Fn(Conversion) -> T + Sync) -> T {
        let mut results =
            self.convert(&[id], self.settings.options.target, Rules::Ours, |_, conversion| visit(conversion));
        results.pop().expect("one result for one file")
    }
}
