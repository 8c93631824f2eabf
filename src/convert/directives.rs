//! The words in columns 1-6 that steer the `utf8` conversion.

use std::ops::Range;

use crate::cobol::{Code, File, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Directive {
    Begin,
    End,
    Line,
    Occurs,
    EndOfGroup,
    Expand,
}

impl Directive {
    pub const ALL: [Directive; 6] = [
        Directive::Begin,
        Directive::End,
        Directive::Line,
        Directive::Occurs,
        Directive::EndOfGroup,
        Directive::Expand,
    ];

    pub fn word(self) -> &'static str {
        ["NOCBGN", "NOCEND", "NOCLN", "COCCUR", "EXPEOF", "EXPAND"][self as usize]
    }

    /// Each directive of a file with the index of its line.
    pub fn in_file(file: &File) -> impl Iterator<Item = (usize, Directive)> {
        file.labelled_lines.iter().filter_map(|&index| {
            let word = file.source.sequence_area(&file.source.lines[index]).trim();
            Some((index, Directive::ALL.into_iter().find(|directive| directive.word() == word)?))
        })
    }
}

#[derive(Debug, Default)]
struct PartDirectives {
    /// The text from each NOCBGN line to its NOCEND line, or to the end of the file.
    blocks: Vec<Range<u32>>,
    /// The other directives, each with the text of its line.
    lines: Vec<(Range<u32>, Directive)>,
    /// Its COPY statement stands in a block.
    is_in_block: bool,
}

#[derive(Debug)]
pub struct Directives {
    parts: Vec<PartDirectives>,
    pub is_empty: bool,
    /// Some part has a NOCBGN.
    pub has_blocks: bool,
}

impl Directives {
    pub fn of(code: &Code) -> Directives {
        let mut directives =
            Directives { parts: Vec::with_capacity(code.parts.len()), is_empty: true, has_blocks: false };
        for part in &code.parts {
            let is_in_block = part.copied_at.is_some_and(|copy| directives.is_in_block(copy));
            let mut found = PartDirectives { is_in_block, ..PartDirectives::default() };
            let mut open = None;
            for (index, directive) in Directive::in_file(&part.file) {
                let line = part.file.source.lines[index].start..part.file.source.line_after(index);
                directives.is_empty = false;
                directives.has_blocks |= directive == Directive::Begin;
                match directive {
                    Directive::Begin => open = open.or(Some(line.start)),
                    Directive::End => found.blocks.extend(open.take().map(|start| start..line.end)),
                    _ => found.lines.push((line, directive)),
                }
            }
            found.blocks.extend(open.map(|start| start..u32::MAX));
            directives.parts.push(found);
        }
        directives
    }

    fn on(&self, span: Span) -> impl Iterator<Item = &(Range<u32>, Directive)> {
        let lines = &self.parts[usize::from(span.part)].lines;
        lines[lines.partition_point(|(line, _)| line.end <= span.start)..]
            .iter()
            .take_while(move |(line, _)| line.start < span.end)
    }

    pub fn is_in_block(&self, span: Span) -> bool {
        let part = &self.parts[usize::from(span.part)];
        let next = part.blocks.partition_point(|block| block.end <= span.start);
        part.is_in_block || part.blocks.get(next).is_some_and(|block| block.start <= span.start)
    }

    /// Where `directive` stands, if it is on one of the lines of `span`.
    pub fn find(&self, span: Span, directive: Directive) -> Option<Span> {
        let (line, _) = self.on(span).find(|(_, found)| *found == directive)?;
        Some(Span { part: span.part, start: line.start, end: line.start + directive.word().len() as u32 })
    }
}
