use std::collections::BTreeSet;

use crate::cobol::{ItemId, Name, Program, Usage};
use crate::diff::kept_lines;
use crate::rules::context::Context;
use crate::rules::coverage::Cause;
use crate::rules::draft::{Draft, Drafts};
use crate::rules::evidence::columns::damage::{is_damaged_item, sound_buffers};
use crate::rules::evidence::columns::{declaration, former_buffer, is_of_class};
use crate::rules::evidence::count;
use crate::rules::evidence::setup_repair::advise;
use crate::rules::{Check, Rule, Severity};
use crate::sql::{Buffer, Column, ColumnType};

pub const RULE: Rule = Rule {
    name: "buffer-count",
    severity: Severity::Error,
    summary: "A SETUP and its DATA have different numbers of columns",
    explanation: "PTPSQLRT walks the SETUP to find each column in the DATA. With a column missing on one side, every \
        later value lands in the wrong field.\n\n\
        A column is a run of one letter, so two neighbours of one type must use different letters: C and \
        H, D and A, T and E, S and M, I and N. `cblguard check --fix` rewrites the SETUP if the change \
        edited the DATA.",
    checks: &[Check::Program(tally), Check::Program(check)],
};

const HELP: &str = "give each DATA field one SETUP entry of the same length";

const OUT_OF_SIGHT: Cause = Cause {
    one: "buffer that is partly out of sight",
    many: "buffers that are partly out of sight",
    help: "name the home that has its copybook in `copy-paths`",
};

const DAMAGED: Cause = Cause {
    one: "buffer with a cut or unreadable entry",
    many: "buffers with cut or unreadable entries",
    help: "correct that entry; `cblguard check --all` shows it if it is an old fault",
};

const NO_PAIR: Cause = Cause {
    one: "buffer that is no plain pair of lists",
    many: "buffers that are no plain pairs of lists",
    help: "give each SETUP, and each variant of one, a DATA with the same suffix and a field for each code",
};

/// Counts the buffers for all the rules about them.
fn tally(context: &Context, drafts: &mut Drafts) {
    let program = context.program;
    let read = context.buffers().map(|buffer| ([buffer.setup, buffer.data], buffer.is_complete));
    let unread = context.analysis.input.buffers.unread.iter().map(|&half| ([half, half], false));
    for ([first, second], is_complete) in read.chain(unread) {
        let is_hidden = |id: ItemId| program.layout[program[id].parent().unwrap_or(id)].size.is_none();
        let doubt = match is_complete {
            _ if is_damaged_item(context, first) || is_damaged_item(context, second) => {
                Some((&DAMAGED, "an entry of it is cut or cannot be read"))
            }
            true => None,
            false if is_hidden(first) || is_hidden(second) => {
                Some((&OUT_OF_SIGHT, "a part of it or of its partner is out of sight"))
            }
            false => Some((&NO_PAIR, "it has no list of its own to be compared with")),
        };
        drafts.buffers.count(doubt.is_none());
        if let Some((cause, reason)) = doubt {
            drafts.give_up(
                cause,
                context.label_name(first, ""),
                format!("{}: {reason}", program.title(first)),
            );
        }
    }
}

fn check(context: &Context, drafts: &mut Drafts) {
    for buffer in sound_buffers(context) {
        if let Some((column, field)) = buffer.first_difference {
            drafts.push(draft(context, buffer, column, field));
            drafts.extend(further_faults(context, buffer));
        }
    }
}

fn draft(context: &Context, buffer: &Buffer, column: usize, field: usize) -> Draft {
    let program = context.program;
    let (columns, fields) = (buffer.columns().len() as u32, buffer.fields.len() as u32);
    let (first_column, first_field) = (buffer.columns().get(column), buffer.fields.get(field).copied());
    let at_field = first_field.or(buffer.data_terminator).unwrap_or(buffer.data);
    let at_column =
        first_column.map(|column| column.item).or(buffer.descriptor.terminator).unwrap_or(buffer.setup);
    let shared = first_column.filter(|column| column.pieces.len() > 1 && columns < fields);
    let cause = match (shared, first_field) {
        (Some(column), _) => format!(": neighbours that share the letter {} are one column", column.label()),
        (None, Some(field)) => format!(": they differ from {} on", program.name(field)),
        (None, None) => String::new(),
    };
    let message = format!(
        "{} describes {}, but {} has {fields}{cause}",
        program.title(buffer.setup),
        count(columns, "column"),
        program.name(buffer.data)
    );
    let (help, fix) = advise(context, buffer, program.part(at_field), HELP);
    let subject = format!("{} {columns} {fields}", program.local_name(buffer.data));
    let draft =
        Draft::new(context.label_name(at_field, "the first field that does not fit"), subject, message, help);
    let draft = draft.also(context.label_picture(at_column, "the SETUP at that position"));
    draft.detail(side_by_side(program, buffer, column, field)).fix(fix)
}

/// Where the counts were already off by as much, their finding is an old one, and must not hide what the change did.
fn further_faults(context: &Context, buffer: &Buffer) -> Vec<Draft> {
    let program = context.program;
    let counts = |buffer: &Buffer| (buffer.columns().len(), buffer.fields.len());
    let Some((before, former)) =
        former_buffer(context, buffer).filter(|(_, former)| counts(former) == counts(buffer))
    else {
        return Vec::new();
    };
    let mut old = strays(before, former);
    let mut drafts = Vec::new();
    for stray in strays(program, buffer) {
        if let Some(known) =
            old.iter().position(|other| (other.name, &other.shape) == (stray.name, &stray.shape))
        {
            old.swap_remove(known);
            continue;
        }
        let message = format!(
            "{} ({}) now has no match on the other side",
            program.title(stray.item),
            declaration(program, stray.item)
        );
        let subject = format!("{} {}", program.local_name(stray.item), stray.shape);
        let draft = Draft::new(context.label_picture(stray.item, ""), subject, message, HELP);
        drafts.push(draft.folded_by(program.qualified_name(buffer.data)));
    }
    drafts
}

/// A field or a SETUP entry that is left over when the two lists are lined up.
struct Stray {
    item: ItemId,
    name: Name,
    shape: String,
}

fn strays(program: &Program, buffer: &Buffer) -> Vec<Stray> {
    let of_column = |column: &Column| match column.kind {
        ColumnType::SmallInteger | ColumnType::LargeInteger => format!("binary {} 0", column.bytes),
        ColumnType::Packed { scale } => format!("packed {} {scale}", column.bytes),
        ColumnType::Invalid => format!("unknown {}", column.bytes),
        _ => format!("text {} 0", column.bytes),
    };
    let of_field = |&id: &ItemId| {
        let class = match program[id].usage {
            Usage::Packed => "packed",
            _ if is_of_class(program, ColumnType::Character, id) => "text",
            _ => "binary",
        };
        format!(
            "{class} {} {}",
            program.layout[id].size.unwrap_or(0),
            program[id].picture.map_or(0, |picture| picture.scale)
        )
    };
    let columns: Vec<String> = buffer.columns().iter().map(of_column).collect();
    let fields: Vec<String> = buffer.fields.iter().map(of_field).collect();
    let partners = kept_lines(columns.iter().map(String::as_str), fields.iter().map(String::as_str));
    let matched: BTreeSet<usize> = partners.iter().flatten().copied().collect();
    let stray = |item: ItemId, shape: &String| Stray { item, name: program[item].name, shape: shape.clone() };
    let lone_fields = (0..fields.len())
        .filter(|&field| partners[field].is_none())
        .map(|field| stray(buffer.fields[field], &fields[field]));
    let lone_columns = (0..columns.len()).filter(|column| !matched.contains(column));
    lone_fields
        .chain(lone_columns.map(|column| stray(buffer.columns()[column].item, &columns[column])))
        .collect()
}

fn side_by_side(program: &Program, buffer: &Buffer, column: usize, field: usize) -> Vec<String> {
    const ROWS: usize = 5;
    let rows = (buffer.columns().len() - column).max(buffer.fields.len() - field).min(ROWS);
    let row = |offset: usize| {
        let setup = buffer
            .columns()
            .get(column + offset)
            .map(|column| format!("{:<4}{:>4}", column.label(), column.bytes));
        let data = buffer.fields.get(field + offset).map(|&id| {
            format!(
                "{:>4}  {} {}",
                program.layout[id].size.unwrap_or(0),
                program.name(id),
                declaration(program, id)
            )
        });
        format!(
            "{:>6}  {:<10}{}",
            column + offset + 1,
            setup.unwrap_or("(end)".into()),
            data.unwrap_or("(end)".into())
        )
    };
    std::iter::once("column  SETUP     DATA".into()).chain((0..rows).map(row)).collect()
}
