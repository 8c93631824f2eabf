//! For each item, what moves into it, what moves out of it, and what else is done with it.

use std::num::NonZeroU32;

use super::operand::{Kind, Operand};
use super::steps::{Move, Steps};
use crate::cobol::{
    How, InspectionClause, ItemId, Origin, Outcome, Program, Section, Statement, Term, TermKind, Tokens, kw,
};
use crate::convert::Analysis;
use crate::rules::context::Context;
use crate::sql::{Half, Side};

#[derive(Clone, Copy, Debug)]
pub enum Use {
    Shown,
    Compared(Operand),
    /// Given to the database.
    Bound,
    /// A part of a file's record.
    Written,
    /// Given to another program.
    Passed,
    /// In a class test.
    Classed,
    /// By INSPECT TALLYING.
    Counted,
    /// Taken as a number, a name or a pattern.
    Read,
}

#[derive(Clone, Copy, Debug)]
pub struct Usage {
    pub operand: Operand,
    pub how: Use,
}

/// A way in which an item gets text, other than a move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    Outside,
    /// Some characters are replaced by others.
    Edited,
}

/// Values that belong to items, chained item by item.
pub struct ByItem<T> {
    first: Vec<Option<NonZeroU32>>,
    /// Each with the next of its item. They are numbered from 1.
    values: Vec<(T, Option<NonZeroU32>)>,
}

impl<T> ByItem<T> {
    fn new(program: &Program, entries: impl DoubleEndedIterator<Item = (ItemId, T)>) -> ByItem<T> {
        let mut first = vec![None; program.items.len()];
        let chain = |(number, (id, value)): (u32, (ItemId, T))| {
            (value, std::mem::replace(&mut first[id], NonZeroU32::new(number)))
        };
        let values = (1..).zip(entries.rev()).map(chain).collect();
        ByItem { first, values }
    }

    pub fn of(&self, id: ItemId) -> impl Iterator<Item = &T> {
        let entry = |number: Option<NonZeroU32>| Some(&self.values[number?.get() as usize - 1]);
        std::iter::successors(entry(self.first[id]), move |(_, next)| entry(*next)).map(|(value, _)| value)
    }
}

pub struct Graph {
    /// Indexes of moves.
    pub moves_from: ByItem<usize>,
    pub moves_to: ByItem<usize>,
    usages: Vec<Usage>,
    usages_of: ByItem<usize>,
    pub inputs: ByItem<Input>,
    renames: Vec<ItemId>,
}

impl Graph {
    pub fn of(context: &Context, steps: &Steps) -> Graph {
        let program = context.program;
        let mut notes = Notes {
            analysis: context.analysis,
            usages: Vec::with_capacity(2 * steps.comparisons.len() + steps.others.len()),
            inputs: Vec::new(),
        };
        notes.add_tests(steps);
        steps.others.iter().for_each(|&index| notes.add_statement(&program.statements()[index]));
        notes.add_records();
        let by_item = |side: fn(&Move) -> &Operand| {
            let moves = steps.moves.iter().enumerate();
            ByItem::new(program, moves.filter_map(|(index, step)| Some((side(step).item()?, index))))
        };
        let usages =
            notes.usages.iter().enumerate().filter_map(|(index, usage)| Some((usage.operand.item()?, index)));
        Graph {
            moves_from: by_item(|step| &step.sender),
            moves_to: by_item(|step| &step.receiver),
            usages_of: ByItem::new(program, usages),
            usages: notes.usages,
            inputs: ByItem::new(program, notes.inputs.into_iter()),
            renames: (0..program.items.len()).filter(|&id| program[id].renames().is_some()).collect(),
        }
    }

    pub fn has_renames(&self) -> bool {
        !self.renames.is_empty()
    }

    pub fn usages(&self, id: ItemId) -> impl Iterator<Item = &Usage> {
        self.usages_of.of(id).map(|&index| &self.usages[index])
    }

    /// The items whose bytes include the field's: itself, its groups up to a redefinition, and levels 66.
    pub fn holders<'a>(&'a self, program: &'a Program, field: ItemId) -> impl Iterator<Item = ItemId> {
        let outer =
            |&id: &ItemId| if program[id].redefines().is_some() { None } else { program[id].parent() };
        let covers = move |&id: &ItemId| {
            program[id].renames().is_some_and(|(first, last)| (first..program[last].end()).contains(&field))
        };
        std::iter::successors(Some(field), outer).chain(self.renames.iter().copied().filter(covers))
    }
}

/// A base and each of its redefinitions pass text to each other as if it were moved both ways.
pub fn overlays(analysis: &Analysis, id: ItemId) -> impl Iterator<Item = (Operand, Operand)> {
    let program = &analysis.program;
    let base = program[id].redefines();
    let redefinitions = (base.is_none() && program[id].is_redefined).then(|| program.redefinitions(id));
    let whole = |id| Operand::of_item(analysis, id, true);
    base.into_iter()
        .chain(redefinitions.into_iter().flatten())
        .filter_map(move |other| whole(id).zip(whole(other)))
}

struct Notes<'a> {
    analysis: &'a Analysis,
    usages: Vec<Usage>,
    inputs: Vec<(ItemId, Input)>,
}

impl Notes<'_> {
    fn add(&mut self, operand: Operand, how: Use) {
        if matches!(operand.kind, Kind::Field(_)) {
            self.usages.push(Usage { operand, how });
        }
    }

    fn add_terms(&mut self, statement: &Statement, terms: impl IntoIterator<Item = Term>, how: Use) {
        for term in terms {
            self.add(Operand::of(self.analysis, statement.unit, term), how);
        }
    }

    fn add_tests(&mut self, steps: &Steps) {
        for comparison in &steps.comparisons {
            self.add(comparison.left, Use::Compared(comparison.right));
            self.add(comparison.right, Use::Compared(comparison.left));
        }
        for test in &steps.class_tests {
            self.add(test.operand, Use::Classed);
        }
    }

    fn add_statement(&mut self, statement: &Statement) {
        let program = &self.analysis.program;
        self.add_terms(statement, program.displayed(statement), Use::Shown);
        for term in program.own_terms(statement) {
            let TermKind::Function { name, arguments } = term.kind else { continue };
            let is_transparent =
                matches!(name, kw::LENGTH | kw::ADDRESS | kw::UPPER_CASE | kw::LOWER_CASE | kw::TRIM);
            if statement.verb == kw::EXEC || !is_transparent {
                let how = if statement.verb == kw::EXEC { Use::Passed } else { Use::Read };
                self.add_terms(statement, program.terms_in(statement.unit, arguments), how);
            }
        }
        for write in program.writes(statement) {
            let Some(id) = write.target.item() else { continue };
            match write.origin {
                Origin::Callee if is_bind_data(program, id) => {}
                Origin::Callee | Origin::Outside => self.inputs.push((id, Input::Outside)),
                Origin::Transfer(transfer) if matches!(transfer.how, How::Accept { digits: None }) => {
                    self.inputs.push((id, Input::Outside))
                }
                Origin::Edited if changes_only_case(program, statement) => {}
                Origin::Edited => self.inputs.push((id, Input::Edited)),
                _ => {}
            }
        }
        if program.is_sql(statement) {
            let outputs: Vec<Tokens> =
                program.writes(statement).iter().map(|write| write.target.tokens).collect();
            let inputs = program.own_terms(statement).iter().filter(|term| !outputs.contains(&term.tokens));
            self.add_terms(statement, inputs.copied(), Use::Bound);
        }
        self.add_call(statement);
        self.add_inspection(statement);
    }

    fn add_call(&mut self, statement: &Statement) {
        let program = &self.analysis.program;
        let Some(target) = program.call_target(statement) else { return };
        self.add_terms(statement, [target], Use::Read);
        for argument in program.arguments(statement) {
            let is_bound = argument.item().is_some_and(|id| is_bind_data(program, id));
            self.add_terms(statement, [argument], if is_bound { Use::Bound } else { Use::Passed });
        }
    }

    fn add_inspection(&mut self, statement: &Statement) {
        let Some(inspection) = self.analysis.program.inspection(statement) else { return };
        if inspection.clauses.iter().any(|clause| matches!(clause.outcome, Outcome::CountedIn(_))) {
            self.add_terms(statement, [inspection.subject], Use::Counted);
        }
        for clause in &inspection.clauses {
            let operands = [clause.pattern, clause.replacement(), clause.before, clause.after];
            self.add_terms(statement, operands.into_iter().flatten(), Use::Read);
        }
    }

    /// Files and callers both give and take.
    fn add_records(&mut self) {
        let program = &self.analysis.program;
        for record in program.records() {
            let is_external =
                || program.code[program[record].tokens].iter().any(|token| token.name == kw::EXTERNAL);
            let how = match program[record].section {
                Section::File => Use::Written,
                Section::Linkage => Use::Passed,
                _ if is_external() => Use::Passed,
                _ => continue,
            };
            self.inputs.push((record, Input::Outside));
            if let Some(operand) = Operand::of_item(self.analysis, record, false) {
                self.add(operand, how);
            }
        }
    }
}

/// INSPECT CONVERTING from one case to the other leaves the text as good as known.
fn changes_only_case(program: &Program, statement: &Statement) -> bool {
    let letters = |term: Term| {
        let token = term.whole_item().map_or(term.tokens.start, |id| program[id].clauses.value.start);
        program.code.literal(token).map(|literal| literal.body.to_ascii_uppercase())
    };
    let keeps_letters = |clause: &InspectionClause| {
        let old = clause.pattern.and_then(letters);
        old.is_some() && old == clause.replacement().and_then(letters)
    };
    program.inspection(statement).is_some_and(|inspection| inspection.clauses.iter().all(keeps_letters))
}

fn is_bind_data(program: &Program, id: ItemId) -> bool {
    Half::of(program, id).is_some_and(|half| !half.is_select && half.side == Side::Data)
}
