//! A source file's converted text. A copybook's is decided by its first includer in path order.

mod output;
mod statuses;

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

pub use self::output::{Output, Withheld};
pub use self::statuses::SharedStatuses;
use super::estate::{Estate, FileId};
use crate::cobol::{File, ProblemKind, Stretch};
use crate::convert::{Analysis, Certainty, Edit, Rules, Target, converted_text};

/// Among how many includers the one is sought that compiles a branch of a copybook.
const MAX_WITNESSES: usize = 32;

/// A file within the analysis that decides its conversion.
pub struct Conversion<'a> {
    pub analysis: &'a Analysis,
    pub part: u16,
    edits: Cow<'a, [Edit]>,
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
        !self.edits.is_empty()
    }

    pub fn text(&self) -> String {
        if self.is_final() {
            self.file().source.text.clone()
        } else {
            converted_text(self.file(), &self.edits, self.analysis.plan.target)
        }
    }

    /// The text in the encoding and record form of the source.
    pub fn bytes(&self) -> Vec<u8> {
        self.file().source.encode(&self.text())
    }

    /// The members whose absence may have left something unconverted.
    pub fn missing_members(&self) -> impl Iterator<Item = &str> {
        let problems = self.analysis.possible_builds().flat_map(|build| &build.program.problems);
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
            return id;
        }
        // The delivered programs are many, and looked at only if the shop has none that will do.
        let own = graph.programs_reaching(self, [id]).first().copied();
        own.or_else(|| self.includers([id]).first().copied()).unwrap_or(id)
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
                let result = match inclusions(&analysis, self.path(id)).next() {
                    Some(part) => visit(id, self.conversion(id, &analysis, part)),
                    None => visit(id, self.conversion(id, &self.analyse_as(self.file(id), target, rules), 0)),
                };
                (position, result)
            };
            positions.iter().map(convert_one).collect::<Vec<_>>()
        };
        let mut results: Vec<(usize, T)> = by_reader.par_iter().flat_map_iter(convert_group).collect();
        results.sort_by_key(|(position, _)| *position);
        results.into_iter().map(|(_, result)| result).collect()
    }

    /// A branch that the first includer may leave out is converted as the first that surely compiles it needs.
    fn conversion<'a>(&self, id: FileId, analysis: &'a Analysis, part: u16) -> Conversion<'a> {
        let (path, own) = (self.path(id), Cow::Borrowed(analysis.edits(part)));
        let stretches = 0..analysis.program.code.file(part).stretch_count();
        let mut needs: Vec<Need> =
            stretches.map(|index| Need::of(analysis, Stretch { part, index })).collect();
        let is_settled = |needs: &[Need]| needs.iter().all(|need| need.certainty == Certainty::Always);
        if part == 0 || is_settled(&needs) {
            return Conversion { analysis, part, edits: own };
        }
        for includer in self.graph().programs_reaching(self, [id]).into_iter().take(MAX_WITNESSES) {
            let witness = self.analyse_as(self.file(includer), analysis.plan.target, analysis.plan.rules);
            for part in inclusions(&witness, path) {
                for (index, need) in needs.iter_mut().enumerate() {
                    let stretch = Stretch { part, index };
                    if witness.certainty(stretch) > need.certainty {
                        *need = Need::of(&witness, stretch);
                    }
                }
            }
            if is_settled(&needs) {
                break;
            }
        }
        Conversion { analysis, part, edits: needs.into_iter().flat_map(|need| need.edits).collect() }
    }

    pub fn convert_one<T: Send>(&self, id: FileId, visit: impl Fn(Conversion) -> T + Sync) -> T {
        let mut results =
            self.convert(&[id], self.settings.options.target, Rules::Ours, |_, conversion| visit(conversion));
        results.pop().expect("one result for one file")
    }
}

/// What one program needs of one stretch of a file.
struct Need {
    certainty: Certainty,
    edits: Vec<Edit>,
}

impl Need {
    fn of(analysis: &Analysis, stretch: Stretch) -> Need {
        Need { certainty: analysis.certainty(stretch), edits: analysis.edits_in(stretch).into() }
    }
}

/// The parts that are the file at `path`.
fn inclusions(analysis: &Analysis, path: &str) -> impl Iterator<Item = u16> {
    let parts = (0..=u16::MAX).zip(&analysis.program.code.parts);
    parts.filter(move |(_, part)| &*part.file.path == path).map(|(index, _)| index)
}
