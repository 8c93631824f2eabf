//! Which item of the old program became which item of the new.

use super::matching;
use super::pair::Pair;
use crate::cobol::{ItemId, Program};
use crate::convert::Analysis;

/// An item's old and new self; one is missing if it was added or removed.
pub type Match = Pair<Option<ItemId>>;

pub struct Counterparts {
    /// For each item of a side, the item of the other side.
    links: Pair<Vec<Option<ItemId>>>,
}

impl Counterparts {
    pub fn between(old: &Analysis, new: &Analysis) -> Counterparts {
        matching::link_all(Pair { old, new })
    }

    pub(super) fn none(programs: Pair<&Program>) -> Counterparts {
        Counterparts { links: programs.map(|program| vec![None; program.items.len()]) }
    }

    pub(super) fn link(&mut self, ids: Pair<ItemId>) {
        self.links.old[ids.old] = Some(ids.new);
        self.links.new[ids.new] = Some(ids.old);
    }

    /// What an item of the new program was, unless it is added.
    pub fn old(&self, new: ItemId) -> Option<ItemId> {
        self.links.new[new]
    }

    /// What an item of the old program is now, unless it is removed.
    pub fn now(&self, old: ItemId) -> Option<ItemId> {
        self.links.old[old]
    }

    pub(super) fn of_new(&self, new: ItemId) -> Match {
        Pair { old: self.old(new), new: Some(new) }
    }

    pub(super) fn of_old(&self, old: ItemId) -> Match {
        Pair { old: Some(old), new: self.now(old) }
    }

    /// Every item of either side once, without the stand-ins for what cannot be seen.
    pub(super) fn all(&self, programs: Pair<&Program>) -> impl Iterator<Item = Match> {
        let present = visible(programs.new).map(|id| self.of_new(id));
        present.chain(visible(programs.old).filter(|&id| self.now(id).is_none()).map(Pair::removed))
    }

    /// The group that holds an item now, or held it last.
    pub(super) fn parent(&self, programs: Pair<&Program>, item: Match) -> Option<Match> {
        match item.new {
            Some(id) => programs.new[id].parent().map(|parent| self.of_new(parent)),
            None => programs.old[item.old?].parent().map(|parent| self.of_old(parent)),
        }
    }

    /// A group that comes or goes around items that stay.
    pub(super) fn is_wrapper(&self, programs: Pair<&Program>, item: Match) -> bool {
        let (program, id) = latest(programs, item);
        let mut inner = id + 1..program[id].end();
        match item {
            Pair { old: None, .. } => inner.any(|id| self.old(id).is_some()),
            Pair { new: None, .. } => inner.any(|id| self.now(id).is_some()),
            _ => false,
        }
    }

    /// The record around an item. The outermost fields of a copybook that is read alone share the empty match.
    pub(super) fn record(&self, programs: Pair<&Program>, item: Match) -> Match {
        let outermost = std::iter::successors(Some(item), |&inner| self.parent(programs, inner)).last();
        let is_level_01 = |&outermost: &Match| {
            let (program, id) = latest(programs, outermost);
            is_record(program, id)
        };
        outermost.filter(is_level_01).unwrap_or_default()
    }
}

/// The item as it is now, or as it was if it is gone.
pub(super) fn latest(programs: Pair<&Program>, item: Match) -> (&Program, ItemId) {
    match item.new {
        Some(id) => (programs.new, id),
        None => (programs.old, item.old.expect("a match has a side")),
    }
}

pub(super) fn is_record(program: &Program, id: ItemId) -> bool {
    matches!(program[id].level, 1 | 77)
}

pub(super) fn visible(program: &Program) -> impl Iterator<Item = ItemId> {
    (0..program.items.len()).filter(|&id| !program[id].is_gap())
}

/// The entries directly below `parent`, levels 66 included; without a parent, the outermost ones.
pub(super) fn members(program: &Program, parent: Option<ItemId>) -> impl Iterator<Item = ItemId> {
    let (first, end) = parent.map_or((0, program.items.len()), |id| (id + 1, program[id].end()));
    let within = move |id| (id < end).then_some(id);
    let all = std::iter::successors(within(first), move |&id| within(program[id].end()));
    all.filter(|&id| !program[id].is_gap())
}
