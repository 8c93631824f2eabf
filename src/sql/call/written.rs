//! Which statements can change an item. An absent copybook serves many programs, and is taken to change none.

use super::ROUTINE;
use crate::cobol::{How, ItemId, Origin, Program, Section, Statement, Term, TermKind, Transfer, Write, kw};
use crate::sql::{Half, Side};

#[derive(Clone, Copy, Debug)]
struct Mention {
    statement: u32,
    /// The mention of the same item before this one.
    previous: Option<u32>,
}

#[derive(Debug)]
pub struct Written {
    /// For each item, its last mention. Few items are ever asked about, so writes are worked out on demand.
    latest: Vec<Option<u32>>,
    mentions: Vec<Mention>,
}

impl Written {
    pub fn of(program: &Program) -> Written {
        let mut written = Written { latest: vec![None; program.items.len()], mentions: Vec::new() };
        for statement in program.statements().iter().filter(|statement| !is_sql_call(program, statement)) {
            for id in program.terms(statement).iter().filter_map(|&term| named(program, statement, term)) {
                let previous = written.latest[id].replace(written.mentions.len() as u32);
                written.mentions.push(Mention { statement: statement.index() as u32, previous });
            }
        }
        written
    }

    /// The statements that name the item or one of its 88s, other than calls of PTPSQLRT.
    pub fn naming<'a>(&self, program: &'a Program, id: ItemId) -> impl Iterator<Item = &'a Statement> {
        let mention = |index: Option<u32>| index.map(|index| self.mentions[index as usize]);
        let mentions = std::iter::successors(mention(self.latest[id]), move |later| mention(later.previous));
        mentions.map(|mention| &program.statements()[mention.statement as usize])
    }

    /// The writes that reach any byte of the item, in the order of their statements.
    pub fn writes<'a>(&self, program: &'a Program, id: ItemId) -> Vec<(&'a Statement, Write)> {
        let sharers = sharers(program, id);
        let mut statements: Vec<&Statement> =
            sharers.iter().flat_map(|&sharer| self.naming(program, sharer)).collect();
        statements.sort_by_key(|statement| statement.index());
        statements.dedup_by_key(|statement| statement.index());
        let reaches = |write: &Write| {
            let is_passed_over = program[id].is_filler() && is_initialize(write);
            !is_passed_over && write.target.item().is_some_and(|target| sharers.contains(&target))
        };
        let mut found = Vec::new();
        for statement in statements {
            let writes = program.writes(statement).into_iter().chain(exposures(program, statement));
            found.extend(writes.filter(reaches).map(|write| (statement, write)));
        }
        found
    }

    /// Whether it can hold anything but its VALUE.
    pub fn may_change(&self, program: &Program, id: ItemId) -> bool {
        is_shared(program, id) || !self.writes(program, id).is_empty()
    }
}

/// Whether code that is not this program's, or the database, can fill the item.
pub(super) fn is_shared(program: &Program, id: ItemId) -> bool {
    let is_shared = |outer: ItemId| match program[outer].parent() {
        Some(_) => Half::of(program, outer).is_some_and(|half| half.is_select && half.side == Side::Data),
        None => program.code[program[outer].tokens].iter().any(|token| token.name == kw::EXTERNAL),
    };
    let is_fetched_or_external = || program.lineage(id).any(is_shared) && !program[id].is_filler();
    program[id].section != Section::Storage || !program.root().is_program() || is_fetched_or_external()
}

fn is_initialize(write: &Write) -> bool {
    matches!(write.origin, Origin::Transfer(Transfer { how: How::Initialize, .. }))
}

/// Whether a write only clears its target: a move of SPACES or the like, or INITIALIZE without REPLACING.
pub fn only_clears(write: &Write) -> bool {
    let Origin::Transfer(Transfer { sender, how, .. }) = write.origin else { return false };
    let is_blank = match how {
        How::Initialize => sender.keyword() == kw::INITIALIZE,
        How::Move => kw::is_figurative(sender.keyword()),
        _ => false,
    };
    is_blank && write.target.whole_item().is_some()
}

fn is_sql_call(program: &Program, statement: &Statement) -> bool {
    let callee = program.call_target(statement).and_then(|target| program.callee(&target));
    callee.is_some_and(|callee| callee.eq_ignore_ascii_case(ROUTINE))
}

fn named(program: &Program, statement: &Statement, term: Term) -> Option<ItemId> {
    match term.kind {
        TermKind::Data(reference) | TermKind::Condition(reference) => Some(reference.item()),
        TermKind::Function { .. } => program.first_argument(statement.unit, term)?.item(),
        _ => None,
    }
}

/// Whoever is given ADDRESS OF an item can write it.
fn exposures(program: &Program, statement: &Statement) -> impl Iterator<Item = Write> {
    let is_address = |term: &&Term| matches!(term.kind, TermKind::Function { name: kw::ADDRESS, .. });
    let addresses = program.terms(statement).iter().filter(is_address);
    let targets = addresses.filter_map(|&address| program.first_argument(statement.unit, address));
    targets.map(|target| Write { target, origin: Origin::Callee })
}

/// The items that have a byte in common with `id`, itself included.
fn sharers(program: &Program, id: ItemId) -> Vec<ItemId> {
    let is_apart = |other: ItemId| match (program.layout[id].bytes(), program.layout[other].bytes()) {
        _ if program.is_in_table(id) || program.is_in_table(other) => false,
        (Some(own), Some(theirs)) => own.end <= theirs.start || theirs.end <= own.start,
        _ => false,
    };
    let mut found: Vec<ItemId> = program.lineage(id).chain(id + 1..program[id].end()).collect();
    for outer in program.lineage(id) {
        let base = program[outer].redefines().unwrap_or(outer);
        let overlays =
            std::iter::once(base).chain(program.redefinitions(base)).filter(|&other| other != outer);
        found
            .extend(overlays.flat_map(|other| other..program[other].end()).filter(|&other| !is_apart(other)));
        if program[outer].parent().is_none() {
            let renamings =
                (outer..program[outer].end()).rev().take_while(|&last| !program[last].has_storage());
            found.extend(renamings.filter(|&other| !is_apart(other)));
        }
    }
    found
}
