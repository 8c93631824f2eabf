use crate::cobol::{InspectionClause, ItemId, Reference, Statement, Term, TermKind, Tokens, kw};
use crate::convert::{Reason, Sizes, Target};
use crate::rules::context::Context;
use crate::rules::draft::{Draft, Drafts};
use crate::rules::evidence::flow::{Counters, Flow, Kind, Operand, measured_item};
use crate::rules::evidence::positions::{Piece, shape};
use crate::rules::evidence::remedy::Remedy;
use crate::rules::{Check, Rule, Severity};

pub const RULE: Rule = Rule {
    name: "byte-offset",
    severity: Severity::Warning,
    summary: "Reference modification or a literal length relies on positions that moved",
    explanation: "`RECORD(11:4)` means bytes, and after conversion other fields are at those bytes. Likewise a \
        literal LENGTH in EXEC CICS that was the size of its area now covers only a part of it, LENGTH OF no \
        longer equals the number that it is compared with, and a widened operand of INSPECT no longer has \
        the length of the literal that it replaces.\n\n\
        Name the field instead, use LENGTH OF, or keep the fields in place with the directive that the \
        help names. A slice of an elementary field is not reported: single-byte text stays where it was.",
    checks: &[Check::Program(check)],
};

fn check(context: &Context, drafts: &mut Drafts) {
    let (program, flow) = (context.program, Flow::of(context));
    for step in flow.moves().iter().filter(|step| step.sender.kind == Kind::Literal && !step.is_loose()) {
        drafts.extend(step.receiver.whole_item().and_then(|id| short_codes(context, step.sender.term, id)));
    }
    for statement in flow.other_statements() {
        let clauses = program.inspection(statement).into_iter().flat_map(|inspection| inspection.clauses);
        drafts.extend(clauses.filter_map(|clause| unequal_replacement(context, statement, clause)));
    }
    let has_lengths = |term: &Term| {
        matches!(term.kind, TermKind::Function { .. })
            || term.reference().and_then(Reference::slice).is_some()
    };
    let statements = program.statements().iter().filter(|statement| statement.has_inner_terms);
    for statement in statements.filter(|statement| program.own_terms(statement).iter().any(has_lengths)) {
        for term in program.mentions(statement) {
            match term.kind {
                TermKind::Data(reference) => drafts.extend(moved_slice(context, &term, reference)),
                TermKind::Function { name: kw::LENGTH, arguments } if statement.verb == kw::EXEC => {
                    drafts.extend(short_length(context, statement, arguments))
                }
                _ => drafts.extend(compared_length(context, statement, term)),
            }
        }
    }
}

fn moved_slice(context: &Context, term: &Term, reference: Reference) -> Option<Draft> {
    let (analysis, program, id, slice) =
        (context.analysis, context.program, reference.item(), reference.slice()?);
    let code = &program.code;
    // A start that is worked out with LENGTH OF moves with the fields.
    if program[id].is_elementary() || code[slice.start].iter().any(|token| token.name == kw::LENGTH) {
        return None;
    }
    let shape = shape(context, id, false)?;
    let fixed_start = code.whole_number(slice.start);
    let start = fixed_start.unwrap_or(1).saturating_sub(1);
    let named_end = start.saturating_add(code.whole_number(slice.length).unwrap_or(1));
    let is_open = fixed_start.is_none() || (slice.length.is_empty() && start > 0);
    // In a group that is not national, positions go on counting bytes.
    let is_halved = context.target() == Target::National && !analysis.is_national(id);
    let has_moved = |piece: &Piece| match is_halved {
        true => piece.source.start != piece.converted.start || analysis.changes(piece.item),
        false => shape.size.differ() && shape.has_moved(piece),
    };
    let piece = shape.within(start..if is_open { u32::MAX } else { named_end }).find(has_moved)?;
    let message = format!(
        "{} counts on positions that move: {} {}",
        code.spell(term.tokens),
        piece.name(program),
        piece.movement()
    );
    let (name, label) = (program.title(id), context.label_tokens(term.tokens, ""));
    let draft = Remedy::keep_positions(context, id).draft(
        label,
        format!("{name} {} {named_end}", start + 1),
        message,
    );
    let fold = format!("{} {name}", code.file(program.part(id)).path);
    Some(draft.folded_by(fold).also(context.label_name(piece.item, piece.movement())))
}

fn short_length(context: &Context, statement: &Statement, arguments: Tokens) -> Option<Draft> {
    let program = context.program;
    // An area of one byte is a flag or a placeholder, and its byte stays where it was.
    let length = program.code.whole_number(arguments).filter(|&length| length > 1)?;
    let area = program.terms(statement).iter().find_map(|term| match term.kind {
        TermKind::Function { name: kw::FROM | kw::INTO | kw::COMMAREA, arguments } => {
            program.terms_in(statement.unit, arguments).next()?.whole_item()
        }
        _ => None,
    })?;
    let size = context.analysis.sizes(area).filter(|size| size.source == length && size.differ())?;
    let name = program.title(area);
    Some(Remedy::keep(context, area).or(format!("write `LENGTH OF {}`", program.name(area))).draft(
        context.label_tokens(arguments, ""),
        format!("LENGTH {name}"),
        format!(
            "this length is that of {name}, which grows from {} to {} bytes",
            size.source, size.converted
        ),
    ))
}

/// LENGTH OF grows with its item, but not the number that it, or the field that it is put in, is compared with.
fn compared_length(context: &Context, statement: &Statement, length: Term) -> Option<Draft> {
    let program = context.program;
    let id = measured_item(program, statement, length).filter(|_| context.target() == Target::Utf8)?;
    let size = context.analysis.sizes(id).filter(|size| size.differ())?;
    let is_old_length = |term: Term| program.code.whole_number(term.tokens) == Some(size.source);
    let is_compared = program.comparisons(statement).any(|(left, right)| {
        (left.tokens == length.tokens && is_old_length(right))
            || (right.tokens == length.tokens && is_old_length(left))
    });
    let is_compared_later = || {
        let mut holders = program.writes(statement).into_iter().filter_map(|write| write.target.item());
        statement.verb != kw::PERFORM
            && holders.any(|holder| context.evidence::<Counters>().is_compared_with(holder, size.source))
    };
    if !is_compared && !is_compared_later() {
        return None;
    }
    let name = program.title(id);
    let message = format!(
        "the length of {name} is compared with {0}, but grows from {0} to {1}",
        size.source, size.converted
    );
    let remedy = Remedy::keep(context, id).or(format!("compare it with `LENGTH OF {}`", program.name(id)));
    Some(remedy.draft(context.label_tokens(length.tokens, ""), format!("LENGTH {name}"), message))
}

/// `INSPECT … old BY new` needs operands of one length, and a literal does not widen.
fn unequal_replacement(context: &Context, statement: &Statement, clause: InspectionClause) -> Option<Draft> {
    let program = context.program;
    let [old, new] = [clause.pattern?, clause.replacement()?]
        .map(|term| Operand::of(context.analysis, statement.unit, term));
    let is_sized = |operand: &Operand| matches!(operand.kind, Kind::Literal | Kind::Field(_));
    let is_unequal = old.size.source == new.size.source && old.size.converted != new.size.converted;
    if context.target() != Target::Utf8 || !is_sized(&old) || !is_sized(&new) || !is_unequal {
        return None;
    }
    let (widened, other) = if old.size.converted > new.size.converted { (old, new) } else { (new, old) };
    let (id, name) = (widened.item()?, program.title(widened.item()?));
    let message = format!(
        "{name} grows from {} to {} bytes, but INSPECT needs it as long as {}",
        widened.size.source,
        widened.size.converted,
        other.name(program)
    );
    Some(Remedy::keep(context, id).draft(
        context.label_tokens(widened.term.tokens, ""),
        format!("INSPECT {name}"),
        message,
    ))
}

/// Codes that are moved into a SETUP at run time must fill what the item has grown to. A `Z` ends the list anyway.
fn short_codes(context: &Context, sender: Term, id: ItemId) -> Option<Draft> {
    let (analysis, program) = (context.analysis, context.program);
    if analysis.plan[id].reason != Reason::CharacterColumn {
        return None;
    }
    analysis.input.buffers.around_setup(program, id)?;
    let literal =
        program.code.literal(sender.tokens.start).filter(|literal| !literal.body.starts_with('Z'))?;
    let Sizes { source: size, converted: new_size } = analysis.sizes(id)?;
    let (name, text) = (program.title(id), program.code.text(sender.tokens.start));
    let message =
        format!("{text} leaves blanks in the descriptor {name}, which grows from {size} to {new_size} bytes");
    let help = format!("write `MOVE ALL '{}'`", literal.body.chars().next()?);
    Some(Draft::new(context.label_tokens(sender.tokens, ""), &name, message, help))
}
