//! Reads the lines around a margin again, as if the compiler went on to some point past it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::construct::{Form, constructs};
use super::grammar::Checker;
use super::margins::Margins;
use crate::cobol::data::Dialect;
use crate::cobol::tokens::{Code, File, Kind, Token, kw};

/// How many lines are read on each side. No fault that a cut leaves shows further away.
const REACH: usize = 20;

/// Where the code ends on the lines that are known to run on, by the index of the line.
pub type CodeEnds = FxHashMap<usize, u32>;

/// The text on both sides of one line's margin.
pub struct Excerpt<'a> {
    file: &'a File,
    dialect: &'a Dialect,
    margin: u32,
    before: String,
    after: String,
    ends_program: bool,
}

impl<'a> Excerpt<'a> {
    /// `code_end` says how far each of the other lines is read.
    pub fn new(file: &'a File, index: usize, dialect: &'a Dialect, code_end: impl Fn(usize) -> u32) -> Self {
        let source = &file.source;
        let around = Margins::of(file).around(file, index);
        let opener = file.tokens.get(around.start).map_or(u32::MAX, |first| first.start);
        let first = source.line_at(opener).min(index);
        let follower = file.tokens.get(around.end);
        let last = follower.map_or(source.lines.len() - 1, |token| source.line_at(token.end));
        let has_code = |&other: &usize| {
            let line = &source.lines[other];
            !line.is_comment() && (!file.tokens_on(other).is_empty() || code_end(other) > line.margin)
        };
        let text = |other: usize, end: u32| {
            let line = &source.lines[other];
            if other == first && opener < end {
                // What stands before the first construct is no concern of this reading.
                return " ".repeat(source.column_at(opener).max(8) - 1) + source.slice(opener..end);
            }
            source.slice(line.start..end).to_owned()
        };
        let mut earlier: Vec<usize> = (first + 1..index).rev().filter(has_code).take(REACH).collect();
        earlier.extend((first < index).then_some(first));
        let later: Vec<usize> = (index + 1..=last).filter(has_code).take(REACH).collect();
        let mut before: String =
            earlier.iter().rev().map(|&other| text(other, code_end(other)) + "\n").collect();
        before += &text(index, source.lines[index].margin);
        Excerpt {
            file,
            dialect,
            margin: source.lines[index].margin,
            before,
            after: later.iter().map(|&other| format!("\n{}", text(other, code_end(other)))).collect(),
            ends_program: file.is_program() && follower.is_none() && later.len() < REACH,
        }
    }

    /// The reading in which the line's code goes on to the offset `end`.
    pub fn read(&self, end: u32) -> Reading<'a> {
        let lost = self.file.source.slice(self.margin..end);
        let mut source = self.file.source.with_text([&self.before, lost, &self.after].concat());
        source.lines.iter_mut().for_each(|line| line.margin = line.end);
        let text = Arc::new(File::new(Arc::default(), source));
        let margin = self.before.len() as u32;
        let first = text.tokens.partition_point(|token| token.end <= margin);
        let next = text.tokens.partition_point(|token| token.start < margin + lost.len() as u32);
        let (code, constructs) = (Code::of(text.clone()), constructs(&text));
        let (dialect, ends_program) = (self.dialect, self.ends_program);
        let mut checker = Checker { code: &code, file: &text, dialect, ends_program, faults: Vec::new() };
        checker.check(&constructs);
        let last = constructs.iter().rfind(|construct| construct.tokens.start < next);
        Reading {
            end,
            lost,
            faults: checker.faults.iter().filter(|&&fault| fault <= next).count(),
            form: last.map_or(Form::Other, |construct| construct.form),
            margin,
            first: first.min(next),
            next,
            text,
        }
    }
}

pub struct Reading<'a> {
    /// Where the line's code ends in its file.
    pub end: u32,
    /// The text from the margin to there.
    pub lost: &'a str,
    /// How much is wrong, up to the first word of the next line.
    pub faults: usize,
    /// What the line ends in.
    pub form: Form,
    text: Arc<File>,
    margin: u32,
    first: usize,
    next: usize,
}

impl Reading<'_> {
    /// The tokens that the compiler sees whole, as far back as the excerpt goes.
    pub fn seen(&self) -> &[Token] {
        &self.text.tokens[..self.first]
    }

    /// The tokens that lie past the margin, wholly or in part.
    pub fn added(&self) -> &[Token] {
        &self.text.tokens[self.first..self.next]
    }

    /// The token that the margin runs through.
    pub fn split(&self) -> Option<&Token> {
        self.added().first().filter(|first| first.start < self.margin)
    }

    /// What the compiler sees of that token.
    pub fn stub(&self) -> &str {
        self.split().map_or("", |split| self.text.source.slice(split.start..self.margin))
    }

    /// What lies past the margin of that token, on this line.
    pub fn severed(&self) -> &str {
        let length = self.split().map_or(0, |split| (split.end - self.margin) as usize);
        &self.lost[..length.min(self.lost.len())]
    }

    pub fn spelling(&self, token: &Token) -> &str {
        self.text.text(token)
    }

    /// It ends in a period, a quote or the like, so a tag may touch it and still be told from it.
    pub fn is_closed(&self) -> bool {
        self.lost.ends_with(['.', '\'', '"', ')', ','])
    }

    /// The margin runs through a picture.
    pub fn splits_picture(&self) -> bool {
        let is_inside =
            |first: &Token| first.kind != Kind::Period && (first.is_glued() || self.split().is_some());
        if self.form != Form::Entry || !self.added().first().is_some_and(is_inside) {
            return false;
        }
        let mut before =
            self.text.tokens[..=self.first].iter().rev().skip_while(|token| token.is_glued()).skip(1);
        before
            .find(|token| token.name != kw::IS)
            .is_some_and(|word| matches!(word.name, kw::PIC | kw::PICTURE))
    }
}

/// Keeps the readings that are `better`, if any is.
pub fn narrow<'a>(readings: &mut Vec<Reading<'a>>, better: impl Fn(&Reading<'a>) -> bool) {
    if readings.iter().any(&better) {
        readings.retain(better);
    }
}
