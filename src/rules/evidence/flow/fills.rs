//! Where ZERO, LOW-VALUES, ALL 'x' and their like can get to. It goes forwards from the few that a program
//! has, by whole items, and so takes in more than `values` would find, at a small part of the cost.

use super::Flow;
use super::operand::{BLANK, Kind, is_number};
use crate::cobol::{ItemId, Program, kw};

/// By item, whether some of its bytes may hold a fill.
pub struct Fills(Vec<bool>);

impl Flow<'_> {
    /// False if the field is never filled with anything but blanks.
    pub fn may_be_filled(&self, field: ItemId) -> bool {
        self.known.fills.get_or_init(|| Fills::of(self)).0[field]
    }
}

impl Fills {
    fn of(flow: &Flow) -> Fills {
        let (program, graph) = (flow.program, flow.graph());
        // A RENAMES is too rare to be worth following here.
        if graph.has_renames() {
            return Fills(vec![true; program.items.len()]);
        }
        let is_fill = |kind| matches!(kind, Kind::Fill(character) if character != Some(BLANK));
        let moves = flow.moves().iter().filter(|step| is_fill(step.sender.kind));
        let mut pending: Vec<ItemId> = moves.filter_map(|step| step.receiver.item()).collect();
        pending.extend((0..program.items.len()).filter(|&id| starts_filled(program, id)));

        let (mut is_met, mut is_filled) =
            (vec![false; program.items.len()], vec![false; program.items.len()]);
        while let Some(id) = pending.pop() {
            if is_number(program, id) || std::mem::replace(&mut is_met[id], true) {
                continue;
            }
            let sharers = program.outermost_family(id).unwrap_or(id..program[id].end());
            for holder in program.lineage(sharers.start).chain(sharers) {
                if !std::mem::replace(&mut is_filled[holder], true) {
                    let moves = graph.moves_from.of(holder).map(|&index| &flow.moves()[index]);
                    pending.extend(
                        moves.filter(|step| !step.is_loose()).filter_map(|step| step.receiver.item()),
                    );
                }
            }
        }
        Fills(is_filled)
    }
}

fn starts_filled(program: &Program, id: ItemId) -> bool {
    let is_fill =
        |name| name == kw::ALL || (kw::is_figurative(name) && !matches!(name, kw::SPACE | kw::SPACES));
    let value = program[id].clauses.value;
    !value.is_empty() && !is_number(program, id) && is_fill(program.code.name(value.start))
}
