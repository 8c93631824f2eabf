//! A copybook's entries are read once, and not again by each of its includers.

use std::sync::Arc;

use super::dialect::Dialect;
use super::entry::{level_at, read_entry};
use super::item::Item;
use super::usage::usage_of;
use crate::cobol::tokens::{Code, File, Kind, Token};

/// An entry that reads the same wherever it is copied.
struct Entry {
    /// Its tokens are counted within the copybook.
    item: Item,
    /// Where its level number and its period stand in the text.
    offsets: (u32, u32),
}

/// Follows one program through the entries of its copybooks.
pub struct CopiedEntries<'a> {
    code: &'a Code,
    /// For each part that has been met, its entries that are still to come.
    rest: Vec<Option<&'a [Entry]>>,
}

impl<'a> CopiedEntries<'a> {
    pub fn of(code: &'a Code) -> CopiedEntries<'a> {
        CopiedEntries { code, rest: vec![None; code.parts.len()] }
    }

    /// What `read_entry` would give at `start`, if that is known.
    #[inline]
    pub fn take(&mut self, start: u32, dialect: &Dialect) -> Option<Item> {
        let (code, first) = (self.code, self.code[start]);
        if first.part == 0 || !dialect.is_ordinary() {
            return None;
        }
        let rest = self.rest[usize::from(first.part)].get_or_insert_with(|| entries(code.file(first.part)));
        while rest.first()?.offsets.0 < first.start {
            *rest = &rest[1..];
        }
        let Entry { item, offsets } = &rest[0];
        // REPLACING, a directive or a debugging line may have made something else of it.
        let tokens = code.tokens.get(start as usize..(start + item.tokens.len()) as usize)?;
        let is_own = |token: &Token| token.part == first.part && !token.is_replaced();
        if (first.start, tokens.last()?.start) != *offsets || !tokens.iter().all(is_own) {
            return None;
        }
        *rest = &rest[1..];
        Some(item.moved_to(start))
    }
}

fn entries(file: &Arc<File>) -> &[Entry] {
    file.entries.get_or_make::<Box<[Entry]>>(|| read_alone(&Code::of(file.clone())))
}

fn read_alone(code: &Code) -> Box<[Entry]> {
    let dialect = Dialect::default();
    let opens_entry =
        |&at: &u32| level_at(code, at).is_some() && (at == 0 || code.kind(at - 1) == Kind::Period);
    let read = |start: u32| {
        let (item, None) = read_entry(code, start, &dialect) else { return None };
        // Whether a usage word in the place of the name is the name depends on the next entry.
        let looks_ahead = usage_of(code.name(start + 1), &dialect).is_some();
        let (first, last) = (code[start], code[item.tokens.last()]);
        let is_settled =
            !looks_ahead && !item.is_unknown && item.rarities.is_none() && last.kind == Kind::Period;
        is_settled.then_some(Entry { item, offsets: (first.start, last.start) })
    };
    (0..code.end()).filter(opens_entry).filter_map(read).collect()
}
