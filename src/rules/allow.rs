//! `cblguard: allow RULE` comments, which silence a rule for the next entry or statement.

use std::ops::Range;

use crate::cobol::{File, Kind, Token, is_verb, kw};

/// The rules that are silenced at `offset`.
pub fn rules_at(file: &File, offset: u32) -> impl Iterator<Item = &str> {
    let all = file.allowances.get_or_make(|| read(file));
    all.iter().filter(move |(_, reach)| reach.contains(&offset)).map(|(rule, _)| rule.as_str())
}

pub fn covers(rule: &str, file: &File, offset: u32) -> bool {
    rules_at(file, offset).any(|allowed| allowed == rule)
}

fn read(file: &File) -> Vec<(String, Range<u32>)> {
    let source = &file.source;
    let mut allowed = Vec::new();
    for colon in memchr::memchr_iter(b':', source.text.as_bytes()) {
        let tool = source.text.get(colon.saturating_sub("cblguard".len())..colon);
        if !tool.is_some_and(|tool| tool.eq_ignore_ascii_case("cblguard")) {
            continue;
        }
        let index = source.line_at(colon as u32);
        let rest = source.slice(colon as u32 + 1..source.lines[index].end).to_ascii_lowercase();
        if let Some(names) =
            rest.trim_start().strip_prefix("allow").filter(|_| file.tokens_on(index).is_empty())
        {
            let reach = source.lines[index].start..reach_end(file, source.lines[index].end);
            allowed.extend(
                names
                    .split([' ', ',', '.', '\t'])
                    .filter(|name| !name.is_empty())
                    .map(|name| (name.to_owned(), reach.clone())),
            );
        }
    }
    allowed
}

/// Where the statement, or the entry with its subordinates, after `offset` ends.
fn reach_end(file: &File, offset: u32) -> u32 {
    let tokens = &file.tokens[file.tokens.partition_point(|token| token.start < offset)..];
    let level = |token: &Token| file.text(token).parse::<u8>().ok();
    let Some(first) = tokens.first() else { return u32::MAX };
    let is_subordinate = |next: &Token| match (level(first), level(next)) {
        (Some(own @ (1..=49 | 77)), Some(other)) => other == 88 || (own < other && other <= 49),
        (None, Some(_)) => first.name == kw::FD,
        (own, None) => own.is_some_and(|own| own <= 49) && next.name == kw::COPY,
        _ => false,
    };
    let ends = |pair: &&[Token]| match pair[0].kind {
        Kind::Period => !is_subordinate(&pair[1]),
        _ if first.name == kw::EXEC => pair[0].name == kw::END_EXEC,
        _ => is_verb(first.name) && is_verb(pair[1].name),
    };
    tokens
        .windows(2)
        .find(ends)
        .map_or(u32::MAX, |pair| file.source.line_after(file.source.line_at(pair[0].end)).min(pair[1].start))
}
