use crate::cobol::{Category, ItemId, Tokens, kw};
use crate::rules::context::Context;
use crate::rules::draft::{Draft, Drafts};
use crate::rules::evidence::columns::damage::{is_damaged_item, sound_buffers};
use crate::rules::evidence::columns::{Fault, declaration, mismatches};
use crate::rules::evidence::count;
use crate::rules::evidence::setup_repair::advise;
use crate::rules::{Check, Rule, Severity};
use crate::sql::{ColumnType, Fill, Half, Side};

pub const RULE: Rule = Rule {
    name: "buffer-type",
    severity: Severity::Error,
    summary: "A SETUP code does not fit its DATA field",
    explanation: "The code tells PTPSQLRT how to store the value: C or H for characters, D or A for a 10-byte date, \
        T or E for a 26-byte (or 15-byte) time, S or M for a 2-byte integer, I or N for a 4-byte one (both \
        without decimal places), and the decimal places followed by P for COMP-3 (`|0` to `|5` for ten and more). With the wrong code \
        the field holds garbage, or an amount is off by a power of ten. Each entry of a SETUP is PIC X, \
        and has a code unless the program gives it one.\n\n\
        `cblguard check --fix` rewrites the SETUP if the change edited the DATA.",
    checks: &[Check::Program(check), Check::Program(check_entries)],
};

fn check(context: &Context, drafts: &mut Drafts) {
    let program = context.program;
    for mismatch in mismatches(context).filter(|mismatch| mismatch.fault == Fault::Type) {
        let (field, kind) = (mismatch.field, mismatch.column.kind);
        let places = program[field].picture.map_or(0, |picture| picture.scale);
        let actual = match kind {
            ColumnType::Packed { .. } => count(places, "decimal place"),
            ColumnType::SmallInteger | ColumnType::LargeInteger if places > 0 => {
                count(places, "decimal place")
            }
            _ => count(program.layout[field].size.unwrap_or(0), "byte"),
        };
        let meaning = match kind {
            ColumnType::Packed { scale } => format!("COMP-3 with {}", count(scale, "decimal place")),
            _ => kind.name().into(),
        };
        let message = format!(
            "{} is {} ({actual}), but its SETUP code {} means {meaning}",
            program.title(field),
            declaration(program, field),
            mismatch.column.label()
        );
        let (help, fix) = advise(
            context,
            mismatch.buffer,
            program.part(field),
            "change the field or the code; `cblguard explain buffer-type` lists the codes",
        );
        drafts.push(mismatch.draft(context, [actual, meaning], message, help).fix(fix));
    }
}

/// The SETUP entries that hold no code at all.
fn check_entries(context: &Context, drafts: &mut Drafts) {
    let program = context.program;
    for buffer in sound_buffers(context).filter(|buffer| buffer.descriptor.has_codes) {
        let open = buffer.columns().iter().filter(|column| column.kind == ColumnType::Variable);
        for column in open.filter(|column| stays_blank(context, column.item)) {
            drafts.push(entry_draft(
                context,
                column.item,
                "has no code",
                "give it `VALUE ALL` and the code of its field",
            ));
        }
    }
    for &setup in &context.analysis.input.buffers.unread {
        let is_setup = Half::of(program, setup).is_some_and(|half| half.side == Side::Setup);
        let has_codes =
            program.fields(setup).any(|id| Fill::of(program, id).is_some_and(|fill| !fill.is_terminator()));
        if !is_setup || !has_codes || is_damaged_item(context, setup) {
            continue;
        }
        let is_number =
            |&id: &ItemId| program[id].category() == Some(Category::Numeric) && !program.is_in_table(id);
        for entry in program.fields(setup).filter(is_number) {
            let help = "a SETUP entry is PIC X, with one code byte for each byte of its field";
            drafts.push(entry_draft(context, entry, "is a number, and no string of codes", help));
        }
    }
}

fn stays_blank(context: &Context, entry: ItemId) -> bool {
    let program = context.program;
    let is_overlaid = |id: ItemId| program[id].is_overlaid();
    let has_outer_value =
        program.lineage(entry).skip(1).any(|group| !program[group].clauses.value.is_empty());
    let is_blank = |value: Tokens| match program.code.literal(value.last()) {
        Some(literal) => literal.body.trim().is_empty(),
        None => kw::is_figurative(program.code.name(value.last())),
    };
    program.values(entry).all(is_blank)
        && !has_outer_value
        && !program.lineage(entry).any(is_overlaid)
        && !context.analysis.written().may_change(program, entry)
}

fn entry_draft(context: &Context, entry: ItemId, fault: &str, help: &str) -> Draft {
    let program = context.program;
    let subject = format!("{} {fault}", program.local_name(entry));
    Draft::new(context.label_picture(entry, ""), subject, format!("{} {fault}", program.title(entry)), help)
}
