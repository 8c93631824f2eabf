//! The text that a program needs of each copybook.

use std::sync::Arc;

use crate::cobol::Stretch;
use crate::convert::{Analysis, Certainty, Target, digest};

#[derive(Debug)]
pub struct Inclusion {
    pub path: Arc<str>,
    /// A digest of the edits that the program needs in it.
    pub digest: u64,
    /// The same for each stretch that every build compiles. Empty if that is all of a file without directives.
    stretches: Box<[Option<u64>]>,
    /// Nothing out of sight could change those edits.
    pub is_certain: bool,
}

impl Inclusion {
    /// The index and digest of each stretch that the program cannot do without.
    pub fn needs(&self) -> impl Iterator<Item = (usize, u64)> {
        let stretches =
            self.stretches.iter().enumerate().filter_map(|(index, digest)| Some((index, (*digest)?)));
        stretches.chain(Some((0, self.digest)).filter(|_| self.stretches.is_empty()))
    }
}

pub(super) fn inclusions(analysis: &Analysis) -> Vec<Inclusion> {
    let is_certain = certain_parts(analysis);
    let copybooks = (0..=u16::MAX).zip(&analysis.program.code.parts).skip(1).map(|(part, copied)| {
        let is_needed = |index| analysis.certainty(Stretch { part, index }) == Certainty::Always;
        let need = |index| is_needed(index).then(|| digest(analysis.edits_in(Stretch { part, index })));
        let count = copied.file.stretch_count();
        Inclusion {
            path: copied.file.path.clone(),
            digest: digest(analysis.edits(part)),
            stretches: if count == 1 && is_needed(0) {
                Box::default()
            } else {
                (0..count).map(need).collect()
            },
            is_certain: is_certain[usize::from(part)],
        }
    });
    copybooks.collect()
}

/// A record's conversion depends on all of that record; on z/OS, a statement's on any data item.
fn certain_parts(analysis: &Analysis) -> Vec<bool> {
    let program = &analysis.program;
    let mut is_certain = vec![true; program.code.parts.len()];
    for record in program.records().filter(|&record| program.layout[record].size.is_none()) {
        (record..program[record].end()).for_each(|id| is_certain[usize::from(program.part(id))] = false);
    }
    if analysis.plan.target == Target::National && !program.problems.is_empty() {
        let statements = program.units.iter().flat_map(|unit| &program.code[unit.procedure]);
        statements.for_each(|token| is_certain[usize::from(token.part)] = false);
    }
    is_certain
}
