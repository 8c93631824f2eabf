//! Calls that PTPSQLRT may take, though they are hardly what was meant.

use crate::cobol::{ItemId, Program};
use crate::rules::context::{Across, Context};
use crate::rules::draft::{Draft, Drafts};
use crate::rules::evidence::columns::damage::is_damaged_call;
use crate::rules::evidence::stored::lookup;
use crate::sql::{
    Action, Certainty, Fill, Half, List, Parameter, ROUTINE, SqlCall, StatementName, Verb, only_clears,
    sql_calls,
};

pub fn check(context: &Context, drafts: &mut Drafts) {
    let program = context.program;
    let calls: Vec<SqlCall> = sql_calls(program).collect();
    for call in calls.iter().filter(|call| !is_damaged_call(context, call)) {
        drafts.extend(surplus(context, call));
        drafts.extend(misspelt_action(context, call));
        drafts.extend(unopened_cursor(context, call, &calls));
        drafts.extend(cleared_name(context, call));
        drafts.extend(call.action.lists().iter().filter_map(|&list| foreign_data(context, call, list)));
    }
    for (statement, callee) in program.calls().filter(|(_, callee)| is_slip(callee, ROUTINE)) {
        if SqlCall::read(program, statement).action != Action::Unknown {
            let message = format!("{callee} is called with an action of {ROUTINE}");
            drafts.push(Draft::new(
                context.label_tokens(statement.tokens, ""),
                callee,
                message,
                "call 'PTPSQLRT'",
            ));
        }
    }
}

/// One letter is added, lost, changed, or exchanged with its neighbour.
fn is_slip(written: &str, meant: &str) -> bool {
    let has_like_end =
        written.bytes().next() == meant.bytes().next() || written.bytes().last() == meant.bytes().last();
    has_like_end && written != meant && strsim::osa_distance(&written.to_ascii_uppercase(), meant) == 1
}

fn surplus(context: &Context, call: &SqlCall) -> Option<Draft> {
    let (taken, given) = (call.action.parameters().len(), call.arguments.len());
    if given <= taken
        || matches!(call.action, Action::OpenEnded | Action::Unknown)
        || !call.faults().is_empty()
    {
        return None;
    }
    let action = call.first_word(Parameter::Action).to_ascii_uppercase();
    let message = format!("{action} takes {taken} arguments, but this call passes {given}");
    let help = "correct the action, or remove the arguments that it ignores";
    let draft = Draft::new(context.label_tokens(call.statement.tokens, ""), call.spell_all(), message, help);
    Some(draft.also(context.label_tokens(call.arguments[taken].tokens, "ignored from here on")))
}

/// Any area can serve as a DATA, if it is laid out like the SETUP's own or starts where that does.
fn foreign_data(context: &Context, call: &SqlCall, list: List) -> Option<Draft> {
    let (program, analysis) = (context.program, context.analysis);
    let passed = call.item(list.data()).filter(|&id| Half::of(program, id).is_none())?;
    let own = analysis.input.buffers.of_setup(call.item(list.setup())?)?.data;
    let starts_alike = program.fields(own).next() == program.fields(passed).next();
    if starts_alike || analysis.sizes(own)? == analysis.sizes(passed)? || !call.faults().is_empty() {
        return None;
    }
    let message =
        format!("{} stands in for {}, but has another size", call.spell(list.data()), program.title(own));
    let label = context.label_tokens(call.tokens(list.data()), "");
    Some(Draft::new(label, &message, &message, "pass the DATA that stands beside the SETUP"))
}

fn misspelt_action(context: &Context, call: &SqlCall) -> Option<Draft> {
    if call.action != Action::Unknown || call.item(Parameter::Action).is_some() {
        return None;
    }
    let action = call.first_word(Parameter::Action).to_ascii_uppercase();
    let meant = Action::names().find(|known| is_slip(&action, known))?;
    let label = context.label_tokens(call.tokens(Parameter::Action), "");
    Some(Draft::new(label, &action, format!("{action} is no known action"), format!("write {meant}")))
}

fn unopened_cursor(context: &Context, fetch: &SqlCall, calls: &[SqlCall]) -> Option<Draft> {
    let program = context.program;
    let cursor = fetch.item(Parameter::Cursor).filter(|_| fetch.action == Action::Fetch)?;
    let may_open = |call: &SqlCall| {
        matches!(call.action, Action::Select | Action::Unknown)
            && call.arguments.iter().any(|argument| argument.item() == Some(cursor))
    };
    // A cut can take a SELECT, or its cursor, out of sight.
    if !context.cuts().is_empty()
        || is_in_area(program, fetch, cursor)
        || calls.iter().any(may_open)
        || context.analysis.written().may_change(program, cursor)
    {
        return None;
    }
    let name = fetch.spell(Parameter::Cursor);
    Some(Draft::new(
        context.label_tokens(fetch.tokens(Parameter::Cursor), ""),
        &name,
        format!("no SELECT opens {name}, which this call fetches from"),
        "pass the same cursor to the SELECT and to its FETCH",
    ))
}

/// A name that stands only in a VALUE is gone for good once the field is cleared.
fn cleared_name(context: &Context, call: &SqlCall) -> Option<Draft> {
    let program = context.program;
    let field = call.item(Parameter::Statement).filter(|&field| Fill::of(program, field).is_some())?;
    let writes = context.analysis.written().writes(program, field);
    let (statement, _) = writes.first().filter(|_| writes.iter().all(|(_, write)| only_clears(write)))?;
    Some(Draft::new(
        context.label_tokens(statement.tokens, ""),
        program.local_name(field),
        format!("this clears {}, and nothing puts the statement's name back", program.title(field)),
        "clear only the record's BIND-DATA or SELECT-DATA",
    ))
}

/// Any program that is given SQLRT can open the cursor in it.
fn is_in_area(program: &Program, call: &SqlCall, cursor: ItemId) -> bool {
    program.lineage(cursor).any(|outer| Some(outer) == call.item(Parameter::Area))
}

/// Where the SQL is in sight, `stored-sql` goes by its verb.
pub fn check_letters(across: &Across, drafts: &mut Drafts) {
    for program in across.programs {
        for call in &program.sql {
            let Some(candidate) =
                call.candidates().first().filter(|first| first.certainty == Certainty::Sure)
            else {
                continue;
            };
            let name = &*candidate.name;
            let (kind, action) = match (StatementName::parse(name).map(|parts| parts.verb), call.action) {
                (Some(Verb::Select), Action::Update) => ("a SELECT", "ACTION-UPDATE"),
                (Some(Verb::Change), Action::Select) => ("a statement that changes rows", "ACTION-SELECT"),
                _ => continue,
            };
            if lookup(across.project, name, program).is_empty() {
                let message = format!("{name} is named as {kind}, but the action is {action}");
                let help = "ACTION-SELECT runs a SELECT, and ACTION-UPDATE an INSERT, UPDATE or DELETE";
                let label = across.project.label(&call.site, String::new());
                drafts.extend(label.map(|label| Draft::new(label, &message, &message, help)));
            }
        }
    }
}
