use crate::rules::context::Context;
use crate::rules::draft::{Draft, Drafts};
use crate::rules::evidence::columns::damage::is_damaged_item;
use crate::rules::{Check, Rule, Severity};
use crate::sql::Half;

pub const RULE: Rule = Rule {
    name: "buffer-unpaired",
    severity: Severity::Error,
    summary: "A DATA has no SETUP, or a SETUP has no DATA",
    explanation: "Conversion widens a buffer by its descriptor. Without the partner in the same group it falls back \
        on field names, and the two no longer match.\n\n\
        `BIND-SETUP` pairs with its sibling `BIND-DATA`, `SELECT-SETUP` with `SELECT-DATA`, and suffixed \
        names by their suffix.",
    checks: &[Check::Program(check)],
};

fn check(context: &Context, drafts: &mut Drafts) {
    let program = context.program;
    for &id in &context.analysis.input.buffers.unpaired {
        // A cut entry can take the partner's name with it.
        if is_damaged_item(context, program[id].parent().unwrap_or(id)) {
            continue;
        }
        let Some(partner) = Half::of(program, id).map(|half| half.partner_name()) else { continue };
        drafts.push(Draft::new(
            context.label_name(id, ""),
            program.local_name(id),
            format!("{} has no {partner} beside it", program.title(id)),
            format!("add {partner} to the same group, or correct its name"),
        ));
    }
}
