//! Where a line's code meets text past the margin.

use super::Cut;
use crate::cobol::text::{Line, Source};
use crate::cobol::tokens::{Code, Kind, Span, Token, Tokens, is_tag};

/// The last token of a line that has text past the margin.
#[derive(Clone, Copy)]
pub struct Edge<'a> {
    pub index: u32,
    pub token: &'a Token,
    pub overflow: &'a str,
    source: &'a Source,
    line: usize,
}

impl<'a> Edge<'a> {
    pub fn at(code: &'a Code, index: u32) -> Option<Edge<'a>> {
        let token = &code[index];
        let source = &code.file(token.part).source;
        let line = source.line_at(token.end);
        let Line { margin, .. } = source.lines[line];
        let overflow = source.overflow(&source.lines[line]);
        let is_last = token.end <= margin && source.slice(token.end..margin).chars().all(Source::is_blank);
        (is_last && !overflow.is_empty() && !token.is_replaced()).then_some(Edge {
            index,
            token,
            source,
            line,
            overflow,
        })
    }

    pub fn margin(&self) -> u32 {
        self.source.lines[self.line].margin
    }

    /// The overflow goes on from the token with no blank between.
    pub fn touches(&self) -> bool {
        self.token.end == self.margin() && !self.overflow.starts_with(Source::is_blank)
    }

    /// The lengths of overflow that could be code, shortest first: a tag may have been pushed along.
    pub fn extents(&self) -> impl Iterator<Item = usize> + use<'a> {
        let text = self.overflow;
        let ends = text.char_indices().filter_map(move |(offset, character)| {
            let (end, rest) = (offset + character.len_utf8(), &text[offset + character.len_utf8()..]);
            let ends_word = rest.chars().next().is_none_or(Source::is_blank) && !Source::is_blank(character);
            (ends_word || (character == '.' && is_tag(rest.as_bytes()))).then_some(end)
        });
        ends.take(40)
    }

    /// The first word, and what follows it.
    pub fn first_word(&self) -> (&'a str, &'a str) {
        let is_in_word =
            |character: char| character.is_alphanumeric() || character == '-' || character == '_';
        let text = self.overflow.trim_start();
        text.split_at(text.find(|character| !is_in_word(character)).unwrap_or(text.len()))
    }

    /// The overflow up to its period, or else without a last word that is a tag or stands apart like one.
    pub fn code(&self) -> &'a str {
        let text = self.overflow;
        let period = self.extents().map(|end| &text[..end]).find(|code| code.ends_with('.'));
        let is_apart = |(code, last): &(&str, &str)| {
            !code.trim().is_empty()
                && !last.contains(['\'', '"'])
                && (code.ends_with(' ') || is_tag(last.as_bytes()))
        };
        period
            .or_else(|| text.rsplit_once(' ').filter(is_apart).map(|(code, _)| code.trim_end()))
            .unwrap_or(text)
    }

    /// A nearby line has digits of the same length there, so these are sequence numbers.
    pub fn is_numbered(&self) -> bool {
        let nearby = self.line.saturating_sub(3)..self.source.lines.len().min(self.line + 4);
        nearby.filter(|&line| line != self.line).any(|line| {
            let overflow = self.source.overflow(&self.source.lines[line]);
            overflow.len() == self.overflow.len() && overflow.bytes().all(|byte| byte.is_ascii_digit())
        })
    }

    /// Digits that go on from a number: a few, or more if the period follows them.
    pub fn extends_number(&self) -> bool {
        let code = self.code();
        let digits = code.strip_suffix('.').unwrap_or(code);
        let digits = digits.strip_prefix('.').filter(|_| code.ends_with('.')).unwrap_or(digits);
        self.touches()
            && self.token.kind == Kind::Number
            && (1..=if code.ends_with('.') { 18 } else { 3 }).contains(&digits.len())
            && digits.bytes().all(|byte| byte.is_ascii_digit())
            && !self.is_numbered()
    }

    /// The decimal point of a picture or a number, taken for a period.
    pub fn splits_number(&self, code: &Code) -> bool {
        let follows_digit = || {
            self.token.is_glued()
                && code
                    .text(self.index - 1)
                    .ends_with(['9', 'Z', ')', '0', '1', '2', '3', '4', '5', '6', '7', '8'])
        };
        let decimals = self
            .overflow
            .strip_suffix('.')
            .filter(|decimals| decimals.starts_with(|first: char| first.is_ascii_digit()));
        self.token.kind == Kind::Period
            && self.touches()
            && decimals.is_some_and(|decimals| !decimals.contains('.'))
            && follows_digit()
    }

    pub fn cut(&self, length: usize, damage: Span) -> Cut {
        let start = self.margin();
        Cut { span: Span { part: self.token.part, start, end: start + length as u32 }, damage }
    }
}

pub fn edges(code: &Code, tokens: Tokens) -> Vec<Edge<'_>> {
    tokens.indices().filter_map(|index| Edge::at(code, index)).collect()
}

/// The edges within `run` on lines whose overflow is not plainly a tag.
pub fn spilling_edges(code: &Code, run: Tokens) -> Vec<Edge<'_>> {
    let Some(span) = (!run.is_empty()).then(|| code.span(run)) else { return Vec::new() };
    let file = code.file(span.part);
    let first = file.spilling_lines.partition_point(|&line| file.source.lines[line].margin < span.start);
    let spills = file.spilling_lines.get(first).is_some_and(|&line| file.source.lines[line].start < span.end);
    let mut found = if spills { edges(code, run) } else { Vec::new() };
    found.retain(|edge| code.file(edge.token.part).spilling_lines.binary_search(&edge.line).is_ok());
    found
}
