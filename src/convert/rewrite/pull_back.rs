//! Brings code that ran past the margin back inside it.

use super::cells::{Cell, cells, words};
use super::fit::AREA_B;
use super::{Ending, render, rows};
use crate::cobol::{Cut, File, Kind, Line, Source, Token};

/// A line that starts this much further right than it belongs was not indented on purpose.
const STRAY: usize = 8;
const INDENT: usize = 4;
const TAG_WIDTH: usize = 8;

/// The text that takes the place of the cut line, without its line end.
pub fn pull_back(file: &File, cut: &Cut) -> String {
    let (source, code_end) = (&file.source, cut.span.end);
    let index = source.line_at(cut.span.start);
    let line = &source.lines[index];
    let tokens = tokens_up_to(file, index, code_end);
    let mut cells = cells(source, line.code..code_end, &tokens, &[]);
    move_home(
        &mut cells,
        cut.former_column.unwrap_or_else(|| usual_column(file, index)),
        source.code_end(line),
    );
    let is_continued = tokens.last().is_some_and(|last| last.kind == Kind::OpenLiteral);
    let rows = rows(source, line, cells, line.indicator, is_continued);
    let tag = tag(source, line, code_end);
    render(source, line, &rows, if tag.is_empty() { Ending::Bare } else { Ending::Tag(&tag) })
}

fn tokens_up_to(file: &File, index: usize, code_end: u32) -> Vec<Token> {
    let (source, line) = (&file.source, &file.source.lines[index]);
    let first = code_start(source, line);
    // Where the line before ends in half of a doubled quote, this one's first quote opens nothing.
    let is_half = |quote: &str| {
        let before = source.lines[..index].iter().rfind(|before| !before.is_comment());
        source.slice(first..code_end).starts_with(&quote.repeat(2))
            && before.is_some_and(|before| source.code(before).ends_with(quote))
            && source.slice(first..code_end).matches(quote).count() % 2 == 1
    };
    let skipped = u32::from(line.indicator == '-' && (is_half("'") || is_half("\"")));
    let start = first + skipped;
    let mut tokens = File::new("".into(), Source::unbounded(source.slice(start..code_end).into())).tokens;
    for token in &mut tokens {
        (token.start, token.end) = (token.start + start, token.end + start);
    }
    tokens
}

fn code_start(source: &Source, line: &Line) -> u32 {
    line.end - source.slice(line.code..line.end).trim_start_matches(Source::is_blank).len() as u32
}

/// One step in from the code before it, and in area B.
fn usual_column(file: &File, index: usize) -> usize {
    let source = &file.source;
    let before = file.tokens.partition_point(|token| token.start < source.lines[index].start).checked_sub(1);
    let Some(before) = before else { return AREA_B };
    let line = &source.lines[source.line_at(file.tokens[before].start)];
    (source.column_at(code_start(source, line)) + INDENT).max(AREA_B)
}

/// Moves a line back to the column `home` if it has strayed far to the right or out of area A, or if
/// that saves breaking it.
fn move_home(cells: &mut [Cell], home: usize, margin: usize) {
    let Some(first) = cells.iter().position(|cell| !Source::is_blank(cell.character)) else { return };
    let shift = cells[first].column.saturating_sub(home);
    let tight = words(cells).iter().map(|word| word.width() + 1).sum::<usize>() - 1;
    let fits_at = |column: usize| column + tight <= margin + 1;
    if shift > STRAY || home < AREA_B || (!fits_at(cells[first].column) && fits_at(home)) {
        cells[first..].iter_mut().for_each(|cell| cell.column -= shift);
    }
}

/// What follows the code. The remains of a tag that the code was typed over keep their columns, where they
/// cannot touch it again.
fn tag(source: &Source, line: &Line, code_end: u32) -> String {
    let rest = source.slice(code_end..line.end);
    let is_remnant = !rest.starts_with(Source::is_blank) && source.overflow(line).len() <= TAG_WIDTH;
    if is_remnant && !rest.is_empty() {
        return " ".repeat((code_end - line.margin) as usize) + rest;
    }
    rest.trim_start_matches(Source::is_blank).to_owned()
}
