//! Which items moved, and where the removed ones stood.

use rustc_hash::FxHashMap;

use super::changes::Motion;
use super::counterparts::{Counterparts, is_record, members};
use super::pair::Pair;
use crate::cobol::{ItemId, Program};

/// For each item of the new program. The items within a group that moves stay where they are in it.
pub fn motions(programs: Pair<&Program>, links: &Counterparts) -> Vec<Motion> {
    let Pair { old, new } = programs;
    let mut motions = vec![Motion::Stayed; new.items.len()];
    if keeps_order(programs, links) {
        return motions;
    }
    let mut by_group: Vec<(Option<ItemId>, Pair<ItemId>)> = Vec::new();
    for ids in (0..new.items.len()).filter_map(|id| links.of_new(id).both()) {
        // A group that is put around items, or taken away, does not move them.
        let groups = Pair {
            old: old.lineage(ids.old).skip(1).find_map(|outer| links.now(outer)),
            new: new.lineage(ids.new).skip(1).find(|&outer| links.old(outer).is_some()),
        };
        if groups.differs() {
            motions[ids.new] = Motion::Regrouped;
        } else if has_own_place(old, ids.old) && has_own_place(new, ids.new) {
            by_group.push((groups.new, ids));
        }
    }
    by_group.sort_by_key(|(group, _)| *group);
    for group in by_group.chunk_by(|(left, _), (right, _)| left == right) {
        if !group.is_sorted_by_key(|(_, ids)| ids.old) {
            let items: Vec<Pair<ItemId>> = group.iter().map(|(_, ids)| *ids).collect();
            for id in reordered(programs, &items) {
                motions[id] = Motion::Reordered;
            }
        }
    }
    motions
}

/// As after most changes, all items that stay are in their old groups and their old order.
fn keeps_order(programs: Pair<&Program>, links: &Counterparts) -> bool {
    let mut previous = None;
    (0..programs.new.items.len()).filter_map(|id| links.of_new(id).both()).all(|ids| {
        let parent = programs.old[ids.old].parent().map(|parent| links.now(parent));
        previous.replace(ids.old) < Some(ids.old) && parent == programs.new[ids.new].parent().map(Some)
    })
}

/// The order of records means nothing, and nor does that of the items that lie over others.
fn has_own_place(program: &Program, id: ItemId) -> bool {
    !is_record(program, id) && program[id].has_storage() && program[id].redefines().is_none()
}

/// The items outside the longest run that keeps its order. Where several runs are as long, as when two
/// fields swap, none is preferred: all of their items that have other bytes now have moved.
fn reordered(programs: Pair<&Program>, items: &[Pair<ItemId>]) -> Vec<ItemId> {
    let up_to = rising_runs(items.iter().map(|ids| ids.old));
    let mut from = rising_runs(items.iter().rev().map(|ids| ItemId::MAX - ids.old));
    from.reverse();
    let longest = up_to.iter().copied().max().unwrap_or(0);
    let is_in_a_longest = |index: usize| up_to[index] + from[index] - 1 == longest;
    let mut rivals = vec![0; longest + 1];
    for index in (0..items.len()).filter(|&index| is_in_a_longest(index)) {
        rivals[up_to[index]] += 1;
    }
    let has_moved = |&index: &usize| {
        let offsets = programs.zip(items[index]).map(|(program, id)| program.layout[id].offset);
        let has_same_bytes = offsets.old.is_some() && !offsets.differs();
        !is_in_a_longest(index) || (rivals[up_to[index]] > 1 && !has_same_bytes)
    };
    (0..items.len()).filter(has_moved).map(|index| items[index].new).collect()
}

/// For each number, the length of the longest rising subsequence that ends with it.
fn rising_runs(numbers: impl Iterator<Item = usize>) -> Vec<usize> {
    let (mut lengths, mut lowest_ends) = (Vec::new(), Vec::new());
    for number in numbers {
        let shorter = lowest_ends.partition_point(|&end| end < number);
        match lowest_ends.get_mut(shorter) {
            Some(end) => *end = number,
            None => lowest_ends.push(number),
        }
        lengths.push(shorter + 1);
    }
    lengths
}

/// For each removed item, the item of the new program before which it would stand.
pub fn places_of_removed(
    programs: Pair<&Program>,
    links: &Counterparts,
    motions: &[Motion],
) -> FxHashMap<ItemId, ItemId> {
    let mut walk = Walk { programs, links, motions, places: FxHashMap::default() };
    walk.place_members(None, 0);
    walk.places
}

struct Walk<'a> {
    programs: Pair<&'a Program>,
    links: &'a Counterparts,
    motions: &'a [Motion],
    places: FxHashMap<ItemId, ItemId>,
}

impl Walk<'_> {
    /// Starts before the new item `next`, and returns the one before which it ends.
    fn place_members(&mut self, parent: Option<ItemId>, mut next: ItemId) -> ItemId {
        for old in members(self.programs.old, parent) {
            let Some(new) = self.links.now(old) else {
                self.places.insert(old, next);
                next = self.place_members(Some(old), next);
                continue;
            };
            self.place_members(Some(old), new + 1);
            if self.motions[new] == Motion::Stayed {
                next = self.programs.new[new].end();
            }
        }
        next
    }
}
