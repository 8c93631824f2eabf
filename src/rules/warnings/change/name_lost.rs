use rustc_hash::FxHashMap;

use super::data_edit::DataEdit;
use crate::cobol::{ItemId, Name, Program, Statement, Term, TermKind, Tokens, kw};
use crate::diff::Pair;
use crate::rules::context::Context;
use crate::rules::draft::{Draft, Drafts};
use crate::rules::{Cause, Check, Rule, Severity};

pub const RULE: Rule = Rule {
    name: "name-lost",
    severity: Severity::Warning,
    summary: "A statement uses a name that the change removed, renamed or made ambiguous",
    explanation: "The name meant one item before the change, and means none or several after it, so the program no \
        longer compiles. After an edit to a copybook, that is often a program which nobody opened: a new \
        DEPOT in one record breaks `MOVE SPACE TO DEPOT` wherever another record has one too.\n\n\
        Use the new name, or qualify it, as in `DEPOT OF ROUTE`.",
    checks: &[Check::Program(check)],
};

const HIDDEN: Cause = Cause {
    one: "name that may now be in an absent copybook",
    many: "names that may now be in absent copybooks",
    help: "name the folder that holds the copybook in `copy-paths`",
};

fn check(context: &Context, drafts: &mut Drafts) {
    // A copybook's names are its includer's.
    let edit =
        DataEdit::of(context).filter(|edit| edit.has_other_names() && context.program.root().is_program());
    let Some(edit) = edit else { return };
    let Pair { old, new } = edit.programs;
    let mut unresolved: Vec<(Spelling, Term)> = Vec::new();
    for statement in new.statements() {
        unresolved.extend(
            new.unresolved(statement).into_iter().map(|term| (Spelling::of(new, statement, term), term)),
        );
    }
    if unresolved.is_empty() {
        return;
    }
    let meanings = meanings(old);
    let newcomers = newcomers(&edit);
    let is_hidden = edit.new_gap(0..new.items.len()).is_some();
    for (spelling, term) in unresolved {
        let Some(&meaning) = meanings.get(&spelling) else { continue };
        let used = Use { tokens: without_subscripts(new, term), name: spelling.names[0], meaning };
        let survivor = used.meaning.item().or(used.meaning.tested_item()).and_then(|id| edit.now(id));
        if matches!(term.kind, TermKind::Ambiguous) {
            drafts.push(ambiguous(context, &used, survivor, newcomers.get(&used.name).copied()));
        } else if is_hidden && survivor.is_none() {
            let written = used.written(new);
            let message = format!("{written} is gone from what can be seen, but an absent copybook is new");
            drafts.give_up_on(written, &HIDDEN, context.label_tokens(used.tokens, ""), message);
        } else {
            drafts.push(undefined(context, &used, survivor));
        }
    }
}

/// A name and its qualifiers, within one program of the file.
#[derive(PartialEq, Eq, Hash)]
struct Spelling {
    unit: String,
    names: Vec<Name>,
}

impl Spelling {
    fn of(program: &Program, statement: &Statement, term: Term) -> Spelling {
        let words = without_subscripts(program, term).indices().map(|token| program.code.name(token));
        let mut names: Vec<Name> =
            words.filter(|word| !matches!(*word, kw::OF | kw::IN | kw::COLON | kw::DOT)).collect();
        // A host variable has its qualifiers first.
        if program.code.name(term.tokens.start) == kw::COLON {
            names.reverse();
        }
        let is_alone = program.units.len() == 1;
        let unit =
            if is_alone { String::new() } else { program.units[usize::from(statement.unit)].name.clone() };
        Spelling { unit, names }
    }
}

fn without_subscripts(program: &Program, term: Term) -> Tokens {
    let end = term.tokens.indices().find(|&token| program.code.name(token) == kw::OPEN_PAREN);
    (term.tokens.start..end.unwrap_or(term.tokens.end)).into()
}

/// What each name that a statement uses means.
fn meanings(program: &Program) -> FxHashMap<Spelling, Term> {
    let mut meanings = FxHashMap::default();
    for statement in program.statements() {
        for term in program.mentions(statement) {
            if matches!(term.kind, TermKind::Data(_) | TermKind::Condition(_) | TermKind::Other) {
                meanings.insert(Spelling::of(program, statement, term), term);
            }
        }
    }
    meanings
}

struct Use {
    tokens: Tokens,
    name: Name,
    /// The same words in the old program.
    meaning: Term,
}

impl Use {
    fn written(&self, program: &Program) -> String {
        program.code.spell(self.tokens).trim_start_matches(':').to_ascii_uppercase()
    }

    fn draft(&self, context: &Context, fault: &str, help: String) -> Draft {
        let written = self.written(context.program);
        Draft::new(context.label_tokens(self.tokens, ""), &written, format!("{written} {fault}"), help)
    }
}

/// `survivor` is what became of the item that the name meant, or that its 88 tested.
fn undefined(context: &Context, used: &Use, survivor: Option<ItemId>) -> Draft {
    let program = context.program;
    let has_condition =
        |id: ItemId| program.conditions_of(id).iter().any(|condition| condition.name == used.name);
    let is_condition = used.meaning.tested_item().is_some();
    match survivor {
        Some(id) if is_condition && !has_condition(id) => {
            let fault = format!("is still used, but is no longer a condition of {}", program.title(id));
            let draft = used.draft(context, &fault, "put the 88 back, or test another condition".into());
            draft.also(context.label_name(id, ""))
        }
        Some(id) if !is_condition && program[id].name != used.name => {
            let (name, label) = (program.name(id), context.label_name(id, "its new name"));
            used.draft(
                context,
                &format!("is still used, but this change renames it to {name}"),
                format!("write {name}, if that is indeed the same field"),
            )
            .also(label)
        }
        Some(id) => {
            let fault = format!(
                "is still used, but this change puts it in {}",
                groups(program, id, is_condition).join(" OF ")
            );
            used.draft(context, &fault, "qualify it with the groups that it has now".into())
                .also(context.label_name(id, ""))
        }
        None => {
            let help = "take it out of this statement, or define it again".into();
            used.draft(context, "is still used, but this change removes it", help)
        }
    }
}

/// For each name that the change defines, the item that has it, or whose 88 has it.
fn newcomers(edit: &DataEdit) -> FxHashMap<Name, ItemId> {
    let names = |program: &Program, id: ItemId| -> Vec<Name> {
        program.conditions_of(id).iter().map(|condition| condition.name).chain([program[id].name]).collect()
    };
    let mut newcomers = FxHashMap::default();
    for id in (0..edit.programs.new.items.len()).rev() {
        let known = edit.old(id).map_or(Vec::new(), |former| names(edit.programs.old, former));
        let added = names(edit.programs.new, id).into_iter().filter(|name| !known.contains(name));
        newcomers.extend(added.map(|name| (name, id)));
    }
    newcomers
}

fn ambiguous(context: &Context, used: &Use, survivor: Option<ItemId>, newcomer: Option<ItemId>) -> Draft {
    let program = context.program;
    let record = |id: ItemId| program.lineage(id).last();
    let is_condition = used.meaning.tested_item().is_some();
    let mut qualifiers = survivor.map_or(Vec::new(), |id| groups(program, id, is_condition));
    // The record is qualifier enough, unless both are in it.
    if newcomer.is_some() && survivor.and_then(record) != newcomer.and_then(record) {
        qualifiers = Vec::from_iter(qualifiers.pop());
    }
    let name = used.tokens.indices().find(|&token| program.code.name(token) == used.name);
    let help = match name.filter(|_| !qualifiers.is_empty()) {
        Some(token) => {
            let name = program.code.text(token).to_ascii_uppercase();
            format!("write {name} OF {} for the one that it meant", qualifiers.join(" OF "))
        }
        None => "give one of them another name".into(),
    };
    let Some(id) = newcomer else {
        return used.draft(context, "is now ambiguous: this change gives it a second meaning", help);
    };
    let holder = if program[id].name == used.name { program[id].parent() } else { Some(id) };
    let place = holder.map_or(String::new(), |holder| format!(" in {}", program.title(holder)));
    let fault = format!("is now ambiguous: this change adds another{place}");
    used.draft(context, &fault, help).also(context.label_name(id, "new"))
}

/// The names that can qualify an item, or with `is_condition` one of its 88s, from the inside out.
fn groups(program: &Program, id: ItemId, is_condition: bool) -> Vec<String> {
    let named = program.lineage(id).skip(usize::from(!is_condition)).filter(|&id| !program[id].is_filler());
    named.map(|id| program.name(id)).collect()
}
