//! Applies edits to a file. Lines without an edit come out byte for byte; an edited line never passes
//! column 72, and its tag never moves.

mod cells;
mod fit;

use std::ops::Range;

use self::cells::{Cell, Role, cells, words};
use self::fit::{Row, fit};
use super::directives::Directive;
use super::edit::Edit;
use crate::cobol::{CODE_END, CODE_START, File, Line, Source};

/// `edits` are in order.
pub fn rewrite(file: &File, mut edits: &[Edit]) -> String {
    let source = &file.source;
    let mut text = String::with_capacity(source.text.len() + source.text.len() / 16);
    let (mut done, mut next_line) = (0, 0);
    while let Some(first) = edits.first() {
        let index = source.line_at(first.span.start).max(next_line);
        let Some(line) = source.lines.get(index) else { break };
        let count = edits.iter().take_while(|edit| edit.span.start <= line.end).count();
        if !line.is_comment() && !file.tokens_on(index).is_empty() {
            text.push_str(source.slice(done..line.start));
            text.push_str(&rewrite_line(file, index, &edits[..count]));
            done = line.end;
        }
        // An edit that goes on over the line end is met again on the next line.
        edits = &edits[edits.iter().take_while(|edit| edit.span.end <= line.end).count()..];
        next_line = index + 1;
    }
    text + source.slice(done..source.text.len() as u32)
}

/// The text that takes the place of line `index`, without its line end.
pub fn rewrite_line(file: &File, index: usize, edits: &[Edit]) -> String {
    let (source, line, tokens) = (&file.source, &file.source.lines[index], file.tokens_on(index));
    let cells = cells(source, line.code..line.margin, tokens, edits);
    let ends_open = tokens.last().is_some_and(|last| last.is_literal() && last.end > line.end);
    let is_pinned = ends_open && edits.iter().all(|edit| edit.span.end <= line.end);
    // An edit that began on an earlier line may leave nothing here to continue.
    let ends_word = |edit: &Edit| {
        edit.span.end >= line.margin || source.slice(edit.span.end..line.margin).starts_with(Source::is_blank)
    };
    let lost_its_start = edits.first().is_some_and(|edit| edit.span.start < line.start && ends_word(edit));
    let indicator = if lost_its_start && line.indicator == '-' { ' ' } else { line.indicator };
    render(source, line, &rows(cells, indicator, is_pinned), line.margin..line.end)
}

/// Line `index` with its code, which runs on to `code_end`, brought back inside column 72.
pub fn pull_back(file: &File, index: usize, code_end: u32) -> String {
    let (source, line) = (&file.source, &file.source.lines[index]);
    let mut tokens =
        File::new(String::new(), Source::unbounded(source.slice(line.code..code_end).into())).tokens;
    for token in &mut tokens {
        (token.start, token.end) = (token.start + line.code, token.end + line.code);
    }
    let tag = source.slice(code_end..line.end).trim_start_matches(Source::is_blank);
    let rows = rows(cells(source, line.code..code_end, &tokens, &[]), line.indicator, false);
    render(source, line, &rows, line.end - tag.len() as u32..line.end)
}

fn rows(cells: Vec<Cell>, indicator: char, is_pinned: bool) -> Vec<Row> {
    let runs: Vec<&[Cell]> = cells
        .chunk_by(|left, right| (left.role == Role::Disabled) == (right.role == Role::Disabled))
        .collect();
    let mut rows = Vec::new();
    for (position, run) in runs.iter().enumerate() {
        let indicator = match run[0].role {
            Role::Disabled => '*',
            _ if indicator == '-' && !rows.is_empty() => ' ',
            _ => indicator,
        };
        rows.extend(fit(words(run), indicator, is_pinned && position + 1 == runs.len()));
    }
    if rows.is_empty() {
        rows.push(Row { indicator, words: Vec::new() });
    }
    rows
}

/// The first row keeps the line's sequence area and its tag.
fn render(source: &Source, line: &Line, rows: &[Row], tag: Range<u32>) -> String {
    // NOCLN must still reach the picture, whichever row that ends up on.
    let carried = Some(source.sequence_area(line))
        .filter(|area| area.trim() == Directive::Line.word())
        .unwrap_or_default();
    let mut text = String::new();
    for (position, row) in rows.iter().enumerate() {
        let mut current = match position {
            0 if row.indicator == line.indicator => source.slice(line.start..line.code).to_owned(),
            0 => format!("{:6}{}", source.sequence_area(line).replace('\t', ""), row.indicator),
            _ => format!("{carried:0$}{1}", CODE_START - 2, row.indicator),
        };
        let pad = |current: &mut String, used: usize, original: &str| {
            let before = source.advance(0, current);
            let padding = if source.advance(before, original) == used {
                original
            } else {
                &" ".repeat(used.saturating_sub(before))
            };
            current.push_str(padding);
        };
        for word in &row.words {
            pad(&mut current, word.column - 1, &word.gap);
            current.extend(word.cells.iter().map(|cell| cell.character));
        }
        let code = source.code(line);
        let padding = &code[code.trim_end_matches(Source::is_blank).len()..];
        if position == 0 && !(tag.is_empty() && padding.is_empty()) {
            pad(
                &mut current,
                if tag.is_empty() { source.column_at(line.margin) - 1 } else { CODE_END },
                padding,
            );
            current.push_str(source.slice(tag.clone()));
        }
        text.push_str(if position == 0 { "" } else { source.line_end() });
        text.push_str(&current);
    }
    text
}
