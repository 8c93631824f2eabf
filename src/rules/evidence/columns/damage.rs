//! Text that was cut at column 72 or cannot be read. What follows from it is not worth a finding of its own.

use crate::cobol::{ItemId, ProblemKind, Program, Span, Tokens};
use crate::rules::context::{Context, Evidence};
use crate::sql::{Buffer, SqlCall};

struct Damage {
    /// In order.
    places: Vec<Span>,
}

impl Evidence for Damage {
    fn gather(context: &Context) -> Self {
        let problems = context.program.problems.iter();
        let unreadable = problems.filter(|problem| !matches!(problem.kind, ProblemKind::MissingCopybook(_)));
        let cuts = context.cuts().iter().map(|cut| cut.span);
        let mut places: Vec<Span> = unreadable.map(|problem| problem.span).chain(cuts).collect();
        places.sort();
        Damage { places }
    }
}

/// Whether there is damage among the tokens, or between them and the next one.
fn is_damaged(context: &Context, tokens: Tokens) -> bool {
    let (code, damage) = (&context.program.code, context.evidence::<Damage>());
    let is_followed_by_damage = |index: u32| {
        let own = code.span(Tokens::one(index));
        let later = &damage.places[damage.places.partition_point(|place| *place < own.before())..];
        let Some(nearest) = later.first().filter(|place| place.part == own.part) else { return false };
        if index + 1 < code.end() && code[index + 1].part == own.part {
            return nearest.start < code.span(Tokens::one(index + 1)).start;
        }
        let source = &code.file(own.part).source;
        source.line_at(nearest.start) == source.line_at(own.start)
    };
    !damage.places.is_empty() && tokens.indices().any(is_followed_by_damage)
}

/// An item's entry with all that is below it, 88s and unreadable entries included.
fn extent(program: &Program, id: ItemId) -> Tokens {
    let last = program[id].end() - 1;
    let conditions = program.conditions_of(last).iter().map(|condition| condition.tokens.end);
    let own_end = conditions.fold(program[last].tokens.end, u32::max);
    let next = program.items.get(last + 1).filter(|next| next.unit == program[id].unit);
    (program[id].tokens.start..next.map_or(own_end, |next| next.tokens.start)).into()
}

pub fn is_damaged_item(context: &Context, id: ItemId) -> bool {
    is_damaged(context, extent(context.program, id))
}

pub fn is_damaged_buffer(context: &Context, buffer: &Buffer) -> bool {
    is_damaged_item(context, buffer.setup) || is_damaged_item(context, buffer.data)
}

pub fn is_damaged_call(context: &Context, call: &SqlCall) -> bool {
    is_damaged(context, call.statement.tokens)
}

/// The buffers that were read as they were written.
pub fn sound_buffers<'a>(context: &Context<'a>) -> impl Iterator<Item = &'a Buffer> {
    context.buffers().filter(|buffer| !is_damaged_buffer(context, buffer))
}
