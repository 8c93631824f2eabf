//! Calls of PTPSQLRT, PeopleSoft's way to the database.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::buffer::{Buffer, Buffers, Half, Side};
use super::descriptor::ColumnType;
use crate::cobol::{ItemId, Kind, Name, Program, Statement, Term, TermKind, Unit, kw};

const ROUTINE: &str = "PTPSQLRT";

/// How many columns a buffer can have at run time.
pub type ColumnRange = RangeInclusive<u32>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Action {
    Select,
    Update,
}

impl Action {
    pub fn argument_count(self) -> usize {
        if self == Action::Select { 8 } else { 6 }
    }
}

#[derive(Debug)]
pub struct SqlCall<'a> {
    pub statement: &'a Statement,
    pub action: Action,
    /// Action, SQLRT, cursor, statement, then a SETUP and a DATA for each list.
    pub arguments: Vec<Term>,
}

/// The calls that run a stored statement. The dynamic form, with tables in place of pairs, is left out.
pub fn sql_calls(program: &Program) -> impl Iterator<Item = SqlCall<'_>> {
    program.calls().filter_map(|(statement, callee)| {
        if !callee.eq_ignore_ascii_case(ROUTINE) {
            return None;
        }
        let arguments: Vec<Term> = program.arguments(statement).collect();
        let action = match program.code.name(arguments.first()?.tokens.start) {
            name if name == const { Name::of("ACTION-SELECT") } => Action::Select,
            name if name == const { Name::of("ACTION-UPDATE") } => Action::Update,
            _ => return None,
        };
        let call = SqlCall { statement, action, arguments };
        let is_dynamic = call.arguments.len() > 4
            && (4..call.arguments.len()).all(|index| call.half(program, index).is_none());
        // A missing copybook may hold more arguments.
        let is_partial = call.arguments.iter().any(|argument| matches!(argument.kind, TermKind::Other));
        (!is_dynamic && !is_partial).then_some(call)
    })
}

impl SqlCall<'_> {
    /// What the argument's name makes it, even where it is defined out of sight.
    pub fn half(&self, program: &Program, argument: usize) -> Option<Half> {
        Half::parse(program.code.text(self.arguments.get(argument)?.tokens.start))
    }

    /// Whether the argument at `setup` and the next are known not to belong together.
    pub fn is_mismatched(&self, program: &Program, setup: usize) -> bool {
        let (Some(first), Some(second)) = (self.half(program, setup), self.half(program, setup + 1)) else {
            return false;
        };
        if (first.side, second.side, first.is_select) != (Side::Setup, Side::Data, second.is_select) {
            return true;
        }
        let (Some(setup), Some(data)) = (self.arguments[setup].item(), self.arguments[setup + 1].item())
        else {
            return false;
        };
        // Variants share their storage, so any of their names passes the same address.
        let has_variants = |id: ItemId| program[id].is_redefined || program[id].redefines.is_some();
        program[setup].parent != program[data].parent
            || (first.suffix != second.suffix && !has_variants(setup) && !has_variants(data))
    }

    /// The columns of each variant of the list whose SETUP is the argument at `setup`; `None` if unsure.
    pub fn columns(
        &self,
        program: &Program,
        buffers: &Buffers,
        written: &Written,
        setup: usize,
    ) -> Option<Vec<ColumnRange>> {
        let passed = self.arguments.get(setup)?.item().filter(|_| !self.is_mismatched(program, setup))?;
        let base = program[passed].redefines.unwrap_or(passed);
        let family = || std::iter::once(base).chain(program.redefinitions(base));
        let is_plain_base = |id: ItemId| id == base && program[id].is_redefined && !program[id].is_group;
        if family().any(|id| written.reaches(program, id) && !program[base].is_redefined) {
            return None;
        }
        family()
            .filter(|&id| !is_plain_base(id))
            .map(|id| column_range(program, buffers.of_setup(id)?))
            .collect()
    }

    /// The names that the statement argument can hold; `None` if unsure.
    pub fn statement_names(&self, program: &Program, written: &Written) -> Option<Vec<String>> {
        let is_overwritten = |id: ItemId| {
            written.is_partial || program[id].parent.is_some_and(|group| written.reaches(program, group))
        };
        let argument =
            self.arguments.get(3).filter(|argument| !argument.item().is_some_and(is_overwritten))?;
        let texts = |id: ItemId| program.values(id).flat_map(|value| value.indices());
        let mut tokens: Vec<u32> = match argument.kind {
            TermKind::Literal => vec![argument.tokens.start],
            _ => {
                texts(argument.whole_item().filter(|&id| !program[id].is_group && !program[id].is_redefined)?)
                    .collect()
            }
        };
        for source in argument.item().and_then(|id| written.sources.get(&id)).into_iter().flatten() {
            match source.as_ref()?.kind {
                TermKind::Literal => tokens.push(source.as_ref()?.tokens.start),
                TermKind::Keyword(_) => {}
                _ => {
                    let is_constant = |id: &ItemId| {
                        !written.reaches(program, *id)
                            && texts(*id).any(|index| program.code.literal(index).is_some())
                    };
                    tokens.extend(texts(source.as_ref()?.whole_item().filter(is_constant)?));
                }
            }
        }
        let literals = tokens.into_iter().filter_map(|index| program.code.literal(index));
        let mut names: Vec<String> = literals
            .map(|literal| literal.body.trim().to_ascii_uppercase())
            .filter(|name| !name.is_empty())
            .collect();
        names.sort();
        names.dedup();
        (!names.is_empty()).then_some(names)
    }
}

fn column_range(program: &Program, buffer: &Buffer) -> Option<ColumnRange> {
    let columns = buffer.columns();
    // A program can put a `Z` into any item that it can name.
    let is_settable = |id: ItemId| {
        program
            .lineage(id)
            .take_while(|&outer| outer != buffer.setup)
            .any(|outer| !program[outer].is_filler() || program[outer].is_redefined)
    };
    let has_choice = |id: ItemId| program.values(id).count() > 1;
    let shortest = columns.iter().position(|column| {
        column.kind == ColumnType::Variable || is_settable(column.item) || has_choice(column.item)
    });
    (buffer.is_complete && buffer.first_difference.is_none())
        .then_some(shortest.unwrap_or(columns.len()) as u32..=columns.len() as u32)
}

/// What statements put into each item: a MOVE's source, or `None` for anything less plain.
#[derive(Debug)]
pub struct Written {
    sources: FxHashMap<ItemId, Vec<Option<Term>>>,
    /// A missing copybook hides some statements.
    is_partial: bool,
}

impl Written {
    /// Only character items and groups matter: statement names and descriptors.
    pub fn of(program: &Program) -> Written {
        let mut sources: FxHashMap<ItemId, Vec<Option<Term>>> = FxHashMap::default();
        for statement in program.statements() {
            let terms = program.terms(statement);
            let after = |words: &[Name]| {
                &terms[terms.iter().position(|term| words.contains(&term.keyword())).unwrap_or(terms.len())..]
            };
            let is_ours = || {
                terms
                    .first()
                    .and_then(|callee| program.callee(callee))
                    .is_some_and(|callee| callee.eq_ignore_ascii_case(ROUTINE))
            };
            let targets = match statement.verb {
                kw::MOVE | kw::STRING | kw::UNSTRING | kw::READ => after(&[kw::TO, kw::INTO]),
                kw::INSPECT | kw::INITIALIZE if after(&[kw::REPLACING, kw::CONVERTING]).is_empty() => {
                    continue;
                }
                kw::INSPECT | kw::INITIALIZE | kw::ACCEPT => terms,
                kw::CALL if !is_ours() => after(&[kw::USING]),
                _ => continue,
            };
            let sender = program.move_operands(statement).map(|(sender, _)| sender);
            for reference in targets.iter().filter_map(Term::reference) {
                if program[reference.item].is_group || program[reference.item].is_character() {
                    sources
                        .entry(reference.item)
                        .or_default()
                        .push(sender.filter(|_| reference.slice.is_none()));
                }
            }
        }
        let has_gap = |unit: &Unit| program.code[unit.procedure].iter().any(|token| token.kind == Kind::Gap);
        Written { sources, is_partial: !program.problems.is_empty() && program.units.iter().any(has_gap) }
    }

    /// Whether a statement writes the item, or a group around it.
    fn reaches(&self, program: &Program, id: ItemId) -> bool {
        program.lineage(id).any(|outer| self.sources.contains_key(&outer))
    }
}
