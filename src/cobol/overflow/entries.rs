//! Overflow in data entries.

use std::sync::Arc;

use super::Cut;
use super::edge::{Edge, edges, spilling_edges};
use crate::cobol::data::{Category, Item, read_entry};
use crate::cobol::program::Program;
use crate::cobol::text::Source;
use crate::cobol::tokens::{Code, File, Kind, Name, Tokens, is_reserved, kw};

/// The overflow that makes an unreadable entry readable: of one line, or else of all its lines.
pub fn completed(program: &Program, entry: Tokens) -> Vec<Cut> {
    const MAX_EDGES: usize = 20;
    let mut edges = edges(&program.code, entry);
    edges.retain(|edge| edge.token.kind != Kind::Period || edge.touches());
    edges.truncate(MAX_EDGES);
    let singly = edges.iter().flat_map(|edge| edge.extents().map(|length| vec![(*edge, length)]));
    let together = edges.iter().map(|edge| (*edge, edge.code().len())).collect();
    // The fault may be anywhere in the entry, and a lost period takes in the next one too.
    let damage = program.code.span(entry);
    let mut attempts = singly.chain([together]).filter(|additions| !additions.is_empty());
    let additions = attempts.find(|additions| reads_with(program, entry, additions));
    additions.into_iter().flatten().map(|(edge, length)| edge.cut(length, damage)).collect()
}

/// Whether an entry reads without a fault once the given lengths of overflow are added to it.
fn reads_with(program: &Program, entry: Tokens, additions: &[(Edge, usize)]) -> bool {
    const MAX_TOKENS: u32 = 2000;
    let mut text = String::new();
    for index in entry.indices().take(MAX_TOKENS as usize) {
        text.push_str(if program.code[index].is_glued() { "" } else { " " });
        text.push_str(program.code.text(index));
        if let Some((edge, length)) = additions.iter().find(|(edge, _)| edge.index == index) {
            text.push_str(if edge.token.end == edge.margin() { "" } else { " " });
            text.push_str(&edge.overflow[..*length]);
        }
    }
    let code = Code::of(Arc::new(File::new(String::new(), Source::unbounded(text))));
    code.end() > 0 && read_entry(&code, 0, &program.dialect).1.is_none()
}

/// Entries that read without their overflow, but as something else.
pub fn changed(program: &Program) -> Vec<Cut> {
    let code = &program.code;
    let items = program.items.iter().filter(|item| !item.is_unknown).map(|item| (item.tokens, Some(item)));
    let entries = items.chain(program.conditions.iter().map(|condition| (condition.tokens, None)));
    let mut cuts = Vec::new();
    for (entry, item) in entries {
        for edge in spilling_edges(code, entry) {
            if means_more(code, item, &edge) && reads_with(program, entry, &[(edge, edge.code().len())]) {
                cuts.push(edge.cut(edge.code().len(), code.span(entry)));
            }
        }
    }
    cuts
}

/// Whether the overflow would change the entry, and is unlike a tag. An 88 has no `item`.
fn means_more(code: &Code, item: Option<&Item>, edge: &Edge) -> bool {
    let (word, text) = (edge.first_word().0.to_ascii_uppercase(), edge.code().trim_start());
    let ends_picture = item
        .is_some_and(|item| !item.clauses.picture.is_empty() && item.clauses.picture.last() == edge.index);
    let is_number =
        item.is_some_and(|item| item.category() == Some(Category::Numeric) && item.clauses.usage.is_empty());
    match edge.token.kind {
        Kind::Period => edge.splits_number(code),
        _ if edge.extends_number() => true,
        _ if ends_picture && edge.touches() => {
            let is_symbols =
                text.len() < 6 && text.chars().all(|symbol| "9XZV.,".contains(symbol)) && !edge.is_numbered();
            text.starts_with('(') || word.starts_with("V9") || is_symbols
        }
        Kind::Word if edge.touches() && !word.is_empty() => {
            let is_name_part = word.starts_with('-') && !word.ends_with('-') && !is_reserved(edge.token.name);
            is_name_part || (word != "S" && is_reserved(Name::of(&[code.text(edge.index), &word].concat())))
        }
        Kind::Literal if item.is_none() => {
            text.starts_with(['\'', '"'])
                && code.literal(edge.index).is_some_and(|last| last.body.len() + 2 == text.len())
        }
        _ => match Name::of(&word) {
            kw::OCCURS => true,
            kw::COMP | kw::BINARY => is_number,
            _ => word.starts_with("COMP-"),
        },
    }
}
