//! Tokens: spans of a file's text.

use std::ops::Range;

use super::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Word,
    Number,
    Literal,
    /// A literal that is neither closed nor continued.
    OpenLiteral,
    /// The period that ends an entry or a sentence.
    Period,
    /// `==`
    Pseudo,
    /// Any other single character. A picture is a run of glued tokens.
    Symbol,
    /// Stands for a copybook or a line that could not be read.
    Gap,
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    /// `Name::NONE` for literals and periods.
    pub name: Name,
    pub start: u32,
    pub end: u32,
    /// Which inclusion of which file the offsets refer to.
    pub part: u16,
    pub kind: Kind,
    flags: u8,
    /// Where its text is, if it is continued or replaced.
    pub(super) spelling: u32,
}

impl Token {
    /// No blank separates it from the token before.
    pub(super) const GLUED: u8 = 1;
    /// It stands on a debugging line.
    pub(super) const DEBUG: u8 = 2;
    /// It goes on over a line end.
    pub(super) const CONTINUED: u8 = 4;
    /// REPLACING or REPLACE put it here.
    pub(super) const REPLACED: u8 = 8;
    /// It only marks where a directive stands, until a build's branches are selected.
    const MARKER: u8 = 16;

    pub(super) fn new(kind: Kind, name: Name, range: Range<usize>, flags: u8) -> Token {
        Token { name, start: range.start as u32, end: range.end as u32, part: 0, kind, flags, spelling: 0 }
    }

    /// For the directive with this index in its file.
    pub(super) fn marker(range: Range<u32>, index: usize) -> Token {
        let token =
            Token::new(Kind::Gap, Name::NONE, range.start as usize..range.end as usize, Token::MARKER);
        Token { spelling: index as u32, ..token }
    }

    pub(super) fn directive(&self) -> Option<usize> {
        self.has(Token::MARKER).then_some(self.spelling as usize)
    }

    pub(super) fn in_part(self, part: u16) -> Token {
        Token { part, ..self }
    }

    pub(super) fn has(&self, flags: u8) -> bool {
        self.flags & flags != 0
    }

    pub(super) fn set(&mut self, flag: u8, on: bool) {
        self.flags = if on { self.flags | flag } else { self.flags & !flag };
    }

    pub fn is_glued(&self) -> bool {
        self.has(Token::GLUED)
    }

    pub fn is_replaced(&self) -> bool {
        self.has(Token::REPLACED)
    }

    pub fn is_word_or_number(&self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Number)
    }

    pub fn is_literal(&self) -> bool {
        matches!(self.kind, Kind::Literal | Kind::OpenLiteral)
    }
}

impl Kind {
    pub(super) fn of_word(word: &[u8]) -> Kind {
        let digits = word.strip_prefix(b"-").unwrap_or(word);
        let is_number = !digits.is_empty() && digits.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.'));
        if is_number { Kind::Number } else { Kind::Word }
    }
}

/// A run of tokens, by index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tokens {
    pub start: u32,
    pub end: u32,
}

impl Tokens {
    pub fn one(index: u32) -> Tokens {
        Tokens { start: index, end: index + 1 }
    }

    pub fn is_empty(self) -> bool {
        self.start >= self.end
    }

    pub fn len(self) -> u32 {
        self.end.saturating_sub(self.start)
    }

    pub fn last(self) -> u32 {
        self.end - 1
    }

    /// The `distance` counts round, so that it can also lead back.
    pub fn shifted(self, distance: u32) -> Tokens {
        Tokens { start: self.start.wrapping_add(distance), end: self.end.wrapping_add(distance) }
    }

    pub fn indices(self) -> Range<u32> {
        self.start..self.end
    }
}

impl From<Range<u32>> for Tokens {
    fn from(range: Range<u32>) -> Tokens {
        Tokens { start: range.start, end: range.end }
    }
}

/// A literal token's text, taken apart.
#[derive(Clone, Copy, Debug)]
pub struct Literal<'a> {
    /// The letters before the quote, as in `N'…'`.
    pub prefix: &'a str,
    pub quote: char,
    /// What stands between the quotes, with quotes still doubled.
    pub body: &'a str,
}

impl<'a> Literal<'a> {
    pub fn parse(text: &'a str) -> Option<Literal<'a>> {
        let opening = text.bytes().position(|byte| matches!(byte, b'\'' | b'"'))?;
        let quote = char::from(text.as_bytes()[opening]);
        let body = &text[opening + 1..];
        Some(Literal { prefix: &text[..opening], quote, body: body.strip_suffix(quote).unwrap_or(body) })
    }

    pub fn has_prefix(&self, prefix: &str) -> bool {
        self.prefix.eq_ignore_ascii_case(prefix)
    }

    /// How many characters it holds.
    pub fn length(&self) -> usize {
        let written = self.body.chars().count()
            - self.body.bytes().filter(|&byte| char::from(byte) == self.quote).count() / 2;
        if self.has_prefix("X") { written / 2 } else { written }
    }

    /// How many characters it holds up to the last one that is not blank.
    pub fn trimmed_length(&self) -> usize {
        Literal { body: self.body.trim_end(), ..*self }.length()
    }
}
