//! The number, order and kind of a call's arguments.

use super::{Action, List, Parameter, SqlCall};
use crate::cobol::{ItemId, TermKind, Usage, kw};
use crate::sql::{Half, NAME_LENGTH, Side};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallFault {
    TooFew,
    /// The argument's name says that it is `found`.
    Misplaced {
        parameter: Parameter,
        found: Parameter,
    },
    /// Its declaration cannot serve.
    Unsuited(Parameter),
    /// Its name means nothing, though all that could define it is in sight.
    Undefined(Parameter),
    Ambiguous(Parameter),
    NotAPair(List),
    PairsSwapped,
    /// One pair stands for both, though its record has the other.
    PairTwice,
}

impl CallFault {
    /// Whether it leaves in doubt what the call means to pass as `parameter`.
    pub fn spoils(self, parameter: Parameter) -> bool {
        match self {
            CallFault::TooFew => true,
            CallFault::Misplaced { parameter: own, .. }
            | CallFault::Unsuited(own)
            | CallFault::Undefined(own)
            | CallFault::Ambiguous(own) => own == parameter,
            CallFault::NotAPair(list) => parameter == list.setup() || parameter == list.data(),
            CallFault::PairsSwapped | CallFault::PairTwice => parameter.is_half(),
        }
    }
}

impl SqlCall<'_> {
    pub fn faults(&self) -> Vec<CallFault> {
        let parameters = self.action.parameters();
        // With one argument gone, all that follow it are out of place.
        if self.arguments.len() < parameters.len() && !self.is_open && !self.is_dynamic() {
            return vec![CallFault::TooFew];
        }
        let mut faults: Vec<CallFault> =
            parameters.iter().filter_map(|&parameter| self.fault_of(parameter)).collect();
        for &list in self.action.lists() {
            let is_explained =
                faults.iter().any(|fault| fault.spoils(list.setup()) || fault.spoils(list.data()));
            if !is_explained && self.is_mismatched(list) {
                faults.push(CallFault::NotAPair(list));
            }
        }
        faults.extend(self.fault_between_pairs());
        faults
    }

    fn fault_of(&self, parameter: Parameter) -> Option<CallFault> {
        let argument = self.argument(parameter)?;
        // Its declaration counts for more than its name.
        if parameter == Parameter::Cursor
            && argument
                .item()
                .is_some_and(|id| self.program[id].usage != Usage::Display && self.suits(parameter, id))
        {
            return None;
        }
        // A call may fetch into a bind pair, or bind what it fetched before.
        let is_other = |found: &Parameter| *found != parameter && !(found.is_half() && parameter.is_half());
        if let Some(found) = Parameter::by_name(self.first_word(parameter)).filter(is_other) {
            return Some(CallFault::Misplaced { parameter, found });
        }
        match argument.kind {
            TermKind::Data(_) if argument.whole_item().is_some_and(|id| !self.suits(parameter, id)) => {
                Some(CallFault::Unsuited(parameter))
            }
            TermKind::Number | TermKind::Literal
                if matches!(parameter, Parameter::Area | Parameter::Cursor) =>
            {
                Some(CallFault::Unsuited(parameter))
            }
            TermKind::Undefined if self.is_in_sight(parameter) => Some(CallFault::Undefined(parameter)),
            // Conditional compilation can define one qualified name twice.
            TermKind::Ambiguous if argument.tokens.len() == 1 => Some(CallFault::Ambiguous(parameter)),
            _ => None,
        }
    }

    fn suits(&self, parameter: Parameter, id: ItemId) -> bool {
        let (program, item) = (self.program, &self.program[id]);
        let Some(size) = program.layout[id].size else { return true };
        match parameter {
            Parameter::Area => !program.children(id).any(|child| Half::of(program, child).is_some()),
            Parameter::Cursor => {
                let is_binary =
                    matches!(item.usage, Usage::Binary | Usage::CompactBinary | Usage::Integer(_));
                size == 2 && (is_binary || item.is_group)
            }
            Parameter::Statement => size as usize >= NAME_LENGTH || self.is_dynamic(),
            _ => true,
        }
    }

    /// The outermost group by which the argument is qualified.
    pub fn qualifier(&self, parameter: Parameter) -> Option<ItemId> {
        let (program, tokens) = (self.program, self.tokens(parameter));
        let is_of = |&index: &u32| matches!(program.code.name(index), kw::OF | kw::IN);
        let of = tokens.indices().rfind(is_of).filter(|of| of + 1 < tokens.end)?;
        program.term_at(self.statement.unit, of + 1, tokens.end).item()
    }

    /// Whether the argument is qualified by a group of which no part is hidden.
    fn is_in_sight(&self, parameter: Parameter) -> bool {
        let (program, group) = (self.program, self.qualifier(parameter));
        // A shop may stand in for Oracle's SQLRT with a copybook of only some of its fields.
        group.is_some_and(|group| {
            program.layout[group].size.is_some() && Some(group) != self.item(Parameter::Area)
        })
    }

    /// Whether the two arguments of a list are known not to belong together.
    fn is_mismatched(&self, list: List) -> bool {
        let program = self.program;
        let (Some(first), Some(second)) = (self.half(list.setup()), self.half(list.data())) else {
            return false;
        };
        if (first.side, second.side, first.is_select) != (Side::Setup, Side::Data, second.is_select) {
            return true;
        }
        // Variants share their storage, so any of their names passes the same address.
        let has_variants = |id: ItemId| program[id].is_overlaid();
        match (self.item(list.setup()), self.item(list.data())) {
            (Some(setup), Some(data)) => {
                program[setup].parent() != program[data].parent()
                    || (first.suffix != second.suffix && !has_variants(setup) && !has_variants(data))
            }
            // Its partner would stand beside it.
            (Some(only), None) | (None, Some(only)) => {
                let is_undefined = |parameter| {
                    self.argument(parameter)
                        .is_some_and(|argument| matches!(argument.kind, TermKind::Undefined))
                };
                (is_undefined(list.setup()) || is_undefined(list.data()))
                    && program[only].parent().is_some_and(|group| program.layout[group].size.is_some())
            }
            (None, None) => false,
        }
    }

    fn fault_between_pairs(&self) -> Option<CallFault> {
        if self.action != Action::Select {
            return None;
        }
        let (first, second) = (self.half(Parameter::BindSetup)?, self.half(Parameter::SelectSetup)?);
        if first.is_select && !second.is_select {
            return Some(CallFault::PairsSwapped);
        }
        let (program, setup) = (self.program, self.item(Parameter::BindSetup)?);
        let is_other_list =
            |id: ItemId| Half::of(program, id).is_some_and(|half| half.is_select != first.is_select);
        if Some(setup) == self.item(Parameter::SelectSetup)
            && program.children(program[setup].parent()?).any(is_other_list)
        {
            return Some(CallFault::PairTwice);
        }
        None
    }
}
