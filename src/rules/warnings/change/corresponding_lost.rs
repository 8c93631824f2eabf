use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use super::data_edit::DataEdit;
use crate::cobol::{How, ItemId, Origin, Program, Statement, Term};
use crate::diff::Pair;
use crate::rules::context::Context;
use crate::rules::draft::{Draft, Drafts};
use crate::rules::{Cause, Check, Rule, Severity};

pub const RULE: Rule = Rule {
    name: "corresponding-lost",
    severity: Severity::Warning,
    summary: "After a change, a MOVE CORRESPONDING no longer fills a field",
    explanation: "CORRESPONDING pairs fields by their names and those of the groups around them. If SHED becomes \
        SHED-ID in the receiving group alone, `MOVE CORR W-KEY TO BIND-DATA` still compiles, and SHED-ID \
        keeps whatever it held. The same happens when one of the two is removed, goes into another \
        group, or gets OCCURS or REDEFINES, and in ADD and SUBTRACT.\n\n\
        Give both fields the same name again, or add `MOVE SHED OF W-KEY TO SHED-ID`.",
    checks: &[Check::Program(check)],
};

const HIDDEN: Cause = Cause {
    one: "CORRESPONDING whose field may now be in an absent copybook",
    many: "CORRESPONDINGs whose fields may now be in absent copybooks",
    help: "name the folder that holds the copybook in `copy-paths`",
};

/// Two groups of a CORRESPONDING, or two fields that it pairs.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Ends {
    from: ItemId,
    to: ItemId,
}

struct Site<'a> {
    statement: &'a Statement,
    receiver: Term,
    groups: Ends,
}

fn check(context: &Context, drafts: &mut Drafts) {
    let Some(edit) = DataEdit::of(context).filter(DataEdit::has_other_names) else { return };
    let Pair { old, new } = edit.programs;
    let former = LazyCell::new(|| sites(old).map(|site| site.groups).collect::<FxHashSet<Ends>>());
    let writes = LazyCell::new(|| edit.programs.map(explicit_writes));
    for site in sites(new) {
        let (Some(from), Some(to)) = (edit.old(site.groups.from), edit.old(site.groups.to)) else { continue };
        let filled: FxHashSet<ItemId> =
            new.corresponding(site.groups.from, site.groups.to).into_iter().map(|(_, to)| to).collect();
        let is_filled = |id: ItemId| new.lineage(id).chain(id..new[id].end()).any(|id| filled.contains(&id));
        for (sender, receiver) in old.corresponding(from, to) {
            let Some(field) = edit.now(receiver).filter(|&id| !is_filled(id)) else { continue };
            // A statement that the change adds may fill the field instead.
            if !former.contains(&Ends { from, to }) || writes.new[field] > writes.old[receiver] {
                continue;
            }
            let hidden = edit.new_gap(site.groups.from..new[site.groups.from].end());
            if edit.now(sender).is_none() && hidden.is_some() {
                let message = format!("{} may now be in an absent copybook", old.title(sender));
                drafts.give_up(&HIDDEN, context.label_tokens(site.receiver.tokens, ""), message);
            } else {
                drafts.push(draft(context, &edit, &site, Ends { from: sender, to: receiver }, field));
            }
        }
    }
}

fn sites(program: &Program) -> impl Iterator<Item = Site<'_>> {
    program.statements().iter().flat_map(move |statement| {
        let receivers = program.corresponding_groups(statement).into_iter();
        receivers.flat_map(move |(sender, receivers)| {
            receivers.iter().filter_map(move |&receiver| {
                Some(Site {
                    statement,
                    receiver,
                    groups: Ends { from: sender.item()?, to: receiver.item()? },
                })
            })
        })
    })
}

/// For each item, how many statements write it by name.
fn explicit_writes(program: &Program) -> Vec<usize> {
    let mut counts = vec![0; program.items.len()];
    for statement in
        program.statements().iter().filter(|statement| program.corresponding_groups(statement).is_none())
    {
        for write in program.writes(statement) {
            let is_cleared =
                matches!(write.origin, Origin::Transfer(transfer) if matches!(transfer.how, How::Initialize));
            if let Some(id) = write.target.item().filter(|_| !is_cleared) {
                counts[id] += 1;
            }
        }
    }
    counts
}

/// `pair` is of the old program, and `field` is what became of its receiver.
fn draft(context: &Context, edit: &DataEdit, site: &Site, pair: Ends, field: ItemId) -> Draft {
    let Pair { old, new } = edit.programs;
    let (name, sender) = (new.name(field), edit.now(pair.from));
    let verb = new.code.text(site.statement.tokens.start).to_ascii_uppercase();
    let is_left_out = |id: ItemId| new[id].occurs.is_some() || new[id].redefines().is_some();
    let group = new.name(site.groups.from);
    let (cause, help) = match sender {
        None => (
            format!("{} is gone", old.title(pair.from)),
            format!("fill {name} in another way, or remove it too"),
        ),
        Some(sender) => {
            let cause = if new[sender].name == new[field].name {
                match [sender, field].into_iter().find(|&id| is_left_out(id)) {
                    Some(id) => format!("{} now has OCCURS or REDEFINES", new.title(id)),
                    None => format!("it and {} no longer stand in groups that correspond", new.title(sender)),
                }
            } else if new[field].name == old[pair.to].name {
                format!("its sender in {group} is now called {}", new.name(sender))
            } else {
                format!(
                    "it was called {}, and its sender in {group} is {}",
                    old.name(pair.to),
                    new.name(sender)
                )
            };
            (cause, format!("make the two fields correspond again, or give {name} a {verb} of its own"))
        }
    };
    let draft = Draft::new(
        context.label_tokens(site.receiver.tokens, ""),
        format!("{group} {}", new.local_name(field)),
        format!("this {verb} CORRESPONDING no longer fills {}: {cause}", new.title(field)),
        help,
    )
    .also(context.label_name(field, "no longer filled"));
    match sender {
        Some(sender) => draft.also(context.label_name(sender, "its value came from here")),
        None => draft,
    }
}
