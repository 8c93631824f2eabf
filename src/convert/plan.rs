//! The Plan: one decision for each data item, with its reason. Everything else reads it.

use std::fmt;
use std::ops::Index;

use crate::cobol::{Item, ItemId, Layout, Program, Storage};
use crate::sql::ColumnType;

#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Deserialize, serde::Serialize,
)]
#[serde(rename_all = "lowercase")]
pub enum Target {
    /// Windows and Unix: three bytes for each character
    #[default]
    Utf8,
    /// z/OS: PIC N and USAGE NATIONAL
    National,
}

impl Target {
    /// The bytes that a converted field sets aside for each character.
    pub fn growth(self) -> u32 {
        if self == Target::Utf8 { 3 } else { 2 }
    }

    /// Whether columns of this type grow. On z/OS dates become national like any other text.
    pub fn widens(self, column: ColumnType) -> bool {
        column == ColumnType::Character
            || (self == Target::National && matches!(column, ColumnType::Date | ColumnType::Time))
    }
}

impl fmt::Display for Target {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(if *self == Target::Utf8 { "utf8" } else { "national" })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rules {
    Ours,
    /// Oracle's documented rules, even where the result cannot compile. Only for recognising its output.
    Documented,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Reason {
    Group,
    Unknown,
    NotCharacter,
    AlreadyConverted,
    Character,
    NoConversionLine,
    NoConversionBlock,
    OccursDirective,
    WithinOccursDirective,
    EndOfGroup,
    BeforeEndOfGroup,
    CharacterColumn,
    DateColumn,
    OtherColumn,
    Terminator,
    RedefinedAsCharacter,
    RedefinedOtherwise,
    Date,
    ByteArray,
    FileStatus,
    FileStatusName,
    BitData,
    HexValue,
    Number,
    NationalGroup,
    RedefinesBinaryColumn,
}

impl Reason {
    pub fn words(self) -> &'static str {
        match self {
            Reason::Group => "group",
            Reason::Unknown => "size unknown",
            Reason::NotCharacter => "not character data",
            Reason::AlreadyConverted => "already converted",
            Reason::Character => "character data",
            Reason::NoConversionLine => "NOCLN",
            Reason::NoConversionBlock => "NOCBGN block",
            Reason::OccursDirective => "COCCUR",
            Reason::WithinOccursDirective => "within a COCCUR table",
            Reason::EndOfGroup => "EXPEOF, last field",
            Reason::BeforeEndOfGroup => "EXPEOF",
            Reason::CharacterColumn => "character column",
            Reason::DateColumn => "date or time column",
            Reason::OtherColumn => "not a character column",
            Reason::Terminator => "buffer terminator",
            Reason::RedefinedAsCharacter => "redefined as character data",
            Reason::RedefinedOtherwise => "shares bytes with other data",
            Reason::Date => "date",
            Reason::ByteArray => "byte array",
            Reason::FileStatus => "file status",
            Reason::FileStatusName => "named FILE-STAT",
            Reason::BitData => "FOR BIT DATA",
            Reason::HexValue => "hex VALUE",
            Reason::Number => "display number",
            Reason::NationalGroup => "all its fields are national",
            Reason::RedefinesBinaryColumn => "redefines a binary column",
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Decision {
    /// What the entry says after conversion.
    pub storage: Storage,
    pub reason: Reason,
}

impl Decision {
    /// The starting point of each planner: nothing changes.
    pub(super) fn keep_all(program: &Program) -> Vec<Decision> {
        let reason = |item: &Item| match item {
            _ if item.is_group || !item.has_storage() => Reason::Group,
            _ if item.is_unknown => Reason::Unknown,
            _ => Reason::NotCharacter,
        };
        program
            .items
            .iter()
            .map(|item| Decision { storage: Storage::of(item), reason: reason(item) })
            .collect()
    }
}

#[derive(Debug)]
pub struct Plan {
    pub target: Target,
    pub rules: Rules,
    decisions: Vec<Decision>,
    /// The layout after conversion.
    pub layout: Layout,
}

impl Index<ItemId> for Plan {
    type Output = Decision;

    fn index(&self, id: ItemId) -> &Decision {
        &self.decisions[id]
    }
}

impl Plan {
    pub(super) fn new(program: &Program, target: Target, rules: Rules, decisions: Vec<Decision>) -> Plan {
        let layout = Layout::of(&program.items, program.binary, |id| decisions[id].storage);
        Plan { target, rules, decisions, layout }
    }

    /// Whether the item's own entry changes.
    pub fn changes(&self, program: &Program, id: ItemId) -> bool {
        self[id].storage != Storage::of(&program[id])
    }

    /// Such as "kept: date".
    pub fn explain(&self, program: &Program, id: ItemId) -> String {
        let reason = self[id].reason;
        let verdict = match (self.changes(program, id), self.target) {
            _ if matches!(reason, Reason::Group | Reason::Unknown) => return reason.words().into(),
            (false, _) => "kept",
            (true, Target::National) if self[id].storage.usage != program[id].usage => "national",
            (true, _) => "widened",
        };
        format!("{verdict}: {}", reason.words())
    }
}
