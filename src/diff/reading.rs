//! One program on both sides of a change, and its differences put into words.

use std::cell::OnceCell;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::changes::{ByteMap, Change, Enclosure, MappedField, Motion};
use super::counterparts::{Counterparts, Match, is_record, latest, visible};
use super::differences::{Difference, differences, edited};
use super::field::{Field, base_name};
use super::growth::Growth;
use super::pair::Pair;
use crate::cobol::{ItemId, Program};
use crate::convert::Analysis;

/// If the program was added or deleted, the side that it has stands for both.
pub struct Reading<'a> {
    sides: Pair<&'a Analysis>,
    pub programs: Pair<&'a Program>,
    pub has_side: Pair<bool>,
    pub links: Counterparts,
    pub differences: Vec<Difference>,
    growth: OnceCell<Growth>,
}

impl<'a> Reading<'a> {
    pub fn of(given: Pair<Option<&'a Analysis>>) -> Option<Reading<'a>> {
        let either = given.new.or(given.old)?;
        let sides = given.map(|side| side.unwrap_or(either));
        let programs = sides.map(|side| &side.program);
        let has_side = given.map(|side| side.is_some());
        let (links, differences) = if has_side.differs() {
            let whole = |id| Difference::whole(given.map(|side| side.map(|_| id)));
            (Counterparts::none(programs), visible(&either.program).map(whole).collect())
        } else {
            let links = Counterparts::between(sides.old, sides.new);
            let differences = differences(sides, &links);
            (links, differences)
        };
        Some(Reading { sides, programs, has_side, links, differences, growth: OnceCell::new() })
    }

    /// The program, or the copybook that is read alone.
    pub fn path(&self) -> &'a str {
        &self.programs.new.root().path
    }

    pub fn latest(&self, item: Match) -> (&'a Program, ItemId) {
        latest(self.programs, item)
    }

    /// Worked out only for a program that is the first to show some change.
    pub fn growth(&self) -> &Growth {
        self.growth.get_or_init(|| Growth::of(self.sides, &self.links, &edited(&self.differences)))
    }

    /// The same for a copybook's change in every program that includes it. `cause` is the edited file.
    pub fn identity(&self, difference: &Difference, cause: &str) -> u64 {
        let (program, id) = self.latest(difference.item);
        // The `01 X.` before a COPY is the same record in every program that writes it.
        let wrapped = program.children(id).next().filter(|&first| program.part(first) != program.part(id));
        let place = program.entry_start(wrapped.unwrap_or(id));
        let totals = self
            .sides
            .zip(difference.item)
            .map(|(side, id)| id.map(|id| [side.program.layout[id].total(), side.plan.layout[id].total()]));
        let name = wrapped.map(|_| program[id].name);
        let path = &program.code.file(place.part).path;
        FxBuildHasher.hash_one((
            cause,
            path,
            place.start,
            name,
            difference.kind,
            difference.is_consequence,
            totals,
        ))
    }

    pub fn describe(&self, difference: &Difference) -> Change {
        let Difference { item, kind, is_consequence, motion, has_other_base } = *difference;
        let Pair { old, new } = self.sides.zip(item).map(|(side, id)| id.map(|id| Field::of(side, id)));
        Change {
            id: item,
            within: self.enclosures(item),
            kind,
            target: self.sides.new.plan.target,
            is_consequence,
            motion,
            has_other_base,
            is_wrapper: self.links.is_wrapper(self.programs, item),
            growth: self.growth().share(item),
            total_growth: self.growth().total(item),
            old,
            new,
            programs: Default::default(),
        }
    }

    fn enclosures(&self, item: Match) -> Vec<Enclosure> {
        let parent = |inner: &Match| self.links.parent(self.programs, *inner);
        let enclosure = |group: Match| {
            let (program, id) = self.latest(group);
            Enclosure {
                id: group,
                name: program.name(id),
                is_record: is_record(program, id),
                redefines: base_name(program, id),
                occurs: program[id].occurs.map(|occurs| occurs.count),
            }
        };
        let mut groups: Vec<Enclosure> =
            std::iter::successors(parent(&item), parent).map(enclosure).collect();
        groups.reverse();
        groups
    }

    /// `differences` are those within `record`.
    pub fn byte_map(&self, record: Match, differences: &[Difference]) -> ByteMap {
        let found: FxHashMap<Match, &Difference> =
            differences.iter().map(|found| (found.item, found)).collect();
        let side = |analysis: &Analysis, root: Option<ItemId>, item: &dyn Fn(ItemId) -> Match| {
            let program = &analysis.program;
            let ids = match root {
                Some(root) => root..program[root].end(),
                None if record != Match::default() => 0..0,
                None => {
                    0..program.records().find(|&id| is_record(program, id)).unwrap_or(program.items.len())
                }
            };
            let mapped = |id| {
                let difference = found.get(&item(id));
                MappedField {
                    field: Field::of(analysis, id),
                    change: difference.map(|found| found.kind),
                    is_moved: difference.is_some_and(|found| found.motion != Motion::Stayed),
                }
            };
            ids.filter(|&id| !program[id].is_gap()).map(mapped).collect()
        };
        let fields = Pair {
            old: side(self.sides.old, record.old, &|id| self.links.of_old(id)),
            new: side(self.sides.new, record.new, &|id| self.links.of_new(id)),
        };
        fields.zip(self.has_side).map(|(fields, has_side)| if has_side { fields } else { Vec::new() })
    }
}
