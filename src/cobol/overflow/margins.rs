//! What one file has past its margins. It is worked out once, whoever copies the file.

use std::ops::Range;

use super::construct::{Construct, constructs};
use super::tags::{Tags, are_alike, chunks, gap_at, is_plain, trim};
use crate::cobol::text::{Line, Source};
use crate::cobol::tokens::{File, Kind, Name, is_reserved, kw};

/// A tag as long as this is not mistaken for an operand, however close to the code it stands.
const DISTINCT_TAG: usize = 5;

#[derive(Debug, Default)]
pub struct Margins {
    pub(super) has_overflow: bool,
    pub(super) tags: Tags,
    /// The lines of code whose overflow is none of the file's tags.
    pub(super) spills: Vec<usize>,
    /// Empty unless there are spills.
    pub(super) constructs: Vec<Construct>,
}

impl Margins {
    pub(super) fn of(file: &File) -> &Margins {
        file.margins.get_or_make(|| Margins::read(file))
    }

    fn read(file: &File) -> Margins {
        let source = &file.source;
        let mut margins = Margins::default();
        let mut last_tags = [""; 2];
        for (index, line) in source.lines.iter().enumerate().filter(|(_, line)| line.margin < line.end) {
            // Most long lines have one of the last two kinds of tag, and need no closer look.
            let text = source.slice(line.margin..line.end);
            if last_tags.iter().any(|tag| are_alike(text, tag)) || !has_overflow(source, line) {
                continue;
            }
            margins.has_overflow = true;
            if margins.is_tagged(source, line) {
                if trim(text).len() >= DISTINCT_TAG {
                    last_tags = [text, last_tags[0]];
                }
                continue;
            }
            if shows_a_tag(file, index) {
                margins.tags.add(source.overflow(line));
            }
            margins.spills.push(index);
        }
        let is_spill =
            |&&index: &&usize| !margins.is_tagged(source, &source.lines[index]) && is_code(file, index);
        margins.spills = margins.spills.iter().filter(is_spill).copied().collect();
        if !margins.spills.is_empty() {
            margins.constructs = constructs(file);
        }
        margins
    }

    pub(super) fn is_spill(&self, index: usize) -> bool {
        self.spills.binary_search(&index).is_ok()
    }

    fn is_tagged(&self, source: &Source, line: &Line) -> bool {
        let overflow = trim(source.overflow(line));
        self.tags.has(overflow) && (overflow.len() >= DISTINCT_TAG || gap(source, line) > 1)
    }

    /// The constructs around the margin of line `index`: the last that starts before it, and the one
    /// that holds the first token after it.
    pub(super) fn around(&self, file: &File, index: usize) -> Range<usize> {
        let next = file.tokens.partition_point(|token| token.start < file.source.lines[index].margin);
        let first = self.constructs.partition_point(|construct| construct.tokens.start < next);
        let end = self.constructs.partition_point(|construct| construct.tokens.start <= next);
        match &self.constructs[first.saturating_sub(1)..end] {
            [] => 0..0,
            near => near[0].tokens.start..near[near.len() - 1].tokens.end,
        }
    }

    /// The text in which a cut on line `index` can show as a fault.
    pub(super) fn reach(&self, file: &File, index: usize) -> Range<u32> {
        let line = &file.source.lines[index];
        let tokens = &file.tokens[self.around(file, index)];
        let next = tokens.get(tokens.partition_point(|token| token.start <= line.end));
        let start = tokens.first().map_or(line.start, |first| first.start.min(line.start));
        start..next.map_or(line.end, |next| next.end)
    }
}

/// Those of `lines` that are code and have text past their margin.
pub fn overflowing_lines(file: &File, lines: Range<usize>) -> impl Iterator<Item = usize> {
    let source = &file.source;
    lines.filter(|&index| has_overflow(source, &source.lines[index]) && is_code(file, index))
}

fn has_overflow(source: &Source, line: &Line) -> bool {
    line.margin < line.end && !line.is_comment() && !source.overflow(line).is_empty()
}

/// The blanks between a line's code and its overflow.
pub fn gap(source: &Source, line: &Line) -> usize {
    gap_at(source.slice(line.code..line.end), (line.margin - line.code) as usize)
}

/// Where the code of line `index` ends: before a remark, but after a comma.
pub fn visible_end(file: &File, index: usize) -> u32 {
    let line = &file.source.lines[index];
    let end = file.tokens_on(index).last().map_or(line.code, |last| last.end.clamp(line.code, line.margin));
    let commas = trim(file.source.slice(end..line.margin)).starts_with([',', ';']);
    let comma = file.source.slice(end..line.margin).find([',', ';']).filter(|_| commas);
    comma.map_or(end, |comma| end + comma as u32 + 1)
}

/// The compiler is still reading code when it reaches the margin: not a remark, nor a line of directives.
fn is_code(file: &File, index: usize) -> bool {
    let line = &file.source.lines[index];
    let is_read = matches!(line.indicator, '-' | 'D' | 'd') || Source::is_blank(line.indicator);
    is_read
        && !file.is_unreadable
        && trim(file.source.slice(visible_end(file, index)..line.margin)).is_empty()
}

/// The overflow stands apart from code that has no use for it, so it is one of the file's tags.
fn shows_a_tag(file: &File, index: usize) -> bool {
    let (source, line) = (&file.source, &file.source.lines[index]);
    let overflow = trim(source.overflow(line));
    let Some(last) = file.tokens_on(index).last().filter(|_| gap(source, line) > 1) else { return false };
    match last.kind {
        Kind::Period => is_plain(overflow) || !may_open_sentence(overflow),
        Kind::Symbol => last.name == kw::CLOSE_PAREN && is_plain(overflow),
        _ => !is_reserved(last.name) && is_plain(overflow),
    }
}

fn may_open_sentence(text: &str) -> bool {
    let first = chunks(text).next().unwrap_or_default();
    let is_level = first.len() <= 2 && first.len() < text.len() && first.parse::<u8>().is_ok();
    let word = Name::of(first.trim_end_matches('.'));
    is_level || word == kw::COPY || is_reserved(word)
}
