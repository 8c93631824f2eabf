use crate::cobol::{How, ItemId, Statement};
use crate::convert::Target;
use crate::rules::context::Context;
use crate::rules::draft::{Draft, Drafts};
use crate::rules::evidence::flow::{Difference, Flaw, FlawKind, Flow, Kind, Move, Operand, Value};
use crate::rules::evidence::remedy::Remedy;
use crate::rules::{Check, Rule, Severity, count};

pub const RULE: Rule = Rule {
    name: "uncut-text",
    severity: Severity::Warning,
    summary: "A statement relied on cutting text that the widened receiver now keeps",
    explanation: "`MOVE DEPT TO AREA-ID` takes the first three characters while AREA-ID is `X(3)`, and nine once it \
        is `X(9)`. The same goes for UNSTRING, STRING, ACCEPT, READ INTO and MOVE CORRESPONDING. It is \
        reported only where the sender can hold longer text, and the receiver, or a copy of it, is then \
        compared, given to the database or written to a file.\n\n\
        Cut the text yourself, as in `DEPT (1:3)`, or keep the receiver with NOCLN.",
    checks: &[Check::Program(check)],
};

fn check(context: &Context, drafts: &mut Drafts) {
    if context.target() == Target::National {
        return;
    }
    let flow = Flow::of(context);
    let narrows =
        |step: &&Move| step.sender.size.source > step.receiver.size.source && step.receiver.size.differ();
    let narrowing = flow.moves().iter().filter(narrows);
    drafts.extend(
        narrowing.filter(|step| flow.is_asked(&RULE, step.statement)).filter_map(|step| moved(&flow, step)),
    );
    let may_overflow = |step: &Move| matches!(step.how, How::String) && step.span > step.receiver.size.source;
    for parts in flow.moves().chunk_by(|left, right| left.statement == right.statement) {
        if may_overflow(&parts[0]) {
            drafts.extend(joined(&flow, flow.statement(parts[0].statement)));
        }
    }
    for statement in flow.other_statements() {
        let Some(unstring) = flow.splitting(statement) else { continue };
        for difference in &unstring.differences {
            let Difference::Uncut(index) = *difference else { continue };
            let text = || format!("a part of {}", unstring.sender.name(flow.program));
            drafts.extend(uncut(
                &flow,
                statement,
                text,
                &unstring.receivers[index],
                &[Cut::certain(Vec::new())],
            ));
        }
    }
}

fn joined(flow: &Flow, statement: &Statement) -> Option<Draft> {
    let string = flow.joining(statement).filter(|string| string.end.source > string.receiver.size.source)?;
    uncut(flow, statement, || "the joined text".into(), &string.receiver, &[Cut::certain(string.lead(flow))])
}

fn moved(flow: &Flow, step: &Move) -> Option<Draft> {
    let Move { sender, receiver, .. } = step;
    let kept = receiver.size.source;
    if step.is_loose() || matches!(sender.kind, Kind::Fill(_)) || flow.program.is_justified(receiver.item()?)
    {
        return None;
    }
    // Where a group is cut between two fields, the next one has moved out of the receiver's way.
    let place = |operand: &Operand, offset: u32| match operand.moved_shape(flow.context) {
        Some(shape) => Some(shape.at(offset)?.follow(offset)),
        None => Some(offset),
    };
    if place(sender, kept)? != place(receiver, kept.checked_sub(1)?)? + 1 || flow.reach(sender)? <= kept {
        return None;
    }
    // Text that the program puts together may be laid over the start of any other.
    let cut = |value: &Value| match value {
        Value::Text(text) => (text.len() > kept as usize).then(|| Cut::certain(text.clone())),
        Value::Outside { length } => {
            (*length > kept).then_some(Cut { kind: FlawKind::PossibleTail, lead: Vec::new() })
        }
        _ => Some(Cut::certain(Vec::new())),
    };
    let cuts: Vec<Cut> =
        flow.operand_values(sender).iter().filter(|value| value.reach() > 0).filter_map(cut).collect();
    uncut(flow, flow.statement(step.statement), || sender.name(flow.program), receiver, &cuts)
}

/// Some text that is too long.
struct Cut {
    kind: FlawKind,
    /// What it starts with, as far as that is known.
    lead: Vec<u8>,
}

impl Cut {
    fn certain(lead: Vec<u8>) -> Cut {
        Cut { kind: FlawKind::Tail, lead }
    }
}

fn uncut(
    flow: &Flow,
    statement: &Statement,
    text: impl Fn() -> String,
    receiver: &Operand,
    cuts: &[Cut],
) -> Option<Draft> {
    let (context, program) = (flow.context, flow.program);
    let field = last_field(flow, receiver)?;
    let seen = cuts.iter().find_map(|cut| {
        let lead = if receiver.whole_item() == Some(field) { &cut.lead[..] } else { &[] };
        flow.fate(field, Flaw::new(flow.field_size(field).source, cut.kind).after(lead)).seen
    })?;
    let (name, size) = (program.title(receiver.item()?), receiver.size);
    let message = format!(
        "{} is cut to {} in {name}, which after conversion keeps {}",
        text(),
        count(size.source, "character"),
        size.converted
    );
    let remedy = Remedy::keep(context, field)
        .or(format!("cut the text with reference modification, `(1:{})`", size.source));
    Some(remedy.draft(context.label_tokens(statement.tokens, ""), name, message).also(seen.label(flow)))
}

/// The field whose new bytes take the rest of the text.
fn last_field(flow: &Flow, receiver: &Operand) -> Option<ItemId> {
    let id = receiver.widened_item()?;
    let field =
        if flow.program[id].is_elementary() { id } else { receiver.shape(flow.context)?.pieces.last()?.item };
    flow.field_size(field).differ().then_some(field)
}
