//! FD and SD entries.

use super::ItemId;
use super::entry::starts_entry;
use crate::cobol::tokens::{Code, Kind, Name, Tokens, kw};

#[derive(Debug)]
pub struct FileDescription {
    pub name: Name,
    /// From FD to the period.
    pub tokens: Tokens,
    pub is_sort_file: bool,
    pub record_clause: Option<RecordClause>,
    /// Its level-01 items.
    pub records: Vec<ItemId>,
}

/// `RECORD CONTAINS …` or `RECORD IS VARYING …`.
#[derive(Clone, Copy, Debug)]
pub struct RecordClause {
    pub tokens: Tokens,
    pub longest: u32,
    /// The token that gives `longest`.
    pub longest_token: u32,
    /// The token after FROM, if it is a number.
    pub shortest_token: Option<u32>,
    pub is_varying: bool,
}

impl FileDescription {
    pub fn read(code: &Code, start: u32) -> FileDescription {
        let ends = |&index: &u32| {
            matches!(code.kind(index), Kind::Period | Kind::Gap)
                || (code.integer(index) == Some(1) && starts_entry(code, index))
        };
        let end = (start + 1..code.end()).find(ends).unwrap_or(code.end());
        FileDescription {
            name: code.name(start + 1),
            tokens: (start..code.end().min(end + u32::from(code.kind(end) == Kind::Period))).into(),
            is_sort_file: code.name(start) == kw::SD,
            record_clause: (start..end).find_map(|index| RecordClause::read(code, index)),
            records: Vec::new(),
        }
    }
}

impl RecordClause {
    fn read(code: &Code, start: u32) -> Option<RecordClause> {
        if code.name(start) != kw::RECORD || matches!(code.name(start - 1), kw::LABEL | kw::DATA) {
            return None;
        }
        let end = code.find(start + 1, |token| {
            token.kind != Kind::Number
                && !matches!(
                    token.name,
                    kw::CONTAINS
                        | kw::IS
                        | kw::VARYING
                        | kw::IN
                        | kw::SIZE
                        | kw::FROM
                        | kw::TO
                        | kw::CHARACTERS
                )
        });
        let longest_token = (start..end).rfind(|&index| code.kind(index) == Kind::Number)?;
        let has = |name| (start..=end).any(|index| code.name(index) == name);
        let is_varying = has(kw::VARYING) || has(kw::DEPENDING);
        let longest =
            code.integer(longest_token).filter(|&longest| longest > 0 && (!is_varying || has(kw::TO)))?;
        let shortest_token = (start..longest_token).find(|&index| code.kind(index) == Kind::Number);
        Some(RecordClause { tokens: (start..end).into(), longest, longest_token, shortest_token, is_varying })
    }
}
