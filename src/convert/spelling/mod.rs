//! Spells a Plan out as edits of the source text. Nothing is decided here.

mod national;

use super::columns::widens_letter;
use super::edit::{Edit, Text};
use super::input::Input;
use super::plan::{Plan, Reason, RecordLength};
use super::target::Target;
use crate::cobol::{Category, Code, Item, ItemId, Kind, Program, Span, Tokens, kw};

/// The edits of all parts, in order of part and position.
pub fn edits(program: &Program, input: &Input, plan: &Plan) -> Vec<Edit> {
    let mut edits = Vec::with_capacity(program.items.len());
    // An item that has a type is converted where the type is.
    for (id, item) in program.items.iter().enumerate().filter(|(_, item)| item.like().is_none()) {
        let storage = plan[id].storage;
        if storage.positions != item.positions() {
            edits.push(resize_picture(program, plan, id));
            if plan[id].reason == Reason::CharacterColumn && input.buffers.around_setup(program, id).is_some()
            {
                edits.extend(
                    program.values(id).filter_map(|value| refill_descriptor(&program.code, plan, value)),
                );
            }
        }
        if let Some(occurs) = item.occurs.filter(|occurs| occurs.count != storage.occurs) {
            edits.push(Edit {
                span: Span::of(&program.code[occurs.token()]),
                text: Text::Count(storage.occurs),
            });
        }
        if plan.target == Target::National {
            national::entry_edits(program, plan, id, &mut edits);
        }
    }
    edits.extend(plan.record_lengths.iter().map(|&length| record_length(&program.code, length)));
    national::operand_edits(&program.code, &plan.operands, &mut edits);
    if input.has_final_part {
        edits.retain(|edit| !input.is_final(edit.span.part));
    }
    edits.sort_by_key(|edit| edit.span);
    // Replacement text is met once for each place that it goes to.
    edits.dedup_by(|next, first| next == first && next.text != Text::Fixed(")"));
    edits
}

pub fn picture(program: &Program, plan: &Plan, id: ItemId) -> Option<String> {
    let (item, storage) = (&program[id], plan[id].storage);
    let written = program.picture_text(id)?;
    Some(match item.category() {
        _ if storage.positions != item.positions() && has_open_count(item) => {
            written.repeat(plan.target.growth() as usize)
        }
        _ if storage.positions != item.positions() => Text::Picture(storage.positions).to_string(),
        Some(Category::Character | Category::Alphanumeric) if storage.usage != item.usage => {
            national::picture(&written)
        }
        _ => written,
    })
}

/// Whether a count in the picture is not known, or is up to the build.
fn has_open_count(item: &Item) -> bool {
    item.has_changeable_picture || item.is_unknown
}

fn resize_picture(program: &Program, plan: &Plan, id: ItemId) -> Edit {
    let (code, item) = (&program.code, &program[id]);
    let (tokens, positions) = (item.clauses.picture, plan[id].storage.positions);
    let span = || code.editable_span(tokens.start, tokens);
    let replaced = code[tokens].iter().filter(|token| token.is_replaced()).count();
    if has_open_count(item) || (1..tokens.len() as usize).contains(&replaced) {
        // The count is not known, or each includer has its own, so the picture repeats: X(:N:)X(:N:)X(:N:).
        let span = span();
        let written = code.file(span.part).source.slice(span.start..span.end);
        let repeats = (1..plan.target.growth())
            .find(|repeats| positions - item.positions() == item.positions().saturating_mul(*repeats));
        let text = match repeats.filter(|_| !written.contains(['\n', '\r'])) {
            Some(repeats) => Text::Owned(written.repeat(repeats as usize)),
            None => Text::Picture(positions - item.positions()),
        };
        return Edit { span: span.after(), text };
    }
    if tokens.len() == 4 && code.name(tokens.start) == kw::X && code.kind(tokens.start + 2) == Kind::Number {
        return Edit { span: Span::of(&code[tokens.start + 2]), text: Text::Count(positions) };
    }
    Edit { span: span(), text: Text::Picture(positions) }
}

/// Makes the VALUE of a SETUP item fill its new size.
fn refill_descriptor(code: &Code, plan: &Plan, value: Tokens) -> Option<Edit> {
    let literal = code.literal(value.last())?;
    let (span, codes) = (Span::of(&code[value.last()]), literal.body.as_bytes());
    if codes.iter().all(|code| *code == codes[0]) {
        return (code.name(value.start) != kw::ALL)
            .then_some(Edit { span: span.before(), text: Text::Fixed("ALL ") });
    }
    let grow = |letter: char| {
        let grows = widens_letter(plan, letter);
        std::iter::repeat_n(letter, if grows { plan.target.growth() as usize } else { 1 })
    };
    let grown: String = literal.body.chars().flat_map(grow).collect();
    Some(Edit { span, text: Text::Owned(format!("{0}{grown}{0}", literal.quote)) })
}

fn record_length(code: &Code, length: RecordLength) -> Edit {
    match length {
        RecordLength::CommentOut(clause) => {
            Edit { span: code.editable_span(clause.start, clause), text: Text::CommentOut }
        }
        RecordLength::Resize { token, bytes } => {
            Edit { span: Span::of(&code[token]), text: Text::Count(bytes) }
        }
    }
}
