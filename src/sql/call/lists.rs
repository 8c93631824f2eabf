//! How many columns a call's lists can have at run time.

use super::{List, SqlCall, Written};
use crate::cobol::{ItemId, Program};
use crate::sql::{Buffer, Buffers, Column, ColumnType, Fill};

/// One form that a list can take.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variant {
    /// Less than `most` where the program can put a `Z` into the SETUP.
    pub fewest: u32,
    pub most: u32,
    /// The `field_hash` of each column's field. Empty unless each has one.
    pub fields: Box<[u32]>,
    /// SETUP and DATA differ in their counts, and this is the DATA's.
    pub is_disputed: bool,
}

pub fn field_hash(program: &Program, field: ItemId) -> u32 {
    program[field].name.0 as u32
}

impl Variant {
    pub fn takes(&self, columns: u32) -> bool {
        (self.fewest..=self.most).contains(&columns)
    }
}

/// Why a list's columns cannot be counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hidden {
    /// All or part of it is in an absent copybook, or cannot be read.
    OutOfSight,
    /// The program builds its SETUP, or passes something else in that place.
    BuiltAtRunTime,
}

impl SqlCall<'_> {
    /// The buffer that the call passes, and those that redefine it.
    pub fn buffers<'b>(&self, buffers: &'b Buffers, list: List) -> Result<Vec<&'b Buffer>, Hidden> {
        let program = self.program;
        let passed = self.item(list.setup()).ok_or(Hidden::OutOfSight)?;
        let base = program[passed].redefines().unwrap_or(passed);
        let family = std::iter::once(base).chain(program.redefinitions(base));
        if !program[base].is_group && program[base].is_redefined && Fill::of(program, base).is_some() {
            return Err(Hidden::BuiltAtRunTime);
        }
        // An elementary base without codes leaves them to its variants.
        let lists = family.filter(|&id| id != base || program[id].is_group || !program[id].is_redefined);
        let buffer = |id: ItemId| match buffers.of_setup(id) {
            Some(buffer) => Ok(buffer),
            None if program.layout[id].size.is_none() => Err(Hidden::OutOfSight),
            None => Err(Hidden::BuiltAtRunTime),
        };
        lists.map(buffer).collect()
    }

    pub fn variants(&self, buffers: &Buffers, written: &Written, list: List) -> Result<Vec<Variant>, Hidden> {
        let mut variants = Vec::new();
        for buffer in self.buffers(buffers, list)? {
            variants.push(described(self.program, written, buffer)?);
            // Either half may be the one that is right.
            if buffer.first_difference.is_some() {
                let fields = buffer.fields.len() as u32;
                variants.push(Variant {
                    fewest: fields,
                    most: fields,
                    fields: Box::default(),
                    is_disputed: true,
                });
            }
        }
        Ok(variants)
    }
}

fn described(program: &Program, written: &Written, buffer: &Buffer) -> Result<Variant, Hidden> {
    let (setup, columns) = (buffer.setup, buffer.columns());
    if program.layout[setup].size.is_none() && buffer.descriptor.terminator.is_none() {
        return Err(Hidden::OutOfSight);
    }
    if is_overwritten(program, written, setup) {
        return Err(Hidden::BuiltAtRunTime);
    }
    let may_end = |column: &Column| {
        column.kind == ColumnType::Variable || is_settable(program, written, setup, column.item)
    };
    let must_end = |column: &Column| {
        let holds_z = Fill::of(program, column.item).is_some_and(|fill| fill.is_terminator());
        holds_z && program[column.item].is_filler() && !written.may_change(program, column.item)
    };
    let fewest = columns.iter().position(may_end).unwrap_or(columns.len());
    let most = fewest + columns[fewest..].iter().take_while(|column| !must_end(column)).count();
    let fields = buffer.field_of_each_column().into_iter().map(|field| field_hash(program, field));
    Ok(Variant { fewest: fewest as u32, most: most as u32, fields: fields.collect(), is_disputed: false })
}

/// Whether a statement fills all of a SETUP, other than with one of its variants.
fn is_overwritten(program: &Program, written: &Written, setup: ItemId) -> bool {
    if program[setup].is_overlaid() {
        return false;
    }
    // INITIALIZE passes over each FILLER, so a write counts only if it reaches the first entry.
    let Some(first) = program.fields(setup).next() else { return false };
    let is_entry = |target: ItemId| target > setup && target < program[setup].end();
    written.writes(program, first).iter().any(|(_, write)| !write.target.item().is_some_and(is_entry))
}

/// Whether the program can put a `Z` into an entry. A FILLER with one 88 can only be given that one's code.
fn is_settable(program: &Program, written: &Written, setup: ItemId, entry: ItemId) -> bool {
    let mut within = program.lineage(entry).take_while(|&outer| outer != setup);
    let is_named = within.any(|outer| !program[outer].is_filler() || program[outer].is_redefined);
    (is_named || program.values(entry).count() > 1) && written.may_change(program, entry)
}
