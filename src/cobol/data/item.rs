//! Data items. A program keeps them in source order, so a group's items follow it directly.

use std::num::NonZeroU32;

use super::affixes::Affixes;
use super::formula::Formula;
use super::picture::{Category, Picture};
use crate::cobol::tokens::{Name, Tokens};

pub type ItemId = usize;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Usage {
    #[default]
    Display,
    National,
    Dbcs,
    Binary,
    /// COMP-X: the fewest bytes.
    CompactBinary,
    Packed,
    /// COMP-6.
    UnsignedPacked,
    /// BINARY-LONG and its like, with their bytes.
    Integer(u8),
    Float(u8),
    /// A pointer or an index, with its bytes.
    Address(u8),
    /// `SQL TYPE IS …`, with the bytes that Db2 makes of it.
    Sql {
        bytes: u32,
        is_text: bool,
    },
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Section {
    File,
    #[default]
    Storage,
    Linkage,
    /// Report, screen and communication sections, whose clauses do not affect sizes.
    Presentation,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sign {
    pub is_leading: bool,
    pub is_separate: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Occurs {
    /// The maximum, with DEPENDING ON.
    pub count: u32,
    token: NonZeroU32,
}

impl Occurs {
    pub(super) fn new(count: u32, token: u32) -> Occurs {
        Occurs { count, token: NonZeroU32::new(token).expect("a level number comes first") }
    }

    /// The one that gives `count`.
    pub fn token(self) -> u32 {
        self.token.get()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Extent {
    /// What its picture, usage or fields give.
    #[default]
    Described,
    /// So many bytes, by BYTE-LENGTH or by a VALUE that stands in for the picture.
    Bytes(u32),
    /// ANY LENGTH or DYNAMIC LENGTH: the picture gives only its class.
    AnyLength,
    /// A table without a maximum.
    Unbounded,
}

/// The counts of an entry that are made with LENGTH OF, and so differ from layout to layout.
#[derive(Clone, Debug, Default)]
pub struct Formulas {
    pub positions: Option<Formula>,
    pub occurs: Option<Formula>,
}

/// Where an entry's clauses are; empty where it has none.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clauses {
    pub name: Tokens,
    /// The word PIC.
    pub picture_keyword: u32,
    /// The picture string.
    pub picture: Tokens,
    pub usage: Tokens,
    /// What follows VALUE IS.
    pub value: Tokens,
    /// What follows REDEFINES or RENAMES.
    pub target: Tokens,
}

/// What few entries have.
#[derive(Clone, Debug, Default)]
pub(in crate::cobol) struct Rarities {
    pub sign_clause: Tokens,
    /// The name of its type, or what follows SAME AS.
    pub model: Tokens,
    pub extent: Extent,
    pub formulas: Formulas,
    /// Another build may have another count after OCCURS.
    pub has_changeable_count: bool,
    pub like: Option<ItemId>,
    pub renames: Option<(ItemId, ItemId)>,
}

/// An `Option<ItemId>` in four bytes.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::cobol) struct Link(Option<NonZeroU32>);

impl Link {
    pub fn to(id: Option<ItemId>) -> Link {
        Link(id.and_then(|id| NonZeroU32::new(id as u32 + 1)))
    }

    fn id(self) -> Option<ItemId> {
        self.0.map(|number| number.get() as usize - 1)
    }
}

/// Every check walks thousands of these, so it is kept to two cache lines.
#[derive(Clone, Debug, Default)]
pub struct Item {
    /// 0 for the stand-in of a missing copybook.
    pub level: u8,
    /// `Name::NONE` for a FILLER.
    pub name: Name,
    pub affixes: Affixes,
    /// The whole entry.
    pub tokens: Tokens,
    pub clauses: Clauses,
    pub picture: Option<Picture>,
    pub usage: Usage,
    pub sign: Sign,
    pub occurs: Option<Occurs>,

    /// A count in its picture is a constant that another build may give another value.
    pub has_changeable_picture: bool,
    /// It is, or belongs to, a TYPEDEF, and so only describes other items.
    pub is_type: bool,

    /// It has no entry of its own, but is a field of its group's type. Its tokens are those in the type.
    pub is_implied: bool,
    /// False if none of its lines has a word in columns 1-6.
    pub may_be_labelled: bool,
    pub is_synchronized: bool,
    pub is_national_group: bool,
    pub is_group: bool,
    /// A missing copybook, an unreadable entry or an undecided condition hides its size, or it has none.
    pub is_unknown: bool,
    pub section: Section,
    /// Which program of the file it belongs to.
    pub unit: u16,
    pub is_redefined: bool,
    pub(in crate::cobol) parent_link: Link,
    pub(in crate::cobol) base_link: Link,
    pub(in crate::cobol) end_id: u32,
    pub(in crate::cobol) rarities: Option<Box<Rarities>>,
}

const _: () = assert!(size_of::<Item>() <= 128);

impl Item {
    pub fn parent(&self) -> Option<ItemId> {
        self.parent_link.id()
    }

    /// One past its last descendant.
    pub fn end(&self) -> ItemId {
        self.end_id as ItemId
    }

    /// The first item that has its storage.
    pub fn redefines(&self) -> Option<ItemId> {
        self.base_link.id()
    }

    /// It redefines another item, or is redefined.
    pub fn is_overlaid(&self) -> bool {
        self.is_redefined || self.redefines().is_some()
    }

    /// The first and last item of a level 66.
    pub fn renames(&self) -> Option<(ItemId, ItemId)> {
        self.rarities.as_ref()?.renames
    }

    /// The item whose description it takes, by a type or by SAME AS.
    pub fn like(&self) -> Option<ItemId> {
        self.rarities.as_ref()?.like
    }

    pub fn extent(&self) -> Extent {
        self.rarities.as_ref().map_or(Extent::Described, |rare| rare.extent)
    }

    pub fn formulas(&self) -> Option<&Formulas> {
        let formulas = &self.rarities.as_ref()?.formulas;
        (formulas.positions.is_some() || formulas.occurs.is_some()).then_some(formulas)
    }

    pub fn sign_clause(&self) -> Tokens {
        self.rarities.as_ref().map_or(Tokens::default(), |rare| rare.sign_clause)
    }

    pub(super) fn model(&self) -> Tokens {
        self.rarities.as_ref().map_or(Tokens::default(), |rare| rare.model)
    }

    pub(super) fn rare(&mut self) -> &mut Rarities {
        self.rarities.get_or_insert_default()
    }

    /// The same entry where its tokens lie `distance` further on, counting round. It must have no rarities.
    #[inline]
    pub(super) fn shifted(&self, distance: u32) -> Item {
        let index = |index: u32| index.wrapping_add(distance);
        let moved = |tokens: Tokens| tokens.shifted(if tokens.is_empty() { 0 } else { distance });
        let Clauses { name, picture_keyword, picture, usage, value, target } = self.clauses;
        let clauses = Clauses {
            name: moved(name),
            picture_keyword: if picture.is_empty() { picture_keyword } else { index(picture_keyword) },
            picture: moved(picture),
            usage: moved(usage),
            value: moved(value),
            target: moved(target),
        };
        let occurs = self.occurs.map(|occurs| Occurs::new(occurs.count, index(occurs.token())));
        Item { tokens: moved(self.tokens), clauses, occurs, rarities: None, ..*self }
    }

    pub fn is_gap(&self) -> bool {
        self.level == 0
    }

    pub fn is_filler(&self) -> bool {
        self.name == Name::NONE
    }

    /// Levels 66 name bytes that other items own.
    pub fn has_storage(&self) -> bool {
        self.level != 66
    }

    pub fn is_elementary(&self) -> bool {
        !self.is_group && self.has_storage()
    }

    /// Its picture and usage alone give its size, and it needs no slack bytes.
    pub(super) fn is_plain_field(&self) -> bool {
        self.is_elementary()
            && self.rarities.is_none()
            && self.redefines().is_none()
            && !(self.is_synchronized || self.is_unknown)
    }

    pub fn category(&self) -> Option<Category> {
        self.picture.map(|picture| picture.category)
    }

    /// Its picture is all X, and holds text.
    pub fn is_character(&self) -> bool {
        self.usage == Usage::Display && self.category() == Some(Category::Character)
    }

    /// Its size comes from the sizes of other items, so it grows when they do.
    pub fn follows_length(&self) -> bool {
        let Some(Formulas { positions, occurs }) = self.formulas() else { return false };
        let is_byte = self.is_character() && self.positions() == 1;
        positions.is_some() || (is_byte && occurs.as_ref().is_some_and(Formula::counts_bytes))
    }

    /// It is a table whose count can be replaced with a larger number.
    pub fn has_fixed_count(&self) -> bool {
        let is_formula = self.formulas().is_some_and(|formulas| formulas.occurs.is_some());
        let is_changeable = self.rarities.as_ref().is_some_and(|rare| rare.has_changeable_count);
        self.occurs.is_some() && !is_changeable && !is_formula
    }

    pub fn positions(&self) -> u32 {
        self.picture.map_or(0, |picture| picture.positions)
    }
}

/// A level 88.
#[derive(Clone, Copy, Debug)]
pub struct Condition {
    pub name: Name,
    pub item: ItemId,
    pub tokens: Tokens,
    pub values: Tokens,
}
