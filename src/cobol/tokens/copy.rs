//! Reads the statements that include a member: COPY, EXEC SQL INCLUDE, -INC and ++INCLUDE.

use std::ops::Range;

use super::member::{MemberName, plain_name};
use super::replace::{Rule, parse_rules};
use super::{File, Kind, Token, kw};

#[derive(Debug)]
pub struct CopyStatement {
    /// The whole statement, among its file's tokens.
    pub tokens: Range<usize>,
    /// In upper case, without folder or extension.
    pub member: String,
    pub wanted: MemberName,
    pub(super) rules: Vec<Rule>,
    pub fault: Option<&'static str>,
}

impl CopyStatement {
    fn new(tokens: Range<usize>, path: &str, fault: Option<&'static str>) -> CopyStatement {
        CopyStatement {
            tokens,
            member: plain_name(path),
            wanted: MemberName::new(path, None),
            rules: Vec::new(),
            fault,
        }
    }
}

/// `openers` are the tokens COPY, EXEC, `-INC` and `++INCLUDE`.
pub fn copy_statements(file: &File, openers: Vec<usize>) -> Vec<CopyStatement> {
    let tokens = &file.tokens;
    let mut statements = Vec::new();
    let mut at = 0;
    for opener in openers {
        if opener < at {
            continue;
        }
        at = opener;
        let statement = if tokens[at].name == kw::COPY {
            copy(file, at)
        } else if tokens[at].name == kw::INCLUDE_LINE {
            include_line(file, at)
        } else if let Some(statement) = include(file, at) {
            statement
        } else {
            // COPY is also a word of CICS and SQL.
            at += 1 + tokens[at + 1..]
                .iter()
                .position(|token| matches!(token.name, kw::END_EXEC | kw::EXEC))
                .unwrap_or(0);
            continue;
        };
        at = statement.tokens.end;
        statements.push(statement);
    }
    statements
}

fn include(file: &File, start: usize) -> Option<CopyStatement> {
    let [_, sql, include, ..] = &file.tokens[start..] else { return None };
    if (sql.name, include.name) != (kw::SQL, kw::INCLUDE) {
        return None;
    }
    let mut at = start + 3;
    let path = member_name(file, &mut at)?;
    let is_closed = file.tokens.get(at).is_some_and(|token| token.name == kw::END_EXEC);
    let fault = (!is_closed).then_some("EXEC SQL INCLUDE has no END-EXEC after the member's name");
    Some(CopyStatement::new(start..at + usize::from(is_closed), &path, fault))
}

fn include_line(file: &File, start: usize) -> CopyStatement {
    let line = |token: &Token| file.source.line_at(token.start);
    match file.tokens.get(start + 1).filter(|name| line(name) == line(&file.tokens[start])) {
        Some(name) => CopyStatement::new(start..start + 2, file.unquoted(name), None),
        None => CopyStatement::new(start..start + 1, "", Some("the line names no member to include")),
    }
}

fn copy(file: &File, start: usize) -> CopyStatement {
    let mut statement = CopyStatement::new(start..start, "", None);
    let mut at = start + 1;
    statement.fault = read_copy(file, &mut at, &mut statement).err();
    statement.tokens.end = at.min(file.tokens.len());
    statement
}

fn read_copy(file: &File, at: &mut usize, statement: &mut CopyStatement) -> Result<(), &'static str> {
    let take = |at: &mut usize, wanted: fn(&Token) -> bool| {
        let found = file.tokens.get(*at).is_some_and(wanted);
        *at += usize::from(found);
        found
    };
    let path = member_name(file, at).ok_or("COPY names no member")?;
    *statement = CopyStatement::new(statement.tokens.clone(), &path, None);
    if take(at, |token| matches!(token.name, kw::OF | kw::IN)) {
        let library = member_name(file, at).ok_or("COPY names no library after OF")?;
        statement.wanted = MemberName::new(&path, Some(&library));
    }
    if take(at, |token| token.name == kw::SUPPRESS) {
        take(at, |token| token.name == kw::PRINTING);
    }
    if take(at, |token| token.name == kw::REPLACING) {
        statement.rules = parse_rules(&file.tokens, at)?;
    }
    if take(at, |token| token.kind == Kind::Period) { Ok(()) } else { Err("COPY does not end in a period") }
}

fn member_name(file: &File, at: &mut usize) -> Option<String> {
    let first = file.tokens.get(*at).filter(|token| token.is_word_or_number() || token.is_literal())?;
    let mut path = file.unquoted(first).to_owned();
    *at += 1;
    while let Some(token) =
        file.tokens.get(*at).filter(|token| token.is_glued() && token.kind != Kind::Period)
    {
        path.push_str(file.text(token));
        *at += 1;
    }
    Some(path)
}
