//! A program's calls of stored statements. An estate has hundreds of thousands of these.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::site;
use crate::cobol::{ItemId, TermKind};
use crate::convert::Analysis;
use crate::rules::allow;
use crate::rules::context::Site;
use crate::sql::{Action, Candidate, Hidden, List, Parameter, SqlCall, Variant, Written, sql_calls};

#[derive(Debug)]
pub struct SqlUse {
    pub site: Site,
    pub line: u32,
    pub action: Action,
    /// An `allow stored-sql` comment covers it.
    pub is_allowed: bool,
    /// The statements that it may run, surest first.
    pub candidates: Result<Box<[Candidate]>, Doubt>,
    /// In the order of `Action::lists`.
    lists: Box<[Columns]>,
}

/// The forms that a list can take. The calls that pass one list share them.
pub type Columns = Result<Arc<[Variant]>, Doubt>;

/// Why the program alone leaves a call, or a list of it, unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    UnknownAction,
    Dynamic,
    /// `sql-call` reports it.
    Faulty,
    NameOutOfSight,
    NameSetAtRunTime,
    List(Hidden),
}

impl SqlUse {
    pub fn lists(&self) -> impl Iterator<Item = (List, &Columns)> {
        self.action.lists().iter().copied().zip(&self.lists)
    }

    pub fn variants(&self, list: List) -> Option<&[Variant]> {
        let (_, columns) = self.lists().find(|(own, _)| *own == list)?;
        columns.as_deref().ok()
    }

    /// The SETUP and the DATA of one of its lists differ in their counts.
    pub fn is_disputed(&self) -> bool {
        self.lists.iter().flatten().any(|variants| variants.iter().any(|variant| variant.is_disputed))
    }

    pub fn candidates(&self) -> &[Candidate] {
        self.candidates.as_deref().unwrap_or_default()
    }
}

pub(super) fn uses(analysis: &Analysis) -> Vec<SqlUse> {
    let program = &analysis.program;

    let mut known: FxHashMap<Option<ItemId>, Columns> = FxHashMap::default();
    let mut uses = Vec::new();
    for call in sql_calls(program).filter(may_run_statement) {
        let faults = call.faults();
        let is_spoilt = |parameter| faults.iter().any(|fault| fault.spoils(parameter));
        let mut columns = |list: List| {
            if is_spoilt(list.setup()) || is_spoilt(list.data()) {
                return Err(Doubt::Faulty);
            }
            let count = || call.variants(&analysis.input.buffers, analysis.written(), list);
            known
                .entry(call.item(list.setup()))
                .or_insert_with(|| count().map(Arc::from).map_err(Doubt::List))
                .clone()
        };
        let span = program.code.span(call.statement.tokens);

        uses.push(SqlUse {
            site: site(&program.code, call.statement.tokens),
            line: program.line(span) as u32,
            action: call.action,
            is_allowed: allow::covers("stored-sql", program.code.file(span.part), span.start),
            candidates: if is_spoilt(Parameter::Statement) {
                Err(Doubt::Faulty)
            } else {
                candidates(&call, analysis.written())
            },
            lists: call.action.lists().iter().map(|&list| columns(list)).collect(),
        });
    }
    uses.shrink_to_fit();
    uses
}

fn may_run_statement(call: &SqlCall) -> bool {
    call.action.runs_statement()
        || (call.action == Action::Unknown && call.argument(Parameter::Statement).is_some())
}

fn candidates(call: &SqlCall, written: &Written) -> Result<Box<[Candidate]>, Doubt> {
    match call.argument(Parameter::Statement).map(|argument| argument.kind) {
        _ if call.action == Action::Unknown => Err(Doubt::UnknownAction),
        _ if call.is_dynamic() => Err(Doubt::Dynamic),
        None | Some(TermKind::Undefined | TermKind::Ambiguous) => Err(Doubt::NameOutOfSight),
        _ => call.candidates(written).map(Vec::into_boxed_slice).ok_or(Doubt::NameSetAtRunTime),
    }
}
