//! Which items the procedure division treats as text with positions.

use crate::cobol::{How, ItemId, Statement, Term, TermKind, Transfer};
use crate::rules::context::Context;
use crate::rules::evidence::positions::shape;

#[derive(Clone, Copy, Default)]
pub struct Uses {
    /// Some statement names it or one of its 88s where positions matter.
    pub is_named: bool,
    /// That statement moves or tests it, rather than passing it on.
    pub is_handled: bool,
    pub is_written: bool,
}

/// By item.
pub struct AllUses(pub Vec<Uses>);

impl AllUses {
    /// Complete only for the `sides` and the items within them.
    pub fn of(context: &Context, sides: impl Iterator<Item = ItemId>) -> AllUses {
        let program = context.program;
        let mut is_wanted = vec![false; program.items.len()];
        sides.for_each(|side| is_wanted[side..program[side].end()].fill(true));
        let is_wanted = |term: &Term| term.item().or(term.tested_item()).is_some_and(|id| is_wanted[id]);
        let matters = |statement: &&Statement| {
            program.own_terms(statement).iter().any(is_wanted)
                || program.corresponding_groups(statement).is_some()
                || (statement.has_inner_terms && program.mentions(statement).iter().any(is_wanted))
        };
        let mut all = AllUses(vec![Uses::default(); program.items.len()]);
        program.statements().iter().filter(matters).for_each(|statement| all.add(context, statement));
        all
    }

    fn add(&mut self, context: &Context, statement: &Statement) {
        let program = context.program;
        let transfers = program.transfers(statement);
        if !transfers.is_empty() && !transfers.iter().any(|transfer| is_positional(context, transfer)) {
            return;
        }
        let is_handled = !transfers.is_empty()
            || !program.tests(statement).is_empty()
            || program.inspection(statement).is_some();
        let is_pair = |transfer: &&Transfer| matches!(transfer.how, How::Corresponding);
        let pairs = transfers.iter().filter(is_pair).flat_map(|pair| [pair.sender, pair.receiver]);
        let named = if program.corresponding_groups(statement).is_some() {
            Vec::new()
        } else {
            program.mentions(statement)
        };
        let computed = program.arithmetic(statement).into_iter().flat_map(|arithmetic| arithmetic.operands);
        for id in named
            .into_iter()
            .chain(pairs)
            .chain(computed)
            .filter_map(|term| term.item().or(term.tested_item()))
        {
            self.0[id].is_named = true;
            self.0[id].is_handled |= is_handled;
        }
        for id in program.writes(statement).iter().filter_map(|write| write.target.item()) {
            self.0[id].is_written = true;
        }
    }
}

/// Filling, and copying between strings with the same overlay, work wherever the fields are.
fn is_positional(context: &Context, transfer: &Transfer) -> bool {
    let program = context.program;
    let view = |term: Term| {
        let id = term.whole_item().filter(|&id| program[id].is_redefined)?;
        let mut views = std::iter::once(id).chain(program.redefinitions(id));
        shape(context, views.find(|&view| !program[view].is_elementary())?, false)
    };
    let is_fill = matches!(transfer.sender.kind, TermKind::Keyword(_)) && transfer.sender.tokens.len() == 1;
    match transfer.how {
        How::Initialize => false,
        How::Move if is_fill => false,
        How::Move => {
            !view(transfer.sender).zip(view(transfer.receiver)).is_some_and(|(from, to)| from.is_like(&to))
        }
        _ => true,
    }
}
