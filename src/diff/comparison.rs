//! Gathers the changes of many programs. What they share, such as a copybook, is kept once.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::Hasher;
use std::sync::{Arc, Mutex};

use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::changes::{Change, Fate, RecordChanges};
use super::counterparts::{Counterparts, Match};
use super::differences::Difference;
use super::pair::Pair;
use super::reading::Reading;
use crate::cobol::{ItemId, Program};
use crate::convert::Analysis;

/// What the change does to a file.
#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    Unchanged,
    Edited,
    AddedOrDeleted,
}

/// Takes programs from any thread in any order. A shared change is shown as its first reader in path order
/// sees it, so the result does not depend on that order.
pub struct Comparison<'a> {
    status: &'a (dyn Fn(&str) -> Status + Sync),
    /// The new path of each renamed file, by its old one.
    renames: FxHashMap<&'a str, &'a str>,
    wants_maps: bool,
    collected: Mutex<Collected>,
}

#[derive(Default)]
struct Collected {
    /// Still without their changes.
    records: Vec<RecordChanges>,
    /// By what makes a change the same in every program.
    changes: FxHashMap<u64, Placed>,
    /// By a digest of all the changes of one record. A copybook can have a thousand changes and as many includers.
    audiences: FxHashMap<u64, Audience>,
    /// The files that come or go, by path.
    whole_files: BTreeMap<String, RecordChanges>,
}

struct Placed {
    record: usize,
    position: usize,
    change: Change,
    audiences: Vec<u64>,
}

/// Those that see just the same changes in a record.
struct Audience {
    first_reader: Arc<str>,
    programs: Vec<Arc<str>>,
}

struct Sighting<'a> {
    difference: &'a Difference,
    /// The file whose edit causes it.
    cause: &'a str,
    identity: u64,
}

impl<'a> Comparison<'a> {
    pub fn new(status: &'a (dyn Fn(&str) -> Status + Sync), wants_maps: bool) -> Comparison<'a> {
        Comparison { status, renames: FxHashMap::default(), wants_maps, collected: Mutex::default() }
    }

    /// Takes the old and new path of each renamed file, whose changes are all listed under the new one.
    pub fn following(self, renames: impl Iterator<Item = Pair<&'a str>>) -> Comparison<'a> {
        Comparison { renames: renames.map(|path| (path.old, path.new)).collect(), ..self }
    }

    fn path_of<'p>(&'p self, program: &'p Program, part: u16) -> &'p str {
        let path = &*program.code.file(part).path;
        self.renames.get(path).copied().unwrap_or(path)
    }

    /// Returns how it paired the items, if there are two sides.
    pub fn add(&self, old: Option<&Analysis>, new: Option<&Analysis>) -> Option<Counterparts> {
        let reading = Reading::of(Pair { old, new })?;
        for (side, fate) in [(old, Fate::Deleted), (new, Fate::New)] {
            side.inspect(|side| self.note_whole_files(&side.program, fate));
        }
        let record_of = |found: &Difference| reading.links.record(reading.programs, found.item);
        for differences in reading.differences.chunk_by(|left, right| record_of(left) == record_of(right)) {
            self.collect(&reading, record_of(&differences[0]), differences);
        }
        old.and(new).map(|_| reading.links)
    }

    fn note_whole_files(&self, program: &Program, fate: Fate) {
        let files = program.code.parts.iter().map(|part| &part.file);
        for file in files.filter(|file| (self.status)(&file.path) == Status::AddedOrDeleted) {
            let is_in_copybook = file.path != program.root().path || !file.is_program();
            let whole = RecordChanges {
                file: file.path.to_string(),
                is_in_copybook,
                fate: Some(fate),
                ..Default::default()
            };
            self.lock().whole_files.insert(file.path.to_string(), whole);
        }
    }

    fn lock(&self) -> std::sync::MutexGuard<'_, Collected> {
        self.collected.lock().expect("collecting does not panic")
    }

    /// The differences of one record. A consequence is put down to the file of the change before it.
    fn sightings<'p>(&'p self, reading: &Reading<'p>, differences: &'p [Difference]) -> Vec<Sighting<'p>> {
        let mut own_causes: Vec<(&Difference, Option<&str>)> = Vec::new();
        for difference in differences {
            let (program, id) = reading.latest(difference.item);
            let is_copied = difference.item.both().is_none() && self.is_only_copied(reading, program, id);
            if difference.is_consequence {
                own_causes.push((difference, None));
            } else if !(is_copied && reading.has_side.differs() && program[id].parent().is_some()) {
                own_causes.push((difference, self.changed_file(program, id, usize::from(is_copied))));
            }
        }
        let first = own_causes.iter().find_map(|(_, cause)| *cause);
        let mut cause = first.unwrap_or_else(|| self.any_changed_file(reading, differences[0].item));
        let sighting = |(difference, own_cause): (&'p Difference, Option<&'p str>)| {
            cause = own_cause.unwrap_or(cause);
            Sighting { difference, cause, identity: reading.identity(difference, cause) }
        };
        own_causes.into_iter().map(sighting).collect()
    }

    /// A program that starts or stops copying a member does not change that member.
    fn is_only_copied(&self, reading: &Reading, program: &Program, id: ItemId) -> bool {
        let path = self.path_of(program, program.part(id));
        let has_it =
            |side: &Program| (0..side.code.parts.len()).any(|part| self.path_of(side, part as u16) == path);
        let is_in_both =
            !reading.has_side.differs() && has_it(reading.programs.old) && has_it(reading.programs.new);
        program.part(id) != 0 && !is_in_both && (self.status)(path) != Status::AddedOrDeleted
    }

    /// The first changed file among the item's own and those that copy it, leaving out the first `skipped`.
    fn changed_file<'p>(&'p self, program: &'p Program, id: ItemId, skipped: usize) -> Option<&'p str> {
        let includers = program.code.copy_chain(program.part(id)).map(|copy| copy.part);
        let parts = std::iter::once(program.part(id)).chain(includers).skip(skipped);
        parts.map(|part| self.path_of(program, part)).find(|path| (self.status)(path) != Status::Unchanged)
    }

    /// For a record in which no entry was edited.
    fn any_changed_file<'p>(&'p self, reading: &Reading<'p>, item: Match) -> &'p str {
        let (program, id) = reading.latest(item);
        let record = program.lineage(id).last().unwrap_or(id);
        let changed = (record..program[record].end()).rev().find_map(|id| self.changed_file(program, id, 0));
        changed.unwrap_or(reading.path())
    }

    fn collect(&self, reading: &Reading, record: Match, differences: &[Difference]) {
        let sightings = self.sightings(reading, differences);
        let mut digest = FxHasher::default();
        sightings.iter().for_each(|sighting| digest.write_u64(sighting.identity));
        let (digest, reader) = (digest.finish(), reading.programs.new.root());
        let Collected { records, changes, audiences, .. } = &mut *self.lock();
        let is_new = !audiences.contains_key(&digest);
        let audience = audiences
            .entry(digest)
            .or_insert_with(|| Audience { first_reader: reader.path.clone(), programs: Vec::new() });
        audience.programs.extend((reading.has_side.new && reader.is_program()).then(|| reader.path.clone()));
        if !is_new && audience.first_reader <= reader.path {
            return;
        }
        audience.first_reader.clone_from(&reader.path);
        let first_own = records.len();
        for (position, sighting) in sightings.iter().enumerate() {
            let (cause, mut audiences) = (sighting.cause, Vec::from_iter(is_new.then_some(digest)));
            if let Some(known) = changes.get_mut(&sighting.identity) {
                if *records[known.record].reader <= *reader.path {
                    known.audiences.append(&mut audiences);
                    continue;
                }
                audiences.append(&mut known.audiences);
            }
            let index =
                (first_own..records.len()).find(|&index| records[index].file == cause).unwrap_or_else(|| {
                    records.push(self.heading(reading, record, differences, cause));
                    records.len() - 1
                });
            let change = reading.describe(sighting.difference);
            changes.insert(sighting.identity, Placed { record: index, position, change, audiences });
        }
        if let Some(first) = records.get_mut(first_own) {
            first.slack = reading.growth().slack(record);
        }
    }

    fn heading(
        &self,
        reading: &Reading,
        record: Match,
        differences: &[Difference],
        file: &str,
    ) -> RecordChanges {
        let is_program = |side: &Program| side.root().is_program() && self.path_of(side, 0) == file;
        let name = |(program, id): (&Program, ItemId)| program.name(id);
        RecordChanges {
            file: file.into(),
            is_in_copybook: !is_program(reading.programs.old) && !is_program(reading.programs.new),
            record: if record == Match::default() { String::new() } else { name(reading.latest(record)) },
            reader: reading.path().into(),
            map: self.wants_maps.then(|| reading.byte_map(record, differences)),
            ..RecordChanges::default()
        }
    }

    /// By file, and within one in the order of its readers.
    pub fn finish(self) -> Vec<RecordChanges> {
        let Collected { mut records, changes, audiences, mut whole_files } =
            self.collected.into_inner().expect("collecting does not panic");
        let mut changes: Vec<Placed> = changes.into_values().collect();
        changes.sort_by_key(|placed| (placed.record, placed.position));
        let mut programs: FxHashMap<Vec<u64>, Arc<[Arc<str>]>> = FxHashMap::default();
        let members = |digests: &Vec<u64>| {
            let all: BTreeSet<&Arc<str>> =
                digests.iter().flat_map(|digest| &audiences[digest].programs).collect();
            all.into_iter().cloned().collect()
        };
        for placed in changes {
            let programs = programs.entry(placed.audiences).or_insert_with_key(members).clone();
            records[placed.record].changes.push(Change { programs, ..placed.change });
        }
        records.retain(|record| !record.changes.is_empty());
        for record in &mut records {
            record.fate = whole_files.get(&record.file).and_then(|whole| whole.fate);
        }
        let with_changes: FxHashSet<&String> = records.iter().map(|record| &record.file).collect();
        whole_files.retain(|path, _| !with_changes.contains(path));
        records.extend(whole_files.into_values());
        records.sort_by(|left, right| (&left.file, &left.reader).cmp(&(&right.file, &right.reader)));
        records
    }
}
