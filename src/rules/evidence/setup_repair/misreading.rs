//! Signs that a buffer's text says more than was read of it. Its SETUP may then be right after all.

use crate::cobol::{File, ItemId, Line, Program, Source, Span};
use crate::rules::context::Context;
use crate::sql::Buffer;

pub fn may_be_misread(context: &Context, buffer: &Buffer) -> bool {
    let program = context.program;
    let faults = program.problems.iter().map(|problem| problem.span);
    let overflow = context.overflow();
    let faults: Vec<Span> = faults
        .chain(overflow.cuts.iter().map(|cut| cut.span))
        .chain(overflow.doubts.iter().copied())
        .collect();
    [buffer.setup, buffer.data].into_iter().flat_map(|half| stretches(program, half)).any(|stretch| {
        let file = program.code.file(stretch.part);
        let lines = file.source.line_at(stretch.start)..=file.source.line_at(stretch.end);
        faults
            .iter()
            .any(|fault| fault.part == stretch.part && lines.contains(&file.source.line_at(fault.start)))
            || lines.into_iter().any(|index| hides_code(file, index))
    })
}

/// For each inclusion that holds some of the group: from its first token there to its last, or on to
/// what follows the group.
fn stretches(program: &Program, group: ItemId) -> Vec<Span> {
    let next = program.items.get(program[group].end()).map_or(program.code.end(), |next| next.tokens.start);
    let last = program[program[group].end() - 1].tokens.end;
    let tokens = program[group].tokens.start..next.min(last + 1).max(last).min(program.code.end());
    let mut stretches: Vec<Span> = Vec::new();
    for span in tokens.map(|index| program.code.span((index..index + 1).into())) {
        match stretches.iter_mut().find(|stretch| stretch.part == span.part) {
            Some(stretch) => *stretch = stretch.through(span),
            None => stretches.push(span),
        }
    }
    // A member's first or last entry may be the one that is lost.
    let own = program.part(group);
    for stretch in stretches.iter_mut().filter(|stretch| stretch.part > own) {
        (stretch.start, stretch.end) = (0, program.code.file(stretch.part).source.text.len() as u32);
    }
    stretches
}

/// The compiler does not read all of the line, and what it leaves may be part of an entry.
fn hides_code(file: &File, index: usize) -> bool {
    let (source, line) = (&file.source, &file.source.lines[index]);
    if line.is_comment() {
        return false;
    }
    let is_skipped = !matches!(line.indicator, '-') && !Source::is_blank(line.indicator);
    is_skipped || has_code_past_margin(source, line)
}

/// A tag is one word, and has no period at its end.
fn has_code_past_margin(source: &Source, line: &Line) -> bool {
    let overflow = source.overflow(line).trim_start();
    let has_entry = overflow.split_whitespace().count() > 2 || overflow.contains(['(', '\'', '"']);
    let is_finished = source.code(line).trim_end().ends_with('.');
    has_entry || (!is_finished && overflow.ends_with('.'))
}
