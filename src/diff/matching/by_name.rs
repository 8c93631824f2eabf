//! Items that keep their names.

use std::collections::BTreeMap;

use super::{Level, Matcher, hash};
use crate::cobol::{Item, ItemId};
use crate::convert::Analysis;
use crate::diff::counterparts::members;
use crate::diff::pair::Pair;

/// The items of each side that go by one name.
type Namesakes = BTreeMap<u64, Pair<Vec<ItemId>>>;

impl Matcher<'_> {
    /// Without `parents`, the outermost items.
    pub(super) fn link_members_by_name(&mut self, parents: Option<Pair<ItemId>>) {
        let mut namesakes = Namesakes::new();
        for id in members(self.programs.old, parents.map(|parents| parents.old)) {
            if let Some(name) = known_as(self.sides.old, id) {
                namesakes.entry(name).or_default().old.push(id);
            }
        }
        for id in members(self.programs.new, parents.map(|parents| parents.new)) {
            if let Some(found) = known_as(self.sides.new, id).and_then(|name| namesakes.get_mut(&name)) {
                found.new.push(id);
            }
        }
        // Where a name recurs and one of its items comes or goes, the name does not tell which.
        for Pair { old, new } in namesakes.into_values().filter(|ids| ids.old.len() == ids.new.len()) {
            for (old, new) in old.into_iter().zip(new) {
                if self.are_free(Pair { old, new }) {
                    self.link(Pair { old, new });
                }
            }
        }
    }

    /// A name that leaves one group of a record and turns up in another.
    pub(super) fn link_namesakes(&mut self, level: Level) {
        let (strays, programs) = (self.strays(level), self.programs);
        let mut namesakes = Namesakes::new();
        for stray in strays.old.iter().filter(|stray| !programs.old[stray.id].is_filler()) {
            namesakes
                .entry(hash((stray.record, name(&programs.old[stray.id]))))
                .or_default()
                .old
                .push(stray.id);
        }
        for stray in &strays.new {
            if let Some(found) = namesakes.get_mut(&hash((stray.record, name(&programs.new[stray.id])))) {
                found.new.push(stray.id);
            }
        }
        let only = namesakes.into_values().filter(|ids| ids.old.len() == 1 && ids.new.len() == 1);
        let mut pairs: Vec<Pair<ItemId>> = only.map(|ids| ids.map(|ids| ids[0])).collect();
        pairs.sort_unstable();
        for ids in pairs {
            if self.are_free(ids) {
                self.link(ids);
            }
        }
    }
}

/// A level 66 is never the item that takes over its name.
fn name(item: &Item) -> u64 {
    hash((item.name, item.has_storage()))
}

/// A FILLER goes by the item that it redefines, or by the field that it describes.
fn known_as(analysis: &Analysis, id: ItemId) -> Option<u64> {
    let (program, item) = (&analysis.program, &analysis.program[id]);
    if !item.is_filler() {
        return Some(name(item));
    }
    if let Some(base) = item.redefines() {
        return Some(hash((program[base].name, item.is_group)));
    }
    let field = analysis.input.buffers.described_by(program, id)?;
    Some(hash((program[field].name, item.picture)))
}
