use crate::cobol::{Reference, Statement, Term, TermKind, Tokens, kw};
use crate::convert::Target;
use crate::rules::context::Context;
use crate::rules::evidence::positions::moved_pieces;
use crate::rules::evidence::remedy::{keep_positions, keep_unconverted};
use crate::rules::finding::Draft;
use crate::rules::{Check, Rule, Severity};

pub const RULE: Rule = Rule {
    name: "byte-offset",
    severity: Severity::Warning,
    summary: "Reference modification or a literal length relies on positions that moved",
    explanation: "`RECORD(11:4)` means bytes, and after conversion other fields are at those bytes. Likewise a \
        literal LENGTH in EXEC CICS that was the size of its area now covers only a part of it.\n\n\
        Name the field instead, use LENGTH OF, or keep the fields in place with the directive that the \
        help names. A slice of an elementary field is not reported: single-byte text stays where it was.",
    checks: &[Check::Program(check)],
};

fn check(context: &Context, drafts: &mut Vec<Draft>) {
    for statement in context.program.statements() {
        for term in context.program.terms(statement) {
            match term.kind {
                TermKind::Data(reference @ Reference { slice: Some(_), .. }) => {
                    drafts.extend(moved_slice(context, term, reference))
                }
                TermKind::Function { name: kw::LENGTH, arguments } if statement.verb == kw::EXEC => {
                    drafts.extend(short_length(context, statement, arguments))
                }
                TermKind::Function { arguments, .. } => {
                    let inner = context.program.terms_in(statement.unit, arguments);
                    drafts.extend(inner.filter_map(|term| moved_slice(context, &term, term.reference()?)));
                }
                _ => {}
            }
        }
    }
}

fn number(context: &Context, tokens: Tokens) -> Option<u32> {
    context.program.code.integer(tokens.start).filter(|_| tokens.len() == 1)
}

fn moved_slice(context: &Context, term: &Term, reference: Reference) -> Option<Draft> {
    let (analysis, program, id, slice) =
        (context.analysis, context.program, reference.item, reference.slice?);
    let start = number(context, slice.start)?;
    let last = start.saturating_add(number(context, slice.length).unwrap_or(1)).saturating_sub(1);
    let moved = moved_pieces(analysis, id);
    // In a group that is not national, positions go on counting bytes.
    let is_halved =
        context.target() == Target::National && !analysis.is_national(id) && !program[id].is_elementary();
    let moved = if is_halved { crate::rules::evidence::positions::pieces(analysis, id) } else { moved };
    let is_touched = |piece: &&crate::rules::evidence::positions::Piece| {
        piece.source.start < last
            && piece.source.end >= start
            && (piece.source.start != piece.converted.start || analysis.changes(piece.item))
    };
    let piece = moved.iter().find(is_touched)?;
    let span = program.code.span(term.tokens);
    let message = format!(
        "{} counts on positions that move: {} {}",
        program.code.spell(term.tokens),
        piece.name(analysis),
        piece.movement()
    );
    let draft = Draft::new(
        context.label(span, ""),
        program.title(id),
        message,
        keep_positions(context, id, span.part),
    );
    Some(draft.also(context.label_name(piece.item, piece.movement())))
}

fn short_length(context: &Context, statement: &Statement, arguments: Tokens) -> Option<Draft> {
    let (program, length) = (context.program, number(context, arguments)?);
    let area = program.terms(statement).iter().find_map(|term| match term.kind {
        TermKind::Function { name: kw::FROM | kw::INTO | kw::COMMAREA, arguments } => {
            program.terms_in(statement.unit, arguments).next()?.whole_item()
        }
        _ => None,
    })?;
    let (size, new_size) =
        context.analysis.sizes(area).filter(|&(size, new_size)| size == length && new_size != size)?;
    let (span, name) = (program.code.span(arguments), program.title(area));
    let help = format!(
        "write `LENGTH OF {}`; or, {}",
        program.name(area),
        keep_unconverted(context, area, span.part)
    );
    Some(Draft::new(
        context.label(span, ""),
        format!("LENGTH {name}"),
        format!("this length is that of {name}, which grows from {size} to {new_size} bytes"),
        help,
    ))
}
