//! A field as people see it: its name, and its bytes in the source and after conversion.

use crate::cobol::{ItemId, Program, Slot, Usage};
use crate::convert::{Analysis, Reason};
use crate::sql::Ccsid;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    pub picture: Option<String>,
    pub offset: Option<u32>,
    pub size: Option<u32>,
    pub occurs: Option<u32>,
    /// The name after REDEFINES in its own entry.
    pub redefines: Option<String>,
    /// Only host variables have one.
    pub ccsid: Option<Ccsid>,
}

impl Shape {
    /// The bytes of all occurrences.
    pub fn total(&self) -> Option<u64> {
        Some(u64::from(self.size?) * u64::from(self.occurs.unwrap_or(1)))
    }
}

#[derive(Clone, Debug)]
pub struct Field {
    /// The names from the record down, joined by `.`.
    pub name: String,
    /// For a SETUP item, the DATA field that it describes.
    pub describes: Option<String>,
    pub level: u8,
    pub depth: usize,
    pub is_group: bool,
    /// It is a level 66.
    pub is_alias: bool,
    /// Such as COMP-3; empty for DISPLAY.
    pub usage: &'static str,
    pub file: String,
    pub line: usize,
    pub source: Shape,
    pub converted: Shape,
    /// Why it is converted or kept, and the same in words.
    pub grounds: Reason,
    pub reason: String,
    /// It is character data that conversion leaves alone.
    pub is_kept: bool,
}

impl Field {
    pub fn of(analysis: &Analysis, id: ItemId) -> Field {
        let (program, item) = (&analysis.program, &analysis.program[id]);
        let shape = |picture, slot: Slot, usage| Shape {
            picture,
            offset: slot.offset,
            size: slot.size,
            occurs: item.occurs.map(|_| slot.occurs),
            redefines: base_name(program, id),
            ccsid: analysis.input.hosts.ccsid(program, id, usage),
        };
        let place = program.entry_start(id);
        Field {
            name: program.qualified_name(id),
            describes: analysis.input.buffers.described_by(program, id).map(|field| program.name(field)),
            level: item.level,
            depth: program.lineage(id).count() - 1,
            is_group: item.is_group,
            is_alias: !item.has_storage(),
            usage: usage_word(item.usage),
            file: program.code.file(place.part).path.to_string(),
            line: program.line(place),
            source: shape(program.picture_text(id), program.layout[id], item.usage),
            converted: shape(
                analysis.converted_picture(id),
                analysis.plan.layout[id],
                analysis.plan[id].storage.usage,
            ),
            grounds: analysis.plan[id].reason,
            reason: analysis.plan.explain(program, id),
            is_kept: item.is_character() && !analysis.changes(id),
        }
    }

    /// The name of the group that holds it.
    pub fn group(&self) -> Option<&str> {
        self.name.rsplit('.').nth(1)
    }

    /// Its own name, with what it describes.
    pub fn label(&self) -> String {
        let own = self.name.rsplit('.').next().unwrap_or_default();
        self.describes.as_ref().map_or(own.into(), |field| format!("{own} ({field})"))
    }
}

/// The name after REDEFINES. The item of that name may be out of sight.
pub(super) fn base_name(program: &Program, id: ItemId) -> Option<String> {
    let target = program[id].clauses.target;
    (program[id].has_storage() && !target.is_empty()).then(|| program.code.spell(target).to_ascii_uppercase())
}

fn usage_word(usage: Usage) -> &'static str {
    match usage {
        Usage::Display | Usage::National | Usage::Dbcs => "",
        Usage::Binary | Usage::Integer(_) => "COMP",
        Usage::CompactBinary => "COMP-X",
        Usage::Packed => "COMP-3",
        Usage::UnsignedPacked => "COMP-6",
        Usage::Float(4) => "COMP-1",
        Usage::Float(_) => "COMP-2",
        Usage::Address(_) => "POINTER",
        Usage::Sql { .. } => "SQL TYPE",
    }
}
