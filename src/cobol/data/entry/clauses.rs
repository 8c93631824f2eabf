//! Which clause a word opens, and those clauses that have no count or value.

use super::{Read, Reader, starts_entry};
use crate::cobol::data::item::{Extent, Section, Usage};
use crate::cobol::data::usage::{refused_dialect, sql_usage, usage_of};
use crate::cobol::tokens::{Kind, Name, Tokens, is_reserved, kw};

impl Reader<'_> {
    pub(super) fn clause(&mut self) -> Read {
        let (start, name) = (self.at, self.name());
        let is_presentation = self.dialect.section == Section::Presentation;
        self.at += 1;
        match name {
            kw::PIC | kw::PICTURE => self.picture(start)?,
            kw::VALUE | kw::VALUES => self.value()?,
            kw::REDEFINES | kw::RENAMES => self.item.clauses.target = self.names("the name it refers to")?,
            kw::OCCURS => self.occurs()?,
            kw::USAGE => {
                self.take(&[kw::IS]);
                self.usage(start)?;
            }
            kw::SIGN | kw::LEADING | kw::TRAILING => self.sign(start),
            kw::SYNC | kw::SYNCHRONIZED | kw::SYNCHRONISED => self.item.is_synchronized = true,
            kw::GROUP_USAGE => self.group_usage()?,
            kw::ASCENDING | kw::DESCENDING | kw::INDEXED | kw::DEPENDING => {
                self.take(&[kw::KEY, kw::BY, kw::ON]);
                self.take(&[kw::IS]);
                self.names("a name")?;
            }
            kw::ANY | kw::DYNAMIC => {
                self.take(&[kw::LENGTH, kw::NUMERIC]);
                self.item.rare().extent = Extent::AnyLength;
            }
            kw::BYTE_LENGTH => self.byte_length()?,
            kw::DATE if self.take(&[kw::FORMAT]) => self.skip_operand(),
            kw::IDENTIFIED if self.take(&[kw::BY]) => self.skip_operand(),
            // Oracle's gateway has `LENGTH IS name` and `REDEFINES … WHEN name = value`.
            kw::LENGTH | kw::LIMIT | kw::AS | kw::WHEN | kw::EQUALS_SIGN => self.skip_operand(),
            kw::FALSE => self.skip_values(),
            kw::CONSTANT => {
                self.item.level = 78;
                while self.take(&[kw::IS, kw::GLOBAL, kw::AS, kw::FROM]) {}
                self.value()?;
            }
            kw::TYPEDEF => self.item.is_type = true,
            kw::TYPE | kw::SAME | kw::LIKE if !is_presentation => self.model(name)?,
            _ if leaves_size_alone(name) => {}
            _ if self.is_usage(name) => {
                self.at = start;
                self.usage(start)?;
            }
            _ if is_presentation => {}
            _ => self.unknown_word(start)?,
        }
        Ok(())
    }

    fn is_usage(&self, name: Name) -> bool {
        name == kw::SQL || usage_of(name, self.dialect).is_some() || self.dialect.types.contains_key(&name)
    }

    fn unknown_word(&mut self, word: u32) -> Read {
        self.at = word;
        if starts_entry(self.code, word) {
            return self.fail_behind("the entry does not end in a period".into());
        }
        if self.unknown_type.is_some() || !self.may_be_unseen_type(word) {
            return self.refuse(word, "a clause of a data entry");
        }
        (self.unknown_type, self.item.is_unknown, self.at) = (Some(word), true, word + 1);
        Ok(())
    }

    fn may_be_unseen_type(&self, word: u32) -> bool {
        let name = self.code.name(word);
        self.dialect.is_partial
            && self.item.level != 88
            && self.item.clauses.picture.is_empty()
            && self.code.kind(word) == Kind::Word
            && !is_reserved(name)
            && refused_dialect(name).is_none()
    }

    /// The fault of a `word` that is not the `expected` thing.
    pub(super) fn refuse(&self, word: u32, expected: &str) -> Read {
        let text = self.code.text(word);
        let message = match refused_dialect(self.code.name(word)) {
            Some(dialect) => format!("`{text}` belongs to {dialect}, which cblguard does not read"),
            None => format!("`{text}` is not {expected}"),
        };
        self.fail(Tokens::one(word), message)
    }

    fn skip_operand(&mut self) {
        self.take(&[kw::IS]);
        if !self.is_at_end() && !is_reserved(self.name()) && !self.is_at_next_entry() {
            self.at += 1;
        }
    }

    fn sign(&mut self, start: u32) {
        self.take(&[kw::IS]);
        self.item.sign.is_leading = self.code.name(start) == kw::LEADING || self.name() == kw::LEADING;
        self.take(&[kw::LEADING, kw::TRAILING]);
        self.item.sign.is_separate = self.take(&[kw::SEPARATE]);
        self.take(&[kw::CHARACTER]);
        self.item.rare().sign_clause = (start..self.at).into();
    }

    fn group_usage(&mut self) -> Read {
        self.take(&[kw::IS]);
        let word = self.take_run("the usage")?.start;
        match self.code.name(word) {
            kw::NATIONAL => self.item.is_national_group = true,
            kw::UTF_8 => {}
            _ => self.refuse(word, "a usage of a group")?,
        }
        Ok(())
    }

    fn byte_length(&mut self) -> Read {
        self.take(&[kw::IS]);
        let count = self.take_run("the count after BYTE-LENGTH")?;
        let constant = || self.dialect.constants.get(&self.code.name(count.start))?.plain_count();
        match self.code.whole_number(count).or_else(constant) {
            Some(bytes) => self.item.rare().extent = Extent::Bytes(bytes),
            None => self.refuse(count.start, "a number of bytes")?,
        }
        Ok(())
    }

    /// What follows TYPE, SAME or LIKE.
    fn model(&mut self, keyword: Name) -> Read {
        self.take(&[kw::TO, kw::AS]);
        self.item.rare().model = self.names("a name")?;
        if keyword == kw::TYPE {
            self.item.rare().like = self.dialect.types.get(&self.code.name(self.item.model().start)).copied();
        }
        let model = self.item.model();
        if model.indices().any(|index| self.code.name(index) == kw::OPEN_PAREN) {
            return self.fail(model, "LIKE with a change of length is not supported".into());
        }
        Ok(())
    }

    /// One or more names, with qualifiers, up to the next clause.
    fn names(&mut self, what: &str) -> Read<Tokens> {
        let start = self.take_run(what)?.start;
        while matches!(self.kind(), Kind::Word | Kind::Symbol)
            && !self.is_at_clause()
            && !starts_entry(self.code, self.at)
        {
            // What follows OF is a name, even if it is also a type's.
            if self.take(&[kw::OF, kw::IN]) && self.is_at_end() {
                break;
            }
            self.take_run(what)?;
        }
        Ok((start..self.at).into())
    }

    fn is_at_clause(&self) -> bool {
        match self.name() {
            kw::OF | kw::IN | kw::THRU | kw::THROUGH => false,
            kw::COMP_X | kw::COMP_6 if matches!(self.code.name(self.at - 1), kw::THRU | kw::THROUGH) => false,
            name => {
                is_reserved(name) || self.opens_unreserved_clause(name) || matches!(name, kw::TYPE | kw::SAME)
            }
        }
    }

    /// Some dialect has a clause that starts with the word, though another lets a field be called so.
    pub(super) fn opens_unreserved_clause(&self, name: Name) -> bool {
        matches!(
            name,
            kw::GROUP_USAGE | kw::TYPEDEF | kw::SYNCHRONISED | kw::VOLATILE | kw::BASED | kw::THREAD_LOCAL
        ) || self.is_usage(name)
    }

    fn usage(&mut self, start: u32) -> Read {
        let word = self.take_run("the usage")?;
        let name = self.code.name(word.start);
        self.usages += 1;
        if let Some(&model) = self.dialect.types.get(&name) {
            let rare = self.item.rare();
            (rare.like, rare.model) = (Some(model), word);
        } else if let Some(usage) = usage_of(name, self.dialect) {
            if word.indices().any(|index| self.code.name(index) == kw::OPEN_PAREN) {
                let message = "a size after the usage belongs to RM/COBOL, which cblguard does not read";
                return self.fail(word, message.into());
            }
            self.item.usage = usage;
            if name == kw::OBJECT {
                self.skip_class();
            }
        } else if name == kw::SQL {
            self.sql_type();
        } else if self.may_be_unseen_type(word.start) {
            self.item.is_unknown = true;
        } else {
            return self.refuse(word.start, "a usage");
        }
        self.item.clauses.usage = (start..self.at).into();
        Ok(())
    }

    /// What follows OBJECT.
    fn skip_class(&mut self) {
        self.take(&[kw::REFERENCE]);
        while self.kind() == Kind::Word && !self.is_at_clause() {
            self.at += 1;
        }
    }

    /// What follows SQL, as in `SQL TYPE IS CLOB(2K)`.
    fn sql_type(&mut self) {
        self.take(&[kw::TYPE]);
        self.take(&[kw::IS]);
        let start = self.at;
        while !self.is_at_end() && !matches!(self.name(), kw::OCCURS | kw::VALUE) && !self.is_at_next_entry()
        {
            self.at += 1;
        }
        let usage =
            sql_usage(&self.code.spell((start..self.at).into()).to_ascii_uppercase().replace(' ', ""));
        self.item.is_unknown |= usage.is_none();
        self.item.usage = usage.unwrap_or(Usage::Sql { bytes: 0, is_text: false });
    }
}

fn leaves_size_alone(name: Name) -> bool {
    matches!(name, kw::IS | kw::JUST | kw::JUSTIFIED | kw::LEFT | kw::RIGHT | kw::COMMA)
        || matches!(name, kw::BLANK | kw::ZERO | kw::ZEROS | kw::ZEROES | kw::SET | kw::TO | kw::DATE)
        || matches!(name, kw::EXTERNAL | kw::GLOBAL | kw::BASED | kw::VOLATILE | kw::THREAD_LOCAL)
        || matches!(name, kw::NATIVE | kw::SIGNED | kw::UNSIGNED | kw::STRONG | kw::EXTERNAL_FORM)
}
