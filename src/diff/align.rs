//! Decides which item of the old program became which item of the new.

use std::cell::LazyCell;
use std::hash::{BuildHasher, Hash};

use gix_diff::blob::{Algorithm, Diff, InternedInput};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::cobol::{ItemId, Name};
use crate::convert::Analysis;

/// An item's old and new self; one is missing if it was added or removed.
pub type Match = (Option<ItemId>, Option<ItemId>);

/// How far a changed item is looked for among its neighbours.
const REACH: usize = 200;

fn hash(value: impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}

/// All that makes an entry what it is, apart from its name and place.
pub fn definition(analysis: &Analysis, id: ItemId) -> u64 {
    let (program, item) = (&analysis.program, &analysis.program[id]);
    let ccsid = |usage| analysis.input.hosts.ccsid(program, id, usage);
    let usage = analysis.plan[id].storage.usage;
    let sign = item.picture.filter(|picture| picture.is_signed).map(|_| item.sign);
    let picture = item.picture.map(|picture| picture.identity);
    hash((
        picture,
        item.is_group,
        (!item.is_group).then_some((item.usage, usage)),
        sign,
        ccsid(item.usage),
        ccsid(usage),
    ))
}

pub fn is_same_record(old: &Analysis, before: ItemId, new: &Analysis, after: ItemId) -> bool {
    let (before, after) = (before..old.program[before].end, after..new.program[after].end);
    before.len() == after.len()
        && before.zip(after).all(|(before, after)| {
            old.program[before].name == new.program[after].name
                && old.slots(before) == new.slots(after)
                && definition(old, before) == definition(new, after)
        })
}

/// Records go by name, wherever they moved; a new name in an old one's place, with the same fields, is a rename.
pub fn match_records(old: &Analysis, new: &Analysis) -> Vec<Match> {
    let records = |analysis: &Analysis| -> Vec<(ItemId, u64)> {
        let program = &analysis.program;
        program.records().filter(|&id| !program[id].is_gap()).map(|id| (id, key(analysis, id))).collect()
    };
    let contents = |analysis: &Analysis, id: ItemId| {
        let names: Vec<Name> =
            (id + 1..analysis.program[id].end).map(|inner| analysis.program[inner].name).collect();
        Some(hash((names, analysis.program.layout[id].size, definition(analysis, id))))
    };
    let mut matches = align(
        &records(old),
        &records(new),
        &[&|before, after| old.program[before].name == new.program[after].name],
    );
    reunite(&mut matches, old, new, moved_key);
    reunite(&mut matches, old, new, contents);
    matches
}

/// What finds a named item again elsewhere in its group.
fn moved_key(analysis: &Analysis, id: ItemId) -> Option<u64> {
    let program = &analysis.program;
    (!program[id].is_filler())
        .then(|| hash((program[id].name, program[id].parent.map(|parent| program[parent].name))))
}

/// Pairs each added item with a removed one that has the same key.
fn reunite(
    matches: &mut Vec<Match>,
    old: &Analysis,
    new: &Analysis,
    key: impl Fn(&Analysis, ItemId) -> Option<u64>,
) {
    let mut removed: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
    for (position, found) in matches.iter().enumerate().rev() {
        if let Some(key) = found.0.filter(|_| found.1.is_none()).and_then(|before| key(old, before)) {
            removed.entry(key).or_default().push(position);
        }
    }
    for position in 0..matches.len() {
        let (None, Some(after)) = matches[position] else { continue };
        if let Some(origin) = key(new, after).and_then(|key| removed.get_mut(&key)?.pop()) {
            matches[position].0 = matches[origin].0.take();
        }
    }
    matches.retain(|found| *found != (None, None));
}

/// The items within a pair of records.
pub fn match_items(
    old: &Analysis,
    before: Option<ItemId>,
    new: &Analysis,
    after: Option<ItemId>,
) -> Vec<Match> {
    let items = |analysis: &Analysis, record: Option<ItemId>| -> Vec<(ItemId, u64)> {
        let inner = record.map_or(0..0, |record| record + 1..analysis.program[record].end);
        inner.filter(|&id| !analysis.program[id].is_gap()).map(|id| (id, key(analysis, id))).collect()
    };
    let same_kind =
        |before: ItemId, after: ItemId| old.program[before].is_group == new.program[after].is_group;
    let same_name = |before: ItemId, after: ItemId| old.program[before].name == new.program[after].name;
    let same_shape = |before: ItemId, after: ItemId| {
        let (source, other) = (old.program.layout[before], new.program.layout[after]);
        let picture =
            |analysis: &Analysis, id: ItemId| analysis.program[id].picture.map(|picture| picture.identity);
        same_kind(before, after)
            && (source.size, source.occurs, picture(old, before))
                == (other.size, other.occurs, picture(new, after))
    };
    let same = |before, after| same_name(before, after) && same_shape(before, after);
    // A name that is still there, or was there already, has moved; it is no rename.
    let names = |analysis: &Analysis, record| {
        items(analysis, record)
            .into_iter()
            .filter_map(|(id, _)| moved_key(analysis, id))
            .collect::<FxHashSet<_>>()
    };
    let (old_names, new_names) = (LazyCell::new(|| names(old, before)), LazyCell::new(|| names(new, after)));
    let is_renamed = |before, after| {
        same_shape(before, after)
            && !moved_key(old, before).is_some_and(|key| new_names.contains(&key))
            && !moved_key(new, after).is_some_and(|key| old_names.contains(&key))
    };
    let mut matches = vec![(before, after)];
    matches.extend(align(&items(old, before), &items(new, after), &[&same, &same_name, &is_renamed]));
    reunite(&mut matches, old, new, moved_key);
    matches
}

/// A FILLER is known by the field that it describes, or else by its picture and VALUE.
fn key(analysis: &Analysis, id: ItemId) -> u64 {
    let program = &analysis.program;
    if !program[id].is_filler() {
        return program[id].name.0;
    }
    match analysis.input.buffers.described_by(program, id) {
        Some(field) => hash(program[field].name),
        None => hash((
            program[id].picture.map(|picture| picture.identity),
            program.code.spell(program[id].clauses.value),
        )),
    }
}

/// Aligns equal keys, then pairs what is left between them, in order, by each of `tests` in turn.
fn align(
    before: &[(ItemId, u64)],
    after: &[(ItemId, u64)],
    tests: &[&dyn Fn(ItemId, ItemId) -> bool],
) -> Vec<Match> {
    let mut input = InternedInput::default();
    input.update_before(before.iter().map(|item| item.1));
    input.update_after(after.iter().map(|item| item.1));
    let mut diff = Diff::compute(Algorithm::Myers, &input);
    diff.postprocess_no_heuristic(&input);
    let ids = |items: &[(ItemId, u64)]| items.iter().map(|item| item.0).collect::<Vec<_>>();
    let (before, after) = (ids(before), ids(after));
    let both = |before: &[ItemId], after: &[ItemId]| {
        before.iter().zip(after).map(|(&before, &after)| (Some(before), Some(after))).collect::<Vec<_>>()
    };
    let (mut matches, mut done) = (Vec::with_capacity(after.len()), (0, 0));
    for hunk in diff.hunks() {
        let [removed, added] =
            [hunk.before, hunk.after].map(|range| range.start as usize..range.end as usize);
        matches.extend(both(&before[done.0..removed.start], &after[done.1..added.start]));
        done = (removed.end, added.end);
        pair_in_order(&before[removed], &after[added], tests, &mut matches);
    }
    matches.extend(both(&before[done.0..], &after[done.1..]));
    matches
}

fn pair_in_order(
    mut before: &[ItemId],
    mut after: &[ItemId],
    tests: &[&dyn Fn(ItemId, ItemId) -> bool],
    matches: &mut Vec<Match>,
) {
    let Some((test, weaker)) = tests.split_first() else {
        matches.extend(
            before.iter().map(|&id| (Some(id), None)).chain(after.iter().map(|&id| (None, Some(id)))),
        );
        return;
    };
    let first_pair = |before: &[ItemId], after: &[ItemId]| {
        before.iter().enumerate().find_map(|(index, &old)| {
            Some((index, after.iter().take(REACH).position(|&new| test(old, new))?))
        })
    };
    while let Some((old, new)) = first_pair(before, after) {
        pair_in_order(&before[..old], &after[..new], weaker, matches);
        matches.push((Some(before[old]), Some(after[new])));
        (before, after) = (&before[old + 1..], &after[new + 1..]);
    }
    pair_in_order(before, after, weaker, matches);
}
