//! The names of the stored statements that a call can run.

use super::written::{is_shared, only_clears};
use super::{Parameter, SqlCall, Written};
use crate::cobol::{BranchKind, ItemId, Origin, Program, Statement, Term, TermKind, Write, kw};
use crate::sql::StatementName;

/// How sure it is that a call runs a statement. The surest comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// It runs no other.
    Sure,
    /// A statement puts the name there, for this call or for another.
    Moved,
    /// The name is the field's VALUE, or that of an 88, and there are others.
    Declared,
    /// The same, but another name takes its place just before the call.
    Replaced,
}

#[derive(Clone, Debug)]
pub struct Candidate {
    /// In upper case.
    pub name: Box<str>,
    pub certainty: Certainty,
}

impl SqlCall<'_> {
    /// `None` if the name is only known at run time, and empty if the field never gets one.
    pub fn candidates(&self, written: &Written) -> Option<Vec<Candidate>> {
        let program = self.program;
        let argument = self.argument(Parameter::Statement)?;
        let mut search = Search { program, written, visited: Vec::new(), found: Vec::new() };
        search.follow(argument, Certainty::Declared)?;
        let mut found = search.found;
        if let Some(sender) = argument.item().and_then(|field| self.last_sender(written, field)) {
            let mut search = Search { program, written, visited: Vec::new(), found: Vec::new() };
            search.follow(sender, Certainty::Moved)?;
            if !search.found.is_empty() {
                found.retain(|candidate| candidate.certainty == Certainty::Declared);
                found.iter_mut().for_each(|candidate| candidate.certainty = Certainty::Replaced);
                found.extend(search.found);
            }
        }
        Some(settle(found))
    }

    /// What is moved to `field` on every way to the call, with nothing in between that could move more.
    fn last_sender(&self, written: &Written, field: ItemId) -> Option<Term> {
        let (program, call) = (self.program, self.statement);
        let (statement, write) =
            written.writes(program, field).into_iter().rfind(|(other, _)| other.index() < call.index())?;
        if statement.paragraph != call.paragraph {
            return None;
        }
        let between = &program.statements()[statement.index()..call.index()];
        if between.iter().any(|other| matches!(other.verb, kw::PERFORM | kw::ENTRY)) {
            return None;
        }
        if !is_on_every_way(program, statement, call) {
            return None;
        }
        whole_move(write, field)
    }
}

/// Whether each branch around `earlier` is also around `later`.
fn is_on_every_way(program: &Program, earlier: &Statement, later: &Statement) -> bool {
    let way = |statement| program.enclosing(statement).map(|branch| (branch.opener.index(), branch.kind));
    let innermost: Option<(usize, BranchKind)> = way(earlier).next();
    innermost.is_none_or(|innermost| way(later).any(|branch| branch == innermost))
}

/// The sender of a write that fills just this field.
fn whole_move(write: Write, field: ItemId) -> Option<Term> {
    match write.origin {
        Origin::Transfer(transfer) if transfer.is_move() && write.target.whole_item() == Some(field) => {
            Some(transfer.sender)
        }
        _ => None,
    }
}

/// Each name once. What looks like no name is a placeholder, if there is one that does.
fn settle(mut found: Vec<Candidate>) -> Vec<Candidate> {
    let is_name = |candidate: &Candidate| StatementName::parse(&candidate.name).is_some();
    if found.iter().any(is_name) {
        found.retain(|candidate| is_name(candidate) || candidate.name.contains('_'));
    }
    found.sort_by(|left, right| (&left.name, left.certainty).cmp(&(&right.name, right.certainty)));
    found.dedup_by(|later, first| later.name == first.name);
    found.sort_by_key(|candidate| candidate.certainty);
    if let [first, others @ ..] = &mut found[..]
        && others.iter().all(|other| other.certainty == Certainty::Replaced)
    {
        first.certainty = Certainty::Sure;
    }
    found
}

/// Follows names back through the fields that they are moved from. Each step gives `None` where it loses the trail.
struct Search<'a> {
    program: &'a Program,
    written: &'a Written,
    visited: Vec<ItemId>,
    found: Vec<Candidate>,
}

impl Search<'_> {
    fn follow(&mut self, term: Term, certainty: Certainty) -> Option<()> {
        match term.kind {
            TermKind::Keyword(name) if kw::is_figurative(name) => Some(()),
            TermKind::Literal => {
                let literal =
                    self.program.code.literal(term.tokens.start).filter(|text| !text.has_prefix("X"))?;
                let name = literal.body.trim_end().to_ascii_uppercase();
                if !name.is_empty() {
                    self.found.push(Candidate { name: name.into(), certainty });
                }
                Some(())
            }
            _ => self.follow_field(term.whole_item()?, certainty),
        }
    }

    fn follow_field(&mut self, field: ItemId, certainty: Certainty) -> Option<()> {
        /// No program hands a name on through more fields.
        const MAX_FIELDS: usize = 200;
        let program = self.program;
        if self.visited.contains(&field) {
            return Some(());
        }
        self.visited.push(field);
        // The bytes of a part may come from the VALUE of a group, or of what it redefines.
        let has_outer_value = program.lineage(field).any(|outer| {
            program[outer].redefines().is_some()
                || (outer != field && !program[outer].clauses.value.is_empty())
        });
        let is_plain = !program[field].is_group && !program[field].is_unknown && !has_outer_value;
        if !is_plain || is_shared(program, field) || self.visited.len() > MAX_FIELDS {
            return None;
        }
        for term in program.values(field).flat_map(|value| program.value_terms(field, value)) {
            self.follow(term, certainty)?;
        }
        for (_, write) in self.written.writes(program, field) {
            if !only_clears(&write) {
                self.follow(whole_move(write, field)?, Certainty::Moved)?;
            }
        }
        Some(())
    }
}
