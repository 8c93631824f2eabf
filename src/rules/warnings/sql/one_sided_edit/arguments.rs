//! A call that now passes another record's pair, statement or cursor.

use crate::cobol::{ItemId, Name, Program};
use crate::diff::kept_lines;
use crate::rules::context::Context;
use crate::rules::draft::{Draft, Drafts};
use crate::rules::evidence::columns::damage::is_damaged_call;
use crate::sql::{Action, Half, List, Parameter, Side, SqlCall, Written, sql_calls};

/// A DATA goes with its SETUP, or `sql-call` says so.
const CHOICES: [Parameter; 4] =
    [Parameter::Cursor, Parameter::Statement, Parameter::BindSetup, Parameter::SelectSetup];

/// A call, and what it passes in words that do not depend on how it qualifies them.
struct Passed<'a> {
    call: SqlCall<'a>,
    /// In the order of `CHOICES`.
    choices: [String; 4],
    /// All of that, after the action.
    line: String,
}

fn passed(program: &Program) -> Vec<Passed<'_>> {
    let mut all = Vec::new();
    for call in sql_calls(program).filter(|call| call.action.runs_statement() || call.action == Action::Fetch)
    {
        let name = |parameter| {
            call.item(parameter).map_or_else(|| call.spell(parameter), |id| program.qualified_name(id))
        };
        let is_taken = |parameter| call.action.parameters().contains(&parameter);
        let choices =
            CHOICES.map(|parameter| if is_taken(parameter) { name(parameter) } else { String::new() });
        all.push(Passed { line: format!("{:?} {}", call.action, choices.join("|")), choices, call });
    }
    all
}

pub fn check(context: &Context, drafts: &mut Drafts) {
    let Some(before) = context.before else { return };
    if words_of_calls(&before.program).eq(words_of_calls(context.program)) {
        return;
    }
    let (old, new) = (passed(&before.program), passed(context.program));
    let (mut gone, added) = changed(&old, &new);
    for call in added.iter().filter(|new| {
        !new.call.is_open && new.call.faults().is_empty() && !is_damaged_call(context, &new.call)
    }) {
        match gone.iter().enumerate().find_map(|(index, old)| Some((index, only_difference(old, call)?))) {
            Some((index, choice)) => {
                let edit =
                    Edit { context, before: &before.program, old: gone.remove(index), new: call, choice };
                drafts.extend(edit.draft(&added));
            }
            None => drafts.extend(
                call.call.action.lists().iter().filter_map(|&list| idle_pair(context, call, list, &new)),
            ),
        }
    }
}

fn words_of_calls(program: &Program) -> impl Iterator<Item = Name> {
    let calls = program.calls().flat_map(|(call, _)| &program.code[call.tokens]);
    calls.map(|token| token.name)
}

/// The calls that only the old side has, and those that only the new side has.
fn changed<'a, 'b>(
    old: &'b [Passed<'a>],
    new: &'b [Passed<'a>],
) -> (Vec<&'b Passed<'a>>, Vec<&'b Passed<'a>>) {
    let kept =
        kept_lines(old.iter().map(|call| call.line.as_str()), new.iter().map(|call| call.line.as_str()));
    let mut gone: Vec<Option<&Passed>> = old.iter().map(Some).collect();
    kept.iter().flatten().for_each(|&index| gone[index] = None);
    let mut gone: Vec<&Passed> = gone.into_iter().flatten().collect();
    let mut added = Vec::new();
    for (call, _) in new.iter().zip(&kept).filter(|(_, kept)| kept.is_none()) {
        match gone.iter().position(|old| old.line == call.line) {
            Some(moved) => drop(gone.remove(moved)),
            None => added.push(call),
        }
    }
    (gone, added)
}

/// The position among `CHOICES` at which two calls of one action differ. Both pairs count as one difference.
fn only_difference(old: &Passed, new: &Passed) -> Option<usize> {
    let differing: Vec<usize> =
        (0..CHOICES.len()).filter(|&choice| old.choices[choice] != new.choices[choice]).collect();
    match differing[..] {
        _ if old.call.action != new.call.action => None,
        [only] => Some(only),
        [first, _] if CHOICES[first] == Parameter::BindSetup => Some(first),
        _ => None,
    }
}

struct Edit<'a> {
    context: &'a Context<'a>,
    before: &'a Program,
    old: &'a Passed<'a>,
    new: &'a Passed<'a>,
    choice: usize,
}

impl Edit<'_> {
    fn draft(&self, added: &[&Passed]) -> Option<Draft> {
        let parameter = CHOICES[self.choice];
        let is_renamed = self
            .old
            .call
            .item(parameter)
            .is_some_and(|id| namesake(self.before, id, self.context.program).is_none());
        let unchanged = match parameter {
            _ if is_renamed => return None,
            Parameter::Cursor => self.cursor_left_behind(added)?,
            Parameter::Statement => self.pairs_left_behind()?,
            Parameter::BindSetup => self.fields_left_behind(List::Bind)?,
            _ => self.fields_left_behind(List::Select)?,
        };
        let (old, new) = (self.old.call.spell(parameter), self.new.call.spell(parameter));
        Some(Draft::new(
            self.context.label_tokens(self.new.call.tokens(parameter), format!("was {old}")),
            format!("{old} {new}"),
            format!("this call now passes {new}, but {unchanged}"),
            format!("pass {old} again, or change the rest too"),
        ))
    }

    fn cursor_left_behind(&self, added: &[&Passed]) -> Option<&'static str> {
        let (partner, words) = match self.new.call.action {
            Action::Select => (Action::Fetch, "no FETCH changed to that cursor"),
            Action::Fetch => (Action::Select, "no SELECT changed to that cursor"),
            _ => return None,
        };
        let follows = |other: &&Passed| {
            other.call.action == partner && other.choices[self.choice] == self.new.choices[self.choice]
        };
        if added.iter().any(follows) { None } else { Some(words) }
    }

    /// Another name in the same record, or one from a record of names, is meant for the same pairs.
    fn pairs_left_behind(&self) -> Option<&'static str> {
        let (program, call) = (self.context.program, &self.new.call);
        let is_foreign = match call.item(Parameter::Statement) {
            Some(field) => own_setup(program, field, List::Bind)
                .is_some_and(|own| !is_beside(program, own, call.item(Parameter::BindSetup))),
            None => self.old.call.item(Parameter::Statement).is_some(),
        };
        if is_foreign { Some("its pairs are still the old statement's") } else { None }
    }

    fn fields_left_behind(&self, list: List) -> Option<&'static str> {
        let program = self.context.program;
        let (was, now) = (self.old.call.item(list.data())?, self.new.call.item(list.data()));
        let (old_written, new_written) = (self.context.before?.written(), self.context.analysis.written());
        let uses_before = |id: ItemId| uses(self.before, old_written, id);
        let uses_now = |id: ItemId| uses(program, new_written, id);
        let is_left = namesake(self.before, was, program).is_none_or(|id| uses_now(id) < uses_before(was));
        let is_taken_up =
            now.is_some_and(|id| uses_now(id) > namesake(program, id, self.before).map_or(0, uses_before));
        let is_variant = |id: ItemId| program[id].is_overlaid();
        match list {
            _ if is_left || is_taken_up || now.is_some_and(is_variant) => None,
            List::Bind => Some("the program still fills the old fields"),
            List::Select => Some("the program still reads the old fields"),
        }
    }
}

/// How many times statements name a DATA or its fields.
fn uses(program: &Program, written: &Written, data: ItemId) -> usize {
    (data..program[data].end()).map(|id| written.naming(program, id).count()).sum()
}

/// The item of `other` that has the same qualified name.
fn namesake(program: &Program, id: ItemId, other: &Program) -> Option<ItemId> {
    let names = |program: &Program, id: ItemId| {
        program.lineage(id).map(|outer| program[outer].name).collect::<Vec<_>>()
    };
    let wanted = names(program, id);
    (0..other.items.len())
        .find(|&found| other[found].name == program[id].name && names(other, found) == wanted)
}

/// The SETUP that stands beside a statement's name.
fn own_setup(program: &Program, field: ItemId, list: List) -> Option<ItemId> {
    let is_wanted = |half: Half| half.side == Side::Setup && half.is_select == (list == List::Select);
    program.children(program[field].parent()?).find(|&id| Half::of(program, id).is_some_and(is_wanted))
}

fn is_beside(program: &Program, id: ItemId, other: Option<ItemId>) -> bool {
    other.is_some_and(|other| program[other].parent() == program[id].parent())
}

/// A new call that borrows a pair, while no call passes the one of its own record: a copy that was not all edited.
fn idle_pair(context: &Context, new: &Passed, list: List, all: &[Passed]) -> Option<Draft> {
    let (program, call) = (context.program, &new.call);
    let own = own_setup(program, call.item(Parameter::Statement)?, list)?;
    let passes_own =
        |other: &Passed| other.call.arguments.iter().any(|argument| argument.item() == Some(own));
    if is_beside(program, own, call.item(list.setup())) || all.iter().any(passes_own) {
        return None;
    }
    let (borrowed, own_name) = (call.spell(list.setup()), program.title(own));
    let draft = Draft::new(
        context.label_tokens(call.tokens(list.setup()), ""),
        format!("{own_name} {borrowed}"),
        format!("this new call passes {borrowed}, while no call passes {own_name}"),
        "pass the pair of the statement's own record, or remove that pair",
    );
    Some(draft.also(context.label_name(own, "never passed")))
}
