use crate::cobol::{ItemId, Program, Section};
use crate::rules::context::Context;
use crate::rules::draft::{Draft, Drafts};
use crate::rules::evidence::columns::damage::sound_buffers;
use crate::rules::evidence::columns::former_buffer;
use crate::rules::{Check, Rule, Severity};
use crate::sql::{Buffer, Fill, only_clears};

pub const RULE: Rule = Rule {
    name: "buffer-terminator",
    severity: Severity::Warning,
    summary: "A SETUP or DATA has no `Z`, or has a column behind it",
    explanation: "PTPSQLRT reads a SETUP up to its `Z`, and expects one at the same place in the DATA. Without it, \
        it runs on into whatever follows. End both with `FILLER PIC X VALUE 'Z'`. A MOVE of SPACES or the \
        like to the whole group wipes that `Z`; INITIALIZE leaves it.\n\n\
        A column behind the `Z` is never reached. A DATA may keep work fields there, so those are reported \
        only when the change adds them.",
    checks: &[Check::Program(check)],
};

fn check(context: &Context, drafts: &mut Drafts) {
    let program = context.program;
    let is_own = |buffer: &&Buffer| buffer.is_complete && program[buffer.data].section != Section::Linkage;
    for buffer in sound_buffers(context).filter(is_own) {
        for (half, terminator) in
            [(buffer.setup, buffer.descriptor.terminator), (buffer.data, buffer.data_terminator)]
        {
            match terminator.filter(|&end| holds_z(context, end)) {
                Some(terminator) => drafts.extend(wiping(context, half, terminator)),
                None => drafts.push(Draft::new(
                    context.label_name(half, ""),
                    program.local_name(half),
                    format!("{} does not end in a `Z`", program.title(half)),
                    "add `FILLER PIC X VALUE 'Z'` as its last entry",
                )),
            }
        }
        let codes = codes_behind(context, buffer);
        let unreached = if codes.is_empty() { new_fields_behind(context, buffer) } else { codes };
        drafts.extend(unreached.into_iter().map(|id| unreached_draft(context, id)));
    }
}

/// A last byte without a VALUE is good if the program, or what it redefines, can give it one.
fn holds_z(context: &Context, terminator: ItemId) -> bool {
    let program = context.program;
    let is_overlaid = |id: ItemId| program[id].is_overlaid();
    Fill::of(program, terminator).is_some_and(|fill| fill.text.contains('Z'))
        || program.lineage(terminator).any(is_overlaid)
        || context.analysis.written().may_change(program, terminator)
}

fn is_z(program: &Program, id: ItemId) -> bool {
    Fill::of(program, id).is_some_and(|fill| fill.is_terminator())
}

/// The SETUP entries with codes that follow a `Z` which nothing can take away.
fn codes_behind(context: &Context, buffer: &Buffer) -> Vec<ItemId> {
    let program = context.program;
    let is_end = |&id: &ItemId| {
        Some(id) == buffer.descriptor.terminator || (program[id].is_filler() && is_z(program, id))
    };
    let mut rest = program.fields(buffer.setup).skip_while(|id| !is_end(id));
    let Some(end) = rest.next() else { return Vec::new() };
    let codes: Vec<ItemId> =
        rest.filter(|&id| Fill::of(program, id).is_some() && !is_z(program, id)).collect();
    if codes.is_empty() || context.analysis.written().may_change(program, end) { Vec::new() } else { codes }
}

fn new_fields_behind(context: &Context, buffer: &Buffer) -> Vec<ItemId> {
    let program = context.program;
    let behind = |program: &Program, buffer: &Buffer| -> Vec<ItemId> {
        let is_behind =
            |&id: &ItemId| buffer.data_terminator.is_some_and(|end| id > end) && !program[id].is_filler();
        program.fields(buffer.data).filter(is_behind).collect()
    };
    let mut fields = behind(program, buffer);
    if fields.is_empty() {
        return fields;
    }
    let Some((before, former)) = former_buffer(context, buffer) else { return Vec::new() };
    let old = behind(before, former);
    fields.retain(|&id| old.iter().all(|&other| before[other].name != program[id].name));
    fields
}

fn unreached_draft(context: &Context, id: ItemId) -> Draft {
    let program = context.program;
    Draft::new(
        context.label_picture(id, "never reached"),
        format!("{} behind", program.local_name(id)),
        format!("{} stands behind the `Z` that ends its list", program.title(id)),
        "move the `Z` to the end, in the SETUP and in the DATA",
    )
}

/// The moves of a figurative constant over a `Z`, if nothing puts it back.
fn wiping(context: &Context, half: ItemId, terminator: ItemId) -> Vec<Draft> {
    let program = context.program;
    let writes = context.analysis.written().writes(program, terminator);
    if !writes.iter().all(|(_, write)| only_clears(write)) {
        return Vec::new();
    }
    let draft = |tokens| {
        Draft::new(
            context.label_tokens(tokens, ""),
            format!("{} wiped", program.local_name(half)),
            format!("this wipes the `Z` that ends {}", program.title(half)),
            "clear its fields with INITIALIZE, which passes over a `Z` in a FILLER",
        )
    };
    writes.iter().map(|(statement, _)| draft(statement.tokens)).collect()
}
