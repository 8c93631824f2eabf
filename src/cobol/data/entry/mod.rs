//! Reads one data description entry.

mod clauses;
mod counts;
mod value;

use super::affixes::Affixes;
use super::dialect::Dialect;
use super::item::{Extent, Item, Section, Usage};
use super::picture::Category;
use super::usage::usage_of;
use crate::cobol::tokens::{Code, Kind, Name, Tokens, is_reserved, kw};

#[derive(Debug)]
pub struct Fault {
    pub at: Tokens,
    pub message: String,
}

/// Reads the entry at `start`. After a fault the item is unknown, and its tokens run up to the next entry.
pub fn read_entry(code: &Code, start: u32, dialect: &Dialect) -> (Item, Option<Fault>) {
    let read = |word_is_name: bool| {
        let item = Item { section: dialect.section, tokens: Tokens::one(start), ..Item::default() };
        let mut reader = Reader { code, dialect, at: start, item, usages: 0, unknown_type: None };
        let fault = reader.entry(word_is_name).err();
        (reader, fault)
    };
    let (mut reader, mut fault) = read(false);
    if reader.has_misread_its_name() {
        (reader, fault) = read(true);
    }
    if fault.is_some() {
        reader.item.is_unknown = true;
        reader.at = reader.at.max(start + 1).min(code.end());
        while !reader.is_at_end() && !starts_entry(code, reader.at) {
            reader.at += 1;
        }
        reader.at += u32::from(reader.at < code.end() && reader.kind() == Kind::Period);
    }
    reader.item.tokens = (start..reader.at).into();
    reader.item.may_be_labelled = code.may_be_labelled(reader.item.tokens);
    (reader.item, fault)
}

pub fn level_at(code: &Code, index: u32) -> Option<u8> {
    if code.kind(index) != Kind::Number {
        return None;
    }
    let level = match code.text(index).as_bytes() {
        [ones @ b'0'..=b'9'] => ones - b'0',
        [tens @ b'0'..=b'9', ones @ b'0'..=b'9'] => (tens - b'0') * 10 + ones - b'0',
        _ => return None,
    };
    matches!(level, 1..=49 | 66 | 77 | 78 | 88).then_some(level)
}

/// A level number or header that opens its line: the entry before it has lost its period.
pub fn starts_entry(code: &Code, index: u32) -> bool {
    let opens_line = || {
        let (before, token) = (code.span(Tokens::one(index - 1)), code.span(Tokens::one(index)));
        let source = &code.file(token.part).source;
        before.part != token.part || source.line_at(before.end) != source.line_at(token.start)
    };
    let next = code.name(index + 1);
    let is_entry = || {
        level_at(code, index).is_some()
            && code.kind(index + 1) == Kind::Word
            && next != kw::MINUS
            && (!is_reserved(next) || matches!(next, kw::FILLER | kw::PIC | kw::PICTURE | kw::REDEFINES))
    };
    matches!(next, kw::DIVISION | kw::SECTION)
        || matches!(code.name(index), kw::FD | kw::SD)
        || (is_entry() && opens_line())
}

struct Reader<'a> {
    code: &'a Code,
    dialect: &'a Dialect,
    at: u32,
    item: Item,
    /// How many USAGE clauses it has met.
    usages: u32,
    /// A word that was taken for a type which is out of sight.
    unknown_type: Option<u32>,
}

type Read<T = ()> = Result<T, Fault>;

impl Reader<'_> {
    fn name(&self) -> Name {
        self.code.name(self.at)
    }

    fn kind(&self) -> Kind {
        self.code.kind(self.at)
    }

    fn is_at_end(&self) -> bool {
        matches!(self.kind(), Kind::Period | Kind::Gap)
    }

    /// A number that opens a line may still be this entry's own, if what follows could go on with the entry.
    fn is_at_next_entry(&self) -> bool {
        let next = self.code.name(self.at + 1);
        let goes_on = || match self.item.level {
            78 | 88 => self.dialect.constants.contains_key(&next),
            _ if matches!(next, kw::PIC | kw::PICTURE) => self.item.clauses.picture.is_empty(),
            _ => self.opens_unreserved_clause(next),
        };
        starts_entry(self.code, self.at) && !goes_on()
    }

    fn take(&mut self, names: &[Name]) -> bool {
        let found = names.contains(&self.name());
        self.at += u32::from(found);
        found
    }

    /// Takes a token and all that are glued to it.
    fn take_run(&mut self, what: &str) -> Read<Tokens> {
        if self.is_at_end() || (self.at > self.item.tokens.start + 1 && self.is_at_next_entry()) {
            return self.fail_behind(format!("{what} is missing"));
        }
        let start = self.at;
        self.at += 1;
        while !self.is_at_end() && self.code[self.at].is_glued() {
            self.at += 1;
        }
        Ok((start..self.at).into())
    }

    fn fail<T>(&self, at: Tokens, message: String) -> Read<T> {
        Err(Fault { at, message })
    }

    fn fail_behind<T>(&self, message: String) -> Read<T> {
        self.fail(Tokens::one(self.at - 1), message)
    }

    /// With `word_is_name`, a usage word after the level number is the item's name.
    fn entry(&mut self, word_is_name: bool) -> Read {
        let Some(level) = level_at(self.code, self.at) else {
            let message = format!("`{}` is not a level number", self.code.text(self.at));
            return self.fail(Tokens::one(self.at), message);
        };
        self.item.level = level;
        self.at += 1;
        if !self.take(&[kw::FILLER]) && (word_is_name || self.is_at_own_name()) {
            let name = self.take_run("the name")?;
            let text = self.code.spell(name);
            self.item.name = if name.len() == 1 { self.code.name(name.start) } else { Name::of(&text) };
            (self.item.clauses.name, self.item.affixes) = (name, Affixes::of(&text));
        }
        if self.kind() == Kind::Number && self.code[self.at].part > self.code[self.at - 1].part {
            // `01 NAME COPY MEMBER.`: the member holds the fields, or its own 01, which this name replaces.
            if level_at(self.code, self.at) != Some(level) {
                return Ok(());
            }
            self.at = self.code.end().min(self.at + 2);
        }
        while !self.is_at_end() {
            self.clause()?;
        }
        self.finish_description()?;
        if self.at == self.code.end() {
            return self.fail_behind("the entry does not end in a period".into());
        }
        self.at += u32::from(self.kind() == Kind::Period);
        Ok(())
    }

    fn is_at_own_name(&self) -> bool {
        let opens_clause = matches!(
            self.name(),
            kw::PIC
                | kw::PICTURE
                | kw::REDEFINES
                | kw::VALUE
                | kw::VALUES
                | kw::OCCURS
                | kw::USAGE
                | kw::SIGN
        );
        let usage = usage_of(self.name(), self.dialect);
        // IBM does not reserve Micro Focus's own usages, and programs have fields of those names.
        let is_usage =
            || usage.is_some() && is_reserved(self.name()) && !matches!(self.name(), kw::COMP_X | kw::COMP_6);
        let is_position = || {
            self.dialect.section == Section::Presentation
                && matches!(self.name(), kw::LINE | kw::COLUMN | kw::COL | kw::TYPE | kw::BLANK)
        };
        !self.is_at_end()
            && self.kind() != Kind::Number
            && !opens_clause
            && !is_usage()
            && !is_position()
            && !usage.is_some_and(|usage| self.is_at_lone(usage))
    }

    /// As in `05 BINARY-LONG.` with no fields under it: nothing else could give the entry a size.
    fn is_at_lone(&self, usage: Usage) -> bool {
        if !matches!(usage, Usage::Integer(_) | Usage::Float(_) | Usage::Address(_)) {
            return false;
        }
        const REACH: u32 = 100;
        let ends = |&index: &u32| self.code.kind(index) == Kind::Period;
        let Some(end) = (self.at..self.at + REACH).find(ends) else { return false };
        let describes = |index: u32| {
            let name = self.code.name(index);
            matches!(name, kw::PIC | kw::PICTURE | kw::USAGE) || usage_of(name, self.dialect).is_some()
        };
        let has_fields =
            level_at(self.code, end + 1).is_some_and(|level| level > self.item.level && level <= 49);
        self.item.level < 66 && !has_fields && !(self.at + 1..end).any(describes)
    }

    /// Whether the word after the level number was taken for a usage, which the rest of the entry rules out.
    fn has_misread_its_name(&self) -> bool {
        let (item, word) = (&self.item, self.item.tokens.start + 1);
        if !item.clauses.name.is_empty() || usage_of(self.code.name(word), self.dialect).is_none() {
            return false;
        }
        let fits_picture = match (item.usage, item.category()) {
            (_, None) | (Usage::Display, _) => true,
            (Usage::Binary | Usage::Packed, Some(category)) => category == Category::Numeric,
            (Usage::National | Usage::Dbcs, Some(category)) => {
                !matches!(category, Category::Character | Category::Alphanumeric)
            }
            _ => false,
        };
        !fits_picture || self.usages > 1 || !item.clauses.target.is_empty() || matches!(item.level, 78 | 88)
    }

    /// Settles what depends on several clauses.
    fn finish_description(&mut self) -> Read {
        let item = &mut self.item;
        let is_described = !item.clauses.picture.is_empty() || self.usages > 0;
        if let Some(word) = self.unknown_type.filter(|_| is_described) {
            return self.refuse(word, "a clause of a data entry");
        }
        // Micro Focus lets a text VALUE stand in for the picture. A group's size comes from its fields even so.
        let value = item.clauses.value;
        if !is_described
            && item.level != 88
            && item.model().is_empty()
            && value.len() == 1
            && let Some(literal) = self.code.literal(value.start)
        {
            let bytes = literal.length() * if literal.has_prefix("N") { 2 } else { 1 };
            item.rare().extent = Extent::Bytes(bytes as u32);
        }
        item.is_unknown |= matches!(item.extent(), Extent::AnyLength | Extent::Unbounded);
        Ok(())
    }
}
