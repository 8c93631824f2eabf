//! All that writes into one field. Many walks pass the same field, so this is worked out once for each.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Flow;
use super::graph::{Input, overlays};
use super::links::Position;
use super::operand::{Kind, Operand};
use super::steps::Move;
use crate::cobol::ItemId;
use crate::convert::Sizes;
use crate::rules::evidence::positions::Shape;

pub type Memory = RefCell<FxHashMap<ItemId, Rc<Inflows>>>;

#[derive(Default)]
pub struct Inflows {
    pub is_filled_from_outside: bool,
    pub is_edited: bool,
    pub all: Vec<Inflow>,
}

/// A VALUE, a move or a REDEFINES.
pub struct Inflow {
    pub sender: Sender,
    pub landing: Landing,
    pub is_overlay: bool,
}

pub struct Sender {
    pub operand: Operand,
    pub contents: Contents,
}

pub enum Contents {
    /// Those of a literal.
    Text(Vec<u8>),
    /// It is one field, of this size.
    Field(Sizes),
    Fields(Rc<Shape>),
    Unknown,
}

/// Where the sender's text gets to.
pub enum Landing {
    /// All of it, to a place that depends on the text, within so many bytes.
    Loose {
        span: u32,
    },
    /// To a place that only the running program knows.
    Anywhere,
    Placed(Placed),
}

/// The field is a part of a receiver, which gets the sender's bytes from its start on.
pub struct Placed {
    pub position: Position,
    pub receiver_size: Sizes,
    /// The receiver, if it holds several occurrences of the field.
    pub table: Option<Box<Operand>>,
    /// The sender, if it is a group whose fields have moved, and the field takes it as a string.
    pub group: Option<ItemId>,
}

impl Sender {
    pub fn of(flow: &Flow, operand: &Operand) -> Sender {
        let contents = match operand.kind {
            Kind::Literal => Contents::Text(operand.text(flow.program).unwrap_or_default()),
            Kind::Field(field)
                if flow.program[field.item].is_elementary()
                    && flow.table_around(field.item, operand).is_none() =>
            {
                Contents::Field(flow.field_size(field.item))
            }
            _ => operand.shape(flow.context).map_or(Contents::Unknown, Contents::Fields),
        };
        Sender { operand: *operand, contents }
    }
}

impl Flow<'_> {
    pub(super) fn inflows(&self, field: ItemId) -> Rc<Inflows> {
        let mut known = self.known.inflows.borrow_mut();
        known.entry(field).or_insert_with(|| Rc::new(self.gather_inflows(field))).clone()
    }

    fn gather_inflows(&self, field: ItemId) -> Inflows {
        let (program, graph, analysis) = (self.program, self.graph(), self.context.analysis);
        let mut found = Inflows::default();
        let mut add = |sender: &Operand, landing, is_overlay| {
            found.all.push(Inflow { sender: Sender::of(self, sender), landing, is_overlay })
        };
        for holder in graph.holders(program, field) {
            for input in graph.inputs.of(holder) {
                match input {
                    Input::Outside => found.is_filled_from_outside = true,
                    Input::Edited => found.is_edited = true,
                }
            }
            let clause = program[holder].clauses.value;
            if !clause.is_empty()
                && let Some(&value) = program.value_terms(holder, clause).first()
                && let Some(own) = Operand::of_item(analysis, holder, self.is_array(holder))
            {
                let value = Operand::of(analysis, program[holder].unit, value);
                add(&value, self.landing(field, &own, &value), false);
            }
            for step in graph.moves_to.of(holder).map(|&index| &self.moves()[index]) {
                add(&step.sender, self.landing_of_move(field, step), false);
            }
            for (own, other) in overlays(analysis, holder) {
                add(&other, self.landing(field, &own, &other), true);
            }
        }
        found
    }

    fn landing_of_move(&self, field: ItemId, step: &Move) -> Landing {
        if step.is_loose() {
            Landing::Loose { span: step.span }
        } else if step.receiver.whole_item().is_some_and(|id| self.program.is_justified(id)) {
            Landing::Loose { span: u32::MAX }
        } else {
            self.landing(field, &step.receiver, &step.sender)
        }
    }

    fn landing(&self, field: ItemId, receiver: &Operand, sender: &Operand) -> Landing {
        let Some(position) = self.position(field, receiver) else { return Landing::Anywhere };
        let table = self.table_around(field, receiver).map(|_| Box::new(*receiver));
        let is_string = receiver.item() == Some(field) && table.is_none();
        let group = sender.item().filter(|_| is_string && sender.moved_shape(self.context).is_some());
        Landing::Placed(Placed { position, receiver_size: receiver.size, table, group })
    }
}
