//! Fillers and renamed items, which only their place among the others identifies.

use gix_diff::blob::{Algorithm, Diff, InternedInput};

use super::{Matcher, hash, value};
use crate::cobol::{ItemId, Program};
use crate::convert::Analysis;
use crate::diff::counterparts::members;
use crate::diff::pair::Pair;

/// How far a changed item is looked for among its neighbours.
const REACH: usize = 200;

type Test<'a> = fn(&Matcher<'a>, Pair<ItemId>) -> bool;

/// What lines an item up with one of the other side.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
enum Key {
    Linked(ItemId),
    Filler(u64),
    #[default]
    Removed,
    Added,
}

impl<'a> Matcher<'a> {
    /// Without `parents`, the outermost items. Goes on into each group that both sides have.
    pub(super) fn link_by_place(&mut self, parents: Option<Pair<ItemId>>) {
        let inside = |program: &Program, parent: Option<ItemId>| {
            parent.map_or(0..program.items.len(), |id| id + 1..program[id].end())
        };
        let (Pair { old, new }, links) = (self.programs, &self.links);
        let (before, after) = (parents.map(|ids| ids.old), parents.map(|ids| ids.new));
        if inside(old, before).all(|id| links.now(id).is_some() || old[id].is_gap())
            || inside(new, after).all(|id| links.old(id).is_some() || new[id].is_gap())
        {
            return;
        }
        let rows = Pair {
            old: row(old, before, &|id| links.now(id).is_some()),
            new: row(new, after, &|id| links.old(id).is_some()),
        };
        self.align(&rows);
        for &new in &rows.new {
            if let Some(old) = self.links.old(new) {
                self.link_by_place(Some(Pair { old, new }));
            }
        }
    }

    fn align(&mut self, rows: &Pair<Vec<ItemId>>) {
        let (sides, links) = (self.sides, &self.links);
        let mut input = InternedInput::default();
        input.update_before(rows.old.iter().map(|&id| match links.now(id) {
            Some(new) => Key::Linked(new),
            None => filler_key(sides.old, id).unwrap_or(Key::Removed),
        }));
        input.update_after(rows.new.iter().map(|&id| match links.old(id) {
            Some(_) => Key::Linked(id),
            None => filler_key(sides.new, id).unwrap_or(Key::Added),
        }));
        let mut diff = Diff::compute(Algorithm::Myers, &input);
        diff.postprocess_no_heuristic(&input);

        let kept_old = (0..).zip(&rows.old).filter(|(index, _)| !diff.is_removed(*index));
        let kept_new = (0..).zip(&rows.new).filter(|(index, _)| !diff.is_added(*index));
        for ((_, &old), (_, &new)) in kept_old.zip(kept_new) {
            if self.are_free(Pair { old, new }) {
                self.link(Pair { old, new });
            }
        }
        let tests: [Test<'a>; 4] =
            [Self::describe_the_same, Self::are_alike_twins, Self::is_clear_rename, Self::are_twins];
        for hunk in diff.hunks() {
            let removed = rows.old[hunk.before.start as usize..hunk.before.end as usize].iter().copied();
            let added = rows.new[hunk.after.start as usize..hunk.after.end as usize].iter().copied();
            let old: Vec<ItemId> = removed.filter(|&id| self.links.now(id).is_none()).collect();
            let new: Vec<ItemId> = added.filter(|&id| self.links.old(id).is_none()).collect();
            self.link_in_order(&old, &new, &tests);
        }
    }

    /// Links what passes the first test without crossing, and gives what lies between to the weaker tests.
    fn link_in_order(&mut self, mut old: &[ItemId], mut new: &[ItemId], tests: &[Test<'a>]) {
        let Some((test, weaker)) = tests.split_first() else { return self.link_replacements(old, new) };
        let mut next = 0;
        while next < old.len() {
            let fits = |&candidate: &ItemId| {
                let ids = Pair { old: old[next], new: candidate };
                self.are_free(ids) && test(self, ids)
            };
            let Some(found) = new.iter().take(REACH).position(fits) else {
                next += 1;
                continue;
            };
            self.link_in_order(&old[..next], &new[..found], weaker);
            self.link(Pair { old: old[next], new: new[found] });
            (old, new, next) = (&old[next + 1..], &new[found + 1..], 0);
        }
        self.link_in_order(old, new, weaker);
    }

    /// An entry in the very place of another is that one under a new name, if no other could as well be.
    fn link_replacements(&mut self, old: &[ItemId], new: &[ItemId]) {
        for (&before, &after) in old.iter().zip(new) {
            let ids = Pair { old: before, new: after };
            if !self.are_free(ids) {
                continue;
            }
            let has_rival = || {
                let rivals = old.iter().take(REACH).map(|&old| Pair { old, new: after });
                let mut rivals = rivals.chain(new.iter().take(REACH).map(|&new| Pair { old: before, new }));
                rivals.any(|rival| rival != ids && self.are_free(rival) && self.have_same_shape(rival))
            };
            let is_same = self.have_same_shape(ids) && (old.len() == new.len() || !has_rival());
            let is_resized = self.have_akin_names(ids) && self.have_same_class(ids);
            if !self.may_be_renamed(ids) || !(is_same || is_resized) {
                return;
            }
            self.link(ids);
        }
    }

    fn describe_the_same(&self, ids: Pair<ItemId>) -> bool {
        let described = |(side, id): (&Analysis, ItemId)| side.input.buffers.described_by(&side.program, id);
        let fields = || self.sides.zip(ids).map(described).both();
        self.are_twins(ids) && fields().is_some_and(|fields| self.links.now(fields.old) == Some(fields.new))
    }

    fn are_alike_twins(&self, ids: Pair<ItemId>) -> bool {
        self.are_twins(ids) && !self.programs.zip(ids).map(|(program, id)| shape(program, id)).differs()
    }

    /// Two fillers, or two items whose name recurs, and not within two groups that have nothing in common.
    fn are_twins(&self, ids: Pair<ItemId>) -> bool {
        let Pair { old, new } = self.programs.zip(ids).map(|(program, id)| &program[id]);
        let has_kept_group = old.parent().is_none_or(|parent| self.links.now(parent).is_some())
            || new.parent().is_none_or(|parent| self.links.old(parent).is_some());
        let has_same_role =
            (old.is_group, old.redefines().is_some()) == (new.is_group, new.redefines().is_some());
        old.name == new.name && has_same_role && has_kept_group
    }

    fn is_clear_rename(&self, ids: Pair<ItemId>) -> bool {
        self.may_be_renamed(ids) && self.have_same_shape(ids) && self.have_akin_names(ids)
    }

    /// Both have a name, and stand in the same group. A field that takes a filler's place is new.
    fn may_be_renamed(&self, ids: Pair<ItemId>) -> bool {
        let Pair { old, new } = self.programs.zip(ids).map(|(program, id)| &program[id]);
        let has_same_group = match old.parent() {
            Some(parent) => new.parent().is_some() && self.links.now(parent) == new.parent(),
            None => new.parent().is_none(),
        };
        !old.is_filler() && !new.is_filler() && has_same_group
    }

    /// Entry for entry. Within groups the names must end alike too, as they do where a prefix changes.
    fn have_same_shape(&self, ids: Pair<ItemId>) -> bool {
        let lengths = self.programs.zip(ids).map(|(program, id)| program[id].end() - id);
        let entries = || (0..lengths.old).map(|step| self.programs.zip(ids.map(|id| id + step)));
        let entry = |(program, id): (&Program, ItemId)| (shape(program, id), value(program, id));
        let last_word = |(program, id): (&Program, ItemId)| words(program, id).pop();
        !lengths.differs()
            && entries().all(|items| !items.map(entry).differs())
            && entries().skip(1).all(|items| !items.map(last_word).differs())
    }

    fn have_same_class(&self, ids: Pair<ItemId>) -> bool {
        let classes = self.programs.zip(ids).map(|(program, id)| program[id].category());
        classes.old.is_some() && !classes.differs()
    }

    /// One name has all the words of the other, as SHED and SHED-ID do.
    fn have_akin_names(&self, ids: Pair<ItemId>) -> bool {
        let Pair { old, new } = self.programs.zip(ids).map(|(program, id)| words(program, id));
        old.iter().all(|word| new.contains(word)) || new.iter().all(|word| old.contains(word))
    }
}

/// The members of `parent`. A group that comes or goes around items that stay is followed by its own members.
fn row(program: &Program, parent: Option<ItemId>, is_linked: &dyn Fn(ItemId) -> bool) -> Vec<ItemId> {
    let mut items = Vec::new();
    for id in members(program, parent) {
        items.push(id);
        if !is_linked(id) && (id..program[id].end()).any(is_linked) {
            items.extend(row(program, Some(id), is_linked));
        }
    }
    items
}

fn filler_key(analysis: &Analysis, id: ItemId) -> Option<Key> {
    let program = &analysis.program;
    if !program[id].is_filler() {
        return None;
    }
    Some(Key::Filler(match analysis.input.buffers.described_by(program, id) {
        Some(field) => hash(program[field].name),
        None => hash((shape(program, id), value(program, id))),
    }))
}

fn shape(program: &Program, id: ItemId) -> u64 {
    let (item, slot) = (&program[id], program.layout[id]);
    hash((
        item.is_group,
        item.has_storage(),
        item.redefines().is_some(),
        item.picture,
        slot.size,
        slot.occurs,
    ))
}

fn words(program: &Program, id: ItemId) -> Vec<String> {
    program.name(id).split(['-', '_']).map(String::from).collect()
}
