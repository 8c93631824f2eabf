//! One pass over the statements, for what they move and test.

use super::operand::{Kind, Operand, is_number};
use crate::cobol::{Category, How, Name, Program, Statement, Term, TermKind, Test, Transfer, kw};
use crate::convert::{Analysis, Sizes};
use crate::rules::context::Context;

#[derive(Clone, Copy, Debug)]
pub struct Move {
    /// Its index among the statements.
    pub statement: usize,
    pub sender: Operand,
    pub receiver: Operand,
    pub how: How,
    /// How far into the receiver the statement can write: for a STRING, with all its senders.
    pub span: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    pub statement: usize,
    pub left: Operand,
    pub right: Operand,
    /// `left` is an 88, and `right` one of its values.
    pub is_condition: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct ClassTest {
    pub operand: Operand,
    pub class: Name,
}

#[derive(Default)]
pub struct Steps {
    pub moves: Vec<Move>,
    pub comparisons: Vec<Comparison>,
    pub class_tests: Vec<ClassTest>,
    pub others: Vec<usize>,
}

impl Move {
    /// A STRING or an UNSTRING, where the place of the text depends on the text.
    pub fn is_loose(&self) -> bool {
        matches!(self.how, How::String | How::Unstring)
    }
}

impl Steps {
    pub fn of(context: &Context) -> Steps {
        let (program, mut steps) = (context.program, Steps::default());
        steps.moves.reserve(program.statements().len() / 2);
        for statement in program.statements() {
            let terms = program.own_terms(statement);
            if !terms.iter().any(|term| may_be_text(program, term)) {
                continue;
            }
            let (transfers, tests) = (program.transfers(statement), program.tests(statement));
            let is_move = |transfer: &Transfer| matches!(transfer.how, How::Move | How::Set);
            let is_plain = transfers.first().map_or(!tests.is_empty(), is_move);
            if !is_plain || terms.iter().any(|term| matches!(term.kind, TermKind::Function { .. })) {
                steps.others.push(statement.index());
            }
            let first = steps.moves.len();
            transfers
                .into_iter()
                .for_each(|transfer| steps.add_transfer(context.analysis, statement, transfer));
            if let Some(string) = program.concatenation(statement) {
                join_spans(&mut steps.moves[first..], string.pointer.is_some());
            }
            tests.into_iter().for_each(|test| steps.add_test(context.analysis, statement, test));
        }
        steps
    }

    fn add_transfer(&mut self, analysis: &Analysis, statement: &Statement, transfer: Transfer) {
        let (program, Transfer { how, .. }) = (&analysis.program, transfer);
        let mut sender = Operand::of(analysis, statement.unit, transfer.sender);
        let receiver = Operand::of(analysis, statement.unit, transfer.receiver);
        let mut add = |sender: Operand, receiver| {
            let span =
                if matches!(sender.kind, Kind::Unseen | Kind::Other) { u32::MAX } else { sender.size.source };
            self.moves.push(Move { statement: statement.index(), sender, receiver, how, span })
        };
        match how {
            How::Accept { digits } => {
                sender.kind = if digits.is_some() { Kind::Made } else { Kind::Other };
                sender.size = Sizes::unchanged(digits.unwrap_or(0));
                add(sender, receiver);
            }
            How::Initialize => {
                let Some(group) = receiver.item() else { return };
                if program.replaced_category(transfer.sender) != kw::ALPHANUMERIC {
                    return;
                }
                let is_filled = |&id: &usize| {
                    program[id].category() == Some(Category::Character)
                        && (id == group || !program[id].is_filler())
                };
                for field in program.fields(group).filter(is_filled) {
                    add(sender, Operand::of(analysis, statement.unit, transfer.receiver.standing_for(field)));
                }
            }
            _ => add(sender, receiver),
        }
    }

    fn add_test(&mut self, analysis: &Analysis, statement: &Statement, test: Test) {
        let operand = |term| Operand::of(analysis, statement.unit, term);
        let mut compare = |left, right, is_condition| {
            self.comparisons.push(Comparison { statement: statement.index(), left, right, is_condition })
        };
        match test {
            Test::Comparison { left, right, .. } => compare(operand(left), operand(right), false),
            Test::Condition(term) if may_be_text(&analysis.program, &term) => {
                let tested = operand(term);
                analysis
                    .program
                    .condition_values(term)
                    .into_iter()
                    .for_each(|value| compare(tested, operand(value), true));
            }
            Test::Class { operand: term, class } => {
                self.class_tests.push(ClassTest { operand: operand(term), class })
            }
            _ => {}
        }
    }
}

fn join_spans(parts: &mut [Move], has_pointer: bool) {
    let span = parts.iter().fold(0u32, |sum, part| sum.saturating_add(part.span));
    parts.iter_mut().for_each(|part| part.span = if has_pointer { u32::MAX } else { span });
}

/// A statement with none of these is the same after conversion.
fn may_be_text(program: &Program, term: &Term) -> bool {
    match term.kind {
        TermKind::Data(reference) | TermKind::Condition(reference) => !is_number(program, reference.item()),
        TermKind::Keyword(word) => {
            word == kw::USING
                || (kw::is_figurative(word) && !matches!(word, kw::ZERO | kw::ZEROS | kw::ZEROES))
        }
        TermKind::Number | TermKind::Undefined | TermKind::Ambiguous => false,
        TermKind::Literal | TermKind::Function { .. } | TermKind::Other => true,
    }
}
