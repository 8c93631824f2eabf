//! How the items of one program differ between two sides, before any of it is put into words.

use rustc_hash::FxHashSet;

use super::changes::{ChangeKind, Motion};
use super::counterparts::{Counterparts, Match};
use super::field::base_name;
use super::order::{motions, places_of_removed};
use super::pair::Pair;
use crate::cobol::{ItemId, Slot};
use crate::convert::Analysis;

#[derive(Clone, Copy)]
pub struct Difference {
    pub item: Match,
    pub kind: ChangeKind,
    pub is_consequence: bool,
    pub motion: Motion,
    pub has_other_base: bool,
}

impl Difference {
    /// Of an item that only one side has.
    pub fn whole(item: Match) -> Difference {
        let kind = if item.new.is_some() { ChangeKind::Added } else { ChangeKind::Removed };
        Difference { item, kind, is_consequence: false, motion: Motion::Stayed, has_other_base: false }
    }
}

/// In the order of the new program, with each removed item where it stood.
pub fn differences(sides: Pair<&Analysis>, links: &Counterparts) -> Vec<Difference> {
    let programs = sides.map(|side| &side.program);
    let motions = motions(programs, links);
    let compare = |item: Match| match item.both() {
        Some(ids) if motions[ids.new] == Motion::Stayed && is_untouched(sides, ids) => None,
        Some(ids) => compare(sides, links, ids, motions[ids.new]),
        None => Some(Difference::whole(item)),
    };
    let mut found: Vec<Difference> = links.all(programs).filter_map(compare).collect();
    if found.last().is_some_and(|last| last.kind == ChangeKind::Removed) {
        let places = places_of_removed(programs, links, &motions);
        found.sort_by_cached_key(|Difference { item, .. }| {
            (item.new.or_else(|| places.get(&item.old?).copied()), item.new.is_some())
        });
    }
    found
}

/// The items whose own entries changed.
pub fn edited(differences: &[Difference]) -> FxHashSet<Match> {
    differences.iter().filter(|found| !found.is_consequence).map(|found| found.item).collect()
}

/// A quick answer for nearly all items. Where it is false, `compare` may still find no difference.
fn is_untouched(Pair { old, new }: Pair<&Analysis>, ids: Pair<ItemId>) -> bool {
    let (former, item) = (&old.program[ids.old], &new.program[ids.new]);
    former.name == item.name
        && former.clauses.target.is_empty()
        && item.clauses.target.is_empty()
        && old.slots(ids.old) == new.slots(ids.new)
        && definition(old, ids.old) == definition(new, ids.new)
}

fn compare(
    sides: Pair<&Analysis>,
    links: &Counterparts,
    ids: Pair<ItemId>,
    motion: Motion,
) -> Option<Difference> {
    let items = sides.zip(ids).map(|(side, id)| &side.program[id]);
    let slots = sides.zip(ids).map(|(side, id)| [side.program.layout[id], side.plan.layout[id]]);
    let differ_in = |figure: fn(Slot) -> Option<u32>| slots.map(|slots| slots.map(figure)).differs();
    let has_other_count = differ_in(|slot| Some(slot.occurs));
    let has_other_base = has_other_base(sides, links, ids);
    let kind = if items.old.name != items.new.name {
        ChangeKind::Renamed
    } else if has_other_count || differ_in(|slot| slot.size) {
        ChangeKind::Resized
    } else if has_other_base || sides.zip(ids).map(|(side, id)| definition(side, id)).differs() {
        ChangeKind::Retyped
    } else if motion != Motion::Stayed || slots.differs() {
        ChangeKind::Shifted
    } else {
        return None;
    };
    let follows = match kind {
        ChangeKind::Resized => !items.old.is_elementary() && items.new.is_group && !has_other_count,
        kind => kind == ChangeKind::Shifted,
    };
    let is_consequence = follows && motion == Motion::Stayed && !has_other_base;
    Some(Difference { item: ids.map(Some), kind, is_consequence, motion, has_other_base })
}

/// A base that is only renamed is the same base.
fn has_other_base(sides: Pair<&Analysis>, links: &Counterparts, ids: Pair<ItemId>) -> bool {
    let bases = sides.zip(ids).map(|(side, id)| side.program[id].redefines()).both();
    if bases.is_some_and(|bases| links.now(bases.old) == Some(bases.new)) {
        return false;
    }
    sides.zip(ids).map(|(side, id)| base_name(&side.program, id)).differs()
}

/// All that makes an entry what it is, apart from its name, place and size.
fn definition(analysis: &Analysis, id: ItemId) -> impl PartialEq {
    let (program, item) = (&analysis.program, &analysis.program[id]);
    let usages = [item.usage, analysis.plan[id].storage.usage];
    let sign = item.picture.filter(|picture| picture.is_signed).map(|_| item.sign);
    let ccsids = usages.map(|usage| analysis.input.hosts.ccsid(program, id, usage));
    (item.picture.map(|picture| picture.identity), (!item.is_group).then_some(usages), sign, ccsids)
}
