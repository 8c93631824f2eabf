//! The Plan: all that conversion decides, and for each data item the reason. Everything else reads it.

use std::ops::Index;

use super::target::{Rules, Target};
use crate::cobol::{Item, ItemId, Layout, Program, Storage, Tokens, Usage};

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
    AnyLength,
    LengthOf,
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
            Reason::AnyLength => "its length is set at run time",
            Reason::LengthOf => "follows a LENGTH OF",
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

/// What becomes of a file's RECORD clause.
#[derive(Clone, Copy, Debug)]
pub enum RecordLength {
    CommentOut(Tokens),
    /// The number at this token becomes another.
    Resize {
        token: u32,
        bytes: u32,
    },
}

/// What the `national` conversion does to literals and operands.
#[derive(Clone, Debug, Default)]
pub struct Operands {
    /// The tokens of the literals that gain an `N`, in order.
    pub literals: Vec<u32>,
    pub displayed: Vec<Displayed>,
}

/// An operand that is wrapped in FUNCTION DISPLAY-OF.
#[derive(Clone, Copy, Debug)]
pub struct Displayed {
    /// The token that opens its statement.
    pub verb: u32,
    pub tokens: Tokens,
    /// The function takes a number only as a string of its digits.
    pub is_number: bool,
}

#[derive(Clone, Debug)]
pub struct Plan {
    pub target: Target,
    pub rules: Rules,
    decisions: Vec<Decision>,
    /// The layout after conversion.
    pub layout: Layout,
    pub record_lengths: Vec<RecordLength>,
    pub operands: Operands,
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
        Plan { target, rules, decisions, layout, record_lengths: Vec::new(), operands: Operands::default() }
    }

    /// Whether the item's own entry changes.
    pub fn changes(&self, program: &Program, id: ItemId) -> bool {
        self[id].storage != Storage::of(&program[id])
    }

    /// Whether the item is national after conversion: by its own entry, or as a group within a national group.
    pub fn is_national(&self, program: &Program, id: ItemId) -> bool {
        let is_marked =
            |id: ItemId| self[id].storage.usage == Usage::National || program[id].is_national_group;
        let id = program[id].renames().filter(|(first, last)| first == last).map_or(id, |(only, _)| only);
        is_marked(id) || (program[id].is_group && program.lineage(id).any(is_marked))
    }

    /// Whether the literal at this token becomes a national one.
    pub fn prefixes(&self, literal: u32) -> bool {
        self.operands.literals.binary_search(&literal).is_ok()
    }

    /// Such as "kept: date".
    pub fn explain(&self, program: &Program, id: ItemId) -> String {
        let reason = self[id].reason;
        let verdict = match (self.changes(program, id), self.target) {
            _ if matches!(reason, Reason::Group | Reason::Unknown | Reason::LengthOf) => {
                return reason.words().into();
            }
            (false, _) => "kept",
            (true, Target::National) if self[id].storage.usage != program[id].usage => "national",
            (true, _) => "widened",
        };
        format!("{verdict}: {}", reason.words())
    }
}
