//! Lines and columns: 1-6 sequence area, 7 indicator, 8-72 code, then a change tag.

use std::ops::Range;

use super::directive_line::requested_format;
use super::encoding::{Encoding, Form};

pub const CODE_START: usize = 8;
pub const CODE_END: usize = 72;
/// The last column of code in Micro Focus's variable format.
const VARIABLE_CODE_END: usize = 250;
pub const MAX_FILE_BYTES: u64 = 64 << 20;
const MAX_LINES: usize = 4_000_000;

#[derive(Clone, Copy, Debug)]
pub struct Decoding {
    /// `None` lets the bytes decide.
    pub encoding: Option<Encoding>,
    pub tab_width: usize,
}

/// Offsets into a source's text.
#[derive(Clone, Copy, Debug)]
pub struct Line {
    pub start: u32,
    /// Where column 8 starts.
    pub code: u32,
    /// Where the code area ends: at column 73, or later in variable format.
    pub margin: u32,
    /// Where the line end starts.
    pub end: u32,
    pub indicator: char,
}

impl Line {
    pub fn is_comment(&self) -> bool {
        matches!(self.indicator, '*' | '/')
    }
}

#[derive(Debug)]
pub struct Source {
    pub text: String,
    pub lines: Vec<Line>,
    form: Form,
    tab_width: usize,
    /// Its includer is in variable format.
    starts_variable: bool,
    /// Where each line starts that is in another format than the one before it.
    format_changes: Vec<u32>,
}

impl Source {
    pub fn decode(bytes: Vec<u8>, decoding: Decoding) -> Result<Source, String> {
        let (text, form) = Form::decode(bytes, decoding.encoding)?;
        let source = Source::new(text, form, decoding.tab_width, false);
        if source.lines.len() > MAX_LINES {
            return Err(format!("it has more than {MAX_LINES} lines"));
        }
        Ok(source)
    }

    fn new(text: String, form: Form, tab_width: usize, starts_variable: bool) -> Source {
        let mut source =
            Source { text, lines: Vec::new(), form, tab_width, starts_variable, format_changes: Vec::new() };
        source.lines = source.split_lines();
        source.follow_formats();
        source
    }

    pub fn empty() -> Source {
        Source::decode(Vec::new(), Decoding { encoding: None, tab_width: 8 }).expect("nothing decodes")
    }

    /// One line of code with no margins.
    pub fn unbounded(text: String) -> Source {
        let end = text.len() as u32;
        let line = Line { start: 0, code: 0, margin: end, end, indicator: ' ' };
        Source { text, lines: vec![line], ..Source::empty() }
    }

    /// An edit of this source's text, with the same columns and form.
    pub fn with_text(&self, text: String) -> Source {
        Source::new(text, self.form, self.tab_width, self.starts_variable)
    }

    /// The same text as an includer in variable format reads it.
    pub fn in_variable_format(&self) -> Source {
        Source::new(self.text.clone(), self.form, self.tab_width, true)
    }

    /// The same text and bytes, for a compiler that gets the file in `encoding`.
    pub fn counted_as(mut self, encoding: Encoding) -> Source {
        self.form.counted = encoding;
        Source::new(self.text, self.form, self.tab_width, self.starts_variable)
    }

    pub fn is_variable(&self, line: &Line) -> bool {
        let changes = self.format_changes.partition_point(|&start| start <= line.start);
        self.starts_variable != (changes % 2 == 1)
    }

    /// The last column that the compiler reads on `line`: 72, or 250 in variable format.
    pub fn code_end(&self, line: &Line) -> usize {
        if self.is_variable(line) { VARIABLE_CODE_END } else { CODE_END }
    }

    /// `text`, an edit of this source's own, in this source's encoding and record form.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        self.form.encode(text).expect("edits add only ASCII")
    }

    pub fn column_encoding(&self) -> Encoding {
        self.form.counted
    }

    pub fn slice(&self, range: Range<u32>) -> &str {
        &self.text[range.start as usize..range.end as usize]
    }

    pub fn sequence_area(&self, line: &Line) -> &str {
        let before_code = self.slice(line.start..line.code);
        before_code.char_indices().nth(6).map_or(before_code, |(offset, _)| &before_code[..offset])
    }

    pub fn code(&self, line: &Line) -> &str {
        self.slice(line.code..line.margin)
    }

    /// What stands past column 72, without trailing padding.
    pub fn overflow(&self, line: &Line) -> &str {
        self.slice(line.margin..line.end).trim_end_matches(Source::is_blank)
    }

    /// Blanks, and what editors and file transfers leave in their place.
    pub fn is_blank(character: char) -> bool {
        matches!(character, ' ' | '\t' | '\0' | '\x0c' | '\x1a' | '\u{a0}' | '\u{3000}' | '\u{feff}')
    }

    /// The index of the line that holds `offset`.
    pub fn line_at(&self, offset: u32) -> usize {
        self.lines.partition_point(|line| line.start <= offset).saturating_sub(1)
    }

    /// Where the line after line `index` starts.
    pub fn line_after(&self, index: usize) -> u32 {
        self.lines.get(index + 1).map_or(self.text.len() as u32, |next| next.start)
    }

    /// The line end that this file uses.
    pub fn line_end(&self) -> &'static str {
        let first = self.slice(self.lines[0].end..self.line_after(0));
        ["\r\n", "\r\r\n", "\r"].into_iter().find(|&known| known == first).unwrap_or("\n")
    }

    /// The column, from 1, at which the character at `offset` starts.
    pub fn column_at(&self, offset: u32) -> usize {
        1 + self.advance(0, self.slice(self.lines[self.line_at(offset)].start..offset))
    }

    /// The columns in use once `text` follows `used` columns.
    pub fn advance(&self, used: usize, text: &str) -> usize {
        self.columns(used, text).last().map_or(used, |(.., after)| after)
    }

    /// Each character with its offset and the columns in use after it.
    fn columns(&self, mut used: usize, text: &str) -> impl Iterator<Item = (usize, char, usize)> {
        let mut quote = None;
        text.char_indices().map(move |(offset, character)| {
            used += match character {
                '\t' => self.tab_width - used % self.tab_width,
                // Outside a literal it can only have been meant as one blank.
                '\u{a0}' if quote.is_none() => 1,
                _ => self.form.counted.width(character),
            };
            if matches!(character, '\'' | '"') && quote.is_none_or(|open| open == character) {
                quote = quote.xor(Some(character));
            }
            (offset, character, used)
        })
    }

    fn split_lines(&self) -> Vec<Line> {
        let bytes = self.text.as_bytes();
        let is_plain = |bytes: &[u8]| bytes.is_ascii() && memchr::memchr(b'\t', bytes).is_none();
        let all_plain = is_plain(bytes);
        let line = |start: usize, end: usize| {
            if all_plain || is_plain(&bytes[start..end]) {
                let at = |column: usize| end.min(start + column - 1) as u32;
                let indicator = bytes[start..end].get(6).map_or(' ', |&byte| char::from(byte));
                Line {
                    start: at(1),
                    code: at(CODE_START),
                    margin: at(CODE_END + 1),
                    end: end as u32,
                    indicator,
                }
            } else {
                self.measure_line(start as u32, end as u32, CODE_END)
            }
        };
        let mut lines = Vec::with_capacity(bytes.len() / 48 + 1);
        let mut start = 0;
        for end in memchr::memchr2_iter(b'\n', b'\r', bytes) {
            if end >= start {
                lines.push(line(start, end));
                // A second transfer in text mode turns CR LF into CR CR LF.
                start = end
                    + match bytes[end..] {
                        [b'\r', b'\r', b'\n', ..] => 3,
                        [b'\r', b'\n', ..] => 2,
                        _ => 1,
                    };
            }
            if lines.len() > MAX_LINES {
                return lines;
            }
        }
        if start < bytes.len() || lines.is_empty() {
            lines.push(line(start, bytes.len()));
        }
        lines
    }

    /// Moves the margin of the lines that a directive puts in variable format.
    fn follow_formats(&mut self) {
        let bytes = self.text.as_bytes();
        let may_have_directive =
            memchr::memchr(b'$', bytes).is_some() || memchr::memmem::find(bytes, b">>").is_some();
        if !self.starts_variable && !may_have_directive {
            return;
        }
        let mut is_variable = self.starts_variable;
        for index in 0..self.lines.len() {
            let Line { start, end, .. } = self.lines[index];
            if is_variable {
                self.lines[index] = self.measure_line(start, end, VARIABLE_CODE_END);
            }
            let format = self.directive(&self.lines[index]).and_then(|words| requested_format(&words));
            if format.is_some_and(|format| (format == "VARIABLE") != is_variable) {
                is_variable = !is_variable;
                self.format_changes.push(self.line_after(index));
            }
        }
    }

    fn measure_line(&self, start: u32, end: u32, code_end: usize) -> Line {
        let mut line = Line { start, code: end, margin: end, end, indicator: ' ' };
        let mut before = 0;
        for (offset, character, after) in self.columns(0, self.slice(start..end)) {
            let offset = start + offset as u32;
            if before == CODE_START - 2 {
                line.indicator = character;
            }
            if before >= CODE_START - 1 {
                line.code = line.code.min(offset);
            }
            if after > code_end {
                line.margin = offset;
                break;
            }
            before = after;
        }
        line.code = line.code.min(line.margin);
        line
    }
}
