//! The changed fields of each record, with what programs share shown once.

use std::collections::hash_map::Entry;
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::align::{Match, definition, is_same_record, match_items, match_records};
use super::field::Field;
use crate::cobol::ItemId;
use crate::convert::{Analysis, Target};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ChangeKind {
    Added,
    Removed,
    Resized,
    Retyped,
    Renamed,
    Shifted,
}

impl ChangeKind {
    pub fn word(self) -> &'static str {
        ["added", "removed", "resized", "retyped", "renamed", "shifted"][self as usize]
    }
}

#[derive(Debug)]
pub struct Change {
    pub kind: ChangeKind,
    pub target: Target,
    pub old: Option<Field>,
    pub new: Option<Field>,
    pub programs: Vec<String>,
    /// Equal for the same change seen from another program.
    identity: u64,
}

impl Change {
    /// The field as it is now, or as it was if it is gone.
    pub fn field(&self) -> &Field {
        self.new.as_ref().or(self.old.as_ref()).expect("a change has a side")
    }

    /// It only follows from another change.
    pub fn is_consequence(&self) -> bool {
        self.kind == ChangeKind::Shifted
            || (self.kind == ChangeKind::Resized && self.field().is_group && !self.has_new_count())
    }

    fn has_new_count(&self) -> bool {
        self.old.as_ref().map(|old| old.source.occurs) != self.new.as_ref().map(|new| new.source.occurs)
    }
}

/// All fields of a record, before and after the change.
#[derive(Debug, Default)]
pub struct ByteMap {
    pub old: Vec<Field>,
    pub new: Vec<Field>,
}

#[derive(Debug)]
pub struct RecordChanges {
    /// The file whose edit is the cause.
    pub file: String,
    pub is_in_copybook: bool,
    /// Empty for the outermost fields of a copybook that is read alone.
    pub record: String,
    /// The program or lone copybook in which it was seen.
    pub reader: String,
    pub changes: Vec<Change>,
    pub map: Option<ByteMap>,
}

impl RecordChanges {
    /// The programs that any of the changes reaches.
    pub fn programs(&self) -> Vec<&str> {
        let mut programs: Vec<&str> =
            self.changes.iter().flat_map(|change| &change.programs).map(String::as_str).collect();
        programs.sort_unstable();
        programs.dedup();
        programs
    }
}

/// One program before and after the change. A side is missing if the program was added or deleted.
pub struct Comparison<'a> {
    pub old: Option<&'a Analysis>,
    pub new: Option<&'a Analysis>,
    pub is_changed: &'a dyn Fn(&str) -> bool,
    pub wants_maps: bool,
}

impl Comparison<'_> {
    pub fn records(&self) -> Vec<RecordChanges> {
        let Some(either) = self.new.or(self.old) else { return Vec::new() };
        let (old, new) = (self.old.unwrap_or(either), self.new.unwrap_or(either));
        let all = || either.program.records().filter(|&id| !either.program[id].is_gap());
        let mut records: Vec<Match> = match (self.old, self.new) {
            (Some(_), Some(_)) => match_records(old, new),
            (None, _) => all().map(|id| (None, Some(id))).collect(),
            (_, None) => all().map(|id| (Some(id), None)).collect(),
        };
        records.retain(|&(before, after)| {
            before.zip(after).is_none_or(|(before, after)| !is_same_record(old, before, new, after))
        });
        let mut found: Vec<RecordChanges> = Vec::new();
        for record in records.into_iter().flat_map(|record| self.compare_record(old, new, record)) {
            match found
                .last_mut()
                .filter(|last| last.record.is_empty() && record.record.is_empty() && last.file == record.file)
            {
                Some(last) => last.changes.extend(record.changes),
                None => found.push(record),
            }
        }
        found
    }

    /// The changes of one record, split by the file that causes them.
    fn compare_record(&self, old: &Analysis, new: &Analysis, record: Match) -> Vec<RecordChanges> {
        let latest = |(before, after): Match| {
            after.map(|id| (new, id)).or(before.map(|id| (old, id))).expect("a match has a side")
        };
        let (holder, root) = latest(record);
        let is_whole = self.old.is_none() || self.new.is_none();
        let mut changes: Vec<(Option<&str>, Change)> = Vec::new();
        for found in match_items(old, record.0, new, record.1) {
            let (analysis, id) = latest(found);
            let program = &analysis.program;
            let path = |part: u16| program.code.file(part).path.as_str();
            let includers = program.code.copy_chain(program.part(id)).map(|copy| copy.part);
            // A program that comes or goes as a whole does not change the copybooks in it.
            if is_whole && found != record && !(self.is_changed)(path(program.part(id))) {
                continue;
            }
            if let Some(change) = change(old, new, found) {
                let cause = std::iter::once(program.part(id))
                    .chain(includers)
                    .map(path)
                    .find(|path| (self.is_changed)(path));
                changes.push((cause.filter(|_| !change.is_consequence()), change));
            }
        }
        let reader = &holder.program.root().path;
        let changed_part = || {
            (root..holder.program[root].end)
                .map(|id| holder.program.code.file(holder.program.part(id)).path.as_str())
                .rfind(|path| (self.is_changed)(path))
        };
        let mut cause = changes.iter().find_map(|(cause, _)| *cause).or_else(changed_part).unwrap_or(reader);
        let name = if matches!(holder.program[root].level, 1 | 77) {
            holder.program.name(root)
        } else {
            String::new()
        };
        let mut found: Vec<RecordChanges> = Vec::new();
        for (own_cause, change) in changes {
            cause = own_cause.unwrap_or(cause);
            let position = found.iter().position(|other| other.file == cause).unwrap_or_else(|| {
                found.push(RecordChanges {
                    file: cause.into(),
                    is_in_copybook: cause != reader || !holder.program.root().is_program(),
                    record: name.clone(),
                    reader: reader.clone(),
                    changes: Vec::new(),
                    map: self
                        .wants_maps
                        .then(|| ByteMap { old: fields(old, record.0), new: fields(new, record.1) }),
                });
                found.len() - 1
            });
            found[position].changes.push(change);
        }
        found
    }
}

/// A record's fields; for a copybook that starts below level 01, all of its fields.
fn fields(analysis: &Analysis, record: Option<ItemId>) -> Vec<Field> {
    match record {
        Some(record) if matches!(analysis.program[record].level, 1 | 77) => (record
            ..analysis.program[record].end)
            .filter(|&id| !analysis.program[id].is_gap())
            .map(|id| Field::of(analysis, id))
            .collect(),
        _ if analysis.program.items.first().is_some_and(|first| !matches!(first.level, 0 | 1 | 77)) => {
            Field::all(analysis)
        }
        _ => Vec::new(),
    }
}

fn change(old: &Analysis, new: &Analysis, (before, after): Match) -> Option<Change> {
    let kind = match (before, after) {
        (Some(before), Some(after)) => {
            let ((source, converted), (new_source, new_converted)) = (old.slots(before), new.slots(after));
            let extent = |slot: crate::cobol::Slot| (slot.size, slot.occurs);
            match () {
                () if old.program[before].name != new.program[after].name => ChangeKind::Renamed,
                () if (extent(source), extent(converted)) != (extent(new_source), extent(new_converted)) => {
                    ChangeKind::Resized
                }
                () if definition(old, before) != definition(new, after) => ChangeKind::Retyped,
                () if (source, converted) != (new_source, new_converted) => ChangeKind::Shifted,
                () => return None,
            }
        }
        (None, _) => ChangeKind::Added,
        (_, None) => ChangeKind::Removed,
    };
    let (analysis, id) = after.map(|id| (new, id)).or(before.map(|id| (old, id)))?;
    let (program, old, new) =
        (&analysis.program, before.map(|id| Field::of(old, id)), after.map(|id| Field::of(new, id)));
    // The `01 X.` before a COPY is the same record in every program that writes it.
    let wrapped = program.children(id).next().filter(|&first| program.part(first) != program.part(id));
    let place = program.entry_start(wrapped.unwrap_or(id));
    let sizes =
        [&old, &new].map(|side| side.as_ref().map(|field| (field.source.total(), field.converted.total())));
    let identity = FxBuildHasher.hash_one((
        &program.code.file(place.part).path,
        place.start,
        wrapped.map(|_| program[id].name),
        kind,
        sizes,
    ));
    let programs = program.root().is_program().then(|| program.root().path.clone()).into_iter().collect();
    Some(Change { kind, target: analysis.plan.target, old, new, programs, identity })
}

/// The changes of many programs.
#[derive(Debug, Default)]
pub struct Changes {
    pub records: Vec<RecordChanges>,
    /// The record and position of each change.
    seen: FxHashMap<u64, (usize, usize)>,
}

impl Changes {
    /// Programs come in path order, so a copybook's change is shown as its first includer sees it.
    pub fn add(&mut self, mut record: RecordChanges) {
        let position = self.records.len();
        let changes = std::mem::take(&mut record.changes);
        self.records.push(record);
        for change in changes {
            match self.seen.entry(change.identity) {
                Entry::Occupied(first) => {
                    let programs = &mut self.records[first.get().0].changes[first.get().1].programs;
                    if programs.last() != change.programs.last() {
                        programs.extend(change.programs);
                    }
                }
                Entry::Vacant(slot) => {
                    slot.insert((position, self.records[position].changes.len()));
                    self.records[position].changes.push(change);
                }
            }
        }
        self.records.pop_if(|record| record.changes.is_empty());
    }

    /// By file, and within one in the order found.
    pub fn into_records(mut self) -> Vec<RecordChanges> {
        self.records.sort_by(|left, right| left.file.cmp(&right.file));
        self.records
    }
}
