//! Directives on their lines.

use super::picture_span;
use crate::cobol::{File, ItemId, Span};
use crate::convert::Directive;
use crate::rules::context::Context;
use crate::rules::fix::Edits;

const SEQUENCE_AREA: usize = 6;

pub struct Mark {
    path: String,
    part: u16,
    /// From 0.
    line: usize,
    directive: Directive,
    /// The directive that is there now.
    present: Option<Directive>,
}

impl Mark {
    pub fn new(context: &Context, directive: Directive, span: Span) -> Mark {
        let file = context.program.code.file(span.part);
        let line = file.source.line_at(span.start);
        Mark {
            path: file.path.to_string(),
            part: span.part,
            line,
            directive,
            present: present(context, span),
        }
    }

    /// A table that is to keep its size has no more use for its COCCUR.
    fn is_blocked(&self) -> bool {
        self.present.is_some_and(|present| present != Directive::Occurs)
    }

    fn place(&self, path: &str) -> String {
        let line = self.line + 1;
        if self.path == path { format!("line {line}") } else { format!("line {line} of {}", self.path) }
    }
}

pub struct Placement {
    marks: Vec<Mark>,
}

impl Placement {
    pub fn of(marks: Vec<Mark>) -> Placement {
        Placement { marks }
    }

    fn is_empty(&self) -> bool {
        self.marks.is_empty()
    }

    /// Why the directives cannot be put.
    pub fn obstacle(&self, path: &str) -> Option<String> {
        if self.is_empty() {
            return Some("no directive would change it".into());
        }
        let mark = self.marks.iter().find(|mark| mark.is_blocked())?;
        Some(format!(
            "{} has {} already, so it cannot take {}",
            mark.place(path),
            mark.present?.word(),
            mark.directive.word()
        ))
    }

    pub fn describe(&self, path: &str) -> String {
        let describe = |mark: &Mark| {
            let instead =
                mark.present.map_or(String::new(), |present| format!(" instead of {}", present.word()));
            format!("{} in columns 1-6 of {}{instead}", mark.directive.word(), mark.place(path))
        };
        self.marks.iter().map(describe).collect::<Vec<_>>().join(" and ")
    }

    pub fn edits(&self, context: &Context) -> Option<Edits> {
        if self.is_empty() || self.marks.iter().any(Mark::is_blocked) {
            return None;
        }
        let mut edits = Edits::with_capacity(self.marks.len());
        // Of two on one line, the first stays.
        for mark in self.marks.iter().rev() {
            edits.put_directive(context.program.code.file(mark.part), mark.line, mark.directive);
        }
        Some(edits)
    }
}

impl Edits {
    /// Puts it in columns 1-6 of the line at `index`, and leaves all else in the columns where it is.
    pub fn put_directive(&mut self, file: &File, index: usize, directive: Directive) {
        self.replace(file, index, &with_directive(file, index, directive));
    }
}

fn with_directive(file: &File, index: usize, directive: Directive) -> String {
    let (source, line) = (&file.source, &file.source.lines[index]);
    let text = source.slice(line.start..line.end);
    let starts = text.char_indices().map(|(offset, _)| offset).chain([text.len()]);
    let mut columns = starts.map(|offset| (offset, source.advance(0, &text[..offset])));
    // A tab can reach past column 6.
    let (rest, used) =
        columns.find(|&(_, used)| used >= SEQUENCE_AREA).unwrap_or((text.len(), SEQUENCE_AREA));
    format!("{:<used$}{}", directive.word(), &text[rest..])
}

pub fn is_free(context: &Context, span: Span) -> bool {
    present(context, span).is_none()
}

fn present(context: &Context, span: Span) -> Option<Directive> {
    let source = &context.program.code.file(span.part).source;
    let word = source.sequence_area(&source.lines[source.line_at(span.start)]).trim();
    Directive::ALL.into_iter().find(|present| present.word() == word)
}

/// NOCLN or a pair of NOCBGN and NOCEND for each run of entries. No pair encloses a COPY, so that what is
/// put in a copybook holds for all its includers, and nothing else does.
pub fn keeping(context: &Context, items: &[ItemId], is_needed: impl Fn(ItemId) -> bool) -> Placement {
    let (program, directives) = (context.program, &context.analysis.input.directives);
    let is_open = |&id: &ItemId| {
        program[id].has_storage()
            && (directives.is_empty || !directives.is_in_block(picture_span(program, id)))
    };
    let open: Vec<ItemId> = items.iter().copied().filter(is_open).collect();
    let mut marks = Vec::new();
    for run in open.chunk_by(|&left, &right| left + 1 == right && program.part(left) == program.part(right)) {
        marks.extend(keeping_run(context, run, &is_needed).unwrap_or_default());
    }
    Placement { marks }
}

fn keeping_run(context: &Context, run: &[ItemId], is_needed: impl Fn(ItemId) -> bool) -> Option<Vec<Mark>> {
    let program = context.program;
    let first_needed = run.iter().position(|&id| is_needed(id))?;
    let last_needed = run.iter().rposition(|&id| is_needed(id))?;
    // The pair stands as far out as lines are free, to show which group is meant.
    let free_or = |spans: &mut dyn Iterator<Item = Span>, needed: ItemId| {
        spans.filter(|&span| is_free(context, span)).chain([picture_span(program, run[needed])]).next()
    };
    let start = free_or(&mut run[..=first_needed].iter().map(|&id| program.entry_start(id)), first_needed)?;
    let end =
        free_or(&mut run[last_needed..].iter().rev().map(|&id| picture_span(program, id)), last_needed)?;
    Some(if run.len() == 1 || program.line(start) == program.line(end) {
        vec![Mark::new(context, Directive::Line, end)]
    } else {
        vec![Mark::new(context, Directive::Begin, start), Mark::new(context, Directive::End, end)]
    })
}
