//! Links the items of two versions of a program, surest evidence first: the same name in the same group,
//! the same name or the same fields elsewhere in the record, and last the same place.

mod by_content;
mod by_name;
mod by_place;

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use super::counterparts::{Counterparts, is_record, visible};
use super::pair::Pair;
use crate::cobol::{ItemId, Program};
use crate::convert::Analysis;

pub fn link_all(sides: Pair<&Analysis>) -> Counterparts {
    let programs = sides.map(|side| &side.program);
    let mut matcher = Matcher { sides, programs, links: Counterparts::none(programs) };
    matcher.link_members_by_name(None);
    matcher.link_groups_by_content(Level::Records);
    matcher.link_namesakes(Level::Groups);
    matcher.link_groups_by_content(Level::Groups);
    matcher.link_namesakes(Level::Members);
    matcher.link_by_place(None);
    matcher.links
}

struct Matcher<'a> {
    sides: Pair<&'a Analysis>,
    programs: Pair<&'a Program>,
    links: Counterparts,
}

#[derive(Clone, Copy, PartialEq)]
enum Level {
    Records,
    /// Within records.
    Groups,
    /// Those groups, and fields.
    Members,
}

impl Level {
    fn holds(self, program: &Program, id: ItemId) -> bool {
        match self {
            Level::Records => is_record(program, id),
            Level::Groups => !is_record(program, id) && program[id].is_group,
            Level::Members => !is_record(program, id),
        }
    }
}

/// An item without a counterpart so far.
#[derive(Clone, Copy)]
struct Stray {
    id: ItemId,
    /// Where to look for one: its record, as the new side knows that, or else outside all records.
    record: Option<ItemId>,
}

impl Matcher<'_> {
    /// Links two items, and then those within them that have the same names.
    fn link(&mut self, ids: Pair<ItemId>) {
        self.links.link(ids);
        if self.have_same_entries(ids) {
            let inner = (ids.old + 1..self.programs.old[ids.old].end()).zip(ids.new + 1..);
            for (old, new) in inner {
                if !self.programs.old[old].is_gap() && self.are_free(Pair { old, new }) {
                    self.links.link(Pair { old, new });
                }
            }
        } else {
            self.link_members_by_name(Some(ids));
        }
    }

    fn have_same_entries(&self, ids: Pair<ItemId>) -> bool {
        let Pair { old, new } =
            self.programs.zip(ids).map(|(program, id)| &program.items[id + 1..program[id].end()]);
        old.len() == new.len()
            && old
                .iter()
                .zip(new)
                .all(|(old, new)| (old.name, old.level, old.picture) == (new.name, new.level, new.picture))
    }

    fn are_free(&self, ids: Pair<ItemId>) -> bool {
        self.links.now(ids.old).is_none() && self.links.old(ids.new).is_none()
    }

    /// The items of a record that comes or goes are not among them.
    fn strays(&self, level: Level) -> Pair<Vec<Stray>> {
        let (links, Pair { old, new }) = (&self.links, self.programs);
        Pair {
            old: strays_of(old, level, |id| links.now(id)),
            new: strays_of(new, level, |id| links.old(id).map(|_| id)),
        }
    }
}

/// `linked` gives the new side's id of an item that has a counterpart.
fn strays_of(program: &Program, level: Level, linked: impl Fn(ItemId) -> Option<ItemId>) -> Vec<Stray> {
    let mut strays = Vec::new();
    for id in visible(program).filter(|&id| linked(id).is_none() && level.holds(program, id)) {
        match program.lineage(id).skip(1).find(|&outer| is_record(program, outer)) {
            Some(record) if linked(record).is_none() => {}
            record => strays.push(Stray { id, record: record.and_then(&linked) }),
        }
    }
    strays
}

fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

/// The VALUE clause, in any letter case and with either kind of quote.
fn value(program: &Program, id: ItemId) -> u64 {
    let tokens = program[id].clauses.value;
    if tokens.is_empty() {
        return 0;
    }
    let text = program.code.spell(tokens);
    hash(text.to_ascii_uppercase().replace('"', "'"))
}
