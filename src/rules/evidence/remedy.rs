//! The directive, and its line, that keeps fields where they are.

use crate::cobol::{ItemId, Program, Span};
use crate::convert::{Directive, Target};
use crate::rules::context::Context;

const NO_DIRECTIVES: &str = "z/OS has no directives: handle the fields one by one, or keep a hand-converted copy in the `unicode` folder";

/// "NOCLN in columns 1-6 of line 12", as seen from the file of `part`.
pub fn directive_at(context: &Context, directive: Directive, span: Span, part: u16) -> String {
    format!("{} in columns 1-6 of {}", directive.word(), context.line_of(span, part))
}

/// How to keep the fields of `group` in their places, at the least cost in room for text.
pub fn keep_positions(context: &Context, group: ItemId, part: u16) -> String {
    let program = context.program;
    let mut fields = program.fields(group);
    let (Some(first), last) = (fields.next(), fields.last()) else {
        return keep_unconverted(context, group, part);
    };
    let is_overlaid = program.items[group..program[group].end]
        .iter()
        .any(|item| item.is_redefined || item.redefines.is_some());
    let name = program.name(group);
    match last {
        _ if context.target() == Target::National || is_overlaid => keep_unconverted(context, group, part),
        None if program[first].occurs.is_some() && program[first].positions() == 1 => {
            let directive = directive_at(context, Directive::Occurs, picture_span(program, first), part);
            format!("put {directive}, so that {name} grows by more elements instead of wider ones")
        }
        Some(last)
            if program[last].is_character()
                && !program.is_in_table(last)
                && program.part(last) == program.part(group) =>
        {
            let directive = directive_at(context, Directive::EndOfGroup, program.entry_start(group), part);
            format!("put {directive}, so that {name} grows only at its end; or handle its fields one by one")
        }
        _ => keep_unconverted(context, group, part),
    }
}

/// How to leave `id`, and all that shares its bytes, as it is.
pub fn keep_unconverted(context: &Context, id: ItemId, part: u16) -> String {
    let program = context.program;
    if context.target() == Target::National {
        return NO_DIRECTIVES.into();
    }
    let base = program[id].redefines.unwrap_or(id);
    let (first, last) =
        program[id].renames.unwrap_or((base, program.redefinitions(base).last().unwrap_or(base)));
    let last = program[last].end.max(first + 1) - 1;
    // Where one copybook holds all the fields, the directives go there, so that they hold for every includer.
    let is_wrapper = first < last
        && program.part(first) != program.part(last)
        && program.part(first + 1) == program.part(last);
    let start = program.entry_start(first + usize::from(is_wrapper));
    let end = picture_span(program, last);
    let end = std::iter::once(end)
        .chain(program.code.copy_chain(end.part))
        .find(|span| span.part == start.part)
        .unwrap_or(end);
    let directives = if first == last || (start.part, program.line(start)) == (end.part, program.line(end)) {
        directive_at(context, Directive::Line, end, part)
    } else {
        format!(
            "{} and {}",
            directive_at(context, Directive::Begin, start, part),
            directive_at(context, Directive::End, end, part)
        )
    };
    format!("if {} holds only single-byte text, put {directives}", program.name(base))
}

/// Where the word PIC stands: the line that a directive must be on.
pub fn picture_span(program: &Program, id: ItemId) -> Span {
    let item = &program[id];
    let token =
        if item.clauses.picture.is_empty() { item.tokens.start } else { item.clauses.picture_keyword };
    program.code.span((token..token + 1).into())
}
