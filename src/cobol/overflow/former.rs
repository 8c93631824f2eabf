//! The old side of a change as evidence. It was working code, so what lay inside its margins is code
//! wherever the change has put it.

use std::iter::zip;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::margins::{Margins, visible_end};
use super::tags::{Tags, chunks, is_plain, trim};
use super::verdict::Verdict;
use super::{Overflow, files};
use crate::cobol::program::Program;
use crate::cobol::text::{Line, Source};
use crate::cobol::tokens::{File, Name};

/// An old line whose words the new side no longer has inside the margin.
struct GoneLine {
    tag: String,
    /// Where its code started.
    column: usize,
    /// The blanks at its end that belong to a continued literal.
    padding: usize,
}

/// A line that is an old one, pushed to the right.
pub struct Pushed {
    pub verdict: Verdict,
    /// Where its code started.
    pub column: usize,
}

/// Lines are matched by their text and not by their place, so code may move, even to another file.
#[derive(Default)]
pub struct Former {
    /// By their words, with one blank between.
    gone: FxHashMap<String, Vec<GoneLine>>,
    longest: usize,
    /// Each chunk of those lines, and each two that follow one another.
    phrases: FxHashSet<Name>,
    names: FxHashSet<Name>,
    /// The tags of those lines.
    pub tags: Tags,
    /// For the text of each code area: how many more lines have it now than before.
    surplus: FxHashMap<String, isize>,
    /// The words of each old line that has overflow, and that overflow.
    tagged: FxHashSet<(String, String)>,
}

/// The lines of a file of `program` from the first to the last that differ on the `other` side.
pub fn edited_lines(file: &File, program: &Program, other: &Program) -> Range<usize> {
    let source = &file.source;
    let namesake = other.code.parts.iter().map(|part| &part.file).find(|theirs| theirs.path == file.path);
    let is_root = file.path == program.root().path;
    let Some(theirs) = namesake.or(is_root.then(|| other.root())) else { return 0..source.lines.len() };
    let (ours, theirs) = (source.text.as_bytes(), theirs.source.text.as_bytes());
    if std::ptr::eq(ours, theirs) || ours == theirs {
        return 0..0;
    }
    let head = common_length(ours.chunks(BLOCK), theirs.chunks(BLOCK), |block| block.iter());
    let tail =
        common_length(ours[head..].rchunks(BLOCK), theirs[head..].rchunks(BLOCK), |block| block.iter().rev());
    source.line_at(head as u32)..source.line_at((ours.len() - tail) as u32) + 1
}

/// So many bytes are compared at once.
const BLOCK: usize = 256;

/// How many bytes two texts share, going through their blocks, and through the `bytes` of the first that differ.
fn common_length<'a, Blocks: Iterator<Item = &'a [u8]>, Bytes: Iterator<Item = &'a u8>>(
    ours: Blocks,
    theirs: Blocks,
    bytes: impl Fn(&'a [u8]) -> Bytes,
) -> usize {
    let mut length = 0;
    for (ours, theirs) in zip(ours, theirs) {
        if ours != theirs {
            return length + zip(bytes(ours), bytes(theirs)).take_while(|(one, other)| one == other).count();
        }
        length += ours.len();
    }
    length
}

impl Former {
    pub fn of(before: &Program, after: &Program) -> Former {
        let mut former = Former::default();
        let mut missing: FxHashMap<String, isize> = FxHashMap::default();
        for (program, other, step) in [(before, after, -1), (after, before, 1)] {
            for (_, file, index) in edited_code(program, other) {
                let area = file.source.code(&file.source.lines[index]).trim_end_matches(Source::is_blank);
                *former.surplus.entry(area.to_owned()).or_default() += step;
                *missing.entry(words_on(file, index)).or_default() -= step;
            }
        }
        let cuts = Overflow::of(before, None).cuts;
        let cut: FxHashSet<(u16, u32)> = cuts.iter().map(|cut| (cut.span.part, cut.span.start)).collect();
        let mut previous = String::new();
        for (part, file, index) in edited_code(before, after) {
            let (line, words) = (&file.source.lines[index], words_on(file, index));
            if !file.source.overflow(line).is_empty() {
                former.tagged.insert(words_and_tag(file, index));
            }
            if !words.is_empty() && missing[&words] > 0 && !cut.contains(&(part, line.margin)) {
                former.add_gone(file, index, &words, chunks(&previous).next_back().unwrap_or_default());
            }
            previous = words;
        }
        former
    }

    fn add_gone<'a>(&mut self, file: &File, index: usize, words: &'a str, mut previous: &'a str) {
        let (source, line, tokens) = (&file.source, &file.source.lines[index], file.tokens_on(index));
        for chunk in chunks(words) {
            self.phrases.extend([Name::of(chunk), Name::of(&format!("{previous} {chunk}"))]);
            previous = chunk;
        }
        self.names.extend(tokens.iter().map(|token| token.name));
        if !source.overflow(line).is_empty() {
            self.tags.add(source.overflow(line));
        }
        let code = source.code(line);
        let start = line.margin - code.trim_start_matches(Source::is_blank).len() as u32;
        let end = line.code + code.trim_end_matches(Source::is_blank).len() as u32;
        let is_continued = tokens.last().is_some_and(|last| last.is_literal() && last.end > line.end);
        let padding = (source.code_end(line) + 1).saturating_sub(source.column_at(end));
        self.longest = self.longest.max(words.len());
        self.gone.entry(words.to_owned()).or_default().push(GoneLine {
            tag: trim(source.overflow(line)).to_owned(),
            column: source.column_at(start),
            padding: if is_continued { padding } else { 0 },
        });
    }

    /// The change did not touch what the compiler reads of this line.
    pub fn keeps(&self, file: &File, index: usize) -> bool {
        let line = &file.source.lines[index];
        let area = file.source.code(line).trim_end_matches(Source::is_blank);
        self.surplus.get(area).is_some_and(|&surplus| surplus <= 0)
            || self.tagged.contains(&words_and_tag(file, index))
    }

    pub fn had_name(&self, name: Name) -> bool {
        self.names.contains(&name)
    }

    /// Whether one chunk, or two with a blank between, lay inside the margin and no longer do.
    pub fn had_phrase(&self, phrase: &str) -> bool {
        self.phrases.contains(&Name::of(phrase))
    }

    /// The line is all the words of a gone one, with at most a tag after them.
    pub fn pushed(&self, file: &File, index: usize) -> Option<Pushed> {
        let (source, line) = (&file.source, &file.source.lines[index]);
        if self.tagged.contains(&words_and_tag(file, index)) {
            return None;
        }
        let (mut words, mut found) = (String::new(), None);
        for (offset, character) in source.slice(line.code..line.end).char_indices() {
            if !Source::is_blank(character) {
                words.push(character);
            } else if !words.is_empty() && !words.ends_with(' ') {
                words.push(' ');
            }
            if words.len() > self.longest {
                break;
            }
            let end = line.code + (offset + character.len_utf8()) as u32;
            if end > line.margin {
                let mut alike = self.gone.get(&words).into_iter().flatten();
                found = alike.find(|gone| gone.explains(file, line, end)).map(|gone| (gone, end)).or(found);
            }
        }
        found.map(|(gone, end)| gone.pushed_to(source.slice(end..line.end), end))
    }
}

impl GoneLine {
    /// Whether all that follows `end` is this line's tag, pushed along or partly typed over, or a new one.
    fn explains(&self, file: &File, line: &Line, end: u32) -> bool {
        let rest = file.source.slice(end..line.end);
        let (is_apart, rest) = (rest.starts_with(Source::is_blank), trim(rest));
        let is_own = self.tag.ends_with(rest) || self.tag.starts_with(rest);
        let is_new =
            Margins::of(file).tags.has(rest) || (is_apart && (is_plain(rest) || rest.starts_with("*>")));
        trim(file.source.overflow(line)) != self.tag && (is_own || is_new)
    }

    fn pushed_to(&self, rest: &str, end: u32) -> Pushed {
        let is_end_known = rest.bytes().take_while(|&byte| byte == b' ').count() >= self.padding;
        let end = if is_end_known { end + self.padding as u32 } else { end };
        Pushed { verdict: Verdict::Cut { end, is_end_known }, column: self.column }
    }
}

/// Each edited line of code: its part, its file and its index.
fn edited_code<'a>(program: &'a Program, other: &'a Program) -> impl Iterator<Item = (u16, &'a File, usize)> {
    files(program).flat_map(move |(part, file)| {
        let is_code = |&index: &usize| {
            let line = &file.source.lines[index];
            !line.is_comment() && (line.margin < line.end || !file.tokens_on(index).is_empty())
        };
        edited_lines(file, program, other).filter(is_code).map(move |index| (part, file, index))
    })
}

fn words_on(file: &File, index: usize) -> String {
    let code = file.source.slice(file.source.lines[index].code..visible_end(file, index));
    chunks(code).collect::<Vec<_>>().join(" ")
}

fn words_and_tag(file: &File, index: usize) -> (String, String) {
    (words_on(file, index), trim(file.source.overflow(&file.source.lines[index])).to_owned())
}
