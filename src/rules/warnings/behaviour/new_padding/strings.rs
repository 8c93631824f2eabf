//! STRING and UNSTRING.

use super::grows;
use crate::cobol::{ItemId, Phrase, Statement};
use crate::rules::draft::{Draft, Drafts};
use crate::rules::evidence::flow::{
    Counters, Difference, Fate, Flaw, FlawKind, Flow, Harm, Joining, Operand, Sighting, Splitting, Value,
};
use crate::rules::evidence::remedy::Remedy;

pub fn check(flow: &Flow, statement: &Statement, drafts: &mut Drafts) {
    if flow.joins_only_words(statement) && !flow.program.has_phrase(statement, Phrase::Overflow) {
        return;
    }
    if let Some(string) = flow.joining(statement) {
        drafts
            .extend(string.parts.iter().filter_map(|part| widened_delimiter(flow, part.delimiter.as_ref()?)));
        drafts.extend(padded_senders(flow, statement, &string));
        drafts.extend(overflow(flow, statement, &string));
    }
    if let Some(unstring) = flow.splitting(statement) {
        let delimiters = unstring
            .statement
            .delimiters
            .iter()
            .map(|found| Operand::of(flow.context.analysis, statement.unit, found.text));
        drafts.extend(delimiters.filter_map(|delimiter| widened_delimiter(flow, &delimiter)));
        drafts.extend(
            unstring
                .differences
                .iter()
                .filter_map(|&difference| split_otherwise(flow, statement, &unstring, difference)),
        );
    }
}

pub fn widened_delimiter(flow: &Flow, delimiter: &Operand) -> Option<Draft> {
    Some(grows(
        flow,
        delimiter.term.tokens,
        delimiter.widened_item()?,
        "and its new blanks become a part of what is looked for",
    ))
}

fn padded_senders(flow: &Flow, statement: &Statement, string: &Joining) -> Option<Draft> {
    let has_gaps = |index: usize| string.parts[index].sender.moved_shape(flow.context).is_some();
    let is_followed =
        |index: usize| index + 1 < string.parts.len() || string.pointer.is_some() || has_gaps(index);
    let mut padded: Vec<usize> = (0..string.parts.len())
        .filter(|&index| string.parts[index].sent.differ() || has_gaps(index))
        .collect();
    let first = *padded.first()?;
    let before = &string.parts[..first + usize::from(!has_gaps(first))];
    let clean = before.iter().fold(0u32, |sum, part| sum.saturating_add(part.sent.source));
    let seen = if string.pointer.is_some_and(|pointer| flow.context.evidence::<Counters>().is_read(pointer))
        && !string.is_prose(flow)
    {
        None
    } else if is_followed(first) {
        padded.retain(|&index| is_followed(index));
        let fate = spread(flow, string, &padded, clean)?;
        if fate.seen.is_none() && (fate.stays_in_sight() || string.is_prose(flow)) {
            return None;
        }
        fate.seen.or(fate.passed)
    } else {
        Some(wiped(flow, string, clean)?)
    };
    let senders: Vec<ItemId> = padded.iter().filter_map(|&index| string.parts[index].sender.item()).collect();
    let remedy = senders.iter().map(|&id| Remedy::keep(flow.context, id)).reduce(Remedy::and)?;
    let names: Vec<String> = senders.iter().map(|&id| flow.program.title(id)).collect();
    let message = format!(
        "STRING sends the new blanks of {} to {}",
        names.join(" and "),
        string.receiver.name(flow.program)
    );
    let draft = remedy.draft(flow.context.label_tokens(statement.tokens, ""), names.join(" "), message);
    Some(seen.into_iter().fold(draft, |draft, seen| draft.also(seen.label(flow))))
}

/// What becomes of the text that the blanks push on; None if the receiver is full before them.
fn spread(flow: &Flow, string: &Joining, padded: &[usize], clean: u32) -> Option<Fate> {
    let Some(shape) = string.receiver.shape(flow.context) else { return Some(Fate::default()) };
    let (piece, last, room) = (shape.at(clean)?, string.parts.last()?, string.receiver.size);
    let splits_word = |&index: &usize| {
        let starts_word = string
            .parts
            .get(index + 1)
            .map_or(string.pointer.is_some(), |next| flow.ever_starts_word(&next.sender));
        starts_word && flow.is_ever_full(&string.parts[index].sender)
    };
    let end = string.end.converted - (last.sent.converted - last.sent.source);
    let harm = if end > room.converted && (string.end.source <= room.source || !room.differ()) {
        Harm::LostText
    } else if padded.iter().any(splits_word) {
        Harm::SplitWord
    } else {
        Harm::Spacing
    };
    let flaw = Flaw::new(
        clean - piece.source.start,
        FlawKind::Spread { group: None, end: end.min(room.converted), harm },
    );
    Some(flow.fate(piece.item, if piece.source.start == 0 { flaw.after(&string.lead(flow)) } else { flaw }))
}

/// The blanks of the last sender wipe out what the receiver held after the text.
fn wiped(flow: &Flow, string: &Joining, clean: u32) -> Option<Sighting> {
    let piece = string.receiver.shape(flow.context)?.at(clean)?;
    let is_wiped = |value: &Value| {
        matches!(value, Value::Fill { .. }) || (matches!(value, Value::Text(_)) && value.reach() > clean)
    };
    if !flow.operand_values(&string.receiver).iter().any(is_wiped) {
        return None;
    }
    flow.fate(piece.item, Flaw::new(clean - piece.source.start, FlawKind::Tail).after(&string.lead(flow)))
        .seen
}

/// A receiver that was too short no longer is, or the other way round.
fn overflow(flow: &Flow, statement: &Statement, string: &Joining) -> Option<Draft> {
    let room = string.receiver.size;
    let (overflowed, overflows) = (string.end.source > room.source, string.end.converted > room.converted);
    let is_pointer_read =
        || string.pointer.is_some_and(|pointer| flow.context.evidence::<Counters>().is_read(pointer));
    let is_noticed = || flow.program.has_phrase(statement, Phrase::Overflow) || is_pointer_read();
    if overflowed && room.differ() && is_noticed() {
        return Some(grows(
            flow,
            statement.tokens,
            string.receiver.item()?,
            "so STRING no longer stops at its old end",
        ));
    }
    let padded = string.parts.iter().find(|part| part.sent.differ())?;
    if overflowed || !overflows || !flow.program.has_phrase(statement, Phrase::Overflow) {
        return None;
    }
    Some(grows(flow, statement.tokens, padded.sender.item()?, "and its new blanks make STRING overflow"))
}

fn split_otherwise(
    flow: &Flow,
    statement: &Statement,
    unstring: &Splitting,
    difference: Difference,
) -> Option<Draft> {
    let (program, Splitting { statement: parts, sender, receivers, .. }) = (flow.program, unstring);
    let counters = || flow.context.evidence::<Counters>();
    let name = |index: usize| receivers[index].name(program);
    let consequence = match difference {
        Difference::Text(index) => format!("so UNSTRING gives {} other text", name(index)),
        Difference::Length(index) => {
            let is_justified = receivers[index].whole_item().is_some_and(|id| program.is_justified(id));
            let is_counted = parts.portions[index].count.is_some_and(|count| counters().is_read(count));
            if !is_counted && !is_justified && !receivers[index].is_number(program) {
                return None;
            }
            format!("and UNSTRING counts its new blanks into the part for {}", name(index))
        }
        Difference::Blanked(index) => {
            let is_preset =
                |value: &Value| matches!(value, Value::Text(_) | Value::Fill { .. }) && !value.is_blank();
            let is_held = receivers[index].is_number(program)
                || flow.operand_values(&receivers[index]).iter().any(is_preset);
            is_held.then(|| format!("so UNSTRING no longer leaves {} alone", name(index)))?
        }
        Difference::Tally if counters().is_read(parts.tally?) => {
            "which changes the TALLYING of UNSTRING".into()
        }
        Difference::Pointer
            if counters().is_read(parts.pointer?) && !counters().is_measured(sender.item()?) =>
        {
            "which changes the POINTER of UNSTRING".into()
        }
        Difference::Overflow if program.has_phrase(statement, Phrase::Overflow) => {
            "which changes whether UNSTRING overflows".into()
        }
        _ => return None,
    };
    // Without delimiters, the receivers' sizes decide where the text is cut.
    let receiver = receivers.iter().find_map(Operand::widened_item).filter(|_| parts.delimiters.is_empty());
    Some(grows(flow, statement.tokens, receiver.or(sender.widened_item())?, &consequence))
}
